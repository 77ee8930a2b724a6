"""The result of a lint run."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Literal

from ifcj.model.errors import IfcjError, UsageError
from ifcj.model.findings import SEVERITIES, Finding, Severity

Cardinality = Literal["required", "optional", "prohibited"]


@dataclass(frozen=True, slots=True)
class Specification:
    """How one `model` fares against one specification of the IDS in `file`. A baseline does not change this.

    It is `applicable` to so many elements, of which so many `failed`. If it applies to none, it fails only when it
    is required. If it is prohibited, each element that it applies to fails.
    """

    file: str
    name: str
    identifier: str | None
    outcome: Literal["pass", "fail"]
    applicable: int
    failed: int
    _: KW_ONLY
    model: str = ""
    cardinality: Cardinality = "required"
    description: str | None = None
    # Its place in the IDS. The first has the number 1.
    number: int = 1
    line: int | None = None
    # False if it cannot be understood or can never be met. Then it fails, and a finding says why.
    checked: bool = True


@dataclass(frozen=True, slots=True)
class Plan:
    """The origin of each product whose placement is known. Arrays keep it small, and quick to send from a worker."""

    numbers: Sequence[int] = ()
    # Three for each #number, in metres, in the project's coordinates.
    coordinates: Sequence[float] = ()
    # Four for each straight piece of a wall's axis: x and y of its two ends.
    walls: Sequence[float] = ()
    # For each type that has a finding, the #number and the GlobalId of its occurrences.
    occurrences: Mapping[int, Sequence[tuple[int, str | None]]] = field(default_factory=dict)

    def origins(self) -> dict[int, tuple[float, ...]]:
        return {number: tuple(self.coordinates[3 * at : 3 * at + 3]) for at, number in enumerate(self.numbers)}


@dataclass(frozen=True, slots=True)
class Overview:
    """One model of a report. `date` is the time stamp in its header, and `project` the GlobalId of its project."""

    file: str
    schema: str = ""
    exporter: str | None = None
    date: str | None = None
    project: str | None = None
    plan: Plan = field(default_factory=Plan, compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Report:
    """The findings in the `files` that were checked, and an error for each file that was `unreadable`."""

    findings: tuple[Finding, ...]
    files: tuple[str, ...]
    unreadable: tuple[IfcjError, ...] = ()
    fail_on: Severity = "error"
    # How many findings a baseline left out.
    baselined: int = 0
    # How many findings `gravest` left out.
    left_out: int = 0
    # The files that are archives. Their findings' lines are those of the model inside.
    archives: frozenset[str] = frozenset()
    # For each model, each specification of each IDS that was given.
    specifications: tuple[Specification, ...] = ()
    # What reports say about each model that was checked.
    models: tuple[Overview, ...] = ()

    def count(self, severity: Severity) -> int:
        return sum(finding.severity == severity for finding in self.findings)

    @property
    def failing(self) -> tuple[Severity, ...]:
        """The severities at or above `fail_on`."""
        return SEVERITIES[: SEVERITIES.index(self.fail_on) + 1]

    @property
    def passed(self) -> bool:
        """Whether every file was read, and no finding is at or above `fail_on`."""
        return not self.unreadable and not any(map(self.count, self.failing))

    def gravest(self, most: int) -> "Report":
        """The report with at most so many findings, in their order. Among equally grave ones, rules take turns."""
        if most < 1:
            raise UsageError("a report must keep at least 1 finding")
        turns, ranks = Counter[tuple[str, str]](), []
        for place, finding in enumerate(self.findings):
            turns[finding.severity, finding.rule] += 1
            ranks.append((SEVERITIES.index(finding.severity), turns[finding.severity, finding.rule], place))
        kept = tuple(self.findings[place] for place in sorted(rank[-1] for rank in sorted(ranks)[:most]))
        return replace(self, findings=kept, left_out=self.left_out + len(self.findings) - len(kept))

    def by_specification(self) -> dict[Specification, list[Finding]]:
        """Each specification with the findings about it. One on the IDS itself belongs to each model."""
        about: dict[tuple[str, str, int], list[Finding]] = {}
        for finding in self.findings:
            if cited := finding.specification:
                about.setdefault((finding.file, cited.file, cited.number), []).append(finding)
        return {
            each: [found for file in (each.file, each.model) for found in about.get((file, each.file, each.number), ())]
            for each in self.specifications
        }

    def has_lines(self, file: str | None) -> bool:
        """Whether a program that shows this file can go to a line of it, which it cannot in an archive."""
        return file not in self.archives and not (file or "").lower().endswith((".ifczip", ".zip", ".gz"))
