"""Rules on lines, polylines, and trimmed, offset and composite curves."""

from collections.abc import Iterator
from itertools import pairwise

from ifcj.lint.rule import Fault
from ifcj.lint.where.support.attribute_checks import (
    forbids_kind,
    needs_dimension,
    needs_kind,
    needs_one_dimension,
    needs_positive,
)
from ifcj.lint.where.support.dimension import dimension_of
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


@where("IfcTrimmedCurve.WR43", "IfcTrimmedCurve.NoTrimOfBoundedCurves")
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


def _one_of_each(curve: Instance, attribute: str) -> Iterator[Fault]:
    trim = curve[attribute]
    if len(trim) == 2 and trim[0].type == trim[1].type:
        both = f"{show(trim[0])} and {show(trim[1])}"
        yield Fault(f"{attribute} may hold one point and one parameter, but holds {both}", at=attribute)
