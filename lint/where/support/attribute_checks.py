"""Demands that many rules make of one attribute. Each lets an attribute that is not given pass."""

from collections.abc import Iterator, Sequence

from ifcj.lint.rule import Fault
from ifcj.lint.where.support.dimension import dimension_of, has_like_points
from ifcj.lint.where.support.phrases import named
from ifcj.lint.where.support.references import targets_of
from ifcj.model.instance import Instance
from ifcj.model.values import Typed
from ifcj.model.wording import counted, listing, show
from ifcj.schemas.declarations import Defined


def needs_dimension(instance: Instance, attribute: str, dimension: int) -> Iterator[Fault]:
    """The attribute, or each of its items, has this dimension."""
    for item in targets_of(instance, attribute):
        found = dimension_of(item)
        if found not in (dimension, None):
            message = f"{attribute} must be {dimension}D, but {show(item)} is {found}D"
            yield Fault(message, at=attribute, expected=f"{dimension}D", found=f"{found}D")
            return


def needs_one_dimension(instance: Instance, attribute: str) -> Iterator[Fault]:
    """Each item has the dimension of the first."""
    if has_like_points(instance, attribute):
        return
    first, *others = instance[attribute]
    dimension = dimension_of(first)
    for item in others if dimension else ():
        found = dimension_of(item)
        if found not in (dimension, None):
            message = f"{attribute} mixes dimensions: {show(first)} is {dimension}D, but {show(item)} is {found}D"
            yield Fault(message, at=attribute, expected=f"{dimension}D", found=f"{found}D")
            return


def needs_kind(instance: Instance, attribute: str, *entities: str) -> Iterator[Fault]:
    """The attribute, or each of its items, is of one of these entities."""
    if strays := [item for item in targets_of(instance, attribute) if not item.is_a(*entities)]:
        expected = either(instance, entities)
        subject = f"each of {attribute}" if type(instance.raw(attribute)) is tuple else attribute
        message = f"{subject} must be an {expected}, not {named(strays)}"
        yield Fault(message, at=attribute, expected=expected, found=strays[0].type)


def forbids_kind(instance: Instance, attribute: str, entity: str, reason: str) -> Iterator[Fault]:
    """Neither the attribute nor any of its items is of this entity."""
    if strays := [item for item in targets_of(instance, attribute) if item.is_a(entity)]:
        verb = "hold" if type(instance.raw(attribute)) is tuple else "be"
        yield Fault(f"{attribute} must not {verb} {named(strays)}: {reason}", at=attribute, found=strays[0].type)


def allows_one(instance: Instance, attribute: str, kind: str) -> Iterator[Fault]:
    """At most one item is of this entity or select."""
    family = instance.model.release.family(kind)
    items = [item for item in instance[attribute] if item.type in family]
    if len(items) > 1:
        message = f"{attribute} may hold one {kind}, but holds {len(items)}: {named(items)}"
        yield Fault(message, at=attribute, expected="at most 1", found=str(len(items)))


def needs_as_many(instance: Instance, attribute: str, other: str) -> Iterator[Fault]:
    """The attribute has one item for each item of the other."""
    found, expected = len(instance[attribute]), len(instance[other])
    if found != expected:
        message = f"{attribute} has {counted(found, 'item')}, but {other} has {expected:,}: they go in pairs"
        yield Fault(message, at=attribute, expected=str(expected), found=str(found))


def needs_word(instance: Instance, attribute: str, words: Sequence[str]) -> Iterator[Fault]:
    """The text is one of these. Letter case is ignored, as it is for the keywords of a defined type."""
    word = instance[attribute]
    if word is not None and word.lower() not in map(str.lower, words):
        expected = listing([f"'{each}'" for each in words], "or", most=len(words))
        yield Fault(
            f"{attribute} must be {expected}, not {show(word)}", at=attribute, expected=expected, found=show(word)
        )


def needs_positive(instance: Instance, attribute: str) -> Iterator[Fault]:
    number = instance[attribute]
    if number is not None and number <= 0:
        yield Fault(
            f"{attribute} must be above 0, not {show(number)}", at=attribute, expected="> 0", found=show(number)
        )


def is_measure(instance: Instance, attribute: str, measure: str) -> bool:
    """Whether a value in a select is of this defined type, or of one that is based on it."""
    value = instance[attribute]
    declared = instance.model.release.declaration(value.type) if type(value) is Typed else None
    return isinstance(declared, Defined) and measure in declared.lineage


def either(instance: Instance, entities: Sequence[str]) -> str:
    """`IfcLine or IfcConic`, without the entities that the instance's release lacks."""
    return listing([name for name in entities if name in instance.model.release.entity_names], "or")
