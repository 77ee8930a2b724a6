"""The `unit/` rules, on units themselves and on whether they suit their values."""

from collections.abc import Iterator

from ifcj.lint.fix import Mend, instance_fix, setting
from ifcj.lint.rule import Example, Fault, Screened, model_rule, rule
from ifcj.lint.settings import Settings
from ifcj.model.instance import Instance, by_number
from ifcj.model.model import Model
from ifcj.model.units.algebra import Dimensions, Unit, spell_dimensions
from ifcj.model.units.declared import (
    assigned_units,
    has_faulty_assignment,
    is_sound,
    other_length_unit,
    suits,
    type_of_unit,
    unit_of,
)
from ifcj.model.units.measure_types import MONETARY, RATIOS, measure_for, si_unit, unit_type_of
from ifcj.model.units.measures import unit_attribute
from ifcj.model.units.projects import Projects, project_of
from ifcj.model.units.symbols import SI_UNITS
from ifcj.model.values import Ref, Typed
from ifcj.model.wording import counted, listing, show

_VALUE_ATTRIBUTES = {
    "IfcPropertySingleValue": ("NominalValue",),
    "IfcPropertyBoundedValue": ("UpperBoundValue", "LowerBoundValue", "SetPointValue"),
    "IfcPropertyListValue": ("ListValues",),
    "IfcPropertyEnumeration": ("EnumerationValues",),
    "IfcPropertyTableValue": ("DefiningValues", "DefinedValues"),
    "IfcMeasureWithUnit": ("ValueComponent",),
}
# For each of those entities, its unit attributes and the values that are in each.
_UNIT_ATTRIBUTES = {
    entity: {unit: [name for name in names if unit_attribute(name) == unit] for unit in map(unit_attribute, names)}
    for entity, names in _VALUE_ATTRIBUTES.items()
}
_EXPONENTS = (
    "LengthExponent",
    "MassExponent",
    "TimeExponent",
    "ElectricCurrentExponent",
    "ThermodynamicTemperatureExponent",
    "AmountOfSubstanceExponent",
    "LuminousIntensityExponent",
)
# Before IFC4 the standard misprints the dimensions of capacitance. A file that follows it is not at fault.
_MISPRINTED_CAPACITANCE = (-2, 1, 4, 1, 0, 0, 0)
_QUANTITIES = {
    "IfcQuantityArea": "IfcAreaMeasure",
    "IfcQuantityVolume": "IfcVolumeMeasure",
    "IfcQuantityWeight": "IfcMassMeasure",
    "IfcQuantityTime": "IfcTimeMeasure",
}
_FOOT = """\
#11=IFCDIMENSIONALEXPONENTS({},0,0,0,0,0,0);
#12=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(304.8),#901);
#10=IFCCONVERSIONBASEDUNIT(#11,.LENGTHUNIT.,'foot',#12);"""
_METRE = "#11=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);\n"


def _has_own_unit(holder: Instance) -> bool:
    return any(holder.raw(attribute) is not None for attribute in _UNIT_ATTRIBUTES[holder.type])


@rule(
    "unit/mismatch",
    visits=Screened(lambda release: release.families(_VALUE_ATTRIBUTES), _has_own_unit),
    severity="warning",
    clause="IfcPropertySingleValue and the other properties, Unit",
    example=Example(
        "#10=IFCPROPERTYSINGLEVALUE('Weight',$,IFCMASSMEASURE(20.),#901);",
        "#10=IFCPROPERTYSINGLEVALUE('Weight',$,IFCMASSMEASURE(20.),#902);",
    ),
    headline="A value's unit does not suit its type",
    advice="Give the value a unit of the right kind, or correct its type.",
    mender="exporter",
)
def mismatch(holder: Instance) -> Iterator[Fault]:
    """A value's own unit measures what the value's type says.

    A mass in millimetres cannot be converted or compared. Plain numbers such as IfcReal take any unit,
    and a user-defined unit that SI cannot express suits any value.
    """
    for attribute, value_attributes in _UNIT_ATTRIBUTES[holder.type].items():
        if holder.raw(attribute) is None or (unit := holder.get(attribute)) is None:
            continue
        types = {value.type for name in value_attributes for value in _values(holder, name)}
        # A conversion factor is often typed as a ratio.
        if holder.type == "IfcMeasureWithUnit":
            types.difference_update(RATIOS)
        # Where the values are of several types, that is the fault.
        if len(types) == 1 and not suits(unit, measure := types.pop()):
            usual = si_unit(measure) or ("a currency" if unit_type_of(measure) else "no unit")
            yield Fault(
                f"the unit {unit_of(unit)} ({type_of_unit(unit)}) does not suit an {measure}, "
                f"which takes {f'a unit such as {usual}' if isinstance(usual, Unit) else usual}",
                at=attribute,
                expected=unit_type_of(measure) or "no unit",
                found=type_of_unit(unit),
            )


def _values(holder: Instance, attribute: str) -> tuple[Typed, ...]:
    found = holder.get(attribute, ())
    return found if type(found) is tuple else (found,)


@instance_fix("safe")
def drop_equal_units(assignment: Instance, attribute: str) -> Mend | None:
    """Keep the first of the units that are equal."""
    units, firsts = assignment["Units"], dict[str | None, Instance]()
    for unit in by_number(units):
        firsts.setdefault(type_of_unit(unit), unit)
    surplus = {
        each for each in units if type_of_unit(each) not in (None, "USERDEFINED") and each not in firsts.values()
    }
    if not all(is_sound(each) and unit_of(each) == unit_of(firsts[type_of_unit(each)]) for each in surplus):
        return None
    return setting(assignment, attribute, tuple(Ref(each.id) for each in units if each not in surplus))


@rule(
    "unit/assigned-twice",
    visits="IfcUnitAssignment",
    labels=("IfcUnitAssignment.WR01",),
    clause="IfcUnitAssignment, formal propositions",
    example=Example(_METRE + "#10=IFCUNITASSIGNMENT((#11,#901));", _METRE + "#10=IFCUNITASSIGNMENT((#11,#902));"),
    headline="The project has several units for one kind of value",
    advice="Keep the unit that the values are in, and remove the others from the project's units.",
    mender="exporter",
    fixes=(drop_equal_units,),
)
def assigned_twice(assignment: Instance) -> Iterator[Fault]:
    """An assignment has at most one unit of each type, and one currency.

    With two length units, each program picks its own, and a model can come out a thousand times too
    large. ifcj takes the one with the lowest #number.
    """
    by_type: dict[str, list[Instance]] = {}
    for unit in sorted(set(assignment.get("Units", ())), key=lambda each: each.id):
        by_type.setdefault(type_of_unit(unit) or "USERDEFINED", []).append(unit)
    for unit_type, units in by_type.items():
        if len(units) > 1 and unit_type != "USERDEFINED":
            found = listing([f"{unit_of(unit)} (#{unit.id})" for unit in units])
            noun = "currency" if unit_type == MONETARY else unit_type
            yield Fault(f"more than one {noun} is assigned: {found}", at="Units", expected=f"one {noun}", found=found)


@model_rule(
    "unit/unassigned",
    severity="note",
    clause="IfcPhysicalSimpleQuantity, Unit",
    example=Example(
        "#10=IFCQUANTITYVOLUME('NetVolume',$,$,2400000000.,$);",
        "#11=IFCSIUNIT(*,.VOLUMEUNIT.,.MILLI.,.CUBIC_METRE.);\n#10=IFCQUANTITYVOLUME('NetVolume',$,#11,2400000000.,$);",
    ),
    headline="Quantities have no unit, so the SI unit is assumed",
    advice="Set the project's units of area, volume, mass and time before the export.",
    mender="modeller",
)
def unassigned(model: Model, settings: Settings) -> Iterator[Fault]:
    """In a model that is not in metres, each quantity has a unit: its own, or one that the project assigns.

    Without one, programs take the SI unit. But some exporters mean mm³ where the lengths are in mm, and then each
    volume is read a billion times too large. It is reported once for each type of unit.
    """
    for entity, measure in _QUANTITIES.items():
        unit_type = unit_type_of(measure)
        # A faulty assignment has its own finding.
        lengths = {
            project: other_length_unit(model, project)
            for project in model.memo(Projects).possible()
            if unit_type not in assigned_units(model, project) and not has_faulty_assignment(model, project)
        }
        quantities = model.by_type(entity) if any(lengths.values()) else ()
        bare = [each.id for each in quantities if each.get("Unit") is None and lengths.get(project_of(each))]
        if bare:
            first = model[min(bare)]
            yield Fault(
                f"the project assigns no {unit_type}, so {si_unit(measure)} is taken for "
                f"{counted(len(bare), 'quantity', 'quantities')} without a unit, "
                f"although lengths are in {lengths[project_of(first)]}",
                on=first,
                expected=unit_type,
            )


@rule(
    "unit/dimensions",
    visits=("IfcNamedUnit", "IfcDerivedUnit"),
    labels=("IfcNamedUnit.WR1",),
    codes=("PJS001",),
    clause="IfcNamedUnit, formal propositions",
    example=Example(_FOOT.format(2), _FOOT.format(1)),
    headline="A unit does not measure what its type says",
    advice="Correct the unit's definition or its UnitType. Until then, check the values that are in this unit.",
    mender="exporter",
)
def dimensions(unit: Instance) -> Iterator[Fault]:
    """A unit has the dimensions of its UnitType.

    A length unit that is a gram gives every length in the model a meaningless size. It is an error in a
    named unit's Name or Dimensions. The standard has no formal rule for the elements of a derived unit or
    for the unit of a conversion factor, so there it is a warning.
    """
    unit_type = unit["UnitType"]
    usual = si_unit(measure_for(unit_type) or "")
    if usual is None or unit_type.startswith("SOUND"):
        return
    if unit.is_a("IfcSIUnit"):
        if (found := SI_UNITS[unit["Name"]].dimensions) != usual.dimensions:
            yield _dimension_fault(unit, "Name", f"{unit['Name']} has", found, usual)
        return
    if unit.is_a("IfcNamedUnit"):
        found = tuple(unit["Dimensions"][name] for name in _EXPONENTS)
        excused = unit_type == "ELECTRICCAPACITANCEUNIT" and not unit.model.release.since("IFC4")
        if found != usual.dimensions and not (excused and found == _MISPRINTED_CAPACITANCE):
            yield _dimension_fault(unit, "Dimensions", f"{show(unit.get('Name'))} has", found, usual)
            return
    if is_sound(unit) and not unit_of(unit).others and (found := unit_of(unit).dimensions) != usual.dimensions:
        if unit.is_a("IfcDerivedUnit"):
            yield _dimension_fault(unit, "Elements", "the elements have", found, usual)
        else:
            yield _dimension_fault(unit, "ConversionFactor", "the conversion factor has", found, usual)


def _dimension_fault(unit: Instance, attribute: str, subject: str, found: Dimensions, usual: Unit) -> Fault:
    has, needs = (
        f"the dimensions {spell_dimensions(each)}" if any(each) else "no dimensions"
        for each in (found, usual.dimensions)
    )
    return Fault(
        f"{subject} {has}, but a unit of type {unit['UnitType']} has {needs}",
        at=attribute,
        expected=needs,
        found=has,
        severity=None if attribute in ("Name", "Dimensions") else "warning",
    )
