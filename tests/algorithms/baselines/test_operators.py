from collections import Counter
from itertools import permutations

import numpy as np
import pytest
from scipy.stats import chisquare

from bbeda_core.algorithms.baselines.genetic import breed
from bbeda_core.algorithms.baselines.histogram import resample
from bbeda_core.algorithms.bbeda.model import Model

POPULATION = [[0, 1, 2, 3, 4], [2, 1, 0, 4, 3], [2, 0, 1, 3, 4], [4, 2, 1, 0, 3]]


def sample(template, start, length, by_edges, count=6000):
    model = Model(5)
    model.count(np.array(POPULATION, np.int16))
    wheel = model.wheel(float(by_edges), 0.5)
    templates = np.tile(np.array(template, np.int16), (count, 1))
    segments = np.full(count, start), np.full(count, length)
    return resample(wheel, templates, *segments, by_edges, np.random.default_rng(1))


def chance(sequence, positions, by_edges):
    """Of filling `positions` in that order as `sequence` has them."""

    def weight(job, position):
        if by_edges and position:
            left = sequence[position - 1]
            seen = sum(row.index(job) == row.index(left) + 1 for row in POPULATION)
        else:
            seen = sum(row[position] == job for row in POPULATION)
        return seen / len(POPULATION) + 0.5 / 5

    total = 1
    for done, position in enumerate(positions):
        free = [sequence[later] for later in positions[done:]]
        total *= weight(sequence[position], position) / sum(weight(job, position) for job in free)
    return total


def assert_follows(sampled, chances):
    seen = Counter(map(tuple, sampled.tolist()))
    assert set(seen) <= set(chances)
    expected = [len(sampled) * share for share in chances.values()]
    assert chisquare([seen[sequence] for sequence in chances], expected).pvalue > 0.001


def test_edges_resample_a_segment_round_the_end_and_keep_the_rest():
    possible = [(c, 1, 2, a, b) for a, b, c in permutations([0, 3, 4])]
    chances = {sequence: chance(sequence, [3, 4, 0], True) for sequence in possible}
    assert_follows(sample([0, 1, 2, 3, 4], 3, 3, by_edges=True), chances)


def test_nodes_fill_all_positions_in_random_order():
    orders = list(permutations(range(5)))
    chances = {s: np.mean([chance(s, order, False) for order in orders]) for s in orders}
    assert_follows(sample([0, 1, 2, 3, 4], 0, 5, by_edges=False, count=30_000), chances)


def test_nodes_change_only_so_many_positions_of_a_template():
    changed = sample([4, 3, 2, 1, 0], 0, 3, by_edges=False) != [4, 3, 2, 1, 0]
    assert changed.sum(axis=1).max() == 3
    assert changed.any(axis=0).all()


@pytest.mark.parametrize(
    ("cuts", "shift", "child"),
    [
        ((1, 4), (0, 0), [0, 3, 1, 2, 4, 5]),
        ((0, 6), (2, 2), [5, 3, 1, 4, 0, 2]),
        ((2, 2), (1, 4), [0, 2, 3, 4, 1, 5]),
        ((1, 4), (5, 0), [5, 0, 3, 1, 2, 4]),
    ],
)
def test_crossover_and_shift(cuts, shift, child):
    parents = np.array([[0, 1, 2, 3, 4, 5], [5, 3, 1, 4, 0, 2]], np.int16)
    bred = breed(parents, np.array([[0, 1]]), np.array([cuts]), np.array([shift]))
    assert bred.tolist() == [child]
