"""`ifcj diff`."""

import sys
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from ifcj.commands.console import tell_notes, wants_colour
from ifcj.commands.options import reads, sources_of, target_of
from ifcj.model.errors import UsageError

if TYPE_CHECKING:
    from ifcj.files.sources import ReadOptions


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    HTML = "html"


@reads
def run(
    before: Annotated[str, typer.Argument(metavar="A", help="The earlier model, SPF or ifcJSON. - is standard input.")],
    after: Annotated[str, typer.Argument(metavar="B", help="The later model, in any form.")],
    *,
    format: Annotated[
        Format | None,
        typer.Option(help="By default it follows the suffix of -o, or is text.", show_default=False),
    ] = None,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the difference here, not to standard output."),
    ] = None,
    reading: "ReadOptions",
) -> None:
    """List the elements that were added, removed or changed between two models.

    The exit status is 0 if nothing differs, 1 if something does, and 2 if a file is unreadable.
    """
    from ifcj import diff, write_diff
    from ifcj.api.diff import diff_format
    from ifcj.files.locations import Location
    from ifcj.files.output import refuse_input_as_output

    if before == after == "-":
        raise UsageError("only one of the two models can come from standard input")
    sources, target = sources_of([before, after]), target_of(output)
    if len(sources) > 2:
        raise UsageError(f"{len(sources)} files match, but diff compares two models")
    chosen = diff_format(target, format)
    refuse_input_as_output(target, sources)
    difference = diff(sources[0], sources[1], **reading)
    tell_notes(difference.notes)
    colour = not isinstance(target, Location) and wants_colour(sys.stdout)
    write_diff(difference, target, format=chosen, colour=colour)
    raise typer.Exit(1 if difference else 0)
