"""Checks a long list of numbers with no Python object for each. `bulk.read_bulk_list` is the plain twin.

The marks of a list are all its bytes but the digits. If each mark may follow the one before it, with as many digits
between them as there are, then all the numbers are well formed.
"""

from typing import Any

import numpy as np
import orjson

from ifcj.converter.spf.arrays.spans import as_bytes
from ifcj.converter.spf.bulk import EXTENT, FIRST_ITEMS, NumberList, as_json, read_bulk_list, read_numbers

# On fewer bytes, numpy's calls take longer than the twin.
_SHORTEST = 400
# With so many digits an integer is exact in JavaScript, and no shorter spelling gives the same real.
_EXACT_DIGITS = 15
# A mark, the marks that may come next, and the least and the most digits between. `+` is any sign of an exponent.
_GRAMMAR = (
    (b"(,", b"(-", 0, 0),
    (b")", b",)", 0, 0),
    (b"(,-", b",)", 1, _EXACT_DIGITS),
    (b"(,-", b".", 1, 40),
    (b".", b",)Ee", 0, 100),
    (b"Ee", b"+", 0, 0),
    (b"Ee+", b",)", 1, 3),
)
_LEAST, _MOST = np.ones((256, 256), np.uint8), np.zeros((256, 256), np.uint8)
for _marks, _following, _least, _most in _GRAMMAR:
    _pairs = np.ix_(list(_marks), list(_following))
    _LEAST[_pairs], _MOST[_pairs] = _least, _most


def read_list_as_json(text: bytes, start: int) -> tuple[Any, int] | None:
    """`read_bulk_list`, but a NumberList where that can stand for the numbers.

    They keep their text, unless one may have a shorter spelling. Then orjson reads and writes them all.
    """
    if not (found := _List.at(text, start)):
        return read_bulk_list(text, start)
    json = as_json(found.text)
    if not found.is_spelt_shortest():
        try:
            json = orjson.dumps(orjson.loads(json))
        except orjson.JSONDecodeError:  # JSON has no leading zeros.
            return read_bulk_list(text, start)
    return NumberList(found.kind, found.has_rows, json), found.end


def read_list_shortened(text: bytes, start: int) -> tuple[Any, int] | None:
    """`read_bulk_list`, but only the first items if the others are like them."""
    found = _List.at(text, start)
    if found and (items := read_numbers(found.beginning())):
        return tuple(map(tuple, items) if found.has_rows else items), found.end
    return read_bulk_list(text, start)


class _List:
    def __init__(self, source: bytes, end: int) -> None:
        text = source.replace(b"\n", b"").replace(b"\r", b"")
        self.text, self.end = text.replace(b", ", b",") if b" " in text else text, end
        self._bytes = as_bytes(self.text)
        self._offsets = np.flatnonzero(self._bytes - np.uint8(ord("0")) > 9)  # What is below "0" wraps round.
        self._marks = self._bytes.take(self._offsets)
        # How many digits follow each mark but the last.
        self._digits = self._offsets[1:] - self._offsets[:-1] - 1
        self.kind = float if b"." in text else int
        self.has_rows = text.startswith(b"((")

    @classmethod
    def at(cls, text: bytes, start: int) -> "_List | None":
        """The list that opens here, if it has integers alone or finite reals alone, or equally long rows of such."""
        extent = EXTENT(text, start)
        if extent is None or extent.end() - start < _SHORTEST:
            return None
        found = cls(extent[0], extent.end())
        return found if found._is_even() and found._is_well_formed() else None

    def beginning(self) -> bytes:
        """The list of its first items."""
        ends = self._offsets[self._marks == ord(")" if self.has_rows else ",")]
        if len(ends) <= FIRST_ITEMS:
            return self.text
        return self.text[: ends[FIRST_ITEMS - 1]] + (b"))" if self.has_rows else b")")

    def is_spelt_shortest(self) -> bool:
        """Whether each number has the digits that orjson would write. It gives small reals an exponent."""
        text, digits = self.text, self._digits
        if digits.max() > _EXACT_DIGITS or b"E" in text or b"e" in text or b"0.0000" in text:
            return False
        is_fraction = self._marks[:-1] == ord(".")
        outer_digits = np.where(is_fraction, self._offsets[1:] - 1, self._offsets[:-1] + 1)
        if ((self._bytes[outer_digits] == ord("0")) & (digits > 1)).any():
            return False
        if self.kind is int:
            return b"-0" not in text
        return bool((digits[:-1] + digits[1:]).max() <= _EXACT_DIGITS)

    def _is_even(self) -> bool:
        # Of a real only its point is left here, and of an integer nothing.
        punctuation = self._marks.tobytes().translate(None, b"-+Ee")
        width = punctuation.count(b",", 0, punctuation.index(b")")) + 1
        expected = row = b"(" + b",".join([b"." if self.kind is float else b""] * width) + b")"
        if self.has_rows:
            expected = b"(" + b",".join([row] * (len(punctuation) // (len(row) + 1))) + b")"
        return punctuation == expected

    def _is_well_formed(self) -> bool:
        marks, digits = self._marks.copy(), self._digits
        is_signed = (marks[1:] == ord("-")) & (marks[:-1] > ord("9"))
        marks[1:][is_signed] = ord("+")
        pairs = marks[:-1].astype(np.intp) * 256 + marks[1:]
        most = _MOST.take(pairs)
        # An exponent from 100 on can overflow.
        hundreds = self._bytes.take(self._offsets[:-1][(digits == 3) & (most == 3)] + 1)
        return bool(((digits >= _LEAST.take(pairs)) & (digits <= most)).all() and (hundreds == ord("0")).all())
