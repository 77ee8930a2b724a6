"""Runs the service: its socket, its workers and its log, until a signal comes."""

import asyncio
import errno
import logging
import os
import signal
import socket
import sys
from collections.abc import Callable
from types import FrameType
from typing import Any

import uvicorn

from ifcj.model.errors import UsageError
from ifcj.model.escaping import log_text
from ifcj.service.access import check_exposure
from ifcj.service.app import application
from ifcj.service.pool import Pool
from ifcj.service.settings import Settings

_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]


class _Server(uvicorn.Server):
    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """A second Ctrl-C drops the connections, so that each request ends as if its client had left."""
        super().handle_exit(sig, frame)
        if self.force_exit:
            for connection in list(self.server_state.connections):
                asyncio.get_running_loop().call_soon_threadsafe(connection.transport.abort)


class Service:
    """It takes its port when it is made, so that a busy one is told at once. Raises UsageError."""

    def __init__(self, settings: Settings) -> None:
        check_exposure(settings)
        self._socket = _listening(settings.host, settings.port)
        self._pool = Pool(settings)
        options: dict[str, Any] = {"lifespan": "off", "ws": "none", "log_config": None, "access_log": False}
        self._server = _Server(uvicorn.Config(application(settings, self._pool), server_header=False, **options))
        host = f"[{settings.host}]" if ":" in settings.host else settings.host
        self.address = f"http://{host}:{self._socket.getsockname()[1]}/"

    def run(self, when_ready: Callable[[], object]) -> None:
        """Answer requests until `stop`, and then finish those that were accepted."""
        with self._socket:
            asyncio.run(self._serve(when_ready))

    def stop(self) -> None:
        self._server.should_exit = True

    async def _serve(self, when_ready: Callable[[], object]) -> None:
        async with self._pool.started():
            when_ready()
            await self._server.serve([self._socket])
            await asyncio.gather(*self._server.server_state.tasks)


def serve(settings: Settings, announce: Callable[[str], object]) -> None:
    """Run until SIGTERM or Ctrl-C, with a log on standard error. `announce` gets the address once it answers."""
    service = Service(settings)
    _start_log()
    # uvicorn takes these signals while it runs, and raises them again at its end.
    for number in _STOP_SIGNALS:
        signal.signal(number, lambda *_: service.stop())
    service.run(lambda: announce(service.address))


def _listening(host: str, port: int) -> socket.socket:
    try:
        # Whatever this machine's files say that localhost is, no token is asked for there.
        name = "127.0.0.1" if host.lower().removesuffix(".") == "localhost" else host
        family, *_, address = socket.getaddrinfo(name, port, type=socket.SOCK_STREAM)[0]
        listening = socket.create_server(address[:2], family=family)
    except (OSError, UnicodeError) as error:
        number = getattr(error, "errno", None) or 0
        if number == errno.EADDRINUSE:
            raise UsageError(f"port {port} is in use; choose another with --port, or any free one with 0") from None
        cause = os.strerror(number) if number in errno.errorcode else getattr(error, "strerror", error)
        raise UsageError(f"cannot listen on {host}, port {port}: {cause}") from None
    # Connections inherit this. Without it, each small answer waits 40 ms for an acknowledgement.
    listening.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listening


class _PlainLines(logging.Formatter):
    """A client's text cannot start a line of the log, or act on a terminal."""

    def format(self, record: logging.LogRecord) -> str:
        trace = self.formatException(record.exc_info) if record.exc_info else getattr(record, "trace", "")
        first = f"{self.formatTime(record, '%Y-%m-%d %H:%M:%S')} {record.getMessage().strip()}"
        return "\n  ".join(map(log_text, [first, *trace.splitlines()]))


def _start_log() -> None:
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_PlainLines())
    logging.getLogger().addHandler(handler)
    logging.getLogger("ifcj").setLevel(logging.INFO)
    logging.getLogger("python_multipart").setLevel(logging.CRITICAL)  # The client is told what it would warn of.
