"""`ifcj serve`."""

import gc
import os
from typing import Annotated, Any

import typer

from ifcj.commands.options import limits_of, size_of
from ifcj.model.extras import import_extra

_LIBRARIES = ("fastapi", "uvicorn", "python_multipart", "psutil")
_MOST_WORKERS_BY_DEFAULT = 4


def _access(*names: str, help: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, show_default=False, rich_help_panel="Access")


def _limit(help: str, metavar: str = "SIZE", **more: Any) -> Any:
    return typer.Option(metavar=metavar, help=help, show_default=False, rich_help_panel="Limits", **more)


def run(
    *,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Listen here. Beyond loopback, IFCJ_TOKEN must hold a token.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="0 takes any free port.")] = 8000,
    workers: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Jobs at a time. By default one a core, up to 4.", show_default=False),
    ] = None,
    allow_origin: Annotated[
        list[str] | None, _access(metavar="ORIGIN", help="Let pages of this origin call it (CORS). Can be repeated.")
    ] = None,
    allow_host: Annotated[
        list[str] | None, _access(metavar="NAME", help="Answer to this name too, as behind a proxy. Can be repeated.")
    ] = None,
    no_token: Annotated[bool, _access("--no-token", help="Let everyone in who can reach it.")] = False,
    max_input_size: Annotated[str | None, _limit("The largest file. By default 512M.")] = None,
    max_unpacked_size: Annotated[str | None, _limit("The most that an archive may hold. By default 1G.")] = None,
    max_instance_size: Annotated[str | None, _limit("The longest single instance. By default 64M.")] = None,
    max_depth: Annotated[int | None, _limit("The deepest nesting. By default 500.", "N")] = None,
    max_time: Annotated[float | None, _limit("The longest that a job may run. By default 300.", "SECONDS")] = None,
    max_memory: Annotated[str | None, _limit("The most memory of one worker. By default 4G.")] = None,
    max_queue: Annotated[int | None, _limit("Requests that may wait for a worker. By default 32.", "N", min=0)] = None,
) -> None:
    """Serve the commands over HTTP, with a page in which to check and correct a model.

    It runs until Ctrl-C or SIGTERM, and then lets the running jobs finish.
    """
    for library in _LIBRARIES:
        import_extra(library, "serve", "the service")
    from ifcj.parallel.pool import cores
    from ifcj.service.access import as_host, as_origin
    from ifcj.service.server import serve
    from ifcj.service.settings import SERVER_LIMITS, TOKEN_VARIABLE, Settings

    memory = None if max_memory is None else size_of(max_memory)
    given: dict[str, Any] = {"max_time": max_time, "max_memory": memory, "max_queue": max_queue}
    settings = Settings(
        limits=limits_of(SERVER_LIMITS, max_input_size, max_unpacked_size, max_instance_size, max_depth),
        workers=workers or min(cores(), _MOST_WORKERS_BY_DEFAULT),
        host=host.strip("[]"),
        port=port,
        token=os.environ.get(TOKEN_VARIABLE, "").strip() or None,
        waives_token=no_token,
        allowed_origins=tuple(map(as_origin, allow_origin or ())),
        allowed_hosts=tuple(map(as_host, allow_host or ())),
        **{name: value for name, value in given.items() if value is not None},
    )
    gc.enable()  # Unlike the other commands, this one lives long.
    serve(settings, lambda address: print(f"ifcj serves at {address}", flush=True))
