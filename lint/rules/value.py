"""The `value/` rules: each value lies in the domain of its defined type, and each time is well formed."""

from calendar import isleap
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial
from inspect import cleandoc
from itertools import chain
from math import inf
from typing import Any

from ifcj.lint.rule import Example, Fault, Rule, rule
from ifcj.lint.rules.model import is_checked_by_where
from ifcj.lint.settings import Settings
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.times import is_iso_8601, is_missing_day, time_of
from ifcj.model.units.measures import measure_of, unit_attribute
from ifcj.model.units.projects import project_of
from ifcj.model.values import Typed
from ifcj.model.wording import listing, show
from ifcj.schemas.release import Aggregate, Attribute, Defined, Entity, Release, Select, Type, base_of

# Tells whether a value of a row is within its domains. It may raise on a value of the wrong structure.
_QuickCheck = Callable[[Any], bool]


@dataclass(frozen=True, slots=True)
class Domain:
    """`allows` tests one value, and `expected` says what it must be. A `convex` one allows all between two values."""

    expected: str
    allows: Callable[[Any], bool]
    convex: bool = False

    def allows_all(self, values: Sequence[Any]) -> bool:
        if self.convex and values:
            return self.allows(min(values)) and self.allows(max(values))
        return all(map(self.allows, values))


# Gives the domain of a defined type, if it has one.
_Domains = Callable[[Defined, Release], Domain | None]


def _between(low: float, high: float = inf) -> Domain:
    expected = f"at least {low}" if high == inf else f"from {low} to {high}"
    return Domain(expected, lambda value: low <= value <= high, convex=True)


def _one_of(words: str) -> Domain:
    # These are keywords of CSS, which ignores letter case.
    allowed = words.split()
    expected = listing([f"'{word}'" for word in allowed], "or", most=len(allowed))
    return Domain(expected, lambda text: text.lower() in allowed)


def _one_sign(parts: Sequence[int]) -> bool:
    return min(parts) >= 0 or max(parts) <= 0


def _within(parts: Sequence[int], ranges: Sequence[range]) -> bool:
    return all(allowed.start <= part < allowed.stop for part, allowed in zip(parts, ranges, strict=False))


def _written_as(type_name: str, kind: str, expected: str) -> Domain:
    # A schedule has the same few dates and durations thousands of times.
    @lru_cache(4096)
    def allows(text: str) -> bool:
        time = time_of(type_name, text)
        return time is not None and time.kind == kind and is_iso_8601(type_name, text)

    return Domain(expected, allows)


_POSITIVE = Domain("more than 0", lambda value: value > 0, convex=True)

# Each type's labels in all releases, and its domain. A domain holds in the releases that give the type a rule.
_DOMAINS: dict[str, tuple[str, Domain]] = {
    "IfcBoxAlignment": (
        "WR1",
        _one_of("top-left top-middle top-right middle-left center middle-right bottom-left bottom-middle bottom-right"),
    ),
    "IfcCardinalPointReference": ("GreaterThanZero", _POSITIVE),
    "IfcCompoundPlaneAngleMeasure": (
        "WR1 WR2 WR3 WR4 MinutesInRange SecondsInRange MicrosecondsInRange ConsistentSign",
        Domain(
            "an angle whose parts have one sign, with under 60 minutes, 60 seconds and 1,000,000 millionths",
            lambda parts: (
                _one_sign(parts) and _within(parts[1:], (range(-59, 60), range(-59, 60), range(-999_999, 10**6)))
            ),
        ),
    ),
    "IfcDayInMonthNumber": ("ValidRange", _between(1, 31)),
    "IfcDayInWeekNumber": ("ValidRange", _between(1, 7)),
    "IfcDaylightSavingHour": ("WR1", _between(0, 2)),
    "IfcDimensionCount": ("WR1", _between(1, 3)),
    "IfcFontStyle": ("WR1", _one_of("normal italic oblique")),
    "IfcFontVariant": ("WR1", _one_of("normal small-caps")),
    "IfcFontWeight": ("WR1", _one_of("normal small-caps 100 200 300 400 500 600 700 800 900")),
    "IfcHeatingValueMeasure": ("WR1", _POSITIVE),
    "IfcHourInDay": ("WR1", _between(0, 23)),
    "IfcMinuteInHour": ("WR1", _between(0, 59)),
    "IfcMonthInYearNumber": ("WR1 ValidRange", _between(1, 12)),
    "IfcNonNegativeLengthMeasure": ("NotNegative", _between(0)),
    "IfcNormalisedRatioMeasure": ("WR1", _between(0, 1)),
    "IfcPHMeasure": ("WR21", _between(0, 14)),
    "IfcPositiveInteger": ("WR1", _POSITIVE),
    "IfcPositiveLengthMeasure": ("WR1", _POSITIVE),
    "IfcPositivePlaneAngleMeasure": ("WR1", _POSITIVE),
    "IfcPositiveRatioMeasure": ("WR1", _POSITIVE),
    "IfcSecondInMinute": ("WR1", Domain("at least 0 and less than 60", lambda value: 0 <= value < 60, convex=True)),
    "IfcSpecularRoughness": ("WR1", _between(0, 1)),
    "IfcTextAlignment": ("WR1", _one_of("left right center justify")),
    "IfcTextDecoration": ("WR1", _one_of("none underline overline line-through blink")),
    "IfcTextTransformation": ("WR1", _one_of("capitalize uppercase lowercase none")),
}
_IN_ONE_RELEASE = {
    ("IFC2X2_FINAL", "IfcCompoundPlaneAngleMeasure"): Domain(
        "an angle of 0 to 359 degrees, 0 to 59 minutes and 0 to 59 seconds",
        lambda parts: _within(parts, (range(360), range(60), range(60))),
    ),
    ("IFC2X3", "IfcCompoundPlaneAngleMeasure"): Domain(
        "an angle whose degrees, minutes and seconds have one sign, with under 360 degrees, 60 minutes and 60 seconds",
        lambda parts: _one_sign(parts[:3]) and _within(parts, (range(-360, 360), range(-60, 60), range(-60, 60))),
    ),
}

_SHORT_MONTHS = (4, 6, 9, 11)
_YEAR_2200 = 7_258_118_400
# In seconds this is the year 5138, and in milliseconds 1973.
_LATEST_STAMP = 10**11
_TIME_DOMAINS = {
    "IfcDate": _written_as("IfcDate", "date", "an ISO 8601 date, YYYY-MM-DD, such as '2024-01-31'"),
    "IfcTime": _written_as("IfcTime", "time", "an ISO 8601 time, hh:mm:ss, such as '13:20:00'"),
    "IfcDateTime": _written_as(
        "IfcDateTime", "dateTime", "an ISO 8601 date and time, YYYY-MM-DDThh:mm:ss, such as '2024-01-31T13:20:00'"
    ),
    "IfcDuration": _written_as("IfcDuration", "duration", "an ISO 8601 duration, PnYnMnDTnHnMnS, such as 'P2DT12H'"),
    "IfcTimeStamp": Domain("in seconds since 1970", lambda seconds: abs(seconds) < _LATEST_STAMP),
}

_LABELS = tuple(f"{name}.{label}" for name, (labels, _) in _DOMAINS.items() for label in labels.split())


@cache
def domain_of(declared: Defined, release: Release) -> Domain | None:
    """The domain of a defined type in a release: its own, or that of the type under it."""
    if declared.where:
        return _IN_ONE_RELEASE.get((release.name, declared.name)) or _DOMAINS[declared.name][1]
    return domain_of(declared.underlying, release) if isinstance(declared.underlying, Defined) else None


def _time_domain(declared: Defined, release: Release) -> Domain | None:
    return _TIME_DOMAINS.get(declared.name)


@cache
def _quick_check(declared: Type, release: Release, domains: _Domains) -> _QuickCheck | None:
    """The quick twin of `_outside`, with no Python call per number of a list. None if no domain applies."""
    if isinstance(declared, Defined):
        domain = domains(declared, release)
        return domain.allows if domain else _quick_check(declared.underlying, release, domains)
    if isinstance(declared, Select):
        checks = {name: _quick_check(member, release, domains) for name, member in declared.values.items()}
        members = {name: allows for name, allows in checks.items() if allows}
        if not members:
            return None
        return lambda value: type(value) is not Typed or value.type not in members or members[value.type](value.value)
    return _quick_list_check(declared, release, domains) if isinstance(declared, Aggregate) else None


def _quick_list_check(declared: Aggregate, release: Release, domains: _Domains) -> _QuickCheck | None:
    item = declared.item
    allows = _quick_check(item, release, domains)
    if allows is None:
        return None
    if isinstance(item, Defined) and (domain := domains(item, release)):
        return domain.allows_all
    if isinstance(base_of(item), Aggregate):
        return lambda rows: allows(tuple(chain.from_iterable(rows)))
    return lambda items: all(map(allows, items))


def _outside(declared: Type, value: Any, release: Release, domains: _Domains) -> Iterator[tuple[Typed, Domain]]:
    """Each value that is outside its domain, within one that fits its declaration."""
    if isinstance(declared, Defined):
        domain = domains(declared, release)
        if domain is None:
            yield from _outside(declared.underlying, value, release, domains)
        elif not domain.allows(value):
            yield Typed(declared.name, value), domain
    elif isinstance(declared, Select) and type(value) is Typed:
        yield from _outside(declared.values[value.type], value.value, release, domains)
    elif isinstance(declared, Aggregate):
        for item in value:
            yield from _outside(declared.item, item, release, domains)


@cache
def _quick_checks(entity: Entity, domains: _Domains) -> tuple[tuple[int, Attribute, _QuickCheck], ...]:
    return tuple(
        (position, attribute, allows)
        for position, attribute in enumerate(entity.attributes)
        if not attribute.derived and (allows := _quick_check(attribute.type, entity.release, domains))
    )


@cache
def _entities_with(domains: _Domains, release: Release) -> frozenset[str]:
    # Only each entity's own attributes are resolved: building all inherited ones would slow every start.
    return frozenset[str]().union(
        *(
            release.family(name)
            for name, facts in release.entity_names.items()
            if any(_quick_check(release.resolve(each), release, domains) for _, each, _ in facts.get("attributes", ()))
        )
    )


def _strays(instance: Instance, domains: _Domains) -> list[tuple[Attribute, list[tuple[Typed, Domain]]]]:
    """Each attribute that has values outside their domains, with those values."""
    entity, row = instance.entity, instance.row
    assert entity is not None
    found = []
    for position, attribute, allows in _quick_checks(entity, domains):
        try:
            if row[position] is None or allows(row[position]):
                continue
            if outside := list(_outside(attribute.type, instance[attribute.name], entity.release, domains)):
                found.append((attribute, outside))
        except (TypeError, AttributeError, ValueError, IndexError, UnreadableError):  # The schema check reports that.
            continue
    return found


def _fault(attribute: Attribute, outside: list[tuple[Typed, Domain]], found: str, flaw: str = "") -> Fault:
    value, domain = outside[0]
    verb = "has" if isinstance(base_of(attribute.type), Aggregate) and type(value.value) is not tuple else "is"
    return Fault(
        f"{attribute.name} {verb} {found}, {flaw or f'but an {value.type} must be {domain.expected}'}"
        + (f" (and {len(outside) - 1:,} more like it)" if len(outside) > 1 else ""),
        at=attribute.name,
        expected=domain.expected,
        found=found,
    )


@rule(
    "value/range",
    visits=partial(_entities_with, domain_of),
    labels=_LABELS,
    clause="The formal propositions of each defined type",
    example=Example(
        "#10=IFCPROPERTYSINGLEVALUE('Width',$,IFCPOSITIVELENGTHMEASURE(0.),$);",
        "#10=IFCPROPERTYSINGLEVALUE('Width',$,IFCPOSITIVELENGTHMEASURE(900.),$);",
    ),
)
def value_range(instance: Instance) -> Iterator[Fault]:
    """Each value lies in the domain of its type, in any attribute, list or property.

    A positive length is above zero, a normalised ratio is from 0 to 1, an index starts at 1, and so on.
    Programs rely on that, and drop or misdraw what breaks it. Exporters often write 0 for "not known",
    where the value should be left out.
    """
    for attribute, outside in _strays(instance, domain_of):
        unit = instance.get(unit_attribute(attribute.name))
        yield _fault(attribute, outside, str(measure_of(instance.model, outside[0][0], unit, project_of(instance))))


def time_faults(instance: Instance) -> Iterator[Fault]:
    """The faults of value/time in the texts and time stamps of an instance."""
    for attribute, outside in _strays(instance, _time_domain):
        # A date in the place of a date and time, or the reverse, is still read rightly.
        malformed = [each for each in outside if not _is_well_formed(each[0])]
        value = (malformed or outside)[0][0]
        fault = _fault(attribute, malformed or outside, show(value.value), _time_flaw(value))
        yield fault if malformed else replace(fault, severity="note")


def _is_well_formed(value: Typed) -> bool:
    return value.type != "IfcTimeStamp" and is_iso_8601(value.type, value.value)


def _time_flaw(value: Typed) -> str:
    """What is wrong, where more can be said than the right form."""
    if value.type != "IfcTimeStamp":
        return "but the calendar has no such day" if is_missing_day(value.type, value.value) else ""
    seconds = value.value // 1000
    if not 0 < seconds < _YEAR_2200:
        return ""
    meant = time_of(value.type, seconds)
    return f"which looks like milliseconds, but an IfcTimeStamp counts seconds: {meant} is {seconds}"


def missing_day(date: Instance) -> Iterator[Fault]:
    """The fault of an IfcCalendarDate whose month has no such day."""
    day, month, year = date["DayComponent"], date["MonthComponent"], date["YearComponent"]
    last = 28 + isleap(year) if month == 2 else 30 if month in _SHORT_MONTHS else 31
    if not 1 <= day <= last:
        message = f"month {month} of {year} has no day {day}: its days go from 1 to {last}"
        yield Fault(message, at="DayComponent", expected=f"1 to {last}", found=str(day))


def _calendar_faults(model: Model, settings: Settings) -> list[Fault]:
    faults = []
    for date in model.by_type("IfcCalendarDate"):
        with suppress(UnreadableError):
            faults += [replace(each, on=date) for each in missing_day(date)]
    return [] if faults and is_checked_by_where(["IfcCalendarDate.WR21"], model.release, settings) else faults


value_time = Rule(
    "value/time",
    cleandoc(
        """Each date, time and duration is written as ISO 8601 says, and each time stamp counts seconds.

        The forms are 2024-01-31, 13:20:00, 2024-01-31T13:20:00 and P2DT12H, and the day must exist. Programs
        drop any other text, or swap its day and month. A time stamp in milliseconds lies tens of thousands of
        years ahead. A date in the place of a date and time, or the reverse, is a note. If
        `where/IfcCalendarDate.WR21` is selected, it reports an IfcCalendarDate that does not exist.
        """
    ),
    severity="warning",
    clause="IfcDate, IfcTime, IfcDateTime, IfcDuration, IfcTimeStamp and IfcCalendarDate",
    example=Example(
        "#10=IFCPROPERTYSINGLEVALUE('Fitted',$,IFCDATE('31.01.2024'),$);",
        "#10=IFCPROPERTYSINGLEVALUE('Fitted',$,IFCDATE('2024-01-31'),$);",
    ),
    visits=partial(_entities_with, _time_domain),
    check=time_faults,
    check_model=_calendar_faults,
)
