"""Writes cells and whole tables as CSV and as JSON."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any

import orjson

from ifcj.tabular.column_types import SAMPLED, Rows, samples_first
from ifcj.tabular.table import Block, Table

# A spreadsheet runs such text as a formula. Text that already has the apostrophe gets another, so that taking
# one off always gives the original.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@＝＋－＠]|[\t\r])")
# Excel needs it to read a CSV file as UTF-8.
BYTE_ORDER_MARK = b"\xef\xbb\xbf"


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


def csv_table(table: Table, decimal_comma: bool) -> Iterator[bytes]:
    separator = csv_separator(decimal_comma)

    def lines(block: Block) -> list[bytes]:
        grid = [[""] * len(table.columns) for _ in range(block.height)]
        for place, rows, values in block.cells:
            for row, value in zip(rows, values, strict=True):
                grid[row][place] = csv_cell(value, decimal_comma)
        return [separator.join(row).encode() + b"\r\n" for row in grid]

    header = separator.join(csv_cell(column.name, decimal_comma) for column in table.columns)
    return chain([BYTE_ORDER_MARK + header.encode() + b"\r\n"], _in_readable_order(table, lines))


def ndjson_table(table: Table) -> Iterator[bytes]:
    return _in_readable_order(table, lambda block: [each + b"\n" for each in _objects(table, block)])


def json_table(table: Table) -> Iterator[bytes]:
    """A bare list of rows, which is what pandas and DuckDB expect."""
    pieces = filter(None, _in_readable_order(table, lambda block: [b",\n" + each for each in _objects(table, block)]))
    yield b"[" + next(pieces, b"").removeprefix(b",")
    yield from pieces
    yield b"\n]\n"


def _objects(table: Table, block: Block) -> Iterable[bytes]:
    """Each object has every key: DuckDB would take objects with differing keys for one column of maps."""
    filled: list[dict[str, Any]] = [{} for _ in range(block.height)]
    for place, rows, values in block.cells:
        name = table.columns[place].name
        for row, value in zip(rows, values, strict=True):
            filled[row][name] = value
    empty = dict.fromkeys(column.name for column in table.columns)
    return (orjson.dumps(empty | row) for row in filled)


def _in_readable_order(table: Table, lines: Callable[[Block], list[bytes]]) -> Iterator[bytes]:
    """A table that readers sample whole stays in its order."""
    if table.height <= SAMPLED:
        return (b"".join(lines(block)) for block in table.blocks())

    def noted(block: Block) -> Rows:
        found = Rows(lines(block))
        for place, rows, values in block.cells:
            found.note_column(str(place), rows, values)
        return found

    return samples_first(map(noted, table.blocks()))
