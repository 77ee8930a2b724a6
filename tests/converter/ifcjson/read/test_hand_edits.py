"""What editors, scripts and slips of the hand do to a document."""

import codecs
import copy
import json

import pytest

import ifcj
from ifcj.converter.ifcjson.read import document as documents
from ifcj.model.limits import Limits

from support.invariants import assert_same_model
from support.outside import SAMPLES
from support.project import brief, spf

HOUSE = ifcj.read(SAMPLES / "house.ifc")
NESTED = ifcj.convert(HOUSE, to="json").content
NDJSON = ifcj.convert(HOUSE, to="ndjson").content
GROUP = """
#1=IFCWALL('0aaaaaaaaaaaaaaaaaaaa1',$,'W',$,$,$,$,$,$);
#2=IFCGROUP('0aaaaaaaaaaaaaaaaaaaa2',$,'G',$,$);
#3=IFCRELASSIGNSTOGROUP('0aaaaaaaaaaaaaaaaaaaa3',$,$,$,(#1),$,#2);
#4=IFCPROPERTYSINGLEVALUE('P',$,IFCLABEL('x'),$);
#5=IFCSLAB('0aaaaaaaaaaaaaaaaaaaa5',$,'S',$,$,$,$,$,$);
"""
SMALL = ifcj.convert(spf(GROUP, project=False)).content


def dumped(**options):
    return json.dumps(json.loads(NESTED), **options)


def reversed_keys():
    return json.dumps(json.loads(NESTED, object_pairs_hook=lambda pairs: dict(reversed(pairs))), indent=1).encode()


SPELLINGS = {
    "mark": codecs.BOM_UTF8 + NESTED,
    "powershell": dumped(indent=4, separators=(",", ":  ")).replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": NESTED.decode().encode("utf-16-be"),
    "utf-32": NESTED.decode().encode("utf-32"),
    "one line": dumped(separators=(",", ":")).encode(),
    "one line with spaces": dumped().encode(),
    "tabs": dumped(indent="\t").encode(),
    "no indent": dumped(indent=0).encode(),
    "sorted keys": dumped(indent=2, sort_keys=True).encode(),
    "reversed keys": reversed_keys(),
    "space around": b"\n\n " + NESTED + b"\r\n\r\n",
    "ndjson with blank lines": b"\n" + NDJSON.replace(b"\n", b"\n \n\n"),
    "ndjson with crlf and a mark": codecs.BOM_UTF8 + NDJSON.replace(b"\n", b"\r\n"),
    "ndjson with cr": NDJSON.replace(b"\n", b"\r"),
    "ndjson in utf-16": NDJSON.decode().replace("\n", "\r\n").encode("utf-16"),
    "ndjson indented, with no last line end": NDJSON.replace(b"\n", b" \n\t").rstrip(),
    "ndjson with empty data": NDJSON.replace(b'"header"', b'"data":[],"header"', 1),
}


@pytest.mark.parametrize("part_bytes", [1 << 20, 3000])
@pytest.mark.parametrize("name", SPELLINGS)
def test_a_document_is_the_same_model_however_it_is_laid_out(name, part_bytes, monkeypatch):
    monkeypatch.setattr(documents, "PART_BYTES", part_bytes)
    model = ifcj.read(SPELLINGS[name])
    assert_same_model(model, HOUSE)
    assert {each.rule for each in model.notes} <= {"syntax/guessed-encoding"}


@pytest.mark.parametrize("name", ["one line", "one line with spaces", "tabs", "sorted keys", "reversed keys"])
def test_a_large_document_is_read_in_parts_in_the_usual_layouts(name, monkeypatch):
    monkeypatch.setattr(documents, "PART_BYTES", 3000)
    document = documents.split_document(SPELLINGS[name], Limits())
    assert len(document.parts) > 10
    assert [item for part in document.parts for item in document.items(part)[0]] == json.loads(NESTED)["data"]


def test_ndjson_can_lack_its_envelope_or_its_instances():
    envelope, _, instances = NDJSON.partition(b"\n")
    assert len(ifcj.read(instances)) == len(HOUSE)
    assert len(ifcj.read(envelope)) == len(ifcj.read(envelope + b"\n")) == 0


def test_an_envelope_among_the_lines_is_explained():
    with pytest.raises(ifcj.ReadError, match="on the first line") as raised:
        ifcj.convert(NDJSON + NDJSON, lint=False)
    assert raised.value.line == len(HOUSE) + 2


@pytest.mark.parametrize(
    ("new", "column", "cause"),
    [
        (b'"name":"W" "tag":"x"', 12, "invalid JSON"),
        (b'"name":"W","tag":["x",]', 22, "comma"),
        (b"\"name\":'W'", 8, "double quotation marks"),
        ('"name":“W”'.encode(), 8, "straight double"),
        (b'"name":NaN', 8, "no NaN"),
        (b'"name":None', 8, "true, false and null"),
        (b'"name":"W",/* c */"tag":"x"', 12, "no comments"),
        (b'"name":"C:\\jobs"', 11, "a backslash is written"),
        ('"name":"é€" "x"'.encode(), 13, "invalid JSON"),
    ],
)
@pytest.mark.parametrize("to", ["json", "ndjson"])
def test_a_syntax_error_has_its_line_its_column_and_its_cause(new, column, cause, to):
    text = ifcj.convert(SMALL, to=to).content
    start = text.splitlines()[1].index(b'"name":"W"')
    with pytest.raises(ifcj.ReadError, match=cause) as raised:
        ifcj.read(text.replace(b'"name":"W"', new))
    assert raised.value.line == 2
    assert raised.value.column - start in (column, column + 1)


def test_a_line_of_ndjson_that_is_cut_short_is_the_one_named():
    lines = NDJSON.split(b"\n")
    lines[6] = lines[6][:-1]
    with pytest.raises(ifcj.ReadError, match="not closed") as raised:
        ifcj.read(b"\n".join(lines))
    assert raised.value.line == 7


def test_a_document_that_is_cut_short_is_called_truncated():
    for length in range(2, len(SMALL) - 2, 7):
        with pytest.raises(ifcj.ReadError, match="truncated"):
            ifcj.read(SMALL[:length])


@pytest.mark.parametrize("to", ["json", "ndjson"])
@pytest.mark.parametrize(
    ("line", "cause"), [(b'{"type":,}', "invalid JSON"), (b"7", "no object"), (b"[" * 600 + b"]" * 600, "nested")]
)
def test_a_fault_that_a_worker_meets_has_its_place_too(to, line, cause, monkeypatch):
    monkeypatch.setattr(documents, "PART_BYTES", 3000)
    lines = (NESTED if to == "json" else NDJSON).split(b"\n")
    lines.insert(90, line + b"," * (to == "json"))
    with pytest.raises(ifcj.ReadError, match=cause) as raised:
        ifcj.read(b"\n".join(lines), jobs=2)
    assert raised.value.line == 91


@pytest.mark.parametrize(
    ("old", "new", "pointer"),
    [
        (b'"name":"W"', b'"name":"V","name":"W"', "/data/0/name"),
        (b'"name":"W"', b'"name":"V","n\\u0061me":"W","tag":"\\u003a"', "/data/0/name"),
        (b'"value":"x"', b'"value":"y","value":"x"', "/data/3/nominalValue"),
        (b'"relatingGroup":{', b'"relatingGroup":{"ref":"x",', "/data/2/relatingGroup"),
        (b'"version"', b'"version":"1","version"', ""),
    ],
)
def test_a_repeated_key_is_reported_and_the_last_is_read(old, new, pointer):
    edited = SMALL.replace(old, new)
    assert [(each.rule, each.pointer) for each in ifcj.check(edited).findings] == [("syntax/duplicate-key", pointer)]
    model = ifcj.read(edited)
    assert (model[1]["Name"], model[4]["NominalValue"].value, model[3]["RelatingGroup"].id) == ("W", "x", 2)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b'"name":"W"', b'"name":"W","colour":"red"'),
        (b'"value":"x"', b'"value":"x","colour":"red"'),
        (b'"relatingGroup":{', b'"relatingGroup":{"colour":"red",'),
        (b'"version"', b'"colour":"red","version"'),
    ],
)
def test_an_unknown_key_stops_the_gate_and_without_it_is_dropped_with_a_warning(old, new, cli, tmp_path):
    (path := tmp_path / "a.json").write_bytes(SMALL.replace(old, new))
    assert [each.rule for each in ifcj.check(path).findings] == ["schema/unknown-key"]
    assert cli("convert", path)[:2] == (1, "")
    status, out, err = cli("convert", path, "--no-lint")
    assert (status, out.encode()) == (0, ifcj.convert(SMALL).content)
    assert all(word in err for word in ("warning", "'colour'", "dropped"))


@pytest.mark.parametrize(("old", "new"), [(b'"name":"P"', b'"nmae":"P"'), (b'"value":"x"', b'"vlaue":"x"')])
def test_a_misspelt_key_is_one_finding(old, new):
    assert brief(ifcj.check(SMALL.replace(old, new)).findings) == ["error schema/unknown-key #4"]


def test_a_misspelt_type_is_not_written():
    with pytest.raises(ifcj.ReadError, match="did you mean 'IfcSlab'"):
        ifcj.convert(SMALL.replace(b"IfcSlab", b"IfcSlap"), lint=False)


def test_the_relationship_wins_over_the_inverse_attributes():
    document = json.loads(SMALL)
    wall, _, relationship, _, slab = document["data"]
    slab["hasAssignments"] = wall["hasAssignments"]
    wall["hasAssignments"] = []
    assert brief(ifcj.check(document).findings) == ["warning syntax/inverse #1", "warning syntax/inverse #5"]
    assert ifcj.read(document)[3].raw("RelatedObjects") == (1,)
    document["data"].remove(relationship)
    assert brief(ifcj.check(document).findings) == ["warning syntax/inverse #2", "warning syntax/inverse #5"]


def test_an_inverse_attribute_that_lists_something_else_is_reported():
    edited = SMALL.replace(b'"hasAssignments":[', b'"hasAssignments":["G",')
    assert brief(ifcj.check(edited).findings) == ["error schema/type #1"]


def test_a_reference_to_a_deleted_object_is_reported_by_its_uuid():
    document = json.loads(SMALL)
    deleted = document["data"].pop(0)
    (finding,) = ifcj.check(document).findings
    assert finding.rule == "model/dangling-reference"
    assert deleted["globalId"] in finding.message


def test_a_copied_object_gets_a_fresh_number_and_a_copied_global_id_is_a_finding():
    document = json.loads(SMALL)
    document["data"].append(twin := copy.deepcopy(document["data"][4]))
    assert brief(ifcj.check(document).findings) == ["error model/duplicate-guid #6"]
    twin["globalId"] = "22e66ddf-794d-40bb-8aa5-3dda450d8255"
    assert ifcj.check(document).findings == ()
    assert [each.id for each in ifcj.read(document).by_type("IfcSlab")] == [5, 6]


def test_a_copied_resource_that_keeps_its_global_id_is_a_finding():
    document = json.loads(SMALL)
    document["data"].append(document["data"][3])
    assert brief(ifcj.check(document).findings) == ["error model/duplicate-guid #6"]


@pytest.mark.parametrize(
    "value",
    [
        *("x');#9=IFCWALL('y", "\x01IfcWall\x01k\x01", "%d\x022\x02", "\\S\\", {"raw": "');"}, {"enum": "A.,.B"}),
        *(
            {"type": "A();#9=B", "value": 1},
            {"notANumber": "1);"},
            {"garbled": "$,$"},
            {"binary": '",$'},
            {"ref": "%s"},
        ),
    ],
)
def test_no_text_of_a_document_becomes_spf_syntax(value):
    document = json.loads(SMALL)
    document["data"][0]["name"] = value
    model = ifcj.read(document)
    assert (len(model), len(model[1].row)) == (5, 9)
    if isinstance(value, str):
        assert model[1]["Name"] == value
