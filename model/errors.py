"""The errors that ifcj raises."""

from functools import partial
from typing import Any


class IfcjError(Exception):
    """The base of every error that ifcj raises. It names the file and the place where they are known."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None, column: int | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.line = line
        self.column = column

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part is not None)
        return f"{place}: {self.cause}" if place else self.cause

    def __reduce__(self) -> tuple[Any, ...]:
        # Subclasses take other arguments, so an error that crosses processes is rebuilt without __init__.
        return partial(type(self).__new__, type(self), *self.args), (), self.__dict__


class ReadError(IfcjError):
    """The input is missing, broken or not IFC."""


class DamageError(ReadError):
    """An instance is damaged. With `recover`, the reader would leave it out and go on."""


class LimitError(ReadError):
    """The input is past one of the limits."""


class WriteError(IfcjError):
    """The output could not be written. An existing file is as it was."""


class UsageError(IfcjError):
    """An argument, a configuration, a baseline or a plugin is wrong."""


class WorkerError(IfcjError):
    """A worker process ended before its work did."""


class UnreadableError(IfcjError):
    """An attribute holds a value that does not fit its declaration, so it cannot be judged."""
