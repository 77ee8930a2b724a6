"""Finds all references of a model at once, with arrays. `SpfStore.references` is its plain twin."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ifcj.converter.spf.parser import NUMBER_DIGITS, may_have_comment
from ifcj.converter.spf.strings import ESCAPED_APOSTROPHE

Numbers = NDArray[np.int64]

_HASH, _APOSTROPHE, _ZERO = b"#'0"
_ENDS_A_REFERENCE = np.isin(np.arange(256), list(b",)"))


def references_in_text(statements: bytes, lengths: Sequence[int]) -> tuple[Numbers, Numbers] | None:
    """The #numbers that whole statements of these lengths refer to, and how many each has.

    None if the text has comments, unusual escapes or a # that is not plainly a reference.
    """
    if may_have_comment(statements) or (b"\\" in statements and ESCAPED_APOSTROPHE(statements)):
        return None
    text = np.frombuffer(statements, np.uint8)
    hashes = np.flatnonzero(text == _HASH)
    # An odd number of apostrophes comes before a # in a string.
    hashes = hashes[np.flatnonzero(text == _APOSTROPHE).searchsorted(hashes) % 2 == 0]
    # The first # of each statement is that of its own number.
    bounds = hashes.searchsorted(np.append(0, np.cumsum(lengths, dtype=np.int64)))
    offsets = np.delete(hashes, bounds[:-1]) + 1
    numbers = np.zeros(len(offsets), np.int64)
    reading = np.arange(len(offsets))
    for place in range(NUMBER_DIGITS + 1):
        characters = text[offsets[reading] + place]
        digits = characters - np.uint8(_ZERO)
        is_digit = digits < 10
        if not (is_digit | (_ENDS_A_REFERENCE[characters] & (place > 0))).all():
            return None
        reading = reading[is_digit]
        if not len(reading):
            return numbers, np.diff(bounds) - 1
        numbers[reading] = numbers[reading] * 10 + digits[is_digit]
    return None
