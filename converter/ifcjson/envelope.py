"""The keys of a document around `data`, and the SPF header that they hold."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from ifcj.converter.ifcjson.raw import Unwritable, from_raw, to_raw
from ifcj.converter.spf.header import declared_schema, entry_faults, header_faults
from ifcj.converter.spf.parser import KEYWORD
from ifcj.model.findings import Finding
from ifcj.model.header import ENTRIES, Header
from ifcj.model.model import Model
from ifcj.model.values import Ref, Row
from ifcj.schemas.json_schema import FORMAT

# A finding on the envelope, and the path of the value that it is about.
EnvelopeNote = tuple[Finding, tuple[str | int, ...]]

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


def header_of(envelope: dict[str, Any], schema: str) -> tuple[Header, list[EnvelopeNote]]:
    """The SPF header for an envelope, and its faults. A key that is left out, or unwritable, gets an empty value."""
    reader = _HeaderReader(envelope, schema)
    header = Header(schema, reader.entries())
    for keyword, fault in header_faults(header.entries):
        path = reader.paths.get(fault) or reader.paths.get(keyword, ("header",))
        reader.notes.append((Finding("syntax/header", "warning", fault), path))
    return header, reader.notes


class _HeaderReader:
    def __init__(self, envelope: dict[str, Any], schema: str) -> None:
        self.notes: list[EnvelopeNote] = []
        # Where each fault of a named key stands, and where an entry is given as a whole or as absent.
        self.paths: dict[str, tuple[str | int, ...]] = {}
        self._schema = schema
        self._header = envelope.get("header") or {}
        if type(self._header) is not dict:
            self._header = {}
            self._unwritable("it must be an object", "header")
        self._named = self._header | {key: envelope[key] for key in OUTER_KEYS if key in envelope}
        # `schemaIdentifier` decides. The header only keeps another spelling of it, and further schemas.
        schemas = self._named.get("schemas")
        if type(schemas) is not list or not _spells(next(iter(schemas), None), schema):
            self._named["schemas"] = [schema]

    def entries(self) -> tuple[tuple[str, Row], ...]:
        kept, absent = list(self._kept()), self._list("absent")
        if not _spells(declared_schema(tuple(kept)), self._schema):
            kept = [entry for entry in kept if entry[0] != "FILE_SCHEMA"]
        entries: list[tuple[str, Row]] = []
        for keyword in ENTRIES:
            if own := [entry for entry in kept if entry[0] == keyword]:
                entries += own
            elif keyword in absent and keyword != "FILE_SCHEMA":
                self.paths[keyword] = ("header", "absent", absent.index(keyword))
            else:
                entries.append((keyword, self._row(keyword)))
        return (*entries, *(entry for entry in kept if entry[0] not in ENTRIES))

    def _kept(self) -> Iterator[tuple[str, Row]]:
        for place, written in enumerate(self._list("entries")):
            try:
                entry = _entry(written)
            except Unwritable as fault:
                self._unwritable(str(fault), "header", "entries", place)
            else:
                self.paths.setdefault(entry[0], ("header", "entries", place, "arguments"))
                yield entry

    def _row(self, keyword: str) -> Row:
        empty = [_value(None, key, is_list) for key, is_list in ENTRIES[keyword].items()]
        row = empty.copy()
        for place, (key, is_list) in enumerate(ENTRIES[keyword].items()):
            path = (key,) if key in OUTER_KEYS else ("header", key)
            try:
                row[place] = _value(self._named.get(key), key, is_list)
            except Unwritable as fault:
                self._unwritable(str(fault), *path)
            alone = (*empty[:place], row[place], *empty[place + 1 :])
            self.paths |= dict.fromkeys(entry_faults(keyword, alone), path)
        return tuple(row)

    def _list(self, key: str) -> list[Any]:
        value = self._header.get(key)
        if type(value) is not list and value is not None:
            self._unwritable("it must be a list", "header", key)
        return value if type(value) is list else []

    def _unwritable(self, cause: str, *path: str | int) -> None:
        message = f"'{path[:2][-1]}' has no form in IFC: {cause}"
        self.notes.append((Finding("schema/unwritable", "error", message), path))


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
