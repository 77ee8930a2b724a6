import json

import jsonschema
import pytest

import ifcj
from ifcj import Edit

from support.editing import guid
from support.outside import ROOT, SAMPLES
from support.project import spf
from support.walls import wall_with

HOUSE, EDITS = SAMPLES / "house.ifc", ROOT / "tests" / "formats" / "edits-1.json"
DOOR = "1d8W9h1ePHrOjFac78OyXU"
REVERSED = wall_with("#10=IFCPROPERTYBOUNDEDVALUE('Range',$,IFCREAL(1.),IFCREAL(2.),$,$);")


@pytest.fixture
def file_of(tmp_path):
    def write(*edits):
        lines = ",\n".join(json.dumps(each.json) for each in edits)
        (tmp_path / "edits.json").write_text(f'{{"ifcjEdits":1,"edits":[\n{lines}]}}', "utf-8")
        return tmp_path / "edits.json"

    return write


def test_the_stored_format_is_applied_and_the_command_says_what_it_did(cli, tmp_path):
    result = cli("edit", HOUSE, EDITS, "-o", tmp_path / "out.ifc")
    assert result == (0, "", f"{tmp_path / 'out.ifc'}: 2 elements changed and 1 element deleted\n")
    assert (tmp_path / "out.ifc").read_bytes() == ifcj.edit(HOUSE, json.loads(EDITS.read_bytes())).content
    doors = {each.name: each.property_sets for each in ifcj.properties(tmp_path / "out.ifc", entities=["IfcDoor"])}
    assert {name: list(sets["Limits"]) for name, sets in doors.items()} == {
        "Front door": ["OverallHeight", "Weight"],
        "Study door": ["Weight"],
    }
    assert doors["Front door"]["Pset_DoorCommon"]["IsExternal"].value is False


@pytest.mark.parametrize("source", ["spf", "json", "ndjson"])
@pytest.mark.parametrize("to", [None, "spf", "ndjson"])
def test_each_form_gives_the_same_model_and_keeps_its_form_by_default(source, to):
    result = ifcj.edit(ifcj.convert(HOUSE, to=source).content, EDITS, to=to)
    expected = ifcj.read(ifcj.edit(HOUSE, EDITS).content)
    assert result.to == (to or source.removeprefix("nd"))
    assert {each.id: each.row for each in ifcj.read(result.content)} == {each.id: each.row for each in expected}


def test_only_the_edited_statement_differs_in_a_file_with_comments_and_windows_line_ends():
    source = HOUSE.read_bytes().replace(b"\n#158=", b"\n/* Gr\xf6\xdfe */\n#158=").replace(b"\n", b"\r\n")
    assert ifcj.edit(source, Edit.set_attribute(DOOR, "Name", "A")).content == source.replace(b"'Entrance'", b"'A'")


def test_a_file_that_was_read_in_a_named_encoding_is_written_with_escapes():
    source = HOUSE.read_bytes().replace(b"'Entrance'", "'Вход'".encode("cp1251"))
    assert ifcj.read(ifcj.edit(source, [], encoding="cp1251").content).by_guid(DOOR)["Name"] == "Вход"


def test_a_dry_run_prints_the_difference_and_writes_nothing(cli, tmp_path):
    result = cli("edit", HOUSE, EDITS, "-o", tmp_path / "out.ifc", "--dry-run")
    assert (result.status, list(tmp_path.iterdir())) == (0, [])
    assert "Name: 'Entrance' → 'Front door'" in result.out


def test_a_dry_run_that_the_gate_would_stop_prints_the_difference_too(cli, file_of):
    result = cli("edit", HOUSE, file_of(Edit.set_attribute(DOOR, "OverallWidth", -1)), "--dry-run")
    assert (result.status, "OverallWidth: 0.9 m → -0.001 m" in result.out) == (1, True)
    assert "the gate would stop these edits: lint found 1 error" in result.err
    assert "--no-lint" not in result.err


def test_the_faults_of_a_type_s_set_do_not_stop_the_copies_that_override_it():
    doors = spf(
        "".join(f"#{n}=IFCDOOR('{guid(n)}',$,$,$,$,$,$,$,$,$,$,$,$);" for n in (1, 2))
        + f"#3=IFCDOORTYPE('{guid(3)}',$,'T',$,$,(#4),$,$,$,.DOOR.,.NOTDEFINED.,$,$);"
        + f"#4=IFCDOORLININGPROPERTIES('{guid(4)}',$,'Lining',*,0.,{'$,' * 11}$);"
        + f"#5=IFCRELDEFINESBYTYPE('{guid(5)}',$,$,$,(#1,#2),#3);"
    )
    assert ifcj.check(doors).count("error") == 2
    assert ifcj.edit(doors, Edit.set_property("IfcDoor", "Lining", "CasingDepth", 5)).changed == 2
    with pytest.raises(ifcj.GateError) as stopped:
        ifcj.edit(doors, Edit.set_property("IfcDoor", "Lining", "CasingDepth", -5))
    assert [each.attribute for each in stopped.value.report.findings] == ["CasingDepth"] * 2


def test_a_fault_stays_known_when_its_element_has_no_global_id_and_is_renamed():
    wall = spf("#1=IFCWALL('',$,'Old',$,$,$,$,$,$);")
    assert not ifcj.check(wall).passed
    assert ifcj.edit(wall, Edit.set_attribute("IfcWall", "Name", "New")).changed == 1


def test_a_finding_on_the_first_of_several_stays_known_when_that_one_is_deleted():
    walls = spf(
        "".join(
            f"#{n}0=IFCWALL('{guid(n)}',$,$,$,$,$,$,$,$);#{n}1=IFCQUANTITYVOLUME('V{n}',$,$,1.,$);"
            f"#{n}2=IFCELEMENTQUANTITY('{guid(10 + n)}',$,'Q',$,$,(#{n}1));"
            f"#{n}3=IFCRELDEFINESBYPROPERTIES('{guid(20 + n)}',$,$,$,(#{n}0),#{n}2);"
            for n in (1, 2)
        )
    )
    assert [each.rule for each in ifcj.check(walls).findings] == ["unit/unassigned"]
    assert ifcj.edit(walls, Edit.delete(guid(1)), fail_on="note").deleted == 1


def test_each_wrong_edit_is_named_with_its_line_and_nothing_is_written(cli, tmp_path, file_of):
    edits = file_of(Edit.set_attribute(DOOR, "Name", "A"), Edit.set_attribute(DOOR, "Nme", "A"), Edit.delete(guid(1)))
    result = cli("edit", HOUSE, edits, "-o", tmp_path / "out.ifc")
    first, second, _ = result.err.splitlines()
    assert (result.status, (tmp_path / "out.ifc").exists()) == (2, False)
    assert first.startswith(f"error: {edits}:3:65: edits[1].attribute: ")
    assert second.startswith(f"error: {edits}:4:29: edits[2].element: ")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            '{"ifcjEdits":1,\n"edits":[{"op":"delete"},]}',
            ":2:25: invalid JSON: a comma stands before a closing bracket",
        ),
        ('{"ifcjEdits":2,"edits":[]}', "a later ifcj may read them"),
        ('{"ifcjEdits":1,"edit":[]}', "did you mean 'edits'?"),
        ('[{"op":"delete"}]', 'must have the form {"ifcjEdits":1'),
        ('{"ifcjEdits":1,"edits":[{"op":"set","op":"delete"}]}', "edits[0]: the key 'op' stands twice"),
        ('{"ifcjEdits":1,"edits":[],"edits":[]}', "the key 'edits' stands twice"),
        ('{"ifcjEdits":1,"edits":' + "[" * 2000 + "]" * 2000 + "}", "nested too deeply"),
        ("", "invalid JSON"),
    ],
    ids=range(8),
)
def test_a_broken_file_of_edits_is_refused(cli, tmp_path, text, expected):
    (tmp_path / "edits.json").write_text(text, "utf-8")
    result = cli("edit", HOUSE, tmp_path / "edits.json", "--dry-run")
    assert (result.status, expected in result.err) == (2, True), result.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_edits_are_read_as_windows_saves_them(encoding):
    assert ifcj.edit(HOUSE, EDITS.read_text("utf-8").replace("\n", "\r\n").encode(encoding)).changed == 2


def test_the_gate_stops_what_the_edits_broke_and_names_the_way_on(cli, tmp_path, file_of):
    edits, out = file_of(Edit.set_property(DOOR, "Limits", "OverallHeight", upper=1)), tmp_path / "out.ifc"
    result = cli("edit", HOUSE, edits, "-o", out)
    assert (result.status, out.exists(), "bounds/order" in result.err, "--no-lint" in result.err) == (
        1,
        False,
        True,
        True,
    )
    assert (cli("edit", HOUSE, edits, "-o", out, "--no-lint").status, out.exists()) == (0, True)


def test_the_gate_lets_old_errors_pass_and_stops_one_more_of_their_kind():
    assert ifcj.edit(REVERSED, Edit.set_attribute(guid(1), "Name", "A")).report.baselined == 1
    with pytest.raises(ifcj.GateError) as stopped:
        ifcj.edit(REVERSED, Edit.set_property(guid(1), "Set", "Other", lower=2, upper=1))
    assert [each.name for each in stopped.value.report.findings] == ["Other"]


def test_the_gate_holds_an_edit_to_the_models_own_constraints():
    model = ifcj.read(SAMPLES / "constraints" / "weight-property-ifc4.ifc")
    [(element, set_name, name)] = [
        (each, a, b) for each in ifcj.properties(model) for a, own in each.property_sets.items() for b in own
    ]
    with pytest.raises(ifcj.GateError) as stopped:
        ifcj.edit(model, Edit.set_property(element, set_name, name, 5000))
    assert {each.rule.partition("/")[0] for each in stopped.value.report.findings} == {"constraint"}


@pytest.mark.parametrize("output", [HOUSE, EDITS])
def test_an_input_is_never_replaced(cli, tmp_path, output):
    copies = {each: tmp_path / each.name for each in (HOUSE, EDITS)}
    for original, copy in copies.items():
        copy.write_bytes(original.read_bytes())
    assert cli("edit", *copies.values(), "-o", copies[output]).status == 2
    assert copies[output].read_bytes() == output.read_bytes()


def test_the_schema_accepts_the_stored_format_and_built_edits_and_refuses_a_misspelt_key(cli):
    validator = jsonschema.Draft202012Validator(json.loads(cli("schema", "edits").out))
    built = [
        Edit.set_property("IfcDoor", "S", "P", rows=[(1, 2)], defining_unit="Hz", interpolation="LINEAR"),
        Edit.set_property([DOOR, DOOR], "S", "P", properties={"A": {"lower": 1}, "B": None}),
        Edit.set_property(DOOR, "S", "P", reference=3),
        Edit.unset_property(DOOR, "S"),
        Edit.unset_attribute(DOOR, "Tag"),
    ]
    validator.validate(json.loads(EDITS.read_bytes()))
    validator.validate({"ifcjEdits": 1, "edits": [each.json for each in built]})
    assert not validator.is_valid({"ifcjEdits": 1, "edits": [{**built[0].json, "vaule": 1}]})
