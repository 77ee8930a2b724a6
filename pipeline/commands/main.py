"""The `ifcj` command."""

import atexit
import gc
import os
import signal
import sys
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from types import FrameType
from typing import Annotated, NoReturn

import typer

from ifcj import __version__
from ifcj.commands.console import say
from ifcj.model.errors import IfcjError, WriteError

COMMANDS = ("convert", "properties", "edit", "diff", "lint", "fix", "constraints", "rules", "schema", "serve")


def main() -> None:
    """Exit with 0 if all is well, 1 on findings, and 2 on unreadable input or a wrong call."""
    signal.signal(signal.SIGTERM, _terminate)
    if sys.stderr is None:  # It was closed, or the program was started without a console.
        sys.stderr = open(os.devnull, "w", encoding="utf-8")  # noqa: SIM115
    # numpy would start a thread for each core, and they spin. No command multiplies matrices that are worth it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A command is short-lived and makes few cycles. Collecting would slow its imports, and its exit too.
    gc.disable()
    atexit.register(gc.freeze)
    try:
        # Building a command takes milliseconds, so only the one that is called is built.
        called = sys.argv[1] if len(sys.argv) > 1 else ""
        app = application(() if called == "--version" else (called,) if called in COMMANDS else COMMANDS)
        # On Windows, typer would take every argument for a pattern of file names, also `--set Qto_*`.
        app(prog_name="ifcj", windows_expand_args=False)
    except IfcjError as error:
        say(f"error: {error}")
        sys.exit(2)
    except MemoryError:
        say("error: there is not enough memory for this model")
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        gc.enable()


def application(commands: tuple[str, ...] = COMMANDS) -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback(context_settings={"help_option_names": ["-h", "--help"]})(_root)
    for name in commands:
        app.command(name)(_reporting_closed_pipe(import_module(f"ifcj.commands.{name}").run))
    return app


def _print_version(asked: bool) -> None:
    if asked:
        print(f"ifcj {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Convert IFC to ifcJSON and back without loss, and list, change and check what a model holds."""


def _terminate(number: int, frame: FrameType | None) -> NoReturn:
    """Unwind, so that temporary files and workers go too."""
    sys.exit(128 + number)


def _reporting_closed_pipe(command: Callable[..., None]) -> Callable[..., None]:
    """This is a named pipe: standard output ends quietly. Typer would exit with 1, which stands for findings."""

    @wraps(command)
    def run(**arguments: object) -> None:
        try:
            command(**arguments)
        except BrokenPipeError:
            raise WriteError("cannot write: the reader of the pipe has gone", str(arguments.get("output"))) from None

    return run
