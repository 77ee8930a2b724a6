"""`ifcj properties`."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ifcj.commands.console import say, tell_notes
from ifcj.commands.options import reads, schedules, sources_of, target_of

if TYPE_CHECKING:
    from ifcj.files.sources import ReadOptions


class Format(StrEnum):
    JSON = "json"
    NDJSON = "ndjson"
    CSV = "csv"


@reads
@schedules
def run(
    inputs: Annotated[
        list[str],
        typer.Argument(metavar="IN...", help="SPF or ifcJSON files, or folders of them. - is standard input."),
    ],
    *,
    format: Annotated[
        Format | None,
        typer.Option(
            help="json has one object an element; ndjson and csv have one row a value. By default it follows the "
            "suffix of -o, or is json.",
            show_default=False,
        ),
    ] = None,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="Write here, not to standard output.")
    ] = None,
    si: Annotated[bool, typer.Option("--si", help="Convert all values to SI units.")] = False,
    entities: Annotated[
        list[str] | None,
        typer.Option("--entity", metavar="ENTITY", help="Only this entity and its subtypes. Can be repeated."),
    ] = None,
    sets: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME", help="Only this set, where * is any text. Can be repeated."),
    ] = None,
    reading: "ReadOptions",
    executor: Any,
) -> None:
    """List elements with their properties and quantities, those of their types included.

    The exit status is 2 if a file is unreadable. The other files are listed all the same.
    """
    from ifcj import write_properties

    names = [name.strip() for each in entities or () for name in each.split(",")]
    sources, target = sources_of(inputs), target_of(output)
    listing = write_properties(
        sources, target, format=format, entities=names, sets=sets or (), si=si, executor=executor, **reading
    )
    tell_notes(listing.notes)
    for error in listing.unreadable:
        say(f"error: {error}")
    raise typer.Exit(2 if listing.unreadable else 0)
