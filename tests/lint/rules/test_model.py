import pytest

import ifcj
from ifcj.lint.baseline import Baseline
from ifcj.lint.rules.unique import repeated_members

from support.outside import SAMPLES
from support.project import brief, findings_of, model_of

POINTS = "#1=IFCCARTESIANPOINT((0.,0.)); #2=IFCCARTESIANPOINT((1.,0.)); #3=IFCCARTESIANPOINT((0.,1.));"
GUID = "'0aaaaaaaaaaaaaaaaaaa{}',#915".format
OPENING = f"#10=IFCOPENINGELEMENT({GUID(10)},$,$,$,$,$,$,$); #11=IFCWALL({GUID(11)},$,$,$,$,$,$,$);"


def walls(*guids):
    return "\n".join(f"#{10 + at}=IFCWALL({guid},$,'W{at}',$,$,$,$,$,$);" for at, guid in enumerate(guids))


def test_each_later_holder_of_a_guid_is_reported_and_told_the_first():
    findings = findings_of(walls(*["'1aaaaaaaaaaaaaaaaaaaaa'"] * 3, "'1aaaaaaaaaaaaaaaaaaaaA'"))
    assert brief(findings) == ["error model/duplicate-guid #11", "error model/duplicate-guid #12"]
    assert all(finding.message.endswith("#10 IfcWall 'W0'") for finding in findings)


@pytest.mark.parametrize(
    ("guid", "words"),
    [
        ("", "has 0 characters, not 22"),
        ("4aaaaaaaaaaaaaaaaaaaaa", "starts with '4'"),
        ("1aaaaaaaaaa-aaaaaaaaaa", "has the character '-'"),
        ("1aaaaaaaaaaéaaaaaaaaaa", "has the character 'é'"),
        ("00000000-0000-0000-0000-000000000040", "as a GlobalId it is '0000000000000000000010'"),
    ],
)
def test_an_invalid_guid_is_explained_and_is_not_also_a_duplicate(guid, words):
    findings = [each for each in findings_of(walls(f"'{guid}'", f"'{guid}'")) if each.severity == "error"]
    assert brief(findings) == ["error model/invalid-guid #10", "error model/invalid-guid #11"]
    assert words in findings[0].message


@pytest.mark.parametrize("guid", ["$", "5"])
def test_a_guid_that_is_no_text_is_a_schema_fault_alone(guid):
    assert [finding.rule.split("/")[0] for finding in findings_of(walls(guid))] == ["schema"]


@pytest.mark.parametrize(
    ("data", "schema"),
    [
        ("#10=IFCPROPERTYENUMERATION('A',(IFCREAL(1.)),$); #9=IFCPROPERTYENUMERATION('{}',(IFCREAL(2.)),$);", "IFC4"),
        ("#10=IFCAPPLICATION(#912,'A','Same','x'); #9=IFCAPPLICATION(#912,'{}','Same','y');", "IFC4"),
        (
            """#10=IFCPERMIT('0aaaaaaaaaaaaaaaaaaa10',#915,$,$,$,'A');
            #9=IFCPERMIT('0aaaaaaaaaaaaaaaaaaaa9',#915,$,$,$,'{}');""",
            "IFC2X3",
        ),
    ],
)
def test_a_repeated_key_is_reported_on_the_higher_number(data, schema):
    assert brief(findings_of(data.format("A"), schema)) == ["error model/unique #10"]
    assert not findings_of(data.format("B"), schema)


@pytest.mark.parametrize(
    "data",
    [
        "#10=IFCRECURRENCEPATTERN(.WEEKLY.,$,(1,{}),$,$,$,$,$);",
        "#10=IFCPROPERTYENUMERATION('A',(IFCINTEGER(1),IFCINTEGER({})),$);",
        POINTS + "#10=IFCPOLYLOOP((#1,#2,#{}));",
        POINTS + "#9=IFCPOLYLINE((#1,#2)); #10=IFCTRIMMEDCURVE(#9,(#1,#{}),(#2),.T.,.CARTESIAN.);",
        """#1=IFCPROPERTYSINGLEVALUE('A',$,$,$); #3=IFCPROPERTYSINGLEVALUE('B',$,$,$);
        #10=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa10',$,'S',$,(#1,#{}));""",
    ],
)
def test_a_member_of_a_set_or_a_list_of_unique_is_reported_once_if_it_repeats(data):
    assert brief(findings_of(data.format(1))) == ["error model/unique #10"]
    assert not findings_of(data.format(3))


def test_a_plain_list_and_two_attributes_may_refer_to_one_instance():
    model = model_of(POINTS + "#9=IFCPOLYLINE((#1,#2,#1)); #10=IFCTRIMMEDCURVE(#9,(#1),(#1),.T.,.CARTESIAN.);")
    assert not [*repeated_members(model[9]), *repeated_members(model[10])]


def voids(number, rest="$,$,#11,#10", entity="IFCRELVOIDSELEMENT"):
    return f"#{number}={entity}({GUID(number)},{rest});"


@pytest.mark.parametrize(
    ("relations", "message"),
    [
        ("", "this opening cuts no element, but must cut one"),
        (
            voids(13) + voids(12),
            "this opening cuts 2 elements, but can cut only one: #11 IfcWall (by #12) and #11 IfcWall (by #13)",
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


ANNEX = f"#1000=IFCPROJECT({GUID(10)},'Annex',$,$,$,$,(#920),#909);"
ONE_PROJECT = "where/IfcSingleProjectInstance.WR1"


@pytest.mark.parametrize("schema", ["IFC2X2_FINAL", "IFC2X3", "IFC4", "IFC4X3_ADD2"])
@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, "warning model/single-project"),
        ({"select": ["ALL"], "ignore": ["where", "bsi"]}, "warning model/single-project"),
        ({"select": ["model/single-project"], "ignore": [ONE_PROJECT]}, "warning model/single-project"),
        ({"select": ["ALL"], "ignore": ["bsi"]}, f"error {ONE_PROJECT}"),
        ({"select": ["where"]}, f"error {ONE_PROJECT}"),
        ({"select": [ONE_PROJECT]}, f"error {ONE_PROJECT}"),
        ({"select": ["ALL"], "ignore": ["bsi", ONE_PROJECT]}, None),
        ({"ignore": ["IfcSingleProjectInstance.WR1"]}, None),
    ],
)
def test_a_second_project_is_reported_once(schema, options, expected):
    findings = [each for each in findings_of(ANNEX, schema, **options) if each.severity != "note"]
    assert brief(findings) == ([f"{expected} #1000"] if expected else [])


def test_a_baseline_knows_a_second_project_under_either_rule():
    assert Baseline.of(findings_of(ANNEX, select=["ALL"])).new(findings_of(ANNEX)) == []
