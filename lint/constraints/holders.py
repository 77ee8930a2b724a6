"""The value that an instance holds: a property, a quantity, a date, a cost, a table or a time series."""

from collections.abc import Hashable

from ifcj.lint.constraints.formulas import amount_of
from ifcj.lint.constraints.tables import table_of
from ifcj.lint.constraints.values import Interval, Items, Missing, Value
from ifcj.model.elements.values import checked_measure, checked_value, value_attribute
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.times import TIME_ENTITIES, time_in, time_of
from ifcj.model.units.measures import Measure, compare, measure_in
from ifcj.model.wording import show

_SIMPLE = ("IfcSimpleProperty", "IfcPhysicalSimpleQuantity", "IfcPropertyEnumeration")
# In seconds. A longer time step would overflow a float.
_LONGEST_STEP = 1e100


def has_own_value(subject: Instance) -> bool:
    """Whether a constraint on it is about its own value, where one on an object needs a path or a binding."""
    return subject.is_a(*_SIMPLE, "IfcTimeSeries", "IfcAppliedValue")


def value_in(holder: Instance) -> Value | Missing:
    try:
        return _value_in(holder)
    except UnreadableError as error:
        return Missing(error.cause)


def _value_in(holder: Instance) -> Value | Missing:
    if holder.is_a(*_SIMPLE, "IfcMeasureWithUnit") and (attribute := value_attribute(holder)):
        return _listed(holder, attribute)
    if holder.is_a("IfcPhysicalSimpleQuantity"):
        return Missing(f"{holder} is abstract")
    if holder.is_a("IfcPropertyBoundedValue"):
        return _interval(holder)
    if holder.is_a(*TIME_ENTITIES):
        return measure_in(holder) or Missing(f"{holder} is not a valid date or time")
    if holder.is_a("IfcAppliedValue"):
        return amount_of(holder)
    if holder.is_a("IfcTable"):
        return table_of(holder).cells()
    if holder.is_a("IfcRegularTimeSeries", "IfcIrregularTimeSeries"):
        return _series(holder)
    return Missing(f"{show(holder)} is not a value", "entity")


def _listed(holder: Instance, attribute: str) -> Value | Missing:
    content = checked_value(holder, attribute)
    if type(content) is Measure:
        return content
    if type(content) is Instance:
        return _value_in(content)
    if not content:
        return Missing(f"{show(holder)} has no value", "unset")
    if len({item.type for item in content}) > 1:
        return Missing(f"the values of {show(holder)} are of several types")
    return Items(content, range(len(content)))


def _interval(bounded: Instance) -> Interval | Missing:
    lower, upper = checked_value(bounded, "LowerBoundValue"), checked_value(bounded, "UpperBoundValue")
    if lower is None and upper is None:
        return Missing(f"{show(bounded)} has no bounds", "unset")
    if tuple in (type(lower), type(upper)) or (lower and upper and lower.type != upper.type):
        return Missing(f"the bounds of {show(bounded)} are not of one type")
    if lower and upper and compare(lower, upper) == 1:
        return Missing(f"the bounds of {show(bounded)} are reversed")
    return Interval(lower, upper)


def _series(series: Instance) -> Items:
    unit, start = series["Unit"], _seconds(series, "StartTime")
    measures, keys = [], list[Hashable]()
    for place, entry in enumerate(series["Values"]):
        if "TimeStep" in series:
            step = checked_value(series, "TimeStep").in_si().value
            moment = start + place * step if start is not None and abs(step) < _LONGEST_STEP else None
        else:
            moment = _seconds(entry, "TimeStamp")
        for value in entry["ListValues"]:
            measures.append(checked_measure(series.model, value, unit))
            # A value whose time is not known is at the time of no other.
            keys.append(entry if moment is None else moment)
    return Items(tuple(measures), keys)


def _seconds(holder: Instance, attribute: str) -> float | None:
    stated = holder.get(attribute)
    time = time_in(stated) if type(stated) is Instance else time_of("IfcDateTime", stated)
    return float(time.seconds - (time.zone or 0)) if time else None
