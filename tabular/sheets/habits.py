"""Tells a person's change from what a spreadsheet does by itself.

One cell often cannot say whether `1,234` has a decimal comma. The other cells of its sheet can, because most of them
are unchanged, and the model tells what they mean.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from math import isclose, isfinite
from typing import Any

from ifcj.tabular.sheets.dates import moments, saved_moments, serial, was_made_of
from ifcj.tabular.sheets.grid import Cell, Refusal, Sheet, Unreadable, show_cell
from ifcj.tabular.sheets.numerals import (
    Numeral,
    decimals,
    exact,
    formatted_numerals,
    is_rounded,
    numerals,
    survives_as,
    without_mark,
)
from ifcj.tabular.sheets.texts import answer, meant, same_text, truth

# A cell, and what the table had in it.
Pair = tuple[Cell, Any]

# The decimal mark of the spreadsheets that save CSV with each separator.
_USUAL_MARKS = {",": ".", ";": ","}
_MARK_NAMES = {".": "point", ",": "comma"}
_TYPED_BY_HAND = re.compile(r"^-?(?:0\d|[+.,])|[eE]|[.,]$")


@dataclass(frozen=True, slots=True)
class Habits:
    """How a sheet spells numbers and dates. What its cells do not tell is None."""

    sheet: Sheet
    mark: str | None
    # Whether it puts the other mark between thousands.
    groups: bool
    # That of the day, the month and the year, such as `dmy`.
    order: str | None
    # Whether a spreadsheet took the table's decimal marks for separators of thousands.
    drops_marks: bool | None

    @staticmethod
    def of(sheet: Sheet, pairs: Iterable[Pair]) -> "Habits":
        distinct = {(cell, type(cell), shown, type(shown)) for cell, shown in pairs}
        numbers = [(cell, shown) for cell, _, shown, kind in distinct if kind in (int, float)]
        texts = [(cell, shown) for cell, spelt, shown, kind in distinct if spelt is kind is str and cell != shown]
        spelt = list(_telling_numerals(numbers))
        usual = _USUAL_MARKS.get(sheet.separator or "")
        mark = _only({each.mark for each in spelt}) if spelt else "." if usual == "." else None
        groups = mark is not None and (mark == usual or any(each.group in _MARK_NAMES for each in spelt))
        return Habits(sheet, mark, groups, _only(set(_date_orders(texts))), _drops_marks(numbers, sheet))

    @property
    def in_lists(self) -> "Habits":
        """Several numbers in one cell are text, so they keep their decimal points beside the sheet's commas."""
        return replace(self, mark="." if self.mark == "." else None, groups=False)

    def number(self, text: str) -> Decimal | None:
        """The number that a text spells, if any. Raises Refusal if it is not clear which."""
        found = numerals(text)
        if len({each.value for each in found}) < 2:
            return found[0].value if found else None
        for each in found:
            if each.mark == self.mark and (self.groups or not each.group):
                return each.value
        small, large = sorted(found, key=lambda each: abs(each.value))
        raise Refusal(
            f"{show_cell(text)} can have a decimal {_MARK_NAMES[small.mark]} or a separator of thousands; "
            f"write {text.strip()}0 or {large.value}"
        )

    def is_unchanged(self, cell: Cell, shown: Any) -> bool:
        """Whether a spreadsheet may have made the cell of what the table had. Raises Refusal if that is in doubt."""
        if type(cell) is Unreadable:
            raise Refusal(cell.cause)
        if type(shown) is bool:
            return answer(cell) is shown
        if type(shown) is str:
            return (type(cell) is str and same_text(cell, shown, self.sheet.code_page)) or self.is_retyped(cell, shown)
        return shown is not None and self._is_same_number(cell, shown)

    def is_retyped(self, cell: Cell, shown: str) -> bool:
        """Whether the cell is the truth value, the number or the date that a spreadsheet takes a text for."""
        if type(cell) is str and not self.sheet.is_csv:
            return False
        if (said := truth(shown)) is not None:
            # A spreadsheet spells a truth value in capitals, and OpenDocument may have it as a number.
            return (cell.isupper() and truth(cell) is said) if type(cell) is str else answer(cell) is said
        if _is_number_of(cell, shown) or _lost_its_mark(cell, shown) or self._is_date_of(cell, shown):
            return True
        serials = [days for days in map(serial, moments(shown)) if days is not None]
        return any(isclose(days, number, abs_tol=1e-9) for days in serials for number in _saved_numbers(cell))

    def _is_same_number(self, cell: Cell, shown: float) -> bool:
        if type(cell) is str:
            found = formatted_numerals(meant(cell))
            numbers = [each.value for each in found if each.mark == self.mark] or [each.value for each in found]
        else:
            # A number may have been given the format of a date.
            days = [] if isinstance(cell, int | float) else [serial(each) for each in saved_moments(cell)]
            numbers = [exact(each) for each in days if each is not None] or _saved_numbers(cell)
        if any(survives_as(exact(shown), number, self.sheet.is_csv) for number in numbers):
            return True
        if self.drops_marks is not False and _lost_its_mark(cell, repr(shown)):
            if self.drops_marks:
                return True
            raise Refusal(
                f"{show_cell(cell)} is the model's {shown!r} without its decimal mark, which a spreadsheet drops if it "
                f"expects the other mark; if you mean that number, add a decimal mark and a 0, as text"
            )
        # Where dates are written with dots, 2.5 is the second of May.
        return self._is_date_of(cell, repr(shown))

    def _is_date_of(self, cell: Cell, shown: str) -> bool:
        saved = saved_moments(cell, self.order)
        return bool(saved) and any(was_made_of(each, original) for original in moments(shown) for each in saved)


def rounded_by_format(pairs: Sequence[Pair]) -> int | None:
    """To how many decimals a column of CSV is rounded, if it is: a spreadsheet saves what a number's format shows."""
    places, rounded = set(), 0
    for cell, shown in pairs:
        if type(cell) is str and type(shown) is float and (found := formatted_numerals(cell)):
            original = exact(shown)
            number = min((each.value for each in found), key=lambda each: abs(each - original))
            if is_rounded(number, original):
                places.add(decimals(number))
                rounded += not survives_as(original, number, in_csv=True)
    return _only(places) if rounded > 1 else None


def _saved_numbers(cell: Cell) -> list[Decimal]:
    """What a cell is as a number, if a spreadsheet spells a number so. Only a person writes `007`, `+7` or `0.10`."""
    if isinstance(cell, int | float):
        return [exact(cell)] if type(cell) is not bool and isfinite(cell) else []
    if type(cell) is not str:
        return []
    text, plain = cell.strip(), numerals(cell)
    if not plain or "E+" in text or "E-" in text:
        return [each.value for each in formatted_numerals(text)]
    if _TYPED_BY_HAND.search(text):
        return []
    return [each.value for each in plain if not (decimals(each.value) and text.endswith("0"))]


def _telling_numerals(numbers: Iterable[Pair]) -> Iterator[Numeral]:
    """The numbers that read in one way only, or in only one way as the model's."""
    for cell, shown in numbers:
        if type(cell) is str and ("." in cell or "," in cell):
            found = numerals(cell)
            if len(found) > 1:
                found = [each for each in found if survives_as(exact(shown), each.value, in_csv=True)]
            if len(found) == 1:
                yield found[0]


def _date_orders(texts: Iterable[Pair]) -> Iterator[str]:
    for cell, shown in texts:
        if len(saved := saved_moments(cell)) > 1:
            saved = [each for each in saved if any(was_made_of(each, original) for original in moments(shown))]
        if len(saved) == 1 and saved[0].separator and saved[0].order != "ymd":
            yield saved[0].order


def _drops_marks(numbers: Sequence[Pair], sheet: Sheet) -> bool | None:
    """A spreadsheet that expects the other mark drops it before three digits, and leaves other numbers as text."""
    marked = [(cell, shown) for cell, shown in numbers if shown % 1 and "." in repr(shown)]
    lost = any(_lost_its_mark(cell, repr(shown)) for cell, shown in marked)
    if sheet.is_csv:
        understood = any(decimals(exact(shown)) == 3 and _has_mark(cell, repr(shown)) for cell, shown in marked)
        left_as_text = sheet.separator == ";" and any(str(cell).endswith(".0") for cell, _ in numbers)
    else:
        understood = any(type(cell) is float and isclose(cell, shown) for cell, shown in marked)
        left_as_text = any(type(cell) is str and cell == repr(shown) for cell, shown in numbers if type(shown) is float)
    return False if understood or not lost else left_as_text or None


def _lost_its_mark(cell: Cell, spelt: str) -> bool:
    digits = without_mark(spelt)
    return digits is not None and _is_number_of(cell, digits) and not _has_mark(cell, spelt)


def _has_mark(cell: Cell, spelt: str) -> bool:
    return Decimal(spelt.replace(",", ".")) in _saved_numbers(cell)


def _is_number_of(cell: Cell, text: str) -> bool:
    """Whether the cell is a number that a spreadsheet reads in the text."""
    # One that had an exponent is shown with an exponent again, and with only three digits.
    shortened = type(cell) is str and "E" in cell and "e" in text.lower()
    return any(
        survives_as(original.value, number, type(cell) is str) or (shortened and is_rounded(number, original.value))
        for number in _saved_numbers(cell)
        for original in formatted_numerals(text)
    )


def _only(values: set[Any]) -> Any:
    return next(iter(values)) if len(values) == 1 else None
