"""Options that several commands share: reading, limits, a cluster, and where the output goes."""

import os
import re
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import wraps
from inspect import Parameter, Signature, signature
from typing import IO, TYPE_CHECKING, Annotated, Any, cast

import typer

from ifcj.commands.console import PROGRESS, Outlet, say
from ifcj.model.errors import UsageError

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ifcj.files.locations import Location
    from ifcj.files.sources import ReadOptions
    from ifcj.model.limits import Limits

Command = Callable[..., None]

_UNPACKED = "The most that an archive may hold. By default 100 times its size, from 128M to 16G."


def option_group(name: str, build: Callable[..., Any]) -> Callable[[Command], Command]:
    """A decorator that gives a command the options of `build`, and passes their result as the parameter `name`.

    A result that is a context manager is entered for the time of the command.
    """
    options = signature(build).parameters

    def decorate(command: Command) -> Command:
        @wraps(command)
        def run(**arguments: Any) -> None:
            value = build(**{option: arguments.pop(option) for option in options})
            with ExitStack() as stack:
                value = stack.enter_context(value) if isinstance(value, AbstractContextManager) else value
                command(**arguments, **{name: value})

        own = [each for each in signature(command).parameters.values() if each.name != name]
        parameters = [*own, *(each.replace(kind=Parameter.KEYWORD_ONLY) for each in options.values())]
        run.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {each.name: each.annotation for each in parameters}
        return run

    return decorate


def _option(*names: str, metavar: str | None, help: str, panel: str = "Reading", **more: Any) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, show_default=False, rich_help_panel=panel, **more)


def _limit(help: str, metavar: str = "SIZE") -> Any:
    return _option(metavar=metavar, help=help, panel="Limits")


@contextmanager
def _read_options(
    *,
    schema: Annotated[
        str | None, _option(metavar="RELEASE", help="Read as this release, whatever the file says.")
    ] = None,
    encoding: Annotated[str | None, _option(metavar="CODEC", help="The encoding of the text, such as cp932.")] = None,
    recover: Annotated[
        bool, _option("--recover", metavar=None, help="Leave out damaged SPF instances, name them, and read the rest.")
    ] = False,
    jobs: Annotated[
        int, _option("--jobs", "-j", metavar="N", min=0, help="Processes to use. By default, several on large input.")
    ] = 0,
    quiet: Annotated[bool, _option("--quiet", "-q", metavar=None, help="Show no progress bar.")] = False,
    max_input_size: Annotated[str | None, _limit("The largest file, such as 500M. By default 32G.")] = None,
    max_unpacked_size: Annotated[str | None, _limit(_UNPACKED)] = None,
    max_instance_size: Annotated[str | None, _limit("The longest single instance. By default 256M.")] = None,
    max_depth: Annotated[int | None, _limit("The deepest nesting. By default 500.", "N")] = None,
) -> Iterator["ReadOptions"]:
    from ifcj.converter.input.encoding import codec_named
    from ifcj.converter.input.schema_name import release_named
    from ifcj.model.limits import Limits

    limits = limits_of(Limits(), max_input_size, max_unpacked_size, max_instance_size, max_depth)
    if schema is not None:
        release_named(schema)
    if encoding is not None:
        codec_named(encoding)
    progress = PROGRESS if sys.stderr.isatty() and not quiet else None
    try:
        yield {
            "schema": schema,
            "encoding": encoding,
            "recover": recover,
            "jobs": jobs,
            "limits": limits,
            "progress": progress,
        }
    finally:
        PROGRESS.clear()


@contextmanager
def _executor(
    *,
    scheduler: Annotated[
        str | None,
        _option(metavar="ADDRESS", help="Run the batch on this Dask cluster, whose workers must reach the same files."),
    ] = None,
) -> Iterator["Executor | None"]:
    if scheduler is None:
        yield None
        return
    from ifcj.parallel.cluster import cluster_executor

    with cluster_executor(scheduler, lambda text: say(f"warning: {text}")) as executor:
        yield executor


# `@reads` passes the parameter `reading: ReadOptions`, and `@schedules` the parameter `executor`.
reads = option_group("reading", _read_options)
schedules = option_group("executor", _executor)


def sources_of(texts: list[str]) -> "list[Location | IO[bytes]]":
    """The inputs. A Windows shell leaves wildcards and ~ alone, so a name that does not exist as typed is expanded."""
    from ifcj.files.locations import locate

    sources: list[Location | IO[bytes]] = []
    for text in texts:
        if text == "-" and sys.stdin is None:
            raise UsageError("standard input is closed")
        sources += [sys.stdin.buffer] if text == "-" else locate(text).matches() or [locate(text)]
    return sources


def is_terminal(output: str | None) -> bool:
    from ifcj.files.locations import Local

    if output is None or output == "-":
        return sys.stdout.isatty()
    descriptor = Local(output, output).descriptor()
    return output.lower() in ("/dev/tty", "con") or (descriptor is not None and os.isatty(descriptor))


def target_of(text: str | None) -> "Location | IO[bytes]":
    from ifcj.files.locations import Local, locate

    if not text or text == "-":
        if sys.stdout is None:
            raise UsageError("standard output is closed; name a file with -o")
        return cast("IO[bytes]", Outlet(sys.stdout.buffer))
    location = locate(with_home(text))
    descriptor = location.descriptor() if isinstance(location, Local) else None
    with suppress(OSError):  # Writing will say that the descriptor is not open.
        if descriptor is not None and stat.S_ISFIFO(os.fstat(descriptor).st_mode):
            return cast("IO[bytes]", Outlet(open(descriptor, "wb", closefd=False), text))
    return location


def with_home(path: str) -> str:
    """A Windows shell leaves ~ alone. Excel's lock files begin with it too, so only a whole first part counts."""
    return os.path.expanduser(path) if re.match(r"~(?:[/\\]|$)", path) else path


def limits_of(
    usual: "Limits", input_size: str | None, unpacked_size: str | None, instance_size: str | None, depth: int | None
) -> "Limits":
    """The usual limits, but for those that the options give."""
    sizes = {"input_size": input_size, "unpacked_size": unpacked_size, "instance_size": instance_size}
    given = {name: size_of(text) for name, text in sizes.items() if text is not None}
    return replace(usual, **given, **({} if depth is None else {"depth": depth}))


def size_of(text: str) -> int:
    match = re.fullmatch(r"(\d{1,20}(?:\.\d+)?) *(?:([KMGT])I?)?B?", text.strip().upper())
    if match is None:
        raise UsageError(f"'{text}' is not a size; give bytes, or a number with K, M or G")
    return int(float(match[1]) * 1024 ** " KMGT".index(match[2] or " "))
