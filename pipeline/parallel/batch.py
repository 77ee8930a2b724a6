"""Runs a function on many models, here or on an executor."""

from __future__ import annotations

import gc
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeVar, Unpack

from ifcj.files.locations import Local, location_of
from ifcj.files.sources import ReadOptions, name_of, text_of
from ifcj.model.errors import IfcjError, WorkerError
from ifcj.parallel.pool import processes_for, runner

if TYPE_CHECKING:
    from concurrent.futures import Executor

T = TypeVar("T")

# Opening a model costs about as much as reading this many more bytes of it.
_EACH_FILE = 128 << 10
# No process waits long for one that has a file of this size.
_SMALL = 4 << 20


class _Task:
    """One call. It is no tuple, since Dask looks into those: it would run one that begins with a function."""

    def __init__(self, function: Callable[..., Any], source: Any, details: tuple[Any, ...]) -> None:
        self.function, self.source, self.details = function, source, details

    def run(self, **options: Unpack[ReadOptions]) -> Any:
        try:
            return self.function(self.source, *self.details, **options)
        except IfcjError as error:
            error.file = error.file or name_of(self.source)
            return error.with_traceback(None)
        except MemoryError:
            return WorkerError("there is not enough memory for this model", name_of(self.source))


def run_batch(
    function: Callable[..., T],
    sources: Iterable[Any],
    executor: Executor | None = None,
    details: Sequence[Any] = (),
    park: Callable[[T], T] | None = None,
    **options: Unpack[ReadOptions],
) -> Iterator[T | IfcjError]:
    """Yield `function(source, **options)`, or its error, for each source in order.

    With `details`, each source is followed by its own item of them. Without an executor, many small files go to
    several processes, and a large file is itself spread over them. `park` makes an executor's result small as soon
    as it arrives, which may be long before its turn.
    """
    tasks = [_Task(function, source, tuple(details[place : place + 1])) for place, source in enumerate(sources)]
    jobs, progress = options.get("jobs", 1), options.get("progress")
    if len(tasks) == 1 and executor is None:
        yield tasks[0].run(**options)
        return
    alone: ReadOptions = {**options, "jobs": 1, "progress": None}
    if executor is not None:
        results = _submitted(executor, tasks, alone, park)
    elif jobs != 1 and (processes := _processes_for_files([task.source for task in tasks], jobs)) > 1:
        results = runner(processes)("files", _run, alone, tasks)
    else:
        results = (_run({**alone, "jobs": jobs}, task) for task in tasks)
    for done, result in enumerate(results, start=1):
        if progress:
            progress("files", done, len(tasks))
        yield result


def _run(options: ReadOptions, task: _Task) -> Any:
    result = task.run(**options)
    # A model has cycles, and the collector may be off. All that was made since the last task is young.
    gc.collect(0)
    return result


def _submitted(
    executor: Executor, tasks: list[_Task], options: ReadOptions, park: Callable[[Any], Any] | None
) -> Iterator[Any]:
    from concurrent.futures import as_completed

    names = [name_of(task.source) for task in tasks]
    for task in tasks:
        task.source = _portable(task.source, options)
    # A future and its result are let go once they are passed on, so that a long batch does not hold them all.
    places = {executor.submit(_run, options, task): place for place, task in enumerate(tasks)}
    finished = as_completed(places)
    ready: dict[int, Any] = {}
    try:
        for due in range(len(tasks)):
            while due not in ready:
                future = next(finished)
                place = places.pop(future)
                try:
                    result = future.result()
                except Exception as error:  # Each kind of executor has its own errors for a lost worker.
                    result = WorkerError(f"the worker failed: {type(error).__name__}: {error}", names[place])
                ready[place] = park(result) if park and not isinstance(result, IfcjError) else result
            yield ready.pop(due)
    finally:
        for future in places:
            future.cancel()


def _portable(source: Any, options: ReadOptions) -> Any:
    """The source in a form that a worker on another machine can read."""
    from ifcj.model.limits import Limits

    if location := location_of(source):
        return location.portable()
    return text_of(source, options.get("limits") or Limits()) if hasattr(source, "read") else source


def _processes_for_files(sources: list[Any], jobs: int) -> int:
    """How many processes take whole files. It is 1 unless that keeps them all busy, and is worth their start."""
    locations = list(map(location_of, sources))
    if any(each and each.in_memory for each in locations):  # A spawned process would not see it.
        return 1
    try:
        sizes = [
            each.size() for each in locations if each and (not isinstance(each, Local) or os.path.isfile(each.path))
        ]
    except OSError:
        return 1
    if len(sizes) < len(sources):
        return 1
    processes = processes_for(jobs, sum(sizes) + len(sizes) * _EACH_FILE)
    return processes if max(sizes, default=0) <= max(_SMALL, sum(sizes) // (2 * processes)) else 1
