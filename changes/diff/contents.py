"""Reduces a value, with all that it refers to, to a digest that does not depend on #numbers, order or units.

Digests are Python's own hashes, so only those that one process has made can be compared.
"""

from collections.abc import Hashable, Iterable
from math import floor
from typing import Any, NamedTuple

from ifcj.model.access import as_meant
from ifcj.model.model import Model
from ifcj.model.units.declared import unit_for
from ifcj.model.values import Derived, Enum, Garbled, Ref, Row, Typed, references_in
from ifcj.schemas.release import Aggregate, Defined, Simple, Type, base_of

# Lengths count to a thousandth of a millimetre, and other numbers to nine decimals: exporters leave noise below that.
STEPS_A_METRE = 1e6
STEPS_A_UNIT = 1e9
# People's numbers often lie just halfway between two steps, where noise would tip them either way. None lies here.
_ROUNDED_UP_FROM = 0.6180339887
# These are no part of what refers to them.
_NOT_COMPARED = ("IfcOwnerHistory", "IfcRepresentationContext")
_LABELLED, _LABELS = ("IfcProfileDef", "IfcProductRepresentation"), ("ProfileName", "Name", "Description")
_IN_A_CIRCLE = "circle"


class _Reading(NamedTuple):
    """How the values of one declared type are reduced."""

    declared: Type
    steps: float
    unordered: bool


_UNDECLARED = _Reading(Simple("REAL"), STEPS_A_UNIT, False)
# For a value in the place of a `*`, which is never used, and for a label that has no bearing on a shape.
_PASSED_OVER = _UNDECLARED._replace(steps=0)


def rounded(number: float, steps: float) -> Hashable:
    """A number as a count of steps. It is doubled, because Python hashes -1 and -2 alike."""
    try:
        return 2 * floor(number * steps + (1 - _ROUNDED_UP_FROM))
    except (OverflowError, ValueError):
        return repr(number)


class Contents:
    """The digests of one model's instances, in the units of one project. What several share is read once.

    What says nothing is the same as `$`: a `*`, an empty list or text, a word that is no value, a reference to nothing.
    """

    def __init__(self, model: Model, project: int | None) -> None:
        self._model = model
        self._project = project
        self._not_compared = model.release.families(_NOT_COMPARED)
        self._roots = model.release.family("IfcRoot")
        self._readings: dict[str, list[_Reading]] = {}
        self._typed_readings: dict[str, _Reading] = {}
        self._digests: dict[int, Hashable] = {}
        # The instances that lead into a circle, and so have no digest: each one's own values, and its references.
        self._circular: dict[int, tuple[int, list[Ref]]] = {}

    def prepare(self, numbers: Iterable[int]) -> None:
        """Work out the digests of these instances, parsing a level of references at a time."""
        digests, waiting = self._digests, dict[int, tuple[str, Row, list[Ref]]]()
        level = set(numbers)
        while level := {each for each in level if not (each in digests or each in waiting or each in self._circular)}:
            reached: set[int] = set()
            for instance in self._model.among(level):
                if instance.type in self._not_compared:
                    digests[instance.id] = None
                elif instance.type in self._roots:
                    digests[instance.id] = hash(instance.row[:1])
                elif references := references_in(instance.row):
                    waiting[instance.id] = instance.type, instance.row, references
                    reached.update(references)
                else:
                    digests[instance.id] = self._digest(instance.type, instance.row)
            digests.update({each: None for each in level if each not in digests and each not in waiting})
            level = reached
        self._settle(waiting)

    def of(self, value: Any, declared: Type | None = None) -> Hashable:
        """The digest of a value. It is None if that says nothing."""
        references = references_in(value)
        self.prepare(references)
        own = self._reduced(value, self._reading(declared) if declared else _UNDECLARED)
        return (own, circles) if (circles := self._circles_from(references)) else own

    def _reading(self, declared: Type) -> _Reading:
        base, item = base_of(declared), declared
        while isinstance(inner := base_of(item), Aggregate):
            item = inner.item
        steps = STEPS_A_UNIT
        if isinstance(item, Defined):
            unit = unit_for(self._model, item.name, None, self._project)
            steps = (STEPS_A_METRE if "IfcLengthMeasure" in item.lineage else steps) * (unit.scale if unit else 1)
        return _Reading(declared, steps, isinstance(base, Aggregate) and base.kind in ("SET", "BAG"))

    def _settle(self, waiting: dict[int, tuple[str, Row, list[Ref]]]) -> None:
        """Give each instance its digest after those that it refers to."""
        digests, entered, circular = self._digests, set[int](), []
        stack = list(waiting)
        while stack:
            number = stack.pop()
            if number not in waiting:
                continue
            name, row, references = waiting[number]
            lacking = [each for each in references if each not in digests]
            if not lacking:
                digests[number] = self._digest(name, row)
                del waiting[number]
            elif number in entered:
                circular.append((number, waiting.pop(number)))
            else:
                entered.add(number)
                stack += [number, *(each for each in lacking if each not in entered)]
        for number, (name, row, references) in circular:
            self._circular[number] = self._digest(name, row), references

    def _circles_from(self, numbers: Iterable[int]) -> tuple[int, ...]:
        """The values of all instances without a digest that these lead to. Where a circle is entered does not count."""
        found = [each for each in set(numbers) if each in self._circular]
        seen = set(found)
        for number in found:
            new = {each for each in self._circular[number][1] if each in self._circular} - seen
            seen |= new
            found += new
        return tuple(sorted(self._circular[each][0] for each in found))

    def _digest(self, name: str, row: Row) -> int:
        readings = self._readings.get(name)
        if readings is None:
            entity = self._model.release.entity(name)
            declared = entity.attributes if entity else ()
            is_labelled = entity is not None and not entity.ancestors.isdisjoint(_LABELLED)
            readings = [
                _PASSED_OVER if each.derived or (is_labelled and each.name in _LABELS) else self._reading(each.type)
                for each in declared
            ]
            self._readings[name] = readings
        if len(row) > len(readings):
            readings = readings + [_UNDECLARED] * (len(row) - len(readings))
        values = list(map(self._reduced, row, readings))
        # A later release adds its attributes at the end.
        while values and values[-1] is None:
            values.pop()
        return hash((name, *values))

    def _reduced(self, value: Any, reading: _Reading) -> Hashable:
        """This recurses only into lists, whose depth the reader limits."""
        kind = type(value)
        if reading is _PASSED_OVER:
            return None
        if kind is Ref:
            return self._digests.get(value, _IN_A_CIRCLE)
        if kind is float or kind is int:
            return rounded(value, reading.steps)
        if kind is tuple:
            items = [item for each in value if (item := self._reduced(each, reading)) is not None]
            return (frozenset(items) if reading.unordered else tuple(items)) or None
        if kind is Typed:
            return value.type, self._reduced(value.value, self._typed(value.type))
        if kind is Enum:
            return str(as_meant(reading.declared, value))
        return None if value is None or kind is Derived or kind is Garbled else str(value) or None

    def _typed(self, name: str) -> _Reading:
        if name not in self._typed_readings:
            declared = self._model.release.declaration(name)
            self._typed_readings[name] = self._reading(declared) if declared else _UNDECLARED
        return self._typed_readings[name]
