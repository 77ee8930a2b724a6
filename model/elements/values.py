"""Reads the values of a property, a quantity or any other attribute as measures, each in its unit.

`checked_value` refuses what is faulty, for callers that judge a value. `written_value` gives it as the file has it,
for those that list it.
"""

from collections.abc import Callable
from math import inf, nan
from typing import Any

from ifcj.model.access import as_meant
from ifcj.model.elements.doubts import CONTEXT_DEPENDENT, Doubts, comma_hint_at, comma_hint_for
from ifcj.model.errors import UnreadableError
from ifcj.model.findings import Finding
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.units.declared import assigned_units, has_faulty_assignment, is_sound, unit_for
from ifcj.model.units.measure_types import unit_type_of
from ifcj.model.units.measures import Measure, measure_of, unit_attribute
from ifcj.model.units.projects import Projects, project_of
from ifcj.model.values import UNKNOWN, Enum, NotANumber, Ref, Typed, is_blank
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
# A map conversion gives these in the unit of its map, not in that of the project.
_MAP_COORDINATES = ("Eastings", "Northings", "OrthogonalHeight")
# Lists that are one value.
_COMPOUND_TYPES = ("IfcCompoundPlaneAngleMeasure", "IfcComplexNumber")


def value_attribute(instance: Instance) -> str | None:
    """The attribute with the value or values of a property or a quantity. A bounded or complex one has none."""
    attribute = _VALUE_ATTRIBUTES.get(instance.type, "")
    return attribute if attribute in instance else None


def checked_value(instance: Instance, attribute: str) -> Content:
    """Raises UnreadableError if the value or its unit is faulty."""
    doubts = instance.model.memo(_checked_doubts)
    doubts.check(instance, attribute)
    if hint := comma_hint_for(instance):
        raise UnreadableError(f"{instance} has too many attributes{hint}")
    if "Formula" in instance and (hint := comma_hint_at(instance, "Formula")):
        doubts.check(instance, "Formula")
        raise UnreadableError(f"{instance} has a number for its Formula{hint}")
    value = instance[attribute]
    if value is None:
        return None
    unit = own_unit(instance, attribute, Instance.if_declared)
    content = _checked(instance, value, instance.declared_type(attribute), unit)
    for each in content if type(content) is tuple else (content,):
        if type(each) is Measure and each.is_number:
            doubts.check_unit(instance, attribute, each.type, unit, None if unit else project_of(instance))
    return content


def checked_measure(model: Model, value: Typed, unit: Instance | None, holder: Instance | None = None) -> Measure:
    """`measure_of`, but it does not guess at a unit: that could turn a failure into a pass.

    `holder` is the instance that has the value. Without it, the value could be in any of the model's projects.
    """
    measure, unit_type = measure_of(model, value, unit), unit_type_of(value.type)
    if not measure.is_number:
        return measure
    if unit is None and unit_type:
        projects = model.memo(Projects).possible(holder)
        project = projects[0]
        measure, unit = measure_of(model, value, None, project), assigned_units(model, project).get(unit_type)
        if any(unit_for(model, value.type, None, other) != measure.unit for other in projects[1:]):
            raise UnreadableError(f"{holder or 'the value'} is not of one project, and the projects' units differ")
        if unit is None and has_faulty_assignment(model, project):
            raise UnreadableError("the project's units are faulty")
    if unit is not None and not is_sound(unit):
        raise UnreadableError(f"the unit {unit} is faulty")
    return measure


def checked_notes(model: Model) -> list[Finding]:
    """A warning for each value that `checked_value` has met in the model, and that is faulty or guessed."""
    return [each for each in model.memo(_checked_doubts).found if each.rule != CONTEXT_DEPENDENT]


def forget_checked_notes(model: Model) -> None:
    model.remember(_checked_doubts, _checked_doubts(model))


def written_value(instance: Instance, attribute: str, project: int | None = None) -> Measure | None:
    """One value in Python's own types, whatever its declared type is. A reference to no unit counts as none."""
    unit = own_unit(instance, attribute)
    return _written(instance.model, instance.raw(attribute), instance.declared_type(attribute), unit, project)


def written_values(instance: Instance, attribute: str, project: int | None = None) -> tuple[Measure | None, ...]:
    """`written_value` of each item of a list."""
    raw, declared, unit = instance.raw(attribute), instance.declared_type(attribute), own_unit(instance, attribute)
    items = raw if type(raw) is tuple else () if is_blank(raw) else (raw,)
    declared = declared.item if isinstance(declared, Aggregate) else declared
    return tuple([_written(instance.model, item, declared, unit, project) for item in items])


def own_unit(
    instance: Instance, attribute: str, read: Callable[[Instance, str], Instance | None] = Instance.get
) -> Instance | None:
    """The unit that a property or a quantity gives its values. That of an enumerated value is its enumeration's."""
    if not attribute.endswith(("Value", "Values", "ValueComponent")):
        system = read(instance, "TargetCRS") if attribute in _MAP_COORDINATES else None
        return system and read(system, "MapUnit")
    return read(read(instance, "EnumerationReference") or instance, unit_attribute(attribute))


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
    return None if is_blank(raw) else repr(raw) if kind is Ref else str(raw)


def _checked_doubts(model: Model) -> Doubts:
    return Doubts(model, converting=True)


def _checked(holder: Instance, value: Any, declared: Type, unit: Instance | None) -> Content:
    if type(value) is Instance:
        return value
    model = holder.model
    if type(value) is Typed:
        if type(value.value) is not tuple:
            return checked_measure(model, value, unit, holder)
        value, declared = value.value, model.release.resolve(value.type)
    if isinstance(base := base_of(declared), Aggregate) and declared.name not in _COMPOUND_TYPES:
        return tuple([_checked(holder, item, base.item, unit) for item in value])
    name = _SIMPLE_TYPES.get(declared.name, "IfcReal") if isinstance(declared, Simple) else declared.name
    return checked_measure(model, Typed(name, value), unit, holder)


def _written(model: Model, raw: Any, declared: Type, unit: Instance | None, project: int | None) -> Measure | None:
    measure = (
        declared.name if type(declared) is Defined or (type(declared) is Enumeration and type(raw) is Enum) else ""
    )
    if type(raw) is Typed and not measure:
        measure, declared, raw = raw.type, model.release.declaration(raw.type) or declared, raw.value
    value = str(raw) if type(declared) is Enumeration and type(raw) is Enum else plain(as_meant(declared, raw))
    if value is None:
        return None
    if measure == "IfcCompoundPlaneAngleMeasure" and not (type(value) is tuple and set(map(type, value)) == {int}):
        return Measure("", value)  # Comparisons would take it for degrees, minutes and seconds.
    return Measure(measure, value) if type(value) is str else measure_of(model, Typed(measure, value), unit, project)
