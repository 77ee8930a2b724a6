"""Writes a table as an Excel workbook."""

import os
import re
import shutil
from collections.abc import Callable
from datetime import datetime
from tempfile import TemporaryDirectory
from typing import IO, Any

from ifcj.model.errors import WriteError
from ifcj.model.extras import import_extra
from ifcj.model.wording import show
from ifcj.tabular.table import ColumnType, Table, as_text

MOST_ROWS, MOST_COLUMNS, LONGEST_CELL = 1_048_576, 16_384, 32_767
# Excel keeps 15 digits of a number, has none beyond this size, and counts the days before March 1900 wrongly.
_LONGEST_INTEGER, _LARGEST_REAL, _FIRST_DAY = 10**15, 9.99e307, "1900-03-01"
# In characters. A header needs room for its filter's button, and wraps if it is wider than the widest column.
_NARROWEST, _WIDEST, _BUTTON, _NUMBER_WIDTH = 8, 48, 4, 11
_LINE_HEIGHT, _MOST_HEADER_LINES = 16, 3
_NUMBER_FORMATS = {"text": "@", "integer": "0", "date": "yyyy-mm-dd", "dateTime": "yyyy-mm-dd hh:mm:ss"}
# A workbook spells a control character as _x000D_. XlsxWriter does not protect all text that looks like that, and
# some of its versions take <r>…</r> for markup. Such text is cut into runs at these places.
_MISREAD = re.compile(r"(?<=_)(?=x[0-9A-Fa-f]{4})|(?<=\A<)(?=r>)")
_OTHER_FORMATS = "write Parquet or CSV instead"


def require_excel() -> Any:
    return import_extra("xlsxwriter", "tables", "an Excel workbook")


def write_workbook(table: Table, stream: IO[bytes]) -> None:
    """Raises WriteError, before it writes anything, if the table is past one of Excel's limits."""
    xlsxwriter = require_excel()
    _refuse_size(table)
    widths = _widths(table)
    with TemporaryDirectory(prefix="ifcj-", ignore_cleanup_errors=True) as folder:
        # An archive has other bytes if it is written to a stream that cannot seek.
        path = os.path.join(folder, "workbook")
        book = xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        book.set_properties({"created": datetime(2000, 1, 1)})
        _fill(book, table, widths)
        try:
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None
        with open(path, "rb") as finished:
            shutil.copyfileobj(finished, stream)


def _refuse_size(table: Table) -> None:
    if table.height >= MOST_ROWS:
        raise WriteError(
            f"the table has {table.height:,} rows, but Excel holds {MOST_ROWS - 1:,} below the header; "
            f"choose fewer with --entity, --set or --wide, or {_OTHER_FORMATS}"
        )
    if len(table.columns) > MOST_COLUMNS:
        raise WriteError(
            f"the table has {len(table.columns):,} columns, but Excel holds {MOST_COLUMNS:,}; "
            f"choose fewer with --column, --set or --entity, or {_OTHER_FORMATS}"
        )


def _widths(table: Table) -> list[int]:
    """How many characters the longest cell of each column has. Refuses one that Excel cannot hold."""
    widths = [0] * len(table.columns)
    for column in table.columns:
        _refuse_length(column.name, f"the name of the column {show(column.name)}")
    names = [column.name for column in table.columns]
    for block in table.blocks():
        for place, rows, values in block.cells:
            if table.columns[place].type == "real":
                widths[place] = _NUMBER_WIDTH
                continue
            texts = ["" if each is None else each if type(each) is str else as_text(each) for each in values]
            longest = max(map(len, texts), default=0)
            widths[place] = max(widths[place], longest)
            if longest > LONGEST_CELL // 2:
                numbers = next(each.values for each in block.cells if names[each.place] == "expressId")
                for row, text in zip(rows, texts, strict=True):
                    _refuse_length(text, f"the cell of #{numbers[row]} in the column {show(names[place])}")
    return widths


def _refuse_length(text: str, where: str) -> None:
    if (length := len(text.encode("utf-16-le")) // 2) > LONGEST_CELL:
        raise WriteError(
            f"{where} has {length:,} characters, but Excel holds {LONGEST_CELL:,}; "
            f"leave it out with --column, --set or --entity, or {_OTHER_FORMATS}"
        )


def _fill(book: Any, table: Table, widths: list[int]) -> None:
    sheet, last = book.add_worksheet("Elements"), len(table.columns) - 1
    # In a column with the format of text, what someone types later stays text too.
    styles = {type: book.add_format({"num_format": code}) for type, code in _NUMBER_FORMATS.items()}
    heading = book.add_format({"bold": True, "bg_color": "#DDE5F0", "bottom": 1, "text_wrap": True, "valign": "top"})
    plain, bold = book.add_format(), book.add_format({"bold": True})

    def write_text(row: int, place: int, text: str, style: Any = styles["text"], font: Any = plain) -> None:
        if _MISREAD.search(text):
            sheet.write_rich_string(row, place, *(each for run in _MISREAD.split(text) for each in (font, run)), style)
        elif text:
            sheet.write_string(row, place, text, style)

    def write_value(row: int, place: int, value: Any) -> None:
        kind = type(value)
        if kind is bool:
            sheet.write_boolean(row, place, value)
        elif (kind is float and abs(value) <= _LARGEST_REAL) or (kind is int and abs(value) < _LONGEST_INTEGER):
            sheet.write_number(row, place, value)
        else:
            write_text(row, place, as_text(value))

    def write_date(row: int, place: int, text: str) -> None:
        if text < _FIRST_DAY:
            write_text(row, place, text)
        else:
            sheet.write_datetime(row, place, datetime.fromisoformat(text), styles[table.columns[place].type])

    by_type: dict[ColumnType, Callable[[int, int, Any], None]] = {
        "text": write_text,
        "date": write_date,
        "dateTime": write_date,
    }
    writers = [by_type.get(column.type, write_value) for column in table.columns]
    lines = max((len(column.name) + _BUTTON - 1) // _WIDEST + 1 for column in table.columns)
    sheet.set_row(0, _LINE_HEIGHT * min(lines, _MOST_HEADER_LINES))
    for place, (column, width) in enumerate(zip(table.columns, widths, strict=True)):
        wanted = max(width + 2, len(column.name) + _BUTTON, _NARROWEST)
        sheet.set_column(place, place, min(wanted, _WIDEST), styles.get(column.type))
        write_text(0, place, column.name, heading, bold)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, table.height, last)
    sheet.ignore_errors({"number_stored_as_text": f"A1:XFD{MOST_ROWS}"})
    for row, cells in enumerate(table.rows(), start=1):
        for place, value in cells:
            writers[place](row, place, value)
