"""The array code writes the bytes that the plain writer writes."""

import json
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ifcj
from ifcj.converter.ifcjson.write.items_arrays import ArrayItems
from ifcj.schemas.release import FIRST_CLASS, load_release

from support.generated_models import Maker, models
from support.outside import SAMPLES
from support.project import spf
from support.twins import assert_twins_agree, reading

STYLES = [{}, {"layout": "flat"}, {"to": "ndjson", "ids": False}, {"ids": False, "inverse": False}, {"pretty": True}]


def written(style):
    return lambda source: ifcj.convert(source, **style).content


@settings(max_examples=100, derandomize=True, database=None, deadline=None)
@given(models(), st.sampled_from(STYLES), st.sampled_from([1, 40, 300, 10**5]), st.sampled_from([2, 1000]))
def test_generated_models_are_written_alike(source, style, batch_bytes, most_remembered):
    assert_twins_agree(written(style), source, batch_bytes, most_remembered)


@pytest.mark.parametrize("name", FIRST_CLASS)
def test_an_instance_of_every_entity_is_written_alike(name):
    release = load_release(name)
    assert_twins_agree(written({}), Maker(release, 3, 0.02).file(release.entities()), 20_000)


@pytest.mark.parametrize("style", STYLES)
def test_the_sample_is_written_alike_from_its_file(style):
    assert_twins_agree(written(style), SAMPLES / "house.ifc", 500)


def test_numbers_of_thirteen_digits_and_repeated_guids_are_written_alike():
    wall = "=IFCWALL('0aaaaaaaaaaaaaaaaaaa12',$,$,$,$,#1000000000002,$,$,$);"
    data = f"#1{wall}#1000000000001{wall}#1000000000002=IFCLOCALPLACEMENT(#1000000000009,$);"
    assert_twins_agree(written({}), spf(data, project=False))


def test_the_usual_spellings_need_no_careful_parser(monkeypatch):
    monkeypatch.delattr(ArrayItems, "_one_by_one")
    data = r"""#1= IfcMaterial('it''s \X2\00E9\X0\ "a;b"' /* it's */,'\S\'',
        '');#2 = IFCCARTESIANPOINT((1,-0.,1.50E-007));#3=IFCPROPERTYSINGLEVALUE('#1',$,IFCINTEGER(-007),#9);"""
    with reading(True):
        material, point, value = json.loads(written({})(spf(data, project=False)))["data"]
    assert (material["name"], material["description"], material["category"]) == ('it\'s é "a;b"', "§", "")
    assert repr(point["coordinates"]) == "[1.0, -0.0, 1.5e-07]"
    assert (value["name"], value["nominalValue"]["value"], value["unit"]["expressId"]) == ("#1", -7, 9)


def long_list(chance):
    """Numbers of one spelling, now and then with one that is unlike them."""
    usual = chance.choice(
        [
            lambda: str(chance.randint(-5, 10 ** chance.randint(1, 15) - 1)),
            lambda: f"{chance.uniform(-99, 99):.{chance.randint(1, 13)}f}".rstrip("0"),
            lambda: f"{chance.uniform(-1, 1) * 10 ** chance.randint(-20, 20):#.17G}",
        ]
    )
    odd = [
        "0.10",
        "0.00001",
        "0.0001",
        "1.0",
        "-0.",
        "-0",
        "01",
        "1",
        "1.",
        "9" * 16,
        "9" * 16 + ".",
        "1.E999",
        "$",
        "1 2",
    ]
    oddness, width, comma = chance.choice([0, 0, 0.003]), chance.randint(0, 3), chance.choice([",", ",\r\n", ", "])

    def number():
        return chance.choice(odd) if chance.random() < oddness else usual()

    def row():
        return f"({comma.join(number() for _ in range(width + (chance.random() < oddness)))})"

    return f"({comma.join((row if width else number)() for _ in range(300))})"


@pytest.mark.parametrize("seed", range(3))
def test_long_lists_of_numbers_are_written_and_judged_alike(seed):
    holders = (
        "IFCCARTESIANPOINTLIST3D(%s)",
        "IFCTRIANGULATEDFACESET(#1,$,$,%s,$)",
        "IFCINDEXEDPOLYGONALFACE(%s)",
        "A(%s)",
    )

    def outcome(source):
        try:
            return written({})(source)
        except ifcj.ReadError as error:
            return str(error)

    chance = random.Random(seed)
    for _ in range(60):
        assert_twins_agree(outcome, spf(f"#1={chance.choice(holders) % long_list(chance)};", project=False))
