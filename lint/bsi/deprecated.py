"""The rules on what a release still reads but no longer wants written: entities, attributes and values."""

from collections.abc import Iterator
from functools import cache

from ifcj.lint.rule import Example, Fault, rule
from ifcj.model.instance import Instance
from ifcj.model.values import is_blank
from ifcj.model.wording import show
from ifcj.schemas.release import Entity, Release

_FLOW_ELEMENTS = """IfcEnergyConversionDevice IfcFlowController IfcFlowFitting IfcFlowMovingDevice IfcFlowSegment
    IfcFlowStorageDevice IfcFlowTerminal IfcFlowTreatmentDevice"""
_SINCE_IFC4 = """IfcFaceBasedSurfaceModel IfcMaterialClassificationRelationship IfcMaterialList IfcRelCoversBldgElements
    IfcRelCoversSpaces IfcTextLiteral IfcWallStandardCase"""
# These entities are deprecated, but not their subtypes.
_ENTITIES = {
    "IFC2X3": "Ifc2DCompositeCurve IfcConnectionPortGeometry IfcElectricalElement IfcEquipmentElement IfcTextLiteral",
    "IFC4": f"""{_SINCE_IFC4} IfcBeamStandardCase IfcColumnStandardCase IfcDoorStandardCase IfcDoorStyle
        IfcMemberStandardCase IfcOpeningStandardCase IfcPlateStandardCase IfcPresentationStyleAssignment IfcProxy
        IfcSlabElementedCase IfcSlabStandardCase IfcWallElementedCase IfcWindowStandardCase IfcWindowStyle""",
    "IFC4X3_ADD2": f"""{_SINCE_IFC4} IfcBuildingSystem IfcCivilElement IfcCivilElementType IfcDoorLiningProperties
        IfcDoorPanelProperties IfcElectricDistributionBoard IfcElectricDistributionBoardType
        IfcPermeableCoveringProperties IfcPostalAddress IfcRelConnectsPortToElement IfcRelServicesBuildings
        IfcTelecomAddress IfcTrapeziumProfileDef IfcWindowLiningProperties IfcWindowPanelProperties""",
}
# These are meant to be used only through their subtypes.
_SUPERTYPES = {
    "IFC2X3": "IfcProductRepresentation IfcRelAssociates IfcRepresentation IfcRepresentationContext",
    "IFC4": _FLOW_ELEMENTS,
    "IFC4X3_ADD2": _FLOW_ELEMENTS,
}
_SUCCESSORS = {
    "Ifc2DCompositeCurve": "IfcCompositeCurve",
    "IfcBuildingSystem": "IfcBuiltSystem",
    "IfcDoorStyle": "IfcDoorType",
    "IfcElectricDistributionBoard": "IfcDistributionBoard",
    "IfcElectricDistributionBoardType": "IfcDistributionBoardType",
    "IfcMaterialList": "IfcMaterialConstituentSet",
    "IfcProxy": "IfcBuildingElementProxy",
    "IfcTextLiteral": "IfcTextLiteralWithExtent",
    "IfcWindowStyle": "IfcWindowType",
}

# By release and entity, subtypes included.
_OLD_IN_ALL = {"IfcFillAreaStyleHatching": "PointOfReferenceHatchLine"}
_OLD_SINCE_IFC4 = _OLD_IN_ALL | {
    "IfcReinforcingElement": "SteelGrade",
    "IfcRelAssigns": "RelatedObjectsType",
    "IfcStairFlight": "NumberOfRisers NumberOfTreads RiserHeight TreadLength",
}
_ATTRIBUTES = {
    "IFC2X3": _OLD_IN_ALL,
    "IFC4": _OLD_SINCE_IFC4
    | {
        "IfcDoorLiningProperties": "ShapeAspectStyle",
        "IfcDoorPanelProperties": "ShapeAspectStyle",
        "IfcTendon": """NominalDiameter CrossSectionArea TensionForce PreStress FrictionCoefficient AnchorageSlip
            MinCurvatureRadius""",
        "IfcTendonType": "NominalDiameter CrossSectionArea SheathDiameter",
        "IfcWindowLiningProperties": "ShapeAspectStyle",
        "IfcWindowPanelProperties": "ShapeAspectStyle",
    },
    "IFC4X3_ADD2": _OLD_SINCE_IFC4
    | {
        "IfcBuilding": "BuildingAddress ElevationOfRefHeight ElevationOfTerrain",
        "IfcBuildingStorey": "Elevation",
        "IfcOrganization": "Addresses",
        "IfcPerson": "Addresses",
        "IfcPile": "ConstructionType",
        "IfcSite": "LandTitleNumber SiteAddress",
        "IfcSurfaceStyleRendering": "DiffuseTransmissionColour ReflectionColour TransmissionColour",
        "IfcSurfaceTexture": "Parameter",
        "IfcTendon": "NominalDiameter CrossSectionArea",
        "IfcTextureCoordinateGenerator": "Parameter",
    },
}


def _with_type(entity: str, items: str) -> dict[str, str]:
    return dict.fromkeys((entity, f"{entity}Type"), f"PredefinedType {items}")


# By release and entity, subtypes included: an attribute, and then its deprecated values.
_DRAUGHTING = {"IfcPropertySet": "Name Pset_Draughting"}
_VALUES = {
    "IFC2X3": _DRAUGHTING | {"IfcOwnerHistory": "ChangeAction MODIFIEDADDED MODIFIEDDELETED"},
    "IFC4": _DRAUGHTING | _with_type("IfcWall", "POLYGONAL STANDARD ELEMENTEDWALL"),
    "IFC4X3_ADD2": {
        **_DRAUGHTING,
        "IfcBuildingElementProxy": "PredefinedType PROVISIONFORSPACE PROVISIONFORVOID",
        "IfcShapeRepresentation": "RepresentationType PointCloud",
        **_with_type("IfcCableCarrierFitting", "TEE CROSS REDUCER"),
        **_with_type("IfcFireSuppressionTerminal", "SPRINKLERDEFLECTOR"),
        **_with_type("IfcGeographicElement", "SOIL_BORING_POINT"),
        **_with_type("IfcSpace", "INTERNAL EXTERNAL"),
        **_with_type("IfcWall", "POLYGONAL STANDARD"),
    },
}

_WALL = "#10={}('0aaaaaaaaaaaaaaaaaaa10',$,'Wall',$,$,$,$,$,{});"
_STOREY = "#10=IFCBUILDINGSTOREY('0aaaaaaaaaaaaaaaaaaa10',$,'First floor',$,$,$,$,$,$,{});"


def _old_entities(release: Release) -> list[str]:
    return f"{_ENTITIES.get(release.name, '')} {_SUPERTYPES.get(release.name, '')}".split()


@rule(
    "bsi/deprecated-entity",
    visits=_old_entities,
    codes=("IFC102",),
    mender="exporter",
    example=Example(_WALL.format("IFCWALLSTANDARDCASE", "$"), _WALL.format("IFCWALL", "$")),
)
def deprecated_entity(instance: Instance) -> Iterator[Fault]:
    """No instance is of an entity that its release has deprecated, or wants used only through its subtypes.

    Programs must still read such an entity, but must not write it. A later release may drop it.
    """
    release, name = instance.model.release.name, instance.type
    if name in _SUPERTYPES[release].split():
        headline = f"{name} is deprecated in {release}, except as one of its subtypes"
        advice = f"Export it as the subtype of {name} that says what it is."
    else:
        assert instance.entity is not None
        successor = instance.entity.lineage[1] if name.endswith("Case") else _SUCCESSORS.get(name)
        headline = f"{name} is deprecated in {release}"
        advice = f"Write an {successor} instead." if successor else "Use what the standard has in its place."
    yield Fault(headline, headline=headline, advice=advice)


@cache
def _old_attributes(entity: Entity) -> list[str]:
    table = _ATTRIBUTES[entity.release.name]
    return [attribute for name in entity.lineage for attribute in table.get(name, "").split()]


@rule(
    "bsi/deprecated-attribute",
    visits=lambda release: release.families(_ATTRIBUTES.get(release.name, ())),
    codes=("IFC102",),
    advice="Leave the attribute empty, and give the value where the standard now has it.",
    mender="exporter",
    example=Example(_STOREY.format("3000."), _STOREY.format("$"), "IFC4X3_ADD2"),
)
def deprecated_attribute(instance: Instance) -> Iterator[Fault]:
    """An attribute that the release has deprecated is empty.

    Its value has another place now, and programs that look there do not find it.
    """
    for attribute in _old_attributes(instance.entity):
        if not is_blank(value := instance.raw(attribute)) and value != ():
            headline = f"{attribute} of {instance.type} is deprecated in {instance.model.release.name}"
            yield Fault(f"{headline}, so it must be empty", at=attribute, expected="nothing", headline=headline)


@cache
def _old_values(entity: Entity) -> list[str]:
    table = _VALUES[entity.release.name]
    return next(table[name] for name in entity.lineage if name in table).split()


@rule(
    "bsi/deprecated-value",
    visits=lambda release: release.families(_VALUES.get(release.name, ())),
    codes=("IFC102",),
    advice="Choose a value that the release still supports.",
    mender="exporter",
    example=Example(_WALL.format("IFCWALL", ".STANDARD."), _WALL.format("IFCWALL", ".SOLIDWALL.")),
)
def deprecated_value(instance: Instance) -> Iterator[Fault]:
    """No predefined type, change action, representation type or set name is one that the release has deprecated.

    Programs must still read such a value, but must not write it. A later release may drop it.
    """
    attribute, *values = _old_values(instance.entity)
    if (value := instance.raw(attribute)) in values:
        headline = f"{attribute} {show(value)} of {instance.type} is deprecated in {instance.model.release.name}"
        yield Fault(headline, at=attribute, found=show(value), headline=headline)
