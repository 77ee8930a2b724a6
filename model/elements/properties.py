"""Elements and their properties as plain data, which needs no model and survives pickling."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, time
from math import exp, isfinite, isnan, log
from typing import Any

from ifcj.model.errors import UsageError
from ifcj.model.units.measures import Measure, compare, equal
from ifcj.model.units.symbols import parse_unit
from ifcj.model.wording import listing, show
from ifcj.schemas.property_sets import PropertyKind as PropertyKind

# Whether the defining and the defined values are interpolated as logarithms. The standard names base e for
# LOG_LINEAR and base 10 for LOG_LOG, but the base has no effect on the result.
_LOGARITHMIC = {"LINEAR": (False, False), "LOG_LINEAR": (False, True), "LOG_LOG": (True, True)}


@dataclass(frozen=True, slots=True)
class Property:
    """A property or a quantity. Its `kind` says which of the fields hold its values.

    - single, quantity: `value`
    - bounded: `lower`, `upper` and `set_point`; None is an open end
    - list, enumerated: `values`
    - table: `rows` of a defining and a defined value; `measure` and `unit` are those of the defined one
    - reference: `reference`, the entity and #number of an instance, and `value`, its name, date or amount
    - complex: `properties`, which are `flattened` if their nesting is circular or boundless
    """

    name: str
    kind: PropertyKind
    measure: str | None = None
    unit: str | None = None
    value: Any = None
    lower: Any = None
    upper: Any = None
    set_point: Any = None
    values: tuple[Any, ...] = ()
    rows: tuple[tuple[Any, Any], ...] = ()
    defining_measure: str | None = None
    defining_unit: str | None = None
    interpolation: str | None = None
    reference: tuple[str, int] | None = None
    properties: Mapping[str, Property] = field(default_factory=dict, hash=False)
    flattened: bool = False
    # What a query is compared with: the lower bound, the upper bound and the set point, or the defining values.
    _scale: tuple[Measure | None, ...] = field(default=(), repr=False, compare=False)

    def __repr__(self) -> str:
        shown = ((name, getattr(self, name)) for name in self.__dataclass_fields__ if name != "_scale")
        given = [f"{name}={value!r}" for name, value in shown if value not in (None, (), {}) and name != "flattened"]
        return f"Property({', '.join(given)}{', flattened=True' if self.flattened else ''})"

    def contains(self, value: float | str | date | time, unit: str | None = None) -> bool:
        """Whether a bounded value admits a number, a date or a time. An end is inclusive, or open if absent.

        The number is in `unit`, such as "ft" or "°F", or else in the property's own. Raises UsageError if the
        two cannot be compared.
        """
        self._require("bounded", "contains")
        lower, upper, _ = self._scale
        orders = [
            (self._order(_query(value, unit, bound), bound), outside)
            for bound, outside in ((lower, -1), (upper, 1))
            if bound is not None
        ]
        return not _is_nan(value) and all(order != outside for order, outside in orders)

    def at(self, x: float | str | date | time, unit: str | None = None, *, interpolation: str | None = None) -> Any:
        """The defined value of a table at the defining value `x`, which is in `unit` or else in `defining_unit`.

        Between two rows it follows the table's interpolation, or the one given here. It is None outside
        the rows, between them if there is no interpolation, and where the table contradicts itself.
        """
        self._require("table", "at")
        if interpolation is not None and interpolation not in _LOGARITHMIC:
            raise UsageError(f"the interpolation is {listing(list(_LOGARITHMIC), 'or')}, not {show(interpolation)}")
        keyed = [(key, row[1]) for key, row in zip(self._scale, self.rows, strict=False) if key is not None]
        if not keyed or _is_nan(x):
            return None
        first = keyed[0][0]
        query = _query(x, unit, first)
        if equal(query, first) is None:
            raise self._incomparable(query, first)
        if exact := [value for key, value in keyed if not _is_nan(key.value) and equal(query, key)]:
            return exact[0] if exact.count(exact[0]) == len(exact) else None
        method = interpolation or self.interpolation
        if method not in _LOGARITHMIC or not first.is_number:
            return None
        points = [(key.value, _number(value)) for key, value in keyed if key.is_number and key.unit == first.unit]
        converted = query.to(first.unit) if first.unit else query
        return _interpolate(points, converted.value, method) if converted and converted.is_number else None

    def _require(self, kind: PropertyKind, method: str) -> None:
        if self.kind != kind:
            raise UsageError(
                f"{method}() needs a property of the kind '{kind}', but {show(self.name)} is '{self.kind}'"
            )

    def _order(self, query: Measure, bound: Measure) -> int:
        order = None if _is_nan(bound.value) else compare(query, bound)
        if order is None:
            raise self._incomparable(query, bound)
        return order

    def _incomparable(self, query: Measure, own: Measure) -> UsageError:
        return UsageError(f"{query} cannot be compared with {own}, a value of {show(self.name)}")


@dataclass(frozen=True, slots=True)
class Material:
    """A material of an element. A layer has a `thickness`, which is in `unit`."""

    name: str | None
    category: str | None = None
    thickness: float | None = None
    unit: str | None = None
    property_sets: Mapping[str, Mapping[str, Property]] = field(default_factory=dict, hash=False)


@dataclass(frozen=True, slots=True)
class Classification:
    """A `code` such as 21.21 in a `system` such as NL-SfB, and the `name` that goes with the code."""

    system: str | None
    code: str | None
    name: str | None


@dataclass(frozen=True, slots=True)
class Element:
    """An object or a type. `property_sets` leads from a set's name to a property's name to the property.

    `global_id` is the UUID that ifcJSON gives it, `ifc_guid` its GlobalId as the file has it, and `parent` the
    `global_id` of its container, its whole or its host.
    """

    express_id: int
    global_id: str
    ifc_guid: str | None
    type: str
    name: str | None
    parent: str | None
    property_sets: Mapping[str, Mapping[str, Property]] = field(hash=False)
    site: str | None = None
    building: str | None = None
    storey: str | None = None
    space: str | None = None
    type_name: str | None = None
    predefined_type: str | None = None
    attributes: Mapping[str, Property] = field(default_factory=dict, hash=False)
    materials: tuple[Material, ...] = ()
    classifications: tuple[Classification, ...] = ()
    groups: tuple[str, ...] = ()


def _query(value: float | str | date | time, unit: str | None, like: Measure) -> Measure:
    """What a caller asks about, as a value of the same type as `like`."""
    if isinstance(value, date | time):
        value = value.isoformat()
    if isinstance(value, str):
        return Measure("IfcDateTime" if like.type == "IfcTimeStamp" else like.type if like.time else "IfcText", value)
    if isinstance(value, bool):
        return Measure("IfcBoolean", value)
    # NumPy's numbers, decimals and fractions become Python's own.
    number = value if type(value) is int else float(value)
    if unit is not None:
        return Measure("IfcReal", number, parse_unit(unit, like.unit))
    return Measure(like.type if like.is_number or like.type == "IfcTimeStamp" else "IfcReal", number, like.unit)


def _number(value: Any) -> float | None:
    return value if type(value) in (int, float) else None


def _is_nan(value: Any) -> bool:
    return isinstance(value, float) and isnan(value)


def _interpolate(points: Sequence[tuple[float, float | None]], x: float, method: str) -> float | None:
    """The value between the two points on either side of `x`. The points may be in any order.

    None if `x` is not between two, if one of them has no value or two values, or if a logarithm does not exist.
    """
    x0 = max((key for key, _ in points if key < x), default=None)
    x1 = min((key for key, _ in points if key > x), default=None)
    if x0 is None or x1 is None:
        return None
    (y0, *others), (y1, *more) = ({value for key, value in points if key == end} for end in (x0, x1))
    if y0 is None or y1 is None or others or more:
        return None
    log_x, log_y = _LOGARITHMIC[method]
    if (log_x and x0 <= 0) or (log_y and min(y0, y1) <= 0):
        return None
    try:
        share = log(x / x0) / log(x1 / x0) if log_x else (x - x0) / (x1 - x0)
        y = y0 * exp(share * log(y1 / y0)) if log_y else y0 + share * (y1 - y0)
    except (ArithmeticError, ValueError):
        return None
    return y if isfinite(y) else None
