import pytest

import ifcj
from ifcj import Edit
from ifcj.model.guid import derived_uuid

from support.editing import edited, guid, refusal, values_of
from support.project import spf
from support.walls import wall_with


def root(number, entity, rest):
    return f"#{number}={entity}('{guid(number)}',#915,{rest});\n"


def walls(schema="IFC4"):
    return "".join(root(n, "IFCWALL", "$,$,$,$,$,$" + (",$" if "IFC4" in schema else "")) for n in (1, 2, 3))


def shared(schema="IFC4", more=""):
    """The walls #1 and #2 share a set and its relationship. #3 has its own set, with the same property."""
    return spf(
        walls(schema)
        + "#10=IFCPROPERTYSINGLEVALUE('A',$,IFCINTEGER(1),$);#11=IFCPROPERTYSINGLEVALUE('B',$,IFCINTEGER(2),$);"
        + root(20, "IFCPROPERTYSET", "'S',$,(#10,#11)")
        + root(21, "IFCPROPERTYSET", "'S',$,(#10)")
        + root(30, "IFCRELDEFINESBYPROPERTIES", "$,$,(#1,#2),#20")
        + root(31, "IFCRELDEFINESBYPROPERTIES", "$,$,(#3),#21")
        + more,
        schema,
    )


TYPED = spf(
    walls()
    + "#10=IFCPROPERTYSINGLEVALUE('A',$,IFCLENGTHMEASURE(1.),$);"
    + root(20, "IFCPROPERTYSET", "'S',$,(#10)")
    + root(4, "IFCWALLTYPE", "'T',$,$,(#20),$,$,$,.STANDARD.")
    + root(30, "IFCRELDEFINESBYTYPE", "$,$,(#1,#2),#4")
)
PANELS = spf(
    "".join(root(n, "IFCDOOR", "$,$,$,$,$,$,$,$,$,$,$") for n in (1, 2))
    + root(20, "IFCDOORPANELPROPERTIES", "'Panel',$,40.,.SWINGING.,0.4,.LEFT.,$")
    + root(21, "IFCDOORPANELPROPERTIES", "'Panel',$,45.,.SWINGING.,0.6,.RIGHT.,$")
    + root(4, "IFCDOORTYPE", "'T',$,$,(#20,#21),$,$,$,.DOOR.,.DOUBLE_DOOR_SINGLE_SWING.,$,$")
    + root(30, "IFCRELDEFINESBYTYPE", "$,$,(#1,#2),#4")
)


def all_values(model, numbers=(1, 2, 3)):
    return [values_of(model, number) for number in numbers]


@pytest.mark.parametrize("schema", ["IFC2X2_FINAL", "IFC2X3", "IFC4", "IFC4X3_ADD2"])
def test_a_shared_property_set_and_relationship_are_split(schema):
    model = edited(shared(schema), Edit.set_property(guid(1), "S", "A", 9))
    assert all_values(model) == [{"S.A": 9, "S.B": 2}, {"S.A": 1, "S.B": 2}, {"S.A": 1}]
    assert len(model) == len(ifcj.read(shared(schema))) + 3
    assert {each["OwnerHistory"].id for each in model.by_type("IfcRoot")} == {915}


def test_nothing_is_left_behind_when_all_who_share_are_edited():
    model = edited(shared(), Edit.set_property("IfcWall", "S", "A", 9))
    assert [each["S.A"] for each in all_values(model)] == [9, 9, 9]
    assert [model.count(each) for each in ("IfcProperty", "IfcPropertySet", "IfcRelationship")] == [4, 3, 3]


def test_unset_takes_an_emptied_set_and_its_relationship_but_not_a_shared_property():
    model = edited(shared(), Edit.unset_property(guid(3), "S", "A"), Edit.unset_property(guid(1), "S", "B"))
    assert all_values(model) == [{"S.A": 1}, {"S.A": 1, "S.B": 2}, {}]
    assert (model.get(21), model.get(31)) == (None, None)


def test_unset_without_a_property_removes_the_whole_set():
    model = edited(shared(), Edit.unset_property([guid(1), guid(2)], "S"))
    assert [each.id for each in model if each.id < 900] == [1, 2, 3, 10, 21, 31]


def test_unset_passes_over_those_that_lack_the_property_unless_all_do():
    assert ifcj.edit(shared(), Edit.unset_property("IfcWall", "S", "B")).changed == 2
    assert "has no property 'B' in 'S'" in refusal(shared(), Edit.unset_property(guid(3), "S", "B"))
    assert "none of the elements has a set 'T'" in refusal(shared(), Edit.unset_property("IfcWall", "T", "B"))


def test_a_relationship_with_several_sets_is_split():
    both = shared().replace(b"(#1,#2),#20", b"(#1,#2),IFCPROPERTYSETDEFINITIONSET((#20,#22))")
    both = both.replace(b"#10=", root(22, "IFCPROPERTYSET", "'T',$,(#11)").encode() + b"#10=")
    model = edited(both, Edit.set_property(guid(1), "S", "B", 9), Edit.unset_property(guid(2), "T"))
    assert all_values(model, (1, 2)) == [{"S.A": 1, "S.B": 9, "T.B": 2}, {"S.A": 1, "S.B": 2}]


def test_a_copy_keeps_what_was_said_about_the_shared_property_and_set():
    about = "#40=IFCLIBRARYREFERENCE('x',$,$,$,$,$);#41=IFCEXTERNALREFERENCERELATIONSHIP($,$,#40,(#10));"
    about += root(42, "IFCRELASSOCIATESLIBRARY", "$,$,(#20),#40")
    model = edited(shared(more=about), Edit.set_property(guid(1), "S", "A", 9))
    assert [each["NominalValue"].value for each in model[41]["RelatedResourceObjects"]] == [1, 9]
    assert [each["Name"] for each in model[42]["RelatedObjects"]] == ["S", "S"]
    model = edited(shared(more=about), Edit.unset_property("IfcWall", "S"))
    assert [each.id for each in model if each.id < 900] == [1, 2, 3]


def test_an_inherited_property_is_overridden_and_a_type_changes_for_its_occurrences():
    model = edited(TYPED, Edit.set_property(guid(1), "S", "A", 2, unit="m"), Edit.set_property(guid(4), "S", "A", 5))
    assert all_values(model, (1, 2, 3, 4)) == [{"S.A": 2000}, {"S.A": 5}, {}, {"S.A": 5}]


def test_an_inherited_property_cannot_be_unset_but_an_override_can():
    unset = Edit.unset_property(guid(1), "S", "A")
    assert f"unset it on that type, whose GlobalId is {guid(4)}" in refusal(TYPED, unset)
    result = ifcj.edit(TYPED, [Edit.set_property(guid(1), "S", "A", 2), unset])
    assert result.content == TYPED
    assert [each.message for each in result.notes] == ["edits[1]: 'A' now comes from the type, for 1 element"]


@pytest.mark.parametrize("name", ["A", None])
def test_an_unset_of_several_removes_the_own_values_and_counts_those_that_inherit(name):
    overridden = edited(TYPED, Edit.set_property(guid(1), "S", "A", 2))
    unset = Edit.unset_property("IfcWall", "S", name)
    result = ifcj.edit(overridden, unset)
    assert all_values(result.model, (1, 2, 3)) == [{"S.A": 1}, {"S.A": 1}, {}]
    assert [each.message.endswith("from the type, for 2 elements") for each in result.notes] == [True]
    assert "unset it on that type" in refusal(TYPED, unset)
    result = ifcj.edit(overridden, [unset, Edit.unset_property(guid(4), "S", name)])
    assert (all_values(result.model, (1, 2, 3)), result.notes) == ([{}, {}, {}], ())


def test_a_type_loses_its_last_set_and_gains_a_new_one():
    assert edited(TYPED, Edit.unset_property(guid(4), "S", "A"))[4]["HasPropertySets"] is None
    assert values_of(edited(TYPED, Edit.set_property(guid(4), "T", "B", 1)), 2) == {"S.A": 1, "T.B": 1}


def test_a_repeated_name_keeps_its_meaning_through_the_edits():
    data = "".join(f"#{10 + n}=IFCPROPERTYSINGLEVALUE('W',$,IFCINTEGER({n}),$);" for n in range(3))
    wall = wall_with(data, "#10,#11,#12")
    assert values_of(wall) == {"Set.W (2)": 0, "Set.W (3)": 1, "Set.W": 2}
    model = edited(wall, Edit.unset_property(guid(1), "Set", "W (2)"), Edit.set_property(guid(1), "Set", "W (3)", 9))
    assert values_of(model) == {"Set.W (2)": 9, "Set.W": 2}


def test_one_panel_of_one_door_changes():
    before = values_of(PANELS)
    model = edited(PANELS, Edit.set_property(guid(1), "Panel (2)", "PanelDepth", 5, unit="cm"))
    assert all_values(model, (1, 2)) == [before | {"Panel (2).PanelDepth": 50}, before]


def test_a_panel_of_a_type_changes_in_place():
    edits = (
        Edit.set_property(guid(4), "Panel", "PanelOperation", "sliding"),
        Edit.unset_property(guid(4), "Panel", "PanelDepth"),
    )
    assert ifcj.edit(PANELS, edits).content == PANELS.replace(b"45.,.SWINGING.", b"$,.SLIDING.")
    assert "did you mean 'PanelDepth'" in refusal(PANELS, Edit.set_property(guid(4), "Panel", "PanelDeph", 1))
    assert "must have a PanelOperation" in refusal(PANELS, Edit.unset_property(guid(4), "Panel", "PanelOperation"))


def test_a_predefined_set_is_added_under_the_name_of_its_entity():
    model = edited(PANELS, Edit.set_property(guid(4), "IfcDoorLiningProperties", "LiningDepth", 100))
    assert [each["LiningDepth"] for each in model.by_type("IfcDoorLiningProperties")] == [100]


def test_an_overriding_property_of_ifc2x3_is_the_one_that_changes():
    overriding = "#12=IFCPROPERTYSINGLEVALUE('A',$,IFCINTEGER(5),$);" + root(
        32, "IFCRELOVERRIDESPROPERTIES", "$,$,(#1),#20,(#12)"
    )
    source = shared("IFC2X3", overriding)
    assert ifcj.edit(source, Edit.set_property(guid(1), "S", "A", 9)).content == source.replace(b"GER(5)", b"GER(9)")
    model = edited(source, Edit.set_property(guid(1), "S", "B", 9))
    assert all_values(model, (1, 2)) == [{"S.A": 5, "S.B": 9}, {"S.A": 1, "S.B": 2}]


def test_ifc2x3_gets_an_owner_history_where_the_model_has_none():
    source = spf(walls("IFC2X3").replace("#915", "$"), "IFC2X3", project=False)
    model = edited(source, Edit.set_property(guid(1), "S", "A", 1))
    assert [each["OwnerHistory"]["ChangeAction"] for each in model.by_type("IfcPropertySet", "IfcRelDefines")] == [
        "ADDED"
    ] * 2


@pytest.mark.parametrize(("schema", "material"), [("IFC2X3", "'Oak'"), ("IFC4", "'Oak',$,$")])
def test_a_material_gets_and_loses_properties(schema, material):
    source = spf(f"#5=IFCMATERIAL({material});", schema)
    model = edited(source, Edit.set_property(derived_uuid(5), "S", "A", 1))
    assert values_of(model, 5) == {"S.A": 1}
    assert ifcj.edit(model, Edit.unset_property("IfcMaterial", "S", "A")).content == source
