"""The cells of a CSV file, written so that a spreadsheet shows each as it is."""

import re
from typing import Any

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


def unguarded(text: str) -> str:
    """A text without the apostrophe that `csv_cell` puts before a formula."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
