import pytest

from support.constraint_models import (
    door,
    metric,
    mm,
    on_objects,
    on_old_properties,
    on_properties,
    outcomes,
    result,
    single,
    step,
)

CURRENCIES = "#50=IFCMONETARYUNIT('EUR');#51=IFCMONETARYUNIT('USD');"


def money(amount):
    return f"IFCMONETARYMEASURE({float(amount)})"


def cost(number, value="$", operator="$", components="$", basis="$"):
    return f"#{number}=IFCCOSTVALUE($,$,{value},{basis},$,$,$,$,{operator},{components});"


def priced(amount, *lines, unit="$", sign="="):
    return result(CURRENCIES, single(10, money(amount), unit), metric(20, sign, "#30"), on_properties(20, 10), *lines)


@pytest.mark.parametrize(("amount", "outcome"), [(500, "pass"), (501, "fail")])
def test_a_cost_is_a_benchmark(amount, outcome):
    assert priced(amount, cost(30, money(500)), sign="<=").outcome == outcome


@pytest.mark.parametrize(("unit", "rule"), [("#50", None), ("#51", "constraint/incomparable")])
def test_currencies_are_never_converted(unit, rule):
    assert priced(5, cost(30, "#31"), f"#31=IFCMEASUREWITHUNIT({money(5)},#50);", unit=unit).rule == rule


@pytest.mark.parametrize(
    ("operator", "second", "amount"),
    [
        ("ADD", money(0.2), 0.3),
        ("SUBTRACT", money(0.3), -0.2),
        ("MULTIPLY", "IFCRATIOMEASURE(3.)", 0.3),
        ("DIVIDE", "IFCRATIOMEASURE(4.)", 0.025),
    ],
)
def test_a_cost_is_calculated_from_its_components(operator, second, amount):
    formula = cost(30, "$", f".{operator}.", "(#31,#32)"), cost(31, money(0.1)), cost(32, second)
    assert priced(amount, *formula).outcome == "pass"


def test_ifc2x3_lists_the_components_in_a_relationship():
    data = f"""#30=IFCCOSTVALUE($,$,$,$,$,$,'Total',$);#33=IFCAPPLIEDVALUERELATIONSHIP(#30,(#31,#32),.ADD.,$,$);
    #31=IFCCOSTVALUE($,$,{money(2)},$,$,$,'Labour',$);#32=IFCCOSTVALUE($,$,{money(3)},$,$,$,'Material',$);"""
    lines = (
        data,
        single(10, money(5)),
        single(11, money(6)),
        metric(20, "<=", "#30", None),
        on_old_properties(20, 10, 11),
    )
    assert outcomes(*lines, schema="IFC2X3") == {10: "pass", 11: "fail"}


@pytest.mark.parametrize(
    "formula",
    [
        cost(30),
        cost(30, "$", ".ADD.", "(#30)"),
        cost(30, "$", ".DIVIDE.", "(#31,#32)") + cost(31, money(1)) + cost(32, "IFCREAL(0.)"),
        cost(30, "$", ".ADD.", "(#31,#32)") + cost(31, money(1)) + cost(32, mm(1)),
    ],
)
def test_a_cost_that_has_no_amount_is_unknown(formula):
    assert priced(1, formula).outcome == "unknown"


def test_rates_are_compared_per_unit_and_not_with_totals():
    rates = cost(30, money(100), basis="#40"), cost(11, money(30), basis="#41"), cost(12, money(19), basis="#41")
    bases = "#40=IFCMEASUREWITHUNIT(IFCAREAMEASURE(10.),#903);#41=IFCMEASUREWITHUNIT(IFCAREAMEASURE(2.),#903);"
    got = outcomes(*rates, bases, single(10, money(1)), metric(20, "<=", "#30"), on_properties(20, 10, 11, 12))
    assert got == {10: "unknown", 11: "fail", 12: "pass"}


def test_a_formula_can_refer_to_the_subject():
    half_the_height = """#30=IFCAPPLIEDVALUE($,$,$,$,$,$,$,$,.MULTIPLY.,(#31,#32));
    #31=IFCAPPLIEDVALUE($,$,#41,$,$,$,$,$,$,$);#32=IFCAPPLIEDVALUE($,$,IFCREAL(0.5),$,$,$,$,$,$,$);"""
    lines = half_the_height, step(40, "OverallWidth"), step(41, "OverallHeight"), metric(20, "<=", "#30", "#40")
    doors = door(10, 1000.0, 2000.0), door(11, 1000.0, 1900.0), door(12, 1000.0)
    assert outcomes(*lines, *doors, on_objects(20, 10, 11, 12)) == {10: "pass", 11: "fail", 12: "unknown"}
