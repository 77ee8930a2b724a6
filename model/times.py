"""Dates, times and durations as values that can be compared, in every form that IFC has for them."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from typing import Any, Literal

from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance

TIME_TYPES = frozenset({"IfcDate", "IfcTime", "IfcDateTime", "IfcDuration", "IfcTimeStamp"})
TIME_ENTITIES = ("IfcCalendarDate", "IfcLocalTime", "IfcDateAndTime")

_DAY = 86_400
_WIDEST_ZONE = 14 * 3600
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

_DAYS_IN_400_YEARS = 146_097

# Digits past these change no comparison.
_FRACTION = r"[.,]\d{1,30}+"
# A day of a month, of a week or of the year. A year with a sign or more digits needs the hyphens.
_DATE = (
    r"(?P<year>\d{4}|[+-]\d{4,9}(?=-)|[1-9]\d{4,8}(?=-\d\d-))(?P<dash>-?)"
    r"(?:(?P<month>\d\d)(?P<dash2>-?)(?P<day>\d\d)|W(?P<week>\d\d)(?P=dash)(?P<weekday>\d)|(?P<ordinal>\d{3}))"
)
_CLOCK = (
    r"(?P<hour>\d\d)(?:(?P<colon>:?)(?P<minute>[0-5]\d)(?:(?P<colon2>:?)(?P<second>[0-5]\d|60))?)?"
    rf"(?:(?P<fraction>{_FRACTION})\d*+)?"
)
_ZONE = r"(?P<zone>Z|(?P<sign>[+-])(?P<hours>[01]\d|2[0-3])(?::?(?P<minutes>[0-5]\d))?)?"
_MOMENT = re.compile(f"{_DATE}(?:(?P<separator>[T ]){_CLOCK})?{_ZONE}", re.ASCII)
# Without its T, an hour alone is just a number.
_TIME = re.compile(rf"(?:T|(?=\d\d:?\d\d)){_CLOCK}{_ZONE}", re.ASCII)
_DURATION = re.compile(
    "(-?)P(?=.)(?:#Y)?(?:#M)?(?:#W)?(?:#D)?(?:T(?=.)(?:#H)?(?:#M)?(?:#S)?)?".replace(
        "#", rf"(\d{{1,30}}+(?:{_FRACTION})?)(?:(?<=[.,]\d{{30}})\d++)?"
    ),
    re.ASCII,
)
# ISO 8601's alternative form, P0001-02-03T04:05:06. It has no weeks.
_DURATION_AS_DATE = re.compile(
    r"(-?)P(\d{4})-?(0\d|1[0-2])-?()([0-2]\d|30)(?:T([01]\d|2[0-4]):?([0-5]\d):?([0-5]\d))?", re.ASCII
)
_FRACTION_BEFORE_THE_END = re.compile(r"[.,]\d++[A-Z].")


@dataclass(frozen=True, slots=True)
class Time:
    """A date, a time of day, both, or a duration. `text` is its ISO 8601 form.

    `seconds` are on the local clock, from 1970 or from midnight, and `zone` is how many that is ahead
    of UTC. A duration keeps its `months` apart, because their length varies.
    """

    kind: Literal["date", "time", "dateTime", "duration"]
    text: str
    seconds: Fraction
    zone: int | None = None
    months: Fraction = Fraction(0)

    def __str__(self) -> str:
        return self.text


def time_of(type_name: str, value: Any) -> Time | None:
    """The value of one of `TIME_TYPES`, or None if it is malformed or of another type."""
    if type_name == "IfcTimeStamp":
        return _stamp(value) if type(value) is int else None
    if type_name not in TIME_TYPES or type(value) is not str:
        return None
    text = value.strip()
    if type_name == "IfcDuration":
        return _duration(text)
    match = (_TIME if type_name == "IfcTime" else _MOMENT).fullmatch(text)
    return _moment(match) if match else None


def is_iso_8601(type_name: str, text: str) -> bool:
    """Whether it is well formed to the letter. `time_of` also reads what is plainly meant, such as a space for T."""
    if text != text.strip() or time_of(type_name, text) is None:
        return False
    if type_name == "IfcDuration":
        return not _FRACTION_BEFORE_THE_END.search(text)
    parts = (_TIME if type_name == "IfcTime" else _MOMENT).fullmatch(text)
    assert parts is not None
    marks = parts.groupdict()
    in_one_form = marks.get("dash2") in (None, marks.get("dash")) and marks["colon2"] in (None, marks["colon"])
    return in_one_form and marks.get("separator") != " "


def is_missing_day(type_name: str, text: str) -> bool:
    """Whether it has the form of a date, but names a day that the calendar lacks."""
    match = _MOMENT.fullmatch(text) if type_name in ("IfcDate", "IfcDateTime") else None
    return bool(match and match["dash"] and _days(match) is None)


def time_in(instance: Instance) -> Time | None:
    """The value of one of `TIME_ENTITIES`, which releases before IFC4 use. None if it is faulty or something else."""
    try:
        if instance.is_a("IfcCalendarDate"):
            return time_of("IfcDate", _date_text(instance))
        if instance.is_a("IfcLocalTime"):
            return time_of("IfcTime", _clock_text(instance))
        if instance.is_a("IfcDateAndTime"):
            text = f"{_date_text(instance['DateComponent'])}T{_clock_text(instance['TimeComponent'])}"
            return time_of("IfcDateTime", text)
    except (UnreadableError, OverflowError):
        pass
    return None


def compare_times(left: Time, right: Time) -> int | None:
    """-1, 0 or 1 as `left` is before, at or after `right`. None if they are of two kinds, or if it depends.

    As in XML Schema, a time without a zone may be in any, and a month has 28 to 31 days. A date equals
    each moment of its day.
    """
    if {left.kind, right.kind} == {"date", "dateTime"}:
        return _sign(left.seconds // _DAY - right.seconds // _DAY)
    if left.kind != right.kind:
        return None
    gap = left.seconds - right.seconds
    if left.kind == "duration":
        years, months = divmod(abs(left.months - right.months), 12)
        day = _DAY * _sign(left.months - right.months)
        ends = gap + day * (365 * years + 28 * months), gap + day * (366 * years + 31 * months)
    elif left.kind == "date":
        return _sign(gap)
    else:
        gap -= (left.zone or 0) - (right.zone or 0)
        doubt = _WIDEST_ZONE if (left.zone is None) != (right.zone is None) else 0
        ends = gap - doubt, gap + doubt
    return _sign(ends[0]) if _sign(ends[0]) == _sign(ends[1]) else None


def _sign(number: Fraction | int) -> int:
    return (number > 0) - (number < 0)


def _decimal(digits: str | None) -> Fraction:
    return Fraction(digits.replace(",", ".")) if digits else Fraction(0)


def _stamp(seconds: int) -> Time:
    try:
        text = (_EPOCH + timedelta(seconds=seconds)).isoformat().replace("+00:00", "Z")
    except OverflowError:
        text = str(seconds)
    return Time("dateTime", text, Fraction(seconds), 0)


def _duration(text: str) -> Time | None:
    match = _DURATION.fullmatch(text) or _DURATION_AS_DATE.fullmatch(text)
    if match is None:
        return None
    years, months, weeks, days, hours, minutes, seconds = map(_decimal, match.groups()[1:])
    sign = -1 if match[1] else 1
    seconds += (7 * weeks + days) * _DAY + 3600 * hours + 60 * minutes
    return Time("duration", text, sign * seconds, months=sign * (12 * years + months))


def _moment(match: re.Match[str]) -> Time | None:
    zone = None
    if match["zone"]:
        zone = (3600 * int(match["hours"] or 0) + 60 * int(match["minutes"] or 0)) * (-1 if match["sign"] == "-" else 1)
    clock = Fraction(3600 * int(match["hour"] or 0) + 60 * int(match["minute"] or 0) + int(match["second"] or 0))
    if match["fraction"]:
        clock += _decimal(match["fraction"]) * (1 if match["second"] else 60 if match["minute"] else 3600)
    if clock > _DAY and (match["hour"], match["second"]) != ("23", "60"):
        return None
    if match.re is _TIME:
        return Time("time", match[0], clock, zone)
    days = _days(match)
    return None if days is None else Time("dateTime" if match["hour"] else "date", match[0], days * _DAY + clock, zone)


def _days(match: re.Match[str]) -> int | None:
    """From 1970 to the date, or None if the calendar has no such day. IFC rules out the year 0."""
    # Python's dates end in 9999, but the calendar repeats itself every 400 years.
    cycles, year = divmod(int(match["year"]) - 1, 400)
    year += 1
    try:
        if match["week"]:
            day = date.fromisocalendar(year, int(match["week"]), int(match["weekday"]))
        elif match["ordinal"]:
            day = date(year, 1, 1) + timedelta(int(match["ordinal"]) - 1)
        else:
            day = date(year, int(match["month"]), int(match["day"]))
    except (ValueError, OverflowError):
        return None
    if not int(match["year"]) or (match["ordinal"] and day.year != year):
        return None
    return (day - _EPOCH.date()).days + cycles * _DAYS_IN_400_YEARS


def _date_text(day: Instance) -> str:
    return f"{day['YearComponent']:04d}-{day['MonthComponent']:02d}-{day['DayComponent']:02d}"


def _clock_text(clock: Instance) -> str:
    second = f"{clock['SecondComponent'] or 0:012.9f}".rstrip("0").removesuffix(".")
    text = f"{clock['HourComponent']:02d}:{clock['MinuteComponent'] or 0:02d}:{second}"
    zone = clock["Zone"]
    if zone is None:
        return text
    ahead = (60 * zone["HourOffset"] + (zone["MinuteOffset"] or 0)) * (1 if zone["Sense"] == "AHEAD" else -1)
    ahead += 60 * (clock["DaylightSavingOffset"] or 0)
    return f"{text}{'-' if ahead < 0 else '+'}{abs(ahead) // 60:02d}:{abs(ahead) % 60:02d}"
