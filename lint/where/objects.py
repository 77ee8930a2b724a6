"""Rules on the project, and on objects and types in general."""

from collections.abc import Iterator

from ifcj.lint.rule import Fault
from ifcj.lint.where.support.attribute_checks import forbids_kind
from ifcj.lint.where.support.phrases import named
from ifcj.lint.where.support.proposition import mistaken, where, where_model
from ifcj.lint.where.support.references import related_by
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.wording import show


@where_model("IfcSingleProjectInstance.WR1")
def single_project(model: Model) -> Iterator[Fault]:
    """A model has at most one project.

    The project sets the units and contexts of everything else.
    """
    projects = sorted(model.by_type("IfcProject"), key=lambda each: each.id)
    for project in projects[1:]:
        yield Fault(f"a model can have only one project, and this one has {show(projects[0])} already", on=project)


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
    demand="If PredefinedType is USERDEFINED, ObjectType says what it is.",
    reason="A service life factor is a property set, and has no ObjectType to give.",
)

fitting_types = mistaken(
    "IFC2X2_FINAL:IfcCableCarrierFittingType.WR1",
    "IFC2X2_FINAL:IfcDuctFittingType.WR2",
    "IFC2X2_FINAL:IfcPipeFittingType.WR1",
    demand="If PredefinedType is USERDEFINED, ObjectType says what it is.",
    reason="A type has no ObjectType to give.",
)
