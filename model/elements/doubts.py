"""Warnings on values that are faulty, guessed or left unconverted.

Each is named after the lint rule for its cause, if there is one. The same rule and `expected` mean the same cause.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice, pairwise, repeat
from typing import Any, NamedTuple

from ifcj.model.access import as_meant, fits
from ifcj.model.domains import Domain, any_domain, is_well_formed, strays, time_flaw
from ifcj.model.findings import Finding
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.times import TIME_TYPES
from ifcj.model.units.declared import (
    assigned_units,
    has_faulty_assignment,
    is_sound,
    other_length_unit,
    parts_of,
    rivals_of,
    suits,
    unit_of,
)
from ifcj.model.units.measure_types import si_unit, unit_type_of
from ifcj.model.units.symbols import parse_unit
from ifcj.model.values import Enum, Garbled, NotANumber, Ref, Typed
from ifcj.model.wording import counted, show
from ifcj.schemas.release import Aggregate, Enumeration, Select, Type, base_of

# No lint rule has this name, since such a unit is no fault.
CONTEXT_DEPENDENT = "unit/context-dependent"

SIMPLE_WORDS = {
    "REAL": "a number",
    "NUMBER": "a number",
    "INTEGER": "an integer",
    "STRING": "a string",
    "BINARY": "a binary",
    "BOOLEAN": "true or false",
    "LOGICAL": "true, false or unknown",
}
_USUAL_CLASSES = {(str, "STRING"), (float, "REAL"), (bool, "BOOLEAN"), (bool, "LOGICAL"), (int, "INTEGER")}
_NUMBERS = ("REAL", "NUMBER")
_WITH_A_COMMA = re.compile(r"\s*[-+]?\d[\d.]*,\d[\d.,]*\s*").fullmatch
# An exporter that forgets these units has often worked the values out from its lengths.
_FROM_LENGTHS = ("AREAUNIT", "VOLUMEUNIT")


class _Doubt(NamedTuple):
    rule: str
    expected: str
    text: str


class _UnitDoubts(NamedTuple):
    """What is doubtful in the instances that make up a unit, and in each value that is in it."""

    of_unit: Sequence[Finding] = ()
    of_value: _Doubt | None = None
    converts: bool = True


class Doubts:
    """Collects warnings. With `converting`, values are taken to SI, so that the size of their units matters."""

    def __init__(self, model: Model, converting: bool) -> None:
        self._model = model
        self._converting = converting
        self._units: dict[tuple[str, int | None, int | None, bool], _UnitDoubts] = {}
        self.found: list[Finding] = []

    def take(self) -> list[Finding]:
        found, self.found = self.found, []
        return found

    def add(self, instance: Instance, attribute: str | None, rule: str, expected: str, text: str) -> None:
        self.found.append(_finding(instance, attribute, _Doubt(rule, expected, text)))

    def check(self, instance: Instance, *attributes: str) -> None:
        """Hold these attributes to their declarations, as far as the entity has them."""
        self.found += faults_in(instance, attributes)

    def check_unit(
        self, holder: Instance, attribute: str, measure: str, own: Instance | None, project: int | None
    ) -> bool:
        """Look at the unit of the numbers in an attribute. False if converting them would give wrong values."""
        is_quantity = holder.type.startswith("IfcQuantity")
        key = measure, None if own is None else own.id, project, is_quantity
        doubts = self._units.get(key)
        if doubts is None:
            doubts = self._units[key] = self._unit_doubts(measure, own, project, is_quantity)
            self.found += doubts.of_unit
        if doubts.of_value:
            self.found.append(_finding(holder, attribute, doubts.of_value))
        return doubts.converts

    def _unit_doubts(self, measure: str, own: Instance | None, project: int | None, is_quantity: bool) -> _UnitDoubts:
        unit_type = unit_type_of(measure)
        unit = own or assigned_units(self._model, project).get(unit_type or "")
        if unit is None:
            return _UnitDoubts((), self._unassigned(measure, project, is_quantity))
        parts = parts_of(unit)
        faults = [fault for part in parts for fault in faults_in(part, _unit_attributes(part))]
        size, usual = unit_of(unit), si_unit(measure)
        has, left = f"has the unit {size} (#{unit.id})", "so it cannot be converted"
        if not is_sound(unit):
            doubt = _Doubt("unit/broken", f"#{unit.id}", f"{has}, whose size cannot be worked out, {left}")
            return _UnitDoubts(faults, doubt, converts=False)
        if not suits(unit, measure):
            doubt = _Doubt("unit/mismatch", unit_type or "no unit", f"{has}, which does not suit an {measure}, {left}")
            return _UnitDoubts(faults, doubt, converts=False)
        # Counts and decibels have no other form in SI, so nothing is left undone for them.
        if not (measure == "IfcCountMeasure" or size.converts_to(usual or parse_unit("dB"))):
            if any(part.type == "IfcContextDependentUnit" for part in parts):
                doubt = _Doubt(CONTEXT_DEPENDENT, size.symbol, f"{has}, which has no size in SI, {left}")
                return _UnitDoubts(faults, doubt if self._converting else None)
            if usual and not (unit_type or "").startswith("SOUND"):
                doubt = _Doubt("unit/dimensions", f"#{unit.id}", f"{has}, which is no unit like {usual}, {left}")
                return _UnitDoubts(faults, doubt, converts=False)
        if own is None and (rivals := rivals_of(unit, project)):
            text = f"is taken to be in {size}, but the project also assigns {unit_of(rivals[0])}"
            return _UnitDoubts(faults, _Doubt("unit/assigned-twice", f"one {unit_type}", text))
        return _UnitDoubts(faults)

    def _unassigned(self, measure: str, project: int | None, is_quantity: bool) -> _Doubt | None:
        unit_type, usual = unit_type_of(measure), si_unit(measure)
        if unit_type is None or usual is None:
            return None
        guess = f"is taken to be in {usual}, since the project assigns no {unit_type}"
        if has_faulty_assignment(self._model, project):
            return _Doubt("unit/unassigned", unit_type, f"{guess} that can be read")
        if self._converting and unit_type == "LENGTHUNIT":
            return _Doubt("unit/unassigned", unit_type, f"{guess}; many models are in mm, so check that unit")
        length = other_length_unit(self._model, project)
        if length and self._converting and (is_quantity or unit_type in _FROM_LENGTHS):
            return _Doubt("unit/unassigned", unit_type, f"{guess}; its lengths are in {length}, so check that unit")
        return None


def faults_in(instance: Instance, attributes: Sequence[str]) -> list[Finding]:
    """A warning for each of these attributes that does not fit its declaration, or one if the values have slipped."""
    entity, row = instance.entity, instance.row
    if entity is None:
        text = f"is of no entity of {instance.model.release.name}, so its attributes are not read"
        return [_finding(instance, None, _Doubt("schema/unknown-type", instance.type, text))]
    declared = entity.attributes
    if len(row) != len(declared):
        hint = comma_hint_for(instance)
        counts = f"has {counted(len(row), 'attribute')} where {entity.release.name} has {len(declared)}"
        text = f"{counts}, so its values may be misread{hint}"
        return [_finding(instance, None, _Doubt("schema/attribute-count", f"{entity.name}{hint and ' comma'}", text))]
    found = []
    for name in attributes:
        place = entity.positions.get(name)
        if place is None or (row[place] is None and declared[place].optional) or declared[place].derived:
            continue
        if doubt := _fault(declared[place].type, row[place], instance.model):
            if hint := comma_hint_at(instance, name):
                doubt = doubt._replace(expected=f"{doubt.expected}, without a comma", text=doubt.text + hint)
            found.append(_finding(instance, name, doubt))
    for attribute, outside in strays(instance, any_domain):
        if attribute.name in attributes:
            found += [_finding(instance, attribute.name, each) for each in islice(_out_of_domain(outside), 1)]
    return found


def _out_of_domain(outside: Sequence[tuple[Typed, Domain]]) -> Iterator[_Doubt]:
    for value, domain in outside:
        is_time = value.type in TIME_TYPES
        # A date in the place of a date and time, or the reverse, is still read rightly.
        if not (is_time and is_well_formed(value)):
            flaw = (is_time and time_flaw(value)) or f"but an {value.type} must be {domain.expected}"
            yield _Doubt(
                "value/time" if is_time else "value/range", domain.expected, f"has {show(value.value)}, {flaw}"
            )


def comma_hint_at(instance: Instance, attribute: str) -> str:
    """What to add to a message on an attribute of the wrong type, if a comma in a number is its likely cause."""
    assert instance.entity is not None
    place, value = instance.entity.positions[attribute], instance.raw(attribute)
    declared = [each.type for each in instance.entity.attributes]
    if type(value) is Typed:
        declared[place], value = instance.model.release.declaration(value.type) or declared[place], value.value
    if base_of(declared[place]).name in _NUMBERS:
        has_comma = type(value) is str and _WITH_A_COMMA(value)
        return "; a number has no decimal or thousands comma, and no quotes" if has_comma else ""
    # The second half of the number fills an attribute that the exporter leaves out, such as IFC4's Formula.
    if place and base_of(declared[place - 1]).name in _NUMBERS and place < len(instance.row):
        return _split_hint(instance.row[place - 1], instance.row[place], second_is_due=False)
    return ""


def comma_hint_for(instance: Instance) -> str:
    """`comma_hint` for the attributes of an instance."""
    declared = instance.entity.attributes if instance.entity else ()
    return comma_hint([each.type for each in declared], instance.row) if len(instance.row) > len(declared) else ""


def comma_hint(declared: Sequence[Type] | Aggregate, values: Sequence[Any]) -> str:
    """What to add to a message on too many attributes or items, if a comma in a number is their likely cause."""
    most = declared.max if isinstance(declared, Aggregate) else len(declared)
    if most is None or len(values) <= most:
        return ""
    types = repeat(declared.item, most) if isinstance(declared, Aggregate) else declared
    numeric = chain((base_of(each).name in _NUMBERS for each in types), [None])
    for halves, (is_number, next_is_number) in zip(pairwise(values), pairwise(numeric), strict=False):
        if is_number and (hint := _split_hint(*halves, next_is_number)):
            return hint
    return ""


def _split_hint(first: Any, second: Any, second_is_due: bool | None) -> str:
    """`first` is in the place of a number. `second_is_due` is whether the next is too, or None if there is none."""
    if type(second) not in (int, float) or second < 0:
        return ""
    # A real has a point, so an integer in its place is a sign in itself. ifcJSON has made a real of that integer.
    is_whole = type(first) is int or (type(first) is float and first.is_integer() and second_is_due is False)
    # 2750,5 and 4,200.5, or else 4.200,5.
    if (is_whole and (type(second) is int or second < 1000)) or (
        type(first) is float and type(second) is int and not second_is_due
    ):
        return f"; a decimal or thousands comma has probably split one number into {show(first)} and {show(second)}"
    return ""


def meant_hint(declared: Type, value: Any) -> str:
    """What to add to a message on a simple value that is misspelt, but is read all the same."""
    meant = as_meant(declared, value)
    if meant is value:
        return ""
    return f"; it is read as {'unknown' if type(meant) is Enum else show(meant)}"


def _fault(declared: Type, value: Any, model: Model) -> _Doubt | None:
    base, kind = base_of(declared), type(value)
    if (kind, base.name) in _USUAL_CLASSES:
        return None
    if kind is Typed and isinstance(base, Select) and value.type in base.values:
        return _fault(base.values[value.type], value.value, model)
    if kind is tuple and isinstance(base, Aggregate):
        if base.max is not None and len(value) > base.max:
            text = f"has {len(value)} items, but must have at most {base.max}{comma_hint(base, value)}"
            return _Doubt("schema/size", declared.name, text)
        return next(filter(None, (_fault(base.item, item, model) for item in value)), None)
    if value is None:
        return _Doubt("schema/required", declared.name, "lacks a value")
    if kind is NotANumber:
        return _Doubt("syntax/not-a-number", "a finite number", f"holds {show(value)}, which is no finite number")
    if kind is Garbled:
        return _Doubt("syntax/garbled", "a value", f"holds {show(value)}, which is no value")
    if kind is Ref and model.type_of(value) is None:
        text = f"refers to {model.locator.missing(value)}, which the model does not have"
        return _Doubt("model/dangling-reference", declared.name, text)
    hint = meant_hint(declared, value)
    if not hint and fits(declared, value, model):
        return None
    wanted = SIMPLE_WORDS.get(base.name) or ("a list" if isinstance(base, Aggregate) else f"an {base.name}")
    rule = "schema/enumeration" if isinstance(base, Enumeration) and kind in (Enum, str) else "schema/type"
    found = f"{value!r} {model.type_of(value)}" if kind is Ref else repr(value) if kind is float else show(value)
    text = f"must be {wanted}, but is {found}{hint}"
    return _Doubt("schema/reference" if kind is Ref else rule, f"{wanted}{hint and ', spelt rightly'}", text)


def _unit_attributes(part: Instance) -> list[str]:
    """Dimensions are left out: ifcj works them out from the rest."""
    return [name for name in (part.entity.positions if part.entity else ()) if name != "Dimensions"]


def warning(instance: Instance, rule: str, expected: str, text: str) -> Finding:
    """A warning on an instance as a whole. The `text` follows its name."""
    return _finding(instance, None, _Doubt(rule, expected, text))


def _finding(instance: Instance, attribute: str | None, doubt: _Doubt) -> Finding:
    subject = f"{attribute} of {show(instance)}" if attribute else show(instance)
    return Finding(
        doubt.rule,
        "warning",
        f"{subject} {doubt.text}",
        express_id=instance.id,
        type=instance.type,
        attribute=attribute,
        expected=doubt.expected,
    )
