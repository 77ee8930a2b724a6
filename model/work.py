"""How a stage hands out its work, without knowing about processes or progress bars."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol, TypeVar

State = TypeVar("State")
Task = TypeVar("Task")
Result = TypeVar("Result")
# Called with a stage's name, how many of its steps are done, and how many there are.
Progress = Callable[[str, int, int], None]


class Runner(Protocol):
    def __call__(
        self, stage: str, work: Callable[[State, Task], Result], state: State, tasks: Sequence[Task]
    ) -> Iterator[Result]:
        """Yield `work(state, task)` for each task, in order.

        All arguments and results must survive pickling. Each process has its own copy of `state`.
        """


def run_here(
    stage: str, work: Callable[[State, Task], Result], state: State, tasks: Sequence[Task]
) -> Iterator[Result]:
    """The runner that uses this process alone."""
    return (work(state, task) for task in tasks)
