"""Small tables about one wall, and the edits that ifcj finds in them."""

import csv
import io
import json
import random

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


def cells_of(model):
    """The filled cells of a model's wide table, by the element's #number and the column's name."""
    rows = json.loads(ifcj.write_properties(model, format="json", wide=True).content)
    return {(row["expressId"], name): cell for row in rows for name, cell in row.items() if cell not in (None, "")}


def random_changes(model, count, seed=0):
    """New content for some of the `cells_of` a model. Some were empty, and None empties one."""
    chance, cells, elements = random.Random(seed), cells_of(model), ifcj.properties(model)
    typed = {each.id for link in model.by_type("IfcRelDefinesByType") for each in link.get("RelatedObjects", ())}
    plain = [
        (element.express_id, name, item)
        for element in elements
        for set_name, properties in element.property_sets.items()
        for item in properties.values()
        if item.kind in ("single", "quantity") and item.measure and not item.measure.endswith(("Enum", "Stamp"))
        if (element.express_id, name := f"{set_name}.{item.name}" + f" [{item.unit}]" * bool(item.unit)) in cells
        if type(cells[element.express_id, name]) is type(item.value)
    ]
    changes = {}
    for number, name, item in chance.sample(plain, min(count, len(plain))):
        if type(item.value) is str and item.measure not in ("IfcLabel", "IfcText", "IfcIdentifier"):
            continue
        value = {bool: not item.value, str: f"Tür; {number}", int: 7, float: 0.625}[type(item.value)]
        if chance.random() < 0.3:
            # Another element of the same set gets the value, whether or not it had one.
            number = chance.choice(
                [each for each, other, _ in plain if other.partition(".")[0] == name.partition(".")[0]]
            )
        elif number not in typed and chance.random() < 0.3:
            value = None
        changes[number, name] = value
    return changes | {(elements[-1].express_id, "Review.Done"): True, (elements[0].express_id, "Description"): "=New"}


def write_changed(model, changes, path):
    """Write the model's workbook with the changes that `random_changes` gave."""
    ifcj.write_properties(model, path, wide=True)
    book = need_module("openpyxl").load_workbook(path)
    sheet = book.active
    rows, columns = {cell.value: cell.row for cell in sheet["A"]}, {cell.value: cell.column for cell in sheet[1]}
    for (number, name), value in changes.items():
        column = columns.setdefault(name, len(columns) + 1)
        sheet.cell(1, column).value, sheet.cell(rows[number], column).value = name, value
        for cell in sheet.cell(1, column), sheet.cell(rows[number], column):
            cell.data_type = "s" if type(cell.value) is str else cell.data_type
    book.save(path)
    return path


def differences(model, changes, table):
    """The cells in which the model that the table gives is not the old one with the changes."""
    expected = {place: cell for place, cell in (cells_of(model) | changes).items() if cell is not None}
    found = cells_of(ifcj.edit(model, table, lint=False).model)
    places = expected.keys() | found.keys()
    return {each: (expected.get(each), found.get(each)) for each in places if expected.get(each) != found.get(each)}
