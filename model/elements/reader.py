"""Lists a model's elements with their places in the tree and their resolved properties."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import chain
from typing import Any

from ifcj.model.elements.properties import Element, Property
from ifcj.model.elements.property_reader import PropertyReader
from ifcj.model.elements.property_sets import attachments, set_name
from ifcj.model.elements.whereabouts import parents
from ifcj.model.errors import UsageError
from ifcj.model.findings import Finding
from ifcj.model.identity import Identities
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.wording import did_you_mean, show
from ifcj.schemas.release import RELEASES, Release, load_release

# Types are listed only on request: beside their occurrences, their values would be counted twice.
_OCCURRENCES = ("IfcObject", "IfcContext")
_ELEMENTS = (*_OCCURRENCES, "IfcTypeObject")

_GLOBAL_ID, _NAME = 0, 2
_BATCH = 256

# What a reader needs of the whole model. They do not depend on one another.
WHOLE_MODEL_LOOKUPS = (attachments, parents, Identities)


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
        """In a pattern, `*` stands for any text, and every other character for itself."""
        return any(fnmatchcase(name, re.sub(r"[?[]", r"[\g<0>]", pattern)) for pattern in self.sets)


class ElementReader:
    """Reads the selected elements of a model a batch at a time. A set that several have is read once."""

    def __init__(self, model: Model, selection: Selection, si: bool) -> None:
        self._model = model
        self._selection = selection
        self._properties = PropertyReader(model, si)
        self._attached = model.memo(attachments)
        self._identities = model.memo(Identities)
        self._parents = model.memo(parents)
        self._notes: list[Finding] = []
        # The name and the properties of each set that was met, or None if it is not selected.
        self._sets: dict[int, tuple[str, dict[str, Property]] | None] = {}

    def batches(self) -> list[list[int]]:
        """The positions of the elements, in the file's order."""
        release, index, entities = self._model.release, self._model.index, self._selection.entities
        known = _families(release, entities or _OCCURRENCES) & _families(release, _ELEMENTS)
        # An instance of an entity that the release lacks is an element if the relationships treat it as one.
        unknown = set(index.names).difference(release.entity_names)
        if entities:
            unknown &= set(map(release.spell, entities))
        related = {*self._attached.own, *self._attached.types, *self._parents, *self._parents.values()}
        positions = index.of_types(known) + [each for each in index.of_types(unknown) if index.numbers[each] in related]
        positions.sort()
        return [positions[start : start + _BATCH] for start in range(0, len(positions), _BATCH)]

    def read(self, positions: Sequence[int]) -> list[Element]:
        """With a filter on sets, only the elements that have one of them."""
        instances = list(self._model.at(positions))
        attached = chain.from_iterable(self._attached.sets(instance.id) for instance in instances)
        self._read_sets(set(attached).difference(self._sets))
        elements = map(self._element, instances)
        return [element for element in elements if element.property_sets or not self._selection.sets]

    def take_notes(self) -> list[Finding]:
        """A warning for each value read since the last call that is faulty, guessed or left unconverted."""
        notes, self._notes = self._notes, []
        return notes

    def _read_sets(self, numbers: set[int]) -> None:
        model = self._model
        self._sets.update(dict.fromkeys(numbers))
        definitions = list(model.at(sorted(model.index.positions(list(numbers)))))
        if self._selection.sets:
            definitions = [each for each in definitions if self._selection.wants_set(set_name(each))]
        for definition, properties in zip(definitions, self._properties.sets(definitions), strict=True):
            self._sets[definition.id] = set_name(definition), properties

    def _element(self, instance: Instance) -> Element:
        sets = self._attached.resolve(instance.id, self._sets.get, self._properties.properties)
        parent = self._uuid(self._parents[instance.id]) if instance.id in self._parents else None
        guid, name = _text(instance.row, _GLOBAL_ID), _text(instance.row, _NAME)
        return Element(instance.id, self._uuid(instance.id), guid, instance.type, name, parent, sets)

    def _uuid(self, number: int) -> str:
        return self._identities.uuid(self._model.index.position(number))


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


def _text(row: Sequence[Any], place: int) -> str | None:
    return str(row[place]) if place < len(row) and isinstance(row[place], str) else None
