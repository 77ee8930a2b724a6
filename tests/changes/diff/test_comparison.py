import pytest

import ifcj

from support.copies import shuffled, small_models
from support.outside import need_shared
from support.project import spf
from support.rooms import DOOR, GROUND, WALL, WALL_TYPE, room


def changes(before, after):
    """By element and `what`. It must come out the same whether or not the models have the same #numbers."""
    difference, other = ifcj.diff(before, after), ifcj.diff(before, shuffled(ifcj.read(after)))
    assert (other.added, other.removed, other.changed) == (difference.added, difference.removed, difference.changed)
    assert other.unchanged == difference.unchanged
    return {(item.name, each.what): (each.before, each.after) for item in difference.changed for each in item.changes}


def at(*location):
    return {"location": location, "xAxis": (1, 0, 0), "zAxis": (0, 0, 1)}


def layer(name, thickness):
    return {"name": name, "category": None, "thickness": thickness, "unit": "m"}


def code(text):
    return ({"system": "NL-SfB", "code": text, "name": None},)


SOLID = {"holds": ("Body SweptSolid",)}
ADDRESS = {"holds": ("IfcPostalAddress",)}
BRICK, PLASTER = layer("Brick", 0.175), layer("Plaster", 0.025)


@pytest.mark.parametrize(
    ("old", "new", "name", "what", "before", "after"),
    [
        ("IFCWALL(", "IFCWALLSTANDARDCASE(", "North", "class", "IfcWall", "IfcWallStandardCase"),
        ("'North'", "'South'", "South", "Name", "North", "South"),
        ("'W1'", "$", "North", "Tag", "W1", None),
        ("'W1',.STANDARD.", "'W1',$", "North", "PredefinedType", "STANDARD", None),
        ("2100.,900.,$", "2100.,1000.,$", "Entrance", "OverallWidth", 0.9, 1),
        ("'Ely'", "'Wells'", "House", "BuildingAddress", ADDRESS, ADDRESS),
        ("MEASURE(200.)", "MEASURE(200.001)", "North", "Data.Width", 0.2, 0.200001),
        ("IFCLENGTHMEASURE(200.)", "IFCPOSITIVELENGTHMEASURE(200.)", "North", "Data.Width", 0.2, 0.2),
        ("(#111,#112,", "(#112,", "North", "Data.Width", 0.2, None),
        ("'red'),IFCLABEL('blue'", "'blue'),IFCLABEL('red'", "North", "Data.Colours", ("red", "blue"), ("blue", "red")),
        ("IFCINTEGER(2)", "IFCINTEGER(3)", "North", "Brick: Cost.Grade", 2, 3),
        ("(#121,#122)", "(#122,#121)", "North", "materials", (BRICK, PLASTER), (PLASTER, BRICK)),
        (",25.,", ",15.,", "North", "materials", (BRICK, PLASTER), (BRICK, layer("Plaster", 0.015))),
        ("'21.21'", "'21.22'", "North", "classifications", code("21.21"), code("21.22")),
        ("#21,2100.", "#21,2100.01", "Entrance", "shape", SOLID, SOLID),
        ("#201,#204", "#201,$", "Entrance", "shape", SOLID, None),
        ("(#301,#921)", "(#301,#13)", "Entrance", "placement", at(1, 2, 0), at(1, 2, 3)),
        # What others are tied to changes alone when it is renamed.
        ("'Ground'", "'Street'", "Street", "Name", "Ground", "Street"),
        ("'Brick 200'", "'Brick'", "Brick", "Name", "Brick 200", "Brick"),
        ("#915,'Shell'", "#915,'Skin'", "Skin", "Name", "Shell", "Skin"),
    ],
)
def test_one_edit_is_one_change(old, new, name, what, before, after):
    assert changes(room(), room(old, new)) == {(name, what): (before, after)}


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("MEASURE(19.)", "MEASURE(18.)", "North Data.Weight"),
        ("IFCREAL(20.)", "IFCREAL(22.)", "North Data.Loss"),
        (".LINEAR.", ".LOG_LOG.", "North Data.Loss"),
        ("'Maker',$,$,#912", "'Maker',$,$,#911", "North Data.Maker"),
        ("IFCBOOLEAN(.T.)", "IFCBOOLEAN(.F.)", "North Data.Core"),
        ("'REI 30'", "'REI 60'", "North Pset_WallCommon.FireRating, Brick 200 Pset_WallCommon.FireRating"),
        (
            "(#100),#400",
            "(#300),#400",
            "Hole Pset_WallCommon.FireRating, Hole type, North Pset_WallCommon.FireRating, North type",
        ),
        ("(#100),$,#140", "(#100,#200),$,#140", "Entrance groups"),
        ("(#100,#200),#2)", "(#100,#200),#3)", "Entrance storey, Hole storey, North storey"),
        ("(#100,#200),#2)", "(#100),#2)", "Entrance parent"),
        ("(1000.,2000.,0.)", "(1000.,2500.,0.)", "Entrance placement, Hole placement, North placement"),
        (
            "(#103,$,$)",
            "(#103,#21,#22);#22=IFCDIRECTION((0.,1.,0.))",
            "Entrance placement, Hole placement, North placement",
        ),
        ("#21=IFCDIRECTION((0.,0.,1.))", "#21=IFCDIRECTION((0.,0.,-1.))", "Entrance shape, North shape"),
    ],
)
def test_an_edit_changes_the_elements_that_it_bears_on(old, new, expected):
    assert ", ".join(" ".join(each) for each in changes(room(), room(old, new))) == expected


@pytest.mark.parametrize(
    "replacements",
    [
        ("1767225600", "1800000000"),
        (".AREA.,$,$,200.", ".AREA.,'Renamed',$,200."),
        ("'North',$,$,#101", "'North',*,$,#101"),
        ("#21,2500.", "#21,2500.0000000001"),
        ("#21,2500.", "#21,2500"),
        ("0aaaaaaaaaaaaaaaaaa110", "1bbbbbbbbbbbbbbbbbb110"),
        ("(#106));", "(#106,#106,#777));"),
        ("IFCLENGTHMEASURE(200.),$)", "IFCLENGTHMEASURE(0.2),#30);#30=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)"),
        ("#201=IFCLOCALPLACEMENT(#301,#921)", "#201=IFCLOCALPLACEMENT($,#102)"),
    ],
    ids=[
        "history",
        "label",
        "star",
        "noise",
        "integer",
        "id of a set",
        "repeat and dangling",
        "own unit",
        "same place",
    ],
)
def test_another_way_to_say_the_same_is_no_difference(replacements):
    assert changes(room(), room(*replacements)) == {}


def test_a_model_in_metres_is_the_same_and_the_same_numbers_in_metres_are_not():
    metres = (".MILLI.,.METRE.", "$,.METRE.")
    converted = (
        *(".ELEMENT.,3000.", ".ELEMENT.,3.", "(0.,0.,3000.)", "(0.,0.,3.)", "(1000.,2000.,0.)", "(1.,2.,0.)"),
        *("#21,2500.", "#21,2.5", "200.,4000.", "0.2,4.", "MEASURE(200.)", "MEASURE(0.2)", "175.", "0.175"),
        *(",25.,", ",0.025,", "2100.,900.,$", "2.1,0.9,$", "#21,2100.", "#21,2.1", "40.,900.", "0.04,0.9"),
    )
    assert changes(room(), room(*metres, *converted)) == {}
    found = changes(room(), room(*metres))
    assert found["North", "Data.Width"] == (0.2, 200)
    assert found["North", "placement"] == (at(1, 2, 0), at(1000, 2000, 0))
    assert ("North", "shape") in found


def test_another_global_id_is_another_element():
    difference = ifcj.diff(room(), room(DOOR, "1" + DOOR[1:]))
    assert difference.removed == (ifcj.ElementDifference(DOOR, "IfcDoor", "Entrance", "Ground"),)
    assert [each.ifc_guid for each in difference.added] == ["1" + DOOR[1:]]
    assert (difference.changed, difference.unchanged) == ((), 8)


def test_what_is_tied_to_a_replaced_element_has_changed():
    found = changes(room(), room(GROUND, "1" + GROUND[1:], WALL_TYPE, "1" + WALL_TYPE[1:]))
    assert list(found) == [("Entrance", "parent"), ("North", "parent"), ("North", "type")]


def test_a_partial_document_lacks_no_shape_and_the_result_says_so(tmp_path):
    ifcj.convert(room("'W1'", "'W2'", "#21,2500.", "#21,9."), tmp_path / "a.json", geometry=False, owner_history=False)
    difference = ifcj.diff(room(), tmp_path / "a.json")
    assert [(item.ifc_guid, each.what) for item in difference.changed for each in item.changes] == [(WALL, "Tag")]
    assert difference.not_compared == (
        f"Placements and shapes were not compared, because {tmp_path / 'a.json'} has no geometry.",
    )


def test_two_releases_are_compared_in_what_both_declare():
    door = "#1=IFCDOOR('0aaaaaaaaaaaaaaaaaaa01',#915,'Door',$,$,$,$,$,2100.,{});"
    before, after = spf(door.format("900."), "IFC2X3"), spf(door.format("800.,.GATE.,.SINGLE_SWING_LEFT.,$"))
    assert changes(before, after) == {("Door", "OverallWidth"): (0.9, 0.8)}
    assert "IFC2X3 and IFC4" in ifcj.diff(before, after).not_compared[0]


def walls(guid, *descriptions):
    rows = (f"#{n}=IFCWALL({guid},$,'Wall','{text}',$,$,$,$,$);" for n, text in enumerate(descriptions, start=1))
    return spf("\n".join(rows))


@pytest.mark.parametrize("guid", [f"'{WALL}'", "'no GlobalId'", "''", "$"])
def test_elements_with_one_global_id_are_paired_with_their_twins_first(guid):
    assert changes(walls(guid, *"abc"), walls(guid, *"xca")) == {("Wall", "Description"): ("b", "x")}
    difference = ifcj.diff(walls(guid, *"abc"), walls(guid, *"ca"))
    assert (len(difference.removed), difference.changed, difference.unchanged) == (1, (), 3)


def test_without_a_global_id_another_name_is_another_element():
    difference = ifcj.diff(walls("$", "a"), walls("$", "a").replace(b"'Wall'", b"'Fence'"))
    assert [[each.name for each in side] for side in (difference.added, difference.removed)] == [["Fence"], ["Wall"]]


def test_the_order_of_properties_with_one_name_does_not_count_unless_the_number_is_their_own():
    def two(second_name, first, second):
        more = f"#118=IFCPROPERTYSINGLEVALUE('{second_name}',$,IFCLENGTHMEASURE({second}.),$);"
        return room("(#111,", "(#111,#118,", "MEASURE(200.)", f"MEASURE({first}.)", more=more)

    assert changes(two("Width", 1, 2), two("Width", 2, 1)) == {}
    assert changes(two("Width", 1, 2), two("Width", 3, 1)) == {("North", "Data.Width"): (0.002, 0.003)}
    assert len(changes(two("Width (2)", 1, 2), two("Width (2)", 2, 1))) == 2


def test_the_order_of_an_elements_several_containers_or_types_does_not_count():
    others = """
    #{}=IFCRELCONTAINEDINSPATIALSTRUCTURE('1aaaaaaaaaaaaaaaaaa008',$,$,$,(#100),#3);
    #{}=IFCRELDEFINESBYTYPE('1aaaaaaaaaaaaaaaaaa009',$,$,$,(#100),#410);
    #410=IFCWALLTYPE('1aaaaaaaaaaaaaaaaaa410',$,'Bare',$,$,$,$,$,$,.SHEAR.);
    """
    first, last = room("#1=", others.format(8, 9) + "#1="), room(more=others.format(508, 509))
    assert changes(first, last) == {}
    assert {each.rule for each in ifcj.diff(first, shuffled(ifcj.read(last))).notes} == {"model/inverse-count"}


def test_an_element_of_an_unknown_entity_is_compared_as_far_as_can_be():
    before = room("IFCDOOR(", "IFCPORTAL(")
    after = room("IFCDOOR(", "IFCPORTAL(", "'Entrance'", "'Exit'", "#21,2100.", "#21,2000.")
    assert changes(before, before) == {}
    assert list(changes(before, after)) == [("Exit", "Name"), ("Exit", "attributes")]


@pytest.mark.parametrize("end", ["#106", "#1000"], ids=["chain", "circle"])
def test_a_shape_that_is_thousands_deep_is_compared_to_its_end(end):
    def clipped(operator):
        chain = [f"#{n}=IFCBOOLEANRESULT(.UNION.,#{n + 1},#206);" for n in range(1000, 3000)]
        return room(
            "(#106));", "(#1000));", more="\n".join([*chain, f"#3000=IFCBOOLEANRESULT({operator},{end},#206);"])
        )

    assert changes(clipped(".UNION."), clipped(".UNION.")) == {}
    assert list(changes(clipped(".UNION."), clipped(".DIFFERENCE."))) == [("North", "shape")]


def test_placements_in_a_circle_are_compared_by_their_content():
    circle = ("#101=IFCLOCALPLACEMENT(#11,", "#101=IFCLOCALPLACEMENT(#201,")
    assert changes(room(*circle), room(*circle)) == {}
    assert len(changes(room(*circle), room(*circle, "(1000.,2000.,0.)", "(1.,2.,0.)"))) == 3


def test_minus_one_is_not_minus_two():
    assert len(changes(room("#21,2500.", "#21,-0.001"), room("#21,2500.", "#21,-0.002"))) == 1


@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
def test_workers_find_the_same():
    after = shuffled(ifcj.read(room("'W1'", "'W2'", "#21,2100.", "#21,9.")))
    many = "\n".join(f"#{n}=IFCGROUP('1aaaaaaaaaaaaaaaaa{n}',$,$,$,$);" for n in range(1000, 1600))
    difference = ifcj.diff(room(more=many), after, jobs=2)
    assert (len(difference.removed), len(difference.changed)) == (600, 2)
    assert difference == ifcj.diff(room(more=many), after)


@pytest.mark.parametrize("path", small_models())
def test_a_small_real_model_is_the_same_as_its_document_and_as_a_shuffled_copy(path):
    model = ifcj.read(need_shared(path))
    assert not ifcj.diff(model, ifcj.convert(model, to="json", ids=False).content)
    assert not ifcj.diff(model, shuffled(model))
