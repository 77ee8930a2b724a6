"""Measures chains of points: polylines, polygonal loops and indexed curves."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from ifcj.lint.bsi.geometry.arrays import (
    Flags,
    Floats,
    Ints,
    Points,
    as_indices,
    close_pairs,
    distances,
    faulty_groups,
    indexed_points,
    instance_at,
    ints,
    lists_of,
    positions_of,
    starts_of,
)
from ifcj.lint.bsi.geometry.precision import precision_of, precisions_at
from ifcj.model.instance import Instance
from ifcj.model.model import Model


class Repeat(NamedTuple):
    """Two points that are one within the precision, by their places in the list, from 1."""

    holder: Instance
    first: int
    second: int
    distance: float
    point: Sequence[float]


class _Chains:
    """The points of all polylines or of all polygonal loops, one after the other."""

    def __init__(self, model: Model, entity: str, attribute: str) -> None:
        self.model = model
        self.holders = positions_of(model, entity)
        self.owner, self.positions = lists_of(model, entity, attribute).of(self.holders)
        self.points = model.memo(Points).at(self.positions)
        self.precisions = precisions_at(model, self.holders)
        self.firsts = starts_of(self.owner)
        self.lasts = np.append(self.firsts[1:], len(self.owner)) - 1
        self.faulty = faulty_groups(self.points, self.owner, len(self.holders))

    def closed(self) -> Flags:
        return distances(self.points[self.firsts], self.points[self.lasts]) < self.precisions

    def repeat(self, first: int, second: int) -> Repeat:
        owner = self.owner[first]
        before = int(self.firsts[owner]) - 1
        distance = float(distances(self.points[first], self.points[second]))
        holder = instance_at(self.model, self.holders[owner])
        return Repeat(holder, int(first) - before, int(second) - before, distance, self.points[first].tolist())


def repeated_points(model: Model, entity: str, attribute: str) -> tuple[list[Repeat], list[Instance]]:
    """A repeat in each loop or polyline that has one, and those with a faulty point."""
    chains = _Chains(model, entity, attribute)
    compared = np.ones(len(chains.owner), bool)
    if entity == "IfcPolyline":  # It may end where it starts.
        compared[chains.lasts[chains.closed()]] = False
    kept = np.flatnonzero(compared)
    pairs = np.sort(kept[np.array(close_pairs(chains.points[kept], chains.owner[kept], chains.precisions))], axis=0)
    pairs = pairs[:, np.lexsort(pairs[::-1])]
    repeats = [chains.repeat(first, second) for first, second in pairs[:, starts_of(chains.owner[pairs[0]])].T]
    return repeats, [instance_at(model, each) for each in chains.holders[chains.faulty]]


def loosely_closed_polylines(model: Model) -> list[Repeat]:
    """The polylines that end where they start, but at another IfcCartesianPoint."""
    chains = _Chains(model, "IfcPolyline", "Points")
    loose = chains.closed() & (chains.positions[chains.firsts] != chains.positions[chains.lasts])
    return [chains.repeat(first, last) for first, last in zip(chains.firsts[loose], chains.lasts[loose], strict=True)]


def indexed_repeats(curve: Instance) -> list[Repeat]:
    """The steps of an IfcIndexedPolyCurve that lead nowhere. The places are indices into its point list."""
    if segments := curve["Segments"]:
        indices = as_indices(chain.from_iterable(each.value for each in segments))
        points = indexed_points(curve["Points"], indices)
        segment = np.repeat(np.arange(len(segments)), ints(len(each.value) for each in segments))
    else:
        points = indexed_points(curve["Points"])
        indices, segment = np.arange(1, len(points) + 1), np.zeros(len(points), np.int64)
    steps = distances(points[:-1], points[1:])
    # A segment starts with the index that the one before ends with, and that is no step.
    is_joint = (segment[:-1] != segment[1:]) & (indices[:-1] == indices[1:])
    short = np.flatnonzero((steps < precision_of(curve)) & ~is_joint)
    return [
        Repeat(curve, int(indices[at]), int(indices[at + 1]), float(steps[at]), points[at].tolist()) for at in short
    ]


def straight_arcs(curve: Instance) -> list[tuple[list[int], float]]:
    """The indices of each arc whose middle point is on the line through its ends, and how far it is from that."""
    arcs = [each.value for each in curve["Segments"] or () if each.type == "IfcArcIndex"]
    if not arcs:
        return []
    indices: Ints = as_indices(chain.from_iterable(arcs)).reshape(-1, 3)
    rises = rise_of(indexed_points(curve["Points"], indices))
    return [(indices[at].tolist(), float(rises[at])) for at in np.flatnonzero(rises < precision_of(curve))]


def rise_of(arcs: Floats) -> Floats:
    """For rows of three points, the distance of the second from the line through the others. It is 0 without a line."""
    start, middle, end = arcs[:, 0], arcs[:, 1], arcs[:, 2]
    chords = distances(start, end)
    rises: Floats = np.linalg.norm(np.cross(middle - start, end - start), axis=1) / np.where(chords > 0, chords, 1)
    return rises
