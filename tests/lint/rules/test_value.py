import pytest

from ifcj.lint.rules.value import domain_of, value_range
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
