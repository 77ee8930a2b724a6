"""The faults that the `constraint/` rules report."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from ifcj.lint.constraints.evaluation import evaluate_all
from ifcj.lint.constraints.graph import Node, graph_of, loop_from
from ifcj.lint.constraints.paths import check_bindings
from ifcj.lint.constraints.results import ConstraintNode
from ifcj.lint.constraints.satisfiability import unsatisfiable
from ifcj.lint.rule import Fault
from ifcj.model.model import Model
from ifcj.model.wording import listing, show

_VERBS = {
    "constraint/violated": "breaks",
    "constraint/incomparable": "cannot be compared with",
    "constraint/triggered": "triggers",
    "constraint/unevaluated": "is not checked against",
}
_MOST_PARTS = 6


def outcome_faults(model: Model, bind: Mapping[str, str], rule: str) -> list[Fault]:
    """The faults of one of the rules that report an outcome. These rules share one evaluation."""
    check_bindings(model, bind)
    return model.memo(_Outcomes(tuple(sorted(bind.items())))).get(rule, [])


def cycle_faults(model: Model) -> Iterator[Fault]:
    for first in (node for node in model.memo(graph_of).nodes.values() if node.cycle and node.cycle[0] is node):
        way = [_named(node) for node in loop_from(first) if node.instance.is_a("IfcConstraint")]
        at = "BenchmarkValues" if model.release.since("IFC4") else None
        through = f", through {listing(way, most=_MOST_PARTS)}" if way else ""
        yield Fault(f"the constraint contains itself{through}", on=first.instance, at=at)


def unsatisfiable_faults(model: Model, bind: Mapping[str, str]) -> Iterator[Fault]:
    for node in unsatisfiable(model.memo(graph_of), bind):
        parts, reason = node.enforced_parts[:_MOST_PARTS], "no value can meet it"
        omitted = len(node.enforced_parts) - len(parts)
        tree = [
            ConstraintNode(node.id, node.label, node.operator, "fail", reason, (*range(1, len(parts) + 1),), omitted),
            *(ConstraintNode(part.id, part.label, None, "unknown", _stated(part)) for part in parts),
        ]
        yield Fault(f"no value can meet {_stated(node, levels=2)}", on=node.instance, figure=_figure(tree))


@dataclass(frozen=True, slots=True)
class _Outcomes:
    """The key under which a model keeps its faults for these bindings, and the function that finds them."""

    bind: tuple[tuple[str, str], ...]

    def __call__(self, model: Model) -> dict[str, list[Fault]]:
        faults: dict[str, list[Fault]] = {}
        stated = cache(_stated)
        for subject, association, evaluation, rule, severity in evaluate_all(model, dict(self.bind)):
            if rule:
                inherited = " of its type" if association.through is not None else ""
                message = f"{_VERBS[rule]} the constraint {_named(evaluation.node)}{inherited}: {evaluation.reason}"
                if subject == evaluation.node.instance:
                    message = f"the recorded result {message}"
                expected, figure = stated(evaluation.node), _figure(evaluation.tree)
                fault = Fault(message, on=subject, expected=expected, severity=severity, figure=figure)
                faults.setdefault(rule, []).append(fault)
        return faults


def _named(node: Node) -> str:
    name = node.instance.get("Name")
    return show(name) if name else f"#{node.id}"


def _stated(node: Node, levels: int = 1) -> str:
    """What a node asks, such as `≥ 19 kg AND ≤ 21 kg`. Parts that lie more than `levels` down go by their names."""
    own = [node.metric.condition or _named(node)] if node.is_metric else []
    if not (node.parts and levels and node.operator):
        return own[0] if own and not node.parts else _named(node)
    shown = node.parts[:_MOST_PARTS]
    terms = [
        *own,
        *(f"({_stated(part, levels - 1)})" if part.parts and levels > 1 else _stated(part, 0) for part in shown),
    ]
    joined = f" {node.operator.removeprefix('NOT')} ".join([*terms, *["…"] * (len(node.parts) > len(shown))])
    return f"NOT ({joined})" if node.operator.startswith("NOT") else joined


def _figure(tree: Sequence[ConstraintNode]) -> dict[str, Any]:
    """What the HTML report draws."""
    nodes = [
        {
            "label": node.label,
            "operator": node.operator,
            "outcome": node.outcome,
            "reason": node.reason + (f" ({node.omitted:,} not shown)" if node.omitted else ""),
            "children": list(node.children),
        }
        for node in tree
    ]
    return {"kind": "tree", "nodes": nodes}
