"""The report for a terminal: each problem with its first findings, its elements and how to mend it."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, chain, repeat
from math import ceil
from unicodedata import combining, east_asian_width

from ifcj.lint.report import Report
from ifcj.lint.reports.phrases import details, place, share, specification_tables, subject, totals
from ifcj.lint.reports.problems import Problem, problems_of, storey_name
from ifcj.model.escaping import log_text
from ifcj.model.findings import SEVERITIES, Finding, Owner
from ifcj.model.wording import counted, listing, show

# A line that is longer than the screen is wide takes several rows.
_SCREEN, _SCREEN_WIDTH = 24, 100
# A problem shows up to this many findings and storeys, as long as the whole report fits the screen.
_MOST_SHOWN = 5
_FEW = 3
_ROOM_FOR_NAMES = 72
_STYLES = {
    "error": "1;31",
    "fail": "1;31",
    "warning": "1;33",
    "note": "1;36",
    "pass": "1;32",
    "remedy": "32",
    "strong": "1",
    "faint": "2",
}
_COLOUR = re.compile(r"\x1b\[[\d;]+m")

_Paint = Callable[[str, str], str]
_Paragraph = list[str]


def render(report: Report, *, colour: bool = False, all_findings: bool = False) -> Iterator[bytes]:
    paint = _coloured if colour else _plain
    ending = [*_unreadable(report, paint), *_specifications(report, paint)]
    last = [paint(totals(report), "pass" if report.passed else "fail")]
    body: Iterable[_Paragraph]
    if all_findings:
        body = chain((list(_finding(each, paint)) for each in report.findings), [_counts(report.findings, paint)])
    else:
        problems = problems_of(report.findings)
        counts = _shown_of_each(problems, _SCREEN - _height(ending) - 2)
        body = [_problem(each, count, paint) for each, count in zip(problems, counts, strict=True)]
        if any(len(each.findings) > count for each, count in zip(problems, counts, strict=True)):
            last.insert(0, paint("--all-findings lists each finding, and -o report.html each element.", "faint"))
    for paragraph in filter(None, chain(body, ending)):
        yield _joined([*paragraph, ""]).encode()
    yield _joined(last).encode()


def short(findings: Iterable[Finding], most_lines: int = _SCREEN, *, colour: bool = False) -> str:
    """The worst problems in so many lines, and a count of the others. The very worst is shown whatever it takes."""
    paint = _coloured if colour else _plain
    problems = problems_of(findings)
    shown = _fitting(problems, most_lines + 1)
    paragraphs = [_problem(each, shown or 1, paint) for each in problems[:most_lines]]
    if not shown:
        fitting = max(1, sum(height < most_lines for height in accumulate(_height([each]) for each in paragraphs)))
        paragraphs = paragraphs[:fitting]
    if rest := problems[len(paragraphs) :]:
        left = sum(len(each.findings) for each in rest)
        more = f"{counted(len(rest), 'more problem')} with {counted(left, 'finding')}"
        paragraphs.append([paint(f"… and {more}, which 'ifcj lint' shows", "faint")])
    return "\n".join(map(_joined, paragraphs))


def _coloured(text: str, style: str) -> str:
    return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if text else ""


def _plain(text: str, style: str) -> str:
    return text


def _joined(lines: Iterable[str]) -> str:
    return "".join([f"{line}\n" for line in lines])


def _height(paragraphs: Iterable[_Paragraph]) -> int:
    """The rows of a screen that they take, each with an empty line after it."""
    widths = (_width(_COLOUR.sub("", line)) for each in paragraphs for line in (*each, ""))
    return sum(max(ceil(width / _SCREEN_WIDTH), 1) for width in widths)


def _shown_of_each(problems: Sequence[Problem], lines: int) -> list[int]:
    """How many of its findings each problem shows. Notes show none if only then the report fits into the lines."""
    if shown := _fitting(problems, lines):
        return [shown] * len(problems)
    fewest = [0 if each.cause.severity == "note" else 1 for each in problems]
    if len(problems) < lines and _height(map(_problem, problems, fewest, repeat(_plain))) <= lines:
        return fewest
    # A report that needs scrolling anyway does not hide one finding of two to save a line.
    return [_FEW if len(each.findings) <= _FEW else 1 for each in problems]


def _fitting(problems: Sequence[Problem], lines: int) -> int:
    """How many findings each problem can show for all to fit into the lines. It is 0 if even one is too many."""
    counts = range(_MOST_SHOWN, 0, -1) if len(problems) < lines else ()
    return next((count for count in counts if _height(_problem(each, count, _plain) for each in problems) <= lines), 0)


def _problem(problem: Problem, shown: int, paint: _Paint) -> _Paragraph:
    single = len(problem.findings) == 1
    lines: list[str] = []
    for finding in problem.findings[:shown]:
        lines.append(_heading(finding, paint))
        # Of several findings, the storeys below name the elements.
        said = details(finding, with_owners=single)
        lines += [f"  {log_text(line)}" for line in said if line != problem.headline]
        if single:
            lines += _excerpt(finding, paint)
    lines += map(log_text, _whereabouts(problem, shown) if shown else ())
    if problem.remedy:
        lines.append(paint(log_text(problem.remedy), "remedy"))
    heading = f"{paint(f'{problem.extent}:', problem.cause.severity)} {paint(log_text(problem.headline), 'strong')}"
    return [heading if shown else f"{heading} ({log_text(problem.cause.rule)})", *(f"  {line}" for line in lines)]


def _whereabouts(problem: Problem, most_lines: int) -> list[str]:
    """A line for each storey with its elements. The last line counts the elements of all storeys that are left."""
    storeys = problem.storeys
    if len(problem.findings) == 1 and len(storeys) <= 1:  # The finding itself names the elements.
        return [f"In {storey_name(storey)}" for storey in storeys if storey is not None]
    if list(storeys) == [None]:
        return [f"On {_named(storeys[None])}"]
    named = list(storeys) if len(storeys) <= most_lines + 1 else list(storeys)[:most_lines]
    lines = [f"In {storey_name(storey)}: {_named(storeys[storey])}" for storey in named]
    if rest := [f"{len(storeys[each]):,} in {storey_name(each)}" for each in list(storeys)[len(named) :]]:
        others = [*rest[:3], f"others in {counted(len(rest) - 3, 'more storey')}"] if len(rest) > 4 else rest
        lines.append(f"Also {listing(others)}")
    return lines


def _named(elements: Sequence[Owner]) -> str:
    """As many as fit on the line, but at least one."""
    names = [
        f"#{each.express_id} {each.type} {show(each.name) if each.name else ''}".rstrip()
        for each in elements[:_MOST_SHOWN]
    ]
    fitting = max(1, sum(width <= _ROOM_FOR_NAMES for width in accumulate(len(each) + 2 for each in names)))
    more = len(elements) - fitting
    return listing([*names[:fitting], f"{more:,} more"] if more else names)


def _heading(finding: Finding, paint: _Paint) -> str:
    what = paint(f"{finding.severity} {log_text(finding.rule)}", finding.severity)
    return f"{log_text(place(finding))} {what}  {log_text(subject(finding))}".strip()


def _finding(finding: Finding, paint: _Paint) -> Iterator[str]:
    yield _heading(finding, paint)
    yield from (f"  {log_text(line)}" for line in details(finding))
    yield from _excerpt(finding, paint)


def _unreadable(report: Report, paint: _Paint) -> Iterator[_Paragraph]:
    for error in report.unreadable:
        yield [
            f"{paint(log_text(place(error)), 'strong')} {paint('unreadable', 'error')}",
            f"  {log_text(error.cause)}",
        ]


def _specifications(report: Report, paint: _Paint) -> Iterator[_Paragraph]:
    for heading, rows in specification_tables(report):
        width = max(len(share(each)) for each in rows)
        lines = [
            f"  {paint(each.outcome, each.outcome)}  {share(each):<{width}}  {log_text(each.name)}" for each in rows
        ]
        yield [paint(log_text(heading), "strong"), *lines]


def _excerpt(finding: Finding, paint: _Paint) -> Iterator[str]:
    excerpt, style = finding.excerpt, finding.severity
    # Of all that an IDS asks of an element, only the attributes stand in the element's line.
    if not excerpt or not excerpt.text or (finding.specification and not finding.attribute):
        return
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
    digits = len(f"{max(counts.values(), default=0):,}")
    in_order = sorted(counts, key=lambda key: (SEVERITIES.index(key[0]), -counts[key], key[1]))
    return [
        f"{counts[severity, rule]:>{digits},} {paint(f'{severity:<7}', severity)} {log_text(rule)}"
        for severity, rule in in_order
    ]
