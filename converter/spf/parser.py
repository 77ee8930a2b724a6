"""The careful SPF parser: token by token, for all that ISO 10303-21 allows and the usual faults of exporters.

It decides what a statement means. A template only remembers its answers.
"""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ifcj.converter.spf.bulk import read_bulk_list
from ifcj.converter.spf.strings import CONTENT, ESCAPED_APOSTROPHE, Charset
from ifcj.model.findings import Finding
from ifcj.model.limits import LIST_DEPTH
from ifcj.model.values import COMPLEX, DERIVED, UNKNOWN, Binary, Enum, Garbled, NotANumber, Ref, Row, Typed

# The print directives \N\ and \F\ (clause 13) mean as little between tokens as a comment, so they count as one.
_DIRECTIVE = rb"\\[NF]\\"
COMMENT = rb"/\*(?:[^*]++|\*(?!/))*+\*/|" + _DIRECTIVE
GAP = rb"(?:\s++|" + COMMENT + rb")*+"
# For damaged text: a comment in which no other opens, so that looking for its end is soon over.
SHORT_COMMENT = rb"/\*(?:[^*/]++|\*(?!/)|/(?!\*))*+\*/"
SHORT_GAP = rb"(?:\s++|" + SHORT_COMMENT + rb"|" + _DIRECTIVE + rb")*+"
STRING = rb"'" + CONTENT + rb"'"
STRING_OR_COMMENT = re.compile(rb"(" + STRING + rb")|" + COMMENT)
KEYWORD = re.compile(r"!?[A-Za-z_][A-Za-z0-9_]*")
ENUM_ITEM = re.compile(r"[A-Za-z0-9_]+")
HEXADECIMAL = re.compile(r"[0-9A-Fa-f]*")
# How C runtimes, .NET and Java print what is not finite.
NOT_FINITE = re.compile(
    r"[-+]?(?:\d\.#(?:INF|IND|QNAN|SNAN|IO|J|QO|R)\d*|[QS]?NAN(?:\(\w*\))?|INF(?:INITY)?)\.?0*(?:E[-+]?\d+)?",
    re.I | re.A,
)
# What exporters write for a value that they failed to make: doubled marks, a negative #number, an odd enumeration.
GARBLED = re.compile(r"[$*]{2,}|#(?:-\d+)?|\.(?:[\w$*+.-]*[$*+.-]\w*)?\.", re.A)
REAL = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[Ee][-+]?\d+)?", re.A)
INTEGER = re.compile(r"[-+]?\d{1,4000}", re.A)
# Every #number is exact in a JSON number.
NUMBER_DIGITS = 15

# A word goes on past a line end, because some exporters wrap lines at a fixed width.
_TOKEN = re.compile(
    GAP + rb"(?:(?P<mark>[(),;=])|(?P<word>(?i:[-+]?nan\(\w*\))?+[^\s(),;='\"/\\]++(?:[\r\n]++[^\s(),;='\"/\\]++)*+"
    rb"|(?i:[-+]?nan\(\w*\)))|(?P<string>" + STRING + rb")|(?P<binary>\"[^\"]*+\")|(?P<end>\Z)|(?P<stray>.))",
    re.S,
)
_SKIP_GAP = re.compile(GAP).match
# This finds two bytes several times as fast as `in` does.
_COMMENT_OPENS = re.compile(rb"/\*").search
_HAS_DIRECTIVE = re.compile(_DIRECTIVE).search
# Commas are many, so the first test starts from the parentheses.
_SPACED_CLOSING, _LAST_COMMA = re.compile(rb"\)(?<=[,\s]\))").search, re.compile(rb",\s*+\)").search
_SLIP = re.compile(STRING + rb"|(?P<comma>,)(?=" + GAP + rb"\))|(?P<directive>" + _DIRECTIVE + rb")|" + COMMENT)
_SLIPS = {
    "comma": Finding("syntax/trailing-comma", "warning", "a list ends in a comma; it is read without that"),
    "directive": Finding("syntax/print-directive", "note", "a print directive, \\N\\ or \\F\\, is not kept"),
}
_IN_A_NUMBER = re.compile(rb"(?<=[\d.(-]),\d|(?<=\d,),[-\d]").match
_GROUPED = re.compile(r"[-+]?\d{1,3}(?:\.\d{3}){2,}", re.A).fullmatch
_COMMA_HINT = "; is this a decimal or thousands comma? SPF writes a number as 2750.5"
_CONSTANTS = {"$": None, "*": DERIVED, ".T.": True, ".F.": False, ".U.": UNKNOWN}
_BULK_FROM = 80


@dataclass
class Broken(Exception):
    """A syntax error. The caller turns the offset into a line and a column."""

    cause: str
    offset: int
    # How deep the lists are, if that is the fault.
    depth: int = 0
    # Whether the text ran out, so that more of it might mend the fault.
    unfinished: bool = False
    # Whether `--recover` gets past it.
    recoverable: bool = True


class Statement(NamedTuple):
    """`#number=KEYWORD(row);`. Header entries have no number, and section marks no row either."""

    number: int | None
    keyword: str
    row: Row
    start: int
    end: int
    # Where each value of the row starts, and then where the row ends.
    offsets: list[int]


@dataclass(frozen=True, slots=True)
class Parser:
    """`spell` gives the name of a type as the release spells it. `read_list` may take a long list in one step."""

    charset: Charset = field(default_factory=Charset)
    spell: Callable[[str], str] = str.upper
    depth: int = LIST_DEPTH
    read_list: Callable[[bytes, int], tuple[Any, int] | None] = read_bulk_list

    def statement(self, text: bytes, start: int = 0, expected: str = "an instance such as #1=IFCWALL(…);") -> Statement:
        """Parse the statement at `start`. An error says that it should be the `expected` kind."""
        first = token = _next(text, start)
        number, keyword = None, COMPLEX
        if token["word"] and token["word"].startswith(b"#"):
            number = int(_reference(_word(token), token))
            token = _next(text, _expect(_next(text, token.end()), b"=", f"'=' after #{number}").end())
        if number is None or token["mark"] != b"(":
            keyword = _word(token) if token["word"] else ""
            if not KEYWORD.fullmatch(keyword if number is not None else keyword.replace("-", "_")):
                raise _unexpected(token, expected if number is None else "an entity's name")
            token = _next(text, token.end())
        row: Row = ()
        offsets: list[int] = []
        if number is not None or token["mark"] != b";":
            _expect(token, b"(", f"'(' after {keyword[:60]}")
            row, end = self._parts(text, token.end()) if keyword == COMPLEX else self._row(text, token.end(), offsets)
            token = _expect(_next(text, end), b";", "';' at the end of the statement")
        name = keyword if keyword == COMPLEX else self.spell(keyword)
        return Statement(number, name, row, _start(first), token.end(), offsets)

    def _parts(self, text: bytes, offset: int) -> tuple[Row, int]:
        parts: list[Typed] = []
        while (token := _next(text, offset))["mark"] != b")" or not parts:
            if not token["word"] or not KEYWORD.fullmatch(name := _word(token)):
                raise _unexpected(token, "an entity's name")
            row, offset = self._row(text, _expect(_next(text, token.end()), b"(", "'('").end(), [])
            parts.append(Typed(self.spell(name), row))
        return tuple(parts), token.end()

    def _row(self, text: bytes, offset: int, offsets: list[int]) -> tuple[Row, int]:
        """Parse from after a '(' to its ')'."""
        outer: list[tuple[list[Any], str | None]] = []
        items: list[Any] = []
        typed: str | None = None
        wants_value, bulky = True, len(text) > _BULK_FROM
        while True:
            token = _next(text, offset)
            mark, offset = token["mark"], token.end()
            if mark == b")" and (items or not typed):
                if not outer:
                    offsets.append(offset - 1)
                    return tuple(items), offset
                value = Typed(typed, items[0]) if typed else tuple(items)
                items, typed = outer.pop()
            elif not wants_value:
                if mark != b"," or (typed and _next(text, offset)["mark"] != b")"):
                    wanted = f"')' after the value of {typed}" if typed else "',' or ')'"
                    raise _unexpected(token, wanted, after_number=type(items[-1]) in (int, float))
                wants_value = True
                continue
            else:
                if not outer:
                    offsets.append(_start(token))
                name = None
                if (
                    mark == b"("
                    and bulky
                    and len(outer) + 3 <= self.depth
                    and (bulk := self.read_list(text, offset - 1))
                ):
                    value, offset = bulk
                elif mark == b"(" or (name := _type_name(token)):
                    if name:
                        offset = _expect(_next(text, offset), b"(", f"'(' after {name[:60]}").end()
                    if len(outer) + 2 > self.depth:
                        raise Broken("too deep", _start(token), len(outer) + 2)
                    outer.append((items, typed))
                    items, typed = [], name and self.spell(name)
                    continue
                elif mark:
                    raise _unexpected(token, "a value", after_number=not items or type(items[-1]) is int)
                else:
                    value = self._simple(token)
            items.append(value)
            wants_value = False

    def _simple(self, token: re.Match[bytes]) -> Any:
        if token.lastgroup == "string":
            return self.charset.decode(token.string[token.start("string") + 1 : token.end() - 1])
        if token["binary"]:
            digits = token["binary"][1:-1].translate(None, b"\r\n").decode("latin-1")
            if not HEXADECIMAL.fullmatch(digits):
                raise Broken("double quotes hold a binary; a string stands in apostrophes", _start(token))
            return Binary(digits.upper())
        if not token["word"]:
            raise _unexpected(token, "a value")
        word = _word(token)
        if word.upper() in _CONSTANTS:
            return _CONSTANTS[word.upper()]
        if len(word) < 100 and GARBLED.fullmatch(word):
            return Garbled(word)
        if word[0] == "#":
            return _reference(word, token)
        if word[0] == word[-1] == "." and ENUM_ITEM.fullmatch(word[1:-1]):
            return Enum(word[1:-1].upper())
        # .NET prints infinity as its sign, which written SPF cannot hold.
        number = number_of(word.replace("∞", "Infinity"))
        if number is None:
            raise _unexpected(token, "a value")
        return number


def number_of(word: str) -> int | float | NotANumber | None:
    """The number that a word spells, if it is one."""
    if INTEGER.fullmatch(word):
        return int(word)
    if REAL.fullmatch(word):
        return value if math.isfinite(value := float(word)) else NotANumber(word)
    return NotANumber(word) if NOT_FINITE.fullmatch(word) else None


def after_gap(text: bytes, offset: int = 0) -> int:
    """Where the white space and the comments at this offset end."""
    gap = _SKIP_GAP(text, offset)
    return gap.end() if gap else offset


def may_have_comment(text: bytes) -> bool:
    """A quick test, which a string with `/*` in it passes too."""
    return bool((b"/" in text and _COMMENT_OPENS(text)) or (b"\\" in text and _HAS_DIRECTIVE(text)))


def has_plain_quotes(text: bytes) -> bool:
    """Whether every apostrophe opens or closes a string, taking a doubled one as both."""
    return not may_have_comment(text) and not (b"\\" in text and ESCAPED_APOSTROPHE(text))


def slips_in(text: bytes, blanked: bytes | None = None) -> Iterator[tuple[int, Finding]]:
    """What the parser passes over in whole statements, though it is not kept: each offset, and what to say of it.

    `blanked` is the same text with its comments blank, which spares most texts the search.
    """
    if blanked is not None:
        comma = (first := _SPACED_CLOSING(blanked)) and _LAST_COMMA(blanked, blanked.rfind(b",", 0, first.start()))
        if not (comma or (b"\\" in text and _HAS_DIRECTIVE(text))):
            return
    yield from ((each.start(), _SLIPS[each.lastgroup]) for each in _SLIP.finditer(text) if each.lastgroup)


def _next(text: bytes, offset: int) -> re.Match[bytes]:
    token = _TOKEN.match(text, offset)
    assert token is not None
    return token


def _start(token: re.Match[bytes]) -> int:
    return token.start(token.lastgroup or 0)


def _word(token: re.Match[bytes]) -> str:
    return token["word"].translate(None, b"\r\n").decode("utf-8", "replace")


def _type_name(token: re.Match[bytes]) -> str | None:
    if token["word"] and KEYWORD.fullmatch(word := _word(token)) and not NOT_FINITE.fullmatch(word):
        return word
    return None


def _reference(word: str, token: re.Match[bytes]) -> Ref:
    digits = word[1:]
    if not (digits.isascii() and digits.isdigit()):
        raise _unexpected(token, "a #number")
    if len(digits := digits.lstrip("0")) > NUMBER_DIGITS:
        raise Broken(f"a #number can have {NUMBER_DIGITS} digits at most", _start(token))
    return Ref(digits or 0)


def _expect(token: re.Match[bytes], mark: bytes, what: str) -> re.Match[bytes]:
    if token["mark"] != mark:
        raise _unexpected(token, what)
    return token


def _unexpected(token: re.Match[bytes], what: str, after_number: bool = False) -> Broken:
    start = _start(token)
    if token.lastgroup == "end":
        return Broken(f"the file is truncated: it ends where {what} should follow", start, unfinished=True)
    if token.string.startswith(b"/*", start):
        return Broken("this comment never ends: there is no */ after it", start, unfinished=True)
    if token["stray"] == b"'":
        return Broken(
            "this string never ends: an apostrophe is missing, or the file is truncated", start, unfinished=True
        )
    found = token.string[start : min(token.end(), start + 40)].decode("utf-8", "replace")
    if token.end() == len(token.string) and token["word"]:
        return Broken(f"the file is truncated: it ends with {found!r}", start, unfinished=True)
    after_string = token.string[start - 1 : start] == b"'" and token["mark"] is None
    hint = "; is an apostrophe missing before this, or not doubled inside a string?" if after_string else ""
    if after_number and _IN_A_NUMBER(token.string, start):
        hint = _COMMA_HINT
    elif _GROUPED(found):
        hint = "; SPF has no thousands separator and no decimal comma, and writes a number as 2750.5"
    return Broken(f"expected {what} but found {found!r}{hint}", start)
