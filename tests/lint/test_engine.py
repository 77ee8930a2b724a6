"""An instance that a screen spares is one in which its rules would have found nothing."""

import random
from unittest.mock import patch

import pytest

import ifcj
from ifcj.lint import engine
from ifcj.lint.registry import selected_rules
from ifcj.lint.rule import Screened
from ifcj.lint.settings import Settings
from ifcj.schemas.release import FIRST_CLASS, load_release

from support.generated_models import Maker
from support.project import spf
from support.twins import reading

SCREENED = [rule for rule in selected_rules(Settings(select=("ALL",))) if isinstance(rule.visits, Screened)]


def findings_and_visits(source, **options):
    visited, visit = [], engine._RuleChecker._visit

    def noting(checker, positions):
        visited.extend(checker.model.index.numbers[each] for each in positions)
        return visit(checker, positions)

    with patch.object(engine._RuleChecker, "_visit", noting):
        return ifcj.check(source, **options).findings, visited


@pytest.mark.parametrize("with_arrays", [False, True])
@pytest.mark.parametrize("name", FIRST_CLASS)
def test_the_screens_change_no_finding(name, with_arrays):
    release, chance = load_release(name), random.Random(name)
    types = sorted(frozenset().union(*(rule.visited(release) for rule in SCREENED)))
    entities = [*chance.sample(types, 60), *[each for each in types if each.startswith("IfcProperty")] * 12]
    source = Maker(release, 7, 0.03).file(list(map(release.entity, [*entities, "IfcSIUnit"])), twins=True)
    with reading(with_arrays, 3000):
        found, visited = findings_and_visits(source)
        with patch.object(engine._RuleChecker, "is_spared", lambda *_: False):
            expected, all_visited = findings_and_visits(source)
    assert found == expected
    assert "value/range" in {each.rule for each in found}
    assert len(visited) < len(all_visited)


@pytest.mark.parametrize("with_arrays", [False, True])
@pytest.mark.parametrize(
    ("rule", "sound", "faulty"),
    [
        ("value/range", "IFCPOSITIVELENGTHMEASURE(1.),$", "IFCPOSITIVELENGTHMEASURE(0.),$"),
        ("value/time", "IFCDATE('2024-01-31'),$", "IFCDATE('31.01.2024'),$"),
        ("unit/mismatch", "IFCMASSMEASURE(2.),#902", "IFCMASSMEASURE(2.),#901"),
    ],
)
def test_a_fault_is_found_beside_a_sound_twin_and_a_label_is_not_visited(rule, sound, faulty, with_arrays):
    values = enumerate(["IFCLABEL('a'),$", sound, faulty, "IFCLABEL('b'),$"], start=1)
    with reading(with_arrays):
        found, visited = findings_and_visits(
            spf("".join(f"#{n}=IFCPROPERTYSINGLEVALUE('A',$,{v});" for n, v in values))
        )
    assert [(each.rule, each.express_id) for each in found] == [(rule, 3)]
    assert [each for each in visited if each < 900] == [2, 3]


def test_a_rule_without_a_screen_visits_what_the_others_spare(tmp_path):
    plugin = tmp_path / "names.py"
    plugin.write_text(
        "from ifcj import Fault, rule\n"
        "@rule('team/name', visits='IfcPropertySingleValue')\n"
        "def name(each):\n"
        "    '''No property is named B.'''\n"
        "    return [Fault('it is named B')] if each['Name'] == 'B' else []\n"
    )
    source = spf("#1=IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL(''),$);#2=IFCPROPERTYSINGLEVALUE('B',$,IFCLABEL(''),$);")
    assert [(each.rule, each.express_id) for each in ifcj.check(source, plugins=[plugin]).findings] == [
        ("team/name", 2)
    ]
