"""Rules on points, directions, placements, transformation operators and grid axes."""

from collections.abc import Iterator

from ifcj.lint.fix import Mend, instance_fix
from ifcj.lint.rule import Fault
from ifcj.lint.where.support.checks import named, needs_dimension, needs_kind, needs_positive
from ifcj.lint.where.support.geometry import dimension_of, points_of_one_coordinate
from ifcj.lint.where.support.proposition import where, where_model
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.placements import Z_AXIS, are_parallel, axes_of, unit_direction
from ifcj.model.wording import listing, show

_OPERATOR = "IfcCartesianTransformationOperator"


@where_model("IfcCartesianPoint.WR1", "IfcCartesianPoint.CP2Dor3D")
def point_is_2d_or_3d(model: Model) -> Iterator[Fault]:
    """A Cartesian point has two or three coordinates."""
    for point in points_of_one_coordinate(model):
        message = f"a point needs two or three coordinates, but has only {show(point['Coordinates'])}"
        yield Fault(message, on=point, at="Coordinates", expected="2 or 3", found="1")


@where("IfcDirection.MagnitudeGreaterZero")
def direction_has_length(direction: Instance) -> Iterator[Fault]:
    """At least one ratio of a direction is not zero."""
    ratios = direction["DirectionRatios"]
    if not any(ratios):
        yield Fault(f"the direction {show(ratios)} points nowhere: all its ratios are 0", at="DirectionRatios")


@where(
    "IfcAxis1Placement.WR2",
    "IfcAxis1Placement.LocationIs3D",
    "IfcAxis2Placement3D.WR1",
    "IfcAxis2Placement3D.LocationIs3D",
)
def location_is_3d(placement: Instance) -> Iterator[Fault]:
    """The location of a placement in space is a 3D point."""
    return needs_dimension(placement, "Location", 3)


@where("IfcAxis1Placement.WR1", "IfcAxis1Placement.AxisIs3D", "IfcAxis2Placement3D.WR2", "IfcAxis2Placement3D.AxisIs3D")
def axis_is_3d(placement: Instance) -> Iterator[Fault]:
    """The axis of a placement in space is a 3D direction."""
    return needs_dimension(placement, "Axis", 3)


@where("IfcAxis2Placement3D.WR3", "IfcAxis2Placement3D.RefDirIs3D")
def reference_is_3d(placement: Instance) -> Iterator[Fault]:
    """The reference direction of a placement in space is a 3D direction."""
    return needs_dimension(placement, "RefDirection", 3)


@where("IfcAxis2Placement2D.WR2", "IfcAxis2Placement2D.LocationIs2D")
def location_is_2d(placement: Instance) -> Iterator[Fault]:
    """The location of a placement in the plane is a 2D point."""
    return needs_dimension(placement, "Location", 2)


@where("IfcAxis2Placement2D.WR1", "IfcAxis2Placement2D.RefDirIs2D")
def reference_is_2d(placement: Instance) -> Iterator[Fault]:
    """The reference direction of a placement in the plane is a 2D direction."""
    return needs_dimension(placement, "RefDirection", 2)


@where("IfcAxis1Placement.LocationIsCP", "IfcAxis2Placement2D.LocationIsCP", "IfcAxis2Placement3D.LocationIsCP")
def location_is_cartesian(placement: Instance) -> Iterator[Fault]:
    """The location of a placement is a Cartesian point, unless it is a linear placement."""
    return needs_kind(placement, "Location", "IfcCartesianPoint")


@where("IfcAxis2PlacementLinear.WR1")
def location_is_along_curve(placement: Instance) -> Iterator[Fault]:
    """The location of a linear placement is a distance along a curve."""
    return needs_kind(placement, "Location", "IfcPointByDistanceExpression")


@where("IfcAxis2Placement3D.WR4", "IfcAxis2Placement3D.AxisToRefDirPosition", "IfcAxis2PlacementLinear.WR2")
def axes_are_not_parallel(placement: Instance) -> Iterator[Fault]:
    """The axis and the reference direction of a placement are neither parallel nor opposite."""
    axis, reference = placement["Axis"], placement["RefDirection"]
    z, x = unit_direction(axis), unit_direction(reference)
    if z and x and len(z) == len(x) == 3 and are_parallel(z, x):
        both = f"Axis {show(axis['DirectionRatios'])} and RefDirection {show(reference['DirectionRatios'])}"
        yield Fault(f"{both} are parallel, so they fix no x axis", at="RefDirection")


@instance_fix("unsafe")
def write_default_direction(placement: Instance, attribute: str) -> Mend | None:
    """Write the direction that the standard takes for the missing one."""
    if not (axes := axes_of(placement)):
        return None
    ratios = Z_AXIS if attribute == "Axis" else tuple([each + 0.0 for each in axes[0]])
    return lambda changes: changes.set(placement.id, **{attribute: changes.add("IfcDirection", DirectionRatios=ratios)})


@where(
    "IfcAxis2Placement3D.WR5",
    "IfcAxis2Placement3D.AxisAndRefDirProvision",
    headline="A placement has only one of its two directions",
    advice="Write both Axis and RefDirection, or neither.",
    fixes=(write_default_direction,),
)
def axes_come_together(placement: Instance) -> Iterator[Fault]:
    """A placement in space has both an axis and a reference direction, or neither."""
    axis, reference = placement["Axis"], placement["RefDirection"]
    if (axis is None) != (reference is None):
        given, missing = ("Axis", "RefDirection") if axis else ("RefDirection", "Axis")
        yield Fault(f"{given} is given without {missing}: give both or neither", at=missing)


@where("IfcLocalPlacement.WR21")
def parent_is_3d(placement: Instance) -> Iterator[Fault]:
    """A 3D local placement is not relative to a 2D one."""
    parent = placement["PlacementRelTo"]
    if parent and parent.is_a("IfcLocalPlacement") and placement["RelativePlacement"].is_a("IfcAxis2Placement3D"):
        found = dimension_of(parent["RelativePlacement"])
        if found not in (3, None):
            message = f"a 3D placement cannot be relative to {show(parent)}, which is {found}D"
            yield Fault(message, at="PlacementRelTo", expected="3D", found=f"{found}D")


@where_model("IfcPlacementNotShared.WR1")
def placement_is_not_shared(model: Model) -> Iterator[Fault]:
    """No two products have the same object placement."""
    for number, products in model.referrers("IfcProduct", "ObjectPlacement").items():
        placement = model.get(number)
        if len(products) > 1 and placement and placement.is_a("IfcObjectPlacement"):
            sharers = named(model[each] for each in products)
            yield Fault(f"each product needs a placement of its own, but {sharers} share this one", on=placement)


@where(f"{_OPERATOR}.WR1", f"{_OPERATOR}.ScaleGreaterZero")
def scale_is_positive(operator: Instance) -> Iterator[Fault]:
    """The scale of a transformation is above zero."""
    return needs_positive(operator, "Scale")


@where(
    f"{_OPERATOR}2DnonUniform.WR1",
    f"{_OPERATOR}2DnonUniform.Scale2GreaterZero",
    f"{_OPERATOR}3DnonUniform.WR1",
    f"{_OPERATOR}3DnonUniform.Scale2GreaterZero",
)
def second_scale_is_positive(operator: Instance) -> Iterator[Fault]:
    """The scale along the second axis is above zero. Without Scale2, it is Scale."""
    return needs_positive(operator, "Scale" if operator["Scale2"] is None else "Scale2")


@where(f"{_OPERATOR}3DnonUniform.WR2", f"{_OPERATOR}3DnonUniform.Scale3GreaterZero")
def third_scale_is_positive(operator: Instance) -> Iterator[Fault]:
    """The scale along the third axis is above zero. Without Scale3, it is Scale."""
    return needs_positive(operator, "Scale" if operator["Scale3"] is None else "Scale3")


@where(f"{_OPERATOR}2D.WR1", f"{_OPERATOR}2D.DimEqual2", f"{_OPERATOR}3D.WR1", f"{_OPERATOR}3D.DimIs3D")
def origin_fits_operator(operator: Instance) -> Iterator[Fault]:
    """The origin of a 2D transformation is a 2D point, and that of a 3D transformation a 3D point."""
    return needs_dimension(operator, "LocalOrigin", _space_of(operator))


@where(f"{_OPERATOR}2D.WR2", f"{_OPERATOR}2D.Axis1Is2D", f"{_OPERATOR}3D.WR2", f"{_OPERATOR}3D.Axis1Is3D")
def first_axis_fits_operator(operator: Instance) -> Iterator[Fault]:
    """The first axis of a transformation has the transformation's dimension."""
    return needs_dimension(operator, "Axis1", _space_of(operator))


@where(f"{_OPERATOR}2D.WR3", f"{_OPERATOR}2D.Axis2Is2D", f"{_OPERATOR}3D.WR3", f"{_OPERATOR}3D.Axis2Is3D")
def second_axis_fits_operator(operator: Instance) -> Iterator[Fault]:
    """The second axis of a transformation has the transformation's dimension."""
    return needs_dimension(operator, "Axis2", _space_of(operator))


@where(f"{_OPERATOR}3D.WR4", f"{_OPERATOR}3D.Axis3Is3D")
def third_axis_is_3d(operator: Instance) -> Iterator[Fault]:
    """The third axis of a transformation is a 3D direction."""
    return needs_dimension(operator, "Axis3", 3)


@where("IfcGridAxis.WR1")
def grid_axis_is_2d(axis: Instance) -> Iterator[Fault]:
    """The curve of a grid axis is 2D."""
    return needs_dimension(axis, "AxisCurve", 2)


@where("IfcGridAxis.WR2")
def grid_axis_has_one_grid(axis: Instance) -> Iterator[Fault]:
    """A grid axis is one of the U, the V or the W axes of one grid."""
    grids = {letter: axis.inverse(f"PartOf{letter}") for letter in "UVW"}
    # The standard joins the three cases by XOR, which also holds when all three do.
    if sum(len(each) == 1 for each in grids.values()) % 2 == 0:
        uses = listing([f"the {letter}Axes of {named(each)}" for letter, each in grids.items() if each])
        yield Fault(f"an axis belongs to one list of one grid, but this one is in {uses or 'none'}")


def _space_of(operator: Instance) -> int:
    return 3 if operator.is_a(f"{_OPERATOR}3D") else 2
