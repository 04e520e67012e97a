"""GOMEA's model: which jobs keep their order and stay close, joined into a tree of groups."""

from typing import NamedTuple

import numpy as np

from bbeda_core.jit import Floats, Ints, Jobs, kernel


class Tree(NamedTuple):
    leaves: Jobs  # the jobs, with every group side by side
    joins: Floats  # the mean linkage of the two groups that meet just before each leaf
    groups: Ints  # [group, first leaf or end]; all but the root


def linkage(keys: Floats, before: Ints) -> Floats:
    """(1 - entropy of who comes first) * (1 - mean squared distance), for each pair of jobs.

    `keys` is [member, job], and `before` is what `count_before` made of them.
    """
    size = len(keys)
    share = np.arange(size + 1) / size
    bits = -share * np.log2(np.maximum(share, 1e-300))
    products = keys.T @ keys / size
    squares = products.diagonal()
    linked: Floats = (1 - bits - bits[::-1])[before] * (
        1 - squares - squares[:, None] + 2 * products
    )
    return linked.clip(0, 1)


@kernel
def count_before(keys: Floats, before: Ints) -> None:
    """Adds to [job, other] the members in which the job comes first."""
    for member in range(len(keys)):
        for job in range(keys.shape[1]):
            key = keys[member, job]
            for other in range(keys.shape[1]):
                before[job, other] += key < keys[member, other]


def tree_of(linked: Floats) -> Tree:
    """By average linkage. It needs two jobs."""
    from scipy.cluster import hierarchy  # Slow to import.
    from scipy.spatial.distance import squareform

    merges = hierarchy.linkage(1 - squareform(linked, checks=False), "average")
    jobs = len(linked)
    sizes = [1] * jobs + merges[:, 3].astype(int).tolist()
    firsts, joins = [0] * len(sizes), np.zeros(jobs)
    for node, (left, right, distance, _) in reversed(list(enumerate(merges.tolist(), jobs))):
        firsts[int(left)] = firsts[node]
        firsts[int(right)] = seam = firsts[node] + sizes[int(left)]
        joins[seam] = 1 - distance
    groups = np.column_stack([firsts, np.add(firsts, sizes)])[:-1]
    return Tree(np.argsort(firsts[:jobs]).astype(np.int16), joins.clip(0, 1), groups)
