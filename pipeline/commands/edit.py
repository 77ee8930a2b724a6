"""`ifcj edit`."""

import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ifcj.commands.console import say, tell_notes, wants_colour
from ifcj.commands.convert import Layout, To
from ifcj.commands.gate import tell_pass, tell_stop
from ifcj.commands.lint_options import lints
from ifcj.commands.options import is_terminal, reads, sources_of, target_of
from ifcj.model.errors import UsageError

if TYPE_CHECKING:
    from ifcj.api.check import LintOptions
    from ifcj.api.edit import Edited
    from ifcj.changes.edits import EditError
    from ifcj.files.sources import ReadOptions

_MOST_ERRORS = 20


@reads
@lints
def run(
    model: Annotated[str, typer.Argument(metavar="MODEL", help="SPF or ifcJSON. - is standard input.")],
    edits: Annotated[
        str,
        typer.Argument(
            metavar="EDITS", help="A JSON file of edits, or a changed 'properties --wide' table as CSV or Excel."
        ),
    ],
    *,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="OUT", help="The changed model. By default, standard output."),
    ] = None,
    to: Annotated[
        To | None,
        typer.Option(help="By default it follows the suffix of -o, or is the form of MODEL.", show_default=False),
    ] = None,
    layout: Annotated[Layout | None, typer.Option(help="For ifcJSON. By default nested.", show_default=False)] = None,
    pretty: Annotated[bool, typer.Option("--pretty", help="Indent ifcJSON.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Print what would change, and write nothing.")] = False,
    no_lint: Annotated[bool, typer.Option("--no-lint", help="Write even if the edits cause errors.")] = False,
    linting: "LintOptions",
    reading: "ReadOptions",
) -> None:
    """Set or remove properties and attributes, or delete elements. All edits are applied, or none.

    The exit status is 2 if an edit is wrong, and 1 if the result has errors that MODEL does not have.

    'ifcj schema edits' prints the JSON Schema of EDITS.
    """
    from ifcj import EditError, GateError, edit

    if model == edits == "-":
        raise UsageError("only one of MODEL and EDITS can come from standard input")
    sources, target = sources_of([model, edits]), target_of(output)
    if len(sources) > 2:
        raise UsageError(f"{len(sources)} files match, but edit takes one model and one file of edits")
    if output is None and not dry_run and is_terminal(output):
        raise UsageError("name the changed model with -o OUT, or see what would change with --dry-run")
    writing = {"to": to and to.value, "layout": layout and layout.value, "pretty": pretty}
    options: dict[str, Any] = {**linting, **reading, **writing, "lint": not no_lint, "dry_run": dry_run}
    try:
        result = edit(sources[0], sources[1], target, **options)
    except EditError as error:
        _tell_wrong(error)
        raise typer.Exit(2) from None
    except GateError as error:
        tell_stop([error])
        raise typer.Exit(1) from None
    if dry_run:
        _tell_dry_run(result, reading)
    else:
        tell_pass(result.target or result.file, result.notes, result.report)
        say(_summary(result))


def _tell_dry_run(result: "Edited", reading: "ReadOptions") -> None:
    from ifcj import GateError, diff, write_diff

    difference = diff(result.original, result.model, jobs=reading["jobs"], progress=reading["progress"])
    write_diff(difference, target_of(None), colour=wants_colour(sys.stdout))
    if result.report and not result.report.passed:
        tell_notes(result.notes)
        tell_stop([GateError(result.report, result.file, "the gate would stop these edits")], dry_run=True)
        raise typer.Exit(1)
    tell_pass(result.file, result.notes, result.report)


def _tell_wrong(error: "EditError") -> None:
    from ifcj.model.wording import counted

    for each in error.errors[:_MOST_ERRORS]:
        say(f"error: {each}")
    if (more := len(error.errors) - _MOST_ERRORS) > 0:
        say(f"and {counted(more, 'more error')}")
    say("Nothing was written.")


def _summary(result: "Edited") -> str:
    from ifcj.model.wording import counted

    counts = {"changed": result.changed, "deleted": result.deleted}
    done = " and ".join(f"{counted(count, 'element')} {what}" for what, count in counts.items() if count)
    return f"{result.target or result.file}: {done or 'no element changed'}"
