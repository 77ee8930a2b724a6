"""Rules of IFC2X3 on tasks, moves, schedules and construction resources."""

from collections.abc import Iterator

from ifcj.lint.rule import Fault
from ifcj.lint.where.support.attribute_checks import needs_kind
from ifcj.lint.where.support.phrases import named, noun_of
from ifcj.lint.where.support.proposition import where
from ifcj.lint.where.support.references import related_by
from ifcj.model.instance import Instance


@where("IfcProcedure.WR1", "IfcTask.WR1")
def nested_in_whole(process: Instance) -> Iterator[Fault]:
    """A task or procedure is a part of another by nesting, and not by aggregation."""
    if others := _not_nesting(process, "Decomposes"):
        yield Fault(f"{noun_of(process)} can be made a part by IfcRelNests only, not by {others}")


@where("IfcProcedure.WR2", "IfcTask.WR2")
def nests_parts(process: Instance) -> Iterator[Fault]:
    """A task or procedure has its parts by nesting, and not by aggregation."""
    if others := _not_nesting(process, "IsDecomposedBy"):
        yield Fault(f"{noun_of(process)} can get parts from IfcRelNests only, not from {others}")


@where("IfcMove.WR1")
def move_operates(move: Instance) -> Iterator[Fault]:
    """A move has something assigned to it."""
    if not move.inverse("OperatesOn"):
        yield Fault("a move needs an IfcRelAssignsToProcess that says what is moved")


@where("IfcMove.WR2")
def move_subject(move: Instance) -> Iterator[Fault]:
    """Among what a move operates on is an actor, a piece of equipment or a furnishing element."""
    moved = related_by(move.inverse("OperatesOn"))
    if not any(each.is_a("IfcActor", "IfcEquipmentElement", "IfcFurnishingElement") for each in moved):
        yield Fault(f"a move must move an actor, equipment or furniture, but operates on {named(moved) or 'nothing'}")


@where("IfcRelAssignsTasks.WR1")
def one_task(assignment: Instance) -> Iterator[Fault]:
    """Exactly one object is assigned."""
    if (count := len(assignment["RelatedObjects"])) != 1:
        yield Fault(f"an IfcRelAssignsTasks assigns one task, not {count}", at="RelatedObjects")


@where("IfcRelAssignsTasks.WR2")
def assigns_task(assignment: Instance) -> Iterator[Fault]:
    """The assigned object is a task."""
    # Of several objects the standard judges only the first, and WR1 reports that there are several.
    if not assignment["RelatedObjects"][0].is_a("IfcTask"):
        yield from needs_kind(assignment, "RelatedObjects", "IfcTask")


@where("IfcRelAssignsTasks.WR3")
def assigns_to_work_control(assignment: Instance) -> Iterator[Fault]:
    """Tasks are assigned to a work plan or a work schedule."""
    yield from needs_kind(assignment, "RelatingControl", "IfcWorkControl")


@where("IfcRelSchedulesCostItems.WR11")
def schedules_cost_items(assignment: Instance) -> Iterator[Fault]:
    """The scheduled objects are cost items."""
    yield from needs_kind(assignment, "RelatedObjects", "IfcCostItem")


@where("IfcRelSchedulesCostItems.WR12")
def schedules_in_cost_schedule(assignment: Instance) -> Iterator[Fault]:
    """Cost items are assigned to a cost schedule."""
    yield from needs_kind(assignment, "RelatingControl", "IfcCostSchedule")


@where("IfcConstructionMaterialResource.WR1", "IfcConstructionProductResource.WR1")
def one_assignment(resource: Instance) -> Iterator[Fault]:
    """A material or product resource has its objects in at most one assignment."""
    if len(assignments := resource.inverse("ResourceOf")) > 1:
        yield Fault(f"{noun_of(resource)} can have only one assignment, but has {named(assignments)}")


@where("IfcConstructionMaterialResource.WR2", "IfcConstructionProductResource.WR2")
def assignment_of_products(resource: Instance) -> Iterator[Fault]:
    """If the assignment to a material or product resource has a RelatedObjectsType, that is PRODUCT."""
    for assignment in resource.inverse("ResourceOf"):
        if (kind := assignment["RelatedObjectsType"]) not in (None, "PRODUCT"):
            message = f"{noun_of(resource)} is for products, but the RelatedObjectsType of {assignment} is {kind}"
            yield Fault(message, expected="PRODUCT", found=str(kind))


def _not_nesting(process: Instance, inverse: str) -> str:
    return named(each for each in process.inverse(inverse) if not each.is_a("IfcRelNests"))
