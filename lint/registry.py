"""Understands the names that users give to rules, and finds the rules that the settings select."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache

from ifcj.lint.families import FAMILIES, built_in_rule, family_of
from ifcj.lint.plugins import plugin_rules
from ifcj.lint.rule import Rule
from ifcj.lint.settings import Settings
from ifcj.model.errors import UsageError
from ifcj.model.findings import Severity
from ifcj.model.wording import did_you_mean, listing

# How narrowly a name matches rules. Where a selected and an ignored name match one rule, the narrower wins.
_ALL, _FAMILY, _CODE, _ENTITY, _RULE = range(5)


def rules_named(name: str, plugins: Iterable[str] = ()) -> list[Rule]:
    """The rules that a rule's name, a family, a code, a label of the standard or an entity's name stands for."""
    return list(_matching(name, _rules_on(Settings(plugins=tuple(plugins))), _selecting_keys))


def check_names(settings: Settings) -> None:
    """Raise a UsageError for a name that matches no rule, or for a plugin that does not load."""
    on = _rules_on(settings)
    adjusted = (*settings.ignore, *settings.severities)
    for names, keys_of in ((settings.select, _selecting_keys), (adjusted, _adjusting_keys)):
        for name in names:
            if _key(name) not in ("all", *FAMILIES):  # No reason to load a family.
                _matching(name, on, keys_of)


def selected_rules(settings: Settings) -> list[Rule]:
    """The rules to run. An unknown name anywhere in the settings is a UsageError."""
    check_names(settings)
    on = _rules_on(settings)
    matches = [match for name in settings.select for match in _matching(name, on, _selecting_keys).items()]
    # A family that is off comes on top of the rules that are on, unless the selection names some of those.
    # A code asks for the verdict on that code alone, whichever families its rules are in.
    alone = any(_names_any(name, on) for name in settings.select) or _CODE in (level for _, level in matches)
    selected = {} if alone else dict.fromkeys(on, _ALL)
    for rule, narrowness in matches:
        selected[rule] = max(narrowness, selected.get(rule, _ALL))
    # An IDS is checked whichever other rules are selected, and without one its rules have nothing to do.
    if not settings.ids_files:
        selected = {rule: narrowness for rule, narrowness in selected.items() if rule.family != "ids"}
    elif not any(rule.family == "ids" for rule in selected):
        selected |= dict.fromkeys(FAMILIES["ids"].rules.values(), _ALL)
    ignored = set(map(_key, settings.ignore))
    kept = [
        rule
        for rule, narrowness in selected.items()
        if all(_adjusting_keys(rule)[key] < narrowness for key in ignored & _adjusting_keys(rule).keys())
    ]
    return kept + [rule for rule in _notes_for(kept) if _key(rule.name) not in ignored]


def _notes_for(rules: Sequence[Rule]) -> list[Rule]:
    """The further rules that say when these could not check a code. Without them, such a model would seem to pass."""
    codes = {(rule.family, code) for rule in rules for code in rule.codes}
    families = (FAMILIES[name] for name in sorted({name for name, _ in codes} & FAMILIES.keys()))
    notes = (rule for family in families for rule in family.rules.values() if rule.severity == "note")
    return [rule for rule in notes if rule not in rules and any((rule.family, code) in codes for code in rule.codes)]


def severity_override(name: str, settings: Settings) -> Severity | None:
    """The severity that the user set for a rule, by the narrowest name that matches it."""
    if not settings.severities:
        return None
    rule = built_in_rule(name) or {each.name: each for _, each in plugin_rules(settings.plugins)}.get(name)
    keys = _adjusting_keys(rule) if rule else {}
    chosen = [(keys[_key(each)], severity) for each, severity in settings.severities.items() if _key(each) in keys]
    # Of equally narrow names the later wins, as the command line's come after the configuration's.
    return max(reversed(chosen), key=lambda pair: pair[0])[1] if chosen else None


def _rules_on(settings: Settings) -> list[Rule]:
    """The rules that run if none is selected."""
    families = (family for family in FAMILIES.values() if family.is_on(settings))
    rules = {name.lower(): rule for family in families for name, rule in family.rules.items()}
    for plugin, rule in plugin_rules(settings.plugins):
        if rules.get(rule.name.lower()) is rule:
            continue
        # A later release may add a rule of any name to a built-in family.
        if rule.family.lower() in ("all", *FAMILIES):
            raise UsageError(f"plugin {plugin}: rule '{rule.name}' needs a family of its own, such as 'team/'")
        if rules.setdefault(rule.name.lower(), rule) is not rule:
            raise UsageError(f"plugin {plugin}: there is another rule named '{rule.name}'")
    return list(rules.values())


def _key(name: str) -> str:
    """A name as it is looked up: `where/IfcZone.WR1` and `ifczone.wr1` are one, as are `bounds/` and `bounds`."""
    key = name.strip().lower().removesuffix("*").removesuffix("/")
    family = family_of(key)
    return key.removeprefix(f"{family.name}/") if family and family.named_by_label else key


@cache
def _selecting_keys(rule: Rule) -> Mapping[str, int]:
    """The keys that select or look up the rule, and how narrowly: its own, its codes, its labels and their entities."""
    labels = _labels(rule)
    entities = {label.partition(".")[0]: _ENTITY for label in labels}
    return entities | dict.fromkeys(labels, _RULE) | _code_keys(rule) | _own_keys(rule)


@cache
def _adjusting_keys(rule: Rule) -> Mapping[str, int]:
    """The keys that ignore the rule or set its severity. One label does not speak for the labels of other entities."""
    if (family := family_of(rule.name)) and family.named_by_label:
        return _selecting_keys(rule)
    labels = _labels(rule)
    one_entity = len({label.partition(".")[0] for label in labels}) == 1
    return dict.fromkeys(labels if one_entity else (), _RULE) | _code_keys(rule) | _own_keys(rule)


def _own_keys(rule: Rule) -> dict[str, int]:
    return {_key(rule.name): _RULE, rule.family.lower(): _FAMILY, "all": _ALL}


def _code_keys(rule: Rule) -> dict[str, int]:
    """A rule with labels asks for more than its codes do. It lists them because it reports their faults first."""
    return {} if rule.labels else {code.lower(): _CODE for code in rule.codes}


def _labels(rule: Rule) -> set[str]:
    return {label.rpartition(":")[2].lower() for label in rule.labels}


def _names_any(name: str, rules: Sequence[Rule]) -> bool:
    """Whether it is the name of one of these rules or of their families."""
    key = _key(name)
    return any(key in _own_keys(rule) for rule in rules)


def _matching(name: str, on: Sequence[Rule], keys_of: Callable[[Rule], Mapping[str, int]]) -> dict[Rule, int]:
    key, rules = _key(name), list(on)
    if key == "all" or not _names_any(name, on):
        named = family_of(name.strip().lower())
        families = [named] if named and not named.default else FAMILIES.values()
        rules = list(dict.fromkeys([*on, *(rule for family in families for rule in family.rules.values())]))
    if matching := {rule: keys_of(rule)[key] for rule in rules if key in keys_of(rule)}:
        return matching
    if covering := [rule.name for rule in on if key in _selecting_keys(rule)]:
        raise UsageError(f"'{name}' is only a part of {listing(covering)}; name the rule itself")
    raise UsageError(f"unknown rule '{name}'{_suggestion(name, rules) or '; `ifcj rules` lists them'}")


def _suggestion(name: str, rules: Sequence[Rule]) -> str:
    word = name.strip().lower()
    by_ending = [rule.name for rule in rules if rule.name.lower().partition("/")[2] == word]
    if by_ending:
        return "; did you mean " + " or ".join(f"'{each}'" for each in by_ending) + "?"
    labels = {label.rpartition(":")[2] for rule in rules for label in rule.labels}
    labels |= {label.partition(".")[0] for label in labels}
    prefixes = [f"{each.name}/" for each in FAMILIES.values() if each.named_by_label] if "/" in word else [""]
    known = {"ALL", *(rule.name for rule in rules), *(rule.family for rule in rules)}
    known.update(code for rule in rules for code in rule.codes)
    return did_you_mean(name, sorted(known | {prefix + label for prefix in prefixes for label in labels}))
