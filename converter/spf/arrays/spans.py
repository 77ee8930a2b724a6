"""Stretches of a text, which are cut out and put together with no Python object for each."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
Flags = NDArray[np.bool_]
Numbers = NDArray[np.int64]

# For checksums. Any large numbers that look random would do.
WEIGHTS = np.cumprod(np.full(1 << 10, 0x9E3779B97F4A7C15, np.uint64)).view(np.int64)
# A span of this length is copied on its own.
_LONG = 255
_POWERS_OF_TEN = 10 ** np.arange(1, 19, dtype=np.int64)
_FOUR_DIGITS = (np.arange(10_000)[:, None] // (1000, 100, 10, 1) % 10 + ord("0")).astype(np.uint8)


class Spans(NamedTuple):
    """Span `n` is the `lengths[n]` bytes of the text from `starts[n]`."""

    text: Bytes
    starts: Numbers
    lengths: Numbers

    @classmethod
    def of(cls, texts: Sequence[bytes]) -> "Spans":
        lengths = np.fromiter(map(len, texts), np.int64, len(texts))
        return cls(as_bytes(b"".join(texts)), starts_of(lengths), lengths)

    @classmethod
    def of_rows(cls, table: Bytes) -> "Spans":
        height, width = table.shape
        return cls(table.ravel(), np.arange(height, dtype=np.int64) * width, np.full(height, width, np.int64))

    @classmethod
    def of_numbers(cls, numbers: Numbers) -> "Spans":
        """The decimal digits of numbers that are not negative."""
        lengths = _POWERS_OF_TEN.searchsorted(numbers, "right").astype(np.int64) + 1
        rows = cls.of_rows(digits_of(numbers, int(lengths.max(initial=1))))
        return cls(rows.text, rows.starts + rows.lengths - lengths, lengths)

    def at(self, which: NDArray[Any] | slice) -> "Spans":
        return Spans(self.text, self.starts[which], self.lengths[which])

    def items(self) -> list[bytes]:
        text, spans = self.text.data, zip(self.starts.tolist(), self.lengths.tolist(), strict=True)
        return [bytes(text[start : start + length]) for start, length in spans]

    def joined(self, separator: bytes = b"") -> bytes:
        """What `bytes.join` would give. The separator has one byte at most."""
        steps = self.lengths + len(separator)
        size = max(int(steps.sum()) - len(separator), 0)
        target = np.full(size, ord(separator or b" "), np.uint8)
        self.copy_to(target, starts_of(steps))
        return target.tobytes()

    def copy_to(self, target: Bytes, offsets: Numbers) -> None:
        """Copy each span to its offset in the target. All spans of one length go in one step."""
        lengths = np.minimum(self.lengths, _LONG).astype(np.uint8)
        counts = np.bincount(lengths)
        starts, present = self.starts, np.flatnonzero(counts).tolist()
        if len(present) > 1:
            order = lengths.argsort(kind="stable")
            starts, offsets = starts[order], offsets[order]
        stop = 0
        for length, count in zip(present, counts[present].tolist(), strict=True):
            first, stop = stop, stop + count
            if length == _LONG:
                self._copy_long(target, starts[first:], offsets[first:])
            elif length:
                windows(target, length)[offsets[first:stop]] = windows(self.text, length)[starts[first:stop]]

    def _copy_long(self, target: Bytes, starts: Numbers, offsets: Numbers) -> None:
        lengths, source, written = self.lengths[self.lengths >= _LONG], self.text.data, target.data
        for start, offset, length in zip(starts.tolist(), offsets.tolist(), lengths.tolist(), strict=True):
            written[offset : offset + length] = source[start : start + length]


def as_bytes(text: bytes) -> Bytes:
    return np.frombuffer(text, np.uint8)


def starts_of(lengths: NDArray[Any]) -> Numbers:
    """Where each of some runs starts, if they follow one another."""
    starts: Numbers = np.cumsum(lengths, dtype=np.int64) - lengths
    return starts


def ranges(starts: NDArray[Any], lengths: NDArray[Any]) -> Numbers:
    """`range(start, start + length)` for each pair, one after another."""
    found: Numbers = np.repeat(starts - starts_of(lengths), lengths) + np.arange(lengths.sum(), dtype=np.int64)
    return found


def windows(text: Bytes, width: int) -> NDArray[np.void]:
    """A view whose item `n` is the `width` bytes from offset `n`."""
    return np.ndarray(len(text) - width + 1, f"V{width}", text.data, strides=(1,))


def digits_of(numbers: Numbers, width: int) -> Bytes:
    """A table with the last `width` decimal digits of each number as a row, and zeros before a short one."""
    groups = np.empty((len(numbers), -(-width // 4)), np.int64)
    for column in reversed(range(groups.shape[1])):
        higher = numbers // 10_000
        groups[:, column], numbers = numbers - higher * 10_000, higher
    return _FOUR_DIGITS.take(groups, axis=0).reshape(len(groups), 4 * groups.shape[1])[:, -width:]
