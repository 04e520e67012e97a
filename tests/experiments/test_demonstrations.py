"""Each demonstration shows what it says, on seeds that it was not chosen with."""

import re
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from bbeda_core import load_instance, solve
from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.experiments.competitors import parse_setting
from bbeda_core.experiments.demonstrations import DEMONSTRATIONS
from bbeda_core.figures.style import holds, placed
from bbeda_core.problems.answer import known_answer

SHOWN, OTHERS = range(1, 17), range(1001, 1017)
both_seed_ranges = pytest.mark.parametrize("seeds", [SHOWN, OTHERS], ids=["shown", "others"])
every_demonstration = pytest.mark.parametrize("name", DEMONSTRATIONS)


@cache
def runs(name, text, seeds):
    demo, params = DEMONSTRATIONS[name], parse_setting(text).params
    problem, budget = load_instance(demo.instance), {demo.budget.kind: demo.budget.amount}
    return [solve(problem, params, seed=seed, **budget) for seed in seeds]


@pytest.fixture(scope="module", autouse=True)
def free_the_runs():
    yield
    runs.cache_clear()


def pair(name, seeds=SHOWN, next_try=False):
    settings = DEMONSTRATIONS[name].next_try if next_try else DEMONSTRATIONS[name]
    return runs(name, settings.a, seeds), runs(name, settings.b, seeds)


def costs(results):
    return np.array([result.cost for result in results])


def wins(better, worse):
    return np.sum(costs(better) < costs(worse))


def blocks_at(result, generation):
    return placed(archive_of(result.history.at(generation)).blocks)


def share_right(results, generations):
    answer = known_answer(results[0].instance)
    blocks = [block for r in results for g in generations for block in blocks_at(r, g)]
    return np.mean([answer.is_right(block.jobs, block.start) for block in blocks])


@every_demonstration
def test_the_settings_differ_only_in_the_subject_and_two_sentences_explain_them(name):
    demo = DEMONSTRATIONS[name]
    a, b = parse_setting(demo.a), parse_setting(demo.b)
    assert a.algorithm == b.algorithm
    assert set(a.params.differences(b.params)) == set(demo.parameters)
    assert len(re.findall(r"\.( |$)", demo.watch)) == 2 and len(demo.watch) <= 230


@both_seed_ranges
@every_demonstration
def test_a_wins_13_of_16_seeds_and_the_bands_end_apart(name, seeds):
    a, b = pair(name, seeds)
    assert wins(a, b) >= 13
    assert np.percentile(costs(a), 90) < np.percentile(costs(b), 10)


@every_demonstration
def test_the_live_runs_of_seed_1_show_the_usual_difference(name):
    a, b = map(costs, pair(name))
    assert 0.5 < (b[0] - a[0]) / np.median(b - a) < 2


def test_neighbours_join_the_alphabet_and_positions_leave_it_in_pieces():
    neighbours, positions = map(costs, pair("w-dep"))  # A cost is the number of pieces less 1.
    assert np.median(neighbours) <= 1 and positions.min() >= 5


@both_seed_ranges
def test_in_random_fill_order_neighbours_have_no_lead(seeds):
    neighbours, positions = pair("w-dep", seeds, next_try=True)
    assert wins(neighbours, positions) <= wins(positions, neighbours)


def test_both_ramps_go_from_0_to_1_and_the_late_one_mostly_trusts_positions():
    early, late = (np.array(results[0].history.curves()["w_dep"]) for results in pair("ramp"))
    assert early[0] == late[0] == 0 and min(early[-1], late[-1]) > 0.8
    assert np.mean(early < 0.5) < 0.4 < 0.7 < np.mean(late < 0.5)


def test_short_blocks_are_often_right_and_complete_far_more_sets_than_long_ones():
    short, long = pair("block-size")
    assert share_right(short, range(1, 80, 6)) > 0.4 > 0.02 > share_right(long, range(1, 80, 6))
    whole = [sum(r.instance.begins_whole_set(r.sequence).sum() for r in rs) for rs in (short, long)]
    assert whole[0] > 1.5 * whole[1]


@both_seed_ranges
def test_a_smaller_elite_does_about_as_well_as_short_blocks(seeds):
    blocks, smaller_elite = pair("block-size", seeds, next_try=True)
    assert not any(blocks_at(result, 40) for result in smaller_elite)
    neither = runs("block-size", DEMONSTRATIONS["block-size"].a + ",archive_size=0", seeds)
    by_blocks, by_elite = (costs(neither).mean() - costs(r).mean() for r in (blocks, smaller_elite))
    assert wins(blocks, neither) >= 13 and 0.7 < by_elite / by_blocks < 1.3


def test_matrices_sharpen_with_refreshes_and_stay_blurred_without():
    for refreshed, never in zip(*pair("refresh"), strict=True):
        assert refreshed.history.latest.entropy < 0.35 < 0.65 < never.history.latest.entropy
        assert refreshed.history.curves()["refreshed"].any()
        assert not never.history.curves()["refreshed"].any()


def test_the_curve_falls_between_minings_and_crawls_when_every_generation_mines():
    def mean_fall(results, mined):
        steps = [step for result in results for step in pairwise(result.history.frames[1:])]
        return np.mean([a.best - b.best for a, b in steps if b.mined == mined and a.best])

    seldom, always = pair("mining")
    assert all(frame.mined for result in always for frame in result.history.frames[1:])
    assert mean_fall(seldom, False) > 3 * max(mean_fall(seldom, True), mean_fall(always, True))


@both_seed_ranges
def test_without_local_search_frequent_mining_helps_as_a_smaller_elite_does(seeds):
    often, seldom = pair("mining", seeds, next_try=True)
    text = DEMONSTRATIONS["mining"].next_try.a + ",archive_size=0,elite_share=0.2"
    by_elite = costs(seldom).mean() - costs(runs("mining", text, seeds)).mean()
    assert wins(often, seldom) >= 13
    assert 0.7 < by_elite / (costs(seldom).mean() - costs(often).mean()) < 1.3


def test_ac1_replaces_wrong_blocks_and_ac2_keeps_them_and_stalls():
    ac1, ac2 = pair("ac1-ac2")
    assert share_right(ac1, [1]) < 0.2 and share_right(ac1, [29]) > 0.9
    assert share_right(ac2, [29]) < 0.2
    assert np.mean([b in blocks_at(r, 29) for r in ac2 for b in blocks_at(r, 1)]) > 0.7
    assert np.mean([holds(r.sequence, block) for r in ac2 for block in blocks_at(r, 29)]) > 0.9
    assert np.median([r.history.at(15).best - r.cost for r in ac2]) == 0


@both_seed_ranges
def test_ac2_does_far_better_if_it_mines_later(seeds):
    later, at_once = pair("ac1-ac2", seeds, next_try=True)
    assert all(blocks_at(result, 29) for result in later)
    assert wins(later, at_once) >= 13 and costs(later).mean() < costs(at_once).mean() / 3
