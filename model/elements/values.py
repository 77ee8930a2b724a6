"""Reads the values of a property, a quantity or any other attribute as measures, each in its unit.

`checked_value` refuses what is faulty, for callers that judge a value. `written_value` gives it as the file has it,
for those that list it.
"""

from collections.abc import Callable
from math import inf, nan
from typing import Any

from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.units.declared import assigned_units, has_faulty_assignment, is_sound
from ifcj.model.units.measure_types import unit_type_of
from ifcj.model.units.measures import Measure, measure_of, unit_attribute
from ifcj.model.values import UNKNOWN, Derived, Enum, NotANumber, Ref, Typed
from ifcj.schemas.release import Aggregate, Defined, Enumeration, Simple, Type, base_of

# What an attribute holds: None, a Measure, an Instance, or a tuple of these.
Content = Any

_VALUE_ATTRIBUTES = {
    "IfcPropertySingleValue": "NominalValue",
    "IfcPropertyListValue": "ListValues",
    "IfcPropertyEnumeratedValue": "EnumerationValues",
    "IfcPropertyEnumeration": "EnumerationValues",
    "IfcPropertyTableValue": "DefinedValues",
    "IfcPropertyReferenceValue": "PropertyReference",
    "IfcMeasureWithUnit": "ValueComponent",
} | {f"IfcQuantity{each}": f"{each}Value" for each in ("Length", "Area", "Volume", "Count", "Number", "Weight", "Time")}
_SIMPLE_TYPES = {"STRING": "IfcLabel", "INTEGER": "IfcInteger", "BOOLEAN": "IfcBoolean", "LOGICAL": "IfcLogical"}
# Lists that are one value.
_COMPOUND_TYPES = ("IfcCompoundPlaneAngleMeasure", "IfcComplexNumber")


def value_attribute(instance: Instance) -> str | None:
    """The attribute with the value or values of a property or a quantity. A bounded or complex one has none."""
    attribute = _VALUE_ATTRIBUTES.get(instance.type, "")
    return attribute if attribute in instance else None


def checked_value(instance: Instance, attribute: str) -> Content:
    """Raises UnreadableError if the value or its unit is faulty."""
    value = instance[attribute]
    if value is None:
        return None
    unit = _own_unit(instance, attribute, Instance.if_declared)
    return _checked(instance.model, value, instance.declared_type(attribute), unit)


def checked_measure(model: Model, value: Typed, unit: Instance | None) -> Measure:
    """`measure_of`, but it does not guess at a unit that is faulty: that could turn a failure into a pass."""
    measure = measure_of(model, value, unit)
    if measure.is_number:
        unit_type = unit_type_of(value.type)
        unit = unit or assigned_units(model).get(unit_type or "")
        if unit is not None and not is_sound(unit):
            raise UnreadableError(f"the unit {unit} is faulty")
        if unit is None and unit_type and model.memo(has_faulty_assignment):
            raise UnreadableError("the project's units are faulty")
    return measure


def written_value(instance: Instance, attribute: str) -> Measure | None:
    """One value in Python's own types, whatever its declared type is. A faulty unit counts as none."""
    raw, declared = instance.raw(attribute), instance.declared_type(attribute)
    if type(declared) is Defined or (type(declared) is Enumeration and type(raw) is Enum):
        raw = Typed(declared.name, raw if type(declared) is Defined else str(raw))
    return _written(instance.model, raw, _own_unit(instance, attribute, Instance.get))


def written_values(instance: Instance, attribute: str) -> tuple[Measure | None, ...]:
    """`written_value` of each item of a list."""
    raw, unit = instance.raw(attribute), _own_unit(instance, attribute, Instance.get)
    items = raw if type(raw) is tuple else () if raw is None else (raw,)
    declared = instance.declared_type(attribute)
    if type(declared) is Aggregate and type(declared.item) is Defined:
        items = tuple([Typed(declared.item.name, item) for item in items])
    return tuple([_written(instance.model, item, unit) for item in items])


def text_of(instance: Instance, attribute: str) -> str | None:
    """A name or a code as text, whatever type the file gives it. None also if the entity has no such attribute."""
    value = plain(instance.raw(attribute)) if attribute in instance else None
    return None if value is None else str(value)


def plain(raw: Any) -> Any:
    """A value in Python's own types."""
    kind = type(raw)
    if kind is str or kind is float or kind is int or kind is bool or raw is None:
        return raw
    if kind is Typed:
        return plain(raw.value)
    if kind is tuple:
        return tuple(map(plain, raw))
    if kind is NotANumber:
        # `1.#INF`, `-1.#IND`, `nan`, or a number too large for a float.
        is_nan = any(mark in raw.upper() for mark in ("NAN", "IND", "#Q", "#R"))
        return nan if is_nan else -inf if raw.startswith("-") else inf
    if kind is Enum and raw == UNKNOWN:
        return "UNKNOWN"
    return None if kind is Derived else repr(raw) if kind is Ref else str(raw)


def _own_unit(instance: Instance, attribute: str, read: Callable[[Instance, str], Instance | None]) -> Instance | None:
    """The unit that a property or a quantity gives its values. That of an enumerated value is its enumeration's."""
    if not attribute.endswith(("Value", "Values", "ValueComponent")):
        return None
    return read(read(instance, "EnumerationReference") or instance, unit_attribute(attribute))


def _checked(model: Model, value: Any, declared: Type, unit: Instance | None) -> Content:
    if type(value) is Instance:
        return value
    if type(value) is Typed:
        if type(value.value) is not tuple:
            return checked_measure(model, value, unit)
        value, declared = value.value, model.release.resolve(value.type)
    if isinstance(base := base_of(declared), Aggregate) and declared.name not in _COMPOUND_TYPES:
        return tuple([_checked(model, item, base.item, unit) for item in value])
    name = _SIMPLE_TYPES.get(declared.name, "IfcReal") if isinstance(declared, Simple) else declared.name
    return checked_measure(model, Typed(name, value), unit)


def _written(model: Model, raw: Any, unit: Instance | None) -> Measure | None:
    value = plain(raw)
    if value is None:
        return None
    measure = raw.type if type(raw) is Typed else ""
    if measure == "IfcCompoundPlaneAngleMeasure" and not (type(value) is tuple and set(map(type, value)) == {int}):
        return Measure("", value)  # Comparisons would take it for degrees, minutes and seconds.
    return Measure(measure, value) if type(value) is str else measure_of(model, Typed(measure, value), unit)
