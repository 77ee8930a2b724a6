"""Finds the constraints that no value can meet.

Each quantity is tried at and between all its benchmarks, while the other quantities stay unknown. That is exact for
a constraint on one quantity, and never wrong for one on several.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from ifcj.lint.constraints.comparison import CONVERSES, ORDERING, ORDERS, NumberLine, Terms, terms_of
from ifcj.lint.constraints.graph import Graph, Node
from ifcj.lint.constraints.logic import FALSE, TRUE, UNKNOWN, Truth, combine
from ifcj.lint.constraints.metrics import Metric
from ifcj.lint.constraints.values import Items, kind_of
from ifcj.model.instance import by_number
from ifcj.model.units.measures import Measure, compare

# How many quantities a node hands on to the nodes above it. The bound keeps a long chain linear.
_MOST_CARRIED = 32


class Requirement(NamedTuple):
    """What a metric asks of a quantity: where its actual value comes from, and of what kind it is."""

    quantity: Hashable
    terms: Terms


class NodeTruth(NamedTuple):
    """A node's truth whatever the values are, and its truth along the number line of each quantity."""

    constant: Truth
    by_quantity: dict[Hashable, Truth]


def unsatisfiable(graph: Graph, bind: Mapping[str, str]) -> list[Node]:
    """The constraints that no value can meet, without those that merely contain such a one."""
    return by_number(node for component in _connected(graph) for node in _Search(component, bind).run())


class _Search:
    def __init__(self, nodes: list[Node], bind: Mapping[str, str]) -> None:
        self.nodes = nodes
        self.requirements = {
            node: each for node in nodes if node.is_metric and (each := _requirement(node.metric, bind))
        }
        benchmarks: dict[Hashable, list[Measure]] = {}
        for quantity, terms in self.requirements.values():
            benchmarks.setdefault(quantity, []).extend(each for _, each in terms.tests)
        self.lines = {quantity: NumberLine(measures) for quantity, measures in benchmarks.items()}
        self.truths: dict[Node, NodeTruth] = {}

    def run(self) -> Iterator[Node]:
        waiting = Counter(part for node in self.nodes for part in node.parts)
        # The impossible nodes for which a constraint has been reported.
        accounted: set[Node] = set()
        for node in self.nodes:
            if node.parts:
                self.truths[node] = truth = self._node_truth(node)
                if truth.constant == FALSE and not accounted.isdisjoint(node.enforced_parts):
                    accounted.add(node)
                elif truth.constant == FALSE and node.instance.is_a("IfcConstraint"):
                    accounted.add(node)
                    yield node
            # A mask is as long as its number line, so it is dropped after its last use.
            for part in node.parts:
                waiting[part] -= 1
                if not waiting[part]:
                    self.truths.pop(part, None)

    def _node_truth(self, node: Node) -> NodeTruth:
        operands = node.enforced_parts
        if node.cycle or node.operator is None or not operands:
            return NodeTruth(UNKNOWN, {})
        constants = Counter(map(self._constant, operands)) + Counter({UNKNOWN: node.incomplete + node.is_metric})
        concerned: dict[Hashable, list[Node]] = {}
        for part in operands:
            for quantity in self._quantities(part):
                concerned.setdefault(quantity, []).append(part)
        constant = combine(node.operator, _twice_at_most(constants))
        by_quantity = {}
        for quantity, parts in sorted(concerned.items(), key=lambda item: -len(item[1])):
            others = constants - Counter(map(self._constant, parts))
            by_quantity[quantity] = truth = combine(node.operator, self._operand_truths(node, quantity, parts, others))
            cases = self.lines[quantity].cases
            if cases in (truth.no & cases, truth.yes & cases):
                constant = FALSE if truth.no & cases else TRUE
        # The result that an objective records is a value of its own, which nothing above it is about.
        carried = 0 if node.has_result or constant != UNKNOWN else _MOST_CARRIED
        return NodeTruth(constant, dict(islice(by_quantity.items(), carried)))

    def _operand_truths(
        self, node: Node, quantity: Hashable, parts: list[Node], others: Counter[Truth]
    ) -> Iterator[Truth]:
        if node in self.requirements and self.requirements[node].quantity == quantity:
            others -= Counter([UNKNOWN])
            yield self._own_truth(node)
        yield from _twice_at_most(others)
        for part in parts:
            yield self.truths[part].by_quantity[quantity] if part.parts else self._own_truth(part)

    def _own_truth(self, metric: Node) -> Truth:
        quantity, (operator, tests) = self.requirements[metric]
        return combine(operator, (self.lines[quantity].truth(ORDERS[sign], each) for sign, each in tests))

    def _constant(self, part: Node) -> Truth:
        return self.truths[part].constant if part.parts else UNKNOWN

    def _quantities(self, part: Node) -> list[Hashable]:
        if part.parts:
            return list(self.truths[part].by_quantity)
        return [self.requirements[part].quantity] if part in self.requirements else []


def _twice_at_most(truths: Counter[Truth]) -> list[Truth]:
    """No operator tells two equal operands from more."""
    return [truth for truth, count in truths.items() for _ in range(min(count, 2))]


def _requirement(metric: Metric, bind: Mapping[str, str]) -> Requirement | None:
    sign, benchmark, source = metric.sign, metric.benchmark, metric.path or bind.get(metric.name)
    if sign in CONVERSES:
        # A list can include any two values, so each value is a quantity of its own.
        if not isinstance(benchmark, Measure):
            return None
        return Requirement((source, benchmark), terms_of(CONVERSES[sign], benchmark))
    # A time series can be met by another, value by value.
    if not (isinstance(benchmark, Measure) or (isinstance(benchmark, Items) and benchmark.keys is None)):
        return None
    terms = terms_of(sign, benchmark)
    kinds, first = {kind_of(each) for _, each in terms.tests}, terms.tests[0][1]
    if len(kinds) > 1 or "logical" in kinds or (sign in ORDERING and compare(first, first) is None):
        return None
    return Requirement((source, kinds.pop()), terms)


def _connected(graph: Graph) -> Iterator[list[Node]]:
    """The groups of nodes that share a part, each with parts before wholes. Each has its own short number lines."""
    neighbours: dict[Node, list[Node]] = {}
    for node in graph.order:
        for part in node.parts:
            neighbours.setdefault(node, []).append(part)
            neighbours.setdefault(part, []).append(node)
    seen: set[Node] = set()
    for start in neighbours:
        if start not in seen:
            seen.add(start)
            component = [start]
            for node in component:
                fresh = [each for each in dict.fromkeys(neighbours[node]) if each not in seen]
                seen.update(fresh)
                component += fresh
            yield sorted(component, key=lambda node: node.rank)
