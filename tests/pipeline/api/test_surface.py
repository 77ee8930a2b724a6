"""The public functions give what the commands print, and the public names stay."""

import re

import pytest

import ifcj

from support.outside import ROOT, SAMPLES

HOUSE, FAULTY = str(SAMPLES / "house.ifc"), str(SAMPLES / "bounds" / "faulty_ifc4.ifc")
FIRST_RELEASE = """
Constraint ConstraintNode ConstraintReport ConstraintResult Conversion Element Example Fault Finding GateError IfcjError
Instance LimitError Limits Model Property ReadError Report Typed UsageError WriteError check check_many constraints
convert convert_many json_schema model_rule properties properties_many read rule write
"""


def test_every_public_name_exists_and_is_documented_and_none_of_the_first_release_is_gone():
    manual = "".join(page.read_text("utf-8") for page in (ROOT / "docs").glob("*.md"))
    assert [name for name in ifcj.__all__ if getattr(ifcj, name).__name__ != name] == []
    assert [name for name in ifcj.__all__ if not re.search(rf"[`.]{name}\b", manual)] == []
    assert set(FIRST_RELEASE.split()) <= set(ifcj.__all__)


@pytest.mark.parametrize(
    ("format", "suffix", "start"),
    [
        ("text", ".txt", "2 errors on 1 element: "),
        ("json", ".json", '{"ifcjReport":1'),
        ("sarif", ".sarif.json", '{"$schema"'),
        ("junit", ".xml", "<?xml"),
        ("html", ".HTML", "<!doctype html>"),
    ],
)
def test_a_report_is_what_lint_prints_and_its_format_follows_the_suffix(cli, tmp_path, format, suffix, start):
    report = ifcj.check(FAULTY)
    content = ifcj.write_report(report, format=format)
    assert ifcj.write_report(report, tmp_path / f"report{suffix}") is None
    assert (tmp_path / f"report{suffix}").read_bytes() == content
    assert cli("lint", FAULTY, "--format", format).out == content.decode()
    assert content.decode().lower().startswith(start.lower())


@pytest.mark.parametrize("format", ["text", "json"])
def test_a_report_on_constraints_is_what_the_command_prints(cli, format):
    model = min((SAMPLES / "constraints").glob("*.ifc"))
    content = ifcj.write_report(ifcj.constraints(model), format=format)
    assert cli("constraints", model, "--format", format).out == content.decode() != ""


@pytest.mark.parametrize("format", ["json", "ndjson", "csv"])
def test_properties_are_what_the_command_prints(cli, format):
    content = ifcj.write_properties(HOUSE, format=format, entities=["IfcDoor"], si=True).content
    assert cli("properties", HOUSE, "--format", format, "--entity", "IfcDoor", "--si").out == content.decode()
    assert b"Entrance" in content


def test_rules_and_types_are_what_the_commands_print(cli):
    assert cli("rules", "bounds/order").out == ifcj.describe_rules("bounds/order")
    assert ifcj.describe_rules("bounds/order").startswith("bounds/order (error)")
    assert cli("schema", "IFC4", "--typescript").out == ifcj.typescript("IFC4")
    assert "ifcjProperties" in ifcj.json_schema("properties")["properties"]


def test_a_baseline_that_was_written_lets_its_findings_pass(tmp_path):
    report = ifcj.check(FAULTY)
    ifcj.write_baseline(report, tmp_path / "known.json")
    again = ifcj.check(FAULTY, baseline=tmp_path / "known.json")
    assert (report.passed, again.passed, again.baselined) == (False, True, len(report.findings))


def test_a_report_never_replaces_its_model_and_an_unknown_format_is_refused(tmp_path):
    model = tmp_path / "model.ifc"
    model.write_bytes((SAMPLES / "house.ifc").read_bytes())
    with pytest.raises(ifcj.WriteError, match="also an input"):
        ifcj.write_report(ifcj.check(model), model)
    with pytest.raises(ifcj.UsageError, match="text or json, not 'sarif'"):
        ifcj.write_report(ifcj.constraints(model), format="sarif")
