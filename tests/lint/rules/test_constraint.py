import subprocess
import sys

import pytest

import ifcj

from support.constraint_models import (
    aggregation,
    door,
    found,
    guid,
    kg,
    listed,
    metric,
    mm,
    objective,
    old_objective,
    on_objects,
    on_old_properties,
    on_properties,
    outcomes,
    single,
    step,
)
from support.project import brief, findings_of, spf

HEAVIEST = metric(21, "<=", kg(21), grade="SOFT")


def weighed(weight, **kinds):
    return single(10, weight), HEAVIEST, objective(20, None, 21, **kinds), on_properties(20, 10)


@pytest.mark.parametrize(
    ("grade", "severity"), [("HARD", "error"), ("SOFT", "warning"), ("NOTDEFINED", "warning"), ("ADVISORY", "note")]
)
def test_the_grade_of_the_associated_constraint_sets_the_severity(grade, severity):
    assert found(*weighed(kg(22), grade=grade)) == [f"{severity} constraint/violated #10"]


@pytest.mark.parametrize(
    ("qualifier", "weight", "expected"),
    [
        ("TRIGGERCONDITION", kg(20), ["note constraint/triggered #10"]),
        ("TRIGGERCONDITION", kg(22), []),
        ("TRIGGERCONDITION", mm(22), ["warning constraint/incomparable #10"]),
        ("CODEWAIVER", kg(22), []),
        ("CODEWAIVER", mm(22), []),
        ("REQUIREMENT", "$", ["note constraint/unevaluated #10"]),
    ],
)
def test_triggers_and_waivers_are_not_violated(qualifier, weight, expected):
    assert found(*weighed(weight, qualifier=qualifier)) == expected


def test_a_violation_has_its_reason_and_its_tree():
    (finding,) = findings_of("".join(weighed(kg(22))))
    assert finding.message == "breaks the constraint 'O20': 22 kg ≤ 21 kg: no"
    assert finding.expected == "≤ 21 kg"
    leaf = {"label": "M21", "operator": None, "outcome": "fail", "reason": "22 kg ≤ 21 kg: no", "children": []}
    assert finding.figure["nodes"][1] == leaf


def test_a_cycle_is_reported_once_and_not_on_what_contains_it():
    lines = objective(19, None, 22), objective(22, None, 20), objective(21, None, 22), objective(20, None, 21)
    (finding,) = findings_of("".join(lines))
    assert (finding.express_id, finding.message) == (20, "the constraint contains itself, through 'O21' and 'O22'")


def test_a_cycle_can_run_through_a_benchmark_and_an_aggregation():
    lines = old_objective(20, "#21"), metric(21, "=", "IFCTEXT('a')", None, name="First"), aggregation(5, 21, "OR", 20)
    assert found(*lines, schema="IFC2X3") == ["error constraint/cycle #21"]


def test_a_relationship_is_no_subject():
    group = f"#11=IFCGROUP({guid(11)},#915,'G',$,$);"
    lines = group, old_objective(20), on_objects(20, 11), on_objects(20, 11, 800, number=10)
    assert found(*lines, schema="IFC2X3") == ["error constraint/target #10", "note constraint/unevaluated #11"]


def test_from_ifc4_on_a_relationship_as_the_subject_is_a_fault_of_shape():
    lines = door(11), objective(20, None), on_objects(20, 11), on_objects(20, 800, number=10)
    errors = [each for each in findings_of("".join(lines)) if each.severity == "error"]
    assert [(each.rule.partition("/")[0], each.express_id) for each in errors] == [("schema", 10)]


def test_a_grade_and_a_qualifier_without_names_are_two_faults():
    assert (
        found(objective(20, None, grade="USERDEFINED", qualifier="USERDEFINED"))
        == ["error constraint/user-defined #20"] * 2
    )


def test_a_faulty_property_is_not_judged_again():
    lines = listed(10, kg(22), mm(1)), HEAVIEST, on_properties(21, 10)
    assert found(*lines, select=()) == ["error property/same-type #10", "note constraint/unevaluated #10"]


SOUND = {
    "property": single(10, kg(22), "#26"),
    "limit": f"#24=IFCMEASUREWITHUNIT({kg(21)},#25);",
    "limit's unit": "#25=IFCSIUNIT(*,.MASSUNIT.,.KILO.,.GRAM.);",
    "property's unit": "#26=IFCSIUNIT(*,.MASSUNIT.,.KILO.,.GRAM.);",
    "set": f"#30=IFCPROPERTYSET({guid(30)},#915,'Load',$,(#10));",
}
SHUFFLED_UNIT = "=IFCSIUNIT(.MASSUNIT.,.KILO.,.GRAM.,#27);#27=IFCDIMENSIONALEXPONENTS(0,1,0,0,0,0,0);"


@pytest.mark.parametrize(
    ("part", "faulty", "number", "outcome"),
    [
        ("property", single(10, "22.", "#26"), 10, "unknown"),
        ("limit", "#24=IFCMEASUREWITHUNIT(21.,#25);", 24, "unknown"),
        ("limit's unit", "#25" + SHUFFLED_UNIT, 25, "unknown"),
        ("property's unit", "#26" + SHUFFLED_UNIT, 26, "unknown"),
        ("property's unit", "", 10, "unknown"),
        ("set", f"#30=IFCPROPERTYSET('{'a' * 25}',#915,'Load',$,(#10));", 30, "fail"),
    ],
)
def test_a_misprinted_example_gets_a_finding_and_never_passes(part, faulty, number, outcome):
    lines = *(SOUND | {part: faulty}).values(), metric(20, "<=", "#24", None), on_old_properties(20, 10)
    assert outcomes(*lines, schema="IFC2X3") == {10: outcome}
    others = [each for each in findings_of("".join(lines), "IFC2X3") if not each.rule.startswith("constraint/")]
    assert {each.express_id for each in others if each.severity == "error"} == {number}


def test_a_faulty_project_unit_is_not_taken_for_si():
    source = spf("".join(weighed(kg(20))).replace(kg(21), "#24") + SOUND["limit"] + SOUND["limit's unit"])
    source = source.replace(
        b"#902=IFCSIUNIT(*,.MASSUNIT.,.KILO.,.GRAM.)", b"#902=IFCSIUNIT(.MASSUNIT.,.MEGA.,.GRAM.,$)"
    )
    assert ifcj.constraints(source).results[0].outcome == "unknown"


def test_json_gives_the_same_findings_as_spf(tmp_path):
    source = spf("".join((*weighed(kg(22)), objective(30, None, 31), objective(31, None, 30))))
    ifcj.convert(source, tmp_path / "model.json")
    expected = ["error constraint/cycle #30", "error constraint/violated #10"]
    assert brief(ifcj.check(source).findings) == brief(ifcj.check(tmp_path / "model.json").findings) == expected


@pytest.mark.parametrize("benchmark", ["$", mm(1)])
def test_what_a_partial_document_leaves_out_is_unknown_and_no_finding(tmp_path, benchmark):
    lines = door(10), step(40, "Representation"), metric(21, "!=", benchmark, "#40"), objective(20, None, 21)
    ifcj.convert(spf("".join((*lines, on_objects(20, 10)))), tmp_path / "model.json", geometry=False)
    (result,) = ifcj.constraints(tmp_path / "model.json").results
    assert (result.outcome, result.reason) == ("unknown", "the document leaves out Representation")
    assert ifcj.check(tmp_path / "model.json").findings == ()


def test_a_model_without_constraints_does_not_load_their_code():
    script = (
        "import ifcj, sys; ifcj.check(sys.stdin.buffer.read()); print([m for m in sys.modules if 'constraint' in m])"
    )
    run = subprocess.run([sys.executable, "-c", script], input=spf(door(10)), capture_output=True, check=True)
    assert run.stdout.strip() == b"['ifcj.lint.rules.constraint']"


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
def test_a_user_defined_name_beside_a_predefined_grade_or_qualifier_is_a_note(schema):
    findings = findings_of("#10=IFCOBJECTIVE('O',$,.HARD.,$,$,$,'Strict',$,$,.REQUIREMENT.,'Move');", schema)
    assert brief(findings) == ["note constraint/user-defined #10"] * 2
    assert [each.attribute for each in findings] == ["UserDefinedGrade", "UserDefinedQualifier"]
