"""Changes to a model, kept beside it by #number. The model itself stays as it was read."""

from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from typing import Any
from uuid import UUID, uuid5

from ifcj.model.guid import compress
from ifcj.model.links import Referrers
from ifcj.model.model import Model
from ifcj.model.values import DERIVED, Ref, Row, references_in
from ifcj.schemas.release import Entity

_GUID_NAMESPACE = UUID("6d1c5f0e-3b7a-4c52-9e41-1fc1ed170001")


class ChangeSet:
    """A model and what has been done to it. Each method sees the changes made so far.

    Values are those of a row: a reference is a `Ref`, and an aggregate is a tuple.
    `converter.spf.rewrite.applied` makes the changed model.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.header = model.header
        # The entity and the row of each instance that is new or changed.
        self.written: dict[int, tuple[str, Row]] = {}
        # The instances of the model that are gone.
        self.removed: set[int] = set()
        # For each #number, the written instances that refer to it.
        self._new_referrers: dict[int, set[int]] = {}
        # For each #number, how many references the changes have added to it, less those that they took.
        self._gained = Counter[int]()
        self._new_guids: set[str] = set()
        self._highest = model.index.highest

    def __bool__(self) -> bool:
        return bool(self.written or self.removed or self.header != self.model.header)

    def __contains__(self, number: int) -> bool:
        return self.type_of(number) is not None

    def type_of(self, number: int) -> str | None:
        if number in self.written:
            return self.written[number][0]
        return None if number in self.removed else self.model.type_of(number)

    def entity(self, number: int) -> Entity | None:
        """None for a missing instance, and for a type that the release does not declare."""
        return self.model.release.entity(self.type_of(number) or "")

    def is_a(self, number: int, *entities: str) -> bool:
        entity = self.entity(number)
        return entity is not None and not entity.ancestors.isdisjoint(entities)

    def row(self, number: int) -> Row:
        """An instance's values, unchecked. Raises KeyError if there is no such instance."""
        if number in self.written:
            return self.written[number][1]
        if number in self.removed:
            raise KeyError(number)
        return self.model[number].row

    def get(self, number: int, attribute: str) -> Any:
        """One value of `row`, or None if the instance does not have the attribute."""
        entity = self.entity(number)
        if entity is None or (place := entity.positions.get(attribute)) is None:
            return None
        row = self.row(number)
        return row[place] if place < len(row) else None

    def referrers(self, number: int) -> list[int]:
        """The instances that refer to a #number, ascending. No instance needs to have that #number."""
        old = (each for each in self._references.sources(number) if each not in self.written)
        return sorted({*old, *self._new_referrers.get(number, ())}.difference(self.removed))

    def uses(self, number: int) -> int:
        """How many references lead to a #number. Unlike `referrers`, it takes no longer where they are thousands."""
        return self._references.count(number) + self._gained[number]

    def set(self, number: int, **values: Any) -> None:
        """Give attributes new values: `set(12, Name="Door")`. Raises KeyError for what the entity lacks."""
        entity = self.entity(number)
        if entity is None:
            raise KeyError(number)
        self.put(number, entity.name, with_values(entity, self.row(number), values))

    def set_row(self, number: int, row: Row) -> None:
        if (name := self.type_of(number)) is None:
            raise KeyError(number)
        self.put(number, name, row)

    def put(self, number: int, entity: str, row: Row) -> None:
        """Have this instance at this #number, whatever was there."""
        self._forget(number)
        self.removed.discard(number)
        self._highest = max(self._highest, number)
        self._gained.update(targets := references_in(row))
        if (old := self.model.get(number)) is not None and old.type == entity and same_rows(old.row, row):
            return
        self.written[int(number)] = entity, row
        for target in targets:
            self._new_referrers.setdefault(target, set()).add(int(number))

    def add(self, entity: str, **values: Any) -> Ref:
        """A new instance, with `$` for the attributes that are not given."""
        declared = self.model.release.entity(entity)
        if declared is None:
            raise KeyError(entity)
        return self.add_row(entity, with_values(declared, None, values))

    def add_row(self, entity: str, row: Row) -> Ref:
        number = self._free_number()
        self.put(number, entity, row)
        return number

    def copy(self, number: int, **values: Any) -> Ref:
        """A new instance like this one, but for the `values`. It has a GlobalId of its own if it needs one."""
        row, entity = self.row(number), self.entity(number)
        if entity and entity.rooted and "GlobalId" not in values:
            values["GlobalId"] = self.new_guid(self.get(number, "GlobalId"), self._free_number())
        return self.add_row(self.type_of(number) or "", with_values(entity, row, values) if entity else row)

    def remove(self, number: int) -> None:
        """Take an instance away. References to it stay."""
        self._forget(number)
        if self.model.type_of(number) is not None:
            self.removed.add(int(number))

    def new_guid(self, *seed: object) -> str:
        """A GlobalId that the model does not have. The same seed gives the same one on each run."""
        unique = uuid5(_GUID_NAMESPACE, ascii(seed))
        while (guid := compress(str(unique))) in self._new_guids or self.model.by_guid(guid):
            unique = uuid5(_GUID_NAMESPACE, guid)
        self._new_guids.add(guid)
        return guid

    @cached_property
    def _references(self) -> Referrers:
        return self.model.memo(Referrers)

    def _free_number(self) -> Ref:
        # A #number that a dangling reference names would give that reference a target by accident.
        return Ref(max(self._highest, self._references.highest) + 1)

    def _forget(self, number: int) -> None:
        """Take back the references of the instance that has this #number now."""
        targets = references_in(self.row(number)) if number in self else []
        self._gained.subtract(targets)
        if self.written.pop(number, None):
            for target in targets:
                self._new_referrers[target].discard(number)


def same_rows(one: Row, other: Row) -> bool:
    """Equality is not enough: Python takes the reference #1, the number 1 and true for the same."""
    return one == other and repr(one) == repr(other)


def with_values(entity: Entity, row: Row | None, values: Mapping[str, Any]) -> Row:
    """A row of an entity, or a blank one, with new values. One that is too short grows as far as it must."""
    changed = [DERIVED if each.derived else None for each in entity.attributes] if row is None else list(row)
    for attribute, value in values.items():
        place = entity.positions[attribute]
        changed += [None] * (place + 1 - len(changed))
        changed[place] = value
    return tuple(changed)
