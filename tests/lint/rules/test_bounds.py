import pytest

from support.project import brief, findings_of


def bounded(upper="$", lower="$", set_point="$", unit="$"):
    return findings_of(f"#10=IFCPROPERTYBOUNDEDVALUE('A',$,{upper},{lower},{unit},{set_point});")


def test_swapped_bounds_are_reported_with_their_unit_and_a_figure():
    [finding] = bounded("IFCLENGTHMEASURE(1930.)", "IFCLENGTHMEASURE(2300.)")
    assert finding.message == "upper bound 1930 mm is below lower bound 2300 mm"
    assert finding.figure == {"kind": "interval", "lower": 2300, "upper": 1930, "setPoint": None, "unit": "mm"}


@pytest.mark.parametrize(
    ("kind", "low", "high"),
    [
        ("IFCREAL", "0.", "1.E-12"),
        ("IFCINTEGER", "9", "10"),
        ("IFCINTEGER", "9" * 400, "1" + "0" * 400),
        ("IFCMONETARYMEASURE", "5.", "6."),
        ("IFCTIMESTAMP", "1767225600", "1767225601"),
        ("IFCDURATION", "'PT90M'", "'PT2H'"),
        ("IFCTIME", "'12:00:00+02:00'", "'11:00:00Z'"),
        ("IFCDATETIME", "'2024-01-02T01:00:00+05:00'", "'2024-01-01T23:00:00Z'"),
        ("IFCCOMPOUNDPLANEANGLEMEASURE", "(1,59,0)", "(2,0,0)"),
    ],
)
def test_numbers_and_times_are_ordered_and_may_be_equal(kind, low, high):
    low, high = f"{kind}({low})", f"{kind}({high})"
    assert brief(bounded(upper=low, lower=high)) == ["error bounds/order #10"]
    assert not bounded(upper=high, lower=low)
    assert not bounded(upper=low, lower=low, set_point=low)


@pytest.mark.parametrize(
    ("upper", "lower"),
    [("IFCLABEL('A')", "IFCLABEL('G')"), ("IFCBOOLEAN(.F.)", "IFCBOOLEAN(.T.)"), ("IFCDATE('a')", "IFCDATE('b')")],
)
def test_what_has_no_order_is_never_out_of_order(upper, lower):
    assert {each.rule for each in bounded(upper, lower)} <= {"value/time"}


@pytest.mark.parametrize(
    ("values", "rule"),
    [
        (("IFCREAL(1.)", "IFCINTEGER(2)", "IFCLABEL('x')"), "error bounds/same-type"),
        (("IFCREAL(2.)", "IFCREAL(1.)", "IFCINTEGER(9)"), "error bounds/same-type"),
        (("IFCREAL(1.)", "IFCREAL(2.)", "IFCREAL(9.)"), "error bounds/order"),
        (("IFCREAL(1.)", "$", "IFCREAL(2.)"), "warning bounds/set-point"),
        (("$", "IFCREAL(1.)", "IFCREAL(0.)"), "warning bounds/set-point"),
        (("$", "$", "IFCREAL(0.)"), "warning bounds/missing"),
    ],
)
def test_one_fault_gives_one_finding(values, rule):
    assert brief(bounded(*values)) == [f"{rule} #10"]


@pytest.mark.parametrize("lower", ["$", "IFCREAL(2.)"])
def test_a_bound_of_the_wrong_structure_is_not_judged_again(lower):
    assert [finding.rule.split("/")[0] for finding in bounded("1.", lower)] == ["schema"]


@pytest.mark.parametrize(
    ("schema", "rest", "severity"),
    [("IFC2X2_FINAL", "", "error"), ("IFC2X3", "", "error"), ("IFC4", ",$", "warning"), ("IFC4X2", ",$", "warning")],
)
def test_no_bound_is_an_error_before_ifc4(schema, rest, severity):
    findings = findings_of(f"#10=IFCPROPERTYBOUNDEDVALUE('A',$,$,$,${rest});", schema)
    assert brief(findings) == [f"{severity} bounds/missing #10"]
