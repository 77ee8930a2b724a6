"""Which instances a model has: their #numbers and types, in a few bytes each."""

from array import array
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain, count, repeat
from operator import itemgetter, setitem
from typing import Any, TypeVar

from ifcj.model.work import arrays_pay

T = TypeVar("T")

# An array by #number is used while it has at most this many slots an instance. Past that, a dict is smaller.
_SPARSEST = 24
# About how many bytes of SPF an instance takes.
_USUAL_SIZE = 50


class Index:
    """A position is an instance's place in the file, from 0. `names[codes[position]]` is its type.

    The arrays are not Python objects, so worker processes share them without copying a page.
    """

    def __init__(self, numbers: "array[int]", codes: "array[int]", names: list[str]) -> None:
        self.numbers = numbers
        self.codes = codes
        self.names = names
        self._is_large = arrays_pay(len(numbers) * _USUAL_SIZE)
        self.highest = highest = self._find_highest()
        self._places: array[int] | dict[int, int]
        if highest <= _SPARSEST * len(numbers) + 1000:
            self._places = array("i", [-1]) * (highest + 1)
            self.distinct = self._fill_places(self._places)
        else:
            self._places = dict(zip(numbers, count(), strict=False))
            self.distinct = len(self._places)

    def __len__(self) -> int:
        return len(self.numbers)

    def position(self, number: int) -> int:
        """The position of #number, or -1."""
        try:
            return self._places[number] if number >= 0 else -1
        except LookupError:
            return -1

    def positions(self, numbers: Sequence[int]) -> Sequence[int]:
        """`position` of each of many #numbers."""
        if isinstance(self._places, dict):
            return list(map(self._places.get, numbers, repeat(-1)))
        try:
            return items_at(self._places, list(numbers) if isinstance(numbers, range) else numbers)
        except IndexError:
            return list(map(self.position, numbers))

    def position_array(self, numbers: Any) -> "array[int]":
        """`positions` of the #numbers in an array of numpy's."""
        from ifcj.model.arrays import packed, positions_in

        if isinstance(self._places, dict):
            return array("i", self.positions(numbers.tolist()))
        return packed("i", positions_in(self._places, numbers))

    def of_types(self, names: Iterable[str]) -> list[int]:
        """The positions of the instances with exactly these types, in order."""
        groups = self._by_type
        return sorted(chain.from_iterable(groups[name] for name in set(names) if name in groups))

    def count(self, names: Iterable[str]) -> int:
        return sum(len(self._by_type.get(name, ())) for name in set(names))

    def _find_highest(self) -> int:
        if self._is_large:
            from ifcj.model.arrays import highest_of

            return highest_of(self.numbers)
        return max(self.numbers, default=0)

    def _fill_places(self, places: "array[int]") -> int:
        """Gives how many #numbers are distinct."""
        if self._is_large:
            from ifcj.model.arrays import fill_places

            return fill_places(places, self.numbers)
        deque(map(setitem, repeat(places), self.numbers, count()), maxlen=0)
        return len(places) - places.count(-1)

    @cached_property
    def _by_type(self) -> "dict[str, array[int]]":
        groups = [array("i") for _ in self.names]
        if self._is_large:
            from ifcj.model.arrays import fill_groups

            fill_groups(groups, self.codes)
        else:
            deque(map(array.append, map(groups.__getitem__, self.codes), count()), maxlen=0)
        return dict(zip(self.names, groups, strict=True))


def items_at(items: Sequence[T] | Mapping[int, T], indices: Sequence[int]) -> Sequence[T]:
    """`[items[index] for index in indices]`, with the loop in C."""
    if isinstance(indices, range) and indices.step == 1 and not isinstance(items, Mapping):
        return items[indices.start : indices.stop]
    return itemgetter(*indices)(items) if len(indices) > 1 else [items[index] for index in indices]
