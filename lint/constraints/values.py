"""The forms that a metric's actual value and its benchmark take."""

from bisect import bisect_left
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, cmp_to_key
from typing import Literal

from ifcj.model.units.algebra import ONE
from ifcj.model.units.measures import Measure, compare

_MOST_SHOWN = 5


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
