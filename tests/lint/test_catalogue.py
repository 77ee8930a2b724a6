from operator import attrgetter

import pytest

import ifcj
from ifcj.lint.catalogue import example_text, reference
from ifcj.lint.families import default_rules

from support.outside import ROOT
from support.project import spf

each_rule = pytest.mark.parametrize("rule", default_rules(), ids=attrgetter("name"))
each_example = pytest.mark.parametrize(
    "rule", [each for each in default_rules() if each.example], ids=attrgetter("name")
)


def findings_in(source, rule):
    text = example_text(source)
    model = text.encode() if text.startswith(("ISO-10303-21;", "{")) else spf(text, rule.example.schema)
    return ifcj.check(model, recover=rule.name == "syntax/damaged").findings


def test_the_committed_reference_is_fresh():
    stale = "run `python -m ifcj.lint.catalogue docs/rules.md`"
    assert (ROOT / "docs/rules.md").read_text("utf-8") == reference(), stale


def test_the_reference_has_every_default_family():
    families = ("syntax", "schema", "model", "bounds", "table", "property", "value", "unit", "constraint")
    assert [family for family in families if f"\n## {family}/" not in reference()] == []


@each_rule
def test_a_rule_says_what_must_hold_why_and_where_the_standard_says_so(rule):
    assert len(rule.paragraphs) > 1
    assert rule.clause


def test_only_the_rules_on_bytes_that_a_page_cannot_show_have_no_example():
    assert {rule.name for rule in default_rules() if not rule.example} <= {"syntax/archive", "syntax/guessed-encoding"}


@each_example
def test_the_bad_example_breaks_the_rule(rule):
    assert rule.name in [finding.rule for finding in findings_in(rule.example.bad, rule)]


@each_example
def test_the_good_example_keeps_the_rule_and_has_no_error_or_warning(rule):
    findings = findings_in(rule.example.good, rule)
    assert [finding for finding in findings if finding.rule == rule.name or finding.severity != "note"] == []
