"""Whether `actual COMPARATOR benchmark` holds, for every form of either side."""

from bisect import bisect_left
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ifcj.lint.constraints.logic import EVERY, FALSE, TRUE, TRUTHS, UNKNOWN, Operator, Outcome, Truth, bits, combine
from ifcj.lint.constraints.values import Interval, Items, Missing, Value, in_order, kind_of, rank
from ifcj.model.units.measures import Measure, compare, equal

_DAY = 86_400

SIGNS = {
    "GREATERTHAN": ">",
    "GREATERTHANOREQUALTO": "≥",
    "LESSTHAN": "<",
    "LESSTHANOREQUALTO": "≤",
    "EQUALTO": "=",
    "NOTEQUALTO": "≠",
    "INCLUDES": "includes",
    "NOTINCLUDES": "does not include",
    "INCLUDEDIN": "is in",
    "NOTINCLUDEDIN": "is not in",
}
# The orders of a value to its benchmark that each sign accepts.
ORDERS = {">": (1,), "≥": (0, 1), "<": (-1,), "≤": (-1, 0), "=": (0,), "≠": (-1, 1)}
ORDERING = frozenset("><≥≤")
NEGATIVE = frozenset({"≠", "is not in", "does not include"})
# To include a value is to have that value be in oneself.
CONVERSES = {"includes": "is in", "does not include": "is not in"}

ANSWERS: dict[Outcome, str] = {"pass": "yes", "fail": "no", "unknown": "cannot be told"}


class NumberLine:
    """Values of one kind in order, so that a finite number of cases stands for all values.

    Bit 2n + 1 is the case of the nth, and the even bits are the gaps around them.
    """

    def __init__(self, measures: Iterable[Measure]) -> None:
        self.points: list[Measure] = []
        for measure in in_order(measures):
            if not self.points or rank(self.points[-1], measure):
                self.points.append(measure)
        self.kind = kind_of(self.points[0])
        # The cases that some value falls into.
        self.cases = bits(self._inhabited())

    def bit(self, measure: Measure) -> int:
        """The case of one of its values."""
        place = bisect_left(self.points, 0, key=lambda point: rank(point, measure))
        return 2 << 2 * place

    def between(self, lower: Measure | None, upper: Measure | None) -> int:
        """The cases from one of its values to another, both included."""
        from_lower = -self.bit(lower) if lower else -1
        return self.cases & from_lower & (2 * self.bit(upper) - 1 if upper else -1)

    def truth(self, accepted: Container[int], benchmark: Measure) -> Truth:
        """Where the order of a value to the benchmark, -1, 0 or 1, is an accepted one."""
        at = self.bit(benchmark)
        yes = sum(mask for order, mask in ((-1, at - 1), (0, at), (1, -2 * at)) if order in accepted)
        return Truth(yes, ~yes)

    def _inhabited(self) -> list[bool]:
        count = len(self.points)
        gaps = [not (self.kind == "boolean" and count == 2)] * (count + 1)
        days = [time.seconds // _DAY for each in self.points if (time := each.time) and time.kind == "date"]
        for place in range(1, len(days)):
            gaps[place] = days[place] - days[place - 1] > 1
        return [flag for gap in gaps for flag in (gap, True)][:-1]


class Comparison(NamedTuple):
    actual: Value
    sign: str
    benchmark: Value


class Terms(NamedTuple):
    """A comparison with any benchmark, as comparisons with single values."""

    operator: Operator
    tests: Sequence[tuple[str, Measure]]


@dataclass(frozen=True, slots=True, eq=False)
class CaseSplit:
    """The cases into which a list or an interval falls: its items, or its stretches between benchmarks."""

    cases: int
    line: NumberLine | None = None


class Answer(NamedTuple):
    """`truth` has a bit for each case of `split`. Without a split it is the same in all.

    It may be unknown because the values are `incomparable`, or because a partial document has `omitted` one.
    """

    truth: Truth
    reason: str
    incomparable: bool = False
    split: CaseSplit | None = None
    omitted: bool = False

    @property
    def outcome(self) -> Outcome:
        return self.truth.outcome(self.split.cases if self.split else EVERY)


def unanswered(missing: Missing) -> Answer:
    return Answer(UNKNOWN, missing.reason, omitted=missing.cause == "omitted")


def terms_of(sign: str, benchmark: Value, near: Measure | None = None) -> Terms:
    """With `near`, only the terms that matter for that value."""
    negative = sign in NEGATIVE
    if isinstance(benchmark, Measure):
        return Terms("AND", [(sign if sign in ORDERS else "≠" if negative else "=", benchmark)])
    if isinstance(benchmark, Items):
        measures = benchmark.near(near) if near else benchmark.measures
        if sign in ORDERS:
            return Terms("AND", [(sign, each) for each in measures])
        return Terms("NOTOR" if negative else "OR", [("=", each) for each in measures])
    if sign in ORDERING:
        end = benchmark.upper if sign in ">≥" else benchmark.lower
        return Terms("OR", [(sign, end)] if end else [])
    ends = (("≥", benchmark.lower), ("≤", benchmark.upper))
    return Terms("NOTAND" if negative else "AND", [(each, end) for each, end in ends if end])


def split_into_cases(actual: Items | Interval, comparisons: Iterable[Comparison]) -> CaseSplit:
    """The cases of a value that tell apart the answers to all these comparisons of it."""
    if isinstance(actual, Items):
        return CaseSplit((1 << len(actual.measures)) - 1)
    kind = kind_of(actual.ends[0])
    benchmarks = [each for _, sign, benchmark in comparisons for _, each in terms_of(sign, benchmark).tests]
    line = NumberLine(each for each in (*actual.ends, *benchmarks) if kind_of(each) == kind)
    if any(kind_of(end) != kind or compare(end, end) is None for end in actual.ends):
        # The two ends, and all between them.
        return CaseSplit(0b111)
    return CaseSplit(line.between(actual.lower, actual.upper), line)


def answer(comparison: Comparison, split: CaseSplit | None = None) -> Answer:
    """With the `split` of a list or an interval, the answer for each of its cases. Else that for the whole."""
    actual, sign, benchmark = comparison
    asked = Comparison(benchmark, CONVERSES[sign], actual) if sign in CONVERSES else comparison
    if sign in CONVERSES:
        split = None
    cases = split
    if cases is None and not isinstance(asked.actual, Measure):
        cases = split_into_cases(asked.actual, [asked])
    truth, incomparable = _truth(asked, cases)
    outcome = truth.outcome(cases.cases if cases else EVERY)
    incomparable = incomparable and outcome == "unknown"
    said = "cannot be compared" if incomparable else ANSWERS[outcome]
    if outcome == "fail" and isinstance(asked.actual, Items) and len(asked.actual.measures) > 1:
        said += f", not for {asked.actual.measures[(truth.no & -truth.no).bit_length() - 1]}"
    elif outcome == "fail" and cases and truth.yes & cases.cases:
        said += ", only in part"
    return Answer(truth if split else TRUTHS[outcome], f"{actual} {sign} {benchmark}: {said}", incomparable, split)


def _truth(comparison: Comparison, split: CaseSplit | None) -> tuple[Truth, bool]:
    """The truth in each case, and whether some values are of kinds that cannot be compared."""
    actual, sign, benchmark = comparison
    if isinstance(actual, Measure):
        return _of_one(actual, sign, benchmark)
    if isinstance(actual, Interval):
        assert split is not None
        operator, tests = terms_of(sign, benchmark)
        kept, incomparable = _comparable(actual.ends[0], operator, tests)
        truths = (_over_interval(actual, each, measure, split) for each, measure in kept)
        return combine(operator, truths), incomparable
    benchmarks: Sequence[Value] = [benchmark] * len(actual.measures)
    if isinstance(benchmark, Items) and sign in ORDERS and _aligned(actual, benchmark):
        benchmarks = benchmark.measures
    items = [_of_one(item, sign, each) for item, each in zip(actual.measures, benchmarks, strict=True)]
    truth = Truth(bits(each == TRUE for each, _ in items), bits(each == FALSE for each, _ in items))
    return truth, any(incomparable for _, incomparable in items)


def _aligned(left: Items, right: Items) -> bool:
    return left.keys is not None and left.keys == right.keys


def _of_one(value: Measure, sign: str, benchmark: Value) -> tuple[Truth, bool]:
    if isinstance(benchmark, Measure) and sign in ORDERS:
        truth = _single(value, sign, benchmark)
        return truth, truth == UNKNOWN and _clash(value, sign, benchmark)
    operator, tests = terms_of(sign, benchmark, value)
    kept, incomparable = _comparable(value, operator, tests)
    return combine(operator, (_single(value, each, measure) for each, measure in kept)), incomparable


def _comparable(
    value: Measure, operator: Operator, tests: Sequence[tuple[str, Measure]]
) -> tuple[Sequence[tuple[str, Measure]], bool]:
    """In a search among cells of several kinds, those of another kind are just not the value."""
    kept = [(sign, each) for sign, each in tests if not _clash(value, sign, each)]
    if kept and operator in ("OR", "NOTOR"):
        return kept, False
    return tests, len(kept) < len(tests)


def _single(value: Measure, sign: str, benchmark: Measure) -> Truth:
    if sign in ORDERING:
        order = compare(value, benchmark)
        return UNKNOWN if order is None else TRUE if order in ORDERS[sign] else FALSE
    same = equal(value, benchmark)
    return UNKNOWN if same is None else TRUE if same == (sign == "=") else FALSE


def _clash(value: Measure, sign: str, benchmark: Measure) -> bool:
    """Whether no two such values could be compared. A doubt about a time zone or a logical is no clash."""
    if _single(value, sign, benchmark) != UNKNOWN:
        return False
    if value.time and benchmark.time:
        return value.time.kind != benchmark.time.kind
    return sign in ORDERING or not {kind_of(value), kind_of(benchmark)} <= {"logical", "boolean"}


def _over_interval(interval: Interval, sign: str, benchmark: Measure, split: CaseSplit) -> Truth:
    if split.line and kind_of(benchmark) == split.line.kind:
        return split.line.truth(ORDERS[sign], benchmark)
    # A date against moments, say: only the orders of the ends are known, and those between lie between.
    lowest = compare(interval.lower, benchmark) if interval.lower else -1
    highest = compare(interval.upper, benchmark) if interval.upper else 1
    if lowest is None or highest is None:
        return UNKNOWN
    first, last = split.cases & -split.cases, 1 << split.cases.bit_length() - 1
    yes = no = 0
    for mask, orders in ((first, {lowest}), (last, {highest}), (~(first | last), {*range(lowest, highest + 1)})):
        yes |= mask if orders.issubset(ORDERS[sign]) else 0
        no |= mask if orders.isdisjoint(ORDERS[sign]) else 0
    return Truth(yes & ~no, no)
