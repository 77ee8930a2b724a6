"""The cells of one sheet, whichever format it came in."""

from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import NamedTuple

from ifcj.model.wording import show


class Unreadable(NamedTuple):
    """A cell whose content cannot be known, such as a formula that failed."""

    cause: str


Cell = str | bool | int | float | date | time | timedelta | Unreadable
# The cells that are not empty, by their column, which counts from 0.
Row = dict[int, Cell]


class Refusal(Exception):
    """A cell cannot become an edit. Whoever catches this adds the place to the cause."""


@dataclass(frozen=True, slots=True)
class Sheet:
    """A sheet of a workbook, which has a `name`, or a CSV file, which has a `separator`.

    `rows` are those that are not empty, by the number that a spreadsheet shows for them.
    """

    rows: dict[int, Row]
    name: str | None = None
    separator: str | None = None
    # How many cells each row of a CSV file has, the empty ones included.
    lengths: dict[int, int] = field(default_factory=dict)
    # The code page that it may have been saved in, which lacks most of Unicode's characters.
    code_page: str | None = None
    # Whether a formula that failed looks like an empty cell.
    hides_errors: bool = False

    @property
    def is_csv(self) -> bool:
        """In CSV each cell is text, whatever the spreadsheet took it for."""
        return self.separator is not None


def column_letters(column: int) -> str:
    """A for 0, and AA for 26."""
    higher, last = divmod(column, 26)
    return (column_letters(higher - 1) if higher else "") + chr(ord("A") + last)


def column_number(letters: str) -> int:
    return sum(26**power * (ord(letter) - ord("A") + 1) for power, letter in enumerate(reversed(letters))) - 1


def show_cell(cell: object) -> str:
    """A cell as a message quotes it."""
    return str(cell) if isinstance(cell, date | time | timedelta) else show(cell)


def error_cell(error: str) -> Unreadable:
    return Unreadable(f"the cell shows the error {show(error)}; put a value in it, or empty it")
