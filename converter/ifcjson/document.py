"""Takes a JSON text apart into its envelope and parts that can be parsed one at a time."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from ifcj.converter.ifcjson.dialects import is_envelope
from ifcj.converter.ifcjson.syntax import NotJson, Path, parse
from ifcj.converter.text import Text

Span = tuple[int, int]

_PART_BYTES = 1 << 20
_LOOK = 1 << 16
_DATA_OPENS = re.compile(rb'"data"\s*:\s*\[(\r?\n[ \t]*\{)')
_DATA_CLOSES = re.compile(rb"\]\s*\}\s*\Z")
_FIRST_LINE = re.compile(rb"\s*(\{[^\n]*\})[ \t\r]*\n\s*(\{)?")
_BETWEEN_LINES = re.compile(rb"\n\s*+")


@dataclass(frozen=True, slots=True)
class Document:
    """`form` says what each of the `parts` is: a run of the items of `data`, a run of lines, or the whole text."""

    text: Text
    form: Literal["items", "lines", "whole"]
    envelope: dict[str, Any]
    parts: list[Span]

    def source(self, part: Span) -> tuple[bytes, int]:
        """The part as a JSON text, and the offset in the file that its first byte stands for."""
        start, stop = part
        text = self.text[start:stop]
        if self.form == "whole":
            return text, start
        if self.form == "lines":
            # The first line end after each object becomes a comma, so that offsets stay as they are.
            stripped = text.strip()
            start += len(text) - len(text.lstrip())
            text = stripped.replace(b"}\n{", b"},{")
            if b"\n" in text:
                text = _BETWEEN_LINES.sub(lambda gap: b"," + gap[0][1:], text)
        return b"[%b]" % text, start - 1

    def items(self, part: Span, exact: bool = False) -> tuple[list[Any], Path | None]:
        """The top-level values of a part, and the path of their list in `source`, unless the text is one object."""
        source, base = self.source(part)
        try:
            value = parse(source, exact)
        except NotJson as fault:
            raise NotJson(fault.cause, base + fault.offset, fault.too_deep) from None
        if type(value) is list:
            return value, ()
        if is_envelope(value):
            return value["data"] if type(value.get("data")) is list else [], ("data",)
        return [value], None


def split_document(text: Text) -> Document | None:
    """The document in parts, if it is NDJSON or seems to have each item of `data` start a line.

    The second is a guess. It was right if every part parses.
    """
    start = _start(text)
    head = text[start : start + _LOOK * 16]
    if (line := _FIRST_LINE.match(head)) and type(first := _parsed(line[1])) is dict:
        if is_envelope(first) and "data" not in first:
            return Document(text, "lines", first, list(_cut(text, start + line.end(1), len(text), b"\n", 0)))
        if line[2]:
            return Document(text, "lines", {}, list(_cut(text, start, len(text), b"\n", 0)))
    opening = _DATA_OPENS.search(head)
    tail_start = max(len(text) - _LOOK, 0)
    closing = opening and _DATA_CLOSES.search(text[tail_start:])
    if opening and closing and type(envelope := _parsed(head[: opening.start(1)] + b"]}")) is dict:
        parts = _cut(text, start + opening.start(1), tail_start + closing.start(), b"}," + opening[1], 1)
        return Document(text, "items", envelope, list(parts))
    return None


def whole_document(text: Text) -> tuple[Document, Any]:
    """The document as one part, and its value."""
    start = _start(text)
    try:
        value = parse(text[start:])
    except NotJson as fault:
        raise NotJson(fault.cause, start + fault.offset, fault.too_deep) from None
    envelope = value | {"data": []} if is_envelope(value) and type(value.get("data")) is list else value
    return Document(text, "whole", envelope if is_envelope(value) else {}, [(start, len(text))]), value


def _start(text: Text) -> int:
    return 3 if text[:3] == b"\xef\xbb\xbf" else 0


def _parsed(text: bytes) -> Any:
    try:
        return parse(text)
    except NotJson:
        return None


def _cut(text: Text, start: int, stop: int, mark: bytes, keep: int) -> Iterator[Span]:
    """Spans that end `keep` bytes into a `mark`. The byte after that is in neither span."""
    look = start + _PART_BYTES
    while look < stop:
        found = text[look : min(look + _LOOK + len(mark), stop)].find(mark)
        if found < 0:
            look += _LOOK
            continue
        yield start, look + found + keep
        start = look + found + keep + 1
        look = start + _PART_BYTES
    yield start, stop
