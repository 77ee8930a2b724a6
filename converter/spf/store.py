"""A model's instances, kept as SPF text and parsed on demand."""

import re
from array import array
from bisect import bisect_left
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, chain, compress, islice, pairwise
from operator import add
from threading import Lock
from typing import TYPE_CHECKING, Any

from ifcj.converter.input.text import FileText, Text, place
from ifcj.converter.spf.bulk import skip_rows
from ifcj.converter.spf.parser import Broken, Parser, Statement, may_have_comment
from ifcj.converter.spf.strings import CONTENT
from ifcj.converter.spf.templates import Disassembly, RowMaker, disassemble
from ifcj.model.errors import DamageError, ReadError
from ifcj.model.index import items_at
from ifcj.model.limits import Limits
from ifcj.model.model import Model
from ifcj.model.values import Row, references_in
from ifcj.model.work import arrays_pay

if TYPE_CHECKING:
    from ifcj.converter.spf.arrays.batch import Batch, Statements

BATCH_BYTES = 1 << 17
# Array code takes this many batches in one step, to spread the fixed cost of numpy's calls.
BATCHES_A_STEP = 4
# A longer statement has a template of its own, so remembering the template would gain nothing.
LONG = 1024
_PAGE = 32
# On fewer statements, the fixed cost of numpy's calls is more than they save.
_FEWEST_FOR_ARRAYS = 500
EACH_GUID = re.compile(rb".{22}", re.S).findall
_FIRST_STRING = re.compile(rb";[^(]*+\('(" + CONTENT + rb")',")


@dataclass(frozen=True)
class SpfText:
    file: str
    text: Text
    parser: Parser
    limits: Limits

    @property
    def is_large(self) -> bool:
        return arrays_pay(len(self.text))

    @property
    def step_size(self) -> int:
        """How many bytes of SPF one task takes, in a stage that is array code if the text is large."""
        return BATCH_BYTES * (BATCHES_A_STEP if self.is_large else 1)

    def error(self, fault: Broken, base: int = 0) -> ReadError:
        """The error for a fault in a piece of the text that starts at `base`."""
        where = self.file, *place(self.text, base + fault.offset, self.parser.charset.raw)
        if fault.depth:
            return self.limits.depth_refusal(fault.depth, *where)
        if not fault.recoverable:
            return ReadError(fault.cause, *where)
        advice = "--recover skips what is damaged and reads the rest"
        joint = " " if fault.cause.endswith("?") else "; "
        return DamageError(fault.cause + joint + advice, *where)


@dataclass(frozen=True)
class SpfStore(SpfText):
    """The statement at a position is `lengths[position]` bytes from `starts[position]`, with the gap before it."""

    starts: "array[int]"
    lengths: "array[int]"
    rooted: "array[int]"
    # The GlobalIds of the `rooted` positions, 22 bytes each, blank where one is not valid.
    packed_guids: bytes
    # Whether the text is just as the writer would write it, one statement a line.
    canonical: bool = False
    _lock: Any = field(default_factory=Lock, init=False, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        arrays = self.starts, self.lengths, self.rooted
        return SpfStore, (self.file, self.text, self.parser, self.limits, *arrays, self.packed_guids, self.canonical)

    def guids(self) -> tuple[Sequence[int], list[bytes]]:
        guids = EACH_GUID(self.packed_guids)
        return self.rooted, [each.strip() for each in guids] if b" " in self.packed_guids else guids

    def page(self, position: int) -> Sequence[int]:
        if self.lengths[position] > LONG:
            return [position]
        first = position - position % _PAGE
        return self.short(range(first, min(first + _PAGE, len(self.starts))))

    def batches(self, positions: Sequence[int], long: bool = False) -> list[Sequence[int]]:
        # How many bytes come before each position.
        if isinstance(positions, range) and positions.step == 1:
            offsets: Sequence[int] = memoryview(self.starts)[positions.start : positions.stop]
        elif self._arrays_pay(positions):
            offsets = self._arrays.offsets(positions)
        else:
            offsets = list(accumulate(items_at(self.lengths, positions), initial=0))
        found, first, size = [], 0, self.step_size if long else BATCH_BYTES
        while first < len(positions):
            stop = bisect_left(offsets, offsets[first] + size, first + 1, len(positions))
            if stop < len(positions) and offsets[len(positions) - 1] - offsets[stop] < size // 4:
                stop = len(positions)  # So little is left that it is not worth a batch.
            found.append(positions[first:stop])
            first = stop
        return found

    def all_batches(self, long: bool = False) -> list[Sequence[int]]:
        return self.batches(range(len(self.starts)), long)

    def rows(self, positions: Sequence[int]) -> list[Row]:
        with self._lock:
            if self._arrays_pay(positions):
                batch = self.taken_apart(positions, self.is_regular)
                regular: Sequence[int] = batch.regular().tolist()
                rows = self._maker.rows(batch.pieces.each_template(), batch.pieces.values(self.parser.charset))
            else:
                regular, pieces = self.disassembled(positions)
                rows = self._maker.rows(pieces.templates, pieces.values(self.parser.charset))
        if len(regular) == len(positions):
            return rows
        found = dict(zip(regular, rows, strict=True))
        return [found[each] if each in found else self.statement(each).row for each in positions]

    def disassembled(self, positions: Sequence[int]) -> tuple[Sequence[int], Disassembly]:
        """The positions whose statements are short and have a regular template, and those statements taken apart."""
        positions = self.short(positions)
        pieces = disassemble(self.joined(positions))
        # Without the irregular statements, the strings of the rest may be taken out in another way.
        while not all(map(self.is_regular, set(pieces.templates))):
            positions = list(compress(positions, map(self.is_regular, pieces.templates)))
            pieces = disassemble(self.joined(positions))
        return positions, pieces

    def taken_apart(self, positions: Any, is_regular: Callable[[bytes], bool]) -> "Batch":
        """`disassembled`, as array code."""
        return self._arrays.taken_apart(positions, LONG, is_regular)

    def is_regular(self, template: bytes) -> bool:
        return self._maker.is_regular(template)

    def references(self, positions: Sequence[int]) -> tuple[list[int], list[int]]:
        targets: list[int] = []
        counts: list[int] = []
        for batch in self.batches(positions, long=True):
            if self._arrays_pay(batch) or (self.is_large and max(items_at(self.lengths, batch)) > LONG):
                numbers, sizes = (each.tolist() for each in self.reference_arrays(batch))
            else:
                numbers, sizes = self.plain_references(batch)
            targets += numbers
            counts += sizes
        return targets, counts

    def reference_arrays(self, batch: Sequence[int]) -> tuple[Any, Any]:
        from ifcj.converter.spf.arrays.references import find_references
        from ifcj.model.arrays import as_array

        found = find_references(self._arrays.joined(batch))
        numbers, counts = (found.numbers, found.counts) if found else self.plain_references(batch)
        return as_array(numbers), as_array(counts)

    def attribute_references(self, batch: Sequence[int]) -> tuple[Any, Any, Any]:
        from ifcj.converter.spf.arrays.references import find_references
        from ifcj.model.arrays import as_array

        if found := find_references(self._arrays.joined(batch)):
            return found.numbers, found.counts, found.places()
        rows = [[references_in(value) for value in row] for row in self.rows(batch)]
        numbers = [number for row in rows for value in row for number in value]
        places = [place for row in rows for place, value in enumerate(row) for _ in value]
        return as_array(numbers), as_array([sum(map(len, row)) for row in rows]), as_array(places)

    def plain_references(self, batch: Sequence[int]) -> tuple[list[int], list[int]]:
        regular, pieces = self.disassembled(batch)
        counts = [template.count(b"#") - 1 for template in pieces.templates]
        if len(regular) == len(batch):
            return pieces.refs, counts
        numbers = iter(pieces.refs)
        known = {position: list(islice(numbers, count)) for position, count in zip(regular, counts, strict=True)}
        each = [known[at] if at in known else references_in(self.statement(at).row) for at in batch]
        return list(map(int, chain.from_iterable(each))), list(map(len, each))

    def first_strings(self, positions: Sequence[int]) -> list[str | None]:
        found: list[str | None] = []
        for batch in self.batches(positions):
            text = self.joined(batch)
            firsts = _FIRST_STRING.findall(b";" + text)
            # A semicolon in a string could pass for the end of a statement, and anything can stand in a comment.
            if len(firsts) == text.count(b";") == len(batch) and not may_have_comment(text):
                found += self.parser.charset.decode_all(firsts)
            else:
                found += (row[0] if row and type(row[0]) is str else None for row in self.rows(batch))
        return found

    def verify(self, positions: Sequence[int]) -> None:
        """Raise ReadError at the first syntax error in these statements. A regular template has none."""
        if self.is_large:
            others = self.taken_apart(positions, self.is_regular).others()
        else:
            others = sorted(set(positions).difference(self.disassembled(positions)[0]))
        for position in others:
            self.shortened(position)

    def parsed(self, positions: Sequence[int]) -> list[Row]:
        """`rows`, by the careful parser alone."""
        return [self.statement(position).row for position in positions]

    def shortened(self, position: int) -> Row:
        """The row. Array code leaves only the first items of a long list of numbers that are all alike."""
        if not self.is_large:
            return self.statement(position).row
        from ifcj.converter.spf.arrays.number_lists import read_list_shortened

        return self.statement(position, replace(self.parser, read_list=read_list_shortened)).row

    def values_at(self, position: int, places: Container[int]) -> Row:
        offsets = self.statement(position, replace(self.parser, read_list=skip_rows)).offsets
        source, spans = self.source(position), enumerate(pairwise(offsets))
        values = b"".join([source[start:stop] if place in places else b"$," for place, (start, stop) in spans])
        try:
            return self.parser.statement(b"#0=A(%b);" % values).row
        except Broken:  # The whole statement gives the error its place.
            return self.statement(position).row

    def size(self, positions: Sequence[int]) -> int:
        return sum(items_at(self.lengths, positions))

    def short(self, positions: Sequence[int]) -> Sequence[int]:
        if max(items_at(self.lengths, positions), default=0) <= LONG:
            return positions
        return [position for position in positions if self.lengths[position] <= LONG]

    def statement(self, position: int, parser: Parser | None = None) -> Statement:
        """The parsed statement, with offsets from `starts[position]`."""
        try:
            return (parser or self.parser).statement(self.source(position))
        except Broken as fault:
            raise self.error(fault, self.starts[position]) from None

    def source(self, position: int) -> bytes:
        start = self.starts[position]
        return self.text[start : start + self.lengths[position]]

    def joined(self, positions: Sequence[int]) -> bytes:
        """The statements at these positions, one after another. `Statements.joined` is the array twin."""
        if not positions:
            return b""
        if self._arrays_pay(positions):
            return self._arrays.joined(positions)
        text, starts = self.text, self.starts
        if isinstance(positions, range) and positions.step == 1:
            start, stop = starts[positions[0]], starts[positions[-1]] + self.lengths[positions[-1]]
            if self.size(positions) == stop - start:
                return text[start:stop]
        firsts = items_at(starts, positions)
        stops = list(map(add, firsts, items_at(self.lengths, positions)))
        if isinstance(text, FileText):
            base = min(firsts)
            text = text[base : max(stops)]
            firsts, stops = [each - base for each in firsts], [each - base for each in stops]
        return b"".join([text[start:stop] for start, stop in zip(firsts, stops, strict=True)])

    def _arrays_pay(self, positions: Sequence[int]) -> bool:
        return len(positions) >= _FEWEST_FOR_ARRAYS and self.is_large

    @cached_property
    def _arrays(self) -> "Statements":
        from ifcj.converter.spf.arrays.batch import Statements

        return Statements(self.text, self.starts, self.lengths)

    @cached_property
    def _maker(self) -> RowMaker:
        return RowMaker(self.parser)


def store_of(model: Model) -> SpfStore:
    assert isinstance(model.store, SpfStore)
    return model.store
