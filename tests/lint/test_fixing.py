import json
import re

import pytest

import ifcj

from support.fix_cases import pset, root, value, wall, wall_type
from support.fixed_models import broken_promises
from support.outside import SAMPLES, need_module, need_shared
from support.project import brief, spf

STARS = "#10=IFCMATERIAL('Oak',*,*);#11=IFCMATERIAL('Ash',*,$);"
# A type needs a Name, which a WHERE rule can see only once the * is gone.
NAMELESS = wall_type(12).replace("'T'", "*")


def document(attributes):
    return {
        "type": "ifcJSON",
        "ifcjFormat": 1,
        "schemaIdentifier": "IFC4",
        "data": [{"type": "IfcMaterial", **attributes}],
    }


def test_fixes_are_listed_by_cause_with_the_findings_of_the_source():
    [stars, empty] = ifcj.fix(spf(wall_type(12, "()") + STARS)).fixed
    assert (stars.rule, stars.safety, stars.action) == ("schema/type", "safe", "Write $ in the place of *.")
    assert [each.express_id for each in stars.findings] == [10, 10, 11]
    assert brief(empty.findings) == ["error schema/size #12"]


@pytest.mark.parametrize("slip", [b"*", b"$$"])
def test_a_slip_in_every_empty_attribute_of_a_house_is_undone_and_no_element_changes(slip):
    sound = ifcj.convert(SAMPLES / "house.ifc", to="spf").content
    faulty = re.sub(rb"(?<=[(,])\$(?=[,)])", slip, sound)
    assert ifcj.fix(faulty).content == sound != faulty
    assert not ifcj.diff(faulty, sound)


def test_a_statement_that_no_fix_touches_keeps_its_bytes():
    source = spf("/* Woods */\n#10 = IFCMATERIAL('Oak',*,$);\n#11 = IFCMATERIAL( 'Ash',$,$);").replace(b"\n", b"\r\n")
    assert ifcj.fix(source).content == source.replace(b"#10 = IFCMATERIAL('Oak',*", b"#10=IFCMATERIAL('Oak',$")


def test_a_file_with_faulty_syntax_is_written_anew():
    assert (
        b"IFCMATERIAL('\\X2\\00D6\\X0\\l',$,$)"
        in ifcj.fix(spf("#10=IFCMATERIAL('Oil',$,$);").replace(b"Oil", b"\xd6l")).content
    )


def test_only_the_selected_rules_fix():
    source = spf(wall_type(12, "()") + STARS)
    assert [each.rule for each in ifcj.fix(source, select=["schema/size"]).fixed] == ["schema/size"]
    assert [each.rule for each in ifcj.fix(source, ignore=["schema/size"]).fixed] == ["schema/type"]


def test_a_fault_that_a_fix_uncovers_is_fixed_too():
    repair = ifcj.fix(spf("#10=IFCAPPLICATION(#912,'2','A',$);#11=IFCAPPLICATION(#912,'3','B',$);"), unsafe=True)
    assert [each.rule for each in repair.fixed] == ["schema/required", "model/unique"]
    assert repair.report.findings == ()


def test_a_safe_fix_that_would_add_a_finding_is_left_to_unsafe_and_the_others_are_applied():
    source = spf(STARS + NAMELESS)
    assert [(each.express_id, each.fix) for each in ifcj.fix(source).report.findings] == [(12, "unsafe")]
    assert ifcj.fix(source, unsafe=True).report.findings == ()
    assert ifcj.fix(source, ignore=["where"]).report.findings == ()


def test_a_copy_that_would_repeat_a_finding_is_held_back():
    twins = value(1) + value(2, "P", "IFCLABEL('y')") + pset(10, "#1,#2")
    repair = ifcj.fix(
        spf(twins + wall_type(11, "(#10)") + wall_type(12, "(#10)") + "#13=IFCORGANIZATION(*,'A',$,$,$);", "IFC2X3")
    )
    assert brief(repair.report.findings) == ["error model/inverse-count #10", "error property/duplicate-name #10"]


def test_what_remains_has_its_line_in_the_result():
    repair = ifcj.fix(spf(f"{STARS}\n\n\n/* a comment */\n#12=IFCPOLYLINE(());"))
    [finding] = repair.report.findings
    assert repair.content.splitlines()[finding.line - 1] == b"#12=IFCPOLYLINE(());"


def test_new_global_ids_are_the_same_on_each_run_and_differ_from_each_other():
    source = spf("".join(wall(10).replace("#10=", f"#{number}=") for number in (10, 11, 12)))
    first, second = (ifcj.fix(source, unsafe=True).content for _ in range(2))
    assert first == second
    assert len({each["GlobalId"] for each in ifcj.read(first).by_type("IfcWall")}) == 3


def test_a_model_with_no_owner_history_gets_one_for_all():
    source = spf((wall(10, "$,$,$,$,$,$") + wall(11, "$,$,$,$,$,$")).replace("#915", "$"), "IFC2X3", project=False)
    repair = ifcj.fix(source, unsafe=True)
    assert repair.report.findings == ()
    assert ifcj.read(repair.content).count("IfcOwnerHistory") == 1


def test_the_header_gets_the_empty_texts_that_it_lacks():
    repair = ifcj.fix(spf("").replace(b"(''),(''),'ifcj','ifcj',''", b"(),'Acme','ifcj','ifcj',$"))
    assert b"(''),('Acme'),'ifcj','ifcj','');" in repair.content
    assert (len(repair.fixed[0].findings), repair.report.findings, repair.notes) == (3, (), ())


def test_a_document_stays_a_document_and_gets_the_right_spelling():
    repair = ifcj.fix(document({"name": {"type": "IfcLabel", "value": "Oak"}}))
    assert [each.rule for each in repair.fixed] == ["schema/spelling"]
    assert json.loads(repair.content)["data"][0]["name"] == "Oak"


@pytest.mark.parametrize(
    ("source", "rule"),
    [
        (document({"name": "Oak", "colour": "brown"}), "schema/unknown-key"),
        (
            json.dumps(document({"name": "Oak"})).replace('"name"', '"name":"Ash","name"').encode(),
            "syntax/duplicate-key",
        ),
        (spf("#10=IFCCARTESIANPOINT((0.,,3.));"), "syntax/damaged"),
    ],
)
def test_what_the_reader_had_to_drop_remains_an_error_unless_unsafe_accepts_it(source, rule):
    recover = rule == "syntax/damaged"
    assert [each.rule for each in ifcj.fix(source, recover=recover).report.findings] == [rule]
    accepted = ifcj.fix(source, unsafe=True, recover=recover)
    assert ([each.rule for each in accepted.fixed], accepted.report.passed) == ([rule], True)


def test_a_door_that_was_cut_out_of_a_document_leaves_no_finding_and_takes_no_other_element():
    edited = json.loads(ifcj.convert(SAMPLES / "house.ifc").content)
    door = next(each for each in edited["data"] if each["type"] == "IfcDoor")
    edited["data"].remove(door)
    assert "model/dangling-reference" in {each.rule for each in ifcj.check(edited).findings}
    repair = ifcj.fix(edited)
    assert ifcj.check(repair.content).findings == ()
    difference = ifcj.diff(SAMPLES / "house.ifc", repair.content)
    assert ([each.name for each in difference.removed], difference.added) == ([door["name"]], ())


def test_a_baseline_excuses_what_remains(tmp_path):
    source = spf(STARS + f"#12=IFCWALLTYPE({root(12)},'T',$,$,$,$,$,$,$);")
    ifcj.write_baseline(ifcj.check(source), tmp_path / "known.json")
    repair = ifcj.fix(source, baseline=tmp_path / "known.json")
    assert (len(repair.fixed), repair.report.passed, repair.report.baselined) == (1, True, 1)


@pytest.mark.parametrize(
    "name",
    [
        "blenderbim_objective_geoloc_ifc2x3",
        "ifcopenshell_nlsfb_utf8_ifc4",
        "magicad_hpv2014_ifc2x3",
        "tricad_heat_exchanger_ifc4",
        "xbim5_grid_bounded_ifc2x3",
    ],
)
def test_a_faulty_export_comes_out_with_no_error_and_the_peer_reads_all_of_it(name):
    path = need_shared(f"corpus/spf/{name}.ifc")
    safe, unsafe = ifcj.fix(path), ifcj.fix(path, unsafe=True)
    assert (ifcj.check(path).passed, ifcj.check(unsafe.content).passed) == (False, True)
    assert list(broken_promises(path, safe, unsafe)) == []
    opened = need_module("ifcopenshell").file.from_string(unsafe.content.decode())
    assert len(list(opened)) == len(ifcj.read(unsafe.content))
