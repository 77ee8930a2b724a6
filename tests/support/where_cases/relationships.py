from support.drafts import ifc
from support.where_cases import Case


def boundary(kind, element=None):
    return ifc.RelSpaceBoundary(PhysicalOrVirtualBoundary=kind, RelatedBuildingElement=element)


def material_on(*objects):
    return ifc.RelAssociatesMaterial(RelatedObjects=objects)


wall, space, virtual, opening = ifc.Wall(), ifc.Space(), ifc.VirtualElement(), ifc.OpeningElement()
KINDS = {
    "PRODUCT": wall,
    "PROCESS": ifc.Task(),
    "CONTROL": ifc.CostItem(),
    "RESOURCE": ifc.CrewResource(),
    "ACTOR": ifc.Actor(),
    "GROUP": ifc.Zone(),
    "PROJECT": ifc.Project(),
    "NOTDEFINED": wall,
    None: wall,
}
CASES = [
    Case(
        "IfcRelAssigns.WR1",
        good=[ifc.RelAssignsToGroup(RelatedObjects=[each], RelatedObjectsType=kind) for kind, each in KINDS.items()],
        bad=ifc.RelAssignsToGroup(RelatedObjects=[ifc.Task(), wall], RelatedObjectsType="PROCESS"),
        says="RelatedObjectsType is PROCESS, so each of RelatedObjects must be an IfcProcess",
    ),
    Case(
        "IfcRelAssociates.WR21",
        good=ifc.RelAssociatesDocument(RelatedObjects=[wall, ifc.WallType(), ifc.PropertySet()]),
        bad=ifc.RelAssociatesDocument(RelatedObjects=[wall, ifc.RelAggregates()]),
    ),
    Case(
        "IfcRelAssociatesMaterial.NoVoidElement",
        good=material_on(wall),
        bad=[material_on(wall, opening), material_on(virtual)],
    ),
    Case(
        "IfcRelAssociatesMaterial.WR22",
        good=material_on(wall, space, ifc.WallType()),
        bad=material_on(ifc.TypeObject()),
    ),
    Case(
        "IfcRelAssociatesMaterial.AllowedElements",
        good=[
            material_on(wall, ifc.WallType(), ifc.StructuralCurveMember(), ifc.DistributionPort()),
            material_on(ifc.DoorStyle(), ifc.WindowStyle()),
        ],
        bad=[material_on(space), material_on(ifc.SpaceType())],
    ),
    Case(
        "IfcRelContainedInSpatialStructure.WR31",
        good=ifc.RelContainedInSpatialStructure(RelatedElements=[wall]),
        bad=ifc.RelContainedInSpatialStructure(RelatedElements=[wall, space]),
        says="IfcSpace",
    ),
    Case(
        "IfcRelReferencedInSpatialStructure.AllowedRelatedElements",
        good=ifc.RelReferencedInSpatialStructure(RelatedElements=[wall, space]),
        bad=ifc.RelReferencedInSpatialStructure(RelatedElements=[ifc.BuildingStorey()]),
    ),
    Case(
        "IfcRelDefinesByProperties.NoRelatedTypeObject",
        good=ifc.RelDefinesByProperties(RelatedObjects=[wall]),
        bad=ifc.RelDefinesByProperties(RelatedObjects=[ifc.WallType()]),
    ),
    Case(
        "IfcRelOverridesProperties.WR1",
        good=ifc.RelOverridesProperties(RelatedObjects=[wall]),
        bad=ifc.RelOverridesProperties(RelatedObjects=[wall, space]),
    ),
    Case(
        "IfcRelNests.WR1",
        good=ifc.RelNests(RelatingObject=wall, RelatedObjects=[ifc.Wall()]),
        bad=ifc.RelNests(RelatingObject=wall, RelatedObjects=[ifc.WallStandardCase()]),
    ),
    Case(
        "IfcRelConnectsPathElements.NormalizedRelatingPriorities",
        good=ifc.RelConnectsPathElements(RelatingPriorities=[0, 100], RelatedPriorities=[101]),
        bad=ifc.RelConnectsPathElements(RelatingPriorities=[-1, 5, 101]),
        says="has -1 and 101",
    ),
    Case(
        "IfcRelConnectsPathElements.NormalizedRelatedPriorities",
        good=ifc.RelConnectsPathElements(),
        bad=ifc.RelConnectsPathElements(RelatedPriorities=[101]),
    ),
    Case(
        "IFC2X2_FINAL:IfcRelSpaceBoundary.WR1",
        good=[boundary("PHYSICAL", wall), boundary("VIRTUAL"), boundary("NOTDEFINED")],
        bad=[boundary("PHYSICAL"), boundary("VIRTUAL", wall)],
    ),
    Case(
        "IfcRelSpaceBoundary.WR1",
        good=[boundary("PHYSICAL", wall), boundary("VIRTUAL"), boundary("VIRTUAL", virtual), boundary("NOTDEFINED")],
        bad=[boundary("PHYSICAL"), boundary("PHYSICAL", virtual), boundary("VIRTUAL", opening)],
    ),
    Case(
        "IfcRelSpaceBoundary.CorrectPhysOrVirt",
        good=[boundary("PHYSICAL", opening), boundary("VIRTUAL", opening), boundary("VIRTUAL", virtual)],
        bad=[boundary("VIRTUAL", wall), boundary("PHYSICAL", virtual)],
        says="a VIRTUAL space boundary takes an IfcVirtualElement or IfcOpeningElement",
    ),
]
