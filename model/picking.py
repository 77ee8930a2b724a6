"""Looks many indices up at once."""

from collections.abc import Mapping, Sequence
from operator import itemgetter
from typing import TypeVar

T = TypeVar("T")


def pick(items: Sequence[T] | Mapping[int, T], indices: Sequence[int]) -> Sequence[T]:
    """`[items[index] for index in indices]`, with the loop in C."""
    if isinstance(indices, range) and indices.step == 1 and not isinstance(items, Mapping):
        return items[indices.start : indices.stop]
    return itemgetter(*indices)(items) if len(indices) > 1 else [items[index] for index in indices]
