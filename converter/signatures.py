"""Sorts instances into those that JSON Schema must see, and those for which another can stand in.

A signature is a statement's template with the types that its references lead to. Instances with one signature
are all valid or all invalid, and a model has a few thousand signatures. Most instances need not even be taken
apart, because one with the same outline was found sound.
"""

import re
from array import array
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import compress, islice, repeat
from operator import not_

from ifcj.converter.spf.store import LONG, store_of
from ifcj.converter.spf.templates import MOST_TEMPLATES, REF, STRING, Disassembly, fill, outline, sample_of
from ifcj.model.index import items_at
from ifcj.model.instance import Instance
from ifcj.model.links import Links
from ifcj.model.model import Model

# No declaration limits a string to fewer characters, except GlobalId's, which has a rule of its own.
_SHORT_STRING = 255
_MOST_REMEMBERED = 5 * MOST_TEMPLATES
# An outline hides the digits in an enumeration's item and in a type's name, and an exponent that overflows.
_HIDES_TOO_MUCH = re.compile(rb"[(, \t](?:\.|[A-Za-z_])\w*1\w*[ \t]*[.(]|[Ee][-+]?111").search

IsSound = Callable[[Instance], bool]
# An outline comes second. The two together hold the statement's type and the types that it refers to.
TypedOutline = tuple[int | bytes, bytes]


class SignatureSieve:
    """Asks `is_sound` about one instance of each signature, and remembers the answer."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._store = store_of(model)
        self._sound_outlines: set[TypedOutline] = set()
        self._regular: dict[bytes, bool] = {}
        self._is_sound: dict[bytes, bool] = {}

    def doubtful(self, positions: Sequence[int], is_sound: IsSound) -> tuple[dict[int, bytes], Links]:
        """The positions that are not known to be sound, each with its signature, and the references of all.

        The signature is empty where no other instance can stand in.
        """
        for known in self._sound_outlines, self._regular, self._is_sound:
            if len(known) > _MOST_REMEMBERED:
                known.clear()
        if self._store.is_large:
            return self._doubtful_in_large(positions, is_sound)
        text, numbers, longest_string = outline(self._store.joined(positions))
        if text.count(b"#") != len(positions) or b"%" in text:
            return self._by_signature(positions, is_sound), Links.of(self._model, positions)
        counts = array("i", list(map(bytes.count, text.split(b";")[:-1], repeat(REF))))
        targets = self._model.index.positions(numbers)
        texts = fill(text, REF, items_at(self._codes, targets), b"#%d").split(b";")[:-1]
        outlines: list[TypedOutline] = list(zip(items_at(self._codes, positions), texts, strict=True))
        doubtful = self._by_outline(positions, outlines, longest_string > _SHORT_STRING, is_sound)
        return doubtful, Links(positions, counts, array("i", targets))

    def is_long(self, instance: Instance) -> bool:
        return self._store.lengths[self._model.index.position(instance.id)] > LONG

    def _doubtful_in_large(self, positions: Sequence[int], is_sound: IsSound) -> tuple[dict[int, bytes], Links]:
        """Array code finds the references here, so the outlines need no holes for them."""
        from ifcj.model.arrays import codes_involved

        links = Links.of(self._model, positions)
        text, _, longest_string = outline(self._store.joined(positions), references=False)
        codes = codes_involved(self._codes, *links)
        outlines: list[TypedOutline] = list(zip(codes, text.split(b";")[:-1], strict=True))
        return self._by_outline(positions, outlines, longest_string > _SHORT_STRING, is_sound), links

    def _by_outline(
        self, positions: Sequence[int], outlines: list[TypedOutline], long_strings: bool, is_sound: IsSound
    ) -> dict[int, bytes]:
        if not long_strings and self._sound_outlines.issuperset(outlines):
            return {}
        unknown = list(map(not_, map(self._sound_outlines.__contains__, outlines)))
        if long_strings:
            lengths = items_at(self._store.lengths, positions)
            unknown = [new or length > _SHORT_STRING for new, length in zip(unknown, lengths, strict=True)]
        rest = list(compress(positions, unknown))
        doubtful = self._by_signature(rest, is_sound)
        for each in set(compress(compress(outlines, unknown), map(not_, map(doubtful.__contains__, rest)))):
            if not _HIDES_TOO_MUCH(each[1], each[1].index(b"(")):
                self._sound_outlines.add(each)
        return doubtful

    def _by_signature(self, positions: Sequence[int], is_sound: IsSound) -> dict[int, bytes]:
        signatures = self._store.by_template(positions, self._irregular, self._signatures, lambda odd: [b""] * len(odd))
        examples = dict(zip(signatures, positions, strict=True))
        new = [each for each in examples if each and each not in self._is_sound]
        self._is_sound.update(zip(new, map(is_sound, self._model.at([examples[each] for each in new])), strict=True))
        return dict(compress(zip(positions, signatures, strict=True), map(not_, map(self._is_sound.get, signatures))))

    def _irregular(self, pieces: Disassembly) -> set[bytes]:
        templates = set(pieces.templates)
        for template in templates.difference(self._regular):
            self._regular[template] = sample_of(template, self._store.parser) is not None
        return {template for template in templates if not self._regular[template]}

    def _signatures(self, positions: Sequence[int], pieces: Disassembly) -> list[bytes]:
        """The signature of each, or empty where no other instance can stand in for it."""
        codes = items_at(self._codes, self._model.index.positions(pieces.refs))
        signatures = fill(b";".join(pieces.templates), REF, codes, b"#%d").split(b";")
        if max(map(len, pieces.strings), default=0) > _SHORT_STRING:
            strings = iter(pieces.strings)
            for which, template in enumerate(pieces.templates):
                if max(map(len, islice(strings, template.count(STRING))), default=0) > _SHORT_STRING:
                    signatures[which] = b""
        return signatures

    @cached_property
    def _codes(self) -> "array[int]":
        """The code of each position's type. The last, which position -1 picks, stands for no instance."""
        codes = self._model.index.codes[:]
        codes.append(len(self._model.index.names))
        return codes
