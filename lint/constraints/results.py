"""What `ifcj.constraints` returns."""

from dataclasses import dataclass

from ifcj.lint.constraints.logic import Operator, Outcome
from ifcj.model.findings import Finding, Owner, Severity


@dataclass(frozen=True, slots=True, kw_only=True)
class Constraint:
    """An objective or a metric, as the model states it. What the model leaves out is None or empty.

    It joins its `parts` by `operator`. `parts` and `related` are #numbers of other entries of the report.
    Before IFC4, a part can be an IfcConstraintAggregationRelationship, which has an entry too.
    """

    express_id: int
    type: str
    name: str | None = None
    description: str | None = None
    grade: str | None = None
    user_defined_grade: str | None = None
    qualifier: str | None = None
    user_defined_qualifier: str | None = None
    source: str | None = None
    value_source: str | None = None
    creator: str | None = None
    creation_time: str | None = None
    classifications: tuple[str, ...] = ()
    related: tuple[int, ...] = ()
    # What a metric asks, such as `≤ 21 kg`.
    condition: str | None = None
    # The #number of the metric in an objective's ResultValues.
    result: int | None = None
    operator: Operator | None = None
    parts: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class ConstraintNode:
    """How one constraint of a tree came out.

    `children` are indices into the same tree. `omitted` counts the children that a large tree leaves out.
    """

    express_id: int
    label: str
    operator: Operator | None
    outcome: Outcome
    reason: str
    children: tuple[int, ...] = ()
    omitted: int = 0


@dataclass(frozen=True, slots=True, kw_only=True)
class ConstraintResult:
    """How one constraint came out on one subject. `tree[0]` is the constraint itself.

    `rule` and `severity` are those of the finding that the linter makes of it, if it makes one.
    `inherited_from` is the type through which the subject has the constraint.
    """

    constraint: Constraint
    subject: Owner
    outcome: Outcome
    reason: str
    rule: str | None = None
    severity: Severity | None = None
    intent: str | None = None
    inherited_from: Owner | None = None
    tree: tuple[ConstraintNode, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class ConstraintReport:
    """All constraints of a file by #number, and their results by the #numbers of constraint and subject."""

    file: str
    constraints: tuple[Constraint, ...]
    results: tuple[ConstraintResult, ...]
    # What the reader guessed or dropped, and warnings on values that are faulty, guessed or left unconverted.
    notes: tuple[Finding, ...] = ()

    def count(self, outcome: Outcome) -> int:
        return sum(result.outcome == outcome for result in self.results)

    @property
    def passed(self) -> bool:
        """Whether no failure is an error."""
        return all(result.severity != "error" for result in self.results)
