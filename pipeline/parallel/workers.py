"""Worker processes: how one starts and ends, and both sides of its pipe.

`ProcessPoolExecutor` is not used, because it waits for ever when a worker is killed in the middle of
sending a large result. Here each worker has a pipe of its own, which ends when either side does.
"""

from __future__ import annotations

import gc
import multiprocessing
import os
import pickle
import signal
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from queue import SimpleQueue
from threading import Thread
from typing import Any, NamedTuple

from ifcj.model.errors import IfcjError, WorkerError

# How many results a worker may be ahead of the one that is due, which bounds the memory that they take.
_AHEAD = 8
# A result of fewer bytes is not worth waiting for a slow task, so it does not count.
_SMALL = 64 << 10
# A worker has this many tasks in hand, so that it goes on when this process is slow to be scheduled.
_IN_HAND = 6
# No pickle is this short.
_BYTES_FOLLOW = b"b"
_AT_START = (
    "a worker process ended at its start; a script that asks for several jobs must keep its main part under "
    '`if __name__ == "__main__":`'
)


class _Failure(NamedTuple):
    error: Exception


class _Answer(NamedTuple):
    """Long bytes, such as a piece of the output, are not pickled, which saves two copies of them."""

    content: bytes
    is_pickled: bool


class Job(NamedTuple):
    """The work of one stage."""

    work: Callable[[Any, Any], Any]
    state: Any
    tasks: Sequence[Any]


class _Delivery(NamedTuple):
    """Announces a job that comes as pickles. `unpack` makes the job of them and of what the worker has kept."""

    unpack: Callable[[list[bytes], dict[Any, Any]], Job]
    pickles: int


class Worker:
    """A forked worker is born with its job. Any other is given one job after another by `hand_over`."""

    def __init__(self, method: str, job: Job, others: Sequence[Worker]) -> None:
        self.started = forked = method == "fork"
        # The labels of the parcels that it has been sent.
        self.known: set[Any] = set()
        context: Any = multiprocessing.get_context(method)
        ends: tuple[Connection, Connection] = context.Pipe()
        self.pipe, self._far_end = ends
        inherited = [self.pipe, *(each.pipe for each in others)]
        arguments = (self._far_end, inherited, job) if forked else (self._far_end, [], None)
        self.process = context.Process(target=_serve, args=arguments, daemon=True)

    def start(self) -> None:
        chosen = multiprocessing.get_start_method(allow_none=True)
        try:
            self.process.start()
        except OSError as error:
            raise WorkerError(f"cannot start a worker process: {error.strerror}; --jobs 1 needs none") from error
        finally:
            self._far_end.close()
            # Spawning fixes the program's start method at the system's default, which may be an unsafe fork.
            multiprocessing.set_start_method(chosen, force=True)

    def kill(self) -> None:
        if self.process.pid is not None:
            self.process.kill()

    def join(self) -> None:
        if self.process.pid is not None:
            self.process.join()
        self.pipe.close()


def hand_over(
    workers: list[Worker], unpack: Callable[[list[bytes], dict[Any, Any]], Job], pickles: list[bytes]
) -> None:
    """Send a job, and wait until each worker has unpacked it."""
    for worker in workers:
        with _watching(worker):
            # Sending much to a worker that has died at its start could wait for ever, so a new one speaks first.
            if not worker.started:
                _receive(worker)
                worker.started = True
            worker.pipe.send(_Delivery(unpack, len(pickles)))
            for each in pickles:
                worker.pipe.send_bytes(each)
    for worker in workers:
        with _watching(worker):
            answer = _receive(worker)
        _result(answer)


def collect(workers: list[Worker], total: int) -> Iterator[Any]:
    """Hand out the numbers of the tasks, and yield their results in order."""
    given: dict[Worker, deque[int]] = {worker: deque() for worker in workers}
    ready: dict[int, _Answer] = {}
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
        yield _result(ready.pop(due))


def _result(answer: _Answer) -> Any:
    result = pickle.loads(answer.content) if answer.is_pickled else answer.content
    if isinstance(result, _Failure):
        raise result.error
    return result


def _is_small(answer: _Answer) -> bool:
    return len(answer.content) < _SMALL


def _receive(worker: Worker) -> _Answer:
    """On Windows the pipe of a worker that dies at its start stays open, so the process is watched too."""
    if worker.pipe not in wait([worker.pipe, worker.process.sentinel]):
        raise EOFError
    content = worker.pipe.recv_bytes()
    return _Answer(worker.pipe.recv_bytes(), False) if content == _BYTES_FOLLOW else _Answer(content, True)


@contextmanager
def _watching(worker: Worker) -> Iterator[None]:
    try:
        yield
    except (EOFError, OSError) as error:
        worker.process.join(5)
        status = worker.process.exitcode
        if not worker.started and status is not None and status > 0:
            raise WorkerError(_AT_START) from error
        # Linux sends signal 9 when it runs out of memory.
        how = "it was killed, perhaps for lack of memory" if status == -9 else f"it ended with status {status}"
        raise WorkerError(f"a worker process was lost: {how}; --jobs 1 uses none") from error


def _serve(pipe: Connection, inherited: list[Connection], job: Job | None) -> None:
    # Ctrl-C reaches the whole process group. The parent handles it, and ends the workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    gc.disable()
    for other in inherited:
        other.close()
    # A thread sends the answers, so that work goes on while a large one waits to be read.
    answers: SimpleQueue[Any] = SimpleQueue()
    Thread(target=_send_all, args=(pipe, answers), daemon=True).start()
    if job is None:
        answers.put(None)
    kept: dict[Any, Any] = {}
    with suppress(EOFError, ConnectionError):
        while True:
            order = pipe.recv()
            pickles = [pipe.recv_bytes() for _ in range(order.pickles)] if isinstance(order, _Delivery) else []
            try:
                if pickles:
                    job = None  # The memory of the last one is free for the next.
                    job = order.unpack(pickles, kept)
                    answers.put(None)
                elif job:
                    answers.put(job.work(job.state, job.tasks[order]))
            except Exception as error:
                answers.put(_failure(error))


def _send_all(pipe: Connection, answers: SimpleQueue[Any]) -> None:
    try:
        while True:
            _send(pipe, answers.get())
    finally:  # The parent learns of any failure here by the end of the pipe.
        os._exit(1)


def _send(pipe: Connection, result: Any) -> None:
    if type(result) is bytes and len(result) >= _SMALL:
        pipe.send_bytes(_BYTES_FOLLOW)
        pipe.send_bytes(result)
        return
    try:
        pickled = pickle.dumps(result, pickle.HIGHEST_PROTOCOL)
    except Exception as error:
        pickled = pickle.dumps(_failure(error))
    pipe.send_bytes(pickled)


def _failure(error: Exception) -> _Failure:
    """Another library's exception may not survive pickling, so only its text is sent."""
    if isinstance(error, IfcjError | MemoryError):
        return _Failure(error)
    from traceback import format_exception

    failed = WorkerError(f"the worker failed: {type(error).__name__}: {error}")
    failed.add_note("".join(format_exception(error)))
    return _Failure(failed)
