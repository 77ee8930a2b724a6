"""Pairs the elements of two models by GlobalId, and finds what differs in each pair."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

from ifcj.changes.diff.results import Change, Difference, ElementDifference
from ifcj.changes.diff.values import ValueComparer, classification_changes
from ifcj.changes.diff.versions import SHAPES, Version, referring_attributes
from ifcj.model.elements.properties import Element
from ifcj.model.elements.values import text_of
from ifcj.model.elements.whereabouts import Place
from ifcj.model.findings import Finding
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.units.declared import assigned_units, projects_of, unit_of
from ifcj.model.units.measures import TOLERANCE
from ifcj.model.values import Garbled, references_in
from ifcj.model.work import Runner, run_here
from ifcj.schemas.omissions import omitted_entities

_GUIDS_A_TASK = 256
# Values in the same units differ only by the last digits that an exporter prints.
_NOISE = 1e-13
# Of elements that share a GlobalId, each is held against at most so many to find its twin.
_MOST_CANDIDATES = 50


class _Namesakes(NamedTuple):
    """The #numbers that have one GlobalId in each model. More than one is a fault, but not a rare one."""

    before: list[int]
    after: list[int]


class _Outcome(NamedTuple):
    added: list[ElementDifference]
    removed: list[ElementDifference]
    # Every pair, also those without changes.
    paired: list[ElementDifference]
    doubts: tuple[list[Finding], list[Finding]]


class Comparison(NamedTuple):
    """The difference, and for each model the warnings on values that were faulty, guessed or left unconverted."""

    difference: Difference
    doubts: tuple[list[Finding], list[Finding]]


def compare(before: Model, after: Model, run: Runner = run_here) -> Comparison:
    """What differs between the objects and types of two models. Each list is sorted by class, name and GlobalId."""
    comparer = _Comparer(before, after)
    outcomes = list(run("comparing", _Comparer.work, comparer, comparer.tasks()))
    paired = [each for outcome in outcomes for each in outcome.paired]
    changed = [each for each in paired if each.changes]
    difference = Difference(
        before=before.file,
        after=after.file,
        added=_in_order([each for outcome in outcomes for each in outcome.added]),
        removed=_in_order([each for outcome in outcomes for each in outcome.removed]),
        changed=_in_order(changed),
        unchanged=len(paired) - len(changed),
        not_compared=tuple(_not_compared(before, after)),
    )
    old, new = ([each for outcome in outcomes for each in outcome.doubts[side]] for side in (0, 1))
    return Comparison(difference, (old, new))


class _Comparer:
    def __init__(self, before: Model, after: Model) -> None:
        self._old, self._new = Version(before), Version(after)
        self._same_release = before.release is after.release
        omitted = (*before.omitted, *after.omitted)
        self._has_geometry = "geometry" not in omitted
        self._values = ValueComparer(
            _NOISE if _units(before) == _units(after) else TOLERANCE,
            omitted_entities(before.release, omitted) | omitted_entities(after.release, omitted),
            self._is_written,
        )

    def tasks(self) -> list[list[_Namesakes]]:
        olds, news = self._old.numbers_by_guid(), self._new.numbers_by_guid()
        groups = [_Namesakes(olds.get(guid, []), news.get(guid, [])) for guid in {**olds, **news}]
        return [groups[start : start + _GUIDS_A_TASK] for start in range(0, len(groups), _GUIDS_A_TASK)]

    def work(self, groups: Sequence[_Namesakes]) -> _Outcome:
        olds = self._old.elements([number for group in groups for number in group.before])
        news = self._new.elements([number for group in groups for number in group.after])
        both = [group for group in groups if group.before and group.after]
        for side, version in enumerate((self._old, self._new)):
            instances = [version.model[number] for group in both for number in group[side]]
            version.prepare((each, name) for each in instances for name in self._referring(each))
        outcome = _Outcome([], [], [], (self._old.reader.take_notes(), self._new.reader.take_notes()))
        for group in groups:
            gone, come = [olds[each] for each in group.before], [news[each] for each in group.after]
            outcome.paired.extend(_item(new, changes) for new, changes in self._pairs(gone, come))
            outcome.removed.extend(map(_item, gone))
            outcome.added.extend(map(_item, come))
        return outcome

    def _pairs(self, gone: list[Element], come: list[Element]) -> Iterator[tuple[Element, tuple[Change, ...]]]:
        """Take pairs out of the elements with one GlobalId: first twins, then those that are most alike."""
        if not gone or not come:
            return
        if len(gone) == len(come) == 1 and gone[0].ifc_guid:
            yield come[0], tuple(self._changes(gone.pop(), come.pop()))
            return
        likenesses: list[tuple[Callable[[Element], Hashable], bool]] = [
            (lambda each: self._fingerprint(each, each.express_id in olds and olds[each.express_id] is each), True),
            (lambda each: (each.type, each.name), False),
        ]
        olds = {each.express_id: each for each in gone}
        # Without a GlobalId, nothing says that two elements of different names are one.
        if gone[0].ifc_guid:
            likenesses += [(lambda each: each.type, False), (lambda each: None, False)]
        for likeness, twins_only in likenesses:
            alike: dict[Hashable, list[Element]] = {}
            for new in come:
                alike.setdefault(likeness(new), []).append(new)
            unpaired = []
            for old in gone:
                candidates = alike.get(likeness(old), [])
                place, changes = self._nearest(old, candidates)
                if place is None or (twins_only and changes):
                    unpaired.append(old)
                else:
                    yield candidates.pop(place), changes
            gone[:], come[:] = unpaired, chain.from_iterable(alike.values())

    def _fingerprint(self, element: Element, is_old: bool) -> Hashable:
        """What twins have in common, so that many elements with one GlobalId are not all held against each other."""
        version = self._old if is_old else self._new
        instance = version.model[element.express_id]
        frame = version.frame(instance) if self._has_geometry else None
        return element.type, element.name, text_of(instance, "Tag"), frame and frame.digest()

    def _nearest(self, old: Element, candidates: Sequence[Element]) -> tuple[int | None, tuple[Change, ...]]:
        best: tuple[int | None, tuple[Change, ...]] = None, ()
        for place, new in enumerate(candidates[:_MOST_CANDIDATES]):
            changes = tuple(self._changes(old, new))
            if best[0] is None or len(changes) < len(best[1]):
                best = place, changes
            if not changes:
                break
        return best

    def _changes(self, old: Element, new: Element) -> Iterator[Change]:
        first, second = self._old.model[old.express_id], self._new.model[new.express_id]
        if old.type != new.type:
            yield Change("class", "class", old.type, new.type)
        yield from self._attributes(old, new, first, second)
        if old.property_sets != new.property_sets:
            yield from self._values.sets(old.property_sets, new.property_sets)
        yield from self._whereabouts(old, new)
        yield from self._ties(old.express_id, new.express_id)
        layered = self._old.has_one_material_definition(first.id) and self._new.has_one_material_definition(second.id)
        yield from self._values.materials(old.materials, new.materials, layered)
        yield from classification_changes(old.classifications, new.classifications)
        yield from self._contents(first, second)

    def _attributes(self, old: Element, new: Element, first: Instance, second: Instance) -> Iterator[Change]:
        def own(instance: Instance, name: str) -> bool:
            """What only one of two releases declares cannot have been carried over."""
            is_declared = self._same_release or (name in first and name in second)
            return is_declared and name in instance and type(instance.raw(name)) is not Garbled

        for name in ("Name", "PredefinedType"):
            before, after = (text_of(each, name) if own(each, name) else None for each in (first, second))
            if before != after and (self._same_release or {before, after} != {None, "NOTDEFINED"}):
                yield Change.of("attribute", name, before, after)
        if old.attributes != new.attributes:
            yield from self._values.attributes(
                {name: value for name, value in old.attributes.items() if own(first, name)},
                {name: value for name, value in new.attributes.items() if own(second, name)},
            )

    def _whereabouts(self, old: Element, new: Element) -> Iterator[Change]:
        """A storey that is renamed has not moved what it holds, and a new parent is named only if no level tells."""
        sides = (self._old, old.express_id), (self._new, new.express_id)
        holders = [version.whereabouts.holders(number) for version, number in sides]
        told: set[str | None] = set()
        for level in Place._fields:
            if getattr(old, level) != getattr(new, level):
                before, after = (
                    version.named(each.get(level)) for (version, _), each in zip(sides, holders, strict=True)
                )
                if before is None or after is None or before.guid != after.guid:
                    told.update(each.guid for each in (before, after) if each)
                    yield Change.of("whereabouts", level, getattr(old, level), getattr(new, level))
        parents = [version.named(version.whereabouts.parents.get(number)) for version, number in sides]
        guids = [each and each.guid for each in parents]
        if guids[0] != guids[1] and not told.issuperset(filter(None, guids)):
            yield Change.of("whereabouts", "parent", *(each and each.described() for each in parents))

    def _ties(self, old: int, new: int) -> Iterator[Change]:
        before, after = (
            self._old.named(self._old.attached.types.get(old)),
            self._new.named(self._new.attached.types.get(new)),
        )
        if (before and before.guid) != (after and after.guid):
            yield Change.of("type", "type", before and before.described(), after and after.described())
        groups = self._old.groups(old), self._new.groups(new)
        if {each.guid for each in groups[0]} != {each.guid for each in groups[1]}:
            yield Change.of("groups", "groups", *(tuple(each.described() for each in side) for side in groups))

    def _contents(self, first: Instance, second: Instance) -> Iterator[Change]:
        if self._has_geometry:
            before, after = self._old.frame(first), self._new.frame(second)
            if (before and before.digest()) != (after and after.digest()):
                yield Change.of("placement", "placement", before and before.described(), after and after.described())
        for name in dict.fromkeys((*self._referring(first), *self._referring(second))):
            if not (self._same_release or (name in first and name in second)):
                continue
            digests = self._old.content(first, name), self._new.content(second, name)
            if digests[0] != digests[1]:
                old, new = (
                    None if digest is None else _outline(each, name)
                    for each, digest in zip((first, second), digests, strict=True)
                )
                yield (
                    Change.of("shape", "shape", old, new) if name in SHAPES else Change.of("attribute", name, old, new)
                )

    def _referring(self, instance: Instance) -> Sequence[str]:
        names = referring_attributes(instance.entity)
        return names if self._has_geometry else [name for name in names if name not in SHAPES]

    def _is_written(self, name: str) -> bool:
        return name in self._old.written_names or name in self._new.written_names


def _outline(instance: Instance, attribute: str) -> dict[str, Any]:
    """What stands for content that is too large to show: the kinds of a shape's representations, or the entities."""
    model, words = instance.model, set()
    for target in model.among(references_in(instance.raw(attribute))):
        mapped = target.get("MappedRepresentation")
        for part in (mapped,) if mapped else target.get("Representations", (target,)):
            kind = filter(None, (text_of(part, "RepresentationIdentifier"), text_of(part, "RepresentationType")))
            words.add(" ".join(kind) or part.type)
    return {"holds": tuple(sorted(words))}


def _units(model: Model) -> list[dict[str, object]]:
    assigned = (assigned_units(model, project.id) for project in projects_of(model))
    return [{name: unit_of(unit) for name, unit in each.items()} for each in assigned]


def _not_compared(before: Model, after: Model) -> Iterator[str]:
    if partial := dict.fromkeys(each.file for each in (before, after) if "geometry" in each.omitted):
        have = "has" if len(partial) == 1 else "have"
        yield f"Placements and shapes were not compared, because {' and '.join(partial)} {have} no geometry."
    if before.release is not after.release:
        yield f"Attributes that only one of {before.release.name} and {after.release.name} declares were not compared."


def _item(element: Element, changes: tuple[Change, ...] = ()) -> ElementDifference:
    return ElementDifference(element.ifc_guid, element.type, element.name, element.storey, changes)


def _in_order(items: list[ElementDifference]) -> tuple[ElementDifference, ...]:
    return tuple(sorted(items, key=lambda each: (each.type, each.name or "", each.ifc_guid or "")))
