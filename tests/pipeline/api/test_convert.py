import gzip
import io
import json
import os
import zipfile

import pytest

import ifcj

from support.outside import SAMPLES
from support.project import brief, spf

HOUSE = SAMPLES / "house.ifc"


def limits_of(document):
    """The place of the set 'Limits' in `data`, and the set."""
    return next((n, each) for n, each in enumerate(document["data"]) if each.get("name") == "Limits")


@pytest.fixture
def house():
    return json.loads(ifcj.convert(HOUSE).content)


@pytest.fixture
def swapped(house, tmp_path):
    place, limits = limits_of(house)
    bounds = limits["hasProperties"][0]
    bounds["upperBoundValue"], bounds["lowerBoundValue"] = bounds["lowerBoundValue"], bounds["upperBoundValue"]
    (tmp_path / "edited.json").write_text(json.dumps(house, indent=1))
    return tmp_path / "edited.json", f"/data/{place}/hasProperties/0"


def test_the_gate_stops_swapped_bounds_and_says_where(cli, swapped, tmp_path):
    edited, pointer = swapped
    status, out, err = cli("convert", edited, "-o", tmp_path / "out.ifc")
    assert (status, out, os.listdir(tmp_path)) == (1, "", ["edited.json"])
    for expected in ("OverallHeight", "1930 mm", "2300 mm", pointer, "--baseline", "--no-lint"):
        assert expected in err


@pytest.mark.parametrize("option", [["--no-lint"], ["--ignore", "bounds"], ["--severity", "bounds/order=warning"]])
def test_the_gate_can_be_passed_by(cli, swapped, tmp_path, option):
    assert cli("convert", swapped[0], "-o", tmp_path / "out.ifc", *option).status == 0
    assert [each.rule for each in ifcj.check(tmp_path / "out.ifc").findings] == ["bounds/order"]


def test_the_gate_raises_with_the_report_and_the_line(swapped):
    edited, pointer = swapped
    with pytest.raises(ifcj.GateError) as stopped:
        ifcj.convert(edited)
    (finding,) = stopped.value.report.findings
    assert finding.pointer == pointer
    assert '"IfcPropertyBoundedValue"' in edited.read_text().splitlines()[finding.line]


def test_json_is_gated_only_on_request():
    faulty = SAMPLES / "bounds" / "faulty_ifc4.ifc"
    assert ifcj.convert(faulty).report is None
    with pytest.raises(ifcj.GateError):
        ifcj.convert(faulty, lint=True)


def test_a_new_property_without_ids_gets_a_fresh_number(house):
    colour = {"type": "IfcPropertySingleValue", "name": "Paint", "nominalValue": {"type": "IfcLabel", "value": "red"}}
    limits_of(house)[1]["hasProperties"].append(colour)
    before, after = ifcj.read(HOUSE), ifcj.read(ifcj.convert(house).content)
    added = after[limits_of(house)[1]["expressId"]]["HasProperties"][-1]
    assert (added["Name"], added["NominalValue"]) == ("Paint", ifcj.Typed("IfcLabel", "red"))
    assert (added.id, len(after)) == (max(each.id for each in before) + 1, len(before) + 1)


@pytest.mark.parametrize(
    ("name", "to"),
    [
        ("a.ifc", "spf"),
        ("a.IFC.gz", "spf"),
        ("a.ifcjson", "json"),
        ("a.json.gz", "json"),
        ("a.ndjson", "ndjson"),
        ("a", "json"),
    ],
)
def test_the_suffix_chooses_the_form(tmp_path, name, to):
    assert ifcj.convert(HOUSE, tmp_path / name).to == to
    content = (tmp_path / name).read_bytes()
    assert (gzip.decompress(content) if name.endswith(".gz") else content) == ifcj.convert(HOUSE, to=to).content


def test_an_ifczip_holds_the_model_and_is_the_same_each_time(tmp_path):
    ifcj.convert(HOUSE, tmp_path / "a.ifczip")
    first = (tmp_path / "a.ifczip").read_bytes()
    ifcj.write(ifcj.read(HOUSE), tmp_path / "a.ifczip")
    assert (tmp_path / "a.ifczip").read_bytes() == first
    assert zipfile.ZipFile(io.BytesIO(first)).read("a.ifc") == ifcj.convert(HOUSE, to="spf").content


def test_paths_bytes_streams_and_models_give_the_same_bytes(capfd):
    target = io.BytesIO()
    ifcj.convert(io.BytesIO(HOUSE.read_bytes()), target)
    sources = [HOUSE, str(HOUSE), HOUSE.read_bytes(), ifcj.read(HOUSE)]
    assert {ifcj.convert(source).content for source in sources} == {target.getvalue()}
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (None, "in.ifc: there is no such file"),
        (b"", "in.ifc: the file is empty"),
        (spf("#1=IFCMATERIAL('a',$ $);", project=False), "in.ifc:8:22: expected ',' or ')' but found '$'"),
        (spf("#1=IFCMATERIAL('a',$,$)\n#2=IFCMATERIAL('b',$,$);", project=False), "in.ifc:9:1: expected ';'"),
        (b'{"type": "ifcJSON",\n "data": [}', "in.ifc:2:11: invalid JSON"),
    ],
)
@pytest.mark.parametrize("command", ["convert", "lint", "properties", "constraints"])
def test_unreadable_input_exits_2_with_its_place(cli, tmp_path, content, said, command):
    if content is not None:
        (tmp_path / "in.ifc").write_bytes(content)
    status, _, err = cli(command, tmp_path / "in.ifc")
    assert status == 2
    assert said in err


def test_a_syntax_error_late_in_the_file_leaves_the_old_output_and_no_other(cli, tmp_path):
    points = "".join(f"#{n}=IFCCARTESIANPOINT((0.,{n}.));\n" for n in range(1000, 20000))
    (tmp_path / "in.ifc").write_bytes(spf(points + "#1=IFCCARTESIANPOINT((0.,,1.));"))
    (tmp_path / "out.json").write_text("old")
    assert cli("convert", tmp_path / "in.ifc", "-o", tmp_path / "out.json", "--layout", "flat").status == 2
    assert cli("convert", tmp_path / "in.ifc", "--layout", "flat")[:2] == (2, "")
    assert (sorted(os.listdir(tmp_path)), (tmp_path / "out.json").read_text()) == (["in.ifc", "out.json"], "old")


def test_the_input_is_never_replaced_even_through_a_link(tmp_path):
    (tmp_path / "a.ifc").write_bytes(spf(""))
    (tmp_path / "b.json").symlink_to(tmp_path / "a.ifc")
    for target in ("a.ifc", "b.json"):
        with pytest.raises(ifcj.WriteError, match="also an input"):
            ifcj.convert(tmp_path / "a.ifc", tmp_path / target)
    assert (tmp_path / "a.ifc").read_bytes() == spf("")


def test_a_replaced_output_keeps_its_permissions(tmp_path):
    (tmp_path / "a.json").touch(0o600)
    ifcj.convert(HOUSE, tmp_path / "a.json")
    assert (tmp_path / "a.json").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    "options", [{"to": "xml"}, {"layout": "deep"}, {"to": "ndjson", "pretty": True}, {"schema": "AP214"}]
)
def test_a_wrong_option_is_a_usage_error(options):
    with pytest.raises(ifcj.UsageError):
        ifcj.convert(HOUSE, **options)


def test_a_misspelt_keyword_is_not_ignored():
    with pytest.raises(TypeError, match="laoyut"):
        ifcj.convert(HOUSE, laoyut="flat")


def test_every_public_name_can_be_imported():
    assert [name for name in ifcj.__all__ if getattr(ifcj, name).__name__ != name] == []


def test_an_unknown_key_is_a_finding_and_without_the_gate_a_warning(house):
    limits = limits_of(house)[1]
    limits["colour"] = "red"
    assert brief(ifcj.check(house).findings) == [f"error schema/unknown-key #{limits['expressId']}"]
    (note,) = ifcj.convert(house, lint=False).notes
    assert (note.severity, "dropped" in note.message) == ("warning", True)


def test_an_endless_stream_that_is_no_model_is_refused_by_its_start():
    class Endless(io.RawIOBase):
        def read(self, size):
            return b"y\n" * (size // 2)

    with pytest.raises(ifcj.ReadError) as refused:
        ifcj.read(Endless(), limits=ifcj.Limits(input_size=50 << 20))
    assert not isinstance(refused.value, ifcj.LimitError)


def test_update_does_not_call_an_input_its_own_output(tmp_path):
    (tmp_path / "a.ifc").write_bytes(spf(""))
    with pytest.raises(ifcj.WriteError, match="also an input"):
        ifcj.convert(tmp_path / "a.ifc", tmp_path / "a.ifc", update=True)
