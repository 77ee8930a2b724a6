"""Which property sets and quantity sets an object has, its type's included."""

import re
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.values import Ref, references_in

# The attribute in which each of these entities lists its members. Any other set is a predefined one.
MEMBERS = {
    "IfcPropertySet": "HasProperties",
    "IfcElementQuantity": "Quantities",
    "IfcComplexProperty": "HasProperties",
    "IfcPhysicalComplexQuantity": "HasQuantities",
}

# GlobalId, OwnerHistory, Name and Description come before the values of a predefined set.
ROOT_ATTRIBUTES = 4

_USUAL = re.compile("(h?)o+s").fullmatch


class Attachment(NamedTuple):
    """A set's #number, and those of the properties that an IfcRelOverridesProperties puts over its own."""

    definition: int
    overriding: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Attachments:
    """By #number: each object's or type's own sets, each object's type, and what overrides a set on an object."""

    own: dict[int, list[int]]
    types: dict[int, int]
    overriding: dict[tuple[int, int], tuple[int, ...]]

    def sets(self, number: int) -> list[int]:
        """The type's sets and then the object's own, so that a later property overrides an earlier one."""
        return self.own.get(self.types.get(number, -1), []) + self.own.get(number, [])

    def of(self, number: int) -> list[Attachment]:
        return [Attachment(each, self.overriding.get((number, each), ())) for each in self.sets(number)]


def sets_of(owner: Instance) -> dict[str, dict[str, Instance]]:
    """Set name → property name → the property or quantity, for an object or a type.

    An object has the sets of its type, and overrides them property by property. The values of a predefined set,
    such as IfcDoorLiningProperties, are its attributes: each attribute's name leads to the set itself.
    """
    model = owner.model
    sets: dict[str, dict[str, Instance]] = {}
    for number, overriding in model.memo(attachments).of(owner.id):
        definition = model[number]
        members = sets.setdefault(set_name(definition), {})
        members.update(members_of(definition))
        members.update((model[each].get("Name", ""), model[each]) for each in overriding)
    return sets


def set_name(definition: Instance) -> str:
    """The name that a set goes by: its own, or for want of one its entity's."""
    name = definition.raw("Name")
    return name if name and type(name) is str else definition.type


def members_of(holder: Instance) -> dict[str, Instance]:
    """The members of a set, a complex property or a complex quantity by name. Of two with one name, the later."""
    if holder.type in MEMBERS:
        return {member.get("Name", ""): member for member in holder.get(MEMBERS[holder.type], ())}
    attributes = holder.entity.attributes[ROOT_ATTRIBUTES:] if holder.entity else ()
    return {each.name: holder for each in attributes if holder.raw(each.name) is not None}


def attachments(model: Model) -> Attachments:
    """Read the relationships that attach sets and types. References to the wrong entity are passed over."""
    found = Attachments({}, {}, {})
    for owner in model.by_type("IfcTypeObject"):
        found.own[owner.id] = list(targets(owner, "HasPropertySets", "IfcPropertySetDefinition"))
    _attach_definitions(model, found)
    for relationship in model.by_type("IfcRelDefinesByType"):
        for relating in targets(relationship, "RelatingType", "IfcTypeObject"):
            for number in references_in(relationship.raw("RelatedObjects")):
                found.types.setdefault(number, relating)
    return found


def targets(instance: Instance, attribute: str, entity: str) -> list[Ref]:
    """The references in an attribute that lead to instances of `entity`. Those instances are not parsed."""
    model = instance.model
    family = model.release.family(entity)
    return [number for number in references_in(instance.raw(attribute)) if model.type_of(number) in family]


def _attach_definitions(model: Model, found: Attachments) -> None:
    """Add the sets of each IfcRelDefinesByProperties to its objects.

    A model has several of these for each element, so the usual one is not parsed: its references are an owner
    history if it has one, the objects and one set.
    """
    index, release = model.index, model.release
    roles = dict.fromkeys(release.family("IfcObject"), "o") | {"IfcOwnerHistory": "h"}
    roles |= dict.fromkeys(release.family("IfcPropertySetDefinition"), "s")
    role_of_code = [roles.get(name, "?") for name in index.names]
    positions = index.of_types(release.family("IfcRelDefinesByProperties"))
    numbers, counts = model.store.references(positions)
    spelt = "".join([role_of_code[index.codes[each]] if each >= 0 else "?" for each in index.positions(numbers)])
    for position, (start, stop) in zip(positions, pairwise(accumulate(counts, initial=0)), strict=True):
        if usual := _USUAL(spelt, start, stop):
            for number in numbers[usual.end(1) : stop - 1]:
                found.own.setdefault(number, []).append(numbers[stop - 1])
        else:
            _attach_parsed(model[index.numbers[position]], found)


def _attach_parsed(relationship: Instance, found: Attachments) -> None:
    overrides = "OverridingProperties" in relationship
    overriding = tuple(targets(relationship, "OverridingProperties", "IfcProperty")) if overrides else ()
    sets = targets(relationship, "RelatingPropertyDefinition", "IfcPropertySetDefinition")
    for number in references_in(relationship.raw("RelatedObjects")):
        found.own.setdefault(number, []).extend(sets)
        if overriding:
            found.overriding.update({(number, each): overriding for each in sets})
