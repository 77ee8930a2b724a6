"""A model's instances, kept as SPF text and parsed on demand."""

import re
from array import array
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, chain, compress, repeat
from operator import add
from threading import Lock
from typing import Any, TypeVar

from ifcj.converter.input.text import FileText, Text, place
from ifcj.converter.spf.parser import Broken, Parser, Statement
from ifcj.converter.spf.strings import CONTENT
from ifcj.converter.spf.templates import REF, Disassembly, RowMaker, disassemble, outline
from ifcj.model.errors import DamageError, ReadError
from ifcj.model.index import items_at
from ifcj.model.limits import Limits
from ifcj.model.model import Model
from ifcj.model.values import Row, references_in
from ifcj.model.work import arrays_pay

T = TypeVar("T")

BATCH_BYTES = 1 << 17
# A longer statement has a template of its own, so remembering the template would gain nothing.
LONG = 1024
_PAGE = 32
# On fewer bytes, the fixed cost of numpy's calls is more than they save.
_FEWEST_FOR_ARRAYS = 1 << 13
_FIRST_STRING = re.compile(rb";[\s#\w=]*+\('(" + CONTENT + rb")',")
_MOST_OUTLINES, _LONGEST_OUTLINE = 50_000, 200


@dataclass(frozen=True)
class SpfText:
    file: str
    text: Text
    parser: Parser
    limits: Limits

    @property
    def is_large(self) -> bool:
        return arrays_pay(len(self.text))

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
    _verified: set[bytes] = field(default_factory=set, init=False, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        arrays = self.starts, self.lengths, self.rooted
        return SpfStore, (self.file, self.text, self.parser, self.limits, *arrays, self.packed_guids, self.canonical)

    def guids(self) -> tuple[Sequence[int], list[bytes]]:
        packed = self.packed_guids
        return self.rooted, [packed[start : start + 22].strip() for start in range(0, len(packed), 22)]

    def page(self, position: int) -> Sequence[int]:
        first = position - position % _PAGE
        page = range(first, min(first + _PAGE, len(self.starts)))
        if max(self.lengths[page.start : page.stop]) <= LONG:
            return page
        return [position] if self.lengths[position] > LONG else [each for each in page if self.lengths[each] <= LONG]

    def batches(self, positions: Sequence[int]) -> list[Sequence[int]]:
        if isinstance(positions, range) and positions.step == 1:
            offsets: Sequence[int] = memoryview(self.starts)[positions.start : positions.stop]
        else:
            offsets = array("q", list(accumulate(items_at(self.lengths, positions), initial=0)))
        return runs_of(positions, offsets, BATCH_BYTES)

    def all_batches(self) -> list[Sequence[int]]:
        return self.batches(range(len(self.starts)))

    def rows(self, positions: Sequence[int]) -> list[Row]:
        with self._lock:
            return self.by_template(
                positions, self._maker.irregular, lambda _, pieces: self._maker.rows(pieces), self.parsed
            )

    def references(self, positions: Sequence[int]) -> tuple[list[int], list[int]]:
        targets: list[int] = []
        counts: list[int] = []
        for batch in self.batches(positions):
            text = self.joined(batch)
            if self.is_large and (found := _references_at_once(text)):
                numbers, sizes = found[0].tolist(), found[1].tolist()
            else:
                numbers, sizes = self._plain_references(batch, text)
            targets += numbers
            counts += sizes
        return targets, counts

    def reference_arrays(self, batch: Sequence[int]) -> tuple[Any, Any]:
        import numpy as np

        text = self.joined(batch)
        numbers, counts = _references_at_once(text) or self._plain_references(batch, text)
        return np.asarray(numbers, np.int64), np.asarray(counts, np.int32)

    def _plain_references(self, batch: Sequence[int], statements: bytes) -> tuple[list[int], list[int]]:
        text, refs, _ = outline(statements)
        if text.count(b"#") == len(batch):
            return refs, list(map(bytes.count, text.split(b";")[:-1], repeat(REF)))
        # Some # is neither a reference nor an instance's own number.
        each = [references_in(row) for row in self.rows(batch)]
        return list(map(int, chain.from_iterable(each))), list(map(len, each))

    def first_strings(self, positions: Sequence[int]) -> list[str | None]:
        found: list[str | None] = []
        for batch in self.batches(positions):
            text = self.joined(batch)
            firsts = _FIRST_STRING.findall(b";" + text)
            # A semicolon in a string or a comment could pass for the end of a statement.
            if len(firsts) == text.count(b";") == len(batch):
                found += map(self.parser.charset.decode, firsts)
            else:
                found += (row[0] if row and type(row[0]) is str else None for row in self.rows(batch))
        return found

    def by_template(
        self,
        positions: Sequence[int],
        irregular: Callable[[Disassembly], set[bytes]],
        fast: Callable[[Sequence[int], Disassembly], list[T]],
        careful: Callable[[Sequence[int]], list[T]],
        odd: frozenset[int] = frozenset(),
    ) -> list[T]:
        """One result for each position: `careful` gives it for the long, `odd` and `irregular`, else `fast`."""
        rest = positions
        if max(items_at(self.lengths, positions), default=0) > LONG or (odd and not odd.isdisjoint(positions)):
            rest = [position for position in positions if self.lengths[position] <= LONG and position not in odd]
        pieces = disassemble(self.joined(rest))
        # Without the irregular statements, the strings of the rest may be taken out in another way.
        while templates := irregular(pieces):
            rest = list(compress(rest, (template not in templates for template in pieces.templates)))
            pieces = disassemble(self.joined(rest))
        results = fast(rest, pieces) if rest else []
        if len(rest) == len(positions):
            return results
        found = dict(zip(rest, results, strict=True))
        others = [position for position in positions if position not in found]
        found.update(zip(others, careful(others), strict=True))
        return list(map(found.__getitem__, positions))

    def verify(self, positions: Sequence[int]) -> None:
        """Raise ReadError at the first syntax error in these statements. One stands for all with its outline."""
        outlines = outline(self.joined(positions), references=False).text.split(b";")[:-1]
        if self._verified.issuperset(outlines):
            return
        firsts = dict(zip(reversed(outlines), reversed(positions), strict=True))
        new = sorted(firsts[each] for each in firsts.keys() - self._verified)
        with self._lock:
            self.by_template(new, self._maker.irregular, lambda rest, _: [()] * len(rest), self.parsed)
        if len(self._verified) < _MOST_OUTLINES:
            self._verified.update(each for each in firsts if len(each) <= _LONGEST_OUTLINE)

    def parsed(self, positions: Sequence[int]) -> list[Row]:
        """`rows`, by the careful parser alone."""
        return [self.statement(position).row for position in positions]

    def statement(self, position: int) -> Statement:
        """The parsed statement, with offsets from `starts[position]`."""
        try:
            return self.parser.statement(self.source(position))
        except Broken as fault:
            raise self.error(fault, self.starts[position]) from None

    def source(self, position: int) -> bytes:
        start = self.starts[position]
        return self.text[start : start + self.lengths[position]]

    def joined(self, positions: Sequence[int]) -> bytes:
        """The statements at these positions, one after another."""
        if not positions:
            return b""
        text, starts = self.text, self.starts
        if isinstance(positions, range) and positions.step == 1:
            start, stop = starts[positions[0]], starts[positions[-1]] + self.lengths[positions[-1]]
            if sum(items_at(self.lengths, positions)) == stop - start:
                return text[start:stop]
        firsts = items_at(starts, positions)
        stops = list(map(add, firsts, items_at(self.lengths, positions)))
        if isinstance(text, FileText):
            base = min(firsts)
            text = text[base : max(stops)]
            firsts, stops = [each - base for each in firsts], [each - base for each in stops]
        return b"".join([text[start:stop] for start, stop in zip(firsts, stops, strict=True)])

    @cached_property
    def _maker(self) -> RowMaker:
        return RowMaker(self.parser)


def _references_at_once(statements: bytes) -> tuple[Any, Any] | None:
    from ifcj.converter.spf.arrays.references import find_references

    return find_references(statements) if len(statements) >= _FEWEST_FOR_ARRAYS else None


def runs_of(positions: Sequence[int], offsets: Sequence[int], size: int) -> list[Sequence[int]]:
    """Split positions into runs of about `size` bytes. `offsets` says how many bytes come before each."""
    found, first = [], 0
    while first < len(positions):
        stop = bisect_left(offsets, offsets[first] + size, first + 1, len(positions))
        found.append(positions[first:stop])
        first = stop
    return found


def store_of(model: Model) -> SpfStore:
    assert isinstance(model.store, SpfStore)
    return model.store
