"""The report for a spreadsheet: a row for each finding and element."""

from collections.abc import Iterable, Iterator
from functools import cache

from ifcj.lint.report import Report
from ifcj.lint.reports.phrases import subject
from ifcj.lint.reports.problems import affected, problems_of
from ifcj.model.csv_cells import BYTE_ORDER_MARK, csv_cell, csv_separator
from ifcj.model.escaping import log_text
from ifcj.model.findings import Finding, Owner

# The element's columns have the names that `ifcj properties` gives them, so that the two tables can be joined.
_COLUMNS = (
    *("file", "severity", "rule", "headline", "message"),
    *("ifcGuid", "expressId", "type", "name", "storey"),
    *("instance", "set", "attribute", "expected", "found", "line", "specification", "advice", "mender", "fix"),
)

_Cell = str | int | None


def render(report: Report, *, decimal_comma: bool = False) -> Iterator[bytes]:
    """The rows of one problem stand together, and the worst problem comes first."""
    separator = csv_separator(decimal_comma)

    def joined(cells: Iterable[_Cell]) -> str:
        return separator.join(
            [csv_cell(log_text(str(each)) if isinstance(each, str) else each, False) for each in cells]
        )

    @cache
    def element(owner: Owner | None) -> str:
        return joined((owner.ifc_guid, owner.express_id, owner.type, owner.name, owner.storey) if owner else [None] * 5)

    yield BYTE_ORDER_MARK + f"{separator.join(_COLUMNS)}\r\n".encode()
    for error in report.unreadable:
        known = {
            "file": error.file,
            "severity": "error",
            "rule": "unreadable",
            "message": error.cause,
            "line": error.line,
        }
        yield f"{joined(map(known.get, _COLUMNS))}\r\n".encode()
    for problem in problems_of(report.findings):
        for finding in problem.findings:
            before = joined((finding.file, finding.severity, finding.rule, problem.headline, finding.message))
            after = joined(_particulars(finding))
            rows = (separator.join((before, element(each), after)) for each in affected(finding) or [None])
            yield ("\r\n".join(rows) + "\r\n").encode()


def _particulars(finding: Finding) -> tuple[_Cell, ...]:
    return (
        subject(finding) or None,
        finding.sets[-1].name if finding.sets else None,
        *(finding.attribute, finding.expected, finding.found, finding.line),
        finding.specification.name if finding.specification else None,
        *(finding.advice, finding.mender, finding.fix),
    )
