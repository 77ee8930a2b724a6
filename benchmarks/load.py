"""Puts `ifcj serve` under load on loopback, and kills one of its workers halfway. It exits with 1 if a check fails.

It needs the `peers` extra and the corpus in ../shared.
"""

import argparse
import io
import os
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from hashlib import sha256
from pathlib import Path
from statistics import median
from typing import IO, NamedTuple

import httpx
import psutil
from jobs import HERE, IFCJ, SHARED
from measuring import timed

import ifcj

_SMALL_MODEL = HERE.parent / "samples" / "house.ifc"
_ROUTES: dict[str, Callable[[IO[bytes]], bytes | None]] = {
    "convert": lambda model: ifcj.convert(model).content,
    "lint": lambda model: ifcj.write_report(ifcj.check(model), format="json"),
    "properties": lambda model: ifcj.write_properties(model).content,
}
# Memory is level if the peak of the last third is within this factor of the first third's.
_LEVEL = 1.25
_MB = 10**6


class Call(NamedTuple):
    route: str
    name: str
    content: bytes
    right_answer: bytes


class Sample(NamedTuple):
    """`delay` is that of /healthz, and None if it did not answer. `memory` is that of all the service's processes."""

    delay: float | None
    memory: int


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clients", type=int, default=20)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--max-queue", type=int, default=12, help="fewer than the clients, so that some get a 503")
    parser.add_argument("--models", default="*.ifc", help="a pattern for the corpus's files")
    options = parser.parse_args()
    calls = [_call(route, path) for path in sorted(SHARED.glob(f"corpus/spf/{options.models}")) for route in _ROUTES]
    if not calls:
        raise SystemExit(f"no model in {SHARED} matches {options.models}")
    with tempfile.TemporaryDirectory() as folder:
        with _serving(folder, options.max_queue) as (server, url):
            checks = _small_model(url) | _load(server, url, calls, options.clients, options.seconds)
        checks["no temporary file is left"] = not os.listdir(folder)
    for text, holds in checks.items():
        print("ok    " if holds else "FAILED", text)
    sys.exit(not all(checks.values()))


def _call(route: str, path: Path) -> Call:
    model = io.BytesIO(path.read_bytes())
    model.name = path.name
    return Call(route, path.name, model.getvalue(), sha256(_ROUTES[route](model) or b"").digest())


@contextmanager
def _serving(folder: str, max_queue: int) -> Iterator[tuple[psutil.Process, str]]:
    command = [IFCJ, "serve", "--port", "0", "--max-queue", str(max_queue)]
    environment = os.environ | {"TMPDIR": folder, "IFCJ_TOKEN": ""}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            yield psutil.Process(process.pid), process.stdout.readline().split()[-1].decode()
        finally:
            process.terminate()


def _client(url: str, timeout: float = 120) -> httpx.Client:
    return httpx.Client(base_url=url, timeout=timeout, trust_env=False)


def _small_model(url: str) -> dict[str, bool]:
    files = {"model": (_SMALL_MODEL.name, _SMALL_MODEL.read_bytes())}
    with _client(url) as client:
        answers = [client.post("v1/lint", files=files).raise_for_status() for _ in range(11)]
    answered = median(each.elapsed.total_seconds() for each in answers)
    started = median(timed([IFCJ, "--version"]).wall for _ in range(5))
    text = f"{_SMALL_MODEL.name} is linted in {answered * 1000:.0f} ms, and `ifcj --version` takes {started * 1000:.0f}"
    return {text: answered < started}


def _load(server: psutil.Process, url: str, calls: list[Call], clients: int, duration: float) -> dict[str, bool]:
    end = time.monotonic() + duration
    with ThreadPoolExecutor(clients + 1) as threads:
        watching = threads.submit(_watch, server, url, end)
        sending = [threads.submit(_send, url, calls, seed, end) for seed in range(clients)]
        time.sleep(duration / 2)
        random.choice(server.children()).kill()
        outcomes, samples = sum((each.result() for each in sending), Counter()), watching.result()
    delays = [each.delay for each in samples if each.delay is not None]
    third = len(samples) // 3
    early, late = (max(each.memory for each in part) for part in (samples[:third], samples[-third:]))
    counts = ", ".join(f"{count:,} {outcome}" for outcome, count in outcomes.most_common())
    health = f"/healthz answered {len(delays)} of {len(samples)} times, at worst in {max(delays) * 1000:.0f} ms"
    return {
        f"{clients} clients for {duration:g} s: {counts}": "right" in outcomes
        and outcomes.keys() <= {"right", "503 busy", "503 worker-lost"},
        "the killed worker cost at most one request": outcomes["503 worker-lost"] <= 1,
        health: len(delays) == len(samples),
        f"peak memory: {early // _MB} MB in the first third, {late // _MB} MB in the last": late <= early * _LEVEL,
    }


def _send(url: str, calls: list[Call], seed: int, end: float) -> Counter[str]:
    outcomes, choose = Counter[str](), random.Random(seed).choice
    with _client(url) as client:
        while time.monotonic() < end:
            call = choose(calls)
            try:
                answer = client.post(f"v1/{call.route}", files={"model": (call.name, call.content)})
            except httpx.TransportError as error:
                outcomes[type(error).__name__] += 1
                continue
            if answer.status_code == 200:
                is_right = sha256(answer.content).digest() == call.right_answer
                outcomes["right" if is_right else f"wrong ({call.route} {call.name})"] += 1
            else:
                outcomes[f"{answer.status_code} {answer.json()['type'].rpartition(':')[2]}"] += 1
                time.sleep(int(answer.headers.get("Retry-After", 0)))
    return outcomes


def _watch(server: psutil.Process, url: str, end: float) -> list[Sample]:
    samples = []
    with _client(url, timeout=2) as client:
        while time.monotonic() < end:
            delay, memory = None, 0
            with suppress(httpx.HTTPError):
                delay = client.get("healthz").raise_for_status().elapsed.total_seconds()
            for process in (server, *server.children(recursive=True)):
                with suppress(psutil.Error):
                    memory += process.memory_info().rss
            samples.append(Sample(delay, memory))
            time.sleep(0.1)
    return samples


if __name__ == "__main__":
    main()
