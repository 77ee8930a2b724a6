import re
from dataclasses import replace

import pytest

import ifcj
from ifcj.lint.report import Specification
from ifcj.lint.reports.text import short
from ifcj.model.errors import ReadError
from ifcj.model.findings import Citation, Excerpt, Finding, Owner

from support.outside import need_shared
from support.reports import DOOR, SOURCE, finding, rendered, report_of

REVERSED = {"headline": "Bounds are reversed", "advice": "Swap them.", "mender": "exporter"}


def text_of(*findings, **fields):
    return rendered(report_of(*findings, **fields), "text")


def listed(*findings):
    return rendered(report_of(*findings), "text", all_findings=True)


def on_door(number, storey, **changes):
    door = Owner(1000 + number, "IfcDoor", f"D{number}", storey=storey)
    return finding(express_id=number, line=number, elements=(door,), **REVERSED | changes)


def test_a_single_finding_has_its_headline_place_excerpt_storey_and_remedy():
    door = replace(DOOR, storey="Ground floor")
    assert text_of(finding(elements=(door,), fix="unsafe", **REVERSED)).splitlines() == [
        "1 error on 1 element: Bounds are reversed",
        "  samples/doors.ifc:41:1 error bounds/order  #10 IfcPropertyBoundedValue 'OverallHeight'",
        "    upper bound 1930 mm is below lower bound 2300 mm",
        "    in 'Pset_Limits' on IfcDoor 'Entrance' (2O2Fr$t4X7Zf8NOew3FLOH)",
        f"    | {SOURCE}",
        "    |                                               ^^^^^^^^^^^^^^^^^^^^^^^",
        "  In storey 'Ground floor'",
        "  To mend (the exporter or ifcj fix --unsafe): Swap them.",
        "",
        "1 error in 1 file",
    ]


def test_thousands_of_findings_with_one_cause_are_one_problem_with_its_elements_by_storey():
    lines = text_of(*(on_door(number, "Roof" if number > 4000 else "Cellar") for number in range(1, 5001))).splitlines()
    assert len(lines) <= 24
    assert lines[0] == "5,000 errors on 5,000 elements: Bounds are reversed"
    assert "  In storey 'Cellar': #1001 IfcDoor 'D1', #1002 IfcDoor 'D2', #1003 IfcDoor 'D3' and 3,997 more" in lines
    assert (
        "  In storey 'Roof': #5001 IfcDoor 'D4001', #5002 IfcDoor 'D4002', #5003 IfcDoor 'D4003' and 997 more" in lines
    )
    assert lines[-2].startswith("--all-findings lists")


def test_problems_show_fewer_findings_where_that_makes_the_report_fit_a_screen():
    findings = [on_door(number, "Roof", headline=f"Slip {number % 3}") for number in range(1, 31)]
    assert text_of(*findings[::3]).count("error bounds/order") == 5
    assert text_of(*findings).count("error bounds/order") == 3
    assert len(text_of(*findings).splitlines()) <= 24


def test_a_report_too_long_for_a_screen_shows_small_problems_whole_and_one_finding_of_a_large_one():
    small = [on_door(number, "Roof", headline=f"Slip {number % 10}") for number in range(1, 21)]
    assert text_of(*small, *(on_door(number, "Roof") for number in range(21, 25))).count("error bounds/order") == 21


def test_a_tower_has_its_many_storeys_counted():
    assert "others in 32 more storeys" in text_of(*(on_door(number, f"L{number:02}") for number in range(1, 41)))


def test_a_message_that_serves_as_the_headline_is_not_repeated():
    assert text_of(finding()).count("upper bound 1930 mm is below lower bound 2300 mm") == 1


@pytest.mark.parametrize("most", [8, 13, 14, 15, 24, 40])
def test_the_short_text_keeps_to_its_lines_and_counts_the_problems_that_it_leaves_out(most):
    findings = [on_door(number, "Roof", headline=f"Slip {number % 20}") for number in range(1, 41)]
    lines = short(findings, most).splitlines()
    left = 20 - sum("Slip" in line for line in lines)
    assert most - 6 < len(lines) <= most
    assert lines[-1] == f"… and {left} more problems with {2 * left} findings, which 'ifcj lint' shows"


def test_the_short_text_of_no_findings_is_empty():
    assert short([]) == ""


def test_each_specification_has_its_share_of_passing_elements_or_says_that_nothing_applied():
    def specification(name, outcome, applicable, failed, **fields):
        return Specification("client.ids", name, None, outcome, applicable, failed, model="m.ifc", **fields)

    specifications = (
        specification("Doors", "fail", 12, 3),
        specification("Nearly all", "fail", 1000, 1),
        specification("Nearly none", "fail", 1000, 999),
        specification("Ramps", "pass", 0, 0, cardinality="optional"),
        specification("Lifts", "fail", 0, 0),
        specification("No proxies", "fail", 2, 2, cardinality="prohibited"),
        specification("Garbled", "fail", 0, 0, checked=False),
    )
    assert [" ".join(line.split()) for line in text_of(specifications=specifications).splitlines()[:8]] == [
        "The model meets 1 of 7 specifications in client.ids",
        "fail 75% pass (9 of 12) Doors",
        "fail 99% pass (999 of 1,000) Nearly all",
        "fail 1% pass (1 of 1,000) Nearly none",
        "pass applies to nothing Ramps",
        "fail applies to nothing, but must Lifts",
        "fail prohibits 2 elements No proxies",
        "fail could not be checked Garbled",
    ]


def test_a_listed_finding_shows_its_place_message_owners_and_underlined_attribute():
    assert listed(finding()).splitlines() == [
        "samples/doors.ifc:41:1 error bounds/order  #10 IfcPropertyBoundedValue 'OverallHeight'",
        "  upper bound 1930 mm is below lower bound 2300 mm",
        "  in 'Pset_Limits' on IfcDoor 'Entrance' (2O2Fr$t4X7Zf8NOew3FLOH)",
        f"  | {SOURCE}",
        "  |                                               ^^^^^^^^^^^^^^^^^^^^^^^",
        "",
        "1 error   bounds/order",
        "",
        "1 error in 1 file",
    ]


def test_a_finding_in_json_shows_its_pointer():
    for count in (1, 2):
        assert "\n    at /data/3/hasProperties/0\n" in text_of(*[finding(pointer="/data/3/hasProperties/0")] * count)


def test_a_finding_on_the_whole_file_has_only_a_heading_and_a_message():
    lines = listed(Finding("syntax/encoding", "note", "read as Windows-1252", "a.ifc")).splitlines()
    assert lines[:3] == ["a.ifc note syntax/encoding", "  read as Windows-1252", ""]


def test_the_underline_stays_below_the_attribute_after_wide_combining_and_escaped_characters():
    source = "('扉e\u0301\t',BAD)"
    lines = listed(finding(excerpt=Excerpt(source, source.index("BAD"), source.index(")")))).splitlines()
    # Two columns for `('`, two for 扉, one for é, two for `\t` and two for `',`.
    assert lines[3:5] == ["  | ('扉e\u0301\\t',BAD)", "  | " + " " * 9 + "^^^"]


def test_an_excerpt_without_an_attribute_has_no_underline():
    assert "^" not in text_of(finding(excerpt=Excerpt(SOURCE)))


def test_many_owners_are_counted():
    walls = tuple(Owner(number, "IfcWall") for number in range(31, 50))
    text = text_of(finding(elements=(DOOR, *walls), element_count=1500))
    assert "(2O2Fr$t4X7Zf8NOew3FLOH), IfcWall (#31), IfcWall (#32) and 1,497 more\n" in text


def test_the_list_of_all_findings_leaves_none_out():
    text = listed(*(finding(express_id=number) for number in range(1, 1201)), finding(rule="bounds/missing"))
    assert re.findall(r"error bounds/order  #(\d+)", text) == [*map(str, range(1, 1201))]
    assert text.endswith("1,200 error   bounds/order\n    1 error   bounds/missing\n\n1,201 errors in 1 file\n")


def test_folding_in_one_file_hides_nothing_of_another():
    assert "b.ifc:41:1 error" in text_of(*[finding()] * 100, finding(file="b.ifc"))


def test_the_last_line_counts_severities_files_known_findings_and_unreadable_files():
    findings = (finding(), finding(severity="note"), finding(severity="note"))
    text = text_of(*findings, files=["a", "b"], baselined=7, unreadable=(ReadError("cut short", "c.ifc", 3),))
    assert "c.ifc:3 unreadable\n  cut short\n" in text
    assert text.endswith("1 error and 2 notes in 2 files; 7 known findings in the baseline; 1 file could not be read\n")


def test_a_clean_report_is_one_line():
    assert text_of() == "No findings in 1 file\n"


def test_an_unreadable_file_alone_is_not_said_to_have_no_findings():
    assert "No findings" not in text_of(files=[], unreadable=(ReadError("cut short", "c.ifc"),))


def test_colour_marks_the_attribute_and_changes_no_text():
    coloured = rendered(report_of(finding()), "text", colour=True)
    assert "\x1b[1;31mIFCLENGTHMEASURE(1930.)\x1b[0m" in coloured
    assert re.sub(r"\x1b\[[\d;]+m", "", coloured) == text_of(finding())


def rows(text, columns):
    return sum(len(line[::columns]) or 1 for line in text.splitlines())


def test_a_line_that_wraps_counts_for_each_row_that_it_takes():
    text = text_of(*(on_door(number, "Roof", message="long " * 70) for number in range(1, 10)))
    # Each finding takes 1 + 4 rows, and all else 6.
    assert (text.count("error bounds/order"), rows(text, 100)) == (3, 21)


def test_a_note_gives_up_its_finding_to_fit_the_screen_but_an_error_never_does():
    errors = on_door(1, "Roof", headline="One slip"), on_door(2, "Roof", headline="Another", excerpt=None)
    text = text_of(*errors, on_door(3, "Roof", severity="note"))
    assert "1 note on 1 element: Bounds are reversed (bounds/order)\n  To mend" in text
    assert rows(text, 100) <= 24
    assert text_of(*errors, on_door(3, "Roof")).count("error bounds/order") == 3


def test_a_failed_requirement_has_a_source_line_only_if_it_is_about_an_attribute():
    cited = Citation("client.ids", 1, "Doors")
    assert SOURCE in text_of(finding(specification=cited, attribute="UpperBoundValue"))
    assert SOURCE not in text_of(finding(specification=cited, attribute=None))


def test_the_report_on_a_model_with_thousands_of_errors_from_one_slip_fits_a_screen():
    report = ifcj.check(need_shared("corpus/spf/renga_house_cyrillic_ifc2x3.ifc"))
    assert report.count("error") > 3000
    assert rows(rendered(report, "text"), 100) <= 24
