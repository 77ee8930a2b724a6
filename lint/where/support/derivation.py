"""Values that are worked out from instances, once for each instance and without recursion."""

from collections.abc import Callable, Generator
from typing import TypeVar

from ifcj.model.errors import UnreadableError
from ifcj.model.instance import Instance
from ifcj.model.model import Model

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


def remembered(find: Callable[[Instance], T | None]) -> Callable[[Instance], T | None]:
    """Search a large instance once, however many others share it. An unreadable one gives None."""

    def known_in(model: Model) -> dict[int, T | None]:
        return {}

    def value_of(instance: Instance) -> T | None:
        known = instance.model.memo(known_in)
        if instance.id not in known:
            try:
                known[instance.id] = find(instance)
            except UnreadableError:
                known[instance.id] = None
        return known[instance.id]

    return value_of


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
