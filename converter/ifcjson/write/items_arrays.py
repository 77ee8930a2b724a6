"""Writes the items of `data` as array code, with no Python object for an instance. `items.py` has the plain twin.

An object is a row of slots: its ids, then the fragments of its stencil with a hole between each two, then its end.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain
from typing import NamedTuple

import numpy as np
import orjson

from ifcj.converter.ifcjson.write.items import Items
from ifcj.converter.ifcjson.write.layout import Filling, Inline, laid_out
from ifcj.converter.ifcjson.write.mapper import dangling_reference
from ifcj.converter.ifcjson.write.stencils import Stencil, stencil_of_row, stencil_of_sample
from ifcj.converter.spf.arrays.disassembly import INTEGER, REF, STRING, Disassembly
from ifcj.converter.spf.arrays.number_lists import read_list_as_json
from ifcj.converter.spf.arrays.spans import Bytes, Numbers, Spans, as_bytes, digits_of, ranges, starts_of
from ifcj.converter.spf.store import store_of
from ifcj.converter.spf.templates import ByTemplate
from ifcj.model.arrays import as_array, packed
from ifcj.model.guid import DERIVED_PREFIX
from ifcj.model.values import references_in

_UUID_LENGTH = 36
_NEEDS_DECODING = bytes(not re.fullmatch(rb"[ !#-&(-\[\]-~]", bytes([byte])) for byte in range(256))
# An object has these slots besides two for each hole: its ids, its first fragment, and its end.
_OTHER_SLOTS = 3


class _Bodies(NamedTuple):
    """The attributes of some instances. Holes are counted through them all."""

    positions: Numbers
    hole_counts: Numbers
    fragments: Spans
    # Some holes and the text for each, and the other holes and the #number that each refers to.
    literals: list[tuple[Numbers, Spans]]
    reference_holes: Numbers
    references: Numbers


@dataclass(frozen=True)
class ArrayItems(Items):
    def text(self, positions: Sequence[int]) -> bytes:
        members = as_array(positions)
        all_bodies = list(self._bodies(members))
        counts = np.empty(len(members), np.int64)
        for bodies in all_bodies:
            counts[members.searchsorted(bodies.positions)] = 2 * bodies.hole_counts + _OTHER_SLOTS
        firsts = starts_of(counts)
        fillings, slots, numbers = list(self._ids_and_ends(members, firsts, firsts + counts - 1)), [], []
        for bodies in all_bodies:
            ids, sizes = firsts[members.searchsorted(bodies.positions)], bodies.hole_counts
            holes = _every_other(ids + 2, sizes)
            fillings.append(Filling(_every_other(ids + 1, sizes + 1), [bodies.fragments]))
            fillings += [Filling(holes[which], [texts]) for which, texts in bodies.literals]
            slots.append(holes[bodies.reference_holes])
            numbers.append(bodies.references)
        references, inline = self._references(members, firsts, np.concatenate(slots), np.concatenate(numbers))
        return laid_out(counts, fillings + references, inline)[: -len(self.separator)].tobytes()

    def _bodies(self, members: Numbers) -> Iterator[_Bodies]:
        store = store_of(self.model)
        is_apart = np.isin(members, self._guid_kept_apart)
        others = members[is_apart].tolist()
        for step in store.batches(packed("i", members[~is_apart]), long=True):
            batch = store.taken_apart(step, lambda template: self._stencils[template] is not None)
            yield self._by_template(batch.regular(), batch.pieces)
            others += batch.others()
        if others:
            yield self._one_by_one(sorted(others))

    def _by_template(self, positions: Numbers, pieces: Disassembly) -> _Bodies:
        stencils = [self._stencils[template] or [] for template in pieces.templates]
        sizes = np.array(list(map(len, stencils)), np.int64)
        counts = sizes[pieces.choices]
        fragments = Spans.of(list(chain.from_iterable(stencils))).at(ranges(starts_of(sizes)[pieces.choices], counts))
        # A statement with as many literals as fragments begins with a GlobalId, which `globalId` stands for.
        has_hole = np.ones(len(pieces.kinds), np.bool_)
        has_hole[starts_of(pieces.counts)[pieces.counts == counts]] = False
        kinds = pieces.kinds[has_hole]
        strings, numbers = np.flatnonzero(kinds == STRING), np.flatnonzero(kinds >= INTEGER)
        texts = pieces.literals.at(np.flatnonzero(has_hole & (pieces.kinds == STRING)))
        literals = [(numbers, _spelt(pieces.numbers)), *self._strings(strings, texts)]
        return _Bodies(positions, counts - 1, fragments, literals, np.flatnonzero(kinds == REF), pieces.refs)

    def _strings(self, holes: Numbers, strings: Spans) -> list[tuple[Numbers, Spans]]:
        """Most strings are spelt alike in SPF and in JSON."""
        odd_bytes = np.flatnonzero(np.frombuffer(strings.joined().translate(_NEEDS_DECODING), np.bool_))
        is_odd = np.zeros(len(holes), np.bool_)
        is_odd[starts_of(strings.lengths).searchsorted(odd_bytes, "right") - 1] = True
        decode = store_of(self.model).parser.charset.decode
        decoded = [orjson.dumps(decode(each))[1:-1] for each in strings.at(is_odd).items()]
        return [(holes[~is_odd], strings.at(~is_odd)), (holes[is_odd], Spans.of(decoded))]

    def _one_by_one(self, positions: list[int]) -> _Bodies:
        store, apart = store_of(self.model), self.identities.guid_kept_apart
        parser = replace(store.parser, read_list=read_list_as_json)
        fragments: list[bytes] = []
        numbers: list[int] = []
        counts = []
        for position in positions:
            statement = store.statement(position, parser)
            stencil = stencil_of_row(statement.keyword, statement.row, self.model.release, position in apart)
            fragments += stencil
            numbers += references_in(statement.row)
            counts.append(len(stencil) - 1)
        holes = np.arange(len(numbers), dtype=np.int64)
        return _Bodies(as_array(positions), as_array(counts), Spans.of(fragments), [], holes, as_array(numbers))

    def _ids_and_ends(self, members: Numbers, firsts: Numbers, lasts: Numbers) -> Iterator[Filling]:
        """An object that stands inline has no `globalId`, because nothing refers to it."""
        in_data = self._depths(members) == 0
        tops, inner = members[in_data], members[~in_data]
        key = b',"expressId":' if self.with_ids else b""
        yield Filling(firsts[in_data], [*self._identified(tops, b"globalId", b'"' + key), *self._express_ids(tops)])
        yield Filling(firsts[~in_data], [self._openings(inner, key), *self._express_ids(inner)])
        ends = Spans.of([b"}", b"}" + self.separator]).at(in_data.astype(np.intp))
        yield Filling(lasts, [*self._inverse_attributes(members), ends])

    def _references(
        self, members: Numbers, firsts: Numbers, slots: Numbers, numbers: Numbers
    ) -> tuple[list[Filling], Inline]:
        targets = np.asarray(self.model.index.position_array(numbers))
        is_missing = targets < 0
        depths = self._depths(targets) * ~is_missing
        is_inline, is_plain = depths > 0, (depths == 0) & ~is_missing
        dangling = [orjson.dumps(dangling_reference(number)) for number in numbers[is_missing].tolist()]
        fillings = [
            Filling(slots[is_plain], self._identified(targets[is_plain], b"ref", b'"}')),
            Filling(slots[is_missing], [Spans.of(dangling)]),
        ]
        parents, children = firsts.searchsorted(slots[is_inline], "right") - 1, members.searchsorted(targets[is_inline])
        return fillings, Inline(slots[is_inline], parents, children, depths[is_inline])

    def _inverse_attributes(self, members: Numbers) -> list[Spans]:
        """A column with `,"key":[references]` for each inverse attribute of each member, if the layout has those."""
        if self.nesting is None:
            return []
        targets, inverses, sources = map(np.asarray, self.nesting.inverses)
        firsts, stops = (targets.searchsorted(members.astype(targets.dtype), side) for side in ("left", "right"))
        rows = ranges(firsts, stops - firsts)
        targets, inverses = targets[rows], inverses[rows]
        # Whether a list begins at each row, and so ends at the row before.
        begins = np.ones(len(rows) + 1, np.bool_)
        begins[1:-1] = (targets[1:] != targets[:-1]) | (inverses[1:] != inverses[:-1])
        keys, first_keys = self._inverse_keys
        before = keys.at((first_keys[self._codes[targets]] + inverses) * begins[:-1])
        after = Spans.of([b"", b"]"]).at(begins[1:].astype(np.intp))
        filling = Filling(np.arange(len(rows)), [before, *self._identified(sources[rows], b"ref", b'"}'), after])
        text = laid_out(np.ones(len(rows), np.int64), [filling])
        bounds = np.append(0, np.cumsum(filling.lengths()))[np.append(0, np.cumsum(stops - firsts))]
        return [Spans(text, bounds[:-1], np.diff(bounds))]

    def _identified(self, positions: Numbers, key: bytes, after: bytes) -> list[Spans]:
        """Two columns that begin an object for each position: its type, its UUID under `key`, and `after`."""
        table = np.empty((len(positions), _UUID_LENGTH + len(after)), np.uint8)
        table[:] = as_bytes(DERIVED_PREFIX.encode().ljust(_UUID_LENGTH) + after)
        digits = table[:, len(DERIVED_PREFIX) : _UUID_LENGTH]
        digits[:] = digits_of(self._numbers(positions), digits.shape[1])
        slots = np.asarray(self.identities.slots)[positions]
        whole = np.flatnonzero(slots >= 0)
        table[whole, :_UUID_LENGTH] = as_bytes(self.identities.packed).reshape(-1, _UUID_LENGTH)[slots[whole]]
        return [self._openings(positions, b',"%b":"' % key), Spans.of_rows(table)]

    def _openings(self, positions: Numbers, after: bytes) -> Spans:
        return Spans.of([b'{"type":"%b"%b' % (name, after) for name in self._names]).at(self._codes[positions])

    def _express_ids(self, positions: Numbers) -> list[Spans]:
        return [Spans.of_numbers(self._numbers(positions))] if self.with_ids else []

    def _numbers(self, positions: Numbers) -> Numbers:
        return np.asarray(self.model.index.numbers)[positions].astype(np.int64)

    def _depths(self, positions: Numbers) -> Bytes:
        return as_bytes(self.nesting.depths)[positions] if self.nesting else np.zeros(len(positions), np.uint8)

    @cached_property
    def _codes(self) -> Numbers:
        return np.asarray(self.model.index.codes)

    @cached_property
    def _names(self) -> list[bytes]:
        return [name.encode() for name in self.model.index.names]

    @cached_property
    def _guid_kept_apart(self) -> Numbers:
        return as_array(sorted(self.identities.guid_kept_apart))

    @cached_property
    def _inverse_keys(self) -> tuple[Spans, Numbers]:
        """What can stand before a reference in an inverse attribute, and where each type's openings are among that."""
        openings = [b',"%b":[' % key.encode() for keys in self.inverse_keys for key in keys]
        return Spans.of([b",", *openings]), 1 + starts_of(as_array(list(map(len, self.inverse_keys))))

    @cached_property
    def _stencils(self) -> ByTemplate[Stencil]:
        return ByTemplate(store_of(self.model).parser, partial(stencil_of_sample, self.model.release))


def _every_other(starts: Numbers, counts: Numbers) -> Numbers:
    """`range(start, start + 2 * count, 2)` for each pair, one after another."""
    return np.repeat(starts - 2 * starts_of(counts), counts) + np.arange(0, 2 * counts.sum(), 2, dtype=np.int64)


def _spelt(numbers: list[int | float]) -> Spans:
    text = as_bytes(orjson.dumps(numbers))
    stops = np.append(np.flatnonzero(text == ord(",")), len(text) - 1)[: len(numbers)]
    starts = np.append(0, stops)[:-1] + 1
    return Spans(text, starts, stops - starts)
