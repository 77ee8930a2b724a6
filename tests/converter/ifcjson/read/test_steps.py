"""The reader's array code gives what its plain twin gives, and each link reaches its own hole."""

import json
from array import array

import pytest

import ifcj
from ifcj.converter.ifcjson.read import array_steps, reader
from ifcj.converter.ifcjson.read import document as documents
from ifcj.converter.ifcjson.read.array_steps import ArraySteps
from ifcj.converter.ifcjson.read.ids import Ids
from ifcj.converter.ifcjson.read.steps import Steps
from ifcj.model import work
from ifcj.model.guid import compress, derived_uuid

from support.edited_documents import edited
from support.outside import SAMPLES
from support.project import brief, spf

HOUSE = ifcj.read(SAMPLES / "house.ifc")
NESTED = ifcj.convert(HOUSE, to="json").content
FLAT = ifcj.convert(HOUSE, to="json", layout="flat").content
UUID = "22e66ddf-794d-40bb-8aa5-3dda450d8200"
GROUP = """
#1=IFCWALL('0aaaaaaaaaaaaaaaaaaaa1',$,'W',$,$,$,$,$,$);
#2=IFCGROUP('0aaaaaaaaaaaaaaaaaaaa2',$,'G',$,$);
#3=IFCRELASSIGNSTOGROUP('0aaaaaaaaaaaaaaaaaaaa3',$,'it''s (#2, or #?',$,(#1,#4),$,#2);
#4=IFCSLAB('0aaaaaaaaaaaaaaaaaaaa4',$,'S',$,$,$,$,$,$);
"""


@pytest.fixture(params=[Steps, ArraySteps])
def steps(request, monkeypatch):
    monkeypatch.setattr(work, "_ARRAYS_FROM", 0 if request.param is ArraySteps else 1 << 60)
    return request.param()


def group():
    return json.loads(ifcj.convert(spf(GROUP, project=False)).content)


def outcome(document):
    model = ifcj.read(document)
    index, store, locator = model.index, model.store, model.locator
    return {
        "text": (store.text, store.starts, store.lengths),
        "index": (index.numbers, index.codes, index.names, model.guids()),
        "notes": [(each, each.pointer, each.line) for each in model.notes],
        "locator": (locator.numbers, locator.made_up, locator.untyped, locator.had_ids),
    }


@pytest.mark.parametrize("seed", range(60))
def test_the_twins_read_an_edited_document_alike(seed, monkeypatch):
    document = edited(NESTED if seed % 4 else FLAT, seed)
    monkeypatch.setattr(work, "_ARRAYS_FROM", 1 << 60)
    plain = outcome(document)
    monkeypatch.setattr(work, "_ARRAYS_FROM", 0)
    monkeypatch.setattr(documents, "PART_BYTES", 4000)
    monkeypatch.setattr(reader, "_FILLED_AT_ONCE", 3000)
    monkeypatch.setattr(array_steps, "_BYTES_A_STEP", 5000)
    assert outcome(document) == plain


def test_array_code_rules_out_all_inverse_lists_that_agree(monkeypatch):
    asked = []
    monkeypatch.setattr(reader, "disagreement", lambda model, each: asked.append((each.owner, each.inverse.name)))
    monkeypatch.setattr(work, "_ARRAYS_FROM", 0)
    ifcj.read(NESTED)
    document = group()
    document["data"][3]["hasAssignments"] = []
    ifcj.read(document)
    assert asked == [(4, "HasAssignments")]


def test_a_hole_in_a_string_is_text(steps):
    text = b"\n#?=A('#?',#?,'it''s ?',(#,#-1,#?));\n#?=B();"
    filled = b"\n#0=A('#?',#10,'it''s ?',(#,#-1,#999999999999999));\n#7=B();"
    assert steps.filled(text, array("q", [0, 10, 10**15 - 1, 7])) == filled


def test_an_id_finds_its_first_object_in_any_spelling(steps):
    find, distinct = steps.finder(Ids.of([UUID, derived_uuid(7), "wall", UUID.upper()]), array("i", [3, 4, 5, 6]))
    assert distinct == 3
    wanted = [compress(UUID), UUID, derived_uuid(7).upper(), "wall", "WALL", derived_uuid(8), ""]
    assert list(find(Ids.of(wanted))) == [3, 3, 4, 5, -1, -1, -1]
    assert Ids.of(wanted).texts() == wanted
    assert Ids.of([UUID, derived_uuid(7)]).texts() == [UUID, derived_uuid(7)]


def test_references_reach_their_arguments_whatever_the_order_of_keys(steps):
    document = group()
    relationship = document["data"][2]
    wall, slab = relationship["relatedObjects"]
    document["data"][2] = {"extraArguments": [slab], **dict(reversed(relationship.items())), "ifcGuid": wall}
    model = ifcj.read(document)
    assert model[3].row == (1, None, "it's (#2, or #?", None, (1, 4), None, 2, 4)
    assert model.notes == ()


def test_the_references_in_a_value_that_is_left_out_go_with_it(steps):
    document = group()
    document["data"][2]["relatedObjects"].append({"type": "IfcWall", "ref": 7})
    for each in document["data"]:
        each.pop("hasAssignments", None)
    model = ifcj.read(document)
    assert model[3].row[4:] == (None, None, 2)
    assert brief(model.notes) == ["error schema/unwritable #3"]


def test_a_document_without_objects_is_an_empty_model(steps):
    assert len(ifcj.read(group() | {"data": []})) == 0
