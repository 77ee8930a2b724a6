"""The `value/` rule: each value lies in the domain of its defined type."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain
from math import inf
from typing import Any

from ifcj.lint.rule import Example, Fault, rule
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.units.measures import Measure, measure_of, unit_attribute
from ifcj.model.values import Typed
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

_LABELS = tuple(f"{name}.{label}" for name, (labels, _) in _DOMAINS.items() for label in labels.split())


@cache
def domain_of(declared: Defined, release: Release) -> Domain | None:
    """The domain of a defined type in a release: its own, or that of the type under it."""
    if declared.where:
        return _IN_ONE_RELEASE.get((release.name, declared.name)) or _DOMAINS[declared.name][1]
    return domain_of(declared.underlying, release) if isinstance(declared.underlying, Defined) else None


@cache
def _quick_check(declared: Type, release: Release) -> _QuickCheck | None:
    """The quick twin of `_outside`, with no Python call per number of a list. None if no domain applies."""
    if isinstance(declared, Defined):
        domain = domain_of(declared, release)
        return domain.allows if domain else _quick_check(declared.underlying, release)
    if isinstance(declared, Select):
        members = {
            name: allows for name, member in declared.values.items() if (allows := _quick_check(member, release))
        }
        if not members:
            return None
        return lambda value: type(value) is not Typed or value.type not in members or members[value.type](value.value)
    return _quick_list_check(declared, release) if isinstance(declared, Aggregate) else None


def _quick_list_check(declared: Aggregate, release: Release) -> _QuickCheck | None:
    item = declared.item
    allows = _quick_check(item, release)
    if allows is None:
        return None
    if isinstance(item, Defined) and (domain := domain_of(item, release)):
        return domain.allows_all
    if isinstance(base_of(item), Aggregate):
        return lambda rows: allows(tuple(chain.from_iterable(rows)))
    return lambda items: all(map(allows, items))


def _outside(declared: Type, value: Any, release: Release) -> Iterator[tuple[Typed, Domain]]:
    """Each value that is outside its domain, within one that fits its declaration."""
    if isinstance(declared, Defined):
        domain = domain_of(declared, release)
        if domain is None:
            yield from _outside(declared.underlying, value, release)
        elif not domain.allows(value):
            yield Typed(declared.name, value), domain
    elif isinstance(declared, Select) and type(value) is Typed:
        yield from _outside(declared.values[value.type], value.value, release)
    elif isinstance(declared, Aggregate):
        for item in value:
            yield from _outside(declared.item, item, release)


@cache
def _quick_checks(entity: Entity) -> tuple[tuple[int, Attribute, _QuickCheck], ...]:
    return tuple(
        (position, attribute, allows)
        for position, attribute in enumerate(entity.attributes)
        if not attribute.derived and (allows := _quick_check(attribute.type, entity.release))
    )


@cache
def _entities_with_domains(release: Release) -> frozenset[str]:
    # Only each entity's own attributes are resolved: building all inherited ones would slow every start.
    return frozenset[str]().union(
        *(
            release.family(name)
            for name, facts in release.entity_names.items()
            if any(_quick_check(release.resolve(declared), release) for _, declared, _ in facts.get("attributes", ()))
        )
    )


@rule(
    "value/range",
    visits=_entities_with_domains,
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
    entity, row = instance.entity, instance.row
    assert entity is not None
    for position, attribute, allows in _quick_checks(entity):
        try:
            if row[position] is None or allows(row[position]):
                continue
        except (TypeError, AttributeError, ValueError, IndexError):  # The schema check reports that.
            continue
        yield from _faults(instance, attribute)


def _faults(instance: Instance, attribute: Attribute) -> Iterator[Fault]:
    try:
        outside = _outside(attribute.type, instance[attribute.name], instance.model.release)
    except UnreadableError:
        return
    for value, domain in outside:
        found = _measure(instance, attribute.name, value)
        verb = "has" if isinstance(base_of(attribute.type), Aggregate) and type(value.value) is not tuple else "is"
        others = sum(1 for _ in outside)
        yield Fault(
            f"{attribute.name} {verb} {found}, but an {value.type} must be {domain.expected}"
            + (f" (and {others:,} more like it)" if others else ""),
            at=attribute.name,
            expected=domain.expected,
            found=str(found),
        )


def _measure(instance: Instance, attribute: str, value: Typed) -> Measure:
    return measure_of(instance.model, value, instance.get(unit_attribute(attribute)))
