from math import exp

import numpy as np
import pytest

from bbeda_core import Instance, load_instance, solve
from tests import oracles


def inserted(times, sequence, job):
    trials = [[*sequence[:place], job, *sequence[place:]] for place in range(len(sequence) + 1)]
    return min(trials, key=lambda trial: oracles.makespan(times, trial))


def plain_neh(times, affordable=None):
    jobs, sequence = sorted(range(len(times)), key=lambda job: -sum(times[job])), []
    for job in jobs[:affordable]:
        sequence = inserted(times, sequence, job)
    return sequence + jobs[len(sequence) :]


def plain_iterated_greedy(times, seed, chromosomes):
    """The best sequence and the evaluations spent, drawing the same random numbers."""
    rng, jobs = np.random.default_rng(seed), len(times)
    temperature = 0.4 * sum(map(sum, times)) / (10 * jobs * len(times[0]))

    def cost(sequence):
        return oracles.makespan(times, sequence)

    def shuffle():
        for place in range(jobs - 1, 0, -1):
            other = int(rng.random() * (place + 1))
            order[place], order[other] = order[other], order[place]

    best = current = candidate = plain_neh(times)
    order, evaluations = rng.permutation(np.array(best)).tolist(), jobs * (jobs + 1) // 2
    for iteration in range(chromosomes - 1):
        if iteration:
            shuffle()
            candidate = [job for job in current if job not in order[:4]]
            for job in order[:4]:
                candidate = inserted(times, candidate, job)
                evaluations += len(candidate)
            shuffle()
        best, tried, failed = min(best, candidate, key=cost), 0, 0
        while failed < jobs:
            job = order[tried % jobs]
            moved = inserted(times, [other for other in candidate if other != job], job)
            failed = 0 if cost(moved) < cost(candidate) else failed + 1
            candidate, tried, evaluations = moved, tried + 1, evaluations + jobs
            best = min(best, candidate, key=cost)
        worse_by = cost(candidate) - cost(current)
        if worse_by <= 0 or rng.random() < exp(-worse_by / temperature):
            current = candidate
    return best, evaluations


def random_times(seed):
    return np.random.default_rng(seed).integers(1, 100, (11, 5))


@pytest.mark.parametrize(("evaluations", "affordable"), [(1, 0), (11, 4), (65, 10), (66, 11)])
def test_neh_inserts_the_jobs_that_it_can_pay_for(evaluations, affordable):
    times = random_times(0)
    result = solve(Instance("x", times), algorithm="neh", evaluations=evaluations)
    assert result.sequence.tolist() == plain_neh(times.tolist(), affordable)
    assert (result.chromosomes, len(result.history)) == (1, 1)


def test_neh_averages_its_published_gap_on_taillards_instances():
    gaps = [solve(load_instance(f"ta{n:03}"), algorithm="neh").gap for n in range(1, 121)]
    assert np.mean(gaps) == pytest.approx(3.3, abs=0.15)


@pytest.mark.parametrize("seed", range(3))
def test_iterated_greedy_equals_its_plain_statement(seed):
    times = random_times(seed)
    result = solve(Instance("x", times), algorithm="ig", seed=seed, chromosomes=25)
    expected = plain_iterated_greedy(times.tolist(), seed, 25)
    assert (result.sequence.tolist(), result.evaluations) == expected


def test_iterated_greedy_all_but_solves_twenty_jobs():
    names = ["ta002", "ta012", "ta022"]
    gaps = [solve(load_instance(name), algorithm="ig", chromosomes=2000).gap for name in names]
    assert np.mean(gaps) < 0.2


def test_iterated_greedy_keeps_its_steps_short_on_the_largest_benchmark():
    history = solve(load_instance("ta111"), algorithm="ig", evaluations=1_500_000).history
    assert np.diff([frame.evaluations for frame in history.frames]).max() < 110_000
