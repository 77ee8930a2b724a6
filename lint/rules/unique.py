"""The `model/unique` rule: keys, and members of a set, that must not repeat."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import Any

from ifcj.lint.fix import Mend, Mending, setting, value_fix
from ifcj.lint.rule import Example, Fault, model_rule
from ifcj.lint.settings import Settings
from ifcj.model.access import fits
from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance, by_number
from ifcj.model.model import Model
from ifcj.model.values import Ref, Typed, swapped
from ifcj.model.wording import listing, show
from ifcj.schemas.release import Aggregate, Attribute, Entity, Select, Type, base_of

_APPLICATION = "#10=IFCAPPLICATION(#912,'2','Exporter','{}');"


@value_fix("safe")
def drop_repeats_in_set(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """List each member of the set once."""
    base = base_of(attribute.type)
    return _dropping_repeats(instance, attribute, value) if isinstance(base, Aggregate) and base.kind == "SET" else None


@value_fix("unsafe")
def drop_repeats_in_list(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """List each member once, at its first place. A loop of points loses only one that repeats the point before it."""
    if type(value) is tuple and instance.is_a("IfcRepresentationItem"):
        # Leaving out a later visit of a point would give the shape another outline.
        steps = [each for each, previous in zip(value, (value[-1], *value), strict=False) if each != previous]
        if len(set(steps)) < len(steps):
            return None
    return _dropping_repeats(instance, attribute, value)


def _dropping_repeats(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    once = tuple(dict.fromkeys(value)) if type(value) is tuple else value
    return (
        setting(instance, attribute.name, once)
        if once != value and fits(attribute.type, once, instance.model)
        else None
    )


@value_fix("safe")
def merge_copies(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Use the first of the equal instances in the place of its copies."""
    first = instance.model.memo(_originals).get(instance.id)
    if first is None:
        return None

    def mend(changes: Mending) -> None:
        if changes.keeps(first):
            for referrer in changes.referrers(instance.id):
                changes.set_row(referrer, swapped(changes.row(referrer), instance.id, Ref(first)))
            changes.discard(instance.id)

    return mend


def _originals(model: Model) -> dict[int, int]:
    """For each instance with a key that is a copy of an earlier one, the first. An object is never just a copy."""
    firsts: dict[str, int] = {}
    instances = (each for each in by_number(model.by_type(*_keyed(model))) if not each.is_a("IfcRoot"))
    pairs = ((each.id, firsts.setdefault(repr((each.type, each.row)), each.id)) for each in instances)
    return {number: first for number, first in pairs if number != first}


@value_fix("unsafe")
def number_name(instance: Instance, attribute: Attribute, value: Any) -> Mend | None:
    """Add the instance's #number to its name, as in 'Status (85)'."""
    return setting(instance, attribute.name, f"{value} ({instance.id})".lstrip()) if type(value) is str else None


@model_rule(
    "model/unique",
    clause="The UNIQUE rules of each entity, and each SET and LIST OF UNIQUE",
    example=Example(_APPLICATION.format("ifcj"), _APPLICATION.format("exporter")),
    headline="Something that must be unique is repeated",
    advice="Keep one of the two, or give each a name of its own.",
    mender="exporter",
    fixes=(
        drop_repeats_in_set,
        merge_copies,
        drop_repeats_in_list,
        number_name,
    ),
)
def unique(model: Model, settings: Settings) -> Iterator[Fault]:
    """What the release declares unique does not repeat.

    That is a key such as an application's identifier or an enumeration's name, which is reported on the
    higher #number, and each member of a SET or a LIST OF UNIQUE, such as the points of a loop. A repeated
    key is ambiguous, and a repeated member is counted or drawn twice.
    """
    for name, keys in _keyed(model).items():
        yield from _repeated_keys(model, name, keys)
    entities = filter(None, map(model.release.entity, model.index.names))
    holders = [entity.name for entity in entities if unique_attributes(entity, references=False)]
    for instance in model.at(model.index.of_types(holders)):
        yield from _repeats(instance, references=False)


def repeated_members(instance: Instance) -> Iterator[Fault]:
    """The faults of model/unique in an instance that refers to one #number twice."""
    return _repeats(instance, references=True)


def _keyed(model: Model) -> dict[str, dict[str, list[str]]]:
    """The keys of each entity that has some. GlobalIds have a rule of their own."""
    declared = model.release.entity_names.items()
    return {name: facts["unique"] for name, facts in declared if "unique" in facts and name != "IfcRoot"}


def _repeated_keys(model: Model, entity: str, keys: dict[str, list[str]]) -> Iterator[Fault]:
    first_holders: dict[tuple[Any, ...], Instance] = {}
    for instance in sorted(model.by_type(entity), key=lambda each: each.id):
        for label, attributes in keys.items():
            values = [instance.get(attribute) for attribute in attributes]
            if None not in values and (first := first_holders.setdefault((label, *values), instance)) != instance:
                found = listing([f"{name} {show(value)}" for name, value in zip(attributes, values, strict=True)])
                yield Fault(
                    f"{found} must be unique, but {first} has the same{_difference(first, instance)}",
                    on=instance,
                    at=attributes[0],
                    expected=f"a unique {listing(attributes)}",
                    found=found,
                    headline=f"Several instances of {entity} have the same {listing(attributes)}",
                )


def _difference(first: Instance, second: Instance) -> str:
    """The first value in which two instances with one key conflict."""
    attributes = first.entity.attributes if first.entity and first.type == second.type else ()
    for attribute, one, other in zip(attributes, first.row, second.row, strict=False):
        if one != other:
            return f"; {attribute.name} is {_plain(one)} there, and {_plain(other)} here"
    return ""


def _plain(value: Any) -> str:
    return show(tuple(each.value if type(each) is Typed else each for each in value) if type(value) is tuple else value)


@cache
def unique_attributes(entity: Entity, references: bool) -> tuple[tuple[str, Type], ...]:
    """The attributes in which references must not repeat, or those in which other values must not."""
    return tuple(
        (attribute.name, attribute.type)
        for attribute in entity.attributes
        if _has_unique(attribute.type, references)
        and not attribute.derived
        and attribute.name != "DefiningValues"  # table/duplicate-key reports those.
    )


@cache
def _has_unique(declared: Type, references: bool) -> bool:
    base = base_of(declared)
    if isinstance(base, Select):
        return any(_has_unique(member, references) for member in base.values.values())
    if not isinstance(base, Aggregate):
        return False
    item = base_of(base.item)
    if isinstance(item, Select):
        holds = bool(item.entities if references else item.values)
    else:
        holds = isinstance(item, Entity) == references
    return (base.unique and holds) or _has_unique(item, references)


def _repeats(instance: Instance, references: bool) -> Iterator[Fault]:
    if instance.entity is None:
        return
    for attribute, declared in unique_attributes(instance.entity, references):
        if not _may_repeat(instance.raw(attribute)):
            continue
        try:
            value = instance[attribute]
        except UnreadableError:
            continue
        repeated = [each for each in _repeated_in(declared, value) if (type(each) is Instance) == references]
        if repeated:
            found = listing([show(each) for each in dict.fromkeys(repeated)], most=4)
            yield Fault(
                f"{attribute} has {found} more than once",
                on=instance,
                at=attribute,
                expected="each member once",
                found=found,
                headline=f"{attribute} lists the same member more than once",
                advice="List each member once.",
            )


def _may_repeat(value: Any) -> bool:
    """A quick look at a value of a row, which spares following its references."""
    if type(value) is not tuple:
        return type(value) is Typed
    return len(set(value)) < len(value) or tuple in map(type, value)


def _repeated_in(declared: Type, value: Any) -> Iterator[Any]:
    base = base_of(declared)
    if isinstance(base, Select) and type(value) is Typed:
        yield from _repeated_in(base.values[value.type], value.value)
    elif isinstance(base, Aggregate) and value is not None:
        if base.unique:
            yield from (member for member, count in Counter(value).items() if count > 1)
        if isinstance(base_of(base.item), Aggregate | Select):
            for item in value:
                yield from _repeated_in(base.item, item)
