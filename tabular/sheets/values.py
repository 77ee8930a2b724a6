"""Reads a changed cell as a value of the type that its property has."""

import re
from collections.abc import Callable, Collection, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from math import isfinite
from typing import Any, Literal

from ifcj.model.errors import UsageError
from ifcj.model.times import is_iso_8601
from ifcj.model.units.algebra import ONE, Unit
from ifcj.model.units.symbols import parse_unit
from ifcj.schemas.release import Aggregate, Enumeration, Simple, Type, base_of
from ifcj.tabular.sheets.dates import Moment, day_of, saved_moments
from ifcj.tabular.sheets.grid import Cell, Refusal, Unreadable, show_cell
from ifcj.tabular.sheets.habits import Habits
from ifcj.tabular.sheets.numerals import decimals, exact, numerals, split_unit
from ifcj.tabular.sheets.texts import answer, has_lost_characters, meant, truth
from ifcj.tabular.table import as_text

# A `number` is an integer or a real, as it is written. A `compound` is a few numbers, such as an angle's.
Wanted = Literal["text", "real", "integer", "number", "boolean", "logical", "date", "dateTime", "time", "compound"]

_SIMPLE: dict[str, Wanted] = {
    "REAL": "real",
    "INTEGER": "integer",
    "NUMBER": "number",
    "BOOLEAN": "boolean",
    "LOGICAL": "logical",
}
_TIMES: dict[str, Wanted] = {"IfcDate": "date", "IfcDateTime": "dateTime", "IfcTime": "time"}
_BY_VALUE: dict[type, Wanted] = {str: "text", float: "real", int: "number", bool: "boolean", tuple: "compound"}
TIME_MEASURES = {wanted: measure for measure, wanted in _TIMES.items()}
_ITEM = re.compile(r'\s*(?:"((?:[^"]|"")*+)"\s*+(?=;|\Z)|([^;]*))(;?)')
_LEADING_ZERO = re.compile(r"\s*(?:\+|-?0\d)")
# Spreadsheets take a year of two digits for one of this century only up to here.
_LAST_SHORT_YEAR = 29


def wanted_for(declared: Type | None, value: Any = None) -> Wanted | None:
    """What a type takes. For want of a type that says, a present `value` does."""
    base = declared and base_of(declared)
    if isinstance(base, Aggregate):
        return "compound"
    if declared and isinstance(base, Simple | Enumeration):
        return _TIMES.get(declared.name) or _SIMPLE.get(base.name, "text")
    return _BY_VALUE.get(type(value))


def guessed(cells: Collection[Cell], in_csv: bool) -> Wanted:
    """The one type that suits all cells of a column of which the model says nothing."""
    cells = [each for each in cells if type(each) is not Unreadable]
    if in_csv:
        if all(truth(each) is not None for each in cells):
            return "boolean"
        found = [[] if _LEADING_ZERO.match(str(each)) else numerals(str(each)) for each in cells]
        if all(found):
            return "number" if all(any(not decimals(one.value) for one in each) for each in found) else "real"
        return "text"
    kinds = set(map(type, cells))
    if kinds <= {int, float}:
        return "number" if all(isinstance(each, int | float) and each % 1 == 0 for each in cells) else "real"
    if kinds <= {date, datetime}:
        return "dateTime" if datetime in kinds else "date"
    return "boolean" if kinds == {bool} else "time" if kinds == {time} else "text"


def values_of(cell: Cell, wanted: Wanted, habits: Habits, unit: Unit, present: Sequence[Any]) -> list[Any]:
    """`value_of` each item of a list, which `joined` put in one cell."""
    if len(present) == 1 and ";" in str(present[0]) and ";" in str(cell) and '"' not in str(cell):
        raise Refusal(f"{show_cell(cell)} can be one value or several; put each value in quotes")
    items = _items(meant(cell)) if type(cell) is str else [cell]
    # The values that stay keep their digits, whatever the sheet's decimal mark is.
    known: dict[Cell, Any] = {"" if each is None else as_text(each).strip(): each for each in present}
    habits = habits.in_lists if len(items) > 1 else habits
    return [known[each] if each in known else value_of(each, wanted, habits, unit, present) for each in items]


def value_of(cell: Cell, wanted: Wanted, habits: Habits, unit: Unit, present: Sequence[Any]) -> Any:
    """The value in the column's `unit`. `present` are the values that it replaces. Raises Refusal."""
    match wanted:
        case "text":
            return _text(cell, habits, "".join(map(str, present)))
        case "boolean" | "logical":
            return _truth(cell, wanted == "logical")
        case "date" | "dateTime" | "time":
            return _time(cell, wanted, habits)
        case "compound":
            parts = re.split(r"[,;]", str(cell).partition("]")[0].strip("[() "))
            return tuple(_number(each.strip(), "number", habits, ONE) for each in parts)
    return _number(cell, wanted, habits, unit)


def _items(text: str) -> list[Cell]:
    items: list[Cell] = []
    for quoted, bare, more in _ITEM.findall(text):
        items.append(quoted.replace('""', '"') or bare.strip())
        if not more:
            break
    return items[:-1] if items[-1] == "" else items


def _text(cell: Cell, habits: Habits, present: str) -> str:
    if type(cell) is str:
        if has_lost_characters(cell, present, habits.sheet.code_page):
            raise Refusal(f"{show_cell(cell)} has lost characters; save the table as .xlsx or as CSV UTF-8")
        return meant(cell)
    if isinstance(cell, int | float):
        return as_text(cell) if type(cell) is bool else f"{Decimal(f'{cell:.15g}'):f}"
    if isinstance(cell, date) and is_iso_8601("IfcDateTime" if type(cell) is datetime else "IfcDate", present):
        return cell.isoformat()
    cause = "is a date or a time, so it is not known what was typed; give the cell the format Text, and type it again"
    raise Refusal(f"{show_cell(cell)} {cause}")


def _truth(cell: Cell, logical: bool) -> bool | str:
    if (said := answer(cell)) is not None:
        return said
    if logical and str(cell).strip().upper() in ("UNKNOWN", ".U."):
        return "UNKNOWN"
    raise Refusal(f"{show_cell(cell)} is not {'true, false or UNKNOWN' if logical else 'true or false'}")


def _number(cell: Cell, wanted: Wanted, habits: Habits, unit: Unit) -> int | float:
    number = None
    if type(cell) is str:
        digits, symbol = split_unit(meant(cell).removeprefix("'"))
        number = habits.number(digits)
        if number is not None and symbol:
            number = _converted(number, symbol, unit, cell)
    elif isinstance(cell, int | float) and type(cell) is not bool:
        # The last two digits of a formula's result are noise.
        number = exact(float(f"{cell:.15g}"))
    if number is None or not isfinite(number):
        made = "; the spreadsheet has made a date or a time of it" if saved_moments(cell) else ""
        raise Refusal(f"{show_cell(cell)} is not a number{made}")
    if wanted != "real" and number == int(number):
        return int(number)
    if wanted == "integer":
        raise Refusal(f"{show_cell(cell)} is not a whole number")
    return float(number)


def _converted(number: Decimal, symbol: str, unit: Unit, cell: str) -> Decimal | None:
    """A number that was typed with a unit of its own."""
    try:
        converted = parse_unit(symbol, unit).convert(float(number), unit)
    except UsageError:
        return None
    if converted is None:
        cause = (
            f"does not convert to the column's unit, {unit}" if unit.symbol else "has a unit, but its column has none"
        )
        raise Refusal(f"{show_cell(cell)} {cause}")
    return exact(converted)


def _time(cell: Cell, wanted: Wanted, habits: Habits) -> str:
    if type(cell) is str and is_iso_8601(TIME_MEASURES[wanted], meant(cell)):
        return meant(cell)
    noun, example = ("time", "14:30:00") if wanted == "time" else ("date", "2026-03-31")
    write: Callable[[Moment], str | None] = _clock if wanted == "time" else lambda each: _day(each, wanted)
    found = sorted(set(filter(None, map(write, saved_moments(day_of(cell), habits.order)))))
    if len(found) > 1:
        raise Refusal(f"{show_cell(cell)} can be {found[0]} or {found[1]}; write it as one of these")
    if not found:
        raise Refusal(f"{show_cell(cell)} is not a {noun} such as {example}")
    return found[0]


def _clock(moment: Moment) -> str | None:
    start = datetime.min + timedelta(seconds=moment.seconds or 0)
    return _iso(start).partition("T")[2] if moment.month is None and start.date() == date.min else None


def _day(moment: Moment, wanted: Wanted) -> str | None:
    year, month, day, seconds = moment[:4]
    if year is None or month is None or day is None or _LAST_SHORT_YEAR < year < 100 or (seconds or 0) >= 86_400:
        return None
    start = datetime(year + 2000 * (year < 100), month, day) + timedelta(seconds=seconds or 0)
    return _iso(start) if wanted == "dateTime" else None if seconds else start.date().isoformat()


def _iso(moment: datetime) -> str:
    return moment.isoformat(timespec="milliseconds" if moment.microsecond else "seconds")
