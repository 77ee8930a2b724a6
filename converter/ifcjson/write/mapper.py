"""Maps the row of an instance to the keys and values of its ifcJSON object.

This is the definition of the format. A stencil only remembers its answers.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import orjson

from ifcj.converter.ifcjson.raw import SAFE_INTEGER, integer_form, to_raw
from ifcj.converter.spf.bulk import NumberList, number_classes
from ifcj.model.guid import derived_uuid
from ifcj.model.instance import Instance
from ifcj.model.values import COMPLEX, DERIVED, UNKNOWN, Binary, Derived, Enum, Ref, Row, Typed
from ifcj.schemas.release import Aggregate, Defined, Entity, Enumeration, Release, Select, Simple, Type, base_of

Refer = Callable[[Ref], Any]
Mapper = Callable[[Any, Refer], Any]

_DECLARED_AS = {int: "INTEGER", float: "REAL"}


def flat_object(instance: Instance) -> dict[str, Any]:
    """The instance as the flat layout has it, but for its UUIDs, which are all derived ones here."""

    def refer(number: Ref) -> dict[str, Any]:
        name = instance.model.type_of(number)
        return {"type": name, "ref": derived_uuid(number)} if name else dangling_reference(number)

    row = instance.row
    mapped = map_row(instance.type, row, instance.model.release, refer, not row or type(row[0]) is not str)
    return {"type": instance.type, "globalId": derived_uuid(instance.id), "expressId": instance.id} | mapped


def dangling_reference(number: int) -> dict[str, Any]:
    """The form of a reference to an instance that the model does not have."""
    return {"ref": derived_uuid(number), "expressId": int(number)}


def map_row(name: str, row: Row, release: Release, refer: Refer, guid_apart: bool = False) -> dict[str, Any]:
    """All keys but `type`, `globalId` and `expressId`. `refer` is called for each reference, in the row's order.

    With `guid_apart`, the GlobalId is kept under `ifcGuid`, because `globalId` cannot stand for it.
    """
    entity = release.entity(name)
    if entity is None:
        if name == COMPLEX:
            return {"parts": [{"type": part.type, "arguments": to_raw(part.value, refer)} for part in row]}
        return {"arguments": to_raw(row, refer)}
    mapped: dict[str, Any] = {}
    if entity.rooted and row and guid_apart:
        mapped["ifcGuid"] = row[0] if type(row[0]) is str else _misfit(row[0], refer)
    for position, key, absent, mapper in _attribute_mappers(entity):
        if position < len(row) and (value := row[position]) is not absent and not (absent and type(value) is Derived):
            mapped[key] = mapper(value, refer)
    declared = len(entity.attributes)
    if len(row) < declared:
        mapped["argumentCount"] = len(row)
    elif len(row) > declared:
        mapped["extraArguments"] = to_raw(row[declared:], refer)
    return mapped


@cache
def _attribute_mappers(entity: Entity) -> list[tuple[int, str, Derived | None, Mapper]]:
    """For each attribute but GlobalId: its position, its key, the value that is left out, and its mapper."""
    return [
        (position, each.key, DERIVED, _misfit)
        if each.derived
        else (position, each.key, None, _mapper(each.type, entity.release))
        for position, each in enumerate(entity.attributes)
        if position or not entity.rooted
    ]


@cache
def _mapper(declared: Type, release: Release) -> Mapper:
    base = base_of(declared)
    if isinstance(base, Simple):
        return _SIMPLE[base.name]
    if isinstance(base, Enumeration):
        return _text(Enum)
    if isinstance(base, Aggregate):
        return _aggregate(base, release)
    return _select(release) if isinstance(base, Select) else _reference


def _misfit(value: Any, refer: Refer) -> Any:
    return {"raw": to_raw(value, refer)}


def _real(value: Any, refer: Refer) -> Any:
    if type(value) is float:
        return value
    return float(value) if type(value) is int and abs(value) <= SAFE_INTEGER else _number(value, refer)


def _number(value: Any, refer: Refer) -> Any:
    return value if type(value) is float else _integer(value, refer)


def _integer(value: Any, refer: Refer) -> Any:
    return integer_form(value) if type(value) is int else _misfit(value, refer)


def _text(kind: type[str]) -> Mapper:
    return lambda value, refer: str(value) if type(value) is kind else _misfit(value, refer)


def _logical(value: Any, refer: Refer) -> Any:
    if type(value) is bool:
        return value
    return "UNKNOWN" if type(value) is Enum and value == UNKNOWN else _misfit(value, refer)


def _reference(value: Any, refer: Refer) -> Any:
    return refer(value) if type(value) is Ref else _misfit(value, refer)


def _select(release: Release) -> Mapper:
    def mapper(value: Any, refer: Refer) -> Any:
        if type(value) is Typed and isinstance(declared := release.declaration(value.type), Defined | Enumeration):
            return {"type": value.type, "value": _mapper(declared, release)(value.value, refer)}
        return _reference(value, refer)

    return mapper


def _aggregate(declared: Aggregate, release: Release) -> Mapper:
    item, leaf = _mapper(declared.item, release), base_of(declared.item)
    rows = isinstance(leaf, Aggregate)
    numbers = (base_of(leaf.item) if isinstance(leaf, Aggregate) else leaf).name

    def mapper(value: Any, refer: Refer) -> Any:
        if type(value) is NumberList:
            fits = (_DECLARED_AS[value.kind], value.has_rows) == (numbers, rows)
            return orjson.Fragment(value.json) if fits else mapper(value.items(), refer)
        if type(value) is not tuple:
            return _misfit(value, refer)
        if numbers == "REAL" and number_classes(value, rows) == {float}:
            return value
        if numbers == "INTEGER" and number_classes(value, rows) == {int} and _safe(value, rows):
            return value
        return [item(each, refer) for each in value]

    return mapper


def _safe(integers: tuple[Any, ...], rows: bool) -> bool:
    flat = [each for row in integers for each in row] if rows else integers
    return bool(min(flat) >= -SAFE_INTEGER and max(flat) <= SAFE_INTEGER)


_SIMPLE: dict[str, Mapper] = {
    "REAL": _real,
    "NUMBER": _number,
    "INTEGER": _integer,
    "STRING": _text(str),
    "BINARY": _text(Binary),
    "BOOLEAN": _logical,
    "LOGICAL": _logical,
}
