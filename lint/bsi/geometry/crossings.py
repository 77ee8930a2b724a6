"""Finds where the boundary of a profile crosses or touches itself. This needs shapely."""

from typing import NamedTuple

import numpy as np
import shapely

from ifcj.lint.bsi.geometry.arrays import Flags, Ints
from ifcj.lint.bsi.geometry.outlines import COARSE, FINE, Outline, outline_of
from ifcj.lint.bsi.geometry.precision import precision_of
from ifcj.model.instance import Instance

# Edges whose neighbours are sought at once, which bounds the memory if all of them are near each other.
_BATCH = 256
# An outline of thousands of arcs gets fewer chords for each.
_MOST_POINTS = 500_000


class Contact(NamedTuple):
    point: tuple[float, float]
    # 0 where the curve crosses or meets itself.
    gap: float


def contact_in(curve: Instance) -> Contact | None:
    """A place where a curve comes nearer to itself than its precision."""
    precision = precision_of(curve)
    outline = outline_of(curve, precision, COARSE)
    if len(outline.points) < 3:
        return None
    line = shapely.linestrings(outline.corners)
    with np.errstate(all="ignore"):
        if shapely.is_simple(line) and shapely.minimum_clearance(line) >= precision + 2 * outline.sag:
            return None
        chords = min(FINE, COARSE * max(_MOST_POINTS // len(outline.points), 1))
        return _first_contact(outline_of(curve, precision, chords) if outline.sag else outline, precision)


def _first_contact(outline: Outline, precision: float) -> Contact | None:
    corners = outline.corners
    edges = np.asarray(shapely.linestrings(np.stack([corners[:-1], corners[1:]], axis=1)))
    if fold := _fold_in(outline, precision):
        return fold
    tree, is_closed = shapely.STRtree(edges), outline.points[0] == outline.points[-1]
    for start in range(0, len(edges), _BATCH):
        first, second = tree.query(edges[start : start + _BATCH], predicate="dwithin", distance=precision)
        first = first + start
        apart = (second > first + 1) & ~(is_closed & (second - first == len(edges) - 1))
        first, second = first[apart], second[apart]
        gaps = np.asarray(shapely.distance(edges[first], edges[second]))
        found = np.flatnonzero((gaps < precision) & ~_in_cusp(outline, first, second, precision))
        if len(found):
            nearest = found[gaps[found].argmin()]
            x, y = shapely.get_coordinates(shapely.shortest_line(edges[first[nearest]], edges[second[nearest]]))[0]
            return Contact((float(x), float(y)), float(gaps[nearest]))
    return None


def _fold_in(outline: Outline, precision: float) -> Contact | None:
    """A corner at which one straight edge runs back along the one before."""
    steps = np.diff(outline.points)
    before, after = steps, np.roll(steps, -1)
    turns = before.conjugate() * after
    widths = np.abs(turns.imag) / np.maximum(np.abs(before), np.abs(after))
    folds = (turns.real < 0) & (widths < precision) & ~outline.curved & ~np.roll(outline.curved, -1)
    folds[-1] &= outline.points[0] == outline.points[-1]
    if not folds.any():
        return None
    corner = outline.points[folds.argmax() + 1]
    return Contact((float(corner.real), float(corner.imag)), float(widths[folds.argmax()]))


def _in_cusp(outline: Outline, first: Ints, second: Ints, precision: float) -> Flags:
    """Whether two edges are near only because an arc leaves their common corner along a tangent.

    Then the loop that they cut off is thinner than the precision and the error of the chords.
    """
    points = outline.points - outline.points[0]
    areas = np.append(0, np.cumsum((points[:-1].conjugate() * points[1:]).imag)) / 2
    lengths = np.append(0, np.cumsum(np.abs(np.diff(points))))

    def is_thin(start: Ints, end: Ints, area: float, length: float) -> Flags:
        enclosed = area + areas[end] - areas[start] + (points[end].conjugate() * points[start]).imag / 2
        thin: Flags = np.abs(enclosed) < (precision + outline.sag) * (length + lengths[end] - lengths[start])
        return thin

    thin = is_thin(first + 1, second, 0, 0) | is_thin(second + 1, first, areas[-1], lengths[-1])
    in_cusp: Flags = thin & (outline.curved[first] | outline.curved[second])
    return in_cusp
