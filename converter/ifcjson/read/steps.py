"""The reader's steps that go through every object or reference. `array_steps.py` has the twin of each."""

import re
from array import array
from collections.abc import Callable, Container, Iterable, Sequence
from itertools import accumulate, chain, repeat
from typing import NamedTuple

from ifcj.converter.ifcjson.read.ids import Ids
from ifcj.model.index import items_at
from ifcj.model.model import Model
from ifcj.schemas.release import Inverse

# Gives the ordinal of the first object with each of some ids, or -1.
Finder = Callable[[Ids], "array[int]"]

_UP_TO_HOLE = re.compile(rb"((?:[^'?]++|'[^']*+')*+)\?")


class Joined(NamedTuple):
    """Statement `n` is the `lengths[n]` bytes of the text from `starts[n]`."""

    text: bytes
    starts: "array[int]"
    lengths: "array[int]"


class Listed(NamedTuple):
    """List `n` is the attribute `inverses[codes[n]]` of #`owners[n]`, and has the next `counts[n]` of the #numbers."""

    inverses: list[Inverse]
    codes: "array[int]"
    owners: "array[int]"
    counts: "array[int]"
    # -1 stands for a globalId that the document does not have.
    numbers: "array[int]"


class Steps:
    def take(self, items: "array[int]", places: "array[int]") -> "array[int]":
        """The item at each place. A negative place counts from the end."""
        return array(items.typecode, items_at(items, places))

    def order_of(self, numbers: "array[int]") -> "array[int]":
        """The places of distinct numbers, from the lowest number's to the highest's."""
        return array("i", sorted(range(len(numbers)), key=numbers.__getitem__))

    def places_of(self, wanted: set[int], numbers: "array[int]") -> "array[int]":
        return array("i", [place for place, number in enumerate(numbers) if number in wanted])

    def set_of(self, numbers: "array[int]") -> Container[int]:
        return set(numbers)

    def unnumbered(self, numbers: "array[int]") -> Sequence[int]:
        """The places that hold -1, or the number of an earlier place."""
        firsts = {-1: -1}
        return [place for place, number in enumerate(numbers) if firsts.setdefault(number, place) != place]

    def finder(self, ids: Ids, ordinals: "array[int]") -> Finder:
        """What finds the objects with these ids and ordinals."""
        firsts = dict(zip(reversed(ids.items()), reversed(ordinals), strict=True))
        return lambda wanted: array("i", map(firsts.get, wanted.items(), repeat(-1)))

    def filled(self, text: bytes, numbers: "array[int]") -> bytes:
        """A part's text with a #number in each hole."""
        *before, rest = around_holes(text)
        digits = [str(number).encode() for number in numbers]
        return b"".join(chain.from_iterable(zip(before, digits, strict=True))) + rest

    def joined(self, texts: list[bytes], order: "array[int] | None") -> Joined:
        """The statements of the `texts`, which this empties. Each starts with a line end, and has no other."""
        statements = [b"\n" + line for text in texts for line in text.split(b"\n")[1:]]
        texts.clear()
        ordered = statements if order is None else items_at(statements, order)
        lengths = array("q", map(len, ordered))
        return Joined(b"".join(ordered), array("q", accumulate(lengths, initial=0))[:-1], lengths)

    def doubtful(self, listed: Listed, model: Model) -> Iterable[int]:
        """The inverse lists that may disagree with the model's relationships. Only array code can rule some out."""
        return range(len(listed.owners))


def around_holes(text: bytes) -> list[bytes]:
    """A part's text, split at each ? that is not in a string."""
    return _UP_TO_HOLE.findall(text + b"?")
