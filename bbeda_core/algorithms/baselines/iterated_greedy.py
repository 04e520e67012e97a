"""Ruiz and Stuetzle's iterated greedy (2007), with their constants."""

from math import inf
from typing import Any, NamedTuple

import numpy as np

from bbeda_core.algorithms.baselines.neh import NEH
from bbeda_core.jit import Costs, Ints, Jobs, Rng, inner_kernel, kernel, widened
from bbeda_core.problems.insertion import copy_row, insert_best, move_to_end

REMOVED = 4
TEMPERATURE = 0.4
_CANDIDATE, _CURRENT, _BEST = range(3)
_TRIED, _FAILED = range(2)
_MOST_OPERATIONS_IN_A_STEP = 2_000_000  # a few milliseconds
_UNLIMITED = 2**62


class _State(NamedTuple):
    """The state from which the loop can resume after any insertion, to keep steps short."""

    sequences: Jobs  # the candidate, the current one and the best
    costs: Costs
    order: Jobs  # in which local search takes the jobs
    descent: Ints  # insertions tried, and how many in a row gained nothing


class IteratedGreedy(NEH):
    """Iterated greedy. NEH's sequence counts as a chromosome, and so does each local optimum."""

    name = "ig"
    label = "Iterated greedy"
    summary = "Starts from NEH, then keeps removing four jobs, reinserting them and searching."
    insertion_passes = 3.0
    most_chromosomes = inf

    def _initialise(self) -> None:
        self._construct()
        self._state = _State(
            self.population.repeat(3, axis=0),
            self.costs.repeat(3),
            self.rng.permutation(self.population[0]),
            np.zeros(2, np.int64),
        )
        self._temperature = TEMPERATURE * self.evaluator.scale / 10
        self.exhausted = self.instance.jobs == 1

    def _generation(self) -> None:
        # Steps start short, so that the curve shows the early gains.
        longest = _MOST_OPERATIONS_IN_A_STEP // self.evaluator.work
        chromosomes, evaluations, self.out_of_evaluations = _iterate(
            self.evaluator.data,
            self._state,
            self._temperature,
            self.rng,
            min(1 + self.evaluations // 8, longest),
            self.affordable(_UNLIMITED),
            int(min(self.evaluations_left(), _UNLIMITED)),
        )
        self.chromosomes += chromosomes
        self.evaluations += evaluations
        self.log.local_search = True
        self.population = self._state.sequences[[_BEST]]
        self.costs = self._state.costs[[_BEST]]


@kernel
def _iterate(
    data: Any,
    state: _State,
    temperature: float,
    rng: Rng,
    pause_after: int,
    most_chromosomes: int,
    most_evaluations: int,
) -> tuple[int, int, bool]:
    """Run iterated greedy until `pause_after` evaluations are spent, or the budget is.

    Returns the chromosomes and evaluations spent, and whether the evaluations ran out.
    """
    sequences, costs, order, descent = state
    candidate, jobs = sequences[_CANDIDATE], len(order)
    removed = min(REMOVED, jobs)
    rebuilding = removed * jobs - removed * (removed - 1) // 2
    chromosomes = evaluations = 0
    while evaluations < pause_after and chromosomes < most_chromosomes:
        at_local_optimum = descent[_FAILED] >= jobs
        price = rebuilding if at_local_optimum else jobs
        if evaluations + price > most_evaluations:
            return chromosomes, evaluations, True
        evaluations += price
        if at_local_optimum:
            copy_row(state, _CURRENT, _CANDIDATE)
            _shuffle(order, rng)
            for gone in range(removed):
                move_to_end(candidate, order[gone])
            for back in range(removed):
                length = jobs - removed + back
                costs[_CANDIDATE] = insert_best(data, candidate, length, widened(order[back]))
            _shuffle(order, rng)
            descent[_TRIED] = descent[_FAILED] = 0
        else:
            job = order[descent[_TRIED] % jobs]
            move_to_end(candidate, job)
            cost = insert_best(data, candidate, jobs - 1, widened(job))
            descent[_TRIED] += 1
            descent[_FAILED] = 0 if cost < costs[_CANDIDATE] else descent[_FAILED] + 1
            costs[_CANDIDATE] = cost
        if costs[_CANDIDATE] < costs[_BEST]:
            copy_row(state, _CANDIDATE, _BEST)
        if descent[_FAILED] >= jobs:
            chromosomes += 1
            new, old = costs[_CANDIDATE], costs[_CURRENT]
            if new <= old or rng.random() < np.exp((old - new) / temperature):
                copy_row(state, _CANDIDATE, _CURRENT)
    return chromosomes, evaluations, False


@inner_kernel
def _shuffle(jobs: Jobs, rng: Rng) -> None:
    for place in range(len(jobs) - 1, 0, -1):
        other = int(rng.random() * (place + 1))
        jobs[place], jobs[other] = jobs[other], jobs[place]
