from support.drafts import ifc
from support.where_cases import Case


def moving(*objects):
    return ifc.RelAssignsToProcess(RelatingProcess=ifc.Move(), RelatedObjects=objects)


def used_for(kind):
    return ifc.RelAssignsToResource(RelatingResource=resource, RelatedObjects=[wall], RelatedObjectsType=kind)


task, wall, resource = ifc.Task(), ifc.Wall(), ifc.ConstructionMaterialResource()
nested = ifc.RelNests(RelatingObject=task, RelatedObjects=[ifc.Task()])
aggregated = ifc.RelAggregates(RelatingObject=wall, RelatedObjects=[task])
aggregating = ifc.RelAggregates(RelatingObject=task, RelatedObjects=[wall])
tasks = ifc.RelAssignsTasks(RelatedObjects=[task], RelatingControl=ifc.WorkSchedule())
costs = ifc.RelSchedulesCostItems(RelatedObjects=[ifc.CostItem()], RelatingControl=ifc.CostSchedule())
CASES = [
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
