"""Finds the statements of a chunk, and their #numbers, types and GlobalIds. `Scanner.scan` is the plain twin."""

import re
from array import array
from dataclasses import dataclass

import numpy as np

from ifcj.converter.spf.arrays.piece import BLANK, Offsets, Piece, count_of, has_plain_quotes
from ifcj.converter.spf.arrays.spans import WEIGHTS, Flags, Numbers, Spans, as_bytes
from ifcj.converter.spf.parser import Broken
from ifcj.converter.spf.scan import NO_GUID, Scan, Scanner, note_slips
from ifcj.converter.spf.store import EACH_GUID
from ifcj.model.arrays import packed
from ifcj.schemas.release import Release

_LONGEST_KEYWORD = 100
_KEYWORD = re.compile(rb"\s*+([A-Za-z_]\w*+)\s*+\(").fullmatch
_GUIDS = re.compile(rb"(?:'[0-3][\w$]{21}'[,)])*+").fullmatch


@dataclass(frozen=True)
class ArrayScanner(Scanner):
    def whole_statements(self, window: bytes) -> int:
        end = window.rfind(b";") + 1
        if len(window) <= self.step_size and has_plain_quotes(window) and count_of("'", window, end) % 2 == 0:
            return end
        return super().whole_statements(window)

    def scan(self, span: tuple[int, int]) -> Scan:
        base, chunk = span[0], self.text[span[0] : span[1]]
        if (piece := Piece.of(chunk)) is None or (found := scan_instances(piece, base, self.release)) is None:
            return super().scan(span)
        starts, lengths = np.asarray(found.starts, np.int64) - base, np.asarray(found.lengths, np.int64)
        statements = Spans(as_bytes(chunk), starts, lengths)
        if b" " in found.guids:
            found.guids = self._with_odd_guids(found.guids, starts[found.rooted].tolist(), chunk, base)
        odd = statements.at(self._with_odd_bytes(statements))
        spans = zip(odd.starts.tolist(), (odd.starts + odd.lengths).tolist(), strict=True)
        self.note_strings(chunk, odd.joined(), spans, base, found)
        if piece.source is not chunk:
            note_slips(chunk, piece.source, base, found)
        return found

    def _with_odd_guids(self, guids: bytes, starts: list[int], chunk: bytes, base: int) -> bytes:
        """The GlobalIds, with what the careful parser finds where one is blank."""
        each = zip(EACH_GUID(guids), starts, strict=True)
        try:
            return b"".join([self.parsed_guid(chunk, start) if guid == NO_GUID else guid for guid, start in each])
        except Broken as fault:
            raise self.error(fault, base) from None

    def _with_odd_bytes(self, statements: Spans) -> Flags:
        """Which statements have a backslash, or a byte whose encoding was guessed."""
        is_odd = statements.text == ord("\\")
        if self.parser.charset.raw != "utf-8":
            is_odd |= statements.text > 127
        found = np.zeros(len(statements.starts), np.bool_)
        found[statements.starts.searchsorted(np.flatnonzero(is_odd), "right") - 1] = True
        return found


def scan_instances(piece: Piece, base: int, release: Release) -> Scan | None:
    """None unless each statement is an instance that begins plainly. A GlobalId is blank unless it is plainly valid.

    A list that ends in a comma gives None too, because that needs a note.
    """
    if _has_trailing_comma(piece):
        return None
    semicolons, equals = piece.find(";"), piece.find("=")
    starts = np.append(0, semicolons[:-1] + 1)
    hashes = piece.past_blanks(starts)
    if not piece.has("#", hashes) or (numbered := piece.numbers_after(hashes)) is None:
        return None
    numbers, ends = numbered
    if not np.array_equal(piece.past_blanks(ends), equals):
        return None
    openings = np.append(np.flatnonzero(piece.text == ord("(")), len(piece.text))
    first_values = openings[openings.searchsorted(equals)] + 1
    if (typed := _keywords(piece, equals + 1, first_values)) is None:
        return None
    codes, keywords = typed
    names, roots = list(map(release.spell, keywords)), release.family("IfcRoot")
    rooted = np.flatnonzero(np.array([name in roots for name in names]).take(codes))
    guids = _guids(piece, piece.past_blanks(first_values[rooted]))
    spans = _narrow(starts.astype(np.int64) + base), _narrow(semicolons + 1 - starts)
    return Scan(*spans, _narrow(numbers), packed("I", codes), names, rooted.tolist(), guids)


def _narrow(values: Numbers | Offsets) -> "array[int]":
    return packed("I" if int(values.max()) < 1 << 32 else "q", values)


def _has_trailing_comma(piece: Piece) -> bool:
    """True also where only more blanks before a `)` could hide one."""
    text = piece.text
    before = np.flatnonzero((text[1:] == ord(")")) & ((text[:-1] == ord(",")) | (text[:-1] <= ord(" "))))
    before = piece.outside_strings(before)
    characters = text[before - BLANK.take(text[before])]
    return bool((BLANK.take(characters) | (characters == ord(","))).any())


def _keywords(piece: Piece, starts: Offsets, stops: Offsets) -> tuple[Numbers, list[str]] | None:
    """The code of each span's keyword, and the keyword of each code. A span ends with the `(` after its keyword."""
    lengths = stops - starts
    if lengths.max() > _LONGEST_KEYWORD:
        return None
    # A table with a keyword in each row, eight bytes to a column. Row n of the triangle keeps the first n bytes.
    width = -(-int(lengths.max()) // 8) * 8
    table = (piece.rows(starts, width) * np.tri(width + 1, width, -1, np.uint8).take(lengths, axis=0)).view(np.int64)
    _, examples, groups = np.unique(table @ WEIGHTS[: width // 8], return_index=True, return_inverse=True)
    if not np.array_equal(table, table.take(examples.take(groups), axis=0)):  # Two checksums are equal by chance.
        return None
    # The keywords get their codes in the order in which they first stand.
    codes = examples.argsort().argsort().take(groups)
    words = [row.tobytes().rstrip(b"\0") for row in table[np.sort(examples)]]
    keywords = [match[1].decode() for match in map(_KEYWORD, words) if match]
    return (codes, keywords) if len(keywords) == len(words) else None


def _guids(piece: Piece, starts: Offsets) -> bytes:
    """The GlobalIds whose strings open at these offsets, one after another."""
    values = piece.rows(starts, len(NO_GUID) + len("'',"))
    guids = values[:, 1 : 1 + len(NO_GUID)]
    if not _GUIDS(values.tobytes()):
        guids[[not _GUIDS(row.tobytes()) for row in values]] = ord(" ")
    return guids.tobytes()
