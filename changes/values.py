"""Turns the JSON values of an edit into those of a row: of the declared type, and in the unit that the model has."""

import re
from collections.abc import Sequence
from math import isfinite
from typing import Any

from ifcj.changes.edits import Content, WrongEdit, described, item_of
from ifcj.changes.units import UnitWriter
from ifcj.model.changes import ChangeSet
from ifcj.model.domains import time_domain
from ifcj.model.elements.property_reader import is_plain
from ifcj.model.errors import UsageError
from ifcj.model.guid import UUID, compress
from ifcj.model.units.algebra import ONE, Unit
from ifcj.model.units.measure_types import RATIOS
from ifcj.model.units.symbols import parse_unit
from ifcj.model.values import UNKNOWN, Binary, Enum, Typed
from ifcj.model.wording import did_you_mean, listing, show
from ifcj.schemas.release import Aggregate, Defined, Entity, Enumeration, Select, Simple, Type, base_of

_LONGEST_LABEL = 255
_NUMBERS = ("REAL", "NUMBER", "INTEGER")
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

# The unit that numbers are given in, and the one that they are written in.
Conversion = tuple[Unit, Unit] | None


class ValueWriter:
    """Writes values for one change set."""

    def __init__(self, changes: ChangeSet) -> None:
        self._changes = changes
        self._release = changes.model.release
        select = self._release.declaration("IfcValue")
        assert isinstance(select, Select)
        # The types that a property's value can have.
        self.measures = select.values
        self.units = UnitWriter(changes, self.measures)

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
            return self.units.measure_in(_parsed(unit, None, key), key)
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
            own = self.units.own_unit(measure, _parsed(given, None, key) if given else None)
        return own, self.conversion(self.measures[measure], own, given, key)

    def conversion(self, declared: Type, own: Any, given: str | None, key: str = "unit") -> Conversion:
        if not given:
            return None
        measure = declared.name
        if not _is_number(declared):
            raise WrongEdit(f"an {measure} is no number, so it cannot be in {show(given)}", key)
        target = self.units.in_force(measure, own)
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
