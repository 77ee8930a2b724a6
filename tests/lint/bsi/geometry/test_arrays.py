"""The array algorithms, each held to a plain twin."""

from itertools import combinations
from math import dist

import numpy as np
import pytest

from ifcj.lint.bsi.geometry.arrays import close_pairs, components


@pytest.mark.parametrize("seed", range(5))
def test_a_group_has_a_close_pair_if_comparing_all_its_points_finds_one(seed):
    chance = np.random.default_rng(seed)
    points, groups, tolerances = chance.random((300, 3)), chance.integers(0, 30, 300), chance.random(30) / 4
    pairs = (pair for pair in combinations(range(300), 2) if groups[pair[0]] == groups[pair[1]])
    expected = {(a, b) for a, b in pairs if dist(points[a], points[b]) < tolerances[groups[a]]}
    found = {tuple(sorted(pair)) for pair in zip(*close_pairs(points, groups, tolerances), strict=True)}
    assert found <= expected
    assert {groups[a] for a, _ in found} == {groups[a] for a, _ in expected}


def test_many_equal_points_give_a_chain_and_not_every_pair():
    first, _ = close_pairs(np.zeros((50_000, 3)), np.zeros(50_000, int), np.ones(1))
    assert len(first) == 49_999


@pytest.mark.parametrize("seed", range(5))
def test_components_are_those_of_merging_sets(seed):
    first, second = np.random.default_rng(seed).integers(0, 200, (2, 150))
    sets = [{each} for each in range(200)]
    for a, b in zip(first, second, strict=True):
        merged = sets[a] | sets[b]
        sets = [merged if node in merged else each for node, each in enumerate(sets)]
    assert components(200, first, second).tolist() == [min(each) for each in sets]
