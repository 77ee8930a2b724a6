"""The `value/` rules: each value lies in the domain of its defined type, and each time is well formed."""

from calendar import isleap
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from inspect import cleandoc
from typing import Any

from ifcj.lint.fix import Mend, setting, value_fix
from ifcj.lint.rule import Example, Fault, Rule, Screened, rule
from ifcj.lint.rules.model import is_checked_by_where
from ifcj.lint.settings import Settings
from ifcj.model.access import fits
from ifcj.model.domains import (
    LABELS,
    Domain,
    Domains,
    domain_of,
    is_well_formed,
    may_stray,
    quick_check,
    strays,
    time_domain,
    time_flaw,
)
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.units.measures import measure_of, unit_attribute
from ifcj.model.units.projects import project_of
from ifcj.model.values import Typed
from ifcj.model.wording import show
from ifcj.schemas.release import Aggregate, Attribute, Defined, Release, base_of

_SHORT_MONTHS = (4, 6, 9, 11)


@cache
def _entities_with(domains: Domains, release: Release) -> frozenset[str]:
    # Only each entity's own attributes are resolved: building all inherited ones would slow every start.
    return frozenset[str]().union(
        *(
            release.family(name)
            for name, facts in release.entity_names.items()
            if any(quick_check(release.resolve(each), release, domains) for _, each, _ in facts.get("attributes", ()))
        )
    )


def _values_with(domains: Domains) -> Screened:
    return Screened(partial(_entities_with, domains), partial(may_stray, domains=domains))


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


@value_fix("unsafe")
def widen_type(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Keep a property's number, and give it the wider type that allows it, such as IfcLengthMeasure."""
    declared = instance.model.release.declaration(value.type) if attribute.name == "NominalValue" else None
    if not isinstance(declared, Defined) or len(declared.lineage) < 2:
        return None
    wider = Typed(declared.lineage[-1], value.value)
    is_number = type(value.value) in (int, float) and fits(attribute.type, wider, instance.model)
    return setting(instance, attribute.name, wider) if is_number else None


@value_fix("unsafe")
def leave_out_zero(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Write $ for an optional size of 0."""
    return setting(instance, attribute.name, None) if attribute.optional and value == 0 else None


@rule(
    "value/range",
    visits=_values_with(domain_of),
    labels=LABELS,
    clause="The formal propositions of each defined type",
    example=Example(
        "#10=IFCPROPERTYSINGLEVALUE('Width',$,IFCPOSITIVELENGTHMEASURE(0.),$);",
        "#10=IFCPROPERTYSINGLEVALUE('Width',$,IFCPOSITIVELENGTHMEASURE(900.),$);",
    ),
    headline="A value is outside the range of its type",
    advice="Enter a value in the range, or none if unknown.",
    mender="modeller",
    fixes=(
        widen_type,
        leave_out_zero,
    ),
)
def value_range(instance: Instance) -> Iterator[Fault]:
    """Each value lies in the domain of its type, in any attribute, list or property.

    A positive length is above zero, a normalised ratio is from 0 to 1, an index starts at 1, and so on.
    Programs rely on that, and drop or misdraw what breaks it. Exporters often write 0 for "not known",
    where the value should be left out.
    """
    for attribute, outside in strays(instance, domain_of):
        unit = instance.get(unit_attribute(attribute.name))
        value = outside[0][0]
        fault = _fault(attribute, outside, str(measure_of(instance.model, value, unit, project_of(instance))))
        yield replace(fault, headline=f"A value is out of range for an {value.type}")


def _time_faults(instance: Instance) -> Iterator[Fault]:
    """The faults of value/time in the texts and time stamps of an instance."""
    for attribute, outside in strays(instance, time_domain):
        # A date in the place of a date and time, or the reverse, is still read rightly.
        malformed = [each for each in outside if not is_well_formed(each[0])]
        value = (malformed or outside)[0][0]
        fault = _fault(attribute, malformed or outside, show(value.value), time_flaw(value))
        yield fault if malformed else replace(fault, severity="note")


def missing_day(date: Instance) -> Iterator[Fault]:
    """The fault of an IfcCalendarDate whose month has no such day."""
    day, month, year = date["DayComponent"], date["MonthComponent"], date["YearComponent"]
    last = 28 + isleap(year) if month == 2 else 30 if month in _SHORT_MONTHS else 31
    if not 1 <= day <= last:
        message = f"month {month} of {year} has no day {day}: its days go from 1 to {last}"
        yield Fault(message, at="DayComponent", expected=f"1 to {last}", found=str(day))


def _calendar_faults(model: Model, settings: Settings) -> list[Fault]:
    faults = []
    for date in model.by_type("IfcCalendarDate") if model.release.entity("IfcCalendarDate") else ():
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
    visits=_values_with(time_domain),
    check=_time_faults,
    check_model=_calendar_faults,
    headline="A date, time or duration is not written as the standard asks",
    advice="Write it as 2024-01-31, 13:20:00, 2024-01-31T13:20:00 or P2DT12H.",
    mender="modeller",
)
