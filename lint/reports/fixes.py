"""What `ifcj fix` prints: the mended findings by cause, then the worst of those that remain."""

from collections.abc import Iterable, Sequence

from ifcj.lint.fixing import Fixed
from ifcj.lint.report import Report
from ifcj.lint.reports.phrases import severity_counts
from ifcj.lint.reports.text import short
from ifcj.model.escaping import log_text
from ifcj.model.findings import Finding
from ifcj.model.wording import counted, listing

_MOST_NUMBERS = 5


def render(fixed: Sequence[Fixed], report: Report, target: str | None, *, colour: bool = False) -> str:
    """`target` names what was written, and is None for a dry run."""
    verb = "Fixed" if target else "Would fix"
    paragraphs = [
        f"{verb} {counted(len(each.findings), each.severity)} of {log_text(each.rule)}: {log_text(each.headline)}\n"
        f"  {'Unsafe: ' if each.safety == 'unsafe' else ''}{log_text(each.action)}\n{_numbers(each.findings)}"
        for each in fixed
    ]
    if report.findings:
        paragraphs.append(short(report.findings, colour=colour))
    done = severity_counts(finding for each in fixed for finding in each.findings)
    parts = [f"{verb} {done or 'nothing'}", _remaining(report)]
    parts.append(f"Wrote {log_text(target)}" if target else "Nothing was written")
    return "\n".join([*paragraphs, ". ".join(parts) + ".\n"])


def _numbers(findings: Iterable[Finding]) -> str:
    numbers = [f"#{number}" for number in sorted({each.express_id for each in findings if each.express_id is not None})]
    return f"  On {listing(numbers, most=_MOST_NUMBERS)}\n" if numbers else ""


def _remaining(report: Report) -> str:
    left = len(report.findings)
    if not left:
        return "No new finding remains" if report.baselined else "No finding remains"
    guessed = sum(each.fix == "unsafe" for each in report.findings)
    offer = f", and --unsafe has a fix for {f'{guessed:,} of them' if left > 1 else 'it'}" if guessed else ""
    return f"{severity_counts(report.findings)} {'remains' if left == 1 else 'remain'}{offer}"
