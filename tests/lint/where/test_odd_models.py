"""A rule that raises stops the whole run, so each must cope with any instance that its release lets it read."""

from random import Random

import pytest

from ifcj.lint.families import default_rules
from ifcj.lint.where.support.family import propositions_of
from ifcj.model.errors import UnreadableError
from ifcj.schemas.release import RELEASES, Aggregate, Entity, Enumeration, Select, base_of, load_release

from support.drafts import Draft, drafted

TRIES = 3
SIMPLE = {"REAL": [0, 0.5, 1, -1], "NUMBER": [0, -1], "INTEGER": [0, 1, 2, 3, -1], "BOOLEAN": [True, False]}


def odd_draft(release, name, random, depth):
    """An instance with values of the right structure but no sense. What it refers to may be of an abstract entity."""

    def odd_value(declared):
        base = base_of(declared)
        if isinstance(base, Aggregate):
            return [odd_value(base.item) for _ in range(min(base.max or 9, base.min + random.randrange(2)))]
        if isinstance(base, Enumeration):
            return random.choice(base.items)
        if isinstance(base, Select) and base.values and (not base.entities or random.random() < 0.5):
            member = random.choice(sorted(base.values))
            return Draft(member, (odd_value(base.values[member]),))
        if isinstance(base, Entity | Select) and depth:
            return odd_draft(release, random.choice(sorted(release.family(base.name))), random, depth - 1)
        return random.choice(SIMPLE.get(base.name, [...]))

    attributes = [each for each in release.entity(name).attributes if not each.optional or random.random() < 0.5]
    return Draft(name, (), {each.name: odd_value(each.type) for each in attributes if each.name != "OwnerHistory"})


@pytest.mark.parametrize("name", RELEASES)
def test_no_rule_raises_on_odd_instances(name):
    release, random = load_release(name), Random(name)
    checks = {
        label: each for label, each in propositions_of(name, default_rules()).items() if each.check and not each.pattern
    }
    entities = sorted({label.partition(".")[0] for label in checks})
    kinds = [random.choice(sorted(release.family(each))) for each in entities for _ in range(TRIES)]
    model, _ = drafted(tuple(odd_draft(release, each, random, depth=1) for each in kinds), name)
    raised, faults = {}, []
    for label, proposition in checks.items():
        for instance in model.by_type(label.partition(".")[0]):
            try:
                faults += proposition.check(instance)
            except UnreadableError:
                continue
            except Exception as error:
                raised[label] = f"{instance}: {error!r}"
    assert raised == {}
    assert len(faults) > len(checks)
