"""The report as workflow commands, from which GitHub Actions annotates a pull request."""

from collections.abc import Iterable, Iterator

from ifcj.lint.report import Report
from ifcj.lint.reports.phrases import details, subject, totals
from ifcj.model.errors import IfcjError
from ifcj.model.escaping import log_text
from ifcj.model.findings import SEVERITIES, Finding

_COMMANDS = {"error": "error", "warning": "warning", "note": "notice"}


def render(report: Report) -> Iterator[bytes]:
    for error in report.unreadable:
        yield _command("error", "unreadable", error, [error.cause], report)
    # GitHub shows only the first annotations of a step, so the gravest go first.
    for finding in sorted(report.findings, key=lambda each: SEVERITIES.index(each.severity)):
        lines = [subject(finding), *details(finding)]
        yield _command(_COMMANDS[finding.severity], finding.rule, finding, lines, report)
    yield f"{totals(report)}\n".encode()


def _command(name: str, title: str, at: Finding | IfcjError, lines: Iterable[str], report: Report) -> bytes:
    place = {"line": at.line, "col": at.column} if report.has_lines(at.file) else {}
    properties = {"file": at.file and _property(at.file), **place, "title": _property(title)}
    listed = ",".join([f"{key}={value}" for key, value in properties.items() if value])
    return f"::{name} {listed}::{'%0A'.join([_data(line) for line in lines if line])}\n".encode()


def _data(text: str) -> str:
    return log_text(text).replace("%", "%25")


def _property(text: str) -> str:
    return _data(text).replace(":", "%3A").replace(",", "%2C")
