import subprocess
import sys

import pytest

from ifcj.lint.families import default_rules
from ifcj.lint.registry import rules_named, selected_rules, severity_override
from ifcj.lint.settings import Settings
from ifcj.model.errors import UsageError

DEFAULT = {rule.name for rule in default_rules()}
BOUNDS = {"bounds/same-type", "bounds/missing", "bounds/order", "bounds/set-point"}


def selected(select="", ignore=""):
    return {rule.name for rule in selected_rules(Settings(select=tuple(select.split()), ignore=tuple(ignore.split())))}


@pytest.mark.parametrize(
    ("select", "ignore", "expected"),
    [
        ("", "", DEFAULT),
        ("bounds", "", BOUNDS),
        ("Bounds/ table/length", "", BOUNDS | {"table/length"}),
        ("", "bounds", DEFAULT - BOUNDS),
        ("bounds", "bounds/order", BOUNDS - {"bounds/order"}),
        ("bounds/order", "bounds", {"bounds/order"}),
        ("bounds/order", "bounds/order", set()),
        ("bounds", "ALL", BOUNDS),
        ("ALL", "where bsi pset", DEFAULT),
        ("IfcZone.WR1", "", DEFAULT | {"where/IfcZone.WR1"}),
        ("where/IfcZone", "", DEFAULT | {"where/IfcZone.WR1"}),
        ("where/IfcZone.WR1 bounds", "", BOUNDS | {"where/IfcZone.WR1"}),
        ("bounds IfcPropertyTableValue.WR21", "", BOUNDS | {"table/length"}),
        ("", "IfcPropertyBoundedValue.WR21", DEFAULT - {"bounds/same-type"}),
    ],
)
def test_names_select_and_ignore_rules(select, ignore, expected):
    assert selected(select, ignore) == expected


def test_the_where_family_comes_on_top_of_the_default_rules_unless_some_of_those_are_named():
    where = {rule.name for rule in rules_named("where")}
    assert selected("where") == selected("ALL", "bsi pset") == DEFAULT | where
    assert selected("where bounds") == BOUNDS | where
    assert selected("where", "IfcZone") == DEFAULT | where - {"where/IfcZone.WR1"}


def test_a_family_that_is_off_is_not_imported_unless_it_is_selected():
    code = (
        "import sys; from ifcj.lint.registry import *;"
        "selected_rules(Settings(ignore=('where', 'unit'), severities={'where': 'note'}));"
        "late = {'ifcj.lint.where', 'ifcj.lint.bsi', 'ifcj.lint.pset', 'importlib.metadata', 'numpy'};"
        "print(late.intersection(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("bound", "bounds"),
        ("bounds/ordre", "bounds/order"),
        ("set-point", "bounds/set-point"),
        ("where/IfcZone.WR7", "where/IfcZone.WR1"),
        ("IfcZoen.WR1", "IfcZone.WR1"),
        ("SSP007", "SPS007"),
    ],
)
def test_an_unknown_name_gets_a_suggestion(name, meant):
    for settings in (Settings(select=(name,)), Settings(ignore=(name,)), Settings(severities={name: "note"})):
        with pytest.raises(UsageError, match=f"unknown rule '{name}'; did you mean '{meant}'"):
            selected_rules(settings)


def test_one_label_cannot_switch_off_a_rule_that_stands_for_many_types():
    with pytest.raises(UsageError, match="only a part of value/range"):
        selected(ignore="IfcPositiveLengthMeasure.WR1")


def test_the_narrowest_name_sets_the_severity():
    settings = Settings(severities={"bounds/order": "note", "bounds": "warning", "IfcZone": "note", "where": "warning"})
    names = ("bounds/order", "bounds/missing", "table/length", "where/IfcZone.WR1")
    assert [severity_override(name, settings) for name in names] == ["note", "warning", None, "note"]


@pytest.mark.parametrize("wrong", [{"fail_on": "errors"}, {"severities": {"bounds": "eror"}}])
def test_an_unknown_severity_gets_a_suggestion(wrong):
    with pytest.raises(UsageError, match="did you mean 'error'"):
        Settings(**wrong)


def test_a_code_selects_just_its_rules_in_whichever_family():
    assert selected("pjs101") == {"bsi/missing-project", "model/single-project"}
    assert selected("SPS008 bounds") == BOUNDS | {"bsi/container-shape"}
    assert selected("PJS101", "model/single-project") == {"bsi/missing-project"}


def test_a_code_is_ignored_and_takes_a_severity_unless_a_rule_is_named_itself():
    assert selected("bsi") - selected("bsi", "SPS008") == {"bsi/container-shape"}
    assert "bsi/container-shape" in selected("bsi/container-shape", "SPS008")
    assert severity_override("bsi/container-shape", Settings(severities={"SPS008": "note", "bsi": "error"})) == "note"
