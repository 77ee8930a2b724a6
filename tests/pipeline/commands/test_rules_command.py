import json

import pytest

import ifcj
from ifcj.lint.registry import rules_named
from ifcj.schemas.release import FIRST_CLASS, load_release

from support.outside import ROOT


def rules_of(cli, *arguments):
    return {rule["name"]: rule for rule in json.loads(cli("rules", *arguments, "--format", "json").out)["rules"]}


def test_the_list_has_a_line_for_each_rule_with_the_where_family_last(cli):
    names = [line.split()[0] for line in cli("rules").out.splitlines()]
    assert names == list(rules_of(cli))
    assert names.index("bounds/order") < names.index("value/range") < names.index("where/IfcZone.WR1")


def test_a_family_lists_its_rules_with_their_severities(cli):
    assert [line.split()[:2] for line in cli("rules", "table").out.splitlines()] == [
        ["table/duplicate-key", "error"],
        ["table/length", "error"],
        ["table/log-domain", "warning"],
        ["table/order", "note"],
        ["table/same-type", "error"],
    ]


def test_one_rule_is_explained_with_its_clause_and_examples(cli):
    text = cli("rules", "bounds/order").out
    assert text.startswith("bounds/order (error)\n")
    assert [part for part in ("\nClause: ", "\nBad (", "\nGood (", "IFCPROPERTYBOUNDEDVALUE") if part not in text] == []


@pytest.mark.parametrize(
    ("label", "name"),
    [
        ("IfcPropertyBoundedValue.WR21", "bounds/same-type"),
        ("where/IfcPropertyBoundedValue.WR21", "bounds/same-type"),
        ("IfcPositiveLengthMeasure.WR1", "value/range"),
        ("ifczone.wr1", "where/IfcZone.WR1"),
    ],
)
def test_a_label_of_the_standard_finds_its_rule(cli, label, name):
    assert list(rules_of(cli, label)) == [name]
    assert cli("rules", label).out.startswith(f"{name} (")


@pytest.mark.parametrize("release", FIRST_CLASS)
def test_the_json_lists_every_label_of_a_release(cli, release):
    listed = {label for rule in rules_of(cli).values() for label in rule["labels"].get(release, ())}
    assert listed == load_release(release).labels


def test_a_rule_that_is_not_checked_gives_its_reason(cli):
    rules = rules_of(cli)
    unchecked = [rule.name for rule in rules_named("where") if not rule.check and not rule.check_model]
    assert unchecked
    assert [name for name in unchecked if not rules[name]["reason"]] == []
    assert rules["where/IfcZone.WR1"]["reason"] is None


def test_an_unknown_rule_exits_2_with_a_suggestion(cli):
    result = cli("rules", "bounds/ordre")
    assert (result.status, result.out) == (2, "")
    assert "did you mean 'bounds/order'?" in result.err


@pytest.mark.parametrize("form", [str, lambda path: path])
def test_one_plugin_needs_no_list(form, tmp_path):
    with pytest.raises(ifcj.UsageError, match=r"absent\.py"):
        ifcj.describe_rules(plugins=form(tmp_path / "absent.py"))


def test_the_json_keeps_every_key_of_format_1_with_its_type(cli):
    stored = json.loads((ROOT / "tests/formats/rules-1.json").read_bytes())
    printed = json.loads(cli("rules", "bounds/order", "--format", "json").out)
    assert printed["ifcjRules"] == stored["ifcjRules"]
    [old], [new] = stored["rules"], printed["rules"]
    assert {key: type(new[key]) for key in old} == {key: type(value) for key, value in old.items()}
