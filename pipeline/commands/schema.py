"""`ifcj schema`."""

from typing import Annotated

import typer

from ifcj.model.errors import UsageError


def run(
    release: Annotated[
        str,
        typer.Argument(
            metavar="RELEASE",
            help="IFC2X3, IFC4, IFC4X3_ADD2 or another release, or 'properties' for that command's JSON.",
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
    from ifcj.api.schema import json_schema
    from ifcj.converter.input.schema_name import release_named
    from ifcj.files.output import open_output
    from ifcj.schemas.build import one_entry_a_line

    if release.lower() == "properties":
        from ifcj.schemas.properties_schema import properties_schema

        if typescript or partial:
            raise UsageError("--typescript and --partial apply to a release, not to 'properties'")
        content = one_entry_a_line(properties_schema(), ("$defs",))
    elif typescript:
        from ifcj.schemas.typescript import typescript as types_of

        content = types_of(release_named(release), partial).encode()
    else:
        content = one_entry_a_line(json_schema(release, partial=partial), ("$defs",))
    with open_output(None if output == "-" else output) as stream:
        stream.write(content)
