"""Runs a function on many models, here or on an executor."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, Unpack

from ifcj.files.sources import Anchored, ReadOptions, anchored, name_of, text_of
from ifcj.model.errors import IfcjError, WorkerError
from ifcj.parallel.pool import LARGE, processes_for, runner

if TYPE_CHECKING:
    from concurrent.futures import Executor

T = TypeVar("T")


def run_batch(
    function: Callable[..., T], sources: Iterable[Any], executor: Executor | None = None, **options: Unpack[ReadOptions]
) -> Iterator[T | IfcjError]:
    """Yield `function(source, **options)`, or its error, for each source in order.

    Without an executor, many small files go to several processes, and a large file is itself spread over them.
    """
    sources = list(sources)
    jobs, progress = options.get("jobs", 1), options.get("progress")
    if len(sources) == 1 and executor is None:
        yield _attempt((function, options), sources[0])
        return
    alone: ReadOptions = {**options, "jobs": 1, "progress": None}
    if executor is not None:
        results = _submitted(executor, function, sources, alone)
    elif _evenly_small(sources, jobs):
        results = runner(jobs)("files", _attempt, (function, alone), sources)
    else:
        results = (_attempt((function, {**alone, "jobs": jobs}), source) for source in sources)
    for done, result in enumerate(results, start=1):
        if progress:
            progress("files", done, len(sources))
        yield result


def _attempt(call: tuple[Callable[..., T], ReadOptions], source: Any) -> T | IfcjError:
    function, options = call
    try:
        return function(source, **options)
    except IfcjError as error:
        error.file = error.file or name_of(source)
        return error.with_traceback(None)
    except MemoryError:
        return WorkerError("there is not enough memory for this model", name_of(source))


def _submitted(
    executor: Executor, function: Callable[..., T], sources: list[Any], options: ReadOptions
) -> Iterator[T | IfcjError]:
    futures = [executor.submit(_attempt, (function, options), _portable(source, options)) for source in sources]
    try:
        for source, future in zip(sources, futures, strict=True):
            try:
                yield future.result()
            except Exception as error:  # Each kind of executor has its own errors for a lost worker.
                yield WorkerError(f"the worker failed: {type(error).__name__}: {error}", name_of(source))
    finally:
        for future in futures:
            future.cancel()


def _portable(source: Any, options: ReadOptions) -> Any:
    """The source in a form that a worker on another machine can read."""
    from ifcj.model.limits import Limits

    if isinstance(source, str | Path):
        return anchored(source)
    return text_of(source, options.get("limits") or Limits()) if hasattr(source, "read") else source


def _evenly_small(sources: list[Any], jobs: int) -> bool:
    """Whether one process a file keeps all processes busy, and is worth their start."""
    if not all(isinstance(each, str | Anchored | os.PathLike) and os.path.isfile(each) for each in sources):
        return False
    sizes = list(map(os.path.getsize, sources))
    processes = processes_for(jobs, sum(sizes) + len(sizes) * LARGE // 16)
    return processes > 1 and max(sizes, default=0) <= max(LARGE, sum(sizes) // (2 * processes))
