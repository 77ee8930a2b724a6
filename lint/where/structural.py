"""Rules on structural analysis: members, loads, actions and reactions."""

from collections.abc import Iterator

from ifcj.lint.rule import Fault
from ifcj.lint.where.patterns import user_defined
from ifcj.lint.where.support.checks import must_be, named, needs_kind, needs_positive, noun_of
from ifcj.lint.where.support.proposition import where
from ifcj.model.instance import Instance
from ifcj.model.wording import counted, show


@where("IfcStructuralLinearAction.WR61", "IfcStructuralLinearAction.SuitableLoadType")
def linear_load(action: Instance) -> Iterator[Fault]:
    """The load of a linear action is a linear force or a temperature."""
    return needs_kind(action, "AppliedLoad", "IfcStructuralLoadLinearForce", "IfcStructuralLoadTemperature")


@where("IfcStructuralPlanarAction.WR61", "IfcStructuralPlanarAction.SuitableLoadType")
def planar_load(action: Instance) -> Iterator[Fault]:
    """The load of a planar action is a planar force or a temperature."""
    return needs_kind(action, "AppliedLoad", "IfcStructuralLoadPlanarForce", "IfcStructuralLoadTemperature")


@where(
    "IfcStructuralPointAction.WR61",
    "IfcStructuralPointAction.SuitableLoadType",
    "IfcStructuralPointReaction.WR61",
    "IfcStructuralPointReaction.SuitableLoadType",
)
def point_load(activity: Instance) -> Iterator[Fault]:
    """The load at a point is a single force or a single displacement."""
    yield from needs_kind(
        activity, "AppliedLoad", "IfcStructuralLoadSingleForce", "IfcStructuralLoadSingleDisplacement"
    )


@where("IfcStructuralCurveAction.ProjectedIsGlobal", "IfcStructuralSurfaceAction.ProjectedIsGlobal")
def projected_is_global(action: Instance) -> Iterator[Fault]:
    """A load per projected length is given in global coordinates."""
    if action["ProjectedOrTrue"] == "PROJECTED_LENGTH" and action["GlobalOrLocal"] != "GLOBAL_COORDS":
        yield Fault("a load per PROJECTED_LENGTH must be in GLOBAL_COORDS, not in LOCAL_COORDS", at="GlobalOrLocal")


@where("IfcStructuralCurveAction.SuitablePredefinedType")
def action_distribution(action: Instance) -> Iterator[Fault]:
    """The PredefinedType of a curve action is not EQUIDISTANT, which is for results."""
    if action["PredefinedType"] == "EQUIDISTANT":
        yield Fault("PredefinedType EQUIDISTANT is for reactions, not for actions", at="PredefinedType")


@where("IfcStructuralCurveReaction.SuitablePredefinedType")
def reaction_distribution(reaction: Instance) -> Iterator[Fault]:
    """The PredefinedType of a curve reaction is not SINUS or PARABOLA, which are for loads."""
    if (kind := reaction["PredefinedType"]) in ("SINUS", "PARABOLA"):
        yield Fault(f"PredefinedType {kind} is for actions, not for reactions", at="PredefinedType")


@where("IfcStructuralLinearAction.ConstPredefinedType", "IfcStructuralPlanarAction.ConstPredefinedType")
def constant_action(action: Instance) -> Iterator[Fault]:
    """The PredefinedType of a linear or planar action is CONST."""
    return _predefined_type(action, "CONST")


@where("IfcStructuralLoadCase.IsLoadCasePredefinedType")
def load_case_type(load_case: Instance) -> Iterator[Fault]:
    """The PredefinedType of a load case is LOAD_CASE."""
    return _predefined_type(load_case, "LOAD_CASE")


@where("IfcStructuralLoadGroup.HasObjectType")
def load_group_named(group: Instance) -> Iterator[Fault]:
    """If PredefinedType, ActionType or ActionSource is USERDEFINED, ObjectType says what it is."""
    for attribute in ("PredefinedType", "ActionType", "ActionSource"):
        if group[attribute] == "USERDEFINED":
            yield from user_defined.check(group, attribute, "ObjectType")
            return


@where("IfcStructuralLoadConfiguration.ValidListSize")
def location_per_value(configuration: Instance) -> Iterator[Fault]:
    """If a load configuration has locations, it has one for each value."""
    values, locations = configuration["Values"], configuration["Locations"]
    if locations is not None and len(locations) != len(values):
        found = f"{counted(len(values), 'value')} and {counted(len(locations), 'location')}"
        yield Fault(f"each value needs one location, but there are {found}", at="Locations")


@where("IfcSurfaceReinforcementArea.NonnegativeArea1")
def first_reinforcement(area: Instance) -> Iterator[Fault]:
    """The first two areas of SurfaceReinforcement1 are not negative.

    The standard tests the first area again where it means the third, so the third is not judged.
    """
    return _areas(area, "SurfaceReinforcement1")


@where("IfcSurfaceReinforcementArea.NonnegativeArea2")
def second_reinforcement(area: Instance) -> Iterator[Fault]:
    """The first two areas of SurfaceReinforcement2 are not negative.

    The standard tests the first area again where it means the third, so the third is not judged.
    """
    return _areas(area, "SurfaceReinforcement2")


@where("IfcStructuralSurfaceMemberVarying.WR62")
def one_item_per_thickness(member: Instance) -> Iterator[Fault]:
    """Each representation of the places of a varying thickness has exactly one item."""
    places = member["VaryingThicknessLocation"]["ShapeRepresentations"]
    if crowded := [each for each in places if len(each["Items"]) != 1]:
        message = f"the place of each thickness is one point, but there are several items in {named(crowded)}"
        yield Fault(message, at="VaryingThicknessLocation")


@where("IfcStructuralSurfaceMemberVarying.WR63")
def thickness_at_points(member: Instance) -> Iterator[Fault]:
    """The places of a varying thickness are Cartesian points or points on a surface."""
    items = [each["Items"][0] for each in member["VaryingThicknessLocation"]["ShapeRepresentations"]]
    if strangers := [each for each in items if not each.is_a("IfcCartesianPoint", "IfcPointOnSurface")]:
        message = f"the place of a thickness must be an IfcCartesianPoint or IfcPointOnSurface, not {named(strangers)}"
        yield Fault(message, at="VaryingThicknessLocation")


@where("IfcGeneralProfileProperties.WR1")
def cross_section_area(properties: Instance) -> Iterator[Fault]:
    """CrossSectionArea is above zero."""
    return needs_positive(properties, "CrossSectionArea")


def _predefined_type(instance: Instance, expected: str) -> Iterator[Fault]:
    if (found := instance["PredefinedType"]) != expected:
        yield must_be(expected, str(found), at="PredefinedType", of=noun_of(instance))


def _areas(area: Instance, attribute: str) -> Iterator[Fault]:
    areas = area[attribute]
    if areas is not None and min(areas[:2]) < 0:
        yield Fault(f"{attribute} is {show(areas)}, but an area cannot be negative", at=attribute, found=show(areas))
