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

_DATE = r"(?P<year>\d{4})-?(?P<month>\d\d)-?(?P<day>\d\d)"
_CLOCK = r"(?P<hour>\d\d):?(?P<minute>[0-5]\d)(?::?(?P<second>(?:[0-5]\d|60)(?:[.,]\d{1,30})?))?"
_ZONE = r"(?P<zone>Z|(?P<sign>[+-])(?P<hours>[01]\d|2[0-3])(?::?(?P<minutes>[0-5]\d))?)?"
_MOMENT = re.compile(f"{_DATE}(?:[T ]{_CLOCK})?{_ZONE}", re.ASCII)
_TIME = re.compile(f"T?{_CLOCK}{_ZONE}", re.ASCII)
_DURATION = re.compile(
    "(-?)P(?=.)(?:#Y)?(?:#M)?(?:#W)?(?:#D)?(?:T(?=.)(?:#H)?(?:#M)?(?:#S)?)?".replace(
        "#", r"(\d{1,30}(?:[.,]\d{1,30})?)"
    ),
    re.ASCII,
)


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
    match = _DURATION.fullmatch(text)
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
    clock = 3600 * _decimal(match["hour"]) + 60 * _decimal(match["minute"]) + _decimal(match["second"])
    if clock > _DAY:
        return None
    if match.re is _TIME:
        return Time("time", match[0], clock, zone)
    try:
        days = (date(int(match["year"]), int(match["month"]), int(match["day"])) - _EPOCH.date()).days
    except ValueError:
        return None
    return Time("dateTime" if match["hour"] else "date", match[0], days * _DAY + clock, zone)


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
