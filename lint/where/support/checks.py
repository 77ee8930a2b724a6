"""Checks and wording that many rules share. Each check lets an attribute that is not given pass."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from ifcj.lint.rule import Check, Fault
from ifcj.lint.where.support.geometry import are_points_of_one_dimension, dimension_of
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.values import Typed
from ifcj.model.wording import counted, listing, show
from ifcj.schemas.release import Defined

_MOST_NAMED = 4


def on_each(instances: Iterable[Instance], check: Check) -> Iterator[Fault]:
    """For a rule that picks the few instances worth a visit. One with a faulty value is skipped, as in any rule."""
    for instance in instances:
        with suppress(UnreadableError):
            yield from (replace(fault, on=fault.on or instance) for fault in check(instance))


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
    if are_points_of_one_dimension(instance.raw(attribute), instance.model):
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
        yield must_be(listing([f"'{each}'" for each in words], "or", most=len(words)), show(word), at=attribute)


def needs_positive(instance: Instance, attribute: str) -> Iterator[Fault]:
    number = instance[attribute]
    if number is not None and number <= 0:
        yield Fault(
            f"{attribute} must be above 0, not {show(number)}", at=attribute, expected="> 0", found=show(number)
        )


def needs_below(instance: Instance, attribute: str, other: str) -> Iterator[Fault]:
    size, limit = instance[attribute], instance[other]
    if size is not None and size >= limit:
        yield Fault(f"{attribute} {show(size)} must be below {other} {show(limit)}", at=attribute)


def must_be(expected: str, found: str, *, at: str, of: str | None = None) -> Fault:
    subject = f"the {at} of {of}" if of else at
    return Fault(f"{subject} must be {expected}, not {found}", at=at, expected=expected, found=found)


def is_measure(instance: Instance, attribute: str, measure: str) -> bool:
    """Whether a value in a select is of this defined type, or of one that is based on it."""
    value = instance[attribute]
    declared = instance.model.release.declaration(value.type) if type(value) is Typed else None
    return isinstance(declared, Defined) and measure in declared.lineage


def either(instance: Instance, entities: Sequence[str]) -> str:
    """`IfcLine or IfcConic`, without the entities that the instance's release lacks."""
    return listing([name for name in entities if name in instance.model.release.entity_names], "or")


def targets_of(instance: Instance, attribute: str) -> tuple[Instance, ...]:
    """What an attribute refers to, be that nothing, one instance or an aggregate."""
    value = instance[attribute]
    return (value,) if isinstance(value, Instance) else value or ()


def related_by(relationships: Iterable[Instance]) -> list[Instance]:
    """The RelatedObjects of all these relationships."""
    return [each for relationship in relationships for each in relationship["RelatedObjects"]]


def with_article(word: str) -> str:
    """`an ObjectType`, `a Name`, `a UserDefinedRole`. A plural, such as Locations, gets none."""
    if re.search(r"[^su]s$", word):
        return word
    return f"{'an' if re.match(r'(?i)[aeio]|u(?!ni|s)', word) else 'a'} {word}"


def noun_of(instance: Instance) -> str:
    """`a wall type` for an IfcWallType."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", instance.type.removeprefix("Ifc")).lower()
    return with_article(words)


def named(instances: Iterable[Instance]) -> str:
    """A few of the instances by name, and a count of the rest."""
    return listing([show(each) for each in sorted(set(instances), key=lambda each: each.id)], most=_MOST_NAMED)
