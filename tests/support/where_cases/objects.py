from support.drafts import ifc
from support.where_cases import Case
from support.where_cases.patterns import typed

wall, project = ifc.Wall(), ifc.Project()


def grouped(group, *members):
    return ifc.RelAssignsToGroup(RelatingGroup=group, RelatedObjects=members)


zone = ifc.Zone()


def moving(*objects):
    return ifc.RelAssignsToProcess(RelatingProcess=ifc.Move(), RelatedObjects=objects)


def used_for(kind):
    return ifc.RelAssignsToResource(RelatingResource=resource, RelatedObjects=[wall], RelatedObjectsType=kind)


task, resource = ifc.Task(), ifc.ConstructionMaterialResource()
nested = ifc.RelNests(RelatingObject=task, RelatedObjects=[ifc.Task()])
aggregated = ifc.RelAggregates(RelatingObject=wall, RelatedObjects=[task])
aggregating = ifc.RelAggregates(RelatingObject=task, RelatedObjects=[wall])
tasks = ifc.RelAssignsTasks(RelatedObjects=[task], RelatingControl=ifc.WorkSchedule())
costs = ifc.RelSchedulesCostItems(RelatedObjects=[ifc.CostItem()], RelatingControl=ifc.CostSchedule())


CASES = [
    Case(
        "IfcSingleProjectInstance.WR1",
        good=[wall, project],
        bad=(ifc.Project(Name="First"), project),
        says="has #1 IfcProject 'First' already",
    ),
    Case(
        "IfcProject.CorrectContext",
        good=[project, ifc.Project(RepresentationContexts=[ifc.GeometricRepresentationContext()])],
        bad=ifc.Project(RepresentationContexts=[ifc.GeometricRepresentationSubContext()]),
    ),
    Case(
        "IfcProject.NoDecomposition",
        good=ifc.RelAggregates(RelatingObject=project, RelatedObjects=[ifc.Site()]),
        bad=ifc.RelAggregates(RelatingObject=ifc.Site(), RelatedObjects=[project]),
    ),
    Case(
        "IfcObject.WR1",
        good=[wall, (typed(wall, ifc.WallType()), ifc.RelDefinesByProperties(RelatedObjects=[wall]))],
        bad=(typed(wall, ifc.WallType()), typed(wall, ifc.WallType())),
        says="is given 2",
    ),
    Case(
        "IfcTypeProduct.ApplicableOccurrence",
        good=[ifc.WallType(), typed(wall, ifc.WallType())],
        bad=typed(ifc.Task(), ifc.WallType()),
        says="IfcTask",
    ),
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
    Case("IfcTask.WR1", good=[nested, aggregating], bad=aggregated),
    Case("IfcTask.WR2", good=[nested, aggregated], bad=aggregating),
    Case("IfcMove.WR1", good=moving(wall), bad=ifc.Move()),
    Case(
        "IfcMove.WR2",
        good=[moving(wall, ifc.Actor()), moving(ifc.EquipmentElement()), moving(ifc.FurnishingElement())],
        bad=[moving(wall), ifc.Move()],
    ),
    Case("IfcRelAssignsTasks.WR1", good=tasks, bad=ifc.RelAssignsTasks(RelatedObjects=[task, ifc.Task()])),
    Case("IfcRelAssignsTasks.WR2", good=tasks, bad=ifc.RelAssignsTasks(RelatedObjects=[wall])),
    Case("IfcRelAssignsTasks.WR3", good=tasks, bad=ifc.RelAssignsTasks(RelatingControl=ifc.CostSchedule())),
    Case("IfcRelSchedulesCostItems.WR11", good=costs, bad=ifc.RelSchedulesCostItems(RelatedObjects=[task])),
    Case("IfcRelSchedulesCostItems.WR12", good=costs, bad=ifc.RelSchedulesCostItems(RelatingControl=ifc.WorkPlan())),
    Case("IfcConstructionMaterialResource.WR1", good=[resource, used_for(None)], bad=(used_for(None), used_for(None))),
    Case(
        "IfcConstructionMaterialResource.WR2",
        good=[resource, used_for(None), used_for("PRODUCT")],
        bad=used_for("NOTDEFINED"),
    ),
]
