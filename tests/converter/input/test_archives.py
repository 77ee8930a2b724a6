import gzip
import io
import zipfile

import pytest

import ifcj
from ifcj.converter.input import archives
from ifcj.model.limits import Limits

from support.invariants import assert_same_model
from support.outside import need_module
from support.project import spf

SPF = spf("#1=IFCMATERIAL('Oak',$,$);")
JSON = ifcj.convert(SPF).content
PNG = b"\x89PNG\r\n\x1a\n"


def zipped(members, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


@pytest.mark.parametrize(
    "archive",
    [
        zipped({"a.ifc": SPF}),
        zipped({"a.ifc": SPF}, zipfile.ZIP_STORED),
        zipped({"export/": b"", "export/Häuser/A.IFC": SPF}),
        zipped({"model": SPF}),
        zipped({"model.stp": SPF.decode().encode("utf-16")}),
        zipped({"a.json": JSON}),
        zipped({"a.ifczip": zipped({"a.ifc": SPF})}),
        gzip.compress(SPF),
        gzip.compress(JSON),
        gzip.compress(gzip.compress(SPF)),
        gzip.compress(SPF[:99]) + gzip.compress(SPF[99:]) + bytes(20),
        gzip.compress(zipped({"a.ifc": SPF})),
    ],
    ids=range(12),
)
def test_the_model_in_an_archive_is_found(archive):
    model = ifcj.read(archive)
    assert_same_model(model, ifcj.read(SPF))
    assert model.notes == ()


@pytest.mark.parametrize(
    ("name", "others"),
    [
        ("a.ifc", {"textures/oak.png": PNG, "__MACOSX/._a.ifc": b"\0\x05\x16\x07", "._a.ifc": b"", ".DS_Store": b""}),
        ("a.ifc", {"about.json": b"{}", "a.ifcxml": b"<ifcXML/>"}),
        ("export", {"readme.txt": b"An ISO-10303-21 file", "about.json": b"{}"}),
    ],
)
def test_the_other_members_are_named(name, others, cli, tmp_path):
    (path := tmp_path / "a.ifczip").write_bytes(zipped(others | {name: SPF}))
    status, out, err = cli("convert", path)
    assert (status, out.encode()) == (0, JSON)
    assert all(f"'{each}'" in err for each in others)


def encrypted():
    archive = bytearray(zipped({"a.ifc": SPF}))
    archive[archive.index(b"PK\x01\x02") + 8] |= 1
    return bytes(archive)


@pytest.mark.parametrize(
    ("archive", "cause"),
    [
        (zipped({"a.ifc": SPF, "b.ifc": SPF}), "several models, 'a.ifc' and 'b.ifc'"),
        (zipped({"oak.png": PNG, "a.txt": b"x"}), "no IFC model, only 'oak.png' and 'a.txt'"),
        (zipped({}), "archive is empty"),
        (zipped({"a.ifcXML": b'<?xml version="1.0"?><ifcXML/>', "oak.png": PNG}), "this is ifcXML"),
        (encrypted(), "'a.ifc' in the archive is encrypted"),
        (zipped({"a.ifc": SPF}, zipfile.ZIP_BZIP2), "packed with bzip2"),
        (zipped({"a.ifc": SPF})[:-30], "truncated"),
        (zipped({"a.ifc": SPF}, zipfile.ZIP_STORED).replace(b"Oak", b"Ash"), "damaged"),
        (gzip.compress(SPF)[:-30], "truncated"),
        (gzip.compress(SPF, 0).replace(b"Oak", b"Ash"), "damaged"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(SPF)))), "nested more than 3"),
    ],
    ids=range(11),
)
def test_an_archive_without_one_readable_model_is_refused_with_the_cause(archive, cause):
    with pytest.raises(ifcj.ReadError, match=cause):
        ifcj.read(archive)


@pytest.mark.parametrize("archive", [zipped({"a.ifc": SPF}), gzip.compress(SPF, mtime=0)], ids=["zip", "gzip"])
def test_no_changed_byte_of_an_archive_gives_a_traceback_or_another_model(archive):
    for place in range(len(archive)):
        try:
            content, _ = archives.unpack(
                archive[:place] + bytes([archive[place] ^ 0x81]) + archive[place + 1 :], "a", Limits()
            )
        except ifcj.ReadError:
            continue
        assert content == SPF or place < 4


@pytest.mark.parametrize("name", ["a.ifczip", "a.IFCZIP", "a.ifc.zip", "a.ifc.gz", "a.ifczip.gz"])
def test_the_output_is_the_archive_that_its_name_says_and_always_the_same(name, tmp_path):
    ifcj.convert(JSON, tmp_path / name)
    content = (tmp_path / name).read_bytes()
    if name.endswith(".gz"):
        assert content[4:8] == bytes(4)
        content = gzip.decompress(content)
    if "zip" in name.lower():
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            (member,) = archive.infolist()
            assert (member.filename.lower(), member.date_time[0], member.extract_version) == ("a.ifc", 1980, 20)
            content = archive.read(member)
    assert content == ifcj.convert(JSON).content


@pytest.mark.parametrize("zip64_from", [zipfile.ZIP64_LIMIT, 100])
def test_the_peer_opens_a_written_ifczip_of_either_size(zip64_from, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(zipfile, "ZIP64_LIMIT", zip64_from)
        ifcj.convert(JSON, tmp_path / "a.ifczip")
    assert (b"PK\x06\x06" in (tmp_path / "a.ifczip").read_bytes()) == (zip64_from == 100)
    assert need_module("ifcopenshell").open(tmp_path / "a.ifczip").by_id(1).Name == "Oak"


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped({"a.ifc": content})])
def test_the_limit_on_unpacked_size_is_exact(pack):
    assert len(ifcj.read(pack(SPF), limits=Limits(unpacked_size=len(SPF)))) > 0
    with pytest.raises(ifcj.LimitError, match="--max-unpacked-size"):
        ifcj.read(pack(SPF), limits=Limits(unpacked_size=len(SPF) - 1))


def test_by_default_an_archive_may_hold_a_model_of_2_gb_but_no_bomb():
    # The most repetitive real models pack to a thirtieth, and deflate at its best to a thousandth.
    assert Limits().unpacked_limit((2 << 30) // 30) > 2 << 30
    bomb = gzip.compress(SPF[:200]) + gzip.compress(b" " * (1 << 20)) * 1000
    for archive in (bomb, gzip.compress(bomb)):
        with pytest.raises(ifcj.LimitError, match="134,217,728 bytes"):
            ifcj.read(archive)


def test_a_large_gzip_stream_is_measured_before_it_is_kept(monkeypatch):
    monkeypatch.setattr(archives, "_TRUSTED", 1 << 20)
    content = SPF + b" " * (3 << 20)
    assert archives.unpack(gzip.compress(content), "a", Limits())[0] == content
    # The damage at its end would be the refusal, if the stream were unpacked that far.
    bomb = gzip.compress(b" " * (1 << 20)) * 3000 + b"damage"
    with pytest.raises(ifcj.LimitError):
        ifcj.read(bomb, limits=Limits(unpacked_size=200 << 20))
