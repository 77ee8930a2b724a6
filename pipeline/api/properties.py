"""`ifcj.properties` and `ifcj.properties_many`."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Unpack

from ifcj.api.read import notes_of, open_model, refuse_unknown, verify
from ifcj.files.folders import expand_folders
from ifcj.files.sources import ReadOptions, Source
from ifcj.model.elements.properties import Element
from ifcj.model.elements.reader import WHOLE_MODEL_LOOKUPS, ElementReader, Selection
from ifcj.model.errors import IfcjError
from ifcj.model.findings import Finding
from ifcj.model.model import Model
from ifcj.model.work import Runner
from ifcj.parallel.batch import run_batch
from ifcj.parallel.pool import runner, working

if TYPE_CHECKING:
    from concurrent.futures import Executor


class Elements(list[Element]):
    """A list of elements, with the `notes` that `ifcj properties` prints about them."""

    notes: tuple[Finding, ...] = ()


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


def open_elements(
    source: Source, selection: Selection, si: bool, options: ReadOptions
) -> tuple[ElementReader, Model, Runner]:
    model, _, run = open_model(source, options)
    verify(model, run, *WHOLE_MODEL_LOOKUPS)
    return ElementReader(model, selection, si), model, run


def _elements(selection: Selection, si: bool, source: Source, **options: Unpack[ReadOptions]) -> Elements:
    with working():
        reader, model, _ = open_elements(source, selection, si, options)
        # One process: sending elements back from others would take as long as making them.
        batches = runner(1, options.get("progress"))("properties", ElementReader.read, reader, reader.batches())
        elements = Elements(chain.from_iterable(batches))
    elements.notes = notes_of(model, reader.take_notes())
    return elements
