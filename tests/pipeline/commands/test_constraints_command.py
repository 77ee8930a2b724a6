import json

import pytest

from support.constraint_models import door, kg, metric, on_properties, single
from support.outside import ROOT, SAMPLES
from support.project import spf

MOVES = SAMPLES / "constraints/weight-range-failing.ifc"
BINDINGS = "--bind", "Lightest=Load.Weight", "--bind", "Heaviest=Load.Weight"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def failing(run):
    return [each["subject"]["expressId"] for each in json.loads(run.out)["results"] if each["outcome"] == "fail"]


@pytest.mark.parametrize(("grade", "weight", "status"), [("HARD", 22, 1), ("HARD", 20, 0), ("SOFT", 22, 0)])
def test_only_a_failure_that_is_an_error_sets_the_status(cli, folder, grade, weight, status):
    (folder / "a.ifc").write_bytes(
        spf(single(10, kg(weight)) + metric(20, "<", kg(21), grade=grade) + on_properties(20, 10))
    )
    assert cli("constraints", "a.ifc").status == status


def test_bindings_come_from_the_command_line_or_the_configuration(cli, folder):
    assert failing(cli("constraints", MOVES, "--format", "json")) == [31, 32, 33, 34, 35]
    assert failing(cli("constraints", MOVES, "--format", "json", *BINDINGS)) == [33]
    (folder / "ifcj.toml").write_text('[bind]\nLightest = "Load.Weight"\nHeaviest = "Load.Weight"\n')
    assert failing(cli("constraints", MOVES, "--format", "json")) == [33]
    assert [each["expressId"] for each in json.loads(cli("lint", MOVES, "--format", "json").out)["findings"]] == [33]


@pytest.mark.parametrize("command", ["constraints", "lint"])
def test_a_binding_that_matches_no_metric_is_a_wrong_call(cli, command):
    run = cli(command, MOVES, "--bind", "Mass=Load.Weight")
    assert run.status == 2
    assert "'Heaviest', 'Lightest' and 'Weighed'" in " ".join(run.err.split())


def test_a_configured_binding_spares_only_the_models_that_have_no_metrics(cli, folder):
    (folder / "ifcj.toml").write_text('[bind]\nMass = "Load.Weight"\n')
    (folder / "plain.ifc").write_bytes(spf(door(10)))
    assert cli("constraints", "plain.ifc")[:2] == (0, "plain.ifc: no constraints\n")
    assert cli("constraints", MOVES).status == 2


def test_the_json_keeps_every_key_and_value_of_format_1(cli, folder):
    (folder / "crate.ifc").write_bytes((SAMPLES / "constraints/weight-property-failing.ifc").read_bytes())
    assert cli("constraints", "crate.ifc", "-o", "out.json")[:2] == (1, "")
    stored = json.loads((ROOT / "tests/formats/constraints-1.json").read_bytes())
    assert json.loads((folder / "out.json").read_bytes()) == stored


def test_the_listing_never_replaces_the_model(cli, folder):
    (folder / "a.ifc").write_bytes(MOVES.read_bytes())
    assert cli("constraints", "a.ifc", "-o", "a.ifc").status == 2
    assert (folder / "a.ifc").read_bytes() == MOVES.read_bytes()


def test_the_manual_shows_what_the_command_prints(cli, monkeypatch):
    monkeypatch.chdir(ROOT)
    manual = (ROOT / "docs/constraints.md").read_text("utf-8")
    assert cli("constraints", "samples/constraints/weight-property-failing.ifc").out in manual
