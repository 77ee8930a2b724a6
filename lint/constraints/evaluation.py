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
from ifcj.lint.constraints.questions import Subject
from ifcj.lint.constraints.values import Interval, Items
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.wording import show

_MOST_REASONS = 3
_PLANS_KEPT = 64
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

    @property
    def reason(self) -> str:
        reasons = "; ".join(self.because[:_MOST_REASONS]) + ("; …" if len(self.because) > _MOST_REASONS else "")
        negating = self.parts and self.node.operator in ("XOR", "NOTAND", "NOTOR")
        return f"{self.answer.reason}: {reasons}" if negating else reasons


class Judgement(NamedTuple):
    subject: Instance
    association: Association
    verdict: Verdict


class Place(NamedTuple):
    """A node, and the nearest objective above it that records a result."""

    node: Node
    recorder: Node | None


def judgements(model: Model, bind: Mapping[str, str]) -> Iterator[Judgement]:
    """By the #numbers of subject and constraint. A node is evaluated once a subject, however many ways lead to it."""
    graph = model.memo(graph_of)
    associations = associations_of(model, graph)
    pairs = pairs_of(model, graph, associations)
    plan_of = lru_cache(_PLANS_KEPT)(_plan)
    numbers = sorted(associations)
    for start in range(0, len(numbers), _SUBJECTS_A_BATCH):
        batch = numbers[start : start + _SUBJECTS_A_BATCH]
        model.prefetch(batch)
        for number in batch:
            subject, constraints = Subject(model[number], bind), associations[number]
            roots, plan = plan_of(tuple(sorted(constraints, key=lambda node: node.id)))
            verdicts = _evaluate(subject, plan, pairs)
            for root in roots:
                yield Judgement(subject.instance, constraints[root.node], verdicts[root])


def _plan(constraints: tuple[Node, ...]) -> tuple[list[Place], dict[Place, list[Place]]]:
    """The places of these constraints, and the parts of each place under them, parts first."""
    # A metric that is associated beside its objective shares that objective's result.
    recorders = {part: node for node in constraints if node.has_result for part in node.parts if part.is_metric}
    roots = [_place(node, recorders.get(node)) for node in constraints]
    parts: dict[Place, list[Place]] = {}
    stack = list(roots)
    while stack:
        place = stack.pop()
        if place not in parts:
            parts[place] = (
                [] if place.node.cycle else [_place(each, place.recorder) for each in place.node.enforced_parts]
            )
            stack += parts[place]
    return roots, dict(sorted(parts.items(), key=lambda item: item[0].node.rank))


def _place(node: Node, recorder: Node | None) -> Place:
    return Place(node, node if node.has_result else recorder)


def _evaluate(subject: Subject, plan: dict[Place, list[Place]], pairs: dict[Node, Pairs]) -> dict[Place, Verdict]:
    asked = {place: subject.ask(*place, pairs.get(place.node)) for place in plan if place.node.is_metric}
    spreads = _spreads(each for each in asked.values() if isinstance(each, Question))
    verdicts: dict[Place, Verdict] = {}
    for place, parts in plan.items():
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
    return verdicts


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
    # The comparisons that cannot be made come first: they are what the finding is about.
    deciding.sort(key=lambda each: not each.answer.incomparable)
    because = tuple(islice(dict.fromkeys(chain.from_iterable(each.because for each in deciding)), _MOST_REASONS + 1))
    return Verdict(node, Answer(truth, reason, incomparable, spread), outcome, operands, because)


def _deciding(node: Node, outcome: Outcome, operands: list[Verdict]) -> list[Verdict]:
    """The operands that account for an outcome."""
    wanted: Outcome = outcome
    if outcome != "unknown" and node.operator in ("NOTAND", "NOTOR"):
        wanted = "pass" if outcome == "fail" else "fail"
    elif outcome == "fail" and node.operator == "XOR":
        wanted = "pass"
    return [each for each in operands if each.outcome == wanted] or list(operands)
