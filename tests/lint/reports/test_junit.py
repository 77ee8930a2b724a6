from xml.etree import ElementTree

import pytest

from ifcj.lint.report import Specification
from ifcj.model.errors import ReadError
from ifcj.model.findings import Citation, Finding

from support.outside import need_module
from support.reports import finding, rendered, report_of


def xml_of(*findings, **fields):
    return rendered(report_of(*findings, **fields), "junit").encode()


def test_a_junit_library_counts_what_the_report_states():
    unreadable = (ReadError("cut short", "c.ifc"),)
    xml = xml_of(finding(), finding(severity="note"), files=["samples/doors.ifc", "clean.ifc"], unreadable=unreadable)
    suites = need_module("junitparser").JUnitXml.fromstring(xml)

    def counts():
        return [(each.name, each.tests, each.failures, each.errors) for each in (suites, *suites)]

    expected = [("ifcj", 4, 1, 1), ("samples/doors.ifc", 2, 1, 0), ("clean.ifc", 1, 0, 0), ("c.ifc", 1, 0, 1)]
    assert counts() == expected
    suites.update_statistics()
    assert counts() == expected


@pytest.mark.parametrize(("fail_on", "failures"), [("error", 1), ("warning", 2), ("note", 3)])
def test_cases_fail_as_the_exit_status_does_and_the_others_keep_their_text(fail_on, failures):
    root = ElementTree.fromstring(
        xml_of(*(finding(severity=each) for each in ("error", "warning", "note")), fail_on=fail_on)
    )
    assert len(root.findall(".//failure")) == failures
    assert ["on IfcDoor 'Entrance'" in case[0].text for case in root.iter("testcase")] == [True] * 3


def test_two_findings_on_one_instance_are_cases_of_different_names():
    first, second = ElementTree.fromstring(xml_of(finding(), finding())).iter("testcase")
    assert first.get("name") != second.get("name")


def test_a_file_whose_findings_were_left_out_is_not_shown_as_passed():
    report = report_of(finding(), finding(file="b.ifc"), files=["samples/doors.ifc", "b.ifc"]).gravest(1)
    cases = ElementTree.fromstring(rendered(report, "junit").encode()).iter("testcase")
    assert [[child.tag for child in case] for case in cases] == [["failure"], ["skipped"]]


def test_a_specification_passes_only_if_it_was_met_and_otherwise_its_findings_fail():
    results = {"Failed": ("fail", 2, 1), "Met": ("pass", 2, 0), "Idle": ("pass", 0, 0), "Excused": ("fail", 2, 1)}
    specifications = tuple(
        Specification("a.ids", name, None, *result, model="m.ifc", number=number, cardinality="optional")
        for number, (name, result) in enumerate(results.items(), start=1)
    )
    failure = Finding("ids/property", "error", "no rating", "m.ifc", 5, specification=Citation("a.ids", 1, "Failed"))
    root = ElementTree.fromstring(xml_of(failure, files=["m.ifc"], specifications=specifications))
    assert (root.get("tests"), root.get("failures")) == ("4", "1")
    assert [(case.get("name"), case[0].tag) for case in root.iter("testcase")] == [
        ("ids/property Failed: #5", "failure"),
        ("ids Met", "system-out"),
        ("ids Idle", "skipped"),
        ("ids Excused", "skipped"),
    ]
