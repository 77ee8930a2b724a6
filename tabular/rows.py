"""The long table, which has one row for each value."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import isfinite
from operator import attrgetter
from sys import float_info
from typing import Any

import orjson

from ifcj.model.csv_cells import BYTE_ORDER_MARK, Numeral, csv_cell, csv_separator
from ifcj.model.elements.properties import Element, Property
from ifcj.tabular.column_types import Rows
from ifcj.tabular.table import CONTEXT, IDENTITY, Block, Cells, Column, ColumnType, as_text

_VALUE_COLUMNS = ("property", "kind", "part", "index", "measure", "unit", "value", "number")
_TYPES: dict[str, ColumnType] = {"expressId": "integer", "index": "integer", "value": "any", "number": "real"}
_identity, _context = attrgetter(*IDENTITY.values()), attrgetter(*CONTEXT.values())


@dataclass(frozen=True, slots=True)
class _Syntax:
    """A row is `start`, runs of `cells` with the `separator` between them, and `end`."""

    start: bytes
    cells: Callable[[Sequence[str], Sequence[Any]], bytes]
    separator: bytes
    end: bytes


def long_columns(files: bool) -> list[Column]:
    names = [*(["file"] if files else []), *IDENTITY, "set", *_VALUE_COLUMNS, *CONTEXT]
    return [Column(name, _TYPES.get(name, "text")) for name in names]


def long_block(elements: Sequence[Element], file: str | None) -> Block:
    rows: list[tuple[Any, ...]] = []
    known: dict[int, list[tuple[Any, ...]]] = {}
    for element in elements:
        head, tail = (() if file is None else (file,)) + _identity(element), _context(element)
        for name, properties in element.property_sets.items():
            for item in properties.values():
                if id(item) not in known:
                    known[id(item)] = [(*cells, _number(cells[-1])) for cells in _value_cells(item, item.name)]
                rows += [(*head, name, *cells, *tail) for cells in known[id(item)]]
    every = range(len(rows))
    return Block(len(rows), [Cells(place, every, values) for place, values in enumerate(zip(*rows, strict=True))])


def csv_header(files: bool, decimal_comma: bool) -> bytes:
    names = csv_separator(decimal_comma).join(column.name for column in long_columns(files))
    return BYTE_ORDER_MARK + names.encode() + b"\r\n"


def csv_rows(elements: Sequence[Element], file: str | None, decimal_comma: bool) -> Rows:
    separator = csv_separator(decimal_comma)

    def written(columns: Sequence[str], cells: Sequence[Any]) -> bytes:
        return separator.join([csv_cell(cell, decimal_comma) for cell in cells]).encode()

    return _rows(elements, file, _Syntax(b"", written, separator.encode(), b"\r\n"))


def ndjson_rows(elements: Sequence[Element], file: str | None) -> Rows:
    return _rows(elements, file, _Syntax(b"{", _json_cells, b",", b"}\n"))


def shown_value(item: Property) -> Any:
    """The one value of a property. A reference to something without a name shows its entity and #number."""
    return "{} #{}".format(*item.reference) if item.value is None and item.reference else item.value


def _rows(elements: Sequence[Element], file: str | None, syntax: _Syntax) -> Rows:
    """The cells of an element, of a set and of a property are each written once, and joined for every row."""
    rows = Rows()
    middles: dict[str, bytes] = {}
    values: dict[int, list[bytes]] = {}

    def written(columns: Sequence[str], cells: Sequence[Any]) -> bytes:
        rows.note(columns, cells)
        return syntax.cells(columns, cells) + syntax.separator

    for element in elements:
        sets = {name: properties for name, properties in element.property_sets.items() if properties}
        if not sets:
            continue
        head = syntax.start + (b"" if file is None else written(["file"], [file]))
        head += written(list(IDENTITY), _identity(element))
        end = written(list(CONTEXT), _context(element)).removesuffix(syntax.separator) + syntax.end
        for name, properties in sets.items():
            if name not in middles:
                middles[name] = written(["set"], [name])
            start = head + middles[name]
            for item in properties.values():
                if id(item) in values:
                    for cells in values[id(item)]:
                        rows.lines.append(start + cells + end)
                    continue
                values[id(item)] = new = []
                for *about, value in _value_cells(item, item.name):
                    new.append(written(_VALUE_COLUMNS, (*about, _text(value), _number(value))))
                    rows.lines.append(start + new[-1] + end)
    return rows


def _value_cells(item: Property, path: str) -> Iterator[tuple[Any, ...]]:
    """The cells from `property` to `value` for each value. A property without a value still has one row."""
    for member in item.properties.values():
        yield from _value_cells(member, f"{path}.{member.name}")
    if not item.properties:
        for part, index, value in _parts(item) or [(None, None, None)]:
            defining = part == "defining"
            measure, unit = (item.defining_measure, item.defining_unit) if defining else (item.measure, item.unit)
            yield path, item.kind, part, index, measure, unit, value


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
        case _:
            return [(None, None, shown_value(item))]


def _text(value: Any) -> str | None:
    if type(value) is int or (type(value) is float and isfinite(value)):
        return Numeral(repr(value))
    return None if value is None else as_text(value)


def _number(value: Any) -> float | None:
    """Always a real: a reader that met only integers at first would round the rest."""
    return float(value) if type(value) in (int, float) and abs(value) <= float_info.max else None


def _json_cells(columns: Sequence[str], cells: Sequence[Any]) -> bytes:
    return orjson.dumps(dict(zip(columns, cells, strict=True)))[1:-1]
