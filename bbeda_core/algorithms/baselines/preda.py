"""Pan and Ruiz's EDA (2012).

From their paper: the constants, the start from NEH, the model, the guide and the restart.
Our reading: that this is Chang and Chen's PREDA; that guides are drawn at random; that positions
alone score where no member has an open job next; and that the descent takes the jobs in turn.
"""

from typing import Any

import numpy as np

from bbeda_core.algorithms.baselines.parameters import shared
from bbeda_core.algorithms.baselines.replacement import (
    CHILDREN_IN_A_STEP,
    SteadyState,
    admit,
    followers_in,
)
from bbeda_core.algorithms.neh import neh
from bbeda_core.engine import AUTO, Parameter, declare
from bbeda_core.jit import Costs, Ints, Jobs, Rng, kernel, widened
from bbeda_core.problems.insertion import insert_best, move_to_end

CHILDREN = 10
GENERATIONS_BEFORE_RESTART, LEAST_DIVERSITY, KEPT_AT_A_RESTART = 100, 0.3, 0.2
_OPERATIONS_BETWEEN_STOPS = 20_000_000


class PREDA(SteadyState):
    name = "preda"
    label = "PREDA"
    summary = "Starts from NEH, and lets the model change a few places in a copy of a member."
    # fmt: off
    parameters = shared(population=10) | declare(
        guide_rate=Parameter(
            AUTO, "Guide rate",
            "The chance that a position follows the guide; the model fills the others.",
            own_default=0.9, usual=(0.5, 1)),
        **shared(candidates=5),
        descent_rate=Parameter(
            AUTO, "Descent rate",
            "The chance that a child gets an insertion descent, which takes many evaluations.",
            own_default=0.15, usual=(0, 0.5), warm_up=1),
    )
    # fmt: on

    def _initialise(self) -> None:
        self._age = 0
        self.populate(max(self.params.population - 1, 1))
        if self.affordable(1):
            built = neh(self)
            self.chromosomes += 1
            self.evaluator.standardise(built.sequences)
            self._replace(*built, len(self.population))

    def _breed(self) -> Jobs:
        params, began = self.params, self.evaluations
        for _ in range(CHILDREN_IN_A_STEP // CHILDREN):
            members, count = self.population.copy(), self.affordable(CHILDREN)
            children = sample(members, count, params.guide_rate, params.candidates, self.rng)
            costs = self.evaluate(children)
            for row in np.flatnonzero(self.rng.random(count) < params.descent_rate):
                self._descend(children[row], costs[row:])
            self.evaluator.standardise(children)
            changed = admit(self.population, self.costs, children, costs)
            self._age += 1
            due = self._age == GENERATIONS_BEFORE_RESTART or (
                changed and self._age > GENERATIONS_BEFORE_RESTART
            )
            if due and self._can_continue() and diversity(self.population) < LEAST_DIVERSITY:
                self._restart()
            long = (self.evaluations - began) * self.evaluator.work > _OPERATIONS_BETWEEN_STOPS
            if long or not self._can_continue():
                break
        return members

    def _descend(self, sequence: Jobs, costs: Costs) -> None:
        """Improve the sequence and `costs[0]` in place by insertions, to a local optimum."""
        jobs, order, state = len(sequence), sequence.copy(), np.zeros(2, np.int64)
        at_once = 1 + _OPERATIONS_BETWEEN_STOPS // (jobs * self.evaluator.work)
        while state[1] < jobs and self.evaluations_left() >= jobs and not self.must_stop():
            most = int(min(at_once, self.evaluations_left() / jobs))
            self.evaluations += jobs * _insert(
                self.evaluator.data, sequence, costs, order, state, most
            )
            self.log.local_search = True

    def _restart(self) -> None:
        kept = max(1, round(KEPT_AT_A_RESTART * len(self.population)))
        fresh = self.rng.permuted(self.population[kept:], axis=1)
        self._replace(*self._children(fresh.__getitem__, len(fresh)), kept)
        self._age = 0


def diversity(members: Jobs) -> float:
    """Return a value from 0 for equal members to 1, from the distinct placements and edges."""
    size, jobs = members.shape
    if size < 2 or jobs < 3:
        return 1.0
    followers = followers_in(members)
    placements, pairs = (
        jobs + np.count_nonzero(np.diff(np.sort(table, axis=0), axis=0))
        for table in (members, followers)
    )
    pairs -= len(set(members[:, -1].tolist()))  # A last job has no neighbour.
    by_position = (placements - jobs) / (jobs * min(jobs, size - 1))
    return float(by_position + (pairs - jobs + 1) / ((jobs - 1) * min(jobs - 1, size - 1))) / 2


@kernel
def sample(members: Jobs, count: int, guide_rate: float, candidates: int, rng: Rng) -> Jobs:
    """Sample children: a position takes a guide's first open job, or the best of random ones."""
    (size, jobs), followers = members.shape, followers_in(members)
    children, waiting = np.empty((count, jobs), np.int16), np.empty(jobs, np.int16)
    placed, reached, follows = np.empty(jobs, np.bool_), np.empty(jobs), np.empty(jobs + 1)
    for row in range(count):
        guide, ahead = int(rng.random() * size), 0
        for job in range(jobs):
            placed[job], reached[job] = False, 0
        for position in range(jobs):
            for member in range(size):
                reached[members[member, position]] += 1
            while placed[members[guide, ahead]]:
                ahead += 1
            chosen = members[guide, ahead]
            if rng.random() >= guide_rate:
                for job in range(jobs):
                    follows[job] = 0
                for member in range(size if position else 0):
                    follows[followers[member, children[row, position - 1]]] += 1
                left, all_reached, all_follows, best = 0, 0.0, 0.0, -1.0
                for job in range(jobs):
                    if not placed[job]:
                        waiting[left], left = job, left + 1
                        all_reached += reached[job]
                        all_follows += follows[job]
                for drawn in range(min(candidates, left)):
                    slot = drawn + int(rng.random() * (left - drawn))
                    other, waiting[slot] = waiting[slot], waiting[drawn]
                    score = reached[other] / all_reached + follows[other] / max(all_follows, 1.0)
                    if score > best:
                        chosen, best = other, score
            children[row, position], placed[chosen] = chosen, True
    return children


@kernel
def _insert(data: Any, sequence: Jobs, costs: Costs, order: Jobs, state: Ints, most: int) -> int:
    """Make at most `most` best insertions, and return how many.

    `state` has the insertions tried, and how many in a row gained nothing.
    """
    jobs, made = len(sequence), 0
    while made < most and state[1] < jobs:
        job = order[state[0] % jobs]
        move_to_end(sequence, job)
        cost = insert_best(data, sequence, jobs - 1, widened(job))
        state[0] += 1
        state[1] = 0 if cost < costs[0] else state[1] + 1
        costs[0], made = cost, made + 1
    return made
