"""Reads the sheets of a workbook: .xlsx, .ods, .xls or .xlsb.

python-calamine gives a formula that failed, or that was never calculated, as an empty cell. That would remove a
property, so such cells are looked up in the workbook's XML.
"""

import posixpath
import re
from collections.abc import Iterator
from contextlib import nullcontext
from io import BytesIO
from typing import Any
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring

from ifcj.model.errors import IfcjError, ReadError
from ifcj.model.extras import import_extra
from ifcj.model.limits import Limits
from ifcj.model.wording import show
from ifcj.tabular.sheets.grid import Row, Sheet, Unreadable, column_letters, column_number, error_cell

# The row and the column of each cell of a sheet that only looks empty.
_Failures = dict[tuple[int, int], Unreadable]

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_FILLED = re.compile(rb"<(?:\w+:)?c\b([^<>]*+)(?<!/)>((?:[^<]++|<(?!/(?:\w+:)?c>))*+)")
_REFERENCE = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,7})""")
_TYPE = re.compile(rb"""\bt=["'](\w+)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ />]")
_VALUE = re.compile(rb"<(?:\w+:)?v\b[^<>]*>([^<]+)")
_UNCALCULATED = Unreadable("the formula has no result; open the workbook in a spreadsheet, and save it again")
_MERGED = Unreadable("the cell is merged with the one on its left; unmerge them")
# calamine keeps 32 bytes for each cell up to the last one that is filled.
_LARGEST_AREA, _SPARSEST = 20_000_000, 1000


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


def workbook_sheets(content: bytes, file: str, limits: Limits) -> tuple[list[Sheet], list[str]]:
    """The sheets that a person sees, and the names of the hidden ones. Raises ReadError."""
    calamine = import_extra("python_calamine", "tables", "reading a workbook")
    if content.startswith(_COMPOUND) and _ENCRYPTED in content:
        raise ReadError("the workbook has a password; save it without one", file)
    try:
        with ZipFile(BytesIO(content)) if content.startswith(_ZIP) else nullcontext() as archive:
            failures = None if archive is None else _failures(archive, len(content), file, limits)
        book = calamine.CalamineWorkbook.from_filelike(BytesIO(content))
        sheets, hidden = [], []
        for each in book.sheets_metadata:
            if each.visible != calamine.SheetVisibleEnum.Visible:
                hidden.append(each.name)
            elif each.typ == calamine.SheetTypeEnum.WorkSheet:
                rows = _rows(book.get_sheet_by_name(each.name), (failures or {}).get(each.name, {}))
                sheets.append(Sheet(rows, each.name, hides_errors=failures is None))
    except (IfcjError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # A panic of calamine's is no Exception.
        raise ReadError(f"this is no workbook, or a damaged one: {str(error)[:200]}", file) from None
    return sheets, hidden


def _rows(sheet: Any, failures: _Failures) -> dict[int, Row]:
    rows: dict[int, Row] = {}
    for number, cells in enumerate(sheet.to_python(skip_empty_area=False), start=1):
        filled = {column: cell for column, cell in enumerate(cells) if cell != ""}
        rows[number] = {column: cell for column, cell in filled.items() if type(cell) is not str or cell.strip()}
    for (number, column), failure in failures.items():
        rows.setdefault(number, {})[column] = failure
    # Cells that are merged down a column all show the first one's value.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if (shown := rows.get(top + 1, {}).get(left)) is not None:
            for row in filter(None, map(rows.get, range(top + 1, min(bottom + 1, len(rows)) + 1))):
                row |= dict.fromkeys(range(left + 1, min(right + 1, sheet.end[1] + 1)), _MERGED) | {left: shown}
    return {number: rows[number] for number in sorted(rows) if rows[number]}


def _failures(archive: ZipFile, size: int, file: str, limits: Limits) -> dict[str, _Failures] | None:
    """By the name of the sheet. None for a format that is not XML."""
    if sum(each.file_size for each in archive.infolist()) > (most := limits.unpacked_limit(size)):
        raise Limits(unpacked_size=most).refusal("unpacked_size", file)
    # The names of a workbook's parts ignore letter case.
    parts = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    if "content.xml" in parts:
        return _open_document_failures(archive.read(parts["content.xml"]))
    if "xl/workbook.xml" not in parts:
        return None
    links = fromstring(archive.read(parts["xl/_rels/workbook.xml.rels"]))
    paths = {each.get("Id"): posixpath.join("/xl", each.get("Target", "")) for each in links}
    found = {}
    for sheet in fromstring(archive.read(parts["xl/workbook.xml"])).iterfind("{*}sheets/{*}sheet"):
        name, path = sheet.get("name", ""), posixpath.normpath(paths[_attribute(sheet, "id")])
        found[name] = _excel_failures(archive.read(parts[path[1:].lower()]), name, file)
    return found


def _excel_failures(xml: bytes, name: str, file: str) -> _Failures:
    found: _Failures = {}
    count, last_row, columns = 0, 0, set()
    for attributes, content in (each.groups() for each in _FILLED.finditer(xml)):
        failure, reference = _excel_failure(attributes, content), _REFERENCE.search(attributes)
        if reference and content:
            count, last_row = count + 1, max(last_row, int(reference[2]))
            columns.add(reference[1])
        if failure and not reference:
            raise ReadError(f"in a cell of the sheet {show(name)}, {failure.cause}", file)
        if failure and reference:
            found[int(reference[2]), column_number(reference[1].decode())] = failure
    last_column = max((column_number(each.decode()) for each in columns), default=0)
    if last_row * (last_column + 1) > max(_LARGEST_AREA, _SPARSEST * count):
        corner = f"row {last_row:,} and column {column_letters(last_column)}"
        raise ReadError(f"the sheet {show(name)} reaches to {corner}; delete the stray cells outside the table", file)
    return found


def _excel_failure(attributes: bytes, content: bytes) -> Unreadable | None:
    type = match[1] if (match := _TYPE.search(attributes)) else b""
    if type == b"e":
        return error_cell(value[1].decode(errors="replace") if (value := _VALUE.search(content)) else "")
    # Only a formula that gives a text can have an empty result.
    if type not in (b"str", b"inlineStr") and _FORMULA.search(content) and not _VALUE.search(content):
        return _UNCALCULATED
    return None


def _open_document_failures(xml: bytes) -> dict[str, _Failures]:
    if b'value-type="error"' not in xml:
        return {}
    found: dict[str, _Failures] = {}
    for table in fromstring(xml).iterfind(".//{*}table"):
        failures = found[_attribute(table, "name")] = {}
        for numbers, row in _repeated(table.iterfind(".//{*}table-row"), "number-rows-repeated", 1):
            for columns, cell in _repeated(iter(row), "number-columns-repeated", 0):
                if any(key.endswith("}value-type") and value == "error" for key, value in cell.items()):
                    failure = error_cell("".join(cell.itertext()))
                    failures |= {(number, column): failure for number in numbers for column in columns}
    return found


def _repeated(elements: Iterator[Any], attribute: str, start: int) -> Iterator[tuple[range, Any]]:
    """Each row or cell of OpenDocument, with the numbers that it stands for."""
    for element in elements:
        stop = start + int(_attribute(element, attribute) or 1)
        yield range(start, stop), element
        start = stop


def _attribute(element: Any, name: str) -> str:
    """An attribute in any namespace, since strict and transitional workbooks have different ones."""
    return next((value for key, value in element.items() if key.endswith("}" + name)), "")
