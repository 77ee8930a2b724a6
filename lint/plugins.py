"""Loads a team's own rules: from installed packages, and from the modules and files that the caller names."""

import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from types import ModuleType

from ifcj.lint.rule import Rule
from ifcj.model.errors import UsageError
from ifcj.model.findings import SEVERITIES
from ifcj.model.wording import did_you_mean, listing
from ifcj.schemas.release import RELEASES, load_release

ENTRY_POINTS = "ifcj.rules"
_RULE_NAME = re.compile(r"[A-Za-z][\w-]*/\w[\w.-]*", re.ASCII)


def plugin_rules(plugins: Iterable[str]) -> list[tuple[str, Rule]]:
    """Each rule of the installed plugins and of those named, with the name of its plugin."""
    found = list(_installed(tuple(sys.path)))
    for plugin in map(os.fspath, plugins):
        load = partial(_import_file, os.path.abspath(plugin)) if is_file(plugin) else partial(_import_module, plugin)
        found += _rules_of(plugin, load)
    return found


def is_file(plugin: str) -> bool:
    """Whether a plugin is named by its path rather than as a module."""
    return plugin.endswith(".py") or "/" in plugin or os.sep in plugin


@cache
def _installed(search_path: tuple[str, ...]) -> tuple[tuple[str, Rule], ...]:
    if not any(map(_may_hold_plugin, search_path)):
        return ()
    from importlib.metadata import entry_points

    points = sorted(entry_points(group=ENTRY_POINTS), key=lambda point: point.name)
    return tuple(pair for point in points for pair in _rules_of(f"{point.name} ({point.value})", point.load))


def _may_hold_plugin(folder: str) -> bool:
    """A quick look, since importing `importlib.metadata` takes longer than linting a small file."""
    try:
        names = os.listdir(folder or ".")
    except OSError:
        return os.path.isfile(folder)  # An archive of packages.
    for name in names:
        if name.lower().endswith((".dist-info", "egg-info")):
            try:
                if ENTRY_POINTS.encode() in Path(folder, name, "entry_points.txt").read_bytes():
                    return True
            except OSError:
                continue
    return False


def _import_module(name: str) -> ModuleType:
    try:
        return import_module(name)
    except ModuleNotFoundError as error:
        if not f"{name}.".startswith(f"{error.name}."):
            raise
        hint = f"; did you mean '{name}.py'?" if os.path.isfile(f"{name}.py") else "; a file's name ends in .py"
        raise UsageError(f"plugin {name}: no module of that name is installed{hint}") from None


@cache
def _import_file(path: str) -> ModuleType:
    from importlib.util import module_from_spec, spec_from_file_location
    from zlib import crc32

    # A name of its own, so that a plugin called `json.py` hides nothing.
    spec = spec_from_file_location(f"_ifcj_plugin_{crc32(os.fsencode(path)):08x}", path)
    if not os.path.isfile(path) or spec is None or spec.loader is None:
        raise UsageError("the plugin is not a Python file" if os.path.exists(path) else "no such plugin file", path)
    module = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _rules_of(plugin: str, load: Callable[[], object]) -> Iterator[tuple[str, Rule]]:
    try:
        loaded = load()
    except UsageError:
        raise
    except (Exception, SystemExit) as error:
        raise UsageError(f"plugin {plugin} failed to load: {_describe(error)}") from error
    members = vars(loaded).values() if isinstance(loaded, ModuleType) else [loaded]
    rules = [member for member in members if isinstance(member, Rule)]
    if not rules:
        raise UsageError(f"plugin {plugin} defines no rule; decorate a function with @ifcj.rule")
    for rule in rules:
        if flaw := _flaw(rule):
            raise UsageError(f"plugin {plugin}: rule '{rule.name}' {flaw}")
        yield plugin, rule


def _describe(error: BaseException) -> str:
    """The error, and the line of the plugin's top level that led to it."""
    from traceback import extract_tb

    frames = [frame for frame in extract_tb(error.__traceback__) if frame.name == "<module>"]
    where = f" ({os.path.basename(frames[0].filename)}, line {frames[0].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{where}"


@cache
def _flaw(rule: Rule) -> str | None:
    if not isinstance(rule.name, str) or not _RULE_NAME.fullmatch(rule.name):
        return "needs a name like 'family/rule-name'"
    if rule.severity not in SEVERITIES:
        return f"has the severity '{rule.severity}', not {listing(SEVERITIES, 'or')}"
    visits = () if callable(rule.visits) else (rule.visits,) if isinstance(rule.visits, str) else rule.visits
    # A rule on a misspelt entity would pass every model.
    for name in map(str, visits):
        if not any(release.family(release.spell(name)) for release in map(load_release, RELEASES)):
            known = {entity for release in RELEASES for entity in load_release(release).entity_names}
            return f"visits '{name}', which no release has{did_you_mean(name, known)}"
    return None
