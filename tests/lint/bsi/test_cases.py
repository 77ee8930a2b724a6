"""The rules of buildingSMART's validation service, and its test files, each judged by its own code alone."""

import csv
import re
from pathlib import PurePosixPath

import orjson
import pytest

import ifcj
from ifcj.lint.registry import rules_named

from support.outside import ROOT, need_shared, shared_files


@pytest.fixture(scope="module")
def kinds():
    """The kind of rule that each code is."""
    lines = need_shared("standards/validation/rules.tsv").read_text("utf-8").splitlines()
    found = {row["code"]: row["kind"] for row in csv.DictReader(lines, delimiter="\t")}
    assert len(found) == 69
    return found


def test_each_code_has_a_rule_that_checks_it_and_no_rule_has_another_code(kinds):
    listed = orjson.loads(ifcj.describe_rules("ALL", format="json"))["rules"]
    assert {code for rule in listed for code in rule["codes"]} == kinds.keys()
    for code in kinds:
        assert any(rule.severity != "note" and not rule.reason for rule in rules_named(code)), code


def test_an_industry_practice_is_a_warning_and_the_rest_are_errors(kinds):
    severities = {code: {rule.severity for rule in rules_named(code)} - {"note"} for code in kinds}
    assert severities == {code: {"warning" if kind == "industry practice" else "error"} for code, kind in kinds.items()}


def test_the_manuals_table_has_each_code_once(kinds):
    rows = re.findall(r"^\| [a-zA-Z][^|]* \| ([A-Z0-9 ]+) \| `", (ROOT / "docs/validation.md").read_text("utf-8"), re.M)
    assert sorted(" ".join(rows).split()) == sorted(kinds)


@pytest.mark.parametrize(
    "case", shared_files("standards/validation/cases/*/*.ifc"), ids=lambda case: case.split("/")[-1]
)
def test_a_file_is_judged_as_its_name_says(case):
    path = PurePosixPath(case)
    findings = ifcj.check(need_shared(case), select=[path.parent.name], jobs=1).findings
    faults = [each.message for each in findings if each.severity != "note"]
    assert bool(faults) == path.name.startswith("fail-"), faults[:3]
