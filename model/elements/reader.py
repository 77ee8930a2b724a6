"""Lists a model's elements with their places in the tree and their resolved properties."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import chain
from typing import Any

from ifcj.model.elements.classifications import ClassificationReader, classification_links
from ifcj.model.elements.doubts import Doubts, warning
from ifcj.model.elements.materials import MaterialReader, Sets, material_definitions
from ifcj.model.elements.predefined_types import Predefined, predefined_of, predefined_type
from ifcj.model.elements.properties import Element
from ifcj.model.elements.property_reader import PropertyReader
from ifcj.model.elements.property_sets import attachments
from ifcj.model.elements.relationships import broken_links, targets
from ifcj.model.elements.values import text_of
from ifcj.model.elements.whereabouts import Whereabouts, group_names
from ifcj.model.errors import UsageError
from ifcj.model.findings import Finding
from ifcj.model.identity import Identities
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.units.declared import units_of_its_own
from ifcj.model.units.projects import Projects
from ifcj.model.wording import did_you_mean, listing, show
from ifcj.schemas.release import RELEASES, Release, load_release

# Types and materials are listed only on request: beside the objects, their values would be counted twice.
_OCCURRENCES = ("IfcObject", "IfcContext")
_ELEMENTS = (*_OCCURRENCES, "IfcTypeObject", "IfcMaterial")

_GLOBAL_ID, _NAME = 0, 2
_BATCH = 256
# Batches grow past that size only if there are still so many to share out.
_FEWEST_BATCHES = 12

# What a reader needs of the whole model. They do not depend on one another.
WHOLE_MODEL_LOOKUPS = (
    attachments,
    Whereabouts,
    Identities,
    material_definitions,
    classification_links,
    group_names,
    broken_links,
    Projects,
)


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


class _Values:
    """Reads sets and materials in the units of one project. What two projects share is read once for each."""

    def __init__(self, model: Model, selection: Selection, doubts: Doubts, properties: PropertyReader) -> None:
        self._attached = model.memo(attachments)
        self._wanted = selection.wants_set if selection.sets else None
        self.properties = properties
        self.materials = MaterialReader(model, doubts, properties, self.sets_of)

    def sets_of(self, owners: Sequence[int]) -> list[Sets]:
        self.properties.prepare(chain.from_iterable(map(self._attached.sets, owners)), self._wanted)
        return [self._attached.resolve(owner, self.properties) for owner in owners]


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
        self._broken_links = model.memo(broken_links)
        self._projects = model.memo(Projects)
        self._in_libraries = _library_warnings(model, self._projects)
        self._doubts = Doubts(model, converting=si)
        self._classifications = ClassificationReader(model, self._doubts)
        self._values = {
            project: _Values(model, selection, self._doubts, PropertyReader(model, self._doubts, si, project))
            for project in self._projects.possible()
        }
        # The name and the predefined type of each type that was met.
        self._types: dict[int | None, tuple[str | None, Predefined]] = {None: (None, Predefined())}

    def batches(self, largest: int = _BATCH) -> list[list[int]]:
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
        size = min(max(len(positions) // _FEWEST_BATCHES, _BATCH), largest)
        return [positions[start : start + size] for start in range(0, len(positions), size)]

    def read(self, positions: Sequence[int]) -> list[Element]:
        """With a filter on sets, only the elements that have one of them."""
        instances = list(self._model.at(positions))
        by_project: dict[int | None, list[Instance]] = {}
        for instance in instances:
            by_project.setdefault(self._projects.of(instance), []).append(instance)
        elements = {each.express_id: each for group in by_project.items() for each in self._elements(*group)}
        return [elements[each.id] for each in instances if each.id in elements]

    def take_notes(self) -> list[Finding]:
        """A warning for each value read since the last call that is faulty, guessed or left unconverted."""
        return self._doubts.take()

    def _elements(self, project: int | None, instances: Sequence[Instance]) -> list[Element]:
        values = self._values[project]
        found = zip(instances, values.sets_of([each.id for each in instances]), strict=True)
        kept = [(instance, sets) for instance, sets in found if sets or not self._selection.sets]
        numbers = [instance.id for instance, _ in kept]
        types = {self._attached.types[number] for number in numbers if number in self._attached.types}
        for each in self._model.among(types.difference(self._types)):
            self._check(each)
            self._types[each.id] = text_of(each, "Name"), predefined_of(each)
        self._classifications.prepare([*numbers, *types])
        values.materials.prepare(chain.from_iterable(map(self._definitions_of, numbers)))
        for instance, _ in kept:
            self._check(instance)
            if len(self._projects.possible(instance)) > 1:
                text = f"belongs to no single project, and their units differ; it is read in those of #{project}"
                self._doubts.add(instance, None, "model/single-project", "one project for each element", text)
        return [self._element(instance, sets, values) for instance, sets in kept]

    def _check(self, element: Instance) -> None:
        self._doubts.check(element, "Name", "HasPropertySets")
        # IFC2X3 requires a type's PredefinedType, but nothing is misread for the lack of it.
        if "PredefinedType" in element and element.raw("PredefinedType") is not None:
            self._doubts.check(element, "PredefinedType")
        for broken in (self._broken_links, self._attached.broken, self._whereabouts.guessed, self._in_libraries):
            self._doubts.found += broken.get(element.id, ())

    def _definitions_of(self, number: int) -> list[int]:
        return self._definitions.get(number) or self._definitions.get(self._attached.types.get(number, -1), [])

    def _element(self, instance: Instance, sets: Sets, values: _Values) -> Element:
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
            predefined_type=predefined_type(instance, predefined_of(instance), inherited),
            attributes=values.properties.attributes(instance),
            materials=values.materials.materials(self._definitions_of(number)),
            classifications=self._classifications.classifications(number, its_type),
            groups=self._groups.get(number, ()),
        )

    def _uuid(self, number: int) -> str:
        return self._identities.uuid(self._model.index.position(number))


def _library_warnings(model: Model, projects: Projects) -> dict[int, list[Finding]]:
    """A warning for each type that a library declares in other units than the project's."""
    found = {}
    for relationship in model.by_type("IfcRelDeclares") if model.release.since("IFC4") else ():
        library = relationship.get("RelatingContext")
        if library and library.is_a("IfcProjectLibrary") and (units := units_of_its_own(library, projects.of(library))):
            assigns = f"{show(library)}, which assigns {listing(list(map(str, units)))}"
            text = f"comes from {assigns}, but it is read in the project's units, so check its values"
            for number in targets(relationship, "RelatedDefinitions", "IfcTypeObject"):
                found[int(number)] = [warning(model[number], "unit/library", f"#{library.id}", text)]
    return found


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
