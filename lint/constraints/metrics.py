"""What a metric asks: its comparator, its benchmark, and the path to its actual value."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ifcj.lint.constraints.comparison import NEGATIVE, ORDERING, SIGNS, Answer, Comparison, answer, unanswered
from ifcj.lint.constraints.doubts import note_unreadable, read_value
from ifcj.lint.constraints.logic import FALSE, TRUE
from ifcj.lint.constraints.paths import Path, path_of
from ifcj.lint.constraints.values import (
    Column,
    Items,
    Missing,
    Table,
    Value,
    amount_of,
    missing_if_faulty,
    table_of,
    value_in,
)
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.units.measures import Measure, equal
from ifcj.model.wording import counted, listing, show


@dataclass(frozen=True, eq=False)
class Lookup:
    """A table with `paths` for some columns. `column` holds the metric's benchmarks, if one is singled out.

    IfcTableColumn.ReferencePath: exactly one row must match the object in all the columns that have a path.
    """

    table: Table
    paths: dict[Column, Path]
    column: Column | None
    # Many subjects have the same values.
    _matches: dict[Hashable, Sequence[int] | Answer] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"a row of {self.table}"

    @cached_property
    def cells(self) -> Items:
        """The benchmarks of all rows: a property has no attributes by which to choose a row."""
        return Items(self.column.cells) if self.column else self.table.cells()

    def ask(self, sign: str, actual: Value | None, value_at: Callable[[Path], Value | Missing]) -> Comparison | Answer:
        """Compare `actual` with the row that matches the subject. Without one, the match is all that is asked."""
        keys = dict(self.paths)
        if self.column is not None and self.column in keys and sign in ORDERING:
            # Its cells are limits for the attribute, so they do not choose the row.
            path = keys.pop(self.column)
            limited = actual or value_at(path)
            if isinstance(limited, Missing):
                return unanswered(limited)
            if not keys:
                return Comparison(limited, sign, self.cells)
            actual = limited
        values = {column: value_at(path) for column, path in keys.items()}
        if (key := tuple(values.items())) not in self._matches:
            self._matches[key] = self._matching(values)
        rows = self._matches[key]
        if isinstance(rows, Answer):
            return rows
        stated = listing([f"{keys[column]} {value}" for column, value in values.items()])
        matched = f"{stated}: {counted(len(rows), 'row')} of {self.table} {'matches' if len(rows) == 1 else 'match'}"
        if sign in NEGATIVE and (actual is None or self.column is None or self.column in keys):
            return Answer(FALSE if rows else TRUE, matched)
        if len(rows) != 1:
            return Answer(FALSE, f"{matched}, and exactly one must")
        if actual is None:
            return Answer(TRUE, matched)
        cells = tuple(each.cells[rows[0]] for each in ([self.column] if self.column else self.table.columns))
        return Comparison(actual, sign, cells[0] if len(cells) == 1 else Items(cells))

    def _matching(self, values: dict[Column, Value | Missing]) -> Sequence[int] | Answer:
        rows: Sequence[int] = range(len(self.table.columns[0].cells))
        for column, value in values.items():
            if not isinstance(value, Measure):
                return unanswered(value if isinstance(value, Missing) else Missing(f"{value} is not one value"))
            same = {row: equal(value, column.cells[row]) for row in rows}
            if (doubtful := next((row for row in rows if same[row] is None), None)) is not None:
                return answer(Comparison(value, "=", column.cells[doubtful]))
            rows = [row for row in rows if same[row]]
        return rows


def _table_benchmark(table: Table, source: str | None, own_path: Path | None) -> Items | Lookup:
    """The cells of the column that ValueSource names, or all cells. A Lookup if the subject chooses the row."""
    column = table.column(source)
    paths = {each: path_of(each.path) for each in table.columns if each.path}
    if not paths:
        return Items(column.cells) if column else table.cells()
    free = [each for each in table.columns if each not in paths]
    alike = [each for each, path in paths.items() if path == own_path]
    return Lookup(table, paths, column or next(iter(alike or (free if len(free) == 1 else ())), None))


@dataclass(frozen=True, slots=True)
class Formula:
    """An applied value that refers to the subject's attributes, so that each subject has its own amount."""

    applied: Instance

    def __str__(self) -> str:
        return show(self.applied)


# A Path, a Formula or a Lookup gives a value only on a subject. None is a metric without a DataValue.
Benchmark = Value | Missing | Path | Formula | Lookup | None


@dataclass(frozen=True, slots=True)
class Metric:
    """A metric that is unreadable has a Missing benchmark, which says so."""

    name: str
    sign: str
    benchmark: Benchmark
    path: Path | None = None

    @property
    def follows_paths(self) -> bool:
        return self.path is not None or isinstance(self.benchmark, Path | Formula)

    @property
    def condition(self) -> str | None:
        """Such as `OverallWidth ≥ 900 mm`."""
        if isinstance(self.benchmark, Missing):
            return None
        benchmark = "(no DataValue)" if self.benchmark is None else self.benchmark
        return f"{self.path or ''} {self.sign} {benchmark}".lstrip()


def metric_of(instance: Instance) -> Metric:
    name = instance.get("Name", "")
    try:
        return _read(instance, name)
    except UnreadableError as error:
        note_unreadable(instance, error)
        return Metric(name, "=", Missing(error.cause))


@missing_if_faulty
def recorded_result(objective: Instance) -> Value | Missing:
    """The value of the metric in an objective's ResultValues. That metric's comparator plays no part."""
    data = read_value(objective["ResultValues"], "DataValue")
    result: Value | Missing = value_in(data) if type(data) is Instance else data
    return result


def _read(instance: Instance, name: str) -> Metric:
    sign = SIGNS[instance["Benchmark"]]
    reference = instance.if_declared("ReferencePath")
    path = path_of(reference) if reference else None
    data = read_value(instance, "DataValue")
    if type(data) is not Instance:
        return Metric(name, sign, Items(data, range(len(data))) if type(data) is tuple else data, path)
    if data.is_a("IfcTable"):
        # A table offers values: to equal it is to be one of them.
        sign = {"=": "is in", "≠": "is not in"}.get(sign, sign)
        return Metric(name, sign, _table_benchmark(table_of(data), instance["ValueSource"], path), path)
    return Metric(name, sign, _benchmark_in(data), path)


def _benchmark_in(data: Instance) -> Benchmark:
    if data.is_a("IfcReference"):
        return path_of(data)
    if not data.is_a("IfcAppliedValue"):
        return value_in(data)
    amount = amount_of(data)
    return Formula(data) if isinstance(amount, Missing) and amount.cause == "entity" else amount
