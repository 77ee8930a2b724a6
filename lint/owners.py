"""Names the instance of each finding, and finds what owns it: property → set → elements."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import accumulate, compress, count

from ifcj.model.elements.whereabouts import Whereabouts
from ifcj.model.findings import Finding, Owner, amended
from ifcj.model.index import items_at
from ifcj.model.instance import Instance
from ifcj.model.links import Links
from ifcj.model.model import Model

_NAMED = 20
# A resource with more owners than this, such as the origin or a unit, belongs to the model and not to elements.
_MOST_OWNERS = 1000
# Each level up is one scan of all references. Past this many, one table of all users is cheaper.
_SCANS = 12
_SETS = ("IfcPropertySetDefinition", "IfcComplexProperty", "IfcPhysicalComplexQuantity", "IfcExtendedProperties")
_PROPERTIES = ("IfcProperty", "IfcPhysicalQuantity", "IfcPropertySetDefinition")
_ASSIGNING = ("IfcRelDefinesByProperties", "IfcRelAssociates")
# These serve every element, or place one element relative to another, so they do not lead to an owner.
_UNOWNED = ("IfcOwnerHistory", "IfcRepresentationContext", "IfcUnit")
_NOTHING = frozenset[int]()

# Gives the places in a list of positions at which a wanted one stands.
_Search = Callable[[Sequence[int]], list[int]]


def with_owners(model: Model, findings: Sequence[Finding], links: Sequence[Links] | None) -> list[Finding]:
    """Without `links`, the model's references are gathered here, if any finding needs them."""
    numbers = {each.express_id for each in findings if each.express_id is not None and model.type_of(each.express_id)}
    owners = _Owners(model, numbers, links)
    return [owners.completed(each) if each.express_id in numbers else each for each in findings]


class _Owners:
    def __init__(self, model: Model, numbers: set[int], links: Sequence[Links] | None) -> None:
        self._model = model
        self._objects = self._types("IfcObjectDefinition", "IfcObject", "IfcTypeObject")
        self._ends = self._objects | self._types("IfcRelationship", *_UNOWNED)
        self._sets, self._properties = self._types(*_SETS), self._types(*_PROPERTIES)
        self._placements = self._types("IfcObjectPlacement")
        self._users = self._find_users(numbers, links)
        self._elements: dict[int, frozenset[int]] = {}
        self._in_order: dict[frozenset[int], tuple[Owner, ...]] = {}
        self._described: dict[int, Owner] = {}
        # All that is read on the way up: the instances themselves, their sets, and what stands at the top.
        above = {user for users in self._users.values() for user in users}
        read = self._ends | self._sets
        model.prefetch([*numbers, *(each for each in above if model.type_of(each) in read)])

    def completed(self, finding: Finding) -> Finding:
        assert finding.express_id is not None
        own = self._describe(finding.express_id)
        elements = self._elements_of(own.express_id) if own.express_id in self._users else _NOTHING
        if elements not in self._in_order:
            if len(elements) > 1:
                self._model.prefetch([each for each in elements if each not in self._described])
            owners = sorted(map(self._describe, elements), key=lambda each: (each.ifc_guid or "", each.express_id))
            self._in_order[elements] = tuple(owners)
        return amended(
            finding,
            type=finding.type or own.type,
            name=own.name,
            ifc_guid=own.ifc_guid,
            sets=self._sets_of(own.express_id),
            elements=self._in_order[elements][:_NAMED],
            element_count=len(elements),
            affected=(own,) if own.type in self._objects else self._in_order[elements],
        )

    @cached_property
    def _whereabouts(self) -> Whereabouts:
        return Whereabouts(self._model)

    def _types(self, *names: str) -> frozenset[str]:
        return frozenset[str]().union(*map(self._model.release.family, names))

    def _describe(self, number: int) -> Owner:
        if number not in self._described:
            instance = self._model[number]
            name, guid = instance.get("Name"), instance.get("GlobalId")
            name = str(name) if isinstance(name, str) else None
            storey = self._whereabouts.place(number).storey if instance.type in self._objects else None
            self._described[number] = Owner(number, instance.type, name, guid, storey)
        return self._described[number]

    def _find_users(self, numbers: Iterable[int], links: Sequence[Links] | None) -> dict[int, list[int]]:
        """The instances that refer to each of these, and to those in turn, up to the objects."""
        model, users = self._model, dict[int, list[int]]()
        level = {each for each in numbers if model.type_of(each) not in self._ends}
        known: dict[int, list[int]] = {}
        for height in count():
            if not level:
                break
            if links is None:
                links = [Links.of(model, batch) for batch in model.batches()]
            if height <= _SCANS:
                known = _users_of(_search_for(model, level) if height < _SCANS else None, links)
            for number in level:
                users[number] = self._owning(
                    number, items_at(model.index.numbers, known.get(model.index.position(number), []))
                )
            above = {user for each in level for user in users[each] if user not in users}
            level = {each for each in above if model.type_of(each) not in self._ends}
        return users

    def _owning(self, number: int, users: Iterable[int]) -> list[int]:
        skipped = self._placements if self._model.type_of(number) in self._placements else ()
        return [each for each in dict.fromkeys(users) if self._model.type_of(each) not in skipped]

    def _sets_of(self, number: int) -> tuple[Owner, ...]:
        """One way up from a property. Of several sets that share it, the first by name."""
        found: dict[int, Owner] = {}
        while len(found) < _NAMED and self._model.type_of(number) in self._properties:
            above = [each for each in self._users.get(number, ()) if self._model.type_of(each) in self._sets]
            if not (above := [each for each in above if each not in found]):
                break
            first = min(
                map(self._describe, above), key=lambda each: (each.name or "", each.ifc_guid or "", each.express_id)
            )
            found[number := first.express_id] = first
        return tuple(found.values())

    def _elements_of(self, number: int) -> frozenset[int]:
        known, waiting, entered = self._elements, [number], set()
        while waiting:
            current = waiting[-1]
            if current in known:
                waiting.pop()
            elif current not in self._users:
                known[current] = _as_owner(self._model[current])
            elif current not in entered:
                entered.add(current)
                waiting += [user for user in self._users[current] if user not in entered]
            else:
                known[current] = self._united(current, [known[user] for user in self._users[current] if user in known])
        return known[number]

    def _united(self, number: int, groups: list[frozenset[int]]) -> frozenset[int]:
        if len(groups) == 1:
            return groups[0]
        unbounded = self._model.type_of(number) in self._properties
        if not unbounded and max(map(len, groups), default=0) > _MOST_OWNERS:
            return _NOTHING
        united = _NOTHING.union(*groups)
        return united if unbounded or len(united) <= _MOST_OWNERS else _NOTHING


def _as_owner(instance: Instance) -> frozenset[int]:
    """The elements that an instance at the top of the way up stands for."""
    if instance.is_a(*_ASSIGNING):
        return frozenset(each.id for each in instance.get("RelatedObjects", ()))
    return frozenset([instance.id]) if instance.is_a("IfcRoot") and not instance.is_a("IfcRelationship") else _NOTHING


def _search_for(model: Model, numbers: set[int]) -> _Search:
    wanted = set(model.index.positions(list(numbers)))
    if model.store.is_large:
        from ifcj.model.arrays import search_for

        return search_for(wanted, len(model))
    return lambda positions: list(compress(count(), map(wanted.__contains__, positions)))


def _users_of(search: _Search | None, links: Sequence[Links]) -> dict[int, list[int]]:
    """The positions that refer to each of the positions that are searched for, or to any."""
    found: dict[int, list[int]] = {}
    for each in links:
        if search is None:
            pairs: Iterable[tuple[int, int]] = each.pairs()
        elif hits := search(each.targets):
            ends = list(accumulate(each.counts))
            pairs = ((each.sources[bisect_right(ends, hit)], each.targets[hit]) for hit in hits)
        else:
            continue
        for source, target in pairs:
            found.setdefault(target, []).append(source)
    return found
