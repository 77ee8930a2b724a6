import json
import uuid

import orjson
import pytest

import ifcj

from support.outside import ROOT, SAMPLES, need_module
from support.project import spf

DOOR = """
#10=IFCDOOR('0YvctVUKr0kugbFTf53O9L',$,'Door',$,$,$,$,$,2100.,$,.DOOR.,$,$);
#11=IFCPROPERTYBOUNDEDVALUE('Weight',$,IFCMASSMEASURE(21.),$,#14,$);
#12=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa12',$,'Limits',$,(#11));
#13=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa13',$,$,$,(#10),#12);
#14=IFCSIUNIT(*,.MASSUNIT.,.KILO.,.GRAM.);
#15=IFCUNITASSIGNMENT((#14));
"""


def items(data, **options):
    content = ifcj.convert(spf(data, project=False), **options).content
    return {each["expressId"]: each for each in json.loads(content)["data"]}


def statements(content):
    return [line for line in content.decode().splitlines() if line.startswith("#")]


def test_an_object_has_its_attributes_in_lower_camel_case_and_its_inverses():
    data = items(DOOR)
    assert data[10] == {
        "type": "IfcDoor",
        "globalId": "22e66ddf-794d-40bb-8aa5-3dda450d8255",
        "expressId": 10,
        "name": "Door",
        "overallHeight": 2100.0,
        "predefinedType": "DOOR",
        "isDefinedBy": [{"type": "IfcRelDefinesByProperties", "ref": data[13]["globalId"]}],
    }


def test_what_is_used_once_stands_inline_and_what_is_shared_or_unused_in_data():
    data = items(DOOR)
    assert list(data) == [10, 12, 13, 14, 15]
    assert data[12]["hasProperties"] == [
        {
            "type": "IfcPropertyBoundedValue",
            "expressId": 11,
            "name": "Weight",
            "upperBoundValue": {"type": "IfcMassMeasure", "value": 21.0},
            "unit": {"type": "IfcSIUnit", "ref": data[14]["globalId"]},
        }
    ]


def test_the_flat_layout_has_every_instance_in_data_and_no_inverses():
    data = items(DOOR, layout="flat")
    assert list(data) == [10, 11, 12, 13, 14, 15]
    assert "isDefinedBy" not in data[10]
    assert data[12]["hasProperties"] == [{"type": "IfcPropertyBoundedValue", "ref": data[11]["globalId"]}]


def test_ndjson_is_the_envelope_and_then_the_flat_items():
    flat = json.loads(ifcj.convert(spf(DOOR), layout="flat").content)
    envelope, *lines = map(json.loads, ifcj.convert(spf(DOOR), to="ndjson").content.splitlines())
    assert envelope | {"data": lines} == flat


def test_each_item_of_data_has_one_line_and_pretty_changes_only_white_space():
    content = ifcj.convert(spf(DOOR)).content
    document = json.loads(content)
    assert [json.loads(line.rstrip(b",")) for line in content.splitlines()[1:-1]] == document["data"]
    assert ifcj.convert(spf(DOOR), pretty=True).content == orjson.dumps(document, option=orjson.OPT_INDENT_2) + b"\n"


def test_ids_and_inverses_can_be_left_out():
    content = ifcj.convert(spf(DOOR), ids=False, inverse=False).content
    assert b"expressId" not in content
    assert b"isDefinedBy" not in content
    assert ifcj.convert(ifcj.convert(content).content, ids=False, inverse=False).content == content


def test_the_envelope_holds_the_header():
    document = json.loads(ifcj.convert(spf("", project=False)).content)
    assert document == {
        "type": "ifcJSON",
        "version": "0.0.1",
        "ifcjFormat": 1,
        "schemaIdentifier": "IFC4",
        "originatingSystem": "ifcj",
        "preprocessorVersion": "ifcj",
        "timeStamp": "2026-01-01T00:00:00",
        "header": {
            "description": ["ViewDefinition [CoordinationView]"],
            "implementationLevel": "2;1",
            "name": "test.ifc",
            "author": [""],
            "organization": [""],
            "authorization": "",
        },
        "data": [],
    }


def test_a_chain_is_cut_every_64_levels_and_a_circle_stands_in_data():
    chain = "#1=IFCREFERENCE($,$,$,$,$);" + "".join(f"#{n + 1}=IFCREFERENCE($,$,$,$,#{n});" for n in range(1, 140))
    circle = "#201=IFCREFERENCE($,$,$,$,#202);#202=IFCREFERENCE($,$,$,$,#201);"
    assert list(items(chain + circle)) == [140 - 2 * 65, 140 - 65, 140, 201, 202]


def test_every_global_id_is_a_uuid_of_its_own():
    reserved = "0VmG000020080000000002"  # It spells the UUID that #2 is given.
    guids = ["0aaaaaaaaaaaaaaaaaaaaa", "0aaaaaaaaaaaaaaaaaaaaa", "too short", "zaaaaaaaaaaaaaaaaaaaaa", reserved]
    walls = "".join(f"#{n}=IFCWALL('{guid}',$,$,$,$,$,$,$,$);" for n, guid in enumerate(guids, start=1))
    data = items(walls + "#123456789012345=IFCMATERIAL('x',$,$);")
    assert len({uuid.UUID(each["globalId"]) for each in data.values()}) == 6
    assert [data[n].get("ifcGuid") for n in range(1, 6)] == [None, *guids[1:]]


def test_global_ids_expand_as_in_ifcopenshell():
    guid = need_module("ifcopenshell.guid")
    document = json.loads(ifcj.convert(SAMPLES / "house.ifc").content)
    expanded = {each["expressId"]: each["globalId"].replace("-", "") for each in document["data"]}
    for instance in ifcj.read(SAMPLES / "house.ifc").by_type("IfcRoot"):
        assert expanded[instance.id] == guid.expand(instance["GlobalId"])


@pytest.mark.parametrize(
    ("statement", "kept"),
    [
        ("IFCPROPERTYSINGLEVALUE('a',$,19.5,$)", {"nominalValue": {"raw": 19.5}}),
        ("IFCPROPERTYSINGLEVALUE('a',$,2.,$)", {"nominalValue": {"raw": {"real": 2.0}}}),
        (
            "IFCMATERIAL(.OAK.,*,IFCLABEL('x'))",
            {"name": {"raw": {"enum": "OAK"}}, "description": {"raw": {"derived": True}}},
        ),
        ("IFCSIUNIT($,'MASSUNIT',$,.GRAM.)", {"dimensions": {"raw": None}, "unitType": {"raw": "MASSUNIT"}}),
        ("IFCDIRECTION((1.#INF,0.))", {"directionRatios": [{"raw": {"notANumber": "1.#INF"}}, 0.0]}),
        ("IFCMATERIAL('a',$$,$)", {"description": {"raw": {"garbled": "$$"}}}),
        ("IFCMATERIAL('a')", {"name": "a", "argumentCount": 1}),
        ("IFCMATERIAL('a',$,$,\"0F\")", {"extraArguments": [{"binary": "0F"}]}),
        ("IFCNOSUCH(1,(.T.,$))", {"type": "IFCNOSUCH", "arguments": [1, [True, None]]}),
        (
            "(A(1)B())",
            {"type": "(complex)", "parts": [{"type": "A", "arguments": [1]}, {"type": "B", "arguments": []}]},
        ),
        ("IFCVERTEXPOINT(#99)", {"vertexGeometry": {"ref": "1fc10000-0000-8000-8000-000000000099", "expressId": 99}}),
        ("IFCCALENDARDATE(1,2,3)", {"arguments": [1, 2, 3]}),
    ],
)
def test_a_fault_is_kept_in_its_documented_form_and_reported(statement, kept):
    source = spf(f"#1={statement};", project=False)
    document = ifcj.convert(source).content
    assert json.loads(document)["data"][0].items() >= kept.items()
    assert statements(ifcj.convert(document, lint=False).content) == [f"#1={statement};"]
    assert not ifcj.check(document).passed


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("IFCREAL(1.E-20)", 1e-20),
        ("IFCREAL(1.)", 1),
        ("IFCINTEGER(1)", 1.0),
        ("IFCINTEGER(9007199254740993)", {"integer": "9007199254740993"}),
        ("IFCINTEGER(123456789012345678901234567890)", 123456789012345678901234567890),
        ("IFCLOGICAL(.U.)", "UNKNOWN"),
        ("IFCLABEL('it''s 100% \\\\ \\X2\\00E9000A\\X0\\')", "it's 100% \\ é\n"),
    ],
)
def test_the_release_decides_how_a_json_value_is_written(typed, value):
    document = json.loads(ifcj.convert(spf(f"#1=IFCPROPERTYSINGLEVALUE('a',$,{typed},$);", project=False)).content)
    document["data"][0]["nominalValue"]["value"] = value
    assert statements(ifcj.convert(document).content) == [f"#1=IFCPROPERTYSINGLEVALUE('a',$,{typed},$);"]


@pytest.mark.parametrize("name", ["document-1.json", "document-1.ndjson"])
def test_a_stored_document_of_format_1_opens_whole(name):
    formats = ROOT / "tests" / "formats"
    assert ifcj.convert(formats / name, lint=False).content == (formats / "document-1.ifc").read_bytes()
