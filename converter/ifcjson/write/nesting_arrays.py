"""Plans the nesting of a large model as array code. `nesting.py` has the plain twins."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from itertools import chain

import numpy as np

from ifcj.converter.spf.arrays.spans import Numbers, ranges, starts_of
from ifcj.model.arrays import as_array, packed
from ifcj.model.links import Links
from ifcj.model.model import Model
from ifcj.schemas.release import Entity

InverseIndices = Callable[[Entity | None, Entity | None, int], list[int]]


def only_users(size: int, links: Iterable[Links], rooted: "array[int]") -> "array[int]":
    """For each position that can stand inline, the only one that refers to it. For the others it is -1."""
    # The last item is the one that position -1, a missing instance, writes to.
    users, uses = np.empty(size + 1, np.int32), np.zeros(size + 1, np.int32)
    for each in links:
        targets = np.asarray(each.targets)
        users[targets] = np.repeat(as_array(each.sources), each.counts)
        np.add.at(uses, targets, np.int32(1))
    users[uses != 1] = users[np.asarray(rooted)] = -1
    return packed("i", users[:-1])


def depths_by_level(users: "array[int]", deepest: int) -> "tuple[bytes, array[int]] | None":
    """Each position's depth, and its item of `data`. None if instances form a circle, or go below the `deepest`."""
    user, depths = np.asarray(users), np.zeros(len(users), np.uint8)
    is_placed = user < 0
    items = np.arange(len(users), dtype=np.int32)
    waiting = items[~is_placed]
    for depth in range(1, deepest + 1):
        is_next = is_placed[user[waiting]]
        if not is_next.any():
            break
        level, waiting = waiting[is_next], waiting[~is_next]
        depths[level], items[level], is_placed[level] = depth, items[user[level]], True
    return None if len(waiting) else (depths.tobytes(), packed("i", items))


def batches_of_items(items: "array[int]", lengths: "array[int]", size: int) -> list[Sequence[int]]:
    """The positions in ascending batches of about `size` bytes of SPF. Each is in the batch of its item."""
    sizes = np.bincount(items, weights=lengths).astype(np.int64)
    batches = starts_of(sizes) // size
    # Numbers of 16 bits are sorted much faster.
    batches = batches.astype(np.min_scalar_type(batches.max(initial=0)))[np.asarray(items)]
    runs = np.split(batches.argsort(kind="stable"), np.bincount(batches).cumsum())
    return [packed("i", run) for run in runs if len(run)]


def inverses(state: tuple[Model, InverseIndices], batch: Sequence[int]) -> Numbers:
    """The three columns of `Inverses` for these sources, in no order and with repeats."""
    model, indices_for = state
    numbers, counts, places = model.store.attribute_references(batch)
    targets, sources = as_array(model.index.position_array(numbers)), np.repeat(as_array(batch), counts)
    is_found = targets >= 0
    targets, sources, places = targets[is_found], sources[is_found], places[is_found]
    # There are few distinct cases of two types and a place, and each is looked up once.
    codes, entities = np.asarray(model.index.codes), list(map(model.release.entity, model.index.names))
    shape = len(entities), len(entities), int(places.max(initial=0)) + 1
    all_cases = np.ravel_multi_index((codes[targets], codes[sources], places), shape)
    cases, choices = np.unique(all_cases, return_inverse=True)
    columns = (each.tolist() for each in np.unravel_index(cases, shape))
    found = [indices_for(entities[one], entities[other], place) for one, other, place in zip(*columns, strict=True)]
    sizes = as_array(list(map(len, found)))
    indices = as_array(list(chain.from_iterable(found)))[ranges(starts_of(sizes)[choices], sizes[choices])]
    return np.array([np.repeat(targets, sizes[choices]), indices, np.repeat(sources, sizes[choices])], np.int32)


def in_order(tables: Iterable[Numbers]) -> "list[array[int]]":
    """The columns of all the tables, with their rows sorted, and each row once."""
    table = np.concatenate([np.empty((3, 0), np.int32), *tables], axis=1)
    table = table[:, np.lexsort(table[::-1])]
    is_new = np.ones(table.shape[1], np.bool_)
    is_new[1:] = (table[:, 1:] != table[:, :-1]).any(axis=0)
    return [packed("i", column[is_new]) for column in table]
