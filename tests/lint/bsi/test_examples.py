"""What every rule of the `bsi/` and `pset/` families must have."""

from operator import attrgetter

import pytest

import ifcj
from ifcj.lint.catalogue import example_text
from ifcj.lint.families import FAMILIES

from support.outside import need_module
from support.project import spf

# No model can show that a library is missing.
RULES = [
    rule
    for family in ("bsi", "pset")
    for rule in FAMILIES[family].rules.values()
    if not rule.reason and rule.name != "bsi/geo-extra"
]
each_rule = pytest.mark.parametrize("rule", RULES, ids=attrgetter("name"))
LIBRARIES = dict.fromkeys(("bsi/epsg-code", "bsi/vertical-datum", "bsi/map-scale", "bsi/inverted-map-scale"), "pyproj")
LIBRARIES["bsi/self-intersection"] = "shapely"


def findings_in(source, rule):
    if rule.name in LIBRARIES:
        need_module(LIBRARIES[rule.name])
    text = example_text(source)
    model = text.encode() if text.startswith("ISO-10303-21;") else spf(text, rule.example.schema)
    return ifcj.check(model, select=[rule.name, "schema"]).findings


def is_counted(finding, rule):
    """A note is no fault, unless the rule gives nothing else."""
    return finding.severity != "note" or (finding.rule == rule.name and rule.severity == "note")


@each_rule
def test_a_rule_says_what_must_hold_and_why(rule):
    assert len(rule.paragraphs) > 1


@each_rule
def test_the_bad_example_breaks_the_rule_and_the_finding_says_how_to_mend_it(rule):
    findings = findings_in(rule.example.bad, rule)
    assert {each.rule for each in findings if is_counted(each, rule)} == {rule.name}
    assert all(each.headline and each.advice and each.mender for each in findings if each.rule == rule.name)


@each_rule
def test_the_good_example_keeps_the_rule(rule):
    assert [each for each in findings_in(rule.example.good, rule) if is_counted(each, rule)] == []
