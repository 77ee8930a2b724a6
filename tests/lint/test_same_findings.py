"""A model's findings do not depend on its form, and its baseline does not depend on its #numbers."""

import re

import pytest

import ifcj
from ifcj.lint.baseline import Baseline
from ifcj.lint.catalogue import example_text
from ifcj.lint.families import default_rules

from support.outside import SHARED, need_shared, shared_files
from support.project import spf

FORMS = [{"to": "json"}, {"to": "ndjson"}]
EXAMPLES = {
    rule.name: spf(example_text(rule.example.bad), rule.example.schema)
    for rule in default_rules()
    if rule.example and rule.family != "syntax" and example_text(rule.example.bad).startswith("#")
}
_TEXT_OR_NUMBER = re.compile(rb"('[^']*')|#(\d+)")


def converted(source, **options):
    return ifcj.convert(source, lint=False, **options).content


def beyond_syntax(source):
    return [each for each in ifcj.check(source, select=["ALL"]).findings if not each.rule.startswith("syntax/")]


def essence(findings):
    fields = ("rule", "severity", "express_id", "type", "name", "ifc_guid", "attribute", "sets", "elements")
    return sorted(repr([getattr(each, field) for field in fields]) for each in findings)


def exported_again(source):
    """The same model with its instances, and their #numbers, in the opposite order."""
    head, data, tail = re.fullmatch(rb"(.*?\nDATA;\n)(.*)(ENDSEC;.*)", converted(source, to="spf"), re.DOTALL).groups()
    data = _TEXT_OR_NUMBER.sub(lambda match: match[1] or b"#%d" % (10**8 - int(match[2])), data)
    return head + b"".join(reversed(data.splitlines(keepends=True))) + tail


def assert_the_same_in_every_form(source):
    findings = beyond_syntax(source)
    for form in FORMS:
        assert essence(beyond_syntax(converted(source, **form))) == essence(findings), form
    baseline = Baseline.parse(Baseline.of(findings).dump(), "known.json")
    for other in (exported_again(source), converted(source, to="json", ids=False)):
        again = beyond_syntax(other)
        assert (len(again), baseline.new(again)) == (len(findings), [])


@pytest.mark.parametrize("rule", EXAMPLES)
def test_each_rule_finds_the_same_in_every_form_and_under_any_numbers(rule):
    assert rule in [each.rule for each in ifcj.check(EXAMPLES[rule]).findings]
    assert_the_same_in_every_form(EXAMPLES[rule])


CONFLICTS = {
    "model/duplicate-guid": """
        #10=IFCWALL('0aaaaaaaaaaaaaaaaaaa10',#915,'Wall',$,$,$,$,$);
        #11=IFCSLAB('0aaaaaaaaaaaaaaaaaaa10',#915,'Slab',$,$,$,$,$,$);""",
    "model/unique": """
        #10=IFCPROJECTORDER('0aaaaaaaaaaaaaaaaaaa10',#915,'One',$,$,'A-1',.WORKORDER.,$);
        #11=IFCPROJECTORDER('0aaaaaaaaaaaaaaaaaaa11',#915,'Two',$,$,'A-1',.WORKORDER.,$);""",
    "model/single-project": "#10=IFCPROJECT('0aaaaaaaaaaaaaaaaaaa10',#915,'Two',$,$,$,$,(#920),#909);",
    "where/IfcSingleProjectInstance.WR1": "#10=IFCPROJECT('0aaaaaaaaaaaaaaaaaaa10',#915,'Two',$,$,$,$,(#920),#909);",
}


@pytest.mark.parametrize("rule", CONFLICTS)
def test_a_conflict_stays_known_when_a_new_export_puts_the_finding_on_the_other_instance(rule):
    source = spf(CONFLICTS[rule], "IFC2X3")
    [before], [after] = (ifcj.check(each, select=[rule]).findings for each in (source, exported_again(source)))
    assert before.name != after.name
    baseline = Baseline.of([before])
    assert baseline.new([after]) == []
    assert baseline.new([after, before]) == [after]


def small(name):
    return not (SHARED / name).exists() or (SHARED / name).stat().st_size < 100_000


@pytest.mark.parametrize("name", list(filter(small, shared_files("corpus/spf/*.ifc"))))
def test_a_real_model_has_the_same_findings_in_every_form_and_under_any_numbers(name):
    assert_the_same_in_every_form(need_shared(name))
