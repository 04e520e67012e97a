import numpy as np
import pytest
from hypothesis import given

from bbeda_core import Instance
from bbeda_core.problems.evaluator import evaluator_for
from bbeda_core.problems.flowshop.schedule import Schedule
from bbeda_core.problems.insertion import insert_best, insertion_costs
from tests import oracles
from tests.strategies import COMBINATIONS, problems, random_sequences, random_shop, seeds, tours


def check_costs_and_scans(problem, rng):
    evaluator, sequences = evaluator_for(problem), random_sequences(rng, 3, problem.jobs)
    expected = [oracles.cost(problem, sequence) for sequence in sequences]
    assert evaluator.costs(sequences).tolist() == problem.costs_of(sequences).tolist() == expected
    assert problem.lower_bound <= min(expected)
    for sequence, length in zip(sequences, (0, problem.jobs // 2, problem.jobs - 1), strict=True):
        *others, job = sequence[: length + 1].tolist()
        for first, stop in ((0, length + 1), sorted(rng.integers(0, length + 2, 2))):
            insertion_costs(evaluator.data, sequence, length, job, first, stop)
            tries = [[*others[:place], job, *others[place:]] for place in range(first, stop)]
            literal = [oracles.cost(problem, tried) for tried in tries]
            assert evaluator.data.scanned[first:stop].tolist() == literal


@pytest.mark.parametrize("longest", [99, 10**6, 10**13])
def test_every_combination_of_rules_equals_the_oracle(longest):
    rng = np.random.default_rng(longest)
    for combination in COMBINATIONS:
        shop = random_shop(rng, 7, 3, longest, *combination)
        check_costs_and_scans(shop, rng)
        assert Schedule.of(shop, range(7)).ends.tolist() == oracles.operation_ends(shop, range(7))


@pytest.mark.parametrize("jobs", [31, 32, 33, 63, 70])
def test_scans_carry_on_past_the_last_lane(jobs):
    rng = np.random.default_rng(jobs)
    for index in rng.choice(len(COMBINATIONS), 6):
        check_costs_and_scans(random_shop(rng, jobs, 2, 99, *COMBINATIONS[index]), rng)


@given(tours(), seeds)
def test_tours_equal_the_oracle(tour, seed):
    check_costs_and_scans(tour, np.random.default_rng(seed))


@pytest.mark.parametrize("end", [2**15, 2**16 - 1, 2**16, 2**31, 2**32 - 1, 2**32])
@pytest.mark.parametrize("weight", [1, 2**14, 2**15])
@pytest.mark.parametrize("no_wait", [False, True])
def test_costs_at_the_edge_of_a_lane_are_exact(end, weight, no_wait):
    rules = {"release": [3] * 4, "setups": np.full((4, 4), 2), "weights": [weight] * 4}
    times = [[end - 11], [0], [0], [0]]
    shop = Instance.from_times(times, objective="flowtime", no_wait=no_wait, **rules)
    check_costs_and_scans(shop, np.random.default_rng(1))
    late = shop.changed(objective="tardiness", due=[0, 1, end - 5, 2**40])
    check_costs_and_scans(late, np.random.default_rng(2))


@given(problems(), seeds)
def test_a_job_is_inserted_in_its_first_best_place(problem, seed):
    sequence = random_sequences(np.random.default_rng(seed), 1, problem.jobs)[0]
    *others, job = sequence.tolist()
    expected = oracles.cheapest_insertion(problem, others, job, range(problem.jobs))
    cost = insert_best(evaluator_for(problem).data, sequence, len(others), job)
    assert (sequence.tolist(), cost) == (expected, oracles.cost(problem, expected))


@given(tours(), seeds)
def test_a_tour_is_rotated_to_begin_at_the_first_city(tour, seed):
    sequences = random_sequences(np.random.default_rng(seed), 4, tour.jobs)
    expected = [np.roll(row, -row.argmin()).tolist() for row in sequences]
    evaluator_for(tour).standardise(sequences)
    assert sequences.tolist() == expected
