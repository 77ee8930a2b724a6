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
from ifcj.model.elements.property_lookup import Member, PropertyLookup
from ifcj.model.elements.property_sets import (
    types_of_objects,
)
from ifcj.model.elements.relationships import PARENT_LINKS, related
from ifcj.model.elements.values import own_unit, value_attribute, written_values
from ifcj.model.findings import Finding
from ifcj.model.index import items_at
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.units.measures import Measure
from ifcj.model.units.projects import project_of
from ifcj.model.values import UNKNOWN, Derived, Enum, Typed, references_in
from ifcj.schemas.release import Aggregate, Select, base_of

_WHOLES = {
    entity: ends for entity, *ends in (*PARENT_LINKS, ("IfcRelAssignsToGroup", "RelatingGroup", "RelatedObjects"))
}
_OBJECTS = ("IfcObjectDefinition", "IfcObject", "IfcTypeObject")
_SEVERAL_VALUES = {
    "IfcPropertyBoundedValue": ("LowerBoundValue", "UpperBoundValue", "SetPointValue"),
    "IfcPropertyTableValue": ("DefiningValues", "DefinedValues"),
}


class Value(NamedTuple):
    """A value as the model has it, and in SI. That is None if it was not asked for, or if the unit is faulty."""

    written: Measure
    si: Measure | None


class Content(NamedTuple):
    """What a property or an attribute holds. A reference, a complex property and a list of points are "opaque"."""

    state: Literal["values", "null", "empty", "unknown", "opaque"]
    values: tuple[Value, ...] = ()


class Lookup:
    """Instances go by their #numbers. Whatever is asked again, or is shared by several, is read once."""

    def __init__(self, model: Model) -> None:
        self.model = model
        # The entities of objects and types. Before IFC2X3 they have no supertype in common.
        self.objects = model.release.families(_OBJECTS)
        self._types = model.memo(types_of_objects)
        self._unit_doubts = Doubts(model, converting=True)
        self._instances: dict[int, Instance] = {}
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
        return tuple(dict.fromkeys(filter(None, (word, USERDEFINED if USERDEFINED in items else None))))

    def attribute(self, number: int, name: str, si: bool) -> Content:
        """One explicit attribute. A list or a select is opaque. Without `si`, the values are not converted."""
        instance = self.instance(number)
        raw, declared = instance.raw(name), instance.declared_type(name)
        base = base_of(declared)
        # Most are names, which have no unit to look for.
        if raw and type(raw) is str and base.name == "STRING":
            text = Measure(declared.name, raw)
            return Content("values", (Value(text, text),))
        content = self._content(instance, [name], si)
        return Content("opaque") if content.values and isinstance(base, Aggregate | Select) else content

    @cached_property
    def properties(self) -> PropertyLookup:
        return PropertyLookup(self.model)

    def content(self, member: Member, si: bool) -> Content:
        """All values of a property: both columns of a table, and the ends and the set point of a bounded value."""
        if (member, si) not in self._contents:
            holder = self.instance(member.number)
            names = [member.name] if member.attribute else _value_attributes(holder)
            self._contents[member, si] = self._content(holder, names, si) if names else Content("opaque")
        return self._contents[member, si]

    def materials(self, owners: Sequence[int]) -> list[tuple[str, ...] | None]:
        """The `material_labels` of each owner, or else of its type. None if neither has a material."""
        known = self.model.memo(material_definitions)
        definitions = [known.get(owner) or known.get(self._types.get(owner, -1), []) for owner in owners]
        self._labels |= material_labels(self.model, set(chain.from_iterable(definitions)).difference(self._labels))
        labels = (chain.from_iterable(map(self._labels.__getitem__, own)) if own else None for own in definitions)
        return [None if each is None else tuple(dict.fromkeys(each)) for each in labels]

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
