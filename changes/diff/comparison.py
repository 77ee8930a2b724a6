"""Pairs the elements of two models by GlobalId, and finds what differs in each pair."""

from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from ifcj.changes.diff.reach import reached_by
from ifcj.changes.diff.results import Change, Difference, ElementDifference
from ifcj.changes.diff.values import ValueComparer, classification_changes
from ifcj.changes.diff.versions import PLACEMENT, SHAPES, Version, referring_attributes
from ifcj.model.elements.properties import Element
from ifcj.model.elements.values import text_of
from ifcj.model.elements.whereabouts import Place
from ifcj.model.findings import Finding
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.units.algebra import Unit
from ifcj.model.units.declared import assigned_units, projects_of, unit_of
from ifcj.model.units.measures import TOLERANCE
from ifcj.model.units.projects import Projects
from ifcj.model.values import Garbled, references_in
from ifcj.model.work import Runner, run_here
from ifcj.schemas.diff_schema import Aspect
from ifcj.schemas.omissions import omitted_entities

_GUIDS_A_TASK = 256
# Values in the same units differ only by the last digits that an exporter prints.
_NOISE = 1e-13
# Of elements that share a GlobalId, each is held against at most so many to find its twin.
_MOST_CANDIDATES = 50
# These bear on elements in ways that `Version.basis` does not follow.
_BEYOND_THE_BASIS = ("IfcMaterialProperties", "IfcClassificationItem", "IfcRelOverridesProperties")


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


def compare(before: Model, after: Model, run: Runner = run_here, touched: Collection[int] | None = None) -> Comparison:
    """What differs between the objects and types of two models. Each list is sorted by class, name and GlobalId.

    `touched` has every #number that is not the same instance in both, if that is known. It only saves time.
    """
    same_units = _units(before) == _units(after)
    # Among several projects, a relationship anywhere can change which units an element is in.
    can_skip = touched is not None and same_units and not any(each.memo(Projects).differ for each in (before, after))
    comparer = _Comparer(before, after, same_units, reached_by(touched or (), before, after, run) if can_skip else None)
    groups, skipped = comparer.namesakes()
    tasks = [groups[start : start + _GUIDS_A_TASK] for start in range(0, len(groups), _GUIDS_A_TASK)]
    outcomes = list(run("comparing", _Comparer.work, comparer, tasks))
    paired = [each for outcome in outcomes for each in outcome.paired]
    changed = [each for each in paired if each.changes]
    difference = Difference(
        before=before.file,
        after=after.file,
        added=_in_order([each for outcome in outcomes for each in outcome.added]),
        removed=_in_order([each for outcome in outcomes for each in outcome.removed]),
        changed=_in_order(changed),
        unchanged=skipped + len(paired) - len(changed),
        not_compared=tuple(_not_compared(before, after)),
    )
    old, new = ([each for outcome in outcomes for each in outcome.doubts[side]] for side in (0, 1))
    return Comparison(difference, (old, new))


class _Comparer:
    """Outside the `reached` #numbers, if there are any, both models have the same instances at any depth."""

    def __init__(self, before: Model, after: Model, same_units: bool, reached: frozenset[int] | None) -> None:
        self._old, self._new = Version(before), Version(after)
        self._reached = reached
        self._same_release = before.release is after.release
        omitted = (*before.omitted, *after.omitted)
        self._left_out = (PLACEMENT, *SHAPES) if "geometry" in omitted else ()
        entities = omitted_entities(before.release, omitted) | omitted_entities(after.release, omitted)
        self._values = ValueComparer(_NOISE if same_units else TOLERANCE, entities, self._is_written)

    def namesakes(self) -> tuple[list[_Namesakes], int]:
        """The elements to compare, and how many more there are that no difference reaches."""
        olds, news = self._old.numbers_by_guid(), self._new.numbers_by_guid()
        groups = [_Namesakes(olds.get(guid, []), news.get(guid, [])) for guid in {**olds, **news}]
        reached, models = self._reached, (self._old.model, self._new.model)
        beyond = (each.id for model in models for each in model.by_type(*_BEYOND_THE_BASIS))
        if reached is None or not reached.isdisjoint(beyond):
            return groups, 0

        def is_untouched(number: int) -> bool:
            basis = self._old.basis(number)
            return reached.isdisjoint(basis) and basis == self._new.basis(number)

        groups = [each for each in groups if each.before != each.after or not all(map(is_untouched, each.before))]
        return groups, sum(map(len, olds.values())) - sum(len(each.before) for each in groups)

    def work(self, groups: Sequence[_Namesakes]) -> _Outcome:
        olds = self._old.elements([number for group in groups for number in group.before])
        news = self._new.elements([number for group in groups for number in group.after])
        self._prepare([group for group in groups if group.before and group.after])
        outcome = _Outcome([], [], [], (self._old.reader.take_notes(), self._new.reader.take_notes()))
        for group in groups:
            gone, come = [olds[each] for each in group.before], [news[each] for each in group.after]
            outcome.paired.extend(_item(new, changes) for new, changes in self._pairs(gone, come))
            outcome.removed.extend(map(_item, gone))
            outcome.added.extend(map(_item, come))
        return outcome

    def _prepare(self, groups: Sequence[_Namesakes]) -> None:
        pairs = [
            (self._old.model[old], self._new.model[new]) for group in groups for old, new in zip(*group, strict=False)
        ]
        wanted = [(pair, name) for pair in pairs for name in self._referring(*pair)]
        for side, version in enumerate((self._old, self._new)):
            version.prepare((pair[side], name) for pair, name in wanted)

    def _pairs(self, gone: list[Element], come: list[Element]) -> Iterator[tuple[Element, tuple[Change, ...]]]:
        """Take pairs out of the elements with one GlobalId: first twins, then those that are most alike."""
        if not gone or not come:
            return
        if len(gone) == len(come) == 1 and gone[0].ifc_guid:
            yield come[0], tuple(self._changes(gone.pop(), come.pop()))
            return
        likenesses: list[Callable[[Version, Element], Hashable]] = [self._marks, lambda _, each: (each.type, each.name)]
        # Without a GlobalId, nothing says that two elements of different names are one.
        if gone[0].ifc_guid:
            likenesses += [lambda _, each: each.type, lambda *_: None]
        for round_number, likeness in enumerate(likenesses):
            alike: dict[Hashable, list[Element]] = {}
            for new in come:
                alike.setdefault(likeness(self._new, new), []).append(new)
            unpaired = []
            for old in gone:
                candidates = alike.get(likeness(self._old, old), [])
                place, changes = self._nearest(old, candidates)
                if place is None or (changes and round_number == 0):
                    unpaired.append(old)
                else:
                    yield candidates.pop(place), changes
            gone[:], come[:] = unpaired, chain.from_iterable(alike.values())

    def _marks(self, version: Version, element: Element) -> Hashable:
        """What twins have in common, so that many elements with one GlobalId are not all held against each other."""
        instance = version.model[element.express_id]
        placement = None if self._left_out else version.content(instance, PLACEMENT)
        return element.type.upper(), element.name, text_of(instance, "Tag"), placement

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
        # A release that lacks an entity has it in upper case.
        if old.type.upper() != new.type.upper():
            yield Change("class", "class", old.type, new.type)
        yield from self._attributes(old, new, first, second)
        if old.property_sets != new.property_sets:
            yield from self._values.sets(old.property_sets, new.property_sets)
        yield from self._whereabouts(old, new)
        yield from self._ties(first.id, second.id)
        layered = self._old.has_one_material_definition(first.id) and self._new.has_one_material_definition(second.id)
        yield from self._values.materials(old.materials, new.materials, layered)
        yield from classification_changes(old.classifications, new.classifications)
        yield from self._contents(first, second)

    def _attributes(self, old: Element, new: Element, first: Instance, second: Instance) -> Iterator[Change]:
        def counts(instance: Instance, name: str) -> bool:
            is_declared = name in instance and self._is_comparable(name, first, second)
            return is_declared and type(instance.raw(name)) is not Garbled

        if first.entity is None and second.entity is None:
            yield from self._unknown_attributes(old, new, first, second)
        for name in ("Name", "PredefinedType"):
            before, after = (text_of(each, name) if counts(each, name) else None for each in (first, second))
            if before != after and (self._same_release or {before, after} != {None, "NOTDEFINED"}):
                yield Change.of("attribute", name, before, after)
        if old.attributes != new.attributes:
            yield from self._values.attributes(
                {name: value for name, value in old.attributes.items() if counts(first, name)},
                {name: value for name, value in new.attributes.items() if counts(second, name)},
            )

    def _unknown_attributes(self, old: Element, new: Element, first: Instance, second: Instance) -> Iterator[Change]:
        """Of an entity that the release lacks, only the place of the name is known."""
        if old.name != new.name:
            yield Change.of("attribute", "Name", old.name, new.name)
        if not self._left_out and self._old.after_name(first) != self._new.after_name(second):
            yield Change("attribute", "attributes", {"holds": (old.type,)}, {"holds": (new.type,)})

    def _whereabouts(self, old: Element, new: Element) -> Iterator[Change]:
        """A storey that is renamed has not moved what it holds, and a new parent is named only if no level tells."""
        first, second = self._old.holders(old.express_id), self._new.holders(new.express_id)
        told: set[str | None] = set()
        for level in Place._fields:
            if getattr(old, level) != getattr(new, level) and first.get(level) != second.get(level):
                told |= {first.get(level), second.get(level)}
                yield Change.of("whereabouts", level, getattr(old, level), getattr(new, level))
        before, after = self._old.parent(old.express_id), self._new.parent(new.express_id)
        if before.guid != after.guid and not told.issuperset(filter(None, (before.guid, after.guid))):
            yield Change.of("whereabouts", "parent", before.described, after.described)

    def _ties(self, old: int, new: int) -> Iterator[Change]:
        before, after = self._old.its_type(old), self._new.its_type(new)
        if before.guid != after.guid:
            yield Change.of("type", "type", before.described, after.described)
        groups = self._old.groups(old), self._new.groups(new)
        if {each.guid for each in groups[0]} != {each.guid for each in groups[1]}:
            yield Change.of("groups", "groups", *(tuple(each.described for each in side) for side in groups))

    def _contents(self, first: Instance, second: Instance) -> Iterator[Change]:
        for name in self._referring(first, second):
            if self._old.content(first, name) != self._new.content(second, name):
                aspect: Aspect = "placement" if name == PLACEMENT else "shape" if name in SHAPES else "attribute"
                old, new = self._old.described(first, name), self._new.described(second, name)
                yield Change.of(aspect, name if aspect == "attribute" else aspect, old, new)

    def _referring(self, first: Instance, second: Instance) -> Iterator[str]:
        """The attributes whose content may differ."""
        for name in dict.fromkeys((*referring_attributes(first.entity), *referring_attributes(second.entity))):
            if name in self._left_out or not self._is_comparable(name, first, second):
                continue
            old, new = (each.raw(name) if name in each else None for each in (first, second))
            if self._reached is None or old != new or not self._reached.isdisjoint(references_in(old)):
                yield name

    def _is_comparable(self, attribute: str, first: Instance, second: Instance) -> bool:
        """What only one of two releases declares cannot have been carried over."""
        return self._same_release or (attribute in first and attribute in second)

    def _is_written(self, name: str) -> bool:
        return name in self._old.written_names or name in self._new.written_names


def _units(model: Model) -> list[dict[str, Unit]]:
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
