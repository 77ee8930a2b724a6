"""Removes instances from a change set, with all that only they used. Nothing dangles, and no list is left empty."""

from collections.abc import Collection, Container, Iterable
from functools import cache
from operator import mul, sub
from typing import Any

from ifcj.model.changes import ChangeSet
from ifcj.model.placements import Frame, Vector, world_frame
from ifcj.model.values import Ref, references_in, without_references
from ifcj.schemas.release import Aggregate, Attribute, Entity, base_of

# These mean something by themselves, so they stay when the last reference to them goes.
_INDEPENDENT = (
    "IfcObjectDefinition",
    "IfcObject",
    "IfcTypeObject",
    "IfcRepresentationContext",
    "IfcPropertyTemplateDefinition",
)
_MOST_DESCRIPTIONS = 1000
# With these attributes an instance describes another, and does not use it. They keep nothing in the model.
_DESCRIBING = {
    "IfcStyledItem": ("Item",),
    "IfcPresentationLayerAssignment": ("AssignedItems",),
    "IfcShapeAspect": ("PartOfProductDefinitionShape",),
    "IfcIndexedColourMap": ("MappedTo",),
    "IfcIndexedTextureMap": ("MappedTo",),
    "IfcTextureMap": ("MappedTo",),
    "IfcTextureCoordinateIndices": ("TexCoordsOf",),
    "IfcMaterialDefinitionRepresentation": ("RepresentedMaterial",),
    "IfcMaterialProperties": ("Material",),
    "IfcProfileProperties": ("ProfileDefinition",),
    "IfcMaterialClassificationRelationship": ("ClassifiedMaterial",),
    "IfcMaterialRelationship": ("RelatingMaterial",),
    "IfcExternalReferenceRelationship": ("RelatedResourceObjects",),
    "IfcResourceConstraintRelationship": ("RelatedResourceObjects",),
    "IfcResourceApprovalRelationship": ("RelatedResourceObjects",),
    "IfcPropertyConstraintRelationship": ("RelatedProperties",),
    "IfcConstraintAggregationRelationship": ("RelatingConstraint",),
    "IfcConstraintClassificationRelationship": ("ClassifiedConstraint",),
    "IfcApprovalPropertyRelationship": ("ApprovedProperties",),
    "IfcPropertyDependencyRelationship": ("DependingProperty", "DependantProperty"),
    "IfcRelAssociates": ("RelatedObjects",),
    "IfcRelDefinesByTemplate": ("RelatedPropertySets",),
}


def sweep(changes: ChangeSet, deleted: Iterable[int], released: Iterable[int], kept: Container[int] = ()) -> None:
    """Remove the `deleted`, those of the `released` that nothing uses, and all that only these used.

    It goes in waves, so that a long list which loses many members is written only a few times. The `kept` stay
    even if nothing uses them.
    """
    going, candidates = set(deleted), set(released)
    while going := going | {each for each in candidates if each not in kept and _is_unused(changes, each)}:
        changes.model.prefetch(sorted(going))
        candidates = {int(target) for number in going for target in _used_by(changes, number)}
        for number in going:
            changes.remove(number)
        referrers = {each for number in going if changes.uses(number) for each in changes.referrers(number)}
        going = {each for each in sorted(referrers) if not _survives_without(changes, each, going)}


def _is_unused(changes: ChangeSet, number: int) -> bool:
    if number not in changes or changes.is_a(number, *_INDEPENDENT):
        return False
    uses = changes.uses(number)
    # An instance has few descriptions, while an owner history or a direction has thousands of users.
    return not uses or (
        uses <= _MOST_DESCRIPTIONS and all(_describes(changes, each, number) for each in changes.referrers(number))
    )


def _describes(changes: ChangeSet, referrer: int, number: int) -> bool:
    entity = changes.entity(referrer)
    return entity is not None and bool(_describing(entity)) and number not in _used_by(changes, referrer)


def _used_by(changes: ChangeSet, number: int) -> list[Ref]:
    """What an instance refers to, but for what it only describes."""
    entity, row = changes.entity(number), changes.row(number)
    if entity and (describing := _describing(entity)):
        row = tuple([value for name, value in zip(entity.positions, row, strict=False) if name not in describing])
    return references_in(row)


@cache
def _describing(entity: Entity) -> tuple[str, ...]:
    return next((_DESCRIBING[name] for name in entity.lineage if name in _DESCRIBING), ())


def _survives_without(changes: ChangeSet, number: int, gone: set[int]) -> bool:
    """Take the references to what is gone out of an instance, unless it means nothing without them."""
    entity, row = changes.entity(number), changes.row(number)
    values = [without_references(value, gone) for value in row]
    for place, attribute in enumerate(entity.attributes[: len(row)] if entity else ()):
        if entity and values[place] != row[place] and _is_too_little(attribute, values[place]):
            # An end of a relationship is essential even where it is optional, as a space boundary's element is.
            is_end = attribute.name.startswith("Relat") or attribute.name in _describing(entity)
            if (is_end or not attribute.optional) and not changes.is_a(number, *_INDEPENDENT):
                return False
            values[place] = None
    changes.set_row(number, tuple(values))
    return True


def _is_too_little(attribute: Attribute, value: Any) -> bool:
    declared = base_of(attribute.type)
    return len(references_in(value)) < max(declared.min if isinstance(declared, Aggregate) else 1, 1)


def skip_placements(changes: ChangeSet, placements: Iterable[int], kept: Container[int] = ()) -> None:
    """Remove those of these placements that no product has any more, if the release forbids such.

    Before IFC4, each placement must be that of a product. But a door's may rest on that of a deleted opening.
    """
    entity = changes.model.release.entity("IfcObjectPlacement")
    if entity and (products := entity.inverses.get("PlacesObject")) and products.min:
        left = {int(each) for each in placements if each in changes and not _places_a_product(changes, each)}
        resting = {each for number in left for each in changes.referrers(number)} - left
        sweep(changes, (), [old for each in sorted(resting) for old in _place_without(changes, each, left)], kept)


def _places_a_product(changes: ChangeSet, placement: int) -> bool:
    return any(changes.is_a(each, "IfcProduct") for each in changes.referrers(placement))


def _place_without(changes: ChangeSet, placement: int, skipped: Collection[int]) -> list[Ref]:
    """Make a placement relative to the nearest one above that stays. Gives what it referred to before."""
    model = changes.model
    frame = world_frame(model[placement]) if changes.is_a(placement, "IfcLocalPlacement") else None
    if frame is None:
        return []
    above = model[placement].get("PlacementRelTo")
    while above is not None and above.id in skipped:
        above = above.get("PlacementRelTo")
    outer = (above and world_frame(above)) or Frame()
    before = references_in(changes.row(placement))
    position = changes.add(
        "IfcAxis2Placement3D",
        Location=changes.add_row(
            "IfcCartesianPoint", (_seen_from(outer, tuple(map(sub, frame.origin, outer.origin))),)
        ),
        Axis=changes.add_row("IfcDirection", (_seen_from(outer, frame.z),)),
        RefDirection=changes.add_row("IfcDirection", (_seen_from(outer, frame.x),)),
    )
    changes.set(placement, PlacementRelTo=above and Ref(above.id), RelativePlacement=position)
    return before


def _seen_from(frame: Frame, vector: Vector) -> Vector:
    return tuple([sum(map(mul, vector, axis)) + 0.0 for axis in frame[1:]])
