"""Decides the columns of the wide table: their units, types, names and order, and which of them are wanted."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Any, NamedTuple, cast

from ifcj.model.findings import Finding
from ifcj.model.units.algebra import Unit
from ifcj.model.units.declared import si_form
from ifcj.model.wording import closest, counted, listing, printable
from ifcj.tabular.table import Block, Cells, Column, ColumnType, Table, as_text
from ifcj.tabular.wide_cells import ELEMENT_COLUMNS, Gathered, Sort, Subject, agree, ambiguous, in_unit, joined

# These tell the rows apart, so they are always there.
IDENTIFYING = ("file", "expressId", "globalId", "ifcGuid")
PARTS = ("", "lower", "upper", "setPoint", "defining", "defined")
_NOUNS = {
    "boolean": "truth value",
    "integer": "number",
    "real": "number",
    "long": "long integer",
    "list": "list",
    "text": "text",
    "date": "text",
    "dateTime": "text",
}


@dataclass(slots=True)
class Census:
    """How many rows there are, how many values of each subject and sort, and the first file with such a value."""

    height: int = 0
    counts: Counter[tuple[Subject, Sort]] = field(default_factory=Counter)
    files: dict[tuple[Subject, Sort], str] = field(default_factory=dict)

    @staticmethod
    def of(gathered: Gathered, file: str) -> "Census":
        counts = Counter({key: len(rows) for key, (rows, _) in gathered.values.items()})
        return Census(gathered.height, counts, dict.fromkeys(counts, file))

    def add(self, later: "Census") -> None:
        self.height += later.height
        for key, count in later.counts.items():
            self.counts[key] += count
            self.files.setdefault(key, later.files[key])


@dataclass(slots=True, eq=False)
class _Planned:
    """A column, and how many values of each sort it takes. `stem` is its name without the unit."""

    subject: Subject
    type: ColumnType
    stem: str
    unit: Unit | None = None
    sorts: dict[Sort, int] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return f"{self.stem} [{symbol}]" if (symbol := symbol_of(self.unit)) else self.stem

    @property
    def filled(self) -> int:
        return sum(count for sort, count in self.sorts.items() if sort.type in _NOUNS)


class _Route(NamedTuple):
    """Where the values of one subject and sort go, and what is done to each on the way."""

    place: int
    change: Callable[[Any], Any] | None


def wide_table(
    census: Census, parts: Callable[[], Iterable[tuple[str | None, Gathered]]], files: bool, patterns: Sequence[str]
) -> tuple[Table, list[Finding]]:
    """The table of the `parts`, each with its file, and warnings about its columns."""
    own, planned = _own_columns(files), _plan(census)
    others = [column for columns in planned.values() for column in columns]
    renamed = _keep_names_apart(own, others)
    chosen, notes = _chosen([*own, *others], patterns)
    places = {column: place for place, column in enumerate(chosen)}
    for columns in planned.values():
        if any(column in places for column in columns):
            notes += _doubts(columns, census)
    notes += [_renaming(column, census) for column in renamed if column in places]
    routes = {
        (column.subject, sort): _Route(place, _change(sort, column))
        for column, place in places.items()
        for sort in column.sorts
        if sort.type in _NOUNS or (sort.type == "blank" and column.type == "text")
    }

    def blocks() -> Iterator[Block]:
        for file, gathered in parts():
            every = range(gathered.height)
            filled = zip(own, [[file] * gathered.height] * files + gathered.own, strict=True)
            cells = [Cells(places[column], every, values) for column, values in filled if column in places]
            for key, (rows, values) in gathered.values.items():
                if route := routes.get(key):
                    cells.append(Cells(route.place, rows, list(map(route.change, values)) if route.change else values))
            yield Block(gathered.height, cells)

    return Table([Column(column.name, column.type) for column in chosen], census.height, blocks), notes


def column_names(census: Census) -> dict[str, tuple[Subject, str]]:
    """What each column of an attribute or a property holds, and the symbol of its unit as its name has it."""
    columns = [column for each in _plan(census).values() for column in each]
    _keep_names_apart(_own_columns(files=True), columns)
    return {column.name: (column.subject, symbol_of(column.unit)) for column in columns}


def stem_of(subject: Subject, escaped: bool = False) -> str:
    """A column's name without its unit."""
    names = [re.sub(r"[.\[\\]", r"\\\g<0>", name) for name in subject.path] if escaped else subject.path
    return printable(".".join([*names, subject.part] if subject.part else names))


def symbol_of(unit: Unit | None) -> str:
    """What a column's name has in its brackets."""
    return printable(unit.symbol) if unit else ""


def _own_columns(files: bool) -> list[_Planned]:
    return [
        _Planned(Subject((name,)), "integer" if name == "expressId" else "text", name)
        for name in (*(["file"] if files else []), *ELEMENT_COLUMNS)
    ]


def _plan(census: Census) -> dict[Subject, list[_Planned]]:
    sorts: dict[Subject, dict[Sort, int]] = defaultdict(dict)
    for (subject, sort), count in census.counts.items():
        sorts[subject][sort] = count
    return {subject: _columns_of(subject, sorts[subject]) for subject in sorted(sorts, key=_order)}


def _order(subject: Subject) -> tuple[Any, ...]:
    """Attributes come first, then the sets by name."""
    path = subject.path
    return len(path) > 1, [(name.casefold(), name) for name in path], PARTS.index(subject.part)


def _columns_of(subject: Subject, sorts: dict[Sort, int]) -> list[_Planned]:
    """One column for each group of units that convert to each other, and one for the values without a unit."""
    groups: dict[Any, dict[Sort, int]] = defaultdict(dict)
    for sort in sorted(sorts, key=lambda each: (str(each.unit or ""), each.measure, repr(each))):
        groups[sort.unit and (sort.unit.dimensions, sort.unit.others)][sort] = sorts[sort]
    columns = []
    for group in groups.values():
        unit = _common_unit(list(group))
        columns.append(_Planned(subject, _common_type(list(group), unit), stem_of(subject), unit, group))
    # A property that nobody has filled in still has a column, but few bounded values have a set point.
    return [each for each in columns if each.filled] or ([] if subject.part == "setPoint" else columns[-1:])


def _common_unit(sorts: list[Sort]) -> Unit | None:
    first = sorts[0].unit
    if first is None or all(sort.unit and agree(first, sort.unit) for sort in sorts):
        return first
    return si_form(first, sorts[0].measure)


def _common_type(sorts: list[Sort], unit: Unit | None) -> ColumnType:
    types = {sort.type for sort in sorts if sort.type in _NOUNS}
    if unit and types <= {"integer", "real"}:
        as_written = all(sort.unit and agree(sort.unit, unit) for sort in sorts)
        return "integer" if types == {"integer"} and as_written else "real"
    if types and types <= {"integer", "long"}:
        return "integer"
    if types == {"integer", "real"}:
        return "real"
    return cast("ColumnType", types.pop()) if len(types) == 1 and types != {"list"} else "text"


def _change(sort: Sort, column: _Planned) -> Callable[[Any], Any] | None:
    source, target = sort.unit, column.unit
    converts = source is not None and target is not None and not agree(source, target)

    def converted(value: Any) -> Any:
        return in_unit(value, source, target) if converts else value

    if sort.type == "list":
        return lambda values: joined(list(map(converted, values)))
    if column.type == "text" and _NOUNS.get(sort.type, "text") != "text":
        return lambda value: as_text(converted(value))
    if column.type == "real" and (converts or sort.type == "integer"):
        return lambda value: float(converted(value))
    return None


def _keep_names_apart(own: list[_Planned], others: list[_Planned]) -> list[_Planned]:
    """Rename the columns whose names collide, and return them.

    Two that are spelt the same get a backslash before each dot and bracket of their own. DuckDB and Excel also ignore
    letter case and outer spaces. Of the names that are then still one, that with the most values stays as it is.
    """
    before = {column: column.name for column in others}
    uses = Counter(before.values())
    for column in others:
        if uses[before[column]] > 1:
            column.stem = stem_of(column.subject, escaped=True)
    holders: dict[str, _Planned] = {}
    ranked = [*own, *sorted(others, key=lambda column: -column.filled)]
    for column in [each for each in ranked if holders.setdefault(_folded(each.name), each) is not each]:
        stem, number = column.stem, 1
        while holders.setdefault(_folded(column.name), column) is not column:
            number += 1
            column.stem = f"{stem} ~{number}"
    return [column for column in others if column.name != before[column]]


def _folded(name: str) -> str:
    return name.strip().casefold()


def _chosen(columns: list[_Planned], patterns: Sequence[str]) -> tuple[list[_Planned], list[Finding]]:
    if not patterns:
        return columns, []
    names = {column: _names_of(column) for column in columns}
    chosen = [column for column in columns if column.name in IDENTIFYING]
    notes = []
    for pattern in patterns:
        # Letter case counts only where it tells columns apart.
        matching = [column for column in columns if any(_matches(pattern, name) for name in names[column])] or [
            column for column in columns if any(_matches(pattern.casefold(), name.casefold()) for name in names[column])
        ]
        chosen += matching
        if not matching and pattern != "file":
            notes.append(_unmatched(pattern, columns))
    return list(dict.fromkeys(chosen)), notes


def _names_of(column: _Planned) -> set[str]:
    """A bounded value, a table and a complex property also answer to their own names."""
    path = column.subject.path
    wholes = {".".join(path[:length]) for length in range(min(2, len(path)), len(path) + 1)}
    with_unit = ".".join(path) + column.name.removeprefix(column.stem)
    return {column.name, column.stem, stem_of(column.subject), with_unit, *wholes}


def _matches(pattern: str, name: str) -> bool:
    """`*` stands for any text, and every other character for itself."""
    return fnmatchcase(name, pattern.replace("[", "[[]").replace("?", "[?]"))


def _unmatched(pattern: str, columns: list[_Planned]) -> Finding:
    # Someone may have left out the set, or have given another unit than the column has.
    known = {
        name: column.name
        for column in sorted(columns, key=lambda each: each.filled)
        for name in (column.subject.path[-1], column.stem)
    }
    bare = re.sub(r" \[.*\]$", "", pattern).replace("*", "").strip(".")
    meant = closest(bare, known) or closest(bare.rpartition(".")[2], known)
    hint = f"; did you mean '{known[meant]}'?" if meant else ""
    return Finding("column/unmatched", "warning", f"no column matches '{printable(pattern)}'{hint}")


def _doubts(columns: list[_Planned], census: Census) -> Iterator[Finding]:
    """Warnings about the columns of one subject. Each names a file that has the rarer values."""
    if len(columns) > 1:
        shares = listing([f"{each.filled:,} in '{each.name}'" for each in columns])
        message = f"the values of '{stem_of(columns[0].subject)}' have no common unit, so there are {shares}"
        yield _warning("column/split", message, min(columns, key=lambda each: each.filled), census)
    blank = columns[0].subject, Sort("blank")
    if blank in census.counts and not any(each.type == "text" and blank[1] in each.sorts for each in columns):
        blanks = counted(census.counts[blank], "empty text")
        message = f"'{columns[0].name}' is no text column, so it has an empty cell for the model's {blanks}"
        yield Finding("column/blank", "warning", message, census.files[blank])
    for column in columns:
        nouns = Counter[str]()
        for sort, count in column.sorts.items():
            if sort.type in _NOUNS:
                nouns[_NOUNS[sort.type]] += count
        if column.type == "text" and len(nouns) > 1:
            held = listing([counted(count, noun) for noun, count in nouns.most_common()])
            yield _warning("column/text", f"'{column.name}' holds {held}, so it is a text column", column, census)
        if column.unit and column.unit == ambiguous(column.unit.symbol):
            message = f"the model has different units called '{column.unit}', which '{column.name}' may mix; use --si"
            yield _warning("column/unit", message, column, census)


def _renaming(column: _Planned, census: Census) -> Finding:
    path = " in ".join(f"'{printable(name)}'" for name in reversed(column.subject.path))
    return _warning(
        "column/renamed", f"{path} is in the column '{column.name}', since its name is like another's", column, census
    )


def _warning(rule: str, message: str, column: _Planned, census: Census) -> Finding:
    rarest = min(column.sorts, key=lambda sort: (sort.type not in _NOUNS, column.sorts[sort]))
    return Finding(rule, "warning", message, census.files[column.subject, rarest])
