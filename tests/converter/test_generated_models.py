"""Properties that hold for every model, tried on generated ones."""

from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ifcj
from ifcj.converter.ifcjson.read import document
from ifcj.converter.ifcjson.write.mapper import flat_object
from ifcj.converter.reader import read_model
from ifcj.converter.signatures import SignatureSieve
from ifcj.converter.spf import parser, scan, store
from ifcj.converter.spf.strings import Charset, encode
from ifcj.converter.spf.writer import write_value
from ifcj.lint.schema.check import SchemaCheck
from ifcj.model.work import run_here
from ifcj.schemas.release import FIRST_CLASS, load_release

from support.generated_models import Maker, models
from support.invariants import LAYOUTS, assert_readers_agree, assert_round_trip, assert_same_model, contents
from support.project import model_of, spf
from support.twins import reading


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
    assert_readers_agree(ifcj.read(source))


def schema_check(model):
    return SchemaCheck(model, flat_object, SignatureSieve(model), is_spared=lambda _: False)


def assert_sieve_changes_no_finding(source, batch_bytes=store.BATCH_BYTES):
    expected = None
    for with_arrays in False, True:
        with reading(with_arrays, batch_bytes):
            model = ifcj.read(source)
            check = schema_check(model)
            expected = expected or sorted(check.one_by_one(), key=repr)
            assert sorted(check.run(run_here).findings, key=repr) == expected


@seeded(50)
@given(models())
def test_what_holds_for_a_signature_holds_for_each_instance(source):
    assert_sieve_changes_no_finding(source)


def test_what_held_for_a_signature_in_an_earlier_batch_holds_for_each_instance():
    release = load_release("IFC4")
    source = Maker(release, 2000, faultiness=0).file(release.entities(), twins=True)
    assert_sieve_changes_no_finding(source, 2000)


@pytest.mark.parametrize(
    ("template", "sound", "faulty"),
    [
        ("IFCDIRECTION((1.E%s,0.))", "099", "999"),
        ("IFCSTRUCTURALANALYSISMODEL('0000000000000000000000',#1,$,$,$,.LOADING_%sD.,$,$,$,$)", "3", "2"),
        ("IFCMATERIAL('%s',$,$)", "Oak", "x" * 256),
        ("IFCVERTEXPOINT(#%s)", "2", "1"),
    ],
    ids=["an exponent", "a digit in an enumeration", "a long string", "the type referred to"],
)
@pytest.mark.parametrize("with_arrays", [False, True])
@pytest.mark.parametrize("batch_bytes", [1, 1000])
def test_a_fault_is_found_after_a_sound_instance_that_is_almost_the_same(
    template, sound, faulty, with_arrays, batch_bytes
):
    start = "#1=IFCOWNERHISTORY($,$,$,$,$,$,$,0);#2=IFCCARTESIANPOINT((0.,0.));"
    with reading(with_arrays, batch_bytes):
        model = model_of(f"{start}#3={template % sound};#4={template % faulty};", project=False)
        found = schema_check(model).run(run_here).findings
    assert {each.express_id for each in found} - {1} == {4}


@pytest.mark.parametrize("with_arrays", [False, True])
def test_only_the_first_instance_of_a_signature_is_judged(with_arrays):
    source = spf("\n".join(f"#{n}=IFCCARTESIANPOINT(({n}.,-{n}.E{n}));" for n in range(1, 10)), project=False)
    judged = []
    with reading(with_arrays, 1):
        model = ifcj.read(source)
        sieve = SignatureSieve(model)
        found = [sieve.sift(each, lambda one: not judged.append(one.id), bool)[:2] for each in model.batches()]
    assert (found, judged) == ([({}, [position]) for position in range(9)], [1])


@seeded(60)
@given(
    models(twins=True), st.integers(1, 300), st.integers(1, 1000), st.sampled_from([b",,", b" x ", b"(", b"1", b"."])
)
def test_a_syntax_error_is_found_after_sound_twins(source, size, back, slip):
    def error(parse):
        try:
            parse()
        except ifcj.ReadError as fault:
            return fault.cause, fault.line, fault.column

    def carefully():
        model, _ = read_model(source, "", None, None, ifcj.Limits(), run_here)
        store.store_of(model).parsed(range(len(model)))

    at = max(source.rindex(b");") - back, source.index(b"#5000"))
    source = source[:at] + slip + source[at:]
    expected = error(carefully)
    for with_arrays in False, True:
        with reading(with_arrays, size):
            assert error(lambda: ifcj.read(source)) == expected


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


@pytest.mark.parametrize(
    ("last", "rule"), [(2, "schema/reference"), (3, "model/dangling-reference"), (1000, "model/unique")]
)
def test_a_fault_at_the_end_of_a_long_list_of_references_is_found(last, rule):
    numbers = range(1000, 1300)
    points = "".join(f"#{n}=IFCCARTESIANPOINT((0.,{n}.));" for n in numbers)
    loop = f"#1=IFCPOLYLOOP(({''.join(f'#{n},' for n in numbers)}#{last}));#2=IFCDIRECTION((1.,0.));"
    report = ifcj.check(
        spf(points + loop, project=False), select=["schema", "model/unique", "model/dangling-reference"]
    )
    assert [(each.rule, each.express_id) for each in report.findings] == [(rule, 1)]
