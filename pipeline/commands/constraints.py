"""`ifcj constraints`."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from ifcj.commands.linting import binds
from ifcj.commands.reading import reads, source_of

if TYPE_CHECKING:
    from ifcj.api.read import ReadOptions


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
    from ifcj.api.constraints import constraints
    from ifcj.files.output import open_output
    from ifcj.lint.reports import constraints_json, constraints_text

    target = None if output == "-" else output
    as_json = format == Format.JSON if format else (target or "").lower().removesuffix(".gz").endswith(".json")
    report = constraints(source_of(input), bind=bindings, **reading)
    with open_output(target, inputs=[] if input == "-" else [input]) as stream:
        stream.writelines(constraints_json.render(report) if as_json else constraints_text.render(report))
    raise typer.Exit(0 if report.passed else 1)
