import pytest

import ifcj

from support.constraint_models import (
    aggregation,
    bounded,
    defined_by,
    door,
    found,
    guid,
    metric,
    mm,
    objective,
    old_objective,
    on_objects,
    on_properties,
    outcomes,
    property_set,
    single,
    step,
)
from support.outside import need_shared
from support.project import brief

FOOTING = "corpus/spf/geomgym_footing_metric_ifc4x2.ifc"
WIDTH = step(40, "OverallWidth")


def by_pair(source):
    return {(each.constraint.name, each.subject.express_id): each.outcome for each in ifcj.constraints(source).results}


def test_the_three_metrics_of_a_real_footing_pass():
    pairs = [("Length", 16), ("Length", 31), ("Width", 16), ("Width", 32), ("Height", 16), ("Height", 33)]
    assert by_pair(need_shared(FOOTING)) == dict.fromkeys(pairs, "pass")


def test_a_changed_quantity_of_the_footing_fails_on_both_associations():
    quantity = b"#32= IFCQUANTITYLENGTH('Width',$,$,"
    changed = need_shared(FOOTING).read_bytes().replace(quantity + b"800.0", quantity + b"750.0")
    assert [pair for pair, outcome in by_pair(changed).items() if outcome != "pass"] == [("Width", 16), ("Width", 32)]
    findings = ifcj.check(changed, select=["constraint"]).findings
    assert brief(findings) == ["error constraint/violated #16", "error constraint/violated #32"]


@pytest.mark.parametrize(("sign", "outcome"), [("<", "pass"), (">", "fail")])
def test_the_value_at_the_path_is_the_actual_one_for_both(sign, outcome):
    lines = door(10, 900.0), single(11, mm(1000)), WIDTH, metric(20, sign, "$", "#40")
    assert outcomes(*lines, on_objects(20, 10), on_properties(20, 11)) == {10: outcome, 11: outcome}


def test_each_object_is_compared_with_the_property_that_it_has():
    first = door(10, 900.0), single(11, mm(900)), property_set(30, "Size", 11), defined_by(31, 30, 10)
    second = door(12, 800.0), single(13, mm(750)), property_set(32, "Size", 13), defined_by(33, 32, 12)
    lines = *first, *second, door(14, 900.0), WIDTH, metric(20, "=", "$", "#40")
    got = outcomes(*lines, on_objects(20, 10, 12, 14), on_properties(20, 11, 13))
    assert got == {10: "pass", 11: "pass", 12: "fail", 13: "fail", 14: "unknown"}


def test_one_property_can_stand_for_several_objects():
    lines = (
        door(10, 900.0),
        door(11, 700.0),
        bounded(12, mm(800), mm(1000)),
        WIDTH,
        metric(20, "INCLUDEDIN", "$", "#40"),
    )
    assert outcomes(*lines, on_objects(20, 10, 11), on_properties(20, 12)) == {10: "pass", 11: "fail", 12: "fail"}


def test_the_metric_can_reach_the_object_through_an_objective():
    lines = door(10, 900.0), single(11, mm(800)), WIDTH, metric(21, "=", "$", "#40"), objective(20, None, 21)
    assert outcomes(*lines, on_objects(20, 10), on_properties(21, 11)) == {10: "fail", 11: "fail"}


def test_a_property_without_an_object_is_unknown():
    assert outcomes(single(11, mm(800)), WIDTH, metric(20, "=", "$", "#40"), on_properties(20, 11)) == {11: "unknown"}


def recorded(weight):
    return (
        metric(21, "<=", "#23", None),
        metric(22, "=", "#24", None),
        "#23=IFCMEASUREWITHUNIT(IFCMASSMEASURE(21.),#902);",
        f"#24=IFCMEASUREWITHUNIT(IFCMASSMEASURE({weight}),#902);",
        old_objective(20, "#21", "#22"),
    )


@pytest.mark.parametrize("schema", ["IFC2X2_FINAL", "IFC2X3"])
def test_an_objective_that_applies_to_nothing_is_held_to_its_recorded_result(schema):
    assert outcomes(*recorded("20."), schema=schema) == {20: "pass"}
    assert outcomes(*recorded("50."), schema=schema, bind={"M21": "Name"}) == {20: "fail"}
    assert found(*recorded("50."), schema=schema) == ["error constraint/violated #20"]


def test_an_objective_is_not_its_own_subject_if_it_is_evaluated_elsewhere():
    whole = old_objective(30), aggregation(31, 30, "OR", 20)
    assert outcomes(*recorded("50."), on_objects(20, 900), schema="IFC2X3") == {900: "fail"}
    assert outcomes(*recorded("50."), *whole, on_objects(30, 900), schema="IFC2X3") == {900: "fail"}
    assert outcomes(*recorded("50."), *whole, schema="IFC2X3") == {20: "fail"}


@pytest.mark.parametrize("schema", ["IFC2X2_FINAL", "IFC2X3"])
@pytest.mark.parametrize(("weight", "outcome"), [("20.", "pass"), ("22.", "fail")])
def test_a_quantity_is_a_value_in_every_release(schema, weight, outcome):
    quantities = (
        f"#10=IFCQUANTITYWEIGHT('Weight',$,$,{weight}); #11=IFCELEMENTQUANTITY({guid(11)},#915,'Load',$,$,(#10));"
    )
    lines = *recorded("0.")[::2][:2], quantities, defined_by(12, 11, 900), on_objects(21, 900)
    assert outcomes(*lines, schema=schema, bind={"M21": "Load.Weight"}) == {900: outcome}
