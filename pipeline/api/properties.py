"""`ifcj.properties` and `ifcj.properties_many`."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Unpack

from ifcj.api.read import ReadOptions, Source, open_model, refuse_unknown, verify
from ifcj.model.elements.properties import Element
from ifcj.model.elements.reader import GROUNDWORK, ElementReader, Selection
from ifcj.model.errors import IfcjError
from ifcj.parallel.batch import expand_folders, run_batch
from ifcj.parallel.pool import collector_paused, runner

if TYPE_CHECKING:
    from concurrent.futures import Executor


def properties(
    source: Source,
    *,
    entities: Iterable[str] = (),
    sets: Iterable[str] = (),
    si: bool = False,
    **options: Unpack[ReadOptions],
) -> list[Element]:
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
) -> list[list[Element] | IfcjError]:
    """`properties` of each source, in order. An unreadable one gives its error, and does not stop the rest."""
    refuse_unknown(options, ReadOptions, "properties_many")
    return list(
        run_batch(partial(_elements, Selection.of(entities, sets), si), expand_folders(sources), executor, **options)
    )


def _elements(selection: Selection, si: bool, source: Source, **options: Unpack[ReadOptions]) -> list[Element]:
    with collector_paused():
        model, _, run = open_model(source, options)
        verify(model, run, *GROUNDWORK)
        reader = ElementReader(model, selection, si)
        # One process: sending elements back from others would take as long as making them.
        batches = runner(1, options.get("progress"))("properties", ElementReader.read, reader, reader.batches())
        return list(chain.from_iterable(batches))
