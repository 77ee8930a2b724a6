"""Parses JSON text without losing what orjson loses: repeated keys, and integers past 64 bits."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

import orjson

Path = tuple[str | int, ...]

# The key under which an object lists the keys that it had more than once.
REPEATED = "\0repeated"

_DECODER = json.JSONDecoder(parse_int=len)
_SPACE = json.decoder.WHITESPACE.match  # type: ignore[attr-defined]


class NotJson(Exception):
    def __init__(self, cause: str, offset: int, too_deep: bool = False) -> None:
        super().__init__(cause, offset, too_deep)
        self.cause = cause
        self.offset = offset
        self.too_deep = too_deep


def parse(text: bytes, exact: bool = False) -> Any:
    """The value of a JSON text. Unless `exact`, an integer past 64 bits comes back as a float."""
    try:
        value = orjson.loads(text)
    except orjson.JSONDecodeError as error:
        raise _explained(text, error) from None
    if not exact and _no_key_repeats(text, value):
        return value
    try:
        return json.loads(text, object_pairs_hook=_noting_repeats)
    except RecursionError:
        raise NotJson("too deep", 0, too_deep=True) from None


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


def _no_key_repeats(text: bytes, value: Any) -> bool:
    """A lost key takes its colon with it, so the text has more colons than the value written again."""
    try:
        return text.count(b":") == orjson.dumps(value).count(b":") and not (b"\\" in text and b"\\u003" in text)
    except orjson.JSONEncodeError:
        return False


def _noting_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        seen: set[str] = set()
        found[REPEATED] = list(dict.fromkeys(key for key, _ in pairs if key in seen or seen.add(key)))  # type: ignore[func-returns-value]
    return found


def _explained(text: bytes, error: orjson.JSONDecodeError) -> NotJson:
    offset = len(error.doc[: error.pos].encode("utf-8", "replace"))
    rest = text[offset : offset + 20].lstrip(b"-")
    if "depth" in error.msg or "recursion" in error.msg:
        return NotJson(error.msg, offset, too_deep=True)
    cause = error.msg
    if offset >= len(text.rstrip()) or "end of data" in cause:
        cause = "the document is truncated, or a bracket or a quotation mark is not closed"
    elif rest.startswith((b"NaN", b"Infinity")):
        cause = "JSON has no NaN or Infinity"
    elif rest.startswith((b"//", b"/*")):
        cause = "JSON has no comments"
    return NotJson(f"invalid JSON: {cause}", offset)
