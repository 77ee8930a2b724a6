"""`ifcj constraints`."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from ifcj.commands.lint_options import binds
from ifcj.commands.options import reads, source_of, target_of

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

    report = constraints(source_of(input), bind=bindings, **reading)
    write_report(report, target_of(output), format=format)
    raise typer.Exit(0 if report.passed else 1)
