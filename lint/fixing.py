"""Applies the fixes of a model's findings round by round, since one fix can uncover the next."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

from ifcj.lint.fix import Fix, Mend, Mending, first_applying
from ifcj.lint.registry import selected_rules
from ifcj.lint.settings import Settings
from ifcj.model.changes import ChangeSet
from ifcj.model.findings import SEVERITIES, Finding, Safety, Severity
from ifcj.model.model import Model
from ifcj.model.values import references_in

# The limit only keeps two fixes from undoing each other for ever.
_MOST_ROUNDS = 30
# A fix that is more references away than this from a new finding is no likelier to have caused it than any other.
_FARTHEST_CAUSE = 3
_MOST_NEIGHBOURS = 100

# The pipeline provides these two.
Lint = Callable[[Model, Settings], Sequence[Finding]]
Apply = Callable[[ChangeSet], Model]


class Spot(NamedTuple):
    """What tells a finding from the others while its model is being fixed, during which no #number changes."""

    rule: str
    number: int | None
    attribute: str | None


@dataclass(frozen=True, slots=True)
class Fixed:
    """The findings with one cause that one fix has mended, and the `action` that it took."""

    rule: str
    severity: Severity
    headline: str
    action: str
    safety: Safety
    findings: tuple[Finding, ...]


@dataclass(frozen=True, slots=True)
class Outcome:
    """The fixed model, and the findings that it had."""

    model: Model
    before: Sequence[Finding]
    # Each finding whose fix was applied, under the fix.
    attempts: Sequence[tuple[Fix, Finding]]
    # The findings whose safe fix was held back, because it would have added a finding.
    held: frozenset[Spot] = frozenset()


def spot_of(finding: Finding) -> Spot:
    return Spot(finding.rule, finding.express_id, finding.attribute)


def key_of(finding: Finding) -> tuple[Spot, str]:
    """Findings without an instance share their spot, so the message tells those apart."""
    return spot_of(finding), finding.message if finding.express_id is None else ""


def fix_model(model: Model, settings: Settings, unsafe: bool, lint: Lint, apply: Apply) -> Outcome:
    """Apply the fixes of the selected rules until nothing changes.

    Without `unsafe`, the result has no new finding of any rule that is not ignored, be it selected or not.
    """
    fixer = _Fixer(model, settings, unsafe, lint, apply)
    outcome = fixer.run(frozenset())
    if unsafe or outcome.model is model:
        return outcome
    everything = replace(settings, select=(*settings.select, "ALL"))
    known = Counter(map(spot_of, lint(model, everything)))
    for distance in count():
        added = outcome.model is not model and Counter(map(spot_of, lint(outcome.model, everything))) - known
        if not added:
            break
        outcome = fixer.run(outcome.held | _causes(added, outcome, model, distance))
    return outcome


def mended(attempts: Iterable[tuple[Fix, Finding]], remaining: Iterable[Finding]) -> tuple[Fixed, ...]:
    """The attempts whose findings are gone, by cause: the gravest first, and among those the commonest."""
    left = set(map(key_of, remaining))
    grouped: dict[tuple[str, Severity, str, str, Safety], list[Finding]] = {}
    for fix, each in attempts:
        if key_of(each) not in left:
            cause = each.rule, each.severity, each.headline or each.rule, fix.action, fix.safety
            grouped.setdefault(cause, []).append(each)
    found = (Fixed(*cause, tuple(findings)) for cause, findings in grouped.items())
    return tuple(sorted(found, key=lambda each: (SEVERITIES.index(each.severity), -len(each.findings))))


class _Fixer:
    def __init__(self, model: Model, settings: Settings, unsafe: bool, lint: Lint, apply: Apply) -> None:
        self._model, self._settings, self._lint, self._apply = model, settings, lint, apply
        self._allowed = ("safe", "unsafe") if unsafe else ("safe",)
        self._fixes = {rule.name: rule.fixes for rule in selected_rules(settings)}
        self._before = lint(model, settings)

    def run(self, held: frozenset[Spot]) -> Outcome:
        model, findings = self._model, self._before
        attempts: dict[tuple[Spot, str], tuple[Fix, Finding]] = {}
        for _ in range(_MOST_ROUNDS):
            mends: dict[int | None, list[Mend]] = {}
            for finding in findings:
                if finding.fix not in self._allowed or spot_of(finding) in held:
                    continue
                if planned := first_applying(self._fixes[finding.rule], model, finding):
                    attempts.setdefault(key_of(finding), (planned[0], finding))
                    mends.setdefault(finding.express_id, []).append(planned[1])
            if not (changes := _changes(model, mends)):
                break
            model = self._apply(changes)
            findings = self._lint(model, self._settings)
        return Outcome(model, self._before, list(attempts.values()), held)


def _changes(model: Model, mends: dict[int | None, list[Mend]]) -> ChangeSet:
    changes = Mending(model)
    for number, own in mends.items():
        # The mends of another instance have changed this one, so its own were planned for what it no longer is.
        if number in changes.written:
            continue
        for mend in own:
            if number is None or changes.keeps(number):
                mend(changes)
    changes.finish()
    return changes


def _causes(added: Iterable[Spot], outcome: Outcome, original: Model, least: int) -> frozenset[Spot]:
    """The fixed findings that are nearest to the added ones, but at least all within `least` references of them."""
    fixed: dict[int | None, set[Spot]] = {}
    for _, finding in outcome.attempts:
        fixed.setdefault(finding.express_id, set()).add(spot_of(finding))
    versions, causes = (ChangeSet(original), ChangeSet(outcome.model)), set[Spot]()
    for start in {each.number for each in added}:
        near = set() if start is None else {start}
        for distance in range(_FARTHEST_CAUSE + 1):
            if distance >= least and (found := near & fixed.keys()):
                causes.update(*(fixed[each] for each in found))
                break
            near |= {each for number in near for version in versions for each in _neighbours(version, number)}
        else:
            return frozenset[Spot]().union(*fixed.values())
    return frozenset(causes)


def _neighbours(version: ChangeSet, number: int) -> list[int]:
    # An owner history, a context or the origin is next to everything.
    if number not in version or version.is_a(number, "IfcOwnerHistory", "IfcRepresentationContext"):
        return []
    referrers = version.referrers(number) if version.uses(number) <= _MOST_NEIGHBOURS else []
    return [*references_in(version.row(number)), *referrers]
