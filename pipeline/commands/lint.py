"""`ifcj lint`."""

import os
import sys
from dataclasses import replace
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from ifcj.commands.console import discard_output, say, wants_colour
from ifcj.commands.lint_options import lints
from ifcj.commands.options import reads, schedules, source_of, target_of
from ifcj.model.errors import UsageError

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ifcj.api.check import LintOptions
    from ifcj.files.sources import ReadOptions
    from ifcj.lint.report import Report


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    SARIF = "sarif"
    JUNIT = "junit"
    GITHUB = "github"
    HTML = "html"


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
    """Check models: first their structure, then the rules.

    The exit status is 0 if they pass, 1 if there are findings at or above --fail-on, and 2 if a file is unreadable.
    """
    from ifcj import check_many, write_report
    from ifcj.files.folders import expand_folders, without_repeats
    from ifcj.files.output import refuse_input_as_output

    target, sources = target_of(output), without_repeats(expand_folders(map(source_of, inputs)))
    refuse_input_as_output(target, [*sources, linting["baseline"]])
    if write_baseline:
        refuse_input_as_output(write_baseline, sources)
        if write_baseline == "-" or (output and os.path.realpath(output) == os.path.realpath(write_baseline)):
            raise UsageError("--write-baseline needs a file of its own")
        linting["baseline"] = None
    report = check_many(sources, executor=executor, **linting, **reading)
    if write_baseline:
        report = _record(report, write_baseline)
    on_screen = not isinstance(target, str) and sys.stdout.isatty()
    try:
        write_report(report, target, format=format, colour=on_screen and wants_colour(sys.stdout))
    except BrokenPipeError:  # `| head` has what it wanted, and the exit status still tells the result.
        discard_output()
    if not on_screen or format not in (None, Format.TEXT):  # The text report names them itself.
        for error in report.unreadable:
            say(f"error: {error}")
    raise typer.Exit(2 if report.unreadable else 0 if report.passed else 1)


def _record(report: "Report", path: str) -> "Report":
    """Write the baseline, and return the report as a run with that baseline would give it."""
    from ifcj import write_baseline
    from ifcj.model.wording import counted

    if report.unreadable:
        say(f"{path} was not written, since it would lack the findings of an unreadable file")
        return report
    write_baseline(report, path)
    say(f"wrote {counted(len(report.findings), 'finding')} to {path}")
    return replace(report, findings=(), baselined=len(report.findings))
