"""The classes that an entity facet can name in a release.

IFC2X3 has no class for an air terminal, but an IfcFlowTerminal with an IfcAirTerminalType. IDS gives it the name that
it has since IFC4. The pairs are those of buildingSMART's mapping table.
"""

from collections.abc import Iterable
from functools import cache

from ifcj.lint.ids.restrictions import Restriction
from ifcj.schemas.release import Release

_LATER_NAMES = {
    "IfcFurnishingElement": "Furniture SystemFurnitureElement",
    "IfcDistributionControlElement": "Actuator Alarm Controller FlowInstrument Sensor",
    "IfcEnergyConversionDevice": (
        "AirToAirHeatRecovery Boiler Chiller Coil Condenser CooledBeam CoolingTower ElectricGenerator ElectricMotor "
        "EvaporativeCooler Evaporator HeatExchanger Humidifier MotorConnection Transformer TubeBundle UnitaryEquipment"
    ),
    "IfcFlowController": "AirTerminalBox Damper ElectricTimeControl FlowMeter ProtectiveDevice SwitchingDevice Valve",
    "IfcFlowFitting": "CableCarrierFitting DuctFitting JunctionBox PipeFitting",
    "IfcFlowMovingDevice": "Compressor Fan Pump",
    "IfcFlowSegment": "CableCarrierSegment CableSegment DuctSegment PipeSegment",
    "IfcFlowStorageDevice": "ElectricFlowStorageDevice Tank",
    "IfcFlowTerminal": (
        "AirTerminal ElectricAppliance FireSuppressionTerminal Lamp LightFixture Outlet SanitaryTerminal SpaceHeater "
        "StackTerminal WasteTerminal"
    ),
    "IfcFlowTreatmentDevice": "DuctSilencer Filter",
    "IfcElementComponent": "VibrationIsolator",
}


@cache
def later_names(release: Release) -> dict[str, frozenset[str]]:
    """Each class that a release before IFC4 tells only by an element's type, with the entities of those elements."""
    pairs = () if release.since("IFC4") else _LATER_NAMES.items()
    return {f"Ifc{name}": release.family(entity) for entity, names in pairs for name in names.split()}


def later_name(release: Release, entity: str, its_type: str | None) -> str | None:
    """The class that an element has by the entity of its type, if any."""
    name = (its_type or "").removesuffix("Type")
    return name if entity in later_names(release).get(name, ()) else None


def classes_named(name: Restriction, release: Release) -> list[str]:
    """The classes of a release that a name admits, abstract ones too."""
    known = _by_upper_case(release)
    words = known if name.texts is None else name.choices
    return [known[word] for word in dict.fromkeys(words) if word in known and name.admits_name(word)]


def entities_of(classes: Iterable[str], release: Release) -> set[str]:
    """The entities that instances of these classes are written as."""
    later = later_names(release)
    return {entity for name in classes for entity in later.get(name, (name,))}


@cache
def _by_upper_case(release: Release) -> dict[str, str]:
    return {name.upper(): name for name in (*release.entity_names, *later_names(release))}
