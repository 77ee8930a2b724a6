"""Works out how an input is encoded, and makes it readable as bytes in which ASCII means ASCII."""

import codecs
import re
from dataclasses import dataclass, replace
from itertools import islice

from ifcj.converter.input.text import KEEP_BYTES, Text, pieces, place, placed
from ifcj.model.errors import ReadError, UsageError
from ifcj.model.findings import Finding

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Both forms begin with ASCII, so the zeros among the first four bytes tell a wide encoding.
_ZEROS = b"0" + b"a" * 255
_UNMARKED = {b"a0a0": "utf-16-le", b"0a0a": "utf-16-be", b"a000": "utf-32-le", b"000a": "utf-32-be"}
_TRAIL_BACKSLASH = re.compile(rb"\\(?<=[\x81-\xfe]\\)")
_GUESSED = "syntax/guessed-encoding"
_FROM_HIGH_BYTE = re.compile(rb'[A-Za-z]{0,30}+[\x80-\xff][^"\n]{0,200}')


@dataclass(frozen=True, slots=True)
class Decoded:
    """The text is UTF-8 if it is `sound`. If not, its strings are read with the codec `raw`."""

    file: str
    text: Text
    notes: tuple[Finding, ...] = ()
    # The codec that the user named for the bytes in SPF's escapes.
    escaped: str | None = None
    raw: str = "utf-8"
    sound: bool = True


def decode(text: Text, file: str, encoding: str | None) -> Decoded:
    """A byte-order mark decides, then the user's `encoding`, then UTF-8 if the text is that, then Windows-1252."""
    named = codec_named(encoding) if encoding else None
    escaped = named if named and not named.startswith(("utf-16", "utf-32")) else None
    head = text[:4]
    codec = next((codec for mark, codec in _MARKS if head.startswith(mark)), None)
    notes: tuple[Finding, ...] = ()
    if codec is None and named in (None, "utf-16", "utf-32") and (codec := _UNMARKED.get(head.translate(_ZEROS))):
        notes = () if named else (_guess(f"the file has no byte-order mark; it is read as {codec.upper()}"),)
    codec = codec or named
    if codec not in (None, "utf-8"):
        return Decoded(file, _transcoded(text, file, codec), notes, escaped)
    offset = _first_fault_in_utf_8(text)
    if offset is None:
        return Decoded(file, text, notes, escaped)
    line, column = place(text, offset)
    if named == "utf-8":
        raise ReadError("the file is not UTF-8, as --encoding says it is", file, line, column)
    # Where UTF-8 text stands beside stray bytes, as after a careless edit, both keep their meaning.
    mixed = codec == "utf-8" or _mostly_utf_8(text)
    how = "its stray bytes are read as Windows-1252" if mixed else "it is read as Windows-1252"
    note = _guess(f"the file is not valid UTF-8, so {how}; if text looks wrong, name the --encoding", line, column)
    return Decoded(file, text, (note,), escaped, "utf-8" if mixed else "cp1252", sound=False)


def decoded_anew(source: Decoded, text: bytes) -> Decoded:
    """The source with its damage taken out. Stray bytes in that may have been why its encoding was guessed."""
    if source.sound:
        return replace(source, text=text)
    anew = decode(text, source.file, None)
    others = (each for each in source.notes if each.rule != _GUESSED)
    return replace(anew, notes=(*others, *anew.notes), escaped=source.escaped)


def as_utf_8(source: Decoded) -> Decoded:
    """The source as JSON needs it, with a warning if its strings seem to be in another encoding than the guessed."""
    if source.sound:
        return source
    from ifcj.converter.input.suspect import suspect_encoding

    text, notes = source.text[:].removeprefix(codecs.BOM_UTF8), source.notes
    samples = [(each.start(), each[0]) for each in islice(_FROM_HIGH_BYTE.finditer(text), 2000)]
    if suspect := suspect_encoding(samples, source.raw):
        notes = (*notes, *placed(text, [suspect], source.raw))
    return Decoded(source.file, text.decode(source.raw, KEEP_BYTES).encode(), notes)


def without_trail_backslashes(source: Decoded) -> Decoded | None:
    """The source without the backslashes that may be the second byte of a character, if it has any."""
    text, found = (b"", 0) if source.sound else _TRAIL_BACKSLASH.subn(b"_", source.text[:])
    return replace(source, text=text) if found else None


def double_byte_refusal(source: Decoded, line: int | None, column: int | None) -> ReadError:
    """The error for JSON that is broken by such backslashes."""
    from ifcj.converter.input.suspect import likeliest_double_byte

    samples = [each[0] for each in islice(_FROM_HIGH_BYTE.finditer(source.text[:]), 200)]
    name, codec = likeliest_double_byte(samples)
    cause = f"the document is not UTF-8, and its encoding seems to be {name}; name it, as in --encoding {codec}"
    return ReadError(cause, source.file, line, column)


def codec_named(encoding: str) -> str:
    try:
        name = codecs.lookup(encoding).name
        b"a".decode(name, "ignore")
    except (LookupError, ValueError):
        raise UsageError(f"{encoding!r} is no known encoding; try utf-8, cp1252, cp1251, cp932 or gbk") from None
    return name.removesuffix("-sig")


def _guess(message: str, line: int | None = None, column: int | None = None) -> Finding:
    return Finding(_GUESSED, "note", message, line=line, column=column)


def _first_fault_in_utf_8(text: Text) -> int | None:
    decoder, reached = codecs.getincrementaldecoder("utf-8")(), 0
    for piece in pieces(text):
        pending = len(decoder.getstate()[0])
        try:
            if pending or not piece.isascii():
                decoder.decode(piece)
        except UnicodeDecodeError as error:
            return reached - pending + error.start
        reached += len(piece)
    return None


def _mostly_utf_8(text: Text) -> bool:
    sound = stray = 0
    for piece in pieces(text):
        if not piece.isascii():
            kept = piece.decode("utf-8", "ignore")
            stray += len(piece) - len(kept.encode())
            sound += len(kept) - len(kept.encode("ascii", "ignore"))
    return sound > 4 * stray


def _transcoded(text: Text, file: str, codec: str) -> bytes:
    decoder, parts = codecs.getincrementaldecoder(codec)(KEEP_BYTES if codec == "cp1252" else "strict"), []
    try:
        for piece in pieces(text):
            parts.append(decoder.decode(piece).encode())
    except UnicodeDecodeError as error:
        done = b"".join(parts) + error.object[: error.start].decode(codec, "ignore").encode("utf-8", "ignore")
        raise ReadError(f"the file is not {codec}: {error.reason}", file, *place(done, len(done))) from None
    except UnicodeError as error:
        raise ReadError(f"the file is not {codec}: {error}", file) from None
    return b"".join(parts)
