"""Evaluates each constraint on each of its subjects.

A constraint must hold for every item of a list and for every value of an interval. So the whole tree is
evaluated for each of these cases, one bit a case: ('oak', 'ash') meets "oak OR ash", though it equals neither.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain, islice
from typing import NamedTuple

from ifcj.lint.constraints.comparison import Answer, CaseSplit, Comparison, answer, split_into_cases
from ifcj.lint.constraints.graph import Node, graph_of
from ifcj.lint.constraints.logic import TRUTHS, UNKNOWN, Outcome, combine
from ifcj.lint.constraints.results import ConstraintNode
from ifcj.lint.constraints.subjects import Association, Pairs, Subject, associations_of, pairs_of
from ifcj.lint.constraints.values import Interval, Items
from ifcj.model.findings import Severity
from ifcj.model.instance import Instance, by_number
from ifcj.model.model import Model
from ifcj.model.units.measures import Measure
from ifcj.model.wording import show

_MOST_REASONS = 3
_ORDERS_KEPT = 64
_EVALUATIONS_KEPT = 50_000
_SUBJECTS_A_BATCH = 8192
_OPERATOR_MEANINGS = {
    "AND": "all must",
    "OR": "one must",
    "XOR": "exactly one must",
    "NOTAND": "not all may",
    "NOTOR": "none may",
}
_SEVERITIES: dict[str, Severity] = {"HARD": "error", "ADVISORY": "note"}
_MOST_NODES = 100


class ScopedNode(NamedTuple):
    """A node, and the nearest objective above it that records a result."""

    node: Node
    recorder: Node | None


@dataclass(frozen=True, slots=True, eq=False)
class NodeOrder:
    """`parts` has each node at or under the `roots`, after its own parts.

    `by_value` is whether a property's value is all that the outcomes on it depend on.
    """

    roots: list[ScopedNode]
    parts: dict[ScopedNode, list[ScopedNode]]
    by_value: bool


def _order_of(constraints: tuple[Node, ...]) -> NodeOrder:
    # A metric that is associated beside its objective shares that objective's result.
    recorders = {part: node for node in constraints if node.has_result for part in node.parts if part.is_metric}
    roots = [_scoped(node, recorders.get(node)) for node in constraints]
    parts: dict[ScopedNode, list[ScopedNode]] = {}
    stack = list(roots)
    while stack:
        scoped = stack.pop()
        if scoped not in parts:
            inner = [] if scoped.node.cycle else scoped.node.enforced_parts
            parts[scoped] = [_scoped(each, scoped.recorder) for each in inner]
            stack += parts[scoped]
    by_value = not any(node.metric.follows_paths for node, _ in parts if node.is_metric)
    return NodeOrder(roots, dict(sorted(parts.items(), key=lambda item: item[0].node.rank)), by_value)


def _scoped(node: Node, recorder: Node | None) -> ScopedNode:
    return ScopedNode(node, node if node.has_result else recorder)


@dataclass(eq=False)
class Evaluation:
    """How a node came out. `because` are the comparisons that decided it: the first few, and one to spare."""

    node: Node
    answer: Answer
    outcome: Outcome
    parts: Sequence["Evaluation"] = ()
    because: tuple[str, ...] = ()

    @property
    def reason(self) -> str:
        reasons = "; ".join(self.because[:_MOST_REASONS]) + ("; …" if len(self.because) > _MOST_REASONS else "")
        negating = self.parts and self.node.operator in ("XOR", "NOTAND", "NOTOR")
        return f"{self.answer.reason}: {reasons}" if negating else reasons

    @cached_property
    def tree(self) -> tuple[ConstraintNode, ...]:
        """The nodes nearest to this one. A shared node stands once. Of too many parts, those that decide stay."""
        places = {self: 0}
        queue = [self]
        nodes = []
        for each in queue:
            room = _MOST_NODES - len(queue)
            fresh = [part for part in dict.fromkeys(each.parts) if part not in places] if room else []
            if len(fresh) > room:
                telling = set(sorted(fresh, key=lambda part: part.outcome != each.outcome)[:room])
                fresh = [part for part in fresh if part in telling]
            for part in fresh:
                places[part] = len(queue)
                queue.append(part)
            children = tuple([places[part] for part in each.parts if part in places][:_MOST_NODES])
            node, reason, operator = each.node, each.answer.reason, each.node.operator if each.parts else None
            omitted = len(each.parts) - len(children)
            nodes.append(ConstraintNode(node.id, node.label, operator, each.outcome, reason, children, omitted))
        return tuple(nodes)


class Evaluated(NamedTuple):
    """One constraint on one of its subjects, with the rule and the severity of its finding if it makes one."""

    subject: Instance
    association: Association
    evaluation: Evaluation
    rule: str | None
    severity: Severity | None


def evaluate_all(model: Model, bind: Mapping[str, str]) -> Iterator[Evaluated]:
    """By the #numbers of subject and constraint. A node is evaluated once a subject, however many ways lead to it."""
    graph = model.memo(graph_of)
    associations = associations_of(model, graph)
    pairs = pairs_of(model, graph, associations)
    ordered = lru_cache(_ORDERS_KEPT)(_order_of)
    known: dict[tuple[NodeOrder, Measure], list[Evaluation]] = {}

    def shared(subject: Subject, order: NodeOrder) -> list[Evaluation]:
        """`_evaluate`, done once for the many properties that have the same value."""
        value = subject.own_value
        if not (order.by_value and isinstance(value, Measure)):
            return _evaluate(subject, order, pairs)
        evaluations = known.get((order, value))
        if evaluations is None:
            if len(known) * len(order.parts) > _EVALUATIONS_KEPT:
                known.clear()
            evaluations = known[order, value] = _evaluate(subject, order, pairs)
        return evaluations

    numbers = sorted(associations)
    for start in range(0, len(numbers), _SUBJECTS_A_BATCH):
        batch = numbers[start : start + _SUBJECTS_A_BATCH]
        model.prefetch(batch)
        for number in batch:
            subject, constraints = Subject(model[number], bind), associations[number]
            order = ordered(tuple(by_number(constraints)))
            for evaluation in shared(subject, order):
                yield Evaluated(subject.instance, constraints[evaluation.node], evaluation, *_consequence(evaluation))


def _evaluate(subject: Subject, order: NodeOrder, pairs: dict[Node, Pairs]) -> list[Evaluation]:
    """The evaluations of the order's roots."""
    asked = {scoped: subject.ask(*scoped, pairs.get(scoped.node)) for scoped in order.parts if scoped.node.is_metric}
    splits = _case_splits(each for each in asked.values() if isinstance(each, Comparison))
    evaluations: dict[ScopedNode, Evaluation] = {}
    for scoped, parts in order.parts.items():
        node, own = scoped.node, asked.get(scoped)
        operands = [evaluations[part] for part in parts]
        if node.cycle:
            evaluations[scoped] = _leaf(node, Answer(UNKNOWN, f"{show(node.instance)} contains itself"))
            continue
        if isinstance(own, Comparison):
            own = answer(own, splits.get(id(own.actual)))
        if own is not None:
            operands.insert(0, _leaf(node, own))
        evaluations[scoped] = operands[0] if own is not None and not parts else _joined(node, operands)
    return [evaluations[root] for root in order.roots]


def _case_splits(comparisons: Iterable[Comparison]) -> dict[int, CaseSplit]:
    """The cases of each list and interval that is asked about, by its identity."""
    about: dict[Items | Interval, list[Comparison]] = {}
    for comparison in comparisons:
        if isinstance(comparison.actual, Items | Interval):
            about.setdefault(comparison.actual, []).append(comparison)
    return {id(actual): split_into_cases(actual, asked) for actual, asked in about.items()}


def _leaf(node: Node, own: Answer) -> Evaluation:
    return Evaluation(node, own, own.outcome, because=(own.reason,))


def _joined(node: Node, operands: list[Evaluation]) -> Evaluation:
    if node.incomplete:
        operands.append(_leaf(node, Answer(UNKNOWN, f"a part of {show(node.instance)} is unreadable")))
    if node.operator is None:
        return _leaf(node, Answer(UNKNOWN, f"the aggregator of {show(node.instance)} is unreadable"))
    if not operands:
        kind = "has only waivers" if node.parts else "is qualitative: it has no metric"
        return _leaf(node, Answer(UNKNOWN, f"{show(node.instance)} {kind}"))
    splits = {each.answer.split for each in operands} - {None}
    # The cases of two different lists do not line up, so each of these stands as a whole.
    split = splits.pop() if len(splits) == 1 else None
    truth = combine(node.operator, [each.answer.truth if split else TRUTHS[each.outcome] for each in operands])
    outcome = truth.outcome(split.cases) if split else truth.outcome()
    deciding = _deciding(node, outcome, operands)
    holding = sum(each.outcome == "pass" for each in operands)
    reason = f"{holding:,} of {len(operands):,} {'holds' if holding == 1 else 'hold'}"
    meaning = _OPERATOR_MEANINGS[node.operator]
    reason += f" throughout, and {meaning} for each value" if split else f", and {meaning}"
    incomparable = outcome == "unknown" and any(each.answer.incomparable for each in deciding)
    omitted = outcome == "unknown" and all(each.answer.omitted for each in deciding)
    # The comparisons that cannot be made come first: they are what the finding is about.
    deciding.sort(key=lambda each: not each.answer.incomparable)
    because = tuple(islice(dict.fromkeys(chain.from_iterable(each.because for each in deciding)), _MOST_REASONS + 1))
    return Evaluation(node, Answer(truth, reason, incomparable, split, omitted), outcome, operands, because)


def _deciding(node: Node, outcome: Outcome, operands: list[Evaluation]) -> list[Evaluation]:
    """The operands that account for an outcome."""
    wanted: Outcome = outcome
    if outcome != "unknown" and node.operator in ("NOTAND", "NOTOR"):
        wanted = "pass" if outcome == "fail" else "fail"
    elif outcome == "fail" and node.operator == "XOR":
        wanted = "pass"
    return [each for each in operands if each.outcome == wanted] or list(operands)


def _consequence(evaluation: Evaluation) -> tuple[str, Severity] | tuple[None, None]:
    constraint = evaluation.node.instance
    qualifier = constraint.get("ObjectiveQualifier")
    if qualifier == "CODEWAIVER" or evaluation.answer.omitted:
        return None, None
    if evaluation.outcome == "unknown" and evaluation.answer.incomparable:
        return "constraint/incomparable", "warning"
    if evaluation.outcome == "unknown":
        return "constraint/unevaluated", "note"
    if qualifier == "TRIGGERCONDITION":
        return ("constraint/triggered", "note") if evaluation.outcome == "pass" else (None, None)
    if evaluation.outcome == "fail":
        return "constraint/violated", _SEVERITIES.get(constraint.get("ConstraintGrade"), "warning")
    return None, None
