"""The edits in a wide table that a person has changed."""

from dataclasses import replace
from typing import Any

from ifcj.converter.input.archives import unpack
from ifcj.converter.input.encoding import as_utf_8, decode
from ifcj.model.errors import ReadError
from ifcj.model.findings import Finding
from ifcj.model.limits import Limits
from ifcj.model.model import Model
from ifcj.model.wording import show
from ifcj.tabular.sheets.comparison import compare
from ifcj.tabular.sheets.contents import Contents
from ifcj.tabular.sheets.delimited import code_page_of, csv_sheet
from ifcj.tabular.sheets.edits import edits_of
from ifcj.tabular.sheets.grid import Sheet
from ifcj.tabular.sheets.header import header_row, is_header
from ifcj.tabular.sheets.workbook import is_workbook, workbook_sheets

_NO_HEADER = (
    "this is neither a JSON document of edits nor a table with a column ifcGuid, globalId or expressId; "
    "`ifcj properties --wide` makes such a table"
)


def table_edits(
    content: bytes, file: str, model: Model, limits: Limits
) -> tuple[list[tuple[str, dict[str, Any]]], list[tuple[str, str]], list[Finding]]:
    """The edits and the refused cells, each after its place, and notes. Raises ReadError if this is no such table."""
    if not is_workbook(content):
        content = unpack(content, file, limits)[0][:]
    contents = Contents(model)
    sheets, notes = _workbook(content, file, limits) if is_workbook(content) else _csv(content, file, contents)
    headers = [(sheet, header_row(sheet)) for sheet in sheets]
    tables = [(sheet, header) for sheet, header in headers if header is not None]
    if not tables:
        raise ReadError(_NO_HEADER, file)
    for sheet, header in headers:
        if header is None and sheet.rows:
            notes.append(_skipped(sheet.name, "has no column ifcGuid, globalId or expressId"))
    comparison = compare(tables, contents)
    edits = [(str(place), edit) for place, edit in edits_of(comparison)]
    refusals = [(str(place), cause) for place, cause in sorted(comparison.refusals, key=lambda each: each[0].order)]
    return edits, refusals, [replace(each, file=file) for each in (*notes, *comparison.notes)]


def _workbook(content: bytes, file: str, limits: Limits) -> tuple[list[Sheet], list[Finding]]:
    sheets, hidden = workbook_sheets(content, file, limits)
    return sheets, [_skipped(name, "is hidden") for name in hidden]


def _csv(content: bytes, file: str, contents: Contents) -> tuple[list[Sheet], list[Finding]]:
    """Excel saves CSV in the computer's code page. Most texts are unchanged, so the model tells which that was."""
    if content.startswith(b"PAR1"):
        raise ReadError("this is Parquet; save the changed table as .xlsx or as CSV", file)
    decoded, notes = decode(content, file, None), []
    # A file that is all ASCII may have lost its other characters to a code page.
    code_page = "cp1252" if content.isascii() and b"\0" not in content else None
    if decoded.raw == "utf-8":
        text = as_utf_8(decoded).text[:].decode()
    elif code_page := code_page_of(content, contents.texts()):
        text = content.decode(code_page, "replace")
    else:
        code_page, western = decoded.raw, as_utf_8(decoded)
        if len(western.notes) > len(decoded.notes):
            cause = "the file is in a code page that the model's texts do not tell; save it as .xlsx or as CSV UTF-8"
            raise ReadError(cause, file, western.notes[-1].line)
        text = western.text[:].decode()
        message = "the file is not UTF-8, so it is read as Windows-1252; if text looks wrong, save it as CSV UTF-8"
        notes.append(Finding("syntax/guessed-encoding", "note", message))
    return [csv_sheet(text, file, code_page, is_header)], notes


def _skipped(sheet: str | None, reason: str) -> Finding:
    return Finding("sheet/skipped", "note", f"the sheet {show(sheet)} {reason}, so nothing in it is an edit")
