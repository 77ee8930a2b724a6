"""Documents as other converters write them, and as the specification of ifcJSON allows them."""

import json

import pytest

import ifcj
from ifcj.converter.ifcjson.read.syntax import objects_in
from ifcj.model.guid import compress
from ifcj.model.values import Binary, Typed

from support.outside import need_module, need_shared, shared_files
from support.project import brief

WALL, SLAB, REL, SET, SHAPE = (f"22e66ddf-794d-40bb-8aa5-3dda450d825{digit}" for digit in range(5))
DOCUMENTS = [*shared_files("corpus/ifcjson/python/*.json"), *shared_files("corpus/ifcjson/java/*.json")]
ORIGIN = {"type": "IfcAxis2Placement3D", "location": {"type": "IfcCartesianPoint", "coordinates": [0, 0, 0]}}


def foreign(*items, **envelope):
    return {"type": "ifcJSON", "schemaIdentifier": "IFC4", **envelope, "data": list(items)}


def own(*items):
    return foreign(*items, ifcjFormat=1)


def only(model, entity):
    (instance,) = model.by_type(entity)
    return instance


def value_of(nominal, document=foreign):
    model = ifcj.read(document({"type": "IfcPropertySingleValue", "name": "P", "nominalValue": nominal}))
    return model[1].raw("NominalValue")


def as_spf(path, tmp_path):
    ifcj.convert(need_shared(path), tmp_path / "model.ifc", lint=False)
    ifcopenshell = need_module("ifcopenshell")
    return ifcopenshell.open(tmp_path / "model.ifc"), ifcopenshell.open(need_shared(path).with_suffix(".ifc"))


@pytest.mark.parametrize("path", DOCUMENTS)
def test_the_peer_finds_every_product_and_every_property_value_of_a_document(path, tmp_path):
    found, original = as_spf(path, tmp_path)
    products = [
        {each.GlobalId: (each.is_a(), each.Name or None) for each in m.by_type("IfcProduct")} for m in (found, original)
    ]
    assert products[0] == products[1]

    def text(value):
        return value["value"] if isinstance(value, dict) else value

    held = {
        (text(each["name"]), each["nominalValue"]["type"], each["nominalValue"].get("value", ""))
        for each in objects_in(json.loads(need_shared(path).read_bytes()))
        if "nominalValue" in each
    }
    properties = [each for each in found.by_type("IfcPropertySingleValue") if each.NominalValue]
    assert {(each.Name, each.NominalValue.is_a(), each.NominalValue.wrappedValue) for each in properties} == held


@pytest.mark.parametrize("path", DOCUMENTS)
def test_nothing_of_a_document_is_dropped_and_its_copies_break_no_rule(path):
    def rules(source):
        return {each.rule for each in ifcj.check(source).findings}

    # The converters themselves leave out empty properties, parent contexts and project libraries.
    lost = {"schema/size"} if "python" in path else {"schema/required", "syntax/release"}
    assert rules(need_shared(path)) - rules(need_shared(path).with_suffix(".ifc")) <= lost


@pytest.mark.parametrize(
    "name",
    [
        *("java/bath-csg-solid", "java/tessellated-item", "java/mapped-shape-with-multiple-items"),
        *("python/hello-wall-ifc2x3", "python/mapped-shape-with-transformation", "python/slab-openings"),
    ],
)
def test_the_products_have_the_shapes_of_the_original(name, tmp_path):
    geom = need_module("ifcopenshell.geom")
    settings = geom.settings()
    settings.set("use-world-coords", True)

    def corners(model):
        shapes = {e.GlobalId: geom.create_shape(settings, e) for e in model.by_type("IfcElement") if e.Representation}
        points = {guid: [round(each, 5) for each in shape.geometry.verts] for guid, shape in shapes.items()}
        return {guid: set(zip(each[::3], each[1::3], each[2::3], strict=True)) for guid, each in points.items()}

    found, original = map(corners, as_spf(f"corpus/ifcjson/{name}.json", tmp_path))
    assert found == original != {}


@pytest.mark.parametrize(
    ("name", "dialect"),
    [
        ("geomgym_parametric_footing.ifcjson", "GeometryGym"),
        ("ifcjson5a_hello_wall.json", "ifcJSON-5a"),
        ("sketchup_hello_wall.json", "SketchUp"),
    ],
)
def test_the_other_dialects_of_the_corpus_are_refused_by_name(name, dialect):
    with pytest.raises(ifcj.ReadError, match=dialect):
        ifcj.read(need_shared(f"corpus/ifcjson/other/{name}").read_bytes())


@pytest.mark.parametrize(
    ("document", "name"),
    [
        ({"header": {"ifcxVersion": "ifcx_alpha"}, "imports": [], "schemas": {}, "data": []}, "IFCX"),
        ({"data": [{"path": WALL, "attributes": {"bsi::ifc::class": {"code": "IfcWall"}}}]}, "IFCX"),
        ([{"disclaimer": "early"}, {"def": "class", "type": "UsdGeom:Xform", "name": "N1"}], "IFCX"),
        ({"fileSchema": "IFC.JSON5a", "data": []}, "ifcJSON-5a"),
        ([{"type": "Wall", "globalId": WALL}], "ifcJSON-5a"),
        ({"DATA": [{"type": "IfcWall", "GlobalId": compress(WALL)}]}, "GeometryGym"),
        ([{"type": "IfcWall", "GlobalId": compress(WALL)}], "keys in capitals"),
        ([{"Type": "IfcWall", "GlobalId": WALL}], "keys in capitals"),
        ([{"Class": "IfcWall", "GlobalId": WALL}], "SketchUp"),
        ({"asset": {"version": "2.0"}, "nodes": []}, "glTF"),
        ({"type": "FeatureCollection", "features": []}, "GeoJSON"),
        ({"ifcjBaseline": 1, "findings": []}, "--baseline"),
        ({"message": "Not Found"}, "JSON, not ifcJSON"),
        ({"data": None, "errors": []}, "JSON, not ifcJSON"),
        ([], "JSON, not ifcJSON"),
        ({"type": "ifcJSON", "ifcjFormat": 2, "data": []}, "a later ifcj"),
        ({"type": "ifcJSON", "ifcjFormat": "1", "data": []}, "must be a number"),
        ({"type": "ifcJSON", "ifcjFormat": 1, "Data": [{"type": "IfcWall"}]}, "a list under 'data'"),
    ],
)
@pytest.mark.parametrize("indent", [None, 2])
def test_json_that_is_not_ifcjson_4_is_refused_by_name(document, name, indent):
    with pytest.raises(ifcj.ReadError, match=name):
        ifcj.read(json.dumps(document, indent=indent).encode())


@pytest.mark.parametrize(
    "wrap",
    [
        lambda item: foreign(item, type="IFC.JSON"),
        lambda item: own(item) | {"type": "IFC.JSON"},
        lambda item: {"fileSchema": "IFC.JSON4", "data": [item]},
        lambda item: [item],
        lambda item: item,
    ],
)
def test_the_envelope_can_have_another_type_or_be_left_out(wrap):
    model = ifcj.read(wrap({"type": "IfcWall", "globalId": WALL, "name": "W"}))
    assert (model.schema, model[1]["GlobalId"], model[1]["Name"]) == ("IFC4", compress(WALL), "W")
    assert [each.rule for each in model.notes if each.severity != "note"] == []


def test_a_header_that_spells_out_the_entries_of_spf_is_read():
    name = {"name": "a.ifc", "time_stamp": "2020-02-22T11:10:04", "author": "A", "originating_system": "CAD"}
    header = {"file_description": {"description": "D"}, "file_name": name, "file_schema": "IFC2X3"}
    model = ifcj.read({"header": header, "data": [{"type": "IfcMaterial", "name": "Oak"}]})
    assert dict(model.header.entries)["FILE_NAME"] == ("a.ifc", "2020-02-22T11:10:04", ("A",), ("",), "", "CAD", "")
    assert (model.schema, dict(model.header.entries)["FILE_DESCRIPTION"], model.notes) == (
        "IFC2X3",
        (("D",), "2;1"),
        (),
    )


@pytest.mark.parametrize(
    ("item", "release"),
    [
        ({"type": "IfcPerson", "id": "P"}, "IFC2X3"),
        ({"type": "IfcPerson", "identification": "P"}, "IFC4"),
        ({"type": "IfcRoad", "globalId": WALL}, "IFC4X3_ADD2"),
    ],
)
def test_a_missing_release_is_guessed_from_types_and_keys_and_reported(item, release):
    model = ifcj.read([item])
    assert (model.schema, [each.rule for each in model.notes]) == (release, ["syntax/release"])


def test_a_release_can_be_spelt_with_a_point():
    assert ifcj.read(foreign(schemaIdentifier="IFC 4.3")).release.name == "IFC4X3_ADD2"


@pytest.mark.parametrize("document", [own, foreign])
@pytest.mark.parametrize("reference", [WALL, WALL.upper(), compress(WALL), {"ref": WALL}, {"ref": compress(WALL)}])
@pytest.mark.parametrize("global_id", [WALL, WALL.upper(), compress(WALL)])
def test_a_reference_finds_its_object_however_either_spells_the_id(document, reference, global_id):
    group = {"type": "IfcRelAssignsToGroup", "globalId": REL, "relatedObjects": [reference], "name": None}
    model = ifcj.read(document(group, {"type": "IfcWall", "globalId": global_id}))
    assert [each["GlobalId"] for each in model[1]["RelatedObjects"]] == [compress(WALL)]
    assert model.notes == ()


@pytest.mark.parametrize("document", [own, foreign])
def test_a_value_can_stand_under_a_key_that_names_its_kind(document):
    assert value_of({"type": "IfcBoolean", "booleanValue": False}, document) == Typed("IfcBoolean", False)
    assert value_of({"type": "IfcLabel", "stringValue": "x"}, document) == Typed("IfcLabel", "x")


@pytest.mark.parametrize(
    ("nominal", "value"),
    [
        ({"type": "IfcLabel"}, Typed("IfcLabel", "")),
        ({"type": "IfcReal"}, None),
        ({"type": "ifcLogical", "value": ".U."}, Typed("IfcLogical", "U")),
        ({"type": "IfcBinary", "value": "1111111100000001"}, Typed("IfcBinary", Binary("0FF01"))),
        ({"type": "IfcBinary", "value": "00110"}, Typed("IfcBinary", Binary("00110"))),
        ({"type": "IfcComplexNumber", "value": [{"type": "IfcReal", "value": 1}]}, Typed("IfcComplexNumber", (1.0,))),
    ],
)
def test_the_values_of_other_tools_are_read(nominal, value):
    assert value_of(nominal) == value


@pytest.mark.parametrize("document", [own, foreign])
def test_a_type_can_be_left_out_where_the_keys_tell_it(document):
    placement = {"relativePlacement": {"location": {"coordinates": [0, 0, 1], "dim": 3}, "axis": None}}
    model = ifcj.read(document({"type": "IfcWall", "globalId": WALL, "objectPlacement": placement}))
    assert [each.type for each in model][1:] == ["IfcLocalPlacement", "IfcAxis2Placement3D", "IfcCartesianPoint"]
    assert model.notes == ()


def test_a_type_that_the_keys_do_not_tell_is_not_guessed():
    with pytest.raises(ifcj.ReadError, match="without a 'type'"):
        ifcj.convert(foreign({"type": "IfcLocalPlacement", "relativePlacement": {"location": WALL}}), lint=False)


def test_the_wrappers_and_the_keys_of_the_java_converter_are_read():
    def wrapped(name, *values):
        return [{"type": name, "value": each} for each in values]

    point = {"type": "IfcCartesianPoint", "coordinates": wrapped("IfcLengthMeasure", 1, 2, 3), "dim": 0}
    mesh = {
        "type": "IfcTriangulatedFaceSet",
        "coordinates": {"type": "IfcCartesianPointList3D", "coordList": [point]},
        "coordIndex": [{"positiveIntegers": wrapped("IfcPositiveInteger", 1, 2, 3)}],
    }
    angle = {"type": "IfcCompoundPlaneAngleMeasure", "degrees": 24, "minutes": 28, "seconds": 0}
    site = {"type": "IfcSite", "globalId": WALL, "refLatitude": angle, "compositionType": ".element."}
    model = ifcj.read(foreign(mesh, site, {"type": "IfcBlock", "xlength": wrapped("IfcPositiveLengthMeasure", 2)[0]}))
    assert only(model, "IfcCartesianPointList3D")["CoordList"] == ((1.0, 2.0, 3.0),)
    assert model[1]["CoordIndex"] == ((1, 2, 3),)
    assert [only(model, "IfcSite")[name] for name in ("RefLatitude", "CompositionType")] == [(24, 28, 0), "ELEMENT"]
    assert (only(model, "IfcBlock")["XLength"], model.notes) == (2.0, ())


def defining(**ends):
    values = [{"type": "IfcPropertySingleValue", "name": "P"}]
    pset = {"type": "IfcPropertySet", "globalId": SET, "name": "S", "hasProperties": values}
    return {"type": "IfcRelDefinesByProperties", "globalId": REL, "relatingPropertyDefinition": pset, **ends}


@pytest.mark.parametrize("document", [own, foreign])
def test_a_relationship_under_an_inverse_attribute_gets_its_holder_as_the_missing_end(document):
    model = ifcj.read(document({"type": "IfcWall", "globalId": WALL, "isDefinedBy": [defining()]}))
    assert [each.type for each in only(model, "IfcRelationship")["RelatedObjects"]] == ["IfcWall"]
    assert model.notes == ()


@pytest.mark.parametrize("ends", [{}, {"relatedObjects": [WALL, SLAB]}])
def test_a_relationship_that_stands_under_each_of_its_objects_is_one(ends):
    holders = [("IfcWall", WALL), ("IfcSlab", SLAB)]
    document = foreign(*({"type": name, "globalId": id_, "isDefinedBy": [defining(**ends)]} for name, id_ in holders))
    model = ifcj.read(document)
    assert [each.type for each in only(model, "IfcRelationship")["RelatedObjects"]] == ["IfcWall", "IfcSlab"]
    assert (len(model), ifcj.check(document).findings) == (5, ())


@pytest.mark.parametrize("step", [1, -1])
def test_an_object_with_only_its_type_and_its_id_is_a_reference(step):
    wall = {"type": "IfcWall", "globalId": WALL}
    model = ifcj.read(foreign(*[wall | {"name": "W"}, defining(relatedObjects=[wall])][::step]))
    assert only(model, "IfcRelationship")["RelatedObjects"] == (only(model, "IfcWall"),)
    assert only(model, "IfcWall")["Name"] == "W"


def test_a_derived_attribute_is_dropped_but_not_an_object_in_it_that_has_an_id():
    unit = {"type": "IfcSIUnit", "unitType": "LENGTHUNIT", "name": "METRE", "dimensions": {"LengthExponent": 1}}
    edge = {"type": "IfcOrientedEdge", "edgeStart": {"type": "IfcVertex", "globalId": SHAPE}}
    model = ifcj.read(foreign(unit, edge, {"type": "IfcVertexLoop", "loopVertex": SHAPE}))
    assert only(model, "IfcVertexLoop")["LoopVertex"] == only(model, "IfcVertex")
    assert (len(model), model.notes) == (4, ())


def test_the_type_of_a_value_can_be_left_out_where_only_one_fits():
    model = ifcj.read(foreign({"type": "IfcTrimmedCurve", "trim1": [{"value": 1}]}))
    assert model[1].raw("Trim1") == (Typed("IfcParameterValue", 1.0),)
    assert value_of({"booleanValue": True}) == Typed("IfcBoolean", True)
    assert value_of({"value": 2.5}) == 2.5


def test_objects_that_share_an_id_but_differ_are_not_merged():
    wall = {"type": "IfcWall", "globalId": WALL, "isDefinedBy": [defining()]}
    slab = {"type": "IfcSlab", "globalId": SLAB, "isDefinedBy": [defining(name="other")]}
    assert [each.rule for each in ifcj.check(foreign(wall, slab)).findings] == ["model/duplicate-guid"]


def test_the_copy_of_a_shape_under_an_inverse_attribute_is_that_shape():
    shape = {"type": "IfcProductDefinitionShape", "representations": [{"ref": SHAPE}]}
    representation = {"type": "IfcShapeRepresentation", "globalId": SHAPE, "ofProductRepresentation": [shape]}
    model = ifcj.read(foreign(representation, {"type": "IfcWall", "globalId": WALL, "representation": shape}))
    assert only(model, "IfcWall")["Representation"] == only(model, "IfcProductDefinitionShape")
    assert model.notes == ()


def test_the_copy_of_a_parent_placement_is_that_placement_but_equal_placements_of_products_stay_two():
    parent = {"type": "IfcLocalPlacement", "relativePlacement": ORIGIN}
    child = {"type": "IfcLocalPlacement", "placementRelTo": parent, "relativePlacement": ORIGIN}
    products = [("IfcWall", WALL, child), ("IfcSlab", SLAB, child), ("IfcSite", REL, parent)]
    model = ifcj.read(foreign(*({"type": n, "globalId": g, "objectPlacement": p} for n, g, p in products)))
    wall, slab, site = (only(model, name)["ObjectPlacement"] for name, _, _ in products)
    assert wall != slab
    assert wall["PlacementRelTo"] == slab["PlacementRelTo"] == site
    assert (model.count("IfcLocalPlacement"), model.count("IfcCartesianPoint")) == (3, 3)


def test_what_stands_only_under_an_inverse_attribute_is_kept_once():
    layer = {"type": "IfcPresentationLayerAssignment", "name": "L", "assignedItems": [WALL, SLAB]}
    shapes = [{"type": "IfcShapeRepresentation", "globalId": id_, "layerAssignments": [layer]} for id_ in (WALL, SLAB)]
    assert len(only(ifcj.read(foreign(*shapes)), "IfcPresentationLayerAssignment")["AssignedItems"]) == 2


@pytest.mark.parametrize(
    "item",
    [
        {"type": "IfcPropertySingleValue", "name": "P", "nominalValue": {"type": "IfcLabel"}},
        {"type": "IfcPropertySingleValue", "name": "P", "nominalValue": {"type": "IfcReal", "value": None}},
        {"type": "IfcPropertyListValue", "name": "P", "listValues": {"type": "IfcLabel", "value": "x"}},
        {"type": "IfcActorRole", "role": "architect"},
        {"type": "IfcMaterial", "name": {"type": "IfcReal", "value": "Oak"}},
        {"type": "IfcMaterial", "name": "Oak", "Description": "x"},
    ],
)
def test_the_habits_of_other_tools_are_faults_in_a_document_of_ifcj(item):
    assert [each.split("/")[0] for each in brief(ifcj.check(own(item)).findings)] == ["error schema"]
    assert ifcj.check(foreign(item)).findings == ()
