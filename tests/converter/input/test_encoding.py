import codecs

import pytest

import ifcj
from ifcj.converter.input import text

from support.project import spf


def source(name, codec="utf-8"):
    return spf(f"#1=IFCMATERIAL('{name}',$,$);", project=False).decode().encode(codec)


@pytest.mark.parametrize(
    ("codec", "guessed"),
    [
        *((codec, False) for codec in ("utf-8", "utf-8-sig", "utf-16", "utf-32")),
        *((codec, True) for codec in ("utf-16-le", "utf-16-be", "utf-32-be", "cp1252")),
    ],
)
def test_the_usual_encodings_need_no_option_and_a_guess_is_reported(codec, guessed):
    model = ifcj.read(source("Béton – 5 €", codec))
    assert model[1]["Name"] == "Béton – 5 €"
    assert [(each.rule, each.severity) for each in model.notes] == [("syntax/guessed-encoding", "note")] * guessed


@pytest.mark.parametrize(
    ("name", "codec", "option"),
    [
        ("ソフト 表", "cp932", "Shift_JIS"),
        ("予定表", "cp932", "cp932"),
        ("Ściana łączna", "cp1250", "windows-1250"),
        ("Béton", "utf-16-be", "utf-16"),
        ("Béton", "utf-8-sig", "cp1251"),
    ],
)
def test_a_named_encoding_is_used_unless_a_mark_says_otherwise(name, codec, option):
    model = ifcj.read(source(name, codec), encoding=option)
    assert (model[1]["Name"], model.notes) == (name, ())


def test_the_bytes_that_windows_1252_lacks_are_kept():
    for options in ({}, {"encoding": "cp1252"}):
        assert ifcj.read(source("a\x81\x80", "latin-1"), **options)[1]["Name"] == "a\x81€"


def test_stray_bytes_in_utf_8_leave_the_rest_as_it_is():
    model = ifcj.read(source("Железобетон @ 5").replace(b"@", b"\x96"))
    assert model[1]["Name"] == "Железобетон – 5"
    assert [(each.rule, each.line, each.column) for each in model.notes] == [("syntax/guessed-encoding", 8, 29)]


def test_json_with_a_mark_and_a_stray_byte_is_read():
    document = codecs.BOM_UTF8 + b'[{"type":"IfcMaterial","name":"B\xe9ton"}]'
    assert ifcj.read(document)[1]["Name"] == "Béton"


def test_a_character_across_two_pieces_of_the_file_is_no_fault(monkeypatch):
    monkeypatch.setattr(text, "_PIECE", 7)
    for codec in ("utf-8", "utf-16"):
        model = ifcj.read(source("混凝土🏠" * 5, codec))
        assert (model[1]["Name"], model.notes) == ("混凝土🏠" * 5, ())


@pytest.mark.parametrize("option", ["utf-8", "ascii", "cp932"])
def test_bytes_that_the_named_encoding_lacks_are_refused_with_their_place(option):
    with pytest.raises(ifcj.ReadError, match="the file is not") as raised:
        ifcj.read(source("é ", "latin-1"), encoding=option)
    assert (raised.value.line, raised.value.column) == (8, 17)


@pytest.mark.parametrize("option", ["klingon", "hex", "rot13"])
def test_an_unknown_encoding_is_a_wrong_call(option):
    with pytest.raises(ifcj.UsageError, match="no known encoding"):
        ifcj.read(source("x"), encoding=option)


def test_written_spf_is_ascii():
    written = ifcj.convert(source("é€🏠\t"), to="spf").content
    assert rb"'\X2\00E920AC\X0\\X4\0001F3E0\X0\\X2\0009\X0\'" in written
    assert written.isascii()


@pytest.mark.parametrize(
    ("name", "codec"), [("コンクリート表面", "cp932"), ("耐火性能", "cp932"), ("ソ", "cp932"), ("混凝土功能", "cp950")]
)
@pytest.mark.parametrize("layout", ['{"schemaIdentifier":"IFC4","data":[\n%s\n]}', '{"schemaIdentifier":"IFC4"}\n%s\n'])
def test_json_in_which_half_a_character_is_a_backslash_is_refused_for_its_encoding(name, codec, layout):
    document = (layout % f'{{"type":"IfcMaterial","name":"{name}","category":"x"}}').encode(codec)
    with pytest.raises(ifcj.ReadError, match=f"--encoding {codec}") as raised:
        ifcj.read(document)
    assert raised.value.line == 2
    assert ifcj.read(document, encoding=codec)[1]["Name"] == name


def test_another_fault_in_json_is_not_blamed_on_its_encoding():
    with pytest.raises(ifcj.ReadError, match="comma"):
        ifcj.read('[{"type":"IfcMaterial","name":"\\"é\\"\\né\\n",}]'.encode("cp1252"))
