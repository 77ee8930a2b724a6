"""Reads properties and quantities of every kind, with their units.

It is lenient: a value of the wrong type is given as the file has it, since judging it is the linter's job.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain, zip_longest
from operator import attrgetter
from typing import Any

from ifcj.model.elements.properties import Property, PropertyKind
from ifcj.model.elements.property_sets import MEMBERS, by_name, members_attribute, predefined_values
from ifcj.model.elements.values import plain, value_attribute, written_value, written_values
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.units.measures import Measure, measure_in
from ifcj.model.values import Ref, Typed, references_in
from ifcj.schemas.release import Aggregate, Defined, Entity, Select, base_of

# Past these a complex property is flattened. JSON parsers give up at a few hundred levels, and members that are
# shared at every level would otherwise be written out an exponential number of times.
_DEEPEST = 50
_MOST_REPEATS = 10_000

_KINDS: dict[str, PropertyKind] = {
    "IfcPropertySingleValue": "single",
    "IfcPropertyListValue": "list",
    "IfcPropertyEnumeratedValue": "enumerated",
    "IfcPropertyTableValue": "table",
    "IfcPropertyReferenceValue": "reference",
}
_BOUNDS = ("LowerBoundValue", "UpperBoundValue", "SetPointValue")
_NAME = attrgetter("name")
# Name, Description, NominalValue and Unit.
_SINGLE_ATTRIBUTES = 4
_OWN_FIELDS = ("GlobalId", "Name", "PredefinedType")
_LABELS = ("Name", "Identification", "ItemReference", "Location", "Id")


class _TooLarge(Exception):
    """A complex property is circular, or past one of the limits."""


class PropertyReader:
    """Reads each set and each property of a model once, however many elements share it."""

    def __init__(self, model: Model, si: bool = False) -> None:
        self._model = model
        self._si = si
        self._properties: dict[int, Property] = {}
        self._singles: dict[tuple[Any, ...], Property] = {}
        self._members = model.release.family("IfcProperty") | model.release.family("IfcPhysicalQuantity")

    def sets(self, definitions: Sequence[Instance]) -> list[dict[str, Property]]:
        """The properties of each set by name."""
        listed = [references_in(each.raw(name)) if (name := members_attribute(each)) else None for each in definitions]
        self._read_all(set(chain.from_iterable(filter(None, listed))))
        return [
            self._predefined(definition) if numbers is None else self._by_name(numbers)
            for definition, numbers in zip(definitions, listed, strict=True)
        ]

    def properties(self, numbers: Sequence[int]) -> dict[str, Property]:
        """The properties with these #numbers by name."""
        self._read_all(set(numbers))
        return self._by_name(numbers)

    def attributes(self, element: Instance) -> dict[str, Property]:
        """The plain attributes that have a value, except those that an Element has a field for."""
        found, row = {}, element.row
        for place, name in _plain_attributes(element.entity):
            if place < len(row) and row[place] is not None and (item := self.attribute(element, name)):
                found[name] = item
        return found

    def attribute(self, instance: Instance, name: str) -> Property | None:
        """The plain value or values of an attribute, as a property of its name. None if it has none."""
        raw, declared = instance.raw(name), instance.declared_type(name)
        if type(raw) is str and type(declared) is Defined:
            return Property(name, "single", declared.name, None, raw)
        if type(raw) is not Typed and references_in(raw):
            return None
        if type(declared) is Aggregate:
            values = self._measures(instance, name)
            return Property(name, "list", *_heading(values), values=tuple(map(_value, values)))
        value = self._measure(instance, name)
        return None if value is None else Property(name, "single", *_heading([value]), value.value)

    def _by_name(self, numbers: Sequence[int]) -> dict[str, Property]:
        return by_name(filter(None, map(self._properties.get, numbers)), _NAME)

    def _read_all(self, numbers: set[int]) -> None:
        for instance in self._model.among(numbers.difference(self._properties)):
            if instance.type in self._members:
                self._read(instance)

    def _read(self, instance: Instance) -> Property:
        found = self._properties.get(instance.id)
        if found is None:
            found = self._properties[instance.id] = self._shared(instance)
        return found

    def _shared(self, instance: Instance) -> Property:
        """Many exporters write the same single value again for each element. Those instances share one Property."""
        row = instance.row
        if instance.type != "IfcPropertySingleValue" or len(row) != _SINGLE_ATTRIBUTES or type(row[2]) is not Typed:
            return self._property(instance)
        key = row[0], row[2].type, type(row[2].value), repr(row[2].value), repr(row[3])
        if key not in self._singles:
            self._singles[key] = self._property(instance)
        return self._singles[key]

    def _property(self, instance: Instance) -> Property:
        if instance.type in MEMBERS:
            return self._complex(instance)
        name, attribute = _name(instance), value_attribute(instance)
        if instance.type == "IfcPropertyBoundedValue":
            return self._bounded(name, instance)
        if attribute is None:
            return Property(name, "single")  # An instance of an abstract entity has no value.
        kind = _KINDS.get(instance.type, "quantity")
        if kind == "reference":
            return self._reference(name, instance.raw(attribute))
        if kind in ("single", "quantity"):
            value = self._measure(instance, attribute)
            return Property(name, kind, *_heading([value]), _value(value))
        values = self._measures(instance, attribute)
        if kind != "table":
            return Property(name, kind, *_heading(values), values=tuple(map(_value, values)))
        defining = self._measures(instance, "DefiningValues")
        defining_measure, defining_unit = _heading(defining)
        return Property(
            name,
            kind,
            *_heading(values),
            rows=tuple(zip_longest(map(_value, defining), map(_value, values))),
            defining_measure=defining_measure,
            defining_unit=defining_unit,
            interpolation=plain(instance.get("CurveInterpolation")),
            _scale=defining,
        )

    def _bounded(self, name: str, instance: Instance) -> Property:
        ends = tuple(self._measure(instance, each) if each in instance else None for each in _BOUNDS)
        lower, upper, set_point = map(_value, ends)
        return Property(name, "bounded", *_heading(ends), lower=lower, upper=upper, set_point=set_point, _scale=ends)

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
            return self._measure(target, "AppliedValue")
        found = measure_in(value)
        return self._converted(found and replace(found, value=plain(found.value)))

    def _predefined(self, definition: Instance) -> dict[str, Property]:
        found = {}
        for name in predefined_values(definition):
            raw = definition.raw(name)
            if type(raw) is Ref:
                found[name] = self._reference(name, raw)
            elif type(raw) is tuple and references_in(raw):
                items = [self._reference(str(place), item) for place, item in enumerate(raw, start=1)]
                found[name] = Property(name, "complex", properties={item.name: item for item in items})
            elif value := self._measure(definition, name):
                found[name] = Property(name, "single", *_heading([value]), value.value)
        return found

    def _complex(self, top: Instance) -> Property:
        seen: set[int] = set()
        repeats = 0

        def nested(group: Instance, above: tuple[int, ...]) -> Property:
            nonlocal repeats
            if group.id in above or len(above) == _DEEPEST:
                raise _TooLarge
            members = []
            for member in self._members_of(group):
                repeats += member.id in seen
                if repeats > _MOST_REPEATS:
                    raise _TooLarge
                seen.add(member.id)
                members.append(nested(member, (*above, group.id)) if member.type in MEMBERS else self._read(member))
            return Property(_name(group), "complex", properties=by_name(members, _NAME))

        try:
            return nested(top, ())
        except _TooLarge:
            return self._flattened(top)

    def _flattened(self, top: Instance) -> Property:
        """A complex property with each simple member of any depth once. A name that is taken gets the #number."""
        found: dict[str, Property] = {}
        seen, groups = {top.id}, [top]
        for group in groups:
            for member in self._members_of(group):
                if member.id in seen:
                    continue
                seen.add(member.id)
                if member.type in MEMBERS:
                    groups.append(member)
                    continue
                simple = self._read(member)
                while simple.name in found:
                    simple = replace(simple, name=f"{simple.name} #{member.id}")
                found[simple.name] = simple
        return Property(_name(top), "complex", properties=found, flattened=True)

    def _members_of(self, group: Instance) -> Iterator[Instance]:
        model = self._model
        numbers = references_in(group.raw(MEMBERS[group.type]))
        return (model[number] for number in numbers if model.type_of(number) in self._members)

    def _measure(self, instance: Instance, attribute: str) -> Measure | None:
        return self._converted(written_value(instance, attribute))

    def _measures(self, instance: Instance, attribute: str) -> tuple[Measure | None, ...]:
        return tuple(map(self._converted, written_values(instance, attribute)))

    def _converted(self, measure: Measure | None) -> Measure | None:
        return measure.in_si() if measure and self._si else measure


@cache
def _plain_attributes(entity: Entity | None) -> list[tuple[int, str]]:
    """The places and names of the attributes that can hold something other than references."""
    found = []
    for place, attribute in enumerate(entity.attributes if entity else ()):
        base = base_of(attribute.type)
        while isinstance(base, Aggregate):
            base = base_of(base.item)
        refers = isinstance(base, Entity) or (isinstance(base, Select) and not base.values)
        if not (refers or attribute.derived or attribute.name in _OWN_FIELDS):
            found.append((place, attribute.name))
    return found


def _name(instance: Instance) -> str:
    name = plain(instance.raw("Name"))
    return "" if name is None else str(name)


def _label(instance: Instance) -> str | None:
    """What a person would call a referenced instance."""
    instance = instance.get("ThePerson") or instance
    person = " ".join(filter(None, (instance.get("GivenName"), instance.get("FamilyName"))))
    label = person or next(filter(None, map(instance.get, _LABELS)), None)
    return None if label is None else str(plain(label))


def _value(measure: Measure | None) -> Any:
    return None if measure is None else measure.value


def _heading(values: Sequence[Measure | None]) -> tuple[str | None, str | None]:
    """The measure and the unit that all values share. Where they differ, which is a fault, there is none."""
    measures = {each.type for each in values if each is not None}
    units = {each.unit.symbol if each.unit else "" for each in values if each is not None}
    return (len(measures) == 1 and measures.pop()) or None, (len(units) == 1 and units.pop()) or None
