import pytest

import ifcj

from support.outside import SAMPLES
from support.project import brief, findings_of

GUID = "'0aaaaaaaaaaaaaaaaaaa{}',#915".format
OPENING = f"#10=IFCOPENINGELEMENT({GUID(10)},$,$,$,$,$,$,$); #11=IFCWALL({GUID(11)},$,$,$,$,$,$,$);"


def voids(number, rest="$,$,#11,#10", entity="IFCRELVOIDSELEMENT"):
    return f"#{number}={entity}({GUID(number)},{rest});"


@pytest.mark.parametrize(
    ("relations", "message"),
    [
        ("", "no IfcRelVoidsElement has it as RelatedOpeningElement, but VoidsElements must have exactly 1"),
        (
            voids(13) + voids(12),
            "2 instances of IfcRelVoidsElement (#12 and #13) have it as RelatedOpeningElement, "
            "but VoidsElements must have exactly 1",
        ),
    ],
)
def test_too_few_and_too_many_referrers_are_reported_on_their_target(relations, message):
    [finding] = findings_of(OPENING + relations)
    assert (finding.rule, finding.express_id, finding.message) == ("model/inverse-count", 10, message)


def test_an_element_is_in_one_storey_at_most_and_one_relation_counts_once():
    def contains(number, members):
        return f"#{number}=IFCRELCONTAINEDINSPATIALSTRUCTURE({GUID(number)},$,$,({members}),#11);"

    model = f"#10=IFCWALL({GUID(10)},$,$,$,$,$,$,$); #11=IFCBUILDINGSTOREY({GUID(11)},$,$,$,$,$,$,$,$);"
    assert brief(findings_of(model + contains(12, "#10") + contains(13, "#10"))) == ["error model/inverse-count #10"]
    assert not findings_of(model + contains(12, "#10,#10"), select=["model/inverse-count"])


@pytest.mark.parametrize(
    "relation",
    [voids(12, entity="IFCRELVOIDSELEMENTS"), voids(12, "$,#11,#10"), voids(12, "$,$,#10,#11")],
    ids=["unknown", "short", "swapped"],
)
def test_a_referrer_is_not_missed_where_a_faulty_instance_may_be_it(relation):
    assert {finding.express_id for finding in findings_of(OPENING + relation)} == {12}


def test_a_faulty_instance_that_does_not_name_the_target_excuses_nothing():
    findings = findings_of(OPENING + voids(12, "$,#11"), select=["model/inverse-count"])
    assert brief(findings) == ["error model/inverse-count #10"]


def test_the_bounds_are_those_of_the_release():
    placement = "#10=IFCLOCALPLACEMENT($,#921);"
    assert brief(findings_of(placement, "IFC2X3")) == ["error model/inverse-count #10"]
    assert not findings_of(placement, "IFC4")


def test_the_standards_slips_are_not_held_against_a_model():
    series = """#9=IFCTIMESERIESVALUE((IFCREAL(1.)));
    #10=IFCREGULARTIMESERIES('T',$,'2024-01-01T00:00:00','2024-01-02T00:00:00',.DISCRETE.,.MEASURED.,$,$,60.,(#9));"""
    assert not findings_of(series)
    assert not findings_of("#10=IFCPOLYLINE((#922,#922));", "IFC4X2")


@pytest.mark.parametrize("sample", ["house.ifc", "bounds/clean_ifc2x3.ifc"])
def test_what_a_partial_document_left_out_is_not_missed(sample, tmp_path):
    ifcj.convert(SAMPLES / sample, tmp_path / "partial.json", geometry=False, owner_history=False)
    assert not ifcj.check(tmp_path / "partial.json").findings
