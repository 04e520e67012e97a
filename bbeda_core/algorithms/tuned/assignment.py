"""The cheapest way to give each node a successor: a lower bound for a round, and its duals.

SciPy's solver gives no duals, and cannot be stopped.
"""

from collections.abc import Callable

import numpy as np

from bbeda_core.jit import Ints, kernel

_FAR = 2**62


def potentials(lengths: Ints, must_stop: Callable[[], bool]) -> Ints:
    """[0, from] + [1, to] never exceeds that edge's length, so their sum bounds any round."""
    nodes = len(lengths)
    duals, owners = np.zeros((2, nodes), np.int64), np.full(nodes, -1)
    for node in range(nodes if nodes > 1 else 0):
        if must_stop():
            break
        _assign(lengths, node, duals, owners)
    return duals


@kernel
def _assign(lengths: Ints, node: int, duals: Ints, owners: Ints) -> None:
    """One step of the Hungarian method: the shortest augmenting path from `node`."""
    nodes = len(lengths)
    reach, via, seen = np.full(nodes, _FAR), np.full(nodes, -1), np.full(nodes, 0)
    row, column, distance = node, -1, 0
    while row >= 0:
        nearest, least = -1, _FAR
        for other in range(nodes):
            if not seen[other]:
                through = distance + lengths[row, other] - duals[0, row] - duals[1, other]
                if other != row and through < reach[other]:
                    reach[other], via[other] = through, column
                if reach[other] < least:
                    nearest, least = other, reach[other]
        column, distance, seen[nearest], row = nearest, least, 1, owners[nearest]
    duals[0, node] += distance
    for other in range(nodes):
        if seen[other] and other != column:
            duals[0, owners[other]] += distance - reach[other]
            duals[1, other] -= distance - reach[other]
    while column >= 0:
        before = via[column]
        owners[column], column = node if before < 0 else owners[before], before
