"""The order in which the nodes under a subject's constraints are evaluated."""

from dataclasses import dataclass
from typing import NamedTuple

from ifcj.lint.constraints.graph import Node
from ifcj.lint.constraints.metrics import metric_of


class Place(NamedTuple):
    """A node, and the nearest objective above it that records a result."""

    node: Node
    recorder: Node | None


@dataclass(frozen=True, slots=True, eq=False)
class Plan:
    """`parts` has each place at or under the `roots`, after its own parts.

    `by_value` is whether a property's value is all that the outcomes on it depend on.
    """

    roots: list[Place]
    parts: dict[Place, list[Place]]
    by_value: bool


def plan_of(constraints: tuple[Node, ...]) -> Plan:
    # A metric that is associated beside its objective shares that objective's result.
    recorders = {part: node for node in constraints if node.has_result for part in node.parts if part.is_metric}
    roots = [_place(node, recorders.get(node)) for node in constraints]
    parts: dict[Place, list[Place]] = {}
    stack = list(roots)
    while stack:
        place = stack.pop()
        if place not in parts:
            inner = [] if place.node.cycle else place.node.enforced_parts
            parts[place] = [_place(each, place.recorder) for each in inner]
            stack += parts[place]
    by_value = not any(metric_of(node.instance).follows_paths for node, _ in parts if node.is_metric)
    return Plan(roots, dict(sorted(parts.items(), key=lambda item: item[0].node.rank)), by_value)


def _place(node: Node, recorder: Node | None) -> Place:
    return Place(node, node if node.has_result else recorder)
