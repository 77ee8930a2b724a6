"""Gives each object of a document its #number, and finds the #number that each reference leads to."""

from array import array
from collections.abc import Collection, Container, Iterator
from functools import cached_property
from io import BytesIO
from itertools import count, pairwise

from ifcj.converter.ifcjson.read.ids import ID_BYTES, Ids
from ifcj.converter.ifcjson.read.part import Coded, Note, Part, Statements, attribute_for
from ifcj.converter.ifcjson.read.spellings import as_uuid
from ifcj.converter.ifcjson.read.steps import Steps, around_holes
from ifcj.converter.spf.parser import NUMBER_DIGITS
from ifcj.model.findings import Finding
from ifcj.model.guid import number_in
from ifcj.model.wording import show
from ifcj.schemas.release import Release


class Numbering:
    """Call `add` for each part, and then `number_the_rest`. Here an ordinal counts through the whole document."""

    def __init__(self, release: Release, steps: Steps) -> None:
        self.release, self.steps = release, steps
        # For each ordinal its #number and its type, which is `names[codes[ordinal]]`.
        self.numbers, self.codes = array("q"), array("I")
        self.names: list[str] = []
        # For each part, how many objects and how many items of `data` come before it; and last, how many there are.
        self.objects_before, self.items_before = [0], [0]
        self.notes: list[Note] = []
        # The `ref` of each reference that states no type.
        self.untyped: set[str] = set()
        # Whether any object came with an `expressId`.
        self.had_ids = False
        self._codes: dict[str, int] = {}
        self._tops = array("i")
        self._identified = _Identified()
        self._find = steps.finder(Ids(), array("i")).find
        # For each object that repeats a globalId: the first that has it, and that id.
        self._repeats: dict[int, tuple[int, str]] = {}
        # The #number that stands for each missing instance, by the `ref` that leads to it, and the other way round.
        self._missing: dict[str, int] = {}
        self._dangling: dict[int, str] = {}
        self._fresh: Iterator[int] = count(1)

    def add(self, part: Part) -> Statements:
        """Take over all of the next part but its statements."""
        base, objects = len(self.numbers), part.objects
        for name in objects.types.names:
            if name not in self._codes:
                self._codes[name] = len(self.names)
                self.names.append(name)
        self.numbers += objects.numbers
        self.codes += self._recoded(objects.types)
        self._tops.extend(self.steps.shifted(part.tops, base))
        self._identified.add(self.steps.shifted(objects.identified, base), objects.ids)
        self.objects_before.append(len(self.numbers))
        self.items_before.append(len(self._tops))
        self.notes += [note._replace(ordinal=base + note.ordinal) for note in part.notes]
        self.untyped |= part.untyped
        self._missing |= part.missing
        return part.statements

    def number_the_rest(self) -> None:
        """Number the objects that have no `expressId`, or an earlier object's."""
        self._find_repeats()
        numbers, lacking = self.numbers, self.steps.unnumbered(self.numbers)
        self.had_ids = len(lacking) < len(numbers)
        for ordinal in lacking:
            numbers[ordinal] = -1
        if lacking:
            self._keep_derived_numbers()
        self._identified.forget_ids()
        highest = max(self.steps.highest(numbers), *self._missing.values(), 0)
        if highest + len(numbers) < 10 ** (NUMBER_DIGITS - 1):
            self._fresh = count(highest + 1)
        else:
            taken, reserved = self.steps.set_of(numbers), set(self._missing.values())
            self._fresh = (number for number in count(1) if number not in taken and number not in reserved)
        for ordinal in lacking:
            if numbers[ordinal] < 0:
                numbers[ordinal] = next(self._fresh)

    def tops(self) -> "array[int]":
        """The #numbers of the items of `data`."""
        return self.steps.take(self.numbers, self._tops)

    def targets(self, which: int, part: Statements) -> "array[int]":
        """The #numbers that a part's links lead to, by link.

        A reference that leads nowhere gets a #number that no instance has, or -1 if it stands in no statement.
        """
        base, stop = self.objects_before[which : which + 2]
        self._check_suitability(part, base)
        ordinals = self._find(part.references)
        referred = self.steps.take(self.numbers, ordinals)
        if -1 in ordinals or self.steps.take(self.codes, ordinals) != self._recoded(part.claims):
            self._check_references(part, base, ordinals, referred)
        return self.numbers[base:stop] + referred[::-1]

    def made_up(self) -> dict[int, str]:
        """The references that lead nowhere and spell no #number, by the one that stands for each."""
        return {number: key for number, key in self._dangling.items() if number_in(key) != number}

    def types_of(self, keys: Collection[str]) -> dict[str, str]:
        """The type of the object that each of these globalIds leads to, if it leads to one."""
        found = zip(keys, self._find(Ids.of(list(keys))), strict=True) if keys else ()
        return {key: self._name(ordinal) for key, ordinal in found if ordinal >= 0}

    def firsts(self) -> dict[int, int]:
        """For the #number of each object with a globalId, that of the first object with the same one."""
        numbers = self.numbers
        own = {numbers[ordinal]: numbers[ordinal] for ordinal in self._identified.ordinals}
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

    def _recoded(self, types: Coded) -> "array[int]":
        """The document's code for each of a part's types. A type that no object has gets a code that none has."""
        codes = array("I", [self._codes.get(name, len(self.names)) for name in types.names])
        return self.steps.take(codes, types.codes)

    def _find_repeats(self) -> None:
        identified = self._identified
        self._find, distinct = self.steps.finder(identified.all_ids(), identified.ordinals)
        for ordinals, ids in identified.by_part() if distinct < len(identified.ordinals) else ():
            if (firsts := self._find(ids)) != ordinals:
                objects = zip(ordinals, firsts, ids.texts(), strict=True)
                self._repeats |= {ordinal: (first, as_uuid(key)) for ordinal, first, key in objects if ordinal != first}

    def _keep_derived_numbers(self) -> None:
        """A derived UUID keeps its number where that is free, so a document without ids is stable too."""
        numbers, taken = self.numbers, self.steps.set_of(self.numbers)
        for ordinals, ids in self._identified.by_part():
            if -1 not in self.steps.take(numbers, ordinals):
                continue
            for ordinal, key in zip(ordinals, ids.texts(), strict=True):
                if numbers[ordinal] < 0 and ordinal not in self._repeats:
                    kept = number_in(as_uuid(key) if ids.spellings else key)
                    if kept is not None and kept not in taken and kept < 10**NUMBER_DIGITS:
                        numbers[ordinal] = kept

    def _check_suitability(self, part: Statements, base: int) -> None:
        """Report the references that JSON Schema would reject, although their targets may be sound."""
        types = self.types_of([target for *_, target in part.unsuited])
        for ordinal, key, claimed, target in part.unsuited:
            actual = types.get(target, "")
            if actual in self.release.entity_names and actual not in self.release.family(self.release.spell(claimed)):
                message = f"a reference in '{key}' has the type {show(claimed)}, but leads to an {actual}"
                finding = Finding("schema/reference", "error", message, attribute=attribute_for(key))
                self.notes.append(Note(base + ordinal, key, finding))

    def _check_references(self, part: Statements, base: int, ordinals: "array[int]", referred: "array[int]") -> None:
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


class _Identified:
    """The objects that have a globalId. The ids of all parts share one buffer, as the statements do."""

    def __init__(self) -> None:
        self.ordinals = array("i")
        self._packed = BytesIO()
        self._bounds = [0]
        self._spellings: list[bytes] = []

    def add(self, ordinals: "array[int]", ids: Ids) -> None:
        self.ordinals += ordinals
        self._packed.write(ids.packed)
        self._bounds.append(len(self.ordinals))
        self._spellings.append(ids.spellings)

    def all_ids(self) -> Ids:
        """These can be searched, but not spelt."""
        return Ids(self._packed.getvalue())

    def by_part(self) -> "Iterator[tuple[array[int], Ids]]":
        packed = self._packed.getvalue()
        for (first, stop), spellings in zip(pairwise(self._bounds), self._spellings, strict=True):
            yield self.ordinals[first:stop], Ids(packed[first * ID_BYTES : stop * ID_BYTES], spellings)

    def forget_ids(self) -> None:
        self._packed.close()
        self._spellings.clear()
