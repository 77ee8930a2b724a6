"""A table whose columns are known, in the form that each format's writer takes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import isfinite
from typing import Any, Literal, NamedTuple

import orjson

from ifcj.model.elements.json_values import json_value, not_finite_text

# A date, with or without a time, is held as its ISO 8601 text. A column of the type `any` holds values as a model has
# them: a format whose columns have one type writes their `as_text`.
ColumnType = Literal["text", "integer", "real", "boolean", "date", "dateTime", "any"]
# The cells of a row that are not empty, each with the place of its column.
Row = list[tuple[int, Any]]

# Each column that describes an element, with its field of `Element`.
IDENTITY = {
    "expressId": "express_id",
    "globalId": "global_id",
    "ifcGuid": "ifc_guid",
    "type": "type",
    "name": "name",
    "parent": "parent",
}
CONTEXT = {
    "site": "site",
    "building": "building",
    "storey": "storey",
    "space": "space",
    "typeName": "type_name",
    "predefinedType": "predefined_type",
}


class Column(NamedTuple):
    name: str
    type: ColumnType


class Cells(NamedTuple):
    """Some cells of the column at `place`. `rows` count from the start of their block. A value may be None."""

    place: int
    rows: Sequence[int]
    values: Sequence[Any]


class Block(NamedTuple):
    """Some rows. Most cells of a wide table are empty, and those need not be listed. A column may come twice."""

    height: int
    cells: list[Cells]


@dataclass(frozen=True, slots=True)
class Table:
    """`blocks` reads the rows anew at each call, so that they are never all in memory."""

    columns: list[Column]
    height: int
    blocks: Callable[[], Iterator[Block]]

    def rows(self) -> Iterator[Row]:
        for block in self.blocks():
            rows: list[Row] = [[] for _ in range(block.height)]
            for place, numbers, values in block.cells:
                for number, value in zip(numbers, values, strict=True):
                    if value is not None:
                        rows[number].append((place, value))
            yield from rows


def as_text(value: Any) -> str:
    """A value with all its digits."""
    kind = type(value)
    if kind is str:
        return str(value)
    if kind is float and not isfinite(value):
        return not_finite_text(value)
    return repr(value) if kind is int or kind is float else orjson.dumps(json_value(value)).decode()
