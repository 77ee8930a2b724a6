"""Puts the texts of many objects together, some of them inside others."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifcj.converter.spf.arrays.spans import Bytes, Numbers, Spans, starts_of


class Filling(NamedTuple):
    """Slot `slots[n]` holds span `n` of each of the columns, one after another."""

    slots: Numbers
    columns: list[Spans]

    def lengths(self) -> Numbers:
        return sum((each.lengths for each in self.columns[1:]), self.columns[0].lengths)


class Inline(NamedTuple):
    """Slot `slots[n]` of the object `parents[n]` holds the whole object `children[n]`, which is `depths[n]` down."""

    slots: Numbers
    parents: Numbers
    children: Numbers
    depths: NDArray[np.uint8]


def laid_out(counts: Numbers, fillings: list[Filling], inline: Inline | None = None) -> Bytes:
    """The objects that stand in no other, in order. Object `n` consists of the next `counts[n]` slots."""
    lengths = np.zeros(int(counts.sum()), np.int64)
    for filling in fillings:
        lengths[filling.slots] = filling.lengths()
    text = np.empty(lengths.sum(), np.uint8)
    offsets = _offsets(counts, lengths, inline) if inline and len(inline.slots) else starts_of(lengths)
    for slots, columns in fillings:
        reached = offsets[slots]
        for column in columns:
            column.copy_to(text, reached)
            reached += column.lengths
    return text


def _offsets(counts: Numbers, lengths: Numbers, inline: Inline) -> Numbers:
    """Where each slot starts. The objects' sizes are summed from the deepest up, and their starts follow downwards."""
    firsts = starts_of(counts)
    sizes = np.add.reduceat(lengths, firsts)
    levels = [np.flatnonzero(inline.depths == depth) for depth in range(1, int(inline.depths.max()) + 1)]
    for level in reversed(levels):
        np.add.at(sizes, inline.parents[level], sizes[inline.children[level]])
    lengths[inline.slots] = sizes[inline.children]
    # These are where the slots would start if no object stood in another.
    offsets = starts_of(lengths)
    sizes[inline.children] = 0
    shifts = starts_of(sizes) - offsets[firsts]
    for level in levels:
        children = inline.children[level]
        shifts[children] = shifts[inline.parents[level]] + offsets[inline.slots[level]] - offsets[firsts[children]]
    return offsets + np.repeat(shifts, counts)
