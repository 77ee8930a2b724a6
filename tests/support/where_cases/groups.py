from support.drafts import ifc
from support.where_cases import Case


def grouped(group, *members):
    return ifc.RelAssignsToGroup(RelatingGroup=group, RelatedObjects=members)


zone = ifc.Zone()
CASES = [
    Case(
        "IfcZone.WR1",
        good=[zone, grouped(zone, ifc.Space(), ifc.Zone()), grouped(zone, ifc.SpatialZone())],
        bad=[grouped(zone, ifc.Space(), ifc.Wall()), (grouped(zone, ifc.Space()), grouped(zone, ifc.Site()))],
        says="a zone can group only spaces and zones, but has #",
    ),
    Case("IfcAsset.WR1", good=grouped(ifc.Asset(), ifc.Wall()), bad=grouped(ifc.Asset(), ifc.Space())),
    Case(
        "IfcInventory.WR41",
        good=grouped(ifc.Inventory(), ifc.Space(), ifc.Asset(), ifc.FurnishingElement()),
        bad=grouped(ifc.Inventory(), ifc.Wall()),
    ),
]
