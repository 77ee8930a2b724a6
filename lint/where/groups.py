"""Rules on the members of groups."""

from collections.abc import Iterator

from ifcj.lint.rule import Fault
from ifcj.lint.where.support.phrases import named, noun_of
from ifcj.lint.where.support.proposition import where
from ifcj.lint.where.support.references import related_by
from ifcj.model.instance import Instance


@where("IfcZone.WR1")
def zone_members(zone: Instance) -> Iterator[Fault]:
    """A zone groups only spaces and other zones, and from IFC4 on spatial zones too."""
    yield from _members(zone, "spaces and zones", "IfcSpace", "IfcZone", "IfcSpatialZone")


@where("IfcAsset.WR1")
def asset_members(asset: Instance) -> Iterator[Fault]:
    """An asset groups only elements."""
    yield from _members(asset, "elements", "IfcElement")


@where("IfcInventory.WR41")
def inventory_members(inventory: Instance) -> Iterator[Fault]:
    """An inventory groups only spaces, assets and furnishing elements."""
    yield from _members(inventory, "spaces, assets and furniture", "IfcSpace", "IfcAsset", "IfcFurnishingElement")


def _members(group: Instance, words: str, *entities: str) -> Iterator[Fault]:
    if strangers := [each for each in related_by(group.inverse("IsGroupedBy")) if not each.is_a(*entities)]:
        found = named(strangers)
        yield Fault(f"{noun_of(group)} can group only {words}, but has {found}", expected=words, found=found)
