"""Finds the rules, and picks those that the settings select."""

import pkgutil
from collections.abc import Iterator
from functools import cache
from importlib import import_module

from ifcj.lint.rule import Rule
from ifcj.lint.settings import Settings
from ifcj.model.findings import Severity


@cache
def default_rules() -> tuple[Rule, ...]:
    """Every rule that a module of `ifcj.lint.rules` defines."""
    return tuple(dict.fromkeys(_rules_in("ifcj.lint.rules")))


@cache
def where_rules() -> tuple[Rule, ...]:
    """The `where/` family, which is imported only when it is asked for."""
    return tuple(import_module("ifcj.lint.where.family").rules())


def selected_rules(settings: Settings) -> list[Rule]:
    rules = list(default_rules())
    if any(name == "ALL" or name.startswith("where") for name in settings.select):
        rules += where_rules()
    return [
        rule
        for rule in rules
        if (not settings.select or {"ALL", rule.name, rule.family} & set(settings.select))
        and not {rule.name, rule.family} & set(settings.ignore)
    ]


def severity_override(name: str, settings: Settings) -> Severity | None:
    """The severity that the user set for a rule or for its family."""
    return settings.severities.get(name) or settings.severities.get(name.partition("/")[0])


def _rules_in(package: str) -> Iterator[Rule]:
    for module in pkgutil.iter_modules(import_module(package).__path__):
        members = vars(import_module(f"{package}.{module.name}")).values()
        yield from (member for member in members if isinstance(member, Rule))
