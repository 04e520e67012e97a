from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbeda_core import Instance, Params
from bbeda_core.algorithms.bbeda import mehbsa as local_search
from bbeda_core.algorithms.bbeda.mehbsa import mehbsa, search_segments
from bbeda_core.problems.evaluator import evaluator_for
from bbeda_core.problems.flowshop.kernels.makespan_simd import new_simd_segments, scan_moves
from bbeda_core.simd import LANES
from tests import oracles
from tests.strategies import COMBINATIONS, instances, problems, random_sequences, random_shop, seeds


def narrowest_times(ticks):
    return evaluator_for(Instance("x", ticks)).data.times


def searched(problem, kind, count, seed):
    rng, evaluator = np.random.default_rng(seed), evaluator_for(problem)
    sequences = random_sequences(rng, count, problem.jobs)
    costs, params = evaluator.costs(sequences), Params(local_search=kind)
    return search_segments(
        evaluator, sequences, costs, params, problem.jobs, rng, lambda: False, True
    )


def check_mehbsa(problem, count, seed):
    walks, swaps = searched(problem, "mehbsa", count, seed), 0
    for row, (start, length) in enumerate(zip(walks.starts, walks.lengths, strict=True)):
        seen = list(oracles.mehbsa_swaps(walks.before[row].tolist(), start, length))
        costs = [oracles.cost(problem, sequence) for sequence in seen]
        assert walks.log[row, :length, 1:length].ravel().tolist() == costs
        assert walks.costs[row] == min(costs) <= walks.costs_before[row]
        assert walks.sequences[row].tolist() == seen[costs.index(min(costs))]
        plain = mehbsa(walks.before[row].tolist(), start, length, partial(oracles.cost, problem))
        assert walks.sequences[row].tolist() == plain
        swaps += len(seen)
    assert walks.evaluations == swaps


def check_insertion(problem, count, seed):
    walks = searched(problem, "insertion", count, seed)
    for row, (start, length) in enumerate(zip(walks.starts, walks.lengths, strict=True)):
        sequence = walks.before[row].tolist()
        for job in sequence[start : start + length]:
            sequence.remove(job)
            sequence = oracles.cheapest_insertion(
                problem, sequence, job, range(start, start + length)
            )
        assert walks.sequences[row].tolist() == sequence
        assert walks.costs[row] == oracles.cost(problem, sequence)


@pytest.mark.parametrize("check", [check_mehbsa, check_insertion])
@given(instance=instances(jobs=(2, 8)), count=st.sampled_from([1, 5, LANES + 3]), seed=seeds)
def test_simd_kernels_equal_the_literal_procedure(check, instance, count, seed):
    check(instance, count, seed)


@pytest.mark.parametrize("check", [check_mehbsa, check_insertion])
@given(problem=problems(jobs=(2, 8)), seed=seeds)
def test_scans_equal_the_literal_procedure(check, problem, seed):
    check(problem, 3, seed)


def test_walks_equal_the_literal_procedure_under_every_combination_of_rules():
    rng = np.random.default_rng(1)
    for seed, combination in enumerate(COMBINATIONS):
        check_mehbsa(random_shop(rng, 7, 3, 99, *combination), 3, seed)


@pytest.mark.parametrize("objective", ["makespan", "flowtime"])
@pytest.mark.parametrize("work", [1, 10**8])
def test_walks_carry_on_past_the_last_lane(objective, work, monkeypatch):
    monkeypatch.setattr(local_search, "_WORK_BETWEEN_CHECKS", work)
    monkeypatch.setattr(local_search, "segment_lengths", lambda *_: (LANES + 3, LANES + 3))
    rng, jobs = np.random.default_rng(1), LANES + 6
    rules = {"release": rng.integers(0, 400, jobs), "setups": rng.integers(0, 9, (2, jobs, jobs))}
    shop = Instance.from_times(rng.integers(1, 20, (jobs, 2)), objective=objective, **rules)
    check_mehbsa(shop, 2, seed=1)


@pytest.mark.parametrize("check", [check_mehbsa, check_insertion])
@pytest.mark.parametrize("objective", ["makespan", "flowtime"])
def test_pauses_between_walks_change_nothing(check, objective, monkeypatch):
    monkeypatch.setattr(local_search, "_WORK_BETWEEN_CHECKS", 1)
    times = np.random.default_rng(1).integers(1, 9, (9, 3))
    check(Instance("x", times, objective=objective), 2 * LANES + 3, seed=1)


@pytest.mark.parametrize(
    ("longest", "bits"),
    [(2**15 - 1, 16), (2**15, 16), (2**16 - 1, 16), (2**16, 32), (2**32 - 1, 32), (2**32, 64)],
)
def test_makespans_at_the_edge_of_a_lane_are_exact(longest, bits):
    ticks = np.zeros((5, 3), np.int64)
    ticks[0, 0], ticks[1, 1], ticks[2, 2] = 7, longest - 12, 5
    assert oracles.makespan(ticks, range(5)) == longest
    assert narrowest_times(ticks).itemsize * 8 == bits
    check_mehbsa(Instance("x", ticks), 64, seed=1)
    check_insertion(Instance("x", ticks), 64, seed=1)


@given(instances(jobs=(1, 5)))
def test_the_narrowest_type_holds_the_worst_makespan(instance):
    ticks = instance.ticks // max(1, instance.ticks.max() // 20_000)
    sequences = random_sequences(np.random.default_rng(1), 30, instance.jobs)
    worst = max(oracles.makespan(ticks, sequence) for sequence in sequences)
    assert worst <= np.iinfo(narrowest_times(ticks).dtype).max


@given(instances(jobs=(2, 8)), seeds)
def test_each_lane_finds_the_best_other_place_for_its_job(instance, seed):
    rng, jobs, times = np.random.default_rng(seed), instance.jobs, narrowest_times(instance.ticks)
    sequence, lanes = random_sequences(rng, 1, jobs)[0], new_simd_segments(times, jobs)
    lanes.places[0] = sources = rng.integers(0, jobs, LANES)
    scan_moves(times, sequence, lanes)
    for source, makespan, target in zip(sources, *lanes.best, strict=True):
        others = sequence.tolist()
        job, places = others.pop(source), [place for place in range(jobs) if place != source]
        expected = oracles.best_insertion(instance.ticks, others, job, places)
        assert makespan == oracles.makespan(instance.ticks, expected)
        assert target == expected.index(job)
