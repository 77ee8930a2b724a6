import re

import pytest

import ifcj
from ifcj.lint.families import default_rules

from support.fix_cases import CASES, UNFIXABLE
from support.project import spf

each_case = pytest.mark.parametrize("case", CASES.values(), ids=CASES)


def statements(content):
    return {each[1]: each[0] for each in re.finditer(r"(#\d+)=[^;]*;", content.decode())}


@each_case
def test_a_fix_writes_what_was_meant_and_a_second_run_changes_nothing(case):
    repair = ifcj.fix(spf(case.faulty, case.schema), unsafe=case.safety == "unsafe")
    found = statements(repair.content)
    assert repair.report.findings == ()
    assert [each for each in case.mended.split(";")[:-1] if f"{each};" not in found.values()] == []
    assert [number for number in case.gone.split() if number in found] == []
    again = ifcj.fix(repair.content, unsafe=True)
    assert (again.fixed, again.content) == ((), repair.content)


@each_case
def test_a_finding_names_its_kind_of_fix_and_without_unsafe_no_element_changes(case):
    source = spf(case.faulty, case.schema)
    assert {each.fix for each in ifcj.check(source).findings} == {case.safety}
    repair = ifcj.fix(source)
    assert repair.report.passed or case.safety == "unsafe"
    assert bool(repair.fixed) == (case.safety == "safe")
    assert not ifcj.diff(source, repair.content)


@pytest.mark.parametrize(("data", "schema"), UNFIXABLE.values(), ids=UNFIXABLE)
def test_a_fault_that_only_a_person_can_mend_has_no_fix(data, schema):
    source = spf(data, schema)
    assert {each.fix for each in ifcj.check(source).findings} == {None}
    assert ifcj.fix(source, unsafe=True).content == source


def test_each_fix_on_an_instance_has_a_case():
    repairs = (ifcj.fix(spf(case.faulty, case.schema), unsafe=True) for case in CASES.values())
    used = {each.action for repair in repairs for each in repair.fixed}
    # These need a whole file, and test_fixing.py has them.
    whole = ("syntax/header", "syntax/damaged", "syntax/duplicate-key", "schema/unknown-key", "schema/spelling")
    assert {fix.action for rule in default_rules() if rule.name not in whole for fix in rule.fixes} == used


@pytest.mark.parametrize(
    ("faulty", "mended"),
    [
        ("#10=IFCOWNERHISTORY(#913,#914,$,.ADDED.,$,$,$,7);", "#10=IFCOWNERHISTORY(#913,#914,$,.ADDED.,7,$,$,7);"),
        ("#9=IFCDIRECTION((0.,1.,0.));#10=IFCAXIS2PLACEMENT3D(#922,#9,$);", "#923=IFCDIRECTION((1.,0.,0.));"),
        ("#9=IFCDIRECTION((0.,1.,0.));#10=IFCAXIS2PLACEMENT3D(#922,$,#9);", "#923=IFCDIRECTION((0.,0.,1.));"),
    ],
)
def test_a_where_rule_fixes_only_if_it_is_selected(faulty, mended):
    repair = ifcj.fix(spf(faulty), unsafe=True, select=["where"])
    assert (mended in statements(repair.content).values(), repair.report.findings) == (True, ())
    assert ifcj.fix(spf(faulty), unsafe=True).fixed == ()


def test_the_safe_fixes_of_a_rule_stand_first():
    kinds = [[fix.safety for fix in rule.fixes] for rule in default_rules()]
    assert kinds == [sorted(each) for each in kinds]
