"""Reads CSV as spreadsheets save it, with any of their separators and in any of their code pages."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice

from ifcj.model.errors import ReadError
from ifcj.tabular.sheets.grid import Row, Sheet

_SEPARATORS = ",;\t|"
# Excel takes the separator from such a first line, and does not show it as a row.
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*(?:\r\n?|\n)', re.I)
_MOST_TITLE_ROWS = 100
_LONGEST_CELL = (1 << 31) - 1
# What Excel saves "CSV" in around the world, then "CSV (Macintosh)" and "CSV (MS-DOS)". Windows-1252 wins a tie.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp1258", "cp874"),
    *("cp932", "gbk", "cp949", "cp950", "mac_roman", "cp850", "cp437", "cp852", "cp866"),
)
# None of these is the second byte of a character in any of the code pages.
_BETWEEN_WORDS = b" \t\r\n,;\"'."
_TO_SPACES = bytes.maketrans(_BETWEEN_WORDS, b" " * len(_BETWEEN_WORDS))


def csv_sheet(text: str, file: str, code_page: str | None, is_header: Callable[[Row], bool]) -> Sheet:
    """The separator is the one that the file declares, or else the one with which it has a header."""
    # MS-DOS ends a file with Ctrl-Z.
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    declared = _DECLARATION.match(text)
    text = text[declared.end() :] if declared else text
    rows, lengths = {}, {}
    with _long_cells():
        separator = declared[1] if declared and declared[1] in _SEPARATORS else _separator(text, is_header)
        try:
            for number, cells in enumerate(_records(text, separator), start=1):
                lengths[number] = len(cells)
                if row := _row(cells):
                    rows[number] = row
        except csv.Error:
            if any(map(is_header, rows.values())):
                cause = f"row {len(lengths) + 1} has a quote that is not closed, or one in a cell that is not doubled"
                raise ReadError(cause, file) from None
    return Sheet(rows, separator=separator, lengths=lengths, code_page=code_page)


def code_page_of(content: bytes, texts: Iterable[str]) -> str | None:
    """The code page in which the most words of a file are among those of the model's `texts`, if there is one."""
    known = {word.decode() for word in _words("\n".join(texts).encode(errors="replace"))}
    words = _words(content)
    matches = {codec: sum(word.decode(codec, "replace") in known for word in words) for codec in _CODE_PAGES}
    best = max(matches, key=matches.__getitem__)
    return best if matches[best] else None


def _words(content: bytes) -> set[bytes]:
    return {word for word in set(content.translate(_TO_SPACES).split()) if not word.isascii()}


def _separator(text: str, is_header: Callable[[Row], bool]) -> str:
    def header_width(separator: str) -> int:
        with suppress(csv.Error):
            rows = map(_row, islice(_records(text, separator, strict=False), _MOST_TITLE_ROWS))
            return len(next(filter(is_header, rows), {}))
        return 0

    return max(_SEPARATORS, key=header_width)


def _records(text: str, separator: str, strict: bool = True) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict)


def _row(cells: list[str]) -> Row:
    return {column: cell for column, cell in enumerate(cells) if cell and not cell.isspace()}


@contextmanager
def _long_cells() -> Iterator[None]:
    """The csv module has one limit for the whole process, which a model's text may be past."""
    before = csv.field_size_limit(_LONGEST_CELL)
    try:
        yield
    finally:
        csv.field_size_limit(before)
