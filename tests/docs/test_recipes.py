"""Runs each recipe of docs/recipes.md as the page has it, and the examples in docs/properties.md and docs/tables.md."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support.outside import ROOT, SAMPLES, need_module, need_program
from support.walls import wall_with

_, *SECTIONS = re.split(r"^### ", (ROOT / "docs/recipes.md").read_text(encoding="utf-8"), flags=re.M)
RECIPES = {text.partition("\n")[0]: re.findall(r"^```(\w+)\n(.*?)^```", text, re.M | re.S) for text in SECTIONS}


def run(language, code, folder):
    if language == "python":
        for name in re.findall(r"^(?:import|from) (\w+)", code, re.M):
            need_module(name)
        if "ifcj.table" in code:
            need_module("pyarrow")
        (folder / "recipe.py").write_text(code, encoding="utf-8")
        arguments = [sys.executable, "recipe.py"]
    else:
        if ".parquet" in code:
            need_module("pyarrow")
        if "jq " in code:
            need_program("jq")
        arguments = [need_program("bash"), "-e", "-o", "pipefail", "-c", code]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    options = {"cwd": folder, "env": os.environ | {"PATH": path}, "encoding": "utf-8", "timeout": 180}
    result = subprocess.run(arguments, capture_output=True, check=False, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_the_page_has_recipes_for_each_tool():
    code = "".join(code for blocks in RECIPES.values() for _, code in blocks)
    assert [tool for tool in ("import ifcj", "pandas", "jq ", "duckdb", "dask") if tool not in code] == []


@pytest.mark.parametrize("title", RECIPES)
def test_a_recipe_prints_what_the_page_says(title, tmp_path):
    *steps, (language, expected) = RECIPES[title]
    assert language == "text"
    (tmp_path / "samples").mkdir()
    shutil.copy(SAMPLES / "house.ifc", tmp_path / "samples")
    assert "".join(run(*step, tmp_path) for step in steps) == expected


def test_the_first_recipe_sums_the_volumes_of_exporters_that_name_them_differently(tmp_path):
    need_module("pyarrow")
    [_, write, query, _] = next(iter(RECIPES.values()))
    volumes = [
        ("Qto_WallBaseQuantities", ("GrossVolume", 9, "$"), ("NetVolume", 1, "$")),
        ("BaseQuantities", ("NetVolume", 2000, "#20")),
        ("PSet_Revit_Dimensions", ("Volume", 4, "$")),
    ]
    (tmp_path / "models").mkdir()
    for set_name, *values in volumes:
        data = "#20=IFCSIUNIT(*,.VOLUMEUNIT.,.DECI.,.CUBIC_METRE.);" + "".join(
            f"#{n}=IFCPROPERTYSINGLEVALUE('{name}',$,IFCVOLUMEMEASURE({value}.),{unit});"
            for n, (name, value, unit) in enumerate(values, start=10)
        )
        model = wall_with(data, "#10,#11" if len(values) > 1 else "#10").replace(b"'Set'", f"'{set_name}'".encode())
        (tmp_path / "models" / f"{set_name}.ifc").write_bytes(model)
    run(*write, tmp_path)
    assert run(*query, tmp_path).endswith("3 walls | 3 with a volume | 7.0 m³\n")


@pytest.mark.parametrize("page", ["properties.md", "tables.md"])
def test_the_python_example_on_a_page_is_right(monkeypatch, page):
    if page == "tables.md":
        need_module("pyarrow")
    monkeypatch.chdir(ROOT)
    failed, attempted = doctest.testfile(str(ROOT / "docs" / page), module_relative=False, encoding="utf-8")
    assert (failed, attempted > 0) == (0, True)


def test_the_command_on_the_page_of_tables_prints_what_the_page_says():
    example = re.search(r"```console\n\$ (.*?)\n(.*?)```", (ROOT / "docs/tables.md").read_text("utf-8"), re.S)
    assert run("sh", example[1], ROOT) == "\ufeff" + example[2]


def test_the_readmes_edit_prints_what_the_readme_says(tmp_path):
    lines = re.search(r"```console\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)[1].splitlines(True)
    commands = [line[2:].replace(".venv/bin/", "") for line in lines if line.startswith("$ ")]
    shutil.copytree(SAMPLES, tmp_path / "samples")
    assert run("sh", "exec 2>&1\n" + "".join(commands), tmp_path) == "".join(lines[len(commands) :])
