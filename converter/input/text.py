"""The bytes of an input, in memory or read from its file piece by piece."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ifcj.model.errors import ReadError

_PIECE = 1 << 22
_LONE_CR = re.compile(rb"\r(?!\n)").findall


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


Text = bytes | FileText


def pieces(text: Text, start: int = 0, stop: int | None = None) -> Iterator[bytes]:
    stop = len(text) if stop is None else stop
    return (text[offset : min(offset + _PIECE, stop)] for offset in range(start, stop, _PIECE))


def places(text: Text, offsets: Iterable[int], codec: str = "utf-8") -> dict[int, tuple[int, int]]:
    """The line and the column of each offset, both from 1, in one pass. A line ends with LF, CRLF or CR."""
    found = {}
    line, column, reached, after_cr = 1, 1, 0, False
    for offset in sorted(set(offsets)):
        for piece in pieces(text, reached, offset):
            line += piece.count(b"\n") + (len(_LONE_CR(piece)) if b"\r" in piece else 0)
            line -= after_cr and piece.startswith(b"\n")
            after_cr = piece.endswith(b"\r")
            line_start = max(piece.rfind(b"\n"), piece.rfind(b"\r")) + 1
            width = len(piece[line_start:].decode(codec, "replace").removeprefix("\ufeff"))
            column = width + (1 if line_start else column)
        found[offset], reached = (line, column), offset
    return found


def place(text: Text, offset: int, codec: str = "utf-8") -> tuple[int, int]:
    return places(text, [offset], codec)[offset]
