"""Reads buildingSMART's property set definitions (PSD), a ZIP archive of XML files, into a table of facts."""

import re
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring

from ifcj.schemas.release import Release

_CREDIT = "Derived from the property set definitions of IFC, copyright buildingSMART International Limited."
_HOLDERS = {"OCCURRENCEDRIVEN": "occurrences", "PERFORMANCEDRIVEN": "histories"}
_QUANTITY_MEASURES = {
    "Q_LENGTH": "IfcLengthMeasure",
    "Q_AREA": "IfcAreaMeasure",
    "Q_VOLUME": "IfcVolumeMeasure",
    "Q_WEIGHT": "IfcMassMeasure",
    "Q_COUNT": "IfcCountMeasure",
    "Q_TIME": "IfcTimeMeasure",
}

# Corrections to the definitions, by release and set. They follow the tables of buildingSMART's validation service.
# `classes` replaces a list that names a predefined type which the release lacks, and `properties` adds to a set.
_CENTRIFUGAL = ("AIRFOIL", "BACKWARDINCLINEDCURVED", "FORWARDCURVED", "RADIAL")
_CORRECTIONS: dict[str, dict[str, dict[str, Any]]] = {
    "IFC2X3": {
        "Pset_ProvisionForVoid": {
            "classes": ["IfcBuildingElementProxy"],
            "properties": dict.fromkeys(("Width", "Height", "Diameter", "Depth"), "IfcLengthMeasure")
            | dict.fromkeys(("Shape", "System"), "IfcLabel"),
        },
    },
    "IFC4": {
        "Pset_ElectricFlowStorageDeviceTypeCommon": {
            "properties": dict.fromkeys(("RadiativeFraction", "ModuleCapacity", "ModulesInParallel", "ModulesInSeries"))
        },
        "Pset_FanCentrifugal": {"classes": [f"IfcFan/CENTRIFUGAL{each}" for each in _CENTRIFUGAL]},
        "Pset_SensorTypeLevelSensor": {"classes": ["IfcSensor/LEVELSENSOR"]},
        "Pset_TankTypePreformed": {"classes": ["IfcTank"]},
        "Pset_TankTypeSectional": {"classes": ["IfcTank"]},
    },
}


def read_definitions(archive: Path, release: Release) -> dict[str, Any]:
    """The table that `property_sets.py` reads."""
    with ZipFile(archive) as files:
        roots = [fromstring(files.read(name)) for name in files.namelist() if name.endswith(".xml")]
    sets = {_text(root, "Name"): _set(root, release) for root in roots}
    for name, correction in _CORRECTIONS.get(release.name, {}).items():
        added = sets.get(name, {}).get("properties", {}) | correction.get("properties", {})
        sets[name] = sets.get(name, {}) | correction | {"properties": added}
    return {"name": release.name, "source": _CREDIT, "sets": dict(sorted(sets.items()))}


def _set(root: Element, release: Release) -> dict[str, Any]:
    quantities = {
        _text(each, "Name"): ["quantity", _QUANTITY_MEASURES[_text(each, "QtoType")]]
        for each in root.findall("{*}QtoDefs/{*}QtoDef")
    }
    # IFC4's quantity sets do not say it, but all are for occurrences.
    driven = root.get("templatetype", "QTO_OCCURRENCEDRIVEN" if quantities else "").partition("_")[2]
    holders = {"holders": _HOLDERS[driven]} if driven in _HOLDERS else {}
    properties = quantities or _properties(root.findall("{*}PropertyDefs/{*}PropertyDef"), release)
    return {"classes": _classes(root), **holders, "properties": properties}


def _classes(root: Element) -> list[str]:
    """Each as `IfcFan` or `IfcFan/AXIAL`."""
    # IFC2X3 puts the name of a schema before some classes, and the predefined type in a field of its own.
    names = [re.sub("^IFC[A-Z]+/", "", name) for name in _texts(root, "ClassName")]
    if only := re.fullmatch(r'(\w+)\.PredefinedType="(\w+)"', _text(root, "ApplicableTypeValue")):
        return [f"{name}/{only[2]}" if name == only[1] else name for name in names]
    # A material has no predefined type. The word after it is an example of a category, which is free text.
    return [re.sub("^IfcMaterial/.*", "IfcMaterial", name) for name in names]


def _properties(definitions: list[Element], release: Release) -> dict[str, Any]:
    return {_text(each, "Name"): _property(each.findall("{*}PropertyType/*")[0], release) for each in definitions}


def _property(declared: Element, release: Release) -> Any:
    def measure(part: str = ".") -> str | None:
        name = declared.findall(f"{part}//{{*}}DataType")[0].attrib["type"].strip()
        return None if name == "IfcValue" else name

    match declared.tag.rpartition("}")[2]:
        case "TypePropertySingleValue":
            return measure()
        case "TypeSimpleProperty":
            # IFC2X3's performance histories name an entity where a value is a time series.
            return ["reference", "IfcTimeSeries"] if release.entity(str(measure())) else measure()
        case "TypePropertyBoundedValue":
            return ["bounded", measure()]
        case "TypePropertyListValue":
            return ["list", measure()]
        case "TypePropertyTableValue":
            return ["table", measure("{*}DefiningValue"), measure("{*}DefinedValue")]
        case "TypePropertyEnumeratedValue":
            return ["enumerated", declared.findall("{*}EnumList")[0].get("name"), _texts(declared, "EnumItem")]
        case "TypePropertyReferenceValue":
            return ["reference", declared.attrib["reftype"].strip()]
        case "TypeComplexProperty":
            return ["complex", _properties(declared.findall("{*}PropertyDef"), release)]
    raise ValueError(f"unknown kind of property: {declared.tag}")


def _text(parent: Element, tag: str) -> str:
    return parent.findtext(f"{{*}}{tag}", "").strip()


def _texts(ancestor: Element, tag: str) -> list[str]:
    texts = ((each.text or "").strip() for each in ancestor.findall(f".//{{*}}{tag}"))
    return list(dict.fromkeys(filter(None, texts)))
