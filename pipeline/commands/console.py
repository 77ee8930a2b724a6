"""Messages and the progress bar, on standard error."""

import os
import sys
import time
from contextlib import suppress
from typing import Any, TextIO

# Work that is done sooner shows no bar.
_PATIENCE = 0.5
_REDRAW = 0.1


class ProgressBar:
    """The progress callback of a command. It draws from the calling thread, so that forking stays safe."""

    def __init__(self) -> None:
        self._next_draw = time.monotonic() + _PATIENCE
        self._bar: Any = None

    def __call__(self, stage: str, done: int, total: int) -> None:
        if done == total:
            self.clear()
        elif time.monotonic() >= self._next_draw:
            self._next_draw = time.monotonic() + _REDRAW
            self._bar = self._bar or self._start()
            self._bar.update(self._bar.task_ids[0], description=stage, completed=done, total=total, refresh=True)

    def clear(self) -> None:
        if self._bar is not None:
            self._bar.stop()
            self._bar = None

    def _start(self) -> Any:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn

        columns = "{task.description}", BarColumn(), TaskProgressColumn()
        console = Console(stderr=True)
        bar = Progress(
            *columns, console=console, auto_refresh=False, transient=True, redirect_stdout=False, redirect_stderr=False
        )
        bar.add_task("")
        bar.start()
        return bar


PROGRESS = ProgressBar()


def say(text: str) -> None:
    """Print one line, in which a model's text cannot act on a terminal or on a CI runner."""
    from ifcj.lint.reports.escaping import log_text

    PROGRESS.clear()
    with suppress(BrokenPipeError):
        print(log_text(text), file=sys.stderr)


def wants_colour(stream: TextIO) -> bool:
    return bool(stream.isatty()) and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def discard_output() -> None:
    """After the reader of a pipe has gone, Python's last flush would fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
