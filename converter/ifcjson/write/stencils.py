"""Writes the attributes of many instances as JSON text, without making a Python object of any instance.

The mapper maps one sample of each template. Its JSON, with holes in the place of the samples, is the
template's stencil, and the stencils of a whole batch are filled with a few calls of `%`.
"""

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain, islice

import orjson

from ifcj.converter.ifcjson.write.mapper import map_row
from ifcj.converter.spf.bulk import read_integers, read_reals
from ifcj.converter.spf.store import store_of
from ifcj.converter.spf.templates import (
    INTEGER,
    MOST_TEMPLATES,
    REAL,
    REF,
    SAMPLES,
    STRING,
    Disassembly,
    fill,
    sample_of,
)
from ifcj.model.identity import Identities
from ifcj.model.model import Model
from ifcj.model.values import references_in

# The JSON text that stands for each of these #numbers, in three pieces: a reference, or the instance itself.
PIECES = 3
ReferAll = Callable[[list[int]], list[bytes]]

_SAMPLE_TEXT = {REAL: SAMPLES[REAL], INTEGER: SAMPLES[INTEGER], STRING: SAMPLES[STRING].replace(b"'", b'"')}
# The hole of a GlobalId takes its string and prints nothing, because `globalId` stands for it.
_GUID = b"\x05"
_NOT_PLAIN = re.compile(rb"[^ !#-&(-\[\]-~]").search


class Stencils:
    """`bodies` gives `,"key":value` for each attribute of each instance, and the closing brace."""

    def __init__(self, model: Model, identities: Identities) -> None:
        self._model = model
        self._store = store_of(model)
        self._guid_kept_apart = identities.guid_kept_apart
        self._stencils: dict[bytes, bytes | None] = {}

    def bodies(self, positions: Sequence[int], refer_all: ReferAll) -> list[bytes]:
        fast, careful = partial(self._filled, refer_all), partial(self.mapped, refer_all)
        return self._store.by_template(positions, self._irregular, fast, careful, self._guid_kept_apart)

    def mapped(self, refer_all: ReferAll, positions: Sequence[int]) -> list[bytes]:
        """`bodies`, by the careful parser and the mapper alone."""
        index, release = self._model.index, self._model.release
        rows = self._store.parsed(positions)
        texts = iter(refer_all(list(map(int, chain.from_iterable(map(references_in, rows))))))
        bodies = []
        for position, row in zip(positions, rows, strict=True):
            name, guid_apart = index.names[index.codes[position]], position in self._guid_kept_apart
            mapped = map_row(name, row, release, lambda _: orjson.Fragment(b"".join(islice(texts, PIECES))), guid_apart)
            bodies.append(_body(mapped))
        return bodies

    def _irregular(self, pieces: Disassembly) -> set[bytes]:
        templates = set(pieces.templates)
        if len(self._stencils) > MOST_TEMPLATES:
            self._stencils = {}
        for template in templates.difference(self._stencils):
            self._stencils[template] = self._stencil(template)
        return {template for template in templates if self._stencils[template] is None}

    def _stencil(self, template: bytes) -> bytes | None:
        sample = sample_of(template, self._store.parser)
        entity = sample and self._model.release.entity(sample.keyword)
        if not sample or not entity:
            return None
        mapped = map_row(sample.keyword, sample.row, entity.release, lambda _: orjson.Fragment(REF))
        stencil = _body(mapped)
        # The raw form of a real depends on its value, and an enumeration can look like a sample.
        if b'{"raw":' in stencil or "extraArguments" in mapped or SAMPLES[INTEGER] in template:
            return None
        for hole, text in _SAMPLE_TEXT.items():
            stencil = stencil.replace(text, hole)
        return _GUID + stencil if entity.rooted else stencil

    def _filled(self, refer_all: ReferAll, positions: Sequence[int], pieces: Disassembly) -> list[bytes]:
        text = b"\n".join(map(self._stencils.__getitem__, pieces.templates))  # type: ignore[arg-type]
        if pieces.reals:
            text = fill(text, REAL, orjson.dumps(read_reals(pieces.reals))[1:-1].split(b","))
        text = fill(text, INTEGER, read_integers(pieces.integers), b"%d")
        # An instance that stands inline brings its own strings, so percent signs: references go in last.
        text = fill(text.replace(_GUID, b"%.0b"), STRING, self._escaped(pieces.strings), b'"%b"')
        if b"%" in text:
            text = text.replace(b"%", b"%%") if pieces.refs else text
        return fill(text, REF, refer_all(pieces.refs), b"%b" * PIECES).split(b"\n")

    def _escaped(self, literals: list[bytes]) -> list[bytes]:
        """What stands between JSON's quotation marks for each literal. Most need no change."""
        decode = self._store.parser.charset.decode
        if not _NOT_PLAIN(b"".join(literals)):
            return literals
        return [orjson.dumps(decode(each))[1:-1] if _NOT_PLAIN(each) else each for each in literals]


def _body(mapped: dict[str, object]) -> bytes:
    return b"," + orjson.dumps(mapped)[1:] if mapped else b"}"
