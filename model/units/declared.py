"""The units of a model: what each unit instance amounts to, and which one a value is in."""

from dataclasses import replace
from math import inf, isclose

from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance, by_number
from ifcj.model.model import Model
from ifcj.model.units.algebra import BASE_SYMBOLS, Unit, opaque, product, spell
from ifcj.model.units.measure_types import MONETARY, measure_for, si_unit, unit_type_of
from ifcj.model.units.symbols import FAHRENHEIT, SI_UNITS, named, parse_unit, prefixed

# A unit that is built from others may be nested to any depth, so its description is kept within bounds.
_LONGEST_SYMBOL = 80
_MOST_OTHERS = 16
_HIGHEST_EXPONENT = 1000


def unit_for(model: Model, measure: str, own: Instance | None = None) -> Unit | None:
    """The unit of a value of a measure type: its `own`, else the one that the model assigns, else SI's."""
    instance = own or assigned_units(model).get(unit_type_of(measure) or "")
    if instance is not None:
        return unit_of(instance)
    if measure in ("IfcSoundPowerMeasure", "IfcSoundPressureMeasure") and not model.release.since("IFC4"):
        return parse_unit("dB")  # These were levels until IFC4 gave levels their own types.
    return si_unit(measure)


def assigned_units(model: Model) -> dict[str, Instance]:
    """The units of the project, or of the library in a file without one, by unit type. The lowest #number wins."""
    return model.memo(_assigned_units)


def has_faulty_assignment(model: Model) -> bool:
    """Whether a project assigns a unit of which it cannot be told what it is for."""
    try:
        assignments = filter(None, (context["UnitsInContext"] for context in _contexts(model)))
        return any(type_of_unit(unit) is None for assignment in assignments for unit in assignment["Units"])
    except UnreadableError:
        return True


def type_of_unit(unit: Instance) -> str | None:
    """The UnitType of a unit instance, in the spelling of `unit_type_of`. None if it is faulty."""
    if unit.is_a("IfcMonetaryUnit"):
        return MONETARY
    declared: str | None = unit.get("UnitType")
    return unit_type_of(measure_for(declared or "") or "") or declared


def unit_of(instance: Instance) -> Unit:
    """What a unit instance amounts to. A faulty or circular one converts only to itself."""
    known = instance.model.memo(_resolved)
    if instance.id not in known:
        _resolve(instance, known)
    return known[instance.id] or opaque(_name(instance), f"#{instance.id}")


def is_sound(instance: Instance) -> bool:
    """Whether the size of a unit instance can be worked out."""
    unit_of(instance)
    return instance.model.memo(_resolved)[instance.id] is not None


def si_form(unit: Unit, measure: str = "") -> Unit:
    """The unit that `unit.to_si` converts to, spelt as is usual for the measure. A currency stays what it is."""
    for candidate in (si_unit(measure), *SI_UNITS.values()):
        if candidate and candidate.converts_to(unit) and candidate.scale == 1 and not candidate.offset:
            return candidate
    if unit.scale == 1 and not unit.offset:
        return unit
    symbol = spell([*unit.others, *zip(BASE_SYMBOLS, unit.dimensions, strict=True)])
    return Unit(symbol, unit.dimensions, others=unit.others)


def _contexts(model: Model) -> list[Instance]:
    return by_number(model.by_type("IfcProject" if model.count("IfcProject") else "IfcProjectLibrary"))


def _assigned_units(model: Model) -> dict[str, Instance]:
    found: dict[str, Instance] = {}
    for context in _contexts(model):
        if assignment := context.get("UnitsInContext"):
            for unit in by_number(assignment.get("Units", ())):
                found.setdefault(type_of_unit(unit) or "USERDEFINED", unit)
            break
    found.pop("USERDEFINED", None)
    return found


def _resolved(model: Model) -> dict[int, Unit | None]:
    return {}


def _resolve(start: Instance, known: dict[int, Unit | None]) -> None:
    """Work out a unit after those that it is built from. One that is met again on the way still reads as None."""
    stack = [(start, False)]
    while stack:
        instance, parts_done = stack.pop()
        try:
            if parts_done:
                known[instance.id] = _build(instance, known)
            elif instance.id not in known:
                known[instance.id] = None
                stack += [(instance, True), *((part, False) for part, _ in _parts(instance))]
        except (UnreadableError, OverflowError):
            continue


def _parts(unit: Instance) -> list[tuple[Instance, int]]:
    if unit.is_a("IfcDerivedUnit"):
        return [(element["Unit"], element["Exponent"]) for element in unit["Elements"]]
    if unit.is_a("IfcConversionBasedUnit"):
        return [(unit["ConversionFactor"]["UnitComponent"], 1)]
    return []


def _build(unit: Instance, known: dict[int, Unit | None]) -> Unit | None:
    if unit.is_a("IfcSIUnit"):
        return prefixed(SI_UNITS[unit["Name"]], unit["Prefix"])
    if unit.is_a("IfcMonetaryUnit"):
        return opaque(str(unit["Currency"]).strip().upper())
    if unit.is_a("IfcContextDependentUnit"):
        return opaque(unit["Name"])
    parts = _parts(unit)
    factors = [(found, exponent) for part, exponent in parts if (found := known[part.id])]
    if not parts or len(factors) < len(parts):
        return None
    return _derived(unit, factors) if unit.is_a("IfcDerivedUnit") else _converted(unit, factors[0][0])


def _derived(unit: Instance, factors: list[tuple[Unit, int]]) -> Unit | None:
    found = product(factors)
    if found is None or len(found.others) > _MOST_OTHERS:
        return None
    if max(map(abs, (*found.dimensions, *(exponent for _, exponent in found.others)))) > _HIGHEST_EXPONENT:
        return None
    # Exporters build from base units: kg/(s³·K) is better known as W/(m²·K).
    usual = si_unit(measure_for(unit.get("UnitType", "")) or "")
    if usual and usual.converts_to(found) and usual.same_size(found):
        return usual
    return found if len(found.symbol) <= _LONGEST_SYMBOL else replace(found, symbol=_name(unit))


def _converted(unit: Instance, base: Unit) -> Unit | None:
    factor = unit["ConversionFactor"]["ValueComponent"].value
    offset = unit["ConversionOffset"] if unit.is_a("IfcConversionBasedUnitWithOffset") else 0.0
    if type(factor) not in (int, float) or not 0 < factor * base.scale < inf:
        return None
    name = _name(unit)
    familiar = named(name)
    if base.converts_to(FAHRENHEIT) and _is_fahrenheit(familiar, factor, offset):
        return FAHRENHEIT
    # The standard's formula: value = base value / factor + offset.
    found = replace(base, symbol=name, scale=factor * base.scale, offset=base.offset / factor - offset)
    if familiar and familiar.converts_to(found) and isclose(familiar.scale, found.scale, rel_tol=1e-3):
        return replace(found, symbol=familiar.symbol)
    return found


def _is_fahrenheit(familiar: Unit | None, factor: float, offset: float) -> bool:
    """IFC4's example has the factor 1.8 where IFC4X3's has 1/1.8, and IFC2X3 has no offset. All mean the same."""
    if not any(isclose(factor, size, rel_tol=1e-2) for size in (1.8, 1 / 1.8)):
        return False
    return familiar == FAHRENHEIT or isclose(abs(offset), FAHRENHEIT.offset, rel_tol=1e-3)


def _name(unit: Instance) -> str:
    return str(unit.get("Name") or unit.get("UserDefinedType") or f"unit #{unit.id}")
