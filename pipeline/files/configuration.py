"""Reads lint's settings from `ifcj.toml`, or from `[tool.ifcj]` in `pyproject.toml`."""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, cast

from ifcj.files.locations import Local, Location, Remote, locate
from ifcj.lint.settings import ConfiguredBinding, as_severity
from ifcj.lint.textfile import decode
from ifcj.model.errors import UsageError
from ifcj.model.findings import Severity
from ifcj.model.wording import did_you_mean, listing

_FORMAT = 1
_KEYS = ("version", "select", "ignore", "fail-on", "severity", "baseline", "bind", "ids")


@dataclass(frozen=True, slots=True, kw_only=True)
class Configuration:
    """What a configuration `file` says. The paths in it are resolved against the file's folder."""

    file: str | None = None
    select: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    fail_on: Severity = "error"
    severities: Mapping[str, Severity] = field(default_factory=dict)
    baseline: str | Location | None = None
    bind: Mapping[str, str] = field(default_factory=dict)
    ids: tuple[str | Location, ...] = ()


def find_configuration(folder: Path) -> Configuration:
    """The configuration nearest to `folder`, upwards, or the defaults. In one folder `ifcj.toml` comes first."""
    for each in (folder, *folder.parents):
        if os.path.isfile(each / "ifcj.toml"):
            return read_configuration(each / "ifcj.toml")
        path = locate(each / "pyproject.toml")
        # A pyproject.toml that does not mention ifcj is not parsed: its faults are another tool's.
        if os.path.isfile(path.name) and b"ifcj" in _content(path).replace(b"\0", b""):
            table = _tool_table(_parse(path))
            if table is not None:
                return _configuration(table, path)
    return Configuration()


def read_configuration(file: str | Path) -> Configuration:
    """The settings at the top level of a TOML file, or in its `[tool.ifcj]`."""
    path = locate(file)
    document = _parse(path)
    table = _tool_table(document)
    if path.file_name == "pyproject.toml":
        if table is None:
            raise UsageError("there is no [tool.ifcj] table", str(path))
    elif table is None:
        table = document
    elif beside := [key for key in document if key in _KEYS]:
        raise UsageError(f"'{beside[0]}' stands outside [tool.ifcj]", str(path))
    return _configuration(table, path)


def split_names(texts: list[str]) -> tuple[str, ...]:
    """The names of rules in texts that may each list several, with commas or spaces between."""
    return tuple(name for text in texts for name in text.replace(",", " ").split())


def split_severities(texts: list[str]) -> dict[str, Severity]:
    """The severities in texts such as `bounds/missing=error`, which may each list several, with commas between."""
    pairs = (_pair(text, "--severity", "bounds/missing=error") for each in texts for text in each.split(","))
    return {name: as_severity(level, f"the severity of {name}") for name, level in pairs}


def split_bindings(texts: list[str]) -> dict[str, str]:
    return dict(_pair(text, "--bind", "'MaxWeight=Pset_Load.Weight'") for text in texts)


def _pair(text: str, option: str, example: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise UsageError(f"{option} takes a name and a value, as in {option} {example}, not '{text}'")
    return name, value


def _content(path: Location) -> bytes:
    try:
        with path.reading() as file:
            return file.read()
    except OSError as error:
        raise UsageError(f"the configuration cannot be read: {error.strerror or error}", str(path)) from None


def _parse(path: Location) -> dict[str, Any]:
    import tomllib

    text = decode(_content(path), str(path))
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise UsageError("the configuration is nested too deeply", str(path)) from None
    except ValueError as error:
        raise _syntax_error(str(error), text, str(path)) from None


def _syntax_error(message: str, text: str, file: str) -> UsageError:
    found = re.fullmatch(r"(.*) \(at line (\d+), column (\d+)\)", message, re.DOTALL)
    if not found:
        return UsageError(f"the configuration is not TOML: {message}", file)
    line = text.split("\n")[int(found[2]) - 1]
    hint = ""
    if re.search("[“”„‘’]", line):
        hint = '; TOML needs straight quotes (")'
    elif "\xa0" in line:
        hint = "; the line holds a no-break space"
    elif re.match(r"\s*[\w-]+/[\w./-]*\s*=", line):
        hint = "; a rule's name needs quotes"
    elif re.search(r'"[^"]*\\', line):
        hint = "; write a path with / or in single quotes"
    return UsageError(f"the configuration is not TOML: {found[1]}{hint}", file, int(found[2]), int(found[3]))


def _tool_table(document: dict[str, Any]) -> Any:
    tools = document.get("tool")
    return tools.get("ifcj") if isinstance(tools, dict) else None


def _configuration(table: Any, path: Location) -> Configuration:
    try:
        _check_keys(_table(table, "tool.ifcj"))
        return Configuration(
            file=str(path),
            select=_names(table.get("select", []), "select"),
            ignore=_names(table.get("ignore", []), "ignore"),
            fail_on=_severity(table.get("fail-on", "error"), "fail-on"),
            severities=_members(table.get("severity", {}), "severity", _severity),
            baseline=_beside(path, _path(table["baseline"], "baseline")) if "baseline" in table else None,
            bind=_members(table.get("bind", {}), "bind", _binding),
            ids=tuple(_beside(path, each) for each in _paths(table.get("ids", []), "ids")),
        )
    except UsageError as error:
        raise UsageError(error.cause, str(path)) from None


def _check_keys(table: dict[str, Any]) -> None:
    version = table.get("version", _FORMAT)
    if type(version) is not int or version < 1:
        raise UsageError(f"'version' must be {_FORMAT}")
    if version > _FORMAT:
        raise UsageError(f"the configuration has version {version}, which needs a newer ifcj")
    for key in table:
        if key in ("plugin", "plugins"):
            raise UsageError("a configuration cannot load code: install the plugin, or name it with --plugin")
        if key not in _KEYS:
            raise UsageError(f"unknown key '{key}'{did_you_mean(key, _KEYS) or f'; the keys are {listing(_KEYS)}'}")


def _table(value: Any, key: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise UsageError(f"'{key}' must be a table, as in [{key}]")
    return value


def _members(value: Any, key: str, check: Callable[[Any, str], Any]) -> dict[str, Any]:
    members = {}
    for name, member in _table(value, key).items():
        # TOML puts whatever follows a table's heading into that table.
        if name in _KEYS:
            raise UsageError(f"'{name}' stands in the table [{key}]; move it above that heading")
        if isinstance(member, dict):
            raise UsageError(f"in [{key}], the name that begins with '{name}.' needs quotes")
        members[name.strip()] = check(member, f"{key}.{name}")
    return members


def _text(value: Any, key: str) -> str:
    if not isinstance(value, str) or not value.strip():
        raise UsageError(f"'{key}' must be text in quotes, and not empty")
    return value.strip()


def _binding(value: Any, key: str) -> ConfiguredBinding:
    return ConfiguredBinding(_text(value, key))


def _paths(value: Any, key: str) -> list[str]:
    return [_path(each, key) for each in (value if isinstance(value, list) else [value])]


def _path(value: Any, key: str) -> str:
    text = _text(value, key)
    if not text.isprintable():
        raise UsageError(f"'{key}' holds a control character; write a path with / or in single quotes")
    if isinstance(locate(text), Remote):  # A configuration may have come with a model, from anyone.
        raise UsageError(f"'{key}' must be a path; give an address with --{key}")
    return text.replace("\\", "/")


def _beside(file: Location, path: str) -> str | Location:
    if isinstance(file, Local):
        return str(Path(file.path).parent / path)
    return locate(cast(Remote, file).address.rpartition("/")[0]).child(path)


def _severity(value: Any, key: str) -> Severity:
    return as_severity(_text(value, key), f"'{key}'")


def _names(value: Any, key: str) -> tuple[str, ...]:
    texts = [value] if isinstance(value, str) else value
    if not isinstance(texts, list) or not all(isinstance(text, str) for text in texts):
        raise UsageError(f"'{key}' must be a list of rules, as in {key} = [\"bounds/order\"]")
    return split_names(texts)
