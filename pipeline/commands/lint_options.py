"""The options that choose lint's rules, merged over the configuration file. `lint` and the gate share them."""

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ifcj.commands.options import option_group, sources_of, with_home
from ifcj.model.errors import UsageError

if TYPE_CHECKING:
    from ifcj.api.check import LintOptions
    from ifcj.files.configuration import Configuration
    from ifcj.files.locations import Location


class _ConfiguredIds(tuple["str | Location", ...]):
    """The IDS files of a configuration. That serves every command, also those that lint nothing."""

    __slots__ = ()


def names_an_ids(linting: "LintOptions") -> bool:
    """Whether the command line itself asks for an IDS to be checked."""
    return bool(linting["ids_files"]) and not isinstance(linting["ids_files"], _ConfiguredIds)


def _option(name: str, metavar: str | None, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help, show_default=False, rich_help_panel="Rules")


_Select = Annotated[
    list[str] | None,
    _option(
        "--select",
        "RULES",
        "Run only these rules or families, or ALL. 'where', 'pset' and 'bsi' add the standard's further rules instead.",
    ),
]
_Ignore = Annotated[list[str] | None, _option("--ignore", "RULES", "Skip these rules or families.")]
_FailOn = Annotated[
    str | None, _option("--fail-on", "LEVEL", "Fail on this severity or above: error (the default), warning or note.")
]
_Severities = Annotated[
    list[str] | None, _option("--severity", "RULE=LEVEL", "Give a rule or a family another severity.")
]
_Baseline = Annotated[
    str | None,
    _option("--baseline", "FILE", "Leave out the known findings: those in a stored baseline, or an older model's."),
]
_Ids = Annotated[
    list[str] | None, _option("--ids", "FILE", "Check the project's own requirements in this IDS. Repeat it for more.")
]
_Bind = Annotated[
    list[str] | None,
    _option("--bind", "METRIC=PATH", "Take a metric's actual value from 'Pset.Property' or from an attribute."),
]
Plugins = Annotated[
    list[str] | None, _option("--plugin", "FILE|MODULE", "Load a team's own rules from a Python file or module.")
]
_Config = Annotated[
    str | None, _option("--config", "FILE", "Read this configuration, not the nearest ifcj.toml or pyproject.toml.")
]
_NoConfig = Annotated[bool, _option("--no-config", None, "Read no configuration file.")]


def _lint_options(
    *,
    select: _Select = None,
    ignore: _Ignore = None,
    fail_on: _FailOn = None,
    severity: _Severities = None,
    baseline: _Baseline = None,
    ids: _Ids = None,
    bind: _Bind = None,
    plugin: Plugins = None,
    config: _Config = None,
    no_config: _NoConfig = False,
) -> "LintOptions":
    from ifcj.files.configuration import split_names, split_severities
    from ifcj.lint.settings import as_severity

    configured = _configuration(config, no_config)
    selected = split_names(select or [])
    given = split_severities(severity or [])
    options: LintOptions = {
        "select": selected or configured.select,
        # What the command line selects by name, the configuration does not ignore.
        "ignore": (*(name for name in configured.ignore if name not in selected), *split_names(ignore or [])),
        "severities": {name: level for name, level in configured.severities.items() if name not in given} | given,
        "fail_on": configured.fail_on if fail_on is None else as_severity(fail_on, "--fail-on"),
        "baseline": configured.baseline if baseline is None else with_home(baseline) or None,
        "bind": _bound(configured, bind),
        "plugins": plugins_of(plugin),
        "ids_files": sources_of(list(filter(None, ids))) if ids else _ConfiguredIds(configured.ids),
    }
    _check_names(options, configured)
    return options


def _bindings(*, bind: _Bind = None, config: _Config = None, no_config: _NoConfig = False) -> dict[str, str]:
    return _bound(_configuration(config, no_config), bind)


# `@lints` passes the parameter `linting: LintOptions`, and `@binds` the parameter `bindings: dict[str, str]`.
lints = option_group("linting", _lint_options)
binds = option_group("bindings", _bindings)


def plugins_of(texts: list[str] | None) -> tuple[str, ...]:
    """Files get absolute paths, since a cluster's workers have another working directory."""
    if not texts:
        return ()
    from ifcj.lint.plugins import is_file

    return tuple(os.path.abspath(with_home(text)) if is_file(text) else text for text in texts)


def _configuration(path: str | None, no_config: bool) -> "Configuration":
    from ifcj.files.configuration import Configuration, find_configuration, read_configuration

    if path and no_config:
        raise UsageError("--config and --no-config exclude each other")
    if no_config:
        return Configuration()
    return read_configuration(with_home(path)) if path else find_configuration(Path.cwd())


def _bound(configured: "Configuration", texts: list[str] | None) -> dict[str, str]:
    from ifcj.files.configuration import split_bindings

    return dict(configured.bind) | split_bindings(texts or [])


def _check_names(options: "LintOptions", configured: "Configuration") -> None:
    """A wrong name is refused before any model is read. The message names the configuration if it stands there."""
    given = (options["select"], options["ignore"], options["severities"], options["plugins"], configured.select)
    if not any(given):
        return
    from ifcj.lint.registry import check_names
    from ifcj.lint.settings import Settings

    bare = Settings(plugins=tuple(map(str, options["plugins"])))
    check_names(bare)
    try:
        check_names(replace(bare, select=configured.select, ignore=configured.ignore, severities=configured.severities))
    except UsageError as error:
        raise UsageError(error.cause, configured.file) from None
    select, ignore = tuple(options["select"]), tuple(options["ignore"])
    check_names(replace(bare, select=select, ignore=ignore, severities=options["severities"] or {}))
