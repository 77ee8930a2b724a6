"""Decides which instances stand inline in the nested layout, and finds the inverse attributes."""

from array import array
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import chain
from typing import NamedTuple

from ifcj.converter.spf.store import store_of
from ifcj.model.links import Links
from ifcj.model.model import Model
from ifcj.model.values import references_in
from ifcj.model.work import Runner
from ifcj.schemas.release import Entity, Inverse, Release

DEEPEST = 64
_UNUSED, _IN_DATA = -1, -2
_UNSEEN, _ON_PATH = -1, -2


class Inverses(NamedTuple):
    """A sorted table: the instance at `sources[n]` is in inverse attribute `indices[n]` of that at `targets[n]`."""

    targets: "array[int]"
    indices: "array[int]"
    sources: "array[int]"


class Nesting(NamedTuple):
    # How many levels down each position stands inline, which is 0 in `data`.
    depths: bytes
    inverses: Inverses


def plan_nesting(model: Model, with_inverses: bool, run: Runner) -> tuple[Nesting, list[Sequence[int]]]:
    """The nesting, and the positions in batches. Each is a run of `data` with all that stands inline in it."""
    store = store_of(model)
    links = run("linking", Links.of, model, store.all_batches(long=True), threads=True)
    sources = model.index.of_types(filter(lambda name: _inverted(model.release.entity(name)), model.index.names))
    batches = store.batches(sources if with_inverses else [], long=True)
    if not store.is_large:
        depths, _ = _depths(_only_users(len(model), links, store.rooted))
        table = sorted(row for batch in batches for row in _inverses(model, batch))
        inverses = Inverses(*(array("i", [row[column] for row in table]) for column in range(3)))
        return Nesting(depths, inverses), [range(len(model))] if len(model) else []
    from ifcj.converter.ifcjson.write import nesting_arrays

    users = nesting_arrays.only_users(len(model), links, store.rooted)
    depths, items = nesting_arrays.depths_by_level(users, DEEPEST) or _depths(users)
    del users
    tables = run("nesting", nesting_arrays.inverses, (model, _inverse_indices), batches, threads=True)
    nesting = Nesting(depths, Inverses(*nesting_arrays.in_order(tables)))
    return nesting, nesting_arrays.batches_of_items(items, store.lengths, store.step_size)


def _only_users(size: int, links: Iterable[Links], rooted: Iterable[int]) -> "array[int]":
    """For each position that can stand inline, the only one that refers to it. For the others it is negative."""
    # The last item is the one that position -1, a missing instance, writes to.
    users = array("i", [_UNUSED]) * (size + 1)
    for position in rooted:
        users[position] = _IN_DATA
    for each in links:
        for source, target in each.pairs():
            users[target] = source if users[target] == _UNUSED else _IN_DATA
    users.pop()
    return users


def _inverses(model: Model, sources: Sequence[int]) -> set[tuple[int, int, int]]:
    """The rows of `Inverses` that the instances at these positions make."""
    index = model.index
    entities = list(map(model.release.entity, index.names))
    return {
        (target, which, source)
        for source, row in zip(sources, model.store.rows(sources), strict=True)
        for place, value in enumerate(row)
        for target in map(index.position, references_in(value))
        if target >= 0
        for which in _inverse_indices(entities[index.codes[target]], entities[index.codes[source]], place)
    }


@cache
def _inverted(entity: Entity | None) -> dict[int, str]:
    """The name of each attribute of a rooted entity that some IfcRoot has an inverse of, by its position."""
    if entity is None or not entity.rooted:
        return {}
    names = {each.attribute for each in _rooted_inverses(entity.release) if each.entity in entity.ancestors}
    return {place: name for name, place in entity.positions.items() if name in names}


@cache
def _rooted_inverses(release: Release) -> list[Inverse]:
    facts = (release.entity_names[name].get("inverses", ()) for name in release.family("IfcRoot"))
    return [Inverse(*each) for each in chain.from_iterable(facts)]


def _inverse_indices(target: Entity | None, source: Entity | None, place: int) -> list[int]:
    """Which of the target's inverse attributes list a source that refers to it with the value at this place."""
    attribute = _inverted(source).get(place)
    if not (target and target.rooted and source and attribute):
        return []
    inverses = enumerate(target.inverses.values())
    return [which for which, each in inverses if each.attribute == attribute and each.entity in source.ancestors]


def _depths(users: "array[int]") -> "tuple[bytes, array[int]]":
    """The depth of each position, and the position of the item of `data` that it is, or stands in."""
    depths = [0 if user < 0 else _UNSEEN for user in users]
    items = array("i", range(len(users)))
    # Users tend to follow what they use, so from the end most of them have their depth already.
    for start in reversed(range(len(users))):
        if depths[start] != _UNSEEN:
            continue
        path, position = [], start
        while depths[position] == _UNSEEN:
            depths[position] = _ON_PATH
            path.append(position)
            position = users[position]
        while depths[position] == _ON_PATH:  # The path ran into itself: the whole circle stands in `data`.
            depths[path.pop()] = 0
        while path:
            position = path.pop()
            user = users[position]
            depths[position] = depth = (depths[user] + 1) % (DEEPEST + 1)
            if depth:
                items[position] = items[user]
    return bytes(depths), items
