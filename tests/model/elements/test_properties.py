import math
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from ifcj.model.errors import UsageError

from support.walls import property_in


def bounded(measure, lower, upper, **options):
    upper, lower = ("$" if end is None else f"{measure}({end})" for end in (upper, lower))
    return property_in(f"#10=IFCPROPERTYBOUNDEDVALUE('P',$,{upper},{lower},$,$);", **options)


def table(rows, interpolation, defining="IFCFREQUENCYMEASURE", defined="IFCREAL"):
    keys = ",".join(f"{defining}({key})" for key, _ in rows)
    values = ",".join(f"{defined}({value})" for _, value in rows)
    return property_in(f"#10=IFCPROPERTYTABLEVALUE('P',$,({keys}),({values}),$,$,$,{interpolation});")


@pytest.mark.parametrize(
    ("value", "unit", "inside"),
    [
        (914.4, None, True),
        (2300, None, True),
        (914.3999, None, False),
        (2300.0001, None, False),
        (2.3, "m", True),
        (2.31, "m", False),
        (3, "ft", True),
        (35.9, "in", False),
        (Decimal("1.5"), "m", True),
        (math.nan, None, False),
        (math.inf, "m", False),
    ],
)
def test_bounds_are_inclusive_in_any_unit(value, unit, inside):
    assert bounded("IFCLENGTHMEASURE", 914.4, 2300.0).contains(value, unit) is inside


def test_an_absent_bound_is_open():
    at_least, at_most = bounded("IFCMASSMEASURE", 20.0, None), bounded("IFCMASSMEASURE", None, 0.0)
    assert [at_least.contains(each) for each in (19, 20, 1e30)] == [False, True, True]
    assert [at_most.contains(each) for each in (-1e30, 0, 1)] == [True, True, False]
    assert bounded("IFCMASSMEASURE", None, None).contains(5)


def test_reversed_bounds_contain_nothing():
    assert not bounded("IFCLENGTHMEASURE", 2300.0, 1930.0).contains(2000)


def test_temperatures_convert_with_their_offset():
    found = bounded("IFCTHERMODYNAMICTEMPERATUREMEASURE", 0.0, 20.0)
    assert [found.contains(each, "°F") for each in (31.9, 32, 68, 68.1)] == [False, True, True, False]


def test_without_a_unit_a_value_is_in_the_unit_shown():
    found = bounded("IFCLENGTHMEASURE", 900.0, 1250.0, si=True)
    assert (found.contains(1.25), found.contains(1250), found.contains(1250, "mm")) == (True, False, True)


def test_dates_have_bounds_too():
    found = bounded("IFCDATE", "'2026-01-01'", "'2026-12-31'")
    assert (found.contains("2026-12-31"), found.contains(date(2027, 1, 1))) == (True, False)
    stamps = bounded("IFCTIMESTAMP", 0, 86400)
    assert (stamps.contains(datetime(1970, 1, 2, tzinfo=UTC)), stamps.contains(86401)) == (True, False)


@pytest.mark.parametrize(
    ("measure", "lower", "arguments"),
    [
        ("IFCLENGTHMEASURE", 1.0, (5, "kg")),
        ("IFCLENGTHMEASURE", 1.0, ("5",)),
        ("IFCLENGTHMEASURE", "1.#QNAN", (5,)),
        ("IFCREAL", 1.0, (5, "m")),
        ("IFCCOMPOUNDPLANEANGLEMEASURE", "(1,'a')", (5, "°")),
        ("IFCLABEL", "'A'", ("B",)),
    ],
)
def test_what_has_no_order_is_refused(measure, lower, arguments):
    with pytest.raises(UsageError, match="cannot be compared"):
        bounded(measure, lower, None).contains(*arguments)


def test_each_query_needs_its_kind_of_property():
    single = property_in("#10=IFCPROPERTYSINGLEVALUE('P',$,IFCREAL(1.),$);")
    with pytest.raises(UsageError, match="'bounded'"):
        single.contains(1)
    with pytest.raises(UsageError, match="'table'"):
        single.at(1)


ROWS = [(100.0, 10.0), (400.0, 160.0), (800.0, 0.5)]


@pytest.mark.parametrize(
    ("interpolation", "x", "expected"),
    [
        (".LINEAR.", 200, 60),
        (".LINEAR.", 600, 80.25),
        # Halfway along x, the geometric mean of 10 and 160.
        (".LOG_LINEAR.", 250, 40),
        # The rows lie on y = x² / 1000.
        (".LOG_LOG.", 300, 90),
    ],
)
@pytest.mark.parametrize("rows", [ROWS, ROWS[::-1], ROWS[1:] + ROWS[:1]], ids=["rising", "falling", "unsorted"])
def test_a_table_interpolates_as_it_says(rows, interpolation, x, expected):
    assert table(rows, interpolation).at(x) == pytest.approx(expected)


@pytest.mark.parametrize("interpolation", [".LINEAR.", ".LOG_LINEAR.", ".LOG_LOG.", ".NOTDEFINED.", "$"])
def test_a_table_gives_its_rows_exactly_and_never_extrapolates(interpolation):
    found = table(ROWS, interpolation)
    assert [found.at(x) for x in (99.99, 100, 400, 800, 800.01, math.nan)] == [None, 10, 160, 0.5, None, None]


@pytest.mark.parametrize("interpolation", [".NOTDEFINED.", "$"])
def test_a_table_without_an_interpolation_needs_one_from_the_caller(interpolation):
    found = table(ROWS, interpolation)
    assert (found.at(200), found.at(200, interpolation="LINEAR")) == (None, 60)
    with pytest.raises(UsageError, match="LOG_LOG"):
        found.at(200, interpolation="CUBIC")


def test_a_table_is_asked_in_any_unit():
    found = table(ROWS, ".LINEAR.")
    assert (found.at(0.2, "kHz"), found.at(0.8, "kHz")) == (60, 0.5)
    with pytest.raises(UsageError, match="cannot be compared"):
        found.at(200, "mm")


def test_logarithms_need_positive_values():
    assert table([(1.0, 0.0), (3.0, 4.0)], ".LOG_LINEAR.").at(2) is None
    assert table([(0.0, 1.0), (2.0, 4.0)], ".LOG_LOG.").at(1) is None
    assert table([(0.0, 1.0), (2.0, 4.0)], ".LOG_LINEAR.").at(1) == pytest.approx(2)


def test_a_table_that_contradicts_itself_gives_nothing_there():
    found = table([(1.0, 1.0), (2.0, 2.0), (3.0, 3.0), (3.0, 9.0)], ".LINEAR.")
    assert [found.at(x) for x in (1.5, 2.5, 3)] == [1.5, None, None]


def test_text_is_looked_up_and_not_interpolated():
    assert [table([("'A'", 1.0), ("'C'", 3.0)], ".LINEAR.", "IFCLABEL").at(x) for x in "ABC"] == [1, None, 3]
    assert [table([(1.0, "'a'"), (3.0, "'c'")], ".LINEAR.", defined="IFCLABEL").at(x) for x in (1, 2)] == ["a", None]


def test_a_property_prints_only_the_fields_that_it_uses():
    expected = "Property(name='P', kind='bounded', measure='IfcMassMeasure', unit='kg', lower=0.0)"
    assert repr(bounded("IFCMASSMEASURE", 0.0, None)) == expected
