"""`ifcj lint`."""

import sys
from dataclasses import replace
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from ifcj.commands.console import say, wants_colour
from ifcj.commands.lint_options import lints
from ifcj.commands.options import is_terminal, reads, schedules, sources_of, target_of, with_home
from ifcj.model.errors import UsageError

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ifcj.api.check import LintOptions
    from ifcj.files.locations import Location
    from ifcj.files.sources import ReadOptions
    from ifcj.lint.report import Report

_MOST_IN_SARIF = 25_000
_LARGEST_JUNIT = 30 * 10**6
_MOST_IN_EXCEL = 2**20


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    SARIF = "sarif"
    JUNIT = "junit"
    GITHUB = "github"
    HTML = "html"
    BCF = "bcf"
    CSV = "csv"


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
            "--format",
            metavar="FORMAT",
            help="text, json, sarif, junit, github, html, bcf or csv. By default it follows -o, or is text.",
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
    max_findings: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=1, help="Report at most this many findings, the gravest first.", show_default=False
        ),
    ] = None,
    all_findings: Annotated[
        bool, typer.Option("--all-findings", help="In text, list each finding and do not group them by cause.")
    ] = False,
    decimal_comma: Annotated[
        bool, typer.Option("--decimal-comma", help="Write CSV with semicolons, for an Excel with decimal commas.")
    ] = False,
    skip_other_json: Annotated[
        bool, typer.Option("--skip-other-json", help="Pass over inputs that are JSON but plainly no model.")
    ] = False,
    linting: "LintOptions",
    reading: "ReadOptions",
    executor: "Executor | None",
) -> None:
    """Check models against the standard, and against a project's requirements (IDS).

    The exit status is 0 if they pass, 1 if there are findings at or above --fail-on, and 2 if a file is unreadable.
    """
    from ifcj import check_many, write_report
    from ifcj.api.reports import report_format
    from ifcj.files.folders import expand_folders, is_other_json, without_repeats
    from ifcj.files.ids import as_sequence
    from ifcj.files.locations import Location, locate
    from ifcj.files.output import deliver, refuse_input_as_output

    target = target_of(output)
    chosen = report_format(target, format, decimal_comma)
    sources = without_repeats(expand_folders(sources_of(inputs)))
    if chosen == Format.BCF and is_terminal(output):
        raise UsageError("bcf is not text, so a terminal cannot show it; add -o report.bcf")
    if skip_other_json:
        sources = [each for each in sources if not (isinstance(each, Location) and is_other_json(each))]
    ids_files = as_sequence(linting["ids_files"])
    refuse_input_as_output(target, [*sources, *ids_files, linting["baseline"]])
    known = locate(with_home(write_baseline)) if write_baseline else None
    if known:
        refuse_input_as_output(known, [*sources, *ids_files])
        if write_baseline == "-" or (isinstance(target, Location) and target.key() == known.key()):
            raise UsageError("--write-baseline needs a file of its own")
        linting["baseline"] = None
    report = check_many(sources, executor=executor, placements=chosen == Format.BCF, **linting, **reading)
    if known:
        report = _record(report, known)
    shown = report if max_findings is None else report.gravest(max_findings)
    on_screen = not isinstance(target, Location) and sys.stdout.isatty()
    colour = on_screen and wants_colour(sys.stdout)
    content = write_report(shown, format=chosen, colour=colour, all_findings=all_findings, decimal_comma=decimal_comma)
    assert content is not None
    deliver([content], target)
    _tell_size(shown, chosen, content)
    if not on_screen or chosen != Format.TEXT:  # The text report names them itself.
        for error in report.unreadable:
            say(f"error: {error}")
    raise typer.Exit(2 if report.unreadable else 0 if report.passed else 1)


def _tell_size(report: "Report", format: str, content: bytes) -> None:
    count, size = len(report.findings), len(content)
    if report.left_out:
        say(f"warning: the report has only the gravest {count:,} of {count + report.left_out:,} findings")
    if format == Format.SARIF and count > _MOST_IN_SARIF:
        limit, fitting = (
            f"GitHub rejects SARIF with over {_MOST_IN_SARIF:,} results, and this has {count:,}",
            _MOST_IN_SARIF,
        )
    elif format == Format.JUNIT and size > _LARGEST_JUNIT:
        limit = f"GitLab rejects JUnit over {_LARGEST_JUNIT // 10**6} MB, and this has {size / 10**6:.1f} MB"
        fitting = max(1, int(0.8 * count * _LARGEST_JUNIT / size))  # Findings differ in length.
    elif format == Format.CSV and (rows := content.count(b"\n")) > _MOST_IN_EXCEL:
        limit = f"Excel opens only {_MOST_IN_EXCEL:,} rows, and this has {rows:,}"
        fitting = max(1, int(0.8 * count * _MOST_IN_EXCEL / rows))  # Findings differ in their elements.
    else:
        return
    say(f"warning: {limit}; --max-findings {fitting} keeps the gravest")


def _record(report: "Report", path: "Location") -> "Report":
    """Write the baseline, and return the report as a run with that baseline would give it."""
    from ifcj import write_baseline
    from ifcj.model.wording import counted

    if report.unreadable:
        say(f"{path} was not written, since it would lack the findings of an unreadable file")
        return report
    write_baseline(report, path)
    say(f"wrote {counted(len(report.findings), 'finding')} to {path}")
    return replace(report, findings=(), baselined=len(report.findings))
