"""Finds the statements that differ between a model and an edited copy, mostly without parsing them."""

from collections.abc import Sequence
from itertools import compress, count
from operator import ne

from ifcj.converter.spf.store import store_of
from ifcj.model.index import items_at
from ifcj.model.model import Model
from ifcj.model.work import Runner

_BATCHES_A_TASK = 16
_SAMPLE = 100


def touched_numbers(before: Model, after: Model, run: Runner) -> set[int] | None:
    """The #numbers that only one of the models has, or that have other values in each.

    None if the models are numbered so differently that this would be most of them. Otherwise the syntax of both has
    been checked, for little more than the price of one. Raises ReadError.
    """
    if before.release is not after.release or not _are_numbered_alike(before, after):
        return None
    batches = before.batches()
    tasks = [batches[start : start + _BATCHES_A_TASK] for start in range(0, len(batches), _BATCHES_A_TASK)]
    touched = set[int]().union(*run("comparing statements", _touched, (before, after), tasks))
    old, new = before.index.numbers, after.index.numbers
    if new[: len(old)] == old:
        added: Sequence[int] = range(len(old), len(new))
    else:
        added = list(compress(count(), map((-1).__eq__, before.index.positions(new))))
    for batch in after.store.batches(added):
        store_of(after).verify(batch)
    return touched.union(items_at(new, added))


def _are_numbered_alike(before: Model, after: Model) -> bool:
    """Whether most of a sample of the instances with a GlobalId have the same one at the same #number."""
    rooted = store_of(before).rooted
    sample = rooted[:: len(rooted) // _SAMPLE + 1]
    others = (after.get(before.index.numbers[position]) for position in sample)
    alike = sum(
        other is not None and other.row[:1] == before.row_at(position)[:1]
        for position, other in zip(sample, others, strict=True)
    )
    return 2 * alike > len(sample)


def _touched(models: tuple[Model, Model], batches: Sequence[Sequence[int]]) -> list[int]:
    """A statement of the second model has the bytes of one that is checked here, or is parsed to be compared."""
    store = store_of(models[0])
    for batch in () if store.canonical else batches:
        store.verify(batch)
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
