import pytest

from support.constraint_models import (
    door,
    label,
    listed,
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


def sizes(width_path="$", height_path="$", third=1.0):
    """Widths of 0.8, 0.9 and 1 m, with heights of 2000, 2100 and 2200 mm."""
    return f"""#30=IFCTABLE('Sizes',(#31,#32,#33,#34),(#35,#36));
    #31=IFCTABLEROW(({label("w")},{label("h")}),.T.);
    #32=IFCTABLEROW(({mm(0.8)},{mm(2000)}),.F.);#33=IFCTABLEROW(({mm(0.9)},{mm(2100)}),$);
    #34=IFCTABLEROW(({mm(third)},{mm(2200)}),.F.);
    #35=IFCTABLECOLUMN('W','Width',$,#37,{width_path});#36=IFCTABLECOLUMN('H','Height',$,$,{height_path});
    #37=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);{step(40, "OverallWidth")}{step(41, "OverallHeight")}"""


@pytest.mark.parametrize(
    ("sign", "source", "value", "outcome"),
    [
        ("INCLUDEDIN", "'W'", 900, "pass"),
        ("INCLUDEDIN", "'W'", 2100, "fail"),
        ("INCLUDEDIN", "'Height'", 2100, "pass"),
        ("INCLUDEDIN", "$", 2100, "pass"),
        ("INCLUDEDIN", "'Depth'", 900, "unknown"),
        ("NOTINCLUDEDIN", "'W'", 900, "fail"),
        ("NOTINCLUDEDIN", "'W'", 950, "pass"),
        ("=", "'W'", 900, "pass"),
        ("!=", "'W'", 900, "fail"),
        ("<=", "'W'", 800, "pass"),
        ("<=", "'W'", 900, "fail"),
    ],
)
def test_the_value_source_names_the_column(sign, source, value, outcome):
    lines = sizes(), single(10, mm(value)), metric(20, sign, "#30", source=source), on_properties(20, 10)
    assert outcomes(*lines) == {10: outcome}


def test_each_item_of_a_list_must_be_in_the_table():
    lists = listed(10, mm(800), mm(1000)), listed(11, mm(800), mm(850))
    got = outcomes(sizes(), *lists, metric(20, "INCLUDEDIN", "#30", source="'W'"), on_properties(20, 10, 11))
    assert got == {10: "pass", 11: "fail"}


def test_headings_are_no_values():
    lines = sizes(), single(10, label("w")), metric(20, "INCLUDEDIN", "#30"), on_properties(20, 10)
    assert result(*lines).rule == "constraint/incomparable"


@pytest.mark.parametrize(("source", "ash"), [("'Wood'", "fail"), ("'Supplier'", "pass")])
def test_ifc2x3_names_a_column_by_its_heading_or_the_source_in_free_text(source, ash):
    table = f"""#30=IFCTABLE('Finishes',(#31,#32));
    #31=IFCTABLEROW(({label("Wood")},{label("Trim")},{label("Size")}),.T.);
    #32=IFCTABLEROW(({label("oak")},{label("ash")},{mm(5)}),.F.);"""
    properties = single(10, label("oak")), single(11, label("ash")), single(12, label("elm"))
    lines = table, *properties, metric(20, "=", "#30", None, source=source), on_old_properties(20, 10, 11, 12)
    assert outcomes(*lines, schema="IFC2X3") == {10: "pass", 11: ash, 12: "fail"}


@pytest.mark.parametrize("source", ["$", "'H'"])
@pytest.mark.parametrize(
    ("sign", "listed", "unlisted"), [("INCLUDEDIN", "pass", "fail"), ("NOTINCLUDEDIN", "fail", "pass")]
)
def test_a_row_must_match_the_object_in_all_columns_that_have_a_path(sign, listed, unlisted, source):
    doors = door(10, 900.0, 2100.0), door(11, 900.0, 2000.0), door(12, 900.0)
    got = outcomes(sizes("#40", "#41"), *doors, metric(20, sign, "#30", source=source), on_objects(20, 10, 11, 12))
    assert got == {10: listed, 11: unlisted, 12: "unknown"}


def test_two_matching_rows_are_one_too_many():
    got = result(sizes("#40", third=0.9), door(10, 900.0), metric(20, "INCLUDEDIN", "#30"), on_objects(20, 10))
    assert got.outcome == "fail"
    assert got.reason == "OverallWidth 900 mm: 2 rows of #30 IfcTable 'Sizes' match, and exactly one must"


@pytest.mark.parametrize(("column_path", "own_path"), [("$", "#41"), ("#41", "#41"), ("#41", "$")])
def test_the_matching_row_gives_the_benchmark(column_path, own_path):
    doors = door(10, 900.0, 2050.0), door(11, 800.0, 2050.0), door(12, 850.0, 1000.0)
    lines = sizes("#40", column_path), *doors, metric(20, "<=", "#30", own_path, source="'H'")
    assert outcomes(*lines, on_objects(20, 10, 11, 12)) == {10: "pass", 11: "fail", 12: "fail"}


@pytest.mark.parametrize("rows", ["$", "(#31,#32)", "(#31,#99)"])
def test_an_empty_ragged_or_broken_table_is_unknown(rows):
    table = f"#30=IFCTABLE('T',{rows},$);#31=IFCTABLEROW(({mm(1)}),$);#32=IFCTABLEROW(({mm(2)},{mm(3)}),$);"
    assert outcomes(table, single(10, mm(3)), metric(20, "NOTINCLUDEDIN", "#30"), on_properties(20, 10)) == {
        10: "unknown"
    }
