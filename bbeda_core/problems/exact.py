"""An exact solver for the travelling salesman problem, which a no-wait makespan is too.

It solves an integer program that at first allows subtours, and then forbids each subtour that
turns up (Dantzig, Fulkerson and Johnson, 1954).
"""

from time import monotonic

import numpy as np
from numpy.typing import NDArray

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.ticks import Ticks

MAX_ITEMS = 200
_LONGEST_EDGE = 10**9  # The solver works in floats, with tolerances.


def shortest_tour(distances: Ticks, seconds: float) -> NDArray[np.int64]:
    """Return a shortest tour that begins at city 0, or raise BBEDAError after `seconds`."""
    from scipy.optimize import Bounds, LinearConstraint, milp  # Slow to import.
    from scipy.sparse import csgraph, csr_array

    size, deadline = len(distances), monotonic() + seconds
    if size < 3:
        return np.arange(size)
    if distances.max() > _LONGEST_EDGE:
        raise BBEDAError("The exact solver needs fewer digits. Use a larger unit or round.")
    symmetric = np.array_equal(distances, distances.T)
    tails, heads = np.triu_indices(size, 1) if symmetric else np.nonzero(1 - np.eye(size))
    ones, edges = np.ones(len(tails)), np.arange(len(tails))
    leave, enter = (csr_array((ones, (ends, edges)), (size, len(edges))) for ends in (tails, heads))
    if symmetric:
        constraints = [LinearConstraint(leave + enter, 2, 2)]
    else:
        constraints = [LinearConstraint(leave, 1, 1), LinearConstraint(enter, 1, 1)]
    while True:
        answer = milp(
            distances[tails, heads],
            constraints=constraints,
            integrality=ones,
            bounds=Bounds(0, 1),
            options={"mip_rel_gap": 0, "time_limit": max(deadline - monotonic(), 1e-9)},
        )
        if not answer.success:
            raise BBEDAError(f"The exact solver gave up: {answer.message}")
        taken, adjacent = answer.x > 0.5, np.zeros((size, size), bool)
        adjacent[tails[taken], heads[taken]] = True
        subtours, subtour_of = csgraph.connected_components(csr_array(adjacent), directed=False)
        if subtours == 1:
            return _follow_edges(adjacent | adjacent.T if symmetric else adjacent)
        members = subtour_of == np.arange(subtours)[:, None]
        inside = csr_array(members[:, tails] & members[:, heads], dtype=float)
        constraints.append(LinearConstraint(inside, ub=members.sum(axis=1) - 1))


def _follow_edges(adjacent: NDArray[np.bool_]) -> NDArray[np.int64]:
    order = [0]
    while len(order) < len(adjacent):
        neighbours = np.flatnonzero(adjacent[order[-1]]).tolist()
        order.append(next(city for city in neighbours if city not in order))
    return np.array(order, np.int64)
