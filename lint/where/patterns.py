"""The rules that recur. `schemas/patterns.py` finds their labels and parameters for the release tables."""

from collections.abc import Iterator, Sequence

from ifcj.lint.rule import Fault
from ifcj.lint.where.support.checks import noun_of, targets_of, with_article
from ifcj.lint.where.support.proposition import pattern
from ifcj.model.instance import Instance
from ifcj.model.wording import listing, show
from ifcj.schemas.omissions import may_lack


@pattern(
    "user-defined",
    headline="{attribute} is USERDEFINED, but no {name} says what it is",
    advice="Enter the {name}, or choose a predefined {attribute}.",
    mender="modeller",
)
def user_defined(instance: Instance, attribute: str, name: str) -> Iterator[Fault]:
    """If {attribute} is USERDEFINED, {name} says what it is.

    USERDEFINED only tells that no item of the enumeration fits.
    """
    if instance[attribute] == "USERDEFINED" and instance[name] is None:
        yield Fault(f"{noun_of(instance)} whose {attribute} is USERDEFINED needs {with_article(name)}", at=name)


@pattern(
    "typed-by",
    headline="An element has a type of another kind than {entity}",
    advice="Export the element and its type as the same kind of thing.",
    mender="modeller",
)
def typed_by(instance: Instance, entity: str) -> Iterator[Fault]:
    """If the occurrence has a type, that is an {entity}.

    An occurrence inherits the properties, material and shape of its type, so both must be the same kind of thing.
    """
    for relationship in instance.inverse("IsTypedBy"):
        found = relationship["RelatingType"]
        if not found.is_a(entity):
            message = f"{noun_of(instance)} must be typed by an {entity}, but #{relationship.id} gives it {show(found)}"
            yield Fault(message, expected=entity, found=found.type)


@pattern("given", headline="No {any_of} is given", advice="Enter the {any_of}.", mender="modeller")
def given(instance: Instance, any_of: Sequence[str]) -> Iterator[Fault]:
    """{any_of} is given."""
    if all(instance[each] is None and not _left_out(instance, each) for each in any_of):
        needed = with_article(any_of[0]) if len(any_of) == 1 else f"at least one of {listing(any_of)}"
        yield Fault(f"{noun_of(instance)} needs {needed}", at=any_of[0])


@pattern(
    "depends",
    headline="{attribute} is given without {any_of}",
    advice="Enter the {any_of}, or leave {attribute} empty.",
    mender="modeller",
)
def depends(instance: Instance, attribute: str, any_of: Sequence[str]) -> Iterator[Fault]:
    """{attribute} is given only along with {any_of}."""
    if instance[attribute] is not None and all(instance[each] is None for each in any_of):
        yield Fault(f"{attribute} is {show(instance[attribute])}, but {listing(any_of, 'or')} is missing", at=any_of[0])


@pattern(
    "together",
    headline="Only one of {attribute} and {other} is given",
    advice="Enter both, or leave both empty.",
    mender="modeller",
)
def together(instance: Instance, attribute: str, other: str) -> Iterator[Fault]:
    """{attribute} and {other} are both given, or neither is."""
    yield from depends.check(instance, attribute, [other])
    yield from depends.check(instance, other, [attribute])


@pattern(
    "not-negative",
    headline="{attribute} is negative",
    advice="Check the element that the value is computed from, or enter a value of 0 or more.",
    mender="modeller",
)
def not_negative(instance: Instance, attribute: str) -> Iterator[Fault]:
    """{attribute} is not negative."""
    value = instance[attribute]
    if value is not None and value < 0:
        message = f"{attribute} is {show(value)}, but cannot be negative"
        yield Fault(message, at=attribute, expected="0 or more", found=show(value))


@pattern(
    "unit-type",
    headline="A quantity has a unit that is not of type {item}",
    advice="Give it a unit of that type, or none so that the project's applies.",
)
def unit_type(quantity: Instance, item: str) -> Iterator[Fault]:
    """If the quantity has a unit of its own, its UnitType is {item}."""
    unit = quantity["Unit"]
    if unit is not None and (found := unit["UnitType"]) != item:
        message = f"the Unit of an {quantity.type} must be of type {item}, but {unit} is of type {found}"
        yield Fault(message, at="Unit", expected=item, found=str(found))


@pattern("distinct", headline="An object is related to itself", advice="Take it out of {other}.")
def distinct(relationship: Instance, attribute: str, other: str) -> Iterator[Fault]:
    """Nothing is related to itself: {attribute} does not appear again in {other}."""
    relating = relationship[attribute]
    if relating in targets_of(relationship, other):
        yield Fault(f"{show(relating)} is related to itself: it is in both {attribute} and {other}", at=other)


@pattern("not-in-itself", headline="Something is among its own {attribute}", advice="Take it out of {attribute}.")
def not_in_itself(instance: Instance, attribute: str) -> Iterator[Fault]:
    """It is not among its own {attribute}."""
    if instance in targets_of(instance, attribute):
        yield Fault(f"{noun_of(instance)} cannot contain itself, but {attribute} has #{instance.id}", at=attribute)


def _left_out(instance: Instance, attribute: str) -> bool:
    entity, omitted = instance.entity, instance.model.omitted
    return bool(entity and omitted and may_lack(entity, entity.attributes[entity.positions[attribute]], omitted))
