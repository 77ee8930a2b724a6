import pytest

from support.constraint_models import (
    bounded,
    kg,
    label,
    listed,
    metric,
    mm,
    objective,
    on_old_properties,
    on_properties,
    outcomes,
    result,
    single,
)


def judged(subject, sign, benchmark, *more):
    """The result of one metric on #10."""
    return result(subject, metric(20, sign, benchmark), on_properties(20, 10), *more)


@pytest.mark.parametrize(
    ("sign", "passing"),
    [
        (">", {12}),
        (">=", {11, 12}),
        ("<", {10}),
        ("<=", {10, 11}),
        ("=", {11}),
        ("!=", {10, 12}),
        ("INCLUDES", {11}),
        ("NOTINCLUDES", {10, 12}),
        ("INCLUDEDIN", {11}),
        ("NOTINCLUDEDIN", {10, 12}),
    ],
)
def test_each_comparator_below_at_and_above_its_benchmark(sign, passing):
    properties = single(10, kg(20)), single(11, kg(21)), single(12, kg(22))
    got = outcomes(*properties, metric(20, sign, kg(21)), on_properties(20, 10, 11, 12))
    assert got == {number: "pass" if number in passing else "fail" for number in (10, 11, 12)}


def test_the_reason_shows_both_values_in_their_own_units():
    grams = "#30=IFCSIUNIT(*,.MASSUNIT.,$,.GRAM.);"
    assert judged(single(10, kg(22000), "#30"), "<=", kg(21), grams).reason == "22000 g ≤ 21 kg: no"


@pytest.mark.parametrize(
    ("actual", "sign", "benchmark", "outcome"),
    [
        (label("oak"), "=", "IFCTEXT('oak')", "pass"),
        (label("Oak"), "=", "IFCTEXT('oak')", "fail"),
        (label("oak"), "!=", "IFCIDENTIFIER('ash')", "pass"),
        ("IFCBOOLEAN(.T.)", "=", "IFCLOGICAL(.T.)", "pass"),
        ("IFCBOOLEAN(.F.)", "=", "IFCBOOLEAN(.T.)", "fail"),
        ("IFCINTEGER(3)", "=", "IFCREAL(3.)", "pass"),
        ("IFCPOSITIVELENGTHMEASURE(3.)", "<", mm(4), "pass"),
        ("IFCDATE('2006-07-01')", "<=", "IFCDATE('2006-06-30')", "fail"),
        ("IFCDATETIME('2006-06-30T23:00:00')", "<=", "IFCDATE('2006-06-30')", "pass"),
        ("IFCDATETIME('2006-06-30T13:00:00+02:00')", "<", "IFCDATETIME('2006-06-30T12:00:00Z')", "pass"),
        ("IFCDATETIME('2006-06-30T11:00:00-02:00')", "<", "IFCDATETIME('2006-06-30T12:00:00Z')", "fail"),
        ("IFCTIME('08:30:00')", ">=", "IFCTIME('09:00:00')", "fail"),
        ("IFCDURATION('PT36H')", "<", "IFCDURATION('P2D')", "pass"),
        ("IFCTIMESTAMP(86400)", "=", "IFCDATETIME('1970-01-02T00:00:00Z')", "pass"),
    ],
)
def test_each_kind_of_single_value(actual, sign, benchmark, outcome):
    assert judged(single(10, actual), sign, benchmark).outcome == outcome


@pytest.mark.parametrize(
    ("actual", "sign", "benchmark"),
    [
        (mm(5), "!=", kg(5)),
        (label("5"), "=", kg(5)),
        (label("b"), ">", label("a")),
        ("IFCBOOLEAN(.T.)", "=", label("true")),
        ("IFCDATE('2006-06-30')", "<", "IFCTIME('09:00:00')"),
    ],
)
def test_values_of_two_kinds_are_incomparable(actual, sign, benchmark):
    got = judged(single(10, actual), sign, benchmark)
    assert (got.outcome, got.rule) == ("unknown", "constraint/incomparable")


@pytest.mark.parametrize(
    ("actual", "sign", "benchmark"),
    [
        ("IFCLOGICAL(.U.)", "=", "IFCBOOLEAN(.T.)"),
        ("IFCDATETIME('2006-06-30T11:00:00')", "<", "IFCDATETIME('2006-06-30T12:00:00Z')"),
        ("$", "<", kg(1)),
        (kg(1), "<", "$"),
    ],
)
def test_a_value_that_is_in_doubt_is_unevaluated(actual, sign, benchmark):
    got = judged(single(10, actual), sign, benchmark)
    assert (got.outcome, got.rule) == ("unknown", "constraint/unevaluated")


@pytest.mark.parametrize(("hour", "outcome"), [(13, "pass"), (15, "fail")])
def test_the_time_entities_of_ifc2x3_have_zones(hour, outcome):
    data = f"""
    #10=IFCPROPERTYREFERENCEVALUE('Handover',$,$,#30);
    #30=IFCDATEANDTIME(#31,#32);#31=IFCCALENDARDATE(30,6,2006);#32=IFCLOCALTIME({hour},0,0.,#33,$);
    #33=IFCCOORDINATEDUNIVERSALTIMEOFFSET(2,0,.AHEAD.);
    #40=IFCDATEANDTIME(#31,#42);#42=IFCLOCALTIME(12,0,0.,#43,$);#43=IFCCOORDINATEDUNIVERSALTIMEOFFSET(0,0,.AHEAD.);
    """
    assert outcomes(data, metric(20, "<", "#40", None), on_old_properties(20, 10), schema="IFC2X3") == {10: outcome}


@pytest.mark.parametrize(
    "subject",
    [
        "#10=IFCPROPERTYLISTVALUE('P',$,(IFCMASSMEASURE(1000.),IFCMASSMEASURE({}.)),#30);",
        "#10=IFCPROPERTYENUMERATEDVALUE('P',$,(IFCMASSMEASURE(1000.),IFCMASSMEASURE({}.)),#31);",
        "#10=IFCPROPERTYTABLEVALUE('P',$,(IFCREAL(1.),IFCREAL(9.E9)),(IFCMASSMEASURE(1.),IFCMASSMEASURE({}.)),$,$,#30,$);",
        "#10=IFCPROPERTYBOUNDEDVALUE('P',$,IFCMASSMEASURE({}.),IFCMASSMEASURE(1000.),#30,$);",
        "#10=IFCQUANTITYWEIGHT('P',$,#30,{}.,$);",
    ],
)
@pytest.mark.parametrize(("grams", "outcome"), [(21000, "pass"), (21001, "fail")])
def test_each_kind_of_property_is_read_in_its_own_unit(subject, grams, outcome):
    units = f"#30=IFCSIUNIT(*,.MASSUNIT.,$,.GRAM.);#31=IFCPROPERTYENUMERATION('E',({kg(1000)},{kg(grams)}),#30);"
    assert judged(subject.format(grams), "<=", kg(21), units).outcome == outcome


def test_the_reason_names_the_item_that_fails():
    assert judged(listed(10, kg(20), kg(22)), "<=", kg(21)).reason == "(20 kg, 22 kg) ≤ 21 kg: no, not for 22 kg"


@pytest.mark.parametrize(
    ("lower", "upper", "sign", "outcome"),
    [
        (19, 20, "<=", "pass"),
        (19, 20, "<", "fail"),
        (None, 20, "<=", "pass"),
        (None, 30, ">=", "fail"),
        (20, None, ">=", "pass"),
        (10, None, "<=", "fail"),
        (20, 20, "=", "pass"),
        (20, 21, "=", "fail"),
        (19, 21, "!=", "fail"),
        (21, None, "!=", "pass"),
        (19, 21, "INCLUDES", "pass"),
        (None, 21, "INCLUDES", "pass"),
        (21, 22, "INCLUDES", "fail"),
        (19, 21, "NOTINCLUDES", "fail"),
        (None, None, "<=", "unknown"),
        (19, 18, "<=", "unknown"),
    ],
)
def test_the_whole_of_an_interval_must_hold_against_20_kg(lower, upper, sign, outcome):
    ends = ("$" if end is None else kg(end) for end in (lower, upper))
    assert judged(bounded(10, *ends), sign, kg(20)).outcome == outcome


@pytest.mark.parametrize(("day", "outcome"), [("06-30", "pass"), ("07-01", "fail")])
def test_an_interval_of_moments_is_compared_with_a_date(day, outcome):
    period = bounded(10, "IFCDATETIME('2006-06-01T08:00:00')", f"IFCDATETIME('2006-{day}T17:00:00')")
    assert judged(period, "<=", "IFCDATE('2006-06-30')").outcome == outcome


def test_an_interval_of_another_kind_is_incomparable():
    assert judged(bounded(10, mm(1), "$"), "<=", kg(20)).rule == "constraint/incomparable"


@pytest.mark.parametrize("size", [2, 50])
@pytest.mark.parametrize(
    ("sign", "wanted", "outcome"),
    [
        ("INCLUDES", "w1", "pass"),
        ("INCLUDES", "w", "fail"),
        ("NOTINCLUDES", "w1", "fail"),
        ("NOTINCLUDES", "x", "pass"),
    ],
)
def test_a_list_includes_just_its_items(size, sign, wanted, outcome):
    assert judged(listed(10, *(label(f"w{n}") for n in range(size))), sign, label(wanted)).outcome == outcome


@pytest.mark.parametrize(
    ("operator", "items", "outcome"),
    [("OR", "oak ash", "pass"), ("OR", "oak elm", "fail"), ("NOTOR", "oak elm", "fail"), ("NOTOR", "elm fir", "pass")],
)
def test_each_item_must_meet_the_whole_constraint(operator, items, outcome):
    woods = metric(21, "=", label("oak")), metric(22, "=", label("ash")), objective(20, operator, 21, 22)
    assert outcomes(listed(10, *map(label, items.split())), *woods, on_properties(20, 10)) == {10: outcome}


def test_an_interval_that_reaches_into_a_forbidden_band_fails():
    band = metric(21, ">=", kg(19)), metric(22, "<=", kg(21)), objective(20, "NOTAND", 21, 22)
    intervals = bounded(10, kg(10), kg(30)), bounded(11, kg(10), kg(18)), bounded(12, kg(21), "$")
    assert outcomes(*intervals, *band, on_properties(20, 10, 11, 12)) == {10: "fail", 11: "pass", 12: "fail"}


def series(number, *values, start="00", unit="$"):
    entries = [f"#{number + place}=IFCTIMESERIESVALUE(({value}));" for place, value in enumerate(values, start=1)]
    numbers = ",".join(f"#{number + place + 1}" for place in range(len(values)))
    times = f"'2006-01-01T{start}:00:00','2006-01-02T00:00:00'"
    return f"#{number}=IFCREGULARTIMESERIES('S',$,{times},.DISCRETE.,.MEASURED.,$,{unit},3600.,({numbers}));" + "".join(
        entries
    )


@pytest.mark.parametrize(("weight", "outcome"), [(20, "pass"), (20.5, "fail")])
def test_a_time_series_as_a_benchmark_holds_when_each_value_does(weight, outcome):
    limits = series(30, *map(kg, (21000, 23000, 20000, 25000, 26000, 27000, 28000)), unit="#29")
    assert (
        judged(single(10, kg(weight)), "<=", "#30", limits, "#29=IFCSIUNIT(*,.MASSUNIT.,$,.GRAM.);").outcome == outcome
    )


@pytest.mark.parametrize(("weight", "outcome"), [(21, "pass"), (22, "fail")])
def test_a_time_series_as_the_actual_value_holds_when_each_value_does(weight, outcome):
    readings = f"""#10=IFCPROPERTYREFERENCEVALUE('Readings',$,$,#30);
    #30=IFCIRREGULARTIMESERIES('S',$,'2006-01-01T00:00:00','2006-01-02T00:00:00',.DISCRETE.,.MEASURED.,$,$,(#31,#32));
    #31=IFCIRREGULARTIMESERIESVALUE('2006-01-01T03:00:00',({kg(20)}));
    #32=IFCIRREGULARTIMESERIESVALUE('2006-01-01T07:00:00',({kg(19)},{kg(weight)}));"""
    assert judged(readings, "<=", kg(21)).outcome == outcome


@pytest.mark.parametrize(("start", "outcome"), [("00", "pass"), ("05", "fail")])
def test_two_series_at_the_same_times_are_compared_value_by_value(start, outcome):
    both = series(30, kg(1), kg(5)), series(40, kg(2), kg(6), start=start)
    assert judged("#10=IFCPROPERTYREFERENCEVALUE('Readings',$,$,#30);", "<", "#40", *both).outcome == outcome
