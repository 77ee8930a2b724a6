import pytest

import ifcj

from support.outside import need_shared, shared_files
from support.project import spf

WORDS = {
    "cp932": ["コンクリート", "壁", "柱", "背景", "ドア", "1階 平面図", "外壁 ALC", "鉄筋"],
    "gbk": ["混凝土", "墙", "基本墙", "楼板 200mm", "标高 1", "门窗", "钢筋"],
    "cp1251": ["Стена", "Бетон В25", "Перекрытие", "окно", "ПЛИТА ПЕРЕКРЫТИЯ", "Этаж 1", "Кровля"],
    "utf-8": ["Tür", "Béton", "m²", "20 °C", "Стена", "混凝土", "Größe", "Ściana", "Ø 12"],
    "cp949": ["철근 콘크리트 기둥 바닥 지붕"],
    "cp950": ["鋼筋混凝土 一樓平面"],
}
WESTERN = [
    *("Größe", "Tür außen", "ÄÖÜ äöü ß", "äöüÄÖÜß", "Maßstab", "Füße", "Ü", "GRÖßE", "Süd-Ost"),
    *("Béton armé", "créée à l'été", "« Étage »", "«\xa0Été\xa0»", "çà et là", "Noël", "Rez-de-chaussée N° 2"),
    *("Ærøskøbing", "ÆØÅ æøå", "åäö", "Jäähdytys pää", "Hæð þak", "Stål Ø12", "töö"),
    *("Fundação", "INSTALAÇÃO", "¿Añadir?", "1ª planta 2º", "più città"),
    *("m²", "W/(m²·K)", "kg/m³", "±5°", "20°C", "Ø½", '¾"', "µm", "2×Ø16", "£5 §3 ©®", "°°°"),
]


def by_x(content):
    return b"".join(b"\\X\\%02X" % byte if byte > 127 else plain(byte) for byte in content)


def by_s(content):
    return b"".join(b"\\S\\%c" % (byte - 128) if byte > 159 else by_x([byte]) for byte in content)


def raw(content):
    return content.replace(b"'", b"''")


def plain(byte):
    return bytes([byte]) * (2 if byte in b"'\\" else 1)


def file_of(words, codec, spell):
    lines = (b"#%d=IFCMATERIAL('%b',$,$);" % (n, spell(word.encode(codec))) for n, word in enumerate(words, 1))
    return spf("@", project=False).replace(b"@", b"\n".join(lines))


def warnings(source, **options):
    return [each for each in ifcj.read(source, **options).notes if each.rule == "syntax/suspect-encoding"]


CASES = [(codec, spell) for codec in WORDS for spell in (by_x, by_s, raw) if (codec, spell) != ("utf-8", raw)]


@pytest.mark.parametrize(("codec", "spell"), CASES)
def test_the_warning_names_the_encoding_that_reads_the_text_as_it_was_meant(codec, spell):
    source = file_of(WORDS[codec], codec, spell)
    (warning,) = warnings(source)
    assert warning.severity == "warning"
    assert f"'{WORDS[codec][warning.express_id - 1]}' with --encoding {codec}" in warning.message
    model = ifcj.read(source, encoding=codec)
    assert [each["Name"] for each in model] == WORDS[codec]
    assert model.notes == ()


@pytest.mark.parametrize(("codec", "word"), [(codec, word) for codec in WORDS for word in WORDS[codec]])
def test_one_string_is_enough(codec, word):
    (warning,) = warnings(file_of([word], codec, by_x))
    assert warning.message.endswith(f"--encoding {codec}")


@pytest.mark.parametrize("spell", [by_x, by_s, raw])
def test_western_text_raises_no_alarm(spell):
    assert warnings(file_of(WESTERN, "latin-1", spell)) == []
    assert [word for word in WESTERN if warnings(file_of([word, "é."], "latin-1", spell))] == []


def test_the_punctuation_of_windows_1252_is_plain_text_raw_but_suspect_in_escapes():
    words = ["Béton – 5 €", "chute d’eau", "„Tür“", "“A”", "cœur…", "l’Étage"]
    assert warnings(file_of(words, "cp1252", raw)) == []
    (warning,) = warnings(file_of(words, "cp1252", by_x))
    assert warning.message.endswith("'Béton – 5 €' with --encoding cp1252")


def test_by_default_escapes_are_latin_1_as_the_standard_says():
    assert ifcj.read(file_of(["ドア"], "cp932", by_x))[1]["Name"] == "\x83h\x83A"


def test_a_shifted_control_character_is_a_byte_too():
    source = spf("#1=IFCMATERIAL('\\S\\\x03h\\S\\\x03A',$,$);", project=False)
    assert ifcj.read(source, encoding="cp932")[1]["Name"] == "ドア"


def test_utf_8_among_sound_latin_1_is_found_and_both_are_read():
    source = file_of([*WESTERN[:9], "TÃ¼r"], "latin-1", by_x)
    assert warnings(source)[0].express_id == 10
    assert [each["Name"] for each in ifcj.read(source, encoding="utf-8")] == [*WESTERN[:9], "Tür"]


def test_escapes_that_the_named_encoding_cannot_read_are_still_suspect():
    (warning,) = warnings(file_of(WORDS["cp932"], "cp932", by_x), encoding="utf-8")
    assert "cp932" in warning.message


def test_bytes_of_no_known_encoding_are_not_passed_in_silence():
    (warning,) = warnings(spf(r"#1=IFCMATERIAL('\X\81\X\FF\X\90',$,$);", project=False))
    assert "name their --encoding" in warning.message


def test_the_header_counts():
    source = spf("", project=False).replace(b"test.ifc", by_x("Жилой дом".encode("cp1251")))
    (warning,) = warnings(source)
    assert (warning.line, warning.column, warning.express_id) == (4, 11, None)
    assert dict(ifcj.read(source, encoding="cp1251").header.entries)["FILE_NAME"][0] == "Жилой дом"


def test_a_path_in_utf_8_does_not_hide_the_encoding_of_the_names():
    source = file_of(WORDS["cp932"], "cp932", by_x).replace(b"test.ifc", by_x("/インフラ/分科会.ifc".encode()))
    assert warnings(source)[0].message.endswith("--encoding cp932")
    model = ifcj.read(source, encoding="cp932")
    assert (dict(model.header.entries)["FILE_NAME"][0], model.notes) == ("/インフラ/分科会.ifc", ())


def test_json_in_a_legacy_encoding_is_suspect_too():
    document = '{"schemaIdentifier":"IFC4","data":[\n{"type":"IfcMaterial","name":"Бетон"}]}'.encode("cp1251")
    (warning,) = warnings(document)
    assert (warning.line, warning.message[-17:]) == (2, "--encoding cp1251")
    assert ifcj.read(document, encoding="cp1251")[1]["Name"] == "Бетон"


@pytest.mark.parametrize("path", shared_files("corpus/spf/*.ifc*"))
def test_only_the_shift_jis_model_of_the_corpus_is_suspect(path):
    notes = ifcj.read(need_shared(path)).notes
    found = [each.message.split()[-1] for each in notes if each.rule == "syntax/suspect-encoding"]
    assert found == (["cp932"] if "sjis" in path else [])


def test_the_shift_jis_model_has_the_names_of_its_twin():
    def names(twin, **options):
        model = ifcj.read(need_shared(f"corpus/spf/vectorworks_japanese_{twin}_ifc2x3.ifc"), **options)
        return sorted(each.get("Name") or "" for each in model.by_type("IfcRoot"))

    assert names("sjis", encoding="cp932") == names("x2") != names("sjis")
