"""What `ifcj.table` and `ifcj.write_properties` tell their caller, refuse, and keep in memory."""

import gc
import sys
import tempfile
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext

import pytest

import ifcj

from support.outside import SAMPLES, need_module
from support.walls import singles

HOUSE = SAMPLES / "house.ifc"


def test_a_table_warns_of_each_unreadable_file_and_each_note(tmp_path):
    need_module("pyarrow")
    with pytest.warns(UserWarning) as warned:
        walls = ifcj.table([HOUSE, tmp_path / "absent.ifc"], entities=["IfcWall"], columns=["storee"])
    assert (walls.num_rows, walls.column_names) == (12, ["file", "expressId", "globalId", "ifcGuid"])
    unreadable, note = warned
    assert "absent.ifc: there is no such file" in str(unreadable.message)
    assert "did you mean 'storey'" in str(note.message)
    assert note.filename == __file__


@pytest.mark.parametrize("sources", [b"no model", [b"no model", b"nor this"]])
def test_a_table_of_nothing_readable_is_an_error(sources):
    need_module("pyarrow")
    with pytest.raises(ifcj.ReadError):
        ifcj.table(sources)


@pytest.mark.parametrize(("format", "module"), [("parquet", "pyarrow.parquet"), ("xlsx", "xlsxwriter")])
def test_a_missing_extra_is_refused_before_any_model_is_read(cli, monkeypatch, tmp_path, format, module):
    monkeypatch.setitem(sys.modules, module, None)
    result = cli("properties", tmp_path / "absent.ifc", "-o", tmp_path / f"table.{format}")
    assert (result.status, list(tmp_path.iterdir())) == (2, [])
    assert 'pip install "ifcj[tables]"' in result.err


def test_a_terminal_gets_no_binary_format(cli, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    result = cli("properties", HOUSE, "--format", "xlsx")
    assert (result.status, result.out) == (2, "")
    assert "add -o table.xlsx" in result.err


def test_decimal_commas_are_refused_for_another_format(cli, tmp_path):
    result = cli("properties", HOUSE, "--decimal-comma", "-o", tmp_path / "table.xlsx")
    assert (result.status, list(tmp_path.iterdir())) == (2, [])
    assert "for CSV only" in result.err


@pytest.mark.parametrize("wide", [True, False])
def test_no_temporary_file_stays_behind(tmp_path, monkeypatch, wide):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert ifcj.write_properties([HOUSE, b"no model"], format="csv", wide=wide).content
    assert ifcj.write_properties([b"no model", b"nor this"], format="csv", wide=wide).content is None
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("executor", [nullcontext, lambda: ThreadPoolExecutor(1)], ids=["alone", "executor"])
@pytest.mark.parametrize(("format", "wide"), [("csv", True), ("json", False)])
def test_a_long_batch_needs_no_more_memory_than_a_short_one_with_the_collector_off(tmp_path, format, wide, executor):
    model = singles([f"IFCTEXT('{n}{'x' * 10_000}')" for n in range(40)])
    paths = [tmp_path / f"{n}.ifc" for n in range(30)]
    for path in paths:
        path.write_bytes(model)

    def peak(count):
        tracemalloc.reset_peak()
        with executor() as running:
            ifcj.write_properties(paths[:count], tmp_path / "table", format=format, wide=wide, executor=running)
        return tracemalloc.get_traced_memory()[1]

    peak(2)
    gc.disable()
    tracemalloc.start()
    try:
        assert peak(30) < 2 * peak(3)
    finally:
        tracemalloc.stop()
        gc.enable()
