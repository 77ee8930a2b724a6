"""The constraints and their outcomes for people: each constraint as a tree, and then its subjects."""

from collections import deque
from collections.abc import Iterator, Sequence

from ifcj.lint.constraints.results import Constraint, ConstraintNode, ConstraintReport, ConstraintResult
from ifcj.model.escaping import log_text
from ifcj.model.findings import Owner
from ifcj.model.wording import counted, listing, show

# Deeper parts are listed as trees of their own, so that no line grows with the depth.
_DEEPEST = 12
_OUTCOME_WIDTH = len("unknown") + 1


def render(report: ConstraintReport) -> Iterator[bytes]:
    for line in _Listing(report).lines():
        yield log_text(line).encode() + b"\n"


class _Listing:
    def __init__(self, report: ConstraintReport) -> None:
        self.report = report
        self.constraints = {each.express_id: each for each in report.constraints}
        self.results: dict[int, list[ConstraintResult]] = {}
        for result in report.results:
            self.results.setdefault(result.constraint.express_id, []).append(result)
        self.shown: set[int] = set()
        self.deep: deque[int] = deque()

    def lines(self) -> Iterator[str]:
        inner = {part for each in self.report.constraints for part in (*each.parts, each.result)}
        outermost = [number for number in self.constraints if number not in inner or number in self.results]
        for number in outermost:
            yield from self._entry(number)
        # After the deep parts, what is left lies in a cycle that nothing else contains.
        for number in self.constraints:
            while self.deep:
                if (part := self.deep.popleft()) not in self.shown:
                    yield from self._entry(part)
            if number not in self.shown:
                yield from self._entry(number)
        yield self._totals()

    def _entry(self, number: int) -> Iterator[str]:
        yield from self._tree(self.constraints[number], "", "", 0)
        for result in self.results.get(number, ()):
            yield from _result_lines(result)
        yield ""

    def _tree(self, constraint: Constraint, branch: str, indent: str, depth: int) -> Iterator[str]:
        title = f"{branch}{_title(constraint)}"
        repeated = constraint.express_id in self.shown
        if depth and constraint.parts and (repeated or depth > _DEEPEST):
            self.deep.append(constraint.express_id)
            yield f"{title} (see {'above' if repeated else 'below'})"
            return
        self.shown.add(constraint.express_id)
        yield title
        if not (depth and repeated):
            yield from (f"{indent}{'│' if constraint.parts else ' '} {fact}" for fact in self._facts(constraint))
        for part, last in _with_last(constraint.parts):
            yield from self._tree(self.constraints[part], *_branches(indent, last), depth + 1)

    def _facts(self, constraint: Constraint) -> list[str]:
        result = self.constraints[constraint.result] if constraint.result is not None else None
        if result and not result.parts:
            self.shown.add(result.express_id)
        facts = {
            "description": constraint.description,
            "source": constraint.source,
            "value source": constraint.value_source,
            "creator": constraint.creator,
            "created": constraint.creation_time,
            "classification": "; ".join(constraint.classifications),
            "related": listing([_name(self.constraints[each]) for each in constraint.related]),
            "result": result and _title(result),
        }
        return [f"{label}: {fact}" for label, fact in facts.items() if fact]

    def _totals(self) -> str:
        report = self.report
        count = sum(each.type != "IfcConstraintAggregationRelationship" for each in report.constraints)
        if not count:
            return f"{report.file}: no constraints"
        outcomes = f"{report.count('pass'):,} pass, {report.count('fail'):,} fail, {report.count('unknown'):,} unknown"
        return f"{report.file}: {counted(count, 'constraint')}, {counted(len(report.results), 'result')}: {outcomes}"


def _title(constraint: Constraint) -> str:
    kinds = [
        f"{word} {show(own)}" if own else word
        for word, own in (
            (constraint.grade, constraint.user_defined_grade),
            (constraint.qualifier, constraint.user_defined_qualifier),
        )
        if word
    ]
    asked = " ".join(filter(None, (constraint.condition, constraint.operator)))
    return _name(constraint) + (f" [{', '.join(kinds)}]" if kinds else "") + (f" {asked}" if asked else "")


def _name(named: Constraint | Owner) -> str:
    return f"#{named.express_id} {named.type}" + (f" {show(named.name)}" if named.name else "")


def _result_lines(result: ConstraintResult) -> Iterator[str]:
    remarks = [
        _consequence(result),
        f"from its type {_name(result.inherited_from)}" if result.inherited_from else None,
        result.intent and f"intent: {result.intent}",
    ]
    said = "; ".join(filter(None, remarks))
    yield f"  {result.outcome:{_OUTCOME_WIDTH}}{_name(result.subject)}{f' ({said})' if said else ''}: {result.reason}"
    yield from _comparisons(result.tree, result.tree[0], " " * (2 + _OUTCOME_WIDTH), set(), 1)


def _consequence(result: ConstraintResult) -> str | None:
    if result.constraint.qualifier == "CODEWAIVER":
        return "waived"
    if result.constraint.qualifier == "TRIGGERCONDITION" and result.outcome != "unknown":
        return "triggered" if result.outcome == "pass" else "not triggered"
    return result.severity if result.outcome == "fail" else None


def _comparisons(
    tree: Sequence[ConstraintNode], node: ConstraintNode, indent: str, shown: set[int], depth: int
) -> Iterator[str]:
    children = node.children if depth <= _DEEPEST else ()
    omitted = node.omitted + len(node.children) - len(children)
    for index, last in _with_last(children):
        child, (branch, inner) = tree[index], _branches(indent, last and not omitted)
        repeated = index in shown and child.operator
        yield f"{branch}{child.outcome} {show(child.label)}: {child.reason}{' (see above)' if repeated else ''}"
        if not repeated:
            shown.add(index)
            yield from _comparisons(tree, child, inner, shown, depth + 1)
    if omitted:
        yield f"{indent}└─ … {counted(omitted, 'part')} not shown"


def _with_last(numbers: Sequence[int]) -> Iterator[tuple[int, bool]]:
    return ((number, place == len(numbers)) for place, number in enumerate(numbers, start=1))


def _branches(indent: str, last: bool) -> tuple[str, str]:
    """What stands before a part's own line, and before the lines under it."""
    return (f"{indent}└─ ", f"{indent}   ") if last else (f"{indent}├─ ", f"{indent}│  ")
