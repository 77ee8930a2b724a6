"""Spreads a stage's tasks over processes.

`ProcessPoolExecutor` is not used, because it waits for ever when a worker is killed in the middle of
sending a large result. Here each worker has a pipe of its own, which ends when either side does.
"""

from __future__ import annotations

import gc
import os
import pickle
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, NamedTuple

from ifcj.model.errors import IfcjError, UsageError, WorkerError
from ifcj.model.work import Progress, Result, Runner, State, Task, run_here
from ifcj.parallel.threads import in_threads

if TYPE_CHECKING:
    from multiprocessing.connection import Connection
    from queue import SimpleQueue


# Below this size, starting processes costs more than it saves.
LARGE = 2 << 20
_MOST_WORKERS = 8
# How many results a worker may be ahead of the one that is due, which bounds the memory that they take.
_AHEAD = 8
# A result of fewer bytes is not worth waiting for a slow task, so it does not count.
_SMALL = 64 << 10
# A worker has this many tasks in hand, so that it goes on when this process is slow to be scheduled.
_IN_HAND = 6
_AT_START = (
    "a worker process ended at its start; a script that asks for several jobs must keep its main part under "
    '`if __name__ == "__main__":`'
)


class _Failure(NamedTuple):
    error: Exception


class _Worker(NamedTuple):
    process: Any
    pipe: Connection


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

    def run(
        stage: str, work: Callable[[State, Task], Result], state: State, tasks: Sequence[Task], *, threads: bool = False
    ) -> Iterator[Result]:
        count = min(processes, len(tasks))
        spread = in_threads if threads else _in_pool
        results = spread(work, state, tasks, count) if count > 1 else run_here(stage, work, state, tasks)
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
    workers: list[_Worker] = []
    job = work, state, tasks
    try:
        for _ in range(count):
            here, there = context.Pipe()
            inherited = [here, *(each.pipe for each in workers)]
            arguments = (there, inherited, job) if method == "fork" else (there, [], None)
            workers.append(_Worker(context.Process(target=_serve, args=arguments, daemon=True), here))
            try:
                workers[-1].process.start()
            except OSError as error:
                raise WorkerError(f"cannot start a worker process: {error.strerror}; --jobs 1 needs none") from error
            there.close()
        if method != "fork":
            _hand_over(workers, job)
        yield from _collect(workers, len(tasks))
    finally:
        for process, pipe in workers:
            if process.pid is not None:
                process.kill()
                process.join()
            pipe.close()


def _hand_over(workers: list[_Worker], job: tuple[Any, ...]) -> None:
    """`Process.start` would wait for ever to hand a large job to a worker that has died, so each asks for it."""
    pickled = pickle.dumps(job, pickle.HIGHEST_PROTOCOL)
    for worker in workers:
        with _watching(worker, started=False):
            _receive(worker)
            worker.pipe.send_bytes(pickled)


def _collect(workers: list[_Worker], total: int) -> Iterator[Any]:
    from multiprocessing.connection import wait

    given: dict[_Worker, deque[int]] = {worker: deque() for worker in workers}
    ready: dict[int, bytes] = {}
    handed_out = 0
    for due in range(total):
        while due not in ready:
            while handed_out < min(total, due + _AHEAD * len(workers) + sum(map(_is_small, ready.values()))):
                worker = min(workers, key=lambda each: len(given[each]))
                # Long tasks must not queue up behind one worker while another has none.
                if len(given[worker]) >= min(_IN_HAND, 1 + (total - handed_out) // (8 * len(workers))):
                    break
                with _watching(worker):
                    worker.pipe.send(handed_out)
                given[worker].append(handed_out)
                handed_out += 1
            busy = [worker for worker in workers if given[worker]]
            stirring = wait([end for worker in busy for end in (worker.pipe, worker.process.sentinel)])
            for worker in busy:
                if worker.pipe in stirring or worker.process.sentinel in stirring:
                    with _watching(worker):
                        ready[given[worker].popleft()] = _receive(worker)
        result = pickle.loads(ready.pop(due))
        if isinstance(result, _Failure):
            raise result.error
        yield result


def _is_small(answer: bytes) -> bool:
    return len(answer) < _SMALL


def _receive(worker: _Worker) -> bytes:
    """On Windows the pipe of a worker that dies at its start stays open, so the process is watched too."""
    from multiprocessing.connection import wait

    if worker.pipe not in wait([worker.pipe, worker.process.sentinel]):
        raise EOFError
    return worker.pipe.recv_bytes()


@contextmanager
def _watching(worker: _Worker, started: bool = True) -> Iterator[None]:
    try:
        yield
    except (EOFError, OSError) as error:
        worker.process.join(5)
        status = worker.process.exitcode
        if not started and status is not None and status > 0:
            raise WorkerError(_AT_START) from error
        # Linux sends signal 9 when it runs out of memory.
        how = "it was killed, perhaps for lack of memory" if status == -9 else f"it ended with status {status}"
        raise WorkerError(f"a worker process was lost: {how}; --jobs 1 uses none") from error


def _serve(pipe: Connection, inherited: list[Connection], job: tuple[Any, ...] | None) -> None:
    import signal
    from queue import SimpleQueue
    from threading import Thread

    # Ctrl-C reaches the whole process group. The parent handles it, and ends the workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    gc.disable()
    for other in inherited:
        other.close()
    with suppress(EOFError, ConnectionError):
        if job is None:
            pipe.send(None)
            job = pipe.recv()
        work, state, tasks = job
        # A thread sends the answers, so that work goes on while a large one waits to be read.
        answers: SimpleQueue[Any] = SimpleQueue()
        Thread(target=_send_all, args=(pipe, answers), daemon=True).start()
        while True:
            task = tasks[pipe.recv()]
            try:
                answers.put(work(state, task))
            except Exception as error:
                answers.put(_failure(error))


def _send_all(pipe: Connection, answers: SimpleQueue[Any]) -> None:
    try:
        while True:
            try:
                pickled = pickle.dumps(answers.get(), pickle.HIGHEST_PROTOCOL)
            except Exception as error:
                pickled = pickle.dumps(_failure(error))
            pipe.send_bytes(pickled)
    finally:  # The parent learns of any failure here by the end of the pipe.
        os._exit(1)


def _failure(error: Exception) -> _Failure:
    """Another library's exception may not survive pickling, so only its text is sent."""
    if isinstance(error, IfcjError | MemoryError):
        return _Failure(error)
    from traceback import format_exception

    failed = WorkerError(f"the worker failed: {type(error).__name__}: {error}")
    failed.add_note("".join(format_exception(error)))
    return _Failure(failed)
