"""Long lists of numbers or references, read and written with no Python call per item.

Each function gives up on what it is not sure of, and the token-by-token code then does the work.
"""

import re
from functools import cache
from itertools import chain
from typing import Any, NamedTuple

import orjson

from ifcj.model.values import Ref

_NUMBERS = re.compile(rb"\((?:\([-+0-9.Ee, \t\r\n]*+\),?+|[-+0-9.Ee, \t\r\n]++)*+\)").match
_REFERENCES = re.compile(rb"\(\s*+#\d{1,15}+(?:\s*+,\s*+#\d{1,15}+)*+\s*+\)").match
# An integer that is spelt as in JSON, and is exact in JavaScript.
_INTEGER = rb"(?:-?+[1-9]\d{0,14}+|0)"
_FINITE_REAL = rb"-?+(?:[1-9]\d{0,40}+|0)\.\d*+(?:[Ee][-+]?+0?\d\d?+)?+"
# With at most 15 digits and no needless zero, a real has its shortest spelling already.
_SHORTEST_REAL = rb"-?+(?=[\d.]{2,16}+[,)])(?:[1-9]\d*+|0(?!\.0000))\.(?:\d*+(?<!0)|0)"
_BARE_POINT = re.compile(rb"\.(?=[,\]Ee])")
_TO_JSON = bytes.maketrans(b"()", b"[]")
_TO_SPF = bytes.maketrans(b"[]e", b"()E")
_SKELETON = bytes.maketrans(b"123456789[- \t", b"000000000,,,,")
# orjson reads an integer past 64 bits as a float.
_TOO_LONG = b"," + b"0" * 19
_POINT_AND_ZERO = re.compile(r"\.0(?=[,)])")
_NO_POINT = re.compile(r"E(?<=[(,-]\dE)")
_BLANKS = b" \t\r\n\f\v"
_SHORTEST = 64
# More than any bound on the length of a list in any release.
FIRST_ITEMS = 16


class NumberList(NamedTuple):
    """A long list of integers or of reals, or of rows of them, as JSON text."""

    kind: type
    has_rows: bool
    json: bytes

    def items(self) -> tuple[Any, ...]:
        items = orjson.loads(self.json)
        return tuple(map(tuple, items) if self.has_rows else items)


def read_integers(words: list[bytes]) -> list[int]:
    """`int` of each of many words of at most 18 digits."""
    try:
        numbers: list[int] = orjson.loads(b"[%b]" % b",".join(words))
    except orjson.JSONDecodeError:  # JSON has no leading zeros.
        return list(map(int, words))
    return numbers


def read_reals(words: list[bytes]) -> list[float]:
    """`float` of each of many words that have a point."""
    return read_json_numbers(b"[%b]" % b",".join(words)) or list(map(float, words))


def read_json_numbers(text: bytes) -> list[Any] | None:
    """The list in a JSON text whose reals may end in a point, as in SPF. None if it is no JSON even so."""
    try:
        items: list[Any] = orjson.loads(_with_decimals(text))
    except orjson.JSONDecodeError:
        return None
    return items


def read_bulk_list(text: bytes, start: int) -> tuple[tuple[Any, ...], int] | None:
    """The list that opens at `start` and its end, if it is long and holds references, numbers or rows of numbers."""
    if match := _REFERENCES(text, start):
        return tuple(map(Ref, match[0].translate(None, b"()#").split(b","))), match.end()
    match = _NUMBERS(text, start)
    if match is None or match.end() - start < _SHORTEST:
        return None
    json = match[0].translate(_TO_JSON, b"\r\n")
    if _TOO_LONG in json.translate(_SKELETON) or (items := read_json_numbers(json)) is None:
        return None
    kinds = set(map(type, items))
    if list not in kinds:
        return tuple(items), match.end()
    return (tuple(map(tuple, items)), match.end()) if len(kinds) == 1 else None


def read_list_as_json(text: bytes, start: int) -> tuple[Any, int] | None:
    """`read_bulk_list`, but a NumberList where that can stand for the numbers.

    The numbers keep their text, unless a real may have a shorter spelling. Then orjson reads and writes them all.
    """
    for number in _INTEGER, _SHORTEST_REAL, _FINITE_REAL:
        if match := _long_list(number, text, start):
            json = _as_json(match[0])
            if number is _FINITE_REAL:
                json = orjson.dumps(orjson.loads(json))
            return NumberList(int if number is _INTEGER else float, json.startswith(b"[["), json), match.end()
    return read_bulk_list(text, start)


def read_list_shortened(text: bytes, start: int) -> tuple[Any, int] | None:
    """`read_bulk_list`, but only the first items if the others are like them: of one kind, and in equal rows."""
    if match := _long_list(_INTEGER, text, start) or _long_list(_FINITE_REAL, text, start):
        has_rows = match[0].startswith(b"((")
        separator, closing = (b"),", b"))") if has_rows else (b",", b")")
        firsts = match[0].split(separator, FIRST_ITEMS)[:-1]
        if len(firsts) == FIRST_ITEMS and (not has_rows or _has_equal_rows(match[0])):
            short = NumberList(object, has_rows, _as_json(separator.join(firsts) + closing))
            return short.items(), match.end()
    return read_bulk_list(text, start)


def _long_list(number: bytes, text: bytes, start: int) -> re.Match[bytes] | None:
    match = _list_of(number).match(text, start)
    return match if match and match.end() - start >= _SHORTEST else None


@cache
def _list_of(number: bytes) -> re.Pattern[bytes]:
    """A list of such numbers, or of rows of them."""
    row = rb"\(%b(?:,\s*+%b)*+\)" % (number, number)
    return re.compile(rb"%b|\(%b(?:,\s*+%b)*+\)" % (row, row, row))


def _has_equal_rows(rows: bytes) -> bool:
    punctuation = rows.translate(None, b"0123456789+-.Ee" + _BLANKS)[1:-1] + b","
    first = punctuation[: punctuation.index(b")") + len("),")]
    return punctuation == first * (len(punctuation) // len(first))


def _as_json(numbers: bytes) -> bytes:
    return _with_decimals(numbers.translate(_TO_JSON, _BLANKS))


def _with_decimals(json: bytes) -> bytes:
    """SPF's `1.` is no JSON number."""
    return b".0".join(_BARE_POINT.split(json)) if b"." in json else json


def number_classes(items: list[Any] | tuple[Any, ...], rows: bool) -> set[type]:
    """The classes of the items, or of the items' items. A row that is no sequence shows as its own class."""
    if not rows:
        return set(map(type, items))
    if not set(map(type, items)) <= {list, tuple}:
        return {object}
    return set(map(type, chain.from_iterable(items)))


def write_numbers(items: list[Any] | tuple[Any, ...]) -> str | None:
    """The SPF for a list of finite numbers, or of rows of them."""
    try:
        text = orjson.dumps(items).translate(_TO_SPF).decode()
    except orjson.JSONEncodeError:
        return None
    text = _POINT_AND_ZERO.sub(".", text)
    return _NO_POINT.sub(".E", text) if "E" in text else text
