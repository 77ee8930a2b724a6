"""The releases of IFC, and the types and entities that each declares."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import orjson

TABLES = Path(__file__).with_name("tables")
FIRST_CLASS = ("IFC2X3", "IFC4", "IFC4X3_ADD2")

# The upper-case schema names that each release reads, oldest release first. IFC2X4 was the working name of IFC4.
READS = {
    "IFC2X2_FINAL": r"IFC(1|20|2X[12]|2X?$|2X?[^0-9X])",
    "IFC2X3": r"IFC2X3",
    "IFC4": r"IFC(2X4|4$|4[^X]|4X0)",
    "IFC4X1": r"IFC4X1",
    "IFC4X2": r"IFC4X2",
    "IFC4X3_ADD2": r"IFC4X[3-9]",
}
RELEASES = tuple(READS)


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


class Release:
    """What one release declares. Declarations are built from the table on first use."""

    def __init__(self, table: dict[str, Any]) -> None:
        self.name: str = table["name"]
        self.entity_names: dict[str, Any] = table["entities"]
        self.type_names: dict[str, Any] = table["types"]
        self.rules: dict[str, list[str]] = table["rules"]
        self._declared: dict[str, Type] = {}
        self._families: dict[str, frozenset[str]] = {}

    def __repr__(self) -> str:
        return f"<release {self.name}>"

    def __reduce__(self) -> tuple[Callable[[str], Release], tuple[str]]:
        return load_release, (self.name,)

    def since(self, name: str) -> bool:
        """Whether this is release `name` or a later one."""
        return RELEASES.index(self.name) >= RELEASES.index(name)

    @cached_property
    def _spellings(self) -> dict[str, str]:
        return {name.upper(): name for name in (*self.entity_names, *self.type_names)}

    def spell(self, name: str) -> str:
        """The release's spelling of a name in any letter case. An unknown name comes back in upper case."""
        upper = name.upper()
        return self._spellings.get(upper, upper)

    def entity(self, name: str) -> Entity | None:
        found = self.declaration(name)
        return found if isinstance(found, Entity) else None

    def declaration(self, name: str) -> Type | None:
        """The entity or named type with exactly this spelling."""
        if name not in self._declared:
            if name in self.entity_names:
                self._declared[name] = Entity(self, name, self.entity_names[name])
            elif name in self.type_names:
                self._declared[name] = self._named_type(name, self.type_names[name])
        return self._declared.get(name)

    def entities(self) -> list[Entity]:
        return [entity for name in self.entity_names if (entity := self.entity(name))]

    def family(self, name: str) -> frozenset[str]:
        """The names of an entity and all its subtypes, or of all entities that a select allows."""
        if name not in self._families:
            found = self.declaration(name)
            if isinstance(found, Select):
                members = frozenset[str]().union(*map(self.family, found.entities))
            elif isinstance(found, Entity):
                members = frozenset([name]).union(*map(self.family, self._subtypes.get(name, ())))
            else:
                members = frozenset()
            self._families[name] = members
        return self._families[name]

    def families(self, names: Iterable[str]) -> frozenset[str]:
        """The members of each `family`. The names may be in any letter case."""
        return frozenset[str]().union(*(self.family(self.spell(name)) for name in names))

    def concrete(self, name: str) -> list[str]:
        """The members of `family(name)` that can have instances, sorted."""
        return sorted(each for each in self.family(name) if not self.entity_names[each].get("abstract"))

    @cached_property
    def _subtypes(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for name, facts in self.entity_names.items():
            found.setdefault(facts.get("supertype", ""), []).append(name)
        return found

    @cached_property
    def labels(self) -> frozenset[str]:
        """Every WHERE rule of an entity, a defined type or a global rule, as `Name.Label`."""
        declared = {name: facts.get("where", ()) for name, facts in (self.entity_names | self.type_names).items()}
        return frozenset(f"{name}.{label}" for name, labels in (declared | self.rules).items() for label in labels)

    def resolve(self, expression: str | dict[str, Any]) -> Type:
        """The type that an expression of the table stands for."""
        if isinstance(expression, str):
            return self.declaration(expression) or Simple(expression)
        if "simple" in expression:
            return Simple(expression["simple"], expression["width"], expression.get("fixed", False))
        kind = expression["aggregate"]
        unique = kind == "SET" or expression.get("unique", False)
        return Aggregate(kind, self.resolve(expression["of"]), expression.get("min", 0), expression.get("max"), unique)

    def _named_type(self, name: str, facts: dict[str, Any]) -> Type:
        if "enumeration" in facts:
            return Enumeration(name, tuple(facts["enumeration"]))
        if "underlying" in facts:
            return Defined(name, self.resolve(facts["underlying"]), tuple(facts.get("where", ())))
        entities: set[str] = set()
        values: dict[str, Defined | Enumeration] = {}
        for member in map(self.resolve, facts["select"]):
            if isinstance(member, Select):
                entities |= member.entities
                values |= member.values
            elif isinstance(member, Defined | Enumeration):
                values[member.name] = member
            else:
                entities.add(member.name)
        return Select(name, frozenset(entities), values)


@cache
def load_release(name: str) -> Release:
    """The release with one of the names in `RELEASES`."""
    return Release(orjson.loads((TABLES / f"{name}.json").read_bytes()))


def nearest_release(schema: str) -> Release | None:
    """The release that reads models of `schema`, such as IFC4X3_RC3, or None if that is no IFC."""
    name = schema.strip().upper()
    return next((load_release(release) for release, pattern in READS.items() if re.match(pattern, name)), None)
