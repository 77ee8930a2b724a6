"""Reads the ifcJSON-4 of other tools, and says what any other JSON is."""

import re
from typing import Any

from ifcj.converter.ifcjson.envelope import OUTER_KEYS
from ifcj.converter.ifcjson.read.foreign.copies import without_copies
from ifcj.converter.ifcjson.read.foreign.spellings import ForeignSpellings
from ifcj.converter.ifcjson.read.inverses import InverseLists, completed
from ifcj.converter.ifcjson.read.numbering import Numbering
from ifcj.converter.ifcjson.read.reader import Reader, Related
from ifcj.converter.ifcjson.read.spellings import is_entity_type, is_envelope_type
from ifcj.model.errors import ReadError
from ifcj.model.model import Model

_SCHEMA_KEYS = ("schemaIdentifier", "schemaIdentifiers", "fileSchema", "schema")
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


class ForeignReader(Reader):
    spellings = ForeignSpellings
    # Other tools put keys of their own into the envelope.
    unknown_key = "warning"

    def envelope(self) -> dict[str, Any]:
        if cause := _refusal(self.document.envelope, self.items(self.document.parts[0])):
            raise ReadError(cause, self.file)
        return _with_own_keys(super().envelope()) | {"type": "ifcJSON"}

    def related(self, model: Model, listed: InverseLists, numbering: Numbering) -> Related:
        """Other tools copy instances, leave out an end of any relationship, and list only some relationships."""
        lists = listed.all()
        merged: dict[int, int] = {}
        if not numbering.had_ids:
            tops = set(numbering.tops())
            model, lists, merged = without_copies(model, numbering.numbers, numbering.firsts(), tops, lists)
        model = completed(model, [(each, each.inline + each.referred) for each in lists])
        return model, [each._replace(referred=each.referred + each.actual(model)) for each in lists], merged


def _with_own_keys(envelope: dict[str, Any]) -> dict[str, Any]:
    """Another tool's envelope with ifcj's keys. The specification has a header that spells out SPF's entries."""
    own = {_camel(key): value for key, value in envelope.items()}
    header = {_camel(key): value for key, value in own["header"].items()} if type(own.get("header")) is dict else {}
    for entry in ("fileDescription", "fileName", "fileSchema"):
        if type(header.get(entry)) is dict:
            header |= {_camel(key): value for key, value in header.pop(entry).items()}
    names = [holder.pop(key, None) for holder in (own, header) for key in _SCHEMA_KEYS]
    for name in (each[0] if type(each) is list and each else each for each in names):
        if type(name) is str and "JSON" not in name.upper():
            own.setdefault("schemaIdentifier", name)
    own = {key: header.pop(key) for key in OUTER_KEYS if key in header} | own
    return own | {"header": header} if type(own.get("header")) is dict else own


def _camel(key: str) -> str:
    return re.sub(r"_([a-z])", lambda match: match[1].upper(), key.lower() if key.isupper() else key)


def _refusal(envelope: dict[str, Any], items: list[Any]) -> str | None:
    """Why a document with this envelope and these first items cannot be read, if so."""
    objects = [item for item in items[:100] if type(item) is dict]
    typed = any(is_entity_type(item.get("type")) for item in objects)
    if dialect := _dialect(envelope, objects, typed):
        return f"this is {dialect}, which cannot be read whole; export the model as an .ifc file and convert that"
    if is_envelope_type(envelope.get("type")) or "schemaIdentifier" in envelope or typed:
        return None
    outermost = (envelope or next(iter(objects), {})).keys()
    what = next((what for keys, what in _OTHER_JSON if keys <= outermost), "JSON")
    return f"this is {what}, not ifcJSON: no object has an IFC entity as its 'type'"


def _dialect(envelope: dict[str, Any], objects: list[dict[str, Any]], typed: bool) -> str | None:
    keys = {key for item in objects for key in item}
    outer = [envelope, *objects[:1]]
    names = (each.get(key) for each in outer for key in ("type", "file_schema", "fileSchema", "schemaIdentifier"))
    if any(type(name) is str and "json" in name.lower() and "5" in name for name in names):
        return "ifcJSON-5a"
    if any(type(each.get("DATA")) is list for each in outer) or ("href" in keys and "GlobalId" in keys):
        return "GeometryGym's JSON dialect of IFC"
    if any(is_entity_type(item.get("Class")) for item in objects):
        return "the JSON dialect of IFC-manager for SketchUp"
    if "globalId" not in keys and (typed or any(is_entity_type(item.get("Type")) for item in objects)):
        capitals = "GlobalId" in keys or "Type" in keys
        return "a dialect with keys in capitals, such as GeometryGym's or a draft of ifcJSON" if capitals else None
    if typed:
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
