import pytest

import ifcj
from ifcj import Edit
from ifcj.model.guid import expand

from peers.edits import disagreements
from support.editing import edited, guid, refusal
from support.outside import SAMPLES, need_module, need_shared
from support.project import spf

HOUSE = ifcj.read(SAMPLES / "house.ifc")
DOOR = "1d8W9h1ePHrOjFac78OyXU"


@pytest.mark.parametrize(
    ("entity", "attribute", "value", "unit", "expected"),
    [
        ("IfcDoor", "Name", "Tür", None, "Tür"),
        ("IfcDoor", "overallWidth", 1, "m", 1000.0),
        ("IfcDoor", "PredefinedType", "gate", None, "GATE"),
        ("IfcDoorType", "ParameterTakesPrecedence", False, None, False),
        ("IfcSite", "RefLatitude", (48, 8, 0), None, (48, 8, 0)),
        ("IfcBuildingStorey", "Elevation", -10, "ft", -3048.0),
    ],
)
def test_a_plain_attribute_of_each_type_is_set(entity, attribute, value, unit, expected):
    model = edited(HOUSE, Edit.set_attribute(entity, attribute, value, unit=unit))
    assert {each[attribute[0].upper() + attribute[1:]] for each in model.by_type(entity)} == {expected}


def test_an_element_is_named_by_either_spelling_or_as_it_was_listed():
    [door] = [each for each in ifcj.properties(HOUSE) if each.ifc_guid == DOOR]
    names = (DOOR, expand(DOOR), door, [door], HOUSE.by_guid(DOOR), [HOUSE.by_guid(DOOR)])
    results = {ifcj.edit(HOUSE, Edit.unset_attribute(each, "Name")).content for each in names}
    assert [ifcj.read(each).by_guid(DOOR)["Name"] for each in results] == [None]


def test_a_faulty_global_id_names_its_element_and_a_repeated_one_is_refused():
    source = spf(
        "".join(f"#{n}=IFCWALL('{text}',$,$,$,$,$,$,$,$);" for n, text in ((1, "odd"), (2, guid(2)), (3, guid(2))))
    )
    assert edited(source, Edit.set_attribute("odd", "Name", "A"))[1]["Name"] == "A"
    assert "several instances have the GlobalId" in refusal(source, Edit.delete(guid(2)))


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (
            Edit.delete(DOOR[:-1] + "u"),
            f"edits[0].element: the model has no element with the GlobalId '{DOOR[:-1]}u'; did",
        ),
        (Edit.delete("Entrance"), f"did you mean '{DOOR}', which is #158 IfcDoor 'Entrance'?"),
        (Edit.delete([DOOR, guid(1)]), "edits[0].element[1]: "),
        (Edit.delete("2sf21qQrvQ8h5pXp_eplZt"), "is an IfcPropertySet"),
        (Edit.delete("IfcDor"), "edits[0].entity: IFC4 has no entity 'IfcDor'; did you mean 'IfcDoor'?"),
        (Edit.delete(158), "an element is named by its GlobalId, not by 158"),
        (Edit.set_property(DOOR, "Limits", "", 1), "a new property needs a name"),
        (Edit.delete("IfcCartesianPoint"), "is no element"),
        (
            Edit.set_attribute(DOOR, "OverallWidht", 1),
            "edits[0].attribute: an IfcDoor has no attribute 'OverallWidht'; did",
        ),
        (Edit.set_attribute(DOOR, "OverallWidth", "wide"), "is a number, not the text 'wide'"),
        (Edit.set_attribute(DOOR, "OverallWidth", 1, unit="kg"), "kg cannot be converted to mm"),
        (Edit.set_attribute(DOOR, "PredefinedType", "GAET"), "did you mean 'GATE'?"),
        (Edit.set_attribute(DOOR, "ObjectPlacement", 1), "refers to another instance"),
        (
            Edit.set_attribute("IfcElement", "OverallWidth", 1),
            "edits[0].attribute: for #127 IfcSlab 'Ground floor slab', ",
        ),
        (Edit.unset_attribute("IfcDoorType", "OperationType"), "must have"),
        (
            {"op": "sett", "element": DOOR},
            "edits[0].op: 'op' must be set, unset or delete, not 'sett'; did you mean 'set'?",
        ),
        ({"op": "delete", "elemnt": DOOR}, "did you mean 'element'?"),
        ({"op": "delete"}, "needs either an 'element'"),
        ({"op": "delete", "element": 158}, "not by 158"),
        ({"op": "delete", "element": DOOR, "set": "Limits"}, "use 'unset'"),
        ({"op": "set", "element": DOOR, "set": "Limits", "value": 1}, "needs a 'set' and a 'property'"),
        ({"op": "set", "element": DOOR, "attribute": "Name"}, "nothing to set"),
        ({"op": "unset", "element": DOOR, "attribute": "Name", "value": 1}, "'unset' takes no 'value'"),
        (Edit.set_property(DOOR, "S", "P", 1, lower=1), "no kind of property has 'value' and 'lower'"),
        (Edit.set_property(DOOR, "S", "P", rows=[(1, 2, 3)]), "edits[0].rows[0]: a row is a list of two"),
        ([], "an edit is an object"),
    ],
)
def test_a_wrong_edit_is_named_by_its_place_with_the_nearest_name(edit, expected):
    assert expected in refusal(HOUSE, edit)


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (Edit.set_property(DOOR, "Pset_DoorCommon", "IsExternl", True), "did you mean 'IsExternal'?"),
        (Edit.set_property(DOOR, "Pset_DoorComon", "IsExternal", True), "did you mean 'Pset_DoorCommon'?"),
        (Edit.set_property(DOOR, "Lining", "LiningDepth", 120), "'Lining' is copied from the type"),
        (Edit.delete("IfcPile"), "the model has no IfcPile"),
    ],
)
def test_an_edit_that_is_allowed_but_likely_a_slip_gets_a_warning(edit, expected):
    [note] = ifcj.edit(HOUSE, edit).notes
    assert (note.severity, expected in note.message) == ("warning", True)


def test_a_name_that_differs_only_in_its_number_gets_no_warning():
    assert ifcj.edit(HOUSE, [Edit.set_property(DOOR, "Coats", f"Layer {n}", "Oil") for n in (1, 2)]).notes == ()


@pytest.mark.parametrize("name", ["magicad_hpv2014_ifc2x3", "revit2026_wall_door_ifc4x3_add2", "sema19_wall_ifc2x3"])
@pytest.mark.parametrize("seed", [0, 1])
def test_random_edits_change_exactly_what_ifcopenshell_expects(tmp_path, name, seed):
    need_module("ifcopenshell")
    edits, found = disagreements(need_shared(f"corpus/spf/{name}.ifc"), seed, tmp_path)
    assert (len(edits) > 10, found) == (True, [])
