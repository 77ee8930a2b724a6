import pytest

from ifcj.lint.rules.value import value_range
from ifcj.model.domains import domain_of
from ifcj.schemas.release import RELEASES, load_release

from support.project import brief, findings_of

ANGLE = "IfcCompoundPlaneAngleMeasure"
# Values at both sides of each edge that the standard states.
EDGES = {
    "IfcBoxAlignment": (["top-left", "CENTER"], ["middle", ""]),
    "IfcCardinalPointReference": ([1], [0]),
    "IfcDayInMonthNumber": ([1, 31], [0, 32]),
    "IfcDayInWeekNumber": ([1, 7], [0, 8]),
    "IfcDaylightSavingHour": ([0, 2], [-1, 3]),
    "IfcDimensionCount": ([1, 3], [0, 4]),
    "IfcFontStyle": (["oblique"], ["bold"]),
    "IfcFontVariant": (["small-caps"], ["italic"]),
    "IfcFontWeight": (["100", "900"], ["450"]),
    "IfcHeatingValueMeasure": ([1e-300], [0.0]),
    "IfcHourInDay": ([0, 23], [-1, 24]),
    "IfcMinuteInHour": ([0, 59], [-1, 60]),
    "IfcMonthInYearNumber": ([1, 12], [0, 13]),
    "IfcNonNegativeLengthMeasure": ([0.0, -0.0], [-1e-300]),
    "IfcNormalisedRatioMeasure": ([0.0, 1.0], [-0.001, 1.001]),
    "IfcPHMeasure": ([0.0, 14.0], [-0.1, 14.1]),
    "IfcPositiveInteger": ([1], [0]),
    "IfcPositiveLengthMeasure": ([1e-300], [0.0, -1.0]),
    "IfcPositivePlaneAngleMeasure": ([1e-300], [0.0]),
    "IfcPositiveRatioMeasure": ([2.0], [0.0]),
    "IfcSecondInMinute": ([0.0, 59.999], [-0.1, 60.0]),
    "IfcSpecularRoughness": ([0.0, 1.0], [-0.1, 1.1]),
    "IfcTextAlignment": (["justify"], ["middle"]),
    "IfcTextDecoration": (["line-through"], ["bold"]),
    "IfcTextTransformation": (["none"], ["upper"]),
    ANGLE: ([(0, 0, 0), (359, 59, 59)], [(1, 61, 0), (1, 0, 60), (1, -1, 0)]),
}


@pytest.mark.parametrize("release", [*map(load_release, RELEASES)], ids=RELEASES)
def test_every_rule_of_every_defined_type_is_covered(release):
    ruled = {name: facts["where"] for name, facts in release.type_names.items() if facts.get("where")}
    assert set(value_range.labels_in(release)) == {f"{name}.{label}" for name in ruled for label in ruled[name]}
    for name in ruled:
        domain, (good, bad) = domain_of(release.declaration(name), release), EDGES[name]
        assert domain.allows_all(good), name
        assert not any(domain.allows_all([*good, value]) for value in bad), name


@pytest.mark.parametrize(
    ("angle", "allowed_in"),
    [
        ((-1, -2, -3), {"IFC2X3", "IFC4"}),
        ((360, 0, 0), {"IFC4"}),
        ((0, -60, 0), {"IFC2X3"}),
        ((1, 2, 3, -4), {"IFC2X3"}),
        ((1, 2, 3, 1_000_000), {"IFC2X3"}),
    ],
)
def test_the_domain_of_a_compound_angle_differs_between_releases(angle, allowed_in):
    releases = map(load_release, ["IFC2X3", "IFC4"] + ["IFC2X2_FINAL"] * (len(angle) == 3))
    assert {each.name for each in releases if domain_of(each.declaration(ANGLE), each).allows(angle)} == allowed_in


POINTS = "#9=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.)));"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (
            "#10=IFCCIRCLE(#921,{}.);",
            "Radius is -1 mm, but an IfcPositiveLengthMeasure must be more than 0",
        ),
        (
            "#10=IFCPROPERTYLISTVALUE('A',$,(IFCPHMEASURE(7.),IFCPHMEASURE({}.)),$);",
            "ListValues has -1, but an IfcPHMeasure must be from 0 to 14",
        ),
        (
            POINTS + "#10=IFCTRIANGULATEDFACESET(#9,$,$,((1,2,3),({0},3,{0})),$);",
            "CoordIndex has -1, but an IfcPositiveInteger must be more than 0 (and 1 more like it)",
        ),
        (
            POINTS + "#10=IFCINDEXEDPOLYCURVE(#9,(IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,{}))),$);",
            "Segments has -1, but an IfcPositiveInteger must be more than 0",
        ),
        (
            "#9=IFCCOLOURRGB($,0.,0.,0.); #10=IFCSURFACESTYLESHADING(#9,{}.);",
            "Transparency is -1, but an IfcNormalisedRatioMeasure must be from 0 to 1",
        ),
    ],
)
def test_a_value_is_checked_in_an_attribute_a_select_and_lists_of_any_depth(data, message):
    assert [(each.rule, each.message) for each in findings_of(data.format(-1))] == [("value/range", message)]
    assert not findings_of(data.format(1))


@pytest.mark.parametrize("rows", ["((0,2,'x'))", "((0,2))", "(0,1,2)", "((0,2,#9))", "5", "((.F.,2,3))"])
def test_a_value_of_the_wrong_structure_is_not_judged_again(rows):
    findings = findings_of(POINTS + f"#10=IFCTRIANGULATEDFACESET(#9,$,$,{rows},$);")
    assert {finding.rule.split("/")[0] for finding in findings} == {"schema"}


def test_each_faulty_attribute_has_its_own_finding():
    assert brief(findings_of("#10=IFCCOLOURRGB($,255.,0.,128.);")) == ["error value/range #10"] * 2


def times_in(value, schema="IFC4"):
    return findings_of(f"#10=IFCPROPERTYSINGLEVALUE('When',$,{value},$);", schema)


WELL_FORMED = {
    "DATE": "2024-02-29 20240229 2024-01-31Z 2024-01-31+02:00 2024-W05-3 2024-366 12024-01-31 -0044-03-15",
    "TIME": "13:20:00 13:20 132000 T13 13:20:00-05:00 13:20:00+01 13:20:00,5Z 13:20.5 24:00:00 23:59:60.5",
    "DATETIME": f"2024-01-31T13:20:00 2024-01-31T13:20Z 20240131T132000+0100 2024-01-31T13:20:00.{'1' * 40}",
    "DURATION": f"P2Y10M15DT10H30M20S P2W PT0S -P1D PT1.5H P0001-02-03T04:05:06 PT0.{'1' * 40}S",
}
MALFORMED = {
    "DATE": ["", "31.01.2024", "2024-1-5", "2024-0131", "2023-366", "2024-W53-1", "0000-01-01", "2024", " 2024-01-31"],
    "TIME": ["9:00:00", "25:00:00", "24:00:01", "13:60:00", "1:20 pm", "13", "13.20", "13:2000"],
    "DATETIME": ["2024-01-31 13:20:00", "2024-04-31T00:00:00", "2024-01-31T", "1706707200", "2024-01-31T25:00:00"],
    "DURATION": ["30", "P", "PT", "P1DT", "P1H", "PT1D", "p1d", "P1.5DT2H", "P-1D", "2 days", f"P{'1' * 40}D"],
}


@pytest.mark.parametrize(("kind", "text"), [(kind, each) for kind, row in WELL_FORMED.items() for each in row.split()])
def test_every_form_of_iso_8601_passes(kind, text):
    assert brief(times_in(f"IFC{kind}('{text}')")) == []


@pytest.mark.parametrize(("kind", "text"), [(kind, each) for kind, row in MALFORMED.items() for each in row])
def test_any_other_time_is_a_warning(kind, text):
    assert brief(times_in(f"IFC{kind}('{text}')")) == ["warning value/time #10"]


@pytest.mark.parametrize(
    ("value", "severity", "words"),
    [
        ("IFCDATE('31.01.2024')", "warning", "must be an ISO 8601 date, YYYY-MM-DD"),
        ("IFCDATE('2023-02-29')", "warning", "no such day"),
        ("IFCTIMESTAMP(1767225600000)", "warning", "counts seconds: 2026-01-01T00:00:00Z is 1767225600"),
        ("IFCTIMESTAMP(1767225600000000)", "warning", "must be in seconds since 1970"),
        ("IFCDATETIME('2024-01-31')", "note", "YYYY-MM-DDThh:mm:ss"),
    ],
)
def test_the_message_on_a_time_says_what_is_right(value, severity, words):
    [finding] = times_in(value)
    assert finding.severity == severity
    assert words in finding.message


@pytest.mark.parametrize(
    ("data", "schema", "attribute"),
    [
        ("IFCTASKTIME($,$,$,$,'5 days'" + ",$" * 15 + ")", "IFC4", "ScheduleDuration"),
        ("IFCTIMEPERIOD('08:00:00','5pm')", "IFC4X3_ADD2", "EndTime"),
        ("IFCLAGTIME($,$,$,IFCDURATION('2'),.WORKTIME.)", "IFC4", "LagValue"),
        ("IFCPROPERTYLISTVALUE('L',$,(IFCDATE('2024-01-31'),IFCDATE('soon')),$)", "IFC4", "ListValues"),
        ("IFCPROPERTYBOUNDEDVALUE('B',$,IFCDATE('late'),IFCDATE('2024-01-31'),$,$)", "IFC4", "UpperBoundValue"),
        ("IFCPROPERTYTABLEVALUE('T',$,(IFCDURATION('1')),(IFCREAL(1.)),$,$,$,$)", "IFC4", "DefiningValues"),
        ("IFCTABLEROW((IFCLABEL('x'),IFCTIME('noon')),.F.)", "IFC4", "RowCells"),
        ("IFCOWNERHISTORY(#913,#914,$,.NOCHANGE.,$,$,$,1767225600000)", "IFC2X2_FINAL", "CreationDate"),
        ("IFCCALENDARDATE(29,2,2023)", "IFC2X3", "DayComponent"),
    ],
)
def test_a_time_is_checked_wherever_it_stands(data, schema, attribute):
    [finding] = findings_of(f"#10={data};", schema)
    assert (finding.rule, finding.severity, finding.attribute) == ("value/time", "warning", attribute)


def test_a_selected_where_rule_keeps_its_finding_on_a_calendar_date():
    findings = findings_of("#10=IFCCALENDARDATE(31,4,2024);", "IFC2X3", select=["where"])
    assert brief(findings) == ["error where/IfcCalendarDate.WR21 #10"]


@pytest.mark.parametrize("value", ["IFCDATE(20240131)", "IFCTIMESTAMP('0')", "IFCDURATION(('P1D'))"])
def test_a_time_of_the_wrong_structure_is_a_schema_fault_alone(value):
    assert [each.rule.partition("/")[0] for each in times_in(value)] == ["schema"]
