"""Long lists of numbers or references, read and written with no Python call per item.

Each function gives up on what it is not sure of, and the token-by-token code then does the work.
"""

import re
from itertools import chain
from typing import Any, NamedTuple

import orjson

from ifcj.model.values import Ref

_NUMBERS = re.compile(rb"\((?:\([-+0-9.Ee, \t\r\n]*+\),?+|[-+0-9.Ee, \t\r\n]++)*+\)").match
_REFERENCES = re.compile(rb"\(\s*+#\d{1,15}+(?:\s*+,\s*+#\d{1,15}+)*+\s*+\)").match
# How far a list of numbers or of rows would go. What is in it is not checked.
EXTENT = re.compile(rb"\((?:(?:\([^)]*+\),?+\s*+)++|[-\d][^)]*+)\)").match
_BARE_POINT = re.compile(rb"\.(?=[,\]Ee])")
_TO_JSON = bytes.maketrans(b"()", b"[]")
_TO_SPF = bytes.maketrans(b"[]e", b"()E")
_SKELETON = bytes.maketrans(b"123456789(- \t", b"000000000,,,,")
# orjson reads an integer past 64 bits as a float.
_TOO_LONG = b"," + b"0" * 19
_POINT_AND_ZERO = re.compile(r"\.0(?=[,)])")
_NO_POINT = re.compile(r"E(?<=[(,-]\dE)")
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
    return read_numbers(b"(%b)" % b",".join(words)) or list(map(float, words))


def read_numbers(text: bytes) -> list[Any] | None:
    """The items of a list of numbers, or of rows of them. None if JSON does not spell one of them so."""
    try:
        items: list[Any] = orjson.loads(as_json(text))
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
    if _TOO_LONG in match[0].translate(_SKELETON, b"\r\n") or (items := read_numbers(match[0])) is None:
        return None
    kinds = set(map(type, items))
    if list not in kinds:
        return tuple(items), match.end()
    return (tuple(map(tuple, items)), match.end()) if len(kinds) == 1 else None


def skip_rows(text: bytes, start: int) -> tuple[tuple[Any, ...], int] | None:
    """`read_bulk_list`, but a list of numbers or of rows is passed over unchecked, as if it were empty."""
    match = EXTENT(text, start)
    if match and not any(mark in match[0] for mark in b"'/") and match[0].count(b"(") == match[0].count(b")"):
        return (), match.end()
    return read_bulk_list(text, start)


def as_json(numbers: bytes) -> bytes:
    """The text of a list of numbers, with JSON's brackets, and a 0 after the point of `1.`."""
    json = numbers.translate(_TO_JSON, b"\r\n")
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
