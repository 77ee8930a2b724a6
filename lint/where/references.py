"""Checks of what an attribute refers to, which rules on many subjects are made of."""

from collections.abc import Iterable, Iterator

from ifcj.lint.rule import Fault
from ifcj.lint.where.phrases import named
from ifcj.model.instance import Instance
from ifcj.model.wording import listing


def targets_of(instance: Instance, attribute: str) -> tuple[Instance, ...]:
    """What an attribute refers to, be that nothing, one instance or an aggregate."""
    value = instance[attribute]
    return (value,) if isinstance(value, Instance) else value or ()


def related_by(relationships: Iterable[Instance]) -> list[Instance]:
    """The RelatedObjects of all these relationships."""
    return [each for relationship in relationships for each in relationship["RelatedObjects"]]


def only(instance: Instance, attribute: str, *entities: str, because: str = "") -> Iterator[Fault]:
    """A fault if the attribute refers to anything but these entities. `because` ends the message."""
    if strangers := [each for each in targets_of(instance, attribute) if not each.is_a(*entities)]:
        expected = listing([each for each in entities if each in instance.model.release.entity_names], "or")
        found = named(strangers)
        yield Fault(
            f"{attribute} has {found}, but takes only an {expected}{because}",
            at=attribute,
            expected=expected,
            found=found,
        )


def never(instance: Instance, attribute: str, *entities: str, because: str) -> Iterator[Fault]:
    """A fault if the attribute refers to one of these entities. `because` ends the message."""
    if strangers := [each for each in targets_of(instance, attribute) if each.is_a(*entities)]:
        yield Fault(f"{attribute} has {named(strangers)}, but {because}", at=attribute, found=named(strangers))
