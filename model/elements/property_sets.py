"""An object's type, and its property sets and quantity sets, its type's included."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, chain, count, pairwise
from typing import Generic, NamedTuple, Protocol, TypeVar

from ifcj.model.elements.doubts import warning
from ifcj.model.elements.relationships import add_if_broken, related
from ifcj.model.elements.relationships import targets as targets
from ifcj.model.findings import Finding
from ifcj.model.instance import Instance, by_number
from ifcj.model.model import Model
from ifcj.model.values import is_blank, references_in
from ifcj.model.wording import listing, show

T = TypeVar("T")

# The attribute in which each of these entities lists its members.
MEMBERS = {
    "IfcPropertySet": "HasProperties",
    "IfcElementQuantity": "Quantities",
    "IfcComplexProperty": "HasProperties",
    "IfcPhysicalComplexQuantity": "HasQuantities",
}

# The sets of materials and profiles that list their members: IFC2X3's, and those since IFC4.
_RESOURCE_MEMBERS = ("ExtendedProperties", "Properties")

# What stands before the values of a predefined set, or of one of IFC2X3's sets for materials.
NO_VALUES = ("GlobalId", "OwnerHistory", "Name", "Description", "Material")

_USUAL = re.compile("(h?)o+s").fullmatch


class NamedSet(NamedTuple, Generic[T]):
    """A set with its `members` by name, and their #numbers. A predefined set has its entity in place of those."""

    name: str
    members: dict[str, T]
    numbers: Sequence[int] = ()
    predefined: str | None = None
    # Which of a door's or a window's panels a predefined set describes.
    position: str | None = None


class Members(Protocol[T]):
    """Gives sets and properties by #number, in the form in which a caller wants them."""

    def named_set(self, number: int) -> NamedSet[T] | None:
        """None leaves the set out."""

    def properties(self, numbers: Sequence[int]) -> dict[str, T]:
        """The properties by their `distinct_names`."""

    def name_of(self, number: int) -> str:
        """The name that the file gives a property."""


@dataclass(frozen=True, slots=True)
class Attachments:
    """By #number: the own sets of objects, types and materials, each object's type, and what overrides a set."""

    own: dict[int, list[int]]
    types: dict[int, int]
    overriding: dict[tuple[int, int], tuple[int, ...]]
    # The warnings on an object's relationships that lead to no set, or to several types.
    broken: dict[int, list[Finding]] = field(default_factory=dict)

    def sets(self, owner: int) -> list[int]:
        """The type's sets and then the object's own."""
        return self.own.get(self.types.get(owner, -1), []) + self.own.get(owner, [])

    def resolve(self, owner: int, source: Members[T]) -> dict[str, dict[str, T]]:
        """Set name → property name → the property that is in force.

        An object has the sets of its type, and overrides them property by property.
        """
        sets: dict[str, dict[str, T]] = {}
        for number in self.sets(owner):
            if found := source.named_set(number):
                if found.name in sets or (owner, number) in self.overriding:
                    return self._combined(owner, source)
                sets[found.name] = found.members.copy()
        return sets

    def _combined(self, owner: int, source: Members[T]) -> dict[str, dict[str, T]]:
        """`resolve` for an owner whose sets do not all have different names."""
        sets = self.in_force(owner, source)
        return dict(zip(distinct_names([name for name, _ in sets]), (members for _, members in sets), strict=True))

    def in_force(self, owner: int, source: Members[T]) -> list[tuple[str, dict[str, T]]]:
        """The sets of `resolve` under the names that the file gives them, which may repeat."""
        alike: dict[tuple[str, str | None], tuple[list[NamedSet[T]], list[NamedSet[T]], list[int]]] = {}
        for level, holder in enumerate((self.types.get(owner, -1), owner)):
            for number in dict.fromkeys(self.own.get(holder, ())):
                if found := source.named_set(number):
                    inherited, own, overriding = alike.setdefault((found.name, found.predefined), ([], [], []))
                    (own if level else inherited).append(found)
                    overriding += self.overriding.get((owner, number), ())
        sets = []
        for (name, predefined), (inherited, own, overriding) in alike.items():
            if predefined is None:
                levels = [[number for each in level for number in each.numbers] for level in (inherited, own)]
                in_force = [source.properties(_overridden([*levels, overriding], source.name_of))]
            else:
                in_force = [each | source.properties(overriding) for each in _predefined_in_force(inherited, own)]
            sets += [(name, members) for members in in_force]
        return sets


class _Instances:
    """The `Members` of a model as instances. Each value of a predefined set leads to that set."""

    def __init__(self, model: Model) -> None:
        self._model = model

    def named_set(self, number: int) -> NamedSet[Instance]:
        group = self._model[number]
        if attribute := members_attribute(group):
            numbers = [each.id for each in group.get(attribute, ())]
            return NamedSet(set_name(group), self.properties(numbers), numbers)
        members = dict.fromkeys(predefined_values(group), group)
        return predefined_set(group, members)

    def properties(self, numbers: Sequence[int]) -> dict[str, Instance]:
        once = list(dict.fromkeys(numbers))
        names = distinct_names(list(map(self.name_of, once)))
        return {name: self._model[number] for name, number in zip(names, once, strict=True)}

    def name_of(self, number: int) -> str:
        name: str = self._model[number].get("Name", "")
        return name


def sets_of(owner: Instance) -> dict[str, dict[str, Instance]]:
    """Set name → property name → the property or quantity, for an object, a type or a material."""
    return owner.model.memo(attachments).resolve(owner.id, _Instances(owner.model))


def resource_sets_of(owner: Instance) -> dict[str, dict[str, Instance]]:
    """`sets_of` for a material, a layer or a profile, whose sets refer to it."""
    if owner.type == "IfcMaterial":
        return sets_of(owner)
    own = sorted(each.id for each in owner.inverse("HasProperties"))
    return Attachments({owner.id: own}, {}, {}).resolve(owner.id, _Instances(owner.model))


def type_of(occurrence: Instance) -> Instance | None:
    """The type that defines an object."""
    number = occurrence.model.memo(types_of_objects).get(occurrence.id)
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
    return _Instances(group.model).named_set(group.id).members


def predefined_set(definition: Instance, members: dict[str, T]) -> NamedSet[T]:
    position = definition.get("PanelPosition", "NOTDEFINED")
    return NamedSet(set_name(definition), members, (), definition.type, None if position == "NOTDEFINED" else position)


def predefined_values(definition: Instance) -> list[str]:
    """The attributes in which a predefined set, such as IfcDoorLiningProperties, has a value."""
    names = definition.entity.positions if definition.entity else ()
    return [name for name in names if name not in NO_VALUES and not is_blank(definition.raw(name))]


def distinct_names(names: Sequence[str]) -> Sequence[str]:
    """Where a name repeats, the last keeps it and the others get ` (2)`, ` (3)`, unless that is a name already."""
    taken = set(names)
    if len(taken) == len(names):
        return names
    left, suffixes = Counter(names), {name: count(2) for name in taken}
    found = []
    for name in names:
        left[name] -= 1
        suffixed = (f"{name} ({suffix})" for suffix in suffixes[name])
        found.append(next(each for each in suffixed if each not in taken) if left[name] else name)
    return found


def attachments(model: Model) -> Attachments:
    """Read the relationships that attach sets and types. References to the wrong entity are passed over."""
    found = Attachments({}, model.memo(types_of_objects), {})
    for owner in model.by_type("IfcTypeObject"):
        found.own[owner.id] = list(map(int, targets(owner, "HasPropertySets", "IfcPropertySetDefinition")))
    for number, types in model.memo(_all_types).items():
        if len(types) > 1 and model.type_of(number):
            text = f"has the types {listing([show(model[each]) for each in types])}; it is listed with the first alone"
            found.broken[number] = [warning(model[number], "model/inverse-count", "one type", text)]
    _attach_definitions(model, found)
    for definition in by_number(model.by_type("IfcMaterialProperties")):
        for material in targets(definition, "Material", "IfcMaterial"):
            found.own.setdefault(int(material), []).append(definition.id)
    return found


def _predefined_in_force(inherited: Sequence[NamedSet[T]], own: Sequence[NamedSet[T]]) -> list[dict[str, T]]:
    """Each set stands for a thing of its own, such as a door's panel, and overrides only the type's for that thing.

    If it cannot be told which thing that is, the occurrence's sets replace the type's.
    """
    theirs, mine = ({each.position: each.members for each in level} for level in (inherited, own))
    if len(inherited) == len(own) == 1 and None in (*theirs, *mine):
        return [inherited[0].members | own[0].members]
    if len(theirs) == len(inherited) and len(mine) == len(own) and mine.keys() <= theirs.keys():
        return [members | mine.get(position, {}) for position, members in theirs.items()]
    return [each.members for each in own or inherited]


def _overridden(levels: Iterable[Sequence[int]], name_of: Callable[[int], str]) -> list[int]:
    """The properties of a name in a later level take the place of all that have it in earlier ones."""
    in_force: dict[str, list[int]] = {}
    for numbers in levels:
        level: dict[str, list[int]] = {}
        for number in numbers:
            level.setdefault(name_of(number), []).append(number)
        in_force |= level
    return list(chain.from_iterable(in_force.values()))


def types_of_objects(model: Model) -> dict[int, int]:
    """Of an object's several types, which is a fault, that of the relationship with the lowest #number counts."""
    return {number: types[0] for number, types in model.memo(_all_types).items()}


def _all_types(model: Model) -> dict[int, list[int]]:
    return related(model, "IfcRelDefinesByType", "RelatedObjects", "RelatingType")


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
    add_if_broken(found.broken, relationship, "RelatingPropertyDefinition", "RelatedObjects")
    overrides = "OverridingProperties" in relationship
    overriding = tuple(targets(relationship, "OverridingProperties", "IfcProperty")) if overrides else ()
    sets = targets(relationship, "RelatingPropertyDefinition", "IfcPropertySetDefinition")
    for number in references_in(relationship.raw("RelatedObjects")):
        found.own.setdefault(number, []).extend(sets)
        if overriding:
            found.overriding.update({(number, each): overriding for each in sets})
