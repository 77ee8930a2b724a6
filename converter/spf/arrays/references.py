"""Finds the references of many statements at once. `SpfStore.plain_references` is the plain twin."""

from typing import NamedTuple

import numpy as np

from ifcj.converter.spf.arrays.piece import Offsets, Piece, one_of
from ifcj.converter.spf.arrays.spans import Numbers

_ENDS_A_NUMBER = one_of(b",)=")


class References(NamedTuple):
    """Each statement refers to the next `counts[n]` of the `numbers`. `offsets` says where each of those stands."""

    numbers: Numbers
    counts: Offsets
    piece: Piece
    offsets: Offsets

    def places(self) -> Offsets:
        """Which value of its statement each reference is in. In a statement with a syntax error, that is any number."""
        commas, openings, closings, semicolons = map(self.piece.find, ",();")
        commas = commas[openings.searchsorted(commas) - closings.searchsorted(commas) == 1]
        earlier = np.append(0, commas.searchsorted(semicolons[:-1]))
        places: Offsets = commas.searchsorted(self.offsets) - np.repeat(earlier, self.counts)
        return places


def find_references(statements: bytes) -> References | None:
    """None if some # is not plainly a reference or a statement's own number."""
    if (piece := Piece.of(statements)) is None:
        return None
    hashes = piece.find("#")
    if (found := piece.numbers_after(hashes)) is None:
        return None
    numbers, ends = found
    following = piece.text[piece.past_blanks(ends)]
    is_own = following == ord("=")
    # The first # of each statement must be its own number, and no other.
    owns, bounds = np.flatnonzero(is_own), np.append(0, hashes.searchsorted(piece.find(";")))
    if not (_ENDS_A_NUMBER.take(following).all() and np.array_equal(owns, bounds[:-1])):
        return None
    return References(numbers[~is_own], np.diff(bounds) - 1, piece, hashes[~is_own])
