"""Applies a list of edits to a model: finds the elements that each names, and gathers what is wrong."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile
from operator import eq
from typing import Any

from ifcj.changes.deletion import check_deletable, delete, related_to, with_parts
from ifcj.changes.edits import Content, Remark, WrongEdit, check_form
from ifcj.changes.properties import templates_of
from ifcj.changes.sets import SetEditor
from ifcj.changes.values import ValueWriter, attribute_named, is_same
from ifcj.model.changes import ChangeSet
from ifcj.model.guid import GUID, UUID
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.removal import sweep
from ifcj.model.units.projects import project_of
from ifcj.model.wording import closest, counted, did_you_mean, listing, show
from ifcj.schemas.property_sets import standard_names

_ELEMENTS = ("IfcObjectDefinition", "IfcObject", "IfcTypeObject", "IfcMaterial")
# The relationships through which elements depend on a deleted one and stay, with what they are and what they lose.
_DEPENDANTS = {
    ("IfcRelDefinesByType", "RelatingType", "RelatedObjects"): ("occurrence", "a type, and without what it gave"),
    ("IfcRelFillsElement", "RelatingOpeningElement", "RelatedBuildingElement"): ("element", "an opening to fill"),
}
# A suggestion takes a look at each GlobalId, so a long list of wrong edits gets only a few.
_MOST_SUGGESTIONS = 20
# A GlobalId with two characters swapped still has this many in common with the right one.
_CLOSE = 20


@dataclass(slots=True)
class Outcome:
    """What edits did. If there are `errors`, the changes are incomplete and must not be used."""

    changes: ChangeSet
    errors: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)
    # The #numbers of the elements with another value than before, and of those that are gone.
    changed: set[int] = field(default_factory=set)
    deleted: set[int] = field(default_factory=set)
    # For each copy of a set, a property or a relationship, the instance that it was made from.
    originals: dict[int, int] = field(default_factory=dict)


def edited(model: Model, edits: Sequence[Any]) -> Outcome:
    """Each edit sees what those before it did. Deletions are judged together, so their order does not matter."""
    editor = _Editor(model)
    for position, edit in enumerate(edits):
        editor.position = position
        try:
            check_form(edit)
            editor.apply(edit)
        except WrongEdit as wrong:
            editor.outcome.errors.append(Remark(position, wrong.path, wrong.cause))
    editor.finish()
    return editor.outcome


class _Editor:
    def __init__(self, model: Model) -> None:
        self.model, self.changes = model, ChangeSet(model)
        self.outcome = Outcome(self.changes)
        self.values = ValueWriter(self.changes)
        self.position = 0
        # The elements that each deletion takes, by its position.
        self.deletions: dict[int, list[int]] = {}
        # The elements, the set and the property of each `unset`, by its position.
        self.unsets: dict[int, tuple[list[int], str, str | None]] = {}
        self.warned: set[tuple[str, str]] = set()

    @cached_property
    def sets(self) -> SetEditor:
        return SetEditor(self.changes, self.values)

    def apply(self, edit: Content) -> None:
        elements = self._elements(edit)
        if edit["op"] == "delete":
            self.deletions[self.position] = [part for each in elements for part in with_parts(self.changes, each)]
            self.outcome.deleted.update(self.deletions[self.position])
            return
        if edit["op"] == "set" and "property" in edit and elements:
            self._warn_if_doubtful(elements[0], edit["set"], edit["property"])
        self.model.prefetch(elements)
        if "set" in edit and len(elements) > 1:
            self.sets.prepare(elements, edit["set"])
        changed = []
        for number in elements:
            self.values.units.project = project_of(self.model[number])
            try:
                if self._change(number, edit):
                    changed.append(number)
            except WrongEdit as wrong:
                if len(elements) == 1:
                    raise
                raise WrongEdit(f"for {show(self.model[number])}, {wrong.cause}", *wrong.path) from None
        if edit["op"] == "unset" and "set" in edit and elements:
            unset = elements, edit["set"], edit.get("property")
            if not changed:
                raise self._nothing_to_unset(*unset)
            self.unsets[self.position] = unset
        self.outcome.changed.update(changed)

    def finish(self) -> None:
        outcome = self.outcome
        for position, elements in self.deletions.items():
            self.position = position
            try:
                check_deletable(self.changes, elements, outcome.deleted)
                self._warn_of_those_left(elements)
            except WrongEdit as wrong:
                outcome.errors.append(Remark(position, wrong.path, wrong.cause))
        outcome.errors.sort(key=lambda each: each.position)
        if outcome.errors:
            return
        for position, unset in self.unsets.items():
            self.position = position
            self._warn_if_inherited(*unset)
        self.sets.finish()
        outcome.originals = self.sets.originals
        sweep(self.changes, (), self.sets.released)
        self.position = max(self.deletions, default=0)
        if followers := delete(self.changes, outcome.deleted):
            names = listing([show(self.model[each]) for each in sorted(followers)], most=3)
            self._warn(f"{self.model.release.name} does not allow {names} to be left alone, so that is deleted too")
            outcome.deleted |= followers
        outcome.changed -= outcome.deleted
        outcome.warnings.sort(key=lambda each: each.position)

    def _change(self, number: int, edit: Content) -> bool:
        if "set" in edit and edit["op"] == "set":
            return self.sets.set(number, edit["set"], edit["property"], edit)
        if "set" in edit:
            return self.sets.unset(number, edit["set"], edit.get("property"))
        entity = self.changes.entity(number)
        if entity is None:
            raise WrongEdit(f"{self.model.release.name} has no {self.model.type_of(number)}, so it has no attributes")
        name = attribute_named(entity, edit["attribute"], "attribute")
        value = self.values.attribute(number, name, edit if edit["op"] == "set" else {"value": None})
        if is_same(self.changes.get(number, name), value):
            return False
        self.changes.set(number, **{name: value})
        return True

    def _elements(self, edit: Content) -> list[int]:
        if "entity" in edit:
            return [each for each in self._of_entity(edit["entity"]) if each not in self.outcome.deleted]
        guids = edit["element"]
        if type(guids) is str:
            return [self._element(guids, edit["op"], "element")]
        return list(dict.fromkeys(self._element(each, edit["op"], "element", at) for at, each in enumerate(guids)))

    def _of_entity(self, name: str) -> Iterator[int]:
        release, index = self.model.release, self.model.index
        known = release.families(_ELEMENTS)
        family = release.family(spelt := release.spell(name)) & known
        if not family and release.entity(spelt):
            raise WrongEdit(f"an {spelt} is no element: edits are for objects, types and materials", "entity")
        if not family:
            raise WrongEdit(f"{release.name} has no entity {show(name)}{did_you_mean(name, sorted(known))}", "entity")
        if not (positions := index.of_types(family)):
            self._warn(f"the model has no {spelt}, so this edit changes nothing", "entity")
        return (index.numbers[each] for each in positions)

    def _element(self, guid: str, op: str, *path: str | int) -> int:
        found = self.model.by_guid(guid) or self._odd_guids.get(guid)
        if found is None:
            raise WrongEdit(f"the model has no element with the GlobalId {show(guid)}{self._suggestion(guid)}", *path)
        if found.entity and not found.is_a(*_ELEMENTS):
            raise WrongEdit(f"{show(guid)} is an {found.type}, but edits are for objects, types and materials", *path)
        if found.id in self.outcome.deleted and op != "delete":
            raise WrongEdit(f"{show(found)} is deleted by an earlier edit", *path)
        if GUID.fullmatch(guid) and guid.encode() in self._repeated_guids:
            cause = f"several instances have the GlobalId {show(guid)}"
            raise WrongEdit(f"{cause}; name one by the globalId that 'ifcj properties' gives it", *path)
        return found.id

    @cached_property
    def _odd_guids(self) -> dict[str, Instance]:
        """The instances whose GlobalId is not a valid one, by that."""
        positions = [position for position, guid in zip(*self.model.guids(), strict=True) if not guid]
        return {each.row[0]: each for each in self.model.at(positions) if each.row and type(each.row[0]) is str}

    @cached_property
    def _repeated_guids(self) -> set[bytes]:
        index, release = self.model.index, self.model.release
        elements = release.families(_ELEMENTS)
        guids = (guid for at, guid in zip(*self.model.guids(), strict=True) if index.names[index.codes[at]] in elements)
        return {guid for guid, count in Counter(guids).items() if count > 1}

    def _suggestion(self, guid: str) -> str:
        if len(self.outcome.errors) >= _MOST_SUGGESTIONS or UUID.fullmatch(guid):
            return ""
        named = (number for entity in _ELEMENTS[:3] for number, name in self.model.names(entity) if name == guid)
        if (number := next(named, None)) is None:
            # Many exporters count their GlobalIds up, so the nearest is that with the longest common start and end.
            known = (each.decode() for each in self.model.guids()[1])
            meant = max(known, key=lambda each: _likeness(guid.lower(), each.lower()), default="")
            found = self.model.by_guid(meant) if _likeness(guid.lower(), meant.lower()) >= _CLOSE else None
        else:
            found = self.model[number]
        return f"; did you mean {show(found.get('GlobalId'))}, which is {show(found)}?" if found else ""

    def _nothing_to_unset(self, elements: Sequence[int], set_name: str, name: str | None) -> WrongEdit:
        """Some of the elements may lack the property. If all do, its name is likely to be wrong."""
        if heir := next((each for each in elements if self.sets.inherits(each, set_name, name)), None):
            can_hide = name is not None and self.sets.in_force(heir, set_name).predefined is None
            return self.sets.inherited(heir, name or set_name, ", or set its value to null here" if can_hide else "")
        who = f"{show(self.model[elements[0]])} has no" if len(elements) == 1 else "none of the elements has a"
        sets = {each for number in elements for each in self.sets.set_names(number)}
        members = {each for number in elements for each in self.sets.in_force(number, set_name).members}
        if name is None or not (members or set_name in sets):
            return WrongEdit(f"{who} set {show(set_name)}{did_you_mean(set_name, sorted(sets))}", "set")
        hint = did_you_mean(name, sorted(members)) or f"; it holds {listing(sorted(members))}"
        return WrongEdit(f"{who} property {show(name)} in {show(set_name)}{hint if members else ''}", "property")

    def _warn_if_inherited(self, elements: Sequence[int], set_name: str, name: str | None) -> None:
        """This comes after all edits, since a later one may unset it on the type."""
        staying = (each for each in elements if each not in self.outcome.deleted)
        if heirs := sum(self.sets.inherits(each, set_name, name) for each in staying):
            self._warn(f"{show(name or set_name)} now comes from the type, for {counted(heirs, 'element')}")

    def _warn_if_doubtful(self, element: int, set_name: str, name: str) -> None:
        """Any name can be added, so one that is close to a present or a standard one gets no more than a warning."""
        if (set_name, name) in self.warned:
            return
        self.warned.add((set_name, name))
        found, release = self.sets.in_force(element, set_name), self.model.release
        templates = templates_of(release, set_name)
        if found.predefined in found.inherited and found.predefined not in found.own:
            cause = f"{show(set_name)} is copied from the type, but IFC expects such a set on a type alone"
            self._warn(f"{cause}; to change it there, name the type's GlobalId", "set")
        elif not (templates or found.own or found.inherited):
            standard = standard_names(release) if set_name.startswith(("Pset_", "Qto_")) else ()
            if meant := _misspelt(set_name, [*self.sets.set_names(element), *standard]):
                self._warn(f"the set {show(set_name)} is new; did you mean '{meant}'?", "set")
        elif found.predefined is None and (meant := _misspelt(name, [*found.members, *templates])):
            self._warn(f"{show(name)} is new in {show(set_name)}; did you mean '{meant}'?", "property")

    def _warn_of_those_left(self, elements: Sequence[int]) -> None:
        for (entity, *ends), (noun, loss) in _DEPENDANTS.items():
            dependants = {each for number in elements for each in related_to(self.changes, number, entity, *ends)}
            if left := sorted(dependants - self.outcome.deleted):
                names = listing([show(self.model[each]) for each in left], most=2)
                self._warn(f"this leaves {counted(len(left), noun)} without {loss}: {names}")

    def _warn(self, cause: str, *path: str) -> None:
        self.outcome.warnings.append(Remark(self.position, path, cause))


def _misspelt(name: str, known: Sequence[str]) -> str | None:
    """The known name that a new one is close to. One that only has another number, as 'Layer 2' does, is meant."""
    stem = re.sub(r"\d", "", name)
    return None if any(re.sub(r"\d", "", each) == stem for each in known) else closest(name, known)


def _likeness(one: str, other: str) -> int:
    """How many characters two texts have in common at their start and at their end."""
    return sum(sum(takewhile(bool, map(eq, one[::step], other[::step]))) for step in (1, -1))
