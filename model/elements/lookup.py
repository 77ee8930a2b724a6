"""Answers single questions about any instance: one property, one attribute, its materials, its wholes.

The `ElementReader` lists all that an element has. This follows the same links, but reads a value only when asked.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain
from typing import Literal, NamedTuple

from ifcj.model.elements.classifications import ClassificationReader
from ifcj.model.elements.doubts import Doubts
from ifcj.model.elements.materials import material_definitions, material_labels
from ifcj.model.elements.predefined_types import USERDEFINED, Predefined, predefined_of, predefined_type
from ifcj.model.elements.properties import Classification
from ifcj.model.elements.property_sets import (
    Attachments,
    NamedSet,
    attachments,
    distinct_names,
    members_attribute,
    predefined_set,
    predefined_values,
    set_name,
    types_of_objects,
)
from ifcj.model.elements.relationships import PARENT_LINKS, related
from ifcj.model.elements.values import own_unit, text_of, value_attribute, written_values
from ifcj.model.findings import Finding
from ifcj.model.index import items_at
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.units.measures import Measure
from ifcj.model.units.projects import project_of
from ifcj.model.values import UNKNOWN, Derived, Enum, Ref, Typed, references_in
from ifcj.schemas.release import Aggregate, Select, base_of

_WHOLES = {
    entity: ends for entity, *ends in (*PARENT_LINKS, ("IfcRelAssignsToGroup", "RelatingGroup", "RelatedObjects"))
}
_OBJECTS = ("IfcObjectDefinition", "IfcObject", "IfcTypeObject")
_SEVERAL_VALUES = {
    "IfcPropertyBoundedValue": ("LowerBoundValue", "UpperBoundValue", "SetPointValue"),
    "IfcPropertyTableValue": ("DefiningValues", "DefinedValues"),
}
# The sets of materials, layers and profiles refer to their owners.
_RESOURCE_SETS = (("IfcMaterialProperties", "Material"), ("IfcProfileProperties", "ProfileDefinition"))


class Member(NamedTuple):
    """A property with its #number, or an `attribute` of the predefined set with that #number."""

    name: str
    number: int
    attribute: bool = False


class Value(NamedTuple):
    """A value as the model has it, and in SI. That is None if its unit is faulty."""

    written: Measure
    si: Measure | None


class Content(NamedTuple):
    """What a property or an attribute holds. A reference, a complex property and a list of points are "opaque"."""

    state: Literal["values", "null", "empty", "unknown", "opaque"]
    values: tuple[Value, ...] = ()


class _SetMembers:
    """The `Members` of a model by their names alone. No property is parsed."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._sets: dict[int, NamedSet[Member]] = {}
        self._members: dict[int, Member] = {}
        self._entities = model.release.family("IfcProperty") | model.release.family("IfcPhysicalQuantity")

    def prepare(self, numbers: Iterable[int]) -> None:
        listed: dict[int, tuple[str, list[Ref]]] = {}
        for each in self._model.among(set(numbers).difference(self._sets)):
            if attribute := members_attribute(each):
                listed[each.id] = set_name(each), references_in(each.raw(attribute))
            else:
                members = {name: Member(name, each.id, attribute=True) for name in predefined_values(each)}
                self._sets[each.id] = predefined_set(each, members)
        self._read_names(chain.from_iterable(members for _, members in listed.values()))
        for number, (name, references) in listed.items():
            sound = [each for each in references if each in self._members]
            self._sets[number] = NamedSet(name, self.properties(sound), sound)

    def named_set(self, number: int) -> NamedSet[Member]:
        return self._sets[number]

    def properties(self, numbers: Sequence[int]) -> dict[str, Member]:
        if not all(map(self._members.__contains__, numbers)):
            self._read_names(numbers)
        members = [self._members[number] for number in dict.fromkeys(numbers)]
        return dict(zip(distinct_names([each.name for each in members]), members, strict=True))

    def name_of(self, number: int) -> str:
        if number not in self._members:
            self._read_names([number])
        return self._members[number].name

    def _read_names(self, numbers: Iterable[int]) -> None:
        index = self._model.index
        found = index.positions(list(set(numbers).difference(self._members)))
        positions = sorted(each for each in found if each >= 0 and index.names[index.codes[each]] in self._entities)
        for position, name in zip(positions, self._model.store.first_strings(positions), strict=True):
            number = index.numbers[position]
            self._members[number] = Member(name or text_of(self._model[number], "Name") or "", number)


class Lookup:
    """Instances go by their #numbers. Whatever is asked again, or is shared by several, is read once."""

    def __init__(self, model: Model) -> None:
        self.model = model
        # The entities of objects and types. Before IFC2X3 they have no supertype in common.
        self.objects = frozenset[str]().union(*map(model.release.family, _OBJECTS))
        self._types = model.memo(types_of_objects)
        self._unit_doubts = Doubts(model, converting=True)
        self._instances: dict[int, Instance] = {}
        self._set_members = _SetMembers(model)
        self._sets: dict[int, dict[str, list[Member]]] = {}
        self._contents: dict[tuple[Member, bool], Content] = {}
        self._labels: dict[int, list[str]] = {}
        self._wholes: dict[str, dict[int, list[int]]] = {}
        self._parts: dict[tuple[str, ...], dict[int, list[int]]] = {}

    def unit_notes(self) -> list[Finding]:
        """A warning for each value that was asked for in SI, and whose unit is faulty or a guess."""
        return self._unit_doubts.found

    def prepare(self, numbers: Iterable[int]) -> None:
        """Parse these instances in batches, which is far faster than one by one."""
        self._instances |= {each.id: each for each in self.model.among(set(numbers).difference(self._instances))}

    def instance(self, number: int) -> Instance:
        return self._instances.get(number) or self.model[number]

    def numbers_of(self, entities: Iterable[str]) -> Sequence[int]:
        """The instances of exactly these entities, in the file's order."""
        return items_at(self.model.index.numbers, self.model.index.of_types(entities))

    def type_entity(self, number: int) -> str | None:
        """The entity of an element's type."""
        return self.model.type_of(self._types.get(number, -1))

    def predefined_types(self, number: int) -> tuple[str, ...]:
        """The predefined type, where the type's counts before the element's own. USERDEFINED follows a user's word."""
        element, its_type = self.instance(number), self.model.get(self._types.get(number, -1))
        inherited, own = predefined_of(its_type) if its_type else Predefined(), predefined_of(element)
        word = predefined_type(element, inherited, own)
        items = [each.item for each in (inherited, own) if each.meaning][:1] or [inherited.item, own.item]
        return tuple(dict.fromkeys(filter(None, (word, USERDEFINED in items and USERDEFINED))))

    def attribute(self, number: int, name: str, si: bool) -> Content:
        """One explicit attribute. A list or a select is opaque. Without `si`, the values are not converted."""
        instance = self.instance(number)
        content = self._content(instance, [name], si)
        is_compound = isinstance(base_of(instance.declared_type(name)), Aggregate | Select)
        return Content("opaque") if is_compound and content.values else content

    def sets(self, owners: Sequence[int]) -> list[dict[str, list[Member]]]:
        """For each owner: a set's name → the members in force of all its sets with that name, its type's included."""
        new = [owner for owner in owners if owner not in self._sets]
        self._set_members.prepare(chain.from_iterable(map(self._attached.sets, new)))
        for owner in new:
            sets = self._sets[owner] = {}
            for name, members in self._attached.in_force(owner, self._set_members):
                sets.setdefault(name, []).extend(members.values())
        return [self._sets[owner] for owner in owners]

    def content(self, member: Member, si: bool) -> Content:
        """All values of a property: both columns of a table, and the ends and the set point of a bounded value."""
        if (member, si) not in self._contents:
            holder = self.instance(member.number)
            names = [member.name] if member.attribute else _value_attributes(holder)
            self._contents[member, si] = self._content(holder, names, si) if names else Content("opaque")
        return self._contents[member, si]

    def materials(self, number: int) -> tuple[str, ...] | None:
        """The `material_labels` of an element, or else of its type. None if neither has a material."""
        known = self.model.memo(material_definitions)
        definitions = known.get(number) or known.get(self._types.get(number, -1))
        if not definitions:
            return None
        for each in set(definitions).difference(self._labels):
            self._labels[each] = material_labels(self.model[each])
        return tuple(dict.fromkeys(chain.from_iterable(self._labels[each] for each in definitions)))

    def classifications(self, owners: Sequence[int]) -> list[tuple[Classification, ...]]:
        """Those of each owner and its type, each with the broader ones above it."""
        types = list(map(self._types.get, owners))
        self._classifications.prepare([*owners, *filter(None, types)])
        return list(map(self._classifications.classifications, owners, types))

    def wholes(self, relationship: str) -> dict[int, list[int]]:
        """The wholes, containers, hosts or groups that relationships of this entity give each part."""
        if relationship not in self._wholes:
            whole, parts = _WHOLES[relationship]
            self._wholes[relationship] = related(self.model, relationship, parts, whole)
        return self._wholes[relationship]

    def parts_of(self, wholes: Iterable[int], relationships: tuple[str, ...]) -> dict[int, int]:
        """All that is in one of these wholes through such relationships, at any depth, each with the nearest one."""
        if relationships not in self._parts:
            parts = self._parts[relationships] = {}
            for part, own in chain.from_iterable(self.wholes(each).items() for each in relationships):
                for whole in own:
                    parts.setdefault(whole, []).append(part)
        found: dict[int, int] = {}
        waiting = [(whole, whole) for whole in wholes]
        for number, whole in waiting:
            for part in self._parts[relationships].get(number, ()):
                if part not in found:
                    found[part] = whole
                    waiting.append((part, whole))
        return found

    @cached_property
    def _classifications(self) -> ClassificationReader:
        return ClassificationReader(self.model, Doubts(self.model, converting=False), broader=True)

    @cached_property
    def _attached(self) -> Attachments:
        attached = self.model.memo(attachments)
        resources = {owner: sets for link in _RESOURCE_SETS for owner, sets in self.model.referrers(*link).items()}
        return Attachments(resources | attached.own, attached.types, attached.overriding)

    def _content(self, holder: Instance, attributes: Sequence[str], si: bool) -> Content:
        raws = [raw for raw in map(holder.raw, attributes) if raw is not None and type(raw) is not Derived]
        if not raws:
            return Content("null")
        if any(map(references_in, raws)):
            return Content("opaque")
        if all(map(_is_unknown, raws)):
            return Content("unknown")
        project = project_of(holder)
        values = [
            Value(measure, self._in_si(measure, holder, name, project) if si else None)
            for name in attributes
            for measure in written_values(holder, name, project)
            if measure is not None and measure.value != ""
        ]
        return Content("values" if values else "empty", tuple(values))

    def _in_si(self, measure: Measure, holder: Instance, attribute: str, project: int | None) -> Measure | None:
        if measure.unit is None:
            return measure
        converts = self._unit_doubts.check_unit(holder, attribute, measure.type, own_unit(holder, attribute), project)
        return measure.in_si() if converts else None


def _value_attributes(holder: Instance) -> list[str]:
    names = _SEVERAL_VALUES.get(holder.type) or [value_attribute(holder) or ""]
    return [name for name in names if name in holder]


def _is_unknown(raw: object) -> bool:
    value = raw.value if type(raw) is Typed else raw
    return type(value) is Enum and value == UNKNOWN
