"""Decides which instances stand inline in the nested layout, and finds the inverse attributes."""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, compress, count, repeat

from ifcj.converter.spf.store import store_of
from ifcj.model.model import Model
from ifcj.model.values import Ref, references_in
from ifcj.model.work import Runner
from ifcj.schemas.declarations import Entity, Inverse
from ifcj.schemas.release import Release

DEEPEST = 64
_UNUSED, _IN_DATA = -1, -2
_UNSEEN, _ON_PATH = -1, -2


@dataclass(frozen=True, slots=True)
class Nesting:
    # 1 at each position that stands inline.
    inline: bytes
    # The positions that stand in `data`, and the size in SPF of each with all that is inline in it.
    tops: "array[int]"
    sizes: "array[int]"
    # For each position, in pairs: the index of an inverse in its entity's `inverses`, and a position that is in it.
    inverses: "dict[int, array[int]]"


def plan_nesting(model: Model, with_inverses: bool, run: Runner) -> Nesting:
    store = store_of(model)
    users = array("i", [_UNUSED]) * len(model)
    inverses: dict[int, array[int]] = {}
    for sources, targets, found in run("linking", _links, (model, with_inverses), store.all_batches()):
        for source, target in zip(sources, targets, strict=True):
            if target >= 0:
                users[target] = source if users[target] == _UNUSED else _IN_DATA
        for target, slot, source in zip(found[::3], found[1::3], found[2::3], strict=True):
            if target in inverses:
                inverses[target].extend((slot, source))
            else:
                inverses[target] = array("i", (slot, source))
    for position in store.rooted:
        users[position] = _IN_DATA
    depths, sizes = _settle(users, store.lengths)
    tops = array("i", compress(count(), (depth == 0 for depth in depths)))
    return Nesting(bytes(map(bool, depths)), tops, array("q", map(sizes.__getitem__, tops)), inverses)


def _links(state: tuple[Model, bool], positions: Sequence[int]) -> "tuple[array[int], array[int], array[int]]":
    model, with_inverses = state
    numbers, counts = model.store.references(positions)
    sources = array("i", chain.from_iterable(map(repeat, positions, counts)))
    inverses = array("i", _inverse_links(model, positions) if with_inverses else ())
    return sources, array("i", model.index.positions(numbers)), inverses


def _inverse_links(model: Model, positions: Sequence[int]) -> Iterator[int]:
    """In threes: an IfcRoot's position, the index of one of its inverses, and the position that is in that."""
    index, release = model.index, model.release
    entities = [release.entity(name) for name in index.names]
    wanted = [bool(entity and entity.rooted and _inverted(entity)) for entity in entities]
    sources = list(compress(positions, map(wanted.__getitem__, map(index.codes.__getitem__, positions))))
    for source, row in zip(sources, model.store.rows(sources), strict=True):
        entity = entities[index.codes[source]]
        assert entity is not None
        for place, attribute in _inverted(entity):
            value = row[place] if place < len(row) else None
            for number in (value,) if type(value) is Ref else dict.fromkeys(references_in(value)):
                target = index.position(number)
                for slot in _slots(entities[index.codes[target]], entity, attribute) if target >= 0 else ():
                    yield from (target, slot, source)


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
    tops, sizes = array("i", range(len(users))), array("q", lengths)
    for start in range(len(users)):
        path, position = [], start
        while depths[position] == _UNSEEN:
            depths[position] = _ON_PATH
            path.append(position)
            position = users[position]
        while depths[position] == _ON_PATH:  # The path ran into itself: the whole circle stands in `data`.
            depths[path.pop()] = 0
        for position in reversed(path):
            user = users[position]
            depths[position] = depth = (depths[user] + 1) % (DEEPEST + 1)
            if depth:
                tops[position] = top = tops[user]
                sizes[top] += lengths[position]
    return depths, sizes
