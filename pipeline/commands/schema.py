"""`ifcj schema`."""

from typing import Annotated

import typer

from ifcj.commands.options import target_of


def run(
    name: Annotated[
        str,
        typer.Argument(
            metavar="NAME",
            help="A release such as IFC4, a standard set such as Pset_WallCommon, 'properties' or 'diff' for that "
            "command's JSON, or 'edits'.",
        ),
    ],
    release: Annotated[
        str | None,
        typer.Option(
            "--release", "--schema", metavar="RELEASE", help="The release of a standard set. By default, its latest."
        ),
    ] = None,
    typescript: Annotated[bool, typer.Option("--typescript", help="Print TypeScript types instead.")] = False,
    partial: Annotated[
        bool, typer.Option("--partial", help="Also accept documents without geometry or owner history.")
    ] = False,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="Write here, not to standard output.")
    ] = None,
) -> None:
    """Print the JSON Schema of a release's ifcJSON documents, or of one standard property set."""
    from ifcj.api.schemas import schema_file
    from ifcj.files.output import deliver, format_by_suffix

    target = target_of(output)
    as_types = typescript or format_by_suffix(target, {".json": "json", ".ts": "typescript"}) == "typescript"
    deliver([schema_file(name, release, as_types, partial)], target)
