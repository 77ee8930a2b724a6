"""Reads properties and quantities of every kind, with their units.

It is lenient: a value of the wrong type is given as the file has it, with a warning.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain, zip_longest
from typing import Any

from ifcj.model.elements.doubts import Doubts
from ifcj.model.elements.properties import Property, PropertyKind
from ifcj.model.elements.property_sets import (
    MEMBERS,
    NamedSet,
    distinct_names,
    members_attribute,
    predefined_set,
    predefined_values,
    set_name,
)
from ifcj.model.elements.values import own_unit, plain, value_attribute, written_value, written_values
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.times import TIME_TYPES
from ifcj.model.units.measures import Measure, compare, measure_in
from ifcj.model.values import Ref, Typed, references_in
from ifcj.model.wording import counted, listing
from ifcj.schemas.release import Aggregate, Attribute, Defined, Entity, Select, base_of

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
# Name, Description, NominalValue and Unit.
_SINGLE_ATTRIBUTES = 4
_OWN_FIELDS = ("GlobalId", "Name", "PredefinedType")
_LABELS = ("Name", "Identification", "ItemReference", "Location", "Id")


class _TooLarge(Exception):
    """A complex property is circular, or past one of the limits."""


class PropertyReader:
    """Reads each set and each property once, however many elements share it, in the units of one project."""

    def __init__(self, model: Model, doubts: Doubts, si: bool = False, project: int | None = None) -> None:
        self._model = model
        self._doubts = doubts
        self._si = si
        self._project = project
        # None for a set that is not wanted.
        self._sets: dict[int, NamedSet[Property] | None] = {}
        self._properties: dict[int, Property] = {}
        self._singles: dict[tuple[Any, ...], Property] = {}
        self._attributes: dict[tuple[Any, ...], Property | None] = {}
        self._members = model.release.family("IfcProperty") | model.release.family("IfcPhysicalQuantity")

    def prepare(self, sets: Iterable[int], wanted: Callable[[str], bool] | None = None) -> None:
        """Read the sets with these #numbers, or those of them whose names are wanted."""
        new = set(sets).difference(self._sets)
        self._sets.update(dict.fromkeys(new))
        definitions = [each for each in self._model.among(new) if wanted is None or wanted(set_name(each))]
        names = list(map(members_attribute, definitions))
        listed = [references_in(each.raw(name)) if name else [] for each, name in zip(definitions, names, strict=True)]
        self._read_all(set(chain.from_iterable(listed)))
        for definition, name, numbers in zip(definitions, names, listed, strict=True):
            self._sets[definition.id] = self._set(definition, name, numbers)

    def named_set(self, number: int) -> NamedSet[Property] | None:
        """A set that is prepared."""
        return self._sets[number]

    def properties(self, numbers: Sequence[int]) -> dict[str, Property]:
        """The properties with these #numbers by name. One that is listed twice counts once."""
        self._read_all(set(numbers))
        return _by_name([self._properties[number] for number in dict.fromkeys(numbers)])

    def name_of(self, number: int) -> str:
        return (self._properties.get(number) or self._read(self._model[number])).name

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
        if type(raw) is str and type(declared) is Defined and base_of(declared).name == "STRING":
            if declared.name in TIME_TYPES:
                self._doubts.check(instance, name)
            return Property(name, "single", declared.name, None, raw)
        key = instance.type, name, type(raw), repr(raw)
        if key in self._attributes:
            return self._attributes[key]
        doubts = len(self._doubts.found)
        self._doubts.check(instance, name)
        found = None
        if type(declared) is Aggregate and not references_in(raw):
            values = self._measures(instance, name)
            found = Property(name, "list", *_heading(values), values=tuple(map(_value, values)))
        elif not references_in(raw) and (value := self._measure(instance, name)):
            found = Property(name, "single", *_heading([value]), value.value)
        if len(self._doubts.found) == doubts:
            self._attributes[key] = found
        return found

    def _set(self, definition: Instance, attribute: str | None, listed: Sequence[int]) -> NamedSet[Property]:
        if attribute is None:
            return predefined_set(definition, self._predefined(definition))
        known, raw = self._properties, definition.raw(attribute)
        members = {each.name: each for each in map(known.get, listed) if each is not None}
        # Sets are many, so only one that has lost something is looked into.
        if type(raw) is tuple and len(raw) == len(members):
            return NamedSet(set_name(definition), members, listed)
        self._doubts.check(definition, attribute)
        numbers = [number for number in dict.fromkeys(listed) if number in known]
        return NamedSet(set_name(definition), _by_name([known[number] for number in numbers]), numbers)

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
        key = type(row[0]), row[0], row[2].type, type(row[2].value), repr(row[2].value), repr(row[3])
        found = self._singles.get(key)
        if found is None:
            doubts = len(self._doubts.found)
            found = self._property(instance)
            # Each doubtful instance gets its own warning, whichever of them this process meets first.
            if len(self._doubts.found) == doubts:
                self._singles[key] = found
        return found

    def _property(self, instance: Instance) -> Property:
        if instance.type in MEMBERS:
            return self._complex(instance)
        name, attribute = _name(instance), value_attribute(instance)
        self._doubts.check(instance, *_value_attributes(instance.entity))
        if instance.type == "IfcPropertyBoundedValue":
            return self._bounded(name, instance)
        if attribute is None:
            self._doubts.add(instance, None, "schema/abstract-type", "a subtype", "is abstract, so it has no value")
            return Property(name, "single")
        kind = _KINDS.get(instance.type, "quantity")
        if kind == "reference":
            return self.reference(name, instance.raw(attribute))
        if kind in ("single", "quantity"):
            value = self._measure(instance, attribute)
            return Property(name, kind, *_heading([value]), _value(value))
        values = self._measures(instance, attribute)
        self._check_alike(instance, attribute, values, "table/same-type" if kind == "table" else "property/same-type")
        if kind != "table":
            if enumeration := instance.get("EnumerationReference"):
                self._doubts.check(enumeration, "Unit")
            return Property(name, kind, *_heading(values), values=tuple(map(_value, values)))
        defining = self._measures(instance, "DefiningValues")
        self._check_alike(instance, "DefiningValues", defining, "table/same-type")
        if len(defining) != len(values):
            text = f"has {counted(len(values), 'value')} for {counted(len(defining), 'defining value')}"
            self._doubts.add(instance, attribute, "table/length", "as many", text)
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
        self._check_alike(instance, None, ends, "bounds/same-type")
        if ends[0] and ends[1] and compare(ends[0], ends[1]) == 1:
            text = f"has the upper bound {ends[1]} below its lower bound {ends[0]}"
            self._doubts.add(instance, None, "bounds/order", "the upper bound first", text)
        return Property(name, "bounded", *_heading(ends), lower=lower, upper=upper, set_point=set_point, _scale=ends)

    def _check_alike(
        self, holder: Instance, attribute: str | None, values: Sequence[Measure | None], rule: str
    ) -> None:
        measures = sorted({each.type for each in values if each is not None and each.type})
        if len(measures) > 1:
            text = f"mixes {listing(measures)}, so it is listed without a measure"
            self._doubts.add(holder, attribute, rule, "one type", text)

    def reference(self, name: str, number: Any) -> Property:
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
            self._doubts.check(target, "AppliedValue")
            return self._measure(target, "AppliedValue")
        if value.is_a("IfcMeasureWithUnit"):
            self._doubts.check(value, "ValueComponent", "UnitComponent")
            return self._measure(value, "ValueComponent") if value.get("UnitComponent") else None
        return measure_in(value)

    def _predefined(self, definition: Instance) -> dict[str, Property]:
        found = {}
        names = predefined_values(definition)
        self._doubts.check(definition, *names)
        for name in names:
            raw = definition.raw(name)
            if type(raw) is Ref:
                found[name] = self.reference(name, raw)
            elif type(raw) is tuple and references_in(raw):
                items = [self.reference(str(place), item) for place, item in enumerate(raw, start=1)]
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
            return Property(_name(group), "complex", properties=_by_name(members))

        try:
            return nested(top, ())
        except _TooLarge:
            text = "is circular, or is nested too deeply or too widely, so its members are listed in one level"
            self._doubts.add(top, None, "property/flattened", "a tree", text)
            return self._flattened(top)

    def _flattened(self, top: Instance) -> Property:
        """A complex property with each simple member of any depth once."""
        found = []
        seen, groups = {top.id}, [top]
        for group in groups:
            for member in self._members_of(group):
                if member.id in seen:
                    continue
                seen.add(member.id)
                if member.type in MEMBERS:
                    groups.append(member)
                else:
                    found.append(self._read(member))
        return Property(_name(top), "complex", properties=_by_name(found), flattened=True)

    def _members_of(self, group: Instance) -> Iterator[Instance]:
        model = self._model
        self._doubts.check(group, "Name", MEMBERS[group.type])
        numbers = dict.fromkeys(references_in(group.raw(MEMBERS[group.type])))
        return (model[number] for number in numbers if model.type_of(number) in self._members)

    def _measure(self, instance: Instance, attribute: str) -> Measure | None:
        return self._converted(written_value(instance, attribute, self._project), instance, attribute)

    def _measures(self, instance: Instance, attribute: str) -> tuple[Measure | None, ...]:
        values = written_values(instance, attribute, self._project)
        return tuple([self._converted(each, instance, attribute) for each in values])

    def _converted(self, measure: Measure | None, holder: Instance, attribute: str) -> Measure | None:
        if measure is None or measure.unit is None:
            return measure
        converts = self._doubts.check_unit(holder, attribute, measure.type, own_unit(holder, attribute), self._project)
        return measure.in_si() if converts and self._si else measure


@cache
def _plain_attributes(entity: Entity | None) -> list[tuple[int, str]]:
    """The places and names of those that an Element has no field for."""
    attributes = enumerate(entity.attributes if entity else ())
    return [(place, each.name) for place, each in attributes if is_plain(each) and each.name not in _OWN_FIELDS]


def is_plain(attribute: Attribute) -> bool:
    """Whether it can hold something other than references."""
    base = base_of(attribute.type)
    while isinstance(base, Aggregate):
        base = base_of(base.item)
    return not (attribute.derived or isinstance(base, Entity) or (isinstance(base, Select) and not base.values))


@cache
def _value_attributes(entity: Entity | None) -> list[str]:
    """The attributes of a simple property or quantity that bear on what is listed."""
    ends = ("Name", "Value", "Values", "Unit", "Reference", "Interpolation", "Formula")
    return [name for name in (entity.positions if entity else ()) if name.endswith(ends) and name != "UsageName"]


def _by_name(members: Sequence[Property]) -> dict[str, Property]:
    found = {each.name: each for each in members}
    if len(found) == len(members):
        return found
    names = zip(distinct_names([each.name for each in members]), members, strict=True)
    return {name: each if name == each.name else replace(each, name=name) for name, each in names}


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
