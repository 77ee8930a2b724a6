import pytest

import ifcj
from ifcj.model.elements.property_sets import distinct_names, sets_of, type_of
from ifcj.schemas.release import RELEASES

from support.project import brief, model_of

TYPED_WALL = """
#1=IFCWALL('0aaaaaaaaaaaaaaaaaaa01',#915,'Wall',$,$,$,$,$);
#2=IFCWALLTYPE('0aaaaaaaaaaaaaaaaaaa02',#915,'Type',$,$,(#20),$,$,$,.STANDARD.);
#3=IFCRELDEFINESBYTYPE('0aaaaaaaaaaaaaaaaaaa03',#915,$,$,(#1),#2);
#10=IFCPROPERTYSINGLEVALUE('Rating',$,IFCLABEL('EI30'),$);
#11=IFCPROPERTYSINGLEVALUE('External',$,IFCBOOLEAN(.T.),$);
#12=IFCPROPERTYSINGLEVALUE('Rating',$,IFCLABEL('EI60'),$);
#13=IFCQUANTITYLENGTH('Width',$,$,200.);
#20=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa20',#915,'Common',$,(#10,#11));
#21=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa21',#915,'Common',$,(#12));
#22=IFCELEMENTQUANTITY('0aaaaaaaaaaaaaaaaaaa22',#915,'Sizes',$,'Plan',(#13));
"""
RELATION = "#30=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa30',#915,$,$,(#1),{});"


def numbers(instance):
    return {name: {key: each.id for key, each in members.items()} for name, members in sets_of(instance).items()}


@pytest.mark.parametrize("release", RELEASES)
def test_an_object_overrides_its_type_property_by_property(release):
    model = model_of(TYPED_WALL + RELATION.format("#21"), release)
    assert numbers(model[1]) == {"Common": {"Rating": 12, "External": 11}}
    assert numbers(model[2]) == {"Common": {"Rating": 10, "External": 11}}


def test_one_relationship_can_attach_several_sets():
    model = model_of(TYPED_WALL + RELATION.format("IFCPROPERTYSETDEFINITIONSET((#21,#22))"))
    assert numbers(model[1]) == {"Common": {"Rating": 12, "External": 11}, "Sizes": {"Width": 13}}


def test_overriding_properties_apply_to_their_object_alone():
    data = """
    #4=IFCWALL('0aaaaaaaaaaaaaaaaaaa04',#915,'Other',$,$,$,$,$);
    #31=IFCRELOVERRIDESPROPERTIES('0aaaaaaaaaaaaaaaaaaa31',#915,$,$,(#4),#20,(#12));
    """
    model = model_of(TYPED_WALL + data + RELATION.format("#20"), "IFC2X3")
    assert numbers(model[4]) == {"Common": {"Rating": 12, "External": 11}}
    assert numbers(model[1]) == {"Common": {"Rating": 10, "External": 11}}


def test_the_given_attributes_of_a_predefined_set_lead_to_the_set():
    panel = "#23=IFCDOORPANELPROPERTIES('0aaaaaaaaaaaaaaaaaaa23',$,$,$,40.,.SWINGING.,$,.LEFT.,$);"
    model = model_of(TYPED_WALL + panel + RELATION.format("#23"))
    assert numbers(model[1])["IfcDoorPanelProperties"] == {"PanelDepth": 23, "PanelOperation": 23, "PanelPosition": 23}


@pytest.mark.parametrize("target", ["#10", "#9999", "$", "'text'"])
def test_a_relationship_to_something_that_is_no_set_is_passed_over(target):
    assert numbers(model_of(TYPED_WALL + RELATION.format(target))[1]) == {"Common": {"Rating": 10, "External": 11}}


@pytest.mark.parametrize(
    ("names", "distinct"),
    [
        (["A", "B"], ["A", "B"]),
        (["A", "B", "A", "A"], ["A (2)", "B", "A (3)", "A"]),
        (["A", "A", "A (2)", "A (2)"], ["A (3)", "A", "A (2) (2)", "A (2)"]),
    ],
)
def test_the_last_keeps_a_repeated_name_and_no_suffix_takes_a_real_one(names, distinct):
    assert list(distinct_names(names)) == distinct


def listed(data, **options):
    """The wall's values as they are listed. They must be the ones that constraints find."""
    model = model_of(TYPED_WALL + data)
    [wall] = ifcj.properties(model, entities=["IfcWall"], **options)
    assert all(key == each.name for members in wall.property_sets.values() for key, each in members.items())
    assert all(list(members) == list(sets_of(model[1])[name]) for name, members in wall.property_sets.items())
    return {name: {key: each.value for key, each in members.items()} for name, members in wall.property_sets.items()}


def own(*sets):
    return RELATION.format(f"IFCPROPERTYSETDEFINITIONSET(({','.join(sets)}))")


MORE = """
#14=IFCPROPERTYSINGLEVALUE('Rating',$,IFCLABEL('EI90'),$);
#15=IFCPROPERTYSINGLEVALUE('Rating',$,IFCLABEL('EI90'),$);
#24=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa24',$,'Common',$,(#12,#14));
#25=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa25',$,'Fire',$,(#12,#14,#12,#15));
#26=IFCDOORPANELPROPERTIES('0aaaaaaaaaaaaaaaaaaa26',$,'Leaf',$,40.,.SWINGING.,$,.LEFT.,$);
#27=IFCDOORPANELPROPERTIES('0aaaaaaaaaaaaaaaaaaa27',$,'Leaf',$,$,.FIXEDPANEL.,$,.RIGHT.,$);
"""
LEFT = {"PanelDepth": 40, "PanelOperation": "SWINGING", "PanelPosition": "LEFT"}
RIGHT = {"PanelOperation": "FIXEDPANEL", "PanelPosition": "RIGHT"}


def test_each_instance_in_a_set_is_one_value():
    assert listed(MORE + own("#25", "#25"))["Fire"] == {"Rating (2)": "EI60", "Rating (3)": "EI90", "Rating": "EI90"}


def test_merged_sets_keep_all_their_values_and_override_the_types():
    assert listed(MORE + own("#21", "#24")) == {"Common": {"Rating (2)": "EI60", "Rating": "EI90", "External": True}}


def test_one_own_value_overrides_all_of_its_name_in_the_type():
    data = MORE + "#28=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa28',$,'Fire',$,(#10));" + own("#28")
    model = model_of(TYPED_WALL.replace("(#20)", "(#25)") + data)
    assert numbers(model[1]) == {"Fire": {"Rating": 10}}


def test_predefined_sets_are_never_merged_and_are_selected_by_their_real_name():
    assert listed(MORE + own("#26", "#27"), sets=["Leaf"]) == {"Leaf (2)": LEFT, "Leaf": RIGHT}
    found = listed(MORE.replace("'Leaf'", "'Common'") + own("#27"))
    assert found == {"Common (2)": {"Rating": "EI30", "External": True}, "Common": RIGHT}


@pytest.mark.parametrize(
    ("inherited", "expected"),
    [
        ("#26", {"Leaf": RIGHT}),
        ("#28", {"Leaf": {"PanelDepth": 50} | RIGHT}),
        ("#29", {"Leaf": {"PanelDepth": 60} | RIGHT}),
        ("#26,#28", {"Leaf (2)": LEFT, "Leaf": {"PanelDepth": 50} | RIGHT}),
        ("#26,#29", {"Leaf": RIGHT}),
    ],
)
def test_an_own_panel_overrides_only_the_types_panel_in_its_position(inherited, expected):
    panels = """
    #28=IFCDOORPANELPROPERTIES('0aaaaaaaaaaaaaaaaaaa28',$,'Leaf',$,50.,.SLIDING.,$,.RIGHT.,$);
    #29=IFCDOORPANELPROPERTIES('0aaaaaaaaaaaaaaaaaaa29',$,'Leaf',$,60.,.SLIDING.,$,.NOTDEFINED.,$);
    """
    model = model_of(TYPED_WALL.replace("(#20)", f"({inherited})") + MORE + panels + own("#27"))
    [wall] = ifcj.properties(model, entities=["IfcWall"])
    sets = wall.property_sets.items()
    assert {name: {key: each.value for key, each in members.items()} for name, members in sets} == expected
    assert numbers(model[1]).keys() == expected.keys()


def test_an_object_with_two_types_has_the_same_one_for_every_purpose():
    second = """
    #4=IFCWALLTYPE('0aaaaaaaaaaaaaaaaaaa04',#915,'Other',$,$,(#22),$,$,$,.STANDARD.);
    #5=IFCRELDEFINESBYTYPE('0aaaaaaaaaaaaaaaaaaa05',#915,$,$,(#1),#4);
    """
    model = model_of(second + TYPED_WALL)
    [wall] = ifcj.properties(model, entities=["IfcWall"])
    assert (type_of(model[1]), wall.type_name, list(wall.property_sets)) == (model[2], "Type", ["Common"])
    assert "warning model/inverse-count #1" in brief(ifcj.properties(model).notes)
