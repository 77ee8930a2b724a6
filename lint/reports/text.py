"""The report for people: each finding with its source, like findings folded, and counts at the end."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from unicodedata import combining, east_asian_width

from ifcj.lint.report import Report
from ifcj.lint.reports.escaping import log_text
from ifcj.lint.reports.phrases import details, place, subject, totals
from ifcj.model.findings import SEVERITIES, Excerpt, Finding

# In one file, a rule shows this many findings on one attribute of one entity, and this many in all.
_MOST_ALIKE = 10
_MOST_OF_A_RULE = 50
_NUMBERS_NAMED = 5
_STYLES = {"error": "1;31", "warning": "1;33", "note": "1;36", "passed": "1;32", "strong": "1", "faint": "2"}

_Paint = Callable[[str, str], str]


def render(report: Report, *, colour: bool = False) -> Iterator[bytes]:
    paint = _coloured if colour else _plain
    for finding, folded in _fold(report.findings):
        yield _paragraph([*_finding(finding, paint), *([paint(_more(folded), "faint")] if folded else [])])
    for error in report.unreadable:
        heading = f"{paint(log_text(place(error)), 'strong')} {paint('unreadable', 'error')}"
        yield _paragraph([heading, f"  {log_text(error.cause)}"])
    if report.findings:
        yield _paragraph(_counts(report.findings, paint))
    yield f"{paint(totals(report), 'passed' if report.passed else 'error')}\n".encode()


def _coloured(text: str, style: str) -> str:
    return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if text else ""


def _plain(text: str, style: str) -> str:
    return text


def _paragraph(lines: Sequence[str]) -> bytes:
    return ("\n".join(lines) + "\n\n").encode()


def _fold(findings: Sequence[Finding]) -> list[tuple[Finding, Sequence[Finding]]]:
    """The findings to show. The last one shown of a rule in a file carries those that are not."""
    alike: Counter[object] = Counter()
    shown: dict[object, list[int]] = {}
    hidden: dict[object, list[Finding]] = {}
    for position, finding in enumerate(findings):
        group = (finding.file, finding.rule, finding.severity)
        kind = (group, finding.type, finding.attribute)
        positions = shown.setdefault(group, [])
        if len(positions) < _MOST_OF_A_RULE and alike[kind] < _MOST_ALIKE:
            alike[kind] += 1
            positions.append(position)
        else:
            hidden.setdefault(group, []).append(finding)
    carried = {shown[group][-1]: folded for group, folded in hidden.items()}
    in_order = sorted(position for positions in shown.values() for position in positions)
    return [(findings[position], carried.get(position, ())) for position in in_order]


def _more(folded: Sequence[Finding]) -> str:
    numbers = [f"#{each.express_id}" for each in folded[:_NUMBERS_NAMED] if each.express_id is not None]
    named = f" on {', '.join(numbers)}{', …' if len(folded) > len(numbers) else ''}" if numbers else ""
    return f"  … and {len(folded):,} more of {log_text(folded[0].rule)}{named} (ifcj lint --format json lists all)"


def _finding(finding: Finding, paint: _Paint) -> Iterator[str]:
    where = paint(log_text(place(finding)), "strong")
    what = paint(f"{finding.severity} {log_text(finding.rule)}", finding.severity)
    yield f"{where} {what}  {log_text(subject(finding))}".strip()
    yield from (f"  {log_text(line)}" for line in details(finding))
    if finding.excerpt and finding.excerpt.text:
        yield from _excerpt(finding.excerpt, finding.severity, paint)


def _excerpt(excerpt: Excerpt, style: str, paint: _Paint) -> Iterator[str]:
    # The line is escaped whole, since a command for a CI runner could lie across the ends of the attribute.
    line = log_text(excerpt.text)
    start, end = (len(log_text(excerpt.text[:stop])) for stop in (excerpt.start, excerpt.end))
    margin = paint("  |", "faint")
    yield f"{margin} {line[:start]}{paint(line[start:end], style)}{line[end:]}"
    if start < end:
        yield f"{margin} {' ' * _width(line[:start])}{paint('^' * _width(line[start:end]), style)}"


def _width(text: str) -> int:
    """How many columns of a terminal the text takes."""
    return sum(0 if combining(each) else 2 if east_asian_width(each) in "WF" else 1 for each in text)


def _counts(findings: Sequence[Finding], paint: _Paint) -> list[str]:
    counts = Counter((finding.severity, finding.rule) for finding in findings)
    digits = len(f"{max(counts.values()):,}")
    in_order = sorted(counts, key=lambda key: (SEVERITIES.index(key[0]), -counts[key], key[1]))
    return [
        f"{counts[severity, rule]:>{digits},} {paint(f'{severity:<7}', severity)} {log_text(rule)}"
        for severity, rule in in_order
    ]
