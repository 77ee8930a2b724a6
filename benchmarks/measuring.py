"""Times a whole command, and finds its peak memory over all its processes."""

import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import psutil

Command = Sequence[object]
_SAMPLE_SECONDS = 0.02


class Peak(NamedTuple):
    """In bytes. `rss` counts a page once for each process that maps it, and `pss` once in all."""

    pss: int
    rss: int
    seconds: float


def seconds(command: Command) -> float:
    start = time.perf_counter()
    _check(command, _start(command))
    return time.perf_counter() - start


def peak_memory(command: Command) -> Peak:
    """Sampling takes a little time from the command, so a table of times does not use this run's."""
    start, process = time.perf_counter(), _start(command)
    parent, pss, rss = psutil.Process(process.pid), 0, 0
    while process.poll() is None:
        sampling = time.perf_counter()
        with suppress(psutil.Error):
            sizes = [each.memory_full_info() for each in (parent, *parent.children(recursive=True))]
            pss = max(pss, sum(getattr(each, "pss", each.rss) for each in sizes))
            rss = max(rss, sum(each.rss for each in sizes))
        time.sleep(max(_SAMPLE_SECONDS, 10 * (time.perf_counter() - sampling)))
    _check(command, process)
    return Peak(pss, rss, time.perf_counter() - start)


def busy_and_stolen() -> tuple[float, float]:
    """The processor seconds so far that this machine used, and that its host kept from it."""
    times = psutil.cpu_times()
    return times.user + times.system, getattr(times, "steal", 0.0)


def _start(command: Command) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def _check(command: Command, process: "subprocess.Popen[bytes]") -> None:
    # Lint exits with 1 on a model with faults, and diff on two that differ. Either is a finished job.
    if process.wait() not in ((0, 1) if command[1] in ("lint", "diff") else (0,)):
        raise SystemExit(f"exit status {process.returncode}: {' '.join(map(str, command))}")
