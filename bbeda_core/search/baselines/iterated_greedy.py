"""Ruiz and Stuetzle's iterated greedy (2007), with their constants."""

from typing import NamedTuple

import numpy as np

from bbeda_core.search.baselines.neh import NEH
from bbeda_core.search.compiled import Ints, Jobs, Rng, Times, inner_kernel, kernel
from bbeda_core.search.insertion import insert_best, workspace

REMOVED = 4
TEMPERATURE = 0.4
_CANDIDATE, _CURRENT, _BEST = range(3)
_TRIED, _FAILED = range(2)
_MOST_OPERATIONS_IN_A_STEP = 2_000_000  # a few milliseconds
_UNLIMITED = 2**62


class _State(NamedTuple):
    """All that the loop needs to go on from any insertion, so that steps can be short."""

    sequences: Jobs  # the candidate, the current one and the best
    makespans: Ints
    order: Jobs  # in which local search takes the jobs
    descent: Ints  # insertions tried, and how many in a row gained nothing
    work: Ints


class IteratedGreedy(NEH):
    """NEH's sequence is a chromosome, and so is each one that comes out of local search."""

    name = "ig"
    label = "Iterated greedy"
    summary = "Starts from NEH, then keeps removing four jobs, reinserting them and searching."

    def _initialise(self) -> None:
        self._construct()
        self._state = _State(
            self.population.repeat(3, axis=0),
            self.makespans.repeat(3),
            self.rng.permutation(self.population[0]),
            np.zeros(2, np.int64),
            workspace(self.times),
        )
        self._temperature = TEMPERATURE * float(self.instance.ticks.mean()) / 10
        self._exhausted = self.instance.jobs == 1

    def _generation(self) -> None:
        # Steps start short, so that the curve shows the early gains.
        longest = _MOST_OPERATIONS_IN_A_STEP // self.instance.machines
        chromosomes, evaluations, self._exhausted = _iterate(
            self.times,
            self._state,
            self._temperature,
            self.rng,
            min(1 + self.evaluations // 8, longest),
            self._affordable(_UNLIMITED),
            int(min(self.evaluations_left(), _UNLIMITED)),
        )
        self.chromosomes += chromosomes
        self.evaluations += evaluations
        self._searched_locally = True
        self.population = self._state.sequences[[_BEST]]
        self.makespans = self._state.makespans[[_BEST]]


@kernel
def _iterate(
    times: Times,
    state: _State,
    temperature: float,
    rng: Rng,
    pause_after: int,
    most_chromosomes: int,
    most_evaluations: int,
) -> tuple[int, int, bool]:
    """Returns the chromosomes and evaluations spent, and whether the evaluations ran out."""
    sequences, makespans, order, descent, work = state
    candidate, jobs = sequences[_CANDIDATE], len(order)
    removed = min(REMOVED, jobs)
    rebuilding = removed * jobs - removed * (removed - 1) // 2
    chromosomes = evaluations = 0
    while evaluations < pause_after and chromosomes < most_chromosomes:
        at_local_optimum = descent[_FAILED] >= jobs
        cost = rebuilding if at_local_optimum else jobs
        if evaluations + cost > most_evaluations:
            return chromosomes, evaluations, True
        evaluations += cost
        if at_local_optimum:
            _copy(state, _CURRENT, _CANDIDATE)
            _shuffle(order, rng)
            for gone in range(removed):
                _remove(candidate, order[gone])
            for back in range(removed):
                length = jobs - removed + back
                makespans[_CANDIDATE] = insert_best(times, candidate, length, order[back], work)
            _shuffle(order, rng)
            descent[_TRIED] = descent[_FAILED] = 0
        else:
            job = order[descent[_TRIED] % jobs]
            _remove(candidate, job)
            makespan = insert_best(times, candidate, jobs - 1, job, work)
            descent[_TRIED] += 1
            descent[_FAILED] = 0 if makespan < makespans[_CANDIDATE] else descent[_FAILED] + 1
            makespans[_CANDIDATE] = makespan
        if makespans[_CANDIDATE] < makespans[_BEST]:
            _copy(state, _CANDIDATE, _BEST)
        if descent[_FAILED] >= jobs:
            chromosomes += 1
            worse_by = makespans[_CANDIDATE] - makespans[_CURRENT]
            if worse_by <= 0 or rng.random() < np.exp(-worse_by / temperature):
                _copy(state, _CANDIDATE, _CURRENT)
    return chromosomes, evaluations, False


@inner_kernel
def _remove(sequence: Jobs, job: int) -> None:
    """Close the gap that `job` leaves."""
    place = 0
    while sequence[place] != job:
        place += 1
    for later_place in range(place + 1, len(sequence)):
        sequence[later_place - 1] = sequence[later_place]


@inner_kernel
def _copy(state: _State, source: int, target: int) -> None:
    state.makespans[target] = state.makespans[source]
    for place in range(len(state.order)):
        state.sequences[target, place] = state.sequences[source, place]


@inner_kernel
def _shuffle(jobs: Jobs, rng: Rng) -> None:
    for place in range(len(jobs) - 1, 0, -1):
        other = int(rng.random() * (place + 1))
        jobs[place], jobs[other] = jobs[other], jobs[place]
