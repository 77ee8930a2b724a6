import pytest

from support.instances import IFC2X3, IFC4X3, faults, new, types

OWN = ".USERDEFINED."


@pytest.mark.parametrize(
    ("entity", "attribute"), [("IfcWall", "ObjectType"), ("IfcWallType", "ElementType"), ("IfcTaskType", "ProcessType")]
)
@pytest.mark.parametrize(("word", "is_faulty"), [("$", True), ("''", True), ("'Gabion'", False)])
def test_userdefined_needs_a_word(entity, attribute, word, is_faulty):
    instance = new(1, entity, PredefinedType=OWN, **{attribute: word})
    assert faults("OJT001", instance) == ["user-defined-type #1"] * is_faulty


def test_userdefined_without_a_word_is_reported_once_where_its_where_rule_runs_and_is_no_fault_in_ifc2x3():
    slab = new(1, "IfcSlab", PredefinedType=OWN)
    assert faults("OJT001 IfcSlab.CorrectPredefinedType", slab) == ["IfcSlab.CorrectPredefinedType #1"]
    assert faults("OJT001", slab, release=IFC2X3) == []


@pytest.mark.parametrize(
    ("of_type", "own", "is_faulty"),
    [
        (".SHEAR.", "$", False),
        (".SHEAR.", ".SHEAR.", True),
        (".SHEAR.", ".NOTDEFINED.", True),
        (".SHEAR.", OWN, True),
        (".NOTDEFINED.", ".SHEAR.", False),
        (".NOTDEFINED.", OWN, False),
    ],
)
def test_an_element_has_a_predefined_type_only_if_its_type_has_none(of_type, own, is_faulty):
    model = (new(1, "IfcWall", PredefinedType=own), new(2, "IfcWallType", PredefinedType=of_type), types(3, 2, 1))
    assert faults("OJT001", *model, release=IFC4X3) == ["predefined-type-twice #1"] * is_faulty


@pytest.mark.parametrize(
    ("code", "entity", "attribute"),
    [("BLT001", "IfcDoor", "OperationType"), ("BLT002", "IfcWindow", "PartitioningType")],
)
def test_doors_and_windows_state_their_kind_once(code, entity, attribute):
    def count(name, item, word="$", *others):
        return len(faults(code, new(1, name, **{attribute: item, f"UserDefined{attribute}": word}), *others))

    typed = (new(2, f"{entity}Type"), types(3, 2, 1))
    for name in (entity, f"{entity}Type"):
        assert [count(name, item, "'Own'") for item in (OWN, ".NOTDEFINED.", "$")] == [0, 1, 1]
        assert count(name, ".NOTDEFINED.") == 0
    assert [count(entity, item, "$", *typed) for item in ("$", ".NOTDEFINED.")] == [0, 1]
    assert count(entity, "$", "'Own'", *typed) == 0
    assert faults(code, new(1, entity), release=IFC2X3) == []
