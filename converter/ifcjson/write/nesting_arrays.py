"""Who uses each instance of a large model and how deep it stands, as array code. `nesting.py` has the plain twins."""

from array import array
from collections.abc import Iterable

import numpy as np

from ifcj.model.arrays import as_array, packed
from ifcj.model.links import Links


def only_users(size: int, links: Iterable[Links]) -> "array[int]":
    """For each position, the one that refers to it if there is exactly one reference. If not, -1."""
    # The last item is the one that position -1, a missing instance, writes to.
    users, uses = np.empty(size + 1, np.int32), np.zeros(size + 1, np.int32)
    for each in links:
        targets = np.asarray(each.targets)
        users[targets] = np.repeat(as_array(each.sources), each.counts)
        np.add.at(uses, targets, np.int32(1))
    users[uses != 1] = -1
    return packed("i", users[:-1])


def depths_by_level(
    users: "array[int]", lengths: "array[int]", deepest: int
) -> "tuple[bytes, array[int], array[int]] | None":
    """`depths`, `tops` and `sizes` of the nesting. None if instances form a circle, or go below the `deepest` level."""
    user, depths = np.asarray(users), np.zeros(len(users), np.uint8)
    is_placed = user < 0
    tops, waiting = np.flatnonzero(is_placed), np.flatnonzero(~is_placed).astype(np.int32)
    # For each position, which of the tops it stands in.
    items = np.zeros(len(users), np.int32)
    items[tops] = np.arange(len(tops))
    for depth in range(1, deepest + 1):
        is_next = is_placed[user[waiting]]
        if not is_next.any():
            break
        level, waiting = waiting[is_next], waiting[~is_next]
        depths[level], items[level], is_placed[level] = depth, items[user[level]], True
    if len(waiting):
        return None
    return depths.tobytes(), packed("i", tops), packed("q", np.bincount(items, weights=np.asarray(lengths)))
