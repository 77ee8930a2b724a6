"""Properties that hold for every model, tried on generated ones."""

from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ifcj
from ifcj.converter.ifcjson.read import document
from ifcj.converter.ifcjson.write.mapper import flat_object
from ifcj.converter.ifcjson.write.stencils import Stencils
from ifcj.converter.signatures import SignatureSieve
from ifcj.converter.spf import parser, scan, store
from ifcj.converter.spf.strings import Charset, encode
from ifcj.converter.spf.writer import write_value
from ifcj.lint.schema.check import SchemaCheck
from ifcj.model.identity import Identities
from ifcj.model.work import run_here
from ifcj.schemas.release import FIRST_CLASS, load_release

from support.generated_models import Maker, models
from support.invariants import LAYOUTS, assert_readers_agree, assert_round_trip, assert_same_model, contents


def seeded(examples):
    return settings(max_examples=examples, derandomize=True, database=None, deadline=None)


@pytest.mark.parametrize("faultiness", [0, 0.2])
@pytest.mark.parametrize("name", FIRST_CLASS)
def test_an_instance_of_every_entity_makes_the_round_trip(name, faultiness):
    release = load_release(name)
    model = ifcj.read(Maker(release, 1, faultiness).file(release.entities()))
    assert len(model) > len(release.entities())
    assert_readers_agree(model)
    assert_round_trip(model, LAYOUTS[:2])


@seeded(120)
@given(models())
def test_a_model_makes_the_round_trip_in_each_layout(source):
    assert_round_trip(ifcj.read(source))


@seeded(120)
@given(models())
def test_the_fast_and_the_careful_paths_agree(source):
    model = ifcj.read(source)
    assert_readers_agree(model)

    def refer_all(numbers):
        return [piece for number in numbers for piece in (b'{"ref":"%d', b"%d" % number, b'"}')]

    stencils, positions = Stencils(model, Identities(model)), range(len(model))
    assert stencils.bodies(positions, refer_all) == stencils.mapped(refer_all, positions)


@seeded(50)
@given(models())
def test_the_verdict_on_a_signature_is_the_verdict_on_each_instance(source):
    model = ifcj.read(source)
    check = SchemaCheck(model, flat_object, SignatureSieve(model))
    assert sorted(check.run(run_here)[0], key=repr) == sorted(check.one_by_one(), key=repr)


@seeded(100)
@given(models(), st.integers(1, 700))
def test_it_does_not_matter_where_a_chunk_of_spf_ends(source, size):
    whole, converted = ifcj.read(source), ifcj.convert(source).content
    with patch.object(scan, "BATCH_BYTES", size), patch.object(store, "BATCH_BYTES", size):
        model = ifcj.read(source)
        assert (contents(model), model.notes) == (contents(whole), whole.notes)
        assert ifcj.convert(source).content == converted


@seeded(80)
@given(models(), st.sampled_from(LAYOUTS), st.integers(1, 2000))
def test_it_does_not_matter_where_a_part_of_json_ends(source, layout, size):
    text = ifcj.convert(source, **layout).content
    with patch.object(document, "PART_BYTES", size):
        model = ifcj.read(text)
    assert_same_model(model, ifcj.read(source))
    assert model.notes == ifcj.read(text).notes


numbers = st.sampled_from(
    ["1", "-0", "1.", "-0.", "0.5", "1.E5", "1e-7", "+1", "01", ".5", "1.E400", "9" * 19, "1\n2", "1 2"]
)
plain_numbers = st.integers().map(str) | st.floats(allow_nan=False, allow_infinity=False).map(write_value)
references = st.sampled_from(["#1", "#007", " #2\n", "#" + "9" * 15])


def listed(items, **sizes):
    return st.lists(items, **sizes).map(lambda each: f"({','.join(each)})")


@seeded(200)
@given(
    st.one_of(
        listed(each, min_size=1) for each in (plain_numbers, plain_numbers | numbers, references, listed(plain_numbers))
    )
)
def test_a_list_read_in_bulk_is_the_list_read_by_tokens(text):
    def read(bulk_from):
        with patch.object(parser, "_BULK_FROM", bulk_from):
            try:
                row = parser.Parser().statement(f"#1=A({text[:-1]}{' ' * 64}));".encode()).row
            except parser.Broken as fault:
                return fault.cause, fault.offset
        assert repr(parser.Parser().statement(f"#1=A{write_value(row)};".encode()).row) == repr(row)
        return repr(row)

    assert read(0) == read(10**9)


@seeded(200)
@given(st.text() | st.text("\\'XS024PA\n é🏠"))
def test_any_text_is_written_in_ascii_and_read_back(text):
    literal = encode(text).encode("ascii")
    assert Charset().decode(literal[1:-1]) == text
    assert parser.Parser().statement(b"#1=A(%b,%b);" % (literal, literal)).row == (text, text)
