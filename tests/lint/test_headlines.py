import re

import ifcj
from ifcj.lint.families import FAMILIES

from support.project import findings_of, spf


def test_each_built_in_rule_has_a_headline_advice_and_a_mender():
    # The faults of these two families bring their own words, and bsi/test_examples.py holds each rule to that.
    families = [family for name, family in FAMILIES.items() if name not in ("bsi", "pset")]
    rules = [rule for family in families for rule in family.rules.values() if not rule.reason]
    assert len(rules) > 500
    assert [rule.name for rule in rules if not (rule.headline and rule.advice and rule.mender)] == []
    assert [rule.name for rule in rules if re.search(r"#\d|[{}]|\.$", rule.headline)] == []


def test_one_slip_in_several_attributes_and_entities_has_one_headline():
    findings = findings_of("#10=IFCMATERIAL('Oak',*,*); #11=IFCORGANIZATION(*,'Acme',$,$,$);")
    assert len(findings) == 3
    assert {each.headline for each in findings} == {"Empty attributes are written as * and not as $"}


def test_one_rule_on_two_attributes_has_two_headlines():
    findings = findings_of("#10=IFCMATERIAL($,$,$); #11=IFCORGANIZATION($,$,$,$,$); #12=IFCPOLYLINE($);")
    assert [each.headline for each in findings] == ["The required Name is missing"] * 2 + [
        "The required Points is missing"
    ]


def test_a_note_of_the_reader_gets_the_words_of_its_rule():
    [finding] = ifcj.check(spf("#10=IFCCARTESIANPOINT((0.,3.,));")).findings
    assert (finding.headline, finding.mender) == ("A list ends in a comma", "exporter")
    assert finding.advice


def test_a_where_rule_is_worded_for_the_release_of_the_model():
    reference = "#10=IFCLIBRARYREFERENCE({});"
    [old] = findings_of(reference.format("$,$,$"), "IFC2X3", select=["where"])
    [new] = findings_of(reference.format("$,$,$,$,$,$"), "IFC4", select=["where"])
    assert old.rule == new.rule == "where/IfcExternalReference.WR1"
    assert "ItemReference" in old.headline
    assert "Identification" in new.headline
