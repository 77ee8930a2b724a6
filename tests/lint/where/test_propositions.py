"""Runs the cases in support/where_cases/. The checks are called directly, so an unreadable draft fails its test."""

import pkgutil
from importlib import import_module

import pytest

from ifcj.lint.families import default_rules
from ifcj.lint.where.support.family import PATTERNS, PROPOSITIONS, propositions_of
from ifcj.schemas.release import FIRST_CLASS, RELEASES, load_release

from support import where_cases
from support.drafts import NotInRelease, drafted

CASES = [
    pytest.param(case, id=f"{module.name}-{case.label}")
    for module in pkgutil.iter_modules(where_cases.__path__)
    for case in getattr(import_module(f"support.where_cases.{module.name}"), "CASES", ())
]
BY_RELEASE = {release: propositions_of(release, default_rules()) for release in RELEASES}


def proposition_of(case):
    release, _, label = case.label.rpartition(":")
    releases = [release] if release else case.only or FIRST_CLASS
    found = {BY_RELEASE[each].get(label) for each in releases} - {None}
    assert len(found) == 1, f"{case.label} names {len(found)} propositions"
    return found.pop()


def faults_of(proposition, entity, drafts, release):
    model, instances = drafted(drafts, release)
    if proposition.check_model:
        return list(proposition.check_model(model))
    visited = [each for each in instances if each.is_a(entity)]
    assert visited, f"no {entity} was drafted"
    return [fault for each in visited for fault in proposition.check(each)]


@pytest.mark.parametrize("case", CASES)
def test_a_rule_passes_its_good_models_and_fails_its_bad_ones(case):
    proposition = proposition_of(case)
    entity = case.label.rpartition(":")[2].partition(".")[0]
    releases = [
        release
        for release in case.only or RELEASES
        if any(label.startswith(f"{entity}.") for label, each in BY_RELEASE[release].items() if each is proposition)
    ]
    for kind, models in (("good", case.good), ("bad", case.bad)):
        for place, drafts in enumerate(models if isinstance(models, list) else [models]):
            refusals = []
            for release in releases:
                try:
                    messages = [fault.message for fault in faults_of(proposition, entity, drafts, release)]
                except NotInRelease as refusal:
                    refusals.append(f"{release} has no {refusal}")
                    continue
                assert bool(messages) == (kind == "bad"), f"{kind} model {place} in {release}: {messages}"
                if kind == "bad" and place == 0:
                    assert case.says in messages[0]
            assert len(refusals) < len(releases), f"{kind} model {place}: {refusals}"


def test_each_rule_has_a_case():
    tested = {proposition_of(case.values[0]) for case in CASES}
    assert [each.labels[0] for each in PROPOSITIONS if (each.check or each.check_model) and each not in tested] == []


def test_each_pattern_has_a_case():
    tested = {proposition_of(case.values[0]).pattern for case in CASES}
    assert [each.name for each in PATTERNS.values() if each not in tested] == []


def test_each_stated_label_is_in_the_standard_and_is_stated_once():
    labels = [label for each in PROPOSITIONS for label in each.labels]
    assert sorted({label for label in labels if labels.count(label) > 1}) == []
    pairs = [label.rpartition(":")[::2] for label in labels]
    unknown = [
        (only, label)
        for only, label in pairs
        if not any(label in load_release(release).labels for release in ([only] if only else RELEASES))
    ]
    assert unknown == []


def test_each_rule_says_what_must_hold():
    declared = (*PROPOSITIONS, *PATTERNS.values())
    assert [each for each in declared if not each.doc.partition("\n\n")[0].endswith(".")] == []
