import re

import pytest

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
    data = "#10=IFCPROPERTYSINGLEVALUE($,$,$,$); #11=IFCPROPERTYLISTVALUE($,$,(IFCREAL(1.)),$); #12=IFCMATERIAL($,$,$);"
    assert [each.headline for each in findings_of(data)] == [
        *["The required Name of an IfcProperty is missing"] * 2,
        "The required Name of an IfcMaterial is missing",
    ]


def test_the_faults_that_a_wrong_release_in_the_header_explains_advise_the_right_one():
    data = "#10=IFCMATERIAL('Oak',$,$); #11=IFCMATERIALCONSTITUENT($,$,#10,$,$); #12=IFCPOLYLINE($);"
    advice = {each.express_id: each.advice for each in findings_of(data, "IFC2X3")}
    assert ["--schema IFC4." in advice[number] for number in (10, 11, 12)] == [True, True, False]


def test_userdefined_is_advised_only_where_it_is_a_choice():
    [finding] = findings_of("#10=IFCSURFACESTYLE($,.TOP.,(#11)); #11=IFCEXTERNALLYDEFINEDSURFACESTYLE($,'a',$);")
    assert finding.advice == "Choose POSITIVE, NEGATIVE or BOTH."


@pytest.mark.parametrize(
    ("data", "advice"),
    [
        ("#10=IFCMATERIAL(5,$,$);", "Put a string (IfcLabel) in its place."),
        ("#10=IFCMATERIALLIST((#922));", "Put an IfcMaterial in its place."),
        ("#10=IFCPROPERTYSINGLEVALUE('Weight',$,19.5,$);", "Write the value with its type, which can be Ifc"),
        ("#10=IFCPROPERTYSINGLEVALUE('Count',$,IFCINTEGER(3.),$);", "Leave out the decimal point."),
        ("#10=IFCPROPERTYSINGLEVALUE('Open',$,IFCBOOLEAN(.TRUE.),$);", "Write only the first letter"),
    ],
)
def test_the_advice_on_a_wrong_kind_of_value_says_what_to_write(data, advice):
    [finding] = findings_of(data)
    assert finding.advice.startswith(advice)


def test_two_kinds_of_difference_in_a_draft_have_two_headlines():
    findings = findings_of("#10=IFCMATERIAL('Oak'); #11=IFCDRAFTEDTHING();", "IFC4X3_RC1")
    assert len({each.headline for each in findings if each.express_id in (10, 11)}) == 2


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
