"""`ifcj.convert_many`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Unpack

from ifcj.api.check import baseline_of, reading_options, settings_of
from ifcj.api.convert import SUFFIXES, Conversion, ConvertOptions, To, convert, form_of, other_form
from ifcj.api.read import refuse_unknown
from ifcj.files.folders import as_list, expand_folders
from ifcj.files.output import TEMPORARY_SUFFIX, temporary_prefix
from ifcj.files.sources import Anchored, ReadOptions, anchored
from ifcj.model.errors import IfcjError, UsageError, WriteError
from ifcj.parallel.batch import run_batch

if TYPE_CHECKING:
    from concurrent.futures import Executor

_SUFFIX_OF = {"spf": ".ifc", "json": ".json", "ndjson": ".ndjson"}


@dataclass(frozen=True, slots=True)
class _Job(Anchored):
    """An input, with where and how it is written."""

    target: Anchored
    to: To


def convert_many(
    sources: Iterable[str | os.PathLike[str]],
    folder: str | os.PathLike[str],
    *,
    executor: Executor | None = None,
    **options: Unpack[ConvertOptions],
) -> list[Conversion | IfcjError]:
    """Convert files, and the models under folders, into `folder`, which mirrors each folder's tree.

    Returns the Conversion or the error of each input, in order. With `update`, an output that is newer than
    its input is left alone. Two inputs with one output name raise UsageError before anything is written.
    """
    refuse_unknown(options, ConvertOptions, "convert_many")
    to = form_of(None, options)
    if options.get("lint") is not False:
        settings_of(options)
        baseline_of(options)
    if (baseline := options.get("baseline")) is not None:
        options["baseline"] = anchored(baseline)
    if os.path.exists(folder) and not os.path.isdir(folder):
        raise UsageError("the output of several inputs is a folder, but this is a file", os.fspath(folder))
    jobs = list(_jobs(as_list(sources), os.fspath(folder), to))
    _refuse_clashes(jobs)
    reading = reading_options(options)
    rest: ConvertOptions = {key: value for key, value in options.items() if key not in reading}  # type: ignore[assignment]
    try:
        return list(run_batch(partial(_convert_one, rest), jobs, executor, **reading))
    finally:
        _remove_leftovers(jobs)


def _jobs(sources: Iterable[str | os.PathLike[str]], folder: str, to: To | None) -> Iterator[_Job]:
    inside = os.path.join(os.path.realpath(folder), "")
    for source in [os.fspath(each) for each in sources]:
        is_folder = os.path.isdir(source)
        # An output folder within an input folder holds the results of an earlier run.
        nested = is_folder and not os.path.join(os.path.realpath(source), "").startswith(inside)
        for path in expand_folders(source):
            if nested and os.path.realpath(path).startswith(inside):
                continue
            relative = os.path.relpath(path, source) if is_folder else os.path.basename(path)
            plain = relative[:-3] if relative.lower().endswith(".gz") else relative
            stem, suffix = os.path.splitext(plain)
            form: To = to or other_form(plain)
            target = os.path.join(folder, (stem if suffix.lower() in SUFFIXES else plain) + _SUFFIX_OF[form])
            yield _Job(path, os.path.abspath(path), anchored(target), form)


def _refuse_clashes(jobs: list[_Job]) -> None:
    inputs = {os.path.realpath(job) for job in jobs}
    writers: dict[str, _Job] = {}
    for job in jobs:
        target = os.path.realpath(job.target)
        # Two names that differ in letter case are one file on Windows and macOS.
        first = writers.setdefault(target.casefold(), job)
        if first is not job:
            raise UsageError(f"{first.name} and {job.name} would both be written to {job.target}")
        if target in inputs:
            raise UsageError(f"{job.name} would be written to {job.target}, which is also an input")


def _convert_one(options: ConvertOptions, job: _Job, **reading: Unpack[ReadOptions]) -> Conversion:
    try:
        os.makedirs(os.path.dirname(job.target.path), exist_ok=True)
    except OSError as error:
        raise WriteError(f"cannot make its folder: {error.strerror}", job.target.name) from None
    return convert(job, job.target, **{**options, **reading, "to": job.to})  # type: ignore[arg-type]


def _remove_leftovers(jobs: list[_Job]) -> None:
    """A worker that was killed could not remove its temporary file."""
    prefixes: dict[str, set[str]] = {}
    for job in jobs:
        folder, name = os.path.split(job.target.path)
        prefixes.setdefault(folder, set()).add(temporary_prefix(name))
    for folder, ours in prefixes.items():
        with suppress(OSError):
            for name in os.listdir(folder):
                if name.endswith(TEMPORARY_SUFFIX) and name.removesuffix(TEMPORARY_SUFFIX)[:-8] in ours:
                    os.remove(os.path.join(folder, name))
