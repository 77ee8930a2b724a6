"""The values that each defined type allows, and the search for those outside: lengths above 0, dates that exist."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import chain
from math import inf
from typing import Any

from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.times import is_iso_8601, is_missing_day, time_of
from ifcj.model.values import Typed, is_blank
from ifcj.model.wording import listing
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
Domains = Callable[[Defined, Release], Domain | None]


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

LABELS = tuple(f"{name}.{label}" for name, (labels, _) in _DOMAINS.items() for label in labels.split())


@cache
def domain_of(declared: Defined, release: Release) -> Domain | None:
    """The domain of a defined type in a release: its own, or that of the type under it."""
    if declared.where:
        return _IN_ONE_RELEASE.get((release.name, declared.name)) or _DOMAINS[declared.name][1]
    return domain_of(declared.underlying, release) if isinstance(declared.underlying, Defined) else None


def time_domain(declared: Defined, release: Release) -> Domain | None:
    return _TIME_DOMAINS.get(declared.name)


def any_domain(declared: Defined, release: Release) -> Domain | None:
    return time_domain(declared, release) or domain_of(declared, release)


@cache
def quick_check(declared: Type, release: Release, domains: Domains) -> _QuickCheck | None:
    """The quick twin of `_outside`, with no Python call per number of a list. None if no domain applies."""
    if isinstance(declared, Defined):
        domain = domains(declared, release)
        return domain.allows if domain else quick_check(declared.underlying, release, domains)
    if isinstance(declared, Select):
        checks = {name: quick_check(member, release, domains) for name, member in declared.values.items()}
        members = {name: allows for name, allows in checks.items() if allows}
        if not members:
            return None
        return lambda value: type(value) is not Typed or value.type not in members or members[value.type](value.value)
    return _quick_list_check(declared, release, domains) if isinstance(declared, Aggregate) else None


def _quick_list_check(declared: Aggregate, release: Release, domains: Domains) -> _QuickCheck | None:
    item = declared.item
    allows = quick_check(item, release, domains)
    if allows is None:
        return None
    if isinstance(item, Defined) and (domain := domains(item, release)):
        return domain.allows_all
    if isinstance(base_of(item), Aggregate):
        return lambda rows: allows(tuple(chain.from_iterable(rows)))
    return lambda items: all(map(allows, items))


def _outside(declared: Type, value: Any, release: Release, domains: Domains) -> Iterator[tuple[Typed, Domain]]:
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
def _quick_checks(entity: Entity, domains: Domains) -> tuple[tuple[int, Attribute, _QuickCheck], ...]:
    return tuple(
        (position, attribute, allows)
        for position, attribute in enumerate(entity.attributes)
        if not attribute.derived and (allows := quick_check(attribute.type, entity.release, domains))
    )


@cache
def _checked_places(entity: Entity, domains: Domains) -> frozenset[int]:
    return frozenset(position for position, _, _ in _quick_checks(entity, domains))


def strays(instance: Instance, domains: Domains) -> list[tuple[Attribute, list[tuple[Typed, Domain]]]]:
    """Each attribute that has values outside their domains, with those values."""
    entity = instance.entity
    assert entity is not None
    row, found = instance.values_at(_checked_places(entity, domains)), []
    for position, attribute, allows in _quick_checks(entity, domains):
        try:
            if (value := row[position]) is None or allows(value) or is_blank(value):
                continue
            if outside := list(_outside(attribute.type, instance[attribute.name], entity.release, domains)):
                found.append((attribute, outside))
        except (TypeError, AttributeError, ValueError, IndexError, UnreadableError):  # The schema check reports that.
            continue
    return found


def may_stray(instance: Instance, domains: Domains) -> bool:
    """Whether it has a value that a domain may apply to. What the value is does not count."""
    entity = instance.entity
    assert entity is not None

    def has_domain(value: Any) -> bool:
        if type(value) is Typed and (declared := entity.release.declaration(value.type)):
            return quick_check(declared, entity.release, domains) is not None
        return any(map(has_domain, value)) if type(value) is tuple and value else value is not None

    return any(has_domain(instance.raw(attribute.name)) for _, attribute, _ in _quick_checks(entity, domains))


def is_well_formed(value: Typed) -> bool:
    return value.type != "IfcTimeStamp" and is_iso_8601(value.type, value.value)


def time_flaw(value: Typed) -> str:
    """What is wrong, where more can be said than the right form."""
    if value.type != "IfcTimeStamp":
        return "but the calendar has no such day" if is_missing_day(value.type, value.value) else ""
    seconds = value.value // 1000
    if not 0 < seconds < _YEAR_2200:
        return ""
    meant = time_of(value.type, seconds)
    return f"which looks like milliseconds, but an IfcTimeStamp counts seconds: {meant} is {seconds}"
