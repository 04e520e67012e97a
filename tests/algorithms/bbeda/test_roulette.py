from collections import Counter
from itertools import permutations

import numpy as np
import pytest
from scipy.stats import chisquare

from bbeda_core import Instance, Params
from bbeda_core.algorithms.bbeda.archive import Blocks
from bbeda_core.algorithms.bbeda.assembly import assemble
from bbeda_core.algorithms.bbeda.model import LOOKUP_SIZE, Model
from bbeda_core.algorithms.bbeda.roulette import NO_JOB, new_pool, spin, take
from bbeda_core.problems.evaluator import evaluator_for
from tests import oracles
from tests.strategies import random_sequences


def assert_drawn_with(chances, drawn):
    assert set(drawn) <= set(chances)
    expected = np.array(list(chances.values())) / sum(chances.values()) * drawn.total()
    assert chisquare([drawn[outcome] for outcome in chances], expected).pvalue > 1e-3


@pytest.mark.parametrize("copies", [1, LOOKUP_SIZE // 4], ids=["urn", "matrices alone"])
@pytest.mark.parametrize(
    ("w_dep", "left", "scheduled"),
    [(0.3, 2, [2]), (0.7, 5, range(14)), (1.0, 0, [0, 1]), (0.0, 3, [3]), (0.7, None, [])],
)
def test_jobs_are_drawn_in_proportion_to_cp(copies, w_dep, left, scheduled):
    rng, jobs, floor = np.random.default_rng(5), 18, 0.2
    elite, model = random_sequences(rng, 7, jobs), Model(jobs)
    model.count(np.tile(elite, (copies, 1)))
    pool, unscheduled = new_pool(jobs), jobs
    for job in scheduled:
        unscheduled = take(pool, unscheduled, job)
    wheel, before = model.wheel(w_dep, floor), NO_JOB if left is None else left
    drawn = Counter(spin(wheel, 4, before, pool, unscheduled, rng) for _ in range(6000))
    chances = {
        job: oracles.combined_probability(elite.tolist(), w_dep, 4, left, job) + floor / jobs
        for job in range(jobs)
        if job not in scheduled
    }
    assert_drawn_with(chances, drawn)


@pytest.mark.parametrize("fill_order", ["left-to-right", "random"])
def test_whole_sequences_come_with_their_exact_chances(fill_order):
    elite, w_dep, floor = [[0, 1, 2, 3], [0, 2, 1, 3], [3, 0, 1, 2]], 0.6, 0.8

    def chance(sequence, order):
        product, placed = 1.0, {}
        for position in order:
            left = placed.get(position - 1)
            wheel = {
                job: oracles.combined_probability(elite, w_dep, position, left, job) + floor / 4
                for job in set(range(4)) - set(placed.values())
            }
            placed[position] = sequence[position]
            product *= wheel[sequence[position]] / sum(wheel.values())
        return product

    orders = list(permutations(range(4)))
    filled = orders if fill_order == "random" else orders[:1]
    model, times = Model(4), np.ones((4, 1), int)
    model.count(np.array(elite, np.int16))
    wheel, params = model.wheel(w_dep, floor), Params(fill_order=fill_order)
    built = assemble(
        evaluator_for(Instance("x", times)),
        wheel,
        Blocks.blank(),
        params,
        40_000,
        np.random.default_rng(2),
    )
    chances = {sequence: sum(chance(sequence, order) for order in filled) for sequence in orders}
    assert_drawn_with(chances, Counter(map(tuple, built.sequences.tolist())))
