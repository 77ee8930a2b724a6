"""What the user asked of a lint run."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ifcj.model.errors import UsageError
from ifcj.model.findings import SEVERITIES, Severity
from ifcj.model.wording import did_you_mean, listing


class ConfiguredBinding(str):
    """A binding's target from a configuration file. That serves many models, also those without any metric."""

    __slots__ = ()


@dataclass(frozen=True, slots=True)
class IdsFile:
    """An IDS with its content, since a worker on another machine may not find the file."""

    name: str
    content: bytes = field(repr=False)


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
    ids_files: tuple[IdsFile, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "fail_on", as_severity(self.fail_on, "fail_on"))
        checked = {name: as_severity(level, f"the severity of {name}") for name, level in self.severities.items()}
        object.__setattr__(self, "severities", checked)


def as_severity(word: str, setting: str) -> Severity:
    """The severity that a user's word names, in any letter case."""
    word = str(word)
    for severity in SEVERITIES:
        if word.strip().lower() == severity:
            return severity
    hint = did_you_mean(word, SEVERITIES) or ("; did you mean 'warning'?" if word.lower() == "warn" else "")
    raise UsageError(f"{setting} must be {listing(SEVERITIES, 'or')}, not '{word}'{hint}")
