"""Runs the service for a test, on a free port of loopback."""

import threading
from contextlib import contextmanager
from typing import NamedTuple

from .outside import need_module


class Server(NamedTuple):
    url: str


@contextmanager
def serving(**settings):
    """The server runs in a thread of this process. Its `url` has no slash at the end."""
    need_module("fastapi")
    from ifcj.service.server import Service
    from ifcj.service.settings import Settings

    service, ready = Service(Settings(port=0, **settings)), threading.Event()
    thread = threading.Thread(target=service.run, args=[ready.set], daemon=True)
    thread.start()
    try:
        assert ready.wait(120), "the service did not start"
        yield Server(service.address.removesuffix("/"))
    finally:
        service.stop()
        thread.join(120)
