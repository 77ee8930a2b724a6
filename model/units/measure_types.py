"""Which type of unit each measure takes, and its SI unit."""

from dataclasses import replace
from functools import cache

from ifcj.model.units.algebra import Unit
from ifcj.model.units.symbols import parse_unit

# The unit type that stands for IfcMonetaryUnit, which has none in the standard.
MONETARY = "MONETARYUNIT"

RATIOS = ("IfcRatioMeasure", "IfcPositiveRatioMeasure", "IfcNormalisedRatioMeasure")

_SI_SYMBOLS = {
    "IfcAbsorbedDoseMeasure": "Gy",
    "IfcAmountOfSubstanceMeasure": "mol",
    "IfcAreaMeasure": "m²",
    "IfcDoseEquivalentMeasure": "Sv",
    "IfcElectricCapacitanceMeasure": "F",
    "IfcElectricChargeMeasure": "C",
    "IfcElectricConductanceMeasure": "S",
    "IfcElectricCurrentMeasure": "A",
    "IfcElectricResistanceMeasure": "Ω",
    "IfcElectricVoltageMeasure": "V",
    "IfcEnergyMeasure": "J",
    "IfcForceMeasure": "N",
    "IfcFrequencyMeasure": "Hz",
    "IfcIlluminanceMeasure": "lx",
    "IfcInductanceMeasure": "H",
    "IfcLengthMeasure": "m",
    "IfcLuminousFluxMeasure": "lm",
    "IfcLuminousIntensityMeasure": "cd",
    "IfcMagneticFluxDensityMeasure": "T",
    "IfcMagneticFluxMeasure": "Wb",
    "IfcMassMeasure": "kg",
    "IfcPlaneAngleMeasure": "rad",
    "IfcPowerMeasure": "W",
    "IfcPressureMeasure": "Pa",
    "IfcRadioActivityMeasure": "Bq",
    "IfcSolidAngleMeasure": "sr",
    "IfcThermodynamicTemperatureMeasure": "K",
    "IfcTimeMeasure": "s",
    "IfcVolumeMeasure": "m³",
    "IfcAccelerationMeasure": "m/s²",
    "IfcAngularVelocityMeasure": "rad/s",
    "IfcAreaDensityMeasure": "kg/m²",
    "IfcCurvatureMeasure": "rad/m",
    "IfcDynamicViscosityMeasure": "Pa·s",
    "IfcHeatFluxDensityMeasure": "W/m²",
    "IfcHeatingValueMeasure": "J/kg",
    "IfcIntegerCountRateMeasure": "1/s",
    "IfcIonConcentrationMeasure": "kg/m³",
    "IfcIsothermalMoistureCapacityMeasure": "m³/kg",
    "IfcKinematicViscosityMeasure": "m²/s",
    "IfcLinearForceMeasure": "N/m",
    "IfcLinearMomentMeasure": "N·m/m",
    "IfcLinearStiffnessMeasure": "N/m",
    "IfcLinearVelocityMeasure": "m/s",
    "IfcLuminousIntensityDistributionMeasure": "cd/lm",
    "IfcMassDensityMeasure": "kg/m³",
    "IfcMassFlowRateMeasure": "kg/s",
    "IfcMassPerLengthMeasure": "kg/m",
    "IfcModulusOfElasticityMeasure": "Pa",
    "IfcModulusOfLinearSubgradeReactionMeasure": "N/m²",
    "IfcModulusOfRotationalSubgradeReactionMeasure": "N·m/(m·rad)",
    "IfcModulusOfSubgradeReactionMeasure": "N/m³",
    "IfcMoistureDiffusivityMeasure": "m³/s",
    "IfcMolecularWeightMeasure": "kg/mol",
    "IfcMomentOfInertiaMeasure": "m⁴",
    "IfcPlanarForceMeasure": "Pa",
    "IfcRotationalFrequencyMeasure": "1/s",
    "IfcRotationalMassMeasure": "kg·m²",
    "IfcRotationalStiffnessMeasure": "N·m/rad",
    "IfcSectionalAreaIntegralMeasure": "m⁵",
    "IfcSectionModulusMeasure": "m³",
    "IfcShearModulusMeasure": "Pa",
    "IfcSoundPowerMeasure": "W",
    "IfcSoundPowerLevelMeasure": "dB",
    "IfcSoundPressureMeasure": "Pa",
    "IfcSoundPressureLevelMeasure": "dB",
    "IfcSpecificHeatCapacityMeasure": "J/(kg·K)",
    "IfcTemperatureGradientMeasure": "K/m",
    "IfcTemperatureRateOfChangeMeasure": "K/s",
    "IfcThermalAdmittanceMeasure": "W/(m²·K)",
    "IfcThermalConductivityMeasure": "W/(m·K)",
    "IfcThermalExpansionCoefficientMeasure": "1/K",
    "IfcThermalResistanceMeasure": "m²·K/W",
    "IfcThermalTransmittanceMeasure": "W/(m²·K)",
    "IfcTorqueMeasure": "N·m",
    "IfcVaporPermeabilityMeasure": "kg/(s·m·Pa)",
    "IfcVolumetricFlowRateMeasure": "m³/s",
    "IfcWarpingConstantMeasure": "m⁶",
    "IfcWarpingMomentMeasure": "N·m²",
}
_REFINEMENTS = {
    "IfcPositiveLengthMeasure": "IfcLengthMeasure",
    "IfcNonNegativeLengthMeasure": "IfcLengthMeasure",
    "IfcPositivePlaneAngleMeasure": "IfcPlaneAngleMeasure",
}
_UNIT_TYPES = {measure: measure[3:].removesuffix("Measure").upper() + "UNIT" for measure in _SI_SYMBOLS} | {
    "IfcThermalConductivityMeasure": "THERMALCONDUCTANCEUNIT",
    "IfcSectionalAreaIntegralMeasure": "SECTIONAREAINTEGRALUNIT",
    "IfcMonetaryMeasure": MONETARY,
}
# IFC2X2 misspells one unit type.
_MEASURES = {unit_type: measure for measure, unit_type in _UNIT_TYPES.items()} | {
    "MOMENTORINERTIAUNIT": "IfcMomentOfInertiaMeasure"
}


def unit_type_of(measure: str) -> str | None:
    """The UnitType that a measure takes, such as LENGTHUNIT. None for a ratio, a count, a pH, text and the like."""
    return _UNIT_TYPES.get(_REFINEMENTS.get(measure, measure))


def measure_for(unit_type: str) -> str | None:
    """The measure that units of this UnitType are for."""
    return _MEASURES.get(unit_type)


def si_unit(measure: str) -> Unit | None:
    """The SI unit of a measure, such as m for IfcPositiveLengthMeasure. None if it has none, as money has not."""
    symbol = _SI_SYMBOLS.get(_REFINEMENTS.get(measure, measure))
    return None if symbol is None else _spelt(symbol)


@cache
def _spelt(symbol: str) -> Unit:
    return replace(parse_unit(symbol), symbol=symbol)
