"""The result of a lint run."""

from collections import Counter
from dataclasses import dataclass, replace

from ifcj.model.errors import IfcjError, UsageError
from ifcj.model.findings import SEVERITIES, Finding, Severity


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

    def has_lines(self, file: str | None) -> bool:
        """Whether a program that shows this file can go to a line of it, which it cannot in an archive."""
        return file not in self.archives and not (file or "").lower().endswith((".ifczip", ".zip", ".gz"))
