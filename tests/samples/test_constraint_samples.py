import pytest

import ifcj

from support.outside import SAMPLES

MOVES = {31, 32, 33, 34, 35}
# Each sample's subjects, and those that fail in its twin. IFC2X3 records one result for all five moves.
EXAMPLES = {
    "move-deadline": ({31}, {31}),
    "move-deadline-ifc4": ({31}, {31}),
    "five-moves": (MOVES, MOVES),
    "five-moves-ifc4": (MOVES, {33}),
    "weight-range": (MOVES, MOVES),
    "weight-range-ifc4": (MOVES, {33}),
    "weight-property": ({61}, {61}),
    "weight-property-ifc4": ({61}, {61}),
}
# The samples are kept short: no storeys and no subcontexts. The service takes a constraint on a property for unused.
LEFT_OUT = ["bsi/spatial-containment", "bsi/subcontext", "bsi/unused-resource"]


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_sample_is_valid_and_keeps_its_constraints(name):
    path = SAMPLES / f"constraints/{name}.ifc"
    assert ifcj.check(path, select=["ALL"], ignore=LEFT_OUT).findings == ()
    results = ifcj.constraints(path).results
    assert {(each.subject.express_id, each.outcome) for each in results} == {
        (each, "pass") for each in EXAMPLES[name][0]
    }


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_twin_breaks_its_constraints_and_nothing_else(name):
    findings = ifcj.check(SAMPLES / f"constraints/{name}-failing.ifc", select=["ALL"], ignore=LEFT_OUT).findings
    assert {(each.rule, each.express_id) for each in findings} == {
        ("constraint/violated", each) for each in EXAMPLES[name][1]
    }
