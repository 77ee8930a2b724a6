"""Writes a model as an ifcJSON document, one item of `data` a line."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, compress, repeat
from operator import mod
from typing import Literal

import orjson

from ifcj.converter.ifcjson.envelope import envelope_of
from ifcj.converter.ifcjson.mapper import dangling_reference
from ifcj.converter.ifcjson.nesting import Nesting, plan_nesting
from ifcj.converter.ifcjson.stencils import Stencils
from ifcj.converter.spf.store import BATCH_BYTES, store_of
from ifcj.model.guid import DERIVED_PREFIX
from ifcj.model.identity import Identities
from ifcj.model.model import Model
from ifcj.model.work import Runner


@dataclass(frozen=True, slots=True, kw_only=True)
class Style:
    layout: Literal["nested", "flat", "ndjson"] = "nested"
    pretty: bool = False
    ids: bool = True
    inverse: bool = True


def write_json(model: Model, style: Style, run: Runner) -> Iterator[bytes]:
    nesting = plan_nesting(model, style.inverse, run) if style.layout == "nested" else None
    batches = _by_size(nesting) if nesting else store_of(model).all_batches()
    parts = run("writing", Writer.items, Writer(model, model.memo(Identities), style, nesting), batches)
    envelope = envelope_of(model)
    if style.layout == "ndjson":
        yield orjson.dumps(envelope)
        yield from chain.from_iterable(zip(repeat(b"\n"), parts))
        yield b"\n"
        return
    opening, closing = (b',\n  "data": [', b"\n  ]\n}\n") if style.pretty else (b',"data":[', b"\n]}\n")
    yield orjson.dumps(envelope, option=orjson.OPT_INDENT_2 if style.pretty else 0)[:-1].rstrip() + opening
    yield from chain.from_iterable(zip(chain([b"\n"], repeat(b",\n")), parts, strict=False))
    yield closing


@dataclass(frozen=True)
class Writer:
    model: Model
    identities: Identities
    style: Style
    nesting: Nesting | None

    def items(self, positions: Sequence[int]) -> bytes:
        """The items of `data` for these positions, joined."""
        index, ids = self.model.index, self.style.ids
        forms = self._forms(b',"globalId":"%b"' + (b',"expressId":%d' if ids else b"%.0a"))
        values = zip(self.identities.uuids(positions), map(index.numbers.__getitem__, positions), strict=True)
        heads = map(mod, map(forms.__getitem__, map(index.codes.__getitem__, positions)), values)
        bodies = self._bodies(positions)
        separator = b"\n" if self.style.layout == "ndjson" else b",\n"
        tails = map(self._inverses, positions) if self.nesting and self.nesting.inverses else repeat(b"")
        if self.style.pretty:
            return separator.join(map(_indented, map(b"".join, zip(heads, bodies, tails, repeat(b"}"), strict=False))))
        parts = list(chain.from_iterable(zip(heads, bodies, tails, repeat(b"}" + separator), strict=False)))
        parts[-1] = b"}"
        return b"".join(parts)

    def _bodies(self, positions: Sequence[int]) -> list[bytes]:
        batches = self.model.store.batches(positions)
        return [body for batch in batches for body in self._stencils.bodies(batch, self._refer_all)]

    def _refer_all(self, numbers: list[int]) -> list[bytes]:
        positions = self.model.index.positions(numbers)
        if -1 in positions:
            found = iter(self._texts([position for position in positions if position >= 0]))
            return [next(found) if p >= 0 else _dangling(n) for p, n in zip(positions, numbers, strict=True)]
        return self._texts(positions)

    def _texts(self, positions: list[int]) -> list[bytes]:
        if self.nesting is None:
            return self._references(positions)
        inline = list(map(self.nesting.inline.__getitem__, positions))
        inside = self._inline(list(compress(positions, inline)))
        outside = self._references([position for position, flag in zip(positions, inline, strict=True) if not flag])
        return list(map(next, map((iter(outside), iter(inside)).__getitem__, inline)))

    def _inline(self, positions: list[int]) -> list[bytes]:
        numbers, codes = self.model.index.numbers, self.model.index.codes
        forms = self._inline_forms
        return [
            forms[codes[p]] % (numbers[p], body) for p, body in zip(positions, self._bodies(positions), strict=True)
        ]

    def _references(self, positions: Sequence[int]) -> list[bytes]:
        numbers, codes = self.model.index.numbers, self.model.index.codes
        slots, packed = self.identities.slots, self.identities.packed
        derived, spelt = self._reference_forms
        return [
            derived[codes[p]] % numbers[p] if (slot := slots[p]) < 0 else spelt[codes[p]] % packed[slot : slot + 36]
            for p in positions
        ]

    def _inverses(self, position: int) -> bytes:
        assert self.nesting is not None
        pairs = self.nesting.inverses.get(position)
        if pairs is None:
            return b""
        groups: dict[int, list[bytes]] = {}
        for slot, reference in zip(pairs[::2], self._references(pairs[1::2]), strict=True):
            groups.setdefault(slot, []).append(reference)
        keys = self._inverse_keys[self.model.index.codes[position]]
        return b"".join([b',"%b":[%b]' % (keys[slot], b",".join(groups[slot])) for slot in sorted(groups)])

    def _forms(self, rest: bytes) -> list[bytes]:
        """For each type's code, a format that opens its object and goes on with `rest`."""
        return [b'{"type":"%b"%b' % (name.encode(), rest) for name in self.model.index.names]

    @cached_property
    def _inline_forms(self) -> list[bytes]:
        return self._forms(b',"expressId":%d%b}' if self.style.ids else b"%.0a%b}")

    @cached_property
    def _reference_forms(self) -> tuple[list[bytes], list[bytes]]:
        return self._forms(b',"ref":"%b%%012d"}' % DERIVED_PREFIX.encode()), self._forms(b',"ref":"%b"}')

    @cached_property
    def _inverse_keys(self) -> list[list[bytes]]:
        entities = map(self.model.release.entity, self.model.index.names)
        return [[each.key.encode() for each in entity.inverses.values()] if entity else [] for entity in entities]

    @cached_property
    def _stencils(self) -> Stencils:
        return Stencils(self.model, self.identities)


def _dangling(number: int) -> bytes:
    return orjson.dumps(dangling_reference(number))


def _by_size(nesting: Nesting) -> list[Sequence[int]]:
    """Runs of `data` that each cost about the same. They are large, because each level down is a batch of its own."""
    batches: list[Sequence[int]] = []
    first = total = 0
    for stop, size in enumerate(nesting.sizes, start=1):
        total += size
        if total >= 2 * BATCH_BYTES or stop == len(nesting.sizes):
            batches.append(nesting.tops[first:stop])
            first, total = stop, 0
    return batches


def _indented(item: bytes) -> bytes:
    try:
        text = orjson.dumps(orjson.loads(item), option=orjson.OPT_INDENT_2)
    except orjson.JSONEncodeError:  # It is deeper than orjson writes.
        text = json.dumps(orjson.loads(item), indent=2, ensure_ascii=False).encode()
    return b"    " + text.replace(b"\n", b"\n    ")
