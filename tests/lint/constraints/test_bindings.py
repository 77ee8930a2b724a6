import pytest

import ifcj

from support.constraint_models import (
    defined_by,
    door,
    door_type,
    found,
    guid,
    kg,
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
