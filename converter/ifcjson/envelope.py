"""The keys of a document around `data`, and the SPF header that they hold."""

from collections import Counter
from typing import Any

from ifcj.converter.ifcjson.raw import Unwritable, from_raw, to_raw
from ifcj.converter.spf.header import declared_schema, entry_faults
from ifcj.converter.spf.parser import KEYWORD
from ifcj.model.header import ENTRIES, Header
from ifcj.model.model import Model
from ifcj.model.values import Ref, Row
from ifcj.schemas.json_schema import FORMAT

# These keys of FILE_NAME stand in the envelope itself, as in buildingSMART's ifcJSON.
OUTER_KEYS = ("originatingSystem", "preprocessorVersion", "timeStamp")
_DEFAULTS = {"implementationLevel": "2;1"}
_SECTION_MARKS = ("DATA", "ANCHOR", "REFERENCE")
KEYS = {"$schema", "type", "version", "ifcjFormat", "schemaIdentifier", "omitted", "header", "data", *OUTER_KEYS}
HEADER_KEYS = {"entries", "absent", *(key for keys in ENTRIES.values() for key in keys)} - set(OUTER_KEYS)


def envelope_of(model: Model) -> dict[str, Any]:
    """A sound mandatory entry has named keys. Any other entry is kept under `entries`."""
    named: dict[str, Any] = {}
    entries, counts = [], Counter(keyword for keyword, _ in model.header.entries)
    for keyword, row in model.header.entries:
        if keyword in ENTRIES and not any(entry_faults(keyword, row)) and counts[keyword] == 1:
            named |= zip(ENTRIES[keyword], row, strict=True)
        else:
            entries.append({"type": keyword, "arguments": to_raw(row, lambda number: {"expressId": int(number)})})
    if named.get("schemas") == (model.schema,):
        del named["schemas"]
    envelope = {"type": "ifcJSON", "version": "0.0.1", "ifcjFormat": FORMAT, "schemaIdentifier": model.schema}
    envelope |= {key: named.pop(key) for key in OUTER_KEYS if key in named}
    if model.omitted:
        envelope["omitted"] = model.omitted
    extra = {"entries": entries, "absent": [keyword for keyword in ENTRIES if keyword not in counts]}
    return envelope | {"header": named | {key: value for key, value in extra.items() if value}}


def header_of(envelope: dict[str, Any], schema: str) -> Header:
    """The SPF header for an envelope. A key that is left out gets an empty value. Raises Unwritable."""
    header = envelope.get("header") or {}
    if (
        type(header) is not dict
        or type(header.get("entries", [])) is not list
        or type(header.get("absent", [])) is not list
    ):
        raise Unwritable("'header' must be an object, and its 'entries' and 'absent' lists")
    kept = [_entry(entry) for entry in header.get("entries", [])]
    named = header | {key: envelope[key] for key in OUTER_KEYS if key in envelope}
    # `schemaIdentifier` decides. The header only keeps another spelling of it, and further schemas.
    if not _spells(declared_schema(tuple(kept)), schema):
        kept = [entry for entry in kept if entry[0] != "FILE_SCHEMA"]
    if type(named.get("schemas")) is not list or not _spells(next(iter(named["schemas"]), None), schema):
        named["schemas"] = [schema]
    entries: list[tuple[str, Row]] = []
    for keyword, keys in ENTRIES.items():
        if own := [entry for entry in kept if entry[0] == keyword]:
            entries += own
        elif keyword not in header.get("absent", []) or keyword == "FILE_SCHEMA":
            entries.append((keyword, tuple(_value(named.get(key), key, is_list) for key, is_list in keys.items())))
    return Header(schema, (*entries, *(entry for entry in kept if entry[0] not in ENTRIES)))


def _spells(declared: Any, schema: str) -> bool:
    return type(declared) is str and declared.strip().upper() == schema


def _value(value: Any, key: str, is_list: bool) -> Any:
    if value is None:
        value = _DEFAULTS.get(key, "")
    return from_raw([value] if is_list and type(value) is str else value, _reference)


def _entry(entry: Any) -> tuple[str, Row]:
    if type(entry) is not dict or type(entry.get("type")) is not str or type(entry.get("arguments")) is not list:
        raise Unwritable("each of the header's 'entries' must have a 'type' and a list of 'arguments'")
    if not KEYWORD.fullmatch(entry["type"]) or entry["type"].upper() in _SECTION_MARKS:
        raise Unwritable(f"{entry['type'][:60]!r} cannot be the name of a header entry")
    return entry["type"].upper(), from_raw(entry["arguments"], _reference)


def _reference(value: dict[str, Any]) -> Ref:
    if value.keys() != {"expressId"} or type(value["expressId"]) is not int or not 0 <= value["expressId"] < 10**15:
        raise Unwritable("the header holds an object that is no SPF value")
    return Ref(value["expressId"])
