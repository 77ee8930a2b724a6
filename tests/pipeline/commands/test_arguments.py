"""Names and patterns on the command line, also as a Windows shell passes them."""

import errno
import json
import os
import subprocess
import sys

import pytest
import typer

import ifcj
from ifcj.commands.console import Outlet

from support.outside import SAMPLES
from support.project import spf

HOUSE = SAMPLES / "house.ifc"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("model [1].ifc", "model 1.ifc", "model 2.ifc"):
        (tmp_path / name).write_bytes(spf(""))
    return tmp_path


def linted(cli, *arguments):
    return json.loads(cli("lint", *arguments, "--format", "json").out)["files"]


def test_typer_is_told_to_expand_no_argument(cli, monkeypatch):
    given, call = {}, typer.Typer.__call__
    monkeypatch.setattr(typer.Typer, "__call__", lambda app, **options: given.update(options) or call(app, **options))
    assert cli("properties", HOUSE, "--set", "model*").status == 0
    assert given["windows_expand_args"] is False


def test_only_an_input_that_does_not_exist_as_typed_is_a_pattern(cli):
    assert linted(cli, "model [1].ifc") == ["model [1].ifc"]
    assert linted(cli, "model ?.ifc") == ["model 1.ifc", "model 2.ifc"]
    assert linted(cli, "* [1].ifc") == ["model [1].ifc"]
    for absent in ("model [2].ifc", "other*.ifc"):
        result = cli("lint", absent)
        assert (result.status, result.err) == (2, f"error: {absent}: there is no such file\n")
    assert "3 files match" in cli("constraints", "*.ifc").err


def test_a_tilde_is_the_home_folder_in_inputs_and_outputs(cli, folder, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(folder))
    assert cli("convert", "~/model 1.ifc", "-o", "~/out.json").status == 0
    assert (folder / "out.json").exists()


def test_a_tilde_alone_is_the_home_folder(cli, folder, monkeypatch):
    (folder / "home").mkdir()
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(folder / "home"))
    assert cli("convert", "model 1.ifc", "-o", "~").status == 0
    assert os.listdir(folder / "home") == ["model 1.json"]


def test_an_empty_output_is_standard_output_or_the_working_directory(cli, folder):
    assert cli("convert", "model 1.ifc", "-o", "").out == cli("convert", "model 1.ifc").out != ""
    assert cli("convert", "model 1.ifc", "model 2.ifc", "-o", "").status == 0
    assert (folder / "model 2.json").exists()


@pytest.mark.parametrize(
    ("stream", "source", "status"), [("stdin", "-", 2), ("stdout", HOUSE, 2), ("stderr", HOUSE, 0)]
)
def test_a_closed_standard_stream_gives_no_traceback(stream, source, status):
    code = f"import sys; from ifcj.commands.main import main; sys.{stream} = None; main()"
    run = subprocess.run([sys.executable, "-c", code, "lint", source], capture_output=True, text=True)
    assert (run.returncode, "is closed" in run.stderr) == (status, status == 2)


@pytest.mark.parametrize(
    ("number", "pipe", "quiet"),
    [(errno.EPIPE, True, True), (errno.EINVAL, True, True), (errno.EINVAL, False, False), (errno.ENOSPC, False, False)],
)
def test_a_closed_pipe_is_quiet_also_as_windows_reports_it(number, pipe, quiet, folder):
    reader, writer = os.pipe()
    with open(reader, "rb"), open(writer, "wb") as end, open(folder / "file", "wb") as file:

        class Failing:
            fileno = (end if pipe else file).fileno

            def write(self, content):
                raise OSError(number, os.strerror(number))

        if quiet:
            assert Outlet(Failing()).write(b"text") == 4
        else:
            with pytest.raises(ifcj.WriteError, match="standard output"):
                Outlet(Failing()).write(b"text")


@pytest.mark.parametrize(
    ("name", "output", "offered"),
    [
        ("properties", "w.ods", ".csv"),
        ("properties", "w.XLS", ".csv"),
        ("properties", "w.csv.zst", ".csv"),
        ("convert", "w.ifcxml", ".ifc"),
        ("convert", "w.csv.gz", ".ndjson"),
        ("lint", "w.pdf", ".sarif"),
        ("constraints", "w.html", ".json"),
    ],
)
def test_the_suffix_of_a_format_that_is_not_written_is_refused_before_any_model_is_read(cli, name, output, offered):
    result = cli(name, "absent.ifc", "-o", output)
    assert (result.status, os.path.exists(output)) == (2, False)
    assert result.err.startswith(f"error: {output}: ifcj does not write this result as")
    assert offered in result.err


def test_a_named_format_or_an_unknown_suffix_is_written_and_a_suffix_gives_its_format(cli, folder):
    calls = {
        "w.xls": (["properties", HOUSE, "--format", "csv"], "\ufeffexpressId,"),
        "w.v2": (["properties", HOUSE], '{"ifcjProperties"'),
        "w.stp": (["convert", HOUSE], "ISO-10303-21;"),
        "w.ts": (["schema", "IFC4"], ifcj.typescript("IFC4")),
    }
    for output, (arguments, start) in calls.items():
        assert cli(*arguments, "-o", output).status == 0
        assert (folder / output).read_text("utf-8").startswith(start)


def test_a_file_that_lacks_its_option_gets_a_hint_at_the_option(cli, tmp_path):
    result = cli("convert", SAMPLES / "house.ifc", tmp_path / "house.json")
    assert (result.status, result.out, (tmp_path / "house.json").exists()) == (2, "", False)
    assert "house.json is the output, put -o before it" in result.err
    result = cli("lint", SAMPLES / "house.ifc", SAMPLES / "house.ids")
    assert result.status == 2
    assert "--ids checks a model against it" in result.err
