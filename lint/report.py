"""The result of a lint run."""

from dataclasses import dataclass

from ifcj.model.errors import IfcjError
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
