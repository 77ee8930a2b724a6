"""Who refers to whom, in a few bytes a reference."""

from array import array
from collections.abc import Iterator, Sequence
from itertools import chain, repeat
from typing import NamedTuple

from ifcj.model.model import Model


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
    return [Links.of(model, batch) for batch in model.batches()]


class Referrers:
    """All references of a model, in two arrays that are sorted by target. It goes by #number, so none need exist."""

    def __init__(self, model: Model) -> None:
        import numpy as np

        found = [model.store.reference_arrays(batch) for batch in model.batches() or [()]]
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
