"""Traces the boundary of a profile as a chain of points, with short chords in the place of its arcs.

Points are complex numbers.
"""

from cmath import phase
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil, cos, inf, pi, tau
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifcj.lint.bsi.geometry.arrays import Flags, Floats, as_indices, finite, indexed_points, ints
from ifcj.lint.bsi.geometry.chains import rise_of
from ifcj.lint.bsi.geometry.segments import (
    coordinates_of,
    location_of,
    number,
    plane_axes,
    pose_of,
    radians,
    stretch_of,
    unit,
)
from ifcj.lint.bsi.measuring import FAULTY, Unchecked
from ifcj.model.instance import Instance
from ifcj.model.placements import in_space, real

Complexes = NDArray[np.complex128]

# Chords to a full circle. Most outlines are clear of themselves by far, and need no second, finer look.
COARSE, FINE = 64, 4096
# Segments that are further apart than this share of the outline's size do not make one curve.
_WIDEST_GAP = 1e-3
_MOST_SEGMENTS = 100_000
_HIGHEST_DEGREE = 30
_NOT_FLAT = "it does not lie in the plane of the profile"


@dataclass(frozen=True)
class Outline:
    points: Complexes
    # For each edge, whether it is a chord of a curve.
    curved: Flags
    # How far a chord may be from its curve.
    sag: float

    @property
    def corners(self) -> Floats:
        """The points as rows of x and y."""
        return self.points.view(np.float64).reshape(-1, 2)


class _Piece(NamedTuple):
    points: Complexes
    sag: float = 0

    def reversed(self) -> "_Piece":
        return _Piece(self.points[::-1], self.sag)


def outline_of(curve: Instance, precision: float, chords: int) -> Outline:
    """With about this many chords to a full circle. If it is closed, its last point equals its first."""
    with np.errstate(all="ignore"):
        pieces = [
            piece for part, forwards in _parts_of(curve) for piece in _directed(part, forwards, precision, chords)
        ]
        everything = np.concatenate([piece.points for piece in pieces])
        finite(np.abs(everything))
        widest = max(_WIDEST_GAP * float(np.abs(everything - everything[0]).max()), precision)
    runs = [pieces[0].points]
    for piece in pieces[1:]:
        if abs(piece.points[0] - runs[-1][-1]) > widest:
            raise Unchecked("its segments do not join")
        runs.append(_moved_to(piece.points, piece.sag, runs[-1][-1]))
    if abs(runs[-1][-1] - runs[0][0]) < (widest if len(pieces) > 1 or pieces[0].sag else precision):
        runs[-1] = _moved_to(runs[-1][::-1], pieces[-1].sag, runs[0][0])[::-1]
    points = np.concatenate([runs[0][:1], *(run[1:] for run in runs)])
    curved = np.repeat([piece.sag > 0 for piece in pieces], [len(run) - 1 for run in runs])
    kept = _without_repeats(points, precision)
    return Outline(points[kept], curved[kept[1:] - 1], max(piece.sag for piece in pieces))


def _moved_to(points: Complexes, sag: float, start: complex) -> Complexes:
    """Closes the gap that rounding leaves between two segments. A curve takes it up bit by bit, so it gets no kink."""
    if points[0] == start:
        return points
    moved = points + (start - points[0]) * np.linspace(1, 0, len(points)) if sag else points.copy()
    moved[0] = start
    return moved


def _without_repeats(points: Complexes, precision: float) -> NDArray[np.int64]:
    """The indices of the points that are apart from the one before. The others are for `bsi/repeated-point`."""
    if (np.abs(np.diff(points)) >= precision).all():
        return np.arange(len(points))
    kept, listed = [0], points.tolist()
    for index, point in enumerate(listed):
        if abs(point - listed[kept[-1]]) >= precision:
            kept.append(index)
    while len(kept) > 1 and abs(listed[-1] - listed[kept[-1]]) < precision:
        kept.pop()
    return ints([*kept, len(listed) - 1])


def _parts_of(curve: Instance) -> Iterator[tuple[Instance, bool]]:
    """The curves that a composite curve is made of, at any depth, and whether each is followed forwards."""
    waiting = [(curve, True)]
    for _ in range(_MOST_SEGMENTS):
        if not waiting:
            return
        part, forwards = waiting.pop()
        if part.is_a("IfcCompositeCurveSegment"):
            waiting.append((part["ParentCurve"], forwards == part["SameSense"]))
        elif part.is_a("IfcCompositeCurve") and "BaseCurve" not in part:
            waiting += [(each, forwards) for each in part["Segments"][:: -1 if forwards else 1]]
        else:
            yield part, forwards
        if len(waiting) > _MOST_SEGMENTS:
            break
    raise Unchecked("it has too many segments, or is a part of itself")


def _directed(curve: Instance, forwards: bool, precision: float, chords: int) -> list[_Piece]:
    pieces = _pieces_of(curve, precision, chords)
    return pieces if forwards else [each.reversed() for each in reversed(pieces)]


def _pieces_of(curve: Instance, precision: float, chords: int) -> list[_Piece]:
    if curve.is_a("IfcPolyline"):
        return [_Piece(_through(curve["Points"]))]
    if curve.is_a("IfcIndexedPolyCurve"):
        return _indexed(curve, precision, chords)
    if curve.is_a("IfcConic"):
        return [_conic(_axes(curve), 0, tau, chords)]
    if curve.is_a("IfcTrimmedCurve"):
        return [_trimmed(curve, chords)]
    if curve.is_a("IfcBSplineCurve"):
        return [_sampled(_spline(curve, chords)[1])]
    if curve.is_a("IfcCurveSegment"):
        stretch, origin = stretch_of(curve), pose_of(curve["Placement"])
        distances = np.linspace(0, stretch.length, min(chords, 256) + 1)
        return [_sampled(np.array([stretch.at(each, origin).point for each in distances.tolist()]))]
    raise Unchecked(f"it has an {curve.type}")


def _through(points: Sequence[Instance]) -> Complexes:
    return _flat([in_space(each["Coordinates"]) for each in points])


def _flat(points: Sequence[Sequence[float]]) -> Complexes:
    if len({z for _, _, z in points}) > 1:
        raise Unchecked(_NOT_FLAT)
    return np.array([complex(x, y) for x, y, _ in points])


def _sampled(points: Complexes) -> _Piece:
    """A chord is about an eighth of the second difference away from a smooth curve, so a quarter is safe."""
    return _Piece(points, float(np.abs(np.diff(points, 2)).max(initial=0)) / 4)


def _angles(start: float, sweep: float, chords: int) -> tuple[Floats, float]:
    """Even steps that include the middle of the arc, and how far a chord is from a circle of radius 1."""
    count = 4 * max(ceil(abs(sweep) / tau * chords / 4), 1)
    return start + np.arange(count + 1) * (sweep / count), max(1 - cos(sweep / count / 2), 1e-16)


def _indexed(curve: Instance, precision: float, chords: int) -> list[_Piece]:
    if not curve["Segments"]:
        return [_Piece(_flat(indexed_points(curve["Points"]).tolist()))]
    pieces = []
    for segment in curve["Segments"]:
        points = indexed_points(curve["Points"], as_indices(segment.value))
        # `bsi/straight-arc` reports an arc that is none.
        is_arc = segment.type == "IfcArcIndex" and rise_of(points[None])[0] >= precision
        flat = _flat(points.tolist())
        pieces.append(_arc_through(*flat.tolist(), chords=chords) if is_arc else _Piece(flat))
    return pieces


def _arc_through(start: complex, middle: complex, end: complex, *, chords: int) -> _Piece:
    # An arc turns twice as far as its two chords do.
    half = phase((end - middle) / (middle - start))
    angles, sag = _angles(0, 2 * half, chords)
    spoke = (end - start) / (np.exp(2j * half) - 1)
    points = start + spoke * (np.exp(1j * angles) - 1)
    points[-1] = end
    return _Piece(points, sag * float(abs(spoke)))


def _axes(conic: Instance) -> tuple[complex, complex, complex]:
    """The centre, and the two semi-axes as vectors."""
    x, y = plane_axes(conic["Position"])
    if abs((x.conjugate() * y).imag) < 1 - 1e-9:
        raise Unchecked(_NOT_FLAT)
    names = ("Radius", "Radius") if conic.is_a("IfcCircle") else ("SemiAxis1", "SemiAxis2")
    x, y = x * number(conic[names[0]]), y * number(conic[names[1]])
    if not (x.conjugate() * y).imag:
        raise Unchecked(FAULTY)
    return complex(*location_of(conic["Position"])[:2]), x, y


def _conic(axes: tuple[complex, complex, complex], start: float, sweep: float, chords: int) -> _Piece:
    centre, x, y = axes
    angles, sag = _angles(start, sweep, chords)
    return _Piece(centre + x * np.cos(angles) + y * np.sin(angles), sag * max(abs(x), abs(y)))


def _trimmed(curve: Instance, chords: int) -> _Piece:
    basis, trims = curve["BasisCurve"], [_trim(curve, name) for name in ("Trim1", "Trim2")]
    if basis.is_a("IfcLine"):
        direction = unit(complex(*in_space(basis["Dir"]["Orientation"]["DirectionRatios"])[:2]))
        origin, step = complex(*coordinates_of(basis["Pnt"])[:2]), direction * number(basis["Dir"]["Magnitude"])
        return _Piece(np.array([each if isinstance(each, complex) else origin + step * each for each in trims]))
    if basis.is_a("IfcBSplineCurve"):
        return _trimmed_spline(basis, trims, chords)
    if not basis.is_a("IfcConic"):
        raise Unchecked(f"it has a trimmed {basis.type}")
    centre, x, y = axes = _axes(basis)
    start, end = (
        _angle_of(each - centre, x, y) if isinstance(each, complex) else radians(each, curve) for each in trims
    )
    sense = 1 if curve["SenseAgreement"] else -1
    sweep = (sense * (end - start)) % tau
    # Trims that are a full turn apart but for rounding leave the whole curve.
    if not sweep or (sweep < 1e-6 and abs(end - start) > pi):
        sweep = tau
    return _conic(axes, start, sense * sweep, chords)


def _trim(curve: Instance, attribute: str) -> complex | float:
    """A point or a parameter. Of both, the point counts unless the curve prefers the other."""
    points = [each for each in curve[attribute] if type(each) is Instance]
    parameters = [each.value for each in curve[attribute] if type(each) is not Instance]
    if parameters and (not points or curve["MasterRepresentation"] == "PARAMETER"):
        return number(parameters[0])
    return complex(*coordinates_of(points[0])[:2])


def _angle_of(spoke: complex, x: complex, y: complex) -> float:
    return phase(complex(number((spoke / x).real), number((spoke / y).real)))


def _trimmed_spline(spline: Instance, trims: Sequence[complex | float], chords: int) -> _Piece:
    along, points = _spline(spline, FINE)
    start, end = (along[np.abs(points - each).argmin()] if isinstance(each, complex) else each for each in trims)
    points = _spline(spline, chords, min(start, end), max(start, end))[1]
    piece = _sampled(points if start < end else points[::-1])
    for trim in trims:
        piece = _Piece(_moved_to(piece.points, piece.sag, trim), piece.sag) if isinstance(trim, complex) else piece
        piece = piece.reversed()
    return piece


def _spline(curve: Instance, chords: int, start: float = -inf, end: float = inf) -> tuple[Floats, Complexes]:
    """Parameters from `start` to `end` and their points, by de Boor's algorithm. Without knots it is a Bézier curve."""
    controls = _through(curve["ControlPointsList"])
    finite(np.abs(controls))
    weights = finite(np.array([*map(real, curve.if_declared("WeightsData") or [1.0] * len(controls))]))
    degree = curve["Degree"]
    if not 0 < degree < min(len(controls), _HIGHEST_DEGREE) or len(weights) != len(controls):
        raise Unchecked(FAULTY)
    knots = _knots_of(curve, degree, len(controls))
    breaks = np.unique(knots[degree : len(controls) + 1].clip(start, end))
    if len(breaks) < 2:
        raise Unchecked(FAULTY)
    steps = min(chords // 4, max(4, 64 * chords // len(breaks)))
    along = np.append(np.linspace(breaks[:-1], breaks[1:], steps, endpoint=False).T, breaks[-1])
    last = np.searchsorted(knots, breaks[-1]) - 1
    spans = np.minimum(np.searchsorted(knots, along, "right") - 1, last)
    weighted = np.stack([controls * weights, weights + 0j])
    terms: list[Any] = [weighted[:, spans - degree + each] for each in range(degree + 1)]
    for level in range(1, degree + 1):
        for each in range(degree, level - 1, -1):
            low, high = knots[spans - degree + each], knots[spans + 1 + each - level]
            terms[each] = terms[each - 1] + (terms[each] - terms[each - 1]) * (along - low) / (high - low)
    return along, terms[degree][0] / terms[degree][1]


def _knots_of(curve: Instance, degree: int, count: int) -> Floats:
    if "Knots" in curve:
        knots, repeats = finite(np.array([*map(real, curve["Knots"])])), as_indices(curve["KnotMultiplicities"])
    else:
        spans = (count - 1) // degree
        knots, repeats = np.arange(spans + 1.0), ints([degree + 1, *[degree] * (spans - 1), degree + 1])
    fits = len(knots) == len(repeats) and repeats.min() > 0 and sum(repeats.tolist()) == count + degree + 1
    if not fits or (np.diff(knots) < 0).any():
        raise Unchecked(FAULTY)
    return np.repeat(knots, repeats)
