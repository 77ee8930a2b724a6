import pytest

import ifcj

from support.constraint_models import (
    bounded,
    defined_by,
    door,
    guid,
    kg,
    listed,
    metric,
    mm,
    objective,
    on_objects,
    on_properties,
    outcomes,
    property_set,
    report,
    single,
    step,
)
from support.outside import SAMPLES
from support.project import brief, model_of

LIMIT = metric(20, "<=", kg(21))
CUBIC_METRE = "#21=IFCMEASUREWITHUNIT(IFCVOLUMEMEASURE(1.),#22); #22=IFCSIUNIT(*,.VOLUMEUNIT.,$,.CUBIC_METRE.);"
ROWS = "#30=IFCTABLE('T',(#31),$); #31=IFCTABLEROW(({}),.F.);"


@pytest.mark.parametrize(
    ("lines", "outcome", "warning"),
    [
        (
            ("#10=IFCQUANTITYVOLUME('V',$,$,2400000000.,$);", metric(20, ">", "#21"), CUBIC_METRE),
            "pass",
            "unit/unassigned #10",
        ),
        ((single(10, "IFCBOOLEAN(.TRUE.)"), metric(20, "=", "IFCBOOLEAN(.T.)")), "pass", "schema/type #10"),
        ((single(10, "IFCMASSMEASURE('20')"), LIMIT), "unknown", "schema/type #10"),
        ((single(10, kg(20), "#77"), LIMIT), "unknown", "model/dangling-reference #10"),
        (("#10=IFCQUANTITYWEIGHT('W',$,$,4,200.5,$);", LIMIT), "unknown", "schema/attribute-count #10"),
        ((bounded(10, kg(20), kg(19)), LIMIT), "unknown", "bounds/order #10"),
        ((bounded(10, mm(20), kg(21)), LIMIT), "unknown", "bounds/same-type #10"),
        ((listed(10, kg(20), mm(1)), LIMIT), "unknown", "property/same-type #10"),
        ((single(10, "IFCDATE('1.2.2024')"), metric(20, "<", "IFCDATE('2025-01-01')")), "unknown", "value/time #10"),
        ((single(10, kg(20)), metric(20, "<=", "IFCMASSMEASURE('21')")), "unknown", "schema/type #20"),
        ((single(10, kg(20)), metric(20, "ATMOST", kg(21))), "unknown", "schema/enumeration #20"),
        ((single(10, kg(22)), metric(20, "<=", kg(21), grade="STRICT")), "fail", "schema/enumeration #20"),
        ((single(10, kg(20)), objective(20, "AND", 77)), "unknown", "model/dangling-reference #20"),
        (
            (single(10, kg(20)), metric(20, "<=", kg(21), "#40"), step(40, "A", 40)),
            "unknown",
            "constraint/unevaluated #20",
        ),
        (
            (single(10, kg(20)), metric(20, "=", "#30"), ROWS.format("IFCMASSMEASURE('x')")),
            "unknown",
            "schema/type #31",
        ),
        (
            (single(10, "IFCBOOLEAN(.T.)"), metric(20, "=", "#30"), ROWS.format("IFCBOOLEAN(.TRUE.)")),
            "pass",
            "schema/type #31",
        ),
    ],
)
def test_a_faulty_or_guessed_value_gets_one_warning_under_the_rule_of_its_cause(lines, outcome, warning):
    found = report(*lines, on_properties(20, 10))
    assert [each.outcome for each in found.results] == [outcome]
    assert brief(found.notes) == [f"warning {warning}"]


def test_values_with_one_cause_are_counted_and_those_that_nothing_compares_are_passed_over():
    reversed_bounds = (bounded(number, kg(20), kg(19)) for number in (10, 11, 12, 13))
    [note] = report(*reversed_bounds, LIMIT, on_properties(20, 11, 12, 13)).notes
    assert note.express_id == 11
    assert note.message.endswith("(and 2 more like it)")


def test_a_subject_that_is_missing_is_not_dropped_in_silence():
    found = report(single(10, kg(20)), LIMIT, on_properties(20, 10, 77))
    assert brief(found.notes) == ["warning model/dangling-reference #801"]


def test_a_value_that_is_just_not_set_gets_no_warning():
    assert report(single(10, "$"), LIMIT, on_properties(20, 10)).notes == ()


def test_each_report_on_one_model_has_the_warnings_of_its_own_bindings():
    lines = (
        door(10),
        single(11, "IFCBOOLEAN(.TRUE.)", name="Faulty"),
        single(12, "IFCBOOLEAN(.T.)", name="Sound"),
        property_set(13, "Data", 11, 12),
        defined_by(14, 13, 10),
        metric(20, "=", "IFCLOGICAL(.UNKNOWN.)"),
        on_objects(20, 10),
    )
    model = model_of("\n".join(lines))
    first, second = (ifcj.constraints(model, bind={"M20": name}).notes for name in ("Data.Faulty", "Data.Sound"))
    assert brief(first) == ["warning schema/type #11", "warning schema/type #20"]
    assert brief(second) == ["warning schema/type #20"]


def test_the_samples_get_no_warning():
    samples = sorted((SAMPLES / "constraints").glob("*.ifc"))
    assert samples
    assert [note for each in samples for note in ifcj.constraints(each).notes] == []


def test_each_subject_is_compared_in_the_units_of_its_own_project():
    lines = (
        f"#951=IFCPROJECT({guid(951)},$,'Annex',$,$,$,$,$,#953);",
        "#952=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.); #953=IFCUNITASSIGNMENT((#952));",
        f"#1=IFCRELAGGREGATES({guid(1)},$,$,$,#900,(#10)); #2=IFCRELAGGREGATES({guid(2)},$,$,$,#951,(#11));",
        *(door(number, width="4.") for number in (10, 11)),
        *(single(number, mm(4), name="Length") for number in (12, 13)),
        property_set(14, "Sizes", 12),
        property_set(15, "Sizes", 13),
        defined_by(16, 14, 10),
        defined_by(17, 15, 11),
        "#21=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(3000.),#901);",
        metric(20, ">=", "#21"),
    )
    for target in ("Sizes.Length", "OverallWidth"):
        assert outcomes(*lines, on_objects(20, 10, 11), bind={"M20": target}) == {10: "fail", 11: "pass"}
    assert outcomes(*lines, on_properties(20, 12, 13)) == {12: "fail", 13: "pass"}
