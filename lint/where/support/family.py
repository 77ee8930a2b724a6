"""Makes the `where/` rules: one for each label of the standard that no earlier rule stands for."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache

import orjson

from ifcj.lint.overlap import codes_of_label, labels_left
from ifcj.lint.rule import Fault, Rule, defined_in, model_rule
from ifcj.lint.settings import Settings
from ifcj.lint.where.support.proposition import Pattern, Proposition
from ifcj.model.instance import Instance
from ifcj.model.model import Model
from ifcj.model.wording import counted, listing
from ifcj.schemas.release import FIRST_CLASS, RELEASES, Release, load_release

# The first-class releases whose rules the others borrow, nearest first.
_LENDERS = {"IFC2X2_FINAL": ("IFC2X3",), "IFC4X1": ("IFC4", "IFC4X3_ADD2"), "IFC4X2": ("IFC4", "IFC4X3_ADD2")}
_ADVICE = "Check or redraw the element, and export again. If the fault stays, tell the makers of the exporter."

PROPOSITIONS = defined_in("ifcj.lint.where", Proposition)
PATTERNS = {each.name: each for each in defined_in("ifcj.lint.where", Pattern)}
_STATED = {label: each for each in PROPOSITIONS for label in each.labels}


def rules(earlier: Sequence[Rule]) -> list[Rule]:
    @model_rule(
        "where/unchecked",
        severity="note",
        headline="Some WHERE rules of this release are not checked",
        advice="Export as IFC2X3, IFC4 or IFC4X3_ADD2 to have every rule checked.",
        mender="modeller",
    )
    def unchecked(model: Model, settings: Settings) -> Iterator[Fault]:
        """Every WHERE rule that applies to the model was checked.

        IFC2X2_FINAL, IFC4X1 and IFC4X2 borrow the rules of the nearest first-class release. This note names
        the rules that they alone have, if the model has instances to which those apply.
        """
        release = model.release
        if release.name in FIRST_CLASS:
            return
        left = (label for label in labels_left(release, earlier) if release.name not in by_label.get(label, ()))
        if labels := sorted(label for label in left if _owner(label) in release.rules or model.count(_owner(label))):
            number = counted(len(labels), "WHERE rule")
            yield Fault(f"ifcj does not check {number} of {release.name}: {listing(labels, most=len(labels))}")

    by_label: dict[str, dict[str, Proposition]] = {}
    for name in RELEASES:
        for label, proposition in propositions_of(name, earlier).items():
            by_label.setdefault(label, {})[name] = proposition
    return [*(_rule(label, by_label[label]) for label in sorted(by_label)), unchecked]


def propositions_of(name: str, earlier: Sequence[Rule]) -> dict[str, Proposition]:
    """What each label states in the release of this name."""
    release = load_release(name)
    found = {}
    for label in sorted(labels_left(release, earlier)):
        lenders = [each for each in _LENDERS.get(name, ()) if label in load_release(each).labels]
        own = _STATED.get(f"{name}:{label}")
        borrowed = _STATED.get(f"{lenders[0]}:{label}") if lenders else None
        if proposition := own or borrowed or _STATED.get(label) or _from_table(release, label):
            found[label] = proposition
    return found


def _from_table(release: Release, label: str) -> Proposition | None:
    owner, _, name = label.partition(".")
    recognised = release.entity_names.get(owner, {}).get("patterns", {}).get(name)
    return _patterned(orjson.dumps(recognised)) if recognised else None


@cache
def _patterned(recognised: bytes) -> Proposition:
    """Hundreds of labels have the same pattern and parameters, and share one proposition."""
    name, parameters = orjson.loads(recognised)
    return PATTERNS[name].given(parameters)


def _owner(label: str) -> str:
    return label.partition(".")[0]


def _rule(label: str, by_release: dict[str, Proposition]) -> Rule:
    checks = {release: each.check for release, each in by_release.items() if each.check}
    model_checks = {release: each.check_model for release, each in by_release.items() if each.check_model}
    latest = list(by_release.values())[-1]
    headlines = {release: _headline(label, each) for release, each in by_release.items()}
    headline = _headline(label, latest)

    def visits(release: Release) -> Iterable[str]:
        return release.family(_owner(label)) if release.name in checks else ()

    def check(instance: Instance) -> Iterable[Fault]:
        release = instance.model.release.name
        faults = checks[release](instance)
        if headlines[release] == headline:
            return faults
        advice = by_release[release].advice or _ADVICE
        return (replace(each, headline=headlines[release], advice=advice) for each in faults)

    def check_model(model: Model, settings: Settings) -> Iterable[Fault]:
        return model_checks[model.release.name](model) if model.release.name in model_checks else ()

    return Rule(
        f"where/{label}",
        _explanation(by_release),
        labels=tuple(f"{release}:{label}" for release in by_release),
        clause=label,
        codes=codes_of_label(label),
        headline=headline,
        advice=latest.advice or _ADVICE,
        mender=latest.mender,
        fixes=latest.fixes,
        reason=" ".join(dict.fromkeys(each.reason for each in reversed(by_release.values()) if each.reason)) or None,
        visits=visits,
        check=check if checks else None,
        check_model=check_model if model_checks else None,
    )


def _headline(label: str, proposition: Proposition) -> str:
    demand = " ".join(proposition.doc.partition("\n\n")[0].split()).removesuffix(".")
    return proposition.headline or f'An {_owner(label)} breaks the rule "{demand}"'


def _explanation(by_release: dict[str, Proposition]) -> str:
    """What the label states, by release where that differs, the latest first."""
    releases: dict[str, list[str]] = {}
    for release, proposition in by_release.items():
        releases.setdefault("\n\n".join(filter(None, (proposition.doc, proposition.reason))), []).append(release)
    if len(releases) == 1:
        return next(iter(releases))
    return "\n\n".join(f"In {listing(names)}: {doc}" for doc, names in reversed(releases.items()))
