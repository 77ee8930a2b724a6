"""One of the two models that are compared, and what it says of each element beyond `Element`."""

from collections.abc import Hashable, Iterable, Sequence
from copy import copy
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

from ifcj.changes.diff.contents import STEPS_A_METRE, STEPS_A_UNIT, Contents, rounded
from ifcj.model.elements.classifications import classification_links
from ifcj.model.elements.materials import material_definitions
from ifcj.model.elements.properties import Element
from ifcj.model.elements.property_sets import attachments
from ifcj.model.elements.reader import ElementReader, Selection
from ifcj.model.elements.relationships import related
from ifcj.model.elements.values import text_of
from ifcj.model.elements.whereabouts import Whereabouts, guid_at
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.placements import Frame, prefetch_placements, world_frame
from ifcj.model.units.declared import unit_for
from ifcj.model.units.projects import Projects
from ifcj.model.values import references_in
from ifcj.schemas.omissions import entities_in
from ifcj.schemas.release import Entity

SHAPES = ("Representation", "RepresentationMaps")
PLACEMENT = "ObjectPlacement"
_NAME = 2
# Sets are compared by their properties, and values in SI, whichever units the project assigns.
_NO_CONTENT = ("OwnerHistory", "HasPropertySets", "UnitsInContext", "RepresentationContexts")


class Tie(NamedTuple):
    """Another element that one is tied to, or none. Its GlobalId tells which, so renaming it changes only itself."""

    guid: str | None = None
    described: dict[str, Any] | None = None


class Version:
    """A model with the readers of its elements and of their geometry."""

    def __init__(self, model: Model) -> None:
        self.model = model = _settled(model)
        self.reader = ElementReader(model, Selection(), si=True)
        self._attached = model.memo(attachments)
        self._whereabouts = model.memo(Whereabouts)
        self._projects = model.memo(Projects)
        self._materials = model.memo(material_definitions)
        self._groups = related(model, "IfcRelAssignsToGroup", "RelatedObjects", "RelatingGroup")
        self._contents = {project: Contents(model, project) for project in self._projects.possible()}
        self._classifications = model.memo(classification_links).own
        self._ties: dict[int | None, Tie] = {None: Tie()}

    def numbers_by_guid(self) -> dict[str | None, list[int]]:
        """The #numbers of the objects and types, by their GlobalIds as the file has them."""
        model = self.model
        objects = [position for batch in self.reader.batches() for position in batch]
        positions = sorted({*objects, *model.index.of_types(model.release.family("IfcTypeObject"))})
        found: dict[str | None, list[int]] = {}
        for position, guid in zip(positions, model.store.first_strings(positions), strict=True):
            found.setdefault(guid or None, []).append(model.index.numbers[position])
        return found

    def elements(self, numbers: Sequence[int]) -> dict[int, Element]:
        self.model.prefetch(numbers)
        found = self.reader.read(sorted(self.model.index.positions(numbers))) if numbers else ()
        return {each.express_id: each for each in found}

    def holders(self, number: int) -> dict[str, str | None]:
        """The GlobalIds of the site, the building, the storey and the space that an element is in."""
        return {level: self._tie(holder).guid for level, holder in self._whereabouts.holders(number).items()}

    def parent(self, number: int) -> Tie:
        return self._tie(self._whereabouts.parents.get(number))

    def its_type(self, number: int) -> Tie:
        return self._tie(self._attached.types.get(number))

    def groups(self, number: int) -> list[Tie]:
        return sorted(map(self._tie, self._groups.get(number, ())), key=lambda each: each.guid or "")

    def has_one_material_definition(self, number: int) -> bool:
        return len(self._materials.get(number) or self._materials.get(self._attached.types.get(number, -1), ())) < 2

    def prepare(self, wanted: Iterable[tuple[Instance, str]]) -> None:
        """Read in batches what `content` is about to be asked for."""
        placements: list[int] = []
        by_project: dict[int | None, list[int]] = {}
        for instance, attribute in wanted:
            numbers = placements if attribute == PLACEMENT else by_project.setdefault(self._projects.of(instance), [])
            numbers += references_in(instance.raw(attribute)) if attribute in instance else ()
        prefetch_placements(self.model, placements)
        for project, numbers in by_project.items():
            self._contents[project].prepare(numbers)

    def content(self, instance: Instance, attribute: str) -> Hashable:
        """The digest of what an attribute refers to, or None if that is nothing.

        That of a placement says where it is in the project, whatever it is relative to, if this can be worked out.
        """
        if attribute not in instance or not references_in(value := instance.raw(attribute)):
            return None
        if frame := self._frame(instance, attribute):
            axes = (rounded(each, STEPS_A_UNIT) for each in (*frame.x, *frame.z))
            return *(rounded(each, STEPS_A_METRE) for each in frame.origin), *axes
        return self._contents[self._projects.of(instance)].of(value, instance.declared_type(attribute))

    def after_name(self, instance: Instance) -> Hashable:
        """The digest of the values that follow the name of an element whose entity is not known."""
        return self._contents[self._projects.of(instance)].of(instance.row[_NAME + 1 :])

    def described(self, instance: Instance, attribute: str) -> dict[str, Any] | None:
        """What stands for content that is too large to show: a frame, kinds of representation, or entities."""
        if self.content(instance, attribute) is None:
            return None
        if frame := self._frame(instance, attribute):
            return {"location": _tidy(frame.origin, 6), "xAxis": _tidy(frame.x, 9), "zAxis": _tidy(frame.z, 9)}
        words = set()
        for target in self.model.among(references_in(instance.raw(attribute))):
            mapped = target.get("MappedRepresentation")
            for part in (mapped,) if mapped else target.get("Representations", (target,)):
                kind = filter(None, (text_of(part, "RepresentationIdentifier"), text_of(part, "RepresentationType")))
                words.add(" ".join(kind) or part.type)
        return {"holds": tuple(sorted(words))}

    def basis(self, number: int) -> list[int | None]:
        """The #numbers of an element and of all that relationships give it. With their content, that is all it has."""
        its_type = self._attached.types.get(number)
        owners = (number,) if its_type is None else (number, its_type)
        found = [number, its_type, self._whereabouts.parents.get(number), *self._whereabouts.holders(number).values()]
        for given in (self._attached.own, self._materials, self._classifications, self._groups):
            for owner in owners:
                found += [None, *given.get(owner, ())]
        return found

    @cached_property
    def written_names(self) -> frozenset[str]:
        """The names of sets and properties that end in a bracket."""
        entities = ("IfcProperty", "IfcPhysicalQuantity", "IfcPropertySetDefinition", "IfcExtendedProperties")
        return frozenset(name for entity in entities for _, name in self.model.names(entity) if name.endswith(")"))

    def _tie(self, number: int | None) -> Tie:
        if number not in self._ties:
            instance = self.model[number or 0]
            guid, _, name = (each if type(each) is str else None for each in (*instance.row, None, None, None)[:3])
            self._ties[number] = Tie(guid or "", {"ifcGuid": guid, "type": instance.type, "name": name})
        return self._ties[number]

    def _frame(self, instance: Instance, attribute: str) -> Frame | None:
        """With its origin in metres."""
        placement = instance.get(attribute) if attribute == PLACEMENT else None
        if placement is None or (frame := world_frame(placement)) is None:
            return None
        unit = unit_for(self.model, "IfcLengthMeasure", None, self._projects.of(instance))
        return frame._replace(origin=tuple([each * unit.scale for each in frame.origin])) if unit else frame


def _settled(model: Model) -> Model:
    """The model in which GlobalIds, not the file's order, decide between an element's several parents or types."""
    attached = model.memo(attachments)
    if not (model.memo(Whereabouts).guessed or attached.broken):
        return model
    # A copy has the same instances, and remembers nothing.
    view = copy(model)
    view.remember(Whereabouts, Whereabouts(view, by_guid=True))
    types = related(view, "IfcRelDefinesByType", "RelatedObjects", "RelatingType")
    firsts = {number: min(own, key=partial(guid_at, view)) if len(own) > 1 else own[0] for number, own in types.items()}
    view.remember(attachments, replace(attached, types=firsts))
    return view


@cache
def referring_attributes(entity: Entity | None) -> tuple[str, ...]:
    """The attributes that are compared by what they refer to: placements, shapes, addresses, a task's times."""
    if entity is None:
        return ()
    referring = (each.name for each in entity.attributes if entities_in(each.type, entity.release))
    return tuple(name for name in referring if name not in _NO_CONTENT)


def _tidy(vector: Sequence[float], decimals: int) -> tuple[float, ...]:
    """Adding 0 turns -0 into 0."""
    return tuple([round(each, decimals) + 0.0 for each in vector])
