"""Makes edits of the cells that a person has changed: one for each attribute or property of an element."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ifcj.model.elements.properties import Property
from ifcj.model.units.algebra import ONE, Unit
from ifcj.model.wording import counted, listing
from ifcj.tabular.sheets.comparison import Change, Comparison, Place
from ifcj.tabular.sheets.forms import BOUNDS, HALVES, KINDS_BY_PART, Forms, values_in
from ifcj.tabular.sheets.grid import Refusal
from ifcj.tabular.sheets.values import TIME_MEASURES, value_of, values_of, wanted_for
from ifcj.tabular.wide_cells import Subject, in_unit

# An edit as a JSON object, or some of its keys.
Keys = dict[str, Any]
_Path = tuple[str, ...]

_SEVERAL_VALUES = ("list", "enumerated", "table")
_NO_VALUES: dict[str, Keys] = {
    "single": {"value": None},
    "list": {"values": []},
    "enumerated": {"values": []},
    "table": {"rows": []},
}


@dataclass(frozen=True, slots=True)
class _Reading:
    """What a changed cell says: a value in `unit`, a list of them, or None for an emptied cell."""

    change: Change = field(compare=False)
    content: Any = None
    unit: Unit | None = None
    keys: Mapping[str, str] = field(default_factory=dict, compare=False)


def edits_of(comparison: Comparison) -> list[tuple[Place, Keys]]:
    """The edits in the order of their cells. What cannot become one is added to the comparison's refusals."""
    maker = _EditMaker(comparison)
    by_property: dict[tuple[int, _Path], dict[str, _Reading]] = defaultdict(dict)
    for (element, subject), changes in comparison.changes.items():
        if reading := maker.agreed(element, subject, changes):
            by_property[element, subject.path][subject.part] = reading
    edits, emptied = [], []
    for (element, path), parts in by_property.items():
        place = min((each.change.place for each in parts.values()), key=lambda each: each.order)
        with comparison.refusing(place):
            edits.append((place, maker.edit(element, path, parts)))
            emptied += [each.change.place for each in parts.values() if each.content is None]
    _note_removed(comparison, emptied)
    return sorted(edits, key=lambda pair: pair[0].order)


def _note_removed(comparison: Comparison, emptied: Sequence[Place]) -> None:
    """An empty cell is easy to overlook, so each column that loses values is named."""
    rows: dict[Place, list[int | None]] = defaultdict(list)
    for place in sorted(emptied, key=lambda each: each.order):
        rows[place._replace(row=None)].append(place.row)
    for column, numbers in rows.items():
        cells = f"row {numbers[0]} is" if len(numbers) == 1 else f"rows {listing(list(map(str, numbers)))} are"
        comparison.note("removed", "note", column, f"{cells} empty, which removes {counted(len(numbers), 'value')}")


class _EditMaker:
    def __init__(self, comparison: Comparison) -> None:
        self._comparison, self._contents = comparison, comparison.contents
        self._forms = Forms(comparison.contents)

    def agreed(self, element: int, subject: Subject, changes: Sequence[Change]) -> _Reading | None:
        """The one new value that all cells of a subject give: it may have two columns, and an element two rows."""
        readings = []
        for change in changes:
            with self._comparison.refusing(change.place):
                readings.append(self._read(element, subject, change))
        if len(readings) < len(changes):
            return None
        reading = next((each for each in readings if each.content is not None), readings[0])
        symbol, kept = reading.change.symbol, self._comparison.kept(element, subject)
        # A value stands in only one of the columns for different units, so an empty cell in another says nothing.
        if reading.content is None and kept and all(each.heading and each.heading.symbol != symbol for each in kept):
            return None
        rivals = [each for each in readings if each.content is not None or each.change.symbol == symbol]
        if others := [each.change.place for each in rivals if each != reading] + kept:
            cause = f"{others[0]} has another value for the same element; make them agree, or delete one"
            self._comparison.refusals.append((reading.change.place, cause))
            return None
        return None if self._is_present(element, subject, reading) else reading

    def edit(self, element: int, path: _Path, parts: Mapping[str, _Reading]) -> Keys:
        if len({KINDS_BY_PART.get(part) for part in parts}) > 1:
            raise Refusal("the row gives this property in the columns of two kinds; empty those of one")
        keys, contents = self._in_one_unit(element, path, parts)
        present = self._contents.property(element, path)
        values = _value_keys(contents, present)
        if values is None and present and len(path) == 2 and self._contents.is_inherited(element, *path):
            # The type's other elements keep the property, so this one overrides it with one that has no value.
            values = _NO_VALUES.get(present.kind, contents if present.kind == "bounded" else None)
        said = None if values is None else keys | values
        for member in reversed(path[2:]):
            said = {"properties": {member: said}}
        names = {"attribute": path[0]} if len(path) == 1 else {"set": path[0], "property": path[1]}
        uuid = self._contents.elements[element].global_id
        return {"op": "unset" if said is None else "set", "element": uuid, **names, **(said or {})}

    def _read(self, element: int, subject: Subject, change: Change) -> _Reading:
        if change.cell is None:
            own_type = self._contents.instance(element).get("PredefinedType", "NOTDEFINED")
            if subject.path == ("PredefinedType",) and own_type == "NOTDEFINED":
                raise Refusal("the element has no predefined type of its own to remove")
            return _Reading(change)
        form, keys = self._forms.of(element, subject, change.symbol), {}
        if form.kind == "reference":
            raise Refusal("the property refers to another instance, so a table can only remove it")
        own = unit = form.sort.unit
        # A column without a unit is in that of each value.
        if change.symbol or (own and own.converts_to(ONE)):
            unit = self._contents.unit(change.symbol, form.sort)
        present = self._present(element, subject, unit)
        wanted = wanted_for(form.declared, next(iter(present), None))
        if wanted is None:
            wanted = "real" if change.symbol or (subject.part and change.guess == "number") else change.guess
            if wanted in TIME_MEASURES and self._contents.model.release.declaration(TIME_MEASURES[wanted]):
                keys["measure"] = TIME_MEASURES[wanted]
        read = values_of if form.kind in _SEVERAL_VALUES else value_of
        content = read(change.cell, wanted, change.habits, unit or ONE, present)
        return _Reading(change, content, unit, {**form.keys, **keys})

    def _present(self, element: int, subject: Subject, unit: Unit | None) -> list[Any]:
        """The values that a cell replaces, in its unit. There are none if they have another kind of unit."""
        own = self._contents.own_unit(element, subject)
        if own != unit and not (own and unit and own.converts_to(unit)):
            return []
        values = values_in(self._contents.property(element, subject.path), subject.part)
        return [in_unit(each, own, unit) for each in values]

    def _is_present(self, element: int, subject: Subject, reading: _Reading) -> bool:
        """Whether the cell only spells the model's value in another way, as `0.9 m` or `a;b` do."""
        values = reading.content if type(reading.content) is list else [reading.content]
        return bool(values == self._present(element, subject, reading.unit))

    def _in_one_unit(self, element: int, path: _Path, parts: Mapping[str, _Reading]) -> tuple[Keys, dict[str, Any]]:
        """The keys that describe a property, and its parts. They are in the property's own unit if it has one."""
        keys: Keys = {key: text for each in parts.values() for key, text in each.keys.items()}
        contents, units = {}, dict[str, Unit]()
        for part, reading in parts.items():
            contents[part], unit = reading.content, reading.unit
            if unit is None:
                continue
            key = "definingUnit" if part == "defining" else "unit"
            own = self._contents.own_unit(element, Subject(path, part))
            if own and own.converts_to(unit):
                units[key] = own
            elif key not in units:
                units[key], keys[key] = unit, unit.symbol or "1"
            if not unit.converts_to(units[key]):
                raise Refusal(f"the bounds are in {units[key]} and {unit}, which do not convert to each other")
            present = values_in(self._contents.property(element, path), part)
            contents[part] = _converted(reading.content, unit, units[key], present)
        return keys, contents


def _value_keys(contents: dict[str, Any], present: Property | None) -> Keys | None:
    """The keys that hold a property's new values, or None if it has none left."""
    if "" in contents:
        content = contents[""]
        if type(content) is list:
            return {"values": content} if content else None
        return None if content is None else {"value": list(content) if type(content) is tuple else content}
    if contents.keys() <= BOUNDS.keys():
        left = {part: next(iter(values_in(present, part)), None) for part in BOUNDS} | contents
        return contents if any(each is not None for each in left.values()) else None
    defining, defined = (contents.get(part, values_in(present, part)) or [] for part in HALVES)
    if len(defining) != len(defined):
        raise Refusal(f"the table has {len(defining)} defining and {len(defined)} defined values")
    return {"rows": list(map(list, zip(defining, defined, strict=True)))} if defining else None


def _converted(content: Any, source: Unit, target: Unit, present: Sequence[Any]) -> Any:
    """The content in the target unit. A value that stays does not suffer from the way there and back."""
    if type(content) is list:
        return [_converted(each, source, target, present) for each in content]
    same = (each for each in present if in_unit(each, target, source) == content)
    return next(same, in_unit(content, source, target))
