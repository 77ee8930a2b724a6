"""Decides which instances stand inline in the nested layout, and finds the inverse attributes."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, compress, count
from operator import not_

from ifcj.converter.spf.store import store_of
from ifcj.model.links import Links
from ifcj.model.model import Model
from ifcj.model.picking import pick
from ifcj.model.values import Ref, references_in
from ifcj.model.work import Runner
from ifcj.schemas.declarations import Entity, Inverse
from ifcj.schemas.release import Release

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
    # The last item is the one that position -1, a missing instance, writes to.
    users = array("i", [_UNUSED]) * (len(model) + 1)
    inverses: dict[int, array[int]] = {}
    for links, found in run("linking", _links, (model, with_inverses), store.all_batches()):
        for source, target in links.pairs():
            users[target] = source if users[target] == _UNUSED else _IN_DATA
        for target, pairs in found.items():
            if target in inverses:
                inverses[target].fromlist(pairs)
            else:
                inverses[target] = array("i", pairs)
    users.pop()
    for position in store.rooted:
        users[position] = _IN_DATA
    depths, sizes = _settle(users, store.lengths)
    tops = list(compress(count(), map(not_, depths)))
    return Nesting(bytes(depths), array("i", tops), array("q", pick(sizes, tops)), inverses)


def _links(state: tuple[Model, bool], positions: Sequence[int]) -> tuple[Links, dict[int, list[int]]]:
    model, with_inverses = state
    return Links.of(model, positions), _inverses(model, positions) if with_inverses else {}


def _inverses(model: Model, positions: Sequence[int]) -> dict[int, list[int]]:
    """What the instances at these positions add to `Nesting.inverses`."""
    index, codes = model.index, model.index.codes
    entities = list(map(model.release.entity, index.names))
    plans = [_inverted(entity) if entity and entity.rooted else [] for entity in entities]
    sources = list(compress(positions, pick(plans, pick(codes, positions))))
    found: dict[int, list[int]] = {}
    for source, row in zip(sources, model.store.rows(sources), strict=True):
        entity = entities[codes[source]]
        for place, attribute in plans[codes[source]]:
            value = row[place] if place < len(row) else None
            for number in (value,) if type(value) is Ref else dict.fromkeys(references_in(value)):
                if (target := index.position(number)) >= 0:
                    for slot in _slots(entities[codes[target]], entity, attribute):
                        found.setdefault(target, []).extend((slot, source))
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
def _slots(target: Entity | None, source: Entity, attribute: str) -> list[int]:
    inverses = target.inverses.values() if target and target.rooted else ()
    return [
        slot for slot, each in enumerate(inverses) if each.attribute == attribute and each.entity in source.ancestors
    ]


def _settle(users: "array[int]", lengths: "array[int]") -> tuple[list[int], "array[int]"]:
    """Each position's depth under its item of `data`, and each item's size. `users` has the one user of a position."""
    depths = [0 if user < 0 else _UNSEEN for user in users]
    tops, sizes = users[:], array("q", lengths)
    # Users tend to follow what they use, so from the end most of them are settled already.
    for start in reversed(range(len(users))):
        if depths[start] != _UNSEEN:
            continue
        path = [start]
        if depths[position := users[start]] < 0:
            depths[start] = _ON_PATH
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
                tops[position] = top = user if depth == 1 else tops[user]
                sizes[top] += lengths[position]
    return depths, sizes
