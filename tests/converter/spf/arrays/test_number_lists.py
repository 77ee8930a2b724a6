"""Long lists of numbers that pass through as text, or of which only the first items are kept."""

import random

import orjson
import pytest

import ifcj
from ifcj.converter.spf.arrays import number_lists
from ifcj.converter.spf.arrays.number_lists import FIRST_ITEMS, read_list_as_json, read_list_shortened
from ifcj.converter.spf.bulk import NumberList
from ifcj.converter.spf.parser import Broken, Parser
from ifcj.schemas.release import RELEASES, Aggregate, base_of, load_release

from support.project import model_of, spf
from support.twins import reading


def repeated(item, last=None):
    return f"({','.join([item] * 400 + [last or item])})"


@pytest.mark.parametrize(
    ("item", "kind", "json"),
    [("(1, -20,0)", int, "[1,-20,0]"), ("(1.,-0.25,0.0001)", float, "[1.0,-0.25,0.0001]"), ("7", int, "7")],
)
def test_numbers_in_their_shortest_spelling_are_not_parsed(monkeypatch, item, kind, json):
    monkeypatch.delattr(number_lists, "orjson")
    text = repeated(item).encode()
    expected = f"[{','.join([json] * 401)}]".encode()
    assert read_list_as_json(b"A" + text + b");", 1) == ((kind, item[0] == "(", expected), len(text) + 1)


@pytest.mark.parametrize("real", ["0.50", "0.10000000000000001", "0.000001", "1.E2", "10000000000000000."])
def test_one_real_with_a_shorter_spelling_gets_that(real):
    numbers, _ = read_list_as_json(repeated("1.", real).encode(), 0)
    assert numbers.json.endswith(b",1.0,%b]" % orjson.dumps(float(real)))


def test_a_list_is_shortened_only_if_its_items_are_alike():
    assert read_list_shortened(repeated("(1.,2.)").encode(), 0)[0] == ((1.0, 2.0),) * FIRST_ITEMS
    for last in "(1.,2.,3.)", "(1.,2)":
        assert len(read_list_shortened(repeated("(1.,2.)", last).encode(), 0)[0]) == 401


@pytest.mark.parametrize("name", RELEASES)
def test_no_release_bounds_a_list_beyond_the_items_that_are_kept(name):
    release = load_release(name)
    declared = [each.type for entity in map(release.entity, release.entity_names) for each in entity.attributes]
    lists = [
        base
        for base in map(base_of, [*declared, *map(release.declaration, release.type_names)])
        if type(base) is Aggregate
    ]
    assert 2 < max(bound or 0 for each in lists for bound in (each.min, each.max)) < FIRST_ITEMS


@pytest.mark.parametrize(
    ("last", "rule"),
    [("(1.,2.)", "schema/size"), ("(1.,2.,3)", "syntax/integer-for-real"), ("(1.,2.,1.E999)", "syntax/not-a-number")],
)
def test_a_fault_at_the_end_of_a_long_list_is_found(last, rule):
    with reading(True):
        report = ifcj.check(spf(f"#10=IFCCARTESIANPOINTLIST3D({repeated('(1.,2.,3.)', last)});"))
    assert [(each.rule, each.express_id) for each in report.findings] == [(rule, 10)]


@pytest.mark.parametrize("seed", range(3))
def test_a_damaged_list_means_what_it_means_to_the_careful_parser(seed):
    def parsed(text, read_list):
        try:
            return Parser(read_list=read_list).statement(text).row
        except Broken as fault:
            return fault.cause, fault.offset

    def outline(value):
        if type(value) is not tuple:
            return type(value)
        return min(len(value), FIRST_ITEMS), frozenset(map(outline, value))

    chance = random.Random(seed)
    for _ in range(300):
        item = chance.choice(["(10.5,-0.)", "(1.25E-007,3.E+12)", "(123456789012345,-1)", "0.1234567890123", "70"])
        text = f"#1=A({'(' + ','.join([item] * (520 // len(item))) + ')'});"
        for _ in range(chance.randrange(3)):
            at = chance.randrange(len(text) - 40, len(text) - 2)
            text = text[:at] + chance.choice(["", *"0019.,-+Ee() \n$]"]) + text[at + chance.randrange(2) :]
        expected, found = parsed(text.encode(), lambda *_: None), parsed(text.encode(), read_list_as_json)
        if type(found[0]) is NumberList:
            assert found[0].json == orjson.dumps(expected[0])
            found = found[0].items(), *found[1:]
        assert repr(found) == repr(expected)
        assert outline(parsed(text.encode(), read_list_shortened)) == outline(expected)


@pytest.mark.parametrize(
    "others", [repeated("(1.,2.)"), repeated("(1,(2))"), repeated("('))',2)"), repeated("(1/*))*/)")]
)
def test_some_values_are_read_without_the_lists_beside_them(others):
    model = model_of(f"#10=IFCTRIANGULATEDFACESET(#1, {others} ,.T.,((1,2,3)),{others});", project=False)
    assert model[10].values_at({2, 3}) == (None, None, True, ((1, 2, 3),), None)
    assert model[10].values_at({4})[4] == model[10].row[4]
