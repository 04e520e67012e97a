import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbeda_core import Params
from bbeda_core.search.compiled import narrowest_times
from bbeda_core.search.evaluate import makespans_of
from bbeda_core.search.insertion import insert_best, workspace
from bbeda_core.search.lanes import new_lanes, scan_moves
from bbeda_core.search.local_search import improve
from bbeda_core.search.vector import LANES
from tests import oracles
from tests.strategies import instances, random_sequences, seeds


def searched(ticks, kind, count, seed):
    rng, times = np.random.default_rng(seed), narrowest_times(ticks)
    sequences = random_sequences(rng, count, len(ticks))
    makespans, params = makespans_of(times, sequences), Params(local_search=kind)
    return improve(times, sequences, makespans, params, len(ticks), rng, lambda: False, True)


def check_mehbsa(ticks, count, seed):
    walks, times, swaps = searched(ticks, "mehbsa", count, seed), ticks.tolist(), 0
    for row, (start, length) in enumerate(zip(walks.starts, walks.lengths, strict=True)):
        seen = list(oracles.mehbsa_swaps(walks.before[row].tolist(), start, length))
        makespans = [oracles.makespan(times, sequence) for sequence in seen]
        assert walks.log[row, :length, 1:length].ravel().tolist() == makespans
        assert walks.makespans[row] == min(makespans) <= walks.makespans_before[row]
        assert walks.sequences[row].tolist() == seen[makespans.index(min(makespans))]
        swaps += len(seen)
    assert walks.evaluations == swaps


def check_insertion(ticks, count, seed):
    walks, times = searched(ticks, "insertion", count, seed), ticks.tolist()
    for row, (start, length) in enumerate(zip(walks.starts, walks.lengths, strict=True)):
        sequence = walks.before[row].tolist()
        for job in sequence[start : start + length]:
            sequence.remove(job)
            sequence = oracles.best_insertion(times, sequence, job, range(start, start + length))
        assert walks.sequences[row].tolist() == sequence
        assert walks.makespans[row] == oracles.makespan(times, sequence)


@pytest.mark.parametrize("check", [check_mehbsa, check_insertion])
@given(instance=instances(jobs=(2, 8)), count=st.sampled_from([1, 5, LANES + 3]), seed=seeds)
def test_lanes_equal_the_literal_procedure(check, instance, count, seed):
    check(instance.ticks, count, seed)


@pytest.mark.parametrize(
    ("longest", "bits"),
    [(2**15 - 1, 16), (2**15, 16), (2**16 - 1, 16), (2**16, 32), (2**32 - 1, 32), (2**32, 64)],
)
def test_makespans_at_the_edge_of_a_lane_are_exact(longest, bits):
    ticks = np.zeros((5, 3), np.int64)
    ticks[0, 0], ticks[1, 1], ticks[2, 2] = 7, longest - 12, 5
    assert oracles.makespan(ticks, range(5)) == longest
    assert narrowest_times(ticks).itemsize * 8 == bits
    check_mehbsa(ticks, 64, seed=1)
    check_insertion(ticks, 64, seed=1)


@given(instances(jobs=(1, 5)))
def test_the_narrowest_type_holds_the_worst_makespan(instance):
    ticks = instance.ticks // max(1, instance.ticks.max() // 20_000)
    sequences = random_sequences(np.random.default_rng(1), 30, instance.jobs)
    worst = max(oracles.makespan(ticks, sequence) for sequence in sequences)
    assert worst <= np.iinfo(narrowest_times(ticks).dtype).max


@given(instances(), seeds)
def test_a_job_is_inserted_in_its_first_best_place(instance, seed):
    times = narrowest_times(instance.ticks)
    sequence = random_sequences(np.random.default_rng(seed), 1, instance.jobs)[0]
    *others, job = sequence.tolist()
    expected = oracles.best_insertion(instance.ticks, others, job, range(instance.jobs))
    makespan = insert_best(times, sequence, len(others), job, workspace(times))
    assert (sequence.tolist(), makespan) == (expected, oracles.makespan(instance.ticks, expected))


@given(instances(jobs=(2, 8)), seeds)
def test_each_lane_finds_the_best_other_place_for_its_job(instance, seed):
    rng, jobs, times = np.random.default_rng(seed), instance.jobs, narrowest_times(instance.ticks)
    sequence, lanes = random_sequences(rng, 1, jobs)[0], new_lanes(times, jobs)
    lanes.places[0] = sources = rng.integers(0, jobs, LANES)
    scan_moves(times, sequence, lanes)
    for source, makespan, target in zip(sources, *lanes.best, strict=True):
        others = sequence.tolist()
        job, places = others.pop(source), [place for place in range(jobs) if place != source]
        expected = oracles.best_insertion(instance.ticks, others, job, places)
        assert makespan == oracles.makespan(instance.ticks, expected)
        assert target == expected.index(job)
