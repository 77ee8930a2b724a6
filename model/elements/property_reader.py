"""Reads properties and quantities of every kind, with their units.

It is lenient: a value of the wrong type is given as the file has it, since judging it is the linter's job.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, zip_longest
from math import inf, nan
from typing import Any

from ifcj.model.elements.properties import Property
from ifcj.model.elements.property_sets import MEMBERS, ROOT_ATTRIBUTES
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.units.measures import Measure, measure_in, measure_of
from ifcj.model.values import UNKNOWN, Derived, Enum, NotANumber, Ref, Typed, references_in
from ifcj.schemas.declarations import Attribute, Defined, Enumeration

# Past these a complex property is flattened. JSON parsers give up at a few hundred levels, and members that are
# shared at every level would otherwise be written out an exponential number of times.
DEEPEST = 50
MOST_REPEATS = 10_000

# Name, Description and Unit come before the value of a simple quantity.
_QUANTITY_VALUE = 3
# Name, Description, NominalValue and Unit.
_SINGLE_ATTRIBUTES = 4
_LABELS = ("Name", "Identification", "ItemReference", "Location", "Id")


class _Boundless(Exception):
    """A complex property is circular, or past one of the limits."""


class PropertyReader:
    """Reads each set and each property of a model once, however many elements share it."""

    def __init__(self, model: Model, si: bool = False) -> None:
        self._model = model
        self._si = si
        self._properties: dict[int, Property] = {}
        self._singles: dict[tuple[Any, ...], Property] = {}
        self._members = model.release.family("IfcProperty") | model.release.family("IfcPhysicalQuantity")
        self._readers: dict[str, Callable[[Instance], Property]] = {
            "IfcPropertySingleValue": self._single,
            "IfcPropertyBoundedValue": self._bounded,
            "IfcPropertyListValue": self._list,
            "IfcPropertyEnumeratedValue": self._enumerated,
            "IfcPropertyTableValue": self._table,
            "IfcPropertyReferenceValue": self._reference_value,
            "IfcComplexProperty": self._complex,
            "IfcPhysicalComplexQuantity": self._complex,
        }

    def sets(self, definitions: Sequence[Instance]) -> list[dict[str, Property]]:
        """The properties of each set by name."""
        listed = [references_in(each.raw(MEMBERS[each.type])) if each.type in MEMBERS else None for each in definitions]
        self._read_all(set(chain.from_iterable(filter(None, listed))))
        return [
            self._predefined(definition) if numbers is None else self._by_name(numbers)
            for definition, numbers in zip(definitions, listed, strict=True)
        ]

    def properties(self, numbers: Sequence[int]) -> dict[str, Property]:
        """The properties with these #numbers by name."""
        self._read_all(set(numbers))
        return self._by_name(numbers)

    def _by_name(self, numbers: Sequence[int]) -> dict[str, Property]:
        return {each.name: each for each in map(self._properties.get, numbers) if each is not None}

    def _read_all(self, numbers: set[int]) -> None:
        positions = set(self._model.index.positions(list(numbers.difference(self._properties)))) - {-1}
        for instance in self._model.at(sorted(positions)):
            if instance.type in self._members:
                self._read(instance)

    def _read(self, instance: Instance) -> Property:
        found = self._properties.get(instance.id)
        if found is None:
            found = self._properties[instance.id] = self._readers.get(instance.type, self._quantity)(instance)
        return found

    def _single(self, instance: Instance) -> Property:
        """Many exporters write the same value again for each element. Those instances share one Property."""
        row = instance.row
        if len(row) != _SINGLE_ATTRIBUTES or type(row[2]) is not Typed:
            return self._new_single(instance)
        key = row[0], row[2].type, type(row[2].value), repr(row[2].value), repr(row[3])
        if key not in self._singles:
            self._singles[key] = self._new_single(instance)
        return self._singles[key]

    def _new_single(self, instance: Instance) -> Property:
        value = self._measure(instance.raw("NominalValue"), instance.get("Unit"))
        return Property(_name(instance), "single", *_heading([value]), _value(value))

    def _quantity(self, instance: Instance) -> Property:
        attributes = instance.entity.attributes if instance.entity else ()
        if len(attributes) <= _QUANTITY_VALUE:
            return Property(_name(instance), "single")  # An instance of an abstract entity has no value.
        value = self._measure(_typed(instance, attributes[_QUANTITY_VALUE]), instance.get("Unit"))
        return Property(_name(instance), "quantity", *_heading([value]), _value(value))

    def _bounded(self, instance: Instance) -> Property:
        unit = instance.get("Unit")
        ends = tuple(
            self._measure(instance.raw(attribute), unit) if attribute in instance else None
            for attribute in ("LowerBoundValue", "UpperBoundValue", "SetPointValue")
        )
        lower, upper, set_point = map(_value, ends)
        heading = _heading(ends)
        return Property(
            _name(instance), "bounded", *heading, lower=lower, upper=upper, set_point=set_point, _scale=ends
        )

    def _list(self, instance: Instance) -> Property:
        values = self._measures(instance.raw("ListValues"), instance.get("Unit"))
        return Property(_name(instance), "list", *_heading(values), values=tuple(map(_value, values)))

    def _enumerated(self, instance: Instance) -> Property:
        enumeration = instance.get("EnumerationReference")
        values = self._measures(instance.raw("EnumerationValues"), enumeration and enumeration.get("Unit"))
        return Property(_name(instance), "enumerated", *_heading(values), values=tuple(map(_value, values)))

    def _table(self, instance: Instance) -> Property:
        defining = self._measures(instance.raw("DefiningValues"), instance.get("DefiningUnit"))
        defined = self._measures(instance.raw("DefinedValues"), instance.get("DefinedUnit"))
        defining_measure, defining_unit = _heading(defining)
        return Property(
            _name(instance),
            "table",
            *_heading(defined),
            rows=tuple(zip_longest(map(_value, defining), map(_value, defined))),
            defining_measure=defining_measure,
            defining_unit=defining_unit,
            interpolation=_plain(instance.get("CurveInterpolation")),
            _scale=defining,
        )

    def _reference_value(self, instance: Instance) -> Property:
        return self._reference(_name(instance), instance.raw("PropertyReference"))

    def _reference(self, name: str, number: Any) -> Property:
        target = self._model.get(number) if type(number) is Ref else None
        if target is None:
            return Property(name, "reference")
        value = self._amount_in(target)
        shown = _value(value) if value else _label(target)
        return Property(name, "reference", *_heading([value]), shown, reference=(target.type, target.id))

    def _amount_in(self, target: Instance) -> Measure | None:
        """The date or time that a referenced instance is, or the amount of a cost or another applied value."""
        value = target.get("AppliedValue", target)
        if type(value) is Typed:
            return self._measure(value, None)
        found = measure_in(value)
        if found is None:
            return None
        found = replace(found, value=_plain(found.value))
        return found.in_si() if self._si else found

    def _predefined(self, definition: Instance) -> dict[str, Property]:
        found = {}
        for attribute in definition.entity.attributes[ROOT_ATTRIBUTES:] if definition.entity else ():
            name, raw = attribute.name, definition.raw(attribute.name)
            if type(raw) is Ref:
                found[name] = self._reference(name, raw)
            elif type(raw) is tuple and references_in(raw):
                items = [self._reference(str(place), item) for place, item in enumerate(raw, start=1)]
                found[name] = Property(name, "complex", properties={item.name: item for item in items})
            elif value := self._measure(_typed(definition, attribute), None):
                found[name] = Property(name, "single", *_heading([value]), value.value)
        return found

    def _complex(self, top: Instance) -> Property:
        seen: set[int] = set()
        repeats = 0

        def nested(holder: Instance, above: tuple[int, ...]) -> Property:
            nonlocal repeats
            if holder.id in above or len(above) == DEEPEST:
                raise _Boundless
            members = []
            for member in self._members_of(holder):
                repeats += member.id in seen
                if repeats > MOST_REPEATS:
                    raise _Boundless
                seen.add(member.id)
                members.append(nested(member, (*above, holder.id)) if member.type in MEMBERS else self._read(member))
            return Property(_name(holder), "complex", properties={each.name: each for each in members})

        try:
            return nested(top, ())
        except _Boundless:
            return self._flattened(top)

    def _flattened(self, top: Instance) -> Property:
        """A complex property with each simple member of any depth once. A name that is taken gets the #number."""
        found: dict[str, Property] = {}
        seen, holders = {top.id}, [top]
        for holder in holders:
            for member in self._members_of(holder):
                if member.id in seen:
                    continue
                seen.add(member.id)
                if member.type in MEMBERS:
                    holders.append(member)
                    continue
                simple = self._read(member)
                while simple.name in found:
                    simple = replace(simple, name=f"{simple.name} #{member.id}")
                found[simple.name] = simple
        return Property(_name(top), "complex", properties=found, flattened=True)

    def _members_of(self, holder: Instance) -> Iterator[Instance]:
        model = self._model
        numbers = references_in(holder.raw(MEMBERS[holder.type]))
        return (model[number] for number in numbers if model.type_of(number) in self._members)

    def _measures(self, raw: Any, unit: Instance | None) -> tuple[Measure | None, ...]:
        items = raw if type(raw) is tuple else () if raw is None else (raw,)
        return tuple([self._measure(item, unit) for item in items])

    def _measure(self, raw: Any, unit: Instance | None) -> Measure | None:
        value = _plain(raw)
        if value is None:
            return None
        measure = raw.type if type(raw) is Typed else ""
        if measure == "IfcCompoundPlaneAngleMeasure" and not (type(value) is tuple and set(map(type, value)) == {int}):
            return Measure("", value)  # Comparisons would take it for degrees, minutes and seconds.
        if type(value) is str:
            return Measure(measure, value)
        found = measure_of(self._model, Typed(measure, value), unit)
        return found.in_si() if self._si else found


def _name(instance: Instance) -> str:
    name = _plain(instance.raw("Name"))
    return "" if name is None else str(name)


def _label(instance: Instance) -> str | None:
    """What a person would call a referenced instance."""
    instance = instance.get("ThePerson") or instance
    person = " ".join(filter(None, (instance.get("GivenName"), instance.get("FamilyName"))))
    label = person or next(filter(None, map(instance.get, _LABELS)), None)
    return None if label is None else str(_plain(label))


def _typed(instance: Instance, attribute: Attribute) -> Any:
    """The value of an attribute, with the name of its declared type."""
    raw = instance.raw(attribute.name)
    if isinstance(attribute.type, Enumeration) and type(raw) is Enum:
        return Typed(attribute.type.name, str(raw))
    return Typed(attribute.type.name, raw) if isinstance(attribute.type, Defined) else raw


def _plain(raw: Any) -> Any:
    """A value in Python's own types."""
    kind = type(raw)
    if kind is str or kind is float or kind is int or kind is bool or raw is None:
        return raw
    if kind is Typed:
        return _plain(raw.value)
    if kind is tuple:
        return tuple(map(_plain, raw))
    if kind is NotANumber:
        return _not_finite(raw)
    if kind is Enum and raw == UNKNOWN:
        return "UNKNOWN"
    return None if kind is Derived else repr(raw) if kind is Ref else str(raw)


def _not_finite(word: str) -> float:
    """`1.#INF`, `-1.#IND`, `nan`, or a number too large for a float."""
    upper = word.upper()
    if any(mark in upper for mark in ("NAN", "IND", "#Q", "#R")):
        return nan
    return -inf if word.startswith("-") else inf


def _value(measure: Measure | None) -> Any:
    return None if measure is None else measure.value


def _heading(values: Sequence[Measure | None]) -> tuple[str | None, str | None]:
    """The measure and the unit that all values share. Where they differ, which is a fault, none is claimed."""
    measures = {each.type for each in values if each is not None}
    units = {each.unit.symbol if each.unit else "" for each in values if each is not None}
    return (len(measures) == 1 and measures.pop()) or None, (len(units) == 1 and units.pop()) or None
