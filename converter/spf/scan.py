"""Finds the statements in SPF text, and each one's #number, type and GlobalId, without parsing their values."""

import re
from array import array
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate, chain, compress, count, repeat
from operator import add

from ifcj.converter.input.text import pieces, place
from ifcj.converter.spf.bulk import read_integers
from ifcj.converter.spf.parser import (
    COMMENT,
    NUMBER_DIGITS,
    STRING,
    STRING_OR_COMMENT,
    Broken,
    has_plain_quotes,
    slips_in,
)
from ifcj.converter.spf.store import BATCH_BYTES, SpfText
from ifcj.converter.spf.strings import has_many_apostrophes
from ifcj.model.findings import Finding
from ifcj.model.guid import GUID
from ifcj.model.index import items_at
from ifcj.model.values import Row
from ifcj.schemas.release import Release

END = "END-ISO-10303-21"
# What may follow the last statement.
PADDING = b" \t\r\n\f\x00\x1a"

_WHOLE_STATEMENTS = re.compile(rb"(?:(?:[^';/]++|" + STRING + rb"|" + COMMENT + rb"|/(?!\*))*+;)*+")
_HEAD = re.compile(rb";\s*+#(\d{1,%d}+)\s*+=\s*+([A-Za-z_]\w*+)\s*+\(" % NUMBER_DIGITS)
GUID_OF = re.compile(rb"[^(]*+\(\s*+'([0-3][\w$]{21})'\s*+[,)]").match
_HIDE = bytes.maketrans(b";=", b"  ")
_DOUBTFUL_ESCAPE = re.compile(
    rb"\\X(?:4\\|2\\(?!(?:[0-9A-CEFa-cef][0-9A-Fa-f]{3})*+\\X0\\)|(?<=\\\\X)(?<!X0\\\\X)2?\\)"
).search
_HIGH_BYTE = re.compile(rb"\\(?:X\\[89A-Fa-f]|S\\)").search
NO_GUID = b" " * 22
_MOST_SAMPLES = 200


@dataclass(slots=True)
class Scan:
    """What one chunk holds. `codes` are indices into `names`, and `rooted` into the other arrays."""

    starts: "array[int]" = field(default_factory=lambda: array("q"))
    lengths: "array[int]" = field(default_factory=lambda: array("q"))
    numbers: "array[int]" = field(default_factory=lambda: array("q"))
    codes: "array[int]" = field(default_factory=lambda: array("I"))
    names: list[str] = field(default_factory=list)
    rooted: list[int] = field(default_factory=list)
    guids: bytes = b""
    # Each statement that is no instance, such as ENDSEC: its keyword, values, start and end.
    marks: list[tuple[str, Row, int, int]] = field(default_factory=list)
    # For each kind of slip that the parser passes over, the offset of the first in each statement.
    slips: dict[Finding, list[int]] = field(default_factory=dict)
    # The offset and the fault of each string with a broken escape.
    escape_faults: list[tuple[int, str]] = field(default_factory=list)
    # The offset and the content of some strings whose bytes might be in another encoding.
    samples: list[tuple[int, bytes]] = field(default_factory=list)


@dataclass(frozen=True)
class Scanner(SpfText):
    release: Release

    def chunks(self, start: int) -> Iterator[tuple[int, int]]:
        """Split the text into spans of whole statements. What follows the last statement is in none."""
        size = first_size = min(self.step_size, self.limits.instance_size)
        while start < len(self.text):
            length = self.whole_statements(self.text[start : start + size])
            if length:
                yield start, start + length
                start, size = start + length, first_size
            elif start + size >= len(self.text):
                return
            elif size >= self.limits.instance_size:
                head = self.text[start : start + 100]
                start += len(head) - len(head.lstrip())
                raise self.limits.refusal("instance_size", self.file, *place(self.text, start))
            else:
                size = min(size * 4, self.limits.instance_size)

    def whole_statements(self, window: bytes) -> int:
        return whole_statements(window)

    def scan(self, span: tuple[int, int]) -> Scan:
        base, chunk = span[0], self.text[span[0] : span[1]]
        masked = _masked(chunk)
        lengths = list(map(add, map(len, masked.split(b";")), repeat(1)))[:-1]
        heads = _HEAD.split(b";" + masked)
        found = Scan()
        try:
            if len(heads) // 3 == len(lengths) == masked.count(b"="):
                numbers, keywords = heads[1::3], heads[2::3]
                starts = list(accumulate(lengths[:-1], initial=base))
            else:
                numbers, keywords, starts, lengths = self._one_by_one(chunk, masked, lengths, base, found)
            found.numbers, found.starts, found.lengths = map(_narrow, (read_integers(numbers), starts, lengths))
            self._note_types(keywords, found)
            found.guids = b"".join([self._guid(chunk, masked, starts[each] - base) for each in found.rooted])
        except Broken as fault:
            raise self.error(fault, base) from None
        self.note_strings(chunk, chunk, [(0, len(chunk))], base, found)
        note_slips(chunk, masked, base, found)
        return found

    def _one_by_one(
        self, chunk: bytes, masked: bytes, lengths: list[int], base: int, found: Scan
    ) -> tuple[list[bytes], list[bytes], list[int], list[int]]:
        numbers, keywords, starts, kept_lengths = [], [], list[int](), []
        for start, length in zip(accumulate(lengths, initial=0), lengths, strict=False):
            source = masked[start : start + length]
            if (head := _HEAD.match(b";" + source)) and source.count(b"=") == 1:
                number, keyword = head.groups()
            elif source.strip() == b";":
                continue
            else:
                try:
                    statement = self.parser.statement(chunk, start)
                except Broken:
                    # After a stray apostrophe, a semicolon in a string seems to end the statement that has the fault.
                    if starts:
                        self.parser.statement(chunk, starts[-1] - base)
                    raise
                if statement.number is None:
                    found.marks.append((statement.keyword, statement.row, base + statement.start, base + statement.end))
                    if statement.keyword == END:
                        break
                    continue
                number, keyword = b"%d" % statement.number, statement.keyword.encode()
            numbers.append(number)
            keywords.append(keyword)
            starts.append(base + start)
            kept_lengths.append(length)
        return numbers, keywords, starts, kept_lengths

    def _note_types(self, keywords: list[bytes], found: Scan) -> None:
        codes = defaultdict[bytes, int](count().__next__)
        found.codes = array("I", map(codes.__getitem__, keywords))
        found.names = [self.release.spell(name) if name[0] != "(" else name for name in map(bytes.decode, codes)]
        roots = self.release.family("IfcRoot")
        rooted = [name in roots for name in found.names]
        if any(rooted):
            found.rooted = list(compress(count(), items_at(rooted, found.codes)))

    def _guid(self, chunk: bytes, masked: bytes, start: int) -> bytes:
        return match[1] if (match := GUID_OF(masked, start)) else self.parsed_guid(chunk, start)

    def parsed_guid(self, chunk: bytes, start: int) -> bytes:
        first = next(iter(self.parser.statement(chunk, start).row), None)
        return first.encode() if type(first) is str and GUID.fullmatch(first) else NO_GUID

    def note_strings(self, chunk: bytes, odd: bytes, spans: Iterable[tuple[int, int]], base: int, found: Scan) -> None:
        """Note the broken escapes, and some strings that may be in another encoding.

        The `spans` hold all statements with such strings. A look at `odd`, which is their text, mostly spares the rest.
        """
        charset = self.parser.charset
        raw_is_guessed = charset.raw != "utf-8"
        may_be_broken = b"\\" in odd and _DOUBTFUL_ESCAPE(odd)
        if not (may_be_broken or (b"\\" in odd and _HIGH_BYTE(odd)) or (raw_is_guessed and not odd.isascii())):
            return
        for token in chain.from_iterable(STRING_OR_COMMENT.finditer(chunk, *span) for span in spans):
            literal = (token[1] or b"")[1:-1]
            if may_be_broken and _DOUBTFUL_ESCAPE(literal) and (fault := charset.escape_fault(literal)):
                found.escape_faults.append((base + token.start(), fault))
            if len(found.samples) < _MOST_SAMPLES:
                if _HIGH_BYTE(literal) or (raw_is_guessed and not literal.isascii()):
                    found.samples.append((base + token.start(), literal[:2000]))
            elif not may_be_broken:
                return


def note_slips(chunk: bytes, masked: bytes, base: int, found: Scan) -> None:
    end = next((end - base for keyword, _, _, end in found.marks if keyword == END), len(chunk))
    noted: dict[str, int] = {}
    for offset, slip in slips_in(chunk[:end], masked):
        position = bisect_right(found.starts, base + offset)
        if noted.get(slip.rule) != position:
            noted[slip.rule] = position
            found.slips.setdefault(slip, []).append(base + offset)


def whole_statements(window: bytes) -> int:
    """How many bytes at the start of the window are whole statements."""
    end = window.rfind(b";") + 1
    if end == 0 or (has_plain_quotes(window) and window.count(b"'", 0, end) % 2 == 0):
        return end
    if end > BATCH_BYTES and has_plain_quotes(window) and not _ends_a_statement(window):
        return 0
    match = _WHOLE_STATEMENTS.match(window, 0, end)
    return match.end() if match else 0


def _ends_a_statement(window: bytes) -> bool:
    """Whether a semicolon stands outside the strings. On a huge string, this is many times as fast as the regex."""
    inside = 0
    for piece in pieces(window):
        parts = piece.replace(b"''", b"").split(b"'")
        if any(b";" in part for part in parts[inside::2]):
            return True
        inside = (inside + len(parts) - 1) % 2
    return False


def _narrow(numbers: list[int]) -> "array[int]":
    try:
        return array("I", numbers)
    except OverflowError:
        return array("q", numbers)


def _masked(chunk: bytes) -> bytes:
    """The chunk at the same length, with comments blank and no ';' or '=' in a string."""
    if not has_plain_quotes(chunk) or has_many_apostrophes(chunk):
        return STRING_OR_COMMENT.sub(lambda each: each[1].translate(_HIDE) if each[1] else b" " * len(each[0]), chunk)
    parts = chunk.split(b"'")
    inside = b"'".join(parts[1::2])
    if b";" not in inside and b"=" not in inside:
        return chunk
    parts[1::2] = inside.translate(_HIDE).split(b"'")
    return b"'".join(parts)
