"""The values that metrics compare, and how a property, a time series, a cost or a table gives one."""

from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, cmp_to_key, reduce
from math import isfinite
from typing import Literal, ParamSpec, TypeVar

from ifcj.lint.constraints.doubts import (
    UNEVALUATED,
    note_faults,
    note_unreadable,
    note_unusable,
    read_item,
    read_list,
    read_value,
)
from ifcj.model.elements.values import value_attribute
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.times import TIME_ENTITIES, time_in, time_of
from ifcj.model.units.algebra import ONE, product
from ifcj.model.units.measures import Measure, compare, measure_in
from ifcj.model.wording import listing, show

P = ParamSpec("P")
T = TypeVar("T")

_MOST_SHOWN = 5
# In seconds. A longer time step would overflow a float.
_LONGEST_STEP = 1e100


@dataclass(frozen=True, eq=False)
class Items:
    """Several values: a list, a selection, a table's cells or a time series.

    `keys` are their positions or times. Two lists or series with the same keys are compared item by item.
    """

    measures: tuple[Measure, ...]
    keys: Sequence[Hashable] | None = None

    def __str__(self) -> str:
        shown = ", ".join(map(str, self.measures[:_MOST_SHOWN]))
        more = len(self.measures) - _MOST_SHOWN
        return f"({shown}, and {more:,} more)" if more > 0 else f"({shown})"

    def near(self, value: Measure) -> Sequence[Measure]:
        """The few items that settle any comparison with `value`: of each kind, the ends and its neighbours."""
        if len(self.measures) <= _MOST_SHOWN:
            return self.measures
        found = []
        for ordered in self._by_kind:
            place = bisect_left(ordered, 0, key=lambda item: rank(item, value))
            found += [ordered[0], *ordered[max(place - 1, 0) : place + 1], ordered[-1]]
        return found

    @cached_property
    def _by_kind(self) -> list[list[Measure]]:
        groups: dict[Hashable, list[Measure]] = {}
        for measure in self.measures:
            groups.setdefault(kind_of(measure), []).append(measure)
        return [in_order(group) for group in groups.values()]


@dataclass(frozen=True, slots=True, eq=False)
class Interval:
    """A bounded value. It includes its ends, and None is an open end."""

    lower: Measure | None
    upper: Measure | None

    def __str__(self) -> str:
        if self.lower and self.upper:
            return f"{self.lower} to {self.upper}"
        return f"{self.lower} and above" if self.lower else f"{self.upper} and below"

    @property
    def ends(self) -> list[Measure]:
        return [end for end in (self.lower, self.upper) if end]


@dataclass(frozen=True, slots=True)
class Missing:
    """Why there is no value.

    It is `unset` in the model, or the subject has no such attribute (`inapplicable`), or an `entity` stands in
    its place, or a partial document has `omitted` it, or the model is `faulty`.
    """

    reason: str
    cause: Literal["unset", "inapplicable", "entity", "omitted", "faulty"] = "faulty"

    @property
    def is_absent(self) -> bool:
        """Whether it is safe to look for the value elsewhere."""
        return self.cause in ("unset", "inapplicable")


Value = Measure | Items | Interval


def missing_if_faulty(read: Callable[P, T]) -> Callable[P, T | Missing]:
    """Gives Missing where `read` meets a faulty value, and warns of the instance that it was given."""

    def guarded(*args: P.args, **kwargs: P.kwargs) -> T | Missing:
        try:
            return read(*args, **kwargs)
        except UnreadableError as error:
            note_unreadable(next(each for each in args if type(each) is Instance), error)
            return Missing(error.cause)

    return guarded


def _unusable(instance: Instance, rule: str, reason: str) -> Missing:
    note_unusable(instance, rule, reason)
    return Missing(reason)


def kind_of(measure: Measure) -> Hashable:
    """What values share if `rank` puts any two of them in order."""
    if measure.is_number:
        unit = measure.unit or ONE
        return "number", unit.dimensions, unit.others, measure.type == "IfcMonetaryMeasure"
    if time := measure.time:
        return time.kind, time.kind != "date" and time.zone is None, time.months
    if isinstance(measure.value, str):
        return "logical" if measure.type == "IfcLogical" else "text"
    if type(measure.value) is bool:
        return "boolean"
    return measure.type


def rank(left: Measure, right: Measure) -> int:
    """`compare` for sorting and searching: text and truth values have an order too, and other kinds tie."""
    order = compare(left, right)
    if order is None and kind_of(left) == kind_of(right):
        return int(left.value > right.value) - int(left.value < right.value)
    return order or 0


def in_order(measures: Iterable[Measure]) -> list[Measure]:
    """Values of one kind, lowest first."""
    return sorted(measures, key=cmp_to_key(rank))


def has_own_value(subject: Instance) -> bool:
    """Whether a constraint on it is about its own value, where one on an object needs a path or a binding."""
    return _is_quantity(subject) or subject.is_a(
        "IfcSimpleProperty", "IfcPropertyEnumeration", "IfcTimeSeries", "IfcAppliedValue"
    )


def _is_quantity(instance: Instance) -> bool:
    """IFC2X2 has no IfcPhysicalSimpleQuantity: each of its quantities is simple."""
    return instance.is_a("IfcPhysicalQuantity") and not instance.is_a("IfcPhysicalComplexQuantity")


@missing_if_faulty
def value_in(instance: Instance) -> Value | Missing:
    if attribute := value_attribute(instance):
        return _listed(instance, attribute)
    if _is_quantity(instance):
        return _unusable(instance, "schema/abstract-type", f"{instance} is abstract")
    if instance.is_a("IfcPropertyBoundedValue"):
        return _interval(instance)
    if instance.is_a(*TIME_ENTITIES):
        return measure_in(instance) or _unusable(instance, "value/time", f"{instance} is not a valid date or time")
    if instance.is_a("IfcAppliedValue"):
        return amount_of(instance)
    if instance.is_a("IfcTable"):
        return table_of(instance).cells()
    if instance.is_a("IfcRegularTimeSeries", "IfcIrregularTimeSeries"):
        return _series(instance)
    return Missing(f"{show(instance)} is not a value", "entity")


def _listed(instance: Instance, attribute: str) -> Value | Missing:
    content = read_value(instance, attribute)
    if type(content) is Measure:
        return content
    if type(content) is Instance:
        return value_in(content)
    if not content:
        return Missing(f"{show(instance)} has no value", "unset")
    if len({item.type for item in content}) > 1:
        rule = "table/same-type" if instance.is_a("IfcPropertyTableValue") else "property/same-type"
        return _unusable(instance, rule, f"the values of {show(instance)} are of several types")
    return Items(content, range(len(content)))


def _interval(bounded: Instance) -> Interval | Missing:
    lower, upper = read_value(bounded, "LowerBoundValue"), read_value(bounded, "UpperBoundValue")
    if lower is None and upper is None:
        return Missing(f"{show(bounded)} has no bounds", "unset")
    if tuple in (type(lower), type(upper)) or (lower and upper and lower.type != upper.type):
        return _unusable(bounded, "bounds/same-type", f"the bounds of {show(bounded)} are not of one type")
    if lower and upper and compare(lower, upper) == 1:
        return _unusable(bounded, "bounds/order", f"the bounds of {show(bounded)} are reversed")
    return Interval(lower, upper)


def _series(series: Instance) -> Items:
    unit, start = series["Unit"], _seconds(series, "StartTime")
    measures, keys = [], list[Hashable]()
    for place, entry in enumerate(series["Values"]):
        if "TimeStep" in series:
            step = read_value(series, "TimeStep").in_si().value
            moment = start + place * step if start is not None and abs(step) < _LONGEST_STEP else None
        else:
            moment = _seconds(entry, "TimeStamp")
        for value in read_list(entry, "ListValues"):
            measures.append(read_item(entry, "ListValues", value, unit))
            # A value whose time is not known is at the time of no other.
            keys.append(entry if moment is None else moment)
    return Items(tuple(measures), keys)


def _seconds(instance: Instance, attribute: str) -> float | None:
    note_faults(instance, attribute)
    stated = instance.get(attribute)
    time = time_in(stated) if type(stated) is Instance else time_of("IfcDateTime", stated)
    return float(time.seconds - (time.zone or 0)) if time else None


# Gives the value that an IfcReference leads to.
Resolve = Callable[[Instance], Value | Missing]


@missing_if_faulty
def amount_of(applied: Instance, resolve: Resolve | None = None) -> Value | Missing:
    """Its AppliedValue, or else its components joined by their operator. With a UnitBasis it is a rate."""
    amounts: dict[Instance, Value | Missing] = {}
    stack = [(applied, False)]
    while stack:
        instance, components_done = stack.pop()
        if components_done:
            amounts[instance] = _amount(instance, amounts, resolve)
        elif instance not in amounts:
            amounts[instance] = Missing(f"{show(instance)} is calculated from itself")
            stack += [(instance, True), *((each, False) for each in _formula(instance)[1])]
    amount = amounts[applied]
    # What a reference leads to has its own warning.
    if isinstance(amount, Missing) and amount.cause == "faulty" and resolve is None:
        note_unusable(applied, UNEVALUATED, amount.reason)
    return amount


def _formula(applied: Instance) -> tuple[str, tuple[Instance, ...]]:
    if applied["AppliedValue"] is not None:
        return "ADD", ()
    if "Components" in applied:
        return applied["ArithmeticOperator"] or "ADD", applied["Components"] or ()
    relationship = min(applied.inverse("ValueOfComponents"), key=lambda each: each.id, default=None)
    return (relationship["ArithmeticOperator"], relationship["Components"]) if relationship else ("ADD", ())


def _amount(applied: Instance, amounts: dict[Instance, Value | Missing], resolve: Resolve | None) -> Value | Missing:
    operator, components = _formula(applied)
    operands = [amounts[each] for each in components] or [_stated_amount(applied, resolve)]
    amount = reduce(lambda left, right: _calculate(operator, left, right), operands)
    if basis := applied["UnitBasis"]:
        return _calculate("DIVIDE", amount, read_value(basis, "ValueComponent"))
    return amount


def _stated_amount(applied: Instance, resolve: Resolve | None) -> Value | Missing:
    stated = read_value(applied, "AppliedValue")
    if type(stated) is Instance and stated.is_a("IfcReference"):
        return resolve(stated) if resolve else Missing(f"{show(applied)} depends on an object", "entity")
    if type(stated) is Instance:
        stated = read_value(stated, "ValueComponent")
    return stated if type(stated) is Measure else Missing(f"{show(applied)} has no amount", "unset")


def _calculate(operator: str, left: Value | Missing, right: Value | Missing) -> Value | Missing:
    if isinstance(left, Missing) or isinstance(right, Missing):
        return left if isinstance(left, Missing) else right
    found = None
    if isinstance(left, Measure) and isinstance(right, Measure) and left.is_number and right.is_number:
        with suppress(ArithmeticError):
            found = (_scaled if operator in ("MULTIPLY", "DIVIDE") else _summed)(operator, left, right)
    if found is None or not isfinite(found.value):
        return Missing(f"{operator} cannot be applied to {left} and {right}")
    # Binary noise would make 0.1 + 0.2 differ from 0.3.
    return replace(found, value=float(f"{found.value:.14g}"))


def _summed(operator: str, left: Measure, right: Measure) -> Measure | None:
    converted = right.to(left.unit or ONE)
    if converted is None:
        return None
    a, b = float(left.value), float(converted.value)
    return replace(left, value=a % b if operator == "MODULO" else a + b if operator == "ADD" else a - b)


def _scaled(operator: str, left: Measure, right: Measure) -> Measure | None:
    dividing = operator == "DIVIDE"
    value = float(left.value) / right.value if dividing else float(left.value) * right.value
    if _is_factor(right):
        return replace(left, value=value)
    if _is_factor(left) and not dividing:
        return replace(right, value=value)
    unit = product([(left.unit or ONE, 1), (right.unit or ONE, -1 if dividing else 1)])
    return Measure("IfcReal", value, unit) if unit else None


def _is_factor(measure: Measure) -> bool:
    return measure.unit is None and measure.type != "IfcMonetaryMeasure"


@dataclass(frozen=True, slots=True, eq=False)
class Column:
    """`names` are its identifier and its name, or its heading. `path` is the IfcReference that it stands for."""

    names: tuple[str, ...]
    path: Instance | None
    cells: tuple[Measure, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Table:
    """The rows that are not headings, by column. `declared` is whether the table has IfcTableColumns."""

    instance: Instance
    columns: tuple[Column, ...]
    declared: bool

    def __str__(self) -> str:
        return show(self.instance)

    def cells(self) -> Items:
        return Items(tuple(cell for column in self.columns for cell in column.cells))

    def column(self, source: str | None) -> Column | None:
        """The column that a metric's ValueSource names. None if it names none and need not: it can be free text."""
        by_precedence = (each for place in (0, 1) for each in self.columns if source in each.names[place : place + 1])
        if source and (found := next(by_precedence, None)):
            return found
        if len(self.columns) == 1:
            return self.columns[0]
        names = [show(name) for each in self.columns for name in each.names[:1] if name]
        if source and self.declared and names:
            raise UnreadableError(f"{self} has no column {show(source)}, only {listing(names)}")
        return None


def table_of(instance: Instance) -> Table:
    """Raises UnreadableError if the table is faulty or empty."""
    rows = [row for row in instance["Rows"] or () if read_list(row, "RowCells")]
    holders = [row for row in rows if not row["IsHeading"]]
    data = [row["RowCells"] for row in holders]
    heading = next((row["RowCells"] for row in rows if row["IsHeading"]), ())
    declared = instance.if_declared("Columns") or ()
    if not data:
        raise UnreadableError(f"{show(instance)} has no rows of data")
    if len(set(map(len, data))) > 1 or len(declared) > len(data[0]):
        raise UnreadableError(f"the rows and columns of {show(instance)} do not line up")
    columns = []
    for place, values in enumerate(zip(*data, strict=True)):
        names, unit, path = tuple(str(cell.value) for cell in heading[place : place + 1]), None, None
        if place < len(declared):
            column = declared[place]
            names = (column["Identifier"] or "", column["Name"] or "")
            unit, path = column["Unit"], column["ReferencePath"]
        cells = (read_item(row, "RowCells", value, unit) for row, value in zip(holders, values, strict=True))
        columns.append(Column(names, path, tuple(cells)))
    return Table(instance, tuple(columns), bool(declared))
