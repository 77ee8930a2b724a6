"""An attribute's value as measures, each in its unit. A faulty value or unit raises UnreadableError."""

from collections.abc import Iterator
from typing import Any

from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.units.declared import assigned_units, is_sound, type_of_unit
from ifcj.model.units.measure_types import unit_type_of
from ifcj.model.units.measures import Measure, measure_of
from ifcj.model.values import Typed
from ifcj.schemas.declarations import Aggregate, Simple, Type, base_of

# What an attribute holds: None, a Measure, an Instance, or a tuple of these.
Content = Any

_UNIT_ATTRIBUTES = {"DefiningValues": "DefiningUnit", "DefinedValues": "DefinedUnit", "ValueComponent": "UnitComponent"}
_SIMPLE_TYPES = {"STRING": "IfcLabel", "INTEGER": "IfcInteger", "BOOLEAN": "IfcBoolean", "LOGICAL": "IfcLogical"}
# Lists that are one value.
_COMPOUND_TYPES = ("IfcCompoundPlaneAngleMeasure", "IfcComplexNumber")


def content_of(holder: Instance, attribute: str) -> Content:
    """The content of an explicit attribute. The value of a property or a quantity is in that one's own unit."""
    value = holder[attribute]
    if value is None:
        return None
    assert holder.entity is not None
    declared = holder.entity.attributes[holder.entity.positions[attribute]].type
    return _content(holder.model, value, declared, _own_unit(holder, attribute))


def if_declared(holder: Instance, attribute: str) -> Any:
    """The value of an attribute that only some releases declare, or None in the others."""
    if attribute not in holder:
        return None
    return holder[attribute]


def flattened(content: Content) -> Iterator[Measure | Instance]:
    if type(content) is tuple:
        for item in content:
            yield from flattened(item)
    elif content is not None:
        yield content


def measured(model: Model, value: Typed, unit: Instance | None) -> Measure:
    """`measure_of`, but it does not guess at a unit that is faulty: that could turn a failure into a pass."""
    measure = measure_of(model, value, unit)
    if measure.is_number:
        unit_type = unit_type_of(value.type)
        unit = unit or assigned_units(model).get(unit_type or "")
        if unit is not None and not is_sound(unit):
            raise UnreadableError(f"the unit {unit} is faulty")
        if unit is None and unit_type and model.memo(_has_faulty_assignment):
            raise UnreadableError("the project's units are faulty")
    return measure


def _content(model: Model, value: Any, declared: Type, unit: Instance | None) -> Content:
    if type(value) is Instance:
        return value
    if type(value) is Typed:
        if type(value.value) is not tuple:
            return measured(model, value, unit)
        value, declared = value.value, model.release.resolve(value.type)
    if isinstance(base := base_of(declared), Aggregate) and declared.name not in _COMPOUND_TYPES:
        return tuple([_content(model, item, base.item, unit) for item in value])
    name = _SIMPLE_TYPES.get(declared.name, "IfcReal") if isinstance(declared, Simple) else declared.name
    return measured(model, Typed(name, value), unit)


def _own_unit(holder: Instance, attribute: str) -> Instance | None:
    if not attribute.endswith(("Value", "Values", "ValueComponent")):
        return None
    holder = if_declared(holder, "EnumerationReference") or holder
    unit: Instance | None = if_declared(holder, _UNIT_ATTRIBUTES.get(attribute, "Unit"))
    return unit


def _has_faulty_assignment(model: Model) -> bool:
    """Whether the project assigns a unit of which it cannot be told what it is for."""
    try:
        contexts = model.by_type("IfcProject" if model.count("IfcProject") else "IfcProjectLibrary")
        assignments = filter(None, (context["UnitsInContext"] for context in contexts))
        return any(type_of_unit(unit) is None for assignment in assignments for unit in assignment["Units"])
    except UnreadableError:
        return True
