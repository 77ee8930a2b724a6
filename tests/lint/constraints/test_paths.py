import pytest

from support.constraint_models import (
    defined_by,
    door,
    door_type,
    guid,
    kg,
    label,
    metric,
    mm,
    on_objects,
    on_properties,
    outcomes,
    property_set,
    result,
    single,
    step,
    typed_by,
)

LAYERED = f"""#10=IFCWALL({guid(10)},$,'Wall',$,$,$,$,$,$);
#30=IFCRELASSOCIATESMATERIAL({guid(30)},$,$,$,(#10),#31);#31=IFCMATERIALLAYERSET((#32,#33),'Build-up',$);
#32=IFCMATERIALLAYER($,15.,$,'Plaster',$,$,$);#33=IFCMATERIALLAYER(#34,200.,$,'Core',$,$,$);#34=IFCMATERIAL('Brick',$,$);
{step(40, "HasAssociations", 41)}{step(41, "RelatingMaterial", 42, of="IfcRelAssociatesMaterial")}"""


def reason_at(*steps, sign="=", benchmark=None):
    return result(LAYERED, *steps, metric(20, sign, benchmark or mm(200), "#40"), on_objects(20, 10)).reason


@pytest.mark.parametrize(
    "steps",
    [
        step(42, "MaterialLayers", 43, at="(2)") + step(43, "LayerThickness"),
        step(42, "MaterialLayers", 43, name="Core") + step(43, "LayerThickness"),
        step(42, "MaterialLayers", 43) + step(43, "LayerThickness", of="IFCMATERIALLAYER", name="Core"),
        step(42, "MaterialLayers", 43, of="IfcMaterialLayer", at="(2)") + step(43, "layerThickness"),
    ],
)
def test_a_step_picks_from_a_collection_by_position_name_or_type(steps):
    assert reason_at(steps) == "200 mm = 200 mm: yes"


def test_a_collection_that_is_not_narrowed_gives_all_its_values():
    steps = step(42, "MaterialLayers", 43), step(43, "LayerThickness")
    assert reason_at(*steps) == "(15 mm, 200 mm) = 200 mm: no, not for 15 mm"


def test_a_step_without_an_attribute_gives_the_type():
    assert reason_at(step(42), benchmark=label("IfcMaterialLayerSet")).endswith(": yes")


@pytest.mark.parametrize(
    ("steps", "says"),
    [
        (step(42, "MaterialLayers", at="(3)"), "is not set"),
        (step(42, "MaterialLayers", at="(0)"), "is not set"),
        (step(42, "MaterialLayers", name="Skin"), "is not set"),
        (step(42, "Layers"), "IfcMaterialLayerSet has no attribute 'Layers'"),
        (step(42, "MaterialLayers", at="(1)"), "is not a value"),
        (step(42, "MaterialLayers", 40), "runs in a circle"),
        (step(42, "MaterialLayers", 99), "InnerReference of #42"),
    ],
)
def test_a_path_that_leads_to_no_value_says_why(steps, says):
    assert says in reason_at(steps)


def test_list_positions_go_into_lists_of_lists():
    points = "#11=IFCCARTESIANPOINTLIST3D(((1.,2.,3.),(4.,5.,6.)));#12=IFCTRIANGULATEDFACESET(#11,$,$,((1,2,2)),$);"
    shape = "#13=IFCSHAPEREPRESENTATION(#920,'Body','Tessellation',(#12));#14=IFCPRODUCTDEFINITIONSHAPE($,$,(#13));"
    steps = step(40, "Representation", 41), step(41, "Representations", 42, name="Body"), step(42, "Items", 43)
    steps += step(43, "Coordinates", 44), step(44, "CoordList", at="(2,3)")
    wall = f"#10=IFCWALL({guid(10)},$,$,$,$,$,#14,$,$);"
    got = result(points, shape, wall, *steps, metric(20, "=", mm(6), "#40"), on_objects(20, 10))
    assert got.reason == "6 mm = 6 mm: yes"


@pytest.mark.parametrize(
    "last", [step(42, "HasProperties", name="Weight"), step(42, "HasProperties", 43, name="Weight")]
)
def test_a_path_to_a_property_keeps_its_unit(last):
    load = single(30, kg(20000), "#33", "Weight"), property_set(31, "Load", 30), defined_by(32, 31, 10)
    steps = (
        step(40, "IsDefinedBy", 41, name="Load"),
        step(41, "RelatingPropertyDefinition", 42),
        step(43, "NominalValue"),
    )
    lines = door(10), *load, "#33=IFCSIUNIT(*,.MASSUNIT.,$,.GRAM.);", *steps, last, metric(20, "<", kg(21), "#40")
    assert result(*lines, on_objects(20, 10)).reason == "20000 g < 21 kg: yes"


def test_an_enumeration_is_compared_as_text():
    lines = door(10, kind=".GATE."), door(11, kind=".DOOR."), step(40, "PredefinedType")
    assert outcomes(*lines, metric(20, "=", label("GATE"), "#40"), on_objects(20, 10, 11)) == {10: "pass", 11: "fail"}


def test_the_benchmark_can_be_another_attribute():
    lines = door(10, 900.0, 2000.0), door(11, 2500.0, 2000.0), step(40, "OverallWidth"), step(41, "OverallHeight")
    assert outcomes(*lines, metric(20, "<", "#41", "#40"), on_objects(20, 10, 11)) == {10: "pass", 11: "fail"}


@pytest.mark.parametrize(("sign", "is_set", "is_unset"), [("!=", "pass", "fail"), ("=", "fail", "pass")])
def test_without_a_data_value_the_comparison_is_with_null(sign, is_set, is_unset):
    lines = door(10, 900.0), door(11), door(12, "'wide'"), step(40, "OverallWidth"), metric(20, sign, "$", "#40")
    assert outcomes(*lines, on_objects(20, 10, 11, 12)) == {10: is_set, 11: is_unset, 12: "unknown"}


@pytest.mark.parametrize("attribute", ["WeightValue", "OverallWidth"])
def test_on_a_quantity_a_path_counts_only_if_it_starts_there(attribute):
    lines = "#10=IFCQUANTITYWEIGHT('NetWeight',$,$,20.,$);", step(40, attribute), metric(20, "<=", kg(21), "#40")
    assert result(*lines, on_properties(20, 10)).reason == "20 kg ≤ 21 kg: yes"


def test_an_occurrence_has_the_attributes_that_only_its_type_declares():
    lines = (
        door_type(10),
        door(11),
        typed_by(12, 10, 11),
        step(40, "ElementType"),
        metric(20, "=", label("Flush"), "#40"),
    )
    assert outcomes(*lines, on_objects(20, 10)) == {10: "pass", 11: "pass"}


def test_a_path_into_the_sets_of_a_type_meets_what_an_occurrence_overrides():
    of_type = single(30, kg(20), name="Weight"), property_set(31, "Load", 30), door_type(10, 31)
    own = single(32, kg(30), name="Weight"), property_set(33, "Load", 32), defined_by(34, 33, 12)
    steps = step(40, "HasPropertySets", 41, name="Load"), step(41, "HasProperties", name="Weight")
    lines = *of_type, *own, door(11), door(12), typed_by(13, 10, 11, 12), *steps, metric(20, "<=", kg(21), "#40")
    assert outcomes(*lines, on_objects(20, 10)) == {10: "pass", 11: "pass", 12: "fail"}
