"""Takes a JSON text apart into its envelope and parts that can be parsed one at a time."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from ifcj.converter.ifcjson.read.spellings import is_entity_type, is_envelope_type
from ifcj.converter.ifcjson.read.syntax import NotJson, Path, long_stretch, nearest, parse, spans
from ifcj.converter.input.text import Text, after_bom, place
from ifcj.model.errors import ReadError
from ifcj.model.limits import Limits
from ifcj.model.model import Model

Span = tuple[int, int]

# The objects of a part should stay in the processor's cache while they are read.
PART_BYTES = 192 << 10
_HEAD = 1 << 20
_LOOK = 1 << 16
_DATA_OPENS = re.compile(rb'"data"\s*+:\s*+\[(\s*+\{)')
_DATA_CLOSES = re.compile(rb"\}\s*+(?=\]\s*+[,}])")
_FIRST_LINE = re.compile(rb"\s*+(\{[^\r\n]*\})[ \t]*+[\r\n]\s*+(\{)?")
_BETWEEN_LINES = re.compile(rb"[\r\n]\s*+")
_LINE = re.compile(rb"\S[^\r\n]*+")
_LINE_END = re.compile(rb"([\r\n])")
# Without line ends to go by: what stands inline has no globalId.
_BETWEEN_ITEMS = re.compile(rb'\}(,) ?\{"type": ?"\w++", ?"globalId"')
_MOST_CLOSINGS = 20


@dataclass(frozen=True, slots=True)
class Document:
    """`form` says what each of the `parts` is: a run of the items of `data`, a run of lines, or the whole text."""

    text: Text
    limits: Limits
    form: Literal["items", "lines", "whole"]
    envelope: dict[str, Any]
    parts: list[Span]
    # The envelope's text, before and after the items of `data`.
    around: tuple[Span, Span] = ((0, 0), (0, 0))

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
            if b"\n" in text or b"\r" in text:
                text = _BETWEEN_LINES.sub(lambda gap: b"," + gap[0][1:], text)
        return b"[%b]" % text, start - 1

    def value(self, part: Span, exact: bool = False) -> Any:
        """The parsed `source`. Raises NotJson."""
        if (offset := long_stretch(self.text, *part, self.limits.instance_size)) is not None:
            raise NotJson("too long", offset, "instance_size")
        source, base = self.source(part)
        # A run of items lacks the envelope around it, and a run of lines has a list that the file has not.
        depth = self.limits.depth + {"items": -1, "lines": 1, "whole": 0}[self.form]
        try:
            return parse(source, exact, depth)
        except NotJson as fault:
            if self.form == "lines":
                self._blame_line(part)
            raise fault.moved(base) from None

    def items(self, part: Span) -> tuple[list[Any], Path | None]:
        return items_of(self.value(part))

    def offsets_in_envelope(self, paths: Sequence[Path]) -> list[int]:
        """Where the value at each path starts, or else the nearest value around it."""
        (start, stop), (rest, end) = self.around
        if start == stop or not paths:
            return [0] * len(paths)
        found = spans(self.text[start:stop] + self.text[rest:end], paths)
        offsets = (start + found[nearest(path, found)][0] for path in paths)
        return [offset if offset < stop else rest + offset - stop for offset in offsets]

    def _blame_line(self, part: Span) -> None:
        """Joined, a line that lacks its last brace would seem to go wrong only in the next."""
        for line in _LINE.finditer(self.text[part[0] : part[1]]):
            try:
                parse(line[0], depth=self.limits.depth)
            except NotJson as fault:
                raise fault.moved(part[0] + line.start()) from None


def read_document(text: Text, file: str, limits: Limits, read: Callable[[Document, Any], Model]) -> Model:
    """Give `read` the UTF-8 text in parts and None, or else as one part and its parsed value."""
    try:
        if document := split_document(text, limits):
            try:
                return read(document, None)
            except NotJson as fault:
                if fault.limit or document.form == "lines":
                    raise
        return read(*_whole(text, limits))
    except NotJson as fault:
        where = file, *place(text, fault.offset)
        raise limits.refusal(fault.limit, *where) if fault.limit else ReadError(fault.cause, *where) from None


def items_of(value: Any) -> tuple[list[Any], Path | None]:
    """The top-level values of a parsed part, and the path of their list, unless the part is one object."""
    if type(value) is list:
        return value, ()
    if _is_envelope(value):
        return value["data"] if type(value.get("data")) is list else [], ("data",)
    return [value], None


def _is_envelope(value: Any) -> bool:
    if type(value) is not dict:
        return False
    named = is_envelope_type(value.get("type")) or "data" in value or "schemaIdentifier" in value
    return "ifcjFormat" in value or (named and not is_entity_type(value.get("type")))


def split_document(text: Text, limits: Limits) -> Document | None:
    """The document in parts, if it is NDJSON, or if it seems plain where each item of `data` starts.

    The second is a guess. It was right if every part parses.
    """
    start = after_bom(text)
    head = text[start : start + _HEAD]
    if (line := _FIRST_LINE.match(head)) and type(first := _parsed(line[1], start + line.start(1), limits)) is dict:
        if _is_envelope(first) and not first.get("data"):
            end = start + line.end(1)
            parts = _parts(text, end, len(text), _LINE_END)
            return Document(text, limits, "lines", first, parts, ((start, end), (end, end)))
        if line[2] and not _is_envelope(first):
            return Document(text, limits, "lines", {}, _parts(text, start, len(text), _LINE_END))
    opening = _DATA_OPENS.search(head)
    if opening is None:
        return None
    first_item = start + opening.start(1)
    tail_start = max(len(text) - _LOOK, first_item)
    tail = text[tail_start:]
    for closing in list(_DATA_CLOSES.finditer(tail))[: -_MOST_CLOSINGS - 1 : -1]:
        envelope = _parsed(head[: opening.start(1)] + tail[closing.end() :], start, limits)
        if type(envelope) is dict and envelope.get("data") == []:
            between = re.compile(rb"\}(,)" + re.escape(opening[1])) if b"\n" in opening[1] else _BETWEEN_ITEMS
            end = tail_start + closing.end()
            parts = _parts(text, first_item, end, between)
            return Document(text, limits, "items", envelope, parts, ((start, first_item), (end, len(text))))
    return None


def _whole(text: Text, limits: Limits) -> tuple[Document, Any]:
    """The document as one part, and its value."""
    start = after_bom(text)
    document = Document(text, limits, "whole", {}, [(start, len(text))])
    if len(text) > 16 * _HEAD:  # Endless nesting is refused before it is all in memory.
        try:
            document.value((start, _HEAD))
        except NotJson as fault:
            if fault.limit:
                raise
    value = document.value(document.parts[0])
    if not _is_envelope(value):
        return document, value
    envelope = value | {"data": []} if type(value.get("data")) is list else value
    return replace(document, envelope=envelope, around=(document.parts[0], (0, 0))), value


def _parsed(text: bytes, start: int, limits: Limits) -> Any:
    """The value of a text from the file's `start`, or None if the guess that it is one was wrong."""
    try:
        return parse(text, depth=limits.depth)
    except NotJson as fault:
        if fault.limit:
            raise fault.moved(start) from None
        return None


def _parts(text: Text, start: int, stop: int, between: re.Pattern[bytes]) -> list[Span]:
    """Spans of about PART_BYTES. Each ends at the one byte that `between` captures, which is in no span."""
    parts, look = [], start + PART_BYTES
    while look < stop:
        if found := between.search(text[look : min(look + _LOOK, stop)]):
            parts.append((start, look + found.start(1)))
            start = look + found.end(1)
            look = start + PART_BYTES
        else:
            look += _LOOK
    return [*parts, (start, stop)]
