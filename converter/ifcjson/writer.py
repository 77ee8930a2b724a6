"""Writes a model as an ifcJSON document, one item of `data` a line."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, compress, repeat
from operator import not_
from typing import Literal

import orjson

from ifcj.converter.ifcjson.envelope import envelope_of
from ifcj.converter.ifcjson.mapper import dangling_reference
from ifcj.converter.ifcjson.nesting import DEEPEST, Nesting, plan_nesting
from ifcj.converter.ifcjson.stencils import Stencils
from ifcj.converter.spf.store import BATCH_BYTES, store_of
from ifcj.model.guid import DERIVED_PREFIX
from ifcj.model.identity import Identities
from ifcj.model.model import Model
from ifcj.model.picking import pick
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
    _forms: dict[bytes, list[list[bytes]]] = field(default_factory=dict)

    def items(self, positions: Sequence[int]) -> bytes:
        """The items of `data` for these positions, joined."""
        separator = b"\n" if self.style.layout == "ndjson" else b",\n"
        columns = [self._identified(b"globalId", positions), self._ids(positions), self._bodies(positions)]
        if self.nesting and self.nesting.inverses:
            columns.append(self._inverses(positions))
        if self.style.pretty:
            return separator.join(_indented(b"".join((*each, b"}"))) for each in zip(*columns, strict=True))
        width = len(columns) + 1
        parts = [b"}" + separator] * (width * len(positions))
        for offset, column in enumerate(columns):
            parts[offset::width] = column
        parts[-1] = b"}"
        return b"".join(parts)

    def _bodies(self, positions: Sequence[int]) -> list[bytes]:
        batches = self.model.store.batches(positions)
        return list(chain.from_iterable(self._stencils.bodies(batch, self._refer_all) for batch in batches))

    def _refer_all(self, numbers: list[int]) -> list[bytes]:
        positions = self.model.index.positions(numbers)
        if -1 in positions:
            found = iter(self._texts([position for position in positions if position >= 0]))
            return [next(found) if p >= 0 else _dangling(n) for p, n in zip(positions, numbers, strict=True)]
        return self._texts(positions)

    def _texts(self, positions: Sequence[int]) -> list[bytes]:
        if self.nesting is None:
            return self._references(positions)
        depths = pick(self.nesting.depths, positions)
        inside = iter(self._inline(list(compress(positions, depths))))
        outside = iter(self._references(list(compress(positions, map(not_, depths)))))
        return list(map(next, pick([outside, *[inside] * DEEPEST], depths)))

    def _inline(self, positions: Sequence[int]) -> list[bytes]:
        openings = pick(self._openings, pick(self.model.index.codes, positions))
        return list(
            map(b"".join, zip(openings, self._ids(positions), self._bodies(positions), repeat(b"}"), strict=False))
        )

    def _references(self, positions: Sequence[int]) -> list[bytes]:
        return self._identified(b"ref", positions, b"}")

    def _identified(self, key: bytes, positions: Sequence[int], closing: bytes = b"") -> list[bytes]:
        """Each position's object as far as its UUID, which stands under `key`."""
        if key not in self._forms:
            uuids = DERIVED_PREFIX.encode() + b"%012d", b"%b"
            self._forms[key] = [
                [b'%b,"%b":"%b"%b' % (each, key, uuid, closing) for each in self._openings] for uuid in uuids
            ]
        derived, spelt = self._forms[key]
        index, packed = self.model.index, self.identities.packed
        columns = pick(index.codes, positions), pick(index.numbers, positions), pick(self.identities.slots, positions)
        return [
            derived[code] % number if slot < 0 else spelt[code] % packed[slot : slot + 36]
            for code, number, slot in zip(*columns, strict=True)
        ]

    def _ids(self, positions: Sequence[int]) -> list[bytes]:
        if not self.style.ids:
            return [b""] * len(positions)
        return (b',"expressId":%d\n' * len(positions) % tuple(pick(self.model.index.numbers, positions))).split()

    def _inverses(self, positions: Sequence[int]) -> list[bytes]:
        assert self.nesting is not None
        listed = [(which, pairs) for which, pairs in enumerate(map(self.nesting.inverses.get, positions)) if pairs]
        references = iter(self._references([source for _, pairs in listed for source in pairs[1::2]]))
        texts = [b""] * len(positions)
        for which, pairs in listed:
            groups: dict[int, list[bytes]] = {}
            for slot in pairs[::2]:
                groups.setdefault(slot, []).append(next(references))
            keys = self._inverse_keys[self.model.index.codes[positions[which]]]
            texts[which] = b"".join([b',"%b":[%b]' % (keys[slot], b",".join(groups[slot])) for slot in sorted(groups)])
        return texts

    @cached_property
    def _openings(self) -> list[bytes]:
        return [b'{"type":"%b"' % name.encode() for name in self.model.index.names]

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
