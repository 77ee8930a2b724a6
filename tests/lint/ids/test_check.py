import doctest
import multiprocessing
import re
import shutil
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import orjson
import pytest

import ifcj
from ifcj.lint.ids.facets import AttributeCheck, PropertyCheck
from ifcj.lint.schema.check import SchemaCheck

from support.ids import (
    OPTIONAL,
    PROHIBITED,
    WALLS,
    attribute,
    checked,
    element,
    entity,
    guid,
    ids,
    prop,
    property_set,
    single,
    specification,
)
from support.outside import ROOT, SAMPLES
from support.project import spf

HOUSE, REQUIREMENTS = SAMPLES / "house.ifc", SAMPLES / "house.ids"
# The house has 10 external walls, an entrance that is 900 mm wide, 4 rooms and no lift.
OUTCOMES = [("H1", "pass", 10, 0), ("H2", "fail", 1, 1), ("H3", "pass", 4, 0), ("H4", "pass", 0, 0)]
TAGGED = attribute("Tag")


def outcomes(report):
    return [(each.identifier, each.outcome, each.applicable, each.failed) for each in report.specifications]


def rules(report):
    return sorted(each.rule for each in report.findings)


@pytest.mark.parametrize("suffix", [".ifc", ".json", ".ndjson"])
def test_each_form_of_a_model_has_the_same_outcomes(suffix, tmp_path):
    ifcj.convert(HOUSE, model := tmp_path / f"house{suffix}", to="spf" if suffix == ".ifc" else "json")
    report = ifcj.check(model, ids_files=REQUIREMENTS)
    assert outcomes(report) == OUTCOMES
    assert [(each.name, each.attribute, bool(each.line)) for each in report.findings] == [
        ("Entrance", "OverallWidth", True)
    ]


def test_an_element_that_fails_two_requirements_counts_once():
    report = checked(element(10) + element(11), specification(TAGGED + prop()), specification(occurs=PROHIBITED))
    assert outcomes(report) == [(None, "fail", 2, 2)] * 2
    assert [len(each) for each in report.by_specification().values()] == [4, 2]


def test_another_release_is_one_warning_and_is_checked_all_the_same():
    other = specification(TAGGED, attributes='ifcVersion="IFC4X3_ADD2"')
    assert rules(checked(element(10), other, other)) == ["ids/attribute", "ids/attribute", "ids/release"]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"select": []}, ["ids/attribute", "ids/property", "schema/required"]),
        ({"select": ["ids"]}, ["ids/attribute", "ids/property"]),
        ({"select": ["ids/property"]}, ["ids/property"]),
        ({"select": ["bounds"]}, ["ids/attribute", "ids/property"]),
        ({"select": [], "ignore": ["ids"]}, ["schema/required"]),
    ],
)
def test_an_ids_is_checked_unless_it_is_ignored(options, expected):
    report = checked(element(10) + "#11=IFCMATERIAL($,$,$);", specification(TAGGED + prop()), **options)
    assert [each for each in rules(report) if not each.startswith("model/")] == expected


def test_selecting_the_family_needs_an_ids():
    with pytest.raises(ifcj.UsageError, match="--ids"):
        ifcj.check(HOUSE, select=["ids"])


def test_alone_it_skips_the_schema_check_and_still_names_the_elements_of_a_material(monkeypatch):
    monkeypatch.delattr(SchemaCheck, "run")
    data = element(10) + f"#11=IFCMATERIAL('Oak',$,$); #12=IFCRELASSOCIATESMATERIAL({guid(12)},$,$,$,(#10),#11);"
    [finding] = checked(data, specification(attribute("Category"), entity("IFCMATERIAL"))).findings
    assert [each.express_id for each in finding.elements] == [10]


def test_a_baseline_tells_specifications_and_their_requirements_apart(tmp_path):
    ifcj.write_baseline(checked(element(10), specification(prop("Width"))), known := tmp_path / "known.json")
    assert checked(element(10), specification(prop("Width")), baseline=known).passed
    assert not checked(element(10), specification(prop("Depth")), baseline=known).passed
    assert not checked(element(10), specification(prop("Width"), name="T"), baseline=known).passed


def test_a_thousand_specifications_take_a_few_passes(monkeypatch):
    work = Counter()
    for check in (AttributeCheck, PropertyCheck):

        def observe(self, numbers, observe=check.observe):
            work["observed"] += len(numbers)
            return observe(self, numbers)

        def failure(self, seen, cardinality, failure=check.failure):
            work["judged"] += 1
            return failure(self, seen, cardinality)

        monkeypatch.setattr(check, "observe", observe)
        monkeypatch.setattr(check, "failure", failure)
    walls = range(1000, 6000, 10)
    data = "".join(
        element(each, name=f"W{each}") + property_set(each + 1, each, single("IFCINTEGER(1)", f"P{each}"))
        for each in walls
    )
    by_name = [specification(prop(f"P{each}"), WALLS + attribute("Name", f"W{each}"), OPTIONAL) for each in walls]
    by_property = [specification(attribute("Name", f"W{each}"), WALLS + prop(f"P{each}"), OPTIONAL) for each in walls]
    assert outcomes(checked(data, *by_name, *by_property)) == [(None, "pass", 1, 0)] * 1000
    assert max(work.values()) < 20 * len(walls)
    work.clear()
    prohibiting = [specification(prop(f"P{each}", attributes='cardinality="prohibited"')) for each in walls]
    assert [each.express_id for each in checked(data, *prohibiting).findings] == list(walls)
    assert max(work.values()) < 20 * len(walls)


def test_a_batch_in_spawned_workers_needs_no_path_and_names_a_flaw_once(tmp_path):
    flawed = REQUIREMENTS.read_bytes().replace(b"</title>", b"</title><author>Kim</author>")
    models = [str(shutil.copy(HOUSE, tmp_path / name)) for name in ("a.ifc", "b.ifc")]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        report = ifcj.check_many(models, ids_files=[flawed], executor=executor)
        stopped = ifcj.convert_many(models, tmp_path / "out", ids_files=[flawed], lint=True, executor=executor)
    assert outcomes(report) == OUTCOMES * 2
    assert [each.model for each in report.specifications] == [models[0]] * 4 + [models[1]] * 4
    assert rules(report) == ["ids/attribute", "ids/attribute", "ids/flaw"]
    assert list(map(type, stopped)) == [ifcj.GateError] * 2


def test_the_command_takes_several_files_in_place_of_those_of_the_configuration(cli, tmp_path):
    (tmp_path / "a.ids").write_bytes(ids(specification(attribute("Name"), name="A")))
    (tmp_path / "b.ids").write_bytes(ids(specification(prop(), name="B")))
    (tmp_path / "ifcj.toml").write_text('ids = ["a.ids"]', "utf-8")

    def run(*arguments):
        result = cli("lint", HOUSE, "--config", tmp_path / "ifcj.toml", "--format", "json", *arguments)
        return result.status, [each["name"] for each in orjson.loads(result.out).get("specifications", ())]

    assert run() == (0, ["A"])
    assert run("--ids", tmp_path / "b.ids") == (1, ["B"])
    assert run("--ids", tmp_path / "b.ids", "--ids", tmp_path / "a.ids") == (1, ["B", "A"])
    assert run("--ids", tmp_path / "*.ids") == (1, ["A", "B"])
    assert run("--ids=") == (0, [])


@pytest.mark.parametrize("suffix", [".ifc", ".json"])
def test_a_conversion_that_names_an_ids_is_stopped_by_it(cli, tmp_path, suffix):
    assert cli("convert", HOUSE, "-o", tmp_path / f"out{suffix}", "--ids", REQUIREMENTS).status == 1
    assert list(tmp_path.iterdir()) == []


def test_an_edit_is_stopped_only_by_the_requirement_that_it_breaks(cli, tmp_path):
    def edited(name):
        edit = {"op": "set", "element": "0kRo5uwK1OV9eVCELAr$qa", "attribute": "Name", "value": name}
        (tmp_path / "edits.json").write_bytes(orjson.dumps({"ifcjEdits": 1, "edits": [edit]}))
        return cli("edit", HOUSE, tmp_path / "edits.json", "-o", tmp_path / "out.ifc", "--ids", REQUIREMENTS).status

    assert (edited("0.3"), edited("Hall")) == (0, 1)


def test_a_report_never_replaces_the_ids(cli, tmp_path):
    copy = shutil.copy(REQUIREMENTS, tmp_path)
    assert cli("lint", HOUSE, "--ids", copy, "-o", copy, "--format", "json").status == 2
    assert (tmp_path / "house.ids").read_bytes() == REQUIREMENTS.read_bytes()


@pytest.mark.parametrize("format", ["text", "json", "html", "junit", "sarif", "github", "csv"])
def test_each_report_shows_an_error_in_the_ids(format):
    report = ifcj.check(spf(element(10)), ids_files=[ids(specification(entity("IFCRABBIT")))], select=["ids"])
    assert b"IFCRABBIT" in ifcj.write_report(report, format=format)


def test_the_manual_shows_what_the_command_and_the_functions_give(cli, monkeypatch):
    monkeypatch.chdir(ROOT)
    page = ROOT / "docs" / "ids.md"
    command, output = re.search(r"```console\n\$ ifcj (.*?)\n(.*?)```", page.read_text("utf-8"), re.S).groups()
    assert cli(*command.split()).out == output
    assert doctest.testfile(str(page), module_relative=False, encoding="utf-8") == (0, 4)


def test_a_folder_is_refused_with_the_way_to_give_its_files(tmp_path):
    with pytest.raises(ifcj.UsageError, match=r"this is a folder.*\*\.ids"):
        ifcj.check(spf(element(10)), ids_files=[tmp_path])


def test_the_gate_tells_the_authors_instructions_also_on_an_edited_document(cli, tmp_path):
    ifcj.convert(spf(element(10)), tmp_path / "edited.json")
    (tmp_path / "tags.ids").write_bytes(ids(specification(attribute("Tag", None, 'instructions="Ask the client."'))))
    result = cli(
        "convert", str(tmp_path / "edited.json"), "-o", str(tmp_path / "out.ifc"), "--ids", str(tmp_path / "tags.ids")
    )
    assert (result.status, "Ask the client." in result.err) == (1, True)
