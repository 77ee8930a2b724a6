import os
import shlex

import orjson
import pytest

import ifcj
from ifcj.commands.gate import command_with, for_windows

from support.outside import need_shared
from support.rooms import room

FAULTY = room("MEASURE(19.)", "MEASURE(29.)")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def write_document(original, name, edit=lambda data: None, **style):
    document = orjson.loads(ifcj.convert(original, to="json", **style).content)
    edit(document["data"])
    with open(name, "wb") as file:
        file.write(orjson.dumps(document))


def named(data, name):
    return next(each for each in data if each.get("name") == name)


def commands_in(text):
    return [shlex.split(line)[1:] for line in text.splitlines() if line.startswith("  ifcj ")]


def test_the_printed_command_names_the_original_beside_the_document_and_goes_on(cli, folder):
    (folder / "the owner's $model.ifc").write_bytes(FAULTY)
    (folder / "another.ifc").write_bytes(room("2026-01-01", "2020-01-01"))
    write_document(FAULTY, "edited.json", lambda data: named(data, "North").update(tag="W2"), geometry=False)
    stopped = cli("convert", "edited.json", "-o", "out.ifc")
    [command] = commands_in(stopped.err)
    assert (stopped.status, command[-2:]) == (1, ["--original", "the owner's $model.ifc"])
    assert cli(*command) == (0, "", "out.ifc: 1 element changed, compared with the owner's $model.ifc\n")
    assert ifcj.read("out.ifc").count("IfcShapeRepresentation") == 2


def test_an_earlier_output_is_not_taken_for_the_original(cli, folder):
    (folder / "out.ifc").write_bytes(FAULTY)
    write_document(FAULTY, "edited.json")
    [command] = commands_in(cli("convert", "edited.json", "-o", "out.ifc").err)
    assert (command, cli(*command).status) == (["convert", "edited.json", "-o", "out.ifc", "--no-lint"], 0)


@pytest.mark.parametrize("more", [[], ["--original", "model.ifc"]])
def test_a_slip_in_a_document_is_not_laid_on_the_exporter(cli, folder, more):
    (folder / "model.ifc").write_bytes(room())
    write_document(room(), "edited.json", lambda data: named(data, "North").update(predefinedType="TALL", tag=5))
    result = cli("convert", "edited.json", "-o", "out.ifc", *more)
    assert (result.status, "TALL" in result.err, "export" in result.err) == (1, True, False)


def test_the_faults_of_an_export_are_told_with_their_mender(cli, folder):
    (folder / "model.ifc").write_bytes(room("'W1'", "5"))
    assert "the exporter" in cli("convert", "model.ifc", "-o", "out.ifc").err


def test_stale_inverse_attributes_are_one_line_after_the_errors(cli):
    def edit(data):
        data[:] = [each for each in data if each["type"] not in ("IfcRelAggregates", "IfcRelFillsElement")]

    write_document(FAULTY, "edited.json", edit)
    lines = cli("convert", "edited.json", "-o", "out.ifc").err.splitlines()
    [stale] = [place for place, line in enumerate(lines) if "inverse" in line]
    assert "7 inverse attributes" in lines[stale]
    assert any("bounds/order" in line for line in lines[:stale])
    assert cli("convert", "edited.json", "-o", "out.ifc", "--no-lint").err.count("inverse attribute") == 1


def test_after_a_careless_deletion_the_printed_fix_leads_to_a_whole_model(cli, folder):
    (folder / "model.ifc").write_bytes(room())
    write_document(room(), "edited.json", lambda data: data.remove(named(data, "Entrance")), geometry=False)
    fix, _ = commands_in(cli("convert", "edited.json", "-o", "out.ifc", "--original", "model.ifc").err)
    assert fix == ["fix", "edited.json", "-o", "edited.fixed.json", "--baseline", "model.ifc"]
    assert cli(*fix).status == 0
    result = cli("convert", "edited.fixed.json", "-o", "out.ifc", "--original", "model.ifc")
    assert (result.status, "1 element removed" in result.err) == (0, True)
    assert ifcj.read("out.ifc").count("IfcShapeRepresentation") == 1


def test_no_command_is_offered_for_what_cannot_be_written(cli):
    write_document(room(), "edited.json", lambda data: named(data, "North").update(tag={"a": 1}))
    result = cli("convert", "edited.json", "-o", "out.ifc")
    assert (result.status, commands_in(result.err)) == (1, [])


def test_a_real_model_with_many_faults_takes_one_screen(cli):
    write_document(need_shared("corpus/spf/revit2021_large_building_ifc2x3.ifc"), "edited.json", geometry=False)
    result = cli("convert", "edited.json", "-o", "out.ifc", "--fail-on", "note")
    assert (result.status, os.listdir()) == (1, ["edited.json"])
    assert 10 < len(result.err.splitlines()) <= 24


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("a.json -o model.ifc --original model.ifc", "also an input"),
        ("a.json -o out/ --original model.ifc", "belongs to one document"),
        ("a.json -o out.ifc --original absent.ifc", "absent.ifc: there is no such file"),
        ("- --original -", "only one"),
    ],
)
def test_a_wrong_call_with_an_original_exits_2(cli, folder, arguments, cause):
    (folder / "model.ifc").write_bytes(room())
    write_document(room(), "a.json")
    result = cli("convert", *arguments.split())
    assert (result.status, cause in result.err, sorted(os.listdir())) == (2, True, ["a.json", "model.ifc"])


@pytest.mark.parametrize(
    ("argument", "in_cmd", "in_powershell"),
    [
        (r"C:\models\a.ifc", r"C:\models\a.ifc", r"C:\models\a.ifc"),
        ("R&D's model.ifc", '"R&D\'s model.ifc"', '"R&D\'s model.ifc"'),
        ("my folder\\", '"my folder\\\\"', '"my folder\\\\"'),
        ("it's $5.ifc", '"it\'s $5.ifc"', "'it''s $5.ifc'"),
    ],
)
def test_an_argument_is_quoted_for_each_shell_of_windows(monkeypatch, argument, in_cmd, in_powershell):
    monkeypatch.setenv("PROMPT", "$P$G")
    assert for_windows(argument) == in_cmd
    monkeypatch.delenv("PROMPT")
    assert for_windows(argument) == in_powershell


def test_the_printed_command_holds_no_password_and_keeps_its_options_before_the_end_of_options(monkeypatch):
    monkeypatch.setattr("sys.argv", ["ifcj", "convert", "-o", "sftp://me:secret@files.example/a.ifc", "--", "-a.json"])
    assert command_with("--no-lint") == "ifcj convert -o sftp://files.example/a.ifc --no-lint -- -a.json"
