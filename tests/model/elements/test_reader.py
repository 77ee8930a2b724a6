import orjson
import pytest

import ifcj
from ifcj.model.errors import UsageError

from support.project import spf

BUILDING = """
#1=IFCBUILDINGSTOREY('0aaaaaaaaaaaaaaaaaaa01',$,'Storey',$,$,$,$,$,$,$);
#2=IFCWALLSTANDARDCASE('0aaaaaaaaaaaaaaaaaaa02',$,'Wall',$,$,$,$,$,$);
#3=IFCOPENINGELEMENT('0aaaaaaaaaaaaaaaaaaa03',$,'Opening',$,$,$,$,$,$);
#4=IFCDOOR('0aaaaaaaaaaaaaaaaaaa04',$,'Door',$,$,$,$,$,$,$,$,$,$);
#5=IFCWINDOW('0aaaaaaaaaaaaaaaaaaa05',$,'Window',$,$,$,$,$,$,$,$,$,$);
#6=IFCDISTRIBUTIONPORT('0aaaaaaaaaaaaaaaaaaa06',$,'Port',$,$,$,$,$,$,$);
#7=IFCWALLTYPE('0aaaaaaaaaaaaaaaaaaa07',$,'Type',$,$,(#31),$,$,$,.STANDARD.);
#20=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaaa20',$,$,$,#900,(#1));
#21=IFCRELFILLSELEMENT('0aaaaaaaaaaaaaaaaaaa21',$,$,$,#3,#4);
#22=IFCRELFILLSELEMENT('0aaaaaaaaaaaaaaaaaaa22',$,$,$,#3,#5);
#23=IFCRELCONTAINEDINSPATIALSTRUCTURE('0aaaaaaaaaaaaaaaaaaa23',$,$,$,(#2,#5),#1);
#24=IFCRELVOIDSELEMENT('0aaaaaaaaaaaaaaaaaaa24',$,$,$,#2,#3);
#25=IFCRELNESTS('0aaaaaaaaaaaaaaaaaaa25',$,$,$,#4,(#6));
#26=IFCRELDEFINESBYTYPE('0aaaaaaaaaaaaaaaaaaa26',$,$,$,(#2),#7);
#27=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa27',$,$,$,(#2,#4),#33);
#28=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa28',$,$,$,(#2),#35);
#30=IFCPROPERTYSINGLEVALUE('Rating',$,IFCLABEL('EI30'),$);
#31=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa31',$,'Pset_WallCommon',$,(#30,#32));
#32=IFCPROPERTYSINGLEVALUE('External',$,IFCBOOLEAN(.T.),$);
#33=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa33',$,'Sizes [mm]',$,(#32));
#34=IFCPROPERTYSINGLEVALUE('Rating',$,IFCLABEL('EI60'),$);
#35=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa35',$,'Pset_WallCommon',$,(#34));
"""


def tree(data, schema="IFC4"):
    elements = ifcj.properties(spf(data, schema))
    names = {each.global_id: each.name for each in elements}
    return {each.name: each.parent and names[each.parent] for each in elements}


def selected(**filters):
    return {each.name: list(each.property_sets) for each in ifcj.properties(spf(BUILDING), **filters)}


def test_the_parent_is_the_container_else_the_whole_else_the_host():
    assert tree(BUILDING) == {
        "Test": None,
        "Storey": "Test",
        "Wall": "Storey",
        "Opening": "Wall",
        "Door": "Opening",
        "Window": "Storey",
        "Port": "Door",
    }


def test_a_circle_of_wholes_is_opened_at_its_lowest_number():
    walls = [f"#{n}=IFCWALL('0aaaaaaaaaaaaaaaaaaa0{n}',$,'{n}',$,$,$,$,$,$);" for n in (1, 2, 3, 4, 5)]
    pairs = [(3, 1), (2, 3), (4, 2), (3, 4), (5, 5)]
    links = [
        f"#1{part}=IFCRELAGGREGATES('0aaaaaaaaaaaaaaaaaaa1{part}',$,$,$,#{whole},(#{part}));" for whole, part in pairs
    ]
    assert tree("".join(walls + links)) == {"Test": None, "1": "3", "2": None, "3": "2", "4": "3", "5": None}


def test_an_element_of_an_unknown_entity_is_still_listed():
    data = BUILDING.replace("IFCWALLSTANDARDCASE", "IFCFUTUREWALL")
    assert {name: tree(data)[name] for name in ("Wall", "Opening")} == {"Wall": "Storey", "Opening": "Wall"}


def test_an_occurrence_overrides_its_type_and_leaves_the_type_alone():
    found = ifcj.properties(spf(BUILDING), entities=["IfcWall", "IfcWallType"])
    values = [{name: item.value for name, item in each.property_sets["Pset_WallCommon"].items()} for each in found]
    assert values == [{"Rating": "EI60", "External": True}, {"Rating": "EI30", "External": True}]


def test_overriding_properties_apply_to_their_object_alone():
    data = BUILDING + "#40=IFCRELOVERRIDESPROPERTIES('0aaaaaaaaaaaaaaaaaaa40',$,$,$,(#4),#31,(#34));"
    data += "#41=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa41',$,$,$,(#5),#31);"
    found = ifcj.properties(spf(data, "IFC2X3"), entities=["IfcDoor", "IfcWindow"])
    assert [each.property_sets["Pset_WallCommon"]["Rating"].value for each in found] == ["EI60", "EI30"]


def test_an_entity_selects_its_subtypes_in_any_letter_case():
    assert list(selected(entities=["IFCBUILDINGELEMENT"])) == ["Wall", "Door", "Window"]
    assert list(selected(entities="IfcTypeObject")) == ["Type"]


def test_an_entity_of_another_release_selects_only_what_is_written_so():
    assert selected(entities=["IfcBridge"]) == {}
    [bridge] = ifcj.properties(spf(BUILDING.replace("IFCBUILDINGSTOREY", "IFCBRIDGE")), entities=["IfcBridge"])
    assert bridge.express_id == 1


@pytest.mark.parametrize(
    ("entity", "message"),
    [("IfcWal", "did you mean 'IfcWall'"), ("door", "did you mean 'IfcDoor'"), ("IfcActorRole", "neither an object")],
)
def test_an_entity_that_is_no_element_is_refused(entity, message):
    with pytest.raises(UsageError, match=message):
        selected(entities=[entity])


def test_a_filter_on_sets_keeps_the_elements_that_have_one():
    assert selected(sets=["Pset_*"]) == {"Wall": ["Pset_WallCommon"]}
    assert selected(sets=["Sizes [mm]"]) == {"Wall": ["Sizes [mm]"], "Door": ["Sizes [mm]"]}
    assert selected(sets=["Sizes [mm]"], entities=["IfcDoor"]) == {"Door": ["Sizes [mm]"]}
    assert selected(sets=["Pset"]) == {}


def test_global_ids_are_those_of_the_converted_document(tmp_path):
    source = spf(BUILDING.replace("0aaaaaaaaaaaaaaaaaaa04", "0aaaaaaaaaaaaaaaaaaa02").replace("aaa05", "?"))
    ifcj.convert(source, tmp_path / "model.json")
    converted = {
        each["expressId"]: each.get("globalId") for each in orjson.loads((tmp_path / "model.json").read_bytes())["data"]
    }
    elements = ifcj.properties(source)
    assert [each.global_id for each in elements] == [converted[each.express_id] for each in elements]
    assert len({each.global_id for each in elements}) == 7
    assert [each.ifc_guid for each in elements if each.name in ("Wall", "Door")] == ["0aaaaaaaaaaaaaaaaaaa02"] * 2
    assert sorted(ifcj.properties(tmp_path / "model.json"), key=lambda each: each.express_id) == sorted(
        elements, key=lambda each: each.express_id
    )


@pytest.mark.parametrize(
    ("own", "inherited", "expected"),
    [
        ("$,$,$,$,.PARAPET.", "$,.SHEAR.", "PARAPET"),
        ("$,$,$,$,$", "$,.SHEAR.", "SHEAR"),
        ("$,$,$,$,.NOTDEFINED.", "$,.SHEAR.", "SHEAR"),
        ("'Gabion',$,$,$,.USERDEFINED.", "$,.SHEAR.", "Gabion"),
        ("'Gabion',$,$,$,$", "'Dry stone',.USERDEFINED.", "Dry stone"),
        ("'Gabion',$,$,$,$", "$,.USERDEFINED.", "Gabion"),
        ("$,$,$,$,.USERDEFINED.", "$,.NOTDEFINED.", "USERDEFINED"),
        ("'Gabion',$,$,$,$", "'Dry stone',.NOTDEFINED.", "NOTDEFINED"),
    ],
)
def test_the_predefined_type_is_its_own_else_its_types(own, inherited, expected):
    data = BUILDING.replace("'Wall',$,$,$,$,$,$", f"'Wall',$,{own}").replace("$,.STANDARD.", inherited)
    [wall] = ifcj.properties(spf(data), entities=["IfcWall"])
    assert (wall.type_name, wall.predefined_type) == ("Type", expected)


def test_types_of_processes_and_resources_have_their_own_word_for_user_defined():
    data = "#1=IFCTASKTYPE('0aaaaaaaaaaaaaaaaaaa01',$,'A',$,$,$,$,$,'Curing',.USERDEFINED.,$);"
    data += "#2=IFCCREWRESOURCETYPE('0aaaaaaaaaaaaaaaaaaa02',$,'B',$,$,$,$,$,'Divers',$,$,.USERDEFINED.);"
    found = ifcj.properties(spf(data), entities=["IfcTypeObject"])
    assert [(each.type_name, each.predefined_type) for each in found] == [(None, "Curing"), (None, "Divers")]


def attributes(statement, schema="IFC4", **options):
    element = ifcj.properties(spf(statement, schema), **options)[-1]
    found = {name: (each.values or each.value, each.unit) for name, each in element.attributes.items()}
    return element.predefined_type, found


def test_attributes_are_the_other_plain_values_with_their_units():
    door = "#1=IFCDOOR('0aaaaaaaaaaaaaaaaaaa01',#915,'Door','Oak',$,$,$,'D1',2100.,$,.GATE.,.REVOLVING.,$);"
    texts = {"Description": ("Oak", None), "Tag": ("D1", None), "OperationType": ("REVOLVING", None)}
    assert attributes(door) == ("GATE", texts | {"OverallHeight": (2100, "mm")})
    assert attributes(door, si=True) == ("GATE", texts | {"OverallHeight": (2.1, "m")})


def test_attributes_with_several_values():
    site = "#1=IFCSITE('0aaaaaaaaaaaaaaaaaaa01',$,$,$,$,$,$,$,$,(52,5,30),$,$,$,$);"
    assert attributes(site) == (None, {"RefLatitude": ((52, 5, 30), None)})
    case = "#1=IFCSTRUCTURALLOADCASE('0aaaaaaaaaaaaaaaaaaa01',$,$,$,$,$,$,$,$,$,(0.,0.,-1.));"
    assert attributes(case) == (None, {"SelfWeightCoefficients": ((0, 0, -1), None)})


def test_the_shape_type_of_ifc2x3_is_an_attribute():
    roof = "#1=IFCROOF('0aaaaaaaaaaaaaaaaaaa01',#915,$,$,$,$,$,$,.GABLE_ROOF.);"
    assert attributes(roof, "IFC2X3") == (None, {"ShapeType": ("GABLE_ROOF", None)})
