"""The `model/` rules on identity and uniqueness."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import Any

from ifcj.lint.rule import Example, Fault, model_rule
from ifcj.lint.settings import Settings
from ifcj.model.errors import UnreadableError
from ifcj.model.guid import GUID, UUID, compress
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.values import Typed
from ifcj.model.wording import counted, listing, show
from ifcj.schemas.declarations import Aggregate, Entity, Select, Type, base_of

_WALL = "#{}=IFCWALL('{}',$,$,$,$,$,$,$,$);"
_FIRST_WALL = _WALL.format(9, "2O2Fr$t4X7Zf8NOew3FLOH") + "\n"
_APPLICATION = "#10=IFCAPPLICATION(#912,'2','Exporter','{}');"
_GUID_LENGTH = 22


@model_rule(
    "model/duplicate-guid",
    clause="IfcRoot, UR1",
    example=Example(
        _FIRST_WALL + _WALL.format(10, "2O2Fr$t4X7Zf8NOew3FLOH"),
        _FIRST_WALL + _WALL.format(10, "2O2Fr$t4X7Zf8NOew3FLOI"),
    ),
)
def duplicate_guid(model: Model, settings: Settings) -> Iterator[Fault]:
    """No two instances have the same GlobalId.

    Issues, links and comparisons of versions find an object by its GlobalId, and an import often drops
    one of the two. The later instance is reported.
    """
    positions, guids = model.guids()
    if len(set(guids)) == len(guids):
        return
    numbers = model.index.numbers
    first_holders: dict[bytes, int] = {}
    for position, guid in zip(positions, guids, strict=True):
        if guid and (first := first_holders.setdefault(guid, numbers[position])) != numbers[position]:
            yield Fault(
                f"GlobalId {show(guid.decode())} is already that of {show(model[first])}",
                on=model[numbers[position]],
                at="GlobalId",
                expected="a GlobalId of its own",
                found=guid.decode(),
            )


@model_rule(
    "model/invalid-guid",
    clause="IfcGloballyUniqueId",
    example=Example(_WALL.format(10, "wall-1"), _WALL.format(10, "2O2Fr$t4X7Zf8NOew3FLOH")),
)
def invalid_guid(model: Model, settings: Settings) -> Iterator[Fault]:
    """A GlobalId is 22 characters of IFC's base 64, and the first is 0, 1, 2 or 3.

    Only such a GlobalId spells a 128-bit UUID. Programs that store it as one refuse or replace any other.
    """
    positions, guids = model.guids()
    for instance in model.at([position for position, guid in zip(positions, guids, strict=True) if not guid]):
        text = instance.get("GlobalId")
        if text is not None and not GUID.fullmatch(text):
            yield Fault(
                f"GlobalId {show(text)} {_flaw(text)}",
                on=instance,
                at="GlobalId",
                expected="22 characters of 0-9, A-Z, a-z, _ and $, the first from 0 to 3",
                found=show(text),
            )


def _flaw(guid: str) -> str:
    if UUID.fullmatch(guid):
        return f"is a UUID that is not compressed; as a GlobalId it is '{compress(guid)}'"
    if len(guid) != _GUID_LENGTH:
        return f"has {counted(len(guid), 'character')}, not {_GUID_LENGTH}"
    for character in guid:
        if not (character.isascii() and character.isalnum()) and character not in "_$":
            return f"has the character {show(character)}, which is not one of 0-9, A-Z, a-z, _ and $"
    return f"starts with {show(guid[0])}, so it is too large for 128 bits; the first character must be 0, 1, 2 or 3"


@model_rule(
    "model/unique",
    clause="The UNIQUE rules of each entity, and each SET and LIST OF UNIQUE",
    example=Example(_APPLICATION.format("ifcj"), _APPLICATION.format("exporter")),
)
def unique(model: Model, settings: Settings) -> Iterator[Fault]:
    """What the release declares unique does not repeat.

    That is a key such as an application's identifier or an enumeration's name, which is reported on the
    higher #number, and each member of a SET or a LIST OF UNIQUE, such as the points of a loop. A repeated
    key is ambiguous, and a repeated member is counted or drawn twice.
    """
    for name, facts in model.release.entity_names.items():
        if "unique" in facts and name != "IfcRoot":
            yield from _repeated_keys(model, name, facts["unique"])
    entities = filter(None, map(model.release.entity, model.index.names))
    holders = [entity.name for entity in entities if unique_attributes(entity, references=False)]
    for instance in model.at(model.index.of_types(holders)):
        yield from _repeats(instance, references=False)


def repeated_members(instance: Instance) -> Iterator[Fault]:
    """The faults of model/unique in an instance that refers to one #number twice."""
    return _repeats(instance, references=True)


def _repeated_keys(model: Model, entity: str, keys: dict[str, list[str]]) -> Iterator[Fault]:
    first_holders: dict[tuple[Any, ...], Instance] = {}
    for instance in sorted(model.by_type(entity), key=lambda each: each.id):
        for label, attributes in keys.items():
            values = [instance.get(attribute) for attribute in attributes]
            if None not in values and (first := first_holders.setdefault((label, *values), instance)) != instance:
                found = listing([f"{name} {show(value)}" for name, value in zip(attributes, values, strict=True)])
                yield Fault(
                    f"{found} must be unique, but {first} has the same",
                    on=instance,
                    at=attributes[0],
                    expected=f"a unique {listing(attributes)}",
                    found=found,
                )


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
