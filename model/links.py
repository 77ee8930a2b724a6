"""Who refers to whom, in a few bytes a reference."""

from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, repeat
from typing import Any, NamedTuple

from ifcj.model.model import Model
from ifcj.model.values import references_in


class Links(NamedTuple):
    """The instance at `sources[n]` has the next `counts[n]` of the `targets`. All are positions; -1 is no instance."""

    sources: Sequence[int]
    counts: "array[int]"
    targets: "array[int]"

    @classmethod
    def of(cls, model: Model, positions: Sequence[int]) -> "Links":
        """The references of one batch."""
        if model.store.is_large:
            from ifcj.model.arrays import packed

            found, sizes = model.store.reference_arrays(positions)
            return cls(positions, packed("i", sizes), model.index.position_array(found))
        numbers, counts = model.store.references(positions)
        return cls(positions, array("i", counts), array("i", model.index.positions(numbers)))

    def pairs(self) -> Iterator[tuple[int, int]]:
        """The source and the target of each reference."""
        return zip(chain.from_iterable(map(repeat, self.sources, self.counts)), self.targets, strict=True)


def all_links(model: Model) -> list[Links]:
    """For `model.memo`. The schema check comes by them anyway, so in a lint run they are there already."""
    return [Links.of(model, batch) for batch in model.batches(long=True)]


class Referrers:
    """All references of a model, in two arrays that are sorted by target. It goes by #number, so none need exist."""

    def __init__(self, model: Model) -> None:
        import numpy as np

        found = [model.store.reference_arrays(batch) for batch in model.batches(long=True) or [()]]
        targets, counts = map(np.concatenate, zip(*found, strict=True))
        del found
        order = np.argsort(targets)
        self._targets = targets[order]
        self._sources = np.repeat(model.index.numbers, counts)[order]
        self.highest = int(self._targets.max(initial=0))

    def sources(self, number: int) -> list[int]:
        first, stop = self._targets.searchsorted((int(number), number + 1))
        found: list[int] = self._sources[first:stop].tolist()
        return found

    def count(self, number: int) -> int:
        first, stop = self._targets.searchsorted((int(number), number + 1))
        return int(stop - first)


class Tally:
    """For some attributes of an entity: how many of its instances refer to each instance with each of them."""

    def __init__(self, model: Model, entity: str, attributes: Iterable[str]) -> None:
        self._model = model
        self._counts = (_counts_at_once if model.store.is_large else _counts)(model, entity, list(attributes))

    def outside(self, attribute: str, types: set[str], least: int, most: int) -> list[int]:
        """The #numbers of the instances of exactly these types whose count is not from `least` to `most`."""
        index, counts = self._model.index, self._counts[attribute]
        if self._model.store.is_large:
            from ifcj.model.arrays import outside_bounds

            positions = outside_bounds(counts, least, most, index.codes, [name in types for name in index.names])
        elif least == 0 and max(counts.values(), default=0) <= most:
            positions = []
        else:
            positions = [each for each in index.of_types(types) if not least <= counts[each] <= most]
        return [index.numbers[position] for position in positions]


def _counts(model: Model, entity: str, attributes: list[str]) -> dict[str, Any]:
    counts = {attribute: Counter[int]() for attribute in attributes}
    for attribute, _, values in model.columns(entity, attributes):
        counts[attribute].update(model.index.position(each) for value in values for each in set(references_in(value)))
    return counts


def _counts_at_once(model: Model, entity: str, attributes: list[str]) -> dict[str, Any]:
    from ifcj.model.arrays import count_referrers

    declared, store, index = model.release.entity(entity), model.store, model.index
    assert declared is not None
    batches = store.batches(index.of_types(model.release.family(entity)), long=True)
    found = ((index.position_array(numbers), *rest) for numbers, *rest in map(store.attribute_references, batches))
    counts = count_referrers(found, [declared.positions[each] for each in attributes], len(model))
    return dict(zip(attributes, counts, strict=True))
