"""An object's type, and its property sets and quantity sets, its type's included."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import TypeVar

from ifcj.model.elements.relationships import related
from ifcj.model.elements.relationships import targets as targets
from ifcj.model.instance import Instance, by_number
from ifcj.model.model import Model
from ifcj.model.values import references_in

T = TypeVar("T")

# The attribute in which each of these entities lists its members. Any other set is a predefined one.
MEMBERS = {
    "IfcPropertySet": "HasProperties",
    "IfcElementQuantity": "Quantities",
    "IfcComplexProperty": "HasProperties",
    "IfcPhysicalComplexQuantity": "HasQuantities",
}

# The sets of materials and profiles that list their members: IFC2X3's, and those since IFC4.
_RESOURCE_MEMBERS = ("ExtendedProperties", "Properties")

# What stands before the values of a predefined set, or of one of IFC2X3's sets for materials.
_NO_VALUES = ("GlobalId", "OwnerHistory", "Name", "Description", "Material")

_USUAL = re.compile("(h?)o+s").fullmatch


@dataclass(frozen=True, slots=True)
class Attachments:
    """By #number: the own sets of objects, types and materials, each object's type, and what overrides a set."""

    own: dict[int, list[int]]
    types: dict[int, int]
    overriding: dict[tuple[int, int], tuple[int, ...]]

    def sets(self, owner: int) -> list[int]:
        """The type's sets and then the object's own."""
        return self.own.get(self.types.get(owner, -1), []) + self.own.get(owner, [])

    def resolve(
        self,
        owner: int,
        read_set: Callable[[int], tuple[str, dict[str, T]] | None],
        read_properties: Callable[[Sequence[int]], dict[str, T]],
    ) -> dict[str, dict[str, T]]:
        """Set name → property name → the property that is in force, in the form in which the caller reads it.

        An object has the sets of its type, and overrides them property by property. `read_set` gives a set's name
        and members, or None to leave it out. `read_properties` reads those of an IfcRelOverridesProperties.
        """
        sets: dict[str, dict[str, T]] = {}
        for number in self.sets(owner):
            if found := read_set(number):
                name, members = found
                sets[name] = sets[name] | members if name in sets else members.copy()
                if overriding := self.overriding.get((owner, number)):
                    sets[name] |= read_properties(overriding)
        return sets


def sets_of(owner: Instance) -> dict[str, dict[str, Instance]]:
    """Set name → property name → the property or quantity, for an object or a type."""
    model = owner.model
    return model.memo(attachments).resolve(
        owner.id,
        lambda number: (set_name(model[number]), members_of(model[number])),
        lambda numbers: _named(model[number] for number in numbers),
    )


def resource_sets_of(owner: Instance) -> dict[str, dict[str, Instance]]:
    """`sets_of` for a material or a profile, whose sets refer to it."""
    return {set_name(each): _named(each.get("Properties", ())) for each in by_number(owner.inverse("HasProperties"))}


def type_of(occurrence: Instance) -> Instance | None:
    """The type that defines an object."""
    number = occurrence.model.memo(_defining_types).get(occurrence.id)
    return None if number is None else occurrence.model[number]


def set_name(definition: Instance) -> str:
    """The name that a set goes by: its own, or for want of one its entity's."""
    name = definition.raw("Name") if "Name" in definition else None
    return name if name and type(name) is str else definition.type


def members_attribute(group: Instance) -> str | None:
    """The attribute in which a set or a complex property lists its members. A predefined set has none."""
    return MEMBERS.get(group.type) or next((name for name in _RESOURCE_MEMBERS if name in group), None)


def members_of(group: Instance) -> dict[str, Instance]:
    """The members of a set, a complex property or a complex quantity. Each value of a predefined set leads to it."""
    if group.type in MEMBERS:
        return _named(group.get(MEMBERS[group.type], ()))
    return dict.fromkeys(predefined_values(group), group)


def predefined_values(definition: Instance) -> list[str]:
    """The attributes in which a predefined set, such as IfcDoorLiningProperties, has a value."""
    names = definition.entity.positions if definition.entity else ()
    return [name for name in names if name not in _NO_VALUES and definition.raw(name) is not None]


def by_name(members: Iterable[T], name_of: Callable[[T], str]) -> dict[str, T]:
    """The members of one set or complex property. Of two with one name, the later stays."""
    return {name_of(member): member for member in members}


def attachments(model: Model) -> Attachments:
    """Read the relationships that attach sets and types. References to the wrong entity are passed over."""
    found = Attachments({}, model.memo(_defining_types), {})
    for owner in model.by_type("IfcTypeObject"):
        found.own[owner.id] = list(map(int, targets(owner, "HasPropertySets", "IfcPropertySetDefinition")))
    _attach_definitions(model, found)
    for definition in by_number(model.by_type("IfcMaterialProperties")):
        for material in targets(definition, "Material", "IfcMaterial"):
            found.own.setdefault(int(material), []).append(definition.id)
    return found


def _defining_types(model: Model) -> dict[int, int]:
    """Of an object's several types, which is a fault, that of the relationship with the lowest #number counts."""
    found = related(model, "IfcRelDefinesByType", "RelatedObjects", "RelatingType")
    return {number: types[0] for number, types in found.items()}


def _named(members: Iterable[Instance]) -> dict[str, Instance]:
    return by_name(members, lambda member: member.get("Name", ""))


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
