"""Writes a model as an ifcJSON document, one item of `data` a line."""

import json
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, chain, compress, count, islice, repeat
from operator import add, not_
from typing import Literal

import orjson

from ifcj.converter.ifcjson.envelope import envelope_of
from ifcj.converter.ifcjson.write.mapper import dangling_reference
from ifcj.converter.ifcjson.write.nesting import Nesting, plan_nesting
from ifcj.converter.ifcjson.write.stencils import PIECES, Stencils
from ifcj.converter.spf.store import BATCH_BYTES, runs_of, store_of
from ifcj.model.guid import DERIVED_PREFIX
from ifcj.model.identity import Identities
from ifcj.model.index import items_at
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
    """Text is made in columns, which are joined once: formatting each object alone would cost twice as much."""

    model: Model
    identities: Identities
    style: Style
    nesting: Nesting | None

    def items(self, positions: Sequence[int]) -> bytes:
        """The items of `data` for these positions, joined."""
        separator = b"\n" if self.style.layout == "ndjson" else b",\n"
        numbers, bodies = items_at(self.model.index.numbers, positions), self._bodies(positions)
        if self.nesting and self.nesting.inverses:
            self._add_inverses(positions, bodies)
        columns = [*self._identified(b"globalId", positions, numbers), *self._ids(numbers), bodies]
        if self.style.pretty:
            return separator.join(_indented(b"".join(each)) for each in zip(*columns, strict=True))
        return b"".join(_interleaved([*columns, [separator] * len(bodies)])[:-1])

    def _bodies(self, positions: Sequence[int]) -> list[bytes]:
        batches = self.model.store.batches(positions)
        return list(chain.from_iterable(self._stencils.bodies(batch, self._refer_all) for batch in batches))

    def _refer_all(self, numbers: list[int]) -> list[bytes]:
        positions = self.model.index.positions(numbers)
        if -1 not in positions:
            return self._texts(positions, numbers)
        sound = [position >= 0 for position in positions]
        texts = iter(self._texts(list(compress(positions, sound)), list(compress(numbers, sound))))
        pairs = zip(numbers, sound, strict=True)
        return [piece for number, found in pairs for piece in (islice(texts, PIECES) if found else _dangling(number))]

    def _texts(self, positions: Sequence[int], numbers: Sequence[int]) -> list[bytes]:
        inline = items_at(self.nesting.depths, positions) if self.nesting else ()
        if not any(inline):
            return _interleaved(self._references(positions, numbers))
        referred = list(map(not_, inline))
        outside = zip(
            *self._references(list(compress(positions, referred)), list(compress(numbers, referred))), strict=True
        )
        inside = zip(*self._inline(list(compress(positions, inline)), list(compress(numbers, inline))), strict=True)
        return list(chain.from_iterable(map(next, items_at((inside, outside), referred))))

    def _inline(self, positions: Sequence[int], numbers: Sequence[int]) -> list[Sequence[bytes]]:
        openings = items_at(
            self._openings[b"expressId" if self.style.ids else b""], items_at(self.model.index.codes, positions)
        )
        return [openings, _digits(numbers) if self.style.ids else [b""] * len(numbers), self._bodies(positions)]

    def _references(self, positions: Sequence[int], numbers: Sequence[int]) -> list[Sequence[bytes]]:
        return [*self._identified(b"ref", positions, numbers), [b'"}'] * len(numbers)]

    def _identified(self, key: bytes, positions: Sequence[int], numbers: Sequence[int]) -> list[Sequence[bytes]]:
        """Two columns that spell each object as far as the end of its UUID, which stands under `key`."""
        codes = items_at(self.model.index.codes, positions)
        # The last twelve digits of a derived UUID are the #number: add 10^12, and split the 1 off.
        ends = (
            (b"," + orjson.dumps(list(map(add, numbers, repeat(10**12))))[1:-1]).split(b",1")[1:]
            if self._short
            else [b""] * len(numbers)
        )
        whole = list(compress(count(), items_at(self._has_whole_uuid, codes)))
        for which, uuid in zip(whole, self.identities.uuids(items_at(positions, whole)), strict=True):
            ends[which] = uuid
        return [items_at(self._openings[key], codes), ends]

    def _ids(self, numbers: Sequence[int]) -> list[Sequence[bytes]]:
        if not self.style.ids:
            return [[b'"'] * len(numbers)]
        return [[b'","expressId":'] * len(numbers), _digits(numbers)]

    def _add_inverses(self, positions: Sequence[int], bodies: list[bytes]) -> None:
        assert self.nesting is not None
        index = self.model.index
        listed = [(which, pairs) for which, pairs in enumerate(map(self.nesting.inverses.get, positions)) if pairs]
        sources = [source for _, pairs in listed for source in pairs[1::2]]
        references = map(b"".join, zip(*self._references(sources, items_at(index.numbers, sources)), strict=True))
        for which, pairs in listed:
            keys = self._inverse_keys[index.codes[positions[which]]]
            if len(pairs) == 2:
                bodies[which] = b'%b,"%b":[%b]}' % (bodies[which][:-1], keys[pairs[0]], next(references))
                continue
            groups: dict[int, list[bytes]] = {}
            for inverse in pairs[::2]:
                groups.setdefault(inverse, []).append(next(references))
            lists = [b',"%b":[%b]' % (keys[each], b",".join(groups[each])) for each in sorted(groups)]
            bodies[which] = b"".join([bodies[which][:-1], *lists, b"}"])

    @cached_property
    def _short(self) -> bool:
        return self.model.index.highest < 10**12

    @cached_property
    def _has_whole_uuid(self) -> list[bool]:
        """For each type's code, whether its UUIDs can differ in more than the last twelve digits."""
        roots = self.model.release.family("IfcRoot")
        return [name in roots or not self._short for name in self.model.index.names]

    @cached_property
    def _openings(self) -> dict[bytes, list[bytes]]:
        """For the key that follows `type`, and each type's code: what all such objects begin with."""
        types = [b'{"type":"%b"' % name.encode() for name in self.model.index.names]
        prefixes = [b"" if whole else DERIVED_PREFIX.encode() for whole in self._has_whole_uuid]
        return {b"": types, b"expressId": [each + b',"expressId":' for each in types]} | {
            key: [b'%b,"%b":"%b' % (each, key, prefix) for each, prefix in zip(types, prefixes, strict=True)]
            for key in (b"globalId", b"ref")
        }

    @cached_property
    def _inverse_keys(self) -> list[list[bytes]]:
        entities = map(self.model.release.entity, self.model.index.names)
        return [[each.key.encode() for each in entity.inverses.values()] if entity else [] for entity in entities]

    @cached_property
    def _stencils(self) -> Stencils:
        return Stencils(self.model, self.identities)


def _interleaved(columns: list[Sequence[bytes]]) -> list[bytes]:
    pieces = [b""] * (len(columns) * len(columns[0]))
    for offset, column in enumerate(columns):
        pieces[offset :: len(columns)] = column
    return pieces


def _digits(numbers: Sequence[int]) -> list[bytes]:
    return orjson.dumps(list(numbers))[1:-1].split(b",") if numbers else []


def _dangling(number: int) -> tuple[bytes, ...]:
    return orjson.dumps(dangling_reference(number)), b"", b""


def _by_size(nesting: Nesting) -> list[Sequence[int]]:
    """Runs of `data` that each cost about the same. They are large, because each level down is a batch of its own."""
    offsets = array("q", list(accumulate(nesting.sizes, initial=0)))
    return runs_of(nesting.tops, offsets, 4 * BATCH_BYTES)


def _indented(item: bytes) -> bytes:
    try:
        text = orjson.dumps(orjson.loads(item), option=orjson.OPT_INDENT_2)
    except orjson.JSONEncodeError:  # It is deeper than orjson writes.
        text = json.dumps(orjson.loads(item), indent=2, ensure_ascii=False).encode()
    return b"    " + text.replace(b"\n", b"\n    ")
