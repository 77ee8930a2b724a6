"""Writes cells and whole tables as CSV and as JSON."""

import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import orjson

from ifcj.tabular.column_types import SAMPLED, Rows, samples_first
from ifcj.tabular.table import Row, Table

# A spreadsheet runs such text as a formula. Text that already has the apostrophe gets another, so that taking
# one off always gives the original.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@＝＋－＠]|[\t\r])")
# Excel needs it to read a CSV file as UTF-8.
BYTE_ORDER_MARK = b"\xef\xbb\xbf"
_CELLS_AT_ONCE = 50_000


class Numeral(str):
    """The text of a number, which a spreadsheet is meant to read as one."""

    __slots__ = ()


def csv_separator(decimal_comma: bool) -> str:
    return ";" if decimal_comma else ","


def csv_cell(cell: Any, decimal_comma: bool) -> str:
    kind = type(cell)
    if kind is str:
        # All text is quoted, because a reader that sees no quotes in the first rows expects none later.
        return ("\"'" if _FORMULA.match(cell) else '"') + str(cell).replace('"', '""') + '"'
    text = "" if cell is None else str(cell).lower() if kind is bool else str(cell)
    return text.replace(".", ",") if decimal_comma else text


def unguarded(text: str) -> str:
    """A text without the apostrophe that `csv_cell` puts before a formula."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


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
