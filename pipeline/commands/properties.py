"""`ifcj properties`."""

import os
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ifcj.commands.console import say
from ifcj.commands.reading import reads, schedules, source_of

if TYPE_CHECKING:
    from ifcj.api.read import ReadOptions


class Format(StrEnum):
    JSON = "json"
    NDJSON = "ndjson"
    CSV = "csv"


_BY_SUFFIX = {".csv": Format.CSV, ".ndjson": Format.NDJSON, ".jsonl": Format.NDJSON}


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
    from ifcj.api.properties_output import Request, write_elements
    from ifcj.model.elements.reader import Selection
    from ifcj.parallel.batch import find_inputs

    target = None if output == "-" else output
    request = Request(
        Selection.of([name.strip() for each in entities or () for name in each.split(",")], sets or ()),
        si,
        format or _BY_SUFFIX.get(Path((target or "").lower().removesuffix(".gz")).suffix, Format.JSON),
        files=len(inputs) > 1 or os.path.isdir(inputs[0]),
    )
    found = (each for text in inputs for each in ([source_of(text)] if text == "-" else find_inputs([text])))
    sources = list(dict.fromkeys(found))
    unreadable = write_elements(sources, target, request, executor, reading)
    for error in unreadable:
        say(f"error: {error}")
    if unreadable:
        raise typer.Exit(2)
