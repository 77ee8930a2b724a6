"""Rules on the project, on objects and types in general, on groups, and on the processes of IFC2X3."""

from collections.abc import Iterator

from ifcj.lint.rule import Fault
from ifcj.lint.rules.model import further_projects
from ifcj.lint.where.support.checks import forbids_kind, named, needs_kind, noun_of, related_by
from ifcj.lint.where.support.proposition import mistaken, where, where_model
from ifcj.model.instance import Instance
from ifcj.model.model import Model


@where_model(
    "IfcSingleProjectInstance.WR1",
    headline="The model has more than one project",
    advice="Keep one project, or export each to a file of its own.",
    mender="modeller",
)
def single_project(model: Model) -> Iterator[Fault]:
    """A model has at most one project.

    The project sets the units and contexts of everything else.
    """
    return further_projects(model)


@where("IfcProject.WR32", "IfcProject.CorrectContext")
def project_contexts(project: Instance) -> Iterator[Fault]:
    """The project lists main representation contexts, and no subcontext."""
    reason = "a subcontext belongs to its parent context, not to the project"
    yield from forbids_kind(project, "RepresentationContexts", "IfcGeometricRepresentationSubContext", reason)


@where("IfcProject.WR33", "IfcProject.NoDecomposition")
def project_is_root(project: Instance) -> Iterator[Fault]:
    """The project is not a part of anything."""
    if wholes := project.inverse("Decomposes"):
        yield Fault(f"the project is the root of the model, but {named(wholes)} makes it a part of something")


@where("IfcObject.WR1")
def one_type(occurrence: Instance) -> Iterator[Fault]:
    """An object has at most one type."""
    model = occurrence.model
    numbers = model.referrers("IfcRelDefinesByType", "RelatedObjects").get(occurrence.id, ())
    if len(numbers) > 1:
        relationships = named(model[number] for number in numbers)
        yield Fault(f"an object can have only one type, but it is given {len(numbers)} by {relationships}")


@where("IfcTypeProduct.WR41", "IfcTypeProduct.ApplicableOccurrence")
def types_only_products(product_type: Instance) -> Iterator[Fault]:
    """The occurrences of a product type are products."""
    occurrences = related_by(product_type.inverse("Types") or product_type.inverse("ObjectTypeOf"))
    if strangers := [each for each in occurrences if not each.is_a("IfcProduct")]:
        yield Fault(f"a product type can be the type of products only, but it is given to {named(strangers)}")


service_life_factor = mistaken(
    "IfcServiceLifeFactor.WR31",
    doc="If PredefinedType is USERDEFINED, ObjectType says what it is.",
    why="A service life factor is a property set, and has no ObjectType to give.",
)

fitting_types = mistaken(
    "IFC2X2_FINAL:IfcCableCarrierFittingType.WR1",
    "IFC2X2_FINAL:IfcDuctFittingType.WR2",
    "IFC2X2_FINAL:IfcPipeFittingType.WR1",
    doc="If PredefinedType is USERDEFINED, ObjectType says what it is.",
    why="A type has no ObjectType to give.",
)


@where("IfcZone.WR1")
def zone_members(zone: Instance) -> Iterator[Fault]:
    """A zone groups only spaces and other zones, and from IFC4 on spatial zones too."""
    return _members(zone, "spaces and zones", "IfcSpace", "IfcZone", "IfcSpatialZone")


@where("IfcAsset.WR1")
def asset_members(asset: Instance) -> Iterator[Fault]:
    """An asset groups only elements."""
    return _members(asset, "elements", "IfcElement")


@where("IfcInventory.WR41")
def inventory_members(inventory: Instance) -> Iterator[Fault]:
    """An inventory groups only spaces, assets and furnishing elements."""
    return _members(inventory, "spaces, assets and furniture", "IfcSpace", "IfcAsset", "IfcFurnishingElement")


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
    return needs_kind(assignment, "RelatingControl", "IfcWorkControl")


@where("IfcRelSchedulesCostItems.WR11")
def schedules_cost_items(assignment: Instance) -> Iterator[Fault]:
    """The scheduled objects are cost items."""
    return needs_kind(assignment, "RelatedObjects", "IfcCostItem")


@where("IfcRelSchedulesCostItems.WR12")
def schedules_in_cost_schedule(assignment: Instance) -> Iterator[Fault]:
    """Cost items are assigned to a cost schedule."""
    return needs_kind(assignment, "RelatingControl", "IfcCostSchedule")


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


def _members(group: Instance, words: str, *entities: str) -> Iterator[Fault]:
    if strangers := [each for each in related_by(group.inverse("IsGroupedBy")) if not each.is_a(*entities)]:
        found = named(strangers)
        yield Fault(f"{noun_of(group)} can group only {words}, but has {found}", expected=words, found=found)


def _not_nesting(process: Instance, inverse: str) -> str:
    return named(each for each in process.inverse(inverse) if not each.is_a("IfcRelNests"))
