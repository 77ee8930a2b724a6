"""`ifcj.write_properties` and `ifcj.table`."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass, field, replace
from functools import partial
from io import BytesIO
from itertools import chain
from typing import IO, TYPE_CHECKING, Any, NamedTuple, Unpack

from ifcj.api.properties import open_elements
from ifcj.api.read import notes_of, refuse_unknown
from ifcj.files.folders import as_list, expand_folders, is_folder, without_repeats
from ifcj.files.output import Target, format_by_suffix, format_for, open_output
from ifcj.files.sources import ReadOptions, Source
from ifcj.model.elements.properties import Element
from ifcj.model.elements.reader import ElementReader, Selection
from ifcj.model.errors import IfcjError, UsageError
from ifcj.model.findings import Finding
from ifcj.model.model import Model
from ifcj.model.wording import listing, show
from ifcj.parallel.batch import run_batch
from ifcj.parallel.pool import working
from ifcj.parallel.spool import Spooled, pickled, spool, spool_folder
from ifcj.tabular.arrow import arrow_table, require_arrow, require_parquet, write_parquet
from ifcj.tabular.column_types import samples_first
from ifcj.tabular.excel import require_excel, write_workbook
from ifcj.tabular.json import json_document, json_items
from ifcj.tabular.rows import csv_header, csv_rows, long_block, long_columns, ndjson_rows
from ifcj.tabular.table import Table
from ifcj.tabular.text import csv_table, json_table, ndjson_table
from ifcj.tabular.wide_cells import gather, units_by_symbol
from ifcj.tabular.wide_columns import Census, wide_table

if TYPE_CHECKING:
    from concurrent.futures import Executor

# Each binary format's check for its library, and its writer.
BINARY_FORMATS: dict[str, tuple[Callable[[], Any], Callable[[Table, IO[bytes]], None]]] = {
    "parquet": (require_parquet, write_parquet),
    "xlsx": (require_excel, write_workbook),
}
# Each batch of a wide table costs some steps for every column. In the other layouts a large batch only takes memory.
_WIDE_BATCH = 1024
_FORMATS = ("json", "ndjson", "csv", *BINARY_FORMATS)
_SUFFIXES = {f".{format}": format for format in _FORMATS} | {".jsonl": "ndjson"}


@dataclass(frozen=True, slots=True, kw_only=True)
class Listing:
    """What `write_properties` did. `content` is the result if there was no target."""

    unreadable: tuple[IfcjError, ...] = ()
    # What the reader guessed or dropped, one warning for each cause of a doubtful value, and those about columns.
    notes: tuple[Finding, ...] = ()
    content: bytes | None = field(default=None, repr=False)


@dataclass(frozen=True, slots=True)
class _Request:
    """What to make of each model. With `files`, each element or row names its file."""

    selection: Selection
    si: bool
    format: str
    wide: bool
    files: bool
    decimal_comma: bool = False


class _Result(NamedTuple):
    """What one model gave: a part for each batch of its elements."""

    parts: Spooled
    census: Census
    notes: list[Finding]


@dataclass(slots=True)
class _Job:
    """Reads the sources, and collects what the caller must learn besides the rows."""

    request: _Request
    sources: list[Any]
    executor: Executor | None
    options: ReadOptions
    unreadable: list[IfcjError] = field(default_factory=list)
    notes: list[Finding] = field(default_factory=list)
    census: Census = field(default_factory=Census)

    @property
    def is_single(self) -> bool:
        return len(self.sources) == 1 and self.executor is None

    def stream(self) -> Generator[Any, None, None]:
        """The parts, for a format whose columns are known beforehand."""
        if self.is_single:
            yield from _parts(self.request, self.sources[0], self.options, self.census, self.notes, False)
            return
        with spool_folder() as folder:
            for parts in self._spooled(folder):
                yield from parts
                parts.discard()

    def table(self, folder: str, patterns: Sequence[str]) -> Table:
        """Reads all models, and leaves their rows in the folder."""
        spooled = list(self._spooled(folder))
        parts = partial(chain.from_iterable, spooled)
        if self.request.wide and not self.census.height:
            self.notes.append(_no_rows(self.request.selection))
        if not self.request.wide:
            return Table(long_columns(self.request.files), self.census.height, parts)
        found, notes = wide_table(self.census, parts, self.request.files, patterns)
        self.notes += notes
        return found

    def _spooled(self, folder: str) -> Iterator[Spooled]:
        def park(result: _Result) -> _Result:
            return result._replace(parts=result.parts.moved_to(folder))

        # An executor's workers may be on other machines, which cannot write to the folder.
        read = partial(_result, self.request, folder if self.executor is None else None)
        for result in run_batch(read, self.sources, self.executor, park=park, **self.options):
            if not isinstance(result, IfcjError):
                self.notes += result.notes
                self.census.add(result.census)
                yield result.parts
            elif self.is_single:
                raise result
            else:
                self.unreadable.append(result)
        if len(self.unreadable) == len(self.sources):
            raise _NothingRead


class _NothingRead(Exception):
    """Leaves an existing output as it is."""


def write_properties(
    sources: Source | Iterable[Source],
    target: Target | None = None,
    *,
    format: str | None = None,
    wide: bool = False,
    columns: Iterable[str] = (),
    decimal_comma: bool = False,
    executor: Executor | None = None,
    entities: Iterable[str] = (),
    sets: Iterable[str] = (),
    si: bool = False,
    **options: Unpack[ReadOptions],
) -> Listing:
    """Write the elements of one or many models as one json, ndjson, csv, parquet or xlsx file.

    By default the suffix says which. `wide` gives one row for each element, and `columns` chooses among the columns of
    that table. `decimal_comma` gives CSV with semicolons. Among several models, an unreadable one is listed in
    `unreadable`, and the rest are written. If none can be read, nothing is written.
    """
    refuse_unknown(options, ReadOptions, "write_properties")
    format, patterns = table_format(target, format, decimal_comma), _patterns(columns)
    if format in BINARY_FORMATS:
        BINARY_FORMATS[format][0]()
    request = _Request(Selection.of(entities, sets), si, format, wide or bool(patterns), False, decimal_comma)
    job, content = _job(request, sources, executor, options), BytesIO()
    try:
        with working(), nullcontext(content) if target is None else open_output(target, job.sources) as stream:
            _write(job, patterns, stream)
    except _NothingRead:
        return Listing(unreadable=tuple(job.unreadable))
    written = content.getvalue() if target is None else None
    return Listing(unreadable=tuple(job.unreadable), notes=tuple(job.notes), content=written)


def table(
    sources: Source | Iterable[Source],
    *,
    wide: bool = True,
    columns: Iterable[str] = (),
    executor: Executor | None = None,
    entities: Iterable[str] = (),
    sets: Iterable[str] = (),
    si: bool = False,
    **options: Unpack[ReadOptions],
) -> Any:
    """The elements of one or many models as a `pyarrow.Table`, with one row for each element.

    With `wide=False` it has one row for each value. The options are those of `write_properties`. Each note, and each
    unreadable model among several, is a UserWarning. If no model can be read, the first one's error is raised.
    """
    refuse_unknown(options, ReadOptions, "table")
    require_arrow()
    patterns = _patterns(columns)
    request = _Request(Selection.of(entities, sets), si, "arrow", wide or bool(patterns), False)
    job = _job(request, sources, executor, options)
    if not job.sources:
        raise UsageError("a table needs at least one source")
    try:
        with working(), spool_folder() as folder:
            found = arrow_table(job.table(folder, patterns))
    except _NothingRead:
        raise job.unreadable[0] from None
    for error in job.unreadable:
        warnings.warn(f"the table lacks an unreadable model: {error}", stacklevel=2)
    for note in job.notes:
        place = ":".join(str(each) for each in (note.file, note.line) if each)
        warnings.warn(f"{place} {note.rule}: {note.message}".lstrip(), stacklevel=2)
    return found


def table_format(target: Target | None, given: str | None, decimal_comma: bool) -> str:
    """The format that was given, else that of the suffix, else CSV for decimal commas, else JSON."""
    if decimal_comma and given is None:
        given = format_by_suffix(target, _SUFFIXES) or "csv"
    format = format_for(target, given, _FORMATS, _SUFFIXES)
    if decimal_comma and format != "csv":
        raise UsageError(f"decimal commas are for CSV only; {format} has numbers as numbers")
    return format


def _no_rows(selection: Selection) -> Finding:
    entities = listing(selection.entities, "or") or "element"
    sets = f" with a set {listing(list(map(show, selection.sets)), 'or')}" if selection.sets else ""
    return Finding("column/no-rows", "warning", f"the table has no rows, because there is no {entities}{sets}")


def _patterns(columns: Iterable[str]) -> tuple[str, ...]:
    return (columns,) if isinstance(columns, str) else tuple(columns)


def _job(request: _Request, sources: Any, executor: Executor | None, options: ReadOptions) -> _Job:
    given = as_list(sources)
    files = len(given) > 1 or any(map(is_folder, given))
    return _Job(replace(request, files=files), without_repeats(expand_folders(given)), executor, options)


def _write(job: _Job, patterns: Sequence[str], stream: IO[bytes]) -> None:
    request, format = job.request, job.request.format
    if format in BINARY_FORMATS:
        with spool_folder() as folder:
            BINARY_FORMATS[format][1](job.table(folder, patterns), stream)
    elif request.wide:
        as_csv = partial(csv_table, decimal_comma=request.decimal_comma)
        with spool_folder() as folder:
            write = as_csv if format == "csv" else json_table if format == "json" else ndjson_table
            _write_all(write(job.table(folder, patterns)), stream)
    else:
        heading = [csv_header(request.files, request.decimal_comma)] if format == "csv" else []
        with closing(job.stream()) as parts:
            _write_all(chain(heading, json_document(parts) if format == "json" else samples_first(parts)), stream)


def _write_all(pieces: Iterable[bytes], stream: IO[bytes]) -> None:
    """`writelines` of a spooled file would hold all pieces in memory first."""
    for piece in pieces:
        stream.write(piece)


def _result(request: _Request, folder: str | None, source: Source, **options: Unpack[ReadOptions]) -> _Result:
    census, notes = Census(), list[Finding]()
    with working():
        return _Result(spool(_parts(request, source, options, census, notes, True), folder), census, notes)


def _parts(
    request: _Request, source: Source, options: ReadOptions, census: Census, notes: list[Finding], pickle: bool
) -> Iterator[Any]:
    """One part for each batch of a model's elements. After the last, `census` and `notes` have the model's."""
    reader, model, run = open_elements(source, request.selection, request.si, options)
    on_values: list[Finding] = []
    batches = reader.batches(_WIDE_BATCH) if request.wide else reader.batches()
    for part, counted, doubts in run("properties", _batch, (request, model, reader, pickle), batches):
        census.add(counted)
        on_values += doubts
        yield part
    notes += notes_of(model, on_values)


def _batch(
    state: tuple[_Request, Model, ElementReader, bool], positions: list[int]
) -> tuple[Any, Census, list[Finding]]:
    """Workers send back text or columns, which cost less than elements. What goes to disk stays pickled on its way."""
    request, model, reader, pickle = state
    part, census = _part(request, model, reader.read(positions))
    return pickled(part) if pickle else part, census, reader.take_notes()


def _part(request: _Request, model: Model, elements: Sequence[Element]) -> tuple[Any, Census]:
    file = os.fsencode(model.file).decode(errors="replace") if request.files else None
    if request.wide:
        gathered = gather(elements, model.memo(units_by_symbol))
        return (file, gathered), Census.of(gathered, model.file)
    match request.format:
        case "json":
            return json_items(elements, file), Census()
        case "ndjson":
            return ndjson_rows(elements, file), Census()
        case "csv":
            return csv_rows(elements, file, request.decimal_comma), Census()
    block = long_block(elements, file)
    return block, Census(block.height)
