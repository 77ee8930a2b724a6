"""What is plainly meant is read, and what is not kept is reported."""

import json
import re

import pytest

import ifcj
from ifcj.converter.spf import reader, scan, store

from support.invariants import LAYOUTS, assert_readers_agree, assert_round_trip, assert_same_model
from support.outside import SAMPLES
from support.project import brief, findings_of, model_of, spf

SMALL = spf("#1=IFCMATERIAL('Oak',$,$);", project=False)
HOUSE = ifcj.convert(SAMPLES / "house.ifc", to="spf", lint=False).content
ROWS = ",".join(["(1.,2.)"] * 200)


def places(notes):
    return [(each.rule, each.line, each.express_id) for each in notes]


@pytest.mark.parametrize(
    "statement",
    [
        "IFCCARTESIANPOINT((1.,2.~))",
        "IFCCARTESIANPOINT((1.,2.)~)",
        "IFCMATERIAL('a,)',$,$~)",
        "IFCPOLYLINE((#1,#1~)~)",
        "IFCPROPERTYSINGLEVALUE('a',$,IFCLABEL('b'~),$)",
        "IFCPROPERTYSINGLEVALUE('a',$,IFCCOMPLEXNUMBER((1.,2.~)),$)",
        "(A(1~)B(2))",
        f"IFCCARTESIANPOINTLIST2D(({ROWS}~))",
        f"IFCCARTESIANPOINTLIST2D(({ROWS},(3.,4.~)))",
        f"IFCPOLYLINE(({'#1,' * 500}#1~))",
    ],
    ids=lambda statement: statement[-30:],
)
@pytest.mark.parametrize("comma", [",", " ,\r\n ", ",/* ' */"])
def test_a_comma_that_ends_a_list_is_read_and_reported(statement, comma):
    clean, source = (spf(f"#1=IFCVERTEX();\n#2={statement.replace('~', each)};", project=False) for each in ("", comma))
    for options in (*LAYOUTS, {"to": "spf", "lint": False}):
        conversion = ifcj.convert(source, **options)
        assert conversion.content == ifcj.convert(clean, **options).content
        assert places(conversion.notes) == [("syntax/trailing-comma", 9, 2)]
    assert_readers_agree(ifcj.read(source))


def test_slips_in_strings_and_comments_are_none():
    assert model_of("#1=IFCMATERIAL('(a,) \\N\\ ',/* ,) \\F\\ */$,$);").notes == ()


def test_the_header_can_have_slips_too():
    model = ifcj.read(SMALL.replace(b"(''),(''),", b"('',),\\N\\(''),").replace(b"('IFC4'))", b"('IFC4'), )"))
    assert_same_model(model, ifcj.read(SMALL))
    comma, directive = "syntax/trailing-comma", "syntax/print-directive"
    assert places(model.notes) == [(comma, 4, None), (directive, 4, None), (comma, 5, None)]


@pytest.mark.parametrize("directive", [b"\\N\\", b"\\F\\\\N\\"])
def test_print_directives_can_stand_between_any_tokens(directive):
    source = re.sub(rb"'[^']*'|([(),;=])", lambda m: directive + m[1] + directive if m[1] else m[0], HOUSE)
    for options in (*LAYOUTS, {"to": "spf", "lint": False}):
        conversion = ifcj.convert(source, **options)
        assert conversion.content == ifcj.convert(HOUSE, **options).content
        assert {each.rule for each in conversion.notes} == {"syntax/print-directive"}
    assert ifcj.check(source).passed


@pytest.mark.parametrize(
    "command", [["convert"], ["convert", "--to", "ndjson"], ["properties"], ["constraints"], ["lint"]]
)
def test_every_command_reports_a_slip_with_its_line_and_number(command, cli, tmp_path):
    (path := tmp_path / "a.ifc").write_bytes(
        spf("#1=IFCMATERIAL('a',$,$,);\n#2=IFCMATERIAL('b',\\N\\$,$);", project=False)
    )
    status, out, err = cli(*command, path)
    assert status == 0
    assert re.search(r"a\.ifc:8:23.*trailing-comma.*#1\b", out + err, re.S)
    assert re.search(r"a\.ifc:9:20.*print-directive.*#2\b", out + err, re.S)


def test_slips_are_found_by_workers_in_a_file_that_stays_on_disk(tmp_path):
    lines = [f"#{number}=IFCCARTESIANPOINT((0.,1.{',' * (number % 20_000 == 0)}));" for number in range(1, 40_001)]
    (path := tmp_path / "a.ifc").write_bytes(spf("\n".join(lines), project=False))
    conversion = ifcj.convert(path, to="ndjson", jobs=2)
    assert places(conversion.notes) == [("syntax/trailing-comma", number + 7, number) for number in (20_000, 40_000)]
    assert json.loads(conversion.content.splitlines()[-1])["coordinates"] == [0, 1]


def test_past_the_first_slips_the_rest_are_counted(monkeypatch):
    monkeypatch.setattr(reader, "_MOST_SLIPS", 3)
    for module in scan, store:
        monkeypatch.setattr(module, "BATCH_BYTES", 80)
    notes = model_of("".join(f"#{each}=IFCCARTESIANPOINT((0.,),);" for each in range(1, 11)), project=False).notes
    assert [each.express_id for each in notes] == [1, 2, 3]
    assert notes[-1].message.endswith("(and 7 more like it)")


@pytest.mark.parametrize(
    "text",
    [
        *("Builder's office", "O'Brien and O'Neil", "O'Brien, O'Neil, D'Arcy", "the Smiths' house", "Architects'"),
        *("'t Hooft", "a 'quoted' word", "'quoted'", "rock 'n', roll", "house (Smiths') 2", "l'eau; l'air", "5'x(6');"),
    ],
)
@pytest.mark.parametrize("field", [*range(9), "all"])
def test_an_undoubled_apostrophe_in_the_header_is_part_of_the_text(text, field):
    a, b, c, d, e, f, g, h, i = values = [text if field in (place, "all") else "" for place in range(9)]
    description = "FILE_DESCRIPTION(('{}','x'),'{}');\nFILE_NAME(/* it's */'{}','{}',('{}'),('{}'), '{}','{}','{}');\n"
    source = re.sub(rb"(?s)FILE_DESCRIPTION.*(?=FILE_SCHEMA)", description.format(*values).encode(), SMALL)
    model = ifcj.read(source)
    assert [row for _, row in model.header.entries[:2]] == [((a, "x"), b), (c, d, (e,), (f,), g, h, i)]
    lines = [3, 4] if field == "all" else [3 if field < 2 else 4]
    assert [each.line for each in model.notes if "apostrophe" in each.message] == lines
    assert_same_model(ifcj.read(ifcj.convert(source, to="spf", lint=False).content), model)


def test_a_mended_entry_keeps_its_doubled_apostrophes_and_its_escapes():
    model = ifcj.read(SMALL.replace(b"test.ifc", rb"l'\X2\00E9\X0\t\S\i d''O\\").replace(b"\n", b""))
    assert model.header.entries[1][1][0] == "l'été d'O\\"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b"DATA;", b"DATA('main',('IFC4'));", ["'main'"]),
        (b"DATA;", b"DATA('one',('IFC4'));ENDSEC;DATA('two',('IFC4'));", ["'one'", "'two'", "several"]),
        (b"DATA;", b"ANCHOR;\n<oak>=#1;<a;b>='ENDSEC;'{tag:1};\nENDSEC;\nDATA;", ["ANCHOR"]),
        (b"DATA;", b"ANCHOR;ENDSEC;REFERENCE;\n#7=<http://a/*/it's.ifc#x>;\nENDSEC;\nDATA;", ["ANCHOR", "REFERENCE"]),
        (b"END-ISO-10303-21;", b"END-ISO-10303-21;\nSIGNATURE;\nMIIG/pg+Y==\nENDSEC;", ["SIGNATURE"]),
        (b"END-ISO-10303-21;", b"END-ISO-10303-21;\nSIGNATURE\nMIIG/pg+Y==\nENDSEC;", ["SIGNATURE"]),
        (b"END-ISO-10303-21;", b"END-ISO-10303-21;\nSIGNATURE MIIG/pg+Y== ENDSEC;", ["SIGNATURE"]),
        (b"END-ISO-10303-21;", b"END-ISO-10303-21;\n/* SIGNATURE;\nMIIG/pg+Y==\nENDSEC; */", ["SIGNATURE"]),
    ],
)
def test_what_a_section_loses_is_reported(old, new, words):
    conversion = ifcj.convert(SMALL.replace(old, new))
    assert conversion.content == ifcj.convert(SMALL).content
    for note, word in zip(conversion.notes, words, strict=True):
        assert (note.rule, word in note.message) == ("syntax/section", True)


@pytest.mark.parametrize(
    ("value", "named"),
    [
        *(
            (f"IFCLENGTHMEASURE({each})", True)
            for each in ("2750,5", "-0,5E-3", "1,250.5", "1.250,5", "1.250.000,5", ",5")
        ),
        ("(0,,1,,2,5)", True),
        ("IFCLABEL('a',5)", False),
        ("(0.,,1.)", False),
        ("IFCREAL(1.,$)", False),
    ],
)
def test_a_refusal_names_a_comma_in_a_number_where_that_is_the_likely_cause(value, named):
    with pytest.raises(ifcj.ReadError) as raised:
        model_of(f"#1=IFCPROPERTYSINGLEVALUE('a',$,{value},$);")
    assert ("decimal" in raised.value.cause) == named


@pytest.mark.parametrize(
    "literal",
    [
        *(r"B\\X2\\00E9\\X0\\ton", r"B\\X2\00E9\X0\ton", r"B\\X2\00E9\\X0\ton", r"\\X2\\041604e9", r"B\\X\\E9ton"),
        *(r"\\X4\\0001F3E0\\X0\\", r"\\\\X2\\\\00E9\\\\X0\\\\", r"C:\\B\\X2\\00E9\\X0\\ton\\a.ifc", r"\\X\C4\\X\D6l"),
    ],
)
def test_a_doubled_backslash_before_an_escape_is_a_warning(literal):
    data = f"#1=IFCMATERIAL('{literal}',$,$);"
    assert brief(findings_of(data)) == ["warning syntax/escape #1"]
    assert model_of(data)[1]["Name"] == literal.replace("\\\\", "\\")
    assert places(ifcj.read(SMALL.replace(b"test.ifc", literal.encode())).notes) == [("syntax/escape", 4, None)]


@pytest.mark.parametrize(
    "literal",
    [
        *(r"C:\\X2\\models\\a.ifc", r"D:\\X2\\2024", r"C:\\X\\AB", r"\\\\X2\\2024\\plans", r"jobs\\X\\ABC.ifc"),
        *(r"..\\X4\\2024", r"a\\b\\X\\E9", r"\X2\00E9\X0\\X2\00E9\X0\ ", r"a\\\X2\00E9\X0\ ", r"\S\\\X\E9"),
    ],
)
def test_a_windows_path_is_no_doubled_escape(literal):
    assert "syntax/escape" not in [each.rule for each in findings_of(f"#1=IFCMATERIAL('{literal}',$,$);")]


@pytest.mark.parametrize(
    ("stamp", "noted"),
    [
        *((each, True) for each in ("31.01.2024", "2023-02-29T10:00:00", "2024-1-5T9:00:00", "2024-01-31 10:00:00")),
        *((each, False) for each in ("2024-02-29T10:00:00", "2024-01-31T10:00:00.5+01:00", "2024-01-31T10:00:00Z", "")),
    ],
)
def test_a_malformed_time_in_the_header_is_a_note_in_either_form(stamp, noted):
    source = SMALL.replace(b"2026-01-01T00:00:00", stamp.encode())
    for form, line, pointer in (source, 4, None), (ifcj.convert(source).content, 1, "/timeStamp"):
        found = [(each.severity, each.rule, each.line, each.pointer) for each in ifcj.check(form).findings]
        assert [each for each in found if "model/" not in each[1]] == [("note", "syntax/header", line, pointer)] * noted
    assert_round_trip(ifcj.read(source))
