"""Which cells of a changed table are edits, and which values they give."""

from datetime import date, datetime, time
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.sheets import as_csv, as_workbook, found_in, refusals_in, values_set, wall_table

german = partial(as_csv, separator=";")
windows = partial(as_csv, encoding="cp1252")


def label(text):
    spelt = "".join(each if " " <= each <= "~" else f"\\X4\\{ord(each):08X}\\X0\\" for each in text)
    return "IFCLABEL('{}')".format(spelt.replace("'", "''"))


def length(number):
    return f"IFCLENGTHMEASURE({number})"


TRUE, DAY, MOMENT = "IFCBOOLEAN(.T.)", "IFCDATE('2026-03-01')", "IFCDATETIME('2026-03-01T14:30:15')"


@pytest.mark.parametrize(
    ("value", "cell", "save"),
    [
        (length("0.30000000000000004"), 0.3, as_workbook),
        (length("2699.9999999999995"), "2700", as_csv),
        (length("1234.56789012345"), "1234.56789", as_csv),
        (length("0.123456789012"), "0,123456789", german),
        (length("123456789012.5"), "1.23457E+11", as_csv),
        (length("1.23456E-14"), "1.23E-14", as_csv),
        (length("2.887645678E-12"), 2.88764568e-12, as_workbook),
        (length("1234.5"), "1.234,50", german),
        (length("1234.5"), "1\u202f234,5", german),
        (length("1234567.5"), "12,34,567.5", as_csv),
        (length("-5."), "(5.00)", as_csv),
        (length("900."), "0.9 m", as_csv),
        (length("2.5"), "02. Mai", german),
        (length("2.5"), date(2026, 5, 2), as_workbook),
        (length("900."), date(1902, 6, 18), as_workbook),
        ("IFCRATIOMEASURE(0.25)", "25%", as_csv),
        ("IFCINTEGER(123456789012345678)", 1.23456789012346e17, as_workbook),
        ("IFCINTEGER(123456789012345678)", "123456789012345000", as_csv),
        *((TRUE, word, as_csv) for word in ("TRUE", "WAHR", "VRAI", "VERDADERO", "ИСТИНА", "1")),
        ("IFCBOOLEAN(.F.)", "FAŁSZ", as_csv),
        (label("true"), "WAHR", german),
        (label("True"), True, as_workbook),
        (label("0.10"), "0.1", as_csv),
        (label("0.10"), 0.1, as_workbook),
        (label("007"), "7", as_csv),
        (label("007"), 7, as_workbook),
        (label("007"), '="007"', as_csv),
        (label("007"), "'007", as_csv),
        (label("1E5"), "1.00E+05", as_csv),
        (label("1E5"), 100000, as_workbook),
        (label("12345E3"), "1.23E+07", as_csv),
        (label("50%"), 0.5, as_workbook),
        (label("1010-"), "-1010", as_csv),
        (label("1250224.424"), "1250224424", german),
        (label("1-2"), "02-Jan", as_csv),
        (label("1-2"), date(2026, 2, 1), as_workbook),
        (label("3/2020"), "Mrz 20", german),
        (label("1.2.3"), "01.02.2003", german),
        (label("1:50"), "01:50:00 AM", as_csv),
        (label("1:50"), time(1, 50), as_workbook),
        (label("1:100"), "0.111111111", as_csv),
        (DAY, "3/1/2026", as_csv),
        (DAY, "01.03.26", german),
        (DAY, 46082, as_workbook),
        (MOMENT, "3/1/2026 14:30", as_csv),
        (MOMENT, datetime(2026, 3, 1, 14, 30, 15), as_workbook),
        (label("=1+1"), "'=1+1", as_csv),
        (label("=1+1"), "'=1+1", as_workbook),
        (label("-x"), "-x", as_csv),
        (label("a\r\nb"), "a\nb", as_csv),
        (label(" a "), "a", as_workbook),
        (label(" "), "", as_csv),
        (label("#N/A"), "#N/A", as_csv),
        (label("Tür 壁"), "Tür 壁", windows),
        (label("Łódź"), "Lódz", windows),
        (label("a🚪"), "a??", as_csv),
        (label("Tür"), "TÃ¼r", as_workbook),
    ],
)
def test_what_a_spreadsheet_does_by_itself_is_no_edit(value, cell, save):
    assert values_set([value], [cell], save) == {}


@pytest.mark.parametrize(
    ("value", "cell", "save", "expected"),
    [
        (length("900."), "950", as_csv, 950.0),
        (length("900."), "912,5", german, 912.5),
        (length("900."), "912,5", as_workbook, 912.5),
        (length("900."), "1.234,5", german, 1234.5),
        (length("900."), "1,250", as_csv, 1250.0),
        (length("900."), "1.250", as_csv, 1.25),
        (length("900."), "1'250.5", german, 1250.5),
        (length("900."), "1,2 m", german, 1200.0),
        (length("900."), "−3", as_csv, -3.0),
        (length("900."), 0.1 + 0.2, as_workbook, 0.3),
        (length("900."), 900.0000001, as_workbook, 900.0000001),
        (length("12.3456"), "12.35", as_csv, 12.35),
        (length("1.E-12"), "2E-12", as_csv, 2e-12),
        (length("1.E-12"), "0", as_csv, 0.0),
        (length("1.234"), "1234.0", as_csv, 1234.0),
        ("IFCRATIOMEASURE(0.25)", "30%", as_csv, 0.3),
        ("IFCINTEGER(3)", 4.0, as_workbook, 4),
        ("IFCINTEGER(123456789012345678)", "123456789012345679", as_csv, 123456789012345679),
        (TRUE, "FALSCH", german, False),
        (TRUE, "no", as_workbook, False),
        ("IFCLOGICAL(.T.)", "unknown", as_csv, "UNKNOWN"),
        ("IFCLOGICAL(.U.)", "WAHR", german, True),
        (label("7"), "007", as_csv, "007"),
        (label("0.1"), "0.10", as_csv, "0.10"),
        (label("007"), "7", as_workbook, "7"),
        (label("007"), "008", as_csv, "008"),
        (label("EI 30"), 60, as_workbook, "60"),
        (label("true"), "True", as_csv, "True"),
        (label("Decke 1"), "Decken 1", as_csv, "Decken 1"),
        (label("1-2"), "2-1", as_csv, "2-1"),
        (label("1.2.3"), "3.2.1", as_csv, "3.2.1"),
        (label("01.02"), "01.02.03", as_csv, "01.02.03"),
        (label("01.03.2026"), "03.01.2026", german, "03.01.2026"),
        (label("2026-03-01"), date(2026, 4, 1), as_workbook, "2026-04-01"),
        (label("a"), "A", as_csv, "A"),
        (label("a  b"), "a b", as_csv, "a b"),
        (label("café"), "cafe", windows, "cafe"),
        (label("a"), "'=b", as_csv, "=b"),
        (label("a"), " b\r\nc ", as_csv, "b\nc"),
        (label("a"), "Tür", windows, "Tür"),
        (label("a"), "why?", windows, "why?"),
        (DAY, "2026-01-03", as_csv, "2026-01-03"),
        (DAY, "31.12.2027", german, "2027-12-31"),
        (DAY, 46083, as_workbook, "2026-03-02"),
        (length("900."), "１．５", as_csv, 1.5),
        (DAY, "12/31/27", as_csv, "2027-12-31"),
        (DAY, date(2027, 12, 31), as_workbook, "2027-12-31"),
        (MOMENT, date(2027, 12, 31), as_workbook, "2027-12-31T00:00:00"),
        ("IFCTIME('08:00:00')", "2:30 PM", as_csv, "14:30:00"),
    ],
)
def test_a_changed_cell_gives_a_value_of_its_propertys_type(value, cell, save, expected):
    found = values_set([value], [cell], save)
    assert found == {"P0": expected}
    assert type(found["P0"]) is type(expected)


@pytest.mark.parametrize(
    ("value", "cell", "save", "cause"),
    [
        (length("900."), "wide", as_csv, "'wide' is not a number"),
        (length("900."), "9 kg", as_csv, "does not convert"),
        (length("900."), "1e999", as_csv, "is not a number"),
        (length("900."), True, as_workbook, "is not a number"),
        (length("900."), "1,250", german, "decimal comma or a separator of thousands; write 1,2500 or 1250"),
        (length("900."), "1.250", as_workbook, "decimal point or a separator of thousands"),
        (length("900."), date(2026, 5, 3), as_workbook, "has made a date"),
        (length("1.234"), 1234, as_workbook, "without its decimal mark"),
        ("IFCINTEGER(3)", "3.5", as_csv, "is not a whole number"),
        (TRUE, "maybe", as_csv, "is not true or false"),
        (label("a"), date(2026, 1, 2), as_workbook, "it is not known what was typed"),
        (label("壁 1"), "壁 2", windows, "has lost characters"),
        *((label("a"), error, as_csv, "shows the error") for error in ("#DIV/0!", "#NV", "#NAME?", "Err:502", "####")),
        (label("a"), "#REF!", as_workbook, "shows the error '#REF!'"),
        (label("a"), "=A1", as_workbook, "the formula has no result"),
        (DAY, "4/5/2027", as_csv, "can be 2027-04-05 or 2027-05-04"),
        (DAY, "soon", as_csv, "is not a date"),
    ],
)
def test_a_wrong_or_ambiguous_cell_is_refused_by_its_place(value, cell, save, cause):
    [refusal] = refusals_in(*wall_table([value], [cell], save))
    assert refusal.startswith("row 2, column B (Set.P0")
    assert cause in refusal


def test_an_emptied_cell_removes_the_property_and_an_empty_one_does_not():
    assert values_set([label("a"), "$", label("")], ["", "", ""]) == {"P0": None}


@pytest.mark.parametrize(("other", "expected"), [("2,5", 1250.0), ("2.5", 1.25)])
def test_the_unchanged_cells_tell_the_decimal_mark(other, expected):
    assert values_set([length("2.5"), length("9.")], [other, "1.250"], german) == {"P1": expected}


def test_a_comma_typed_among_decimal_points_is_not_taken_for_thousands_where_semicolons_separate():
    [refusal] = refusals_in(*wall_table([length("2.5"), length("9.")], ["2.5", "1,250"], german))
    assert "decimal comma or a separator of thousands" in refusal


@pytest.mark.parametrize(("other", "expected"), [("3/1/2026", "2027-04-05"), ("01/03/2026", "2027-05-04")])
def test_the_unchanged_cells_tell_the_order_of_day_and_month(other, expected):
    assert values_set([DAY, DAY], [other, "4/5/2027"]) == {"P1": expected}


def test_a_number_without_its_decimal_mark_is_an_edit_only_if_the_spreadsheet_understood_the_others():
    values = [length("2.5"), length("1.234")]
    assert values_set(values, [2.5, 1234], as_workbook) == {"P1": 1234}
    edits, refusals, [note] = found_in(*wall_table(values, ["2.5", 1234], as_workbook))
    assert (edits, refusals, note.rule, note.severity) == ([], [], "sheet/retyped", "warning")


def test_numbers_that_may_have_been_multiplied_by_a_thousand_are_refused_and_not_passed_over():
    values = [length("0.885"), length("2.125"), length("1.01")]
    assert len(refusals_in(*wall_table(values, ["885", "2125", "1010"]))) == 2


def test_a_note_tells_that_a_text_which_became_a_number_is_no_edit():
    _, _, [note] = found_in(*wall_table([label("007"), label("0.10")], [7, 0.1], as_workbook))
    assert note.message.startswith("row 2, column B (Set.P0): 7 is what a spreadsheet makes of the text '007'")
    assert note.message.endswith("(and 1 more like it)")


PIECES = st.sampled_from([*"0012359.,;-/: eE'\"%()[]=#?²٣", "2026", "999", "Mai", "PM", "T", " m", "1e999"])


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.lists(PIECES, min_size=1, max_size=8).map("".join), st.lists(PIECES, max_size=8).map("".join))
def test_any_text_is_no_edit_an_edit_or_refused(cell, present):
    values = [label(present), length("1.234"), "IFCINTEGER(3)", TRUE, DAY, MOMENT, "IFCTIME('08:00:00')", "$"]
    edits, refusals, _ = found_in(*wall_table(values, [cell] * len(values)))
    places = [place for place, _ in (*edits, *refusals)]
    assert len(set(places)) == len(places) >= 2
