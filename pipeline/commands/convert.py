"""`ifcj convert`."""

import os
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ifcj.commands.console import say
from ifcj.commands.gate import tell_pass, tell_stop
from ifcj.commands.lint_options import lints, names_an_ids
from ifcj.commands.options import reads, schedules, sources_of, target_of, with_home
from ifcj.model.errors import IfcjError, UsageError

if TYPE_CHECKING:
    from ifcj.api.check import LintOptions
    from ifcj.api.convert import Conversion, GateError
    from ifcj.files.output import Target
    from ifcj.files.sources import ReadOptions, Source


class To(StrEnum):
    SPF = "spf"
    JSON = "json"
    NDJSON = "ndjson"


class Layout(StrEnum):
    NESTED = "nested"
    FLAT = "flat"


def _document(*names: str, help: str) -> Any:
    return typer.Option(*names, help=help, show_default=False, rich_help_panel="The document")


@reads
@schedules
@lints
def run(
    inputs: Annotated[
        list[str],
        typer.Argument(metavar="IN...", help="SPF or ifcJSON files, or folders of them. - is standard input."),
    ],
    *,
    output: Annotated[
        str | None,
        typer.Option(
            "--output",
            "-o",
            metavar="OUT",
            help="The file, or a folder for several inputs. By default, standard output.",
        ),
    ] = None,
    to: Annotated[
        To | None,
        typer.Option(help="By default it follows the suffix of -o, or is the other form.", show_default=False),
    ] = None,
    lint: Annotated[
        bool | None,
        typer.Option(
            "--lint/--no-lint", help="Lint first. By default, only when converting to SPF.", show_default=False
        ),
    ] = None,
    original: Annotated[
        str | None,
        typer.Option(
            metavar="MODEL",
            help="The model that the edited document was made from. Its findings do not stop the gate, and what a "
            "partial document left out is restored from it.",
        ),
    ] = None,
    update: Annotated[
        bool, typer.Option("--update", "-u", help="Skip an input whose output is newer than it.")
    ] = False,
    layout: Annotated[Layout | None, _document(help="nested, the default, puts what is used once inline.")] = None,
    pretty: Annotated[bool, _document("--pretty", help="Indent.")] = False,
    no_ids: Annotated[bool, _document("--no-ids", help="Leave out expressId, the #number.")] = False,
    no_inverse: Annotated[bool, _document("--no-inverse", help="Leave out inverse attributes.")] = False,
    no_geometry: Annotated[bool, _document("--no-geometry", help="Leave out shapes and placements.")] = False,
    no_owner_history: Annotated[bool, _document("--no-owner-history", help="Leave out owner histories.")] = False,
    linting: "LintOptions",
    reading: "ReadOptions",
    executor: Any,
) -> None:
    """Convert SPF (.ifc) to ifcJSON, ifcJSON to SPF, or one layout to another, losing nothing.

    A conversion to SPF is linted first, which is called the gate. On an error it exits with 1 and writes nothing.
    """
    options: dict[str, Any] = {
        **linting,
        **reading,
        "to": to and to.value,
        "layout": layout and layout.value,
        "pretty": pretty,
        "ids": not no_ids,
        "inverse": not no_inverse,
        "geometry": not no_geometry,
        "owner_history": not no_owner_history,
        "lint": True if lint is None and names_an_ids(linting) else lint,
        "update": update,
    }
    from ifcj.files.folders import is_folder
    from ifcj.files.locations import Location, locate

    sources, target = sources_of(inputs), target_of(output)
    if original is not None:
        if original == "-" and "-" in inputs:
            raise UsageError("only one of the document and its original can come from standard input")
        options["original"] = sources_of([original])[0] if original == "-" else locate(with_home(original))
    into_folder = (output or "").endswith(("/", os.sep)) or is_folder(target)
    if len(sources) == 1 and not is_folder(sources[0]) and not into_folder:
        if executor is not None:
            raise UsageError("--scheduler runs a batch, so -o must name a folder")
        raise typer.Exit(_tell([_convert_one(sources[0], target, options)], target))
    target = locate(output) if output == "" else target  # As a folder, no name is the working directory.
    files = [each for each in sources if isinstance(each, Location)]
    if output is None and len(inputs) == len(sources) == 2 and "-" not in inputs:
        raise UsageError(f"two inputs need -o FOLDER; if {inputs[1]} is the output, put -o before it")
    if not isinstance(target, Location) or len(files) < len(sources):
        raise UsageError("several inputs, or a folder, need -o FOLDER; standard input cannot be one of them")
    from ifcj import convert_many

    results = convert_many(files, target, executor=executor, **options)
    status = _tell(results)
    _sum_up(results)
    raise typer.Exit(status)


def _convert_one(source: "Source", target: "Target", options: dict[str, Any]) -> "Conversion | IfcjError":
    from ifcj import GateError, convert

    try:
        conversion = convert(source, target, **options)
    except GateError as error:
        return error
    if conversion.skipped:
        say(f"{conversion.target} is up to date")
    return conversion


def _tell(results: "list[Conversion | IfcjError]", only_target: "Target | None" = None) -> int:
    """Print what there is to say about each input, and return the exit status."""
    from ifcj import GateError

    stopped = [each for each in results if isinstance(each, GateError)]
    failed = [each for each in results if isinstance(each, IfcjError) and not isinstance(each, GateError)]
    for result in results:
        if not isinstance(result, IfcjError):
            tell_pass(result.file, result.notes, result.report)
            if result.difference is not None:
                from ifcj.changes.diff.phrases import totals

                difference = result.difference
                say(f"{result.target or result.file}: {totals(difference)}, compared with {difference.before}")
    for error in failed:
        say(f"error: {error}")
    if stopped:
        _tell_stop(stopped, only_target)
    return 2 if failed else 1 if stopped else 0


def _tell_stop(stopped: "list[GateError]", only_target: "Target | None") -> None:
    from ifcj.api.convert import other_form
    from ifcj.files.folders import likely_original

    # People edit documents. SPF that is converted to another form is as its exporter wrote it.
    files = [each.file or "" for each in stopped]
    by_hand = any(other_form(file) == "spf" or file.startswith("<") for file in files)
    file = files[0] if only_target is not None and os.path.isfile(files[0]) else None
    if file and by_hand and stopped[0].baseline is None and (original := likely_original(file, only_target)):
        tell_stop(stopped, original=original)
    else:
        tell_stop(stopped, by_hand=by_hand, mendable=None if file == stopped[0].baseline else file)


def _sum_up(results: "list[Conversion | IfcjError]") -> None:
    failed = [each.file or "" for each in results if isinstance(each, IfcjError)]
    skipped = sum(not isinstance(each, IfcjError) and each.skipped for each in results)
    counts = {"converted": len(results) - len(failed) - skipped, "up to date": skipped, "failed": len(failed)}
    say(
        ", ".join(f"{count} {what}" for what, count in counts.items() if count or what == "converted")
        + (":" if failed else "")
    )
    for file in failed:
        say(f"  {file}")
