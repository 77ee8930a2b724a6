"""Real exporters' models make the round trip."""

import re

import pytest

import ifcj

from support.outside import need_module, need_shared, shared_files
from support.same_model import difference

MODELS = shared_files("corpus/spf/*.ifc*")
LAYOUTS = [{"layout": "nested"}, {"layout": "flat"}, {"to": "ndjson"}]


def instances_by_peer(model):
    def plain(value):
        if isinstance(value, tuple):
            return tuple(map(plain, value))
        if hasattr(value, "is_a"):
            return value.id() or (value.is_a(), plain(value[0]))
        return repr(value) if value != value else value

    return {each.id(): (each.is_a(), plain(tuple(each))) for each in model}


def with_raw_text_escaped(original, folder):
    """IfcOpenShell misreads characters outside ASCII unless they are escaped, as the standard asks."""
    raw = original.read_bytes()
    if raw.isascii() or original.suffix != ".ifc":
        return original
    try:
        text = raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = raw.decode("cp1252")
    escaped = re.sub(r"[^\x00-\x7f]+", lambda run: f"\\X2\\{run[0].encode('utf-16-be').hex().upper()}\\X0\\", text)
    (folder / "escaped.ifc").write_bytes(escaped.encode())
    return folder / "escaped.ifc"


def with_a_plain_header(original, folder):
    """IfcOpenShell refuses a header with a Windows path whose backslashes are not doubled."""
    raw = original.read_bytes()
    header, data, rest = raw.partition(b"ENDSEC;")
    escape_or_backslash = rb"(\\\\|\\S\\.|\\P.\\|\\X\\|\\X[024]\\)|\\"
    plain = re.sub(escape_or_backslash, lambda found: found[1] or b"/", header)
    if original.suffix != ".ifc" or plain == header:
        return original
    (folder / "plain.ifc").write_bytes(plain + data + rest)
    return folder / "plain.ifc"


def under_a_release_of_the_peer(path, folder):
    """IfcOpenShell has only three releases, so it reads a model of another under the nearest name."""
    text = path.read_bytes()
    renamed = re.sub(
        rb"(FILE_SCHEMA\s*\(\s*\(\s*')(IFC2X2_FINAL|IFC4X\d)'",
        lambda name: name[1] + (b"IFC2X3'" if name[2].startswith(b"IFC2") else b"IFC4X3_ADD2'"),
        text,
        count=1,
    )
    if renamed == text:
        return path
    (folder / f"renamed-{path.name}").write_bytes(renamed)
    return folder / f"renamed-{path.name}"


@pytest.mark.parametrize("path", MODELS)
def test_a_real_model_comes_back_the_same_from_each_layout(path, tmp_path):
    original, back = need_shared(path), tmp_path / "back.ifc"
    model = ifcj.read(original)
    written = []
    for layout in LAYOUTS:
        document = ifcj.convert(model, **layout).content
        written.append(ifcj.convert(document, lint=False).content)
        if layout == LAYOUTS[0]:
            assert ifcj.convert(written[0]).content == document
    back.write_bytes(written[0])
    assert written[0].isascii()
    assert difference(original, back) is None
    assert sorted(written[0].splitlines()) == sorted(written[1].splitlines())
    assert written[1] == written[2]


@pytest.mark.parametrize("path", MODELS)
def test_ifcopenshell_finds_the_same_instances_in_what_ifcj_wrote(path, tmp_path):
    ifcopenshell = need_module("ifcopenshell")
    original, back = need_shared(path), tmp_path / "back.ifc"
    ifcj.convert(ifcj.convert(original).content, back, lint=False)
    before, after = (
        ifcopenshell.open(str(under_a_release_of_the_peer(each, tmp_path)))
        for each in (with_a_plain_header(with_raw_text_escaped(original, tmp_path), tmp_path), back)
    )
    expected, found = instances_by_peer(before), instances_by_peer(after)
    # The peer passes over the instances of an entity that its release lacks.
    known = {each.name().upper() for each in ifcopenshell.schema_by_name(after.schema_identifier).entities()}
    assert {each.id for each in ifcj.read(back) if each.type.upper() in known} == expected.keys() != set()
    assert found.keys() == expected.keys()
    assert [(number, found[number], value) for number, value in expected.items() if found[number] != value][:3] == []
