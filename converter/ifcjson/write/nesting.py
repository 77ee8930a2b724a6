"""Decides which instances stand inline in the nested layout, and finds the inverse attributes."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, compress, count
from operator import not_
from typing import Any

from ifcj.converter.spf.store import store_of
from ifcj.model.index import items_at
from ifcj.model.links import Links
from ifcj.model.model import Model
from ifcj.model.values import Ref, references_in
from ifcj.model.work import Runner
from ifcj.schemas.release import Entity, Inverse, Release

DEEPEST = 64
_UNUSED, _IN_DATA = -1, -2
_UNSEEN, _ON_PATH = -1, -2


@dataclass(frozen=True, slots=True)
class Nesting:
    # How many levels down each position stands inline, which is 0 in `data`.
    depths: bytes
    # The positions that stand in `data`, and the size in SPF of each with all that is inline in it.
    tops: "array[int]"
    sizes: "array[int]"
    # For each position, in pairs: the index of an inverse in its entity's `inverses`, and a position that is in it.
    inverses: "dict[int, array[int]]"


def plan_nesting(model: Model, with_inverses: bool, run: Runner) -> Nesting:
    store = store_of(model)
    users = _only_users(model, run("linking", Links.of, model, store.all_batches()))
    for position in store.rooted:
        users[position] = _IN_DATA
    # Finding the depths is one long task, which the search for inverses runs beside.
    batches = store.batches(_inverting(model)) if with_inverses else []
    results = run("nesting", _depths_or_inverses, (model, users), [None, *batches])
    depths, tops, sizes = next(results)
    inverses: dict[int, array[int]] = {}
    for found in results:
        for target, pairs in found.items():
            if target in inverses:
                inverses[target].fromlist(pairs)
            else:
                inverses[target] = array("i", pairs)
    return Nesting(depths, tops, sizes, inverses)


def _only_users(model: Model, links: Iterable[Links]) -> "array[int]":
    """For each position, the one that refers to it if there is exactly one reference. If not, it is negative."""
    if model.store.is_large:
        from ifcj.converter.ifcjson.write.nesting_arrays import only_users

        return only_users(len(model), links)
    # The last item is the one that position -1, a missing instance, writes to.
    users = array("i", [_UNUSED]) * (len(model) + 1)
    for each in links:
        for source, target in each.pairs():
            users[target] = source if users[target] == _UNUSED else _IN_DATA
    users.pop()
    return users


def _depths_or_inverses(state: "tuple[Model, array[int]]", positions: Sequence[int] | None) -> Any:
    model, users = state
    if positions is not None:
        return _inverses(model, positions)
    store = store_of(model)
    if store.is_large:
        from ifcj.converter.ifcjson.write.nesting_arrays import depths_by_level

        return depths_by_level(users, store.lengths, DEEPEST) or _depths(users, store.lengths)
    return _depths(users, store.lengths)


def _inverting(model: Model) -> list[int]:
    """The positions of the instances that can be in an inverse attribute of an IfcRoot."""
    rooted = store_of(model).rooted
    wanted = [bool(each and each.rooted and _inverted(each)) for each in map(model.release.entity, model.index.names)]
    return list(compress(rooted, items_at(wanted, items_at(model.index.codes, rooted))))


def _inverses(model: Model, sources: Sequence[int]) -> dict[int, list[int]]:
    """What the instances at these positions add to `Nesting.inverses`."""
    index, codes = model.index, model.index.codes
    entities = list(map(model.release.entity, index.names))
    inverted = [_inverted(entity) if entity and entity.rooted else [] for entity in entities]
    found: dict[int, list[int]] = {}
    for source, row in zip(sources, model.store.rows(sources), strict=True):
        entity = entities[codes[source]]
        for place, attribute in inverted[codes[source]]:
            value = row[place] if place < len(row) else None
            for number in (value,) if type(value) is Ref else dict.fromkeys(references_in(value)):
                if (target := index.position(number)) >= 0:
                    for which in _inverse_indices(entities[codes[target]], entity, attribute):
                        found.setdefault(target, []).extend((which, source))
    return found


@cache
def _inverted(entity: Entity) -> list[tuple[int, str]]:
    """The position and the name of each attribute of the entity that some IfcRoot has an inverse of."""
    names = {each.attribute for each in _rooted_inverses(entity.release) if each.entity in entity.ancestors}
    return [(place, name) for name, place in entity.positions.items() if name in names]


@cache
def _rooted_inverses(release: Release) -> list[Inverse]:
    facts = (release.entity_names[name].get("inverses", ()) for name in release.family("IfcRoot"))
    return [Inverse(*each) for each in chain.from_iterable(facts)]


@cache
def _inverse_indices(target: Entity | None, source: Entity, attribute: str) -> list[int]:
    inverses = target.inverses.values() if target and target.rooted else ()
    return [
        which for which, each in enumerate(inverses) if each.attribute == attribute and each.entity in source.ancestors
    ]


def _depths(users: "array[int]", lengths: "array[int]") -> "tuple[bytes, array[int], array[int]]":
    """`depths`, `tops` and `sizes` of the nesting. `users` has each position's one user, if it has just one."""
    depths = [0 if user < 0 else _UNSEEN for user in users]
    items, sizes = users[:], array("q", lengths)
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
                items[position] = item = user if depth == 1 else items[user]
                sizes[item] += lengths[position]
    tops = list(compress(count(), map(not_, depths)))
    return bytes(depths), array("i", tops), array("q", items_at(sizes, tops))
