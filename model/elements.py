"""Lists a model's elements with their places in the tree and their resolved properties."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import chain
from typing import Any

from ifcj.model.errors import UsageError
from ifcj.model.identity import Identities
from ifcj.model.model import Model
from ifcj.model.properties import Element, Property
from ifcj.model.property_reader import PropertyReader
from ifcj.model.property_sets import Attachment, Attachments, attachments, set_name
from ifcj.model.spatial_tree import parents
from ifcj.model.wording import did_you_mean, show
from ifcj.schemas.release import RELEASES, Release, load_release

# Types are listed only on request: beside their occurrences, their values would be counted twice.
_OCCURRENCES = ("IfcObject", "IfcContext")
_ELEMENTS = (*_OCCURRENCES, "IfcTypeObject")

_GLOBAL_ID, _NAME = 0, 2


@dataclass(frozen=True, slots=True)
class Selection:
    """Which elements and which of their sets to list. An empty filter lets everything through."""

    entities: tuple[str, ...] = ()
    sets: tuple[str, ...] = ()

    @staticmethod
    def of(entities: Iterable[str], sets: Iterable[str]) -> "Selection":
        """Raises UsageError for an entity that is an element in no release."""
        selection = Selection(*((names,) if isinstance(names, str) else tuple(names) for names in (entities, sets)))
        for name in selection.entities:
            _check_entity(name)
        return selection

    def wants_set(self, name: str) -> bool:
        return not self.sets or any(_matches(pattern, name) for pattern in self.sets)


def elements_of(model: Model, selection: Selection, si: bool = False) -> list[Element]:
    """The selected elements in the file's order. With a filter on sets, only those that have one of the sets."""
    attached, parent_of, identities = model.memo(attachments), parents(model), model.memo(Identities)
    index = model.index
    positions = _positions(model, selection, attached, parent_of)
    attachments_of = [attached.of(index.numbers[position]) for position in positions]
    sets = _read_sets(model, set(chain.from_iterable(attachments_of)), selection, si)
    elements = []
    for position, instance, own in zip(positions, model.at(positions), attachments_of, strict=True):
        merged: dict[str, dict[str, Property]] = {}
        for name, properties in filter(None, map(sets.get, own)):
            merged[name] = merged[name] | properties if name in merged else properties.copy()
        if merged or not selection.sets:
            parent = identities.uuid(index.position(parent_of[instance.id])) if instance.id in parent_of else None
            guid, label = _text(instance.row, _GLOBAL_ID), _text(instance.row, _NAME)
            elements.append(Element(instance.id, identities.uuid(position), guid, instance.type, label, parent, merged))
    return elements


def _positions(model: Model, selection: Selection, attached: Attachments, parent_of: dict[int, int]) -> list[int]:
    release, index = model.release, model.index
    if selection.entities:
        return index.of_types(_families(release, selection.entities) & _families(release, _ELEMENTS))
    # An instance of an entity that the release lacks is an element if the relationships treat it as one.
    unknown = index.of_types(name for name in index.names if name not in release.entity_names)
    related = {*attached.own, *attached.types, *parent_of, *parent_of.values()}
    known = index.of_types(_families(release, _OCCURRENCES))
    return sorted(known + [position for position in unknown if index.numbers[position] in related])


def _read_sets(
    model: Model, used: set[Attachment], selection: Selection, si: bool
) -> dict[Attachment, tuple[str, dict[str, Property]]]:
    """The name and the properties of each attached set that is selected."""
    positions = sorted(model.index.positions(list({each.definition for each in used})))
    named = [(set_name(definition), definition) for definition in model.at(positions)]
    wanted = {name for name in {name for name, _ in named} if selection.wants_set(name)}
    named = [(name, definition) for name, definition in named if name in wanted]
    reader = PropertyReader(model, si)
    contents = reader.sets([definition for _, definition in named])
    by_number = {definition.id: (name, found) for (name, definition), found in zip(named, contents, strict=True)}
    sets = {each: by_number[each.definition] for each in used if each.definition in by_number}
    for each, (name, found) in sets.items():
        if each.overriding:
            sets[each] = name, found | reader.properties(each.overriding)
    return sets


def _families(release: Release, entities: Sequence[str]) -> frozenset[str]:
    return frozenset[str]().union(*(release.family(release.spell(name)) for name in entities))


def _check_entity(name: str) -> None:
    """Any release may know it, so that one filter serves a folder of models of several releases."""
    known: set[str] = set()
    declared = False
    for release in map(load_release, reversed(RELEASES)):
        elements = _families(release, _ELEMENTS)
        if _families(release, [name]) & elements:
            return
        known |= elements
        declared |= release.spell(name) in release.entity_names
    if declared:
        raise UsageError(f"{show(name)} is neither an object nor a type, so it has no property sets to list")
    prefixed = name if name.lower().startswith("ifc") else f"Ifc{name}"
    raise UsageError(f"no release of IFC has an entity {show(name)}{did_you_mean(prefixed, sorted(known))}")


def _matches(pattern: str, name: str) -> bool:
    """Whether a name fits a pattern in which `*` stands for any text, and every other character for itself."""
    return fnmatchcase(name, re.sub(r"[?[]", r"[\g<0>]", pattern))


def _text(row: Sequence[Any], place: int) -> str | None:
    return str(row[place]) if place < len(row) and isinstance(row[place], str) else None
