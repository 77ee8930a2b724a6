"""Reads dates and times as spreadsheets spell them, and tells whether one was made of a text such as `1-2`."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from ifcj.tabular.sheets.grid import Cell

_DAY = 86_400
_DAY_ZERO = datetime(1899, 12, 30)
# From 1927 to 2173. A smaller number is more likely a year.
_LIKELY_DAYS = (10_000, 99_999)
_LONGEST = 60
# Each month's names, short and long, in English, German, French, Spanish, Italian, Dutch, Polish and Russian.
_MONTHS = (
    "jan january januar jän jänner janv janvier ene enero gen gennaio januari sty янв",
    "feb february februar févr février febrero febbraio februari lut фев февр",
    "mar march mär mrz märz mars marzo mrt maart мар",
    "apr april avr avril abr abril aprile kwi апр",
    "may mai mayo mag maggio mei maj май мая",
    "jun june juni juin junio giu giugno cze июн",
    "jul july juli juil juillet julio lug luglio lip июл",
    "aug august août ago agosto augustus sie авг",
    "sep sept september septembre septiembre set settembre wrz сен сент",
    "oct october okt oktober octobre octubre ott ottobre paź окт",
    "nov november novembre noviembre lis ноя нояб",
    "dec december dez dezember déc décembre dic diciembre dicembre gru дек",
)
_MONTH_NAMES = {name: month for month, names in enumerate(_MONTHS, start=1) for name in names.split()}
_CLOCK = re.compile(r"(?:^|[ ,]+|(?<=\d)T)(\d{1,4}):(\d{1,4})(?::(\d\d?(?:[.,]\d+)?))?\s*(?:([AP])\.?M\.?)?$", re.I)
_FIELD = r"(\d{1,4}|[^\W\d_年月日]{3,10})"
_CALENDAR = re.compile(rf"{_FIELD}([-./ ,年月]+){_FIELD}(?:[-./ ,月]+{_FIELD})?[.月日]?")
_ORDERS = {3: ("ymd", "dmy", "mdy"), 2: ("dm", "md", "my", "ym")}


class Moment(NamedTuple):
    """One way to read a text. What it leaves out is None. `order` is that of the year, month and day, such as `dmy`."""

    year: int | None = None
    month: int | None = None
    day: int | None = None
    seconds: float | None = None
    order: str = ""
    separator: str = ""
    # The smallest unit of time that it spells, in seconds.
    step: int = 1


def moments(text: str) -> list[Moment]:
    """Each date or time that a spreadsheet in some language takes the text for."""
    text = " ".join(text.split())
    if len(text) > _LONGEST:
        return []
    timed = Moment()
    if clock := _CLOCK.search(text):
        hours = int(clock[1]) % 12 + 12 * (clock[4] in "Pp") if clock[4] else int(clock[1])
        seconds = 3600 * hours + 60 * int(clock[2]) + float((clock[3] or "0").replace(",", "."))
        timed, text = Moment(seconds=seconds, step=1 if clock[3] else 60), text[: clock.start()]
        if not text:
            return [timed]
    calendar = _CALENDAR.fullmatch(text)
    if calendar is None:
        return []
    fields = [each for each in calendar.group(1, 3, 4) if each]
    separator = calendar[2].strip() if all(map(str.isdecimal, fields)) else ""
    read = (_dated(timed._replace(order=order, separator=separator), fields) for order in _ORDERS[len(fields)])
    return [each for each in read if each]


def saved_moments(cell: Cell, order: str | None = None) -> list[Moment]:
    """`moments` of a cell that is a date or a time as a spreadsheet saves one. `order` is the sheet's."""
    if isinstance(cell, timedelta):
        return [Moment(seconds=cell.total_seconds())]
    if isinstance(cell, date | time):
        return [each._replace(separator="") for each in moments(cell.isoformat())]
    found = [each for each in moments(cell) if _is_saved(each)] if isinstance(cell, str) else []
    return [each for each in found if each.order == order] or found


def was_made_of(saved: Moment, original: Moment) -> bool:
    """Whether a spreadsheet that reads the `original` may save it so. It adds a missing year or day by itself."""
    spelt_alike = saved.separator and saved.separator == original.separator and len(saved.order) == len(original.order)
    # It does not turn 1.2.2020 into 2.1.2020.
    if spelt_alike and saved.order != original.order:
        return False
    if original.year is None:
        # The year that it adds is the present one. So 01.02 does not become 01.02.03.
        same_year = saved.year is None or 20 <= saved.year % 100 < 70
    else:
        same_year = saved.year is not None and original.year in _years(saved.year, original.year)
    same_day = saved.month == original.month and (saved.day or 1) == (original.day or 1)
    return same_year and same_day and -1 < (original.seconds or 0) - (saved.seconds or 0) < saved.step


def serial(moment: Moment) -> float | None:
    """The number behind a whole date or a time: the days since the end of 1899."""
    days = (moment.seconds or 0) / _DAY
    if moment.month is None:
        return days
    if moment.year is None or moment.year < 100 or moment.day is None:
        return None
    return (datetime(moment.year, moment.month, moment.day) - _DAY_ZERO).days + days


def day_of(cell: Cell) -> Cell:
    """The date behind a number that has lost its format, such as 46082. Any other cell is returned as it is."""
    days = int(cell) if type(cell) is str and cell.strip().isdecimal() and len(cell) < _LONGEST else cell
    if isinstance(days, int | float) and _LIKELY_DAYS[0] <= days <= _LIKELY_DAYS[1]:
        return _DAY_ZERO + timedelta(seconds=round(days * _DAY))
    return cell


def _years(saved: int, original: int) -> range:
    """The years that `saved` can stand for, if one of the two lacks its century."""
    return range(saved % 100, 10_000, 100) if min(saved, original) < 100 else range(saved, saved + 1)


def _dated(moment: Moment, fields: list[str]) -> Moment | None:
    spelt = dict(zip(moment.order, fields, strict=True))
    name, year, day = spelt["m"].casefold(), spelt.get("y"), spelt.get("d")
    month = int(name) if name.isdecimal() else _MONTH_NAMES.get(name, 0)
    if len(year or "") != 3 and len(day or "") <= 2:
        with suppress(ValueError):
            # A leap year stands in for one that is left out.
            date(int(year or 0) or 2000, month, int(day or 1))
            return moment._replace(year=int(year) if year else None, month=month, day=int(day) if day else None)
    return None


def _is_saved(moment: Moment) -> bool:
    """No spreadsheet writes a date as two numbers, or with dots and the month first."""
    if not moment.separator:
        return True
    if moment.order == "ymd":
        return (moment.year or 0) >= 100
    return moment.order == "dmy" or (moment.order == "mdy" and moment.separator != ".")
