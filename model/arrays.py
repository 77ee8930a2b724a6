"""The index and the references of a large model, as array code. This needs numpy, so callers import it late."""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

# numpy widens an index to 8 bytes an item, so a whole model is not taken in one step.
_ITEMS_A_STEP = 1 << 16


def packed(typecode: str, values: NDArray[Any]) -> "array[int]":
    """The values in one of Python's own arrays, from which single items are read faster."""
    return array(typecode, values.astype(typecode).tobytes())


def as_array(positions: Sequence[int] | NDArray[Any]) -> NDArray[np.int64]:
    if isinstance(positions, range):  # numpy would go through it item by item.
        return np.arange(positions.start, positions.stop, positions.step, dtype=np.int64)
    return np.asarray(positions, np.int64)


def paired(firsts: NDArray[Any], seconds: NDArray[Any]) -> NDArray[np.int64]:
    """Each pair of positions as one number, which sorts faster. Either may be -1."""
    pairs: NDArray[np.int64] = (firsts.astype(np.int64, copy=False) << 32) + seconds + 1
    return pairs


def firsts_of(pairs: NDArray[np.int64]) -> NDArray[np.int64]:
    return pairs >> 32


def highest_of(numbers: "array[int]") -> int:
    return int(np.asarray(numbers).max(initial=0))


def fill_places(places: "array[int]", numbers: "array[int]") -> int:
    """Put the position of each #number into `places`, which holds -1 so far. Gives how many #numbers are distinct."""
    table = np.asarray(places)
    for positions, some in _steps(numbers):
        table[some] = positions
    return sum(int(np.count_nonzero(some >= 0)) for _, some in _steps(places))


def positions_in(places: "array[int]", numbers: NDArray[np.int64]) -> NDArray[np.int32]:
    """The place of each #number, or -1 for one beyond them all."""
    return np.where(numbers < len(places), np.asarray(places).take(numbers, mode="clip"), np.int32(-1))


def fill_groups(groups: "list[array[int]]", codes: "array[int]") -> None:
    """Add each position to the group of its code."""
    for positions, some in _steps(codes):
        counts = np.bincount(some)
        present = np.flatnonzero(counts)
        runs = np.split(positions[some.argsort(kind="stable")], counts[present].cumsum()[:-1])
        for code, run in zip(present.tolist(), runs, strict=True):
            groups[code] += packed("i", run)


def repeating_sources(sources: Sequence[int], counts: "array[int]", targets: "array[int]") -> list[int]:
    """The sources of some links that have one target twice, ascending."""
    pairs = np.sort(paired(np.repeat(as_array(sources), counts), np.asarray(targets)))
    return sorted(set(firsts_of(pairs[1:][pairs[1:] == pairs[:-1]]).tolist()))


def count_referrers(batches: Iterable[tuple[Any, ...]], places: list[int], size: int) -> NDArray[np.int32]:
    """For each of some places in a row, and each position below `size`: how many rows refer to it from that place.

    A batch has the position that each reference leads to, how many references each row has, and each one's place.
    """
    # The last column is the one that position -1, a missing instance, adds to.
    tallies = np.zeros((len(places), size + 1), np.int32)
    for targets, counts, from_places in batches:
        pairs = np.repeat(np.arange(len(counts), dtype=np.int64), counts) * (size + 1) + as_array(targets) % (size + 1)
        for tally, place in zip(tallies, places, strict=True):
            some = np.sort(pairs[from_places == place])
            np.add.at(tally, some[np.diff(some, prepend=-1) > 0] % (size + 1), np.int32(1))
    return tallies[:, :-1]


def outside_bounds(
    counts: NDArray[np.int32], least: int, most: int, codes: "array[int]", wanted: list[bool]
) -> list[int]:
    """The positions whose code is wanted, and whose count is not from `least` to `most`."""
    is_outside = counts > most
    if least:  # Most instances have no referrer of a kind, so these are picked by their type first.
        is_outside |= np.isin(codes, np.flatnonzero(wanted).astype(codes.typecode), kind="sort") & (counts < least)
    positions = np.flatnonzero(is_outside)
    found: list[int] = positions[np.array(wanted, np.bool_).take(np.asarray(codes)[positions])].tolist()
    return found


def search_for(wanted: Iterable[int], size: int) -> Callable[[Sequence[int]], list[int]]:
    """A function that says where, in a list of positions below `size`, the wanted ones stand."""
    # The last item is the one that position -1, a missing instance, reads.
    is_wanted = np.zeros(size + 1, np.bool_)
    is_wanted[list(wanted)] = True
    return lambda positions: np.flatnonzero(is_wanted[np.asarray(positions)]).tolist()


def _steps(items: "array[int]") -> Iterator[tuple[NDArray[np.int32], NDArray[Any]]]:
    """Some positions, and the items at them."""
    for first in range(0, len(items), _ITEMS_A_STEP):
        some = np.asarray(items)[first : first + _ITEMS_A_STEP]
        yield np.arange(first, first + len(some), dtype=np.int32), some
