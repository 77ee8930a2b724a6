"""Long lists of numbers or references, read and written with no Python call per item.

Each function gives up on what it is not sure of, and the token-by-token code then does the work.
"""

import re
from itertools import chain
from typing import Any

import orjson

from ifcj.model.values import Ref

_NUMBERS = re.compile(rb"\((?:\([-+0-9.Ee, \t\r\n]*+\),?+|[-+0-9.Ee, \t\r\n]++)*+\)").match
_REFERENCES = re.compile(rb"\(\s*+#\d{1,15}+(?:\s*+,\s*+#\d{1,15}+)*+\s*+\)").match
_TO_JSON = bytes.maketrans(b"()", b"[]")
_TO_SPF = bytes.maketrans(b"[]e", b"()E")
_SKELETON = bytes.maketrans(b"123456789[- \t", b"000000000,,,,")
# orjson reads an integer past 64 bits as a float.
_TOO_LONG = b"," + b"0" * 19
_POINT_AND_ZERO = re.compile(r"\.0(?=[,)])")
_NO_POINT = re.compile(r"E(?<=[(,-]\dE)")
_SHORTEST = 64


def read_integers(words: list[bytes]) -> list[int]:
    """`int` of each of many words of at most 18 digits."""
    try:
        numbers: list[int] = orjson.loads(b"[%b]" % b",".join(words))
    except orjson.JSONDecodeError:  # JSON has no leading zeros.
        return list(map(int, words))
    return numbers


def read_reals(words: list[bytes]) -> list[float]:
    """`float` of each of many words that have a point."""
    try:
        numbers: list[float] = orjson.loads(_with_decimals(b"[%b]" % b",".join(words)))
    except orjson.JSONDecodeError:
        return list(map(float, words))
    return numbers


def read_bulk_list(text: bytes, start: int) -> tuple[tuple[Any, ...], int] | None:
    """The list that opens at `start` and its end, if it is long and holds references, numbers or rows of numbers."""
    if match := _REFERENCES(text, start):
        return tuple(map(Ref, match[0].translate(None, b"()#").split(b","))), match.end()
    match = _NUMBERS(text, start)
    if match is None or match.end() - start < _SHORTEST:
        return None
    json = match[0].translate(_TO_JSON, b"\r\n")
    if _TOO_LONG in json.translate(_SKELETON):
        return None
    try:
        items = orjson.loads(_with_decimals(json))
    except orjson.JSONDecodeError:
        return None
    kinds = set(map(type, items))
    if list not in kinds:
        return tuple(items), match.end()
    return (tuple(map(tuple, items)), match.end()) if len(kinds) == 1 else None


def _with_decimals(json: bytes) -> bytes:
    """SPF's `1.` is no JSON number."""
    return json.replace(b".,", b".0,").replace(b".]", b".0]").replace(b".E", b".0E") if b"." in json else json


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
