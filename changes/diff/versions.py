"""One of the two models that are compared, and what it says of each element beyond `Element`."""

from collections.abc import Hashable, Iterable, Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple

from ifcj.changes.diff.contents import Contents
from ifcj.changes.diff.placements import Frame, Frames
from ifcj.model.elements.materials import material_definitions
from ifcj.model.elements.properties import Element
from ifcj.model.elements.property_sets import attachments
from ifcj.model.elements.reader import ElementReader, Selection
from ifcj.model.elements.relationships import related
from ifcj.model.elements.values import text_of
from ifcj.model.elements.whereabouts import Whereabouts
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.units.projects import Projects
from ifcj.model.values import references_in
from ifcj.schemas.omissions import entities_in
from ifcj.schemas.release import Entity

SHAPES = ("Representation", "RepresentationMaps")
PLACEMENT = "ObjectPlacement"
# Sets are compared by their properties, and values in SI, whichever units the project assigns.
_NO_CONTENT = ("OwnerHistory", "HasPropertySets", "UnitsInContext", "RepresentationContexts", PLACEMENT)


class Named(NamedTuple):
    """Another element that one is tied to. Its GlobalId tells which it is, so that renaming it changes only itself."""

    guid: str | None
    type: str
    name: str | None

    def described(self) -> dict[str, Any]:
        return {"ifcGuid": self.guid, "type": self.type, "name": self.name}


class Version:
    """A model with the readers of its elements and of their geometry."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.reader = ElementReader(model, Selection(), si=True)
        self.attached = model.memo(attachments)
        self.whereabouts = model.memo(Whereabouts)
        self._projects = model.memo(Projects)
        self._materials = model.memo(material_definitions)
        self._groups = related(model, "IfcRelAssignsToGroup", "RelatedObjects", "RelatingGroup")
        self._contents = {project: Contents(model, project) for project in self._projects.possible()}
        self._frames = {project: Frames(model, project, each) for project, each in self._contents.items()}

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

    def named(self, number: int | None) -> Named | None:
        if number is None:
            return None
        instance = self.model[number]
        return Named(text_of(instance, "GlobalId"), instance.type, text_of(instance, "Name"))

    def groups(self, number: int) -> list[Named]:
        return sorted(filter(None, map(self.named, self._groups.get(number, ()))), key=repr)

    def has_one_material_definition(self, number: int) -> bool:
        return len(self._materials.get(number) or self._materials.get(self.attached.types.get(number, -1), ())) < 2

    def prepare(self, wanted: Iterable[tuple[Instance, str]]) -> None:
        """Read in batches what `content` is about to be asked for."""
        by_project: dict[int | None, list[int]] = {}
        for instance, attribute in wanted:
            by_project.setdefault(self._projects.of(instance), []).extend(references_in(instance.raw(attribute)))
        for project, numbers in by_project.items():
            self._contents[project].prepare(numbers)

    def content(self, instance: Instance, attribute: str) -> Hashable:
        """The digest of what an attribute refers to. None if that is nothing."""
        if attribute not in instance or not references_in(instance.raw(attribute)):
            return None
        return self._contents[self._projects.of(instance)].of(instance, attribute)

    def frame(self, instance: Instance) -> Frame | None:
        placement = instance.get(PLACEMENT)
        return None if placement is None else self._frames[self._projects.of(instance)].of(placement)

    @cached_property
    def written_names(self) -> frozenset[str]:
        """The names of sets and properties that end in a bracket."""
        entities = ("IfcProperty", "IfcPhysicalQuantity", "IfcPropertySetDefinition", "IfcExtendedProperties")
        return frozenset(name for entity in entities for _, name in self.model.names(entity) if name.endswith(")"))


@cache
def referring_attributes(entity: Entity | None) -> tuple[str, ...]:
    """The attributes that are compared by what they refer to: shapes, addresses, a grid's axes, a task's times."""
    if entity is None:
        return ()
    referring = (each.name for each in entity.attributes if entities_in(each.type, entity.release))
    return tuple(name for name in referring if name not in _NO_CONTENT)
