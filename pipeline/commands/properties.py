"""`ifcj properties`."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ifcj.commands.console import say, tell_notes
from ifcj.commands.options import is_terminal, reads, schedules, sources_of, target_of
from ifcj.model.errors import UsageError

if TYPE_CHECKING:
    from ifcj.files.sources import ReadOptions


class Format(StrEnum):
    JSON = "json"
    NDJSON = "ndjson"
    CSV = "csv"
    PARQUET = "parquet"
    XLSX = "xlsx"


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
            help="json has one object an element. The others are tables with one row a value, unless --wide is "
            "given. By default it follows the suffix of -o, or is json.",
            show_default=False,
        ),
    ] = None,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="Write here, not to standard output.")
    ] = None,
    wide: Annotated[
        bool, typer.Option("--wide", help="Write a table with one row an element, and a column for each property.")
    ] = False,
    columns: Annotated[
        list[str] | None,
        typer.Option(
            "--column", metavar="PATTERN", help="Only these columns of --wide, where * is any text. Can be repeated."
        ),
    ] = None,
    decimal_comma: Annotated[
        bool, typer.Option("--decimal-comma", help="Write CSV with semicolons and decimal commas.")
    ] = False,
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
    """List elements with their storey, type, materials and properties, as JSON or as a table.

    The exit status is 2 if a file is unreadable. The other files are listed all the same.
    """
    from ifcj.api.tables import BINARY_FORMATS, table_format, write_properties

    names = [name.strip() for each in entities or () for name in each.split(",")]
    sources, target = sources_of(inputs), target_of(output)
    chosen = table_format(target, format, decimal_comma)
    if chosen in BINARY_FORMATS and is_terminal(output):
        raise UsageError(f"{chosen} is not text, so a terminal cannot show it; add -o table.{chosen}")
    listing = write_properties(
        sources,
        target,
        format=chosen,
        wide=wide,
        columns=columns or (),
        decimal_comma=decimal_comma,
        entities=names,
        sets=sets or (),
        si=si,
        executor=executor,
        **reading,
    )
    tell_notes([each for each in listing.notes if each.file])
    for note in listing.notes:
        if not note.file:
            say(f"warning: {note.message}")
    for error in listing.unreadable:
        say(f"error: {error}")
    raise typer.Exit(2 if listing.unreadable else 0)
