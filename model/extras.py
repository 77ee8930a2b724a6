"""Imports a library that only one of ifcj's extras installs."""

from importlib import import_module
from typing import Any

from ifcj.model.errors import UsageError


def import_extra(module: str, extra: str, purpose: str) -> Any:
    """The module. If it is missing, the error says that `purpose` needs it, and how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        cause = f'{purpose} needs {error.name or module}, which this installs: pip install "ifcj[{extra}]"'
        raise UsageError(cause) from None
