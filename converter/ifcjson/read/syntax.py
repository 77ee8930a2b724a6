"""Parses JSON text without losing what orjson loses: repeated keys, and integers past 64 bits."""

import json
import re
from collections.abc import Container, Iterable, Iterator
from typing import Any

import orjson

from ifcj.converter.input.text import Text, pieces
from ifcj.model.errors import ReadError

Path = tuple[str | int, ...]

# The key under which an object lists the keys that it had more than once.
REPEATED = "\0repeated"

_DECODER = json.JSONDecoder(parse_int=len)
_SPACE = json.decoder.WHITESPACE.match  # type: ignore[attr-defined]
_STRING_OR_BRACKET = re.compile(rb'"(?:[^"\\]++|\\.)*+"|([\[{])|([\]}])')
# orjson writes no value that is deeper, so one that it does write is within any greater limit.
_WRITABLE_DEPTH = 255

# What a hand edit, or a writer of almost-JSON, leaves at the place of an error.
_HINTS = (
    (rb"-?(?:NaN|Infinity)", "JSON has no NaN or Infinity"),
    (rb"/[/*]|#", "JSON has no comments"),
    (rb"'|\xe2\x80[\x98-\x9e]", "strings stand in straight double quotation marks"),
    (rb"True|False|None|undefined", "the words of JSON are true, false and null"),
    (rb"<{7}|={7}", "this is the mark of a merge conflict"),
)


class NotJson(ReadError):
    """A fault at an offset, which the reader turns into a place. `limit` names the limit, if it is past one."""

    def __init__(self, cause: str, offset: int, limit: str | None = None) -> None:
        super().__init__(cause)
        self.offset = offset
        self.limit = limit

    def moved(self, base: int) -> "NotJson":
        return NotJson(self.cause, base + self.offset, self.limit)


def parse(text: bytes, exact: bool = False, depth: int = _WRITABLE_DEPTH) -> Any:
    """The value of a JSON text. Unless `exact`, an integer past 64 bits comes back as a float."""
    try:
        value = orjson.loads(text)
    except orjson.JSONDecodeError as error:
        if "depth" in error.msg or "recursion" in error.msg:
            _check_depth(text, depth)
        raise _explained(text, error) from None
    colons = _colons_in(value)
    if colons is None or depth < _WRITABLE_DEPTH:
        _check_depth(text, depth)
    # A lost key takes its colon with it, so the text then has more of them than the value, unless it escapes some.
    if not exact and colons == text.count(b":") and not (b"\\" in text and re.search(rb"\\u003[aA]", text)):
        return value
    try:
        return json.loads(text, object_pairs_hook=_noting_repeats)
    except RecursionError:
        raise NotJson("too deep", 0, "depth") from None


def long_stretch(text: Text, start: int, stop: int, limit: int) -> int | None:
    """The offset of a brace after which none comes for `limit` bytes, as in an object that is too long."""
    if stop - start <= limit:
        return None
    offset = last_brace = start
    in_string, pending = 0, b""
    for piece in pieces(text, start, stop):
        piece = (pending + piece).replace(b"\\\\", b"  ").replace(b'\\"', b"  ")
        piece, pending = (piece[:-1], b"\\") if piece.endswith(b"\\") else (piece, b"")
        braces = _outside_strings(piece, in_string).replace(b"}", b"{") if b"{" in piece or b"}" in piece else b""
        in_string = (in_string + piece.count(b'"')) % 2
        while offset + len(piece) - last_brace > limit:
            found = braces.rfind(b"{", max(last_brace + 1 - offset, 0), max(last_brace + limit + 1 - offset, 0))
            if found < 0:
                return last_brace
            last_brace = offset + found
        last_brace = offset + found if (found := braces.rfind(b"{")) >= 0 else last_brace
        offset += len(piece)
    return None


def spans(text: bytes, paths: Iterable[Path]) -> dict[Path, tuple[int, int]]:
    """Where the value at each path starts and ends in a valid JSON text. A path that leads nowhere is left out."""
    wanted: dict[Any, Any] = {}
    for path in paths:
        branch = wanted
        for step in path:
            branch = branch.setdefault(step, {})
    source = text.decode("latin-1")
    found: dict[Path, tuple[int, int]] = {}
    # Each walker yields a member to go into, and is told where that one ends.
    offset = _SPACE(source, 0).end()
    walkers = [((), offset, _walk(source, offset, wanted))]
    end: Any = None
    while walkers:
        path, start, walker = walkers[-1]
        try:
            step, offset, branch = walker.send(end)
            walkers.append(((*path, step), offset, _walk(source, offset, branch)))  # type: ignore[arg-type]
            end = None
        except StopIteration as done:
            found[path] = start, (end := done.value)
            walkers.pop()
    return found


def nearest(path: Path, found: Container[Path]) -> Path:
    """The longest start of a path that was found."""
    while path and path not in found:
        path = path[:-1]
    return path


def pointer(path: Path) -> str:
    """The JSON Pointer (RFC 6901) for a path."""
    return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in path)


def objects_in(value: Any) -> Iterator[dict[str, Any]]:
    """Every object in a JSON value, at any depth."""
    waiting = [value]
    while waiting:
        value = waiting.pop()
        if type(value) is dict:
            yield value
            waiting += value.values()
        elif type(value) is list and value and type(value[0]) not in (int, float):
            waiting += value


def _walk(source: str, offset: int, wanted: dict[Any, Any]) -> Any:
    opening = source[offset]
    if not wanted or opening not in "[{":
        return _DECODER.raw_decode(source, offset)[1]
    count = 0
    while source[offset := _SPACE(source, offset + 1).end()] not in "]}":
        step: str | int = count
        if opening == "{":
            end = _DECODER.raw_decode(source, offset)[1]
            step = json.loads(source[offset:end].encode("latin-1"))
            offset = _SPACE(source, _SPACE(source, end).end() + 1).end()
        end = (yield step, offset, wanted[step]) if step in wanted else _DECODER.raw_decode(source, offset)[1]
        offset, count = _SPACE(source, end).end(), count + 1
        if source[offset] != ",":
            break
    return offset + 1


def _outside_strings(piece: bytes, in_string: int) -> bytes:
    """The piece with its strings blank. It has no escaped quotation mark."""
    parts = piece.split(b'"')
    parts[1 - in_string :: 2] = map(bytes, map(len, parts[1 - in_string :: 2]))
    return b" ".join(parts)


def _colons_in(value: Any) -> int | None:
    try:
        return orjson.dumps(value).count(b":")
    except orjson.JSONEncodeError:
        return None


def _check_depth(text: bytes, limit: int) -> None:
    depth = 0
    for token in _STRING_OR_BRACKET.finditer(text):
        depth += 1 if token[1] else -1 if token[2] else 0
        if depth > limit:
            raise NotJson("too deep", token.start(), "depth")


def _noting_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        seen: set[str] = set()
        found[REPEATED] = list(dict.fromkeys(key for key, _ in pairs if key in seen or seen.add(key)))  # type: ignore[func-returns-value]
    return found


def _explained(text: bytes, error: orjson.JSONDecodeError) -> NotJson:
    """orjson's errors have no code, so its words choose the hint. Words that are not known here are passed on."""
    offset = len(error.doc[: error.pos].encode("utf-8", "replace"))
    before, rest = text[max(offset - 200, 0) : offset].rstrip(), text[offset : offset + 200]
    cause = error.msg
    if "end of data" in cause or (not rest.strip() and offset + len(rest) == len(text)):
        cause = "the text is truncated, or a bracket or a quotation mark is not closed"
    elif "control character" in cause:
        cause = "a string holds a line end or another control character; is a quotation mark missing?"
    elif "escape" in cause:
        cause = "this is no escape; a backslash is written as \\\\"
    elif "surrogate" in cause:
        cause = "a string holds half a surrogate pair, which is no character"
    elif "after document" in cause and rest.startswith(b"{"):
        cause = "another document follows the first; NDJSON has each object on one line, and its envelope no 'data'"
    elif "after document" in cause:
        cause = "there is more text after the closing bracket"
    elif "trailing comma" in cause or (before.endswith(b",") and rest.startswith((b"]", b"}"))):
        # orjson's versions point at the comma, at the bracket, or past that.
        cause = "a comma stands before a closing bracket"
        offset = offset if re.compile(rb",\s*[\]}]").match(text, offset) else text.rindex(b",", 0, offset)
    else:
        cause = next((hint for start, hint in _HINTS if re.match(start, rest)), cause)
    return NotJson(f"invalid JSON: {cause}", offset)
