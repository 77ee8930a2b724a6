"""The families of built-in rules. A new family is one more entry in `FAMILIES`."""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property

from ifcj.lint.rule import Rule, defined_in
from ifcj.lint.settings import Settings


@dataclass(frozen=True)
class Family:
    """The rules whose names begin with `name/`, of those that `load` gives when they are first needed."""

    name: str
    load: Callable[[], Iterable[Rule]] = lambda: defined_in("ifcj.lint.rules", Rule)
    _: KW_ONLY
    default: bool = True
    # Its own fields of `Settings`. Other families do not see them, and giving one switches this family on.
    settings: tuple[str, ...] = ()
    # Each rule is named after a label of the standard, so the label or its entity names it without `name/`.
    named_by_label: bool = False

    @cached_property
    def rules(self) -> dict[str, Rule]:
        return {rule.name: rule for rule in self.load() if rule.family == self.name}

    def is_on(self, settings: Settings) -> bool:
        """Whether it runs without being selected."""
        return self.default or any(getattr(settings, name) for name in self.settings)

    def settings_from(self, settings: Settings) -> Settings:
        unset = type(settings)()
        foreign = (name for other in FAMILIES.values() if other is not self for name in other.settings)
        return replace(settings, **{name: getattr(unset, name) for name in foreign})


def default_rules() -> list[Rule]:
    return [rule for family in FAMILIES.values() if family.default for rule in family.rules.values()]


def family_of(name: str) -> Family | None:
    """The family that a name such as `bounds/order` begins with. A plugin's rule has none."""
    return FAMILIES.get(name.partition("/")[0])


def built_in_rule(name: str) -> Rule | None:
    family = family_of(name)
    return family.rules.get(name) if family else None


def _where_rules() -> list[Rule]:
    from ifcj.lint.where.support.family import rules

    return rules(default_rules())


def _bsi_rules() -> list[Rule]:
    return [*defined_in("ifcj.lint.bsi.alignment", Rule), *defined_in("ifcj.lint.bsi", Rule)]


def _ids_rules() -> list[Rule]:
    from ifcj.lint.ids import rules

    return [each for each in vars(rules).values() if isinstance(each, Rule)]


FAMILIES = {
    family.name: family
    for family in (
        Family("bounds"),
        Family("bsi", _bsi_rules, default=False),
        Family("constraint", settings=("bind",)),
        Family("ids", _ids_rules, default=False, settings=("ids_files",)),
        Family("model"),
        Family("property"),
        Family("pset", lambda: defined_in("ifcj.lint.pset", Rule), default=False),
        Family("schema"),
        Family("syntax"),
        Family("table"),
        Family("unit"),
        Family("value"),
        Family("where", _where_rules, default=False, named_by_label=True),
    )
}
