"""Writes elements as a table with one row for each value, in CSV or NDJSON."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import isfinite
from sys import float_info
from typing import Any

import orjson

from ifcj.model.elements.properties import Element, Property
from ifcj.tabular.column_types import Rows
from ifcj.tabular.json import json_value, not_finite_text

_ELEMENT_COLUMNS = ("expressId", "globalId", "ifcGuid", "type", "name", "parent")
_VALUE_COLUMNS = ("property", "kind", "part", "index", "measure", "unit", "value", "number")

# A spreadsheet runs such text as a formula. Text that already has the apostrophe gets another, so that taking
# one off always gives the original.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@＝＋－＠]|[\t\r])")


class _Numeral(str):
    """The text of a number, which a spreadsheet is meant to read as one."""

    __slots__ = ()


@dataclass(frozen=True, slots=True)
class _Syntax:
    """A row is `start`, runs of `cells` with commas between them, and `end`."""

    start: bytes
    cells: Callable[[Sequence[str], Sequence[Any]], bytes]
    end: bytes


def csv_header(files: bool) -> bytes:
    """Excel needs the byte-order mark to read the table as UTF-8."""
    columns = [*(["file"] if files else []), *_ELEMENT_COLUMNS, "set", *_VALUE_COLUMNS]
    return ",".join(columns).encode("utf-8-sig") + b"\r\n"


def csv_rows(elements: Sequence[Element], file: str | None) -> Rows:
    return _rows(elements, file, _Syntax(b"", _csv_cells, b"\r\n"))


def ndjson_rows(elements: Sequence[Element], file: str | None) -> Rows:
    return _rows(elements, file, _Syntax(b"{", _json_cells, b"}\n"))


def _rows(elements: Sequence[Element], file: str | None, syntax: _Syntax) -> Rows:
    """The cells of an element, of a set and of a property are each written once, and joined for every row."""
    rows = Rows()
    middles: dict[str, bytes] = {}
    tails: dict[int, list[bytes]] = {}

    def written(columns: Sequence[str], cells: Sequence[Any]) -> bytes:
        rows.note(columns, cells)
        return syntax.cells(columns, cells)

    for element in elements:
        sets = {name: properties for name, properties in element.property_sets.items() if properties}
        if not sets:
            continue
        own = element.express_id, element.global_id, element.ifc_guid, element.type, element.name, element.parent
        head = (
            syntax.start + (b"" if file is None else written(["file"], [file]) + b",") + written(_ELEMENT_COLUMNS, own)
        )
        for name, properties in sets.items():
            if name not in middles:
                middles[name] = b"," + written(["set"], [name]) + b","
            start = head + middles[name]
            for item in properties.values():
                if id(item) in tails:
                    for tail in tails[id(item)]:
                        rows.lines.append(start + tail)
                    continue
                tails[id(item)] = new = []
                for cells in _value_cells(item, item.name):
                    new.append(written(_VALUE_COLUMNS, cells) + syntax.end)
                    rows.lines.append(start + new[-1])
    return rows


def _value_cells(item: Property, path: str) -> Iterator[tuple[Any, ...]]:
    """A row's worth of cells for each value. A property without a value still has one row."""
    for member in item.properties.values():
        yield from _value_cells(member, f"{path}.{member.name}")
    if not item.properties:
        for part, index, value in _parts(item) or [(None, None, None)]:
            defining = part == "defining"
            measure, unit = (item.defining_measure, item.defining_unit) if defining else (item.measure, item.unit)
            yield path, item.kind, part, index, measure, unit, _text(value), _number(value)


def _parts(item: Property) -> list[tuple[str | None, int | None, Any]]:
    match item.kind:
        case "bounded":
            ends = ("lower", item.lower), ("upper", item.upper), ("setPoint", item.set_point)
            return [(part, None, value) for part, value in ends if value is not None]
        case "list" | "enumerated":
            return [(None, index, value) for index, value in enumerate(item.values)]
        case "table":
            return [
                (part, index, value)
                for index, row in enumerate(item.rows)
                for part, value in zip(("defining", "defined"), row, strict=True)
            ]
        case "reference" if item.value is None and item.reference:
            return [(None, None, "{} #{}".format(*item.reference))]
        case _:
            return [(None, None, item.value)]


def _text(value: Any) -> str | None:
    kind = type(value)
    if kind is str or value is None:
        text: str | None = value
        return text
    if kind is float and not isfinite(value):
        return not_finite_text(value)
    return _Numeral(repr(value)) if kind is int or kind is float else orjson.dumps(json_value(value)).decode()


def _number(value: Any) -> float | None:
    """Always a real: a reader that met only integers at first would round the rest."""
    return float(value) if type(value) in (int, float) and abs(value) <= float_info.max else None


def _json_cells(columns: Sequence[str], cells: Sequence[Any]) -> bytes:
    return orjson.dumps(dict(zip(columns, cells, strict=True)))[1:-1]


def _csv_cells(columns: Sequence[str], cells: Sequence[Any]) -> bytes:
    return ",".join(map(_csv_cell, cells)).encode()


def _csv_cell(cell: Any) -> str:
    if type(cell) is not str:
        return "" if cell is None else str(cell)
    # All text is quoted, because a reader that sees no quotes in the first rows expects none later.
    return ("\"'" if _FORMULA.match(cell) else '"') + cell.replace('"', '""') + '"'
