"""Templates, and the rows that are made with them.

A template is a statement with a sample in the place of each literal, such as `#0=IFCPOLYLOOP((#0,#0,#0))`. The
samples are `#0`, `0.`, `0` and `''`. A model of a million instances has a few thousand templates. The careful parser
reads each once, and what it finds is then filled with the literals of many statements.

A literal with an unusual spelling stays in the template, which makes that irregular. Such a statement is parsed in the
careful way, and so is one with a syntax error.
"""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import repeat, starmap
from typing import Any, Generic, TypeVar

from ifcj.converter.spf.bulk import read_integers, read_reals
from ifcj.converter.spf.parser import NUMBER_DIGITS, STRING_OR_COMMENT, Broken, Parser, Statement, may_have_comment
from ifcj.converter.spf.strings import CONTENT, ESCAPED_APOSTROPHE, Charset, has_many_apostrophes
from ifcj.model.values import Binary, Garbled, NotANumber, Ref, Row, Typed

T = TypeVar("T")
# The values of some literals, in order, by their class.
Values = dict[type, Iterable[Any]]
# A template, and the code of each type that is referred to, or -1 for a missing instance.
Signature = tuple[bytes, tuple[int, ...]]
# The signature of some instances, the position of one of them, and a function that gives the positions of all.
Group = tuple[Signature, int, Callable[[], Iterable[int]]]

SAMPLES: dict[type, bytes] = {Ref: b"#0", float: b"0.", int: b"0", str: b"''"}
MOST_TEMPLATES = 20_000

_STRINGS = re.compile(rb"'(" + CONTENT + rb")'")
_OWN_NUMBER = re.compile(rb";\s*+#\d++")
_REFS = re.compile(rb"#(\d{1,%d}+)(?=\s*+[,)])" % NUMBER_DIGITS)
# Each begins with a character class, which lets the regex engine skip ahead. The lengths keep a real finite,
# and an integer exact in JSON.
_REALS = re.compile(rb"([-\d](?<=[(,\s].)\d{0,40}+(?<=\d)\.\d*+(?:[Ee][-+]?0?\d\d?)?)(?=[,)\s])")
_INTEGERS = re.compile(rb"([-\d](?<=[(,\s].)\d{0,14}+(?<=\d))(?=[,)\s])")
_SAMPLES_IN = re.compile(rb"''|(?<=[(,\s])(?:#0|0\.?)(?=\s*+[,)])").findall


@dataclass(slots=True)
class Disassembly:
    """Statements taken apart: the template of each, and the literals of all, each kind in order."""

    templates: list[bytes]
    refs: list[int]
    reals: list[bytes]
    integers: list[bytes]
    strings: list[bytes]

    def values(self, charset: Charset) -> Values:
        return {
            Ref: map(Ref, self.refs),
            float: read_reals(self.reals),
            int: read_integers(self.integers),
            str: charset.decode_all(self.strings),
        }


def disassemble(statements: bytes) -> Disassembly:
    """Take whole statements apart. `arrays/disassembly.py` does that for a large batch."""
    text, strings = _take_strings(statements)
    text = _OWN_NUMBER.sub(b";#0", b";" + text.translate(None, b"\r\n"))
    text, refs = _take(_REFS, text, Ref)
    text, reals = _take(_REALS, text, float)
    text, integers = _take(_INTEGERS, text, int)
    return Disassembly(text.split(b";")[1:-1], read_integers(refs), reals, integers, strings)


def sample_of(template: bytes, parser: Parser) -> Statement | None:
    """The parsed template, or None if it is irregular."""
    # The comments are gone, so this one was joined from two lines, where the parser would not see it.
    if may_have_comment(template):
        return None
    try:
        statement = parser.statement(template + b";")
    except Broken:
        return None
    return statement if list(map(SAMPLES.get, literal_kinds(statement.row))) == _SAMPLES_IN(template) else None


def literal_kinds(value: Any) -> Iterator[type]:
    """The class of each value in a row that is not a fixed word, such as `$` or an item of an enumeration."""
    kind = type(value)
    if kind is tuple:
        for item in value:
            yield from literal_kinds(item)
    elif kind is Typed:
        yield from literal_kinds(value.value)
    elif kind in SAMPLES or kind in (Binary, NotANumber, Garbled):
        yield kind


class ByTemplate(dict[bytes, T | None], Generic[T]):
    """Gives what `make` makes of a template's sample, or None for an irregular template, and remembers it."""

    def __init__(self, parser: Parser, make: Callable[[Statement], T | None]) -> None:
        self._parser, self._make = parser, make

    def __missing__(self, template: bytes) -> T | None:
        if len(self) >= MOST_TEMPLATES:
            self.clear()
        sample = sample_of(template, self._parser)
        made = self[template] = self._make(sample) if sample else None
        return made


class RowMaker:
    """Makes rows. Each template becomes a tree of iterators, whose leaves draw from queues of literals."""

    def __init__(self, parser: Parser) -> None:
        self._queues: dict[type, deque[Any]] = {kind: deque() for kind in SAMPLES}
        self._makers = ByTemplate[Iterator[Row]](parser, lambda sample: self._maker(sample.row))

    def is_regular(self, template: bytes) -> bool:
        return self._makers[template] is not None

    def rows(self, templates: Iterable[bytes], values: Values) -> list[Row]:
        """The rows of the statements that have these regular templates."""
        queues = self._queues
        try:
            for kind, queue in queues.items():
                queue.extend(values[kind])
            return list(map(next, map(self._makers.__getitem__, templates)))  # type: ignore[arg-type]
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
    if has_many_apostrophes(statements):
        return _take(_STRINGS, statements, str)
    parts = statements.split(b"'")
    if b"" in parts[2:-1:2] or (b"\\" in statements and ESCAPED_APOSTROPHE(statements)):
        return _take(_STRINGS, statements, str)
    # A doubled apostrophe with a line end in it leaves two samples side by side, which no regular template has.
    return SAMPLES[str].join(parts[::2]), parts[1::2]


def _take(pattern: re.Pattern[bytes], text: bytes, kind: type) -> tuple[bytes, list[bytes]]:
    parts = pattern.split(text)
    return SAMPLES[kind].join(parts[::2]), parts[1::2]
