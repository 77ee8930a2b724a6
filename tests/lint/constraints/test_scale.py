"""Inputs on which a recursive, exponential or quadratic evaluation would not end."""

import orjson

import ifcj
from ifcj.lint.reports import constraints_json, constraints_text

from support.constraint_models import bounded, kg, metric, objective, on_properties, single
from support.project import brief, model_of


def run(*lines):
    """The findings, the results in JSON, and the text listing's lines."""
    model = model_of("\n".join(lines))
    report = ifcj.constraints(model)
    results = orjson.loads(b"".join(constraints_json.render(report)))["results"]
    return ifcj.check(model, select=["constraint"]).findings, results, list(constraints_text.render(report))


def test_a_tree_10_000_deep():
    levels = range(10_000, 20_000)
    chain = [objective(n, "AND", n + 20_000, n + 1) + metric(n + 20_000, "!=", kg(n)) for n in levels]
    subjects = single(10, kg(20)), single(11, kg(22)), bounded(12, kg(0), kg(30_000))
    findings, results, lines = run(*chain, metric(20_000, "<=", kg(21)), *subjects, on_properties(10_000, 10, 11, 12))
    assert brief(findings) == ["error constraint/violated #11", "error constraint/violated #12"]
    assert findings[0].message.endswith("22 kg ≤ 21 kg: no")
    assert [(each["outcome"], len(each["tree"])) for each in results] == [("pass", 100), ("fail", 100), ("fail", 100)]
    assert len(lines) < 25_000
    assert max(map(len, lines)) < 300


def test_2_to_the_50_paths_through_shared_nodes():
    layers = [objective(n + side, "AND", n + 2, n + 3) for n in range(1000, 1100, 2) for side in (0, 1)]
    leaves = metric(1100, ">=", kg(19)), metric(1101, "<=", kg(21))
    findings, results, lines = run(
        *layers, *leaves, single(10, kg(20)), single(11, kg(22)), on_properties(1000, 10, 11)
    )
    assert brief(findings) == ["error constraint/violated #11"]
    assert [each["outcome"] for each in results] == ["pass", "fail"]
    assert results[1]["reason"] == "22 kg ≤ 21 kg: no"
    assert len(lines) < 500


def test_a_cycle_of_10_000_constraints_is_one_finding():
    ring = [objective(10_000 + n, "AND", 10_000 + (n + 1) % 10_000) for n in range(10_000)]
    findings, results, _ = run(*ring, single(10, kg(20)), on_properties(10_005, 10))
    assert brief(findings) == ["error constraint/cycle #10000", "note constraint/unevaluated #10"]
    assert len(findings[0].message) < 200
    assert results[0]["outcome"] == "unknown"


def test_one_constraint_on_100_000_properties():
    numbers = range(1000, 101_000)
    properties = [single(number, kg(22 if number % 1000 == 0 else 20)) for number in numbers]
    findings, results, lines = run(*properties, metric(20, "<=", kg(21)), on_properties(20, *numbers))
    failing = [each["subject"]["expressId"] for each in results if each["outcome"] != "pass"]
    assert failing == [each.express_id for each in findings] == list(numbers[::1000])
    assert lines[-1].endswith(b"99,900 pass, 100 fail, 0 unknown\n")
