"""`recover` loses the damaged instances, names each, and keeps all others."""

import random

import pytest

import ifcj
from ifcj.converter.spf import parser, recovery

from support.invariants import LAYOUTS, contents, try_recovery
from support.outside import SAMPLES
from support.project import brief, spf

HOUSE = ifcj.convert(SAMPLES / "house.ifc", to="spf", lint=False).content
AFTER = (
    "#3=IFCMATERIAL('',$,'a; #8=IFCVERTEX();');\n#4=IFCVERTEX();/* #9=IFCVERTEX(); */\n#5=IFCMATERIAL(', it''s',$,$);"
)
DAMAGED = [
    "#2=IFCCARTESIANPOINT((0.,,1.));",
    "#2=IFCCARTESIANPOINT((0.,1.);",
    "#2=IFCCARTESIANPOINT((0.,1.)));",
    "#2=IFCCARTESIANPOINT((0.,1.))",
    "#2=IFCCARTESIANPOINT((0.,1",
    "#2=IFCCARTESIANPOINT((0.,\0\0\x01\x02));",
    "#2 IFCVERTEX();",
    "#2=;",
    "#2=IFCMATERIAL('O'Brien',$,$);",
    "#2=IFCMATERIAL('O'Brien; #7=3 /* x',$,$);",
    "#2=IFCMATERIAL('5'',$,$);",
    "#2=IFCMATERIAL('Oak,$,$);",
    "#2=IFCMATERIAL(Oak',$,$);",
    '#2=IFCMATERIAL("Oak,$,$);',
    "#2=IFCMATERIAL('see); #7=IFCVERTEX(); there',,$);",
    "#2=IFCMATERIAL('a',,$); /* #7=IFCVERTEX(); */",
    "#2=IFCMATERIAL('a',$,$) /* #7=IFCVERTEX(); */",
    "#2=IFCPROPERTYSINGLEVALUE('a',$,IFCREAL(2,5),$);",
]


def around(damage):
    return spf(f"#1=IFCVERTEX();\n{damage}\n{AFTER}", project=False)


def losses(model):
    return [(each.express_id, each.line) for each in model.notes if each.rule == "syntax/damaged"]


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n", b"\r", b""])
@pytest.mark.parametrize("damage", DAMAGED)
def test_only_the_damaged_instance_is_lost_and_it_is_named(damage, line_end):
    source = around(damage).replace(b"\n", line_end)
    with pytest.raises(ifcj.ReadError, match="--recover"):
        ifcj.read(source)
    model = ifcj.read(source, recover=True)
    assert contents(model) == contents(ifcj.read(around("")))
    assert (losses(model), len(model.notes)) == ([(2, 9 if line_end else 1)], 1)


def test_damaged_neighbours_are_named_one_by_one():
    lines = [each.replace("#2", f"#{100 + place}") for place, each in enumerate(DAMAGED) if "(Oak'" not in each]
    model = ifcj.read(around("\n".join(each.replace("/* x", "") for each in lines)), recover=True)
    assert contents(model) == contents(ifcj.read(around("")))
    assert losses(model) == [(int(each[1:4]), 9 + place) for place, each in enumerate(lines)]


@pytest.mark.parametrize(
    "stray", ["\0" * 99, "<<<<<<< HEAD", "it's", "IFCVERTEX();", "6=IFCVERTEX();", "#6,#7));", "foo;"]
)
def test_stray_text_between_instances_costs_no_instance(stray):
    model = ifcj.read(around(stray), recover=True)
    assert contents(model) == contents(ifcj.read(around("")))
    assert losses(model) == [(None, 9)]


def test_an_instance_of_which_only_the_number_is_left_is_named():
    assert losses(ifcj.read(around("#2"), recover=True)) == [(2, 9)]


def test_stray_bytes_do_not_change_the_encoding_of_the_rest():
    source = spf("#1=IFCMATERIAL('Béton',$,$);\n~", project=False).replace(b"~", b"\xff\xfe\x90" * 9)
    model = ifcj.read(source, recover=True)
    assert (model[1]["Name"], [each.rule for each in model.notes]) == ("Béton", ["syntax/damaged"])


def test_a_damaged_header_entry_is_left_out():
    source = around("").replace(b"'test.ifc',", b"'test.ifc,,")
    with pytest.raises(ifcj.ReadError, match="--recover"):
        ifcj.read(source)
    model = ifcj.read(source, recover=True)
    assert ([name for name, _ in model.header.entries], len(model)) == (["FILE_DESCRIPTION", "FILE_SCHEMA"], 4)
    assert losses(model) == [(None, 4)]


def test_a_truncated_file_keeps_each_whole_instance_and_does_not_pass():
    lines = ["#1=IFCMATERIAL('a;b',$,$);", "#2=IFCCARTESIANPOINT((0.,1.));", "#3=IFCMATERIAL('c',/* d */$,$);"]
    source = spf("\n".join(lines), project=False)
    for length in range(source.index(b"#1="), source.rindex(b"ENDSEC;") + len("ENDSEC")):
        model = ifcj.read(cut := source[:length], recover=True)
        assert len(model) == sum(line.encode() in cut for line in lines)
        assert any("truncated" in each.message and each.severity == "error" for each in model.notes)


def test_whichever_character_of_an_instance_is_spoilt_the_others_stay():
    chance, lines = random.Random(12), HOUSE.split(b"\n")
    _, whole = contents(ifcj.read(HOUSE))
    for _ in range(25):
        spoilt, hit = list(lines), set()
        for place in chance.sample(range(7, len(lines) - 3, 2), 6):
            line = lines[place]
            at = chance.randrange(line.index(b"="), len(line))
            spoilt[place] = line[:at] + chance.choice([b"", b"'", b"(", b")", b";", b"\0", b'"', b"="]) + line[at + 1 :]
            hit.add(int(line[1 : line.index(b"=")]))
        model = ifcj.read(b"\n".join(spoilt), recover=True)
        _, kept = contents(model)
        assert all(kept.get(number) == whole[number] for number in whole.keys() - hit)
        assert whole.keys() - kept.keys() <= {number for number, _ in losses(model)}


def test_the_shortcut_over_sound_instances_passes_nothing_that_the_parser_rejects():
    chance, passed = random.Random(3), 0
    words = ["(", ")", ")", ",", ",", "1", "1.", "-", "E", "$", "*", ".T.", "#1", "'a'", "'", "IFCREAL(", " ", "\n"]
    for _ in range(20_000):
        text = f"#1=IFCX({''.join(chance.choices(words, k=chance.randrange(7)))});".encode()
        if recovery.PLAIN_RUN(text).end():
            passed += parser.Parser().statement(text).number
    assert passed > 1000


def test_a_sound_file_is_the_same_with_the_option():
    try_recovery(HOUSE)
    for layout in LAYOUTS:
        assert ifcj.convert(HOUSE, recover=True, **layout) == ifcj.convert(HOUSE, **layout)


@pytest.mark.parametrize(
    "source",
    [
        around("") * 2,
        around("")[:120],
        around("").replace(b"IFC4", b"OTHER"),
        b'{"data":[,]}',
        around("#2=A" + "(" * 200),
    ],
)
def test_the_option_is_not_recommended_where_it_does_not_help(source):
    for recover in False, True:
        with pytest.raises(ifcj.ReadError) as raised:
            ifcj.read(source + b";" * source.count(b"(" * 200), recover=recover)
        assert "--recover" not in raised.value.cause


def test_lint_fails_on_the_loss_and_the_gate_stops_until_that_is_accepted():
    source = spf(DAMAGED[0])
    assert brief(ifcj.check(source, recover=True).findings) == ["error syntax/damaged #2"]
    with pytest.raises(ifcj.GateError):
        ifcj.convert(source, to="spf", recover=True)
    conversion = ifcj.convert(source, to="spf", recover=True, ignore=["syntax/damaged"])
    assert conversion.content == ifcj.convert(spf(""), to="spf").content
    assert brief(conversion.notes) == ["warning syntax/damaged #2"]


@pytest.mark.parametrize(
    ("command", "status"),
    [(["convert"], 0), (["convert", "--to", "ndjson"], 0), (["properties"], 0), (["constraints"], 0), (["lint"], 1)],
)
def test_every_command_has_the_option(command, status, cli, tmp_path):
    (path := tmp_path / "a.ifc").write_bytes(spf(DAMAGED[0]))
    refused, result = cli(*command, path), cli(*command, path, "--recover", "--jobs", 2)
    assert (refused.status, "--recover" in refused.out + refused.err) == (2, True)
    assert (result.status, "#2 is damaged" in result.out + result.err) == (status, True)


def test_a_recovered_model_can_be_read_again_as_another_release():
    model = ifcj.read(ifcj.read(around(DAMAGED[0]), recover=True), schema="IFC2X3")
    assert (model.schema, losses(model)) == ("IFC2X3", [(2, 9)])


@pytest.mark.parametrize("damage", ["#{}=A(/* ;", "/* #{}=A(;", "#{}=A('a);", "#{}=A(,);"])
def test_the_work_on_very_many_damaged_instances_is_linear(damage, monkeypatch):
    searched, plain = [], parser._unexpected

    def counting(token, *arguments, **options):
        fault = plain(token, *arguments, **options)
        searched.append(len(token.string) - fault.offset if fault.unfinished else 1)
        return fault

    monkeypatch.setattr(parser, "_unexpected", counting)
    monkeypatch.setattr(recovery, "_MOST_NAMED", 10)
    source = spf("\n".join(map(damage.format, range(2, 3002))) + "\n#1=IFCVERTEX();", project=False)
    model = ifcj.read(source, recover=True)
    assert ([each.id for each in model], len(model.notes)) == ([1], 10)
    assert "more after it" in model.notes[-1].message
    # Searching to the end for each would make 1,500 times the length.
    assert sum(searched) < 50 * len(source)
