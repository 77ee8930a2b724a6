"""`ifcj schema`."""

from typing import Annotated

import typer

from ifcj.commands.options import target_of


def run(
    release: Annotated[
        str,
        typer.Argument(
            metavar="RELEASE",
            help="IFC2X3, IFC4, IFC4X3_ADD2 or another release, 'properties' for that command's JSON, or 'edits'.",
        ),
    ],
    typescript: Annotated[bool, typer.Option("--typescript", help="Print TypeScript types instead.")] = False,
    partial: Annotated[
        bool, typer.Option("--partial", help="Also accept documents without geometry or owner history.")
    ] = False,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="Write here, not to standard output.")
    ] = None,
) -> None:
    """Print the JSON Schema of a release's ifcJSON documents."""
    import ifcj
    from ifcj.files.output import deliver, format_by_suffix
    from ifcj.schemas.build import one_entry_a_line

    target = target_of(output)
    if typescript or format_by_suffix(target, {".json": "json", ".ts": "typescript"}) == "typescript":
        content = ifcj.typescript(release, partial=partial).encode()
    else:
        content = one_entry_a_line(ifcj.json_schema(release, partial=partial), ("$defs",))
    deliver([content], target)
