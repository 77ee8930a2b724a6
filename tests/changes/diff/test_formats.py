import json

import jsonschema
import pytest

import ifcj

from support.browser import MARKUP, PHONE, scrolls_sideways, texts
from support.outside import ROOT
from support.project import spf
from support.rooms import DOOR, WALL, room

EDITED = room(
    *("'W1'", "$", "MEASURE(200.)", "MEASURE(250.)", "MEASURE(19.)", "MEASURE(18.)", "#21,2500.", "#21,2600."),
    *("(#301,#921)", "(#301,#13)", "0aaaaaaaaaaaaaaaaaa003", "1aaaaaaaaaaaaaaaaaa003"),
)


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.ifc").write_bytes(room())
    (tmp_path / "b.ifc").write_bytes(EDITED)
    return tmp_path


def text_of(*replacements):
    return ifcj.write_diff(ifcj.diff(room(), room(*replacements))).decode()


def test_the_text_lists_each_element_with_its_changes(cli, files):
    expected = f"""\
+ IfcBuildingStorey 'First' (1aaaaaaaaaaaaaaaaaa003)

- IfcBuildingStorey 'First' (0aaaaaaaaaaaaaaaaaa003)

~ IfcDoor 'Entrance' ({DOOR})
    placement: (1, 2, 0) m → (1, 2, 3) m

~ IfcWall 'North' ({WALL})
    Tag: removed 'W1'
    Data.Weight: 19 kg to 21 kg → 18 kg to 21 kg
    Data.Width: 0.2 m → 0.25 m
    shape: differs

2 elements changed, 1 added and 1 removed; 6 unchanged
"""
    assert cli("diff", "a.ifc", "b.ifc") == (1, expected, "")


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("IFCLENGTHMEASURE(200.)", "$", "Data.Width: 0.2 m → nothing"),
        ("IFCINTEGER(2)", "IFCLABEL('2')", "Brick: Cost.Grade: 2 (IfcInteger) → '2' (IfcLabel)"),
        ("IFCREAL(20.)", "IFCREAL(22.)", "Data.Loss: [100 Hz: 20] LINEAR → [100 Hz: 22] LINEAR"),
        ("IFCBOOLEAN(.T.)", "IFCBOOLEAN(.F.)", "Data.Core: [Dry: true] → [Dry: false]"),
        ("$,$,#912);\n#116", "$,$,#911);\n#116", "Data.Maker: IfcOrganization 'ifcj' → IfcPerson 'Tester'"),
        (",25.,", ",15.,", "materials: 'Brick' 0.175 m, 'Plaster' 0.025 m → 'Brick' 0.175 m, 'Plaster' 0.015 m"),
        ("'21.21'", "'21.22'", "classifications: NL-SfB 21.21 → NL-SfB 21.22"),
        (
            "(#103,$,$)",
            "(#103,$,#22);#22=IFCDIRECTION((0.,2.,0.))",
            "placement: (1, 2, 0) m → (1, 2, 0) m, x along (0, 1, 0)",
        ),
        ("'W1'", r"'\X\1B[2J\X\0A::error'", r"Tag: 'W1' → '\x1b[2J\n::error'"),
    ],
)
def test_each_kind_of_value_has_its_words(old, new, line):
    assert f"    {line}" in text_of(old, new).splitlines()


def test_elements_that_changed_alike_share_their_lines():
    lines = text_of("'REI 30'", "'REI 60'").splitlines()
    assert [line[:10] for line in lines[:3]] == ["~ IfcWall ", "~ IfcWallT", "    Pset_W"]


def test_the_json_is_that_of_format_1_and_fits_its_schema(cli, files):
    assert cli("diff", "a.ifc", "b.ifc", "-o", "d.json").status == 1
    document = json.loads((files / "d.json").read_bytes())
    assert document == json.loads((ROOT / "tests/formats/diff-1.json").read_bytes())
    jsonschema.validate(document, json.loads(cli("schema", "diff").out))


def test_json_keeps_a_number_that_it_has_no_form_for():
    difference = ifcj.diff(room(), room("MEASURE(19.)", "MEASURE(1.#INF)"))
    [change] = json.loads(ifcj.write_diff(difference, format="json"))["changed"][0]["changes"]
    assert change["after"]["lower"] == {"real": "Infinity"}


def test_the_same_model_exits_0(cli, files):
    ifcj.convert("a.ifc", "a.ndjson")
    assert cli("diff", "a.ifc", "a.ndjson") == (0, "No difference in 9 elements\n", "")


def test_an_encoding_is_for_the_spf_file_and_not_for_its_document(cli, files):
    (files / "a.ifc").write_bytes(room().replace(b"North", "北の壁".encode("cp932")))
    ifcj.convert("a.ifc", "a.json", encoding="cp932")
    assert cli("diff", "a.ifc", "a.json", "--encoding", "cp932").status == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("a.ifc absent.ifc", "absent.ifc: there is no such file"),
        ("a.ifc broken.ifc", "broken.ifc:"),
        ("broken.ifc broken.ifc", "broken.ifc:"),
        ("a.ifc b.ifc -o b.ifc --format text", "also an input"),
        ("a.ifc b.ifc -o d.csv", "end the name with"),
        ("- -", "only one"),
    ],
)
def test_a_wrong_call_or_an_unreadable_model_exits_2(cli, files, arguments, cause):
    (files / "broken.ifc").write_bytes(room("(#107,#921,", "(#107,#921 ("))
    result = cli("diff", *arguments.split())
    assert (result.status, result.out, cause in result.err) == (2, "", True)


def open_page(page, folder, before, after):
    ifcj.write_diff(ifcj.diff(before, after), folder / "d.html")
    page.goto((folder / "d.html").as_uri())


def test_the_page_shows_the_changes_loads_nothing_and_can_be_searched(page, files):
    open_page(page, files, "a.ifc", "b.ifc")
    assert (page.requests, texts(page, "h1"), texts(page, ".counts dd")) == (
        [page.url],
        ["a.ifc → b.ifc"],
        ["2", "1", "1"],
    )
    assert {"0.2 m", "'W1'"} < set(texts(page, "del")) and "0.25 m" in texts(page, "ins")
    page.fill("input", "ground PLACEMENT")
    assert (texts(page, ".card:not([hidden]) li b"), texts(page, "[role=status]")) == (["Entrance"], ["1 of 4"])
    page.click("#overview button[value=Tag]")
    assert texts(page, ".card:not([hidden]) li b") == ["North"]


def test_a_models_text_stays_text_and_fits_a_phone(page, files):
    quoted = "'" + (MARKUP + "x" * 200).replace("'", "''") + "'"
    page.set_viewport_size(PHONE)
    open_page(page, files, room(), room("'North'", quoted, "'Width'", quoted, "'Ground'", quoted))
    assert MARKUP + "x" * 200 in texts(page, "li b")
    assert (page.evaluate("window.ran"), page.requests, scrolls_sideways(page)) == (None, [page.url], False)


def test_a_long_list_is_folded_until_a_search_finds_something_in_it(page, files):
    beams = "\n".join(f"#{n}=IFCBEAM('1aaaaaaaaaaaaaaaaaaa{n}',$,'B{n}',$,$,$,$,$,$);" for n in range(10, 30))
    open_page(page, files, spf(""), spf(beams))
    assert (texts(page, "summary b"), page.locator("details[open]").count()) == (["20 × IfcBeam"], 0)
    page.fill("input", "b17")
    assert texts(page, "details[open] li:not([hidden]) b") == ["B17"]
