"""Finds the statements that differ between a model and an edited copy, mostly without parsing them."""

from collections.abc import Sequence
from itertools import compress
from operator import ne

from ifcj.converter.spf.store import store_of
from ifcj.model.index import items_at
from ifcj.model.model import Model
from ifcj.model.work import Runner

_BATCHES_A_TASK = 16


def touched_numbers(before: Model, after: Model, run: Runner) -> set[int] | None:
    """The #numbers that only one of the models has, or that have other values in each.

    None if the models are numbered so differently that this would be most of them.
    """
    old, new = (
        set(zip(items_at(each.index.numbers, each.guids()[0]), each.guids()[1], strict=True))
        for each in (before, after)
    )
    if before.release is not after.release or 2 * len(old & new) <= len(old):
        return None
    batches = before.batches()
    tasks = [batches[start : start + _BATCHES_A_TASK] for start in range(0, len(batches), _BATCHES_A_TASK)]
    touched = set[int]().union(*run("comparing statements", _touched, (before, after), tasks))
    places = before.index.positions(after.index.numbers)
    return touched.union(compress(after.index.numbers, map((-1).__eq__, places)))


def _touched(models: tuple[Model, Model], batches: Sequence[Sequence[int]]) -> list[int]:
    return [number for batch in batches for number in _touched_in(*models, batch)]


def _touched_in(before: Model, after: Model, positions: Sequence[int]) -> list[int]:
    old, new = store_of(before), store_of(after)
    numbers = items_at(before.index.numbers, positions)
    first = max(after.index.position(numbers[0]), 0)
    in_step = range(first, first + len(numbers))
    # The same bytes beyond ASCII may be other letters in another encoding.
    same_letters = old.parser.charset.raw == new.parser.charset.raw
    if after.index.numbers[first : in_step.stop] == numbers:
        text = old.joined(positions)
        if text == new.joined(in_step) and (same_letters or text.isascii()):
            return []
    places = after.index.positions(numbers)
    lacking = [number for number, place in zip(numbers, places, strict=True) if place < 0]
    pairs = [
        (position, place)
        for position, place in zip(positions, places, strict=True)
        if place >= 0 and ((text := old.source(position).lstrip()) != new.source(place).lstrip() or not text.isascii())
    ]
    olds, news = (
        [(each.type, each.row) for each in model.at([pair[side] for pair in pairs])]
        for side, model in enumerate((before, after))
    )
    return [*lacking, *(before.index.numbers[position] for position, _ in compress(pairs, map(ne, olds, news)))]
