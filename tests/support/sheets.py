"""Small tables about one wall, and the edits that ifcj finds in them."""

import csv
import io

import ifcj
from ifcj.api.sheets import table_edits

from support.outside import need_module
from support.walls import singles

WALL = "0aaaaaaaaaaaaaaaaaaa01"


def as_csv(rows, separator=",", encoding="utf-8-sig"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue().encode(encoding, "replace")


def as_workbook(rows, **other_sheets):
    book, stream = need_module("openpyxl").Workbook(), io.BytesIO()
    book.active.title = "Elements"
    for name, cells in {"Elements": rows, **other_sheets}.items():
        sheet = book[name] if name in book else book.create_sheet(name)
        for row in cells:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def rows_of(sources, **options):
    """The wide table as CSV has it, with its header."""
    content = ifcj.write_properties(sources, format="csv", wide=True, **options).content
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def changed(rows, changes, row=1):
    """The rows with other cells in one of them, by the names of the columns. An unknown name adds a column."""
    header = [*rows[0], *(name for name in changes if name not in rows[0])]
    found = [header, *([*each, *[""] * (len(header) - len(each))] for each in rows[1:])]
    for name, cell in changes.items():
        found[row][header.index(name)] = cell
    return found


def found_in(table, model):
    """The edits, the refusals and the notes."""
    return table_edits(table, "table", ifcj.read(model), ifcj.Limits())


def edits_in(table, model):
    """Each edit without its element. Nothing may be refused."""
    edits, refusals, _ = found_in(table, model)
    assert refusals == []
    return [{key: value for key, value in edit.items() if key != "element"} for _, edit in edits]


def refusals_in(table, model):
    return [f"{place}: {cause}" for place, cause in found_in(table, model)[1]]


def wall_table(values, cells, save=as_csv):
    """A table with these cells, and the wall whose properties P0, P1 and so on have these SPF values."""
    model = singles(values)
    [names, _] = rows_of(model, entities=["IfcWall"], sets=["Set"], columns=[f"Set.P{n}" for n in range(len(values))])
    return save([names[2:], [WALL, *cells]]), model


def values_set(values, cells, save=as_csv):
    """The new value of each property that `wall_table` changes, or None if it is removed."""
    return {each["property"]: each.get("value") for each in edits_in(*wall_table(values, cells, save))}
