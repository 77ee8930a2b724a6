"""Rules on B-spline curves and surfaces."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ifcj.lint.rule import Fault
from ifcj.lint.where.support.attribute_checks import needs_as_many, needs_one_dimension
from ifcj.lint.where.support.proposition import where
from ifcj.model.instance import Instance
from ifcj.model.wording import show


@where("IfcBSplineCurve.WR41", "IfcBSplineCurve.SameDim")
def control_points_have_one_dimension(curve: Instance) -> Iterator[Fault]:
    """All control points of a B-spline curve have the same dimension."""
    return needs_one_dimension(curve, "ControlPointsList")


@where("IfcBSplineCurveWithKnots.ConsistentBSpline")
def curve_knots(curve: Instance) -> Iterator[Fault]:
    """The degree, the knots and the control points of a B-spline curve fit together.

    The degree is at least 1 and below the number of control points. The knots rise. Each occurs from once to as
    often as the degree, or once more at either end. In all they number the degree plus the control points plus 1.
    """
    return _consistent(curve, len(curve["ControlPointsList"]), "Degree", "Knots", "KnotMultiplicities")


@where("IfcBSplineSurfaceWithKnots.UDirectionConstraints")
def surface_u_knots(surface: Instance) -> Iterator[Fault]:
    """Along u, the degree, the knots and the control points of a B-spline surface fit together as a curve's do."""
    return _consistent(surface, len(surface["ControlPointsList"]), "UDegree", "UKnots", "UMultiplicities")


@where("IfcBSplineSurfaceWithKnots.VDirectionConstraints")
def surface_v_knots(surface: Instance) -> Iterator[Fault]:
    """Along v, the degree, the knots and the control points of a B-spline surface fit together as a curve's do."""
    return _consistent(surface, len(surface["ControlPointsList"][0]), "VDegree", "VKnots", "VMultiplicities")


@where("IfcBSplineCurveWithKnots.CorrespondingKnotLists")
def curve_multiplicities(curve: Instance) -> Iterator[Fault]:
    """A B-spline curve has one multiplicity for each knot."""
    return needs_as_many(curve, "KnotMultiplicities", "Knots")


@where("IfcBSplineSurfaceWithKnots.CorrespondingULists")
def surface_u_multiplicities(surface: Instance) -> Iterator[Fault]:
    """A B-spline surface has one multiplicity for each knot along u."""
    return needs_as_many(surface, "UMultiplicities", "UKnots")


@where("IfcBSplineSurfaceWithKnots.CorrespondingVLists")
def surface_v_multiplicities(surface: Instance) -> Iterator[Fault]:
    """A B-spline surface has one multiplicity for each knot along v."""
    return needs_as_many(surface, "VMultiplicities", "VKnots")


@where("IfcRationalBezierCurve.WR1", "IfcRationalBSplineCurveWithKnots.SameNumOfWeightsAndPoints")
def curve_weight_count(curve: Instance) -> Iterator[Fault]:
    """A rational curve has one weight for each control point."""
    return needs_as_many(curve, "WeightsData", "ControlPointsList")


@where("IfcRationalBezierCurve.WR2", "IfcRationalBSplineCurveWithKnots.WeightsGreaterZero")
def curve_weights_are_positive(curve: Instance) -> Iterator[Fault]:
    """The weights of a rational curve are above zero."""
    weights = curve["WeightsData"]
    # The standard's Weights are indeterminate unless each control point has one.
    if len(weights) == len(curve["ControlPointsList"]):
        yield from _positive(weights, "")


@where("IfcRationalBSplineSurfaceWithKnots.CorrespondingWeightsDataLists")
def surface_weight_count(surface: Instance) -> Iterator[Fault]:
    """A rational surface has as many rows and columns of weights as of control points."""
    found, expected = (
        f"{len(rows)} × {len(rows[0])}" for rows in (surface["WeightsData"], surface["ControlPointsList"])
    )
    if found != expected:
        message = f"the surface has {found} weights for {expected} control points"
        yield Fault(message, at="WeightsData", expected=expected, found=found)


@where("IfcRationalBSplineSurfaceWithKnots.WeightValuesGreaterZero")
def surface_weights_are_positive(surface: Instance) -> Iterator[Fault]:
    """The weights of a rational surface are above zero."""
    rows, points = surface["WeightsData"], surface["ControlPointsList"]
    # The standard's Weights are indeterminate unless each control point has one.
    if len(rows) == len(points) and set(map(len, rows)) == {len(points[0])}:
        place, row = min(enumerate(rows, 1), key=lambda each: min(each[1]))
        yield from _positive(row, f" of row {place}")


def _positive(weights: Sequence[float], row: str) -> Iterator[Fault]:
    least = min(weights)
    if least <= 0:
        message = f"weight {weights.index(least) + 1}{row} must be above 0, not {show(least)}"
        yield Fault(message, at="WeightsData", expected="> 0", found=show(least))


def _consistent(spline: Instance, points: int, degree: str, knots: str, multiplicities: str) -> Iterator[Fault]:
    """The first thing that is wrong with one direction of a spline. The last three arguments name attributes."""
    if not 1 <= spline[degree] < points:
        limits = f"from 1 to {points - 1} for {points} control points"
        yield Fault(f"{degree} must be {limits}, not {show(spline[degree])}", at=degree)
    elif problem := _multiplicity_problem(spline[degree], points, len(spline[knots]), spline[multiplicities]):
        yield Fault(problem, at=multiplicities)
    elif fall := next((pair for pair in pairwise(spline[knots]) if pair[1] <= pair[0]), None):
        yield Fault(f"{knots} must rise, but {show(fall[1])} follows {show(fall[0])}", at=knots)


def _multiplicity_problem(degree: int, points: int, knots: int, multiplicities: Sequence[int]) -> str | None:
    for place, multiplicity in enumerate(multiplicities[:knots], 1):
        most = degree + 1 if place in (1, knots) else degree
        if not 1 <= multiplicity <= most:
            return f"at degree {degree}, knot {place} may occur from 1 to {most} times, not {show(multiplicity)}"
    total, needed = sum(multiplicities[:knots]), degree + points + 1
    if len(multiplicities) >= knots and total != needed:
        return f"the multiplicities add up to {total}, but degree {degree} and {points} control points need {needed}"
    return None
