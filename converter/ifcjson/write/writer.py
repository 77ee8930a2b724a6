"""Writes a model as an ifcJSON document, one item of `data` a line."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from typing import Literal

import orjson

from ifcj.converter.ifcjson.envelope import envelope_of
from ifcj.converter.ifcjson.write.items import Items
from ifcj.converter.ifcjson.write.nesting import plan_nesting
from ifcj.converter.spf.store import store_of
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
    parts = _parts(model, style, run)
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


def _parts(model: Model, style: Style, run: Runner) -> Iterator[bytes]:
    """Runs of the items of `data`."""
    store, kind = store_of(model), Items
    if store.is_large:
        from ifcj.converter.ifcjson.write.items_arrays import ArrayItems

        kind = ArrayItems
    nesting, batches = plan_nesting(model, style.inverse, run) if style.layout == "nested" else (None, None)
    items = kind(model, model.memo(Identities), nesting, style.ids, b"\n" if style.layout == "ndjson" else b",\n")
    batches = store.all_batches(long=True) if batches is None else batches
    return run("writing", _pretty if style.pretty else kind.text, items, batches)


def _pretty(items: Items, positions: Sequence[int]) -> bytes:
    return items.separator.join(map(_indented, items.text(positions).split(items.separator)))


def _indented(item: bytes) -> bytes:
    try:
        text = orjson.dumps(orjson.loads(item), option=orjson.OPT_INDENT_2)
    except orjson.JSONEncodeError:  # It is deeper than orjson writes.
        text = json.dumps(orjson.loads(item), indent=2, ensure_ascii=False).encode()
    return b"    " + text.replace(b"\n", b"\n    ")
