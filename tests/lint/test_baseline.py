import pytest

from ifcj.lint.baseline import Baseline
from ifcj.model.errors import UsageError
from ifcj.model.findings import Finding, Owner

from support.outside import ROOT
from support.reports import DOOR, finding

GATE = Owner(31, "IfcDoor", "Entrance", "3aaaaaaaaaaaaaaaaaaa31")
ON_A_WALL = Finding(
    "model/duplicate-guid", "error", "#1 has it too", "a.ifc", 2, "IfcWall", "North", "0aaaaaaaaaaaaaaaaaaaa1"
)


def new(known, found, files=()):
    return Baseline.parse(Baseline.of(known, files).dump(), "known.json").new(found)


@pytest.mark.parametrize(
    "change",
    [
        {"express_id": 77, "line": 3, "column": 9, "excerpt": None},
        {"file": "edited.json", "pointer": "/data/0"},
        {"message": "a better wording", "expected": "more", "found": "less"},
        {"severity": "warning"},
        {"sets": (Owner(99, "IfcPropertySet", "Pset_Limits", "1bbbbbbbbbbbbbbbbbbbbb"),)},
        {"elements": (Owner(98, "IfcDoor", "Renamed", DOOR.ifc_guid),)},
        {"elements": (DOOR, GATE), "element_count": 2},
    ],
)
def test_a_finding_stays_known(change):
    assert new([finding()], [finding(**change)]) == []


@pytest.mark.parametrize(
    "change",
    [
        {"rule": "bounds/set-point"},
        {"name": "OverallWidth"},
        {"attribute": "LowerBoundValue"},
        {"sets": (Owner(20, "IfcPropertySet", "Pset_Other"),)},
        {"elements": (GATE,)},
        {"elements": ()},
    ],
)
def test_a_finding_elsewhere_is_new_even_if_the_known_one_was_mended(change):
    assert new([finding()], [finding(**change)]) == [finding(**change)]


def test_each_entry_excuses_one_finding():
    assert len(new([finding()] * 2, [finding()] * 5)) == 3


def test_of_two_findings_in_one_place_the_one_with_another_message_is_the_new_one():
    other = finding(message="#4 is something else")
    assert new([finding(message="#1 is wrong")], [other, finding(message="#2 is wrong")]) == [other]


def test_a_shared_property_excuses_no_second_finding_on_one_of_its_elements():
    shared, own = finding(elements=(DOOR, GATE)), finding(elements=(GATE,))
    assert new([shared], [own, shared]) == [own]


def test_a_shared_global_id_stays_known_whichever_instance_comes_later():
    slab = Finding("model/duplicate-guid", "error", "#9 has it too", "a.ifc", 10, "IfcSlab", "Roof", ON_A_WALL.ifc_guid)
    assert new([ON_A_WALL], [slab]) == []


def test_a_set_stays_known_when_an_export_gives_it_another_global_id():
    on_set = {"type": "IfcPropertySet", "name": "Pset_Limits", "sets": ()}
    assert new([finding(**on_set, ifc_guid="1" * 22)], [finding(**on_set, ifc_guid="2" * 22)]) == []


def test_a_known_finding_of_one_file_excuses_none_in_another():
    known = [finding(file="a.ifc"), finding(file="b.ifc")]
    assert len(new(known, [finding(file="a.ifc")] * 2)) == 1
    assert len(new(known, [finding(file="clean.ifc")], files=["clean.ifc"])) == 1


@pytest.mark.parametrize("file", ["one/clean.json", "./one/clean.ifc", "one\\clean.ifc", "/else/clean.ifc.ndjson.gz"])
def test_a_file_is_recognised_in_another_form_or_folder(file):
    assert len(new([finding(file="one/faulty.ifc")], [finding(file=file)], files=["one/clean.ifc"])) == 1


def test_files_of_one_name_in_two_folders_are_kept_apart():
    assert len(new([finding(file="one/a.ifc")], [finding(file="two/a.json")], files=["two/a.ifc"])) == 1


def test_a_renamed_file_is_held_to_the_known_file_that_fits_it_best():
    known = [ON_A_WALL, finding(file="b.ifc"), finding(file="c.ifc")]
    assert len(new(known, [finding(file="renamed.ifc")] * 2)) == 1


def test_an_empty_baseline_excuses_nothing():
    assert new([], [ON_A_WALL, finding()]) == [ON_A_WALL, finding()]


def test_the_file_does_not_change_with_numbers_or_order():
    before = [finding(message="see #1"), finding(name="Width")]
    after = [finding(name="Width", express_id=5), finding(message="see #200", line=7)]
    assert Baseline.of(before).dump() == Baseline.of(after).dump()


def test_a_name_that_is_not_unicode_stays_known():
    odd = finding(name="a\ud800", file="caf\udce9.ifc")
    assert new([odd], [odd]) == []


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_baseline_of_format_1_is_read(encoding):
    text = (ROOT / "tests/formats/baseline-1.json").read_text("utf-8").replace("\n", "\r\n")
    baseline = Baseline.parse(text.encode(encoding), "known.json")
    assert baseline.new([finding(), ON_A_WALL, finding(name="Width")]) == [finding(name="Width")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not JSON"),
        (b'{"ifcjBaseline":1,\n<<<<<<< HEAD', "known.json:2:1: the baseline is not JSON"),
        (b'{"findings":[]}', "not a baseline"),
        (b"[]", "not a baseline"),
        (b'{"ifcjBaseline":2,"files":{}}', "format 2, which needs a newer ifcj"),
        (b'{"ifcjBaseline":1,"files":[]}', "'files' must hold"),
        (b'{"ifcjBaseline":1,"files":{"a":[1]}}', "has no 'rule'"),
        (b'{"ifcjBaseline":1,"files":{"a":[{"rule":"a/b","sets":[{}]}]}}', "'sets' .* must be a list of texts"),
    ],
)
def test_a_wrong_baseline_is_refused_with_the_cause(content, cause):
    with pytest.raises(UsageError, match=cause):
        Baseline.parse(content, "known.json")
