"""The bytes of an input, in memory or read from its file piece by piece, and how a report shows a place in them."""

import codecs
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from ifcj.model.errors import ReadError
from ifcj.model.findings import Excerpt, Finding, amended
from ifcj.model.work import arrays_pay

_PIECE = 1 << 22
_LONE_CR = re.compile(rb"\r(?!\n)").findall
_BEFORE, _INSIDE, _AFTER = 70, 60, 30
_LINE_ENDS = re.compile(r"\s*[\r\n]\s*")
# Windows-1252 leaves five bytes undefined. Windows reads them as Latin-1, which loses nothing.
_WINDOWS_1252 = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0xA0)}


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("latin-1").translate(_WINDOWS_1252), error.end


# The error handler for bytes that a codec has no character for.
KEEP_BYTES = "ifcj-windows-1252"
codecs.register_error(KEEP_BYTES, _as_windows_1252)


@dataclass(frozen=True, slots=True)
class FileText:
    """A regular file that can be sliced like bytes, so that a conversion need not hold it in memory."""

    path: str
    name: str
    size: int
    modified: int

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, span: slice) -> bytes:
        start, stop, _ = span.indices(self.size)
        try:
            with open(self.path, "rb") as file:
                status = os.fstat(file.fileno())
                if (status.st_size, status.st_mtime_ns) != (self.size, self.modified):
                    raise ReadError("the file changed while it was being read", self.name)
                file.seek(start)
                return file.read(max(stop - start, 0))
        except OSError as error:
            raise ReadError(f"cannot read the file: {error.strerror}", self.name) from error


# A spawned worker has an `mmap` in the place of large bytes, so use only its length, its slices and its buffer.
Text = bytes | FileText


def pieces(text: Text, start: int = 0, stop: int | None = None) -> Iterator[bytes]:
    stop = len(text) if stop is None else stop
    return (text[offset : min(offset + _PIECE, stop)] for offset in range(start, stop, _PIECE))


def after_bom(text: Text) -> int:
    return 3 if text[:3] == codecs.BOM_UTF8 else 0


def _places(text: Text, offsets: Iterable[int], codec: str = "utf-8") -> dict[int, tuple[int, int]]:
    """The line and the column of each offset, both from 1, in one pass. A line ends with LF, CRLF or CR."""
    found = {}
    line, column, reached, after_cr = 1, 1, 0, False
    # Counting is only a small part of a job, so it takes a far longer text to pay for the import of numpy.
    line_ends = _line_ends_at_once if arrays_pay(len(text) // 16) else _line_ends
    for offset in sorted(set(offsets)):
        for piece in pieces(text, reached, offset):
            line += line_ends(piece)
            line -= after_cr and piece.startswith(b"\n")
            after_cr = piece.endswith(b"\r")
            line_start = max(piece.rfind(b"\n"), piece.rfind(b"\r")) + 1
            width = len(piece[line_start:].decode(codec, "replace").removeprefix("\ufeff"))
            column = width + (1 if line_start else column)
        found[offset], reached = (line, column), offset
    return found


def _line_ends(piece: bytes) -> int:
    return piece.count(b"\n") + (len(_LONE_CR(piece)) if b"\r" in piece else 0)


def _line_ends_at_once(piece: bytes) -> int:
    import numpy as np

    text = np.frombuffer(piece, np.uint8)
    ends = text == ord("\n")
    if b"\r" not in piece:
        return int(np.count_nonzero(ends))
    is_cr = text == ord("\r")
    return int(np.count_nonzero(ends) + np.count_nonzero(is_cr) - np.count_nonzero(is_cr[:-1] & ends[1:]))


def place(text: Text, offset: int, codec: str = "utf-8") -> tuple[int, int]:
    return _places(text, [offset], codec)[offset]


def placed(text: Text, findings: Sequence[tuple[int | None, Finding]], codec: str = "utf-8") -> list[Finding]:
    """The findings, each with the line and the column of its offset if it has one."""
    found = _places(text, (offset for offset, _ in findings if offset is not None), codec)
    return [each if at is None else amended(each, line=found[at][0], column=found[at][1]) for at, each in findings]


def excerpt(source: bytes, first: int, last: int, span: tuple[int, int] | None, codec: str = "utf-8") -> Excerpt:
    """`source[first:last]` as one short line that shows `span`, the offsets of the offending attribute."""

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
