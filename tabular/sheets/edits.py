"""Makes edits of the cells that a person has changed: one for each attribute or property of an element."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from ifcj.model.elements.properties import Property, PropertyKind
from ifcj.model.units.algebra import Unit
from ifcj.model.wording import show
from ifcj.schemas.property_sets import PropertyTemplate, standard_property
from ifcj.schemas.release import Aggregate, Type
from ifcj.tabular.sheets.comparison import Change, Comparison, Place
from ifcj.tabular.sheets.grid import Cell, Refusal, show_cell
from ifcj.tabular.sheets.values import TIME_MEASURES, Wanted, items_of, value_of, wanted_for
from ifcj.tabular.table import as_text
from ifcj.tabular.wide_cells import Sort, Subject, in_unit
from ifcj.tabular.wide_columns import symbol_of

Edit = dict[str, Any]
_Path = tuple[str, ...]

_BOUNDS = {"lower": "lower", "upper": "upper", "setPoint": "set_point"}
_HALVES = ("defining", "defined")
_KINDS_BY_PART: dict[str, PropertyKind] = {**dict.fromkeys(_BOUNDS, "bounded"), **dict.fromkeys(_HALVES, "table")}
_SEVERAL = ("list", "enumerated", "table")
_NO_SORT = Sort("nothing")


class _Form(NamedTuple):
    """What kind of value a cell takes. `keys` tell the edit so, where the element or the standard does not."""

    kind: PropertyKind | None
    declared: Type | None
    sort: Sort = _NO_SORT
    keys: tuple[tuple[str, str], ...] = ()


class _Value(NamedTuple):
    """What a changed cell says: a value in `unit`, a list of them, or None for an emptied cell."""

    change: Change
    content: Any = None
    unit: Unit | None = None
    keys: tuple[tuple[str, str], ...] = ()


def edits_of(comparison: Comparison) -> list[tuple[Place, Edit]]:
    """The edits in the order of their cells. What cannot become one is added to the comparison's refusals."""
    maker = _EditMaker(comparison)
    parts: dict[tuple[int, _Path], dict[str, _Value]] = defaultdict(dict)
    for (element, subject), changes in comparison.changes.items():
        if value := maker.agreed(element, subject, changes):
            parts[element, subject.path][subject.part] = value
    edits = []
    for (element, path), values in parts.items():
        place = min((each.change.place for each in values.values()), key=lambda each: each.order)
        with comparison.refusing(place):
            edits.append((place, maker.edit(element, path, values)))
    return sorted(edits, key=lambda pair: pair[0].order)


class _EditMaker:
    def __init__(self, comparison: Comparison) -> None:
        self._comparison, self._contents = comparison, comparison.contents
        self._release = comparison.contents.model.release
        self._peers: dict[tuple[Subject, str], tuple[Property, Sort] | None] = {}

    def agreed(self, element: int, subject: Subject, changes: Sequence[Change]) -> _Value | None:
        """The one value that all cells of a subject give: it may have two columns, and an element two rows."""
        values = []
        for change in changes:
            with self._comparison.refusing(change.place):
                values.append(self._value(element, subject, change))
        if len(values) < len(changes):
            return None
        value = next((each for each in values if each.content is not None), values[0])
        symbol = value.change.symbol
        # A value stands in only one of its subject's columns, so the others are empty.
        others = [
            each.change.place
            for each in values
            if each[1:3] != value[1:3] and (each.content is not None or each.change.symbol == symbol)
        ]
        kept = [
            column._replace(row=rows[element])
            for column, rows in self._comparison.unchanged[subject]
            if element in rows
        ]
        if value.content is None and kept and all(each.heading and each.heading.symbol != symbol for each in kept):
            return None
        if others or kept:
            cause = f"{[*others, *kept][0]} has another value for the same element; make them agree, or delete one"
            self._comparison.refusals.append((value.change.place, cause))
            return None
        return None if value.content is not None and self._is_present(element, subject, value) else value

    def edit(self, element: int, path: _Path, values: dict[str, _Value]) -> Edit:
        present, target = (
            self._contents.property(element, path),
            {"element": self._contents.elements[element].global_id},
        )
        if len({_KINDS_BY_PART.get(part) for part in values}) > 1:
            raise Refusal("the row gives this property in the columns of two kinds; empty those of one")
        keys = self._keys(element, path, present, values)
        if len(path) > 2:
            for name in reversed(path[2:]):
                keys = {"properties": {name: keys}}
            if keys and self._contents.property(element, path[:2]) is None:
                keys["kind"] = "complex"
        names = {"attribute": path[0]} if len(path) == 1 else {"set": path[0], "property": path[1]}
        return {"op": "unset" if keys is None else "set", **target, **names, **(keys or {})}

    def _value(self, element: int, subject: Subject, change: Change) -> _Value:
        cell, symbol = change.cell, change.symbol
        if cell is None:
            self._check_emptied(element, subject)
            return _Value(change)
        form = self._form(element, subject, symbol)
        if form.kind == "reference":
            raise Refusal("the property refers to another instance, so a table can only remove it")
        held = self._contents.held.get(subject, {}).get(element)
        present = _values_in(self._contents.property(element, subject.path), subject.part)
        unit = self._contents.unit(symbol, form.sort)
        if not symbol and form.sort.unit and not self._contents.fits(form.sort, symbol):
            unit = form.sort.unit
        wanted = wanted_for(form.declared, next(iter(present), None)) or self._guess(change, subject.part)
        keys = form.keys
        if form.declared is None and wanted in TIME_MEASURES and self._release.declaration(TIME_MEASURES[wanted]):
            keys += (("measure", TIME_MEASURES[wanted]),)
        content: Any
        if form.kind not in _SEVERAL:
            content = value_of(cell, wanted, change.habits, unit, held and held.value)
            return _Value(change, content, unit if symbol or form.sort.unit else None, keys)
        if len(present) == 1 and ";" in str(present[0]) and ";" in str(cell) and '"' not in str(cell):
            raise Refusal(f"{show_cell(cell)} can be one value or several; put each value in quotes")
        # The values that stay keep their digits, whatever the sheet's decimal mark is.
        shown = [in_unit(each, form.sort.unit, unit) for each in present]
        known: dict[Cell, Any] = {"" if each is None else as_text(each).strip(): each for each in shown}
        content = [
            known[item] if item in known else value_of(item, wanted, change.habits.in_lists, unit, held and held.value)
            for item in items_of(cell)
        ]
        return _Value(change, content or None, unit if symbol or form.sort.unit else None, keys)

    def _check_emptied(self, element: int, subject: Subject) -> None:
        instance = self._contents.model[self._contents.elements[element].express_id]
        if subject.path == ("PredefinedType",) and instance.get("PredefinedType") in (None, "NOTDEFINED"):
            raise Refusal("the element has no predefined type of its own to remove")

    def _guess(self, change: Change, part: str) -> Wanted:
        return "real" if change.symbol or (part and change.guess == "number") else change.guess

    def _form(self, element: int, subject: Subject, symbol: str) -> _Form:
        """That of the present value, else that of the column's other values, else that of the standard."""
        contents, (path, part) = self._contents, subject
        held = contents.held.get(subject, {}).get(element)
        sort = held.sort if held else _NO_SORT
        if len(path) == 1:
            return self._attribute_form(element, path[0], sort)
        kind, present = _KINDS_BY_PART.get(part), contents.property(element, path)
        self._check_kind(element, path, kind)
        peer = self._peer(subject, symbol)
        if (
            present
            and _has_values(present)
            and (peer is None or contents.fits(sort, symbol) or not _measure(present, part))
        ):
            sibling = contents.held.get(Subject(path, "lower"), {}).get(element) if kind == "bounded" else None
            return _Form(present.kind, self._declared(_measure(present, part)), sibling.sort if sibling else sort)
        if present and (present.kind == kind or (kind is None and present.kind not in ("complex", "bounded", "table"))):
            kind = present.kind
        if peer:
            kind, measure = kind or peer[0].kind, _measure(peer[0], part)
            key = "definingMeasure" if part == "defining" else "measure"
            return _Form(kind, self._declared(measure), peer[1], (("kind", kind), (key, str(measure))))
        template = standard_property(self._release, *path[:2])
        for name in path[2:]:
            template = template and template.properties.get(name)
        measure = _measure(template, part) if template else None
        if kind is None and template and template.kind not in ("complex", "bounded", "table"):
            return _Form(template.kind, self._declared(measure))
        kind = kind or ("single" if present or template else None)
        return _Form(kind, self._declared(measure), keys=(("kind", kind),) if kind else ())

    def _attribute_form(self, element: int, name: str, sort: Sort) -> _Form:
        instance = self._contents.model[self._contents.elements[element].express_id]
        if name not in instance:
            raise Refusal(f"{instance.type} has no attribute {name}")
        declared = instance.declared_type(name)
        return _Form("list", declared.item, sort) if type(declared) is Aggregate else _Form("single", declared, sort)

    def _check_kind(self, element: int, path: _Path, kind: PropertyKind | None) -> None:
        """A value in a column of another kind would take the place of those that the element has."""
        for end in range(2, len(path) + 1):
            present = self._contents.property(element, path[:end])
            if present is None or not _has_values(present):
                continue
            own = present.kind if present.kind in ("complex", "bounded", "table") else None
            if own != (kind if end == len(path) else "complex"):
                cause = f"{show(present.name)} is of the kind '{present.kind}' here, which has other columns"
                raise Refusal(f"{cause}; a table cannot change a property's kind")

    def _peer(self, subject: Subject, symbol: str) -> tuple[Property, Sort] | None:
        """A property of the commonest kind and measure in a column."""
        if (subject, symbol) not in self._peers:
            counts, samples = Counter[tuple[str, str]](), {}
            for element, (_, sort) in self._contents.held.get(subject, {}).items():
                item = self._contents.property(element, subject.path)
                if item and (measure := _measure(item, subject.part)) and self._contents.fits(sort, symbol):
                    counts[item.kind, measure] += 1
                    samples[str(item.kind), measure] = item, sort
            self._peers[subject, symbol] = samples[counts.most_common(1)[0][0]] if counts else None
        return self._peers[subject, symbol]

    def _declared(self, measure: str | None) -> Type | None:
        return self._release.declaration(measure) if measure else None

    def _is_present(self, element: int, subject: Subject, value: _Value) -> bool:
        """Whether the cell only spells the model's value in another way, as `0.9 m` or `a;b` do."""
        held = self._contents.held.get(subject, {}).get(element)
        source = held.sort.unit if held else None
        if (source is None) != (value.unit is None) or (source and value.unit and not source.converts_to(value.unit)):
            return False
        present = _values_in(self._contents.property(element, subject.path), subject.part)
        shown = [in_unit(each, source, value.unit) for each in present]
        return [value.content] == shown or value.content == shown

    def _keys(self, element: int, path: _Path, present: Property | None, values: dict[str, _Value]) -> Edit | None:
        """What an edit says of a property, or None if nothing is left of it."""
        keys: Edit = {key: text for each in values.values() for key, text in each.keys}
        contents: dict[str, Any] = {}
        units: dict[str, Unit] = {}
        for part, (_, content, unit, _) in values.items():
            key = "definingUnit" if part == "defining" else "unit"
            held = self._contents.held.get(Subject(path, part), {}).get(element)
            own = held.sort.unit if held else None
            if unit and own and own.converts_to(unit):
                units[key] = own
            elif unit and units.setdefault(key, unit) is unit:
                keys[key] = unit.symbol or "1"
            if unit and not unit.converts_to(units[key]):
                raise Refusal(f"the bounds are in {symbol_of(unit)} and {symbol_of(units[key])}, which do not convert")
            contents[part] = _converted(content, unit, units.get(key), _values_in(present, part))
        if "" in contents:
            content = contents[""]
            key, content = ("values", content) if type(content) is list else ("value", content)
            return None if content is None else keys | {key: list(content) if type(content) is tuple else content}
        if contents.keys() <= _BOUNDS.keys():
            left = {part: next(iter(_values_in(present, part)), None) for part in _BOUNDS} | contents
            return keys | contents if any(each is not None for each in left.values()) else None
        defining, defined = (contents.get(part, _values_in(present, part)) or [] for part in _HALVES)
        if len(defining) != len(defined):
            raise Refusal(f"the table has {len(defining)} defining and {len(defined)} defined values")
        return keys | {"rows": list(map(list, zip(defining, defined, strict=True)))} if defining else None


def _converted(content: Any, source: Unit | None, target: Unit | None, present: Sequence[Any]) -> Any:
    """The content in the target unit. A value that is the present one does not suffer from the way there and back."""
    if type(content) is list:
        return [_converted(each, source, target, present) for each in content]
    if source is None or content is None:
        return content
    return next(
        (each for each in present if in_unit(each, target, source) == content), in_unit(content, source, target)
    )


def _values_in(item: Property | None, part: str) -> list[Any]:
    """A property's values in one of its columns."""
    if item is None:
        return []
    if part in _HALVES:
        return [row[_HALVES.index(part)] for row in item.rows]
    value = getattr(item, _BOUNDS.get(part, "value"))
    return [value] if value is not None else [] if part else list(item.values)


def _has_values(item: Property) -> bool:
    return bool(item.properties or item.reference) or any(_values_in(item, part) for part in ("", *_KINDS_BY_PART))


def _measure(item: Property | PropertyTemplate, part: str) -> str | None:
    return item.defining_measure if part == "defining" else item.measure
