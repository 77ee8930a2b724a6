"""The values of attributes, as SPF has them.

`$` is None, `.T.` and `.F.` are True and False, and an aggregate is a tuple. Integers, reals and
strings are Python's own.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain
from typing import Any

Row = tuple[Any, ...]

# The type of a complex instance, `#1=(A()B())`. Its row holds one Typed for each part.
COMPLEX = "(complex)"


class Ref(int):
    """A reference: the #number of an instance."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"#{self:d}"


class Enum(str):
    """An item of an enumeration, in upper case and without its dots."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f".{self:s}."


class Binary(str):
    """The hexadecimal digits of a binary. The first counts the unused bits."""

    __slots__ = ()


class NotANumber(str):
    """What an exporter wrote for a number that is not finite, such as `1.#INF`."""

    __slots__ = ()


class Garbled(str):
    """A word that is no value, though it clearly stands for one, such as `$$` or `#-1`."""

    __slots__ = ()


@dataclass(slots=True, unsafe_hash=True)
class Typed:
    """A value in a select, with the name of its type: `Typed("IfcMassMeasure", 21.0)`."""

    type: str
    value: Any


@dataclass(frozen=True, slots=True)
class Derived:
    """`*`: the place of an attribute that a subtype computes."""


DERIVED = Derived()
UNKNOWN = Enum("U")


def is_blank(value: Any) -> bool:
    """Whether it is `$`, or what exporters write for that by mistake: `*` or `$$`."""
    return value is None or type(value) is Derived or (type(value) is Garbled and not value.strip("$"))


def references_in(value: Any) -> list[Ref]:
    """The references in a value, at any depth, in order."""
    kind = type(value)
    if kind is Ref:
        return [value]
    if kind is Typed:
        return references_in(value.value)
    if kind is not tuple:
        return []
    kinds = set(map(type, value))
    if kinds == {Ref}:
        return list(value)
    # Rows of coordinates are looked through at once, not one by one.
    if kinds == {tuple}:
        return references_in(tuple(chain.from_iterable(value)))
    if kinds.isdisjoint((Ref, tuple, Typed)):
        return []
    return [reference for item in value for reference in references_in(item)]


def without_references(value: Any, gone: set[int]) -> Any:
    """A value without the references to these #numbers. One that stands alone becomes None."""
    kind = type(value)
    if kind is Ref:
        return None if value in gone else value
    if (kind is not tuple and kind is not Typed) or gone.isdisjoint(references_in(value)):
        return value
    if kind is Typed:
        return Typed(value.type, without_references(value.value, gone))
    return tuple([without_references(item, gone) for item in value if type(item) is not Ref or item not in gone])


def swapped(value: Any, old: int, new: Ref | None) -> Any:
    """A value with another reference in the place of one, or without it."""
    if type(value) is Ref:
        return new if value == old else value
    if type(value) is Typed:
        return Typed(value.type, swapped(value.value, old, new))
    if type(value) is tuple:
        return tuple([swapped(item, old, new) for item in value if new is not None or item != old])
    return value


def renumbered(value: Any, number_for: Callable[[Ref], Any]) -> Any:
    """A value or a row with other references."""
    kind = type(value)
    if kind is tuple:
        return tuple([renumbered(item, number_for) for item in value])
    if kind is Typed:
        return Typed(value.type, renumbered(value.value, number_for))
    return number_for(value) if kind is Ref else value
