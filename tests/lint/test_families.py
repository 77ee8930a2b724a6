from dataclasses import dataclass
from types import SimpleNamespace

import orjson
import pytest

import ifcj
from ifcj.lint import catalogue
from ifcj.lint.families import FAMILIES, Family, default_rules
from ifcj.lint.registry import check_names, rules_named, selected_rules
from ifcj.lint.rule import Fault, Rule, defined_in, model_rule
from ifcj.lint.settings import Settings
from ifcj.model.errors import UsageError

from support.project import findings_of

DEFAULT = {rule.name for rule in default_rules()}


@dataclass(frozen=True, kw_only=True)
class AuditSettings(Settings):
    auditor: str = ""


@model_rule("audit/signed", severity="note")
def signed(model, settings):
    """The model is signed."""
    yield Fault(f"bindings: {dict(settings.bind)}")


@pytest.fixture
def audit(monkeypatch):
    """A made-up family that is off by default. `loads` counts how often it was loaded."""
    made = SimpleNamespace(loads=0)

    def load():
        made.loads += 1
        return [signed]

    def declare(*settings):
        monkeypatch.setitem(FAMILIES, "audit", Family("audit", load, default=False, settings=settings))
        return made

    return declare


def selected(**settings):
    return {rule.name for rule in selected_rules(AuditSettings(**settings))}


def test_each_rule_of_the_rules_folder_is_in_a_declared_family():
    assert {rule.name for rule in defined_in("ifcj.lint.rules", Rule)} == DEFAULT


def test_a_family_that_is_off_is_loaded_only_when_it_is_selected(audit):
    made = audit()
    assert selected(ignore=("audit",), severities={"audit": "error"}) == DEFAULT
    assert "where/IfcZone.WR1" in selected(select=("where/IfcZone",))
    assert made.loads == 0
    assert selected(select=("audit",)) == selected(select=("audit/signed",)) == DEFAULT | {"audit/signed"}
    assert made.loads == 1


def test_all_includes_a_family_that_is_off(audit):
    audit()
    assert selected(select=("ALL",), ignore=("where", "bsi", "pset")) == DEFAULT | {"audit/signed"}


def test_its_own_setting_switches_a_family_on(audit):
    audit("auditor")
    assert selected() == DEFAULT
    assert selected(auditor="QA") == DEFAULT | {"audit/signed"}
    assert selected(auditor="QA", select=("audit",)) == {"audit/signed"}
    assert selected(auditor="QA", ignore=("audit",)) == DEFAULT


def test_a_family_keeps_its_own_settings_and_the_common_ones(audit):
    audit("auditor")
    settings = AuditSettings(auditor="QA", bind={"Load": "Name"}, fail_on="note")
    assert FAMILIES["audit"].settings_from(settings) == AuditSettings(auditor="QA", fail_on="note")
    assert FAMILIES["constraint"].settings_from(settings) == AuditSettings(bind={"Load": "Name"}, fail_on="note")


def test_a_rule_runs_without_the_settings_of_another_family(audit):
    audit()
    found = findings_of("", select=["audit", "bounds"], severities={"audit": "warning"}, bind={"Load": "Name"})
    assert [(each.rule, each.severity, each.message) for each in found] == [("audit/signed", "warning", "bindings: {}")]


def test_the_catalogue_says_that_a_family_is_off(audit):
    audit()
    [rule] = rules_named("audit")
    assert next(catalogue.explanation(rule)) == "audit/signed (note; on with --select audit)\n"
    assert orjson.loads(b"".join(catalogue.as_json([rule])))["rules"][0]["default"] is False
    assert catalogue.in_order([rule, *rules_named("unit")])[-1] is rule


def test_a_wrong_name_in_a_family_gets_a_suggestion(audit):
    audit()
    with pytest.raises(UsageError, match="did you mean 'audit/signed'"):
        check_names(Settings(select=("audit/singed",)))


def test_a_plugin_cannot_take_the_name_of_a_family(audit, tmp_path):
    audit()
    plugin = tmp_path / "own.py"
    plugin.write_text("import ifcj\nown = ifcj.model_rule('audit/own')(lambda model, settings: ())")
    with pytest.raises(UsageError, match="needs a family of its own"):
        ifcj.check(b"", plugins=[str(plugin)])
