"""Compares the sheets of a changed table with the model, cell by cell."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, time
from typing import Any, NamedTuple

from ifcj.model.findings import Finding, Severity
from ifcj.model.wording import counted, listing, printable, show
from ifcj.tabular.sheets.contents import Contents
from ifcj.tabular.sheets.grid import Cell, Refusal, Row, Sheet, Unreadable, column_letters, error_cell, show_cell
from ifcj.tabular.sheets.habits import Habits, Pair, rounded_by_format
from ifcj.tabular.sheets.header import (
    IDS,
    REMARK,
    Heading,
    Headings,
    as_meant,
    is_long_table,
    own_headings,
    several_meanings,
)
from ifcj.tabular.sheets.rows import Directory, is_remark, rows_of_model
from ifcj.tabular.sheets.texts import is_error, same_text
from ifcj.tabular.sheets.values import Wanted, guessed
from ifcj.tabular.wide_cells import Subject
from ifcj.tabular.wide_columns import symbol_of

# The elements' own keys that can be written, with the attribute behind each.
_ATTRIBUTES = {"name": "Name", "predefinedType": "PredefinedType"}
# So many emptied cells are taken as meant in any column. A note names each of their rows.
_FEW_EMPTIED = 5
_DROPPED_MARKS = (
    "a spreadsheet has read this table with the wrong decimal mark, so a cell such as 1234 for the model's 1.234 is no "
    "edit; a table that is written as .xlsx does not suffer from this"
)
_LONG_TABLE = "this table has one row for each value; make one with `ifcj properties --wide`, and change that"


class Place(NamedTuple):
    """A sheet, and in it a row, a column or a cell. `position` is the sheet's among the others."""

    position: int
    sheet: str | None
    row: int | None = None
    heading: Heading | None = None

    def __str__(self) -> str:
        parts = [f"sheet {show(self.sheet)}"] * (self.sheet is not None) + [f"row {self.row}"] * (self.row is not None)
        if self.heading:
            name = f" ({printable(self.heading.name)})" if self.heading.name else ""
            parts.append(f"column {column_letters(self.heading.column)}{name}")
        return ", ".join(parts)

    @property
    def order(self) -> tuple[int, int, int]:
        return self.position, self.row or 0, self.heading.column if self.heading else -1


class Change(NamedTuple):
    """A cell that a person has changed. It is None if they have emptied it.

    `symbol` is its column's unit, and `guess` the type that suits the whole column.
    """

    place: Place
    cell: Cell | None
    symbol: str
    habits: Habits
    guess: Wanted


@dataclass(slots=True)
class Comparison:
    """What the sheets say of each subject of each element."""

    contents: Contents
    changes: dict[tuple[int, Subject], list[Change]] = field(default_factory=lambda: defaultdict(list))
    refusals: list[tuple[Place, str]] = field(default_factory=list)
    notes: list[Finding] = field(default_factory=list)
    # For each subject, the columns that hold it, each with the row in which an element's value is unchanged.
    unchanged: dict[Subject, list[tuple[Place, dict[int, int]]]] = field(default_factory=lambda: defaultdict(list))

    @contextmanager
    def refusing(self, place: Place) -> Iterator[None]:
        try:
            yield
        except Refusal as refusal:
            self.refusals.append((place, str(refusal)))

    def kept(self, element: int, subject: Subject) -> list[Place]:
        """The cells in which a value of an element is unchanged."""
        return [column._replace(row=rows[element]) for column, rows in self.unchanged[subject] if element in rows]

    def note(self, rule: str, severity: Severity, place: Place, text: str) -> None:
        self.notes.append(Finding(f"sheet/{rule}", severity, f"{place}: {text}".removeprefix(": ")))


class _Entry(NamedTuple):
    """A cell that is filled, or that was."""

    row: int
    element: int
    cell: Cell | None
    shown: Any


def compare(sheets: Sequence[tuple[Sheet, int]], contents: Contents) -> Comparison:
    """Each sheet comes with the number of its header's row."""
    found, directory, headings = Comparison(contents), Directory(contents), Headings(contents)
    for position, (sheet, header) in enumerate(sheets):
        place = Place(position, sheet.name if len(sheets) > 1 else None)
        with found.refusing(place._replace(row=header)):
            _SheetComparison(found, directory, as_meant(sheet, header), header, place).run(headings)
    return found


class _SheetComparison:
    def __init__(self, found: Comparison, directory: Directory, sheet: Sheet, header: int, place: Place) -> None:
        self._found, self._contents, self._directory = found, found.contents, directory
        self._sheet, self._place = sheet, place
        self._header: Row = {at: cell for at, cell in sheet.rows[header].items() if type(cell) is not Unreadable}
        self._width = sheet.lengths.get(header)
        self._own = own_headings(self._header)
        self._ids = [each for each in self._own if each.own in IDS]
        self._files = next((each for each in self._own if each.own == "file"), None)
        # A printed table may repeat its header on each page.
        self._rows = {number: row for number, row in sheet.rows.items() if number > header and row != self._header}
        self._elements: dict[int, int] = {}
        self._columns: dict[int, dict[int, Cell]] = defaultdict(dict)

    def run(self, headings: Headings) -> None:
        if is_long_table(self._header):
            raise Refusal(_LONG_TABLE)
        self._find_elements()
        own = {each.column for each in self._own}
        header = {column: cell for column, cell in self._header.items() if column not in own}
        idle = header.keys() - self._columns.keys() if self._files else ()
        others = headings.read(header, set(self._elements.values()), self._filled, self._sheet.code_page, idle)
        self._check_columns(others)
        rows_of: dict[int, list[int]] = defaultdict(list)
        for number, element in self._elements.items():
            rows_of[element].append(number)
        compared = [each for each in (*self._own, *others) if each.subjects or each.own not in (None, "file")]
        entries = {heading: self._entries(heading, rows_of) for heading in compared}
        habits = Habits.of(self._sheet, (pair for each in entries.values() for pair in _pairs(each)))
        if habits.drops_marks:
            self._found.note("retyped", "warning", self._place, _DROPPED_MARKS)
        for heading, column in entries.items():
            self._compare(heading, column, habits)
        self._note_retyped(entries, habits)

    def _find_elements(self) -> None:
        rows, skipped = self._rows_of_model(self._files) if self._files else self._rows, []
        for number, row in rows.items():
            with self._found.refusing(self._place._replace(row=number)):
                element = self._directory.element(row, self._ids)
                if element is None and self._describes_element(row):
                    raise Refusal("the row has no id, and a table cannot add an element")
                if element is None:
                    skipped.append(str(number))
                    continue
                if self._width is not None and max(row) >= self._width:
                    cause = f"put each cell that has a {show(self._sheet.separator)} in quotes"
                    raise Refusal(f"the row has more cells than the header; {cause}")
                self._elements[number] = element
                for column, cell in row.items():
                    self._columns[column][number] = cell
        if skipped:
            text = f"row {skipped[0]} names" if len(skipped) == 1 else f"rows {listing(skipped)} name"
            self._found.note("skipped", "warning", self._place, f"{text} no element, so nothing there is an edit")

    def _filled(self, column: int) -> Iterator[int]:
        return (self._elements[number] for number in self._columns.get(column, ()))

    def _describes_element(self, row: Row) -> bool:
        named = any(each.own in ("type", "name") and each.column in row for each in self._own)
        return named and not is_remark(row)

    def _rows_of_model(self, files: Heading) -> dict[int, Row]:
        known = {number for number, row in self._rows.items() if self._directory.knows(row, self._ids)}
        file, rows = rows_of_model(self._rows, files, self._contents.model.file, known)
        if others := len(self._rows) - len(rows):
            text = f"the model's rows are those of {show(file)}; {counted(others, 'row')} of other files left out"
            self._found.note("other-files", "note", self._place, text)
        return rows

    def _check_columns(self, headings: Sequence[Heading]) -> None:
        for column in sorted(self._columns.keys() - self._header.keys()):
            place = self._place._replace(heading=Heading(column, ""))
            self._found.note("skipped", "warning", place, "the column has no name, so nothing in it is an edit")
        for heading in headings:
            place = self._place._replace(heading=heading)
            if heading.column not in self._columns:
                continue
            if heading.fault:
                self._found.refusals.append((place._replace(row=min(self._columns[heading.column])), heading.fault))
            elif not heading.subjects and not heading.name.startswith(REMARK):
                text = "the name is neither an attribute nor Set.Property, so nothing in the column is an edit"
                self._found.note("skipped", "warning", place, text)
            elif len(heading.subjects) > 1:
                text = f"{several_meanings(heading)}, so a cell that fits any of them is no edit"
                self._found.note("column", "warning", place, text)

    def _entries(self, heading: Heading, rows_of: dict[int, list[int]]) -> list[_Entry]:
        cells = self._columns.get(heading.column, {})
        if heading.own:
            own = self._contents.own[heading.own]
            shown = {number: own[element] for number, element in self._elements.items()}
        else:
            shown = {
                number: self._contents.shown(element, subject, heading.symbol)
                for subject in heading.subjects[:1]
                for element in self._contents.held.get(subject, {}).keys() & rows_of.keys()
                for number in rows_of[element]
            }
        rows = cells.keys() | {number for number, value in shown.items() if value is not None}
        return [_Entry(number, self._elements[number], cells.get(number), shown.get(number)) for number in sorted(rows)]

    def _compare(self, heading: Heading, entries: Sequence[_Entry], habits: Habits) -> None:
        column, unchanged, changed = self._place._replace(heading=heading), {}, []
        verdicts: dict[tuple[Any, ...], bool] = {}
        for entry in entries:
            row, element, cell, shown = entry
            key = cell, type(cell), shown, type(shown)
            try:
                if key not in verdicts:
                    verdicts[key] = _is_unchanged(cell, shown, habits)
                if not verdicts[key] and not self._has_other_reading(heading, entry, habits):
                    changed.append(entry)
                elif cell is not None:
                    unchanged[element] = row
            except Refusal as refusal:
                self._found.refusals.append((column._replace(row=row), str(refusal)))
        subject = Subject((_ATTRIBUTES.get(heading.own, heading.own),)) if heading.own else heading.subjects[0]
        self._found.unchanged[subject].append((column, unchanged))
        if not changed:
            return
        if self._sheet.is_csv and (places := rounded_by_format(_pairs(entries))) is not None:
            cause = "CSV has what the cells' format shows; give them the format General, or save the table as .xlsx"
            self._found.refusals.append(
                (column._replace(row=changed[0].row), f"the column is rounded to {counted(places, 'decimal')}: {cause}")
            )
            return
        if emptied := _in_doubt(changed, len(unchanged)):
            self._found.refusals.append((column._replace(row=emptied[0].row), _was_added(len(emptied))))
            return
        guess = guessed(self._columns.get(heading.column, {}).values(), self._sheet.is_csv)
        for entry in changed:
            with self._found.refusing(place := column._replace(row=entry.row)):
                self._check_change(heading, entry)
                change = Change(place, entry.cell, heading.symbol, habits, guess)
                self._found.changes[entry.element, subject].append(change)

    def _has_other_reading(self, heading: Heading, entry: _Entry, habits: Habits) -> bool:
        """Whether a cell that differs from the model's is unchanged all the same."""
        _, element, cell, shown = entry
        if heading.own:
            # A row needs only one of its ids.
            return heading.own in IDS and (cell is None or self._directory.names(cell, element))
        contents, symbol, subject = self._contents, heading.symbol, heading.subjects[0]
        if any(_is_unchanged(cell, contents.shown(element, each, symbol), habits) for each in heading.subjects[1:]):
            return True
        sort = contents.sort(element, subject)
        if cell is None or sort is None:
            return False
        if sort.unit and not symbol and shown is None:
            # A column without a unit is in that of each value.
            return habits.is_unchanged(cell, contents.shown(element, subject, symbol_of(sort.unit)))
        # A value that no column of numbers holds, such as infinity, is a text that ends in its unit.
        item = contents.property(element, subject.path)
        is_converted = symbol != symbol_of(sort.unit) or bool(item and item.unit and sort.type == "text")
        return is_converted and habits.is_unchanged(cell, contents.shown_in_si(element, subject, symbol))

    def _check_change(self, heading: Heading, entry: _Entry) -> None:
        row, _, cell, shown = entry
        if type(cell) is str and is_error(cell):
            raise Refusal(error_cell(cell).cause)
        if cell is None and self._sheet.lengths.get(row, heading.column + 1) <= heading.column:
            raise Refusal("the row ends before this column; to empty the cell, give the row all its separators")
        if cell is None and self._sheet.hides_errors:
            raise Refusal("in this format an error cannot be told from an empty cell; save the table as .xlsx")
        if len(heading.subjects) > 1:
            raise Refusal(f"{several_meanings(heading)}; make the table anew, and save it as .xlsx or as CSV UTF-8")
        if heading.own and heading.own not in _ATTRIBUTES:
            cause = "delete the column if the model was renumbered" if heading.own == "expressId" else ""
            raise Refusal(
                f"a table cannot change this column, but the cell has {show_cell(cell)} where the model has "
                f"{show(shown)}; {cause or 'restore the cell, or delete the column'}"
            )

    def _note_retyped(self, entries: dict[Heading, list[_Entry]], habits: Habits) -> None:
        """Someone who did mean to turn the text `007` into `7` must learn that it was passed over."""
        retyped = [
            (self._place._replace(row=row, heading=heading), cell, shown)
            for heading, column in entries.items()
            if heading.own in (None, *_ATTRIBUTES)
            for row, _, cell, shown in column
            if type(shown) is str and cell is not None and cell != shown and _looks_different(cell, shown)
            if habits.is_retyped(cell, shown)
        ]
        if retyped:
            place, cell, shown = min(retyped, key=lambda each: each[0].order)
            more = f" (and {len(retyped) - 1:,} more like it)" if len(retyped) > 1 else ""
            text = f"{show_cell(cell)} is what a spreadsheet makes of the text {show(shown)}, so it is no edit{more}"
            self._found.note("retyped", "note", place, text)


def _is_unchanged(cell: Cell | None, shown: Any, habits: Habits) -> bool:
    if cell is None:
        return shown is None or (type(shown) is str and same_text("", shown, None))
    return (cell == shown and type(cell) is type(shown)) or habits.is_unchanged(cell, shown)


def _in_doubt(changed: Sequence[_Entry], unchanged: int) -> list[_Entry]:
    """The empty cells of a column that a person may have added, unaware that the model has values for it.

    Nothing in a table tells an emptied cell from one that was never filled. But few people both type into a column
    and empty most of it, unless it is short.
    """
    emptied = [each for each in changed if each.cell is None]
    typed = len(changed) - len(emptied)
    return emptied if typed and len(emptied) > max(typed + unchanged, _FEW_EMPTIED) else []


def _was_added(emptied: int) -> str:
    return (
        f"the model has values for {emptied:,} empty cells of this column, and it is not clear whether they are to go; "
        "to keep them, make the table with this column; to remove them, empty them in a run of their own"
    )


def _looks_different(cell: Cell, shown: str) -> bool:
    spelt = cell.isoformat() if isinstance(cell, date | time) else cell if type(cell) is str else show(cell)
    return spelt.strip().casefold() != shown.strip().casefold()


def _pairs(entries: Sequence[_Entry]) -> list[Pair]:
    return [(cell, shown) for _, _, cell, shown in entries if cell is not None and shown is not None]
