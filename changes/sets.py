"""Sets and unsets properties so that only one element changes: what it shares with others is split first."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

from ifcj.changes.edits import Content, WrongEdit
from ifcj.changes.properties import Draft, PropertyWriter, Wish, templates_of
from ifcj.changes.values import ValueWriter, attribute_named, is_same
from ifcj.model.changes import ChangeSet
from ifcj.model.elements.property_sets import MEMBERS, NO_VALUES, Attachments, NamedSet, attachments
from ifcj.model.histories import Histories
from ifcj.model.values import Enum, Ref, references_in, swapped, without_references
from ifcj.model.wording import show
from ifcj.schemas.property_sets import BASE_QUANTITIES
from ifcj.schemas.release import Enumeration

# The attribute in which each entity that holds properties lists them.
_MEMBERS = MEMBERS | {
    "IfcMaterialProperties": "Properties",
    "IfcProfileProperties": "Properties",
    "IfcExtendedMaterialProperties": "ExtendedProperties",
    "IfcRelOverridesProperties": "OverridingProperties",
}
# These hold a set. Whatever else refers to a set or a property says something about it, as a constraint does.
_OWNERS = ("IfcTypeObject", "IfcRelDefinesByProperties")
_SUFFIX = re.compile(r"(?: \(\d+\))+\Z")
# Among the members of a predefined set, the key for the set itself. No attribute has this name.
_ITSELF = " "


class SetInForce(NamedTuple):
    """An element's set, as `ifcj properties` lists it.

    `members` leads from a name to the #number of the property. For a `predefined` set, it leads to the set
    that has the value.
    """

    name: str
    members: dict[str, int]
    own: list[int]
    inherited: list[int]
    predefined: int | None = None


class SetEditor:
    """Edits the sets of elements, one element at a time. `finish` must follow the last edit."""

    def __init__(self, changes: ChangeSet, values: ValueWriter) -> None:
        self._changes, self._values = changes, values
        self._release = changes.model.release
        self.writer = PropertyWriter(changes, values, self._successor)
        read = changes.model.memo(attachments)
        own = {owner: list(dict.fromkeys(sets)) for owner, sets in read.own.items()}
        self._attached = Attachments(own, read.types, dict(read.overriding))
        self._owner_counts = Counter(chain.from_iterable(own.values()))
        # The elements that leave each relationship. A long list is then written once, not once for each of them.
        self._leaving: dict[int, set[int]] = {}
        self._names: dict[int, str] = {}
        self._remarks: dict[int, list[int]] = {}
        # The property that a name such as 'Width (2)' stood for before one of its namesakes was unset.
        self._pinned: dict[tuple[int, str, str], int] = {}
        self._histories = Histories(changes)
        # For each copy or successor, the instance of the model that it goes back to.
        self.originals: dict[int, int] = {}
        # What an edit has stopped using, and may now be unused.
        self.released: list[int] = []

    def prepare(self, owners: Sequence[int], name: str) -> None:
        """Parse in batches what editing one set of these elements is about to read."""
        model, stem = self._changes.model, _SUFFIX.sub("", name)
        sets = {each for owner in owners for each in self._attached.sets(owner)}
        model.prefetch(list(sets.difference(self._names)))
        listed = ((each, self._members_attribute(each)) for each in sets if self.stem_of(each) == stem)
        model.prefetch(references_in(tuple([self._changes.get(each, name) for each, name in listed if name])))

    def in_force(self, owner: int, name: str) -> SetInForce:
        """An element's set by its listed name. It has no members if the element lacks it."""
        stem = _SUFFIX.sub("", name)
        members = self._attached.resolve(owner, _Namesakes(self, stem)).get(name, {})
        predefined = members.pop(_ITSELF, None)
        levels = [self._attached.own.get(each, []) for each in (owner, self._attached.types.get(owner, -1))]
        alike = [[each for each in sets if self._is_like(each, predefined)] for sets in levels]
        if predefined is not None:
            name = self.set_name(predefined)
        elif members and not any(self.set_name(each) == name for each in chain(*alike)):
            name = stem
        own, inherited = ([each for each in sets if self.set_name(each) == name] for sets in alike)
        return SetInForce(name, members, own, inherited, predefined)

    def set_names(self, owner: int) -> list[str]:
        return list(map(self.set_name, self._attached.sets(owner)))

    def set_name(self, number: int) -> str:
        if number not in self._names:
            name = self._changes.get(number, "Name")
            self._names[number] = name if name and type(name) is str else self._changes.type_of(number) or ""
        return self._names[number]

    def stem_of(self, number: int) -> str:
        """A set's name without a suffix such as ' (2)'."""
        return _SUFFIX.sub("", self.set_name(number))

    def named_set(self, number: int) -> NamedSet[int]:
        changes, name = self._changes, self.set_name(number)
        if attribute := self._members_attribute(number):
            members = self.writer.by_name(references_in(changes.get(number, attribute)))
            return NamedSet(name, members, list(members.values()))
        entity = changes.entity(number)
        valued = [each for each in (entity.positions if entity else ()) if changes.get(number, each) is not None]
        members = {each: number for each in (_ITSELF, *valued) if each not in NO_VALUES}
        position = changes.get(number, "PanelPosition")
        return NamedSet(name, members, (), changes.type_of(number), None if position == "NOTDEFINED" else position)

    def set(self, owner: int, set_name: str, name: str, content: Content) -> bool:
        """Whether a value of the element has changed."""
        found = self.in_force(owner, set_name)
        if not (found.own or found.inherited) and self._is_predefined(set_name):
            self._attach(owner, self._new_predefined(owner, set_name))
            found = self.in_force(owner, set_name)
        if found.predefined is not None:
            return self._set_predefined(owner, found, name, content)
        present = self._member(owner, set_name, found, name)
        template = templates_of(self._release, found.name).get(
            name if present is None else self.writer.name_of(present)
        )
        among_quantities = self._takes_quantities(found, present, content)
        draft = self.writer.draft(Wish(name, content, present, template, among_quantities))
        if draft is None:
            if not self.unset(owner, set_name, name):
                raise self.inherited(owner, name)
            return True
        differs = not self.writer.says(present, draft)
        holders = self._holders(owner, found, present)
        if present is None or not holders:
            self._add(owner, found, present, draft, among_quantities)
        elif differs:
            holders = [self._for_itself(owner, each) for each in holders]
            if self._changes.uses(present) - len(self._remarks_on(present)) <= len(holders):
                self.released += references_in(self._changes.row(present))
                self._changes.put(present, *draft)
            else:
                successor = self._successor(present, draft)
                for holder in holders:
                    self._swap_member(owner, holder, present, successor)
        return differs

    def unset(self, owner: int, set_name: str, name: str | None) -> bool:
        """Remove a property, or without a name the set. False if the element does not have it as its own."""
        found = self.in_force(owner, set_name)
        if name is None:
            sets = found.own if found.predefined is None else [each for each in found.own if each == found.predefined]
            for number in sets:
                self._reattach(owner, number, None)
            return bool(sets)
        present = self._member(owner, set_name, found, name)
        if present is None:
            return False
        if found.predefined is not None:
            return present in found.own and self._set_predefined(owner, found, name, {"value": None})
        holders = self._holders(owner, found, present)
        if not holders:
            return False
        for other, number in self._namesakes(found, present).items():
            self._pinned.setdefault((owner, set_name, other), self.originals.get(number, number))
        for holder in holders:
            self._swap_member(owner, self._for_itself(owner, holder), present, None)
        return True

    def inherits(self, owner: int, set_name: str, name: str | None) -> bool:
        """Whether the element shows its type's property, or without a name its type's set."""
        found = self.in_force(owner, set_name)
        if name is None or not found.inherited:
            return bool(found.inherited)
        present = self._member(owner, set_name, found, name)
        return present is not None and present not in found.own and not self._holders(owner, found, present)

    def inherited(self, owner: int, name: str, other_way: str = "") -> WrongEdit:
        """The refusal to remove what only the element's type has."""
        its_type = self._changes.model[self._attached.types[owner]]
        cause = f"{show(name)} is inherited from the type {show(its_type)}"
        return WrongEdit(f"{cause}; unset it on that type, whose GlobalId is {its_type.get('GlobalId')}{other_way}")

    def finish(self) -> None:
        for relationship, owners in self._leaving.items():
            staying = without_references(self._changes.get(relationship, "RelatedObjects"), owners)
            if references_in(staying):
                self._changes.set(relationship, RelatedObjects=staying)
            else:
                self.released += references_in(self._changes.row(relationship))
                self._changes.remove(relationship)

    def _member(self, owner: int, set_name: str, found: SetInForce, name: str) -> int | None:
        pinned = self._pinned.get((owner, set_name, name))
        if pinned is None:
            return found.members.get(name)
        same = next((each for each in found.members.values() if self.originals.get(each, each) == pinned), None)
        return found.members.get(name) if same is None and not _SUFFIX.search(name) else same

    def _namesakes(self, found: SetInForce, number: int) -> dict[str, int]:
        """The members that have the same name in the file, itself included."""
        name = self.writer.name_of(number)
        return {key: each for key, each in found.members.items() if self.writer.name_of(each) == name}

    def _members_attribute(self, number: int) -> str | None:
        entity = self._changes.entity(number)
        attribute = _MEMBERS.get(entity.name) if entity else None
        return attribute if entity and attribute in entity.positions else None

    def _is_like(self, number: int, predefined: int | None) -> bool:
        if predefined is None:
            return self._members_attribute(number) is not None
        return self._changes.type_of(number) == self._changes.type_of(predefined)

    def _is_predefined(self, name: str) -> bool:
        return name not in _MEMBERS and name in self._release.concrete("IfcPropertySetDefinition")

    def _takes_quantities(self, found: SetInForce, present: int | None, content: Content) -> bool:
        if present is not None:
            return self._changes.is_a(present, "IfcPhysicalQuantity")
        wanted = content.get("kind") == "quantity"
        possible = {self._changes.is_a(each, "IfcElementQuantity") for each in (*found.own, *found.inherited)}
        return possible.pop() if len(possible) == 1 else wanted or found.name.startswith("Qto_")

    def _holders(self, owner: int, found: SetInForce, member: int | None) -> list[int]:
        """The element's own sets that list a property. In IFC2X3, a relationship that overrides one can list it too."""
        overrides = any((owner, each) in self._attached.overriding for each in (*found.own, *found.inherited))
        candidates = [*found.own, *(self._relationships(owner) if overrides else ())]
        listed = ((each, self._members_attribute(each)) for each in candidates)
        return [each for each, name in listed if name and member in references_in(self._changes.get(each, name))]

    def _add(self, owner: int, found: SetInForce, inherited: int | None, draft: Draft, is_quantity: bool) -> None:
        """Give the element a new property, which may override one of its type."""
        changes, new = self._changes, self._successor(inherited, draft)
        # An own property hides all of the type's that have its name.
        namesakes = () if inherited is None else self._namesakes(found, inherited).values()
        members = tuple([new if each == inherited else Ref(each) for each in namesakes]) or (new,)
        fitting = [each for each in found.own if changes.is_a(each, "IfcElementQuantity") == is_quantity]
        if fitting:
            holder = self._for_itself(owner, fitting[-1])
            attribute = self._members_attribute(holder) or ""
            changes.set(holder, **{attribute: (*references_in(changes.get(holder, attribute)), *members)})
        elif changes.is_a(owner, "IfcMaterial"):
            if is_quantity:
                raise WrongEdit("a material can have properties, but no quantities")
            entity = "IfcMaterialProperties" if self._release.since("IFC4") else "IfcExtendedMaterialProperties"
            values = {"Name": found.name, "Material": Ref(owner), _MEMBERS[entity]: members}
            self._attach(owner, changes.add(entity, **values))
        else:
            entity = "IfcElementQuantity" if is_quantity else "IfcPropertySet"
            values = {"Name": found.name, MEMBERS[entity]: members}
            if is_quantity and found.name.startswith("Qto_"):
                values["MethodOfMeasurement"] = BASE_QUANTITIES
            self._attach(owner, self._new_root(entity, owner, found.name, **values))

    def _set_predefined(self, owner: int, found: SetInForce, name: str, content: Content) -> bool:
        changes, number = self._changes, found.predefined
        entity = None if number is None else changes.entity(number)
        assert number is not None and entity is not None
        attribute = attribute_named(entity, name, "property")
        if attribute in NO_VALUES:
            raise WrongEdit(f"{attribute} is none of the values of an {entity.name}", "property")
        value = self._values.attribute(number, attribute, content)
        differs = not is_same(changes.get(found.members.get(attribute, number), attribute), value)
        if number not in found.own:
            # The occurrence's sets could replace all of the type's, such as both panels of a door, so it gets them all.
            copies = {each: self._copy(each) for each in ([number] if found.own else found.inherited)}
            for copy in copies.values():
                self._attach(owner, copy)
            changes.set(copies[number], **{attribute: value})
        elif differs:
            changes.set(self._for_itself(owner, number), **{attribute: value})
        return differs

    def _new_predefined(self, owner: int, name: str) -> Ref:
        entity = self._release.entity(name)
        assert entity is not None
        required = (each for each in entity.attributes if not each.optional and isinstance(each.type, Enumeration))
        return self._new_root(name, owner, name, **{each.name: Enum("NOTDEFINED") for each in required})

    def _for_itself(self, owner: int, number: int) -> int:
        """A set that only this element has: the given one, or a copy that takes its place."""
        if self._owner_counts[number] <= 1:
            return number
        copy = self._copy(number)
        self._reattach(owner, number, copy)
        return copy

    def _swap_member(self, owner: int, holder: int, old: int, new: Ref | None) -> None:
        """A set that loses its last member goes."""
        attribute = self._members_attribute(holder) or ""
        members = swapped(self._changes.get(holder, attribute), old, new)
        self._changes.set(holder, **{attribute: members})
        self.released.append(old)
        if self._changes.is_a(holder, "IfcRelOverridesProperties"):
            for each in references_in(self._changes.get(holder, "RelatingPropertyDefinition")):
                self._attached.overriding[owner, each] = tuple(references_in(members))
            if not members:
                self._changes.put(holder, "IfcRelDefinesByProperties", self._changes.row(holder)[:-1])
        elif not references_in(members):
            self._reattach(owner, holder, None)

    def _attach(self, owner: int, number: Ref) -> None:
        changes = self._changes
        if changes.is_a(owner, "IfcTypeObject"):
            changes.set(owner, HasPropertySets=(*references_in(changes.get(owner, "HasPropertySets")), number))
        elif not changes.is_a(owner, "IfcMaterial"):
            ends = {"RelatedObjects": (Ref(owner),), "RelatingPropertyDefinition": number}
            self._new_root("IfcRelDefinesByProperties", owner, changes.get(number, "GlobalId"), **ends)
        self._attached.own.setdefault(owner, []).append(number)
        self._owner_counts[number] += 1

    def _reattach(self, owner: int, old: int, new: Ref | None) -> None:
        """Give an element another set in the place of one, or none."""
        changes = self._changes
        if old in references_in(listed := changes.get(owner, "HasPropertySets")):
            changes.set(owner, HasPropertySets=swapped(listed, old, new) or None)
        for relationship in self._relationships(owner):
            sets = changes.get(relationship, "RelatingPropertyDefinition")
            if old not in references_in(sets):
                continue
            sets, leaving = swapped(sets, old, new), self._leaving.get(relationship, set())
            objects = changes.get(relationship, "RelatedObjects")
            if references_in(sets) and (type(objects) is not tuple or len(objects) - len(leaving) == 1):
                changes.set(relationship, RelatingPropertyDefinition=sets)
                continue
            self._leaving.setdefault(relationship, leaving).add(owner)
            if references_in(sets):
                self._copy(relationship, RelatedObjects=(Ref(owner),), RelatingPropertyDefinition=sets)
        self._attached.own[owner] = list(swapped(tuple(map(Ref, self._attached.own[owner])), old, new))
        self._owner_counts[old] -= 1
        self.released.append(old)
        if new is not None:
            self._owner_counts[new] += 1
            if overriding := self._attached.overriding.get((owner, old)):
                self._attached.overriding[owner, new] = overriding

    def _relationships(self, owner: int) -> list[int]:
        """Those that give an element its sets."""
        referrers = (each for each in self._changes.referrers(owner) if owner not in self._leaving.get(each, ()))
        return [each for each in referrers if self._changes.is_a(each, "IfcRelDefinesByProperties")]

    def _copy(self, number: int, **values: Any) -> Ref:
        copy = self._changes.copy(number, **values)
        self._inherit(number, copy)
        return copy

    def _successor(self, old: int | None, draft: Draft | None) -> Ref | None:
        """Add a property that takes the place of another in one holder."""
        new = None if draft is None else self._changes.add_row(*draft)
        if old is not None:
            self.released.append(old)
            if new is not None:
                self._inherit(old, new)
        return new

    def _inherit(self, old: int, new: Ref) -> None:
        """What is said about a set or a property, such as a constraint on it, holds for its copy too."""
        changes = self._changes
        self.originals[new] = self.originals.get(old, old)
        remarks = self._remarks[new] = []
        for remark in self._remarks_on(old):
            row = changes.row(remark)
            if any(type(value) is Ref and value == old for value in row):
                remark = changes.copy(remark)
                changes.set_row(remark, tuple([swapped(value, old, new) for value in changes.row(remark)]))
            else:
                listed = ((*value, new) if type(value) is tuple and old in value else value for value in row)
                changes.set_row(remark, tuple(listed))
            remarks.append(remark)

    def _remarks_on(self, number: int) -> list[int]:
        """The instances that refer to a set or a property without holding it."""
        if number not in self._remarks:
            changes = self._changes
            known = (each for each in changes.referrers(number) if changes.entity(each))
            holding = ("IfcPropertySetDefinition", *_MEMBERS, *_OWNERS)
            self._remarks[number] = [each for each in known if not changes.is_a(each, *holding)]
        return self._remarks[number]

    def _new_root(self, entity: str, owner: int, seed: str, **values: Any) -> Ref:
        guid = self._changes.new_guid(entity, self._changes.get(owner, "GlobalId"), seed)
        history = None if self._release.since("IFC4") else self._histories.like(owner)
        return self._changes.add(entity, GlobalId=guid, OwnerHistory=history, **values)


class _Namesakes(NamedTuple):
    """The `Members` of a change set as #numbers. Only the sets whose names have this stem are read."""

    editor: SetEditor
    stem: str

    def named_set(self, number: int) -> NamedSet[int] | None:
        return self.editor.named_set(number) if self.editor.stem_of(number) == self.stem else None

    def properties(self, numbers: Sequence[int]) -> dict[str, int]:
        return self.editor.writer.by_name(numbers)

    def name_of(self, number: int) -> str:
        return self.editor.writer.name_of(number)
