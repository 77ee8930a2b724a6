"""Finds the point at a distance along an alignment's curve: in plan, with its heights, and with its cant."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate
from math import atan2, cos, sin
from typing import NamedTuple, TypeVar

import numpy as np

from ifcj.lint.bsi.geometry.arrays import Floats, as_indices, indexed_points
from ifcj.lint.bsi.geometry.segments import (
    Bend,
    Polyline,
    Stretch,
    location_of,
    number,
    points_in,
    pose_of,
    solve,
    stretch_of,
    unit,
)
from ifcj.lint.bsi.measuring import FAULTY, Unchecked
from ifcj.lint.rule import remembered
from ifcj.model.instance import Instance
from ifcj.model.placements import Z_AXIS, in_space, unit_direction
from ifcj.model.values import Typed

T = TypeVar("T")

# How far past its end a curve is still followed, as a share of its length: exporters round their distances.
_OVERRUN = 1e-5
# A placement further than this share of its length from the end of a cant segment is not where that ends.
_CANT_GAP = 1e-2
_BEYOND = "it lies beyond the ends of its curve"


class Frame(NamedTuple):
    """A point on a curve, and the directions in which the offsets from it are measured."""

    point: Floats
    ahead: Floats
    left: Floats
    up: Floats


class _Run:
    """The segments of one curve, each evaluated when it is first needed."""

    def __init__(self, curve: Instance) -> None:
        self.segments: Sequence[Instance] = curve["Segments"]
        if other := next((each for each in self.segments if not each.is_a("IfcCurveSegment")), None):
            raise Unchecked(f"its curve has an {other.type}")

    @cached_property
    def stretches(self) -> list[Stretch]:
        return [stretch_of(each) for each in self.segments]

    @cached_property
    def chained_starts(self) -> list[float]:
        """In plan, each segment starts at the distance where the one before ends."""
        return list(accumulate((each.length for each in self.stretches[:-1]), initial=0.0))

    @cached_property
    def placed_starts(self) -> list[float]:
        """A segment of heights or of cant is placed at its distance along the plan."""
        return [float(location_of(each["Placement"])[0]) for each in self.segments]

    def find(self, starts: Sequence[float], distance: float) -> int:
        """The index of the segment at a distance. One of no length is passed over, since it only marks an end."""
        index = max(bisect_right(starts, distance) - 1, 0)
        while index and not self.stretches[index].length:
            index -= 1
        slack = _OVERRUN * (starts[-1] - starts[0] + self.stretches[-1].length)
        if not starts[index] - slack <= distance <= starts[index] + self.stretches[index].length + slack:
            raise Unchecked(_BEYOND)
        return index


def point_at(expression: Instance) -> Floats:
    """The coordinates of an IfcPointByDistanceExpression, in the system of its curve."""
    along = expression.raw("DistanceAlong")
    if type(along) is not Typed:
        raise Unchecked(FAULTY)
    if along.type == "IfcParameterValue" and along.value:
        raise Unchecked("its place on the curve is a parameter, not a length")
    ahead, left, up = (number(expression[f"Offset{name}"] or 0) for name in ("Longitudinal", "Lateral", "Vertical"))
    frame = frame_at(expression["BasisCurve"], number(along.value))
    return frame.point + ahead * frame.ahead + left * frame.left + up * frame.up


def frame_at(curve: Instance, distance: float) -> Frame:
    if not curve.is_a("IfcSegmentedReferenceCurve"):
        return _with_heights(curve, distance)
    frame = _with_heights(curve["BaseCurve"], distance)
    rise, tilt = _cant_at(curve, distance)
    left, up = frame.left * cos(tilt) - frame.up * sin(tilt), frame.up * cos(tilt) + frame.left * sin(tilt)
    return Frame(frame.point + np.array([0, 0, rise]), frame.ahead, left, up)


def _once_for_each(read: Callable[[Instance], T]) -> Callable[[Instance], T]:
    """Thousands of placements lie on one curve."""
    known = remembered(read)

    def value_of(curve: Instance) -> T:
        if (value := known(curve)) is None:
            raise Unchecked(FAULTY)
        return value

    return value_of


_run_of = _once_for_each(_Run)


def _with_heights(curve: Instance, distance: float) -> Frame:
    if not curve.is_a("IfcGradientCurve"):
        return _in_plan(curve, distance)
    plan, run = _in_plan(curve["BaseCurve"], distance), _run_of(curve)
    index = run.find(run.placed_starts, distance)
    stretch, origin = run.stretches[index], pose_of(run.segments[index]["Placement"])

    def distance_and_slope(along: float) -> tuple[float, float]:
        pose = stretch.at(along, origin)
        return pose.point.real, pose.heading.real

    profile = stretch.at(solve(distance_and_slope, distance, distance - origin.point.real), origin)
    ahead = np.append(plan.ahead[:2] * profile.heading.real, profile.heading.imag)
    return _frame(np.append(plan.point[:2], profile.point.imag), ahead)


def _in_plan(curve: Instance, distance: float) -> Frame:
    if curve.type != "IfcCompositeCurve":
        polyline = _polyline_of(curve)
        if not -_OVERRUN <= distance / (float(polyline.distances[-1]) or 1) <= 1 + _OVERRUN:
            raise Unchecked(_BEYOND)
        return _frame(*polyline.at(distance))
    run = _run_of(curve)
    index = run.find(run.chained_starts, distance)
    origin = pose_of(run.segments[index]["Placement"])
    point, heading = run.stretches[index].at(distance - run.chained_starts[index], origin)
    return _frame(np.array([point.real, point.imag, 0]), np.array([heading.real, heading.imag, 0]))


@_once_for_each
def _polyline_of(curve: Instance) -> Polyline:
    if curve.is_a("IfcPolyline"):
        return Polyline(points_in(curve["Points"]))
    if not curve.is_a("IfcIndexedPolyCurve"):
        raise Unchecked(f"it lies on an {curve.type}")
    segments = curve["Segments"] or ()
    if any(each.type == "IfcArcIndex" for each in segments):
        raise Unchecked("it lies on an IfcIndexedPolyCurve with arcs")
    indices = as_indices(index for each in segments for index in each.value) if segments else None
    return Polyline(indexed_points(curve["Points"], indices))


def _frame(point: Floats, ahead: Floats) -> Frame:
    level = unit(complex(-ahead[1], ahead[0]))
    left = np.array([level.real, level.imag, 0])
    return Frame(point, ahead, left, np.cross(ahead, left).astype(float))


def _cant_at(curve: Instance, distance: float) -> tuple[float, float]:
    """How far the cant lifts the track's centre, and the angle by which it tilts its upward axis to the left.

    Both pass from a segment's placement to the next one's, in step with the curvature of the parent curve.
    """
    run = _run_of(curve)
    index = run.find(run.placed_starts, distance)
    stretch, first = run.stretches[index], _cant_of(run.segments[index]["Placement"])
    if not isinstance(stretch.parent, Bend):
        raise Unchecked("its cant follows neither a line nor a spiral")
    along = distance - run.placed_starts[index]
    with np.errstate(all="ignore"):
        start, here, end = (
            number(stretch.parent.curvature(stretch.start + each)) for each in (0, along, stretch.length)
        )
    if start == end:
        heading = _heading_of(run.segments[index]["Placement"])
        if not heading.imag:
            return first
        share = along / stretch.length if stretch.length else 0
    else:
        share = number((here - start) / (end - start))
    following = run.segments[index + 1]["Placement"] if index + 1 < len(run.segments) else curve["EndPoint"]
    end = run.placed_starts[index] + stretch.length
    if following is None or abs(location_of(following)[0] - end) > _CANT_GAP * stretch.length:
        raise Unchecked("its cant has no end point")
    last = _cant_of(following)
    return first[0] + share * (last[0] - first[0]), first[1] + share * (last[1] - first[1])


def _heading_of(placement: Instance) -> complex:
    return complex(*in_space(unit_direction(placement.if_declared("RefDirection")) or (1, 0))[:2])


def _cant_of(placement: Instance) -> tuple[float, float]:
    _, y, z = in_space(unit_direction(placement.if_declared("Axis")) or Z_AXIS)
    return float(location_of(placement)[1]), atan2(y, z)
