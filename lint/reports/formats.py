"""The report formats, and the renderer of each."""

from collections.abc import Iterator
from importlib import import_module
from typing import Literal, get_args

from ifcj.lint.report import Report
from ifcj.model.errors import UsageError
from ifcj.model.wording import did_you_mean, listing

# Each is the name of a module in this folder, which is imported only when its format is asked for.
Format = Literal["text", "json", "sarif", "junit", "github", "html", "bcf", "csv"]
FORMATS: tuple[Format, ...] = get_args(Format)


def render(
    report: Report, format: str, *, colour: bool = False, all_findings: bool = False, decimal_comma: bool = False
) -> Iterator[bytes]:
    """The report in pieces, which are UTF-8 except for BCF. Each option concerns one format."""
    if format not in FORMATS:
        hint = did_you_mean(format, FORMATS) or f"; the formats are {listing(FORMATS)}"
        raise UsageError(f"unknown report format '{format}'{hint}")
    renderer = import_module(f"ifcj.lint.reports.{format}").render
    options = {"text": {"colour": colour, "all_findings": all_findings}, "csv": {"decimal_comma": decimal_comma}}
    pieces: Iterator[bytes] = renderer(report, **options.get(format, {}))
    return pieces
