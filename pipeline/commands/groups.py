"""Options that several commands share."""

from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from functools import wraps
from inspect import Parameter, Signature, signature
from typing import Any

Command = Callable[..., None]


def option_group(name: str, build: Callable[..., Any]) -> Callable[[Command], Command]:
    """A decorator that gives a command the options of `build`, and passes their result as the parameter `name`.

    A result that is a context manager is entered for the time of the command.
    """
    options = signature(build).parameters

    def decorate(command: Command) -> Command:
        @wraps(command)
        def run(**arguments: Any) -> None:
            value = build(**{option: arguments.pop(option) for option in options})
            with ExitStack() as stack:
                value = stack.enter_context(value) if isinstance(value, AbstractContextManager) else value
                command(**arguments, **{name: value})

        own = [each for each in signature(command).parameters.values() if each.name != name]
        parameters = [*own, *(each.replace(kind=Parameter.KEYWORD_ONLY) for each in options.values())]
        run.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {each.name: each.annotation for each in parameters}
        return run

    return decorate
