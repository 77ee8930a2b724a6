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
    import ifcj
    from ifcj.files.output import deliver, format_by_suffix
    from ifcj.schemas.build import one_entry_a_line

    target = target_of(output)
    if typescript or format_by_suffix(target, {".json": "json", ".ts": "typescript"}) == "typescript":
        if release:
            raise ifcj.UsageError("--release chooses the release of a standard set, which has no TypeScript types")
        content = ifcj.typescript(name, partial=partial).encode()
    else:
        schema = ifcj.json_schema(release or name, partial=partial, property_set=name if release else None)
        content = one_entry_a_line(schema, ("$defs",) if "$defs" in schema else ("properties",))
    deliver([content], target)
