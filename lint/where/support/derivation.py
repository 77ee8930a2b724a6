"""Values that are worked out from instances, once for each instance and without recursion."""

from collections.abc import Callable, Generator, Hashable
from typing import Any, TypeVar

from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.schemas.release import Aggregate, Type, base_of

T = TypeVar("T")

# Yields each instance whose value it needs, is sent that value, and returns its own. None is indeterminate.
Derivation = Generator[Instance, T, T | None]


def derived(derive: Callable[[Instance], Derivation[T]]) -> Callable[[Instance], T | None]:
    """Make a function of a derivation that refers to itself by `yield`.

    A value is indeterminate if it rests on a cycle, on an unreadable attribute or on an indeterminate value.
    """

    def known_in(model: Model) -> dict[int, T | None]:
        return {}

    def value_of(instance: Instance) -> T | None:
        known = instance.model.memo(known_in)
        if instance.id not in known:
            _work_out(instance, derive, known)
        return known[instance.id]

    return value_of


def have_equal_values(first: Instance, second: Instance) -> bool | None:
    """Whether two instances have equal values, at any depth. None is unknown."""
    if first == second or first.type != second.type:
        return first == second
    numbers = _value_number(first), _value_number(second)
    return None if None in numbers else numbers[0] == numbers[1]


def _work_out(start: Instance, derive: Callable[[Instance], Derivation[T]], known: dict[int, T | None]) -> None:
    # A pending instance counts as indeterminate, which is its right value if a cycle leads back to it.
    known[start.id] = None
    pending = [(start.id, derive(start))]
    answer: T | None = None
    while pending:
        number, derivation = pending[-1]
        try:
            needed = next(derivation) if answer is None else derivation.send(answer)
        except StopIteration as end:
            answer = known[number] = end.value
            pending.pop()
        except UnreadableError:
            return
        else:
            if needed.id not in known:
                answer = known[needed.id] = None
                pending.append((needed.id, derive(needed)))
                continue
            answer = known[needed.id]
        if answer is None:
            return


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
