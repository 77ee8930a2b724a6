"""What the user asked of a lint run."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ifcj.model.findings import Severity


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """Plain data, so that a worker process can find the same rules from it. No `select` means the default rules."""

    select: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    severities: Mapping[str, Severity] = field(default_factory=dict)
    fail_on: Severity = "error"
    # A metric's name, and the `Pset.Property` or `Attribute` that gives its actual value.
    bind: Mapping[str, str] = field(default_factory=dict)
    # Module names, or paths of Python files.
    plugins: tuple[str, ...] = ()
