"""Proven optima of tours and no-wait makespans, to judge a search by.

Both are a shortest round. It is found as an integer program that at first allows several separate
loops, and forbids each loop that turns up (Dantzig, Fulkerson and Johnson, 1954).
"""

from math import inf
from time import monotonic

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.ticks import Ticks
from bbeda_core.problems.tour.tour import Tour

MAX_ITEMS = 200
_LONGEST_LEG = 10**9  # The solver works in floats, with tolerances.


def solvable(problem: Problem) -> bool:
    if isinstance(problem, Instance):
        a_round = problem.no_wait and problem.objective == "makespan" and not problem.has_releases
        return a_round and problem.jobs <= MAX_ITEMS
    return isinstance(problem, Tour) and problem.jobs <= MAX_ITEMS


def solve_exactly(problem: Problem, seconds: float = inf) -> NDArray[np.int64]:
    """An optimal sequence. A tour's begins at city 0. After so many `seconds`, it gives up."""
    if not solvable(problem):
        raise BBEDAError(
            "The exact solver takes tours, and no-wait makespans without release dates, of at "
            f"most {MAX_ITEMS} cities or jobs."
        )
    if isinstance(problem, Tour):
        return _shortest_round(problem.distances, seconds)
    assert isinstance(problem, Instance)
    return _shortest_round(_delays(problem), seconds)[1:] - 1


def with_optimum(problem: Problem) -> Problem:
    """The problem with its optimum as the best known cost, so that runs on it have a gap."""
    optimum = problem.cost_in_units(problem.cost_of(solve_exactly(problem)))
    return problem.replaced(best_known=optimum, proven_optimal=True)


def _delays(shop: Instance) -> Ticks:
    """From one job's start to the next one's. Row and column 0 stand for the empty shop."""
    done = np.cumsum(shop.ticks, axis=1).T
    setups = 0 if shop.setup_matrix is None else shop.setup_matrix
    between = (done[:, :, None] + setups - (done - shop.ticks.T)[:, None]).max(axis=0)
    delays = np.pad(between, (1, 0))
    delays[1:, 0] = done[-1]
    return delays


def _shortest_round(legs: Ticks, seconds: float) -> NDArray[np.int64]:
    size, deadline = len(legs), monotonic() + seconds
    if size < 3:
        return np.arange(size)
    if legs.max() > _LONGEST_LEG:
        raise BBEDAError("The exact solver needs fewer digits. Use a larger unit or round.")
    both_ways = np.array_equal(legs, legs.T)
    tails, heads = np.triu_indices(size, 1) if both_ways else np.nonzero(1 - np.eye(size))
    ones, edges = np.ones(len(tails)), np.arange(len(tails))
    leave, enter = (csr_array((ones, (ends, edges)), (size, len(edges))) for ends in (tails, heads))
    if both_ways:
        rules = [LinearConstraint(leave + enter, 2, 2)]
    else:
        rules = [LinearConstraint(leave, 1, 1), LinearConstraint(enter, 1, 1)]
    while True:
        answer = milp(
            legs[tails, heads],
            constraints=rules,
            integrality=ones,
            bounds=Bounds(0, 1),
            options={"mip_rel_gap": 0, "time_limit": max(deadline - monotonic(), 1e-9)},
        )
        if not answer.success:
            raise BBEDAError(f"The exact solver gave up: {answer.message}")
        taken, links = answer.x > 0.5, np.zeros((size, size), bool)
        links[tails[taken], heads[taken]] = True
        loops, loop_of = connected_components(csr_array(links), directed=False)
        if loops == 1:
            return _walk(links | links.T if both_ways else links)
        members = loop_of == np.arange(loops)[:, None]
        inside = csr_array(members[:, tails] & members[:, heads], dtype=float)
        rules.append(LinearConstraint(inside, ub=members.sum(axis=1) - 1))


def _walk(links: NDArray[np.bool_]) -> NDArray[np.int64]:
    order = [0]
    while len(order) < len(links):
        near = np.flatnonzero(links[order[-1]]).tolist()
        order.append(next(city for city in near if city not in order))
    return np.array(order, np.int64)
