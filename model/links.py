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
        numbers, counts = model.store.references(positions)
        return cls(positions, array("i", counts), array("i", model.index.positions(numbers)))

    def pairs(self) -> Iterator[tuple[int, int]]:
        """The source and the target of each reference."""
        return zip(chain.from_iterable(map(repeat, self.sources, self.counts)), self.targets, strict=True)


def all_links(model: Model) -> list[Links]:
    """For `model.memo`. The schema check comes by them anyway, so in a lint run they are there already."""
    return [Links.of(model, batch) for batch in model.batches()]
