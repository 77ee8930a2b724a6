"""One instance of a model."""

from __future__ import annotations

from collections.abc import Container, Iterable
from operator import attrgetter
from typing import TYPE_CHECKING, Any, TypeVar

from ifcj.model.access import Misfit, readers_of, usable_items
from ifcj.model.errors import UnreadableError
from ifcj.model.values import Row, is_blank
from ifcj.schemas.release import Entity, Type

if TYPE_CHECKING:
    from ifcj.model.model import Model

# An instance, or whatever else has the `id` of one.
Numbered = TypeVar("Numbered")


class InstanceType:
    """What the instances of one type share. `entity` is None for a type that the release does not declare."""

    __slots__ = ("ancestors", "entity", "name", "readers")

    def __init__(self, name: str, entity: Entity | None) -> None:
        self.name = name
        self.entity = entity
        self.ancestors = entity.ancestors if entity else frozenset([name])
        self.readers = readers_of(entity) if entity else {}


class Instance:
    """A view of one instance, which is parsed when an attribute is first read.

    A reference reads as an Instance, an aggregate as a tuple, a value in a select as a Typed, an
    enumeration as its upper-case item, an unknown logical as "U", and `$` and `*` as None. What is
    misspelt but plainly meant, such as `.TRUE.` or the integer `3.`, reads as it was meant.
    """

    __slots__ = ("_position", "_row", "_type", "id", "model", "type")

    def __init__(self, model: Model, position: int, number: int, shared: InstanceType, row: Row | None = None) -> None:
        self.model = model
        self.id = number
        self.type = shared.name
        self._position = position
        self._type = shared
        self._row = row

    def __repr__(self) -> str:
        return f"#{self.id} {self.type}"

    def __eq__(self, other: object) -> bool:
        return type(other) is Instance and other.id == self.id and other.model is self.model

    def __hash__(self) -> int:
        return self.id

    def __contains__(self, attribute: str) -> bool:
        """Whether its entity has this explicit attribute in the model's release."""
        return attribute in self._type.readers

    def __getitem__(self, attribute: str) -> Any:
        """The value of an explicit attribute, sure to be of its declared type and size.

        Raises KeyError if the entity has no such attribute, and UnreadableError if the value is faulty
        or a required one is missing. The linter skips a rule that meets the latter: one fault, one finding.
        """
        position, declared, read = self._type.readers[attribute]
        row = self._row
        if row is None:
            row = self.row
        try:
            value = row[position]
            if (value is None and declared.optional) or declared.derived:
                return None
            return read(value, self.model)
        except (Misfit, IndexError):
            if declared.optional and position < len(row) and is_blank(row[position]):
                return None
            raise UnreadableError(f"{attribute} of {self} does not fit its declaration", self.model.file) from None

    def get(self, attribute: str, default: Any = None) -> Any:
        """Like `[]`, but gives `default` for what is absent or faulty, and the sound items of a faulty aggregate."""
        if attribute not in self._type.readers:
            return default
        try:
            value = self[attribute]
        except UnreadableError:
            value = usable_items(self.declared_type(attribute), self.raw(attribute), self.model)
        return default if value is None else value

    def if_declared(self, attribute: str) -> Any:
        """Like `[]`, but gives None for an attribute that its entity lacks in the model's release."""
        return self[attribute] if attribute in self._type.readers else None

    def declared_type(self, attribute: str) -> Type:
        return self._type.readers[attribute][1].type

    def inverse(self, attribute: str) -> tuple[Instance, ...]:
        """The instances in an inverse attribute, such as IsDefinedBy or isDefinedBy. Empty for an unknown name."""
        declared = self.entity.inverses.get(attribute[:1].upper() + attribute[1:]) if self.entity else None
        if declared is None:
            return ()
        numbers = self.model.referrers(declared.entity, declared.attribute).get(self.id, ())
        return tuple([self.model[number] for number in numbers])

    def is_a(self, *entities: str) -> bool:
        """Whether it is of one of these entities, or of a subtype. Names are spelt as in the standard."""
        return not self._type.ancestors.isdisjoint(entities)

    @property
    def entity(self) -> Entity | None:
        return self._type.entity

    @property
    def row(self) -> Row:
        """All its values as the file has them, unchecked, with references as `Ref`."""
        if self._row is None:
            self._row = self.model.row_at(self._position)
        return self._row

    def values_at(self, places: Container[int]) -> Row:
        """A row that is right at these places, which saves parsing the long lists at others."""
        if self._row is None and not self.model.store.short([self._position]):
            return self.model.store.values_at(self._position, places)
        return self.row

    def raw(self, attribute: str) -> Any:
        """One value of `row`, or None if the instance is too short to have it."""
        position, row = self._type.readers[attribute][0], self.row
        return row[position] if position < len(row) else None


def by_number(instances: Iterable[Numbered]) -> list[Numbered]:
    """In an order that does not depend on the file's."""
    return sorted(instances, key=attrgetter("id"))
