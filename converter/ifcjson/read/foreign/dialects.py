"""Tells ifcJSON-4 from the JSON that cannot be read whole, and guesses a missing release."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from ifcj.converter.ifcjson.read.foreign.leniency import attributes_by_key
from ifcj.converter.ifcjson.read.syntax import objects_in
from ifcj.schemas.json_schema import FORMAT
from ifcj.schemas.release import Release, load_release

_ENVELOPE_TYPES = ("IFCJSON", "IFC.JSON", "IFCJSON4", "IFC.JSON4", "IFCJSON-4", "IFC.JSON-4")
# In the order of preference, where the document fits several equally.
_GUESSES = ("IFC4", "IFC2X3", "IFC4X3_ADD2", "IFC4X2", "IFC4X1", "IFC2X2_FINAL")
# Keys that give away JSON which is about models, but is none.
_OTHER_JSON = (
    ({"ifcjReport"}, "a report of 'ifcj lint'"),
    ({"ifcjBaseline"}, "a baseline, which goes after --baseline"),
    ({"ifcjProperties"}, "a listing of 'ifcj properties'"),
    ({"$schema", "$defs"}, "a JSON Schema"),
    ({"$schema", "definitions"}, "a JSON Schema"),
    ({"asset", "nodes"}, "a glTF scene"),
    ({"metaObjects"}, "a xeokit metamodel"),
    ({"type", "features"}, "GeoJSON"),
    ({"type", "CityObjects"}, "CityJSON"),
)


def is_envelope(document: Any) -> bool:
    if type(document) is not dict:
        return False
    return is_envelope_type(document.get("type")) or (
        not _is_entity(document) and ("data" in document or "schemaIdentifier" in document)
    )


def is_envelope_type(name: Any) -> bool:
    return type(name) is str and name.upper() in _ENVELOPE_TYPES


def refusal(envelope: dict[str, Any], items: list[Any]) -> str | None:
    """Why a document with this envelope and these first items cannot be read, if so."""
    version = envelope.get("ifcjFormat", FORMAT)
    if type(version) not in (int, float):
        return f"'ifcjFormat' must be a number such as {FORMAT}, but is {str(version)[:20]!r}"
    if version != FORMAT:
        return (
            f"the document has ifcjFormat {str(version)[:20]}, and this ifcj reads {FORMAT}; a later ifcj may read it"
        )
    if "ifcjFormat" in envelope:
        return None
    objects = [item for item in items[:100] if type(item) is dict]
    if dialect := _dialect(envelope, objects):
        return f"this is {dialect}, which cannot be read whole; export the model as an .ifc file and convert that"
    if is_envelope_type(envelope.get("type")) or "schemaIdentifier" in envelope or any(map(_is_entity, objects)):
        return None
    outermost = (envelope or next(iter(objects), {})).keys()
    what = next((what for keys, what in _OTHER_JSON if keys <= outermost), "JSON")
    return f"this is {what}, not ifcJSON: no object has an IFC entity as its 'type'"


def guess_release(items: Iterable[Any]) -> Release:
    """The release that knows the most of the document's types and keys."""
    used = Counter((each["type"], key) for item in items for each in objects_in(item) if _type(each) for key in each)
    unknown: dict[Release, int] = {}
    for release in map(load_release, _GUESSES):
        unknown[release] = sum(count for (name, key), count in used.items() if not _knows(release, name, key))
        if not unknown[release]:
            break
    return min(unknown, key=unknown.__getitem__)


def _knows(release: Release, name: str, key: str) -> bool:
    entity = release.entity(release.spell(name))
    if entity is None:
        return release.spell(name) in release.type_names
    return key in ("type", "ref", "globalId", "expressId") or key.lower() in attributes_by_key(entity, any_case=True)


def _type(item: dict[str, Any], key: str = "type") -> str:
    name = item.get(key)
    return name if type(name) is str else ""


def _is_entity(item: dict[str, Any], key: str = "type") -> bool:
    return _type(item, key)[:3].upper() == "IFC" and not is_envelope_type(item[key])


def _dialect(envelope: dict[str, Any], objects: list[dict[str, Any]]) -> str | None:
    keys = {key for item in objects for key in item}
    outer = [envelope, *objects[:1]]
    names = (each.get(key) for each in outer for key in ("type", "file_schema", "fileSchema", "schemaIdentifier"))
    if any(type(name) is str and "json" in name.lower() and "5" in name for name in names):
        return "ifcJSON-5a"
    if any(type(each.get("DATA")) is list for each in outer) or ("href" in keys and "GlobalId" in keys):
        return "GeometryGym's JSON dialect of IFC"
    if any(_is_entity(item, "Class") for item in objects):
        return "the JSON dialect of IFC-manager for SketchUp"
    if "globalId" not in keys and any(_is_entity(item, "Type") or _is_entity(item) for item in objects):
        capitals = "GlobalId" in keys or "Type" in keys
        return "a dialect with keys in capitals, such as GeometryGym's or a draft of ifcJSON" if capitals else None
    if any(map(_is_entity, objects)):
        return None
    if _is_ifcx(envelope, keys):
        return "IFCX (IFC5)"
    return "ifcJSON-5a" if keys & {"type", "Type", "Class"} and keys & {"globalId", "GlobalId"} else None


def _is_ifcx(envelope: dict[str, Any], keys: set[str]) -> bool:
    """The first examples of IFC5 are a bare list of `def`s. Later ones have a header, and nodes with a `path`."""
    if "ifcx" in str(envelope.get("header"))[:1000].lower() or {"imports", "schemas"} <= envelope.keys():
        return True
    nodes = keys & {"path", "identifier"} and keys & {"children", "attributes", "inherits"}
    return bool(nodes or {"def", "name"} <= keys)
