"""What a partial document leaves out: geometry, owner histories, or both."""

from collections.abc import Sequence
from functools import cache

from ifcj.schemas.release import Aggregate, Attribute, Entity, Release, Type, base_of

# For each omission, the entities of which no instance is left, subtypes included.
OMITTED_ENTITIES = {
    "geometry": (
        "IfcProductRepresentation",
        "IfcRepresentation",
        "IfcRepresentationMap",
        "IfcShapeAspect",
        "IfcObjectPlacement",
        "IfcConnectionGeometry",
    ),
    "ownerHistory": ("IfcOwnerHistory",),
}
OMISSIONS = tuple(OMITTED_ENTITIES)


def may_lack(entity: Entity, attribute: Attribute, omitted: Sequence[str]) -> bool:
    """Whether these omissions take the attribute away, be it required or optional."""
    allowed = entities_in(attribute.type, entity.release)
    return bool(allowed) and allowed <= omitted_entities(entity.release, tuple(omitted))


@cache
def omitted_entities(release: Release, omitted: tuple[str, ...]) -> frozenset[str]:
    """The names of the entities that a document with these omissions has no instance of."""
    return frozenset[str]().union(
        *(release.family(name) for each in omitted for name in OMITTED_ENTITIES.get(each, ()))
    )


def entities_in(declared: Type, release: Release) -> frozenset[str]:
    """The names of the entities that a value of this type can refer to."""
    base = base_of(declared)
    while isinstance(base, Aggregate):
        base = base_of(base.item)
    return release.family(base.name)
