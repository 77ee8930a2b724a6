import re

import pytest

from ifcj.schemas.build import schema_of, table_of
from ifcj.schemas.express import read_express
from ifcj.schemas.release import FIRST_CLASS, RELEASES, Aggregate, Release, Simple, load_release, nearest_release

from support.outside import need_module, need_shared, shared_files

FARM = """
(* ENTITY Ghost; END_ENTITY; *)
SCHEMA Farm;
TYPE Tag = STRING(8) FIXED; END_TYPE;
TYPE Weight = REAL; WHERE Positive : SELF > 0.; END_TYPE;
TYPE Coat = ENUMERATION OF (wool, hair); END_TYPE;
TYPE Measure = SELECT (Weight, Tag); END_TYPE;
TYPE Thing = SELECT (Measure, Animal); END_TYPE;
ENTITY Animal ABSTRACT SUPERTYPE OF (ONEOF (Sheep));
  Id : Tag;  -- ear tag; never reused
  Covering : OPTIONAL Coat;
  Track : LIST [2:?] OF UNIQUE ARRAY [0:2] OF REAL;
 INVERSE
  Pens : SET [0:1] OF Pen FOR Holds;
 UNIQUE
  UR1 : Id;
END_ENTITY;
ENTITY Sheep SUBTYPE OF (Animal);
 DERIVE
  SELF\\Animal.Covering : Coat := wool;
  Legs : INTEGER := 4;
 WHERE
  Named : Id <> 'a;b';
END_ENTITY;
ENTITY Pen; Holds : SET [1:?] OF Thing; END_ENTITY;
RULE OnePen FOR (Pen); WHERE WR1 : SIZEOF(Pen) <= 1; END_RULE;
END_SCHEMA;
"""


def test_declarations_are_read_with_what_they_inherit():
    release = Release(read_express(FARM))
    sheep = release.entity("Sheep")
    assert list(release.entity_names) == ["Animal", "Sheep", "Pen"]
    assert [(each.name, each.optional, each.derived) for each in sheep.attributes] == [
        ("Id", False, False),
        ("Covering", True, True),
        ("Track", False, False),
    ]
    assert sheep.attributes[0].type.underlying == Simple("STRING", 8, fixed=True)
    assert sheep.attributes[1].type.items == ("WOOL", "HAIR")
    assert sheep.attributes[2].type == Aggregate("LIST", Aggregate("ARRAY", Simple("REAL"), 3, 3, False), 2, None, True)
    assert (sheep.derived, sheep.inverses["Pens"].max, sheep.supertype.unique) == (("Legs",), 1, {"UR1": ["Id"]})
    assert set(release.declaration("Thing").values) == {"Weight", "Tag"}
    assert release.concrete("Thing") == ["Sheep"]
    assert release.labels == {"Weight.Positive", "Sheep.Named", "OnePen.WR1"}


@pytest.mark.parametrize("path", shared_files("express/*.exp"))
def test_the_committed_table_is_fresh_and_has_every_entity(path):
    express = need_shared(path)
    committed, content = table_of(express)
    assert committed.read_bytes() == content
    declared = re.findall(r"^\s*ENTITY (\w+)", express.read_text("latin-1"), re.M)
    assert list(load_release(committed.stem).entity_names) == declared


@pytest.mark.parametrize("release", FIRST_CLASS)
def test_the_committed_json_schema_is_fresh(release):
    committed, content = schema_of(release)
    assert committed.read_bytes() == content


@pytest.mark.parametrize("name", FIRST_CLASS)
def test_every_entity_has_the_attributes_that_ifcopenshell_gives_it(name):
    peer = need_module("ifcopenshell").schema_by_name(name)
    for entity in load_release(name).entities():
        theirs = peer.declaration_by_name(entity.name)
        expected = [
            (each.name(), each.optional(), derived)
            for each, derived in zip(theirs.all_attributes(), theirs.derived(), strict=True)
        ]
        assert [(each.name, each.optional, each.derived) for each in entity.attributes] == expected
        assert entity.abstract == theirs.is_abstract()
        assert set(entity.inverses) == {each.name() for each in theirs.all_inverse_attributes()}


@pytest.mark.parametrize(
    ("schema", "release"),
    [
        *((name, name) for name in RELEASES),
        ("ifc4", "IFC4"),
        ("IFC4X3", "IFC4X3_ADD2"),
        ("IFC4X3_RC3", "IFC4X3_ADD2"),
        ("IFC4_ADD2_TC1", "IFC4"),
        ("IFC2X4_RC4", "IFC4"),
        ("IFC2X3_TC1", "IFC2X3"),
        ("IFC2X_FINAL", "IFC2X2_FINAL"),
        ("AUTOMOTIVE_DESIGN", None),
    ],
)
def test_a_schema_name_is_read_with_the_nearest_release(schema, release):
    found = nearest_release(schema)
    assert (found and found.name) == release
