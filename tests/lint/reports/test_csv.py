import csv
import io

import pytest

import ifcj
from ifcj.model.errors import ReadError
from ifcj.model.findings import Owner

from support.floors import door_guid, floors
from support.reports import finding, report_of


def rows_of(report, delimiter=",", **options):
    content = ifcj.write_report(report, format="csv", **options)
    assert content.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline=""), delimiter=delimiter, strict=True))


def test_a_finding_has_a_row_for_each_of_its_elements_or_else_one():
    rows = rows_of(ifcj.check(floors(40, range(30), "#20=IFCPROPERTYBOUNDEDVALUE('Empty',$,$,$,$,$);")))
    assert [(row["rule"], row["ifcGuid"], row["name"], row["storey"], row["set"]) for row in rows] == [
        *(("bounds/order", door_guid(n), f"D{n}", "Upper" if n % 2 else "Ground", "Limits") for n in range(30)),
        ("bounds/missing", "", "", "", ""),
    ]


def test_a_finding_on_an_element_itself_names_that_element():
    (row,) = rows_of(ifcj.check(floors(2, [0]).replace(b"'D1',$", b"'D1',5"), ignore=["bounds"]))
    assert (row["ifcGuid"], row["storey"], row["attribute"]) == (door_guid(1), "Upper", "Description")


@pytest.mark.parametrize("formula", ["=1+1", "+1", "-1", "@SUM(1)", ' =A1&",";'])
@pytest.mark.parametrize(("delimiter", "decimal_comma"), [(",", False), (";", True)])
def test_no_cell_runs_as_a_formula(formula, delimiter, decimal_comma):
    fault = finding(
        message=formula, file=formula, found=formula, elements=(Owner(1, "IfcWall", formula, None, formula),)
    )
    (row,) = rows_of(report_of(fault), delimiter, decimal_comma=decimal_comma)
    assert {row[column] for column in ("file", "headline", "message", "found", "name", "storey")} == {f"'{formula}"}


def test_an_unreadable_file_has_a_row():
    (row,) = rows_of(report_of(unreadable=(ReadError("cut short", "ü.ifc", 3),)))
    assert (row["file"], row["rule"], row["message"], row["line"]) == ("ü.ifc", "unreadable", "cut short", "3")
