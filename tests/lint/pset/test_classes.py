import pytest

from support.instances import IFC2X3, IFC4, IFC4X3, defines, faults, new, types


def is_allowed(name, entity, release, *others, **values):
    is_quantities = name.startswith("Qto_")
    method = {"MethodOfMeasurement": "'BaseQuantities'"} if is_quantities else {}
    group = new(1, "IfcElementQuantity" if is_quantities else "IfcPropertySet", Name=f"'{name}'", **method)
    if entity.endswith(("Type", "Style")):
        owner = [new(2, entity, HasPropertySets="(#1)", **values)]
    else:
        owner = [new(2, entity, **values), defines(3, 1, 2)]
    found = faults("PSE001 QTY001", group, *owner, *others, release=release)
    assert found in ([], ["wrong-quantity-class #2" if is_quantities else "wrong-class #2"])
    return not found


@pytest.mark.parametrize(
    ("name", "release", "allowed", "refused"),
    [
        ("Pset_WallCommon", IFC4, "IfcWall IfcWallStandardCase IfcWallType", "IfcBeam IfcBeamType IfcProject"),
        ("Pset_DoorCommon", IFC2X3, "IfcDoor IfcDoorStyle", "IfcWindowStyle"),
        ("Pset_ManufacturerTypeInformation", IFC2X3, "IfcDoorStyle IfcFanType", "IfcSpace"),
        ("Pset_FanTypeCommon", IFC2X3, "IfcFanType", "IfcFlowMovingDevice"),
        ("Pset_DuctSegmentOccurrence", IFC4, "IfcDuctSegment", "IfcDuctSegmentType"),
        ("Pset_FanPHistory", IFC4, "IfcFan IfcPerformanceHistory", "IfcFanType IfcPump"),
        ("Pset_CivilElementCommon", IFC4, "IfcCivilElement IfcWall", ""),
        ("Qto_WallBaseQuantities", IFC4, "IfcWall", "IfcWallType IfcSlab"),
        ("Qto_WallBaseQuantities", IFC4X3, "IfcWall IfcWallType", "IfcSlabType"),
    ],
)
def test_a_set_is_on_its_classes_their_subtypes_and_their_types(name, release, allowed, refused):
    assert [each for each in f"{allowed} {refused}".split() if is_allowed(name, each, release)] == allowed.split()


def test_a_predefined_type_may_be_the_elements_its_types_or_a_word_of_the_users():
    steam, typed = "Pset_BoilerTypeSteam", (new(4, "IfcBoilerType", PredefinedType=".STEAM."), types(5, 4, 2))
    assert is_allowed(steam, "IfcBoiler", IFC4, PredefinedType=".STEAM.")
    assert is_allowed(steam, "IfcBoiler", IFC4, *typed)
    assert not is_allowed(steam, "IfcBoiler", IFC4, *typed, PredefinedType=".WATER.")
    assert not is_allowed(steam, "IfcBoiler", IFC4)
    own = {"PredefinedType": ".USERDEFINED.", "ObjectType": "'Wire loop'"}
    assert is_allowed("Pset_DiscreteAccessoryWireLoop", "IfcDiscreteAccessory", IFC4, **own)
    assert is_allowed("Pset_AnnotationContourLine", "IfcAnnotation", IFC4, ObjectType="'ContourLine'")
