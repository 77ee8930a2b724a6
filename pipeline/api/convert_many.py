"""`ifcj.convert_many`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, Unpack

from ifcj.api.check import baseline_of, reading_options, settings_of
from ifcj.api.convert import SUFFIXES, Conversion, ConvertOptions, To, convert, form_of, other_form
from ifcj.api.read import refuse_unknown
from ifcj.files.folders import as_list, models_in
from ifcj.files.locations import Local, Location, locate, location_of, remove_leftovers
from ifcj.files.sources import ReadOptions
from ifcj.model.errors import IfcjError, UsageError, WriteError
from ifcj.model.model import Model
from ifcj.parallel.batch import run_batch

if TYPE_CHECKING:
    from concurrent.futures import Executor

_SUFFIX_OF = {"spf": ".ifc", "json": ".json", "ndjson": ".ndjson"}


class _Job(NamedTuple):
    """An input, with where and how it is written."""

    source: Location
    target: Location
    to: To


def convert_many(
    sources: Iterable[str | os.PathLike[str] | Location],
    folder: str | os.PathLike[str] | Location,
    *,
    executor: Executor | None = None,
    **options: Unpack[ConvertOptions],
) -> list[Conversion | IfcjError]:
    """Convert files, and the models under folders, into `folder`, which mirrors each folder's tree.

    Returns the Conversion or the error of each input, in order. With `update`, an output that is newer than
    its input is left alone. Two inputs with one output name raise UsageError before anything is written.
    """
    refuse_unknown(options, ConvertOptions, "convert_many")
    if options.get("original") is not None:
        raise UsageError("an original belongs to one document, so that must be the only input, and the output a file")
    to = form_of(None, options)
    if options.get("lint") is not False:
        settings_of(options)
        baseline_of(options)
    if (baseline := options.get("baseline")) is not None and not isinstance(baseline, Model):
        options["baseline"] = locate(baseline).portable()
    output = locate(folder)
    if isinstance(output, Local) and os.path.exists(output.path) and not output.is_folder():
        raise UsageError("the output of several inputs is a folder, but this is a file", output.name)
    jobs = [job for source in as_list(sources) for job in _jobs(_named(source), output, to)]
    _refuse_clashes(jobs)
    reading = reading_options(options)
    rest: ConvertOptions = {key: value for key, value in options.items() if key not in reading}  # type: ignore[assignment]
    if output.in_memory:  # What a worker wrote there would end with the worker.
        reading["jobs"] = 1
    work = partial(_convert_one, rest)
    try:
        return list(run_batch(work, [job.source for job in jobs], executor, jobs, **reading))
    finally:
        remove_leftovers([job.target for job in jobs])


def _named(source: object) -> Location:
    if (location := location_of(source)) is None:
        raise UsageError(f"each output is named after its input, which must be a path, not {type(source).__name__}")
    return location


def _jobs(source: Location, folder: Location, to: To | None) -> Iterator[_Job]:
    inside = folder.key() + "/"
    if source.is_folder():
        files = {relative: source.child(relative) for relative in models_in(source)}
        # An output folder within an input folder holds the results of an earlier run.
        if not (source.key() + "/").startswith(inside):
            files = {relative: file for relative, file in files.items() if not file.key().startswith(inside)}
    else:
        files = {source.file_name: source}
    for relative, file in files.items():
        plain = relative[:-3] if relative.lower().endswith(".gz") else relative
        stem, suffix = os.path.splitext(plain)
        form = to or other_form(plain)
        target = folder.child((stem if suffix.lower() in SUFFIXES else plain) + _SUFFIX_OF[form])
        yield _Job(file, target.portable(), form)


def _refuse_clashes(jobs: list[_Job]) -> None:
    inputs = {job.source.key() for job in jobs}
    writers: dict[str, _Job] = {}
    for job in jobs:
        # Two names that differ in letter case are one file on Windows and macOS.
        first = writers.setdefault(job.target.key().casefold(), job)
        if first is not job:
            raise UsageError(f"{first.source} and {job.source} would both be written to {job.target}")
        if job.target.key() in inputs:
            raise UsageError(f"{job.source} would be written to {job.target}, which is also an input")


def _convert_one(options: ConvertOptions, source: Location, job: _Job, **reading: Unpack[ReadOptions]) -> Conversion:
    try:
        job.target.make_parent()
    except OSError as error:
        raise WriteError(f"cannot make its folder: {error.strerror or error}", job.target.name) from None
    return convert(source, job.target, **{**options, **reading, "to": job.to})  # type: ignore[arg-type]
