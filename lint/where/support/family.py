"""Makes the `where/` rules: one for each label of the standard that no other family stands for."""

import pkgutil
from collections.abc import Iterable, Iterator
from functools import cache
from importlib import import_module

import orjson

from ifcj.lint.registry import default_rules
from ifcj.lint.rule import Fault, Rule, model_rule
from ifcj.lint.settings import Settings
from ifcj.lint.where.support.proposition import Pattern, Proposition
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.wording import counted, listing
from ifcj.schemas.release import FIRST_CLASS, RELEASES, Release, load_release

# The first-class releases whose rules the others borrow, nearest first.
_LENDERS = {"IFC2X2_FINAL": ("IFC2X3",), "IFC4X1": ("IFC4", "IFC4X3_ADD2"), "IFC4X2": ("IFC4", "IFC4X3_ADD2")}


def rules() -> list[Rule]:
    by_label: dict[str, dict[str, Proposition]] = {}
    for release in RELEASES:
        for label, proposition in propositions_of(release).items():
            by_label.setdefault(label, {})[release] = proposition
    return [*(_rule(label, by_label[label]) for label in sorted(by_label)), unchecked]


@cache
def declared() -> tuple[Proposition | Pattern, ...]:
    """Everything that the modules of this folder state."""
    package = import_module("ifcj.lint.where")
    modules = (import_module(f"{package.__name__}.{each.name}") for each in pkgutil.iter_modules(package.__path__))
    members = (member for module in modules for member in vars(module).values())
    return tuple(dict.fromkeys(member for member in members if isinstance(member, Proposition | Pattern)))


@cache
def propositions_of(name: str) -> dict[str, Proposition]:
    """What each label demands in the release of this name."""
    release = load_release(name)
    stated = _stated()
    found = {}
    for label in sorted(release.labels - _covered_elsewhere(release)):
        lenders = [each for each in _LENDERS.get(name, ()) if label in load_release(each).labels]
        own = stated.get(f"{name}:{label}")
        borrowed = stated.get(f"{lenders[0]}:{label}") if lenders else None
        if proposition := own or borrowed or stated.get(label) or _from_table(release, label):
            found[label] = proposition
    return found


@model_rule("where/unchecked", severity="note")
def unchecked(model: Model, settings: Settings) -> Iterator[Fault]:
    """Every WHERE rule that applies to the model was checked.

    IFC2X2_FINAL, IFC4X1 and IFC4X2 borrow the rules of the nearest first-class release. This note names
    the rules that they alone have, if the model has instances to which those apply.
    """
    release = model.release
    if release.name in FIRST_CLASS:
        return
    left = release.labels - propositions_of(release.name).keys() - _covered_elsewhere(release)
    labels = sorted(label for label in left if _owner(label) in release.rules or model.count(_owner(label)))
    if labels:
        number = counted(len(labels), "WHERE rule")
        yield Fault(f"ifcj does not check {number} of {release.name}: {listing(labels, most=len(labels))}")


@cache
def _stated() -> dict[str, Proposition]:
    return {label: each for each in declared() if isinstance(each, Proposition) for label in each.labels}


def _from_table(release: Release, label: str) -> Proposition | None:
    owner, _, name = label.partition(".")
    recognised = release.entity_names.get(owner, {}).get("patterns", {}).get(name)
    return _patterned(orjson.dumps(recognised)) if recognised else None


@cache
def _patterned(recognised: bytes) -> Proposition:
    """Hundreds of labels have the same pattern and parameters, and share one proposition."""
    name, parameters = orjson.loads(recognised)
    return next(each for each in declared() if isinstance(each, Pattern) and each.name == name).given(parameters)


def _covered_elsewhere(release: Release) -> set[str]:
    return {label for rule in default_rules() for label in rule.labels_in(release)}


def _owner(label: str) -> str:
    return label.partition(".")[0]


def _rule(label: str, by_release: dict[str, Proposition]) -> Rule:
    checks = {release: each.check for release, each in by_release.items() if each.check}
    model_checks = {release: each.check_model for release, each in by_release.items() if each.check_model}

    def visits(release: Release) -> Iterable[str]:
        return release.family(_owner(label)) if release.name in checks else ()

    def check(instance: Instance) -> Iterable[Fault]:
        return checks[instance.model.release.name](instance)

    def check_model(model: Model, settings: Settings) -> Iterable[Fault]:
        return model_checks[model.release.name](model) if model.release.name in model_checks else ()

    return Rule(
        f"where/{label}",
        _explanation(by_release),
        labels=tuple(f"{release}:{label}" for release in by_release),
        clause=label,
        visits=visits,
        check=check if checks else None,
        check_model=check_model if model_checks else None,
    )


def _explanation(by_release: dict[str, Proposition]) -> str:
    """What the label demands, by release where that differs, the latest first."""
    releases: dict[str, list[str]] = {}
    for release, proposition in by_release.items():
        releases.setdefault(proposition.doc, []).append(release)
    if len(releases) == 1:
        return next(iter(releases))
    return "\n\n".join(f"In {listing(names)}: {doc}" for doc, names in reversed(releases.items()))
