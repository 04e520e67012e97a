"""Each example shows what its description says on other seeds than its own too."""

from itertools import groupby

import numpy as np
import pytest

from bbeda_core import Params, solve
from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.experiments.example_runs import EXAMPLES

SEEDS = range(1, 4)


def run(name, seed, params=None):
    example = EXAMPLES[name]
    chromosomes = example.budget and example.budget.amount
    return solve(example.problem, params or example.params, seed=seed, chromosomes=chromosomes)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_papers_matrices_sharpen_as_the_gap_falls_below_one_percent(seed):
    result = run("paper", seed)
    first, last = result.history.at(1), result.history.latest
    assert result.instance.gap(first.best) > 1 > result.gap
    assert last.entropy < 0.6 * first.entropy


@pytest.mark.parametrize("seed", SEEDS)
def test_the_maps_many_faint_edges_converge_to_one_tour(seed):
    result = run("map", seed)
    first, last = (counts_of(result.history.at(g)).matrices().probabilities()[1] for g in (1, 149))
    first, last = first + first.T, last + last.T
    assert first.max() < 0.5 and np.count_nonzero(first) > 3 * np.count_nonzero(last)
    assert np.mean(last[result.sequence[:-1], result.sequence[1:]] > 0.5) > 0.7


@pytest.mark.parametrize("seed", SEEDS)
def test_the_paint_shops_jobs_group_by_colour_and_save_most_set_ups(seed):
    result = run("paint", seed)
    first, last = (
        len(list(groupby(result.instance.families[job] for job in frame.sequence))) - 1
        for frame in (result.history.at(0), result.history.latest)
    )
    assert last < first / 2


def test_an_elite_of_two_converges_early_and_stalls_above_the_usual_elite():
    premature = [run("early", seed) for seed in SEEDS]
    usual = [run("early", seed, Params.preset("ac1")) for seed in SEEDS]
    assert all(result.history.at(25).entropy < 0.15 for result in premature)
    first, early, last = (sum(r.history.at(g).best for r in premature) for g in (0, 25, 99))
    assert early - last < (first - last) / 4
    assert np.mean([r.gap for r in premature]) > 1.5 * np.mean([r.gap for r in usual])
