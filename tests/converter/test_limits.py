"""Input past a limit is refused with the option that raises it, and awkward input below the limits is read."""

import io
import json
import tracemalloc

import pytest

import ifcj
from ifcj.converter.ifcjson.read.syntax import long_stretch
from ifcj.converter.input import text
from ifcj.model.limits import Limits

from support.invariants import assert_round_trip
from support.project import model_of, spf

LONG = spf(f"#1=IFCMATERIAL('Oak',$,$);\n#2=IFCMATERIAL('{'x;{' * 1000}',$,$);", project=False)


def document(name):
    return b'{"schemaIdentifier":"IFC4","data":[\n{"type":"IfcMaterial","name":%b}\n]}' % name


@pytest.mark.parametrize("source", [bytes, io.BytesIO])
def test_the_limit_on_input_size_is_exact(source):
    assert len(ifcj.read(source(LONG), limits=Limits(input_size=len(LONG)))) == 2
    with pytest.raises(ifcj.LimitError, match="--max-input-size"):
        ifcj.read(source(LONG), limits=Limits(input_size=len(LONG) - 1))


@pytest.mark.parametrize(("to", "line"), [("spf", 9), ("json", 3), ("ndjson", 3)])
def test_an_instance_past_the_limit_is_refused_at_its_line(to, line):
    source = ifcj.convert(LONG, to=to, lint=False).content
    assert len(ifcj.read(source, limits=Limits(instance_size=3200))) == 2
    with pytest.raises(ifcj.LimitError, match="--max-instance-size") as raised:
        ifcj.read(source, limits=Limits(instance_size=2900))
    assert raised.value.line == line


def test_a_header_entry_counts_as_an_instance():
    with pytest.raises(ifcj.LimitError, match="--max-instance-size"):
        ifcj.read(LONG.replace(b"test.ifc", b"x" * 200_000), limits=Limits(instance_size=100_000))


def test_what_stands_inline_does_not_count_towards_the_length_of_its_holder():
    points = "".join(f"#{number}=IFCCARTESIANPOINT((0.,{number}.));" for number in range(2, 50))
    model = model_of(f"#1=IFCPOLYLINE(({','.join(f'#{number}' for number in range(2, 50))}));{points}", project=False)
    assert len(ifcj.read(ifcj.convert(model).content, limits=Limits(instance_size=500))) == 49


@pytest.mark.parametrize("piece", [1, 2, 3, 7, 1000])
def test_braces_in_strings_do_not_end_an_object_wherever_a_piece_ends(piece, monkeypatch):
    monkeypatch.setattr(text, "_PIECE", piece)
    inner = json.dumps({"k": '\\"}{\\', "l": "}"}).encode()
    source = b'[{"a":{}},' + inner + b"]"
    assert long_stretch(source, 0, len(source), len(inner) - 1) is None
    assert long_stretch(source, 0, len(source), len(inner) - 2) == source.index(inner)


@pytest.mark.parametrize("depth", [101, 499, 600, 2000, 100_000])
def test_deep_lists_are_refused_in_either_form(depth):
    for source in (spf(f"#1=IFCMATERIAL({'(' * depth}{')' * depth});"), document(b"[" * depth + b"]" * depth)):
        with pytest.raises(ifcj.ReadError, match="nested more than") as raised:
            ifcj.convert(source, lint=False)
        assert raised.value.line is not None


def test_the_depth_of_json_counts_its_lists_and_objects_in_any_layout():
    item = b'{"type":"IfcMaterial","name":[[[]]]}'
    for source, depth in ((document(b"[[[]]]"), 6), (b"[%b]" % item, 5), (b"%b\n%b" % (item, item), 4)):
        ifcj.read(source, limits=Limits(depth=depth))
        with pytest.raises(ifcj.LimitError, match="--max-depth"):
            ifcj.read(source, limits=Limits(depth=depth - 1))


def test_objects_can_be_nested_as_deep_as_the_limit():
    def placements(count):
        return b'{"type":"IfcLocalPlacement","placementRelTo":' * count + b"null" + b"}" * count

    assert len(ifcj.read(placements(500))) == 500
    with pytest.raises(ifcj.LimitError, match="--max-depth"):
        ifcj.read(placements(501))
    assert ifcj.check(placements(800), limits=Limits(depth=800)).count("error") == 800


def test_wrappers_without_end_give_no_traceback():
    with pytest.raises(ifcj.ReadError, match="too deep"):
        ifcj.read(document(b'{"value":' * 800 + b"1" + b"}" * 800), limits=Limits(depth=900))


def test_a_chain_far_longer_than_the_depth_limit_makes_the_round_trip():
    chain = "".join(f"#{number + 1}=IFCLOCALPLACEMENT(#{number},#921);" for number in range(1000, 4000))
    model = model_of(f"#1000=IFCLOCALPLACEMENT($,#921);{chain}")
    assert_round_trip(model, [{"layout": "nested"}, {"pretty": True}])
    assert ifcj.check(model).findings == ()


@pytest.mark.parametrize(
    ("option", "value"), [("--max-input-size", "1K"), ("--max-instance-size", "2k"), ("--max-depth", "1")]
)
def test_each_limit_is_an_option_of_the_commands(option, value, cli, tmp_path):
    (path := tmp_path / "a.ifc").write_bytes(LONG)
    for command in ("convert", "lint"):
        status, out, err = cli(command, path, option, value)
        assert (status, option in out + err) == (2, True)


@pytest.mark.parametrize("limits", [{"depth": 0}, {"depth": 5000}, {"unpacked_size": 0}, {"input_size": -1}])
def test_a_limit_that_cannot_work_is_a_wrong_call(limits):
    with pytest.raises(ifcj.UsageError):
        Limits(**limits)


@pytest.mark.parametrize(
    ("written", "meant"), [("'';", "';"), ("a;''", "a;'"), ("''", "'"), ("\\\\", "\\"), ("\\X\\E9", "é"), (";", ";")]
)
@pytest.mark.parametrize("first", ["", "\\X\\41"])
@pytest.mark.parametrize("place", ["instance", "header", "comment"])
def test_a_huge_string_takes_a_few_times_its_size_in_memory(written, meant, first, place, monkeypatch):
    monkeypatch.setattr("ifcj.model.work._ARRAYS_FROM", 500_000)
    count = 600_000 // len(written)
    literal, text = first + written * count, "A" * bool(first) + meant * count
    data = {"instance": f"'{literal}'", "header": "''", "comment": f"/*{literal}*/''"}[place]
    source = spf(f"#1=IFCMATERIAL({data},$,$);").replace(b"test.ifc", literal.encode() if place == "header" else b"")
    ifcj.check(spf("#1=IFCMATERIAL('',$,$);"))
    tracemalloc.start()
    try:
        document = ifcj.convert(source).content
        model = ifcj.read(ifcj.convert(document, to="spf", lint=False).content)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (model[1]["Name"] + model.header.entries[1][1][0] == text) == (place != "comment")
    # orjson reserves 16 times a string's size, though it touches little of that. An object for each mark takes 60.
    assert peak < 20 * len(source)
