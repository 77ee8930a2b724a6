"""Turns the JSON values of an edit into those of a row: of the declared type, and in the unit that the model has."""

import re
from collections.abc import Sequence
from math import isfinite
from typing import Any

from ifcj.changes.edits import Content, WrongEdit, described
from ifcj.model.changes import ChangeSet
from ifcj.model.domains import time_domain
from ifcj.model.elements.property_reader import is_plain
from ifcj.model.errors import UsageError
from ifcj.model.guid import UUID, compress
from ifcj.model.units.algebra import ONE, Unit, opaque
from ifcj.model.units.declared import assigned_units, is_sound, suits, unit_for, unit_of
from ifcj.model.units.measure_types import MONETARY, RATIOS, si_unit, unit_type_of
from ifcj.model.units.symbols import PREFIXES, SI_UNITS, parse_unit, prefixed
from ifcj.model.values import UNKNOWN, Binary, Enum, Ref, Typed
from ifcj.model.wording import closest, did_you_mean, listing, show
from ifcj.schemas.release import Aggregate, Defined, Entity, Enumeration, Select, Simple, Type, base_of

_LONGEST_LABEL = 255
_UNITS = ("IfcNamedUnit", "IfcDerivedUnit", "IfcMonetaryUnit")
_NUMBERS = ("REAL", "NUMBER", "INTEGER")
# What a unit most often stands for, where several measures have its dimensions.
_USUAL_MEASURES = (
    "IfcLengthMeasure",
    "IfcAreaMeasure",
    "IfcVolumeMeasure",
    "IfcPressureMeasure",
    "IfcPowerMeasure",
    "IfcEnergyMeasure",
    "IfcFrequencyMeasure",
    "IfcMassDensityMeasure",
    "IfcLinearForceMeasure",
    "IfcThermalTransmittanceMeasure",
    "IfcVolumetricFlowRateMeasure",
    "IfcPlaneAngleMeasure",
)
_WANTED = {
    "REAL": "a number",
    "NUMBER": "a number",
    "INTEGER": "a whole number",
    "STRING": "a text",
    "BINARY": "hexadecimal digits, of which the first counts the unused bits",
    "BOOLEAN": "true or false",
    "LOGICAL": 'true, false or "UNKNOWN"',
}
_INTEGER = re.compile(r"-?[0-9]{1,300}").fullmatch
_BINARY = re.compile(r"[0-3][0-9A-F]*").fullmatch
_CURRENCY = re.compile(r"[A-Z]{3}").fullmatch

# The unit that numbers are given in, and the one that they are written in.
Conversion = tuple[Unit, Unit] | None


class ValueWriter:
    """Writes values for one change set. It adds the units that they need and the model lacks."""

    def __init__(self, changes: ChangeSet) -> None:
        self._changes = changes
        self._model, self._release = changes.model, changes.model.release
        select = self._release.declaration("IfcValue")
        assert isinstance(select, Select)
        # The types that a property's value can have.
        self.measures = select.values
        # The project whose units the element that is being edited is in.
        self.project: int | None = None
        self._added_units: dict[int, Unit] = {}
        self._own_units: dict[tuple[str, str], Ref | None] = {}

    def measure(self, name: str, key: str = "measure") -> str:
        """The release's spelling of a measure that an edit names."""
        spelt = self._release.spell(name)
        if spelt not in self.measures:
            hint = did_you_mean(name, self.measures) or did_you_mean(f"{name}Measure", self.measures)
            raise WrongEdit(f"{self._release.name} has no type of value {show(name)}{hint}", key)
        return spelt

    def guessed_measure(self, values: Sequence[Any], unit: str | None, key: str = "unit") -> str | None:
        """The measure that a unit stands for, else the type of the JSON values. None if they are all null."""
        if unit:
            return self._measure_in(_parsed(unit, None, key), key)
        kinds = {type(_plain(each)) for each in values if each is not None}
        if not kinds:
            return None
        if str in kinds:
            is_long = any(type(each) is str and len(each) > _LONGEST_LABEL for each in values)
            return "IfcText" if is_long else "IfcLabel"
        return "IfcBoolean" if bool in kinds else "IfcInteger" if kinds == {int} else "IfcReal"

    def unit_for(self, measure: str, own: Any, given: str | None, is_new: bool, key: str) -> tuple[Any, Conversion]:
        """The own unit that a property is to have, and how to convert to it from the `given` one.

        A present property stays in its unit. A new one is in the project's, or has its own where that has none.
        """
        if is_new and own is None and _is_number(self.measures[measure]):
            own = self._own_unit(measure, _parsed(given, None, key) if given else None)
        return own, self.conversion(self.measures[measure], own, given, key)

    def conversion(self, declared: Type, own: Any, given: str | None, key: str = "unit") -> Conversion:
        if not given:
            return None
        measure = declared.name
        if not _is_number(declared):
            raise WrongEdit(f"an {measure} is no number, so it cannot be in {show(given)}", key)
        instance = self._model.get(own) if type(own) is Ref and self._changes.is_a(own, *_UNITS) else None
        target = self._added_units.get(own) or unit_for(self._model, measure, instance, self.project)
        source = _parsed(given, target, key)
        if source.converts_to(target or ONE) and (target or measure in RATIOS or source.same_size(ONE)):
            return source, target or ONE
        if target is None:
            cause = f"the value is an {measure} without a unit, so it cannot be in {source}"
            raise WrongEdit(f"{cause}; leave out the unit, or give a 'measure' that has one", key)
        raise WrongEdit(f"{source} cannot be converted to {target}, the unit of this {measure}", key)

    def typed(self, measure: str, value: Any, conversion: Conversion, *path: str | int) -> Typed:
        return Typed(measure, self.written(self.measures[measure], value, conversion, *path))

    def written(self, declared: Type, value: Any, conversion: Conversion, *path: str | int) -> Any:
        """The value of a row for a JSON value that is not null."""
        base, value = base_of(declared), _plain(value)
        if isinstance(base, Aggregate) and type(value) is list:
            if not base.min <= len(value) <= (base.max or len(value)):
                sizes = f"{base.min} to {base.max}" if base.max else f"at least {base.min}"
                raise WrongEdit(f"{declared.name} has {sizes} values, not {len(value)}", *path)
            return tuple([self.written(base.item, each, conversion, *path, at) for at, each in enumerate(value)])
        if isinstance(base, Enumeration) and type(value) is str:
            return Enum(item_of(value, base.items, base.name, *path))
        if isinstance(base, Simple) and (found := _simple(base.name, value, conversion)) is not None:
            if declared.name == "IfcGloballyUniqueId" and UUID.fullmatch(found):
                return compress(found)
            domain = time_domain(declared, self._release) if isinstance(declared, Defined) else None
            if domain and not domain.allows(found):
                raise WrongEdit(f"an {declared.name} is {domain.expected}, not {described(value)}", *path)
            return found
        wanted = _WANTED.get(base.name) or ("a list" if isinstance(base, Aggregate) else "the name of an item")
        name = "the value" if isinstance(declared, Simple | Aggregate) else f"an {declared.name}"
        raise WrongEdit(f"{name} is {wanted}, not {described(value)}{_hint(base.name, value)}", *path)

    def attribute(self, number: int, name: str, content: Content) -> Any:
        """What a plain attribute of an element or of a predefined set is to hold. Null empties it."""
        entity = self._changes.entity(number)
        assert entity is not None
        attribute = entity.attributes[entity.positions[name]]
        declared, key = attribute.type, "values" if "values" in content else "value"
        if key not in content:
            raise WrongEdit(f"{name} of an {entity.name} takes a 'value'")
        if (value := content[key]) in (None, []):
            if not attribute.optional:
                raise WrongEdit(f"an {entity.name} must have a {name}, so it cannot be emptied")
            return None
        measure = content.get("measure") and self._release.spell(content["measure"])
        if isinstance(declared, Select):
            present = self._changes.get(number, name)
            member = measure or (present.type if type(present) is Typed else _only_member(declared, value))
            if member not in declared.values:
                raise WrongEdit(f"{name} needs a 'measure', which is {listing(list(declared.values), 'or')}", key)
            conversion = self.conversion(declared.values[member], None, content.get("unit"))
            return Typed(member, self.written(declared.values[member], value, conversion, key))
        item = declared.item if isinstance(declared, Aggregate) else declared
        if measure and measure not in (item.lineage if isinstance(item, Defined) else (item.name,)):
            raise WrongEdit(f"{name} is always an {item.name}, not an {measure}", "measure")
        value = [value] if isinstance(declared, Aggregate) and type(value) is not list else value
        return self.written(declared, value, self.conversion(item, None, content.get("unit")), key)

    def _measure_in(self, unit: Unit, key: str) -> str:
        if unit.converts_to(ONE):
            return "IfcRatioMeasure"
        if _CURRENCY(unit.symbol):
            return "IfcMonetaryMeasure"
        units = {name: usual for name in (*_USUAL_MEASURES, *sorted(self.measures)) if (usual := si_unit(name))}
        fitting = [name for name, usual in units.items() if usual.converts_to(unit) and name in self.measures]
        if not fitting:
            raise WrongEdit(f"no measure of {self._release.name} is in {unit}", key)
        return next((name for name in fitting if unit.symbol.endswith(units[name].symbol)), fitting[0])

    def _own_unit(self, measure: str, given: Unit | None) -> Ref | None:
        unit_type = unit_type_of(measure)
        assigned = assigned_units(self._model, self.project).get(unit_type or "")
        if assigned is not None and (unit_type != MONETARY or given in (None, unit_of(assigned))):
            return None
        usual = None if assigned else unit_for(self._model, measure, None, self.project)
        wanted = usual or (None if measure in RATIOS else given)
        if wanted is None:
            return None
        if (key := (measure, wanted.symbol)) not in self._own_units:
            self._own_units[key] = self._present_unit(measure, wanted) or self._new_unit(measure, wanted)
        return self._own_units[key]

    def _present_unit(self, measure: str, wanted: Unit) -> Ref | None:
        for each in self._model.by_type(*_UNITS):
            unit = unit_of(each)
            if is_sound(each) and unit.converts_to(wanted) and unit.same_size(wanted) and suits(each, measure):
                return Ref(each.id)
        return None

    def _new_unit(self, measure: str, wanted: Unit) -> Ref | None:
        """None for a unit that is built from others. A value without any is read in SI."""
        if measure == "IfcMonetaryMeasure" and _CURRENCY(wanted.symbol):
            entity = self._release.entity("IfcMonetaryUnit")
            assert entity is not None
            currency = self.written(entity.attributes[0].type, wanted.symbol, None, "unit")
            number = self._changes.add(entity.name, Currency=currency)
            self._added_units[number] = opaque(wanted.symbol)
            return number
        unit_types = self._release.declaration("IfcUnitEnum")
        assert isinstance(unit_types, Enumeration)
        unit_type = unit_type_of(measure) or unit_type_of(self._measure_in(wanted, "unit"))
        spellings = ((name, prefix) for prefix in (None, *PREFIXES) for name in SI_UNITS)
        found = next((each for each in spellings if prefixed(SI_UNITS[each[0]], each[1]).symbol == wanted.symbol), None)
        if found is None or unit_type not in unit_types.items:
            return None
        name, prefix = found
        number = self._changes.add(
            "IfcSIUnit", UnitType=Enum(unit_type), Prefix=prefix and Enum(prefix), Name=Enum(name)
        )
        self._added_units[number] = wanted
        return number


def attribute_named(entity: Entity, name: str, *path: str) -> str:
    """The plain attribute that an edit names, as the standard or as ifcJSON spells it."""
    attribute = next((each for each in entity.attributes if name in (each.name, each.key)), None)
    plain = [each.name for each in entity.attributes if is_plain(each)]
    if attribute is None:
        hint = did_you_mean(name, plain) or f"; it has {listing(plain, most=12)}"
        raise WrongEdit(f"an {entity.name} has no attribute {show(name)}{hint}", *path)
    if attribute.name not in plain:
        reason = "is computed from others" if attribute.derived else "refers to another instance"
        raise WrongEdit(f"{attribute.name} {reason}, so an edit cannot change it", *path)
    return attribute.name


def is_same(old: Any, new: Any) -> bool:
    """Whether a value of a row says what an edit would write. Only a whole number may be of another type."""
    if type(old) is Typed and type(new) is Typed:
        return old.type == new.type and is_same(old.value, new.value)
    if type(old) is tuple and type(new) is tuple:
        return len(old) == len(new) and all(map(is_same, old, new))
    return bool(old == new) and (type(old) is type(new) or (type(old), type(new)) == (int, float))


def item_of(word: str, items: Sequence[str], enumeration: str, *path: str | int) -> str:
    """The item of an enumeration that a word spells, in any letter case."""
    found = word if word in items else next((each for each in items if each.lower() == word.lower()), None)
    if found is None:
        meant = closest(word, items)
        hint = f"did you mean '{meant}'?" if meant else f"it has {listing(items, most=12)}"
        raise WrongEdit(f"{show(word)} is not in {enumeration}; {hint}", *path)
    return found


def _only_member(select: Select, value: Any) -> str | None:
    fitting = [name for name, each in select.values.items() if _simple(base_of(each).name, value, None) is not None]
    return fitting[0] if len(fitting) == 1 else None


def _is_number(declared: Type) -> bool:
    return base_of(declared).name in _NUMBERS and declared.name != "IfcTimeStamp"


def _parsed(text: str, like: Unit | None, key: str) -> Unit:
    try:
        return parse_unit(text, like)
    except UsageError as error:
        raise WrongEdit(error.cause, key) from None


def _plain(value: Any) -> Any:
    """A large integer, which `ifcj properties` prints as an object, as the number that it is."""
    digits = value.get("integer") if type(value) is dict and len(value) == 1 else None
    return int(digits) if type(digits) is str and _INTEGER(digits) else value


def _simple(name: str, value: Any, conversion: Conversion) -> Any:
    """None if the value is not of the simple type."""
    kind = type(value)
    if name in _NUMBERS:
        if kind not in (int, float) or not abs(value) < 1e300:
            return None
        number = conversion[0].convert(value, conversion[1]) if conversion else value
        if number is None or not isfinite(number):
            return None
        if name == "INTEGER":
            return int(number) if number == int(number) else None
        return float(number)
    if name == "BINARY":
        return Binary(value) if kind is str and _BINARY(value) else None
    if name == "LOGICAL" and kind is str:
        return UNKNOWN if value.upper() == "UNKNOWN" else None
    return value if kind is {"STRING": str, "BOOLEAN": bool, "LOGICAL": bool}.get(name) else None


def _hint(wanted: str, value: Any) -> str:
    if wanted == "STRING" and type(value) in (int, float, bool):
        return "; put it in quotation marks, or give another 'measure'"
    if wanted in _NUMBERS and type(value) is str and re.match(r"\s*[-+]?[.,]?\d", value):
        return "; write the number without quotation marks, and its unit under 'unit'"
    return "; give the 'measure' IfcReal" if wanted == "INTEGER" and type(value) is float and isfinite(value) else ""
