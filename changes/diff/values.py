"""Compares the attributes, properties, materials and classifications of two elements."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import isclose, isnan
from typing import Any, NamedTuple

from ifcj.changes.diff.results import Change
from ifcj.model.elements.properties import Classification, Material, Property
from ifcj.schemas.diff_schema import Aspect

Sets = Mapping[str, Mapping[str, Property]]

_REPEATED = re.compile(r"(.*) \(\d+\)", re.DOTALL).fullmatch
# A faulty unit without a name is called by its #number.
_NUMBERED_UNIT = re.compile(r"unit #\d+")


class _Value(NamedTuple):
    data: Any
    unit: str | None = None
    measure: str | None = None
    kind: str | None = None


_ABSENT = _Value(None)


@dataclass(frozen=True, slots=True)
class ValueComparer:
    """Reals are equal within the relative `tolerance`. References to the `omitted` entities are passed over.

    `is_written` tells whether a name such as `Width (2)` stands in a model, rather than being given to a repeat.
    """

    tolerance: float
    omitted: frozenset[str]
    is_written: Callable[[str], bool]

    def attributes(self, before: Mapping[str, Property], after: Mapping[str, Property]) -> Iterator[Change]:
        """An attribute's measure is the release's affair, and an empty list is as good as none."""
        for name in {**before, **after}:
            old, new = (self._value(each[name]) if name in each else _ABSENT for each in (before, after))
            if not (old.data in (None, ()) and new.data in (None, ())) and not self._equal(old[:2], new[:2]):
                yield replace(Change.of("attribute", name, old.data, new.data), units=(old.unit, new.unit))

    def sets(self, before: Sets, after: Sets, aspect: Aspect = "property", prefix: str = "") -> Iterator[Change]:
        """The properties that differ, by the names of their sets and their own."""
        unequal = [name for name in {**before, **after} if before.get(name) != after.get(name)]
        olds, news = self._by_name(before, after, unequal), self._by_name(after, before, unequal)
        for name in sorted(olds.keys() | news.keys()):
            gone, come = olds.get(name, []), news.get(name, [])
            for value in gone.copy():
                twin = next((place for place, other in enumerate(come) if self._equal(value, other)), None)
                if twin is not None:
                    gone.remove(value)
                    del come[twin]
            for place in range(max(len(gone), len(come))):
                old, new = (values[place] if place < len(values) else _ABSENT for values in (gone, come))
                yield Change(
                    aspect,
                    prefix + ".".join(name),
                    old.data,
                    new.data,
                    "added" if old is _ABSENT else "removed" if new is _ABSENT else "changed",
                    (old.unit, new.unit),
                    (old.measure, new.measure),
                )

    def materials(self, before: Sequence[Material], after: Sequence[Material], layered: bool) -> Iterator[Change]:
        """The order of layers counts if they are `layered`, which is to say that one layer set gives them all."""
        if before == after:
            return
        old, new = (tuple(map(_material, _in_order(each, layered))) for each in (before, after))
        if not self._equal(old, new):
            yield Change.of("materials", "materials", old, new)
        changes: list[Change] = []
        for name in dict.fromkeys(each.name for each in before):
            olds, news = ([each.property_sets for each in side if each.name == name] for side in (before, after))
            # Two materials may share a name, so each is held against the one that is most like it.
            for sets in olds if news else ():
                found = min((list(self.sets(sets, other, "materials", f"{name}: ")) for other in news), key=len)
                changes += [each for each in found if each not in changes]
        yield from changes

    def _by_name(self, sets: Sets, others: Sets, wanted: Collection[str]) -> dict[tuple[str, str], list[_Value]]:
        """The values in the wanted sets, but for those that the other sets plainly have too."""
        found: dict[tuple[str, str], list[_Value]] = {}
        for set_name in wanted:
            for name, values in self._members(sets.get(set_name, {}), others.get(set_name, {})).items():
                found.setdefault((self._unnumbered(set_name, sets), name), []).extend(values)
        return found

    def _members(self, members: Mapping[str, Property], others: Mapping[str, Property]) -> dict[str, list[_Value]]:
        found: dict[str, list[_Value]] = {}
        for name, member in members.items():
            if member != others.get(name) and (member.reference is None or member.reference[0] not in self.omitted):
                found.setdefault(self._unnumbered(name, members), []).append(self._value(member))
        return found

    def _unnumbered(self, name: str, among: Collection[str]) -> str:
        """Which of several with one name gets ` (2)` depends on their order, so they are compared as a group."""
        match = _REPEATED(name) if name.endswith(")") else None
        return match[1] if match and match[1] in among and not self.is_written(name) else name

    def _value(self, item: Property) -> _Value:
        data: Any = item.value
        match item.kind:
            case "bounded":
                data = {"lower": item.lower, "upper": item.upper, "setPoint": item.set_point}
            case "list" | "enumerated":
                data = item.values
            case "table":
                data = {
                    "rows": item.rows,
                    "definingMeasure": item.defining_measure,
                    "definingUnit": _unit(item.defining_unit),
                    "interpolation": item.interpolation,
                }
            case "reference":
                data = item.reference and {"type": item.reference[0], "value": item.value}
            case "complex":
                members = sorted(self._members(item.properties, {}).items())
                data = {
                    "properties": tuple(_member(name, each) for name, own in members for each in sorted(own, key=repr))
                }
        return _Value(data, _unit(item.unit), item.measure, item.kind)

    def _equal(self, old: Any, new: Any) -> bool:
        if isinstance(old, tuple) and isinstance(new, tuple):
            return len(old) == len(new) and all(map(self._equal, old, new))
        if isinstance(old, dict) and isinstance(new, dict):
            return old.keys() == new.keys() and all(self._equal(old[key], new[key]) for key in old)
        if type(old) is float and type(new) is float:
            return isclose(old, new, rel_tol=self.tolerance) or (isnan(old) and isnan(new))
        return bool(old == new) and (type(old) is bool) == (type(new) is bool)


def classification_changes(before: Sequence[Classification], after: Sequence[Classification]) -> Iterator[Change]:
    if set(before) != set(after):
        old, new = (
            tuple({"system": each.system, "code": each.code, "name": each.name} for each in sorted(side, key=repr))
            for side in (before, after)
        )
        yield Change.of("classifications", "classifications", old, new)


def _in_order(materials: Sequence[Material], layered: bool) -> list[Material]:
    layers = [each for each in materials if layered and each.thickness is not None]
    others = [each for each in materials if not layered or each.thickness is None]
    return layers + sorted(others, key=lambda each: (each.name or "", each.category or "", each.thickness or 0))


def _material(material: Material) -> dict[str, Any]:
    unit = _unit(material.unit)
    return {"name": material.name, "category": material.category, "thickness": material.thickness, "unit": unit}


def _member(name: str, value: _Value) -> dict[str, Any]:
    return {"name": name, "value": value.data, "unit": value.unit, "measure": value.measure}


def _unit(symbol: str | None) -> str | None:
    return _NUMBERED_UNIT.sub("unnamed unit", symbol) if symbol and "#" in symbol else symbol
