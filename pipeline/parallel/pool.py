"""Decides where a stage's tasks run, and keeps the worker processes of a public function until it ends."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

from ifcj.model.errors import UsageError
from ifcj.model.work import Progress, Result, Runner, State, Task, run_here
from ifcj.parallel.threads import in_threads

if TYPE_CHECKING:
    from ifcj.parallel.parcels import Packer
    from ifcj.parallel.workers import Job, Worker

# Below this size, even threads and forked processes cost more than they save.
_LARGE = 8 << 20
_MOST_FORKED = 8
# A spawned worker imports ifcj and fills its caches anew. On less input, that takes the time that it would save.
_SPAWNED_FROM = 96 << 20
_BYTES_A_SPAWNED_WORKER = 32 << 20
# Each has its own copy of the model's index.
_MOST_SPAWNED = 4


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def processes_for(jobs: int, size: int) -> int:
    """How many processes work on `size` bytes. `jobs=0` means as many as are worth their start."""
    _refuse_negative(jobs)
    if jobs or size < _LARGE:
        return jobs or 1
    if _start_method() == "fork":
        return min(cores(), _MOST_FORKED)
    return min(cores(), _MOST_SPAWNED, size // _BYTES_A_SPAWNED_WORKER) if size >= _SPAWNED_FROM else 1


def runner(jobs: int = 1, progress: Progress | None = None, size: int = 0) -> Runner:
    """The runner for an input of `size` bytes."""
    _refuse_negative(jobs)

    def run(
        stage: str, work: Callable[[State, Task], Result], state: State, tasks: Sequence[Task], *, threads: bool = False
    ) -> Iterator[Result]:
        # Threads take turns between numpy's calls, so forked workers are faster where there can be any.
        threads = threads and (jobs > 1 or (not jobs and size >= _LARGE)) and _start_method() != "fork"
        count = min((jobs or cores()) if threads else processes_for(jobs, size), len(tasks))
        spread = in_threads if threads else _in_processes
        results = spread(work, state, tasks, count) if count > 1 else run_here(stage, work, state, tasks)
        for done, result in enumerate(results, start=1):
            if progress:
                progress(stage, done, len(tasks))
            yield result

    return run


@contextmanager
def working() -> Iterator[None]:
    """The work of a public function. Its stages share one pool, and no worker outlives it.

    The collector is paused: rows hold no cycles, and looking for some in millions of them would double the time.
    """
    with ExitStack() as stack:
        if gc.isenabled():
            stack.callback(gc.enable)
            gc.disable()
        if _POOL.get() is None:
            stack.callback(_POOL.reset, _POOL.set(stack.enter_context(closing(_Pool()))))
        yield


def _refuse_negative(jobs: int) -> None:
    if jobs < 0:
        raise UsageError("the number of jobs cannot be negative")


def _start_method() -> str:
    import multiprocessing
    import threading

    safe_to_fork = sys.platform == "linux" and threading.active_count() == 1
    return multiprocessing.get_start_method(allow_none=True) or ("fork" if safe_to_fork else "spawn")


def _in_processes(
    work: Callable[[State, Task], Result], state: State, tasks: Sequence[Task], count: int
) -> Iterator[Result]:
    from multiprocessing import current_process

    from ifcj.parallel.workers import Job

    if current_process().daemon:  # It may not have children.
        yield from run_here("", work, state, tasks)
    else:
        yield from (_POOL.get() or _Pool(keeps_workers=False)).run(Job(work, state, tasks), count)


class _Pool:
    """Forked workers see a stage's state for free, so each stage has new ones. Spawned workers wait for the next."""

    def __init__(self, keeps_workers: bool = True) -> None:
        self._keeps_workers = keeps_workers
        self._all: list[Worker] = []
        self._idle: list[Worker] = []
        self._packer: Packer | None = None

    def run(self, job: Job, count: int) -> Iterator[Any]:
        from ifcj.parallel.workers import Worker, collect

        method = _start_method()
        workers: list[Worker] = []
        if method != "fork":
            workers, self._idle = self._idle[:count], self._idle[count:]
        try:
            while len(workers) < count:
                workers.append(Worker(method, job, self._all))
                self._all.append(workers[-1])
                workers[-1].start()
            if method != "fork":
                self._hand_over(workers, job)
            results = collect(workers, len(job.tasks))
            for _ in range(len(job.tasks) - 1):
                yield next(results)
            # A stage may take its last result and never ask for the end, so the workers are set free before.
            last = next(results)
            if method != "fork" and self._keeps_workers:
                workers, self._idle = [], workers + self._idle
        finally:  # After an error, or if the stage was abandoned, they would still answer old tasks.
            self._end(workers)
        yield last

    def close(self) -> None:
        self._keeps_workers, self._idle = False, []
        self._end(self._all)

    def _hand_over(self, workers: list[Worker], job: Job) -> None:
        from ifcj.parallel.parcels import Packer, unpack
        from ifcj.parallel.workers import hand_over

        self._packer = self._packer or Packer()
        with self._packer.packed(job, set.intersection(*(each.known for each in workers))) as (labels, pickles):
            hand_over(workers, unpack, pickles)
        for worker in workers:
            worker.known.update(labels)

    def _end(self, workers: list[Worker]) -> None:
        for worker in workers:
            worker.kill()
        for worker in workers:
            worker.join()
        self._all = [each for each in self._all if each not in workers]


_POOL: ContextVar[_Pool | None] = ContextVar("pool", default=None)
