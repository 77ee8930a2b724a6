"""One part of a document, as SPF statements that still lack their #numbers, and what gathers it.

An object's *ordinal* is its place among the objects of its part. Each object is one statement, and the statements are
in that order. The text has a *hole* for each #number, and a *link* for each hole says what belongs there:

    text    #?=IFCPOLYLOOP((#?,#?,#?));   #?=IFCCARTESIANPOINT((0.,0.));
    links   0               -1 1  -2      1

A link from 0 up is an ordinal: the statement's own, or that of an object that stands inline. The links -1, -2 and so
on are the part's first reference, its second, and so on.
"""

from array import array
from collections import defaultdict
from itertools import compress, count
from typing import Any, NamedTuple

from ifcj.converter.ifcjson.raw import Unwritable
from ifcj.converter.ifcjson.read.ids import Ids
from ifcj.converter.ifcjson.read.spellings import Spellings
from ifcj.converter.ifcjson.read.syntax import REPEATED
from ifcj.converter.spf.parser import NUMBER_DIGITS
from ifcj.model.findings import Finding
from ifcj.model.wording import show
from ifcj.schemas.release import Inverse

# Outside its strings, SPF has no question mark.
HOLE = "#?"


class Inexact(Exception):
    """The JSON parser may have rounded an integer."""


class Note(NamedTuple):
    """A finding on the object with this ordinal, under one of its keys."""

    ordinal: int
    key: str | None
    finding: Finding


class Coded(NamedTuple):
    """Item `n` of a list of types is `names[codes[n]]`."""

    names: list[str]
    codes: "array[int]"

    @classmethod
    def of(cls, types: list[str]) -> "Coded":
        known = defaultdict[str, int](count().__next__)
        codes = list(map(known.__getitem__, types))
        return cls(list(known), array("H" if len(known) < 1 << 16 else "I", codes))


class Objects(NamedTuple):
    # For each ordinal its type, and its `expressId` or -1.
    types: Coded
    numbers: "array[int]"
    # The ordinals of the objects that have a `globalId`, and those ids.
    identified: "array[int]"
    ids: Ids

    @classmethod
    def of(cls, types: list[str], numbers: list[int], ids: list[str]) -> "Objects":
        identified = array("i", list(compress(count(), ids)))
        return cls(Coded.of(types), array("q", numbers), identified, Ids.of(list(filter(None, ids))))


class PartLists(NamedTuple):
    """List `n` is the inverse with `codes[n]` of the object `owners[n]`, and has the next `counts[n]` of the links."""

    inverses: dict[Inverse, int]
    codes: "array[int]"
    owners: "array[int]"
    counts: "array[int]"
    links: "array[int]"

    def add(self, inverse: Inverse, owner: int, links: list[int]) -> None:
        self.codes.append(self.inverses.setdefault(inverse, len(self.inverses)))
        self.owners.append(owner)
        self.counts.append(len(links))
        self.links.fromlist(links)


class Statements(NamedTuple):
    """A part's text and its references, which wait until all objects of the document are known."""

    text: bytes
    links: "array[int]"
    # The `ref` of each reference, and its `type`, or "" where that need not be checked against its target.
    references: Ids
    claims: Coded
    # The references whose `type` does not suit their attribute: an ordinal, the key, the type and the globalId.
    unsuited: list[tuple[int, str, str, str]]
    lists: PartLists


class Part(NamedTuple):
    """What a worker hands back. It holds Python objects only for what is unusual."""

    statements: Statements
    objects: Objects
    # The ordinals of the items of `data`.
    tops: "array[int]"
    # The #number that each reference to a missing instance gives for it.
    missing: dict[str, int]
    # The `ref` of each reference that states no type.
    untyped: set[str]
    notes: list[Note]


class Builder:
    """Gathers a part. Unless it was parsed `exact`, an integer past 64 bits has become a float."""

    def __init__(self, spellings: Spellings, exact: bool) -> None:
        self.spellings = spellings
        self.release = spellings.release
        # For each ordinal: the object, its type, its statement, its `expressId` or -1, and its `globalId` or "".
        self.objects: list[dict[str, Any]] = []
        self.names: list[str] = []
        self.statements: list[str] = []
        self.numbers: list[int] = []
        self.ids: list[str] = []
        self.links: list[int] = []
        # The ordinals of the items of `data`.
        self.tops: list[int] = []
        self.lists = PartLists({}, array("i"), array("i"), array("i"), array("i"))
        self.notes: list[Note] = []
        # The object and the key that are being read.
        self.ordinal, self.key = 0, ""
        # The hint for each unknown type.
        self.hints: dict[str, str] = {}
        # These are as in Statements and Part.
        self._references: list[str] = []
        self._claims: list[str] = []
        self._unsuited: list[tuple[int, str, str, str]] = []
        self._missing: dict[str, int] = {}
        self._untyped: set[str] = set()
        self._exact = exact

    def part(self) -> Part:
        text, links = "".join(self.statements).encode(), array("i", self.links)
        statements = Statements(
            text, links, Ids.of(self._references), Coded.of(self._claims), self._unsuited, self.lists
        )
        objects = Objects.of(self.names, self.numbers, self.ids)
        return Part(statements, objects, array("i", self.tops), self._missing, self._untyped, self.notes)

    def inline(self, value: dict[str, Any], name: str) -> str:
        """The hole for an object that stands inline, which is written later."""
        self.links.append(len(self.objects))
        self.objects.append(value)
        self.names.append(name)
        return HOLE

    def refer(self, key: str, claimed: str) -> str:
        """The hole for a reference."""
        self._references.append(key)
        self._claims.append(claimed)
        self.links.append(-len(self._references))
        return HOLE

    def take_links(self, first: int) -> list[int]:
        """Take back the links from this place on, because their holes do not come next in the text."""
        taken = self.links[first:]
        del self.links[first:]
        return taken

    def link(self, value: dict[str, Any], allowed: str | None) -> str:
        """The hole for a reference or an inline object in any spelling, where an entity or a select is `allowed`."""
        if "ref" not in value:
            name = self.spellings.entity_name(value, allowed)
            if not name and "type" not in value:
                raise Unwritable("it holds an object without a 'type', and its keys do not tell one")
            return self.inline(value, name)
        key, claimed = value["ref"], value.get("type")
        if type(key) is not str or not key.isprintable():
            raise Unwritable(f"'ref' must be a UUID, but is {str(key)[:40]!r}")
        if type(claimed) is str and allowed and claimed not in self.release.family(allowed):
            self._unsuited.append((self.ordinal, self.key, claimed, key))
        if claimed is None:
            self._untyped.add(key)
        if type(number := value.get("expressId")) is int and 0 <= number < 10**NUMBER_DIGITS:
            self._missing[key] = number
        strays = sorted(value.keys() - {"type", "ref", "expressId"})
        self.note_strays(value, strays, "a reference has only 'type' and 'ref'")
        return self.refer(key, "")

    def check_exact(self, value: Any) -> None:
        """Raise Inexact if the value may hold an integer that was parsed as a float."""
        waiting = [] if self._exact else [value]
        while waiting:
            value = waiting.pop()
            if type(value) is float and abs(value) >= 2**63:
                raise Inexact
            waiting += value if type(value) is list else value.values() if type(value) is dict else ()

    def note(self, rule: str, message: str, key: str | None, attribute: str | None = None) -> None:
        self.notes.append(Note(self.ordinal, key, Finding(rule, "error", message, attribute=attribute)))

    def note_strays(self, value: dict[str, Any], keys: list[str], reason: str, attribute: str | None = None) -> None:
        """Report keys that a reference or a typed value should not have."""
        for key in keys:
            if key == REPEATED:
                self.note_repeats(value)
            else:
                message = f"{reason}, so {show(key)} in '{self.key}' is dropped"
                self.note("schema/unknown-key", message, self.key, attribute)

    def give_up(self, fault: Unwritable, first: int) -> None:
        """Report a key whose value is left out, and drop its links, which start at `first`."""
        del self.links[first:]
        message = f"{show(self.key)} has no form in IFC: {fault}"
        self.note("schema/unwritable", message, self.key, attribute_for(self.key))

    def note_repeats(self, value: dict[str, Any]) -> None:
        own = value is self.objects[self.ordinal]
        for key in value[REPEATED] if type(value.get(REPEATED)) is list else ():
            message = "stands more than once in one object; the last is read and the others dropped"
            self.note("syntax/duplicate-key", f"the key {show(key)} {message}", str(key) if own else self.key)


def attribute_for(key: str) -> str:
    return key[:1].upper() + key[1:]
