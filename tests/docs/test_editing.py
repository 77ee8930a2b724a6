"""Runs the examples of docs/editing.md as the page has them."""

import doctest
import re
import shutil

from support.outside import ROOT, SAMPLES

PAGE = ROOT / "docs" / "editing.md"


def test_the_commands_print_what_the_page_says(cli, tmp_path, monkeypatch):
    page = PAGE.read_text("utf-8")
    (tmp_path / "samples").mkdir()
    shutil.copy(SAMPLES / "house.ifc", tmp_path / "samples")
    for name, text in zip(("edits.json", "wrong.json"), re.findall(r"```json\n(.*?)```", page, re.S), strict=True):
        (tmp_path / name).write_text(text, "utf-8")
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"^\$ ifcj (.*?)\n(.*?)(?=^\$ |^```)", page, re.M | re.S)
    assert len(examples) == 3
    for command, expected in examples:
        result = cli(*command.split())
        assert result.out + result.err == expected


def test_the_python_example_is_right(monkeypatch):
    monkeypatch.chdir(ROOT)
    failed, attempted = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert (failed, attempted > 0) == (0, True)
