"""Writes what lint knows: reports, baselines, and the rules themselves."""

from __future__ import annotations

import os
from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING

from ifcj.files.output import Target, deliver, format_for, refuse_input_as_output
from ifcj.lint.report import Report
from ifcj.lint.reports.formats import FORMATS, render
from ifcj.model.errors import UsageError

if TYPE_CHECKING:
    from ifcj.lint.constraints.results import ConstraintReport

_SUFFIXES = {
    ".sarif.json": "sarif",
    ".json": "json",
    ".sarif": "sarif",
    ".xml": "junit",
    ".html": "html",
    ".htm": "html",
    ".bcf": "bcf",
    ".bcfzip": "bcf",
    ".csv": "csv",
    ".txt": "text",
}


def write_report(
    report: Report | ConstraintReport,
    target: Target | None = None,
    *,
    format: str | None = None,
    colour: bool = False,
    all_findings: bool = False,
    decimal_comma: bool = False,
) -> bytes | None:
    """Write the result of `check` or of `constraints`. Without a target, the bytes are returned.

    The format is text, json, sarif, junit, github, html, bcf or csv, and for constraints text or json. By default it
    follows the target's suffix, or is text. `colour` colours lint's text for a terminal, and with `all_findings` that
    text lists each finding instead of each problem. With `decimal_comma`, CSV has semicolons.
    """
    refuse_input_as_output(target, report.files if isinstance(report, Report) else [report.file])
    format = report_format(target, format, decimal_comma, constraints=not isinstance(report, Report))
    if not isinstance(report, Report):
        return deliver(import_module(f"ifcj.lint.reports.constraints_{format}").render(report), target)
    pieces = render(report, format, colour=colour, all_findings=all_findings, decimal_comma=decimal_comma)
    return deliver(pieces, target)


def report_format(
    target: Target | None, given: str | None, decimal_comma: bool = False, *, constraints: bool = False
) -> str:
    """A command asks this first, so that it refuses a wrong suffix before it reads a model."""
    if constraints:
        return format_for(target, given, ("text", "json"), {".json": "json", ".txt": "text"})
    format = format_for(target, given, FORMATS, _SUFFIXES)
    if decimal_comma and format != "csv":
        raise UsageError(f"decimal commas are for CSV only, and this report is {format}")
    return format


def write_baseline(report: Report, target: Target) -> None:
    """Record a report's findings as known, for the option `baseline`."""
    from ifcj.lint.baseline import Baseline

    deliver([Baseline.of(report.findings, report.files).dump()], target, report.files)


def describe_rules(name: str = "ALL", *, format: str = "text", plugins: Sequence[str | os.PathLike[str]] = ()) -> str:
    """A list of the rules that a name stands for, or the explanation of one. The format is text or json."""
    from ifcj.lint import catalogue
    from ifcj.lint.registry import rules_named

    listed = [plugins] if isinstance(plugins, str | os.PathLike) else plugins
    rules = catalogue.in_order(rules_named(name, [os.fspath(each) for each in listed]))
    if format_for(None, format, ("text", "json"), {}) == "json":
        return b"".join(catalogue.as_json(rules)).decode()
    if len(rules) == 1 or "." in name:  # One label may be another rule in each release.
        return "\n".join("".join(catalogue.explanation(each)) for each in rules)
    return "".join(catalogue.overview(rules))
