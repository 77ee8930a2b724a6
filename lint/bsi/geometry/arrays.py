"""A model's points and lists of references as arrays, so that a rule needs no Python call for each point.

Instances are known by their positions. What is missing or faulty is -1, and leads to a point that is NaN.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain
from math import nan
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ifcj.lint.bsi.measuring import FAULTY, Unchecked
from ifcj.lint.rule import remembered
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.placements import real
from ifcj.model.values import Ref

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

# Below this, a product of several lengths cannot overflow.
LARGEST = 1e30
# Few points of a building lie in one plane across this direction.
_SWEEP = np.array([0.7336, 0.5583, 0.3873])


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


def positions_of(model: Model, entity: str) -> Ints:
    """The instances of an entity and its subtypes."""
    return ints(model.index.of_types(model.release.family(entity)))


def instance_at(model: Model, position: int) -> Instance:
    return model[model.index.numbers[position]]


def values_of(model: Model, entity: str, attribute: str) -> list[Any]:
    """The unchecked values of an attribute, in the order of `positions_of`."""
    return [value for _, _, values in model.columns(entity, [attribute]) for value in values]


def rows_in(known: Ints, positions: Ints) -> Ints:
    """Where each position is among the sorted `known` ones. Any other gets the row after the last."""
    rows = np.searchsorted(known, positions)
    return np.where(np.append(known, -2)[rows] == positions, rows, len(known))


def starts_of(groups: Ints) -> Ints:
    """Where each run of equal numbers begins."""
    return np.flatnonzero(np.diff(groups, prepend=-1))


@dataclass(frozen=True)
class Lists:
    """What one attribute of some instances refers to."""

    holders: Ints
    counts: Ints
    items: Ints

    @classmethod
    def read(cls, model: Model, holders: Ints, values: Sequence[Any]) -> "Lists":
        """From a reference or a list of them for each of the sorted `holders`."""
        lists = [each if type(each) is tuple and each else (each,) for each in values]
        numbers = list(chain.from_iterable(lists))
        if set(map(type, numbers)) <= {Ref}:
            items = model.index.positions(numbers)
        else:
            items = [model.index.position(each) if type(each) is Ref else -1 for each in numbers]
        return cls(holders, ints([*map(len, lists), 1]), ints([*items, -1]))

    def of(self, positions: Ints) -> tuple[Ints, Ints]:
        """For each item of these instances: the index of its holder in `positions`, and the item."""
        rows = rows_in(self.holders, positions)
        counts = self.counts[rows]
        owners = np.repeat(np.arange(len(rows)), counts)
        shifts = (np.cumsum(self.counts) - self.counts)[rows] - (np.cumsum(counts) - counts)
        return owners, self.items[np.arange(len(owners)) + shifts[owners]]


def lists_of(model: Model, entity: str, attribute: str) -> Lists:
    """Read once for all rules."""
    return model.memo(_reader_of_lists(entity, attribute))


@cache
def _reader_of_lists(entity: str, attribute: str) -> Callable[[Model], Lists]:
    return lambda model: Lists.read(model, positions_of(model, entity), values_of(model, entity, attribute))


class Points:
    """All IfcCartesianPoints of a model. Use it through `model.memo`."""

    def __init__(self, model: Model) -> None:
        self._positions = positions_of(model, "IfcCartesianPoint")
        batches = [_as_points(values) for _, _, values in model.columns("IfcCartesianPoint", ["Coordinates"])]
        self.coordinates = np.concatenate([*batches, np.full((1, 3), nan)])

    def rows(self, positions: Ints) -> Ints:
        return rows_in(self._positions, positions)

    def at(self, positions: Ints) -> Floats:
        return self.coordinates[self.rows(positions)]


def _as_points(values: Sequence[Any]) -> Floats:
    """Three coordinates for each value, of which the missing ones are 0."""
    if set(map(type, values)) != {tuple} or set(map(type, chain.from_iterable(values))) != {float}:
        values = [tuple(map(real, each)) if _is_numbers(each) else () for each in values]
    counts = ints(map(len, values))
    if counts.max(initial=0) > 3:
        return _as_points([each if len(each) <= 3 else () for each in values])
    points = np.zeros((len(values), 3))
    points[np.arange(3) < counts[:, None]] = np.fromiter(chain.from_iterable(values), float)
    points[(counts == 0) | ~(np.abs(points) < LARGEST).all(axis=1)] = nan
    return points


def _is_numbers(value: Any) -> bool:
    return type(value) is tuple and set(map(type, value)) <= {float, int}


@remembered
def _coordinates_in(point_list: Instance) -> Floats:
    return _as_points(point_list["CoordList"])


def indexed_points(point_list: Instance, indices: Ints | None = None) -> Floats:
    """The points of an IfcCartesianPointList at these indices, which start at 1, or all of them."""
    points = _coordinates_in(point_list)
    if points is None:
        raise Unchecked(FAULTY)
    return finite(points if indices is None else points[within(indices, len(points))])


def as_indices(values: Iterable[Any]) -> Ints:
    listed = list(values)
    if not set(map(type, listed)) <= {int} or max(map(abs, listed), default=0) >= 2**62:
        raise Unchecked(FAULTY)
    return ints(listed)


def within(indices: Ints, size: int) -> Ints:
    """IFC's indices into a list of this size, as Python's."""
    if ((indices < 1) | (indices > size)).any():
        raise Unchecked("an index points outside its list")
    return indices - 1


def finite(numbers: Floats) -> Floats:
    if not (np.abs(numbers) < LARGEST).all():
        raise Unchecked(FAULTY)
    return numbers


def faulty_groups(points: Floats, groups: Ints, count: int) -> Flags:
    """Which of `count` groups has a point that is NaN."""
    return np.bincount(groups[np.isnan(points[:, 0])], minlength=count) > 0


def distances(first: Floats, second: Floats) -> Floats:
    lengths: Floats = np.linalg.norm(first - second, axis=-1)
    return lengths


def close_pairs(points: Floats, groups: Ints, tolerances: Floats) -> tuple[Ints, Ints]:
    """Pairs of points in one group that are nearer than its tolerance. A cluster gives a chain, not every pair.

    The points are sorted along one direction, and each looks ahead only as far as the tolerance reaches.
    """
    along = points @ _SWEEP
    order = np.lexsort((along, groups))
    here, step = np.arange(len(order)), 0
    firsts, seconds = [order[:0]], [order[:0]]
    while len(here):
        step += 1
        here = here[here + step < len(order)]
        first, second = order[here], order[here + step]
        tolerance = tolerances[groups[first]]
        in_reach = (groups[first] == groups[second]) & (along[second] - along[first] <= tolerance)
        here, first, second = here[in_reach], first[in_reach], second[in_reach]
        close = distances(points[first], points[second]) < tolerance[in_reach]
        firsts.append(first[close])
        seconds.append(second[close])
        here = here[~close]
    return np.concatenate(firsts), np.concatenate(seconds)


def components(count: int, first: Ints, second: Ints) -> Ints:
    """For each of `count` nodes, the lowest node that the links between `first` and `second` connect it to."""
    lowest = np.arange(count)
    while len(first):
        np.minimum.at(lowest, np.maximum(first, second), np.minimum(first, second))
        while not np.array_equal(further := lowest[lowest], lowest):
            lowest = further
        first, second = lowest[first], lowest[second]
        apart = first != second
        first, second = first[apart], second[apart]
    return lowest
