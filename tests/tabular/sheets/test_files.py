"""The formats, encodings and sheets in which a changed table comes."""

import gzip
import io
import zipfile

import pytest

import ifcj
from ifcj.api.sheets import table_edits
from ifcj.tabular.sheets.workbook import is_workbook

from support.outside import need_module
from support.sheets import WALL, as_csv, as_workbook, edits_in, found_in, refusals_in, rows_of, values_set, wall_table

LABEL = "IFCLABEL('a')"
MODEL = wall_table([LABEL], [])[1]
HEADER = ["ifcGuid", "Set.P0"]


def label(text):
    return f"IFCLABEL('\\X2\\{text.encode('utf-16-be').hex().upper()}\\X0\\')"


def value_in(table):
    [edit] = edits_in(table, MODEL)
    return edit["value"]


def written(fill):
    """A workbook whose sheet a function of XlsxWriter's sheet fills."""
    stream = io.BytesIO()
    with need_module("xlsxwriter").Workbook(stream) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write(1, 0, WALL)
        fill(sheet)
    return stream.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("separator", ",;\t")
def test_csv_is_read_with_any_separator_and_encoding(separator, encoding):
    assert value_in(as_csv([["Doors, all; of them"], HEADER, [WALL, "Tür, a; b"]], separator, encoding)) == "Tür, a; b"


@pytest.mark.parametrize("line_end", ["\n", "\r", "\r\n"])
def test_a_first_line_may_declare_the_separator(line_end):
    assert value_in(line_end.join(["sep=;", "ifcGuid;Set.P0", f"{WALL};a,b"]).encode()) == "a,b"


@pytest.mark.parametrize(
    ("codec", "kept", "new"), [("cp1251", "Стена", "Дверь"), ("cp932", "壁", "表"), ("mac_roman", "Tür", "Größe")]
)
def test_the_unchanged_texts_tell_the_code_page(codec, kept, new):
    assert values_set([label(kept), LABEL], [kept, new], lambda rows: as_csv(rows, ";", codec)) == {"P1": new}


def test_a_table_that_was_misread_as_windows_1252_keeps_what_was_typed_in_it():
    rows = [['ï»¿"ifcGuid"', "Set.P0"], [WALL, "TÃ¼r und Fuß"]]
    assert value_in(as_workbook(rows)) == "Tür und Fuß"


def test_csv_may_be_compressed():
    assert value_in(gzip.compress(as_csv([HEADER, [WALL, "b"]]))) == "b"


def test_a_cell_may_be_longer_than_pythons_limit():
    assert value_in(as_csv([HEADER, [WALL, "x" * 200_000]])) == "x" * 200_000


def test_a_formula_counts_by_its_saved_result():
    assert value_in(written(lambda sheet: sheet.write_formula(1, 1, '="b"', None, "b"))) == "b"
    [refusal] = refusals_in(written(lambda sheet: sheet.write_formula(1, 1, "=1/0", None, "#DIV/0!")), MODEL)
    assert refusal.startswith("row 2, column B (Set.P0): the cell shows the error '#DIV/0!'")


def test_cells_merged_down_a_column_all_have_the_value():
    def fill(sheet):
        sheet.write(2, 0, "0aaaaaaaaaaaaaaaaaa900")
        sheet.merge_range(1, 1, 2, 1, "b")

    assert [edit["value"] for edit in edits_in(written(fill), MODEL)] == ["b", "b"]


def test_each_sheet_with_a_header_is_read_and_named_in_places():
    book = as_workbook([HEADER, [WALL, "b"]], Notes=[["hello"]], Names=[["expressId", "name"], [1, "New"]])
    edits, _, [note] = found_in(book, MODEL)
    assert [place for place, _ in edits] == [
        "sheet 'Elements', row 2, column B (Set.P0)",
        "sheet 'Names', row 2, column B (name)",
    ]
    assert note.message.startswith("the sheet 'Notes' has no column")


def test_a_hidden_sheet_is_left_out_with_a_note():
    book, stream = (
        need_module("openpyxl").load_workbook(io.BytesIO(as_workbook([HEADER], Old=[HEADER, [WALL, "b"]]))),
        io.BytesIO(),
    )
    book["Old"].sheet_state = "hidden"
    book.save(stream)
    edits, _, [note] = found_in(stream.getvalue(), MODEL)
    assert (edits, note.message) == ([], "the sheet 'Old' is hidden, so nothing in it is an edit")


def test_the_long_table_is_refused():
    [refusal] = refusals_in(ifcj.write_properties(MODEL, format="csv").content, MODEL)
    assert "--wide" in refusal


def zipped(name):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(name, "<broken")
    return stream.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"", "nor a table with a column ifcGuid"),
        (lambda: MODEL, "nor a table with a column ifcGuid"),
        (lambda: bytes(range(256)), "nor a table|code page"),
        (lambda: b"PAR1", "this is Parquet"),
        (lambda: f'ifcGuid,name\n{WALL},"open\n'.encode(), "row 2 has a quote that is not closed"),
        (lambda: as_csv([HEADER, [WALL, "Новая дверь"]], encoding="cp1251"), "code page"),
        (lambda: as_workbook(rows_of(MODEL))[:-99], "no workbook, or a damaged one"),
        (lambda: zipped("xl/workbook.xml"), "no workbook, or a damaged one"),
        (lambda: zipped("word/document.xml"), "no workbook, or a damaged one"),
        (lambda: b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "has a password"),
        (lambda: written(lambda sheet: sheet.write("XFD1048576", "stray")), "reaches to row 1,048,576 and column XFD"),
    ],
)
def test_a_file_that_is_no_table_is_refused_with_the_cause(make, cause):
    if is_workbook(content := make()):
        need_module("python_calamine")
    with pytest.raises(ifcj.ReadError, match=f"^table.*({cause})"):
        found_in(content, MODEL)


def test_a_workbook_is_held_to_the_limit_on_archives():
    with pytest.raises(ifcj.LimitError, match="--max-unpacked-size"):
        table_edits(as_workbook([HEADER]), "table", ifcj.read(MODEL), ifcj.Limits(unpacked_size=100))
