"""Splices changed statements into a model's text, which gives a new model that needs no scan."""

from array import array
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import repeat
from operator import add

from ifcj.converter.spf.parser import after_gap
from ifcj.converter.spf.scan import NO_GUID
from ifcj.converter.spf.store import SpfStore, store_of
from ifcj.converter.spf.writer import write_instance
from ifcj.model.changes import ChangeSet
from ifcj.model.findings import Finding
from ifcj.model.guid import GUID
from ifcj.model.index import Index
from ifcj.model.model import Locator, Model
from ifcj.model.values import Ref, Row

_MENDED_BY_READING = ("syntax/damaged", "syntax/duplicate-number", "syntax/section")


def applied(changes: ChangeSet, *, as_read: bool = False) -> Model:
    """The changed model. An untouched statement keeps its bytes and its place, and new ones come last.

    Findings in an untouched instance are located in the original file. The others stand in no file yet,
    unless the changes are `as_read`: they only put right how the file is understood.
    """
    model = changes.model
    if not changes:
        return model
    touched = frozenset(changes.written.keys() | changes.removed)
    splice, numbers = _Splice(changes), model.index.numbers
    for position in sorted(each for each in model.index.positions(list(touched)) if each >= 0):
        if splice.is_before(position):
            splice.copy_until(position)
        if written := changes.written.get(numbers[position]):
            splice.replace(*written)
        else:
            splice.skip()
    splice.copy_until(len(model))
    for number in sorted(each for each in changes.written if model.type_of(each) is None):
        splice.write(number, *changes.written[number], splice.line_end)
    notes = [each for each in model.notes if as_read or each.express_id not in changes.removed]
    locator = model.locator if as_read else _UntouchedLocator(model.locator, touched)
    return Model(model.file, model.release, changes.header, *splice.result(), locator, notes, model.omitted)


def whole_file(model: Model) -> bytes | None:
    """The text of the SPF file that a model was read from, with what has been applied to it.

    None for a model from ifcJSON, and if the text alone would not be read as this model again.
    """
    store = store_of(model)
    needs_help = store.parser.charset.escaped or any(each.rule in _MENDED_BY_READING for each in model.notes)
    return None if store.canonical or needs_help else store.text[:]


class _Splice:
    """Goes through a model's text once. All between two touched statements is copied as a whole."""

    def __init__(self, changes: ChangeSet) -> None:
        model = changes.model
        self.old, self.index, self.roots = store_of(model), model.index, model.release.family("IfcRoot")
        self.old_text = memoryview(self.old.text[:])
        self.names = {name: code for code, name in enumerate(model.index.names)}
        # How far the old text is dealt with, by position and by offset, and how long the new one is so far.
        self.position = self.offset = self.size = 0
        self.pieces: list[bytes | memoryview] = []
        # Arrays of one width are copied as bytes, so these are widened only if the new statements could need it.
        self.old_numbers = _wide_enough(self.index.numbers, max(changes.written, default=0))
        self.old_codes = _wide_enough(self.index.codes, len(self.names) + len(changes.written))
        self.numbers, self.codes, self.lengths = self.old_numbers[:0], self.old_codes[:0], self.old.lengths[:0]
        self.starts = array("q")
        self.rooted, self.guids = array("i"), bytearray()
        self.line_end = b"\r\n" if len(model) and self.old.source(0).startswith(b"\r\n") else b"\n"

    def is_before(self, position: int) -> bool:
        """Whether any of the old text is still to be copied before this statement."""
        return self.offset < self.old.starts[position]

    def copy_until(self, stop: int) -> None:
        old, first = self.old, self.position
        roots = slice(bisect_left(old.rooted, first), bisect_left(old.rooted, stop))
        self.rooted.extend(map(add, old.rooted[roots], repeat(len(self.numbers) - first)))
        self.guids += old.packed_guids[22 * roots.start : 22 * roots.stop]
        self.starts.extend(map(add, old.starts[first:stop], repeat(self.size - self.offset)))
        self.lengths += old.lengths[first:stop]
        self.numbers += self.old_numbers[first:stop]
        self.codes += self.old_codes[first:stop]
        end = old.starts[stop] if stop < len(old.starts) else old.starts[-1] + old.lengths[-1] if stop else 0
        self.pieces.append(self.old_text[self.offset : end])
        self.size += end - self.offset
        self.position, self.offset = stop, end

    def skip(self) -> None:
        self.offset = self.old.starts[self.position] + self.old.lengths[self.position]
        self.position += 1

    def replace(self, name: str, row: Row) -> None:
        """The new statement keeps the white space and the comments before the old one."""
        number, source = self.index.numbers[self.position], self.old.source(self.position)
        self.skip()
        self.write(number, name, row, source[: after_gap(source)])

    def write(self, number: int, name: str, row: Row, gap: bytes) -> None:
        if name in self.roots:
            self.rooted.append(len(self.numbers))
            self.guids += row[0].encode() if row and type(row[0]) is str and GUID.fullmatch(row[0]) else NO_GUID
        statement = gap + write_instance(number, name, row).encode().lstrip()
        self.starts.append(self.size)
        self.lengths.append(len(statement))
        self.numbers.append(number)
        self.codes.append(self.names.setdefault(name, len(self.names)))
        self.pieces.append(statement)
        self.size += len(statement)

    def result(self) -> tuple[Index, SpfStore]:
        text, guids = b"".join([*self.pieces, self.old_text[self.offset :]]), bytes(self.guids)
        store = replace(
            self.old, text=text, starts=self.starts, lengths=self.lengths, rooted=self.rooted, packed_guids=guids
        )
        # An index names only the types that it has instances of.
        names = list(self.names)
        used = {code: new for new, code in enumerate(sorted(set(self.codes)))}
        codes = self.codes if len(used) == len(names) else array("I", map(used.__getitem__, self.codes))
        return Index(self.numbers, codes, [names[code] for code in used]), store


def _wide_enough(numbers: "array[int]", highest: int) -> "array[int]":
    return numbers if highest < 1 << (8 * numbers.itemsize - 1) else array("q", iter(numbers))


@dataclass(frozen=True, slots=True)
class _UntouchedLocator:
    original: Locator
    touched: frozenset[int]

    def locate(self, findings: Sequence[Finding]) -> list[Finding]:
        located = iter(self.original.locate([each for each in findings if each.express_id not in self.touched]))
        return [each if each.express_id in self.touched else next(located) for each in findings]

    def missing(self, number: Ref) -> str:
        return self.original.missing(number)
