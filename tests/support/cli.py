"""The fixture `cli`, which runs the `ifcj` command in the test's own process."""

import signal
import sys
from typing import NamedTuple

import pytest

from ifcj.commands.main import main


class Result(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capfd, monkeypatch):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["ifcj", *map(str, arguments)])
        handler = signal.getsignal(signal.SIGTERM)
        try:
            with pytest.raises(SystemExit) as ended:
                main()
        finally:
            signal.signal(signal.SIGTERM, handler)
        return Result(ended.value.code or 0, *capfd.readouterr())

    return run
