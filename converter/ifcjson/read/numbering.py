"""Gives each object of a document its #number, and puts the numbers into the statements."""

from array import array
from collections.abc import Iterable, Iterator
from itertools import chain, count, repeat

from ifcj.converter.ifcjson.read.part import LOCAL, REFERENCE, Note, Part, Statements, attribute_for
from ifcj.converter.ifcjson.read.spellings import as_uuid
from ifcj.converter.spf.parser import NUMBER_DIGITS
from ifcj.model.findings import Finding
from ifcj.model.guid import number_in
from ifcj.model.index import items_at
from ifcj.model.wording import show
from ifcj.schemas.release import Release


class Numbering:
    """Here an ordinal counts through the whole document."""

    def __init__(self, release: Release) -> None:
        self.release = release
        self.numbers = array("q")
        self.names: list[str] = []
        self.notes: list[Note] = []
        # The `ref` of each reference that leads nowhere, by the #number that stands for it.
        self._dangling: dict[int, str] = {}
        self._ordinals: dict[str, int] = {}
        # For each object that repeats a globalId, the first that has it.
        self._repeats: dict[int, int] = {}
        # Whether any object came with an `expressId`.
        self.had_ids = False
        self._missing: dict[str, int] = {}
        self._interned: dict[str, str] = {}
        self._taken: set[int] = set()
        self._fresh: Iterator[int] = count(1)

    def add(self, part: Part) -> Part:
        """Take over the part's objects."""
        base, known = len(self.numbers), self._ordinals
        self.numbers.fromlist(part.numbers)
        self.names += map(self._interned.setdefault, part.names, part.names)
        self.notes += [note._replace(ordinal=base + note.ordinal) for note in part.notes]
        self._missing |= part.missing
        firsts = list(map(known.setdefault, part.keys, count(base)))
        known.pop("", None)
        if firsts != list(range(base, len(self.numbers))):
            objects = zip(count(base), firsts, part.keys)
            self._repeats |= {ordinal: first for ordinal, first, key in objects if key and first != ordinal}
        part.base, part.names, part.numbers, part.keys = base, [], [], []
        return part

    def number_the_rest(self) -> None:
        """Number the objects that have no `expressId`, or an earlier object's."""
        numbers = self.numbers
        self._taken = taken = set(numbers)
        self.had_ids = len(taken) > (-1 in taken)
        highest = max(max(numbers, default=0), *self._missing.values(), 0)
        lacking = []
        if -1 in taken or len(taken) < len(numbers):
            taken.clear()
            for ordinal, number in enumerate(numbers):
                if number < 0 or number in taken:
                    lacking.append(ordinal)
                taken.add(number)
        # A derived UUID keeps its number where that is free, so a document without ids is stable too.
        wanted = set(lacking)
        for key, ordinal in self._ordinals.items() if wanted else ():
            kept = number_in(key) if ordinal in wanted else None
            if kept is not None and kept not in taken and kept < 10**NUMBER_DIGITS:
                numbers[ordinal], highest = kept, max(highest, kept)
                taken.add(kept)
                wanted.remove(ordinal)
        reserved = set(self._missing.values())
        start = highest + 1 if highest + len(numbers) < 10 ** (NUMBER_DIGITS - 1) else 1
        self._fresh = (number for number in count(start) if number not in taken and number not in reserved)
        for ordinal in lacking:
            if ordinal in wanted:
                numbers[ordinal] = next(self._fresh)
                taken.add(numbers[ordinal])

    def tops(self, parts: list[Part]) -> Iterator[int]:
        """The #numbers of the items of `data`."""
        return (self.numbers[part.base + top] for part in parts for top in part.tops)

    def resolve(self, part: Part) -> bytes:
        """The SPF of a part, which gives up its statements to save memory."""
        self._check_suitability(part)
        base, statements, part.statements = part.base, part.statements, Statements()
        text, keys, types, inside = statements
        ordinals = list(map(self._ordinals.get, keys.split("\n")[:-1], repeat(-1)))
        if -1 in ordinals or "\n".join([*items_at(self.names, ordinals), ""]) != types:
            numbers = tuple(self._carefully(statements, ordinals, base))
        else:
            numbers = tuple(items_at(self.numbers, ordinals))
        return text % numbers % tuple(items_at(self.numbers[base : base + len(inside)], inside))

    def listed(self, marks: str, base: int) -> tuple[list[int], list[int], list[str]]:
        """Of the marks of an inverse attribute: the #numbers referred to, those inline, and the unknown globalIds."""
        keys = marks.split(REFERENCE)[2::3]
        ordinals = list(map(self._ordinal, keys))
        inline = [self.numbers[base + int(ordinal)] for ordinal in marks.split(LOCAL)[1::2]]
        unknown = [key for key, ordinal in zip(keys, ordinals, strict=True) if ordinal < 0]
        return [self.numbers[ordinal] for ordinal in ordinals if ordinal >= 0], inline, unknown

    def referred(self, marks: str) -> list[int] | None:
        """The #numbers that the marks refer to, if each globalId is known and spelt as ifcj spells it."""
        try:
            return [self.numbers[self._ordinals[key]] for key in marks.split(REFERENCE)[2::3]]
        except KeyError:
            return None

    def _ordinal(self, key: str) -> int:
        found = self._ordinals.get(key)
        return self._ordinals.get(as_uuid(key), -1) if found is None else found

    def made_up(self) -> dict[int, str]:
        """The references that lead nowhere and spell no #number, by the one that stands for each."""
        return {number: key for number, key in self._dangling.items() if number_in(key) != number}

    def types_of(self, keys: Iterable[str]) -> dict[str, str]:
        """The type of the object that each of these globalIds leads to, if it leads to one."""
        return {key: self.names[ordinal] for key in keys if (ordinal := self._ordinal(key)) >= 0}

    def firsts(self) -> dict[int, int]:
        """For the #number of each object with a globalId, that of the first object with the same one."""
        pairs = chain(zip(self._ordinals.values(), self._ordinals.values(), strict=True), self._repeats.items())
        return {self.numbers[ordinal]: self.numbers[first] for ordinal, first in pairs}

    def check_repeats(self, merged: dict[int, int]) -> None:
        """Report the resources that repeat a globalId. A GlobalId is in the model, where a rule finds it."""
        roots, numbers = self.release.family("IfcRoot"), self.numbers
        keys = {ordinal: key for key, ordinal in self._ordinals.items()} if self._repeats else {}
        for ordinal, first in self._repeats.items():
            same = merged.get(numbers[ordinal], numbers[ordinal]) == merged.get(numbers[first], numbers[first])
            if not same and not {self.names[ordinal], self.names[first]} <= roots:
                earlier, key = self.names[first], show(keys[first])
                message = f"an earlier {earlier} has the globalId {key} too, and references lead there"
                self.notes.append(Note(ordinal, "globalId", Finding("model/duplicate-guid", "error", message)))

    def _check_suitability(self, part: Part) -> None:
        """Report the references that JSON Schema would reject, although their targets may be sound."""
        for ordinal, key, claimed, target in part.unsuited:
            found = self._ordinal(target)
            actual = self.names[found] if found >= 0 else ""
            if actual in self.release.entity_names and actual not in self.release.family(self.release.spell(claimed)):
                message = f"a reference in '{key}' has the type {show(claimed)}, but leads to an {actual}"
                finding = Finding("schema/reference", "error", message, attribute=attribute_for(key))
                self.notes.append(Note(part.base + ordinal, key, finding))

    def _carefully(self, statements: Statements, ordinals: list[int], base: int) -> Iterator[int]:
        """The #number for each reference, where some lead nowhere, or are not spelt as ifcj spells them."""
        source, (text, keys, types, _) = base - 1, statements
        references = zip(text.split(b"#%d"), types.split("\n"), keys.split("\n"), ordinals, strict=False)
        for before, claimed, key, ordinal in references:
            source += before.count(b"\n")
            if ordinal < 0 and (ordinal := self._ordinal(key)) < 0:
                yield self._number_of_missing(key)
                continue
            actual = self.names[ordinal]
            if claimed and actual not in self.release.family(claimed) and actual in self.release.entity_names:
                message = f"a reference has the type '{claimed}', but leads to an {actual}, which is what counts"
                self.notes.append(Note(source, None, Finding("syntax/reference-type", "warning", message)))
            yield self.numbers[ordinal]

    def _number_of_missing(self, key: str) -> int:
        number = self._missing.get(key)
        if number is None or (number in self._taken and self._dangling.get(number) != key):
            number = number_in(key)
            if number is None or number in self._taken or number >= 10**NUMBER_DIGITS:
                number = next(self._fresh)
        self._missing[key], self._dangling[number] = number, key
        self._taken.add(number)
        return number
