"""Which improvers suit which problem."""

from typing import NamedTuple

import numpy as np

from bbeda_core.algorithms.tuned.annealing import Annealing
from bbeda_core.algorithms.tuned.beam_search import (
    IterativeBeamSearch,
    LargeNeighbourhoodSearch,
    has_beam,
)
from bbeda_core.algorithms.tuned.enumeration import Enumeration
from bbeda_core.algorithms.tuned.improver import Improver
from bbeda_core.algorithms.tuned.iterated_greedy import GuidedIteratedGreedy
from bbeda_core.algorithms.tuned.or_opt import OrOpt
from bbeda_core.engine.search import Search
from bbeda_core.problems.edge_costs import Edges
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.kernels.general import Shop


class Plan(NamedTuple):
    search: Search
    openers: list[Enumeration | IterativeBeamSearch]  # Each has all the effort until it is over.
    improvers: list[Improver]

    @property
    def proven(self) -> bool:
        return any(opener.proven for opener in self.openers)

    def lower_bound(self) -> int | None:
        own = [i.lower_bound for i in self.improvers if isinstance(i, OrOpt)]
        bound = self.search.instance.lower_bound
        return None if bound is None else max([bound, *own])

    def ready(self) -> list[Improver]:
        """Those that may take this generation."""
        for opener in self.openers:
            if opener.goes_on():
                return [opener]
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
    beams: list[Enumeration | IterativeBeamSearch] = (
        [IterativeBeamSearch(search)] if has_beam(search) else []
    )
    if search.params.strategy == "fixed":
        return Plan(search, beams, [GuidedIteratedGreedy(search)])
    return Plan(search, [Enumeration(search), *beams], [kind(search) for kind in _kinds(search)])


def _kinds(search: Search) -> list[type[Improver]]:
    problem, data = search.instance, search.evaluator.data
    if isinstance(data, Edges):
        return [OrOpt]
    if not isinstance(problem, Instance) or problem.no_wait:
        return [Annealing]
    if not has_beam(search):  # Where all jobs weigh the same, rebuilding with swaps does better.
        uneven = np.ptp(data.weights) or data.setups.size
        return [GuidedIteratedGreedy, Annealing] if uneven else [GuidedIteratedGreedy]
    if isinstance(data, Shop) and not data.summed:
        return [GuidedIteratedGreedy]
    return [GuidedIteratedGreedy, LargeNeighbourhoodSearch]
