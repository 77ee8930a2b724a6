"""The types and entities that a release declares."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ifcj.schemas.release import Release


@dataclass(frozen=True, slots=True)
class Simple:
    """REAL, INTEGER, NUMBER, STRING, BINARY, BOOLEAN or LOGICAL."""

    name: str
    width: int | None = None
    fixed: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Defined:
    """A named type over another, such as IfcPositiveLengthMeasure over IfcLengthMeasure."""

    name: str
    underlying: Type
    where: tuple[str, ...]

    @property
    def lineage(self) -> tuple[str, ...]:
        """Its own name, then the names of the defined types under it."""
        return (self.name, *(self.underlying.lineage if isinstance(self.underlying, Defined) else ()))


@dataclass(frozen=True, slots=True, eq=False)
class Enumeration:
    name: str
    items: tuple[str, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Select:
    """A choice of types. `entities` and `values` have the members of nested selects too."""

    name: str
    entities: frozenset[str]
    values: dict[str, Defined | Enumeration]


@dataclass(frozen=True, slots=True)
class Aggregate:
    """A LIST, SET, BAG or ARRAY of `min` to `max` items. A SET is always `unique`."""

    kind: str
    item: Type
    min: int
    max: int | None
    unique: bool

    @property
    def name(self) -> str:
        return f"{self.kind} [{self.min}:{self.max or '?'}] OF {self.item.name}"


@dataclass(frozen=True, slots=True, eq=False)
class Attribute:
    """An explicit attribute. It is `derived` where a subtype computes it, so that SPF has `*` in its place."""

    name: str
    type: Type
    optional: bool
    derived: bool

    @property
    def key(self) -> str:
        return key_of(self.name)


@dataclass(frozen=True, slots=True)
class Inverse:
    """The instances of `entity` whose `attribute` refers here. It is one instance unless `many`."""

    name: str
    entity: str
    attribute: str
    min: int
    max: int | None
    many: bool

    @property
    def key(self) -> str:
        return key_of(self.name)


class Entity:
    """An entity. `attributes`, `inverses` and `derived` include the inherited; `unique` and `where` do not."""

    def __init__(self, release: Release, name: str, facts: dict[str, Any]) -> None:
        self.release = release
        self.name = name
        self.facts = facts
        self.abstract: bool = facts.get("abstract", False)
        self.supertype: Entity | None = release.entity(facts["supertype"]) if "supertype" in facts else None
        self.lineage: tuple[str, ...] = (name, *(self.supertype.lineage if self.supertype else ()))
        self.ancestors = frozenset(self.lineage)
        self.rooted = "IfcRoot" in self.ancestors
        self.unique: dict[str, list[str]] = facts.get("unique", {})
        self.where: tuple[str, ...] = tuple(facts.get("where", ()))

    def __repr__(self) -> str:
        return f"<entity {self.name} of {self.release.name}>"

    @cached_property
    def attributes(self) -> tuple[Attribute, ...]:
        """In the order of SPF."""
        redeclared = self.facts.get("redeclared", ())
        inherited = [
            Attribute(each.name, each.type, each.optional, True) if each.name in redeclared else each
            for each in (self.supertype.attributes if self.supertype else ())
        ]
        own = [
            Attribute(name, self.release.resolve(declared), optional, False)
            for name, declared, optional in self.facts.get("attributes", ())
        ]
        return (*inherited, *own)

    @cached_property
    def positions(self) -> dict[str, int]:
        """The place of each attribute in `attributes`, by name."""
        return {attribute.name: position for position, attribute in enumerate(self.attributes)}

    @cached_property
    def inverses(self) -> dict[str, Inverse]:
        own = {facts[0]: Inverse(*facts) for facts in self.facts.get("inverses", ())}
        return (self.supertype.inverses if self.supertype else {}) | own

    @cached_property
    def derived(self) -> tuple[str, ...]:
        """The names of the computed attributes that have no place in SPF, such as Dim."""
        return (*(self.supertype.derived if self.supertype else ()), *self.facts.get("derived", ()))


Type = Simple | Defined | Enumeration | Select | Aggregate | Entity


def key_of(attribute: str) -> str:
    """The ifcJSON key of an attribute."""
    return attribute[:1].lower() + attribute[1:]


def base_of(declared: Type) -> Simple | Enumeration | Select | Aggregate | Entity:
    """The type under all defined types."""
    while isinstance(declared, Defined):
        declared = declared.underlying
    return declared
