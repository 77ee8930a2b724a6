"""An IfcTable as a benchmark: its columns, and its cells in their units."""

from dataclasses import dataclass

from ifcj.lint.constraints.values import Items, Missing
from ifcj.model.elements.values import checked_measure
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.units.measures import Measure
from ifcj.model.wording import listing, show


@dataclass(frozen=True, slots=True, eq=False)
class Column:
    """`names` are its identifier and its name, or its heading. `path` is the IfcReference that it stands for."""

    names: tuple[str, ...]
    path: Instance | None
    cells: tuple[Measure, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Table:
    """The rows that are not headings, by column. `declared` is whether the table has IfcTableColumns."""

    instance: Instance
    columns: tuple[Column, ...]
    declared: bool

    def __str__(self) -> str:
        return show(self.instance)

    def cells(self) -> Items:
        return Items(tuple(cell for column in self.columns for cell in column.cells))

    def column(self, source: str | None) -> Column | Missing | None:
        """The column that a metric's ValueSource names. None if it names none and need not: it can be free text."""
        by_precedence = (each for place in (0, 1) for each in self.columns if source in each.names[place : place + 1])
        if source and (found := next(by_precedence, None)):
            return found
        if len(self.columns) == 1:
            return self.columns[0]
        names = [show(name) for each in self.columns for name in each.names[:1] if name]
        if source and self.declared and names:
            return Missing(f"{self} has no column {show(source)}, only {listing(names)}")
        return None


def table_of(instance: Instance) -> Table:
    """Raises UnreadableError if the table is faulty or empty."""
    rows = [row for row in instance["Rows"] or () if row["RowCells"]]
    data = [row["RowCells"] for row in rows if not row["IsHeading"]]
    heading = next((row["RowCells"] for row in rows if row["IsHeading"]), ())
    declared = instance.if_declared("Columns") or ()
    if not data:
        raise UnreadableError(f"{show(instance)} has no rows of data")
    if len(set(map(len, data))) > 1 or len(declared) > len(data[0]):
        raise UnreadableError(f"the rows and columns of {show(instance)} do not line up")
    columns = []
    for place, values in enumerate(zip(*data, strict=True)):
        names, unit, path = tuple(str(cell.value) for cell in heading[place : place + 1]), None, None
        if place < len(declared):
            column = declared[place]
            names = (column["Identifier"] or "", column["Name"] or "")
            unit, path = column["Unit"], column["ReferencePath"]
        columns.append(Column(names, path, tuple(checked_measure(instance.model, value, unit) for value in values)))
    return Table(instance, tuple(columns), bool(declared))
