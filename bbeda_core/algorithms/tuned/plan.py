"""Chooses the improvers that suit a problem."""

from itertools import islice, permutations
from math import factorial
from typing import NamedTuple

import numpy as np

from bbeda_core.algorithms.tuned.annealing import Annealing
from bbeda_core.algorithms.tuned.beam_search import (
    IterativeBeamSearch,
    LargeNeighbourhoodSearch,
    has_beam,
)
from bbeda_core.algorithms.tuned.improver import Improver, Offspring
from bbeda_core.algorithms.tuned.iterated_greedy import GuidedIteratedGreedy
from bbeda_core.algorithms.tuned.or_opt import OrOpt
from bbeda_core.engine import Search
from bbeda_core.jit import Costs, Jobs
from bbeda_core.problems.edge_costs import Edges
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.kernels.general import Shop

_MOST_JOBS = 8


class Enumeration(Improver):
    """Tries every sequence of a tiny problem, which is quickest and proves the optimum."""

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        jobs = search.instance.jobs
        self._left = factorial(jobs) if jobs <= _MOST_JOBS else 0
        self._sequences = permutations(range(jobs))
        self._best: Jobs | None = None
        self._least = np.inf

    def is_active(self) -> bool:
        """Return whether sequences are left, and the budget can pay for all of them."""
        return 0 < self._left <= self.search.evaluations_left()

    def advance(self, offspring: Offspring) -> Jobs | None:
        self._spend(self._try)
        self.proven = not self._left
        return self._best

    def costs_of(self, found: Jobs) -> Costs:
        return np.array([self._least])

    def _try(self, allowance: int) -> int:
        sequences = np.array(list(islice(self._sequences, allowance)), np.int16)
        if len(sequences):
            costs = self.search.evaluator.costs(sequences)
            if costs.min().item() < self._least:
                self._best, self._least = sequences[costs.argmin()], costs.min().item()
        self._left -= len(sequences)
        return len(sequences)


class Plan(NamedTuple):
    """The improvers of one run."""

    search: Search
    first: list[Enumeration | IterativeBeamSearch]  # Each runs alone until it ends.
    improvers: list[Improver]

    @property
    def proven(self) -> bool:
        return any(improver.proven for improver in self.first)

    def lower_bound(self) -> int | None:
        """Return the best bound of the problem and the improvers, in ticks, if there is one."""
        own = [i.lower_bound for i in self.improvers if isinstance(i, OrOpt)]
        bound = self.search.instance.lower_bound
        return None if bound is None else max([bound, *own])

    def ready(self) -> list[Improver]:
        """Return the improvers that may run in this generation."""
        for improver in self.first:
            if improver.is_active():
                return [improver]
        params = self.search.params
        return [
            improver
            for improver in self.improvers
            if (
                params.seeding == "beam"
                if isinstance(improver, LargeNeighbourhoodSearch)
                else params.rebuild_jobs
            )
        ]


def plan_for(search: Search) -> Plan:
    """Return the plan for the search's problem and its `strategy`."""
    beams: list[Enumeration | IterativeBeamSearch] = (
        [IterativeBeamSearch(search)] if has_beam(search) else []
    )
    if search.params.strategy == "fixed":
        return Plan(search, beams, [GuidedIteratedGreedy(search)])
    return Plan(search, [Enumeration(search), *beams], [kind(search) for kind in _kinds(search)])


def _kinds(search: Search) -> list[type[Improver]]:
    """Return the improvers that did best on this kind of problem."""
    problem, data = search.instance, search.evaluator.data
    if isinstance(data, Edges):
        return [OrOpt]
    if not isinstance(problem, Instance) or problem.no_wait:
        return [Annealing]
    if not has_beam(search):  # With equal weights, iterated greedy with swaps does better.
        uneven = np.ptp(data.weights) or data.setups.size
        return [GuidedIteratedGreedy, Annealing] if uneven else [GuidedIteratedGreedy]
    if isinstance(data, Shop) and not data.summed:
        return [GuidedIteratedGreedy]
    return [GuidedIteratedGreedy, LargeNeighbourhoodSearch]
