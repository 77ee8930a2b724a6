"""Evaluates each constraint on each of its subjects.

A constraint must hold for every item of a list and for every value of an interval. So the whole tree is
evaluated for each of these cases, one bit a case: ('oak', 'ash') meets "oak OR ash", though it equals neither.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice
from typing import NamedTuple

from ifcj.lint.constraints.associations import Association, associations_of
from ifcj.lint.constraints.comparison import Answer, Question, Spread, answer, spread_of
from ifcj.lint.constraints.graph import Node, graph_of
from ifcj.lint.constraints.logic import TRUTHS, UNKNOWN, Outcome, combine
from ifcj.lint.constraints.pairs import Pairs, pairs_of
from ifcj.lint.constraints.plans import Place, Plan, plan_of
from ifcj.lint.constraints.questions import Subject
from ifcj.lint.constraints.results import ConstraintNode
from ifcj.lint.constraints.values import Interval, Items
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.units.measures import Measure
from ifcj.model.wording import show

_MOST_REASONS = 3
_PLANS_KEPT = 64
_VERDICTS_KEPT = 50_000
_SUBJECTS_A_BATCH = 8192

_DEMANDS = {
    "AND": "all must",
    "OR": "one must",
    "XOR": "exactly one must",
    "NOTAND": "not all may",
    "NOTOR": "none may",
}


@dataclass(slots=True, eq=False)
class Verdict:
    """How a node came out. `because` are the comparisons that decided it: the first few, and one to spare."""

    node: Node
    answer: Answer
    outcome: Outcome
    parts: Sequence["Verdict"] = ()
    because: tuple[str, ...] = ()
    # Kept by `tree_of`, since many subjects can share a verdict.
    tree: tuple[ConstraintNode, ...] = ()

    @property
    def reason(self) -> str:
        reasons = "; ".join(self.because[:_MOST_REASONS]) + ("; …" if len(self.because) > _MOST_REASONS else "")
        negating = self.parts and self.node.operator in ("XOR", "NOTAND", "NOTOR")
        return f"{self.answer.reason}: {reasons}" if negating else reasons


class Judgement(NamedTuple):
    subject: Instance
    association: Association
    verdict: Verdict


def judgements(model: Model, bind: Mapping[str, str]) -> Iterator[Judgement]:
    """By the #numbers of subject and constraint. A node is evaluated once a subject, however many ways lead to it."""
    graph = model.memo(graph_of)
    associations = associations_of(model, graph)
    pairs = pairs_of(model, graph, associations)
    planned = lru_cache(_PLANS_KEPT)(plan_of)
    known: dict[tuple[Plan, Measure], list[Verdict]] = {}
    numbers = sorted(associations)
    for start in range(0, len(numbers), _SUBJECTS_A_BATCH):
        batch = numbers[start : start + _SUBJECTS_A_BATCH]
        model.prefetch(batch)
        for number in batch:
            subject, constraints = Subject(model[number], bind), associations[number]
            plan = planned(tuple(sorted(constraints, key=lambda node: node.id)))
            for verdict in _shared(subject, plan, pairs, known):
                yield Judgement(subject.instance, constraints[verdict.node], verdict)


def _shared(
    subject: Subject, plan: Plan, pairs: dict[Node, Pairs], known: dict[tuple[Plan, Measure], list[Verdict]]
) -> list[Verdict]:
    """`_evaluate`, done once for the many properties that have the same value."""
    value = subject.own_value
    if not (plan.by_value and isinstance(value, Measure)):
        return _evaluate(subject, plan, pairs)
    verdicts = known.get((plan, value))
    if verdicts is None:
        if len(known) * len(plan.parts) > _VERDICTS_KEPT:
            known.clear()
        verdicts = known[plan, value] = _evaluate(subject, plan, pairs)
    return verdicts


def _evaluate(subject: Subject, plan: Plan, pairs: dict[Node, Pairs]) -> list[Verdict]:
    """The verdicts of the plan's roots."""
    asked = {place: subject.ask(*place, pairs.get(place.node)) for place in plan.parts if place.node.is_metric}
    spreads = _spreads(each for each in asked.values() if isinstance(each, Question))
    verdicts: dict[Place, Verdict] = {}
    for place, parts in plan.parts.items():
        node, own = place.node, asked.get(place)
        operands = [verdicts[part] for part in parts]
        if node.cycle:
            verdicts[place] = _leaf(node, Answer(UNKNOWN, f"{show(node.instance)} contains itself"))
            continue
        if isinstance(own, Question):
            own = answer(own, spreads.get(id(own.actual)))
        if own is not None:
            operands.insert(0, _leaf(node, own))
        verdicts[place] = operands[0] if own is not None and not parts else _joined(node, operands)
    return [verdicts[root] for root in plan.roots]


def _spreads(questions: Iterable[Question]) -> dict[int, Spread]:
    """The cases of each list and interval that is asked about, by its identity."""
    about: dict[Items | Interval, list[Question]] = {}
    for question in questions:
        if isinstance(question.actual, Items | Interval):
            about.setdefault(question.actual, []).append(question)
    return {id(actual): spread_of(actual, asked) for actual, asked in about.items()}


def _leaf(node: Node, own: Answer) -> Verdict:
    return Verdict(node, own, own.outcome, because=(own.reason,))


def _joined(node: Node, operands: list[Verdict]) -> Verdict:
    if node.incomplete:
        operands.append(_leaf(node, Answer(UNKNOWN, f"a part of {show(node.instance)} is unreadable")))
    if node.operator is None:
        return _leaf(node, Answer(UNKNOWN, f"the aggregator of {show(node.instance)} is unreadable"))
    if not operands:
        kind = "has only waivers" if node.parts else "is qualitative: it has no metric"
        return _leaf(node, Answer(UNKNOWN, f"{show(node.instance)} {kind}"))
    spreads = {each.answer.spread for each in operands} - {None}
    # The cases of two different lists do not line up, so each of these stands as a whole.
    spread = spreads.pop() if len(spreads) == 1 else None
    truth = combine(node.operator, [each.answer.truth if spread else TRUTHS[each.outcome] for each in operands])
    outcome = truth.outcome(spread.cases) if spread else truth.outcome()
    deciding = _deciding(node, outcome, operands)
    holding = sum(each.outcome == "pass" for each in operands)
    reason = f"{holding:,} of {len(operands):,} {'holds' if holding == 1 else 'hold'}"
    reason += f"{' throughout' if spread else ''}, and {_DEMANDS[node.operator]}{' for each value' if spread else ''}"
    incomparable = outcome == "unknown" and any(each.answer.incomparable for each in deciding)
    omitted = outcome == "unknown" and all(each.answer.omitted for each in deciding)
    # The comparisons that cannot be made come first: they are what the finding is about.
    deciding.sort(key=lambda each: not each.answer.incomparable)
    because = tuple(islice(dict.fromkeys(chain.from_iterable(each.because for each in deciding)), _MOST_REASONS + 1))
    return Verdict(node, Answer(truth, reason, incomparable, spread, omitted), outcome, operands, because)


def _deciding(node: Node, outcome: Outcome, operands: list[Verdict]) -> list[Verdict]:
    """The operands that account for an outcome."""
    wanted: Outcome = outcome
    if outcome != "unknown" and node.operator in ("NOTAND", "NOTOR"):
        wanted = "pass" if outcome == "fail" else "fail"
    elif outcome == "fail" and node.operator == "XOR":
        wanted = "pass"
    return [each for each in operands if each.outcome == wanted] or list(operands)
