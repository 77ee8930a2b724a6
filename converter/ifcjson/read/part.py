"""One part of a document, as SPF statements that still lack their #numbers.

An object's ordinal is its place among the objects of its part. Each object is one statement, and the
statements are in that order.
"""

from array import array
from dataclasses import dataclass, field
from typing import NamedTuple

from ifcj.model.findings import Finding

# In the builder's text, a reference is marked as REFERENCE type REFERENCE globalId REFERENCE,
REFERENCE = "\x01"
# and an object of the same part as LOCAL ordinal LOCAL.
LOCAL = "\x02"


class Note(NamedTuple):
    """A finding on the object with this ordinal, under one of its keys."""

    ordinal: int
    key: str | None
    finding: Finding


class Statements(NamedTuple):
    """`text % (the #numbers for keys) % (the #numbers for ordinals)` is SPF. Each key and type ends a line."""

    text: bytes = b""
    keys: str = ""
    types: str = ""
    ordinals: "array[int]" = array("i")

    @classmethod
    def of(cls, marked: str) -> "Statements":
        pieces = marked.split(LOCAL)
        ordinals = array("i", list(map(int, pieces[1::2])))
        pieces = LOCAL.join(pieces[::2]).split(REFERENCE)
        text = REFERENCE.join(pieces[::3]).replace("%", "%%%%").replace(REFERENCE, "#%d").replace(LOCAL, "#%%d")
        return cls(text.encode(), "\n".join([*pieces[2::3], ""]), "\n".join([*pieces[1::3], ""]), ordinals)


@dataclass(slots=True)
class Part:
    """`names`, `numbers` and `keys` have an item for each ordinal."""

    statements: Statements = field(default_factory=Statements)
    names: list[str] = field(default_factory=list)
    # The `expressId`, or -1, and the `globalId` as references spell it, or "".
    numbers: list[int] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)
    # The ordinals of the items of `data`.
    tops: "array[int]" = field(default_factory=lambda: array("i"))
    # The inverse attributes: an ordinal, the attribute's name, and the marks of what it lists.
    inverses: list[tuple[int, str, str]] = field(default_factory=list)
    # The #number that each reference to a missing instance gives for it.
    missing: dict[str, int] = field(default_factory=dict)
    # The references whose `type` does not suit their attribute: an ordinal, the key, the type and the globalId.
    unsuited: list[tuple[int, str, str, str]] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
