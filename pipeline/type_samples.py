"""Keeps readers that guess a column's type from a table's first rows from guessing wrong.

DuckDB fails on a text in a column whose first 20,000 cells look like numbers, and types a column that starts empty
as text. So the first row with each sort of cell is moved up to where such readers look.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from tempfile import SpooledTemporaryFile
from typing import Any

from ifcj.model.errors import WriteError

# A row's bytes, and whether it is the first with some sort of cell.
Row = tuple[bytes, bool]

# The rows that stay in place. Readers sample at least twice as many.
KEPT_IN_PLACE = 1000
_MOST_SORTS = 40
_BLOCK = 1 << 20

# Text that a reader might take for a number, a date, a time, a UUID, a truth value or nothing.
_AMBIGUOUS = re.compile(
    r"[\d\s.,:/_+\-ETZ]*(?:[AP]M|UTC)?|[\dA-F-]{32,36}|0X[\dA-F]+|\s*[+-]?(?:TRUE|FALSE|YES|NO|[FYN]|NAN|INF|INFINITY|NULL|EPOCH)\s*",
    re.IGNORECASE,
)
_DIGITS = re.compile(r"\d{1,18}")


class Samples:
    """The sorts of cell that each column has had so far."""

    def __init__(self) -> None:
        self._sorts: dict[str, set[str]] = {}
        self._settled: set[str] = set()
        self._escaped = False

    def add(self, columns: Sequence[str], cells: Sequence[Any]) -> bool:
        """Note these cells, and tell whether a reader would learn something from them."""
        new = False
        for column, cell in zip(columns, cells, strict=True):
            if cell is None:
                continue
            # How a quote is escaped is guessed too.
            if not self._escaped and type(cell) is str and '"' in cell:
                self._escaped = new = True
            if column not in self._settled:
                new |= self._add(column, cell)
        return new

    def _add(self, column: str, cell: Any) -> bool:
        if not isinstance(cell, str) or not _AMBIGUOUS.fullmatch(cell):
            self._settled.add(column)
            return True
        sorts = self._sorts.setdefault(column, set())
        sort = "UUID" if len(cell) == 36 else _DIGITS.sub("0", cell)
        if sort in sorts or len(sorts) == _MOST_SORTS:
            return False
        sorts.add(sort)
        return True


def samples_first(rows: Iterable[Row]) -> Iterator[bytes]:
    """The first rows, then the later ones that are samples, then the rest in their order."""
    rows = iter(rows)
    yield b"".join([line for line, _ in islice(rows, KEPT_IN_PLACE)])
    try:
        with SpooledTemporaryFile(16 * _BLOCK) as rest:
            while block := list(islice(rows, 4096)):
                yield b"".join([line for line, sample in block if sample])
                rest.write(b"".join([line for line, sample in block if not sample]))
            rest.seek(0)
            yield from iter(lambda: rest.read(_BLOCK), b"")
    except OSError as error:
        raise WriteError(f"cannot keep the rows in a temporary file: {error.strerror}") from None
