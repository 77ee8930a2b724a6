"""Tells ifcJSON-4 from the JSON dialects that cannot be read whole, and guesses a missing release."""

from collections import Counter
from typing import Any

from ifcj.converter.ifcjson.syntax import objects_in
from ifcj.schemas.json_schema import FORMAT
from ifcj.schemas.release import Release, load_release

_ENVELOPE_TYPES = ("IFCJSON", "IFC.JSON", "IFCJSON4", "IFC.JSON4")
# In the order of preference, where the document fits several equally.
_GUESSES = ("IFC4", "IFC2X3", "IFC4X3_ADD2", "IFC4X2", "IFC4X1", "IFC2X2_FINAL")


def is_envelope(document: Any) -> bool:
    if type(document) is not dict:
        return False
    return str(document.get("type")).upper() in _ENVELOPE_TYPES or "data" in document or "schemaIdentifier" in document


def refusal(envelope: dict[str, Any], items: list[Any]) -> str | None:
    """Why a document with this envelope and these first items cannot be read, if so."""
    version = envelope.get("ifcjFormat", FORMAT)
    if version != FORMAT:
        return (
            f"the document has ifcjFormat {str(version)[:20]}, and this ifcj reads {FORMAT}; a later ifcj may read it"
        )
    objects = [item for item in items[:100] if type(item) is dict]
    if "ifcjFormat" in envelope:
        return None
    if dialect := _dialect(envelope, objects):
        return f"this is {dialect}, which cannot be read whole; export the model as an .ifc file and convert that"
    if not str(envelope.get("type")).upper().startswith("IFC") and not any(
        _type(item)[:3].upper() == "IFC" for item in objects
    ):
        return "this is JSON but not ifcJSON: no object has an IFC entity as its 'type'"
    return None


def guess_release(items: list[Any]) -> Release:
    """The release that knows the most of the document's types and keys."""
    used = Counter((each["type"], key) for each in objects_in(items) if _type(each) for key in each)

    def unknown(release: Release) -> int:
        return sum(count for (name, key), count in used.items() if not _knows(release, name, key))

    return min(map(load_release, _GUESSES), key=unknown)


def _knows(release: Release, name: str, key: str) -> bool:
    entity = release.entity(release.spell(name))
    if entity is None:
        return release.spell(name) in release.type_names
    attribute = key[:1].upper() + key[1:]
    return key in ("type", "ref", "globalId") or attribute in entity.positions or attribute in entity.inverses


def _type(item: dict[str, Any]) -> str:
    name = item.get("type")
    return name if type(name) is str else ""


def _dialect(envelope: dict[str, Any], objects: list[dict[str, Any]]) -> str | None:
    header = envelope.get("header")
    names = (envelope.get(key) for key in ("type", "file_schema", "fileSchema", "schemaIdentifier", "version"))
    if any(type(name) is str and "5a" in name.lower() for name in names):
        return "ifcJSON-5a"
    if any("HEADER" in each and "DATA" in each for each in (envelope, *objects)):
        return "GeometryGym's JSON dialect of IFC"
    if any("Class" in item for item in objects) or (type(header) is dict and "file_description" in header):
        return "the JSON dialect of IFC-manager for SketchUp"
    layered = any(key in item for item in objects if not _type(item).startswith("Ifc") for key in ("def", "disclaimer"))
    if layered or "imports" in envelope or (type(header) is dict and "ifcx" in str(header).lower()):
        return "IFCX (IFC5)"
    if any(
        "path" in item and not _type(item) and {"children", "attributes", "inherits"} & item.keys() for item in objects
    ):
        return "IFCX (IFC5)"
    if objects and all(_type(item) and _type(item)[:3].upper() != "IFC" and "globalId" in item for item in objects[:3]):
        return "ifcJSON-5a"
    return None
