import json
from dataclasses import replace

import pytest

from ifcj.lint.report import Specification
from ifcj.model.errors import ReadError, UsageError
from ifcj.model.findings import Citation, Finding

from support.outside import ROOT
from support.reports import DOOR, finding, rendered, report_of


def json_of(*findings, **fields):
    return json.loads(rendered(report_of(*findings, **fields), "json"))


def test_the_report_keeps_every_key_and_value_of_format_1():
    stored = json.loads((ROOT / "tests/formats/report-1.json").read_bytes())
    full = finding(ifc_guid="0aaaaaaaaaaaaaaaaaaa10", pointer="/data/3", expected="at least 2300 mm", found="1930 mm")
    assert json_of(full, baselined=2, unreadable=(ReadError("the file is cut short", "b.ifc", 3, 4),)) == stored


def test_a_finding_without_an_instance_has_the_six_keys_that_are_always_there():
    assert json_of(Finding("syntax/header", "warning", "no FILE_NAME", "a.ifc"))["findings"] == [
        {
            "rule": "syntax/header",
            "severity": "warning",
            "message": "no FILE_NAME",
            "file": "a.ifc",
            "expressId": None,
            "type": None,
        }
    ]


def test_a_clean_report_passes_with_empty_lists():
    document = json_of()
    assert (document["findings"], document["unreadable"], document["summary"]["passed"]) == ([], [], True)


def test_like_findings_are_not_folded():
    findings = json_of(*(finding(express_id=number) for number in range(2000)))["findings"]
    assert [each["expressId"] for each in findings] == list(range(2000))


def test_a_number_beyond_64_bits_and_a_file_name_that_is_not_unicode_are_written():
    [written] = json_of(finding(express_id=10**30, file="caf\udce9.ifc"))["findings"]
    assert (written["expressId"], written["file"]) == (10**30, "caf?.ifc")


def test_an_unknown_format_gets_a_suggestion():
    with pytest.raises(UsageError, match="did you mean 'sarif'"):
        rendered(report_of(), "sariff")


def test_a_finding_has_its_remedy_and_the_storey_of_its_elements_or_of_itself():
    door = replace(DOOR, storey="Roof")
    remedy = {"headline": "Reversed", "advice": "Swap them.", "mender": "modeller", "fix": "unsafe"}
    owned, own = json_of(finding(elements=(door,), **remedy), finding(elements=(), affected=(door,)))["findings"]
    assert remedy.items() <= owned.items()
    assert (owned["elements"][0]["storey"], "storey" in owned, own["storey"]) == ("Roof", False, "Roof")


def test_specifications_have_their_outcomes_and_counts_and_a_finding_cites_its_own():
    specification = Specification("a.ids", "Doors", None, "fail", 12, 3, model="m.ifc", number=2)
    document = json_of(finding(specification=Citation("a.ids", 2, "Doors", 40)), specifications=(specification,))
    stated = {"file": "a.ids", "name": "Doors", "identifier": None, "outcome": "fail", "applicable": 12, "failed": 3}
    assert document["specifications"] == [
        stated | {"model": "m.ifc", "number": 2, "cardinality": "required", "checked": True}
    ]
    assert document["findings"][0]["specification"] == {"file": "a.ids", "number": 2, "name": "Doors", "line": 40}
