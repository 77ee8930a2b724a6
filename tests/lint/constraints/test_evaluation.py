import random

import pytest

from support.constraint_models import (
    aggregation,
    bounded,
    guid,
    kg,
    label,
    listed,
    metric,
    mm,
    objective,
    old_objective,
    on_objects,
    on_old_properties,
    on_properties,
    outcomes,
    report,
    result,
    single,
)
from support.constraint_trees import SIGNS, holds, lines_of, random_constraints

# On a weight of 20 kg.
PASSES, FAILS, CLASHES = metric(21, "<", kg(21)), metric(22, ">", kg(21)), metric(23, "<", mm(21))


def on_20_kg(*lines):
    return result(single(10, kg(20)), PASSES, FAILS, CLASHES, *lines, on_properties(20, 10))


def whole(truths):
    return "fail" if False in truths else "unknown" if None in truths else "pass"


@pytest.mark.parametrize("seed", range(12))
def test_random_trees_come_out_as_in_plain_three_valued_logic(seed):
    chance = random.Random(seed)
    nodes = random_constraints(chance, metrics=12, objectives=40, signs=[*SIGNS, "?", "?"])
    halves = [number / 2 for number in range(-2, 13)]
    subjects = {100 + place: ([value], single(100 + place, kg(value))) for place, value in enumerate(halves)}
    for number in range(200, 205):
        items = chance.sample(halves, 3)
        subjects[number] = items, listed(number, *map(kg, items))
    for number in range(300, 308):
        lower, upper = sorted(chance.choices(range(6), k=2))
        lower, upper = chance.choice([(lower, upper), (None, upper), (lower, None)])
        inside = [value for value in halves if (lower is None or lower <= value) and (upper is None or value <= upper)]
        subjects[number] = inside, bounded(number, *("$" if end is None else kg(end) for end in (lower, upper)))
    relations = [on_properties(node, *subjects, number=node + 1000) for node in nodes]
    results = report(*lines_of(nodes), *(line for _, line in subjects.values()), *relations).results
    got = {(each.constraint.express_id, each.subject.express_id): each.outcome for each in results}
    assert got == {
        (node, number): whole([holds(nodes, node, value) for value in values])
        for node in nodes
        for number, (values, _) in subjects.items()
    }
    assert set(got.values()) == {"pass", "fail", "unknown"}


@pytest.mark.parametrize(
    ("aggregator", "parts", "outcome", "reason"),
    [
        (None, (21, 22), "fail", "20 kg > 21 kg: no"),
        ("AND", (22, 23), "fail", "20 kg > 21 kg: no"),
        ("AND", (21, 23), "unknown", "20 kg < 21 mm: cannot be compared"),
        ("OR", (23, 21), "pass", "20 kg < 21 kg: yes"),
        ("XOR", (21, 21), "fail", "2 of 2 hold, and exactly one must: 20 kg < 21 kg: yes"),
        ("NOTOR", (21, 22), "fail", "1 of 2 holds, and none may: 20 kg < 21 kg: yes"),
        ("AND", (21, 99), "unknown", "a part of #20 IfcObjective 'O20' is unreadable"),
        ("AND", (22, 99), "fail", "20 kg > 21 kg: no"),
        ("NAND", (21,), "unknown", "the aggregator of #20 IfcObjective 'O20' is unreadable"),
        ("NOTOR", (), "unknown", "#20 IfcObjective 'O20' is qualitative: it has no metric"),
        ("OR", (20, 21), "unknown", "#20 IfcObjective 'O20' contains itself"),
    ],
)
def test_the_reason_gives_what_decided_the_outcome(aggregator, parts, outcome, reason):
    got = on_20_kg(objective(20, aggregator, *parts))
    assert (got.outcome, got.reason) == (outcome, reason)


def test_the_tree_has_a_shared_part_once():
    tree = on_20_kg(objective(20, "AND", 24, 22), objective(24, "OR", 21, 22)).tree
    assert [(node.label, node.operator, node.outcome, node.children) for node in tree] == [
        ("O20", "AND", "fail", (1, 2)),
        ("O24", "OR", "pass", (3, 2)),
        ("M22", None, "fail", ()),
        ("M21", None, "pass", ()),
    ]


def test_a_waiver_among_demands_does_not_fail_them():
    assert on_20_kg(objective(20, "AND", 21, 24), objective(24, None, 22, qualifier="CODEWAIVER")).outcome == "pass"


def text_is(number, sign, text):
    return metric(number, sign, f"IFCTEXT('{text}')", None)


WOODS = single(10, label("oak")), single(11, label("ash")), single(12, label("elm")), on_old_properties(20, 10, 11, 12)


@pytest.mark.parametrize("schema", ["IFC2X2_FINAL", "IFC2X3"])
@pytest.mark.parametrize(
    "top",
    [
        old_objective(20, "#21"),
        old_objective(20) + aggregation(31, 20, "AND", 21),
        text_is(20, "!=", "oak"),
    ],
)
def test_a_benchmark_and_each_aggregation_must_all_hold(top, schema):
    metrics = text_is(21, "!=", "oak"), text_is(22, "=", "oak"), text_is(23, "=", "ash")
    got = outcomes(*WOODS, top, *metrics, aggregation(30, 20, "OR", 22, 23), schema=schema)
    assert got == {10: "fail", 11: "pass", 12: "fail"}


def test_each_metric_is_compared_with_the_result_of_the_nearest_objective():
    results = text_is(25, "=", "oak"), text_is(26, "=", "ash")
    objectives = old_objective(20, "$", "#25"), old_objective(22, "#21", "#26"), old_objective(23, "#21")
    lines = f"#10=IFCGROUP({guid(10)},#915,'G',$,$);", text_is(21, "=", "oak"), aggregation(30, 20, "AND", 22, 23)
    tree = result(*lines, *results, *objectives, on_objects(20, 10), schema="IFC2X3").tree
    assert [node.reason for node in tree[3:]] == ["'ash' = 'oak': no", "'oak' = 'oak': yes"]
