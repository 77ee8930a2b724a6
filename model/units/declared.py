"""The units of a model: what each unit instance amounts to, and which one a value is in."""

from dataclasses import replace
from math import inf, isclose
from typing import NamedTuple

from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance, by_number
from ifcj.model.model import Model
from ifcj.model.units.algebra import BASE_SYMBOLS, DIMENSIONLESS, Unit, opaque, product, spell
from ifcj.model.units.measure_types import MONETARY, RATIOS, measure_for, si_unit, unit_type_of
from ifcj.model.units.symbols import FAHRENHEIT, SI_UNITS, named, parse_unit, prefixed
from ifcj.schemas.release import Release

# A unit that is built from others may be nested to any depth, so its description is kept within bounds.
_LONGEST_SYMBOL = 80
_MOST_OTHERS = 16
_HIGHEST_EXPONENT = 1000


class _Assignment(NamedTuple):
    in_force: dict[str, Instance]
    overruled: list[Instance]
    is_faulty: bool


def unit_for(model: Model, measure: str, own: Instance | None = None, project: int | None = None) -> Unit | None:
    """The unit of a value of a measure type: its `own`, else the one that the project assigns, else SI's."""
    instance = own or assigned_units(model, project).get(unit_type_of(measure) or "")
    return unit_without_project(model.release, measure) if instance is None else unit_of(instance)


def unit_without_project(release: Release, measure: str) -> Unit | None:
    """The unit of a value for which nothing assigns one."""
    if measure in ("IfcSoundPowerMeasure", "IfcSoundPressureMeasure") and not release.since("IFC4"):
        return parse_unit("dB")  # These were levels until IFC4 gave levels their own types.
    return si_unit(measure)


def projects_of(model: Model) -> list[Instance]:
    """The projects by #number, or the libraries in a file without one."""
    has_only_libraries = model.release.since("IFC4") and not model.count("IfcProject")
    return by_number(model.by_type("IfcProjectLibrary" if has_only_libraries else "IfcProject"))


def assigned_units(model: Model, project: int | None = None) -> dict[str, Instance]:
    """The units of a project by unit type. Of two, the lowest #number wins.

    `project` is a #number. By default it is the first project that has units.
    """
    return model.memo(_assignments)[project].in_force


def has_faulty_assignment(model: Model, project: int | None = None) -> bool:
    """Whether a project assigns a unit of which it cannot be told what it is for."""
    return model.memo(_assignments)[project].is_faulty


def rivals_of(unit: Instance, project: int | None = None) -> list[Instance]:
    """The units of another size that a project assigns for the same purpose as this one."""
    size, others = unit_of(unit), unit.model.memo(_assignments)[project].overruled
    alike = (each for each in others if type_of_unit(each) == type_of_unit(unit))
    return [each for each in alike if not (size.converts_to(unit_of(each)) and size.same_size(unit_of(each)))]


def units_of_its_own(library: Instance, project: int | None = None) -> list[Unit]:
    """The units that a library assigns, where the project that includes it has others."""
    model, found = library.model, []
    for unit_type, instance in _assignment_of(library).in_force.items():
        size, usual = unit_of(instance), unit_for(model, measure_for(unit_type) or "", None, project)
        if usual and not (size.converts_to(usual) and size.same_size(usual)):
            found.append(size)
    return found


def other_length_unit(model: Model, project: int | None = None) -> Unit | None:
    """A project's unit of length, unless that is the metre."""
    length = unit_for(model, "IfcLengthMeasure", None, project)
    return length if length and length.scale != 1 else None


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


def suits(instance: Instance, measure: str) -> bool:
    """Whether a unit is for what a measure type measures. One that is faulty is not judged."""
    expected, declared = unit_type_of(measure), type_of_unit(instance)
    if declared in (None, expected) or not is_sound(instance):
        return True
    unit = unit_of(instance)
    if declared == "USERDEFINED" and (unit.others or expected == MONETARY):
        return True
    if expected is None:
        return measure not in RATIOS or unit.dimensions == DIMENSIONLESS
    if expected.startswith("SOUND") and declared in ("POWERUNIT", "PRESSUREUNIT", "USERDEFINED"):
        return True  # The releases disagree on whether sound is measured in decibels.
    usual = si_unit(measure)
    return usual is not None and unit.converts_to(usual)


def parts_of(unit: Instance) -> list[Instance]:
    """A unit and the instances that define it, at any depth: elements, conversion factors and other units."""
    found, seen = [unit], {unit}
    for instance in found:
        singles = (instance.get(name) for name in ("Unit", "ConversionFactor", "UnitComponent"))
        for part in (*instance.get("Elements", ()), *filter(None, singles)):
            if part not in seen:
                seen.add(part)
                found.append(part)
    return found


def _assignments(model: Model) -> dict[int | None, _Assignment]:
    projects = projects_of(model)
    found: dict[int | None, _Assignment] = {each.id: _assignment_of(each) for each in projects}
    first = next((found[each.id] for each in projects if each.get("UnitsInContext")), _Assignment({}, [], False))
    return found | {None: first._replace(is_faulty=any(each.is_faulty for each in found.values()))}


def _assignment_of(project: Instance) -> _Assignment:
    assignment = project.get("UnitsInContext")
    in_force: dict[str, Instance] = {}
    overruled = []
    for unit in by_number(assignment.get("Units", ()) if assignment else ()):
        unit_type = type_of_unit(unit) or "USERDEFINED"
        if unit_type != "USERDEFINED" and in_force.setdefault(unit_type, unit) != unit:
            overruled.append(unit)
    try:
        is_faulty = bool(project["UnitsInContext"]) and None in map(type_of_unit, assignment["Units"])
    except UnreadableError:
        is_faulty = True
    return _Assignment(in_force, overruled, is_faulty)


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
    if found.offset:  # A temperature in a derived unit is a difference, also where it stands alone.
        found = replace(found, symbol="K" if found.scale == 1 else f"Δ{found.symbol}", offset=0.0)
    # Exporters build from base units: kg/(s³·K) is better known as W/(m²·K).
    usual = si_unit(measure_for(unit.get("UnitType", "")) or "")
    if usual and usual.converts_to(found) and usual.same_size(found):
        return usual
    return found if len(found.symbol) <= _LONGEST_SYMBOL else replace(found, symbol=_name(unit))


def _converted(unit: Instance, base: Unit) -> Unit | None:
    # A factor that lacks its type, as some exporters write it, can mean nothing else.
    written = unit["ConversionFactor"].raw("ValueComponent")
    factor = written if type(written) is float else unit["ConversionFactor"]["ValueComponent"].value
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
