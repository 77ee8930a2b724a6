"""`ifcj.properties`, `ifcj.properties_many` and `ifcj.write_properties`."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any, Unpack

from ifcj.api.read import notes_of, open_model, refuse_unknown, verify
from ifcj.files.folders import as_list, expand_folders, is_folder, without_repeats
from ifcj.files.output import Target, deliver, format_for
from ifcj.files.sources import ReadOptions, Source
from ifcj.model.elements.properties import Element
from ifcj.model.elements.reader import WHOLE_MODEL_LOOKUPS, ElementReader, Selection
from ifcj.model.errors import IfcjError
from ifcj.model.findings import Finding
from ifcj.model.model import Model
from ifcj.model.work import Runner
from ifcj.parallel.batch import run_batch
from ifcj.parallel.pool import collector_paused, runner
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
_SUFFIXES = {".json": "json", ".csv": "csv", ".ndjson": "ndjson", ".jsonl": "ndjson"}


class Elements(list[Element]):
    """A list of elements, with the `notes` that `ifcj properties` prints about them."""

    notes: tuple[Finding, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Listing:
    """What `write_properties` did. `content` is the result if there was no target."""

    unreadable: tuple[IfcjError, ...] = ()
    # What the reader guessed or dropped, and one warning for each cause of a doubtful value.
    notes: tuple[Finding, ...] = ()
    content: bytes | None = field(default=None, repr=False)


@dataclass(frozen=True, slots=True)
class _Request:
    """What to write. With `files`, each element or row names its file."""

    selection: Selection
    si: bool
    format: str
    files: bool


class _NothingRead(Exception):
    """Leaves an existing output as it is."""


def properties(
    source: Source,
    *,
    entities: Iterable[str] = (),
    sets: Iterable[str] = (),
    si: bool = False,
    **options: Unpack[ReadOptions],
) -> Elements:
    """A model's objects in the file's order, each with its properties and quantities and those of its type.

    `entities` keeps the instances of these entities and their subtypes, and may name types such as IfcDoorType.
    `sets` keeps these sets, and the elements that have one; `*` stands for any text. `si` converts to SI units.
    The other options are those of `read`. Raises ReadError for unreadable input, and UsageError for a wrong entity.
    """
    refuse_unknown(options, ReadOptions, "properties")
    return _elements(Selection.of(entities, sets), si, source, **options)


def properties_many(
    sources: Iterable[Source],
    *,
    executor: Executor | None = None,
    entities: Iterable[str] = (),
    sets: Iterable[str] = (),
    si: bool = False,
    **options: Unpack[ReadOptions],
) -> list[Elements | IfcjError]:
    """`properties` of each source, in order. An unreadable one gives its error, and does not stop the rest."""
    refuse_unknown(options, ReadOptions, "properties_many")
    return list(
        run_batch(partial(_elements, Selection.of(entities, sets), si), expand_folders(sources), executor, **options)
    )


def write_properties(
    sources: Iterable[Source],
    target: Target | None = None,
    *,
    format: str | None = None,
    executor: Executor | None = None,
    entities: Iterable[str] = (),
    sets: Iterable[str] = (),
    si: bool = False,
    **options: Unpack[ReadOptions],
) -> Listing:
    """Write the elements of one or many models as one json, ndjson or csv file. By default the suffix says which.

    Among several models, an unreadable one is listed in `unreadable`, and the rest are written. If none can be read,
    nothing is written.
    """
    refuse_unknown(options, ReadOptions, "write_properties")
    selection, format = Selection.of(entities, sets), format_for(target, format, list(_FORMATS), _SUFFIXES)
    given = as_list(sources)
    found = without_repeats(expand_folders(given))
    request = _Request(selection, si, format, files=len(given) > 1 or any(map(is_folder, given)))
    unreadable: list[IfcjError] = []
    notes: list[Finding] = []

    def batches() -> Iterator[Any]:
        if len(found) == 1 and executor is None:
            yield from _batches(request, found[0], options, notes)
            return
        for result in run_batch(partial(_all_batches, request), found, executor, **options):
            if isinstance(result, IfcjError):
                unreadable.append(result)
            else:
                notes.extend(result[1])
                yield from result[0]
        if len(unreadable) == len(found):
            raise _NothingRead

    heading = [csv_header(request.files)] if format == "csv" else []
    try:
        with collector_paused():
            content = deliver(chain(heading, _FORMATS[format][1](batches())), target, found)
    except _NothingRead:
        content = None
    return Listing(unreadable=tuple(unreadable), notes=tuple(notes), content=content)


def _reader(
    source: Source, selection: Selection, si: bool, options: ReadOptions
) -> tuple[ElementReader, Model, Runner]:
    model, _, run = open_model(source, options)
    verify(model, run, *WHOLE_MODEL_LOOKUPS)
    return ElementReader(model, selection, si), model, run


def _elements(selection: Selection, si: bool, source: Source, **options: Unpack[ReadOptions]) -> Elements:
    with collector_paused():
        reader, model, _ = _reader(source, selection, si, options)
        # One process: sending elements back from others would take as long as making them.
        batches = runner(1, options.get("progress"))("properties", ElementReader.read, reader, reader.batches())
        elements = Elements(chain.from_iterable(batches))
    elements.notes = notes_of(model, reader.take_notes())
    return elements


def _all_batches(request: _Request, source: Source, **options: Unpack[ReadOptions]) -> tuple[list[Any], list[Finding]]:
    notes: list[Finding] = []
    with collector_paused():
        return list(_batches(request, source, options, notes)), notes


def _batches(request: _Request, source: Source, options: ReadOptions, notes: list[Finding]) -> Iterator[Any]:
    """Workers send back text, which costs less than objects. After the last batch, `notes` has the model's."""
    reader, model, run = _reader(source, request.selection, request.si, options)
    file = os.fsencode(model.file).decode(errors="replace") if request.files else None
    on_values: list[Finding] = []
    for batch, doubts in run("properties", _batch, (reader, request.format, file), reader.batches()):
        on_values += doubts
        yield batch
    notes += notes_of(model, on_values)


def _batch(state: tuple[ElementReader, str, str | None], positions: list[int]) -> tuple[Any, list[Finding]]:
    reader, format, file = state
    return _FORMATS[format][0](reader.read(positions), file), reader.take_notes()
