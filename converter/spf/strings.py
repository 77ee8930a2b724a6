"""The string literals of SPF (ISO 10303-21, clause 6.4.3), read and written."""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain

from ifcj.converter.input.text import KEEP_BYTES

# What stands between the apostrophes. Escapes are listed because `\S\'` does not end the string, though `\\S\'`
# does. A doubled apostrophe after `\S\` is accepted where the standard's reading would be a syntax error.
CONTENT = (
    rb"[^'\\]*+(?:(?:''|\\\\|'[\r\n]++'|\\X[24]\\[0-9A-Fa-f\r\n]*+\\X0\\|\\P[A-I]\\"
    rb"|\\S\\[\r\n]*+(?:''(?!'|\s*+[,)/])|[^\r\n])|\\)[^'\\]*+)*+"
)

# Where this finds nothing, each apostrophe opens or closes a string, taking a doubled one as both.
ESCAPED_APOSTROPHE = re.compile(rb"\\S\\[\r\n]*'").search

# An exporter that shifts every byte writes a control character after `\S\` for 0x80 to 0x9F, and for 0xFF.
# Doubled marks with the ASCII between them are one match, and so is a run of `\X\`, since they can be millions.
_ESCAPE = re.compile(
    r"(?:(?:''|\\\\)[\0-&(-\[\]-\x7f]*+)++"
    r"|\\S\\(?:(')'(?!')|([\0-\x7f]))|\\P([A-I])\\|((?:\\X\\[0-9A-Fa-f]{2})++)"
    r"|\\X2\\((?:[0-9A-Fa-f]{4})*+)\\X0\\|\\X4\\((?:[0-9A-Fa-f]{8})*+)\\X0\\"
)
_NOT_PLAIN = re.compile(rb"['\\\r\n\x80-\xff]").search
_MAY_HAVE_ESCAPE = re.compile(rb"X0?\\|\\S\\|\\P").search
_NEEDS_ESCAPES = re.compile(r"[^ -&(-\[\]-~]").search
_OUTSIDE_ASCII = re.compile("([^ -~\U00010000-\U0010ffff]+)|[\U00010000-\U0010ffff]+")
_SURROGATE = re.compile("[\ud800-\udfff]")
_OPENING = re.compile(r"\\X[24]\\")
# What is left of an escape whose backslash was doubled. A path can have a folder X or X2, but not X0 after that too.
_WHOLE_AS_TEXT = re.compile(r"\\X[24]\\++(?:[0-9A-Fa-f]{4})++\\++X0\\").search
_OPEN_AS_TEXT = re.compile(r"\\X(?:[24]\\[0-9A-Fa-f]{4}|\\(?:[89A-Fa-f][0-9A-Fa-f]|0[9AD]|27))")
_OF_A_PATH = re.compile(r"\\|\b[A-Za-z]:\0|^\.+\0|\.[A-Za-z]\w{1,5}\Z").search
MANY_APOSTROPHES = 1 << 17
_LONGEST_REMEMBERED = 500
_SAMPLED = 1 << 16


@dataclass(frozen=True, slots=True)
class Charset:
    """The codec of the file's own bytes, and the one that the user named for the bytes in `\\X\\` and `\\S\\`."""

    raw: str = "utf-8"
    escaped: str | None = None

    def decode(self, literal: bytes) -> str:
        """The text of a literal, given without its outer apostrophes."""
        if not _NOT_PLAIN(literal):
            return literal.decode()
        return _remembered(self, literal) if len(literal) <= _LONGEST_REMEMBERED else self._decode(literal)

    def decode_all(self, literals: list[bytes]) -> list[str]:
        """Equal literals give one and the same text, which saves both time and memory."""
        distinct = set(literals)
        decoded = {literal: self.decode(literal) for literal in filter(_NOT_PLAIN, distinct)}
        plain = distinct.difference(decoded)
        decoded.update(zip(plain, map(bytes.decode, plain), strict=True))
        return list(map(decoded.__getitem__, literals))

    def _decode(self, literal: bytes) -> str:
        if b"\\" in literal and _MAY_HAVE_ESCAPE(literal.translate(None, b"\r\n")):
            text = _joined(self._segments(literal), self.escaped)
        else:
            text = _undoubled(self._unwrapped(literal))
        if _SURROGATE.search(text):
            return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        return text

    def unescaped(self, literal: bytes) -> bytes:
        """The bytes of a literal that might be in another encoding, with a blank for all else."""
        return b"".join(each if isinstance(each, bytes) else b" " for each in self._segments(literal[:_SAMPLED]))

    def _segments(self, literal: bytes) -> Iterator[str | bytes]:
        """The parts of a literal, left to right. Those that might be in another encoding are bytes."""
        text = self._unwrapped(literal)
        page, reached = "", 0
        for escape in _ESCAPE.finditer(text):
            yield _ascii_as_bytes(text[reached : escape.start()])
            reached = escape.end()
            apostrophe, shifted, new_page, byte, units, points = escape.groups()
            if character := apostrophe or shifted:
                high = bytes([ord(character) | 128])
                yield high.decode(page, KEEP_BYTES) if page else high
            elif new_page:
                page = f"iso8859-{ord(new_page) - 64}"
            elif byte:
                yield bytes.fromhex(byte.replace("\\X\\", ""))
            elif units is not None:
                yield bytes.fromhex(units).decode("utf-16-be", "surrogatepass")
            elif points is not None:
                codes = (int(points[start : start + 8], 16) for start in range(0, len(points), 8))
                yield "".join(chr(code) if code <= 0x10FFFF else "\udfff" for code in codes)
            else:
                yield _undoubled(escape[0]).encode()
        yield _ascii_as_bytes(text[reached:])

    def escape_fault(self, literal: bytes) -> str | None:
        """What is wrong with the `\\X\\`, `\\X2\\` and `\\X4\\` escapes of a literal, if anything."""
        text = _joined(self._segments(literal), None)
        if b"\\\\X" in literal and _has_escape_as_text(text):
            return "the backslash before an escape such as \\X2\\ is doubled, so the escape is read as plain text"
        if _OPENING.search(_ESCAPE.sub(" ", self._unwrapped(literal))):
            return "a \\X2\\ or \\X4\\ escape is not whole hexadecimal characters closed by \\X0\\; it is kept as text"
        try:
            text.encode("utf-16", "surrogatepass").decode("utf-16")
        except UnicodeDecodeError:
            return "an escape holds a code that is no character, such as half a surrogate pair; it is read as U+FFFD"
        return None

    def _unwrapped(self, literal: bytes) -> str:
        # Line ends are not part of the exchange structure, even inside a string or an escape.
        return literal.translate(None, b"\r\n").decode(self.raw, KEEP_BYTES)


# In most languages the names of properties have escapes, and each name comes back with every element.
_remembered = lru_cache(maxsize=10_000)(Charset._decode)


def encode(text: str) -> str:
    """The literal for a text, in plain ASCII and with its apostrophes."""
    if _NEEDS_ESCAPES(text):
        text = _OUTSIDE_ASCII.sub(_escaped, text.replace("\\", "\\\\").replace("'", "''"))
    return f"'{text}'"


def has_many_apostrophes(text: bytes) -> bool:
    """Whether splitting the text at its apostrophes would take many times its size in memory."""
    return len(text) > MANY_APOSTROPHES and text.count(b"'") > MANY_APOSTROPHES


def _has_escape_as_text(text: str) -> bool:
    if _WHOLE_AS_TEXT(text):
        return True
    rest, found = _OPEN_AS_TEXT.subn("\0", text[:_SAMPLED])
    return found > 0 and not _OF_A_PATH(rest)


def _undoubled(text: str) -> str:
    return text.replace("''", "'").replace("\\\\", "\\")


def _escaped(run: re.Match[str]) -> str:
    width, codec = (2, "utf-16-be") if run[1] else (4, "utf-32-be")
    return f"\\X{width}\\{run[0].encode(codec, 'surrogatepass').hex().upper()}\\X0\\"


def _ascii_as_bytes(text: str) -> str | bytes:
    return text.encode() if text.isascii() else text


def _joined(segments: Iterator[str | bytes], codec: str | None) -> str:
    """Decode each run of bytes as a whole: the second byte of a Shift-JIS character can be plain ASCII."""
    text, run = io.StringIO(newline=""), bytearray()
    for segment in chain(segments, [""]):
        if isinstance(segment, bytes):
            run += segment
            continue
        text.write(_decoded(run, codec) if codec else run.decode("latin-1"))
        run.clear()
        text.write(segment)
    return text.getvalue()


def _decoded(run: bytearray, codec: str) -> str:
    """One file can mix encodings, so what the named one cannot read may be UTF-8, or Latin-1 after all."""
    for each in (codec, "utf-8"):
        with suppress(UnicodeError):
            return run.decode(each)
    return run.decode("latin-1")
