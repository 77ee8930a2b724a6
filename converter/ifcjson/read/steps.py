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

_UP_TO_HOLE = re.compile(rb"((?:[^'?]++|'[^']*+')*+)\?")


class Finder(NamedTuple):
    # Gives the ordinal of the first object with each of some ids, or -1.
    find: Callable[[Ids], "array[int]"]
    distinct: int


class Listed(NamedTuple):
    """List `n` is the inverse with `codes[n]` of #`owners[n]`, and has the next `counts[n]` of the #numbers."""

    inverses: dict[Inverse, int]
    codes: "array[int]"
    owners: "array[int]"
    counts: "array[int]"
    # -1 stands for a globalId that the document does not have.
    numbers: "array[int]"


class Steps:
    def take(self, items: "array[int]", places: "array[int]") -> "array[int]":
        """The item at each place. A negative place counts from the end."""
        return array(items.typecode, items_at(items, places))

    def shifted(self, ordinals: "array[int]", base: int) -> "array[int]":
        return array("i", [base + ordinal for ordinal in ordinals])

    def highest(self, numbers: "array[int]") -> int:
        return max(numbers, default=-1)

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
        return Finder(lambda wanted: array("i", map(firsts.get, wanted.items(), repeat(-1))), len(firsts))

    def filled(self, text: bytes, numbers: "array[int]") -> bytes:
        """A part's text with a #number in each hole."""
        *before, rest = around_holes(text)
        digits = [str(number).encode() for number in numbers]
        return b"".join(chain.from_iterable(zip(before, digits, strict=True))) + rest

    def spans_in(self, text: bytes) -> "tuple[array[int], array[int]]":
        """Where each statement starts, and how long it is. Each starts with a line end, and has no other."""
        lengths = array("q", [len(line) + 1 for line in text.split(b"\n")[1:]])
        return array("q", accumulate(lengths, initial=0))[:-1], lengths

    def reordered(self, text: bytes, order: "array[int]") -> bytes:
        """The text with its statements in this order."""
        return b"\n".join([b"", *items_at(text.split(b"\n")[1:], order)])

    def doubtful(self, listed: Listed, model: Model) -> Iterable[int]:
        """The inverse lists that may disagree with the model's relationships. Only array code can rule some out."""
        return range(len(listed.owners))


def around_holes(text: bytes) -> list[bytes]:
    """A part's text, split at each ? that is not in a string."""
    return _UP_TO_HOLE.findall(text + b"?")
