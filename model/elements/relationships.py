"""Follows references and relationships by #number, without parsing what they lead to."""

from itertools import accumulate, pairwise

from ifcj.model.elements.doubts import faults_in
from ifcj.model.findings import Finding
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.values import Ref, references_in
from ifcj.schemas.release import Aggregate

# The relationships that give an element something, with their attributes for that and for the elements.
PARENT_LINKS = (
    ("IfcRelContainedInSpatialStructure", "RelatingStructure", "RelatedElements"),
    ("IfcRelAggregates", "RelatingObject", "RelatedObjects"),
    ("IfcRelNests", "RelatingObject", "RelatedObjects"),
    ("IfcRelFillsElement", "RelatingOpeningElement", "RelatedBuildingElement"),
    ("IfcRelVoidsElement", "RelatingBuildingElement", "RelatedOpeningElement"),
    ("IfcRelProjectsElement", "RelatingElement", "RelatedFeatureElement"),
    ("IfcRelAdheresToElement", "RelatingElement", "RelatedSurfaceFeatures"),
)
# IfcRelDefinesByProperties is left to `attachments`: those are too many to go through twice.
_LINKS = (
    *PARENT_LINKS,
    ("IfcRelDefinesByType", "RelatingType", "RelatedObjects"),
    ("IfcRelAssociatesMaterial", "RelatingMaterial", "RelatedObjects"),
    ("IfcRelAssociatesClassification", "RelatingClassification", "RelatedObjects"),
    ("IfcRelAssignsToGroup", "RelatingGroup", "RelatedObjects"),
)


def targets(instance: Instance, attribute: str, entity: str) -> list[Ref]:
    """The references in an attribute that lead to instances of `entity`. Those instances are not parsed."""
    model = instance.model
    family = model.release.family(entity)
    return [number for number in references_in(instance.raw(attribute)) if model.type_of(number) in family]


def related(model: Model, entity: str, objects: str, relating: str, *also: str) -> dict[int, list[int]]:
    """For each #number in the attribute `objects` of a relationship, what its attribute `relating` leads to.

    Each is listed once, in the order of the relationships' #numbers. References to the wrong entity are passed over,
    unless that is one of `also`.
    """
    declared = model.release.entity(entity)
    if declared is None:
        return {}
    end_type = declared.attributes[declared.positions[relating]].type
    wanted = model.release.family((end_type.item if isinstance(end_type, Aggregate) else end_type).name).union(also)
    links = sorted(
        (each.id, references_in(each.raw(relating)), references_in(each.raw(objects))) for each in model.by_type(entity)
    )
    found: dict[int, dict[int, None]] = {}
    for _, ends, numbers in links:
        # Plain integers, which take far less time to send to another process.
        for end in (int(end) for end in ends if model.type_of(end) in wanted):
            for number in map(int, numbers):
                found.setdefault(number, {})[end] = None
    return {number: list(ends) for number, ends in found.items()}


def broken_links(model: Model) -> dict[int, list[Finding]]:
    """For each element, a warning on each relationship that should give it something but leads to no such thing."""
    found: dict[int, list[Finding]] = {}
    for entity, relating, objects in _LINKS:
        for relationship in model.at(_suspects(model, entity, relating, objects)):
            add_if_broken(found, relationship, relating, objects)
    return found


def add_if_broken(found: dict[int, list[Finding]], relationship: Instance, relating: str, objects: str) -> None:
    """Give each of a relationship's `objects` the warning on its attribute `relating`, if that is faulty."""
    if faults := faults_in(relationship, [relating]):
        for number in references_in(relationship.raw(objects)):
            found.setdefault(int(number), []).extend(faults)


def _suspects(model: Model, entity: str, relating: str, objects: str) -> list[int]:
    """The positions of the relationships that are worth parsing. Nearly all are sound, as their references show."""
    declared, index = model.release.entity(entity), model.index
    if declared is None:
        return []
    wanted = model.release.family(declared.attributes[declared.positions[relating]].type.name)
    comes_last = declared.positions[relating] > declared.positions[objects]
    positions = index.of_types(model.release.family(entity))
    numbers, counts = model.store.references(positions)
    types = [index.names[index.codes[each]] if each >= 0 else None for each in index.positions(numbers)]
    found = []
    for position, (start, stop) in zip(positions, pairwise(accumulate(counts, initial=0)), strict=True):
        first = start + (start < stop and types[start] == "IfcOwnerHistory")
        if stop - first < 2 or types[stop - 1 if comes_last else first] not in wanted or None in types[start:stop]:
            found.append(position)
    return found
