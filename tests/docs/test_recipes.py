"""Runs each recipe of docs/recipes.md as the page has it, and the example in docs/properties.md."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support.outside import ROOT, SAMPLES, need_module, need_program

_, *SECTIONS = re.split(r"^### ", (ROOT / "docs/recipes.md").read_text(encoding="utf-8"), flags=re.M)
RECIPES = {text.partition("\n")[0]: re.findall(r"^```(\w+)\n(.*?)^```", text, re.M | re.S) for text in SECTIONS}


def run(language, code, folder):
    if language == "python":
        for name in re.findall(r"^(?:import|from) (\w+)", code, re.M):
            need_module(name)
        (folder / "recipe.py").write_text(code, encoding="utf-8")
        arguments = [sys.executable, "recipe.py"]
    else:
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


def test_the_example_on_the_page_of_properties_is_right(monkeypatch):
    monkeypatch.chdir(ROOT)
    failed, attempted = doctest.testfile(str(ROOT / "docs/properties.md"), module_relative=False, encoding="utf-8")
    assert (failed, attempted > 0) == (0, True)
