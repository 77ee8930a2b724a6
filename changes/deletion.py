"""Deletes elements: what goes with them, and when they cannot go."""

from collections.abc import Collection, Iterable

from ifcj.changes.edits import WrongEdit
from ifcj.model.changes import ChangeSet
from ifcj.model.removal import skip_placements, sweep
from ifcj.model.values import references_in
from ifcj.model.wording import counted, listing, show

# The relationships through which an element has what goes with it, and their attributes for the two.
_PARTS = {
    "IfcRelAggregates": ("RelatingObject", "RelatedObjects"),
    "IfcRelNests": ("RelatingObject", "RelatedObjects"),
    "IfcRelVoidsElement": ("RelatingBuildingElement", "RelatedOpeningElement"),
    "IfcRelProjectsElement": ("RelatingElement", "RelatedFeatureElement"),
    "IfcRelAdheresToElement": ("RelatingElement", "RelatedSurfaceFeatures"),
    "IfcRelConnectsPortToElement": ("RelatedElement", "RelatingPort"),
}


def with_parts(changes: ChangeSet, element: int) -> list[int]:
    """An element, with its parts, openings, projections and ports at any depth."""
    found, seen = [element], {element}
    for whole in found:
        for entity, (relating, related) in _PARTS.items():
            for part in related_to(changes, whole, entity, relating, related):
                if part not in seen:
                    seen.add(part)
                    found.append(part)
    return found


def related_to(changes: ChangeSet, number: int, entity: str, own_end: str, other_end: str) -> list[int]:
    """What is at the other end of the relationships of an entity that have this instance at one end."""
    relationships = changes.model.referrers(entity, own_end).get(number, ())
    ends = (int(end) for each in relationships for end in references_in(changes.get(each, other_end)))
    return [each for each in ends if each in changes and not changes.is_a(each, "IfcProject")]


def check_deletable(changes: ChangeSet, elements: Iterable[int], all_deleted: Collection[int]) -> None:
    """Raise WrongEdit if one of the elements cannot go."""
    model = changes.model
    for number in elements:
        if changes.is_a(number, "IfcProject", "IfcMaterial"):
            raise WrongEdit(f"{show(model[number])} cannot be deleted: only objects and types can")
        held = related_to(changes, number, "IfcRelContainedInSpatialStructure", "RelatingStructure", "RelatedElements")
        if staying := [each for each in held if each not in all_deleted]:
            names = listing([show(model[each]) for each in staying[:2]])
            cause = f"{show(model[number])} still holds {counted(len(staying), 'element')}"
            raise WrongEdit(f"{cause}{', such as' if len(staying) > 2 else ':'} {names}; delete those too")


def delete(changes: ChangeSet, elements: Collection[int]) -> set[int]:
    """Remove elements that can be deleted, and all that only they used. Gives the objects that had to go as well."""
    placements: set[int] = set()
    followers: set[int] = set()
    while elements:
        changes.model.prefetch(sorted(elements))
        placements.update(each for number in elements for each in references_in(changes.get(number, "ObjectPlacement")))
        links = {each for number in elements for each in changes.referrers(number)}
        ends = {each: references_in(changes.row(each)) for each in links if changes.is_a(each, "IfcRelationship")}
        sweep(changes, elements, ())
        parted = {int(end) for link in ends if link not in changes for end in ends[link]}
        elements = {part for each in parted if _is_stranded(changes, each) for part in with_parts(changes, each)}
        followers |= elements
    skip_placements(changes, placements)
    return followers


def _is_stranded(changes: ChangeSet, number: int) -> bool:
    """Whether an object has lost a relationship that it must have, as a group before IFC4 does with its last member."""
    entity = changes.entity(number)
    required = [each for each in entity.inverses.values() if each.min] if entity and entity.rooted else []
    before = (changes.model.referrers(each.entity, each.attribute).get(number, ()) for each in required)
    return any(links and changes.removed.issuperset(links) for links in before)
