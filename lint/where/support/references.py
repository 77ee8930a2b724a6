"""Follows references for rules on many subjects."""

from collections.abc import Iterable

from ifcj.model.instance import Instance


def targets_of(instance: Instance, attribute: str) -> tuple[Instance, ...]:
    """What an attribute refers to, be that nothing, one instance or an aggregate."""
    value = instance[attribute]
    return (value,) if isinstance(value, Instance) else value or ()


def related_by(relationships: Iterable[Instance]) -> list[Instance]:
    """The RelatedObjects of all these relationships."""
    return [each for relationship in relationships for each in relationship["RelatedObjects"]]
