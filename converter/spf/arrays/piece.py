"""A piece of SPF as an array of bytes, in which one step is taken for all its statements at once."""

import numpy as np
from numpy.typing import NDArray

from ifcj.converter.spf.arrays.spans import Bytes, Flags, Numbers, as_bytes, windows
from ifcj.converter.spf.parser import NUMBER_DIGITS, STRING_OR_COMMENT, after_gap
from ifcj.converter.spf.strings import MANY_APOSTROPHES

Offsets = NDArray[np.intp]

# The arrays of a piece can take twenty times its size.
LARGEST_PIECE = 4 << 20
_USUAL_BLANKS = 8
_BLANKED = bytes(byte if byte in b"\r\n" else ord(" ") for byte in range(256))


def one_of(characters: bytes) -> Flags:
    """A table that says of each byte whether it is one of these."""
    return np.isin(np.arange(256), list(characters))


BLANK = one_of(b" \t\r\n")
_MAY_BE_APOSTROPHE = one_of(b"'\r\n")


def count_of(character: str, text: bytes, stop: int | None = None) -> int:
    return int(np.count_nonzero(as_bytes(text)[:stop] == ord(character)))


def has_plain_quotes(statements: bytes) -> bool:
    """Whether there is no comment, print directive or `\\S\\'`. `parser.has_plain_quotes` is the plain twin."""
    return not len(_oddities(statements))


def with_plain_quotes(statements: bytes) -> bytes:
    """The text at the same length, with blanks for its comments and for the apostrophes in escapes. Line ends stay."""
    if not len(oddities := _oddities(statements)):
        return statements
    text, reached = bytearray(statements), 0
    for offset in oddities.tolist():
        if offset < reached:
            continue
        is_in_string = statements.count(b"'", reached, offset) % 2
        reached = statements.rindex(b"'", reached, offset) if is_in_string else offset
        if token := STRING_OR_COMMENT.match(statements, reached):
            blank = b"'%b'" % token[0][1:-1].replace(b"'", b" ") if is_in_string else token[0].translate(_BLANKED)
            text[reached : token.end()], reached = blank, token.end()
    return bytes(text)


def _oddities(statements: bytes) -> Offsets:
    """Where a comment or a print directive may open, or an escape may hold an apostrophe, ascending."""
    text, found = as_bytes(statements), np.empty(0, np.intp)
    if b"/" in statements:
        found = np.flatnonzero((text[:-1] == ord("/")) & (text[1:] == ord("*")))
    if b"\\" not in statements:
        return found
    backslashes = np.flatnonzero(text[:-2] == ord("\\"))
    letters = text[1:][backslashes]
    is_letter = (letters == ord("N")) | (letters == ord("F")) | (letters == ord("S"))
    escapes = backslashes[is_letter & (text[2:][backslashes] == ord("\\"))]
    is_odd = (text[escapes + 1] != ord("S")) | _MAY_BE_APOSTROPHE[text.take(escapes + 3, mode="clip")]
    return np.sort(np.append(found, escapes[is_odd]))


class Piece:
    """Whole statements, with no comment and no apostrophe in an escape."""

    def __init__(self, statements: bytes) -> None:
        self.source = statements
        self.text: Bytes = as_bytes(statements)
        self.apostrophes = np.flatnonzero(self.text == ord("'"))

    @classmethod
    def of(cls, statements: bytes) -> "Piece | None":
        """Any whole statements as a piece, unless its arrays would be too large."""
        fits = len(statements) <= LARGEST_PIECE and count_of("'", statements) <= MANY_APOSTROPHES
        return cls(with_plain_quotes(statements)) if fits and statements.endswith(b";") else None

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

    def has(self, character: str, offsets: Offsets) -> bool:
        """Whether the character stands at each of the offsets."""
        return bool((self.text[offsets] == ord(character)).all())

    def past_blanks(self, offsets: Offsets) -> Offsets:
        """The offsets, each moved over the white space there."""
        for _ in range(_USUAL_BLANKS):
            is_blank = BLANK.take(self.text[offsets])
            if not is_blank.any():
                return offsets
            offsets = offsets + is_blank
        offsets[is_blank] = [after_gap(self.source, each) for each in offsets[is_blank].tolist()]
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
