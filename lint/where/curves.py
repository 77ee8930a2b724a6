"""Rules on lines, polylines, trimmed, offset and composite curves, and B-spline curves and surfaces."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ifcj.lint.rule import Fault
from ifcj.lint.where.support.checks import (
    forbids_kind,
    needs_as_many,
    needs_dimension,
    needs_kind,
    needs_one_dimension,
    needs_positive,
)
from ifcj.lint.where.support.geometry import dimension_of
from ifcj.lint.where.support.proposition import where
from ifcj.model.instance import Instance
from ifcj.model.wording import show

_COEFFICIENTS = ("CoefficientsX", "CoefficientsY", "CoefficientsZ")


@where("IfcLine.WR1", "IfcLine.SameDim")
def line_has_one_dimension(line: Instance) -> Iterator[Fault]:
    """The point and the vector of a line have the same dimension."""
    point, vector = dimension_of(line["Pnt"]), dimension_of(line["Dir"])
    if point and vector and point != vector:
        message = f"the line's point {show(line['Pnt'])} is {point}D, but its vector {show(line['Dir'])} is {vector}D"
        yield Fault(message, at="Dir", expected=f"{point}D", found=f"{vector}D")


@where("IfcPolyline.WR41", "IfcPolyline.SameDim")
def polyline_has_one_dimension(polyline: Instance) -> Iterator[Fault]:
    """All points of a polyline have the same dimension."""
    return needs_one_dimension(polyline, "Points")


@where("IfcIndexedPolyCurve.Consecutive")
def segments_are_consecutive(curve: Instance) -> Iterator[Fault]:
    """Each segment of an indexed curve starts at the index at which the one before it ends."""
    for place, (before, segment) in enumerate(pairwise(curve["Segments"] or ()), 2):
        end, start = show(before.value[-1]), show(segment.value[0])
        if before.value[-1] != segment.value[0]:
            message = f"segment {place} starts at point {start}, but segment {place - 1} ends at point {end}"
            yield Fault(message, at="Segments", expected=end, found=start)
            return


@where("IfcTrimmedCurve.WR41", "IfcTrimmedCurve.Trim1ValuesConsistent")
def first_trim(curve: Instance) -> Iterator[Fault]:
    """Two values for the first trim of a curve are a point and a parameter."""
    return _one_of_each(curve, "Trim1")


@where("IfcTrimmedCurve.WR42", "IfcTrimmedCurve.Trim2ValuesConsistent")
def second_trim(curve: Instance) -> Iterator[Fault]:
    """Two values for the second trim of a curve are a point and a parameter."""
    return _one_of_each(curve, "Trim2")


@where(
    "IfcTrimmedCurve.WR43",
    "IfcTrimmedCurve.NoTrimOfBoundedCurves",
    headline="A curve that already has ends is trimmed",
    advice="Write the part of the curve that is wanted as a curve of its own.",
)
def basis_is_unbounded(curve: Instance) -> Iterator[Fault]:
    """A curve that is already bounded is not trimmed."""
    return forbids_kind(curve, "BasisCurve", "IfcBoundedCurve", "a bounded curve cannot be trimmed")


@where("IfcOffsetCurve2D.WR1", "IfcOffsetCurve2D.DimIs2D")
def offset_in_plane(curve: Instance) -> Iterator[Fault]:
    """A 2D offset curve is based on a 2D curve."""
    return needs_dimension(curve, "BasisCurve", 2)


@where("IfcOffsetCurve3D.WR1", "IfcOffsetCurve3D.DimIs2D")
def offset_in_space(curve: Instance) -> Iterator[Fault]:
    """A 3D offset curve is based on a 3D curve."""
    return needs_dimension(curve, "BasisCurve", 3)


@where("IfcCompositeCurve.WR41", "IfcCompositeCurve.CurveContinuous")
def composite_is_continuous(curve: Instance) -> Iterator[Fault]:
    """Only the last segment of a composite curve may end in a discontinuous transition."""
    segments = curve["Segments"]
    for place, segment in enumerate(segments[:-1], 1):
        if segment["Transition"] == "DISCONTINUOUS":
            gap = f"segment {place} of {len(segments)}, {show(segment)}, is DISCONTINUOUS"
            yield Fault(f"{gap}, which only the last segment may be", at="Segments")
            return


@where("IfcCompositeCurve.WR42", "IfcCompositeCurve.SameDim")
def composite_has_one_dimension(curve: Instance) -> Iterator[Fault]:
    """All segments of a composite curve have the same dimension."""
    return needs_one_dimension(curve, "Segments")


@where("Ifc2DCompositeCurve.WR1", "IfcBoundaryCurve.IsClosed")
def composite_is_closed(curve: Instance) -> Iterator[Fault]:
    """The curve is closed: its last segment does not end in a discontinuous transition."""
    last = curve["Segments"][-1]
    if last["Transition"] == "DISCONTINUOUS":
        yield Fault(f"the curve must be closed, but its last segment {show(last)} is DISCONTINUOUS", at="Segments")


@where("Ifc2DCompositeCurve.WR2")
def composite_is_2d(curve: Instance) -> Iterator[Fault]:
    """A 2D composite curve is made of 2D segments."""
    found = dimension_of(curve)
    if found not in (2, None):
        message = f"the curve must be 2D, but its first segment {show(curve['Segments'][0])} is {found}D"
        yield Fault(message, at="Segments", expected="2D", found=f"{found}D")


@where("IfcCompositeCurveSegment.WR1", "IfcCompositeCurveSegment.ParentIsBoundedCurve")
def segment_is_bounded(segment: Instance) -> Iterator[Fault]:
    """A segment of a composite curve is a bounded curve."""
    return needs_kind(segment, "ParentCurve", "IfcBoundedCurve")


@where("IfcReparametrisedCompositeCurveSegment.PositiveLengthParameter")
def parameter_length(segment: Instance) -> Iterator[Fault]:
    """The parametric length of a segment is above zero."""
    return needs_positive(segment, "ParamLength")


@where("IfcPolynomialCurve.CorrectPositionDim")
def polynomial_fits_position(curve: Instance) -> Iterator[Fault]:
    """A polynomial curve has a 3D position, or a 2D position and no coefficients for z."""
    found = dimension_of(curve["Position"])
    in_space = curve["CoefficientsZ"] is not None
    if found == 1 or (found == 2 and in_space):
        expected = "3D, because the curve has CoefficientsZ" if in_space else "2D or 3D"
        yield Fault(f"Position must be {expected}, but {show(curve['Position'])} is {found}D", at="Position")


@where("IfcPolynomialCurve.ValidCoefficients")
def polynomial_has_two_axes(curve: Instance) -> Iterator[Fault]:
    """A polynomial curve has coefficients for at least two of x, y and z."""
    given = [name for name in _COEFFICIENTS if curve[name] is not None]
    if len(given) < 2:
        found = f"only {given[0]}" if given else "none"
        yield Fault(f"the curve needs coefficients for two of x, y and z, but has {found}")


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


def _one_of_each(curve: Instance, attribute: str) -> Iterator[Fault]:
    trim = curve[attribute]
    if len(trim) == 2 and trim[0].type == trim[1].type:
        both = f"{show(trim[0])} and {show(trim[1])}"
        yield Fault(f"{attribute} may hold one point and one parameter, but holds {both}", at=attribute)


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
