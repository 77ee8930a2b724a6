"""The recovering path: finds the damaged statements in SPF, and blanks them so that the strict reader takes the rest.

It runs only on a file that the strict reader has refused. Offsets and line ends stay as they are.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from ifcj.converter.input.text import after_bom, excerpt, placed
from ifcj.converter.spf.header import header_statement
from ifcj.converter.spf.parser import NUMBER_DIGITS, SHORT_COMMENT, SHORT_GAP, STRING, Broken, after_gap
from ifcj.converter.spf.scan import END, PADDING
from ifcj.converter.spf.store import SpfText
from ifcj.model.findings import Finding
from ifcj.model.wording import counted

_MOST_NAMED = 10_000
_BLANK = bytes(byte if byte in b"\r\n" else 32 for byte in range(256))

_NAME = rb"(?i:IFC)\w++"
_SIMPLE = rb"(?:#\d{1,%d}+|-?\d{1,99}+(?:\.\d*+(?:[Ee][-+]?\d++)?+)?+|[$*]|\.\w++\.|%b)" % (NUMBER_DIGITS, STRING)


def _list_of(value: bytes) -> bytes:
    return rb"\(\s*+(?:%b\s*+(?:,\s*+|(?=\))))*+\)" % value


def _plain_value(depth: int) -> bytes:
    lists = b"|" + _list_of(_plain_value(depth - 1)) if depth else b""
    return rb"(?>%b|%b\(%b\)%b)" % (_SIMPLE, _NAME, _SIMPLE, lists)


# A run of instances that are plainly sound. It only saves time: the careful parser judges whatever it stops at.
PLAIN_RUN = re.compile(
    rb"(?:\s*+(?:#\d{1,%d}+\s*+=\s*+%b\s*+%b\s*+)?+;)*+" % (NUMBER_DIGITS, _NAME, _list_of(_plain_value(2)))
).match

_HEAD = rb"#\d++\s*+=\s*+(?:\w++\s*+)?+\("
_MARK = rb"(?:ENDSEC|DATA|" + END.encode() + rb")\s*+;|FILE_[A-Z]++\s*+\("
_HAS_HEAD = re.compile(_HEAD).search
_HEAD_OF_A_LINE = re.compile(rb"[\r\n][ \t]*+#\d++\s*+=").search
_SHORT_GAP = re.compile(SHORT_GAP).match
# In damaged text: where a statement may begin, and the strings and comments in which that would be an illusion.
_LANDMARK = re.compile(
    rb"(?P<before>" + _HEAD + rb")|(?P<after>;(?=[ \t]*+(?:[\r\n]|#\d++[\s=]*+[A-Za-z(;]|/\*|" + _MARK + rb"))"
    rb"|[\r\n](?=[ \t]*+(?:#\d++\s*+=|" + _MARK + rb")))"
    rb"|(?P<opening>[(,]\s*+(?='))|(?P<stray>')|(?P<comment>" + SHORT_COMMENT + rb")"
).search
_WHOLE_STRING = re.compile(STRING + rb"(?=\s*+[,)])").match
# A #number before a comma or a closing parenthesis is a reference, in the remains of an instance.
_SUBJECT = re.compile(
    rb"#(?:0(?=\d))*+(\d{1,%d}+)\s*+(?:[^\d,)]|\)\w|(?<=\s)\Z)|(FILE_[A-Z]{1,20})\b" % NUMBER_DIGITS
).match


def without_damage(spf: SpfText) -> tuple[bytes, list[Finding]]:
    """The text with each damaged statement blank, and a finding for each. A limit is still refused."""
    text, codec = spf.text[:], spf.parser.charset.raw
    mended = bytearray(text)
    found: list[tuple[int | None, Finding]] = []
    unnamed = 0
    for start, stop, fault in _damage(spf, text.rstrip(PADDING)):
        mended[start:stop] = text[start:stop].translate(_BLANK)
        if len(found) < _MOST_NAMED:
            found.append((fault.offset if fault.offset < stop else start, _loss(text[start:stop], fault, codec)))
        else:
            unnamed += 1
    if unnamed:
        offset, last = found[-1]
        found[-1] = offset, replace(last, message=f"{last.message} (and {unnamed:,} more after it are left out)")
    return bytes(mended), placed(text, found, codec)


def _damage(spf: SpfText, text: bytes) -> Iterator[tuple[int, int, Broken]]:
    """Where each damaged statement starts and stops, and its fault."""
    start, in_header = after_bom(text), True
    # An open comment is searched to the end of the text. Once such failures have cost this many bytes, a
    # statement must end before the next one seems to begin, which keeps the time linear.
    patience = 8 * len(text) + (1 << 20)
    while True:
        if not in_header and (run := PLAIN_RUN(text, start)):
            start = run.end()
        start = after_gap(text, start) if patience > 0 else _after_short_gap(text, start)
        # The strict reader judges a last line that is cut short.
        if len(text) - start <= len(END) and END.encode().startswith(text[start:].upper()):
            return
        window, base = (text, 0) if patience > 0 else (text[start : _resumption(text, start)], start)
        try:
            if in_header and (entry := header_statement(window, start - base, spf.parser)):
                start = base + entry.end
                continue
            in_header = False
            if not text.startswith(b";", start):
                statement = spf.parser.statement(window, start - base)
                if statement.number is None and statement.keyword == END:
                    return
                if statement.number is None and statement.keyword not in ("DATA", "ENDSEC"):
                    raise Broken(f"expected a #number before {statement.keyword[:60]!r}", statement.start)
                start = base + statement.end - 1
            start += 1
        except Broken as broken:
            if broken.depth:
                raise spf.error(broken, base) from None
            patience -= base + (len(window) if broken.unfinished else broken.offset) - start
            fault, stop = replace(broken, offset=base + broken.offset), _resumption(text, start)
            if broken.unfinished and base + len(window) < len(text):
                fault = Broken("it does not end before the next statement", start)
            yield start, stop, fault
            start = stop


def _after_short_gap(text: bytes, offset: int) -> int:
    gap = _SHORT_GAP(text, offset)
    return gap.end() if gap else offset


def _resumption(text: bytes, start: int) -> int:
    """Where the statement after the damaged one at `start` begins. No apostrophe is trusted to be paired."""
    offset, quotes_are_sound = start + 1, True
    while landmark := _LANDMARK(text, offset):
        kind, offset = landmark.lastgroup, landmark.end()
        if kind in ("before", "after"):
            return landmark.start() if kind == "before" else offset
        if kind == "opening" and (string := _WHOLE_STRING(text, offset)) and not _spans_statements(string[0]):
            offset = string.end()
        elif kind == "stray":
            quotes_are_sound = False
        elif kind == "comment" and not quotes_are_sound:
            offset = landmark.start() + 2
    return len(text)


def _spans_statements(string: bytes) -> bool:
    """Whether this is rather the text from a string that is not closed to the opening of a later one."""
    return bool(_HEAD_OF_A_LINE(string) or (_HAS_HEAD(string) and string[:-1].rstrip().endswith((b"(", b","))))


def _loss(source: bytes, fault: Broken, codec: str) -> Finding:
    subject, source = _SUBJECT(source), source.rstrip()
    number = int(subject[1]) if subject and subject[1] else None
    if subject:
        what = f"#{number}" if subject[1] else subject[2].decode()
    else:
        what = f"a stretch of {counted(len(source), 'byte')}"
    shown = excerpt(source, 0, len(source), None, codec)
    message = f"{what} is damaged and left out: {fault.cause}"
    return Finding("syntax/damaged", "error", message, express_id=number, excerpt=shown)
