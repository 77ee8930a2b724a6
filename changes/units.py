"""Finds the measure that a unit stands for, and gives a new value a unit of its own where the project has none."""

import re
from collections.abc import Collection

from ifcj.changes.edits import WrongEdit, item_of
from ifcj.model.changes import ChangeSet
from ifcj.model.units.algebra import BASE_SYMBOLS, ONE, Unit
from ifcj.model.units.declared import assigned_units, is_sound, suits, unit_for, unit_of, unit_without_project
from ifcj.model.units.measure_types import MONETARY, RATIOS, unit_type_of
from ifcj.model.units.symbols import PREFIXES, SI_UNITS, prefixed
from ifcj.model.values import Enum, Ref
from ifcj.schemas.release import Enumeration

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
_UNITS = ("IfcNamedUnit", "IfcDerivedUnit", "IfcMonetaryUnit")
_CURRENCY = re.compile(r"[A-Z]{3}").fullmatch
# The Name and the Prefix of the IfcSIUnit for each symbol.
_SI_SPELLINGS = {
    prefixed(unit, prefix).symbol: (name, prefix) for prefix in (*PREFIXES, None) for name, unit in SI_UNITS.items()
}


class UnitWriter:
    """The units of one change set's values. `measures` are the types that a value can have in its release."""

    def __init__(self, changes: ChangeSet, measures: Collection[str]) -> None:
        self._changes, self._measures = changes, measures
        self._model, self._release = changes.model, changes.model.release
        # The project whose units the element that is being edited is in.
        self.project: int | None = None
        self._added: dict[int, Unit] = {}
        self._found: dict[tuple[str, str], Ref | None] = {}

    def in_force(self, measure: str, own: object) -> Unit | None:
        """The unit of a value, given what its property has in the attribute for a unit."""
        if type(own) is Ref and self._changes.is_a(own, *_UNITS):
            return self._added.get(own) or unit_of(self._model[own])
        return unit_for(self._model, measure, None, self.project)

    def measure_in(self, unit: Unit, key: str = "unit") -> str:
        if unit.converts_to(ONE):
            return "IfcRatioMeasure"
        if _CURRENCY(unit.symbol):
            return "IfcMonetaryMeasure"
        known = [name for name in (*_USUAL_MEASURES, *sorted(self._measures)) if name in self._measures]
        units = {name: usual for name in known if (usual := unit_without_project(self._release, name))}
        fitting = [name for name, usual in units.items() if usual.converts_to(unit)]
        if not fitting:
            raise WrongEdit(f"no measure of {self._release.name} is in {unit}", key)
        return next((name for name in fitting if unit.symbol.endswith(units[name].symbol)), fitting[0])

    def own_unit(self, measure: str, given: Unit | None) -> Ref | None:
        """The unit that a new property is to name. None if the project's holds."""
        unit_type = unit_type_of(measure)
        assigned = assigned_units(self._model, self.project).get(unit_type or "")
        if assigned is not None and (unit_type != MONETARY or given in (None, unit_of(assigned))):
            return None
        usual = None if assigned else unit_without_project(self._release, measure)
        wanted = usual or (None if measure in RATIOS else given)
        return None if wanted is None else self._instance(measure, wanted)

    def _instance(self, measure: str, wanted: Unit) -> Ref | None:
        if (key := (measure, wanted.symbol)) not in self._found:
            number = self._present(measure, wanted)
            if number is None and (number := self._new(measure, wanted)) is not None:
                self._added[number] = wanted
            self._found[key] = number
        return self._found[key]

    def _present(self, measure: str, wanted: Unit) -> Ref | None:
        for each in self._model.by_type(*_UNITS):
            unit = unit_of(each)
            if is_sound(each) and unit.converts_to(wanted) and unit.same_size(wanted) and suits(each, measure):
                return Ref(each.id)
        return None

    def _new(self, measure: str, wanted: Unit) -> Ref | None:
        """None for a unit that SI's own cannot spell, such as the decibel."""
        if measure == "IfcMonetaryMeasure":
            return self._new_currency(wanted.symbol) if _CURRENCY(wanted.symbol) else None
        unit_type = unit_type_of(measure) or unit_type_of(self.measure_in(wanted)) or ""
        if wanted.symbol in _SI_SPELLINGS and unit_type in self._items("IfcUnitEnum"):
            name, prefix = _SI_SPELLINGS[wanted.symbol]
            return self._changes.add(
                "IfcSIUnit", UnitType=Enum(unit_type), Prefix=prefix and Enum(prefix), Name=Enum(name)
            )
        powers = {symbol: power for symbol, power in zip(BASE_SYMBOLS, wanted.dimensions, strict=True) if power}
        # IfcDerivedUnit.WR1 forbids a single base unit to the power of 1.
        is_product = list(powers.values()) not in ([], [1]) and wanted.same_size(ONE) and not wanted.others
        if not is_product or unit_type not in self._items("IfcDerivedUnitEnum"):
            return None
        elements = [
            self._changes.add("IfcDerivedUnitElement", Unit=self._base_unit(symbol), Exponent=power)
            for symbol, power in powers.items()
        ]
        return self._changes.add("IfcDerivedUnit", Elements=tuple(elements), UnitType=Enum(unit_type))

    def _base_unit(self, symbol: str) -> Ref | None:
        name, prefix = _SI_SPELLINGS[symbol]
        unit = prefixed(SI_UNITS[name], prefix)
        return self._instance(self.measure_in(unit), unit)

    def _new_currency(self, code: str) -> Ref:
        """Before IFC4, the currencies are an enumeration."""
        if known := self._items("IfcCurrencyEnum"):
            return self._changes.add("IfcMonetaryUnit", Currency=Enum(item_of(code, known, "IfcCurrencyEnum", "unit")))
        return self._changes.add("IfcMonetaryUnit", Currency=code)

    def _items(self, enumeration: str) -> tuple[str, ...]:
        declared = self._release.declaration(enumeration)
        return tuple(declared.items) if isinstance(declared, Enumeration) else ()
