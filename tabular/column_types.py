"""Keeps readers that guess a column's type from a table's first rows from guessing wrong.

DuckDB fails on a text in a column whose first 20,000 cells look like numbers, and types a column that starts empty
as text. So the first row with each sort of cell is moved up to where such readers look.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from tempfile import SpooledTemporaryFile
from typing import Any

from ifcj.model.errors import WriteError

# The rows from which DuckDB guesses, and those of them that stay in place.
SAMPLED = 20_000
KEPT_IN_PLACE = 1000
_MOST_SORTS = 40
_BLOCK = 1 << 20

# Text that a reader might take for a number, a date, a time, a UUID, a truth value or nothing.
_AMBIGUOUS = re.compile(
    r"[\d\s.,:/_+\-ETZ]*(?:[AP]M|UTC)?|[\dA-F-]{32,36}|0[XB][\dA-F]+"
    r"|\s*[+-]?(?:TRUE|FALSE|YES|NO|[FYN]|NAN|INF|INFINITY|NULL|EPOCH)\s*",
    re.IGNORECASE,
)
_DIGITS = re.compile(r"\d{1,18}")
# The sort of a cell that leaves no doubt about its column's type.
_CERTAIN = "certain"


@dataclass(slots=True)
class Rows:
    """Some lines of a table. For each column and each sort of cell in it, `firsts` has the first line with one."""

    lines: list[bytes] = field(default_factory=list)
    firsts: dict[str, dict[str, int]] = field(default_factory=dict)

    def note(self, columns: Sequence[str], cells: Sequence[Any]) -> None:
        """Note cells of the line that is added next."""
        for column, cell in zip(columns, cells, strict=True):
            if cell is None:
                continue
            sorts = self.firsts.setdefault(column, {})
            if _CERTAIN not in sorts:
                sorts.setdefault(_sort_of(cell), len(self.lines))
            # Readers also guess how a quote is escaped.
            if type(cell) is str and '"' in cell:
                self.firsts.setdefault("(quotes)", {_CERTAIN: len(self.lines)})


def samples_first(parts: Iterable[Rows]) -> Iterator[bytes]:
    """The first lines, then the later ones that show a new sort of cell, then the rest in their order."""
    shown: dict[str, set[str]] = {}
    room = KEPT_IN_PLACE
    try:
        with SpooledTemporaryFile(8 * _BLOCK) as rest:
            for part in parts:
                lines = part.lines
                early = sorted({*range(min(room, len(lines))), *_samples(part, shown)})
                room = max(room - len(lines), 0)
                yield b"".join([lines[place] for place in early])
                rest.writelines(
                    b"".join(lines[after + 1 : before]) for after, before in pairwise([-1, *early, len(lines)])
                )
            rest.seek(0)
            yield from iter(lambda: rest.read(_BLOCK), b"")
    except OSError as error:
        raise WriteError(f"cannot keep the rows in a temporary file: {error.strerror}") from None


def _samples(part: Rows, shown: dict[str, set[str]]) -> Iterator[int]:
    for column, firsts in part.firsts.items():
        sorts = shown.setdefault(column, set())
        for sort, place in firsts.items():
            if _CERTAIN not in sorts and sort not in sorts and (sort == _CERTAIN or len(sorts) < _MOST_SORTS):
                sorts.add(sort)
                yield place


def _sort_of(cell: Any) -> str:
    if not isinstance(cell, str) or not _AMBIGUOUS.fullmatch(cell):
        return _CERTAIN
    return "UUID" if len(cell) == 36 else _DIGITS.sub("0", cell)
