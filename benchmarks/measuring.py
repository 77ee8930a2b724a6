"""Times a whole command, and finds its peak memory over all its processes."""

import math
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import psutil
from jobs import has_finished

Command = Sequence[object]
_SAMPLE_SECONDS = 0.02


class Time(NamedTuple):
    """In seconds. `processor` is that of all the command's processes. Windows does not tell it, so there it is NaN."""

    wall: float
    processor: float


class Peak(NamedTuple):
    """`pss` is in bytes, and counts a shared page once. Only Linux tells it; elsewhere this is the sum of RSS."""

    pss: int
    seconds: float


def timed(command: Command) -> Time:
    start, used = time.perf_counter(), _used_by_children()
    _check(command, _start(command))
    return Time(time.perf_counter() - start, _used_by_children() - used)


def peak_memory(command: Command) -> Peak:
    """Sampling takes a little time from the command, so a table of times does not use this run's."""
    start, process = time.perf_counter(), _start(command)
    parent, pss = psutil.Process(process.pid), 0
    while process.poll() is None:
        sampling = time.perf_counter()
        with suppress(psutil.Error):
            sizes = [each.memory_full_info() for each in (parent, *parent.children(recursive=True))]
            pss = max(pss, sum(getattr(each, "pss", each.rss) for each in sizes))
        time.sleep(max(_SAMPLE_SECONDS, 10 * (time.perf_counter() - sampling)))
    _check(command, process)
    return Peak(pss, time.perf_counter() - start)


def busy_and_stolen() -> tuple[float, float]:
    """The processor seconds so far that this machine used, and that its host kept from it."""
    times = psutil.cpu_times()
    return times.user + times.system, getattr(times, "steal", 0.0)


def _used_by_children() -> float:
    """A process passes its time on to the one that waits for it, and ifcj waits also for the workers that it kills."""
    if sys.platform == "win32":
        return math.nan
    import resource

    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _start(command: Command) -> "subprocess.Popen[bytes]":
    # A user's Python compiles a module once, not at each start.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    quiet = subprocess.DEVNULL
    return subprocess.Popen(list(map(str, command)), stdout=quiet, stderr=quiet, env=environment)


def _check(command: Command, process: "subprocess.Popen[bytes]") -> None:
    if not has_finished(command, process.wait()):
        raise SystemExit(f"exit status {process.returncode}: {' '.join(map(str, command))}")
