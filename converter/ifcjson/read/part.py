"""One part of a document, as SPF statements that still lack their #numbers, and what gathers it.

An object's ordinal is its place among the objects of its part. Each object is one statement, and the
statements are in that order.
"""

from array import array
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ifcj.converter.ifcjson.raw import Unwritable
from ifcj.converter.ifcjson.read.spellings import Spellings
from ifcj.converter.ifcjson.read.syntax import REPEATED
from ifcj.converter.spf.parser import NUMBER_DIGITS
from ifcj.model.findings import Finding
from ifcj.model.wording import show
from ifcj.schemas.release import Inverse

# In the builder's text, a reference is marked as REFERENCE type REFERENCE globalId REFERENCE,
REFERENCE = "\x01"
# and an object of the same part as LOCAL ordinal LOCAL.
LOCAL = "\x02"


class Inexact(Exception):
    """The JSON parser may have rounded an integer."""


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

    # How many objects of the document come before it. Numbering sets this.
    base: int = 0
    statements: Statements = field(default_factory=Statements)
    names: list[str] = field(default_factory=list)
    # The `expressId`, or -1, and the `globalId` as references spell it, or "".
    numbers: list[int] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)
    # The ordinals of the items of `data`.
    tops: "array[int]" = field(default_factory=lambda: array("i"))
    # The inverse attributes: an ordinal, the attribute, and the marks of what it lists.
    inverses: list[tuple[int, Inverse, str]] = field(default_factory=list)
    # The #number that each reference to a missing instance gives for it.
    missing: dict[str, int] = field(default_factory=dict)
    # The references whose `type` does not suit their attribute: an ordinal, the key, the type and the globalId.
    unsuited: list[tuple[int, str, str, str]] = field(default_factory=list)
    # The `ref` of each reference that states no type.
    untyped: set[str] = field(default_factory=set)
    notes: list[Note] = field(default_factory=list)


class Builder:
    """Gathers a part. Unless it was parsed `exact`, an integer past 64 bits has become a float."""

    def __init__(self, spellings: Spellings, exact: bool) -> None:
        self.spellings = spellings
        self.release = spellings.release
        self.part = Part()
        self.objects: list[dict[str, Any]] = []
        # The object and the key that are being read.
        self.ordinal, self.key = 0, ""
        # The hint for each unknown type.
        self.hints: dict[str, str] = {}
        self._exact = exact

    def inline(self, value: dict[str, Any], name: str) -> str:
        """The mark for an object that stands inline, which is written later."""
        self.part.names.append(name)
        self.objects.append(value)
        return f"{LOCAL}{len(self.objects) - 1}{LOCAL}"

    def link(self, value: dict[str, Any], allowed: str | None) -> str:
        """The mark for a reference or an inline object in any spelling, where an entity or a select is `allowed`."""
        if "ref" not in value:
            name = self.spellings.entity_name(value, allowed)
            if not name and "type" not in value:
                raise Unwritable("it holds an object without a 'type', and its keys do not tell one")
            return self.inline(value, name)
        key, claimed = value["ref"], value.get("type")
        if type(key) is not str or not key.isprintable():
            raise Unwritable(f"'ref' must be a UUID, but is {str(key)[:40]!r}")
        if type(claimed) is str and allowed and claimed not in self.release.family(allowed):
            self.part.unsuited.append((self.ordinal, self.key, claimed, key))
        if claimed is None:
            self.part.untyped.add(key)
        if type(number := value.get("expressId")) is int and 0 <= number < 10**NUMBER_DIGITS:
            self.part.missing[key] = number
        strays = sorted(value.keys() - {"type", "ref", "expressId"})
        self.note_strays(value, strays, "a reference has only 'type' and 'ref'")
        return f"{REFERENCE}{REFERENCE}{key}{REFERENCE}"

    def check_exact(self, value: Any) -> None:
        """Raise Inexact if the value may hold an integer that was parsed as a float."""
        waiting = [] if self._exact else [value]
        while waiting:
            value = waiting.pop()
            if type(value) is float and abs(value) >= 2**63:
                raise Inexact
            waiting += value if type(value) is list else value.values() if type(value) is dict else ()

    def note(self, rule: str, message: str, key: str | None, attribute: str | None = None) -> None:
        self.part.notes.append(Note(self.ordinal, key, Finding(rule, "error", message, attribute=attribute)))

    def note_strays(self, value: dict[str, Any], keys: list[str], reason: str, attribute: str | None = None) -> None:
        """Report keys that a reference or a typed value should not have."""
        for key in keys:
            if key == REPEATED:
                self.note_repeats(value)
            else:
                message = f"{reason}, so {show(key)} in '{self.key}' is dropped"
                self.note("schema/unknown-key", message, self.key, attribute)

    def note_unwritable(self, fault: Unwritable) -> None:
        message = f"{show(self.key)} has no form in IFC: {fault}"
        self.note("schema/unwritable", message, self.key, attribute_for(self.key))

    def note_repeats(self, value: dict[str, Any]) -> None:
        own = value is self.objects[self.ordinal]
        for key in value[REPEATED] if type(value.get(REPEATED)) is list else ():
            message = "stands more than once in one object; the last is read and the others dropped"
            self.note("syntax/duplicate-key", f"the key {show(key)} {message}", str(key) if own else self.key)


def attribute_for(key: str) -> str:
    return key[:1].upper() + key[1:]
