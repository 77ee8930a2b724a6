"""Which constraints contain which: one graph for both generations of the schema."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import cast

from ifcj.lint.circles import components
from ifcj.lint.constraints.doubts import note_faults
from ifcj.lint.constraints.logic import Operator
from ifcj.lint.constraints.metrics import Metric, metric_of
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance, by_number
from ifcj.model.model import Model
from ifcj.model.values import is_blank


@dataclass(eq=False)
class Node:
    """A constraint, or an aggregation relationship that is one of several operands of its constraint.

    A metric's own comparison is an operand too, beside its `parts`.
    """

    instance: Instance
    # None where the aggregator is unreadable.
    operator: Operator | None = "AND"
    parts: list["Node"] = field(default_factory=list)
    # Whether it lists further parts, which are unreadable.
    incomplete: bool = False
    # The constraints that contain one another with this one. Empty if it is in no cycle.
    cycle: tuple["Node", ...] = ()
    # Its place in an order in which parts come before their wholes, cycles aside.
    rank: int = -1

    @property
    def id(self) -> int:
        return self.instance.id

    @cached_property
    def label(self) -> str:
        name: str = self.instance.get("Name", "")
        return name or f"#{self.id}"

    @cached_property
    def is_metric(self) -> bool:
        return self.instance.type == "IfcMetric"

    @cached_property
    def metric(self) -> Metric:
        return metric_of(self.instance)

    @property
    def has_result(self) -> bool:
        """Whether it is an objective that records the value that was reached."""
        return "ResultValues" in self.instance and not is_blank(self.instance.raw("ResultValues"))

    @property
    def enforced_parts(self) -> list["Node"]:
        """The parts that take part in its outcome. A waiver among parts that must all hold is not one."""
        if self.operator != "AND":
            return self.parts
        return [part for part in self.parts if part.instance.get("ObjectiveQualifier") != "CODEWAIVER"]


@dataclass(frozen=True, slots=True)
class Graph:
    """`nodes` is in the order of #numbers, and `order` has parts before their wholes."""

    nodes: dict[int, Node]
    order: list[Node]


def graph_of(model: Model) -> Graph:
    nodes = {each.id: Node(each) for each in by_number(model.by_type("IfcConstraint"))}
    for node in nodes.values():
        # These decide whether a failure is an error.
        note_faults(node.instance, "ConstraintGrade", "ObjectiveQualifier")
        if "BenchmarkValues" in node.instance:
            _read_operands(node, node.instance, "BenchmarkValues", nodes)
    aggregations: dict[Node, list[Instance]] = {}
    for relationship in by_number(model.by_type("IfcConstraintAggregationRelationship")):
        note_faults(relationship, "RelatingConstraint")
        if (whole := relationship.get("RelatingConstraint")) is not None:
            aggregations.setdefault(nodes[whole.id], []).append(relationship)
    for node, relationships in aggregations.items():
        if len(relationships) == 1 and not (node.parts or node.incomplete or node.is_metric):
            _read_operands(node, relationships[0], "RelatedConstraints", nodes)
            continue
        for relationship in relationships:
            nodes[relationship.id] = part = Node(relationship)
            _read_operands(part, relationship, "RelatedConstraints", nodes)
            node.parts.append(part)
    return Graph(dict(sorted(nodes.items())), _rank(nodes.values()))


def loop_from(start: Node) -> list[Node]:
    """The nodes on a shortest way from one that is in a cycle back to itself, without it."""
    came_from: dict[Node, Node] = {}
    queue = [start]
    for node in queue:
        for part in node.parts:
            if part.cycle is start.cycle and part not in came_from:
                came_from[part] = node
                queue.append(part)
    way = [came_from[start]]
    while way[-1] is not start:
        way.append(came_from[way[-1]])
    return way[-2::-1]


def _read_operands(node: Node, instance: Instance, attribute: str, nodes: dict[int, Node]) -> None:
    note_faults(instance, attribute, "LogicalAggregator")
    try:
        listed = instance[attribute] or ()
    except UnreadableError:
        listed, node.incomplete = instance.get(attribute, ()), True
    node.parts += [nodes[each.id] for each in (listed if type(listed) is tuple else (listed,))]
    try:
        aggregator = instance.if_declared("LogicalAggregator")
        node.operator = cast(Operator, aggregator.removeprefix("LOGICAL")) if aggregator else "AND"
    except UnreadableError:
        node.operator = None


def _rank(nodes: Iterable[Node]) -> list[Node]:
    order: list[Node] = []
    for component in components(nodes, lambda node: node.parts):
        in_cycle = len(component) > 1 or component[0] in component[0].parts
        members = tuple(sorted(component, key=_precedence) if in_cycle else component)
        for node in members:
            node.cycle = members if in_cycle else ()
            node.rank = len(order)
            order.append(node)
    return order


def _precedence(node: Node) -> tuple[bool, str, int]:
    """A cycle is known by the first of its constraints. Names decide, since an export can change #numbers."""
    return not node.instance.is_a("IfcConstraint"), node.instance.get("Name", ""), node.id
