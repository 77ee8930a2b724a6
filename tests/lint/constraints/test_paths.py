import pytest

import ifcj

from support.constraint_models import (
    defined_by,
    door,
    door_type,
    found,
    guid,
    kg,
    label,
    metric,
    mm,
    old_objective,
    on_objects,
    on_properties,
    outcomes,
    property_set,
    report,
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


HEAVIEST = metric(20, "<=", kg(21), name="Heaviest")


def load(weight, owner=None, number=30, names=("Load", "Weight")):
    lines = single(number, kg(weight), name=names[1]) + property_set(number + 1, names[0], number)
    return lines + (defined_by(number + 2, number + 1, owner) if owner else "")


def test_an_object_without_a_value_is_unknown_and_the_reason_suggests_a_binding():
    got = result(door(10), HEAVIEST, on_objects(20, 10))
    assert got.outcome == "unknown"
    assert "--bind 'Heaviest=Pset.Property'" in got.reason


@pytest.mark.parametrize("names", [("Load", "Weight"), ("No. 1", "Max. weight")])
def test_a_binding_names_a_set_and_a_property(names):
    lines = door(10), door(11), door(12), load(20, 10, names=names), load(22, 11, 40, names), HEAVIEST
    got = outcomes(*lines, on_objects(20, 10, 11, 12), bind={"Heaviest": ".".join(names)})
    assert got == {10: "pass", 11: "fail", 12: "unknown"}


def test_a_binding_names_an_attribute():
    lines = door(10, 900.0), door(11, 700.0), door(12), metric(20, ">", mm(800)), on_objects(20, 10, 11, 12)
    assert outcomes(*lines, bind={"M20": "OverallWidth"}) == {10: "pass", 11: "fail", 12: "unknown"}


@pytest.mark.parametrize(
    ("target", "lines"),
    [
        ("Qto.Net", f"#30=IFCQUANTITYWEIGHT('Net',$,$,22.,$);#31=IFCELEMENTQUANTITY({guid(31)},$,'Qto',$,$,(#30));"),
        (
            "Load.Leaf.P33",
            single(33, kg(22)) + "#30=IFCCOMPLEXPROPERTY('Leaf',$,'Part',(#33));" + property_set(31, "Load", 30),
        ),
    ],
)
def test_a_binding_reaches_quantities_and_the_members_of_complex_properties(target, lines):
    got = result(door(10), lines, defined_by(32, 31, 10), HEAVIEST, on_objects(20, 10), bind={"Heaviest": target})
    assert got.reason == "22 kg ≤ 21 kg: no"


def test_a_constraint_on_a_type_applies_to_its_occurrences_with_their_own_values():
    lines = load(20), door_type(10, 31), door(11), door(12), door(13), typed_by(14, 10, 11, 12), load(22, 12, 40)
    results = report(*lines, HEAVIEST, on_objects(20, 10), bind={"Heaviest": "Load.Weight"}).results
    got = [
        (each.subject.express_id, each.outcome, each.inherited_from and each.inherited_from.name) for each in results
    ]
    assert got == [(10, "pass", None), (11, "pass", "T10"), (12, "fail", "T10")]


def test_a_constraint_applies_to_a_subject_once():
    lines = door_type(10), door(11), typed_by(14, 10, 11), HEAVIEST, on_objects(20, 10, 11)
    results = report(*lines, on_objects(20, 11, number=802, intent="Lifting")).results
    assert [(each.subject.express_id, each.intent) for each in results] == [(10, "Limit"), (11, "Limit; Lifting")]


@pytest.mark.parametrize("target", ["Load.Weight", "Weight"])
def test_a_property_set_can_be_the_subject(target):
    assert outcomes(load(22), HEAVIEST, on_objects(20, 31), bind={"Heaviest": target}) == {31: "fail"}


def test_a_material_can_be_the_subject():
    material = "#10=IFCMATERIAL('Oak',$,$);#31=IFCMATERIALPROPERTIES('Load',$,(#30),#10);" + single(30, kg(22))
    assert outcomes(material, HEAVIEST, on_properties(20, 10), bind={"Heaviest": "Load.P30"}) == {10: "fail"}


def test_a_property_keeps_its_own_value():
    assert outcomes(load(22), HEAVIEST, on_properties(20, 30), bind={"Heaviest": "Name"}) == {30: "fail"}


def test_the_path_comes_before_the_binding():
    lines = door(10, 900.0, 2000.0), door(11, "$", 2000.0), step(40, "OverallWidth"), metric(20, "<", mm(1000), "#40")
    assert outcomes(*lines, on_objects(20, 10, 11), bind={"M20": "OverallHeight"}) == {10: "pass", 11: "fail"}


def test_the_binding_comes_before_the_recorded_result():
    groups = [f"#{number}=IFCGROUP({guid(number)},#915,'G',$,$);" for number in (10, 11)]
    weights = [f"#{number}=IFCMEASUREWITHUNIT({kg(number)},#902);" for number in (24, 25)]
    metrics = metric(21, "<=", "#24", None), metric(22, "=", "#25", None), old_objective(20, "#21", "#22")
    lines = *groups, *weights, *metrics, load(20, 10), on_objects(20, 10, 11)
    assert outcomes(*lines, schema="IFC2X3", bind={"M21": "Load.Weight"}) == {10: "pass", 11: "fail"}


@pytest.mark.parametrize("run", [report, found])
def test_a_binding_that_matches_no_metric_is_refused_with_the_names(run):
    with pytest.raises(ifcj.UsageError, match="'Heavist' matches no metric: the metrics are 'Heaviest' and 'M21'; did"):
        run(HEAVIEST, metric(21, ">", kg(1)), bind={"Heavist": "Load.Weight"})
    with pytest.raises(ifcj.UsageError, match="the model has no metrics"):
        run(door(10), bind={"Heaviest": "Load.Weight"})
