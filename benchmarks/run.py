"""Times ifcj beside IfcOpenShell and web-ifc, and prints the tables of docs/performance.md.

It needs the `peers` extra and the corpus in ../shared. For web-ifc, run `npm install` in benchmarks/peers.
"""

import argparse
import os
import platform
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping
from importlib.metadata import version
from itertools import product
from pathlib import Path
from statistics import median

from chart import draw_chart
from jobs import HERE, IFCJ, JOBS, NEEDS, WEB_IFC, batch_of_models, grown, peer_command
from measuring import Command, busy_and_stolen, peak_memory, seconds

_MB = 10**6
_PARTS = ("duplex", "haus", "bridge", "growth", "small", "batch")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=_PARTS, default=_PARTS)
    parser.add_argument("--only", nargs="+", choices=JOBS, default=list(JOBS), help="the jobs to time")
    parser.add_argument("--runs", type=int, default=3, help="a time is the median of this many")
    parser.add_argument("--chart", type=Path, help="draw the duplex's times into this SVG file")
    options = parser.parse_args()
    jobs = [job for job in JOBS if job in options.only or job in map(NEEDS.get, options.only)]
    versions = f"ifcj {version('ifcj')}, IfcOpenShell {version('ifcopenshell')}, Python {platform.python_version()}"
    print(f"{versions}; {platform.system()} on {os.cpu_count()} cores; median of {options.runs}")
    for part in options.parts:
        before = busy_and_stolen()
        with tempfile.TemporaryDirectory() as folder:
            if part == "growth":
                lines = _growth(jobs, Path(folder))
            elif part == "batch":
                lines = _batch(Path(folder))
            elif part == "small":
                lines = _small(max(options.runs, 11), Path(folder))
            else:
                lines = _model(part, jobs, options.runs, Path(folder), options.chart if part == "duplex" else None)
            print("", *lines, sep="\n")
        busy, stolen = (now - then for now, then in zip(busy_and_stolen(), before, strict=True))
        print(f"\nThe host withheld {stolen / (busy + stolen):.0%} of the processor time.", flush=True)


def _medians(commands: Mapping[str, Command], runs: int) -> dict[str, float]:
    """The commands take turns, so that a slow spell of the machine meets them all."""
    times: dict[str, list[float]] = {name: [] for name in commands}
    for _ in range(runs):
        for name, command in commands.items():
            times[name].append(seconds(command))
            print(f"  {name}: {times[name][-1]:.2f} s", file=sys.stderr, flush=True)
    return {name: median(each) for name, each in times.items()}


def _table(*headings: str) -> str:
    return f"| {' | '.join(headings)} |\n| --- |{' ---: |' * (len(headings) - 1)}"


def _model(model: str, names: list[str], runs: int, folder: Path, chart: Path | None) -> Iterator[str]:
    spf = grown(model, folder)
    jobs = {name: JOBS[name] for name in names if model in JOBS[name].models}
    commands: dict[str, Command] = {"peer open": peer_command("open_only", spf)}
    for name, job in jobs.items():
        commands[name] = job.command(spf)
        commands[f"peer {job.peer}"] = peer_command(job.peer, spf)
    if "flat" in jobs and shutil.which("node") and (HERE / "peers" / "node_modules").exists():
        commands["web-ifc"] = [*WEB_IFC, spf, folder / "web-ifc.ndjson"]
    times = _medians(commands, runs)
    yield f"### {model}, {spf.stat().st_size / _MB:.0f} MB\n"
    yield _table("job", "IfcOpenShell", "ifcj", "as fast", "`--jobs 1`", "as fast", "PSS", "sum of RSS")
    for name, job in jobs.items():
        peer, peak = times[f"peer {job.peer}"], peak_memory(job.command(spf))
        ours, alone = times[name], seconds([*job.command(spf), "--jobs", "1"])
        speed = f"{peer:.1f} s | {ours:.2f} s | **{peer / ours:.1f}×** | {alone:.2f} s | {peer / alone:.1f}×"
        yield f"| {job.title} | {speed} | {peak.pss / _MB:.0f} MB | {peak.rss / _MB:.0f} MB |"
    if "flat" in jobs:
        others = {"IfcOpenShell's bare `open`": times["peer open"], "web-ifc's conversion": times.get("web-ifc")}
        yield ""
        for who, time in others.items():
            if time:
                yield f"{who} takes {time:.2f} s, or {time / times['flat']:.2f} times ifcj's flat conversion."
    if chart:
        bars = [(job.title, times[name], times[f"peer {job.peer}"]) for name, job in jobs.items()]
        chart.write_text(draw_chart(f"The duplex, {spf.stat().st_size / _MB:.0f} MB: seconds", bars), "utf-8")


def _growth(names: list[str], folder: Path) -> Iterator[str]:
    small, large = grown("duplex", folder), grown("duplex300", folder)
    factor = large.stat().st_size / small.stat().st_size
    yield f"### Growth from {small.stat().st_size / _MB:.0f} MB to {large.stat().st_size / _MB:.0f} MB\n"
    yield _table("job", "time", "growth per MB", "PSS", "growth per MB")
    for job in (
        JOBS[name] for name in names if name not in ("ndjson", "lint-all", "ids", "properties", "wide", "edit", "diff")
    ):
        before, after = (peak_memory(job.command(each)) for each in (small, large))
        time = f"{after.seconds:.1f} s | {after.seconds / before.seconds / factor:.2f}×"
        yield f"| {job.title} | {time} | {after.pss / _MB:.0f} MB | {after.pss / before.pss / factor:.2f}× |"


def _batch(folder: Path) -> Iterator[str]:
    models = batch_of_models(folder / "models")
    by_size = sorted({each.stat().st_size: each for each in models}.items(), reverse=True)
    inputs = [by_size[0][1]], [each for _, each in by_size[:3]], models
    total = sum(each.stat().st_size for each in models)
    yield f"### A batch of {len(models)} models, {total / _MB:.0f} MB; the largest has {by_size[0][0] / _MB:.1f} MB\n"
    yield _table("table", "the largest", "the three largest", f"all {len(models)}", "time for all")
    for layout, suffix in product(("--wide", ""), ("parquet", "csv", "ndjson", "json", "xlsx")):
        table = folder / f"table.{suffix}"
        peaks = [peak_memory([IFCJ, "properties", *each, *layout.split(), "-o", table]) for each in inputs]
        table.unlink()
        sizes = " | ".join(f"{each.pss / _MB:.0f} MB" for each in peaks)
        yield f"| {f'{layout} {suffix}'.strip()} | {sizes} | {peaks[-1].seconds:.1f} s |"


def _small(runs: int, folder: Path) -> Iterator[str]:
    spf = Path(shutil.copy(HERE.parent / "samples" / "house.ifc", folder))
    pairs: dict[str, tuple[Command, Command]] = {
        "`ifcj --version`, beside `import typer`": ([IFCJ, "--version"], [sys.executable, "-c", "import typer"])
    }
    for job in (JOBS[name] for name in ("nested", "from-nested", "lint")):
        pairs[job.title] = job.command(spf), peer_command(job.peer, spf)
    yield f"### Start-up, and a model of {spf.stat().st_size / 1000:.0f} kB\n"
    yield _table("job", "peer", "ifcj", "ifcj's time ÷ the peer's")
    for title, (ours, peer) in pairs.items():
        times = _medians({"ours": ours, "peer": peer}, runs)
        yield f"| {title} | {times['peer']:.3f} s | {times['ours']:.3f} s | {times['ours'] / times['peer']:.2f} |"


if __name__ == "__main__":
    main()
