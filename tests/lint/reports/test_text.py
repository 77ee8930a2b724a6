import re

from ifcj.model.errors import ReadError
from ifcj.model.findings import Excerpt, Finding, Owner

from support.reports import DOOR, SOURCE, finding, rendered, report_of


def text_of(*findings, **fields):
    return rendered(report_of(*findings, **fields), "text")


def test_a_finding_shows_its_place_message_owners_and_underlined_attribute():
    assert text_of(finding()).splitlines() == [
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
    assert "\n  at /data/3/hasProperties/0\n" in text_of(finding(pointer="/data/3/hasProperties/0"))


def test_a_finding_on_the_whole_file_has_only_a_heading_and_a_message():
    lines = text_of(Finding("syntax/encoding", "note", "read as Windows-1252", "a.ifc")).splitlines()
    assert lines[:3] == ["a.ifc note syntax/encoding", "  read as Windows-1252", ""]


def test_the_underline_stays_below_the_attribute_after_wide_combining_and_escaped_characters():
    source = "('扉e\u0301\t',BAD)"
    lines = text_of(finding(excerpt=Excerpt(source, source.index("BAD"), source.index(")")))).splitlines()
    # Two columns for `('`, two for 扉, one for é, two for `\t` and two for `',`.
    assert lines[3:5] == ["  | ('扉e\u0301\\t',BAD)", "  | " + " " * 9 + "^^^"]


def test_an_excerpt_without_an_attribute_has_no_underline():
    assert "^" not in text_of(finding(excerpt=Excerpt(SOURCE)))


def test_many_owners_are_counted():
    walls = tuple(Owner(number, "IfcWall") for number in range(31, 50))
    text = text_of(finding(elements=(DOOR, *walls), element_count=1500))
    assert "(2O2Fr$t4X7Zf8NOew3FLOH), IfcWall (#31), IfcWall (#32) and 1,497 more\n" in text


def test_thousands_of_like_findings_are_folded_and_still_counted():
    like = [finding(express_id=number) for number in range(1, 5001)]
    text = text_of(*like, finding(express_id=9000, attribute="LowerBoundValue"), finding(rule="bounds/missing"))
    assert re.findall(r"error bounds/order  #(\d+)", text) == [*map(str, range(1, 11)), "9000"]
    assert "… and 4,990 more of bounds/order on #11, #12, #13, #14, #15, …" in text
    assert text.endswith("5,001 error   bounds/order\n    1 error   bounds/missing\n\n5,002 errors in 1 file\n")


def test_findings_of_one_rule_are_folded_even_if_each_is_on_another_type():
    text = text_of(*(finding(type=f"IfcMadeUp{number}") for number in range(1000)))
    assert text.count("error bounds/order  #") == 50
    assert "and 950 more" in text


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
