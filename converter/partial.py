"""Takes geometry or owner histories out of a model, with all that only they use."""

from collections.abc import Iterator, Sequence

from ifcj.converter.spf.rewrite import applied
from ifcj.model.changes import ChangeSet
from ifcj.model.errors import UsageError
from ifcj.model.index import items_at
from ifcj.model.instance import Instance
from ifcj.model.links import Links
from ifcj.model.model import Model
from ifcj.model.values import Row, without_references
from ifcj.model.wording import listing
from ifcj.schemas.omissions import OMISSIONS, entities_in, may_lack, omitted_entities
from ifcj.schemas.release import Release

# These go with the geometry, used or not, unless something that stays needs them: a context needs its origin, a
# grid its axes, a material's profile its outline. Before IFC4, the styles and their parts have no common supertype.
_GEOMETRY_PARTS = (
    "IfcRepresentationItem",
    "IfcPresentationItem",
    "IfcPresentationLayerAssignment",
    "IfcPresentationStyle",
    "IfcPresentationStyleAssignment",
    "IfcPresentationStyleSelect",
    "IfcSurfaceStyleElementSelect",
    "IfcSurfaceTexture",
    "IfcTextureCoordinate",
    "IfcTextureCoordinateIndices",
    "IfcTextureVertex",
    "IfcVertexBasedTextureMap",
    "IfcColour",
    "IfcPreDefinedItem",
    "IfcCurveStyleFont",
    "IfcCurveStyleFontAndScaling",
    "IfcDraughtingCalloutRelationship",
    "IfcVirtualGridIntersection",
)

# These mean something by themselves, so they stay even where only a shape or a style referred to them.
_INDEPENDENT = ("IfcRoot", "IfcMaterial", "IfcRepresentationContext")


def without(model: Model, omitted: Sequence[str]) -> Model:
    """The model without its "geometry", its "ownerHistory" or both. What stays keeps its #number."""
    if not omitted:
        return model
    rest = applied(omitting(model, omitted))
    lacks = [name for name in OMISSIONS if name in (*model.omitted, *omitted)]
    return Model(rest.file, rest.release, rest.header, rest.index, rest.store, rest.locator, model.notes, lacks)


def omitting(model: Model, omitted: Sequence[str]) -> ChangeSet:
    """The changes that take these out of a model."""
    for name in omitted:
        if name not in OMISSIONS:
            raise UsageError(f"cannot omit '{name}': only {listing(OMISSIONS)} can be left out")
    index, release = model.index, model.release
    entities = omitted_entities(release, tuple(omitted))
    removed = set(index.of_types(entities))
    parts = release.families(_GEOMETRY_PARTS if "geometry" in omitted else ())
    dropped = _with_dependants(model, entities | parts)
    affected = _keep_needed(model, dropped, removed)
    lacking = {name: _lacking(release, name, omitted) for name in index.names}
    affected.update(set(index.of_types([name for name, places in lacking.items() if places])) - dropped)
    gone = {index.numbers[position] for position in removed}
    changes = ChangeSet(model)
    positions = sorted(affected)
    for position, instance in zip(positions, model.at(positions), strict=True):
        row = _cleared(instance.row, lacking[instance.type], gone)
        if _relates_nothing(instance, row):
            dropped.add(position)
        elif row != instance.row:
            changes.set_row(instance.id, row)
    # Removing them one by one would parse each, to count uses that nothing here asks for.
    changes.removed.update(items_at(index.numbers, list(dropped)))
    return changes


def _with_dependants(model: Model, types: frozenset[str]) -> set[int]:
    """The positions of the instances of these types, and of what they refer to at any depth."""
    index, release = model.index, model.release
    independent = release.families(_INDEPENDENT)
    settled = types | independent
    # Points, loops and faces are most of a model, and by their declarations lead to nothing new: they are not read.
    leading_out = [
        name
        for name in types.intersection(index.names)
        if (entity := release.entity(name))
        and any(entities_in(attribute.type, release) - settled for attribute in entity.attributes)
    ]
    found = set(index.of_types(types))
    level = index.of_types(leading_out)
    while level:
        reached = {target for links in _links(model, level) for target in links.targets}
        level = sorted(each for each in reached - found if each >= 0 and index.names[index.codes[each]] not in settled)
        found.update(level)
    return found


def _keep_needed(model: Model, dropped: set[int], removed: set[int]) -> set[int]:
    """Take out of `dropped` what the other instances need. Give the instances that stay and refer to a removed one."""
    affected: set[int] = set()
    level = [position for position in range(len(model)) if position not in dropped]
    while level:
        needed: set[int] = set()
        for links in _links(model, level):
            affected.update(source for source, target in links.pairs() if target in removed)
            needed |= dropped.intersection(links.targets)
        level = sorted(needed - removed)
        dropped.difference_update(level)
    return affected


def _links(model: Model, positions: Sequence[int]) -> Iterator[Links]:
    return (Links.of(model, batch) for batch in model.store.batches(positions))


def _lacking(release: Release, name: str, omitted: Sequence[str]) -> frozenset[int]:
    """The places of the attributes that the omissions take from an entity."""
    entity = release.entity(name)
    if entity is None:
        return frozenset()
    return frozenset(place for place, each in enumerate(entity.attributes) if may_lack(entity, each, omitted))


def _cleared(row: Row, lacking: frozenset[int], gone: set[int]) -> Row:
    """The row without the omitted attributes, and without references to what is gone wherever else they stand."""
    return tuple([None if place in lacking else without_references(value, gone) for place, value in enumerate(row)])


def _relates_nothing(instance: Instance, row: Row) -> bool:
    """Whether it tied a reference, an approval or a constraint to nothing but shape aspects."""
    return instance.is_a("IfcResourceLevelRelationship") and row.count(()) > instance.row.count(())
