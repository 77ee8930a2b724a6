"""SPF as exporters and editors leave it."""

import math
import re

import pytest

import ifcj
from ifcj.model.values import COMPLEX, NotANumber, Typed

from support.invariants import assert_readers_agree, assert_round_trip, assert_same_model
from support.outside import SAMPLES
from support.project import brief, findings_of, model_of, spf

CLEAN = (SAMPLES / "house.ifc").read_bytes()
HOUSE = ifcj.read(CLEAN)
SMALL = spf("#1=IFCMATERIAL('Oak',$,$);\n#2=IFCMATERIAL('Ash',$,$);", project=False)
STRING_OR_COMMENT = rb"'[^']*'|/\*.*?\*/"


def outside_strings(pattern, new):
    return re.sub(STRING_OR_COMMENT + b"|(" + pattern + b")", lambda m: new(m[1]) if m[1] else m[0], CLEAN, flags=re.S)


def wrapped(width):
    head, data = outside_strings(b"\n", lambda _: b"").split(b"DATA;")
    data = re.sub(rb"/\*.*?\*/", b"", data, flags=re.S).removesuffix(b"ENDSEC;END-ISO-10303-21;")
    lines = (data[start : start + width] for start in range(0, len(data), width))
    return head + b"DATA;" + b"\r\n".join(lines) + b"ENDSEC;END-ISO-10303-21;"


SPELLINGS = {
    "crlf": CLEAN.replace(b"\n", b"\r\n"),
    "cr": CLEAN.replace(b"\n", b"\r"),
    "crcrlf": CLEAN.replace(b"\n", b"\r\r\n"),
    "one line": CLEAN.replace(b"\n", b""),
    "blank lines first": b"\r\n \n\t" + CLEAN,
    "comment first": b"/* it's #1=A(); */\n" + CLEAN,
    "mark and comment first": b"\xef\xbb\xbf/**/" + CLEAN,
    "long comment first": b"/*" + b"x" * 200_000 + b"*/" + CLEAN,
    "zeros last": CLEAN + bytes(3000),
    "end of file mark last": CLEAN + b"\r\n\x1a",
    "comment last": CLEAN + b"/* it's done; */\n\n",
    "lower case": outside_strings(rb"[A-Z]+", bytes.lower),
    "comments anywhere": outside_strings(rb"[(),;=]", lambda mark: b"/*'*/" + mark + b"/* ; */"),
    "spaces anywhere": outside_strings(rb"[(),;=]", lambda mark: b" \t" + mark + b"\n "),
    "empty statements": CLEAN.replace(b");\n#", b");;\n#"),
    "zeros before numbers": outside_strings(rb"#", lambda _: b"#00"),
    "wrapped at 72": wrapped(72),
    "wrapped at 7": wrapped(7),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_a_file_is_the_same_model_however_it_is_laid_out(name):
    model = ifcj.read(SPELLINGS[name])
    assert_same_model(model, HOUSE)
    assert model.notes == ()
    assert ifcj.convert(SPELLINGS[name]).content == ifcj.convert(CLEAN).content


@pytest.mark.parametrize(
    ("literal", "text"),
    [
        (r"it''s \\ ''''", r"it's \ ''"),
        (r"\X\E9\X\e9\X\0A", "éé\n"),
        (r"\S\i\S\\\S\'", "éÜ§"),
        (r"\S\''x", "§x"),
        (r"\PE\\S\A\PA\\S\A", "СÁ"),
        (r"\X2\00E903A9\X0\\X2\\X0\\X4\0001F3E0\X0\ ", "éΩ🏠 "),
        (r"\\X2\\00E9\\X0\\", "\\X2\\00E9\\X0\\"),
        (r"C:\Xref\Site\Plans\ ", "C:\\Xref\\Site\\Plans\\ "),
        ("C:\\jobs\\", "C:\\jobs\\"),
        ("a\tb /* c */ #1;", "a\tb /* c */ #1;"),
    ],
)
def test_strings_are_read_as_the_standard_says_and_a_stray_backslash_is_kept(literal, text):
    model = model_of(f"#1=IFCMATERIAL('{literal}','next',$);", project=False)
    assert model[1].row == (text, "next", None)
    assert_readers_agree(model)
    assert_round_trip(model)


@pytest.mark.parametrize("literal", [r"\X2\00E9", r"\X2\0E9\X0\ ", r"\X2\D83C\X0\ ", r"\X4\00110000\X0\ "])
def test_a_broken_escape_is_reported_in_an_instance_and_in_the_header(literal):
    assert brief(findings_of(f"#1=IFCMATERIAL('{literal}',$,$);")) == ["warning syntax/escape #1"]
    (note,) = ifcj.read(SMALL.replace(b"test.ifc", literal.encode())).notes
    assert (note.rule, note.line) == ("syntax/escape", 4)


@pytest.mark.parametrize("word", ["150.", "+150.0", "0150.", "1.5E2", "1.5e+002", "15E1", ".15E3", "1500.E-1", "150"])
def test_every_spelling_of_a_number_is_its_value(word):
    model = model_of(f"#1=IFCCARTESIANPOINT(({word},-0.));", project=False)
    ((x, y),) = ifcj.read(ifcj.convert(model).content)[1].row
    assert (x, type(x), math.copysign(1, y)) == (150, float, -1)


@pytest.mark.parametrize(
    "word", ["1.#INF", "-1.#IND00", "1.#QNAN0E+000", "-nan(ind)", "NaN", "nan.", "-Infinity", "inf", "1.E999"]
)
def test_not_a_number_is_kept_and_reported(word):
    data = f"#1=IFCCARTESIANPOINT(({word},0.));"
    assert brief(findings_of(data)) == ["error syntax/not-a-number #1"]
    assert model_of(data)[1].row == ((NotANumber(word), 0),)
    assert_round_trip(model_of(data))


def test_the_infinity_sign_is_not_a_number_too():
    assert model_of("#1=IFCCARTESIANPOINT((∞,-∞));")[1].row == (("Infinity", "-Infinity"),)


def test_a_complex_instance_is_kept():
    model = model_of("#1=(IFCNAMEDUNIT(*,.LENGTHUNIT.) ifcSiUnit($,.METRE.) OTHER());", project=False)
    assert (model[1].type, model[1].row[1:]) == (COMPLEX, (Typed("IfcSIUnit", (None, "METRE")), Typed("OTHER", ())))
    assert_round_trip(model)


def test_a_repeated_number_keeps_both_instances_and_no_reference_finds_the_new_number():
    model = model_of("#1=IFCMATERIAL('A',$,$);\n#1=IFCMATERIAL('B',$,$);\n#2=IFCMATERIALLIST((#1,#3));", project=False)
    assert [(each.id, each.get("Name")) for each in model] == [(1, "A"), (4, "B"), (2, None)]
    assert [(each.rule, each.line) for each in model.notes] == [("syntax/duplicate-number", 9)]


@pytest.mark.parametrize(
    ("old", "new", "notes"),
    [
        (b"#2=", b"ENDSEC;\nDATA;\n#2=", ["note syntax/section"]),
        (b"DATA;", b"DATA('main',('IFC4'));", ["warning syntax/section"]),
        (b"2026-01-01T00:00:00", b"31.01.2026 14:30", ["note syntax/header"]),
        (b"DATA;\n", b"", ["warning syntax/section"]),
        (b"ENDSEC;\nEND", b"END", ["warning syntax/section"]),
        (b"END-ISO-10303-21;", b"", ["warning syntax/section"]),
        (b"END-ISO-10303-21;", b"END-ISO-10303-21", ["warning syntax/section"]),
        (b"END-ISO-10303-21;", b"END-ISO-10303-21;\nthat's all", ["warning syntax/section"]),
        (b"ISO-10303-21;\nHEADER;", b"", []),
        (b"FILE_DESCRIPTION(('ViewDefinition [CoordinationView]'),'2;1');", b"", ["warning syntax/header"]),
        (b"(''),(''),", b"$,'Org',", ["warning syntax/header"] * 2),
        (b"(('IFC4'))", b"('IFC4')", ["warning syntax/header"]),
        (b"(('IFC4'))", b"(('ifc4','OTHER'))", []),
        (b"(('IFC4'))", b"(('IFC4_ADD2_TC1'))", ["note syntax/release"]),
        (b"ENDSEC;\nDATA", b"FILE_POPULATION('IFC4','x',$);!MINE(1,(2.));\nENDSEC;\nDATA", []),
    ],
)
def test_an_odd_header_or_section_is_read_reported_and_kept(old, new, notes):
    model = ifcj.read(SMALL.replace(old, new, 1))
    assert [each["Name"] for each in model] == ["Oak", "Ash"]
    assert [f"{each.severity} {each.rule}" for each in model.notes] == notes
    assert_round_trip(model)


def test_a_file_that_names_no_release_needs_the_option():
    for source in (SMALL.replace(b"FILE_SCHEMA(('IFC4'));", b""), SMALL[SMALL.index(b"DATA;") :]):
        with pytest.raises(ifcj.ReadError, match="--schema"):
            ifcj.read(source)
        assert ifcj.read(source, schema="IFC4")[2]["Name"] == "Ash"


@pytest.mark.parametrize(
    ("old", "new", "place", "cause"),
    [
        (b"'Oak',$,$);", b"'Oak',$,$)", (9, 1), "expected ';'"),
        (b"'Ash',$,$)", b"'Ash',$,$", (9, 25), "expected ',' or"),
        (b"'Ash',$", b"'Ash',,$", (9, 22), "expected a value"),
        (b"'Ash'", b'"Ash"', (9, 16), "apostrophes"),
        (b"'Ash'", b"'Ash", (9, 16), "never ends"),
        (b"'Oak'", b"'Oak", (9, 17), "apostrophe"),
        (b"'Oak'", b"'O'Brien'", (8, 19), "apostrophe"),
        (b"test.ifc'", b"test.ifc", (4, 22), "apostrophe"),
        (b"'Ash'", b"(,)", (9, 17), "expected a value"),
        (b"#2=", b"/* #2=", (9, 1), "comment never ends"),
        (b"#2=", b"<<<<<<< HEAD\n#2=", (9, 1), "expected an instance"),
        (b"#2=", bytes(99) + b"#2=", (9, 1), "expected an instance"),
        (b"END-ISO-10303-21;\n", b"END-ISO-10303-21;\n" + SMALL, (11, 18), "two files joined"),
    ],
)
def test_a_syntax_error_has_its_place_and_its_cause(old, new, place, cause):
    for line_end in (b"\n", b"\r\n", b"\r"):
        with pytest.raises(ifcj.ReadError, match=cause) as raised:
            ifcj.read(SMALL.replace(old, new).replace(b"\n", line_end))
        assert (raised.value.line, raised.value.column) == place


@pytest.mark.parametrize("padding", [b"", bytes(500)])
def test_a_file_cut_anywhere_before_the_end_of_its_data_is_called_truncated(padding):
    for length in range(len(b"ISO-10303-21"), SMALL.rindex(b"ENDSEC;") + len(b"ENDSEC")):
        with pytest.raises(ifcj.ReadError, match="truncated"):
            ifcj.read(SMALL[:length] + padding)


def test_a_file_cut_in_its_last_line_has_lost_nothing():
    for length in range(SMALL.rindex(b"END-ISO"), len(SMALL) - 1):
        assert [each.rule for each in ifcj.read(SMALL[:length]).notes] == ["syntax/section"]


def test_a_wrapped_apostrophe_is_read_beside_a_garbled_statement():
    model = model_of("#1=IFCMATERIAL('it''s',#-1,$);#2=IFCMATERIAL('a'\n'b',$,$);", project=False)
    assert [each.row[0] for each in model] == ["it's", "a'b"]


def test_a_line_may_be_wrapped_inside_the_start_of_an_escape():
    assert ifcj.read(spf("#10=IFCMATERIAL('caf\\X\r\n\\E9',$,$);"))[10]["Name"] == "café"
