"""Writes the elements of one or many models into one output. Workers send back text, which costs less than objects."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any, Unpack

from ifcj.api.read import ReadOptions, Source, open_model, verify
from ifcj.files.output import Target, open_output
from ifcj.model.elements.properties import Element
from ifcj.model.elements.reader import GROUNDWORK, ElementReader, Selection
from ifcj.model.errors import IfcjError
from ifcj.parallel.batch import run_batch
from ifcj.parallel.pool import collector_paused
from ifcj.tabular.column_types import samples_first
from ifcj.tabular.json import json_document, json_items
from ifcj.tabular.rows import csv_header, csv_rows, ndjson_rows

if TYPE_CHECKING:
    from concurrent.futures import Executor

# How each format writes a batch of elements, and how it joins the batches.
_FORMATS: dict[str, tuple[Callable[[Sequence[Element], str | None], Any], Callable[[Any], Iterator[bytes]]]] = {
    "json": (json_items, json_document),
    "ndjson": (ndjson_rows, samples_first),
    "csv": (csv_rows, samples_first),
}


@dataclass(frozen=True, slots=True)
class Request:
    """What to write. With `files`, each element or row names its file."""

    selection: Selection
    si: bool
    format: str
    files: bool


class _NothingRead(Exception):
    """Leaves an existing output as it is."""


def write_elements(
    sources: Sequence[Source], target: Target | None, request: Request, executor: Executor | None, options: ReadOptions
) -> list[IfcjError]:
    """Write what can be read, and return the errors of the rest. If nothing can be read, nothing is written."""
    unreadable: list[IfcjError] = []
    with suppress(_NothingRead), open_output(target, inputs=sources) as stream, collector_paused():
        if len(sources) == 1 and executor is None:
            batches = _batches(request, sources[0], options)
        else:
            results = run_batch(partial(_all_batches, request), sources, executor, **options)
            batches = chain.from_iterable(_readable(results, unreadable))
        if request.format == "csv":
            stream.write(csv_header(request.files))
        stream.writelines(_FORMATS[request.format][1](batches))
        if len(unreadable) == len(sources):
            raise _NothingRead
    return unreadable


def _readable(results: Iterable[list[Any] | IfcjError], unreadable: list[IfcjError]) -> Iterator[list[Any]]:
    for result in results:
        if isinstance(result, IfcjError):
            unreadable.append(result)
        else:
            yield result


def _all_batches(request: Request, source: Source, **options: Unpack[ReadOptions]) -> list[Any]:
    with collector_paused():
        return list(_batches(request, source, options))


def _batches(request: Request, source: Source, options: ReadOptions) -> Iterator[Any]:
    model, _, run = open_model(source, options)
    verify(model, run, *GROUNDWORK)
    reader = ElementReader(model, request.selection, request.si)
    file = os.fsencode(model.file).decode(errors="replace") if request.files else None
    return run("properties", _batch, (reader, request.format, file), reader.batches())


def _batch(state: tuple[ElementReader, str, str | None], positions: list[int]) -> Any:
    reader, format, file = state
    return _FORMATS[format][0](reader.read(positions), file)
