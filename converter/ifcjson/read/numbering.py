"""Gives each object of a document its #number, and finds the #number that each reference leads to."""

from array import array
from collections.abc import Container, Iterator
from functools import cached_property
from itertools import count, repeat
from operator import add

from ifcj.converter.ifcjson.read.ids import Ids
from ifcj.converter.ifcjson.read.part import Coded, Note, Part, attribute_for
from ifcj.converter.ifcjson.read.spellings import as_uuid
from ifcj.converter.ifcjson.read.steps import Steps, around_holes
from ifcj.converter.spf.parser import NUMBER_DIGITS
from ifcj.model.findings import Finding
from ifcj.model.guid import number_in
from ifcj.model.wording import show
from ifcj.schemas.release import Release


class Numbering:
    """Here an ordinal counts through the whole document. It takes over the parts' `objects`."""

    def __init__(self, release: Release, parts: list[Part], steps: Steps) -> None:
        self.release, self.steps = release, steps
        # For each ordinal its #number and its type, which is `names[codes[ordinal]]`.
        self.numbers, self.codes = array("q"), array("I")
        self.names = list(dict.fromkeys(name for part in parts for name in part.objects.types.names))
        self._codes = {name: code for code, name in enumerate(self.names)}
        # For each part, how many objects come before it; and last, how many there are.
        self.bases = [0]
        self.notes: list[Note] = []
        # The #number that references give for a missing instance, by their `ref`, and the other way round.
        self._missing: dict[str, int] = {}
        self._dangling: dict[int, str] = {}
        identified = [self._add(part) for part in parts]
        # The ordinals of the objects that have a globalId.
        self._identified = array("i", b"".join([ordinals.tobytes() for ordinals, _ in identified]))
        self._find = steps.finder(Ids(b"".join([ids.packed for _, ids in identified])), self._identified)
        # For each object that repeats a globalId: the first that has it, and that id.
        self._repeats = dict(each for ordinals, ids in identified for each in self._repeats_in(ordinals, ids))
        highest = max(self.numbers, default=-1)
        # Whether any object came with an `expressId`.
        self.had_ids = highest >= 0
        self._fresh = self._number_the_rest(identified, max(highest, *self._missing.values(), 0))
        # The #numbers of the items of `data`.
        self.tops = array("q")
        for which, part in enumerate(parts):
            self.tops += steps.take(self._numbers_in(which), part.tops)

    def targets(self, which: int, part: Part) -> "array[int]":
        """The #numbers that a part's links lead to, by link.

        A reference that leads nowhere gets a #number that no instance has, or -1 if it stands in no statement.
        """
        self._check_suitability(part, self.bases[which])
        ordinals = self._find(part.references)
        referred = self.steps.take(self.numbers, ordinals)
        if -1 in ordinals or self.steps.take(self.codes, ordinals) != self._recoded(part.claims):
            self._check_references(part, self.bases[which], ordinals, referred)
        return self._numbers_in(which) + referred[::-1]

    def made_up(self) -> dict[int, str]:
        """The references that lead nowhere and spell no #number, by the one that stands for each."""
        return {number: key for number, key in self._dangling.items() if number_in(key) != number}

    def types_of(self, keys: list[str]) -> dict[str, str]:
        """The type of the object that each of these globalIds leads to, if it leads to one."""
        found = zip(keys, self._find(Ids.of(keys)), strict=True) if keys else ()
        return {key: self._name(ordinal) for key, ordinal in found if ordinal >= 0}

    def firsts(self) -> dict[int, int]:
        """For the #number of each object with a globalId, that of the first object with the same one."""
        numbers = self.numbers
        own = {numbers[ordinal]: numbers[ordinal] for ordinal in self._identified}
        return own | {numbers[ordinal]: numbers[first] for ordinal, (first, _) in self._repeats.items()}

    def check_repeats(self, merged: dict[int, int]) -> None:
        """Report the resources that repeat a globalId. A GlobalId is in the model, where a rule finds it."""
        roots, numbers = self.release.family("IfcRoot"), self.numbers
        for ordinal, (first, key) in self._repeats.items():
            same = merged.get(numbers[ordinal], numbers[ordinal]) == merged.get(numbers[first], numbers[first])
            if not same and not {self._name(ordinal), self._name(first)} <= roots:
                message = f"an earlier {self._name(first)} has the globalId {show(key)} too, and references lead there"
                self.notes.append(Note(ordinal, "globalId", Finding("model/duplicate-guid", "error", message)))

    def _name(self, ordinal: int) -> str:
        return self.names[self.codes[ordinal]]

    def _numbers_in(self, part: int) -> "array[int]":
        return self.numbers[self.bases[part] : self.bases[part + 1]]

    def _recoded(self, types: Coded) -> "array[int]":
        """The document's code for each of a part's types. A type that no object has gets a code that none has."""
        codes = array("I", [self._codes.get(name, len(self.names)) for name in types.names])
        return self.steps.take(codes, types.codes)

    def _add(self, part: Part) -> "tuple[array[int], Ids]":
        """Gives the ordinals of the part's objects that have a globalId, and those ids."""
        base, objects = len(self.numbers), part.take_objects()
        self.numbers += objects.numbers
        self.codes += self._recoded(objects.types)
        self.bases.append(len(self.numbers))
        self.notes += [note._replace(ordinal=base + note.ordinal) for note in part.notes]
        self._missing |= part.missing
        return array("i", list(map(add, objects.identified, repeat(base)))), objects.ids

    def _repeats_in(self, ordinals: "array[int]", ids: Ids) -> Iterator[tuple[int, tuple[int, str]]]:
        if (firsts := self._find(ids)) != ordinals:
            objects = zip(ordinals, firsts, ids.texts(), strict=True)
            yield from ((ordinal, (first, as_uuid(key))) for ordinal, first, key in objects if ordinal != first)

    def _number_the_rest(self, identified: "list[tuple[array[int], Ids]]", highest: int) -> Iterator[int]:
        """Number the objects that have no `expressId`, or an earlier object's. Gives the #numbers that are left."""
        numbers, lacking = self.numbers, self.steps.unnumbered(self.numbers)
        for ordinal in lacking:
            numbers[ordinal] = -1
        if lacking:
            highest = max(highest, self._keep_derived_numbers(identified))
        if highest + len(numbers) < 10 ** (NUMBER_DIGITS - 1):
            fresh: Iterator[int] = count(highest + 1)
        else:
            taken, reserved = self.steps.set_of(numbers), set(self._missing.values())
            fresh = (number for number in count(1) if number not in taken and number not in reserved)
        for ordinal in lacking:
            if numbers[ordinal] < 0:
                numbers[ordinal] = next(fresh)
        return fresh

    def _keep_derived_numbers(self, identified: "list[tuple[array[int], Ids]]") -> int:
        """A derived UUID keeps its number where that is free, so a document without ids is stable too.

        Gives the highest that was kept.
        """
        numbers, taken, highest = self.numbers, self.steps.set_of(self.numbers), 0
        for which, (ordinals, ids) in enumerate(identified):
            for ordinal, key in zip(ordinals, ids.texts(), strict=True) if -1 in self._numbers_in(which) else ():
                if numbers[ordinal] < 0 and ordinal not in self._repeats:
                    kept = number_in(as_uuid(key) if ids.spellings else key)
                    if kept is not None and kept not in taken and kept < 10**NUMBER_DIGITS:
                        numbers[ordinal], highest = kept, max(highest, kept)
        return highest

    def _check_suitability(self, part: Part, base: int) -> None:
        """Report the references that JSON Schema would reject, although their targets may be sound."""
        types = self.types_of([target for *_, target in part.unsuited])
        for ordinal, key, claimed, target in part.unsuited:
            actual = types.get(target, "")
            if actual in self.release.entity_names and actual not in self.release.family(self.release.spell(claimed)):
                message = f"a reference in '{key}' has the type {show(claimed)}, but leads to an {actual}"
                finding = Finding("schema/reference", "error", message, attribute=attribute_for(key))
                self.notes.append(Note(base + ordinal, key, finding))

    def _check_references(self, part: Part, base: int, ordinals: "array[int]", referred: "array[int]") -> None:
        """Report the references that claim a wrong type, and mend `referred` for those that lead nowhere."""
        nowhere = [place for place, ordinal in enumerate(ordinals) if ordinal < 0]
        for place in nowhere:
            referred[place] = -1
        source, keys = base - 1, part.references.texts() if nowhere else []
        for before, link in zip(around_holes(part.text)[:-1], part.links, strict=True):
            source += before.count(b"\n")
            if link >= 0:
                continue
            place = -1 - link
            if ordinals[place] < 0:
                referred[place] = self._number_of_missing(keys[place])
                continue
            claimed, actual = part.claims.names[part.claims.codes[place]], self._name(ordinals[place])
            if claimed and actual not in self.release.family(claimed) and actual in self.release.entity_names:
                message = f"a reference has the type '{claimed}', but leads to an {actual}, which is what counts"
                self.notes.append(Note(source, None, Finding("syntax/reference-type", "warning", message)))

    def _number_of_missing(self, key: str) -> int:
        number = self._missing.get(key)
        if number is None or (self._is_taken(number) and self._dangling.get(number) != key):
            number = number_in(key)
            if number is None or self._is_taken(number) or number >= 10**NUMBER_DIGITS:
                number = next(each for each in self._fresh if each not in self._dangling)
        self._missing[key], self._dangling[number] = number, key
        return number

    def _is_taken(self, number: int) -> bool:
        return number in self._dangling or number in self._of_objects

    @cached_property
    def _of_objects(self) -> Container[int]:
        return self.steps.set_of(self.numbers)
