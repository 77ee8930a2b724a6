"""A value with its type and its unit, and the comparison of two."""

from dataclasses import dataclass, replace
from math import isclose
from sys import float_info
from typing import Any

from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.times import TIME_TYPES, Time, compare_times, time_in, time_of
from ifcj.model.units.algebra import ONE, Unit, opaque
from ifcj.model.units.declared import si_form, unit_for
from ifcj.model.units.projects import project_of
from ifcj.model.units.symbols import parse_unit
from ifcj.model.values import UNKNOWN, Typed, is_blank
from ifcj.model.wording import show

# Values that had to be converted are equal within this relative difference.
TOLERANCE = 1e-9

_UNNAMED_CURRENCY = opaque("", "currency")
_UNIT_ATTRIBUTES = {"DefiningValues": "DefiningUnit", "DefinedValues": "DefinedUnit", "ValueComponent": "UnitComponent"}
_TIME_TYPE_OF_KIND = {"date": "IfcDate", "time": "IfcTime", "dateTime": "IfcDateTime"}


@dataclass(frozen=True, slots=True)
class Measure:
    """A value of any defined type, shown as `1930 mm`. Only numbers have a unit, and ratios and counts need none."""

    type: str
    value: Any
    unit: Unit | None = None

    def __str__(self) -> str:
        if time := self.time:
            return time.text
        symbol = self.unit.symbol if self.unit else ""
        return show(self.value) + (symbol if symbol in ("", "°") else f" {symbol}")

    @property
    def is_number(self) -> bool:
        """Whether it is an amount. A time stamp is not: it is a `time`."""
        return type(self.value) in (int, float) and self.type != "IfcTimeStamp"

    @property
    def real(self) -> float | None:
        """The amount as a finite float, for drawing. None if it is no number or too large."""
        return float(self.value) if self.is_number and abs(self.value) <= float_info.max else None

    @property
    def time(self) -> Time | None:
        """The date, time or duration that it holds, if it is one and is well formed."""
        return time_of(self.type, self.value) if self.type in TIME_TYPES else None

    def to(self, unit: Unit) -> "Measure | None":
        """The same amount in another unit. None if it is no number, or the unit measures something else."""
        value = (self.unit or ONE).convert(self.value, unit) if self.is_number else None
        return None if value is None else replace(self, value=value, unit=unit)

    def in_si(self) -> "Measure":
        """The same amount in SI. Money and whatever has no unit stay as they are."""
        return (self.unit and self.to(si_form(self.unit, self.type))) or self


def measure_of(model: Model, value: Typed, unit: Instance | None = None, project: int | None = None) -> Measure:
    """A typed value in `unit`, which is a property's own, or else in the unit that the project gives its type."""
    if type(value.value) not in (int, float) or value.type == "IfcTimeStamp":
        return Measure(value.type, value.value)
    return Measure(value.type, value.value, unit_for(model, value.type, unit, project))


def unit_attribute(attribute: str) -> str:
    """The attribute that holds the own unit of the values in another."""
    return _UNIT_ATTRIBUTES.get(attribute, "Unit")


def measures_at(holder: Instance, attribute: str) -> tuple[Measure, ...]:
    """The value or values in an attribute of a property, in its unit. Empty if they are absent or faulty."""
    try:
        found = holder[attribute]
    except (KeyError, UnreadableError):
        return ()
    values = () if found is None else found if type(found) is tuple else (found,)
    name = unit_attribute(attribute)
    unit = holder.get(name)
    if unit is None and name in holder and not is_blank(holder.raw(name)):
        return tuple(Measure(value.type, value.value) for value in values)  # A faulty unit is not the project's.
    project = None if unit else project_of(holder)
    return tuple(measure_of(holder.model, value, unit, project) for value in values)


def measure_in(instance: Instance) -> Measure | None:
    """The value of an IfcMeasureWithUnit, or of a date or time entity. None if it is faulty or something else."""
    if instance.is_a("IfcMeasureWithUnit"):
        value, unit = instance.get("ValueComponent"), instance.get("UnitComponent")
        return measure_of(instance.model, value, unit) if value and unit else None
    time = time_in(instance)
    return Measure(_TIME_TYPE_OF_KIND[time.kind], time.text) if time else None


def compare(left: Measure, right: Measure) -> int | None:
    """-1, 0 or 1 as `left` is below, equal to or above `right`. None if they have no order.

    Numbers have one if their units convert, and so have dates and times. Text and truth values have none.
    """
    if left.type in TIME_TYPES and right.type in TIME_TYPES:
        first, second = left.time, right.time
        return compare_times(first, second) if first and second else None
    one, other = _amount(left), _amount(right)
    if one is None or other is None or not one[1].converts_to(other[1]):
        return None
    (a, unit_a), (b, unit_b) = one, other
    if not unit_a.same_size(unit_b):
        a, b = unit_a.to_si(a), unit_b.to_si(b)
        if _close(a, b):
            return 0
    return (a > b) - (a < b)


def equal(left: Measure, right: Measure) -> bool | None:
    """Whether two values are the same. None if they cannot be compared, or one is the logical UNKNOWN."""
    order = compare(left, right)
    if order is not None:
        return order == 0
    if left.is_number or right.is_number or left.time or right.time:
        return None
    if any(each.type == "IfcLogical" and each.value == UNKNOWN for each in (left, right)):
        return None
    if isinstance(left.value, str) and isinstance(right.value, str):
        return left.value == right.value
    return bool(left.value == right.value) if type(left.value) is type(right.value) else None


def _amount(measure: Measure) -> tuple[float, Unit] | None:
    if measure.is_number:
        return measure.value, measure.unit or (_UNNAMED_CURRENCY if measure.type == "IfcMonetaryMeasure" else ONE)
    if measure.type == "IfcCompoundPlaneAngleMeasure":
        # Degrees, minutes, seconds and millionths of a second.
        parts = zip(measure.value, (3_600_000_000, 60_000_000, 1_000_000, 1), strict=False)
        millionths = sum(part * size for part, size in parts)
        return (millionths / 3_600_000_000, parse_unit("°")) if abs(millionths) < 1e300 else None
    time = measure.time
    if time and time.kind == "duration" and not time.months:
        return float(time.seconds), parse_unit("s")
    return None


def _close(a: float, b: float) -> bool:
    try:
        return isclose(a, b, rel_tol=TOLERANCE)
    except OverflowError:
        return False
