"""`ifcj fix`."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from ifcj.commands.console import Outlet, tell_notes, wants_colour
from ifcj.commands.lint_options import lints
from ifcj.commands.options import reads, sources_of, target_of
from ifcj.model.errors import UsageError

if TYPE_CHECKING:
    from ifcj.api.check import LintOptions
    from ifcj.files.sources import ReadOptions


@reads
@lints
def run(
    model: Annotated[str, typer.Argument(metavar="MODEL", help="An SPF or ifcJSON file. - is standard input.")],
    *,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="OUT", help="Write the fixed model here. - is standard output."),
    ] = None,
    unsafe: Annotated[
        bool, typer.Option("--unsafe", help="Also apply the fixes that guess, such as a new GlobalId.")
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="List the fixes, and write nothing.")] = False,
    linting: "LintOptions",
    reading: "ReadOptions",
) -> None:
    """Mend the faults that rules have a fix for, list them, and lint the result.

    The model is written also if errors remain. The exit status is then 1, and 2 if the model is unreadable.
    """
    from ifcj import fix
    from ifcj.files.locations import Location
    from ifcj.lint.reports.fixes import render

    if not (output or dry_run):
        raise UsageError("name the fixed model with -o OUT, or see what would be fixed with --dry-run")
    sources, target = sources_of([model]), None if dry_run else target_of(output)
    if len(sources) > 1:
        raise UsageError(f"{len(sources)} files match, but fix takes one model")
    repair = fix(sources[0], target, unsafe=unsafe, **linting, **reading)
    tell_notes(repair.notes)
    # The list makes way if the model itself goes to standard output.
    stream = sys.stdout if sys.stdout and (dry_run or isinstance(target, Location)) else sys.stderr
    written = None if dry_run else repair.target or "standard output"
    Outlet(stream.buffer).write(render(repair.fixed, repair.report, written, colour=wants_colour(stream)).encode())
    raise typer.Exit(0 if repair.report.passed else 1)
