"""Finds what leads back to itself, in linear time and without recursion."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def components(nodes: Iterable[T], leads_to: Callable[[T], Sequence[T]]) -> Iterator[list[T]]:
    """Tarjan's strongly connected components, each after those that it leads to.

    A component's nodes are in the order in which a walk along the edges meets them.
    """
    found_at: dict[T, int] = {}
    # For each node on the stack, the earliest node on the stack that it leads to.
    earliest: dict[T, int] = {}
    stack: list[T] = []
    walk: list[tuple[T, Iterator[T], int]] = []

    def enter(node: T) -> None:
        found_at[node] = earliest[node] = len(found_at)
        walk.append((node, iter(leads_to(node)), len(stack)))
        stack.append(node)

    for start in nodes:
        if start not in found_at:
            enter(start)
        while walk:
            node, ahead, height = walk[-1]
            unseen = next((each for each in ahead if each not in found_at), None)
            if unseen is not None:
                enter(unseen)
                continue
            walk.pop()
            earliest[node] = min(earliest[each] for each in (node, *leads_to(node)) if each in earliest)
            if earliest[node] == found_at[node]:
                component, stack[height:] = stack[height:], []
                for member in component:
                    del earliest[member]
                yield component
