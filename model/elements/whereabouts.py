"""The tree that elements form: each one's container, whole or host."""

from ifcj.model.model import Model
from ifcj.model.values import Ref, references_in

# A relationship with its attributes for the parent and the children. The first that gives an element a parent wins.
_LINKS = (
    ("IfcRelContainedInSpatialStructure", "RelatingStructure", "RelatedElements"),
    ("IfcRelAggregates", "RelatingObject", "RelatedObjects"),
    ("IfcRelNests", "RelatingObject", "RelatedObjects"),
    ("IfcRelFillsElement", "RelatingOpeningElement", "RelatedBuildingElement"),
    ("IfcRelVoidsElement", "RelatingBuildingElement", "RelatedOpeningElement"),
    ("IfcRelProjectsElement", "RelatingElement", "RelatedFeatureElement"),
    ("IfcRelAdheresToElement", "RelatingElement", "RelatedSurfaceFeatures"),
)


def parents(model: Model) -> dict[int, int]:
    """The #number of each element's parent. A circle is opened at its lowest #number, so the result is a forest."""
    found: dict[int, int] = {}
    objects = model.release.family("IfcObjectDefinition") or model.release.family("IfcObject")
    for entity, relating, related in _LINKS:
        if model.release.entity(entity) is None:
            continue
        for relationship in model.by_type(entity):
            parent = relationship.raw(relating)
            name = model.type_of(parent) if type(parent) is Ref else None
            if name is not None and (name in objects or name not in model.release.entity_names):
                for child in references_in(relationship.raw(related)):
                    if child != parent:
                        found.setdefault(child, parent)
    _open_circles(found)
    return found


def _open_circles(parent_of: dict[int, int]) -> None:
    settled: set[int] = set()
    for number in list(parent_of):
        path: dict[int, int] = {}
        while number in parent_of and number not in settled and number not in path:
            path[number] = len(path)
            number = parent_of[number]
        if number in path:
            del parent_of[min(list(path)[path[number] :])]
        settled.update(path)
