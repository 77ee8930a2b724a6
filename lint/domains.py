"""The domains of the defined types: which of its underlying values each one allows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from math import inf
from typing import Any

from ifcj.model.wording import listing
from ifcj.schemas.declarations import Defined
from ifcj.schemas.release import Release


@dataclass(frozen=True, slots=True)
class Domain:
    """`allows` tests one value, and `demand` says what it must be. A `convex` one allows all between two values."""

    demand: str
    allows: Callable[[Any], bool]
    convex: bool = False

    def allows_all(self, values: Sequence[Any]) -> bool:
        if self.convex and values:
            return self.allows(min(values)) and self.allows(max(values))
        return all(map(self.allows, values))


def _between(low: float, high: float = inf) -> Domain:
    demand = f"at least {low}" if high == inf else f"from {low} to {high}"
    return Domain(demand, lambda value: low <= value <= high, convex=True)


def _one_of(words: str) -> Domain:
    # These are keywords of CSS, which ignores letter case.
    allowed = words.split()
    demand = listing([f"'{word}'" for word in allowed], "or", most=len(allowed))
    return Domain(demand, lambda text: text.lower() in allowed)


def _one_sign(parts: Sequence[int]) -> bool:
    return min(parts) >= 0 or max(parts) <= 0


def _within(parts: Sequence[int], ranges: Sequence[range]) -> bool:
    return all(allowed.start <= part < allowed.stop for part, allowed in zip(parts, ranges, strict=False))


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

LABELS = tuple(f"{name}.{label}" for name, (labels, _) in _DOMAINS.items() for label in labels.split())


@cache
def domain_of(declared: Defined, release: Release) -> Domain | None:
    """The domain of a defined type in a release: its own, or that of the type under it."""
    if declared.where:
        return _IN_ONE_RELEASE.get((release.name, declared.name)) or _DOMAINS[declared.name][1]
    return domain_of(declared.underlying, release) if isinstance(declared.underlying, Defined) else None
