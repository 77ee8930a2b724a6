"""Value equality of instances, which is what `=` means in EXPRESS: the same entity, with equal attributes."""

from collections.abc import Generator, Hashable
from typing import Any

from ifcj.lint.where.support.derivation import Derivation, derived
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.schemas.declarations import Aggregate, Type, base_of


def are_alike(first: Instance, second: Instance) -> bool | None:
    """Whether two instances have equal values, at any depth. None is unknown."""
    if first == second or first.type != second.type:
        return first == second
    numbers = _value_number(first), _value_number(second)
    return None if None in numbers else numbers[0] == numbers[1]


@derived
def _value_number(instance: Instance) -> Derivation[int]:
    """A number that just the instances with equal values share."""
    values: list[Hashable] = [instance.type]
    for attribute in instance.entity.attributes if instance.entity else ():
        values.append((yield from _comparable(instance[attribute.name], attribute.type)))
    numbers = instance.model.memo(_numbers_by_value)
    return numbers.setdefault(tuple(values), len(numbers))


def _comparable(value: Any, declared: Type) -> Generator[Instance, int, Any]:
    if type(value) is Instance:
        return (yield value)
    base = base_of(declared)
    if value is None or not isinstance(base, Aggregate):
        return value
    items = []
    for item in value:
        items.append((yield from _comparable(item, base.item)))
    return frozenset(items) if base.kind == "SET" else tuple(items)


def _numbers_by_value(model: Model) -> dict[Hashable, int]:
    return {}
