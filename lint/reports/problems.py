"""Groups findings by their cause, as the reports for people show them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ifcj.model.findings import SEVERITIES, Finding, Owner, Severity
from ifcj.model.wording import counted, listing, show


class Cause(NamedTuple):
    """What the findings of one problem share. It has no #number, line or path, so the next export has it too."""

    rule: str
    severity: Severity
    headline: str
    # Only for findings without a headline, such as a plugin's.
    attribute: str
    # The name of the specification of an IDS.
    specification: str


@dataclass(frozen=True)
class Problem:
    """The findings with one cause in one file, in the report's order."""

    file: str
    cause: Cause
    findings: Sequence[Finding]

    @cached_property
    def headline(self) -> str:
        """The fault in one sentence. Without a headline of its own, it is the message if all findings have the same."""
        headline, rule, attribute = self.cause.headline, self.cause.rule, self.cause.attribute
        if not headline and all(each.message == self.findings[0].message for each in self.findings):
            headline = self.findings[0].message
        return headline or (f"{attribute} breaks the rule {rule}" if attribute else f"The rule {rule} is broken")

    @cached_property
    def elements(self) -> list[Owner]:
        """Every element that is affected, once."""
        return list({each.express_id: each for elements in element_lists(self.findings) for each in elements}.values())

    @cached_property
    def storeys(self) -> dict[str | None, list[Owner]]:
        """The elements of each storey, the fullest first. Those in no storey come last."""
        found: dict[str | None, list[Owner]] = {}
        for element in self.elements:
            found.setdefault(element.storey, []).append(element)
        return dict(sorted(found.items(), key=lambda item: (item[0] is None, -len(item[1]), item[0] or "")))

    @property
    def extent(self) -> str:
        """`12 errors on 3 elements`."""
        findings = counted(len(self.findings), self.cause.severity)
        return f"{findings} on {counted(len(self.elements), 'element')}" if self.elements else findings

    @cached_property
    def advice(self) -> str | None:
        """How to mend it. Where the findings differ in that, it is what most of them advise."""
        advised = Counter(each.advice for each in self.findings if each.advice)
        return advised.most_common(1)[0][0] if advised else None

    @cached_property
    def menders(self) -> str:
        """Who can usually mend it: `the exporter or ifcj fix --unsafe`. It is empty if that is not known."""
        words = [f"the {mender}" for mender in sorted({each.mender for each in self.findings if each.mender})]
        if fixes := [each.fix for each in self.findings if each.fix]:
            command = "ifcj fix --unsafe" if "unsafe" in fixes else "ifcj fix"
            words.append(command if len(fixes) == len(self.findings) else f"{command} for {len(fixes):,} of them")
        return listing(words, "or")

    @property
    def remedy(self) -> str | None:
        """`To mend (the exporter): Swap them.`, as far as that is known."""
        if self.advice and self.menders:
            return f"To mend ({self.menders}): {self.advice}"
        return f"To mend: {known}" if (known := self.advice or self.menders) else None


def problems_of(findings: Iterable[Finding]) -> list[Problem]:
    """The gravest first, and among those the ones with the most findings or elements."""
    grouped: dict[tuple[str, Cause], list[Finding]] = {}
    for finding in findings:
        grouped.setdefault((finding.file, cause_of(finding)), []).append(finding)
    return sorted((Problem(file, cause, alike) for (file, cause), alike in grouped.items()), key=_rank)


def cause_of(finding: Finding) -> Cause:
    attribute = "" if finding.headline else finding.attribute or ""
    specification = finding.specification.name if finding.specification else ""
    return Cause(finding.rule, finding.severity, finding.headline or "", attribute, specification)


def affected(finding: Finding) -> tuple[Owner, ...]:
    """Every element of a finding. One that was made outside the linter may have only its first ones."""
    return finding.affected or finding.elements


def element_lists(findings: Iterable[Finding]) -> Iterable[tuple[Owner, ...]]:
    """Each tuple of `affected` elements once: thousands of findings can share one of thousands of elements."""
    return {id(elements): elements for elements in map(affected, findings)}.values()


def storey_name(storey: str | None) -> str:
    """What follows the word "in"."""
    return "no storey" if storey is None else f"storey {show(storey)}"


def _rank(problem: Problem) -> tuple[int, int]:
    return SEVERITIES.index(problem.cause.severity), -max(len(problem.findings), len(problem.elements))
