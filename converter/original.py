"""Gives an edited document back what it left out of its original: geometry, owner histories and #numbers."""

from collections.abc import Iterator, Mapping
from itertools import count, zip_longest
from typing import Any

from ifcj.converter.counterparts import Counterparts, Statement, Statements
from ifcj.converter.ifcjson.read.locator import JsonLocator
from ifcj.converter.partial import omitting
from ifcj.converter.spf.rewrite import applied
from ifcj.model.changes import ChangeSet, same_rows
from ifcj.model.errors import UsageError
from ifcj.model.findings import Finding
from ifcj.model.histories import Histories
from ifcj.model.model import Model
from ifcj.model.removal import skip_placements, sweep
from ifcj.model.values import Ref, Row, references_in, renumbered
from ifcj.model.wording import counted, show

_TIME_STAMP = 1


def check_original(document: Model, original: Model) -> list[Finding]:
    """Raise UsageError if the document was plainly not made from this model, and warn if it may not have been.

    Models from one template share the GlobalIds of a few elements, such as the project. But a document that has the
    original's time stamp may have gained or lost any number of elements.
    """
    refusal = f"this is not the original of {document.file}"
    if document.omitted and document.release is not original.release:
        raise UsageError(f"{refusal}: it is {original.schema}, and the document {document.schema}", original.file)
    own, theirs = _guids(document), _guids(original)
    stamps = _time_stamp(document), _time_stamp(original)
    shared = len(own & theirs)
    if (own and not shared) or (stamps[0] != stamps[1] and 2 * shared < len(own)):
        cause = f"it has {f'only {shared:,}' if shared else 'none'} of the document's {counted(len(own), 'element')}"
        raise UsageError(f"{refusal}: {cause}", original.file)
    if stamps[0] == stamps[1] or not document.omitted:
        return []
    times = f"has the time stamp {show(stamps[1])}, and the document {show(stamps[0])}"
    message = f"{original.file} {times}; if it is another export, what is restored from it may not fit"
    return [Finding("syntax/header", "warning", message, document.file)]


def restored(document: Model, original: Model) -> Model:
    """The original with all that the partial document has changed, under the document's header."""
    cut = omitting(original, document.omitted)
    edited = {each.id: Statement(each.id, each.type, each.row) for each in document}
    former = _what_stays(cut)
    had_ids = not isinstance(document.locator, JsonLocator) or document.locator.had_ids
    counterparts = Counterparts(edited, former, original.release, had_ids)
    if "geometry" in document.omitted:
        _unpair_changed_geometry(counterparts.of, edited, former, original.release.family("IfcRepresentationItem"))
    changes = ChangeSet(original)
    numbers = _Numbers(changes, edited, counterparts)
    released, added = [], []
    for number, name, row in edited.values():
        target, row = numbers[number], renumbered(row, numbers.__getitem__)
        if number not in counterparts.of:
            added.append(target)
            changes.put(target, name, row)
        elif name != former[target].type or not same_rows(row, former[target].row):
            released += references_in(changes.row(target))
            changes.put(target, name, _completed(changes, Statement(target, name, row), former[target]))
    kept = {*counterparts.of.values(), *added}
    _remove(changes, former.keys() - kept, cut.removed, released, kept)
    if "ownerHistory" in document.omitted:
        _give_histories(changes, added)
    whole = applied(changes)
    omitted = [each for each in original.omitted if each in document.omitted]
    return Model(whole.file, whole.release, document.header, whole.index, whole.store, whole.locator, (), omitted)


class _Numbers(dict[int, Ref]):
    """The #number in the result of each that the document has or refers to."""

    def __init__(self, changes: ChangeSet, edited: Statements, counterparts: Counterparts) -> None:
        super().__init__({number: Ref(other) for number, other in counterparts.of.items()})
        self._changes, self._edited, self._numbered = changes, edited, counterparts.numbered
        self._fresh = self._unused()

    def __missing__(self, number: int) -> Ref:
        # A reference that leads nowhere must go on doing so, and no new instance may become its target.
        is_free = self._changes.model.type_of(number) is None
        stays = is_free and (number not in self._edited or (self._numbered and not self._changes.uses(number)))
        found = self[number] = Ref(number if stays else next(self._fresh))
        return found

    def _unused(self) -> Iterator[int]:
        named = (
            number for each in self._edited.values() for number in references_in(each.row) if number not in self._edited
        )
        highest = max(self._changes.model.index.highest, *named, *(self._edited if self._numbered else ()), 0)
        yield from (number for number in count(highest + 1) if not self._changes.uses(number))


def _what_stays(cut: ChangeSet) -> Statements:
    """The original's instances as an unedited document has them."""
    model = cut.model
    positions = [position for position, number in enumerate(model.index.numbers) if number not in cut.removed]
    rows = ((each, cut.row(each.id) if each.id in cut.written else each.row) for each in model.at(positions))
    return {each.id: Statement(each.id, each.type, row) for each, row in rows}


def _unpair_changed_geometry(
    pairs: dict[int, int], edited: Statements, former: Statements, items: frozenset[str]
) -> None:
    """A point that the document has may be part of any shape too. If it was changed, the shapes keep the old one."""
    users: dict[int, list[int]] = {}
    waiting = [number for number in pairs if edited[number].type in items]
    for number in waiting:
        for target in references_in(edited[number].row):
            users.setdefault(target, []).append(number)

    def counterpart(number: Ref) -> Ref | None:
        return Ref(pairs[number]) if number in pairs else None if number in edited else number

    while waiting:
        number = waiting.pop()
        if number in pairs and renumbered(edited[number].row, counterpart) != former[pairs[number]].row:
            del pairs[number]
            waiting += users.get(number, ())


def _completed(changes: ChangeSet, edited: Statement, former: Statement) -> Row:
    """An edited row with what was left out of it. An element may have another class by now, so names count."""
    whole = changes.model[former.number].row
    old, new = (changes.model.release.entity(each.type) for each in (former, edited))
    places: Mapping[int, int] = {place: place for place in range(len(whole))}
    if old and new and old is not new:
        places = {place: new.positions[name] for name, place in old.positions.items() if name in new.positions}
    row = list(edited.row)
    for place, (full, cut) in enumerate(zip_longest(whole, former.row)):
        if full != cut and (now := places.get(place, len(row))) < len(row):
            row[now] = _with_omitted(row[now], cut, full)
    return tuple(row)


def _with_omitted(value: Any, cut: Any, full: Any) -> Any:
    """What the document gives of its own accord, such as a new placement, stays."""
    if value == cut:
        return full
    if type(value) is tuple and type(cut) is tuple:
        return (*value, *(item for item in full if item not in cut))
    return value


def _remove(changes: ChangeSet, lacking: set[int], omitted: set[int], released: list[Ref], kept: set[int]) -> None:
    """Remove what the document lacks, with the geometry that only this had. What a remaining shape needs stays."""
    parts = {each for each in lacking if not changes.is_a(each, "IfcRoot", "IfcMaterial")}
    needed = [each for each in parts if not omitted.isdisjoint(changes.referrers(each))]
    parts.difference_update(needed)
    for number in needed:
        targets = parts.intersection(references_in(changes.row(number)))
        parts -= targets
        needed += targets
    placements = [each for number in lacking for each in references_in(changes.get(number, "ObjectPlacement"))]
    sweep(changes, lacking.difference(needed), [*released, *needed], kept)
    skip_placements(changes, omitted.intersection(placements), kept)


def _give_histories(changes: ChangeSet, added: list[Ref]) -> None:
    histories = Histories(changes)
    for number in added:
        entity = changes.entity(number)
        required = entity and entity.rooted and not entity.attributes[entity.positions["OwnerHistory"]].optional
        if required and changes.get(number, "OwnerHistory") is None:
            changes.set(number, OwnerHistory=histories.like(number))


def _guids(model: Model) -> set[str]:
    elements = model.index.of_types(model.release.families(("IfcObject", "IfcContext", "IfcTypeObject")))
    return set(filter(None, model.store.first_strings(elements)))


def _time_stamp(model: Model) -> Any:
    row = dict(model.header.entries).get("FILE_NAME", ())
    return row[_TIME_STAMP] if len(row) > _TIME_STAMP else None
