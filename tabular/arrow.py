"""Makes a table an Arrow table, and writes it as Parquet.

The arrays are built from their buffers, because `pyarrow.array` imports pandas if that is installed, which takes longer
than most tables do.
"""

from array import array
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime, timedelta
from itertools import accumulate
from struct import pack
from typing import IO, Any

from ifcj.model.extras import import_extra
from ifcj.tabular.table import ColumnType, Table, as_text

# A row group ends once it has this many cells in runs, which bounds the memory.
_GROUP_CELLS = 1 << 20
_EPOCH = datetime(1970, 1, 1)
_DIGITS = bytes.maketrans(b"\0\1", b"01")
_ARRAY_CODES = {"boolean": "B", "integer": "q", "real": "d", "date": "i", "dateTime": "q"}
_STORED_AS: dict[ColumnType, Callable[[Any], Any]] = {
    "any": as_text,
    "date": lambda text: (datetime.fromisoformat(text) - _EPOCH).days,
    "dateTime": lambda text: (datetime.fromisoformat(text) - _EPOCH) // timedelta(milliseconds=1),
}


class _Run:
    """The cells of one column from the row `start` on. Between a column's runs, all cells are empty.

    Even within a run most cells may be empty, so only those with a value cost a step of Python.
    """

    __slots__ = ("data", "present", "start", "type")

    def __init__(self, type: ColumnType, start: int) -> None:
        self.type, self.start, self.present = type, start, bytearray()
        self.data: Any = array(_ARRAY_CODES[type]) if type in _ARRAY_CODES else []

    @property
    def stop(self) -> int:
        return self.start + len(self.present)

    def grow(self, count: int) -> None:
        self.present += bytes(count)
        self.data += array(_ARRAY_CODES[self.type], [0]) * count if self.type in _ARRAY_CODES else [""] * count

    def put(self, top: int, rows: Sequence[int], values: Sequence[Any]) -> None:
        """`rows` count from the row `top`."""
        present, data, offset = self.present, self.data, top - self.start
        if stored := _STORED_AS.get(self.type):
            values = [None if each is None else stored(each) for each in values]
        for row, value in zip(rows, values, strict=True):
            if value is not None:
                row += offset
                present[row] = 1
                data[row] = value

    def buffers(self) -> list[Any]:
        """Arrow's columnar format: a bit for each cell that is not null, and then the data."""
        if self.type in _ARRAY_CODES:
            return [_bits(self.present), _bits(self.data.tobytes()) if self.type == "boolean" else self.data]
        text = "".join(self.data)
        sizes = map(len, self.data if text.isascii() else map(str.encode, self.data))
        return [_bits(self.present), pack(f"{len(self.data) + 1}i", *accumulate(sizes, initial=0)), text.encode()]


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
            own = runs[place]
            if not own or own[-1].stop < height:
                own.append(_Run(table.columns[place].type, height))
            if own[-1].stop == height:
                own[-1].grow(block.height)
                size += block.height
            own[-1].put(height, rows, values)
        height += block.height
    yield _group(pyarrow, table, runs, height)


def _group(pyarrow: Any, table: Table, runs: list[list[_Run]], height: int) -> Any:
    """Uses up the runs. The gaps between them are slices of one array of nulls."""
    schema = _schema(pyarrow, table)
    nulls = {type: pyarrow.nulls(height, type) for type in set(schema.types)}
    columns = []
    for type, own in zip(schema.types, runs, strict=True):
        chunks, row = [], 0
        for run in own:
            chunks.append(nulls[type].slice(0, run.start - row))
            buffers = list(map(pyarrow.py_buffer, run.buffers()))
            chunks.append(pyarrow.Array.from_buffers(type, run.stop - run.start, buffers))
            row = run.stop
        chunks.append(nulls[type].slice(0, height - row))
        columns.append(pyarrow.chunked_array(list(filter(len, chunks)), type))
        own.clear()
    return pyarrow.Table.from_arrays(columns, schema=schema)


def _bits(flags: bytes | bytearray) -> bytes:
    """Eight flags a byte, the first in the lowest bit."""
    return int(flags.translate(_DIGITS)[::-1], 2).to_bytes((len(flags) + 7) // 8, "little")
