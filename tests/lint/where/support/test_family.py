from collections import Counter

import pytest

import ifcj
from ifcj.lint.families import default_rules
from ifcj.lint.registry import rules_named
from ifcj.schemas.release import FIRST_CLASS, load_release

from support.project import brief, findings_of, spf

NAMELESS = "#1=IFCWALL('0aaaaaaaaaaaaaaaaaaaa1',#915,$,$,$,$,$,$,.USERDEFINED.);"


def rule_named(name):
    return next(rule for rule in rules_named("where") if rule.name == name)


@pytest.mark.parametrize("name", FIRST_CLASS)
def test_every_label_of_a_first_class_release_has_a_rule(name):
    release = load_release(name)
    covered = {label for rule in (*default_rules(), *rules_named("where")) for label in rule.labels_in(release)}
    assert sorted(release.labels - covered) == []


@pytest.mark.parametrize("name", FIRST_CLASS)
def test_a_label_that_another_family_covers_has_no_where_rule(name):
    release = load_release(name)
    elsewhere = {label for rule in default_rules() for label in rule.labels_in(release)}
    here = Counter(label for rule in rules_named("where") for label in rule.labels_in(release))
    assert elsewhere
    assert not elsewhere & here.keys()
    assert set(here.values()) == {1}


@pytest.mark.parametrize("select", ["ALL", "where", "where/IfcWall.CorrectPredefinedType"])
def test_the_family_runs_when_it_is_selected(select):
    assert brief(findings_of(NAMELESS, select=[select], ignore=["bsi"])) == [
        "error where/IfcWall.CorrectPredefinedType #1"
    ]


def test_the_family_is_off_by_default():
    assert brief(findings_of(NAMELESS)) == []


def test_a_value_of_the_wrong_structure_is_not_judged_again():
    found = findings_of(NAMELESS.replace("$,$,$,$,$,$", "$,$,7,$,$,$"), select=["where"])
    assert [each.rule.partition("/")[0] for each in found] == ["schema"]


def test_a_rule_visits_only_in_the_releases_that_have_its_label():
    rule = rule_named("where/IfcWall.WR1")
    assert rule.visited(load_release("IFC2X3")) == {"IfcWall", "IfcWallStandardCase"}
    assert rule.visited(load_release("IFC4")) == set()


def test_a_label_that_changes_its_meaning_is_explained_for_each_release():
    rule = rule_named("where/IfcDoorLiningProperties.WR31")
    assert rule.summary.endswith("LiningDepth is given only along with LiningThickness.")
    assert "In IFC2X3: LiningThickness is given only along with LiningDepth." in rule.doc


@pytest.mark.parametrize(
    ("label", "reason"), [("IfcAppliedValue.WR1", "never be false"), ("IfcServiceLifeFactor.WR31", "gets it wrong")]
)
def test_a_rule_that_cannot_be_checked_is_listed_with_the_reason(label, reason):
    rule = rule_named(f"where/{label}")
    assert reason in rule.doc
    assert rule.labels_in(load_release("IFC2X3")) == [label]
    assert not rule.visited(load_release("IFC2X3"))


@pytest.mark.parametrize("schema", ["IFC4X1", "IFC4X2"])
def test_another_release_uses_the_rules_whose_labels_match(schema):
    assert brief(findings_of(NAMELESS, schema, select=["where"])) == ["error where/IfcWall.CorrectPredefinedType #1"]


def notes_on(data):
    return [each for each in findings_of(data, "IFC2X2_FINAL", select=["where"]) if each.rule == "where/unchecked"]


def test_a_note_names_the_unchecked_rules_that_apply_to_the_model():
    system = "#1=IFCSYSTEM('0aaaaaaaaaaaaaaaaaaaa1',#915,$,$,$);"
    with_system, without = (notes_on(data) for data in (system, ""))
    assert [each.severity for each in with_system] == ["note"]
    assert "IfcSystem.WR1" in with_system[0].message
    assert not any("IfcSystem.WR1" in each.message for each in without)


def test_a_partial_document_is_not_blamed_for_what_it_left_out(tmp_path):
    grid = """
    #1=IFCGRID('0aaaaaaaaaaaaaaaaaaaa1',#915,$,$,$,#2,$,(#3),(#4),$,$);
    #2=IFCLOCALPLACEMENT($,#921);
    #3=IFCGRIDAXIS('A',#5,.T.);
    #4=IFCGRIDAXIS('1',#5,.T.);
    #5=IFCPOLYLINE((#6,#7));
    #6=IFCCARTESIANPOINT((0.,0.));
    #7=IFCCARTESIANPOINT((1.,0.));"""
    partial = tmp_path / "partial.json"
    ifcj.convert(spf(grid), partial, geometry=False, owner_history=False)
    assert brief(ifcj.check(partial, select=["where"]).findings) == []
    unplaced = findings_of(grid.replace("$,#2,$", "$,$,$"), select=["where/IfcGrid.HasPlacement"])
    assert brief(unplaced) == ["error where/IfcGrid.HasPlacement #1"]
