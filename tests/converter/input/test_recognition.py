import bz2
import io
import lzma
import random
import tarfile

import pytest

import ifcj
from ifcj.converter.reader import refuse_by_start

from support.project import spf


def tar():
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.ifc"))
    return content.getvalue()


XML = b'<?xml version="1.0" encoding="UTF-8"?>\n'
OTHER_FILES = [
    (XML + b'<ifcXML xmlns="http://www.buildingsmart-tech.org/ifcXML/IFC4/final"><IfcWall/></ifcXML>', "ifcXML"),
    (XML + b'<!-- c --><ex:iso_10303_28 version="2.0"><uos/></ex:iso_10303_28>', "ifcXML"),
    ((XML + b"<doc><IfcProject/></doc>").decode().encode("utf-16"), "ifcXML"),
    (XML + b'<ids xmlns="http://standards.buildingsmart.org/IDS"><IfcWall/></ids>', "IDS"),
    (XML + b"<Error><Code>AccessDenied</Code></Error>", "an XML document"),
    (b"version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n", "Git LFS pointer"),
    (b"\n\n<!DOCTYPE html>\n<html><body>ISO-10303-21; ifcXML</body></html>", "HTML page"),
    (b"\xef\xbb\xbf<html><head><title>404</title></head></html>", "HTML page"),
    (XML + b'<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0//EN"><html/>', "HTML page"),
    (
        spf("#1=PRODUCT('x');", "CONFIG_CONTROL_DESIGN", project=False),
        "STEP file of the schema 'CONFIG_CONTROL_DESIGN'",
    ),
    (spf("#1=(A()B());", "AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }", project=False), "not IFC"),
    (b"(* IFC4 *)\nSCHEMA IFC4;\nTYPE", "EXPRESS schema"),
    (b"%PDF-1.7\n%\xe2\xe3", "PDF"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(99), "Revit"),
    (b"AC1032\0\0\0", "DWG"),
    (b"  0\r\nSECTION\r\n  2\r\nHEADER", "DXF"),
    (b"\xff\xfe\xff\x0e" + "SketchUp Model".encode("utf-16-le"), "SketchUp"),
    (b"{\\rtf1\\ansi ISO-10303-21;}", "rich text"),
    (b"7z\xbc\xaf\x27\x1c", "7z archive"),
    (b"Rar!\x1a\x07\x01\0", "RAR archive"),
    (bz2.compress(spf("")), "bzip2"),
    (lzma.compress(spf("")), "xz archive"),
    (tar(), "tar archive"),
    (bytes(5000), "zero bytes"),
    (random.Random(1).randbytes(5000), "binary data"),
    (b"404: Not Found", "begins with '404: Not Found'"),
    (b"Exported on Monday\n" + spf(""), "text before ISO-10303-21"),
    (b'// edited\n{"data":[]}', "JSON has no comments"),
    (b"", "empty"),
    (b"\xef\xbb\xbf \r\n", "empty"),
    (b"\xff\xfe", "empty"),
]


@pytest.mark.parametrize(("content", "what"), OTHER_FILES, ids=[what for _, what in OTHER_FILES])
def test_a_refusal_says_what_the_file_is(content, what, cli, tmp_path):
    (path := tmp_path / "a.ifc").write_bytes(content)
    status, out, err = cli("convert", path, "-o", tmp_path / "a.json")
    assert (status, out, list(tmp_path.iterdir())) == (2, "", [path])
    assert what in err.partition("a.ifc")[2]


def test_a_stream_is_judged_by_its_start():
    for head in (b"y\n" * 999, bytes(999)):
        with pytest.raises(ifcj.ReadError):
            refuse_by_start(head, "a")
    for codec in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32"):
        assert refuse_by_start(spf("").decode().encode(codec)[:101], "a") is None


def test_the_content_decides_and_not_the_name(tmp_path):
    (path := tmp_path / "a.json").write_bytes(spf(""))
    assert ifcj.convert(path).to == "json"
