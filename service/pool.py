"""Keeps the worker processes warm, holds each job to its limits, and bounds the queue."""

import asyncio
import logging
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil  # type: ignore[import-untyped]

from ifcj.model.errors import UsageError, WorkerError
from ifcj.service.jobs import Done, Failed, Job
from ifcj.service.problems import Kind, Refusal, no_room
from ifcj.service.settings import TOKEN_VARIABLE, Settings
from ifcj.service.worker import LENGTH, framed

# Only Linux enforces a limit of memory by itself, and counts address space rather than use. So the server measures.
_MEASURING_INTERVAL = 0.05
# Python seldom gives memory back, so a worker that has grown by this much is replaced.
_MOST_GROWTH = 192 << 20
_MOST_JOBS = 2000
_PAUSE_AFTER_FAILED_START = 1

_log = logging.getLogger(__name__)


class _Worker:
    """One process. Its pipes raise EOFError or OSError once it has died."""

    def __init__(self, process: asyncio.subprocess.Process) -> None:
        self.process = process
        self._jobs = 0

    async def greet(self) -> None:
        self._measured = psutil.Process(await self._reply())
        self.warm_memory = self.memory()

    async def perform(self, job: Job, most_memory: int) -> Done | Failed | Refusal:
        assert self.process.stdin is not None
        self._jobs += 1
        self.process.stdin.write(framed(job))
        replying = asyncio.ensure_future(self._reply())
        try:
            while not (await asyncio.wait([replying], timeout=_MEASURING_INTERVAL))[0]:
                if self.memory() > most_memory:
                    cause = f"the job needs more than {most_memory:,} bytes of memory; --max-memory sets this limit"
                    raise Refusal(Kind.LIMIT, cause)
        finally:
            replying.cancel()
        reply: Done | Failed | Refusal = replying.result()
        return reply

    def memory(self) -> int:
        try:
            return int(self._measured.memory_info().rss)
        except psutil.Error:
            return 0

    def is_worn(self, most_memory: int) -> bool:
        """What one job has left behind must not use up the next one's memory."""
        growth = min(_MOST_GROWTH, (most_memory - self.warm_memory) // 2)
        return self._jobs >= _MOST_JOBS or self.memory() > self.warm_memory + growth

    async def end(self) -> None:
        """Windows removes no file that a process has open, so this waits."""
        with suppress(ProcessLookupError):
            if self.process.returncode is None:
                self.process.kill()
        await self.process.wait()

    async def _reply(self) -> Any:
        assert self.process.stdout is not None
        (length,) = LENGTH.unpack(await self.process.stdout.readexactly(LENGTH.size))
        return pickle.loads(await self.process.stdout.readexactly(length))


class Pool:
    """A request holds a place from before its upload until its answer is sent, so the places bound the disk too."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._idle: asyncio.Queue[_Worker] = asyncio.Queue()
        self._warm: set[_Worker] = set()
        self.admitted = 0
        self.running = 0

    @property
    def workers(self) -> int:
        return len(self._warm)

    @asynccontextmanager
    async def started(self) -> AsyncIterator[None]:
        """The workers are warm within the block. After it, they and all temporary files are gone."""
        with tempfile.TemporaryDirectory(prefix="ifcj-serve-", ignore_cleanup_errors=True) as self._folder:
            starts = [asyncio.get_running_loop().create_future() for _ in range(self._settings.workers)]
            keepers = [asyncio.create_task(self._keep_one(each)) for each in starts]
            try:
                if not all(await asyncio.gather(*starts)):
                    raise WorkerError("a worker process ended at its start")
                if (least := max(each.warm_memory for each in self._warm)) >= self._settings.max_memory:
                    raise UsageError(f"--max-memory must be more than the {least >> 20}M that an idle worker takes")
                yield
            finally:
                for keeper in keepers:
                    keeper.cancel()
                await asyncio.wait(keepers)

    @contextmanager
    def place(self) -> Iterator[Path]:
        """A folder for one request's files. Raises Refusal if the queue is full."""
        if self.admitted >= self._settings.workers + self._settings.max_queue:
            raise Refusal(Kind.BUSY, "all workers are busy and the queue is full; try again shortly")
        try:
            os.makedirs(self._folder, mode=0o700, exist_ok=True)  # Systems clear old temporary folders away.
            folder = tempfile.mkdtemp(dir=self._folder)
        except OSError as error:
            raise no_room(error) from None
        self.admitted += 1
        try:
            yield Path(folder)
        finally:
            self.admitted -= 1
            shutil.rmtree(folder, ignore_errors=True)

    async def perform(self, job: Job) -> Done | Failed:
        """Raises Refusal. If it is cancelled, the job stops."""
        worker, reusable = await self._next_worker(), False
        most_time, most_memory = self._settings.max_time, self._settings.max_memory
        self.running += 1
        try:
            async with asyncio.timeout(most_time):
                reply = await worker.perform(job, most_memory)
            if isinstance(reply, Refusal):
                raise reply
            if isinstance(reply, Failed) and reply.trace:
                _log.error("a job failed", extra={"trace": reply.trace})
            else:
                reusable = not worker.is_worn(most_memory)
            return reply
        except TimeoutError:
            cause = f"the job took more than {most_time:g} s; --max-time sets this limit"
            raise Refusal(Kind.OUT_OF_TIME, cause) from None
        except (EOFError, OSError):
            raise Refusal(Kind.WORKER_LOST, "the worker process ended before the job did; try again") from None
        finally:
            self.running -= 1
            if reusable:
                self._idle.put_nowait(worker)
            else:
                await worker.end()

    async def _next_worker(self) -> _Worker:
        # Each job that is ahead ends within its limit, so a longer wait means that no worker can start.
        turns = 1 + self.admitted // self._settings.workers
        try:
            async with asyncio.timeout(turns * self._settings.max_time + self._settings.patience):
                while (worker := await self._idle.get()).process.returncode is not None:
                    pass
        except TimeoutError:
            raise Refusal(Kind.BUSY, "no worker came free in time; try again") from None
        return worker

    async def _keep_one(self, first_start: asyncio.Future[bool]) -> None:
        """Whenever the worker ends, for whatever reason, another takes its place."""
        while True:
            try:
                async with self._new_worker() as worker:
                    self._idle.put_nowait(worker)
                    if not first_start.done():
                        first_start.set_result(True)
                    await worker.process.wait()
            except (EOFError, OSError, psutil.Error) as error:
                _log.warning("a worker process did not start: %s", error)
                if not first_start.done():
                    first_start.set_result(False)
                await asyncio.sleep(_PAUSE_AFTER_FAILED_START)

    @asynccontextmanager
    async def _new_worker(self) -> AsyncIterator[_Worker]:
        # In a group of its own, a worker that is still starting does not get the terminal's Ctrl-C.
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", "ifcj.service.worker", self._folder),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={name: value for name, value in os.environ.items() if name != TOKEN_VARIABLE},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        worker = _Worker(process)
        try:
            await worker.greet()
            self._warm.add(worker)
            yield worker
        finally:
            self._warm.discard(worker)
            await worker.end()
