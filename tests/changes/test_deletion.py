import pytest

import ifcj
from ifcj import Edit
from ifcj.model.placements import world_frame

from support.editing import edited, guid, refusal
from support.outside import SAMPLES
from support.project import spf

HOUSE = SAMPLES / "house.ifc"
# A wall that is turned by a right angle, with an opening, and in that a door. The wall is a storey's and a group's.
WALL = spf(
    f"""
#1=IFCWALL('{guid(1)}',#915,'Wall',$,$,#11,#20,$);
#2=IFCOPENINGELEMENT('{guid(2)}',#915,$,$,$,#12,$,$);
#3=IFCDOOR('{guid(3)}',#915,'Door',$,$,#13,$,$,$,$);
#4=IFCBUILDINGSTOREY('{guid(4)}',#915,'Storey',$,$,#10,$,$,.ELEMENT.,$);
#5=IFCGROUP('{guid(5)}',#915,'Group',$,$);
#10=IFCLOCALPLACEMENT($,#14);
#11=IFCLOCALPLACEMENT(#10,#16);
#12=IFCLOCALPLACEMENT(#11,#14);
#13=IFCLOCALPLACEMENT(#12,#921);
#14=IFCAXIS2PLACEMENT3D(#15,$,$);
#15=IFCCARTESIANPOINT((100.,0.,5.));
#16=IFCAXIS2PLACEMENT3D(#922,#17,#18);
#17=IFCDIRECTION((0.,0.,1.));
#18=IFCDIRECTION((0.,1.,0.));
#20=IFCPRODUCTDEFINITIONSHAPE($,$,(#21));
#21=IFCSHAPEREPRESENTATION(#920,'Box','BoundingBox',(#22));
#22=IFCBOUNDINGBOX(#922,1.,1.,1.);
#23=IFCSTYLEDITEM(#22,(#24),$);
#24=IFCPRESENTATIONSTYLEASSIGNMENT((IFCNULLSTYLE(.NULL.)));
#25=IFCPRESENTATIONLAYERASSIGNMENT('Walls',$,(#21),$);
#26=IFCMATERIAL('Brick');
#27=IFCGENERALMATERIALPROPERTIES(#26,$,$,1800.);
#30=IFCRELVOIDSELEMENT('{guid(30)}',#915,$,$,#1,#2);
#31=IFCRELFILLSELEMENT('{guid(31)}',#915,$,$,#2,#3);
#32=IFCRELCONTAINEDINSPATIALSTRUCTURE('{guid(32)}',#915,$,$,(#1,#3),#4);
#33=IFCRELASSOCIATESMATERIAL('{guid(33)}',#915,$,$,(#1),#26);
#34=IFCRELASSIGNSTOGROUP('{guid(34)}',#915,$,$,(#1),$,#5);
""",
    "IFC2X3",
)


def own_numbers(model):
    return [each.id for each in model if each.id < 900]


def test_a_wall_takes_its_opening_shape_style_layer_and_material_but_not_its_door():
    model = edited(WALL, Edit.delete(guid(1)))
    assert own_numbers(model) == [3, 4, 10, 13, 14, 15, 32]
    assert model[32]["RelatedElements"] == (model[3],)


def test_a_door_stays_where_it_was_without_the_placements_that_it_rested_on():
    door = edited(WALL, Edit.delete(guid(1)))[3]["ObjectPlacement"]
    assert door["PlacementRelTo"].id == 10
    assert world_frame(door)[:2] == ((100, 100, 10), (0, 1, 0))


def test_a_group_that_ifc2x3_does_not_allow_to_be_empty_goes_with_a_warning():
    result = ifcj.edit(WALL, Edit.delete(guid(1)))
    assert result.deleted == 3
    assert "does not allow #5 IfcGroup 'Group' to be left alone" in result.notes[-1].message


def test_a_door_that_loses_its_opening_is_named_unless_it_is_deleted_too():
    def warned(*numbers):
        notes = ifcj.edit(WALL, [Edit.delete(guid(each)) for each in numbers]).notes
        return any("without an opening to fill: #3 IfcDoor 'Door'" in each.message for each in notes)

    assert [warned(1), warned(2), warned(1, 3)] == [True, True, False]


def test_a_door_leaves_the_opening_in_its_wall():
    before = own_numbers(ifcj.read(WALL))
    assert own_numbers(edited(WALL, Edit.delete(guid(3)))) == [each for each in before if each not in (3, 13, 31)]


def test_a_storey_can_go_only_with_all_that_it_holds_in_any_order():
    assert "'Storey' still holds 1 element: #3 IfcDoor 'Door'" in refusal(WALL, Edit.delete([guid(4), guid(1)]))
    assert own_numbers(edited(WALL, Edit.delete(guid(4)), Edit.delete("IfcElement"))) == []


@pytest.mark.parametrize(("entity", "cause"), [("IfcBuilding", "still holds"), ("IfcProject", "cannot be deleted")])
def test_what_holds_the_model_together_is_refused(entity, cause):
    assert cause in refusal(HOUSE, Edit.delete(entity))


def test_all_elements_go_with_their_parts_and_the_types_stay():
    result = ifcj.edit(HOUSE, Edit.delete("IfcElement"), fail_on="note")
    model = ifcj.read(result.content)
    assert (model.count("IfcElement"), result.deleted) == (0, result.original.count("IfcElement"))
    assert model.count("IfcTypeObject") == result.original.count("IfcTypeObject") > 0


def test_deleting_a_type_warns_of_its_occurrences():
    [note] = ifcj.edit(HOUSE, Edit.delete("IfcDoorType")).notes
    assert "3 occurrences" in note.message


def test_a_deleted_element_cannot_be_edited_afterwards():
    rename = Edit.set_attribute(guid(2), "Name", "Gap")
    assert "edits[1].element: #2 IfcOpeningElement is deleted" in refusal(WALL, Edit.delete(guid(1)), rename)


def test_parts_in_a_circle_are_deleted_once():
    walls = "".join(f"#{n}=IFCWALL('{guid(n)}',$,$,$,$,$,$,$,$);" for n in (1, 2))
    links = "".join(f"#{10 + a}=IFCRELAGGREGATES('{guid(10 + a)}',$,$,$,#{a},(#{b}));" for a, b in ((1, 2), (2, 1)))
    assert own_numbers(edited(spf(walls + links), Edit.delete(guid(1)))) == []
