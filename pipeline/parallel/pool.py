"""Spreads a stage's tasks over processes.

`ProcessPoolExecutor` is not used, because it waits for ever when a worker is killed in the middle of
sending a large result. Here each worker has a pipe of its own, which ends when either side does.
"""

from __future__ import annotations

import gc
import os
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

from ifcj.model.errors import IfcjError, UsageError, WorkerError
from ifcj.model.work import Progress, Result, Runner, State, Task, run_here

if TYPE_CHECKING:
    from multiprocessing.connection import Connection
    from queue import SimpleQueue


# Below this size, starting processes costs more than it saves.
LARGE = 2 << 20
_MOST_WORKERS = 8
# How many results a worker may be ahead of the one that is due, which bounds the memory that they take.
_AHEAD = 8
# A worker has this many tasks in hand, so that it goes on when this process is slow to be scheduled.
_IN_HAND = 6


class _Failure(NamedTuple):
    error: Exception


def processes_for(jobs: int, size: int = LARGE) -> int:
    """How many processes work on `size` bytes. `jobs=0` means all cores, if the input is large."""
    if jobs < 0:
        raise UsageError("the number of jobs cannot be negative")
    if jobs or size < LARGE:
        return jobs or 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_WORKERS)


def runner(jobs: int = 1, progress: Progress | None = None, size: int = LARGE) -> Runner:
    processes = processes_for(jobs, size)

    def run(stage: str, work: Callable[[State, Task], Result], state: State, tasks: Sequence[Task]) -> Iterator[Result]:
        count = min(processes, len(tasks))
        results = _in_pool(work, state, tasks, count) if count > 1 else run_here(stage, work, state, tasks)
        for done, result in enumerate(results, start=1):
            if progress:
                progress(stage, done, len(tasks))
            yield result

    return run


@contextmanager
def collector_paused() -> Iterator[None]:
    """Rows hold no cycles, and looking for some in millions of them would double the time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _in_pool(
    work: Callable[[State, Task], Result], state: State, tasks: Sequence[Task], count: int
) -> Iterator[Result]:
    import multiprocessing
    import threading

    if multiprocessing.current_process().daemon:  # It may not have children.
        yield from run_here("", work, state, tasks)
        return
    safe_to_fork = sys.platform == "linux" and threading.active_count() == 1
    method = multiprocessing.get_start_method(allow_none=True) or ("fork" if safe_to_fork else "spawn")
    context: Any = multiprocessing.get_context(method)
    pipes: list[Connection] = []
    workers = []
    try:
        for _ in range(count):
            here, there = context.Pipe()
            pipes.append(here)
            inherited = pipes if method == "fork" else []
            workers.append(context.Process(target=_serve, args=(there, inherited, work, state, tasks), daemon=True))
            workers[-1].start()
            there.close()
        yield from _collect(pipes, len(tasks))
    except (EOFError, OSError) as error:
        raise WorkerError("a worker process was lost, perhaps for lack of memory; --jobs 1 uses none") from error
    finally:
        for worker in workers:
            if worker.pid is not None:
                worker.kill()
                worker.join()
        for pipe in pipes:
            pipe.close()


def _collect(pipes: list[Connection], total: int) -> Iterator[Any]:
    from multiprocessing.connection import wait

    given: dict[Connection, deque[int]] = {pipe: deque() for pipe in pipes}
    ready: dict[int, Any] = {}
    handed_out = 0
    for due in range(total):
        while due not in ready:
            while handed_out < min(total, due + _AHEAD * len(pipes) + sum(_is_small(each) for each in ready.values())):
                pipe = min(pipes, key=lambda each: len(given[each]))
                # Long tasks must not queue up behind one worker while another has none.
                if len(given[pipe]) >= min(_IN_HAND, 1 + (total - handed_out) // (8 * len(pipes))):
                    break
                pipe.send(handed_out)
                given[pipe].append(handed_out)
                handed_out += 1
            answering = wait([pipe for pipe in pipes if given[pipe]])
            for pipe in pipes:
                if pipe in answering:
                    ready[given[pipe].popleft()] = pipe.recv()
        result = ready.pop(due)
        if isinstance(result, _Failure):
            raise result.error
        yield result


def _is_small(answer: Any) -> bool:
    """Only finished output is large enough to be worth waiting for a slow task."""
    return not isinstance(answer, bytes)


def _serve(
    pipe: Connection, inherited: list[Connection], work: Callable[[Any, Any], Any], state: Any, tasks: Sequence[Any]
) -> None:
    import signal
    from queue import SimpleQueue
    from threading import Thread

    # Ctrl-C reaches the whole process group. The parent handles it, and ends the workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    gc.disable()
    for other in inherited:
        other.close()
    # A thread sends the answers, so that work goes on while a large one waits to be read.
    answers: SimpleQueue[Any] = SimpleQueue()
    Thread(target=_send_all, args=(pipe, answers), daemon=True).start()
    try:
        while True:
            task = tasks[pipe.recv()]
            try:
                answer: Any = work(state, task)
            except (IfcjError, MemoryError) as error:
                answer = _Failure(error)
            answers.put(answer)
    except (EOFError, ConnectionError):
        return


def _send_all(pipe: Connection, answers: SimpleQueue[Any]) -> None:
    try:
        while True:
            pipe.send(answers.get())
    except ConnectionError:
        pass
    finally:  # The parent learns of any failure here by the end of the pipe.
        os._exit(1)
