"""Lists a model's elements with their places in the tree and their resolved properties."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import chain
from typing import Any, NamedTuple

from ifcj.model.elements.classifications import ClassificationReader, classification_links
from ifcj.model.elements.materials import MaterialReader, Sets, material_definitions
from ifcj.model.elements.properties import Element, Property
from ifcj.model.elements.property_reader import PropertyReader
from ifcj.model.elements.property_sets import attachments, set_name
from ifcj.model.elements.values import text_of
from ifcj.model.elements.whereabouts import Whereabouts, group_names
from ifcj.model.errors import UsageError
from ifcj.model.findings import Finding
from ifcj.model.identity import Identities
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.wording import did_you_mean, show
from ifcj.schemas.release import RELEASES, Release, load_release

# Types and materials are listed only on request: beside the objects, their values would be counted twice.
_OCCURRENCES = ("IfcObject", "IfcContext")
_ELEMENTS = (*_OCCURRENCES, "IfcTypeObject", "IfcMaterial")

# Where an object, and a type of element, of process or of resource, says what USERDEFINED stands for.
_USER_DEFINED = ("ObjectType", "ElementType", "ProcessType", "ResourceType")

_GLOBAL_ID, _NAME = 0, 2
_BATCH = 256

# What a reader needs of the whole model. They do not depend on one another.
WHOLE_MODEL_LOOKUPS = (attachments, Whereabouts, Identities, material_definitions, classification_links, group_names)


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


class _Predefined(NamedTuple):
    """An item of PredefinedType, and what it tells: itself, the user's word for USERDEFINED, or nothing."""

    item: str | None = None
    meaning: str | None = None


class ElementReader:
    """Reads the selected elements of a model a batch at a time. Whatever several of them share is read once.

    It holds what it needs of the whole model, so a copy in another process does not work that out again.
    """

    def __init__(self, model: Model, selection: Selection, si: bool) -> None:
        self._model = model
        self._selection = selection
        self._attached = model.memo(attachments)
        self._identities = model.memo(Identities)
        self._whereabouts = model.memo(Whereabouts)
        self._definitions = model.memo(material_definitions)
        self._groups = model.memo(group_names)
        self._classifications = ClassificationReader(model)
        self._properties = PropertyReader(model, si)
        self._materials = MaterialReader(model, self._properties, self._sets_of)
        self._notes: list[Finding] = []
        # The name and the properties of each set that was met, or None if it is not selected.
        self._sets: dict[int, tuple[str, dict[str, Property]] | None] = {}
        # The name and the predefined type of each type that was met.
        self._types: dict[int | None, tuple[str | None, _Predefined]] = {None: (None, _Predefined())}

    def batches(self) -> list[list[int]]:
        """The positions of the elements, in the file's order."""
        release, index, entities = self._model.release, self._model.index, self._selection.entities
        known = _families(release, entities or _OCCURRENCES) & _families(release, _ELEMENTS)
        # An instance of an entity that the release lacks is an element if the relationships treat it as one.
        unknown = set(index.names).difference(release.entity_names)
        if entities:
            unknown &= set(map(release.spell, entities))
        parents = self._whereabouts.parents
        related = {*self._attached.own, *self._attached.types, *parents, *parents.values()}
        positions = index.of_types(known) + [each for each in index.of_types(unknown) if index.numbers[each] in related]
        positions.sort()
        return [positions[start : start + _BATCH] for start in range(0, len(positions), _BATCH)]

    def read(self, positions: Sequence[int]) -> list[Element]:
        """With a filter on sets, only the elements that have one of them."""
        instances = list(self._model.at(positions))
        found = zip(instances, self._sets_of([each.id for each in instances]), strict=True)
        kept = [(instance, sets) for instance, sets in found if sets or not self._selection.sets]
        numbers = [instance.id for instance, _ in kept]
        types = {self._attached.types[number] for number in numbers if number in self._attached.types}
        for each in self._model.among(types.difference(self._types)):
            self._types[each.id] = text_of(each, "Name"), _predefined(each)
        self._classifications.prepare([*numbers, *types])
        self._materials.prepare(chain.from_iterable(map(self._definitions_of, numbers)))
        return [self._element(instance, sets) for instance, sets in kept]

    def take_notes(self) -> list[Finding]:
        """A warning for each value read since the last call that is faulty, guessed or left unconverted."""
        notes, self._notes = self._notes, []
        return notes

    def _sets_of(self, owners: Sequence[int]) -> list[Sets]:
        numbers = set(chain.from_iterable(map(self._attached.sets, owners))).difference(self._sets)
        self._sets.update(dict.fromkeys(numbers))
        definitions = list(self._model.among(numbers))
        if self._selection.sets:
            definitions = [each for each in definitions if self._selection.wants_set(set_name(each))]
        for definition, properties in zip(definitions, self._properties.sets(definitions), strict=True):
            self._sets[definition.id] = set_name(definition), properties
        return [self._attached.resolve(owner, self._sets.get, self._properties.properties) for owner in owners]

    def _definitions_of(self, number: int) -> list[int]:
        return self._definitions.get(number) or self._definitions.get(self._attached.types.get(number, -1), [])

    def _element(self, instance: Instance, sets: Sets) -> Element:
        number, row = instance.id, instance.row
        parent, its_type = self._whereabouts.parents.get(number), self._attached.types.get(number)
        type_name, inherited = self._types[its_type]
        is_material = instance.type == "IfcMaterial"
        return Element(
            number,
            self._uuid(number),
            None if is_material else _text(row, _GLOBAL_ID),
            instance.type,
            text_of(instance, "Name") if is_material else _text(row, _NAME),
            None if parent is None else self._uuid(parent),
            sets,
            *self._whereabouts.place(number),
            type_name=type_name,
            predefined_type=_predefined_type(_predefined(instance), inherited),
            attributes=self._properties.attributes(instance),
            materials=self._materials.materials(self._definitions_of(number)),
            classifications=self._classifications.classifications(number, its_type),
            groups=self._groups.get(number, ()),
        )

    def _uuid(self, number: int) -> str:
        return self._identities.uuid(self._model.index.position(number))


def _predefined(instance: Instance) -> _Predefined:
    item = text_of(instance, "PredefinedType")
    if item == "USERDEFINED":
        return _Predefined(item, next(filter(None, (text_of(instance, name) for name in _USER_DEFINED)), None))
    return _Predefined(item, None if item == "NOTDEFINED" else item)


def _predefined_type(own: _Predefined, inherited: _Predefined) -> str | None:
    items = own.item, inherited.item
    return own.meaning or inherited.meaning or ("USERDEFINED" if "USERDEFINED" in items else own.item or inherited.item)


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
        raise UsageError(
            f"{show(name)} is neither an object, a type nor a material, so it has no property sets to list"
        )
    prefixed = name if name.lower().startswith("ifc") else f"Ifc{name}"
    raise UsageError(f"no release of IFC has an entity {show(name)}{did_you_mean(prefixed, sorted(known))}")


def _text(row: Sequence[Any], place: int) -> str | None:
    return str(row[place]) if place < len(row) and isinstance(row[place], str) else None
