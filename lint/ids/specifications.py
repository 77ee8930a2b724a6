"""What an IDS says, as plain data."""

from dataclasses import dataclass
from typing import NamedTuple

from ifcj.lint.ids.restrictions import Restriction
from ifcj.lint.report import Cardinality

# The relationships that `partOf` follows.
RELATIONS = (
    "IfcRelAggregates",
    "IfcRelAssignsToGroup",
    "IfcRelContainedInSpatialStructure",
    "IfcRelNests",
    "IfcRelVoidsElement",
    "IfcRelFillsElement",
)


@dataclass(frozen=True, slots=True)
class EntityFacet:
    name: Restriction
    predefined_type: Restriction | None = None


@dataclass(frozen=True, slots=True)
class AttributeFacet:
    name: Restriction
    value: Restriction | None = None


@dataclass(frozen=True, slots=True)
class PropertyFacet:
    """`data_type` is in upper case."""

    property_set: Restriction
    name: Restriction
    data_type: str | None = None
    value: Restriction | None = None


@dataclass(frozen=True, slots=True)
class ClassificationFacet:
    system: Restriction | None = None
    value: Restriction | None = None


@dataclass(frozen=True, slots=True)
class MaterialFacet:
    value: Restriction | None = None


@dataclass(frozen=True, slots=True)
class PartOfFacet:
    whole: EntityFacet
    relations: tuple[str, ...] = RELATIONS


Facet = EntityFacet | AttributeFacet | PropertyFacet | ClassificationFacet | MaterialFacet | PartOfFacet


@dataclass(frozen=True, slots=True)
class Condition:
    """A facet in its place in the IDS. Those of the applicability are all required."""

    facet: Facet
    line: int
    cardinality: Cardinality = "required"
    instructions: str | None = None


class Flaw(NamedTuple):
    """Something wrong at a line of the IDS. The `headline` of a harmless one fits all flaws of its kind."""

    line: int
    text: str
    headline: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class WrittenSpecification:
    """A specification as its author wrote it. With an `error`, it could not be understood and has no conditions."""

    number: int
    line: int
    name: str
    identifier: str | None = None
    description: str | None = None
    instructions: str | None = None
    releases: tuple[str, ...] = ()
    cardinality: Cardinality = "required"
    applicability: tuple[Condition, ...] = ()
    requirements: tuple[Condition, ...] = ()
    warnings: tuple[Flaw, ...] = ()
    error: Flaw | None = None


@dataclass(frozen=True, slots=True)
class Ids:
    """The specifications in a `file`, and the warnings on what stands around them."""

    file: str
    specifications: tuple[WrittenSpecification, ...]
    warnings: tuple[Flaw, ...]
