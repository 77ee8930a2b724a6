import pytest

import ifcj
from ifcj.lint.baseline import Baseline
from ifcj.schemas.release import RELEASES

from support.constraint_models import guid, refs
from support.project import brief, findings_of, spf


def placed(*pairs):
    return "".join(f"#{own}=IFCLOCALPLACEMENT({f'#{to}' if to else '$'},#921);\n" for own, to in pairs)


def groups(*numbers):
    return "".join(f"#{number}=IFCGROUP({guid(number)},#915,'G{number}',$,$);\n" for number in numbers)


def related(kind, number, whole, *parts):
    ends = f"{refs(parts)},$,#{whole}" if kind == "ASSIGNSTOGROUP" else f"#{whole},{refs(parts)}"
    return f"#{number}=IFCREL{kind}({guid(number)},#915,$,$,{ends});\n"


def mapped(item, source, shape, inner):
    return (
        f"#{item}=IFCMAPPEDITEM(#{source},#{item + 100});\n#{source}=IFCREPRESENTATIONMAP(#921,#{shape});\n"
        f"#{shape}=IFCSHAPEREPRESENTATION(#920,'Body','MappedRepresentation',(#{inner}));\n"
        f"#{item + 100}=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#922,$,$);\n"
    )


def converted(unit, factor, base):
    return (
        f"#{unit}=IFCCONVERSIONBASEDUNIT(#{unit + 100},.LENGTHUNIT.,'U{unit}',#{factor});\n"
        f"#{factor}=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(2.),#{base});\n"
        f"#{unit + 100}=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0);\n"
    )


DERIVED = "#20=IFCDERIVEDUNIT((#21),.USERDEFINED.,'D'); #21=IFCDERIVEDUNITELEMENT(#30,1);"
MODELS = {
    "one placement": (placed((10, 10)), [10]),
    "what hangs on a circle is not in it": (placed((5, 12), (12, 11), (11, 13), (13, 12)), [11]),
    "two circles": (placed((10, 11), (11, 10), (21, 20), (20, 21)), [10, 20]),
    "a tree of placements": (placed((10, None), (11, 10), (12, 11), (13, 11)), []),
    "its own part": (groups(10) + related("AGGREGATES", 1, 10, 10), [10]),
    "its own nest": (groups(10) + related("NESTS", 1, 10, 10), [10]),
    "a whole and a nest": (groups(10, 11) + related("NESTS", 1, 11, 10) + related("AGGREGATES", 2, 10, 11), [10]),
    "groups": (groups(10, 11) + related("ASSIGNSTOGROUP", 1, 11, 10) + related("ASSIGNSTOGROUP", 2, 10, 11), [10]),
    "a part that groups its whole": (
        groups(10, 11) + related("AGGREGATES", 1, 10, 11) + related("ASSIGNSTOGROUP", 2, 11, 10),
        [],
    ),
    "circles that share a member": (
        groups(10, 11, 12)
        + related("ASSIGNSTOGROUP", 1, 11, 10, 12)
        + related("AGGREGATES", 4, 11, 12)
        + related("ASSIGNSTOGROUP", 2, 10, 11)
        + related("ASSIGNSTOGROUP", 3, 12, 11),
        [10],
    ),
    "two ways to one member": (
        groups(10, 11, 12) + related("ASSIGNSTOGROUP", 1, 10, 11, 12) + related("ASSIGNSTOGROUP", 2, 11, 12),
        [],
    ),
    "a mapped item": (mapped(10, 11, 12, 10), [10]),
    "two mapped items": (mapped(12, 11, 10, 20) + mapped(20, 21, 22, 12), [10]),
    "a unit": (converted(10, 11, 10), [10]),
    "two units": (converted(12, 13, 10) + converted(10, 11, 12), [10]),
    "a derived unit": (DERIVED + converted(30, 31, 20), [20]),
    "a chain of units": (DERIVED + converted(30, 31, 32) + converted(32, 33, 901), []),
}


def circles(data, schema="IFC4"):
    return findings_of(data, schema, select=["model/circle"])


@pytest.mark.parametrize("schema", RELEASES)
@pytest.mark.parametrize("name", MODELS)
def test_each_circle_is_one_error_on_its_lowest_number(name, schema):
    data, lowest = MODELS[name]
    assert brief(circles(data, schema)) == [f"error model/circle #{number}" for number in lowest]


@pytest.mark.parametrize("name", [name for name, (_, lowest) in MODELS.items() if lowest])
def test_no_other_default_rule_reports_a_circle(name):
    assert {each.rule for each in findings_of(MODELS[name][0])} == {"model/circle"}


@pytest.mark.parametrize("schema", RELEASES)
def test_a_grid_cannot_stand_on_its_own_axes(schema):
    grid_type = ",$" if schema.startswith("IFC4") else ""
    relative_to = "$," if schema in ("IFC4X2", "IFC4X3_ADD2") else ""
    data = f"""#1=IFCGRID({guid(1)},#915,$,$,$,#11,$,(#2),(#3),${grid_type});
    #2=IFCGRIDAXIS('A',#4,.T.); #3=IFCGRIDAXIS('1',#4,.T.); #4=IFCPOLYLINE((#922,#922));
    #5=IFCVIRTUALGRIDINTERSECTION((#2,#3),(0.,0.)); #10=IFCGRIDPLACEMENT({relative_to}#5,$);"""
    [finding] = circles(data + placed((11, 10)), schema)
    assert (finding.express_id, finding.attribute) == (10, "PlacementLocation")
    assert not circles(data + placed((11, None)), schema)


def test_a_linear_placement_can_close_a_circle():
    data = "#10=IFCLINEARPLACEMENT(#11,#12,$); #12=IFCAXIS2PLACEMENTLINEAR(#922,$,$);" + placed((11, 10))
    assert brief(circles(data, "IFC4X3_ADD2")) == ["error model/circle #10"]


def test_a_long_circle_names_its_first_members_and_counts_the_rest():
    [finding] = circles(placed(*((1000 + each, 1000 + (each + 1) % 20_000) for each in range(20_000))))
    assert finding.message.startswith("the placement is relative to itself, through #1001 IfcLocalPlacement, #1002 ")
    assert finding.message.endswith("#1005 IfcLocalPlacement and 19994 more")


@pytest.mark.parametrize("schema", RELEASES)
@pytest.mark.parametrize("kind", ["AGGREGATES", "NESTS", "ASSIGNSTOGROUP"])
def test_a_selected_where_rule_keeps_its_finding_on_a_self_reference(kind, schema):
    findings = findings_of(groups(10) + related(kind, 1, 10, 10), schema, select=["model/circle", "where"])
    assert [(each.rule[:12], each.express_id) for each in findings if each.severity == "error"] == [("where/IfcRel", 1)]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (mapped(10, 11, 12, 10), mapped(12, 11, 10, 12)),
        (converted(10, 11, 10), converted(11, 10, 11)),
        (
            groups(10, 11) + related("NESTS", 1, 11, 10) + related("NESTS", 2, 10, 11),
            groups(9, 11) + related("NESTS", 1, 11, 9) + related("NESTS", 2, 9, 11),
        ),
    ],
)
def test_a_baseline_knows_a_circle_on_another_member_but_not_one_of_another_kind(before, after):
    baseline = Baseline.of(circles(before))
    assert len(circles(after)) == 1
    assert baseline.new(circles(after)) == []
    assert len(baseline.new(circles(placed((10, 10))))) == 1


def test_a_circle_stops_the_gate():
    with pytest.raises(ifcj.GateError):
        ifcj.convert(ifcj.convert(spf(placed((10, 10))), lint=False).content, to="spf")


def test_a_second_whole_is_a_fault_beside_the_circle():
    wholes = ((20, 12, 10), (21, 10, 11), (22, 11, 10))
    data = groups(10, 11, 12) + "".join(related("AGGREGATES", *each) for each in wholes)
    assert brief(findings_of(data)) == ["error model/circle #10", "error model/inverse-count #10"]
