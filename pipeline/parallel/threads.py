"""Spreads array code over threads of this process."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence

from ifcj.model.errors import WorkerError
from ifcj.model.work import Result, State, Task

# Between two calls of numpy a thread needs the interpreter's lock, so more threads would mostly wait for it.
_MOST_THREADS = 4
# How many tasks a thread may be ahead of the one that is due, which bounds the memory that their results take.
_AHEAD = 2


def in_threads(
    work: Callable[[State, Task], Result], state: State, tasks: Sequence[Task], count: int
) -> Iterator[Result]:
    """The threads end before the last results are yielded, since a process that has threads cannot safely fork."""
    from concurrent.futures import Future, ThreadPoolExecutor

    count = min(count, _MOST_THREADS)
    executor = ThreadPoolExecutor(count, thread_name_prefix="ifcj")
    pending: deque[Future[Result]] = deque()
    try:
        for task in tasks:
            if len(pending) == _AHEAD * count:
                yield pending.popleft().result()
            try:
                pending.append(executor.submit(work, state, task))
            except RuntimeError as error:
                raise WorkerError(f"cannot start a thread: {error}; --jobs 1 needs none") from error
        executor.shutdown()
    finally:
        executor.shutdown(cancel_futures=True)
    while pending:
        yield pending.popleft().result()
