"""`ifcj constraints`."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from ifcj.commands.console import tell_notes
from ifcj.commands.lint_options import binds
from ifcj.commands.options import reads, sources_of, target_of
from ifcj.model.errors import UsageError

if TYPE_CHECKING:
    from ifcj.files.sources import ReadOptions


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"


@reads
@binds
def run(
    input: Annotated[str, typer.Argument(metavar="IN", help="An SPF or ifcJSON file. - is standard input.")],
    *,
    format: Annotated[
        Format | None,
        typer.Option(
            help="The listing's format. By default it follows the suffix of -o, or is text.", show_default=False
        ),
    ] = None,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the listing here, not to standard output."),
    ] = None,
    bindings: dict[str, str],
    reading: "ReadOptions",
) -> None:
    """List a model's own constraints, and how each came out on each object and property.

    The exit status is 1 if a HARD constraint is violated, 2 if the file is unreadable, and else 0.
    """
    from ifcj import constraints, write_report
    from ifcj.api.reports import report_format
    from ifcj.files.locations import locate
    from ifcj.files.output import refuse_input_as_output

    (source, *more), target = sources_of([input]), target_of(output)
    if more:
        raise UsageError(f"{len(more) + 1} files match, but constraints reads one model", locate(input).name)
    chosen = report_format(target, format, constraints=True)
    refuse_input_as_output(target, [source])
    report = constraints(source, bind=bindings, **reading)
    tell_notes(report.notes)
    write_report(report, target, format=chosen)
    raise typer.Exit(0 if report.passed else 1)
