"""The tree of comparisons behind an outcome, flat and of bounded size."""

from collections.abc import Sequence
from typing import Any

from ifcj.lint.constraints.evaluation import Verdict
from ifcj.lint.constraints.results import ConstraintNode

_MOST_NODES = 100


def tree_of(root: Verdict) -> tuple[ConstraintNode, ...]:
    """The nodes nearest to the root. A shared node stands once. Of too many parts, those that decide stay."""
    root.tree = root.tree or _flattened(root)
    return root.tree


def _flattened(root: Verdict) -> tuple[ConstraintNode, ...]:
    places = {root: 0}
    queue = [root]
    nodes = []
    for verdict in queue:
        room = _MOST_NODES - len(queue)
        fresh = [part for part in dict.fromkeys(verdict.parts) if part not in places] if room else []
        if len(fresh) > room:
            telling = set(sorted(fresh, key=lambda part: part.outcome != verdict.outcome)[:room])
            fresh = [part for part in fresh if part in telling]
        for part in fresh:
            places[part] = len(queue)
            queue.append(part)
        children = tuple([places[part] for part in verdict.parts if part in places][:_MOST_NODES])
        node, operator = verdict.node, verdict.node.operator if verdict.parts else None
        omitted = len(verdict.parts) - len(children)
        nodes.append(
            ConstraintNode(node.id, node.label, operator, verdict.outcome, verdict.answer.reason, children, omitted)
        )
    return tuple(nodes)


def figure_of(tree: Sequence[ConstraintNode]) -> dict[str, Any]:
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
