"""The fast path of the SPF reader.

A template is a statement with holes for its references, numbers and strings, such as `IFCPOLYLOOP((_,_,_))`.
A model of a million instances has a few thousand. A few regex calls take the literals out of many statements
at once. The careful parser reads each template once, with samples in its holes, and what it finds is then
filled with the literals, in C. A statement whose template it rejects is parsed in the careful way.
"""

import re
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat, starmap
from typing import Any, NamedTuple

from ifcj.converter.spf.bulk import read_integers, read_reals
from ifcj.converter.spf.parser import NUMBER_DIGITS, STRING_OR_COMMENT, Broken, Parser, Statement, may_have_comment
from ifcj.converter.spf.strings import CONTENT, ESCAPED_APOSTROPHE, has_many_apostrophes
from ifcj.model.values import Binary, Garbled, NotANumber, Ref, Row, Typed

REF, REAL, INTEGER, STRING = HOLES = b"\x01", b"\x02", b"\x03", b"\x04"
SAMPLES = {REF: b"#1", REAL: b"0.123456", INTEGER: b"987654", STRING: b"'sample text'"}
_HOLE_OF: dict[type, bytes] = {Ref: REF, float: REAL, int: INTEGER, str: STRING}

_STRINGS = re.compile(rb"'(" + CONTENT + rb")'")
_OWN_NUMBER = re.compile(rb";[ \t]*+#\d++[ \t]*+=[ \t]*+")
_REFS = re.compile(rb"#(\d{1,%d}+)(?!\d)" % NUMBER_DIGITS)
_REFS_BUT_OWN = re.compile(rb"#(\d{1,%d}+)(?=[ \t]*+[,)])" % NUMBER_DIGITS)
# Each begins with a character class, which lets the regex engine skip ahead. The lengths keep a real finite,
# and an integer exact in JSON.
_REALS = re.compile(rb"([-\d](?<=[(, \t].)\d{0,40}+(?<=\d)\.\d*+(?:[Ee][-+]?0?\d\d?)?)(?=[,) \t])")
_INTEGERS = re.compile(rb"([-\d](?<=[(, \t].)\d{0,14}+(?<=\d))(?=[,) \t])")
_ONES = bytes.maketrans(b"023456789", b"1" * 9)

MOST_TEMPLATES = 20_000


@dataclass(slots=True)
class Disassembly:
    """Statements taken apart: the template of each, and the literals of all, each kind in order."""

    templates: list[bytes]
    refs: list[int]
    reals: list[bytes]
    integers: list[bytes]
    strings: list[bytes]


class Outline(NamedTuple):
    """Statements with holes for their strings and references, and 1 for each digit. That is half the work."""

    text: bytes
    refs: list[int]
    longest_string: int


def disassemble(statements: bytes) -> Disassembly:
    """Take whole statements apart."""
    text, strings = _take_strings(statements)
    text = _OWN_NUMBER.sub(b";", b";" + text.translate(None, b"\r\n"))
    text, refs = _take(_REFS, text, REF)
    text, reals = _take(_REALS, text, REAL)
    text, integers = _take(_INTEGERS, text, INTEGER)
    return Disassembly(text.split(b";")[1:-1], read_integers(refs), reals, integers, strings)


def outline(statements: bytes, references: bool = True) -> Outline:
    """The outlines of whole statements. Without `references`, those stay in them as digits."""
    text, strings = _take_strings(statements)
    text, refs = _take(_REFS_BUT_OWN, text.translate(None, b"\r\n"), REF) if references else (text, [])
    return Outline(text.translate(_ONES), read_integers(refs), max(map(len, strings), default=0))


def fill(text: bytes, hole: bytes, values: Sequence[Any], form: bytes = b"%b") -> bytes:
    """Put the values into the holes of one kind, in order. The text must have no percent sign."""
    return text.replace(hole, form) % tuple(values) if values else text


def sample_of(template: bytes, parser: Parser) -> Statement | None:
    """The statement that has this template and samples in its holes, or None if some literal was not taken out."""
    text = template
    for hole, sample in SAMPLES.items():
        text = text.replace(hole, sample)
    try:
        statement = parser.statement(b"#1=" + text + b";")
    except Broken:
        return None
    holes = b"".join(_holes_in(statement.row))
    return statement if holes == bytes(byte for byte in template if 1 <= byte <= 4) else None


class RowMaker:
    """Makes rows. Each template becomes a tree of iterators, whose leaves draw from queues of literals."""

    def __init__(self, parser: Parser) -> None:
        self._parser = parser
        self._queues: dict[type, deque[Any]] = {kind: deque() for kind in _HOLE_OF}
        self._makers: dict[bytes, Iterator[Row] | None] = {}

    def irregular(self, pieces: Disassembly) -> set[bytes]:
        """The templates that the fast path cannot make rows for."""
        if len(self._makers) > MOST_TEMPLATES:
            self._makers.clear()
        templates = set(pieces.templates)
        for template in templates.difference(self._makers):
            sample = sample_of(template, self._parser)
            self._makers[template] = self._maker(sample.row) if sample else None
        return {template for template in templates if self._makers[template] is None}

    def rows(self, pieces: Disassembly) -> list[Row]:
        """The rows of a disassembly in which `irregular` found nothing."""
        queues = self._queues
        try:
            queues[Ref].extend(map(Ref, pieces.refs))
            queues[float].extend(read_reals(pieces.reals))
            queues[int].extend(read_integers(pieces.integers))
            queues[str].extend(map(self._parser.charset.decode, pieces.strings))
            return list(map(next, map(self._makers.__getitem__, pieces.templates)))  # type: ignore[arg-type]
        except BaseException:
            for queue in queues.values():
                queue.clear()
            raise

    def _maker(self, sample: Any) -> Iterator[Any]:
        kind = type(sample)
        if kind in self._queues:
            return starmap(self._queues[kind].popleft, repeat(()))
        if kind is Typed:
            return map(Typed, repeat(sample.type), self._maker(sample.value))
        if kind is tuple and sample:
            return zip(*map(self._maker, sample), strict=False)
        return repeat(sample)


def _take_strings(statements: bytes) -> tuple[bytes, list[bytes]]:
    if may_have_comment(statements):
        statements = STRING_OR_COMMENT.sub(lambda match: match[1] or b" ", statements)
    if any(hole in statements for hole in HOLES):
        statements = _hide_holes(statements)
    if has_many_apostrophes(statements):
        return _take(_STRINGS, statements, STRING)
    parts = statements.split(b"'")
    if b"" in parts[2:-1:2] or (b"\\" in statements and ESCAPED_APOSTROPHE(statements)):
        return _take(_STRINGS, statements, STRING)
    # A doubled apostrophe with a line end in it leaves two holes side by side, which no regular template has.
    return STRING.join(parts[::2]), parts[1::2]


def _take(pattern: re.Pattern[bytes], text: bytes, hole: bytes) -> tuple[bytes, list[bytes]]:
    parts = pattern.split(text)
    return hole.join(parts[::2]), parts[1::2]


def _hide_holes(statements: bytes) -> bytes:
    """Outside strings, swap the bytes that mark holes for another that is no more valid."""
    parts = re.split(rb"('" + CONTENT + rb"')", statements)
    parts[::2] = [re.sub(rb"[\x01-\x04]", b"\x05", part) for part in parts[::2]]
    return b"".join(parts)


def _holes_in(value: Any) -> Iterator[bytes]:
    kind = type(value)
    if kind is tuple:
        for item in value:
            yield from _holes_in(item)
    elif kind is Typed:
        yield from _holes_in(value.value)
    elif kind in (Binary, NotANumber, Garbled):
        yield b"?"
    elif kind in _HOLE_OF:
        yield _HOLE_OF[kind]
