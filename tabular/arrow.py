"""Makes a table an Arrow table, and writes it as Parquet.

The arrays are built from their buffers, because `pyarrow.array` imports pandas if that is installed, which takes longer
than most tables do.
"""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import accumulate
from typing import IO, Any

from ifcj.model.extras import import_extra
from ifcj.tabular.table import ColumnType, Table, as_text

# A row group ends once it has this many cells in runs, which bounds the memory.
_GROUP_CELLS = 1 << 20
_EPOCH = datetime(1970, 1, 1)
_DIGITS = bytes.maketrans(b"\0\1", b"01")


@dataclass(slots=True)
class _Run:
    """The cells of one column from the row `start` on. Between a column's runs, all cells are empty."""

    start: int
    values: list[Any] = field(default_factory=list)

    @property
    def stop(self) -> int:
        return self.start + len(self.values)


def require_arrow() -> Any:
    return import_extra("pyarrow", "tables", "an Arrow table")


def require_parquet() -> Any:
    return import_extra("pyarrow.parquet", "tables", "Parquet")


def arrow_table(table: Table) -> Any:
    pyarrow = require_arrow()
    return pyarrow.concat_tables(list(_groups(pyarrow, table)))


def write_parquet(table: Table, stream: IO[bytes]) -> None:
    parquet, pyarrow = require_parquet(), require_arrow()
    with parquet.ParquetWriter(stream, _schema(pyarrow, table)) as writer:
        for group in _groups(pyarrow, table):
            writer.write_table(group)


def _schema(pyarrow: Any, table: Table) -> Any:
    types = {
        "text": pyarrow.string(),
        "any": pyarrow.string(),
        "integer": pyarrow.int64(),
        "real": pyarrow.float64(),
        "boolean": pyarrow.bool_(),
        "date": pyarrow.date32(),
        "dateTime": pyarrow.timestamp("ms"),
    }
    return pyarrow.schema([(column.name, types[column.type]) for column in table.columns])


def _groups(pyarrow: Any, table: Table) -> Iterator[Any]:
    """The rows as one or more Arrow tables. Each model of a batch has its own columns, so only the runs take memory."""
    runs: list[list[_Run]] = [[] for _ in table.columns]
    height = size = 0
    for block in table.blocks():
        if size >= _GROUP_CELLS:
            yield _group(pyarrow, table, runs, height)
            height = size = 0
        for place, rows, values in block.cells:
            if not runs[place] or runs[place][-1].stop < height:
                runs[place].append(_Run(height))
            run = runs[place][-1]
            cells, offset = run.values, height - run.start
            if len(cells) == offset:
                size += block.height
                cells += values if len(values) == block.height else [None] * block.height
            if len(values) < block.height:
                for row, value in zip(rows, values, strict=True):
                    cells[offset + row] = value
        height += block.height
    yield _group(pyarrow, table, runs, height)


def _group(pyarrow: Any, table: Table, runs: list[list[_Run]], height: int) -> Any:
    """Uses up the runs. The gaps between them are slices of one array of nulls."""
    schema = _schema(pyarrow, table)
    nulls = {type: pyarrow.nulls(height, type) for type in set(schema.types)}
    columns = []
    for column, type, own in zip(table.columns, schema.types, runs, strict=True):
        chunks, row = [], 0
        for run in own:
            buffers = list(map(pyarrow.py_buffer, _buffers(column.type, run.values)))
            chunks += [
                nulls[type].slice(0, run.start - row),
                pyarrow.Array.from_buffers(type, len(run.values), buffers),
            ]
            row = run.stop
        chunks.append(nulls[type].slice(0, height - row))
        columns.append(pyarrow.chunked_array(list(filter(len, chunks)), type))
        own.clear()
    return pyarrow.Table.from_arrays(columns, schema=schema)


def _buffers(type: ColumnType, values: list[Any]) -> list[Any]:
    """The values in Arrow's columnar format: a bit for each that is not null, then the data."""
    present = _bits([each is not None for each in values])
    match type:
        case "boolean":
            return [present, _bits([each is True for each in values])]
        case "integer" | "real":
            return [present, array("q" if type == "integer" else "d", [0 if each is None else each for each in values])]
        case "date":
            return [present, array("i", _since_epoch(values, timedelta(days=1)))]
        case "dateTime":
            return [present, array("q", _since_epoch(values, timedelta(milliseconds=1)))]
        case "any":
            values = [None if each is None else as_text(each) for each in values]
    texts = [each.encode() if each else b"" for each in values]
    return [present, array("i", accumulate(map(len, texts), initial=0)), b"".join(texts)]


def _bits(flags: Sequence[bool]) -> bytes:
    """Eight flags a byte, the first in the lowest bit."""
    return int(bytes(flags).translate(_DIGITS)[::-1], 2).to_bytes((len(flags) + 7) // 8, "little")


def _since_epoch(texts: list[str | None], step: timedelta) -> list[int]:
    return [(datetime.fromisoformat(each) - _EPOCH) // step if each else 0 for each in texts]
