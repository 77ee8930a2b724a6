"""buildingSMART's own test files, each judged by the rules of its code alone."""

from functools import cache
from pathlib import PurePosixPath

import pytest

import ifcj
from ifcj.lint.registry import rules_named

from support.outside import need_shared, shared_files

# The files whose name contradicts the text of their rule, each with the reason. They must get the other verdict.
CONTRADICTORY = {}


@cache
def codes_with_a_rule():
    return {code for rule in rules_named("ALL") if not rule.reason for code in rule.codes}


@pytest.mark.parametrize(
    "case", shared_files("standards/validation/cases/*/*.ifc"), ids=lambda case: case.split("/")[-1]
)
def test_a_file_is_judged_as_its_name_says(case):
    source, path = need_shared(case), PurePosixPath(case)
    code = path.parent.name
    if code not in codes_with_a_rule():
        pytest.skip(f"no rule checks {code}")
    faults = [each.message for each in ifcj.check(source, select=[code], jobs=1).findings if each.severity != "note"]
    assert bool(faults) == (path.name.startswith("fail-") != (path.name in CONTRADICTORY)), faults[:3]
