"""Hands out a document as its author wrote it, for the linter to hold to the JSON Schema.

Beside each value there is the same value in ifcj's spelling. That mends only the spellings which any document may
use, so what the schema rejects even then is a fault.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import orjson

from ifcj.converter.ifcjson.read.document import items_of
from ifcj.converter.ifcjson.read.locator import JsonLocator, locate_in_envelope
from ifcj.converter.ifcjson.read.spellings import as_uuid, is_envelope_type, unwrapped
from ifcj.converter.ifcjson.read.syntax import REPEATED, Path
from ifcj.model.findings import Finding
from ifcj.model.guid import GUID, derived_uuid
from ifcj.model.model import Model
from ifcj.schemas.release import Aggregate, Defined, Entity, Enumeration, Inverse, Select, Type, base_of

# No value that the schema accepts comes near this depth, and a validator needs stack for each level.
_DEEPEST = 12


@dataclass(frozen=True, slots=True)
class WrittenDocument:
    locator: JsonLocator

    def parts(self) -> range:
        return range(len(self.locator.reader.document.parts))

    def envelope(self) -> dict[str, Any]:
        document = self.locator.reader.document
        envelope: dict[str, Any] = _cut(document.envelope, {})
        return {"data": []} | envelope if document.form == "lines" else envelope

    def respelt_envelope(self) -> dict[str, Any]:
        envelope = _without_nulls(self.envelope())
        if type(envelope.get("header")) is dict:
            envelope["header"] = _without_nulls(envelope["header"])
        if is_envelope_type(envelope.get("type")):
            envelope["type"] = "ifcJSON"
        if type(envelope.get("schemaIdentifier")) is str:
            envelope["schemaIdentifier"] = envelope["schemaIdentifier"].strip().upper()
        return envelope

    def items(self, part: int) -> list[Any]:
        # The reader has held the text to its limits, and reported the repeated keys.
        document = self.locator.reader.document
        return items_of(orjson.loads(document.source(document.parts[part])[0]))[0]

    def objects(self, part: int) -> "WrittenObjects":
        return WrittenObjects(self.locator, part)

    def locate(self, findings: Sequence[tuple[Finding, Path]]) -> list[Finding]:
        outer = [each for each in findings if each[0].express_id is None]
        inner = [each for each in findings if each[0].express_id is not None]
        return locate_in_envelope(self.locator.reader.document, outer) + self.locator.locate_paths(inner)


class WrittenObjects:
    """The objects of one part that became instances, by their ordinals."""

    def __init__(self, locator: JsonLocator, part: int) -> None:
        builder, _, _ = locator.reader.built(locator.reader.document.parts[part])
        base = locator.objects_before[part]
        self.numbers: Sequence[int] = locator.numbers[base : base + len(builder.objects)]
        self.names: Sequence[str] = builder.names
        self.reported = {(note.ordinal, note.key) for note in builder.notes}
        self._objects = builder.objects
        self._inline = dict(zip(map(id, builder.objects), self.names, strict=True))
        self._spellings = builder.spellings
        self._untyped = locator.untyped

    def written(self, ordinal: int) -> dict[str, Any]:
        return {key: _cut(value, self._inline) for key, value in _members(self._objects[ordinal])}

    def respelt(self, ordinal: int, entity: Entity, key: str) -> Any:
        whole = self._objects[ordinal]
        value, attribute = _cut(whole.get(key), self._inline), self._spellings.attribute(entity, key)
        if key == "type":
            return entity.name
        if key == "globalId":
            return _id(unwrapped(value))
        if attribute in entity.inverses:
            return self._inverse(whole.get(key), entity.inverses[attribute], entity) if entity.rooted else None
        if attribute in entity.positions and not (declared := entity.attributes[entity.positions[attribute]]).derived:
            return self._value(value, declared.type)
        return None if attribute else value

    def _inverse(self, written: Any, inverse: Inverse, entity: Entity) -> Any:
        if type(written) is not list:
            if written is None or (inverse.many and id(written) not in self._inline):
                return _cut(written, self._inline)
            written = [written]
        declared = entity.release.resolve(inverse.entity)
        return [
            {"type": self._inline[id(each)], "ref": derived_uuid(0)}
            if id(each) in self._inline
            else self._value(_cut(each, self._inline), declared)
            for each in written
        ]

    def _value(self, value: Any, declared: Type) -> Any:
        base = base_of(declared)
        if (own := self._spellings.value(value, base)) is not value and type(value) is dict:
            return self._value(own, declared)
        if type(own) is list and isinstance(base, Aggregate):
            return [self._value(each, base.item) for each in own]
        if type(own) is str and base.name == "BINARY":
            return self._spellings.binary(own)
        if type(own) is not dict or not isinstance(base, Entity | Select):
            return own
        if type(key := own.get("ref")) is str:
            return _without_nulls({"type": self._untyped.get(key)} | _without_nulls(own) | {"ref": _id(key)})
        named = self._spellings.declaration(own)
        if isinstance(named, Defined | Enumeration) and "value" in own:
            return own | {"value": self._value(own["value"], named)}
        return own


def written_document(model: Model) -> WrittenDocument | None:
    """The document that the model was read from, if it says that it has ifcj's format."""
    locator = model.locator
    if isinstance(locator, JsonLocator) and "ifcjFormat" in locator.reader.document.envelope:
        return WrittenDocument(locator)
    return None


def _cut(value: Any, inline: dict[int, str], depth: int = 0) -> Any:
    """A copy that any validator can take. Of an object that stands inline, only the type is left."""
    kind = type(value)
    if kind is not dict and kind is not list:
        return float(value) if kind is int and abs(value) >= 2**63 else value
    if id(value) in inline:
        return {"type": inline[id(value)]}
    if depth == _DEEPEST:
        return "…"
    if kind is list:
        return [_cut(each, inline, depth + 1) for each in value]
    return {key: _cut(each, inline, depth + 1) for key, each in _members(value)}


def _members(value: dict[str, Any]) -> list[tuple[str, Any]]:
    return [(key, each) for key, each in value.items() if key != REPEATED or type(each) is not list]


def _without_nulls(value: dict[str, Any]) -> dict[str, Any]:
    return {key: each for key, each in value.items() if each is not None}


def _id(value: Any) -> Any:
    return as_uuid(value) if type(value) is str and GUID.fullmatch(value) else value
