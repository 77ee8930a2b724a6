"""`ifcj properties`."""

import os
from collections.abc import Iterable, Iterator
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ifcj.commands.console import say
from ifcj.commands.reading import reads, schedules, source_of
from ifcj.model.errors import IfcjError

if TYPE_CHECKING:
    from ifcj.element_json import Listing
    from ifcj.model.properties import Element
    from ifcj.reading import ReadOptions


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
    from ifcj.batch import find_inputs
    from ifcj.elements import each_listing
    from ifcj.model.elements import Selection
    from ifcj.output import open_output
    from ifcj.sources import name_of
    from ifcj.workers import collector_paused

    selection = Selection.of([name.strip() for each in entities or () for name in each.split(",")], sets or ())
    target = None if output == "-" else output
    chosen = format or _BY_SUFFIX.get(Path((target or "").lower().removesuffix(".gz")).suffix, Format.JSON)
    sources = list(
        dict.fromkeys(each for text in inputs for each in ([source_of(text)] if text == "-" else find_inputs([text])))
    )
    several = len(inputs) > 1 or os.path.isdir(inputs[0])
    names = [os.fsencode(name_of(each)).decode(errors="replace") if several else None for each in sources]
    unreadable: list[IfcjError] = []
    with open_output(target, inputs=sources) as stream, collector_paused():
        results = each_listing(sources, executor, selection, si, reading)
        stream.writelines(_written(_readable(names, results, unreadable), chosen, several))
        if len(unreadable) == len(sources):
            raise typer.Exit(2)
    if unreadable:
        say(f"{len(unreadable)} of {len(sources)} files could not be read, and the output lacks them")
        raise typer.Exit(2)


def _readable(
    names: list[str | None], results: Iterable["list[Element] | IfcjError"], unreadable: list[IfcjError]
) -> Iterator["Listing"]:
    for name, result in zip(names, results, strict=True):
        if isinstance(result, IfcjError):
            say(f"error: {result}")
            unreadable.append(result)
        else:
            yield name, result


def _written(listings: Iterable["Listing"], chosen: Format, several: bool) -> Iterator[bytes]:
    from ifcj.element_json import json_document
    from ifcj.element_rows import csv_table, ndjson_table

    if chosen is Format.CSV:
        return csv_table(listings, files=several)
    return ndjson_table(listings) if chosen is Format.NDJSON else json_document(listings)
