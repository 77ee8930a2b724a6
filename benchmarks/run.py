"""Times ifcj beside IfcOpenShell and web-ifc, and prints the tables of docs/performance.md.

It needs the `peers` extra and the corpus in ../shared. For web-ifc, run `npm install` in benchmarks/peers.
A time is the median of the runs, with the lowest and the highest in brackets. On Windows, processor times show as nan.
"""

import argparse
import hashlib
import os
import platform
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from importlib.metadata import version
from itertools import product
from pathlib import Path
from statistics import median

from chart import draw_chart
from jobs import (
    HERE,
    IFCJ,
    JOBS,
    NEEDS,
    SPAWNING_IFCJ,
    WEB_IFC,
    Subject,
    batch_of_models,
    grown,
    largest_of_corpus,
    peer_command,
)
from measuring import Command, Peak, Time, busy_and_stolen, peak_memory, timed

_MB = 10**6
_PARTS = ("duplex", "haus", "bridge", "spawn", "growth", "small", "batch")
# The jobs of the parts "spawn" and "growth".
_MAIN_JOBS = ("flat", "nested", "from-nested", "lint")
_CORPUS_MODELS = 4
# The median of three can be a third off for a job that takes less than a second.
_RUNS_OF_SHORT_JOBS = 11
_ONE_JOB = ("--jobs", "1")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=_PARTS, default=_PARTS)
    parser.add_argument("--only", nargs="+", choices=JOBS, default=list(JOBS), help="the jobs to time")
    parser.add_argument("--runs", type=int, default=3, help="a time is the median of this many")
    parser.add_argument("--models", type=Path, help="keep the large models in this folder, and use those that it has")
    parser.add_argument("--shrink", type=int, default=1, help="make the large models this many times smaller")
    parser.add_argument("--chart", type=Path, help="draw the duplex's times into this SVG file")
    options = parser.parse_args()
    versions = f"ifcj {version('ifcj')}, IfcOpenShell {version('ifcopenshell')}, Python {platform.python_version()}"
    print(f"{versions}; {platform.system()} on {os.cpu_count()} cores; median of {options.runs}")
    for part in options.parts:
        before = busy_and_stolen()
        print()
        with tempfile.TemporaryDirectory() as folder:
            for line in _part(part, options, Path(folder)):
                print(line, flush=True)
        busy, stolen = (now - then for now, then in zip(busy_and_stolen(), before, strict=True))
        print(f"\nThe host withheld {stolen / ((busy + stolen) or 1):.0%} of the processor time.", flush=True)


def _part(part: str, options: argparse.Namespace, folder: Path) -> Iterator[str]:
    def large(model: str) -> Subject:
        return Subject(grown(model, options.models or folder, options.shrink), folder)

    names = [name for name in JOBS if name in options.only or name in map(NEEDS.get, options.only)]
    main_jobs = [name for name in names if name in _MAIN_JOBS]
    match part:
        case "spawn":
            return _spawn(main_jobs, options.runs, large("double"))
        case "growth":
            return _growth(main_jobs, large("duplex"), large("huge"))
        case "small":
            return _small(max(options.runs, _RUNS_OF_SHORT_JOBS), folder)
        case "batch":
            return _batch(folder)
    names = [name for name in names if part in JOBS[name].models]
    return _model(part, large(part), names, options.runs, options.chart if part == "duplex" else None)


def _times(commands: Mapping[str, Command], runs: int) -> dict[str, list[Time]]:
    """The commands take turns, so that a slow spell of the machine meets them all."""
    times: dict[str, list[Time]] = {name: [] for name in commands}
    for _ in range(runs):
        for name, command in commands.items():
            times[name].append(time := timed(command))
            print(f"  {name}: {time.wall:.2f} s, processor {time.processor:.2f} s", file=sys.stderr, flush=True)
    return times


def _middle(times: list[Time]) -> Time:
    return Time(*map(median, zip(*times, strict=True)))


def _spread(values: Iterable[float], digits: int, unit: str) -> str:
    ordered = sorted(values)
    middle = f"{median(ordered):.{digits}f}{unit}"
    return f"{middle} ({ordered[0]:.{digits}f}–{ordered[-1]:.{digits}f})" if len(ordered) > 1 else middle


def _wall_and_processor(times: list[Time], digits: int = 2) -> str:
    return f"{_spread((each.wall for each in times), digits, ' s')} | {_middle(times).processor:.{digits}f} s"


def _ratio(theirs: list[Time], ours: list[Time]) -> str:
    """Each run has its own ratio, of times that were taken one after the other."""
    return _spread((their.wall / our.wall for their, our in zip(theirs, ours, strict=True)), 1, "×")


def _table(*headings: str) -> str:
    return f"| {' | '.join(headings)} |\n| --- |{' ---: |' * (len(headings) - 1)}"


def _model(model: str, subject: Subject, names: list[str], runs: int, chart: Path | None) -> Iterator[str]:
    yield f"### {model}, {subject.size / _MB:.0f} MB\n"
    jobs = {name: JOBS[name] for name in names}
    commands: dict[str, Command] = {"peer open": peer_command("open_only", subject)} if "flat" in jobs else {}
    for name, job in jobs.items():
        commands[name] = job.command(subject)
        commands[f"{name} alone"] = [*job.command(subject), *_ONE_JOB]
        commands[f"peer {job.peer}"] = peer_command(job.peer, subject)
    if "flat" in jobs and shutil.which("node") and (HERE / "peers" / "node_modules").exists():
        commands["web-ifc"] = [*WEB_IFC, subject.spf, subject.output(".web-ifc.ndjson")]
    times = _times(commands, runs)
    peers = {name: times[f"peer {job.peer}"] for name, job in jobs.items()}

    yield _table("job", "IfcOpenShell", "processor", "ifcj", "processor", "as fast")
    for name, job in jobs.items():
        peer, ours = peers[name], times[name]
        yield f"| {job.title} | {_wall_and_processor(peer, 1)} | {_wall_and_processor(ours)} | {_ratio(peer, ours)} |"
    yield "\n" + _table("job", "`--jobs 1`", "processor", "as fast", "default's PSS", "÷ the SPF")
    for name, job in jobs.items():
        alone, pss = times[f"{name} alone"], peak_memory(commands[name]).pss
        speed = f"{_wall_and_processor(alone)} | {_ratio(peers[name], alone)}"
        yield f"| {job.title} | {speed} | {pss / _MB:.0f} MB | {pss / subject.size:.1f} |"
    for who, name in ("IfcOpenShell's bare `open`", "peer open"), ("web-ifc's conversion", "web-ifc"):
        if name in times:
            time = _spread((each.wall for each in times[name]), 2, " s")
            yield f"\n{who} takes {time}, or {_ratio(times[name], times['flat'])} as long as ifcj's flat conversion."
    if chart:
        bars = [(job.title, _middle(times[name]).wall, _middle(peers[name]).wall) for name, job in jobs.items()]
        chart.write_text(draw_chart(f"The duplex, {subject.size / _MB:.0f} MB: seconds", bars), "utf-8")


def _spawn(names: list[str], runs: int, large: Subject) -> Iterator[str]:
    def compared(subject: Subject, name: str, runs: int) -> tuple[str, float, float]:
        command = JOBS[name].command(subject, SPAWNING_IFCJ)
        ours, alone = map(_middle, _times({name: command, f"{name} alone": [*command, *_ONE_JOB]}, runs).values())
        wall, processor = ours.wall / alone.wall, ours.processor / alone.processor
        cells = f"{ours.wall:.2f} s | {wall:.2f} | {ours.processor:.2f} s | {processor:.2f}"
        return f"| {JOBS[name].title} | {subject.size / _MB:.1f} MB | {cells} |", wall, processor

    table = _table("job", "SPF", "time", "÷ `--jobs 1`", "processor", "÷ `--jobs 1`")
    yield f"### Spawned workers: the {_CORPUS_MODELS} largest models of the corpus\n\n{table}"
    walls, processors = [], []
    for spf, name in product(largest_of_corpus(_CORPUS_MODELS), names):
        row, wall, processor = compared(Subject(spf, large.folder), name, max(runs, _RUNS_OF_SHORT_JOBS))
        walls.append(wall)
        processors.append(processor)
        yield row
    if names:
        worst = f"{max(walls):.2f} times the time of `--jobs 1`, and {max(processors):.2f} times its processor time"
        yield f"\nAt worst, the default takes {worst}."
    yield f"\n### Spawned workers: a model just large enough to get them\n\n{table}"
    for name in names:
        yield compared(large, name, runs)[0]


def _growth(names: list[str], small: Subject, large: Subject) -> Iterator[str]:
    factor = large.size / small.size
    yield f"### Growth from {small.size / _MB:.0f} MB to {large.size / _MB:.0f} MB\n"
    yield _table("job", "time", "growth per MB", "PSS", "÷ the SPF", "growth per MB")
    peaks = dict(_each_once(names, small))
    for name, after in _each_once(names, large):
        time = f"{after.seconds:.1f} s | {after.seconds / peaks[name].seconds / factor:.2f}×"
        growth = after.pss / peaks[name].pss / factor
        memory = f"{after.pss / _MB:.0f} MB | {after.pss / large.size:.1f} | {growth:.2f}×"
        yield f"| {JOBS[name].title} | {time} | {memory} |"
    if "from-nested" in names:
        yield "\nAt both sizes, the original and the result of the round trip give the same flat JSON."


def _each_once(names: list[str], subject: Subject) -> Iterator[tuple[str, Peak]]:
    """Run the jobs, and stop the benchmark if the round trip lost anything. Each output goes once it has served."""
    original = None
    for name in names:
        yield name, peak_memory(JOBS[name].command(subject))
        if name == "flat":
            original = _digest_and_delete(subject.output(".flat.json"))
        elif name == "from-nested":
            subject.output(".nested.json").unlink()
            result = Subject(subject.output(".back.ifc"), subject.folder)
            if _flat_digest(result) != (original or _flat_digest(subject)):
                raise SystemExit(f"the round trip changed {subject.spf}")
            result.spf.unlink()


def _flat_digest(subject: Subject) -> bytes:
    timed(JOBS["flat"].command(subject))
    return _digest_and_delete(subject.output(".flat.json"))


def _digest_and_delete(path: Path) -> bytes:
    """A pipe would spare the disk nothing: ifcj holds standard output back in a file until it is complete."""
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").digest()
    path.unlink()
    return digest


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
    house = Subject(HERE.parent / "samples" / "house.ifc", folder)
    pairs: dict[str, tuple[Command, Command]] = {
        "`ifcj --version`, beside `import typer`": ([IFCJ, "--version"], [sys.executable, "-c", "import typer"])
    }
    for job in (JOBS[name] for name in ("nested", "from-nested", "lint")):
        pairs[job.title] = job.command(house), peer_command(job.peer, house)
    yield f"### Start-up, and a model of {house.size / 1000:.0f} kB\n"
    yield _table("job", "peer", "processor", "ifcj", "processor", "as fast")
    for title, commands in pairs.items():
        ours, peer = _times(dict(zip(("ours", "peer"), commands, strict=True)), runs).values()
        yield f"| {title} | {_wall_and_processor(peer)} | {_wall_and_processor(ours)} | {_ratio(peer, ours)} |"


if __name__ == "__main__":
    main()
