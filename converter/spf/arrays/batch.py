"""Gathers some statements of a model, and takes apart those that a template can stand for."""

from array import array
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ifcj.converter.input.text import FileText, Text
from ifcj.converter.spf.arrays.disassembly import Disassembly, disassemble
from ifcj.converter.spf.arrays.spans import Flags, Numbers, Spans, as_bytes, starts_of
from ifcj.model.arrays import as_array, packed


class Batch(NamedTuple):
    """`pieces` are the statements at the positions that are regular."""

    positions: Numbers
    is_regular: Flags
    pieces: Disassembly

    def regular(self) -> Numbers:
        return self.positions[self.is_regular]

    def others(self) -> list[int]:
        positions: list[int] = self.positions[~self.is_regular].tolist()
        return positions


class Statements(NamedTuple):
    """The text of a model, and where each of its statements stands."""

    text: Text
    starts: "array[int]"
    lengths: "array[int]"

    def joined(self, positions: Sequence[int] | Numbers) -> bytes:
        if not len(positions):
            return b""
        which = as_array(positions)
        starts, lengths = (np.asarray(each)[which].astype(np.int64) for each in (self.starts, self.lengths))
        stops = starts + lengths
        # Neighbours are copied as one span.
        gaps = np.flatnonzero(stops[:-1] != starts[1:])
        starts, stops = starts[np.append(0, gaps + 1)], stops[np.append(gaps, -1)]
        if not len(gaps):
            return self.text[int(starts[0]) : int(stops[0])]
        lengths = stops - starts
        if not isinstance(self.text, FileText):
            return Spans(as_bytes(self.text), starts, lengths).joined()
        base = int(starts.min())
        return Spans(as_bytes(self.text[base : int(stops.max())]), starts - base, lengths).joined()

    def offsets(self, positions: Sequence[int]) -> "array[int]":
        """Where each statement would start in `joined`."""
        return packed("q", starts_of(np.asarray(self.lengths)[as_array(positions)]))

    def taken_apart(
        self, positions: Sequence[int] | Numbers, longest: int, is_regular: Callable[[bytes], bool]
    ) -> Batch:
        which = as_array(positions)
        flags = np.asarray(self.lengths)[which] <= longest
        pieces = disassemble(self.joined(which[flags]))
        wanted = np.array(list(map(is_regular, pieces.templates)), np.bool_).take(pieces.choices)
        flags[flags.copy()] = wanted
        return Batch(which, flags, pieces.only(wanted))
