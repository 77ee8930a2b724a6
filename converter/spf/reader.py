"""Reads SPF into a model, and finds where findings stand in it."""

import re
from array import array
from bisect import bisect_right
from collections import Counter, deque
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from ifcj.converter.input.encoding import Decoded, decoded_anew
from ifcj.converter.input.schema_name import choose_release
from ifcj.converter.input.text import excerpt, pieces, place, placed
from ifcj.converter.spf.header import HeaderSection, declared_schema, header_faults, read_header, time_note
from ifcj.converter.spf.parser import Broken, Parser, after_gap
from ifcj.converter.spf.scan import END, PADDING, Scan, Scanner, whole_statements
from ifcj.converter.spf.store import SpfStore, SpfText, store_of
from ifcj.converter.spf.strings import Charset
from ifcj.model.errors import ReadError
from ifcj.model.findings import Excerpt, Finding, amended
from ifcj.model.header import Header
from ifcj.model.index import Index, items_at
from ifcj.model.limits import LIST_DEPTH, Limits
from ifcj.model.model import Model
from ifcj.model.values import Ref, Row
from ifcj.model.wording import show
from ifcj.model.work import Runner
from ifcj.schemas.release import Release

_PLAIN = re.compile(rb"[ -\[\]-~]*").fullmatch
# buildingSMART puts the signature into a comment, so that older readers pass over it.
_SIGNATURE = re.compile(rb"(?:^|/\*)[ \t]*+SIGNATURE(?:\s*+;|[\r\n]|[ \t][\w\s+/=]*?ENDSEC)", re.M).search
_INSTANCE = re.compile(rb"#\d+\s*=\s*\w+\s*\(").search
_MOST_SLIPS = 1000
_MOST_SAMPLES = 2000
_FIRST_WINDOW = 1 << 16


def read_spf(
    source: Decoded, schema: str | None, limits: Limits, run: Runner, *, streaming: bool = False, recover: bool = False
) -> Model:
    """Index the statements. Their values are parsed, and so checked, only when something reads them.

    With `streaming` a file stays on disk, which suits work that goes through it in order. With `recover` all
    values are checked at once, and a file with a syntax error is read again without what is damaged.
    """
    if not recover:
        return _indexed(source, schema, limits, run, streaming)
    with suppress(ReadError):
        return _verified(_indexed(source, schema, limits, run, streaming), run)
    from ifcj.converter.spf.recovery import without_damage

    text, losses = without_damage(_spf_text(source, limits))
    return _indexed(decoded_anew(source, text), schema, limits, run, streaming, losses)


def _verified(model: Model, run: Runner) -> Model:
    store = store_of(model)
    deque(run("parsing", SpfStore.verify, store, store.all_batches(long=True)), maxlen=0)
    return model


def _spf_text(source: Decoded, limits: Limits) -> SpfText:
    parser = Parser(Charset(source.raw, source.escaped), depth=min(limits.depth, LIST_DEPTH))
    return SpfText(source.file, source.text, parser, limits)


def _indexed(
    source: Decoded,
    schema: str | None,
    limits: Limits,
    run: Runner,
    streaming: bool,
    losses: list[Finding] | None = None,
) -> Model:
    """`losses` are given for a text whose damage was taken out. Such a text may be truncated."""
    spf = _spf_text(source, limits)
    file, text, parser = spf.file, spf.text, spf.parser
    section = _header_section(spf)
    declared = declared_schema(section.entries)
    name, release, notes = choose_release(declared, schema, file)
    entries = section.entries
    if name != (declared or "").strip().upper():
        entries = (*(entry for entry in entries if entry[0] != "FILE_SCHEMA"), ("FILE_SCHEMA", ((name,),)))

    scanner = _kind_of_scanner(spf)(file, text, replace(parser, spell=release.spell), limits, release)
    data = _DataSections(scanner, section.end)
    chunks = list(scanner.chunks(section.end))
    data.read(run("reading", type(scanner).scan, scanner, chunks, threads=scanner.is_large))
    data.check_end(may_be_truncated=losses is not None)
    arrays = data.starts, data.lengths, data.rooted
    store = SpfStore(file, text if streaming else text[:], scanner.parser, limits, *arrays, b"".join(data.guids))
    index = data.index(store)
    data.note_strings(section.literals)
    data.note_slips()
    data.notes += section.notes
    for keyword, fault in header_faults(section.entries):
        data.notes.append((section.offsets.get(keyword, 0), Finding("syntax/header", "warning", fault)))
    if note := time_note(section.entries):
        data.notes.append((section.offsets["FILE_NAME"], note))

    notes = [*source.notes, *notes, *(losses or ()), *placed(store.text, data.notes, source.raw)]
    return Model(file, release, Header(name, entries), index, store, SpfLocator(store, index, release), notes)


def _kind_of_scanner(spf: SpfText) -> type[Scanner]:
    if not spf.is_large:
        return Scanner
    from ifcj.converter.spf.arrays.scan import ArrayScanner

    return ArrayScanner


@dataclass(frozen=True, slots=True)
class SpfLocator:
    store: SpfStore
    index: Index
    release: Release

    def locate(self, findings: Sequence[Finding]) -> list[Finding]:
        wanted: dict[int | None, set[str | None]] = {}
        for finding in findings:
            if finding.line is None:
                wanted.setdefault(finding.express_id, set()).add(finding.attribute)
        found = {number: self._excerpts(number, each) for number, each in wanted.items()}
        located: list[tuple[int | None, Finding]] = []
        for each in findings:
            if each.line is None and (shown := found.get(each.express_id)):
                located.append((shown[0], amended(each, excerpt=shown[1][each.attribute])))
            else:
                located.append((None, each))
        return placed(self.store.text, located, self.store.parser.charset.raw)

    def missing(self, number: Ref) -> str:
        return repr(number)

    def _excerpts(self, number: int | None, attributes: set[str | None]) -> tuple[int, dict[Any, Excerpt]] | None:
        """Where the instance starts, and the excerpt for each of these attributes."""
        if number is None or (position := self.index.position(number)) < 0:
            return None
        source = self.store.source(position)
        # With no attribute to mark and no comment around it, the statement need not be parsed.
        if (
            attributes == {None}
            and b"/*" not in source
            and (bare := source.strip()).endswith(b";")
            and bare[:1] == b"#"
        ):
            whole = excerpt(bare, 0, len(bare), None, self.store.parser.charset.raw)
            return self.store.starts[position] + source.index(b"#"), {None: whole}
        statement = self.store.statement(position)
        entity, offsets = self.release.entity(statement.keyword), statement.offsets
        shown = {}
        for attribute in attributes:
            span = None
            place = entity.positions.get(attribute, len(offsets)) if entity and attribute else len(offsets)
            if place + 1 < len(offsets):
                start, stop = offsets[place : place + 2]
                span = start, start + len(source[start:stop].rstrip().removesuffix(b",").rstrip())
            shown[attribute] = excerpt(source, statement.start, statement.end, span, self.store.parser.charset.raw)
        return self.store.starts[position] + statement.start, shown


def _header_section(spf: SpfText) -> HeaderSection:
    text, limits, size = spf.text, spf.limits, _FIRST_WINDOW
    while True:
        window = text[:size]
        if _FIRST_WINDOW < size < len(text):  # An entry that is past the limit is not parsed to find that out.
            window = window[: whole_statements(window)]
        try:
            return read_header(window, spf.parser)
        except Broken as fault:
            cut_short = fault.unfinished or fault.offset > size - 100
            if size >= len(text) or not cut_short:
                # Nothing can be recovered from a file that has no data.
                has_data = fault.recoverable and any(_INSTANCE(piece) for piece in pieces(text))
                raise spf.error(replace(fault, recoverable=has_data)) from None
            if size >= limits.instance_size:
                raise limits.refusal("instance_size", spf.file, *place(text, fault.offset)) from None
            size = min(size * 16, limits.instance_size)


class _DataSections:
    """Gathers the scans of the DATA sections."""

    def __init__(self, scanner: Scanner, start: int) -> None:
        self.scanner, self.reached = scanner, start
        self.inside = self.ended = False
        self.sections = 0
        width = "I" if len(scanner.text) < 1 << 32 else "q"
        self.starts, self.lengths = array(width), array(width)
        self.rooted, self.numbers, self.codes = array("i"), array("I"), array("H")
        self.names: dict[str, int] = {}
        self.guids: list[bytes] = []
        self.escape_faults: list[tuple[int, str]] = []
        self.samples: list[tuple[int, bytes]] = []
        self.slips: dict[Finding, list[int]] = {}
        self.slip_counts = Counter[Finding]()
        self.notes: list[tuple[int, Finding]] = []

    def read(self, scans: Iterable[Scan]) -> None:
        for scan in scans:
            self._follow_sections(scan)
            known = [self.names.setdefault(name, len(self.names)) for name in scan.names]
            if len(self.names) >= 1 << 16 and self.codes.typecode == "H":
                self.codes = array("I", self.codes)
            if self.numbers.typecode == "I" and scan.numbers.typecode == "q":
                self.numbers = array("q", self.numbers)
            self.rooted.extend([len(self.numbers) + each for each in scan.rooted])
            self.codes += self._recoded(scan.codes, known)
            pairs = (self.numbers, scan.numbers), (self.starts, scan.starts), (self.lengths, scan.lengths)
            for gathered, more in pairs:
                gathered += more if more.typecode == gathered.typecode else array(gathered.typecode, more)
            self.guids.append(scan.guids)
            self.escape_faults += scan.escape_faults
            self.samples += scan.samples[: _MOST_SAMPLES - len(self.samples)]
            for slip, offsets in scan.slips.items():
                self.slips.setdefault(slip, []).extend(offsets[: max(_MOST_SLIPS - self.slip_counts[slip], 0)])
                self.slip_counts[slip] += len(offsets)
            if self.ended:
                return

    def check_end(self, may_be_truncated: bool) -> None:
        """Judge what follows the last statement."""
        text = self.scanner.text
        if self.ended:
            self._check_trailing_text()
            return
        tail = text[self.reached :].rstrip(PADDING)
        rest = tail[after_gap(tail) :]
        if rest.upper() == END.encode() or (END.encode().startswith(rest.upper()) and not self.inside):
            self._warn(self.reached + len(tail), "syntax/section", f"the file does not end with {END};")
        elif may_be_truncated:
            message = "the file is truncated: it ends before ENDSEC; and whatever followed is lost"
            self.notes.append((len(text), Finding("syntax/damaged", "error", message)))
        elif not rest:
            raise self._error("the file is truncated: it ends before ENDSEC;", self.reached + len(tail))
        else:
            offset = 0
            try:
                while True:
                    offset = self.scanner.parser.statement(tail, offset).end
            except Broken as fault:
                raise self.scanner.error(fault, self.reached) from None

    def index(self, store: SpfStore) -> Index:
        """The index, in which an instance that repeats a #number has a new one."""
        index = Index(self.numbers, self.codes, list(self.names))
        if index.distinct == len(index):
            return index
        referred = (max(store.references(batch)[0], default=0) for batch in store.all_batches())
        fresh, seen, numbers = max(max(self.numbers), *referred), set(), array("q", self.numbers)
        for position, number in enumerate(self.numbers):
            if number in seen:
                numbers[position] = fresh = fresh + 1
                message = f"#{number} is used twice; references lead to the first, and this one becomes #{fresh}"
                name = index.names[self.codes[position]]
                finding = Finding("syntax/duplicate-number", "error", message, express_id=number, type=name)
                self.notes.append((self.starts[position] + after_gap(store.source(position)), finding))
            seen.add(number)
        return Index(numbers, self.codes, index.names)

    def note_strings(self, in_header: list[tuple[int, bytes]]) -> None:
        """Note the broken escapes and a suspect encoding, in the instances and in the header."""
        charset = self.scanner.parser.charset
        header = [each for each in in_header if not _PLAIN(each[1])]
        faults = [
            (at, fault) for at, literal in header if b"\\X" in literal and (fault := charset.escape_fault(literal))
        ]
        found = [(offset, Finding("syntax/escape", "warning", fault)) for offset, fault in faults + self.escape_faults]
        if self.samples or header:
            from ifcj.converter.input.suspect import suspect_encoding

            if suspect := suspect_encoding(self.samples + header, charset.raw, charset.escaped, charset.unescaped):
                found.append(suspect)
        self.notes += [(offset, replace(each, express_id=self._number_at(offset))) for offset, each in found]

    def note_slips(self) -> None:
        """An exporter may make one slip in every instance, so past the first ones they are only counted."""
        for slip, offsets in self.slips.items():
            more = self.slip_counts[slip] - len(offsets)
            for offset in offsets:
                number = self._number_at(offset)
                message = slip.message if number is None else f"in #{number}, {slip.message}"
                if more and offset == offsets[-1]:
                    message += f" (and {more:,} more like it)"
                self.notes.append((offset, replace(slip, message=message, express_id=number)))

    def _recoded(self, codes: "array[int]", known: list[int]) -> "array[int]":
        if not self.scanner.is_large:
            return array(self.codes.typecode, items_at(known, codes))
        from ifcj.model.arrays import as_array, packed

        return packed(self.codes.typecode, as_array(known).take(codes))

    def _number_at(self, offset: int) -> int | None:
        position = bisect_right(self.starts, offset) - 1
        inside = position >= 0 and offset < self.starts[position] + self.lengths[position]
        return self.numbers[position] if inside else None

    def _follow_sections(self, scan: Scan) -> None:
        """Check that each instance stands in a DATA section."""
        instances = 0
        for keyword, row, start, end in [*scan.marks, ("", (), len(self.scanner.text), 0)]:
            before = bisect_right(scan.starts, start - 1, instances)
            if before > instances:
                if not self.inside:
                    self._warn(scan.starts[instances], "syntax/section", "instances stand outside a DATA section")
                    self.inside = True
                self.reached = scan.starts[before - 1] + scan.lengths[before - 1]
            instances = before
            if keyword:
                self._mark(keyword, row, start)
                self.reached = end

    def _mark(self, keyword: str, row: Row, start: int) -> None:
        if keyword == "DATA":
            if row:
                self._warn(start, "syntax/section", f"the DATA section's name and schema, {show(row)}, are not kept")
            self.sections += 1
            if self.sections == 2:
                message = "the file has several DATA sections; they are read and written as one"
                self.notes.append((start, Finding("syntax/section", "note", message)))
        elif keyword == END:
            self.ended = True
            if self.inside:
                self._warn(start, "syntax/section", "the DATA section does not end with ENDSEC;")
        elif keyword in ("ANCHOR", "REFERENCE", "SIGNATURE"):
            raise self._error(f"the {keyword} section cannot stand here", start)
        elif keyword != "ENDSEC":
            raise self._error(f"expected an instance such as #1=IFCWALL(…); but found {keyword[:60]!r}", start)
        self.inside = keyword == "DATA"

    def _check_trailing_text(self) -> None:
        for piece in pieces(self.scanner.text, self.reached):
            more = after_gap(piece := piece.strip(PADDING)) < len(piece)
            if more and _INSTANCE(piece):
                cause = f"more instances follow {END}; are two files joined?"
                raise self.scanner.error(Broken(cause, self.reached, recoverable=False))
            if _SIGNATURE(piece):
                self._warn(self.reached, "syntax/section", "the SIGNATURE after the end is neither checked nor kept")
                return
            if more:
                self._warn(self.reached, "syntax/section", f"the text after {END}; is not part of the model")
                return

    def _warn(self, offset: int, rule: str, message: str) -> None:
        self.notes.append((offset, Finding(rule, "warning", message)))

    def _error(self, cause: str, offset: int) -> Exception:
        return self.scanner.error(Broken(cause, offset))
