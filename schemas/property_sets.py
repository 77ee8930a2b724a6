"""The standard's property sets and quantity sets: what each holds, and what it can be attached to."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Literal

import orjson

from ifcj.schemas.release import FIRST_CLASS, TABLES, Release

PropertyKind = Literal["single", "quantity", "bounded", "list", "enumerated", "table", "reference", "complex"]
# Which of an element and its type may have a set. A history is an IfcPerformanceHistory of the element.
Holders = Literal["any", "occurrences", "histories"]

# The MethodOfMeasurement of every Qto_ set.
BASE_QUANTITIES = "BaseQuantities"
# The entity of each kind of property. A quantity's depends on its measure.
PROPERTY_ENTITIES: dict[PropertyKind, str] = {
    "single": "IfcPropertySingleValue",
    "bounded": "IfcPropertyBoundedValue",
    "list": "IfcPropertyListValue",
    "enumerated": "IfcPropertyEnumeratedValue",
    "table": "IfcPropertyTableValue",
    "reference": "IfcPropertyReferenceValue",
    "complex": "IfcComplexProperty",
}


@dataclass(frozen=True, slots=True)
class PropertyTemplate:
    """What the standard says of one property or quantity. None, or nothing listed, means that anything goes.

    `measure` is the type of its values: for a table that of the defined ones. `target` is the entity that a reference
    leads to. `values` are the items of its `enumeration`, and `properties` the members of a complex property.
    """

    name: str
    kind: PropertyKind
    measure: str | None = None
    defining_measure: str | None = None
    target: str | None = None
    enumeration: str | None = None
    values: tuple[str, ...] = ()
    properties: Mapping[str, "PropertyTemplate"] = field(default_factory=dict, hash=False)

    @property
    def entity(self) -> str:
        """Such as IfcPropertyBoundedValue or IfcQuantityArea."""
        if self.kind != "quantity":
            return PROPERTY_ENTITIES[self.kind]
        measured = str(self.measure).removeprefix("Ifc").removesuffix("Measure")
        return "IfcQuantityWeight" if measured == "Mass" else f"IfcQuantity{measured}"


@dataclass(frozen=True, slots=True, eq=False)
class SetTemplate:
    """A set of the standard. Each of its `classes` is an entity, with the predefined type that it must have, if any."""

    name: str
    classes: tuple[tuple[str, str | None], ...]
    holders: Holders
    properties: Mapping[str, PropertyTemplate]

    @property
    def quantities(self) -> bool:
        return self.name.startswith("Qto_")


def table_path(release: str) -> Path:
    return TABLES / f"{release}.sets.json"


def standard_names(release: Release) -> list[str]:
    """The names of all its sets. Only a first-class release has any."""
    return list(_table(release.name))


def standard_set(release: Release, name: str) -> SetTemplate | None:
    """The set with exactly this name, such as Pset_WallCommon or Qto_WallBaseQuantities."""
    return _set(release.name, name) if name in _table(release.name) else None


def standard_property(release: Release, set_name: str, name: str) -> PropertyTemplate | None:
    found = standard_set(release, set_name)
    return found.properties.get(name) if found else None


@cache
def _table(release: str) -> dict[str, Any]:
    sets: dict[str, Any] = orjson.loads(table_path(release).read_bytes())["sets"] if release in FIRST_CLASS else {}
    return sets


@cache
def _set(release: str, name: str) -> SetTemplate:
    facts = _table(release)[name]
    parts = (each.partition("/") for each in facts["classes"])
    classes = tuple((entity, predefined or None) for entity, _, predefined in parts)
    return SetTemplate(name, classes, facts.get("holders", "any"), _properties(facts["properties"]))


def _properties(facts: dict[str, Any]) -> dict[str, PropertyTemplate]:
    return {name: _property(name, each) for name, each in facts.items()}


def _property(name: str, facts: Any) -> PropertyTemplate:
    """The table has a single value as its measure alone, and any other as a list that starts with its kind."""
    match facts:
        case ["enumerated", enumeration, values]:
            return PropertyTemplate(name, "enumerated", "IfcLabel", enumeration=enumeration, values=tuple(values))
        case ["table", defining, defined]:
            return PropertyTemplate(name, "table", defined, defining)
        case ["reference", target]:
            return PropertyTemplate(name, "reference", target=target)
        case ["complex", members]:
            return PropertyTemplate(name, "complex", properties=_properties(members))
        case [kind, measure]:
            return PropertyTemplate(name, kind, measure)
    return PropertyTemplate(name, "single", facts)
