"""`ifcj lint`."""

import os
import sys
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ifcj.commands.console import say
from ifcj.commands.linting import lints
from ifcj.commands.reading import reads, schedules, source_of

if TYPE_CHECKING:
    from ifcj.checking import LintOptions
    from ifcj.lint.report import Report
    from ifcj.reading import ReadOptions


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    SARIF = "sarif"
    JUNIT = "junit"
    GITHUB = "github"
    HTML = "html"


_BY_SUFFIX = {".json": "json", ".sarif": "sarif", ".xml": "junit", ".html": "html", ".htm": "html"}


@reads
@schedules
@lints
def run(
    inputs: Annotated[
        list[str],
        typer.Argument(metavar="IN...", help="SPF or ifcJSON files, or folders of them. - is standard input."),
    ],
    *,
    format: Annotated[
        Format | None,
        typer.Option(
            help="The report's format. By default it follows the suffix of -o, or is text.", show_default=False
        ),
    ] = None,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the report here, not to standard output."),
    ] = None,
    write_baseline: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Record every finding as known, for --baseline.", rich_help_panel="Rules"),
    ] = None,
    linting: "LintOptions",
    reading: "ReadOptions",
    executor: Any,
) -> None:
    """Check models: first their shape, then the rules.

    The exit status is 0 if they pass, 1 if there are findings at or above --fail-on, and 2 if a file is unreadable.
    """
    from ifcj.batch import check_many, find_inputs
    from ifcj.lint.reports.formats import render
    from ifcj.output import open_output

    target = None if output == "-" else output
    chosen = format.value if format else _format_for(target)
    sources = [each for text in inputs for each in ([source_of(text)] if text == "-" else find_inputs([text]))]
    protected = [each for each in (*sources, linting["baseline"]) if isinstance(each, str | os.PathLike)]
    if write_baseline:
        linting = linting | {"baseline": None}
    report = check_many(sources, executor=executor, **linting, **reading)
    if write_baseline:
        report = _record(report, write_baseline, sources)
    with open_output(target, inputs=protected) as stream:
        stream.writelines(render(report, chosen, colour=target is None and wants_colour(sys.stdout)))
    if target or chosen != "text" or not sys.stdout.isatty():  # Else they are on the screen already.
        for error in report.unreadable:
            say(f"error: {error}")
    raise typer.Exit(2 if report.unreadable else 0 if report.passed else 1)


def wants_colour(stream: Any) -> bool:
    return bool(stream.isatty()) and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def _format_for(target: str | None) -> str:
    name = (target or "").lower().removesuffix(".gz")
    return "sarif" if name.endswith(".sarif.json") else _BY_SUFFIX.get(Path(name).suffix, "text")


def _record(report: "Report", path: str, sources: list[Any]) -> "Report":
    """Write the baseline, and return the report as a run with that baseline would give it."""
    from ifcj.lint.baseline import Baseline
    from ifcj.model.wording import counted
    from ifcj.output import open_output

    if report.unreadable:
        say(f"{path} was not written, since it would lack the findings of an unreadable file")
        return report
    with open_output(path, inputs=sources) as stream:
        stream.write(Baseline.of(report.findings, report.files).dump())
    say(f"wrote {counted(len(report.findings), 'finding')} to {path}")
    return replace(report, findings=(), baselined=len(report.findings))
