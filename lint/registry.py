"""Finds the rules, understands the names that users give them, and picks those that the settings select."""

import pkgutil
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from importlib import import_module

from ifcj.lint.plugins import plugin_rules
from ifcj.lint.rule import Rule
from ifcj.lint.settings import Settings
from ifcj.model.errors import UsageError
from ifcj.model.findings import Severity
from ifcj.model.wording import did_you_mean, listing

# How narrowly a name picks rules. Where a selected and an ignored name pick one rule, the narrower wins.
_ALL, _FAMILY, _ENTITY, _RULE = range(4)


@cache
def default_rules() -> tuple[Rule, ...]:
    """Every rule that a module of `ifcj.lint.rules` defines."""
    return tuple(dict.fromkeys(_rules_in("ifcj.lint.rules")))


@cache
def where_rules() -> tuple[Rule, ...]:
    """The `where/` family, which is imported only when it is asked for."""
    return tuple(import_module("ifcj.lint.where.support.family").rules())


def built_in_rule(name: str) -> Rule | None:
    return _by_name(name.startswith("where/")).get(name)


def rules_named(name: str, plugins: Iterable[str] = ()) -> list[Rule]:
    """The rules that a rule's name, a family, a label of the standard or an entity's name stands for."""
    return list(_picked(name, _rules_on_by_default(plugins), _names_that_find))


def check_names(settings: Settings) -> None:
    """Raise a UsageError for a name that picks no rule, or for a plugin that does not load."""
    usual = _rules_on_by_default(settings.plugins)
    for names, names_of in ((settings.select, _names_that_find), ((*settings.ignore, *settings.severities), _names)):
        for name in names:
            if _key(name) not in ("all", "where"):  # No reason to import the where/ family.
                _picked(name, usual, names_of)


def selected_rules(settings: Settings) -> list[Rule]:
    """The rules to run. An unknown name anywhere in the settings is a UsageError."""
    check_names(settings)
    usual = _rules_on_by_default(settings.plugins)
    # WHERE rules come on top of the default rules, unless the selection names some of those.
    selected = dict.fromkeys(usual, _ALL) if all(_is_where(name, usual) for name in settings.select) else {}
    for name in settings.select:
        for rule, narrowness in _picked(name, usual, _names_that_find).items():
            selected[rule] = max(narrowness, selected.get(rule, _ALL))
    ignored = set(map(_key, settings.ignore))
    return [
        rule
        for rule, narrowness in selected.items()
        if all(_names(rule)[key] < narrowness for key in ignored & _names(rule).keys())
    ]


def severity_override(name: str, settings: Settings) -> Severity | None:
    """The severity that the user set for a rule, by the narrowest name that picks it."""
    if not settings.severities:
        return None
    rule = built_in_rule(name) or {each.name: each for _, each in plugin_rules(settings.plugins)}.get(name)
    names = _names(rule) if rule else {}
    chosen = [(names[_key(key)], severity) for key, severity in settings.severities.items() if _key(key) in names]
    # Of equally narrow names the later wins, as the command line's come after the configuration's.
    return max(reversed(chosen), key=lambda pair: pair[0])[1] if chosen else None


@cache
def _by_name(where: bool) -> dict[str, Rule]:
    return {rule.name: rule for rule in (where_rules() if where else default_rules())}


def _rules_in(package: str) -> Iterator[Rule]:
    for module in pkgutil.iter_modules(import_module(package).__path__):
        members = vars(import_module(f"{package}.{module.name}")).values()
        yield from (member for member in members if isinstance(member, Rule))


def _rules_on_by_default(plugins: Iterable[str]) -> list[Rule]:
    rules = {rule.name.lower(): rule for rule in default_rules()}
    # A later release may add a rule of any name to these families.
    reserved = {"all", "where", *(rule.family for rule in default_rules())}
    for plugin, rule in plugin_rules(plugins):
        if rules.get(rule.name.lower()) is rule:
            continue
        if rule.family.lower() in reserved:
            raise UsageError(f"plugin {plugin}: rule '{rule.name}' needs a family of its own, such as 'team/'")
        if rules.setdefault(rule.name.lower(), rule) is not rule:
            raise UsageError(f"plugin {plugin}: there is another rule named '{rule.name}'")
    return list(rules.values())


def _key(name: str) -> str:
    """A name as it is looked up: `where/IfcZone.WR1` and `ifczone.wr1` are one, as are `bounds/` and `bounds`."""
    return name.strip().lower().removesuffix("*").removesuffix("/").removeprefix("where/")


@cache
def _names_that_find(rule: Rule) -> Mapping[str, int]:
    """The keys that select or look up the rule, and how narrowly: its own, its labels and their entities."""
    labels = _labels(rule)
    return {label.partition(".")[0]: _ENTITY for label in labels} | dict.fromkeys(labels, _RULE) | _own_names(rule)


@cache
def _names(rule: Rule) -> Mapping[str, int]:
    """The keys that ignore the rule or set its severity. One label does not speak for the labels of other entities."""
    if rule.family == "where":
        return _names_that_find(rule)
    labels = _labels(rule)
    one_entity = len({label.partition(".")[0] for label in labels}) == 1
    return dict.fromkeys(labels if one_entity else (), _RULE) | _own_names(rule)


def _own_names(rule: Rule) -> dict[str, int]:
    return {_key(rule.name): _RULE, rule.family.lower(): _FAMILY, "all": _ALL}


def _labels(rule: Rule) -> set[str]:
    return {label.rpartition(":")[2].lower() for label in rule.labels}


def _is_where(name: str, usual: Sequence[Rule]) -> bool:
    """Whether the name is none of the default rules and their families, so that it can only mean WHERE rules."""
    key = _key(name)
    return not any(key in _own_names(rule) for rule in usual)


def _picked(name: str, usual: Sequence[Rule], names_of: Callable[[Rule], Mapping[str, int]]) -> dict[Rule, int]:
    key = _key(name)
    rules = [*usual, *where_rules()] if key == "all" or _is_where(name, usual) else usual
    picked = {rule: names_of(rule)[key] for rule in rules if key in names_of(rule)}
    if picked:
        return picked
    if covering := [rule.name for rule in usual if key in _names_that_find(rule)]:
        raise UsageError(f"'{name}' is only a part of {listing(covering)}; name the rule itself")
    raise UsageError(f"unknown rule '{name}'{_suggestion(name, rules) or '; `ifcj rules` lists them'}")


def _suggestion(name: str, rules: Sequence[Rule]) -> str:
    word = name.strip().lower()
    by_ending = [rule.name for rule in rules if rule.name.lower().partition("/")[2] == word]
    if by_ending:
        return "; did you mean " + " or ".join(f"'{each}'" for each in by_ending) + "?"
    labels = {label.rpartition(":")[2] for rule in rules for label in rule.labels}
    entities = {label.partition(".")[0] for label in labels}
    prefix = "where/" if "/" in word else ""
    known = {"ALL", *(rule.name for rule in rules), *(rule.family for rule in rules)}
    return did_you_mean(name, sorted(known | {prefix + each for each in labels | entities}))
