"""Evaluates an IfcCurveSegment: where it is, and where it heads, at a distance from its start.

Points and directions in a plane are complex numbers. A segment takes a stretch of its parent curve, and moves it
so that it starts at its placement and sets off along that placement's x axis. So the parent's own position does not
matter. A negative length runs backwards along the parent.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil, copysign, pi
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.polynomial.polynomial import polyder, polyint, polyval

from ifcj.lint.bsi.geometry.arrays import LARGEST, Floats, finite
from ifcj.lint.bsi.measuring import FAULTY, Unchecked
from ifcj.model.instance import Instance
from ifcj.model.placements import axes_of, in_space, real
from ifcj.model.units.declared import unit_for
from ifcj.model.units.projects import project_of
from ifcj.model.values import Typed

# The attributes of the spirals, by the power of the distance that each adds to the curvature.
_TERMS = (
    "ConstantTerm",
    "LinearTerm",
    "QuadraticTerm",
    "CubicTerm",
    "QuarticTerm",
    "QuinticTerm",
    "SexticTerm",
    "SepticTerm",
)
# Gauss-Legendre quadrature with 16 nodes is exact to rounding while the curve turns by a radian or less.
_NODES, _WEIGHTS = leggauss(16)
_FEWEST_PANELS = 4
_MOST_TURNING = 1000
_NEWTON_STEPS = 60


class Pose(NamedTuple):
    point: complex
    # Of length 1.
    heading: complex


@dataclass(frozen=True)
class Bend:
    """A curve that is given by its curvature at each distance: a line, a circle or a spiral.

    The curvature is a polynomial, plus `cosine` times half a wave or `sine` times a whole wave over the `span`.
    """

    terms: Floats
    cosine: float = 0
    sine: float = 0
    span: float = 1

    def curvature(self, along: float) -> float:
        phase = pi * along / self.span
        return float(polyval(along, self.terms) + self.cosine * np.cos(phase) + self.sine * np.sin(2 * phase))

    def angle(self, along: Any) -> Any:
        """The integral of the curvature."""
        phase = pi * along / self.span
        waves = self.cosine * np.sin(phase) - self.sine * np.cos(2 * phase) / 2
        return polyval(along, polyint(self.terms)) + waves * self.span / pi

    def travel(self, start: float, length: float) -> Pose:
        """The end of a stretch, as seen from its start."""
        angles = self.angle(np.linspace(start, start + length, 65))
        turning = np.abs(np.diff(angles)).sum()
        if not turning < _MOST_TURNING:
            raise Unchecked("it winds too tightly")
        panels = _FEWEST_PANELS + ceil(2 * turning)
        way = _integral(lambda along: np.exp(1j * (self.angle(along) - angles[0])), start, length, panels)
        return Pose(complex(way * copysign(1, length)), complex(np.exp(1j * (angles[-1] - angles[0]))))


@dataclass(frozen=True)
class Polynomial:
    """An IfcPolynomialCurve, whose distances count from the parameter 0."""

    coefficients: Any

    def length_to(self, parameter: float) -> float:
        slopes = polyder(self.coefficients)
        return float(_integral(lambda each: np.abs(polyval(each, slopes)), 0, parameter, 4 * _FEWEST_PANELS))

    def travel(self, start: float, length: float) -> Pose:
        return _seen_from(self._at(start), self._at(start + length), length)

    def _at(self, along: float) -> Pose:
        slopes = polyder(self.coefficients)
        guess = along / (abs(slopes[0]) or 1)
        parameter = solve(lambda each: (self.length_to(each), float(abs(polyval(each, slopes)))), along, guess)
        return Pose(complex(polyval(parameter, self.coefficients)), unit(complex(polyval(parameter, slopes))))


@dataclass(frozen=True)
class Polyline:
    points: Floats

    @cached_property
    def distances(self) -> Floats:
        """Of each point, along the polyline."""
        return np.append(0, np.cumsum(np.linalg.norm(np.diff(self.points, axis=0), axis=1)))

    def at(self, along: float) -> tuple[Floats, Floats]:
        """The point and the direction at a distance. Past an end, the polyline goes straight on."""
        distances = self.distances
        if not distances[-1]:
            raise Unchecked(FAULTY)
        # The end of the leg. Searching from these sides passes over legs of no length.
        end = (
            np.searchsorted(distances, min(along, distances[-1]))
            if along > 0
            else np.searchsorted(distances, 0, "right")
        )
        direction = (self.points[end] - self.points[end - 1]) / (distances[end] - distances[end - 1])
        return self.points[end] + direction * (along - distances[end]), direction

    def travel(self, start: float, length: float) -> Pose:
        # A stretch that starts at a corner sets off along the leg after it.
        point, direction = self.at(start)[0], self.at(start + length * 1e-9)[1]
        end, last = self.at(start + length)
        first = Pose(complex(*point[:2]), unit(complex(*direction[:2])))
        return _seen_from(first, Pose(complex(*end[:2]), unit(complex(*last[:2]))), length)


@dataclass(frozen=True)
class Stretch:
    """The part of its parent curve that a segment takes."""

    parent: Bend | Polynomial | Polyline
    start: float
    signed_length: float

    @property
    def length(self) -> float:
        return abs(self.signed_length)

    def at(self, distance: float, origin: Pose) -> Pose:
        if not distance:
            return origin
        with np.errstate(all="ignore"):
            way = self.parent.travel(self.start, distance * copysign(1, self.signed_length))
        finite(np.array([way.point.real, way.point.imag, way.heading.real]))
        return Pose(origin.point + origin.heading * way.point, origin.heading * way.heading)


def stretch_of(segment: Instance) -> Stretch:
    parent, (start, length) = segment["ParentCurve"], (_measure(segment, "Start"), _measure(segment, "Length"))
    if not length.value:
        return Stretch(Bend(np.zeros(1)), 0, 0)
    with np.errstate(all="ignore"):
        curve = _parent_curve(parent, abs(length.value))
        first = _distance_to(start.value, parent, curve) if start.type == "IfcParameterValue" else start.value
        if length.type != "IfcParameterValue":
            return Stretch(curve, number(first), length.value)
        if isinstance(curve, Polynomial) and start.type != "IfcParameterValue" and start.value:
            raise Unchecked("it starts at a length and runs for a parameter")
        offset = start.value if isinstance(curve, Polynomial) else 0
        span = _distance_to(offset + length.value, parent, curve) - _distance_to(offset, parent, curve)
    return Stretch(curve, number(first), number(span))


def pose_of(placement: Instance) -> Pose:
    """The origin and the x axis of a placement in the plane."""
    x, y = plane_axes(placement)
    if (x.conjugate() * y).imag < 1 - 1e-9:
        raise Unchecked("a placement is tilted out of its plane")
    return Pose(complex(*location_of(placement)[:2]), x)


def plane_axes(placement: Instance) -> tuple[complex, complex]:
    """The x and y axes of a placement, as seen from above."""
    if not placement.is_a("IfcAxis2Placement2D", "IfcAxis2Placement3D"):
        raise Unchecked(f"it is placed by an {placement.type}")
    axes = axes_of(placement)
    if axes is None:
        raise Unchecked(FAULTY)
    return complex(*axes[0][:2]), complex(*axes[1][:2])


def location_of(placement: Instance) -> Floats:
    return coordinates_of(placement["Location"])


def coordinates_of(point: Instance) -> Floats:
    if "Coordinates" not in point:
        raise Unchecked(f"it is placed by an {point.type}")
    coordinates: Floats = points_in([point])[0]
    return coordinates


def points_in(points: Sequence[Instance]) -> Floats:
    return finite(np.array([in_space(point["Coordinates"]) for point in points]))


def number(value: Any) -> float:
    """A value that is safe to calculate with."""
    if not isinstance(value, float | int) or isinstance(value, bool) or not abs(value) < LARGEST:
        raise Unchecked(FAULTY)
    return float(value)


def unit(direction: complex) -> complex:
    if not 0 < max(abs(direction.real), abs(direction.imag)) < LARGEST:
        raise Unchecked(FAULTY)
    return direction / abs(direction)


def radians(angle: float, instance: Instance) -> float:
    """An angle that is in the unit of the instance's project."""
    angle_unit = unit_for(instance.model, "IfcPlaneAngleMeasure", None, project_of(instance))
    return number(angle * (angle_unit.scale if angle_unit else 1))


def solve(value_and_slope: Callable[[float], tuple[float, float]], target: float, guess: float) -> float:
    """Where a rising function has the target value, by Newton's method."""
    for _ in range(_NEWTON_STEPS):
        value, slope = value_and_slope(guess)
        if abs(value - target) <= 1e-13 * max(abs(target), 1):
            return guess
        if not slope > 0:
            break
        guess = number(guess + (target - value) / slope)
    raise Unchecked("no point was found at its distance along the curve")


def _integral(function: Callable[[Any], Any], start: float, length: float, panels: int) -> Any:
    shares = (np.arange(panels)[:, None] + (_NODES + 1) / 2) / panels
    return (function(start + length * shares) * _WEIGHTS).sum() * length / panels / 2


def _seen_from(start: Pose, end: Pose, length: float) -> Pose:
    return Pose((end.point - start.point) / start.heading * copysign(1, length), end.heading / start.heading)


def _measure(segment: Instance, name: str) -> Typed:
    """Unchecked, because drafts of IFC4X3 had IfcNonNegativeLengthMeasure here, which means the same."""
    value = segment.raw(f"Segment{name}")
    if type(value) is not Typed:
        raise Unchecked(FAULTY)
    return Typed(value.type, number(value.value))


def _parent_curve(parent: Instance, span: float) -> Bend | Polynomial | Polyline:
    if parent.is_a("IfcLine"):
        return Bend(np.zeros(1))
    if parent.is_a("IfcPolyline"):
        return Polyline(points_in(parent["Points"]))
    if not parent.is_a("IfcCircle", "IfcSpiral", "IfcPolynomialCurve"):
        raise Unchecked(f"its parent curve is an {parent.type}")
    pose_of(parent["Position"])
    if parent.is_a("IfcCircle"):
        if not number(parent["Radius"]) > 0:
            raise Unchecked(FAULTY)
        return Bend(np.array([_term(parent["Radius"], 0)]))
    if parent.is_a("IfcPolynomialCurve"):
        x, y, z = ([*map(real, parent[f"Coefficients{axis}"] or (0.0, 0.0))] for axis in "XYZ")
        if any(z):
            raise Unchecked("its parent curve leaves the plane")
        x, y = (each + [0.0] * (len(x) + len(y) - len(each)) for each in (x, y))
        return Polynomial(finite(np.array(x)) + 1j * finite(np.array(y)))
    if parent.is_a("IfcClothoid"):
        return Bend(np.array([0, _term(parent["ClothoidConstant"], 1)]))
    terms = np.array([_term(parent.if_declared(name), power) for power, name in enumerate(_TERMS)])
    return Bend(terms, _term(parent.if_declared("CosineTerm"), 0), _term(parent.if_declared("SineTerm"), 0), span)


def _term(length: float | None, power: int) -> float:
    """The factor of this power of the distance, for a term A: sign(A) / |A|^(power + 1). Exporters write 0 for none."""
    return float(np.sign(number(length)) / np.abs(number(length)) ** (power + 1)) if length else 0.0


def _distance_to(parameter: float, parent: Instance, curve: Bend | Polynomial | Polyline) -> float:
    if not parameter:
        return 0
    if isinstance(curve, Polynomial):
        return curve.length_to(parameter)
    if parent.is_a("IfcLine"):
        return parameter * number(parent["Dir"]["Magnitude"])
    if parent.is_a("IfcCircle"):
        return radians(parameter, parent) * number(parent["Radius"])
    # Exporters do not agree on what the parameter of a spiral is.
    raise Unchecked(f"it takes a part of an {parent.type} by parameter, not by length")
