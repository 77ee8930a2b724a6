"""What the wide table shows of a model: the cells that a changed table is compared with."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from ifcj.model.elements.properties import Element, Property
from ifcj.model.elements.property_sets import sets_of, type_of
from ifcj.model.elements.reader import ElementReader, Selection
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.units.algebra import ONE, Unit
from ifcj.model.units.declared import si_form
from ifcj.tabular.wide_cells import (
    ELEMENT_COLUMNS,
    Gathered,
    Sort,
    Subject,
    gather,
    in_unit,
    joined,
    unit_called,
    units_by_symbol,
)
from ifcj.tabular.wide_columns import Census, column_names, symbol_of

# `--entity` can ask for these too.
_ON_REQUEST = Selection(("IfcTypeObject", "IfcMaterial"))


class Held(NamedTuple):
    """One value of an element."""

    value: Any
    sort: Sort


class Contents:
    """An element is known by its place in `elements`. A column's unit is known by its `symbol`, which may be empty."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._units = model.memo(units_by_symbol)
        self.elements = _elements(model, si=False)
        gathered = gather(self.elements, self._units)
        self.own = dict(zip(ELEMENT_COLUMNS, gathered.own, strict=True))
        self.held = _by_subject(gathered)
        self.columns = column_names(Census.of(gathered, model.file))
        self._column_units: dict[tuple[str, Sort], Unit] = {}

    def shown(self, element: int, subject: Subject, symbol: str) -> Any:
        """The cell of an element in a column. None if it is empty, as it is if the unit does not fit the value."""
        return self._shown(self.held.get(subject, {}).get(element), symbol)

    def shown_in_si(self, element: int, subject: Subject, symbol: str) -> Any:
        """`shown` for a table that was made with `--si`, which also converts what has no one unit in the model."""
        return self._shown(self._held_in_si.get(subject, {}).get(element), symbol)

    def fits(self, sort: Sort, symbol: str) -> bool:
        """Whether such a value belongs in a column with this unit."""
        return not symbol if sort.unit is None else sort.unit.converts_to(self.unit(symbol, sort))

    def unit(self, symbol: str, sort: Sort) -> Unit:
        """The unit that a column's symbol stands for, where it holds such a value."""
        if (symbol, sort) not in self._column_units:
            likely = [sort.unit, si_form(sort.unit, sort.measure), ONE] if sort.unit else [ONE]
            found = next((each for each in likely if symbol_of(each) == symbol), None)
            self._column_units[symbol, sort] = found or unit_called(symbol, sort.measure, self._units)
        return self._column_units[symbol, sort]

    def symbols(self, subject: Subject) -> set[str]:
        """The units that the model's values of a subject have, and their SI forms."""
        sorts = {each.sort for each in self.held[subject].values()}
        return {symbol_of(unit) for _, own, measure in sorts if own for unit in (own, si_form(own, measure))}

    def sort(self, element: int, subject: Subject) -> Sort | None:
        held = self.held.get(subject, {}).get(element)
        return held and held.sort

    def own_unit(self, element: int, subject: Subject) -> Unit | None:
        sort = self.sort(element, subject)
        return sort and sort.unit

    def instance(self, element: int) -> Instance:
        return self.model[self.elements[element].express_id]

    def is_inherited(self, element: int, set_name: str, name: str) -> bool:
        """Whether the property that an element shows is its type's."""
        occurrence = self.instance(element)
        its_type = type_of(occurrence)
        theirs = its_type and sets_of(its_type).get(set_name, {}).get(name)
        return bool(theirs) and theirs == sets_of(occurrence).get(set_name, {}).get(name)

    def property(self, element: int, path: Sequence[str]) -> Property | None:
        """An attribute, a property, or a member of a complex property."""
        holder = self.elements[element]
        if len(path) == 1:
            return holder.attributes.get(path[0])
        found = holder.property_sets.get(path[0], {}).get(path[1])
        for name in path[2:]:
            found = found and found.properties.get(name)
        return found

    def texts(self) -> Iterator[str]:
        """Each text that the table may have."""
        yield from self.columns
        for subject, values in self.held.items():
            yield from (f"[{symbol}]" for symbol in self.symbols(subject))
            yield from {each.value for each in values.values() if type(each.value) is str}
        for own in self.own.values():
            yield from {each for each in own if type(each) is str}

    @cached_property
    def _held_in_si(self) -> dict[Subject, dict[int, Held]]:
        return _by_subject(gather(_elements(self.model, si=True), self._units))

    def _shown(self, held: Held | None, symbol: str) -> Any:
        if held is None or held.value is None or not self.fits(held.sort, symbol):
            return None
        source = held.sort.unit
        if source is None:
            return held.value
        target = self.unit(symbol, held.sort)
        if held.sort.type == "list":
            return joined([in_unit(each, source, target) for each in held.value])
        return in_unit(held.value, source, target)


def _elements(model: Model, si: bool) -> list[Element]:
    reader = ElementReader(model, Selection(), si)
    batches = [*reader.batches(), *ElementReader(model, _ON_REQUEST, si).batches()]
    return reader.read([position for batch in batches for position in batch])


def _by_subject(gathered: Gathered) -> dict[Subject, dict[int, Held]]:
    found: dict[Subject, dict[int, Held]] = defaultdict(dict)
    for (subject, sort), (rows, values) in gathered.values.items():
        found[subject].update(zip(rows, [Held(value, sort) for value in values], strict=True))
    return dict(found)
