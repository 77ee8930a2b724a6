"""How a stage hands out its work, without knowing about processes or progress bars, and when it uses numpy."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol, TypeVar

State = TypeVar("State")
Task = TypeVar("Task")
Result = TypeVar("Result")
# Called with a stage's name, how many of its steps are done, and how many there are.
Progress = Callable[[str, int, int], None]

# On fewer bytes of SPF, array code saves less time than the import of numpy takes.
_ARRAYS_FROM = 750_000


def arrays_pay(size: int) -> bool:
    return size >= _ARRAYS_FROM


class Runner(Protocol):
    def __call__(
        self,
        stage: str,
        work: Callable[[State, Task], Result],
        state: State,
        tasks: Sequence[Task],
        *,
        threads: bool = False,
    ) -> Iterator[Result]:
        """Yield `work(state, task)` for each task, in order.

        All arguments and results must survive pickling. Each process has its own copy of `state`.

        `threads` says that the work is array code, which frees the interpreter's lock, and that several threads may do
        it on one `state`. Where workers would have to be spawned, it then stays in this process.
        """


def run_here(
    stage: str, work: Callable[[State, Task], Result], state: State, tasks: Sequence[Task], *, threads: bool = False
) -> Iterator[Result]:
    """The runner that uses this thread alone."""
    return (work(state, task) for task in tasks)
