"""Gathers the cells of the wide table, which has one row for each element.

Which columns there are is known only once all models are read. Until then, values are kept by what they are a value of
and by their sort.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from math import isclose, isfinite
from operator import attrgetter
from typing import Any, Literal, NamedTuple

from ifcj.model.elements.properties import Element, Property
from ifcj.model.errors import UsageError
from ifcj.model.model import Model
from ifcj.model.units.algebra import Unit, opaque
from ifcj.model.units.declared import unit_of
from ifcj.model.units.measure_types import si_unit
from ifcj.model.units.symbols import parse_unit
from ifcj.schemas.properties_schema import LARGEST_EXACT
from ifcj.tabular.rows import shown_value
from ifcj.tabular.table import CONTEXT, IDENTITY, as_text

# `long` is an integer that no real holds. `list` is several numbers with a unit. `blank` is an empty text, and
# `nothing` a property without a value.
ValueType = Literal["text", "integer", "long", "real", "boolean", "date", "dateTime", "list", "blank", "nothing"]

_DATE = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d(?:\.\d{1,3})?)?", re.ASCII)
# Exporters round the size of a foot or a degree differently. Within this much it is still the same unit.
_SAME_SIZE = 1e-3


class Subject(NamedTuple):
    """What a column tells of an element.

    `path` is an attribute's name, or a set's and a property's, followed by those of a complex property's members.
    `part` is that of a bounded value or a table.
    """

    path: tuple[str, ...]
    part: str = ""


class Sort(NamedTuple):
    """Only numbers have a unit. Their measure says how its SI form is spelt."""

    type: ValueType
    unit: Unit | None = None
    measure: str = ""


class Gathered(NamedTuple):
    """Some elements: the values of each of `ELEMENT_COLUMNS`, and the rows and values of everything else."""

    height: int
    own: list[list[Any]]
    values: dict[tuple[Subject, Sort], tuple[list[int], list[Any]]]


def _materials(element: Element) -> str | None:
    return _distinct([each.name for each in element.materials])


def _codes(element: Element) -> str | None:
    return _distinct([each.code or each.name for each in element.classifications])


ELEMENT_COLUMNS: dict[str, Callable[[Element], Any]] = {
    **{name: attrgetter(field) for name, field in (IDENTITY | CONTEXT).items()},
    "material": _materials,
    "classification": _codes,
    "groups": lambda element: _distinct(element.groups),
}


def gather(elements: Sequence[Element], units: Mapping[str, Unit]) -> Gathered:
    """`units` are the model's `units_by_symbol`."""
    found: dict[tuple[Any, ...], tuple[list[int], list[Any]]] = {}
    # Most properties are shared by many elements. For each set and each such property: where its values go.
    known: dict[str | None, dict[int, list[tuple[list[int], list[Any], Any]]]] = {}
    for row, element in enumerate(elements):
        for set_name, properties in ((None, element.attributes), *element.property_sets.items()):
            met = known.setdefault(set_name, {})
            for name, item in properties.items():
                # A repeated name is numbered, so one property may go by two.
                cells = met.get(id(item)) if name == item.name else None
                if cells is None:
                    cells = []
                    for key, value in _cells(item, (name,) if set_name is None else (set_name, name)):
                        cells.append((*(found.get(key) or found.setdefault(key, ([], []))), value))
                    if name == item.name:
                        met[id(item)] = cells
                for rows, values, value in cells:
                    rows.append(row)
                    values.append(value)
    return Gathered(
        len(elements),
        [list(map(read, elements)) for read in ELEMENT_COLUMNS.values()],
        {
            (Subject(path, part), Sort(type, symbol and unit_called(symbol, measure, units), measure)): cells
            for (path, part, type, symbol, measure), cells in found.items()
        },
    )


def units_by_symbol(model: Model) -> dict[str, Unit]:
    """A property has only its unit's symbol, which need not tell the size: a model may define its own foot."""
    found: dict[str, Unit] = {}
    for unit in map(unit_of, model.by_type("IfcNamedUnit", "IfcDerivedUnit", "IfcMonetaryUnit")):
        if not agree(found.setdefault(unit.symbol, unit), unit):
            found[unit.symbol] = ambiguous(unit.symbol)
    return found


def agree(one: Unit, other: Unit) -> bool:
    same_size = isclose(one.scale, other.scale, rel_tol=_SAME_SIZE) and isclose(one.offset, other.offset)
    return one.symbol == other.symbol and one.converts_to(other) and same_size


def in_unit(value: Any, source: Unit | None, target: Unit | None) -> Any:
    """A value as a column in the target unit shows it."""
    converts = source and target and type(value) in (int, float) and not agree(source, target)
    return source.convert(value, target) if converts and source and target else value


def ambiguous(symbol: str) -> Unit:
    """Stands for the different units to which one model gives this symbol."""
    return opaque(symbol, f"any {symbol}")


def joined(values: Sequence[Any]) -> str:
    """Several values in one cell. One that would blur where it ends is quoted, as in CSV."""
    texts = ("" if each is None else as_text(each) for each in values)
    return "; ".join('"' + each.replace('"', '""') + '"' if ";" in each or each[:1] == '"' else each for each in texts)


def _distinct(names: Sequence[str | None]) -> str | None:
    kept = list(dict.fromkeys(filter(None, names)))
    return joined(kept) if len(kept) > 1 else kept[0] if kept else None


def _cells(item: Property, path: tuple[str, ...]) -> Iterator[tuple[tuple[Any, ...], Any]]:
    match item.kind:
        case "complex" if item.properties:
            for name, member in item.properties.items():
                yield from _cells(member, (*path, name))
        case "bounded":
            for part, value in ("lower", item.lower), ("upper", item.upper), ("setPoint", item.set_point):
                yield _cell(path, part, value, item.measure, item.unit)
        case "list" | "enumerated":
            yield _list_cell(path, "", item.values, item.measure, item.unit)
        case "table":
            defining, defined = [row[0] for row in item.rows], [row[1] for row in item.rows]
            yield _list_cell(path, "defining", defining, item.defining_measure, item.defining_unit)
            yield _list_cell(path, "defined", defined, item.measure, item.unit)
        case _:
            yield _cell(path, "", shown_value(item), item.measure, item.unit)


def _list_cell(
    path: tuple[str, ...], part: str, values: Sequence[Any], measure: str | None, unit: str | None
) -> tuple[tuple[Any, ...], Any]:
    if len(values) < 2:
        return _cell(path, part, values[0] if values else None, measure, unit)
    if unit:
        return (path, part, "list", unit, measure or ""), tuple(values)
    return (path, part, "text", None, ""), joined(values)


def _cell(
    path: tuple[str, ...], part: str, value: Any, measure: str | None, unit: str | None
) -> tuple[tuple[Any, ...], Any]:
    """The key under which a value is gathered, and the value. What not every format has as a number is text."""
    kind = type(value)
    sort: ValueType
    if kind is str:
        sort, unit = _date_type(value) if measure in ("IfcDate", "IfcDateTime") else "text" if value else "blank", None
    elif kind is float and isfinite(value):
        sort = "real"
    elif kind is bool:
        sort, unit = "boolean", None
    elif kind is int and abs(value) <= LARGEST_EXACT:
        sort = "integer"
    elif kind is int and abs(value) < 1 << 63 and not unit:
        sort = "long"
    elif value is None:
        sort = "nothing"
    else:
        sort, value, unit = "text", f"{as_text(value)} {unit}" if unit else as_text(value), None
    return (path, part, sort, unit, measure or "" if unit else ""), value


def _date_type(text: str) -> ValueType:
    """A time with a zone stays text, since a column's type would lose the zone."""
    if match := _DATE.fullmatch(text):
        with suppress(ValueError):
            datetime.fromisoformat(text)
            return "dateTime" if match[1] else "date"
    return "text" if text else "blank"


def unit_called(symbol: str, measure: str, declared: Mapping[str, Unit]) -> Unit:
    """A unit that the model does not declare is one of SI's."""
    try:
        unit = declared.get(symbol) or parse_unit(symbol, si_unit(measure))
    except UsageError:
        return opaque(symbol)
    return unit if unit.symbol == symbol else Unit(symbol, unit.dimensions, unit.scale, unit.offset, unit.others)
