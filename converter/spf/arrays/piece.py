"""A piece of SPF as an array of bytes, in which one step is taken for all its statements at once."""

import numpy as np
from numpy.typing import NDArray

from ifcj.converter.spf.arrays.spans import Bytes, Flags, Numbers, Spans, as_bytes, windows
from ifcj.converter.spf.parser import NUMBER_DIGITS
from ifcj.converter.spf.strings import MANY_APOSTROPHES

Offsets = NDArray[np.intp]

# The arrays of a piece can take twenty times its size.
LARGEST_PIECE = 4 << 20
_MOST_BLANKS = 40


def one_of(characters: bytes) -> Flags:
    """A table that says of each byte whether it is one of these."""
    return np.isin(np.arange(256), list(characters))


BLANK = one_of(b" \t\r\n")
_MAY_BE_APOSTROPHE = one_of(b"'\r\n")


def count_of(character: str, text: bytes, stop: int | None = None) -> int:
    return int(np.count_nonzero(as_bytes(text)[:stop] == ord(character)))


def has_plain_quotes(statements: bytes) -> bool:
    """Whether there is no comment, print directive or `\\S\\'`. `parser.has_plain_quotes` is the plain twin."""
    text = as_bytes(statements)
    if b"/" in statements and ((text[:-1] == ord("/")) & (text[1:] == ord("*"))).any():
        return False
    if b"\\" not in statements:
        return True
    backslashes = np.flatnonzero(text[:-2] == ord("\\"))
    letters = text[1:][backslashes]
    is_letter = (letters == ord("N")) | (letters == ord("F")) | (letters == ord("S"))
    escapes = backslashes[is_letter & (text[2:][backslashes] == ord("\\"))]
    is_directive = text[escapes + 1] != ord("S")
    return not (is_directive | _MAY_BE_APOSTROPHE[text.take(escapes + 3, mode="clip")]).any()


class Piece:
    """Whole statements, with no comment and no apostrophe in an escape."""

    def __init__(self, statements: bytes) -> None:
        self.text: Bytes = as_bytes(statements)
        self.apostrophes = np.flatnonzero(self.text == ord("'"))

    @classmethod
    def of(cls, statements: bytes) -> "Piece | None":
        fits = len(statements) <= LARGEST_PIECE and statements.endswith(b";") and has_plain_quotes(statements)
        return cls(statements) if fits and count_of("'", statements) <= MANY_APOSTROPHES else None

    def find(self, character: str) -> Offsets:
        """Where a character stands outside the strings."""
        return self.outside_strings(np.flatnonzero(self.text == ord(character)))

    def outside_strings(self, offsets: Offsets) -> Offsets:
        """Those of some ascending offsets that have an even number of apostrophes before them."""
        if len(offsets) < len(self.apostrophes):
            return offsets.compress(self.apostrophes.searchsorted(offsets) % 2 == 0)
        # Here the apostrophes are the fewer, so they are looked up among the offsets. They cut those into runs.
        runs = np.diff(offsets.searchsorted(self.apostrophes), prepend=0, append=len(offsets))
        return offsets[np.repeat(np.arange(len(runs)) % 2 == 0, runs)] if runs[1::2].any() else offsets

    def strings_with(self, character: str) -> bytes:
        """The strings in which a character stands, one after another, with their apostrophes."""
        before = self.apostrophes.searchsorted(np.flatnonzero(self.text == ord(character)))
        closing = before[(before % 2 == 1) & (np.diff(before, prepend=0) > 0)]
        starts = self.apostrophes[closing - 1]
        return Spans(self.text, starts, self.apostrophes[closing] + 1 - starts).joined()

    def has(self, character: str, offsets: Offsets) -> bool:
        """Whether the character stands at each of the offsets."""
        return bool((self.text[offsets] == ord(character)).all())

    def past_blanks(self, offsets: Offsets) -> Offsets:
        """The offsets, each moved over the white space there, unless that is very long."""
        for _ in range(_MOST_BLANKS):
            is_blank = BLANK.take(self.text[offsets])
            if not is_blank.any():
                break
            offsets = offsets + is_blank
        return offsets

    def numbers_after(self, hashes: Offsets) -> tuple[Numbers, Offsets] | None:
        """The #number at each of these offsets, and where it ends. None if one has no digit, or too many."""
        numbers, ends = np.zeros(len(hashes), np.int64), hashes + 1
        for _ in range(NUMBER_DIGITS + 1):
            digits = self.text.take(ends) - np.uint8(ord("0"))  # What is below "0" wraps round.
            is_digit = digits < 10
            if not is_digit.any():
                return (numbers, ends) if (ends > hashes + 1).all() else None
            numbers = np.where(is_digit, numbers * 10 + digits, numbers)
            ends += is_digit
        return None

    def rows(self, starts: Offsets, width: int) -> Bytes:
        """A table with the `width` bytes from each start as a row. Zeros follow the end of the text."""
        rows = windows(np.append(self.text, np.zeros(width, np.uint8)), width)[starts]
        return rows.view(np.uint8).reshape(len(starts), width)
