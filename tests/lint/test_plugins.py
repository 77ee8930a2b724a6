import re
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest

from ifcj.lint.registry import check_names
from ifcj.lint.settings import Settings
from ifcj.model.errors import UsageError

from support.outside import ROOT
from support.project import brief, findings_of

DOCUMENTED = re.search(r"```python\n(.*?)```", (ROOT / "docs/plugins.md").read_text("utf-8"), re.DOTALL)[1]
DOORS = """
#10=IFCDOOR('0aaaaaaaaaaaaaaaaaaa10',$,'Narrow',$,$,$,$,$,2100.,$,$,$,$);
#11=IFCDOOR('0aaaaaaaaaaaaaaaaaaa11',$,'Wide',$,$,$,$,$,2100.,900.,$,$,$);
"""
FOUND = ["warning team/door-width #10"]


@pytest.fixture
def plugin(tmp_path):
    def write(source=DOCUMENTED, name="team_rules.py"):
        (tmp_path / name).write_text(source, "utf-8")
        return str(tmp_path / name)

    return write


def test_the_documented_rule_runs_from_a_file(plugin):
    [finding] = findings_of(DOORS, plugins=[plugin()])
    assert (brief([finding]), finding.attribute, finding.name) == (FOUND, "OverallWidth", "Narrow")
    assert findings_of(DOORS) == ()


def test_a_rule_runs_from_a_module(plugin, tmp_path, monkeypatch):
    plugin(name="acme_module.py")
    monkeypatch.syspath_prepend(tmp_path)
    assert brief(findings_of(DOORS, plugins=["acme_module"])) == FOUND


@pytest.mark.parametrize("target", ["acme_installed", "acme_installed:door_width"])
def test_an_installed_rule_runs_without_being_named(plugin, tmp_path, monkeypatch, target):
    plugin(name="acme_installed.py")
    (tmp_path / "acme-1.dist-info").mkdir()
    plugin("Name: acme\nVersion: 1\n", "acme-1.dist-info/METADATA")
    plugin(f"[ifcj.rules]\nteam = {target}\n", "acme-1.dist-info/entry_points.txt")
    monkeypatch.syspath_prepend(tmp_path)
    assert brief(findings_of(DOORS)) == FOUND
    assert brief(findings_of(DOORS, plugins=["acme_installed"])) == FOUND


def test_a_plugins_rule_is_selected_ignored_and_given_a_severity_like_any_other(plugin):
    plugins = [plugin()]
    assert findings_of(DOORS, plugins=plugins, ignore=["team"]) == ()
    assert findings_of(DOORS, plugins=plugins, select=["bounds"]) == ()
    noted = findings_of(DOORS, plugins=plugins, select=["team/door-width"], severities={"team": "note"})
    assert brief(noted) == ["note team/door-width #10"]


def test_a_spawned_worker_finds_the_rule_from_the_settings_alone(plugin):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        pool.submit(check_names, Settings(select=("team/door-width",), plugins=(plugin(),))).result()
        with pytest.raises(UsageError, match="unknown rule"):
            pool.submit(check_names, Settings(select=("team/door-width",))).result()


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("def broken(:", r"failed to load: SyntaxError: .*team_rules.py, line 1"),
        ("\nimport absent_package", r"No module named 'absent_package' \(team_rules.py, line 2\)"),
        ("raise SystemExit(0)", "failed to load: SystemExit"),
        ("limit = 1", "defines no rule"),
        (DOCUMENTED.replace("team/door-width", "door width"), "needs a name like"),
        (DOCUMENTED.replace("team/", "bounds/"), "needs a family of its own"),
        (DOCUMENTED.replace('"warning"', '"fatal"'), "has the severity 'fatal'"),
        (DOCUMENTED.replace('"IfcDoor"', '"IfcDor"'), "no release has; did you mean 'IfcDoor'"),
        (DOCUMENTED + DOCUMENTED.replace("def door_width", "def again"), "another rule named 'team/door-width'"),
        (
            DOCUMENTED.replace('door["OverallWidth"]', 'door["Width"]'),
            "team/door-width failed on #10 IfcDoor: KeyError",
        ),
    ],
    ids=lambda value: value[-20:],
)
def test_a_faulty_plugin_is_refused_with_the_cause(plugin, source, cause):
    with pytest.raises(UsageError, match=cause):
        findings_of(DOORS, plugins=[plugin(source)])


def test_a_missing_plugin_is_refused_and_a_file_beside_it_is_only_suggested(plugin, tmp_path, monkeypatch):
    plugin()
    monkeypatch.chdir(tmp_path)
    with pytest.raises(UsageError, match="no such plugin file"):
        findings_of(DOORS, plugins=["absent.py"])
    with pytest.raises(UsageError, match=r"did you mean 'team_rules\.py'"):
        findings_of(DOORS, plugins=["team_rules"])
