"""The standard streams of a command: its output, and its messages and progress bar on standard error."""

import errno
import os
import stat
import sys
import time
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import IO, TYPE_CHECKING, Any, TextIO

from ifcj.model.errors import WriteError

if TYPE_CHECKING:
    from ifcj.model.findings import Finding

# Work that is done sooner shows no bar.
_PATIENCE = 0.5
_REDRAW = 0.1
_NOTES_OF_A_RULE = 10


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
    from ifcj.model.escaping import log_text

    PROGRESS.clear()
    with suppress(OSError):
        print(log_text(text), file=sys.stderr)


def tell_notes(notes: "Sequence[Finding]") -> None:
    """Print what was guessed, dropped or left as it is. Past the first few of a rule in a file, they are counted."""
    if not notes:
        return
    from ifcj.lint.reports.phrases import place

    seen = Counter[tuple[str, str]]()
    for note in notes:
        seen[note.file, note.rule] += 1
        if seen[note.file, note.rule] <= _NOTES_OF_A_RULE:
            pointer = f" (at {note.pointer})" if note.pointer else ""
            say(f"{place(note)} {note.severity} {note.rule}: {note.message}{pointer}")
    for (file, rule), count in seen.items():
        if count > _NOTES_OF_A_RULE:
            say(f"{file}: and {count - _NOTES_OF_A_RULE:,} more of {rule}")


def wants_colour(stream: TextIO) -> bool:
    return bool(stream.isatty()) and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


class Outlet:
    """Standard output, or another open file. If its reader has gone, as with `| head`, the rest is dropped.

    So the command goes on to its end, and its exit status still tells the result.
    """

    def __init__(self, stream: IO[bytes], name: str = "standard output") -> None:
        self._stream, self._name = stream, name

    def write(self, content: bytes) -> int:
        try:
            self._stream.write(content)
            self._stream.flush()
        except OSError as error:
            closed = _is_closed_pipe(error, self._stream)
            # Python would fail again when it flushes at its exit.
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if not closed:
                raise WriteError(f"cannot write: {error.strerror}", self._name) from None
        return len(content)

    def flush(self) -> None:
        """Each write has flushed."""


def _is_closed_pipe(error: OSError, stream: IO[bytes]) -> bool:
    """Windows reports it as an invalid argument, but also a failed write to a file on a network drive."""
    if error.errno == errno.EINVAL:
        return not stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
    return isinstance(error, BrokenPipeError)
