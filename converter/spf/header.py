"""Reads the header section of SPF, and says what is wrong with a header."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ifcj.converter.input.text import after_bom
from ifcj.converter.spf.parser import (
    COMMENT,
    GAP,
    SHORT_COMMENT,
    SHORT_GAP,
    STRING,
    STRING_OR_COMMENT,
    Broken,
    Parser,
    after_gap,
    slips_in,
)
from ifcj.model.findings import Finding
from ifcj.model.header import ENTRIES
from ifcj.model.times import time_of
from ifcj.model.values import Row
from ifcj.model.wording import show

# The sections that the third edition allows between the header and the data, and what is lost with each.
_LINKING = {
    "ANCHOR": "the ANCHOR section is not kept, so other files can no longer refer to instances by its names",
    "REFERENCE": "the REFERENCE section is not kept, so references to the instances of other files lead nowhere",
}
_TO_ENDSEC = re.compile(
    rb"(?:(?:<[^<>]*+>|[^;'</]++|" + STRING + rb"|" + COMMENT + rb")*+;)*?" + GAP + rb"(?i:ENDSEC)" + GAP + rb";"
).match
_ENTRY_END = re.compile(rb"\)%b;(?=%b(?:!?\w++%b[(;]|#\d|\Z))" % ((SHORT_GAP,) * 3)).search
# An apostrophe ends its string only if the entry ends after it, or the next value begins.
_CLOSES = rb"%b(?:,?%b\)%b)*+(?:;\Z|,%b(?:\(%b)*+(?:'|[$*]?%b[,)]))" % ((SHORT_GAP,) * 6)
_LOOSE_STRING = re.compile(rb"'(.*?)'(?=" + _CLOSES + rb")|'.*|" + SHORT_COMMENT, re.S)
_APOSTROPHES = re.compile(rb"(\\\\|\\S\\'(?!'))|''?")
_LONGEST_MENDED = 1 << 14


class HeaderSection(NamedTuple):
    entries: tuple[tuple[str, Row], ...]
    # Where the first entry of each name starts.
    offsets: dict[str, int]
    # Where the DATA section starts.
    end: int
    # The offset and the content of each string.
    literals: list[tuple[int, bytes]]
    notes: list[tuple[int, Finding]]


class HeaderStatement(NamedTuple):
    """A statement before the data, or a whole ANCHOR or REFERENCE section. Only an entry has a `row`."""

    keyword: str
    row: Row | None
    start: int
    end: int
    # The entry with its apostrophes doubled, if it had to be mended.
    mended: bytes | None = None


def read_header(text: bytes, parser: Parser) -> HeaderSection:
    """Parse from the start of the file to its DATA section."""
    offset = after_bom(text)
    entries: list[tuple[str, Row]] = []
    offsets: dict[str, int] = {}
    literals: list[tuple[int, bytes]] = []
    notes: list[tuple[int, Finding]] = []
    while statement := header_statement(text, offset, parser):
        keyword, row, start, end, mended = statement
        if row is not None:
            entries.append((keyword, row))
            offsets.setdefault(keyword, start)
        if mended:
            message = f"a string in {keyword} has an apostrophe that is not doubled; it is read as part of the text"
            notes.append((start, Finding("syntax/header", "warning", message)))
        if row is None and keyword in _LINKING:
            notes.append((start, Finding("syntax/section", "warning", _LINKING[keyword])))
        else:
            source = text[offset:start] + mended if mended else text[offset:end]
            literals += [
                (offset + each.start(), each[1][1:-1]) for each in STRING_OR_COMMENT.finditer(source) if each[1]
            ]
            firsts: dict[Finding, int] = {}
            for at, slip in slips_in(source, None if b"/*" in source else source):
                firsts.setdefault(slip, offset + at)
            notes += [(at, slip) for slip, at in firsts.items()]
        offset = end
    return HeaderSection(tuple(entries), offsets, offset, literals, notes)


def header_statement(text: bytes, offset: int, parser: Parser) -> HeaderStatement | None:
    """The statement at this offset, or None if the data begins there."""
    start = after_gap(text, offset)
    if start == len(text):
        cause = "the file is truncated: it ends before its DATA section"
        raise Broken(cause, len(text), unfinished=True, recoverable=False)
    if text.startswith(b"#", start):
        return None
    try:
        statement = parser.statement(text, start, "a header entry")
    except Broken:
        if mended := _with_doubled_apostrophes(text, start, parser):
            return mended
        raise
    keyword = statement.keyword
    if keyword in ("DATA", "END-ISO-10303-21"):
        return None
    if keyword in _LINKING:
        if statement.offsets or not (section := _TO_ENDSEC(text, statement.end)):
            raise Broken(f"this {keyword} section is malformed, or the file is truncated", start, unfinished=True)
        return HeaderStatement(keyword, None, start, section.end())
    if statement.offsets and "-" in keyword:
        raise Broken(f"{keyword[:60]} cannot be the name of a header entry", start)
    if not statement.offsets and keyword not in ("ISO-10303-21", "HEADER", "ENDSEC"):
        raise Broken(f"expected a header entry but found {keyword[:60]!r}", start)
    return HeaderStatement(keyword, statement.row if statement.offsets else None, start, statement.end)


def _with_doubled_apostrophes(text: bytes, start: int, parser: Parser) -> HeaderStatement | None:
    """The entry at `start`, if its only fault is that apostrophes in its strings are not doubled."""

    def doubled(token: re.Match[bytes]) -> bytes:
        return b"'%b'" % _APOSTROPHES.sub(lambda each: each[1] or b"''", token[1]) if token[1] else token[0]

    if not (end := _ENTRY_END(text, start, start + _LONGEST_MENDED)):
        return None
    mended = _LOOSE_STRING.sub(doubled, text[start : end.end()])
    try:
        statement = parser.statement(mended)
    except Broken:
        return None
    keyword, row = statement.keyword, statement.row
    # A missing apostrophe or comma would join two values, which their count gives away.
    fits = len(row) == len(ENTRIES[keyword]) if keyword in ENTRIES else keyword not in ("DATA", *_LINKING)
    if not fits or "-" in keyword or not statement.offsets or statement.end < len(mended):
        return None
    return HeaderStatement(keyword, row, start, end.end(), mended)


def declared_schema(entries: tuple[tuple[str, Row], ...]) -> str | None:
    """The first name in FILE_SCHEMA, also where an exporter forgot the list around it."""
    value: Any = next((row for keyword, row in entries if keyword == "FILE_SCHEMA"), None)
    while type(value) is tuple and value:
        value = value[0]
    return value if type(value) is str and value.strip() else None


def header_faults(entries: tuple[tuple[str, Row], ...]) -> Iterator[tuple[str, str]]:
    """The keyword and the fault of each mandatory entry that is missing, repeated or malformed."""
    for keyword in ENTRIES:
        rows = [row for name, row in entries if name == keyword]
        if len(rows) != 1:
            yield keyword, f"the header has {keyword} {len(rows)} times" if rows else f"the header has no {keyword}"
        for row in rows[:1]:
            yield from ((keyword, fault) for fault in entry_faults(keyword, row))


def entry_faults(keyword: str, row: Row) -> Iterator[str]:
    declared = ENTRIES[keyword]
    if len(row) != len(declared):
        yield f"{keyword} has {len(row)} values where the standard has {len(declared)}"
        return
    for (name, is_list), value in zip(declared.items(), row, strict=True):
        if is_list and not (type(value) is tuple and value and all(type(item) is str for item in value)):
            yield f"{name} in {keyword} must be a list of one or more strings, but is {show(value)}"
        elif not is_list and type(value) is not str:
            yield f"{name} in {keyword} must be a string, but is {show(value)}"


def time_note(entries: tuple[tuple[str, Row], ...]) -> Finding | None:
    """The note on a time stamp that is not ISO 8601 (clause 8.2). An empty one claims no time."""
    row = next((row for keyword, row in entries if keyword == "FILE_NAME"), ())
    stamp = row[1] if len(row) == len(ENTRIES["FILE_NAME"]) else None
    if type(stamp) is not str or not stamp or (" " not in stamp and time_of("IfcDateTime", stamp)):
        return None
    message = f"the header's time stamp {show(stamp)} is not ISO 8601, such as 2024-01-31T14:30:00; it is kept as it is"
    headline, advice = "The header's time stamp is not in the standard's form", "Write it as 2024-01-31T14:30:00."
    return Finding("syntax/header", "note", message, headline=headline, advice=advice)
