"""Turns the values of a row into what rules work with, and refuses those that do not fit their declaration."""

from collections.abc import Callable
from functools import cache
from itertools import chain
from operator import is_
from typing import Any, Protocol

from ifcj.model.values import UNKNOWN, Binary, Enum, Ref, Row, Typed, is_blank
from ifcj.schemas.release import Aggregate, Attribute, Entity, Enumeration, Release, Select, Simple, Type, base_of


class Instances(Protocol):
    """What a reader needs of a model."""

    release: Release

    def get(self, number: int) -> Any: ...


Reader = Callable[[Any, Instances], Any]

_CLASSES: dict[str, frozenset[type]] = {
    "REAL": frozenset({float, int}),
    "NUMBER": frozenset({float, int}),
    "INTEGER": frozenset({int}),
    "STRING": frozenset({str}),
    "BINARY": frozenset({Binary}),
    "BOOLEAN": frozenset({bool}),
}
_SPELT_OUT: dict[str, dict[str, Any]] = {
    "BOOLEAN": {"TRUE": True, "FALSE": False},
    "LOGICAL": {"TRUE": True, "FALSE": False, "UNKNOWN": UNKNOWN},
}
# Past this, a real no longer tells which integer was meant.
_LARGEST_EXACT = 2**53


class Misfit(Exception):
    """A value is not of its declared type."""


@cache
def readers_of(entity: Entity) -> dict[str, tuple[int, Attribute, Reader]]:
    """For each attribute's name: its position, its declaration and the reader of its values."""
    return {
        attribute.name: (position, attribute, reader_of(attribute.type, entity.release))
        for position, attribute in enumerate(entity.attributes)
    }


@cache
def reader_of(declared: Type, release: Release) -> Reader:
    """A function that checks a value and puts instances in the place of its references."""
    base = base_of(declared)
    if isinstance(base, Simple):
        return _simple(base)
    if isinstance(base, Enumeration):
        return _enumeration(frozenset(base.items))
    if isinstance(base, Aggregate):
        return _aggregate(base, release)
    reference = _reference(release.family(base.name))
    return _select(base, reference, release) if isinstance(base, Select) else reference


def as_meant(declared: Type, value: Any) -> Any:
    """A misspelt value that can mean only one thing, as it should be: `.TRUE.` is `.T.`, and the integer `3.` is 3.

    Any other value comes back as the same object.
    """
    kind = type(value)
    if kind is not Enum and kind is not float and kind is not tuple:
        return value
    base = base_of(declared)
    if kind is Enum:
        return _SPELT_OUT.get(base.name, {}).get(value, value)
    if kind is float:
        return int(value) if base.name == "INTEGER" and value.is_integer() and abs(value) <= _LARGEST_EXACT else value
    items = tuple([as_meant(base.item, item) for item in value]) if isinstance(base, Aggregate) else value
    return value if all(map(is_, items, value)) else items


def fits(declared: Type, value: Any, model: Instances) -> bool:
    try:
        reader_of(declared, model.release)(value, model)
    except Misfit:
        return False
    return True


def fits_row(entity: Entity, row: Row, model: Instances) -> bool:
    """Whether the row has a sound value, or none where it needs none, for just the entity's attributes."""
    return len(row) == len(entity.attributes) and all(
        each.derived or (is_blank(value) and each.optional) or fits(each.type, value, model)
        for each, value in zip(entity.attributes, row, strict=True)
    )


def usable_items(declared: Type, value: Any, model: Instances) -> tuple[Any, ...] | None:
    """The items of a faulty aggregate that do fit, or None if this is no aggregate."""
    base = base_of(declared)
    if not isinstance(base, Aggregate) or type(value) is not tuple:
        return None
    read = reader_of(base.item, model.release)
    items = []
    for item in value:
        try:
            items.append(read(item, model))
        except Misfit:
            continue
    return tuple(items)


def _simple(declared: Simple) -> Reader:
    is_logical = declared.name == "LOGICAL"
    classes = _CLASSES["BOOLEAN" if is_logical else declared.name]

    def read(value: Any, model: Instances) -> Any:
        if type(value) in classes:
            return value
        value = as_meant(declared, value)
        if type(value) in classes or (is_logical and type(value) is Enum and value == UNKNOWN):
            return value
        raise Misfit

    return read


def _enumeration(items: frozenset[str]) -> Reader:
    def read(value: Any, model: Instances) -> Any:
        if type(value) is Enum and value in items:
            return value
        raise Misfit

    return read


def _reference(family: frozenset[str]) -> Reader:
    def read(value: Any, model: Instances) -> Any:
        if type(value) is Ref:
            target = model.get(value)
            if target is not None and target.type in family:
                return target
        raise Misfit

    return read


def _select(select: Select, reference: Reader, release: Release) -> Reader:
    members: dict[str, Reader] = {}

    def read(value: Any, model: Instances) -> Any:
        if type(value) is not Typed:
            return reference(value, model)
        if value.type not in members:
            if value.type not in select.values:
                raise Misfit
            members[value.type] = reader_of(select.values[value.type], release)
        inner = members[value.type](value.value, model)
        return value if inner is value.value else Typed(value.type, inner)

    return read


def _aggregate(declared: Aggregate, release: Release) -> Reader:
    read_item = reader_of(declared.item, release)
    all_fit = _bulk_test(declared.item)
    least, most = declared.min, declared.max or float("inf")

    def read(value: Any, model: Instances) -> Any:
        if type(value) is not tuple or not least <= len(value) <= most:
            raise Misfit
        if all_fit is not None and all_fit(value):
            return value
        return tuple([read_item(item, model) for item in value])

    return read


def _bulk_test(item: Type) -> Callable[[tuple[Any, ...]], bool] | None:
    """A test of all items at once, for simple values and rows of them: no Python call per coordinate."""
    base = base_of(item)
    if isinstance(base, Simple) and base.name in _CLASSES:
        classes = _CLASSES[base.name]
        return lambda items: classes.issuperset(map(type, items))
    if isinstance(base, Aggregate) and (inner := base_of(base.item)).name in _CLASSES:
        classes, least, most = _CLASSES[inner.name], base.min, base.max or float("inf")
        return lambda rows: (
            set(map(type, rows)) == {tuple}
            and all(least <= size <= most for size in set(map(len, rows)))
            and classes.issuperset(map(type, chain.from_iterable(rows)))
        )
    return None
