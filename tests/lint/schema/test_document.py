"""The JSON Schema judges a document as it was written."""

import copy
import json
import os
import random
from collections import Counter
from functools import cache

import jsonschema
import pytest

import ifcj
from ifcj.converter.ifcjson.read import document as documents
from ifcj.model.guid import UUID, compress
from ifcj.schemas.release import RELEASES

from support.outside import SAMPLES
from support.project import spf

OWN_RULES = ("schema/structure", "schema/spelling")
MODEL = """
#1=IFCWALL('0aaaaaaaaaaaaaaaaaaaa1',$,'W',$,$,#8,$,$,.SOLIDWALL.);
#2=IFCGROUP('0aaaaaaaaaaaaaaaaaaaa2',$,'G',$,$);
#3=IFCRELASSIGNSTOGROUP('0aaaaaaaaaaaaaaaaaaaa3',$,$,$,(#1),$,#2);
#4=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaaa4',$,'Limits',$,(#6,#7));
#5=IFCSIUNIT(*,.MASSUNIT.,.KILO.,.GRAM.);
#6=IFCPROPERTYBOUNDEDVALUE('Weight',$,IFCMASSMEASURE(21.),IFCMASSMEASURE(19.),#5,$);
#7=IFCPROPERTYSINGLEVALUE('Load',$,IFCMASSMEASURE(2.),#5);
#8=IFCLOCALPLACEMENT($,#9);
#9=IFCAXIS2PLACEMENT3D(#10,$,$);
#10=IFCCARTESIANPOINT((0.,1.5,0.));
#11=IFCRELDEFINESBYPROPERTIES('0aaaaaaaaaaaaaaaaaaa11',$,$,$,(#1),#4);
#12=IFCPIXELTEXTURE(.T.,.F.,$,$,$,1,1,3,("000FF7F"));
"""
SOUND = json.loads(ifcj.convert(spf(MODEL, project=False)).content)
WALL, GROUP, ASSIGNS, PSET, UNIT = (f"/data/{place}" for place in range(5))
WEIGHT, PLACEMENT = f"{PSET}/hasProperties/0", f"{WALL}/objectPlacement"
UNIT_ID = SOUND["data"][4]["globalId"]
ASSIGNS_REFERENCE = {"type": "IfcRelAssignsToGroup", "ref": SOUND["data"][2]["globalId"]}
ABSENT = object()


def as_lines(document):
    envelope = {key: value for key, value in document.items() if key != "data"}
    return "".join(json.dumps(each) + "\n" for each in (envelope, *document["data"])).encode()


LAYOUTS = {
    "parsed": lambda document: document,
    "one line": lambda document: json.dumps(document).encode(),
    "pretty": lambda document: json.dumps(document, indent=2).encode(),
    "data first": lambda document: json.dumps(document, indent=1, sort_keys=True).encode(),
    "ndjson": as_lines,
}


@cache
def stock(release="IFC4", partial=False):
    return jsonschema.Draft202012Validator(ifcj.json_schema(release, partial=partial))


def edited(pointer, value, document=SOUND):
    holder = document = copy.deepcopy(document)
    *steps, last = (int(step) if step.isdigit() else step for step in pointer.split("/")[1:])
    for step in steps:
        holder = holder[step]
    if value is ABSENT:
        del holder[last]
    else:
        holder[last] = value
    return document


def found_in(source, **options):
    return [(each.severity, each.rule, each.pointer) for each in ifcj.check(source, **options).findings]


ERRORS = [
    ("/version", 5, "'version' must be a string, but is 5"),
    ("/timeStamp", {"raw": "2026-01-01T00:00:00"}, "'timeStamp' must be a string"),
    ("/omitted", 7, """'omitted' must be a list of "geometry" or "ownerHistory", but is 7"""),
    ("/header", [], "'header' must be an object, but is []"),
    ("/header/author", "Me", """'author' in 'header' must be a list of strings, but is "Me\""""),
    (f"{WALL}/argumentCount", 99, "only for a wrong number of values"),
    (f"{WALL}/extraArguments", [], "only for a wrong number of values"),
    (f"{WALL}/name", {"raw": "x"}, """'name' must be written as "x", but is {"raw":"x"}"""),
    (f"{WALL}/predefinedType", {"enum": "SHEAR"}, 'must be written as "SHEAR"'),
    (f"{WEIGHT}/globalId", "banana", """'globalId' must be a UUID, but is "banana\""""),
    (f"{WEIGHT}/unit/type", "IfcNamedUnit", """'type' in 'unit' must be "IfcSIUnit\""""),
    (f"{WEIGHT}/unit", {"type": "IfcSIUnit", "ref": UNIT_ID, "expressId": 5}, "just 'type' and 'ref'"),
    (f"{WEIGHT}/upperBoundValue/value", {"real": 21}, "must be written as 21.0"),
    (f"{PLACEMENT}/relativePlacement/location/coordinates/1", {"raw": 1.5}, "item 2 of 'coordinates'"),
    (f"{WALL}/hasAssignments", ASSIGNS_REFERENCE, "must be a list of references"),
]
SPELLINGS = [
    ("/type", "IFC.JSON", 'write "ifcJSON"'),
    ("/schemaIdentifier", "ifc4", 'write "IFC4"'),
    ("/header/name", None, "leave it out"),
    (f"{WALL}/name", {"type": "IfcLabel", "value": "W"}, 'write "W"'),
    (f"{WALL}/globalId", "0aaaaaaaaaaaaaaaaaaaa1", f'write "{SOUND["data"][0]["globalId"]}"'),
    (f"{WALL}/hasAssignments/0", "0aaaaaaaaaaaaaaaaaaaa3", json.dumps(ASSIGNS_REFERENCE, separators=(",", ":"))),
    (f"{WEIGHT}/globalId", None, "leave it out"),
    (f"{WEIGHT}/unit", UNIT_ID, f'write {{"type":"IfcSIUnit","ref":"{UNIT_ID}"}}'),
    (f"{WEIGHT}/unit", {"ref": UNIT_ID}, f'write {{"type":"IfcSIUnit","ref":"{UNIT_ID}"}}'),
    (f"{WEIGHT}/upperBoundValue", {"type": "IfcMassMeasure", "doubleValue": 21}, '"value":21}'),
    (f"{UNIT}/dimensions", {"massExponent": 1}, "it is derived"),
    (f"{PLACEMENT}/relativePlacement/dim", 3, "it is derived"),
    (f"{PLACEMENT}/referencedByPlacements", [], "only an IfcRoot"),
    ("/data/6/pixel/0", "000ff7f", 'write "000FF7F"'),
]


def test_the_sound_document_has_no_finding():
    assert stock().is_valid(SOUND)
    assert [found_in(layout(SOUND)) for layout in LAYOUTS.values()] == [[]] * len(LAYOUTS)


@pytest.mark.parametrize(("pointer", "value", "words"), ERRORS)
def test_what_only_the_schema_rejects_is_one_error_and_stops_the_gate(pointer, value, words):
    document = edited(pointer, value)
    assert not stock(partial="omitted" in document).is_valid(document)
    for layout in LAYOUTS.values():
        assert found_in(layout(document)) == [("error", "schema/structure", pointer)]
    with pytest.raises(ifcj.GateError) as raised:
        ifcj.convert(document)
    assert words in raised.value.report.findings[0].message


@pytest.mark.parametrize(("pointer", "value", "words"), SPELLINGS)
def test_an_accepted_spelling_is_a_note_with_the_right_one_and_converts(pointer, value, words):
    document = edited(pointer, value)
    assert not stock().is_valid(document)
    assert found_in(document) == [("note", "schema/spelling", pointer)]
    conversion = ifcj.convert(document)
    assert words in conversion.report.findings[0].message
    assert conversion.content.partition(b"DATA;")[2] == ifcj.convert(SOUND).content.partition(b"DATA;")[2]


def test_an_object_without_its_type_is_one_note():
    location = f"{PLACEMENT}/relativePlacement/location"
    (finding,) = ifcj.check(edited(f"{location}/type", ABSENT)).findings
    assert (finding.rule, finding.pointer, finding.express_id) == ("schema/spelling", location, 10)
    assert '"type":"IfcCartesianPoint"' in finding.message


def test_a_relationship_under_an_inverse_attribute_is_noted_and_converts():
    document = edited(f"{WALL}/hasAssignments", ABSENT)
    relationship = document["data"].pop(2)
    del relationship["relatingGroup"]
    document["data"][1]["isGroupedBy"] = [relationship]
    places = [f"{GROUP}/isGroupedBy", f"{GROUP}/isGroupedBy/0"]
    assert found_in(document) == [("note", "schema/spelling", place) for place in places]
    assert b",(#1),$,#2);" in ifcj.convert(document).content


@pytest.mark.parametrize("layout", ["pretty", "data first", "ndjson"])
@pytest.mark.parametrize("pointer", ["/version", "/header/schemas", f"{WEIGHT}/globalId"])
def test_the_line_and_the_column_are_those_of_the_value(pointer, layout, monkeypatch):
    monkeypatch.setattr(documents, "PART_BYTES", 300)
    text = LAYOUTS[layout](edited(pointer, "banana" if "globalId" in pointer else 54321))
    (finding,) = ifcj.check(text, jobs=2).findings
    assert finding.pointer == pointer
    assert text.splitlines()[finding.line - 1][finding.column - 1 :].startswith((b'"banana"', b"54321"))


@pytest.mark.parametrize(
    ("pointer", "value", "severity", "rule"),
    [
        (f"{WALL}/globalId", "banana", "error", "model/invalid-guid"),
        (f"{WALL}/name", {"raw": 5}, "error", "schema/type"),
        (f"{WALL}/name", {"type": "IfcLabel", "value": 5}, "error", "schema/type"),
        (f"{WALL}/colour", "red", "error", "schema/unknown-key"),
        (f"{WALL}/expressId", -1, "error", "schema/type"),
        ("/timeStamp", 5, "warning", "syntax/header"),
        ("/header/author", ["A", 5], "warning", "syntax/header"),
        ("/header", 7, "error", "schema/unwritable"),
        ("/header/entries", 7, "error", "schema/unwritable"),
        ("/header/name", {"a": 1}, "error", "schema/unwritable"),
        ("/schemaIdentifier", ABSENT, "note", "syntax/release"),
    ],
)
def test_what_another_rule_reports_gets_no_second_finding(pointer, value, severity, rule):
    document = edited(pointer, value, SOUND | {"data": [{"type": "IfcWall", "globalId": UNIT_ID}]})
    assert found_in(document) == [(severity, rule, pointer)]
    assert found_in(document, ignore=[rule]) == []


def test_a_spelling_hides_no_fault_of_its_value():
    document = edited(f"{WEIGHT}/upperBoundValue", {"type": "IfcMassMeasure", "doubleValue": 1})
    assert {rule for _, rule, _ in found_in(document)} == {"schema/spelling", "bounds/order"}


def test_a_spelling_hides_no_error_further_on_in_its_list():
    coordinates = f"{PLACEMENT}/relativePlacement/location/coordinates"
    document = edited(coordinates, [{"type": "IfcLengthMeasure", "value": 0}, {"raw": 1.5}, 0])
    assert found_in(document) == [("error", "schema/structure", f"{coordinates}/1")]


def test_an_object_of_an_unknown_type_is_one_finding_and_hides_no_fault_of_its_neighbour():
    document = edited(f"{PSET}/hasProperties/1/type", "IfcNoSuch")
    assert [rule for _, rule, _ in found_in(document)] == ["schema/unknown-type"]
    document = edited(WEIGHT, {"raw": SOUND["data"][3]["hasProperties"][0]}, document)
    assert found_in(document)[0] == ("error", "schema/structure", WEIGHT)


@pytest.mark.parametrize("name", [ABSENT, "IfcWall"])
def test_ifcjformat_alone_shows_which_object_is_the_envelope(name):
    lines = as_lines(edited("/type", name, edited("/schemaIdentifier", ABSENT)))
    assert set(found_in(lines)) == {("error", "schema/type", "/type"), ("note", "syntax/release", "/schemaIdentifier")}


def test_another_tools_document_is_not_held_to_the_schema():
    assert found_in(edited("/ifcjFormat", ABSENT, edited(f"{WEIGHT}/globalId", "banana"))) == []


def test_a_model_that_was_read_is_judged_like_its_document():
    assert found_in(ifcj.read(edited("/version", 5))) == [("error", "schema/structure", "/version")]


@pytest.mark.parametrize("name", ["document-1.json", "document-1.ndjson"])
def test_the_forms_of_faults_get_no_second_finding(name):
    rules = {rule for _, rule, _ in found_in(SAMPLES.parent / "tests" / "formats" / name)}
    assert "schema/attribute-count" in rules
    assert rules.isdisjoint(OWN_RULES)


def test_an_abstract_relationship_is_not_reported_again_where_it_is_listed():
    model = MODEL + "#20=IFCRELASSIGNS('0aaaaaaaaaaaaaaaaaaa20',$,$,$,(#1),$);"
    assert [rule for _, rule, _ in found_in(ifcj.convert(spf(model, project=False)).content)] == [
        "schema/abstract-type"
    ]


@pytest.mark.parametrize("name", ["IFC 4.3", "IFC4.3", "IFC 2X3", "IFC 4"])
def test_the_schema_accepts_a_release_as_people_name_it(name):
    document = json.loads(ifcj.convert(spf("", project=False), schema=name).content)
    assert stock(name).is_valid(document)


def test_a_fault_at_the_bottom_of_deep_nesting_is_found():
    placement = {"type": "IfcLocalPlacement", "globalId": "banana"}
    axes = {"type": "IfcAxis2Placement3D", "location": {"type": "IfcCartesianPoint", "coordinates": [0, 0, 0]}}
    for _ in range(400):
        placement = {"type": "IfcLocalPlacement", "placementRelTo": placement | {"relativePlacement": axes}}
    text = json.dumps(SOUND | {"data": [placement | {"relativePlacement": axes}]}).encode()
    assert found_in(text) == [("error", "schema/structure", "/data/0" + "/placementRelTo" * 400 + "/globalId")]


@pytest.mark.parametrize("pointer", ["/version", f"{UNIT}/dimensions"])
def test_a_deep_value_is_one_finding(pointer):
    text = json.dumps(edited(pointer, "deep")).replace('"deep"', "[" * 450 + "]" * 450)
    assert [place for _, _, place in found_in(text.encode())] == [pointer]


def test_a_long_list_is_one_finding():
    points = {"type": "IfcCartesianPointList3D", "coordList": [[{"real": 1}, 0.5, 0.5]] * 5000}
    assert found_in(SOUND | {"data": [points]}) == [("error", "schema/structure", "/data/0/coordList/0/0")]


VALUES = [
    *(None, True, 0, -1, 5, 99, 2.5, 2**70, "", "x", "banana", "IFC.JSON", "ifc4", "UNKNOWN", "geometry", "FILE_NAME"),
    *("IfcWall", "IfcProduct", "IfcLabel", "ifclabel", "IfcRelationship", "3aaaaaaaaaaaaaaaaaaaaa", UNIT_ID.upper()),
    *([], [[]], [None], ["x"], [5], ["geometry"], {}, {"derived": True}, {"integer": "7"}, {"real": 2}),
    *({"enum": "X"}, {"binary": "0F"}, {"garbled": "$$"}, {"notANumber": "1.#INF"}, {"type": "IfcLabel"}),
    *({"type": "IfcLabel", "value": "x"}, {"booleanValue": True}, [{"type": "FILE_NAME", "arguments": [1]}]),
]
KEYS = [
    *("type", "ref", "globalId", "expressId", "ifcGuid", "value", "raw", "argumentCount", "extraArguments", "dim"),
    *("arguments", "parts", "omitted", "header", "entries", "absent", "schemas", "$schema", "dimensions", "a/b"),
    *("isDefinedBy", "styledByItem", "placesObject", "name"),
]


def respellings(value):
    """Other ways to write a value, accepted or not."""
    yield from ({"raw": value}, [value], {"value": value}, {"type": "IfcLabel", "stringValue": value})
    if isinstance(value, str):
        yield from (value.lower(), value.upper(), {"enum": value}, {"type": "IfcLabel", "value": value})
        yield from [compress(value)] * 4 if UUID.fullmatch(value) else ()
    elif isinstance(value, float):
        yield from ({"real": value}, {"type": "IfcLengthMeasure", "value": value}, int(value))
    elif isinstance(value, list):
        yield from (*value[:1], value * 2)
    elif isinstance(value, dict):
        yield from (value[key] for key in ("ref", "value") if key in value)
        yield {key: each for key, each in value.items() if key != "type"}
        yield {key.replace("value", "stringValue"): each for key, each in value.items()}


def places_in(value, path=()):
    steps = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    for step in steps:
        yield value, step, (*path, step)
        yield from places_in(value[step], (*path, step))


def mutate(document, chance):
    places = list(places_in(document))
    outer = [place for place in places if place[2][0] != "data"]
    holder, step, _ = chance.choice(outer if chance.random() < 0.2 else places)
    other, other_step, _ = chance.choice(places)
    value = copy.deepcopy(chance.choice([other[other_step], chance.choice(VALUES), chance.choice(VALUES)]))
    action = chance.randrange(6)
    if action == 0:
        del holder[step]
    elif action == 1:
        holder[step] = value
    elif action == 2 and isinstance(holder, dict):
        holder[chance.choice([*KEYS, str(other_step)])] = value
    else:
        holder[step] = copy.deepcopy(chance.choice(list(respellings(holder[step]))))


@cache
def originals():
    models = [spf(MODEL, project=False), *(spf("", release) for release in RELEASES)]
    options = [{}, {"layout": "flat"}, {"ids": False}, {"geometry": False, "owner_history": False}]
    made = [json.loads(ifcj.convert(model, **each).content) for model in models for each in options]
    return made[: len(options)] * 5 + made


def pointer_of(path):
    return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in path)


def is_near(error, finding):
    """Whether the finding is within the rejected value, or on the way to it from its own object or the envelope."""
    path, rejected = tuple(error.absolute_path), pointer_of(error.absolute_path)
    if finding.pointer is None:
        return False
    if f"{finding.pointer}/".startswith(f"{rejected}/"):
        return bool(path) or finding.express_id is None
    # A finding on an instance may stand for all of it, if it has no known type or its values may have slipped.
    whole = ("schema/unknown-type", "schema/abstract-type", "schema/unwritable")
    holder = finding.pointer.rpartition("/")[0] if finding.rule in whole else ""
    if any(place and rejected.startswith(f"{place}/") for place in (finding.pointer, holder)):
        return True
    # One finding stands for all of a list, and for a reference with both its keys.
    key = finding.pointer.removesuffix("/ref").removesuffix("/type").removesuffix("/value").rstrip("/0123456789")
    return key != "/data" and f"{rejected}/".startswith(f"{key}/")


def compared(seed):
    """What stock jsonschema makes of one mutated document, and how ifcj disagrees with that, if it does."""
    chance = random.Random(seed)
    document = copy.deepcopy(chance.choice(originals()))
    for _ in range(chance.choice([1, 1, 2])):
        mutate(document, chance)
    if "ifcjFormat" not in document:
        return "another tool's", None
    has_items = isinstance(document.get("data"), list) and all(isinstance(each, dict) for each in document["data"])
    source = LAYOUTS[chance.choice(list(LAYOUTS)) if has_items else "pretty"](document)
    try:
        model = ifcj.read(source)
    except ifcj.ReadError as error:
        return "unread", None if error.line else f"a refusal without a place: {error}"
    findings = ifcj.check(model).findings
    errors = list(stock(model.release.name, "omitted" in document).iter_errors(document))
    if not errors:
        return "accepted", next((repr(each) for each in findings if each.rule in OWN_RULES), None)
    missed = [error for error in errors if not any(is_near(error, each) for each in findings)]
    return "rejected", f"nothing near {missed[0].json_path}: {missed[0].message[:200]}" if missed else None


def test_ifcj_reports_whatever_stock_jsonschema_rejects_and_no_more():
    """IFCJ_MUTATIONS=20000 makes a longer search of it."""
    results = {seed: compared(seed) for seed in range(int(os.environ.get("IFCJ_MUTATIONS", "400")))}
    assert {seed: result for seed, result in results.items() if result[1]} == {}
    outcomes = Counter(outcome for outcome, _ in results.values())
    assert outcomes["rejected"] > len(results) / 2
    assert outcomes["accepted"] > len(results) / 20
