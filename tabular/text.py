"""Writes whole tables as CSV and as JSON."""

from collections.abc import Callable, Iterator
from itertools import islice

import orjson

from ifcj.model.csv_cells import BYTE_ORDER_MARK, csv_cell, csv_separator
from ifcj.tabular.column_types import SAMPLED, Rows, samples_first
from ifcj.tabular.table import Row, Table

_CELLS_AT_ONCE = 50_000


def csv_table(table: Table, decimal_comma: bool) -> Iterator[bytes]:
    separator = csv_separator(decimal_comma)

    def line(row: Row) -> bytes:
        cells = [""] * len(table.columns)
        for place, value in row:
            cells[place] = csv_cell(value, decimal_comma)
        return separator.join(cells).encode() + b"\r\n"

    yield BYTE_ORDER_MARK + line([(place, column.name) for place, column in enumerate(table.columns)])
    yield from _in_readable_order(table, line)


def ndjson_table(table: Table) -> Iterator[bytes]:
    return _objects(table, b"%b\n")


def json_table(table: Table) -> Iterator[bytes]:
    """A bare list of rows, which is what pandas and DuckDB expect."""
    pieces = filter(None, _objects(table, b",\n%b"))
    yield b"[" + next(pieces, b"").removeprefix(b",")
    yield from pieces
    yield b"\n]\n"


def _objects(table: Table, template: bytes) -> Iterator[bytes]:
    """Each object has every key: DuckDB would take objects with differing keys for one column of maps."""
    names = [column.name for column in table.columns]
    empty = dict.fromkeys(names)
    return _in_readable_order(
        table, lambda row: template % orjson.dumps(empty | {names[place]: value for place, value in row})
    )


def _in_readable_order(table: Table, line: Callable[[Row], bytes]) -> Iterator[bytes]:
    """A table that readers sample whole stays in its order."""
    if table.height <= SAMPLED:
        return map(line, table.rows())

    def pieces() -> Iterator[Rows]:
        rows = table.rows()
        while some := list(islice(rows, 1 + _CELLS_AT_ONCE // len(table.columns))):
            piece = Rows()
            for row in some:
                piece.note([table.columns[place].name for place, _ in row], [value for _, value in row])
                piece.lines.append(line(row))
            yield piece

    return samples_first(pieces())
