"""pandas, Polars, DuckDB and LibreOffice open the tables, and find the right values and types."""

import csv
import gzip
import io
import json
import os
import subprocess
import sys
from contextlib import nullcontext
from datetime import date, datetime

import pytest

import ifcj

from support import libreoffice
from support.outside import SAMPLES, command, need_module
from support.project import spf
from support.walls import EVERY_KIND, singles

HOUSE = SAMPLES / "house.ifc"
# Each column's SPF value, and what a program should find.
TYPED = {
    "Set.P0": ("IFCLABEL('T\\X\\FCr; \\X2\\58C1\\X0\\')", "Tür; 壁"),
    "Set.P1 [mm]": ("IFCLENGTHMEASURE(-1234.5)", -1234.5),
    "Set.P2": ("IFCINTEGER(7)", 7),
    "Set.P3": ("IFCBOOLEAN(.F.)", False),
    "Set.P4": ("IFCDATE('2026-03-01')", date(2026, 3, 1)),
    "Set.P5": ("IFCDATETIME('1969-12-31T08:30:05')", datetime(1969, 12, 31, 8, 30, 5)),
    "Set.P6 [m²]": ("IFCAREAMEASURE(1.5E-07)", 1.5e-7),
}
MODEL = singles([spf_value for spf_value, _ in TYPED.values()])
EXPECTED = {name: value for name, (_, value) in TYPED.items()}
TRICKY = ["=1+1", "{=A1}", "007", "1e5", "TRUE", "https://example.com", " a ", "<r>b</r>", "_x000D_x000A_", "a\x01b"]


@pytest.fixture(autouse=True)
def extra():
    need_module("pyarrow")
    need_module("xlsxwriter")


def table_file(path, source=MODEL, **options):
    ifcj.write_properties(source, path, **{"wide": True, "entities": ["IfcWall"]} | options)
    return path


def labels(texts):
    return singles([f"IFCLABEL('\\X2\\{text.encode('utf-16-be').hex().upper()}\\X0\\')" for text in texts])


def sheet_of(path, **options):
    return need_module("openpyxl").load_workbook(path, **options).active


def walls(count, last):
    """Walls whose text `Set.P` looks like a number, and a last wall with the properties `last`."""
    data = [f"#{n}=IFCWALL('0aaaaaaaaaaaaaaaa{n}',$,$,$,$,$,$,$,$);" for n in range(10000, 10000 + count)]
    data += [f"#{20 + n}=IFCPROPERTYSINGLEVALUE('{name}',$,{value},$);" for n, (name, value) in enumerate(last.items())]
    members, others = (
        ",".join(f"#{n}" for n in each) for each in (range(20, 20 + len(last)), range(10000, 10000 + count))
    )
    return spf(
        "\n".join(data)
        + f"""
        #1=IFCPROPERTYSINGLEVALUE('P',$,IFCLABEL('1'),$);#2=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa02',$,'Set',$,(#1));
        #3=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa03',$,$,$,({others}),#2);
        #4=IFCWALL('0aaaaaaaaaaaaaaaaaaa04',$,'Last',$,$,$,$,$,$);
        #5=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa05',$,'Set',$,({members}));
        #6=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa06',$,$,$,(#4),#5);"""
    )


def test_parquet_and_the_arrow_table_have_real_types(tmp_path):
    duckdb, polars, pandas = map(need_module, ("duckdb", "polars", "pandas"))
    path, arrow = table_file(tmp_path / "walls.parquet"), ifcj.table(MODEL, entities=["IfcWall"])
    arrow.validate(full=True)
    assert type(arrow) is need_module("pyarrow").Table
    types = ["string", "double", "int64", "bool", "date32[day]", "timestamp[ms]", "double"]
    assert [str(arrow[name].type) for name in TYPED] == types
    found = [polars.read_parquet(path).row(0, named=True), polars.from_arrow(arrow).row(0, named=True)]
    found += [pandas.read_parquet(path).iloc[0], arrow.to_pandas().iloc[0]]
    for relation in duckdb.sql(f"from '{path}'"), duckdb.from_arrow(arrow):
        found.append(dict(zip(relation.columns, relation.fetchall()[0], strict=True)))
    assert [{name: row[name] for name in TYPED} for row in found] == [EXPECTED] * 6


@pytest.mark.parametrize("wide", [True, False])
def test_parquet_in_several_row_groups_has_the_cells_of_ndjson(tmp_path, monkeypatch, wide):
    monkeypatch.setattr("ifcj.tabular.arrow._GROUP_CELLS", 8000 if wide else 500)
    sources = [HOUSE, walls(600, {"P": "IFCINTEGER(1)"}), EVERY_KIND, HOUSE.read_bytes()]
    file = need_module("pyarrow.parquet").ParquetFile(table_file(tmp_path / "t.parquet", sources, wide=wide))
    lines = table_file(tmp_path / "t.ndjson", sources, wide=wide).read_bytes().splitlines()
    assert file.num_row_groups > 1
    assert file.read().to_pylist() == list(map(json.loads, lines))


@pytest.mark.parametrize("suffix", ["csv", "ndjson", "json"])
@pytest.mark.parametrize(("rows", "columns"), [(21_000, 1), (50, 300)], ids=["many rows", "many columns"])
def test_pandas_and_duckdb_load_a_wide_table_whose_columns_are_filled_late(tmp_path, suffix, rows, columns):
    pandas, duckdb = need_module("pandas"), need_module("duckdb")
    last = {"P": "IFCLABEL('6\" T\\X\\FCr')"} | {f"N{n}": "IFCREAL(0.5)" for n in range(columns)}
    path = table_file(tmp_path / f"walls.{suffix}", walls(rows, last))
    query = f"""select count(*), sum("Set.N0"), max("Set.P") from '{path}'"""
    assert duckdb.sql(query).fetchall() == [(rows + 1, 0.5, '6" Tür')]
    frame = pandas.read_csv(path) if suffix == "csv" else pandas.read_json(path, lines=suffix == "ndjson")
    assert (len(frame), frame["Set.N0"].sum(), max(map(str, frame["Set.P"]))) == (rows + 1, 0.5, '6" Tür')


@pytest.mark.parametrize("format", ["csv", "ndjson", "json", "xlsx", "semicolons"])
def test_pandas_finds_the_values_of_each_format(tmp_path, format):
    pandas, duckdb = need_module("pandas"), need_module("duckdb")
    path = table_file(tmp_path / f"walls.{format.replace('semicolons', 'csv')}", decimal_comma=format == "semicolons")
    read, options = {
        "csv": (pandas.read_csv, {}),
        "ndjson": (pandas.read_json, {"lines": True}),
        "json": (pandas.read_json, {}),
        "xlsx": (pandas.read_excel, {"engine": "openpyxl"}),
        "semicolons": (pandas.read_csv, {"sep": ";", "decimal": ","}),
    }[format]
    names = ["Set.P0", "Set.P1 [mm]", "Set.P2", "Set.P3", "Set.P6 [m²]"]
    assert list(read(path, **options).iloc[0][names]) == pytest.approx([EXPECTED[name] for name in names])
    if format != "xlsx":
        source = f"read_csv('{path}', decimal_separator=',')" if format == "semicolons" else f"'{path}'"
        assert duckdb.sql(f"select columns('Set') from {source}").fetchall() == [tuple(EXPECTED.values())]


@pytest.mark.parametrize("wide", [True, False])
def test_decimal_commas_change_numbers_but_no_text_and_formulas_stay_guarded(wide):
    source = singles(["IFCREAL(-2.5)", "IFCLABEL('2.5')", "IFCLABEL('=1;2')"])
    content = ifcj.write_properties(source, wide=wide, decimal_comma=True, entities=["IfcWall"]).content
    rows = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig")), delimiter=";"))
    values = [rows[0][f"Set.P{n}"] for n in range(3)] if wide else [row["value"] for row in rows]
    assert values == ["-2,5", "2.5", "'=1;2"]
    assert wide or rows[0]["number"] == "-2,5"


def test_a_workbook_has_a_frozen_header_filters_and_typed_cells(tmp_path):
    sheet = sheet_of(table_file(tmp_path / "walls.xlsx"))
    cells = {header.value: cell for header, cell in zip(*sheet.rows, strict=True)}
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", "A1:V2")
    assert [cells[name].data_type for name in TYPED] == list("snnbddn")
    assert {name: cells[name].value for name in TYPED} == EXPECTED | {"Set.P4": datetime(2026, 3, 1)}
    assert sheet.column_dimensions["B"].width > len(cells["globalId"].value) > sheet.column_dimensions["A"].width
    long = sheet_of(table_file(tmp_path / "values.xlsx", wide=False))
    assert [row[13] for row in long.values][:5] == ["value", "Tür; 壁", -1234.5, 7, False]


def test_what_excel_would_change_is_text(tmp_path):
    source = singles([f"IFCINTEGER({10**15 + 1})", "IFCDATE('1850-01-01')", "IFCREAL(1.7E308)"])
    [_, row] = sheet_of(table_file(tmp_path / "walls.xlsx", source)).values
    assert row[-3:] == (str(10**15 + 1), "1850-01-01", "1.7e+308")


def test_libreoffice_opens_the_workbook_and_both_kinds_of_csv(tmp_path):
    def saved(path, target, *options):
        return libreoffice.saved([path], target, tmp_path / "saved", *options)[0]

    # LibreOffice saves a truth value as a formula.
    [_, row] = sheet_of(saved(table_file(tmp_path / "typed.xlsx"), "xlsx"), data_only=True).values
    assert row[-len(TYPED) :] == tuple((EXPECTED | {"Set.P4": datetime(2026, 3, 1)}).values())
    texts = saved(table_file(tmp_path / "texts.xlsx", labels(TRICKY)), "csv:Text - txt - csv (StarCalc):44,34,76")
    [_, row] = csv.reader(io.StringIO(texts.read_text("utf-8")))
    assert row[-len(TRICKY) :] == TRICKY
    numbers = singles([TYPED["Set.P0"][0], "IFCREAL(-1234.5)", "IFCLABEL('=1+1')"])
    # The separator's code, and the language: English, then German.
    for separator, language in (44, 1033), (59, 1031):
        path = table_file(tmp_path / f"{language}.csv", numbers, decimal_comma=language == 1031)
        [_, row] = sheet_of(saved(path, "xlsx", f"--infilter=CSV:{separator},34,76,1,,{language}")).values
        assert row[-3:] == ("Tür; 壁", -1234.5, "'=1+1")


def test_no_text_in_a_workbook_is_a_formula_a_link_or_a_number(tmp_path):
    [_, cells] = sheet_of(table_file(tmp_path / "texts.xlsx", labels(TRICKY[:-1]))).rows
    found = [(cell.value, cell.data_type, cell.hyperlink) for cell in cells[-len(TRICKY) + 1 :]]
    assert found == [(text, "s", None) for text in TRICKY[:-1]]


@pytest.mark.parametrize("format", ["xlsx", "parquet"])
def test_a_file_a_pipe_and_an_archive_get_the_same_bytes(tmp_path, format):
    content = table_file(tmp_path / f"walls.{format}", HOUSE).read_bytes()
    options = {"encoding": None, "env": os.environ | {"TZ": "Pacific/Auckland"}}
    assert (
        command("properties", HOUSE, "--wide", "--entity", "IfcWall", "--format", format, **options).stdout == content
    )
    assert gzip.decompress(table_file(tmp_path / f"walls.{format}.gz", HOUSE).read_bytes()) == content


@pytest.mark.parametrize("wide", [True, False])
def test_a_table_without_rows_still_has_its_columns(tmp_path, wide):
    options = {"wide": wide, "entities": ["IfcPump"]}
    [header] = sheet_of(table_file(tmp_path / "none.xlsx", **options)).values
    found = need_module("pyarrow.parquet").read_table(table_file(tmp_path / "none.parquet", **options))
    assert (found.num_rows, found.column_names) == (0, list(header))
    with pytest.warns(UserWarning, match="no IfcPump") if wide else nullcontext():
        assert ifcj.table(MODEL, **options).equals(found)


def test_past_a_limit_of_excel_nothing_is_written(tmp_path, monkeypatch):
    def refusal(source, **options):
        with pytest.raises(ifcj.WriteError, match="write Parquet or CSV") as raised:
            table_file(tmp_path / "walls.xlsx", source, **options)
        assert list(tmp_path.iterdir()) == []
        return str(raised.value)

    # An emoji counts twice.
    assert "#1 in the column 'Set.P0' has 32,768 characters" in refusal(labels(["a" * 32_766 + "😀"]))
    assert "16,385 columns" in refusal(singles(["IFCINTEGER(1)"] * (16_385 - 15)))
    monkeypatch.setattr("ifcj.tabular.excel.MOST_ROWS", len(TYPED))
    assert "has 7 rows, but Excel holds 6" in refusal(MODEL, wide=False)
    assert len(sheet_of(table_file(tmp_path / "walls.xlsx", labels(["a" * 32_767])))["P2"].value) == 32_767


def test_writing_parquet_does_not_import_pandas():
    need_module("pandas")
    code = f"import ifcj, sys; ifcj.write_properties({str(HOUSE)!r}, format='parquet', wide=True); "
    subprocess.run([sys.executable, "-c", code + "sys.exit('pandas' in sys.modules)"], check=True)
