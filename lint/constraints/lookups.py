"""Tables whose columns stand for attributes of the subject.

IfcTableColumn.ReferencePath: exactly one row must match the object in all the columns that have a path.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ifcj.lint.constraints.comparison import NEGATIVE, ORDERING, Answer, Question, answer, unanswered
from ifcj.lint.constraints.logic import FALSE, TRUE
from ifcj.lint.constraints.paths import Path, path_of
from ifcj.lint.constraints.tables import Column, Table
from ifcj.lint.constraints.values import Items, Missing, Value
from ifcj.model.units.measures import Measure, equal
from ifcj.model.wording import counted, listing


@dataclass(frozen=True, eq=False)
class Lookup:
    """A table with `paths` for some columns. `column` holds the metric's benchmarks, if one is singled out."""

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

    def ask(self, sign: str, actual: Value | None, value_at: Callable[[Path], Value | Missing]) -> Question | Answer:
        """Compare `actual` with the row that matches the subject. Without one, the match is all that is asked."""
        keys = dict(self.paths)
        if self.column is not None and self.column in keys and sign in ORDERING:
            # Its cells are limits for the attribute, so they do not choose the row.
            path = keys.pop(self.column)
            limited = actual or value_at(path)
            if isinstance(limited, Missing):
                return unanswered(limited)
            if not keys:
                return Question(limited, sign, self.cells)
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
        return Question(actual, sign, cells[0] if len(cells) == 1 else Items(cells))

    def _matching(self, values: dict[Column, Value | Missing]) -> Sequence[int] | Answer:
        rows: Sequence[int] = range(len(self.table.columns[0].cells))
        for column, value in values.items():
            if not isinstance(value, Measure):
                return unanswered(value if isinstance(value, Missing) else Missing(f"{value} is not one value"))
            same = {row: equal(value, column.cells[row]) for row in rows}
            if (doubtful := next((row for row in rows if same[row] is None), None)) is not None:
                return answer(Question(value, "=", column.cells[doubtful]))
            rows = [row for row in rows if same[row]]
        return rows


def table_benchmark(table: Table, source: str | None, own_path: Path | None) -> Items | Lookup | Missing:
    """The cells of the column that ValueSource names, or all cells. A Lookup if the subject chooses the row."""
    column = table.column(source)
    if isinstance(column, Missing):
        return column
    paths = {}
    for each in table.columns:
        path = path_of(each.path) if each.path else None
        if isinstance(path, Missing):
            return path
        if path:
            paths[each] = path
    if not paths:
        return Items(column.cells) if column else table.cells()
    free = [each for each in table.columns if each not in paths]
    alike = [each for each, path in paths.items() if path == own_path]
    return Lookup(table, paths, column or next(iter(alike or (free if len(free) == 1 else ())), None))
