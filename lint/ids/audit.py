"""Finds the specifications that no model of any release can meet, and the parts of one that have no effect."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import product
from math import inf

from ifcj.lint.ids.classes import classes_named, entities_of
from ifcj.lint.ids.restrictions import BOUNDS, TRUTHS, Restriction, is_integer, number_in
from ifcj.lint.ids.specifications import (
    AttributeFacet,
    Condition,
    EntityFacet,
    Flaw,
    PartOfFacet,
    PropertyFacet,
    WrittenSpecification,
)
from ifcj.model.times import TIME_TYPES
from ifcj.model.wording import did_you_mean, listing, show
from ifcj.schemas.release import RELEASES, Entity, Enumeration, Release, Simple, Type, base_of, load_release

_NUMBER_FORM = "write numbers with a point for decimals, and no mark for thousands"


def impossibility(specification: WrittenSpecification, release: Release) -> Flaw | None:
    """Why a specification can never be met. That is so in each release, but is explained for the given one."""
    requirements = specification.requirements
    if requirements and specification.cardinality == "prohibited":
        return Flaw(requirements[0].line, "it prohibits its elements, so it cannot have requirements for them")
    names = [each.facet.name for each in specification.applicability if isinstance(each.facet, EntityFacet)]
    for condition in (*specification.applicability, *requirements):
        if reason := _in_each_release(release, partial(_obstacle, condition, names)):
            return Flaw(condition.line, reason)
    required = {each.facet for each in (*specification.applicability, *requirements) if each.cardinality == "required"}
    for condition in requirements:
        if condition.cardinality == "prohibited" and condition.facet in required:
            return Flaw(condition.line, "it prohibits what it also requires or applies to")
    return None


def idle_parts(specification: WrittenSpecification, release: Release) -> Iterator[Flaw]:
    """What a specification that can be met says in vain."""
    if specification.cardinality == "optional" and not specification.requirements:
        text = "the specification is optional and has no requirement, so it cannot fail"
        yield Flaw(specification.line, text, "A specification requires nothing")
    for condition in (*specification.applicability, *specification.requirements):
        facet = condition.facet.whole if isinstance(condition.facet, PartOfFacet) else condition.facet
        for word in facet.name.choices if isinstance(facet, EntityFacet) else ():
            if reason := _in_each_release(release, partial(_unknown_class, Restriction((word,)))):
                yield Flaw(condition.line, reason, "A specification lists a class that IFC does not have")


def _in_each_release(first: Release, reason_in: Callable[[Release], str | None]) -> str | None:
    reason = reason_in(first)
    return reason if reason and all(reason_in(load_release(name)) for name in reversed(RELEASES)) else None


def _obstacle(condition: Condition, applicable: Sequence[Restriction], release: Release) -> str | None:
    facet, required = condition.facet, condition.cardinality == "required"
    if isinstance(facet, PartOfFacet):
        return _unknown_class(facet.whole.name, release)
    if isinstance(facet, EntityFacet):
        return _unknown_class(facet.name, release) or (_other_class(facet, applicable, release) if required else None)
    if facet.value and (reason := _empty_range(facet.value)):
        return reason
    if isinstance(facet, AttributeFacet):
        return _unfit_attribute(facet, applicable, release)
    if isinstance(facet, PropertyFacet) and facet.data_type:
        declared = release.declaration(release.spell(facet.data_type))
        if declared is None or isinstance(declared, Entity):
            hint = did_you_mean(facet.data_type, map(str.upper, release.type_names))
            return f"the dataType {show(facet.data_type)} is no type of IFC{hint}"
        return _unfit_value(facet.value, declared, f"an {declared.name}") if facet.value else None
    return None


def _unknown_class(name: Restriction, release: Release) -> str | None:
    if classes_named(name, release):
        return None
    if not name.texts:
        return f"no class of IFC, in upper case, is {name.wording()}"
    word = name.choices[0]
    meant = word.strip().upper()
    if classes_named(Restriction((meant,)), release):
        return f"the class {show(word)} must be written {show(meant)}"
    return f"{show(word)} is no class of IFC{did_you_mean(word, map(str.upper, release.entity_names))}"


def _other_class(facet: EntityFacet, applicable: Sequence[Restriction], release: Release) -> str | None:
    wanted = classes_named(facet.name, release)
    for name in applicable:
        given = classes_named(name, release)
        if entities_of(given, release).isdisjoint(entities_of(wanted, release)):
            is_subtype = any(each in release.family(other) for each in given for other in wanted)
            hint = "; IDS matches the exact class, not its subtypes" if is_subtype else ""
            return f"it applies to {name.label}, but requires the class {facet.name.label}{hint}"
    return None


def _unfit_attribute(facet: AttributeFacet, applicable: Sequence[Restriction], release: Release) -> str | None:
    names = frozenset(entities_of(classes_named(applicable[0], release), release)) if applicable else None
    entities, attributes = _declarations(names, release)
    admits, label = facet.name.admits_name, facet.name.label
    if named := list(filter(admits, attributes)):
        if facet.value is None:
            return None
        reasons = [
            _unfit_value(facet.value, each, f"the attribute {name}") for name in named for each in attributes[name]
        ]
        return reasons[0] if all(reasons) else None
    if any(admits(name) for entity in entities for name in entity.inverses):
        return f"{label} is an inverse attribute, which IDS cannot check"
    if any(admits(name) for entity in entities for name in (*entity.derived, *entity.positions)):
        return f"{label} is a derived attribute, which IDS cannot check"
    holders = listing([entity.name for entity in entities], "or", most=4) if names else "any such class"
    return f"{label} is no attribute of {holders}{did_you_mean(label, attributes)}"


@lru_cache(maxsize=256)
def _declarations(names: frozenset[str] | None, release: Release) -> tuple[list[Entity], dict[str, dict[Type, None]]]:
    """These entities or all, and the types of their explicit attributes. An abstract one stands for its subtypes."""
    entities = [each for each in map(release.entity, sorted(release.entity_names if names is None else names)) if each]
    subtypes = release.families(each.name for each in entities if each.abstract)
    attributes: dict[str, dict[Type, None]] = {}
    for entity in (*entities, *filter(None, map(release.entity, sorted(subtypes)))):
        for each in entity.attributes:
            if not each.derived:
                attributes.setdefault(each.name, {})[each.type] = None
    return entities, attributes


def _unfit_value(value: Restriction, declared: Type, subject: str) -> str | None:
    base = base_of(declared)
    if value.alternatives:
        return None
    if not isinstance(base, Simple | Enumeration):
        return f"{subject} holds a list, a choice of types or an instance, whose value IDS cannot check"
    if isinstance(base, Enumeration):
        if any(map(value.admits_name, base.items)):
            return None
        return f"{subject} cannot be {value.wording()}; it is {listing(base.items, 'or')}"
    if base.name in ("STRING", "BINARY"):
        if value.digits or (value.bounds and declared.name not in TIME_TYPES):
            return f"{subject} is text, so it cannot be held to {value.wording()}"
        return None
    if value.patterns or value.lengths:
        return f"{subject} is not text, so it has no pattern and no length"
    if not value.choices:
        return None
    if base.name in ("BOOLEAN", "LOGICAL"):
        fits, form = any(each.strip() in TRUTHS for each in value.choices), "write true or false, in lower case"
    elif base.name == "INTEGER":
        fits, form = any(map(is_integer, value.choices)), "it is a whole number, written without a point"
    else:
        fits, form = any(number_in(each) is not None for each in value.choices), _NUMBER_FORM
    return None if fits else f"{subject} cannot be {value.wording()}; {form}"


def _empty_range(value: Restriction) -> str | None:
    bounds = {name: number for name, text in value.bounds if (number := number_in(text)) is not None}
    lengths = dict(value.lengths)
    reversed_bounds = any(
        not (BOUNDS[low].holds(bounds[high], bounds[low]) and BOUNDS[high].holds(bounds[low], bounds[high]))
        for low, high in product(("minInclusive", "minExclusive"), ("maxInclusive", "maxExclusive"))
        if low in bounds and high in bounds
    )
    reversed_lengths = lengths.get("minLength", 0) > lengths.get("maxLength", inf)
    return (
        f"no value is {value.wording()}" if (reversed_bounds or reversed_lengths) and not value.alternatives else None
    )
