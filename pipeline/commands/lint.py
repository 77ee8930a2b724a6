"""`ifcj lint`."""

import os
import sys
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TextIO

import typer

from ifcj.commands.console import say
from ifcj.commands.linting import lints
from ifcj.commands.reading import reads, schedules, source_of
from ifcj.model.errors import UsageError

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ifcj.api.check import LintOptions
    from ifcj.api.read import ReadOptions
    from ifcj.lint.report import Report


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
        typer.Argument(metavar="IN", help="SPF or ifcJSON files, or folders of them. - is standard input."),
    ],
    *,
    format: Annotated[
        Format | None,
        typer.Option(
            "--format",
            metavar="FORMAT",
            help="text, json, sarif, junit, github or html. By default it follows the suffix of -o, or is text.",
            show_default=False,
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
    executor: "Executor | None",
) -> None:
    """Check models: first their shape, then the rules.

    The exit status is 0 if they pass, 1 if there are findings at or above --fail-on, and 2 if a file is unreadable.
    """
    from ifcj.api.check import check_many
    from ifcj.files.output import refuse_input_as_output
    from ifcj.parallel.batch import find_inputs

    target = None if output == "-" else output
    sources = [source_of(path) for path in find_inputs(inputs)]
    if target:
        refuse_input_as_output(target, [*sources, linting["baseline"]])
    if write_baseline:
        refuse_input_as_output(write_baseline, sources)
        if write_baseline == "-" or (target and os.path.realpath(target) == os.path.realpath(write_baseline)):
            raise UsageError("--write-baseline needs a file of its own")
        linting["baseline"] = None
    report = check_many(sources, executor=executor, **linting, **reading)
    if write_baseline:
        report = _record(report, write_baseline)
    _write(report, format.value if format else _format_for(target), target)
    raise typer.Exit(2 if report.unreadable else 0 if report.passed else 1)


def wants_colour(stream: TextIO) -> bool:
    return bool(stream.isatty()) and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def _format_for(target: str | None) -> str:
    name = (target or "").lower().removesuffix(".gz")
    return "sarif" if name.endswith(".sarif.json") else _BY_SUFFIX.get(Path(name).suffix, "text")


def _write(report: "Report", format: str, target: str | None) -> None:
    from ifcj.files.output import open_output
    from ifcj.lint.reports.formats import render

    try:
        with open_output(target) as stream:
            for piece in render(report, format, colour=target is None and wants_colour(sys.stdout)):
                stream.write(piece)
    except BrokenPipeError:  # `| head` has what it wanted, and the exit status still gives the verdict.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    if target or format != "text" or not sys.stdout.isatty():  # Else they are on the screen already.
        for error in report.unreadable:
            say(f"error: {error}")


def _record(report: "Report", path: str) -> "Report":
    """Write the baseline, and return the report as a run with that baseline would give it."""
    from ifcj.files.output import open_output
    from ifcj.lint.baseline import Baseline
    from ifcj.model.wording import counted

    if report.unreadable:
        say(f"{path} was not written, since it would lack the findings of an unreadable file")
        return report
    with open_output(path) as stream:
        stream.write(Baseline.of(report.findings, report.files).dump())
    say(f"wrote {counted(len(report.findings), 'finding')} to {path}")
    return replace(report, findings=(), baselined=len(report.findings))
