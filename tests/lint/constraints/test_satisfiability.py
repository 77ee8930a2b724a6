import random

import pytest

from support.constraint_models import aggregation, found, kg, label, metric, mm, objective, old_objective, step
from support.constraint_trees import OPERATORS, holds, lines_of, random_constraints
from support.project import findings_of

UNSATISFIABLE = ["error constraint/unsatisfiable #20"]


@pytest.mark.parametrize("seed", range(30))
def test_random_trees_are_unsatisfiable_just_when_a_search_finds_no_value(seed):
    nodes = random_constraints(random.Random(seed), metrics=10, objectives=60)
    values = [number / 2 for number in range(-1, 12)]
    objectives = {number: parts for number, (sign, parts) in nodes.items() if sign in OPERATORS}
    impossible = {number for number in objectives if not any(holds(nodes, number, value) for value in values)}
    innermost = sorted(number for number in impossible if impossible.isdisjoint(objectives[number]))
    assert innermost
    assert found(*lines_of(nodes)) == [f"error constraint/unsatisfiable #{number}" for number in innermost]


def both(first, second, *more, **options):
    return found(objective(20, "AND", 21, 22), metric(21, *first), metric(22, *second), *more, **options)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (("=", label("oak")), ("=", "IFCTEXT('ash')")),
        (("=", label("oak")), ("!=", label("oak"))),
        (("!=", "IFCBOOLEAN(.T.)"), ("!=", "IFCBOOLEAN(.F.)")),
        ((">", "IFCDATE('2006-06-30')"), ("<", "IFCDATE('2006-07-01')")),
        (("INCLUDES", label("oak")), ("NOTINCLUDES", label("oak"))),
        ((">", kg(19)), ("<=", "#30")),
        ((">", kg(19)), ("INCLUDEDIN", "#32")),
        ((">", mm(2), "#40"), ("<", mm(1), "#41")),
    ],
)
def test_contradictions_in_each_kind_of_value(first, second):
    grams = f"#30=IFCMEASUREWITHUNIT({kg(19000)},#31);#31=IFCSIUNIT(*,.MASSUNIT.,$,.GRAM.);"
    table = f"#32=IFCTABLE($,(#33),$);#33=IFCTABLEROW(({kg(18)},{kg(19)}),$);"
    assert both(first, second, grams, table, step(40, "OverallWidth"), step(41, "OverallWidth")) == UNSATISFIABLE


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ((">=", kg(19)), ("<=", kg(19))),
        ((">", kg(19)), ("<", mm(1))),
        (("!=", label("oak")), ("!=", label("ash"))),
        (("INCLUDES", label("oak")), ("INCLUDES", label("ash"))),
        ((">", "IFCDATE('2006-06-30')"), ("<", "IFCDATE('2006-07-02')")),
        ((">", mm(2), "#40"), ("<", mm(1), "#41")),
        ((">", kg(19)), ("<", "19.")),
    ],
)
def test_demands_that_can_be_met_together(first, second):
    assert both(first, second, step(40, "OverallHeight"), step(41, "OverallWidth")) == []


@pytest.mark.parametrize(("target", "expected"), [("Load.Gross", UNSATISFIABLE), ("Load.Net", [])])
def test_bindings_tell_quantities_apart(target, expected):
    assert both((">", kg(19)), ("<", kg(19)), bind={"M21": "Load.Gross", "M22": target}) == expected


def test_a_contradiction_is_found_among_many_quantities():
    lines = []
    for place in range(100):
        limits = (
            metric(2000 + place, ">", mm(1), f"#{place + 1000}"),
            metric(3000 + place, "<", mm(2 - place // 99), f"#{place + 1000}"),
        )
        lines += [step(place + 1000, f"Attribute{place}"), *limits]
    assert found(objective(20, "AND", *range(2000, 2100), *range(3000, 3100)), *lines) == UNSATISFIABLE


WOODS = metric(21, "=", "IFCTEXT('oak')", None), metric(22, "=", "IFCTEXT('ash')", None)


def test_an_impossible_aggregation_is_reported_on_its_constraint():
    lines = old_objective(20, "#21"), aggregation(30, 20, "AND", 21, 22)
    assert found(*WOODS, *lines, schema="IFC2X3") == UNSATISFIABLE


def test_objectives_with_their_own_results_are_about_different_values():
    lines = old_objective(20), old_objective(23, "#21", "#21"), old_objective(24, "#22", "#22")
    assert found(*WOODS, *lines, aggregation(30, 20, "AND", 23, 24), schema="IFC2X3") == []


def test_the_message_states_the_contradiction():
    (finding,) = findings_of(objective(20, "AND", 21, 22) + metric(21, ">", kg(19)) + metric(22, "<=", kg(19)))
    assert finding.message == "no value can meet > 19 kg AND ≤ 19 kg"
    assert [node["reason"] for node in finding.figure["nodes"][1:]] == ["> 19 kg", "≤ 19 kg"]
