import orjson
import pytest

import ifcj
from ifcj.model.guid import expand
from ifcj.model.values import references_in

from support.copies import shuffled, small_models
from support.outside import need_shared
from support.project import spf
from support.rooms import DOOR, OPENING, WALL, room
from support.same_model import difference

STYLES = [{}, {"ids": False}, {"layout": "flat", "ids": False, "owner_history": False}, {"owner_history": False}]
each_style = pytest.mark.parametrize("style", STYLES, ids=str)


def partial(original, style):
    return orjson.loads(ifcj.convert(original, to="json", geometry=False, inverse=False, **style).content)


def objects(value):
    if type(value) is dict:
        yield from [value] if "ref" not in value and "type" in value else []
        value = list(value.values())
    for item in value if type(value) is list else ():
        yield from objects(item)


def find(document, **keys):
    return next(each for each in objects(document["data"]) if keys.items() <= each.items())


def remove(document, guid):
    """Delete an element as a careful person would: with the relationships that it is an end of, and from all lists."""
    uuid, kept = expand(guid), []
    for item in document["data"]:
        for key, value in item.items():
            if type(value) is list:
                item[key] = [each for each in value if type(each) is not dict or each.get("ref") != uuid]
        if item["globalId"] != uuid and not any(
            type(each) is dict and each.get("ref") == uuid for each in item.values()
        ):
            kept.append(item)
    document["data"] = kept


def back(document, original):
    conversion = ifcj.convert(document, to="spf", original=original)
    model = ifcj.read(conversion.content)
    assert [number for each in model for number in references_in(each.row) if model.get(number) is None] == []
    return model, conversion.difference


def rows(model):
    return {each.id: (each.type, each.row) for each in model}


def touched(original, model):
    before, after = rows(ifcj.read(original)), rows(model)
    changed = {number for number in before.keys() & after.keys() if before[number] != after[number]}
    return changed, before.keys() - after.keys(), sorted(after[number][0] for number in after.keys() - before.keys())


@each_style
def test_an_unedited_document_gives_the_original(style):
    model, found = back(partial(room(), style), room())
    assert (rows(model), bool(found)) == (rows(ifcj.read(room())), False)


@each_style
def test_an_edit_touches_only_its_instance(style):
    document = partial(room(), style)
    find(document, name="Entrance")["overallWidth"] = 1000
    find(document, name="Width")["nominalValue"]["value"] = 250
    find(document, name="Plaster")["name"] = "Lime"
    model, found = back(document, room())
    assert touched(room(), model) == ({200, 111, 124}, set(), [])
    assert [each.what for item in found.changed for each in item.changes] == ["OverallWidth", "Data.Width", "materials"]


@each_style
def test_a_deleted_element_takes_its_geometry_and_styles_along(style):
    document = partial(room(), style)
    remove(document, DOOR)
    model, found = back(document, room())
    assert touched(room(), model) == ({6, 214}, {200, 201, 204, 205, 206, 207, 210, 211, 212, 213, 303}, [])
    assert ([each.ifc_guid for each in found.removed], found.changed) == ([DOOR], ())


@each_style
def test_a_door_stays_in_its_place_when_the_opening_that_it_rests_on_goes(style):
    document = partial(room(), style)
    remove(document, OPENING)
    assert back(document, room())[1].changed == ()


@each_style
def test_a_new_element_takes_no_number_of_the_geometry(style):
    original = room(more="#5000=IFCCARTESIANPOINT((1.,1.));\n#916=IFCDIRECTION((1.,1.));")
    document = partial(original, style)
    document["data"].append({"type": "IfcSlab", "globalId": expand("1" + WALL[1:]), "expressId": 916})
    document["data"].append({"type": "IfcBeam", "globalId": expand("2" + WALL[1:])})
    model, found = back(document, original)
    assert (touched(original, model), len(found.added)) == ((set(), set(), ["IfcBeam", "IfcSlab"]), 2)


def test_before_ifc4_a_new_element_gets_an_owner_history():
    original = spf("", "IFC2X3")
    document = partial(original, {"owner_history": False})
    document["data"].append({"type": "IfcBeam", "globalId": expand(WALL)})
    assert back(document, original)[0].by_guid(WALL)["OwnerHistory"].id == 915


@each_style
def test_an_element_of_another_class_keeps_its_shape(style):
    document = partial(room(), style)
    find(document, name="North")["type"] = "IfcWallStandardCase"
    [wall] = back(document, room())[1].changed
    assert [each.what for each in wall.changes] == ["class"]


def test_an_element_with_another_global_id_keeps_its_shape_if_it_keeps_its_number():
    document = orjson.dumps(partial(room(), {})).replace(expand(DOOR).encode(), expand("1" + DOOR[1:]).encode())
    assert touched(room(), back(document, room())[0]) == ({200}, set(), [])


@each_style
def test_moving_the_origin_that_shapes_share_moves_no_shape(style):
    document = partial(room(), style)
    find(document, type="IfcCartesianPoint")["coordinates"] = [5, 0, 0]
    model, found = back(document, room())
    assert touched(room(), model) == ({920}, set(), ["IfcAxis2Placement3D", "IfcCartesianPoint"])
    assert (model[920]["WorldCoordinateSystem"]["Location"]["Coordinates"], bool(found)) == ((5, 0, 0), False)


@each_style
def test_a_context_that_shapes_need_stays(style):
    document = partial(room(), style)
    document["data"].remove(find(document, contextIdentifier="Body"))
    assert touched(room(), back(document, room())[0]) == (set(), set(), [])


@each_style
def test_what_the_document_has_stays_although_nothing_uses_it(style):
    document = partial(room(), style)
    del find(document, name="House")["buildingAddress"]
    document["data"].append({"type": "IfcPostalAddress", "town": "Ely", "addressLines": ["1 Quay"], "expressId": 14})
    document["data"] = [each for each in document["data"] if each.get("town") is None or "globalId" not in each]
    assert back(document, room())[0].count("IfcPostalAddress") == 1


def test_an_original_with_other_numbers_gives_its_own():
    other = shuffled(ifcj.read(room()))
    model, found = back(partial(room(), {}), other)
    assert (rows(model).keys(), bool(found)) == (rows(ifcj.read(other)).keys(), False)


@each_style
def test_a_reference_to_a_deleted_element_stops_the_gate_at_its_place_and_stays_dangling_without(style):
    document = partial(room(), style)
    document["data"].remove(find(document, name="Entrance"))
    with pytest.raises(ifcj.GateError) as stopped:
        back(document, room())
    found = [(each.rule, each.pointer[:6]) for each in stopped.value.report.findings if each.severity == "error"]
    assert found == [("model/dangling-reference", "/data/")] * 2
    model = ifcj.read(ifcj.convert(document, to="spf", original=room(), lint=False).content)
    assert model.get(model[303].raw("RelatedBuildingElement")) is None


@each_style
def test_the_faults_of_the_original_pass_and_stay(style):
    faulty = room("(#301,#921)", "(#301,#777)", "MEASURE(19.)", "MEASURE(29.)", "#201,#204", "#201,#778")
    result = ifcj.convert(partial(faulty, style), to="spf", original=faulty)
    assert (rows(ifcj.read(result.content)), result.report.baselined) == (
        rows(ifcj.read(faulty)),
        len(ifcj.check(faulty).findings),
    )


@pytest.mark.parametrize(
    ("original", "cause"),
    [
        (room().replace(b"'0aaa", b"'1aaa"), "it has none of the document's 9 elements"),
        (spf("").replace(b"2026", b"2025"), "it has only 1 of the document's 9 elements"),
        (room("('IFC4')", "('IFC4X3_ADD2')"), "it is IFC4X3_ADD2, and the document IFC4"),
    ],
    ids=["another model", "the same template", "another release"],
)
def test_a_wrong_original_is_refused(original, cause):
    with pytest.raises(ifcj.UsageError, match=f"this is not the original of .*{cause}"):
        back(partial(room(), {}), original)


def test_an_original_of_another_time_gets_a_warning():
    [note] = ifcj.convert(partial(room(), {}), to="spf", original=room("2026-01-01", "2026-02-02")).notes
    assert "2026-02-02" in note.message


def test_without_its_original_a_partial_document_names_the_option():
    [note] = ifcj.convert(partial(room(), {}), to="spf").notes
    assert "has no geometry; --original" in note.message


@pytest.mark.parametrize("path", small_models())
def test_the_barest_document_of_a_small_real_model_gives_that_model(path, tmp_path):
    model = ifcj.read(need_shared(path))
    document = ifcj.convert(model, to="json", geometry=False, owner_history=False, ids=False).content
    assert not ifcj.convert(document, tmp_path / "back.ifc", original=model).difference
    assert difference(need_shared(path), tmp_path / "back.ifc") is None
