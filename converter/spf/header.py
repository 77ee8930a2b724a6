"""Reads the header section of SPF, and says what is wrong with a header."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from ifcj.converter.input.text import after_bom
from ifcj.converter.spf.parser import STRING_OR_COMMENT, Broken, Parser, after_gap
from ifcj.model.header import ENTRIES
from ifcj.model.values import Row
from ifcj.model.wording import show


class HeaderSection(NamedTuple):
    entries: tuple[tuple[str, Row], ...]
    # Where the first entry of each name starts.
    offsets: dict[str, int]
    # Where the DATA section starts.
    end: int


def read_header(text: bytes, parser: Parser) -> HeaderSection:
    """Parse from the start of the file to its DATA section."""
    offset = after_bom(text)
    entries: list[tuple[str, Row]] = []
    offsets: dict[str, int] = {}
    while True:
        if after_gap(text, offset) == len(text):
            raise Broken("the file is truncated: it ends before its DATA section", len(text), unfinished=True)
        statement = parser.statement(text, offset, "a header entry")
        if statement.keyword in ("DATA", "ANCHOR", "REFERENCE", "END-ISO-10303-21") or statement.number is not None:
            return HeaderSection(tuple(entries), offsets, offset)
        if statement.offsets:
            if "-" in statement.keyword:
                raise Broken(f"{statement.keyword[:60]} cannot be the name of a header entry", statement.start)
            entries.append((statement.keyword, statement.row))
            offsets.setdefault(statement.keyword, statement.start)
        elif statement.keyword not in ("ISO-10303-21", "HEADER", "ENDSEC"):
            raise Broken(f"expected a header entry but found {statement.keyword[:60]!r}", statement.start)
        offset = statement.end


def literals_in(text: bytes) -> list[tuple[int, bytes]]:
    """The offset and the content of each string."""
    return [(token.start(), token[1][1:-1]) for token in STRING_OR_COMMENT.finditer(text) if token[1]]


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
