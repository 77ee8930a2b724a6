"""Shortens an instance's source to the one line that a report shows."""

import re

from ifcj.model.findings import Excerpt

_BEFORE, _INSIDE, _AFTER = 70, 60, 30
_LINE_ENDS = re.compile(r"\s*[\r\n]\s*")


def excerpt(source: bytes, first: int, last: int, span: tuple[int, int] | None, codec: str = "utf-8") -> Excerpt:
    """The excerpt of `source[first:last]` that shows `span`, the offsets of the offending attribute."""

    def text(start: int, stop: int) -> str:
        return _LINE_ENDS.sub(" ", source[start:stop].decode(codec, "ignore"))

    def head(start: int, stop: int, width: int) -> str:
        return text(start, stop) if stop - start <= width else text(start, start + width - 1) + "…"

    if span is None:
        return Excerpt(head(first, last, _BEFORE + _INSIDE))
    start, stop = span
    before = (
        text(first, start)[:_BEFORE]
        if start - first <= _BEFORE
        else f"{head(first, start, 40)}{text(start - 29, start)}"
    )
    inside = head(start, stop, _INSIDE)
    return Excerpt(before + inside + head(stop, last, _AFTER), len(before), len(before) + len(inside))
