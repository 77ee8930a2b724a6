"""Finds the statements of a chunk, and their #numbers, types and GlobalIds. `Scanner.scan` is the plain twin."""

import re
from array import array
from collections import defaultdict
from itertools import count

import numpy as np
from numpy.typing import NDArray

from ifcj.converter.spf.arrays.piece import BLANK, Numbers, Offsets, Piece
from ifcj.converter.spf.scan import Scan, Scanner
from ifcj.model.arrays import packed
from ifcj.schemas.release import Release

_LONGEST_KEYWORD = 100
_KEYWORD = re.compile(rb"\s*+([A-Za-z_]\w*+)\s*+\(").fullmatch
_GUIDS = re.compile(rb"(?:'[0-3][\w$]{21}'[,)])*+").fullmatch
_GUID_LENGTH = 22


def scan_at_once(scanner: Scanner, span: tuple[int, int]) -> Scan:
    base, chunk = span[0], scanner.text[span[0] : span[1]]
    if (found := scan_instances(chunk, base, scanner.release)) is None:
        return scanner.scan(span)
    scanner.note_strings(chunk, base, found)
    return found


def scan_instances(statements: bytes, base: int, release: Release) -> Scan | None:
    """None unless each statement is an instance that begins plainly, with a valid GlobalId if it needs one.

    A list that ends in a comma gives None too, because that needs a note.
    """
    if (piece := Piece.of(statements)) is None or _has_trailing_comma(piece):
        return None
    semicolons, equals = piece.find(";"), piece.find("=")
    starts = np.append(0, semicolons[:-1] + 1)
    hashes = piece.past_blanks(starts)
    if not piece.has("#", hashes) or (numbered := piece.numbers_after(hashes)) is None:
        return None
    numbers, ends = numbered
    if not np.array_equal(piece.past_blanks(ends), equals):
        return None
    openings = np.append(np.flatnonzero(piece.text == ord("(")), len(statements))
    first_values = openings[openings.searchsorted(equals)] + 1
    if (typed := _keywords(piece, equals + 1, first_values)) is None:
        return None
    codes, keywords = typed
    names, roots = list(map(release.spell, keywords)), release.family("IfcRoot")
    rooted = np.flatnonzero(np.array([name in roots for name in names]).take(codes))
    if (guids := _guids(piece, piece.past_blanks(first_values[rooted]))) is None:
        return None
    spans = _narrow(starts.astype(np.int64) + base), _narrow(semicolons + 1 - starts)
    return Scan(*spans, _narrow(numbers), codes.tolist(), names, rooted.tolist(), guids)


def _narrow(values: Numbers | Offsets) -> "array[int]":
    return packed("I" if int(values.max()) < 1 << 32 else "q", values)


def _has_trailing_comma(piece: Piece) -> bool:
    """True also where only more blanks before a `)` could hide one."""
    before = piece.find(")") - 1
    characters = piece.text[before - BLANK.take(piece.text[before])]
    return bool((BLANK.take(characters) | (characters == ord(","))).any())


def _keywords(piece: Piece, starts: Offsets, stops: Offsets) -> tuple[NDArray[np.int32], list[str]] | None:
    """The code of each span's keyword, and the keyword of each code. A span ends with the `(` after its keyword."""
    lengths = stops - starts
    if (width := int(lengths.max())) > _LONGEST_KEYWORD:
        return None
    # Row n of this triangle keeps the first n bytes of a row, and makes the rest zeros, which end a numpy string.
    keeping = np.tri(width + 1, width, -1, np.uint8)
    words = (piece.rows(starts, width) * keeping.take(lengths, axis=0)).view(f"S{width}").ravel()
    known = defaultdict[bytes, int](count().__next__)
    codes = np.fromiter(map(known.__getitem__, words.tolist()), np.int32, len(words))
    keywords = [match[1].decode() for match in map(_KEYWORD, known) if match]
    return (codes, keywords) if len(keywords) == len(known) else None


def _guids(piece: Piece, starts: Offsets) -> bytes | None:
    """The GlobalIds whose strings open at these offsets, one after another."""
    values = piece.rows(starts, _GUID_LENGTH + len("'',"))
    return values[:, 1 : 1 + _GUID_LENGTH].tobytes() if _GUIDS(values.tobytes()) else None
