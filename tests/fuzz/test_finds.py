"""The fuzz targets' promises, on the inputs that once broke them and on the seeds."""

import pytest

import ifcj

from fuzz.seeds import json_seeds, spf_seeds
from support.invariants import try_json, try_recovery, try_spf
from support.project import spf

JSON_FINDS = {
    "a part of a complex instance has no type": b'[{"type":"IfcWall"},{"type":"(complex)","parts":[{"arguments":[]}]}]',
    "a complex instance has an object, but no parts": (
        b'{"ifcjFormat":1,"data":[{"type":"(complex)","name":{"type":"IfcWall"}}]}'
    ),
    "the envelope has the key that marks repeats": b'{"type":"ifcJSON","\\u0000repeated":1,"data":[]}',
    "a typed value with a stray key stands for a string": (
        b'{"ifcjFormat":1,"data":[{"type":"IfcMaterial","name":{"raw":1,"type":"IfcLineIndex"}}]}'
    ),
}


@pytest.mark.parametrize("name", JSON_FINDS)
def test_a_document_that_once_broke_the_reader_gives_a_finding(name):
    try_json(JSON_FINDS[name])
    rules = {each.rule for each in ifcj.check(JSON_FINDS[name]).findings}
    assert rules & {"schema/unwritable", "schema/unknown-key", "schema/unknown-type"}


@pytest.mark.parametrize("source", [b"HEADER;FILE_NAME('a;#2=A(;", b"HEADER;X('a'b#1=A(');Y(;"])
def test_recovery_that_leaves_no_data_does_not_recommend_itself(source):
    try_recovery(source)
    with pytest.raises(ifcj.ReadError, match="truncated"):
        ifcj.read(source, recover=True)


def test_the_seeds_are_readable_so_that_fuzzing_starts_inside_the_readers():
    for attempt, seeds in ((try_spf, spf_seeds()), (try_recovery, spf_seeds()), (try_json, json_seeds())):
        for seed in seeds:
            assert len(ifcj.read(seed)) > 0
            attempt(seed)


def test_an_element_with_no_values_gains_no_guid_on_the_round_trip():
    source = spf("#1=IFCWALL();", project=False)
    try_spf(source)
    assert ifcj.read(ifcj.convert(source).content)[1].row == ()
