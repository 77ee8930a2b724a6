"""Finds properties by the names that the file gives them and their sets."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from ifcj.model.elements.property_sets import (
    Attachments,
    NamedSet,
    attachments,
    distinct_names,
    members_attribute,
    predefined_set,
    predefined_values,
    set_name,
)
from ifcj.model.elements.values import text_of
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.values import Ref, references_in

# The sets of materials, layers and profiles refer to their owners.
_RESOURCE_SETS = (("IfcMaterialProperties", "Material"), ("IfcProfileProperties", "ProfileDefinition"))


class Member(NamedTuple):
    """A property with its #number, or an `attribute` of the predefined set with that #number."""

    name: str
    number: int
    attribute: bool = False


class PropertyLookup:
    """Finds the properties of objects, types and materials by name. Only the sets that are asked for are opened."""

    def __init__(self, model: Model) -> None:
        self._model = model
        attached = model.memo(attachments)
        resources = {owner: sets for link in _RESOURCE_SETS for owner, sets in model.referrers(*link).items()}
        self._attached = Attachments(resources | attached.own, attached.types, attached.overriding)
        self._entities = model.release.families(("IfcProperty", "IfcPhysicalQuantity"))
        self._definitions: dict[int, Instance] = {}
        self._names: dict[int, str] = {}
        self._by_name: dict[int, dict[str, list[int]]] = {}
        self._opened: dict[int, NamedSet[Member]] = {}
        self._members: dict[int, Member] = {}

    def sets(self, owners: Sequence[int], wanted: Callable[[str], bool]) -> list[dict[str, list[Member]]]:
        """For each owner: a wanted name → the members in force of all its sets with that name, its type's included."""
        self._sort_by_name([owner for owner in owners if owner not in self._by_name])
        by_name = [self._by_name[owner] for owner in owners]
        names = set(filter(wanted, set[str]().union(*by_name)))
        chosen = [[each for each in own.items() if each[0] in names] for own in by_name]
        self._open({number for own in chosen for _, numbers in own for number in numbers}.difference(self._opened))
        return [
            {name: self._in_force(owner, numbers) for name, numbers in own}
            for owner, own in zip(owners, chosen, strict=True)
        ]

    def named_set(self, number: int) -> NamedSet[Member]:
        return self._opened[number]

    def properties(self, numbers: Sequence[int]) -> dict[str, Member]:
        self._read_names(numbers)
        members = [self._members[number] for number in dict.fromkeys(numbers)]
        return dict(zip(distinct_names([each.name for each in members]), members, strict=True))

    def name_of(self, number: int) -> str:
        self._read_names([number])
        return self._members[number].name

    def _sort_by_name(self, owners: Sequence[int]) -> None:
        attached = list(map(self._attached.sets, owners))
        for each in self._model.among(set(chain.from_iterable(attached)).difference(self._names)):
            self._definitions[each.id], self._names[each.id] = each, set_name(each)
        for owner, numbers in zip(owners, attached, strict=True):
            by_name = self._by_name[owner] = {}
            for number in numbers:
                by_name.setdefault(self._names[number], []).append(number)

    def _open(self, numbers: Iterable[int]) -> None:
        listed: dict[int, list[Ref]] = {}
        for each in map(self._definitions.__getitem__, numbers):
            if attribute := members_attribute(each):
                listed[each.id] = references_in(each.raw(attribute))
            else:
                members = {name: Member(name, each.id, attribute=True) for name in predefined_values(each)}
                self._opened[each.id] = predefined_set(each, members)
        self._read_names(chain.from_iterable(listed.values()))
        for number, references in listed.items():
            sound = [each for each in references if each in self._members]
            self._opened[number] = NamedSet(self._names[number], self.properties(sound), sound)

    def _in_force(self, owner: int, numbers: Sequence[int]) -> list[Member]:
        attached = self._attached
        if len(numbers) == 1 and (owner, numbers[0]) not in attached.overriding:
            return list(self._opened[numbers[0]].members.values())
        holders = owner, attached.types.get(owner, -1)
        own = {holder: [each for each in attached.own.get(holder, ()) if each in numbers] for holder in holders}
        sets = replace(attached, own=own).in_force(owner, self)
        return [member for _, members in sets for member in members.values()]

    def _read_names(self, numbers: Iterable[int]) -> None:
        """No property is parsed for its name."""
        if not (new := [number for number in numbers if number not in self._members]):
            return
        index = self._model.index
        found = set(index.positions(new))
        positions = sorted(each for each in found if each >= 0 and index.names[index.codes[each]] in self._entities)
        for position, name in zip(positions, self._model.store.first_strings(positions), strict=True):
            number = index.numbers[position]
            self._members[number] = Member(name or text_of(self._model[number], "Name") or "", number)
