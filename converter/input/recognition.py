"""Tells by its content what a file is."""

import re
from typing import Literal

from ifcj.converter.input.text import Text, after_bom, pieces
from ifcj.model.errors import ReadError

Form = Literal["spf", "json"]

_HEAD = 1 << 16
_EXPORT = "export it as an .ifc file"
_UNPACK = "unpack it first: ifcj opens only zip and gzip"

# How a file begins, and what it then is.
_BINARY = (
    (rb"%PDF-", "a PDF document, not an IFC model"),
    (rb"\xd0\xcf\x11\xe0", f"a compound file such as a Revit model (.rvt, .rfa) or an old Office document; {_EXPORT}"),
    (rb"AC10\d\d", f"an AutoCAD drawing (DWG); {_EXPORT}"),
    (rb"\xff\xfe\xff\x0eS\0k\0e\0t\0c\0h\0U\0p", f"a SketchUp model; {_EXPORT}"),
    (rb"3D Geometry File Format", f"a Rhino model (.3dm); {_EXPORT}"),
    (rb"BLENDER[-_\d]", f"a Blender file; {_EXPORT}"),
    (rb"#LcUStream", "a Navisworks file, not an IFC model"),
    (rb"glTF", "a glTF scene, not an IFC model"),
    (rb"SQLite format 3", f"an SQLite database; {_EXPORT}"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "an image, not an IFC model"),
    (rb"7z\xbc\xaf", f"a 7z archive; {_UNPACK}"),
    (rb"Rar!\x1a", f"a RAR archive; {_UNPACK}"),
    (rb"BZh\d1AY", f"a bzip2 archive; {_UNPACK}"),
    (rb"\xfd7zXZ", f"an xz archive; {_UNPACK}"),
    (rb"\x28\xb5\x2f\xfd", f"a Zstandard archive; {_UNPACK}"),
    (rb".{257}ustar[\0 ]", f"a tar archive; {_UNPACK}"),
    (rb"\0\x05\x16\x07", "the metadata that macOS keeps beside a file (AppleDouble), not the file itself"),
    (rb"\0{16}", "a file that begins with zero bytes, as a failed copy or download leaves it, not an IFC model"),
)
_PROLOGUE = rb"(?:<\?.*?\?>\s*+|<!--.*?-->\s*+)*+"
_TEXTUAL = (
    (rb"version https://\S*git-lfs", "a Git LFS pointer, not the model; 'git lfs pull' fetches that"),
    (rb"(?:\.\./|\.git/|/)\S*annex/objects/", "a git-annex pointer, not the model; 'git annex get' fetches that"),
    (
        _PROLOGUE + rb"<(?:!doctype\s+html|html|head|body|title|script|meta|div|h1)\b",
        "an HTML page, not an IFC model: a download gave an error, a login or a preview in its place",
    ),
    (_PROLOGUE + rb"<(?:\w+:)?ids\b", "an IDS specification, not an IFC model; --ids checks a model against it"),
    (rb"<.*?(?:ifcxml|iso_10303_28|<(?:\w+:)?Ifc[a-z]+\b)", f"ifcXML, which ifcj does not read; {_EXPORT} (STEP text)"),
    (rb"<[?!a-z]", "an XML document, not an IFC model"),
    (rb"(?:\(\*.*?\*\)\s*+)*+SCHEMA\s+\w+\s*;", "an EXPRESS schema, not an IFC model"),
    (rb"(?:999\s[^\n]*\s+)?0\s+SECTION\s", f"a DXF drawing; {_EXPORT}"),
    (rb"\{\\rtf", "rich text (RTF); save the model as plain text"),
)
_SPF = rb"/\*|ISO-10303-21|(?:HEADER|DATA)\s*;|FILE_(?:DESCRIPTION|NAME|SCHEMA)\s*\(|#\d+\s*="


def refuse_binary(head: bytes, file: str) -> None:
    """Refuse a file whose first bytes are those of a known binary format. Archives that ifcj opens pass."""
    if not head.startswith((b"ISO-10303-21", b"{")):
        _refuse_known(_BINARY, head, re.S, file)


def recognise(text: Text, file: str) -> Form:
    """The form of a model. Anything else is refused, with what it is."""
    head, more = b"", pieces(text, after_bom(text))
    while len(head) < _HEAD and (piece := next(more, None)):
        head = (head + piece).lstrip()[:_HEAD]
    if not head:
        raise ReadError("the file is empty", file)
    if head.startswith((b"{", b"[")) and not head.startswith(b"{\\rtf"):
        return "json"
    if re.match(rb"(?s)(?:/\*.*?\*/\s*+|//[^\n]*\n\s*+)++[{\[]", head):
        return "json"
    if re.match(_SPF, head, re.I):
        return "spf"
    _refuse_known(_TEXTUAL, head, re.I | re.S, file)
    if re.search(rb"[\0-\x08\x0e-\x19]", head):
        raise ReadError("this is binary data, not an IFC model", file)
    if start := re.search(rb"ISO-10303-21\s*;", head):
        cause = f"there is text before ISO-10303-21; delete these {start.start():,} bytes, or put /* */ around them"
        raise ReadError(cause, file, 1, 1)
    begins = head.splitlines()[0][:40].decode("utf-8", "replace")
    raise ReadError(f"this is not IFC: it begins with {begins!r}, where SPF has ISO-10303-21; and ifcJSON {{", file)


def _refuse_known(kinds: tuple[tuple[bytes, str], ...], head: bytes, flags: int, file: str) -> None:
    for pattern, what in kinds:
        if re.match(pattern, head, flags):
            raise ReadError(f"this is {what}", file)
