"""What a block causes: sequences that lack it are given it, and each is compared with itself.

All of this is done on copies of what the history holds, so it cannot change a run.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.algorithms.block_records import FLOATING
from bbeda_core.algorithms.graft.edges import Topology
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.neighbours import having
from bbeda_core.jit import Floats, Ints, Jobs
from bbeda_core.problems.problem import Problem

FEWEST_HOSTS, MOST_HOSTS = 5, 40
RANDOM_BLOCKS = 4  # for each host
_MOST_OPERATIONS = 400_000  # in the hosts together: large problems get fewer
_MOST_FRAMES_SEARCHED = 200


class Trial(NamedTuple):
    """A row for each host. A change is its cost after less its cost before, in the user's unit."""

    hosts: Jobs
    random_blocks: Ints  # [host, block, offset]
    changes: Floats
    random_changes: Floats  # the mean over the host's random blocks

    @property
    def advantages(self) -> Floats:
        """Above 0 where the block did better than random ones."""
        return self.random_changes - self.changes


def trial(block_history: BlockHistory, row: int) -> Trial | None:
    """None where too few sequences lack the block. Raises where a cost cannot be computed."""
    problem, blocks = block_history.result.instance, block_history.blocks
    jobs, start = blocks.jobs_of(row), int(blocks.starts[row])
    hosts = _hosts(block_history, row)
    if len(hosts) < FEWEST_HOSTS:
        return None
    rng = np.random.default_rng([block_history.result.seed, int(blocks.ids[row])])
    shuffled = rng.random((len(hosts), RANDOM_BLOCKS, problem.jobs)).argsort(axis=2)
    random_blocks = shuffled[..., : len(jobs)]
    tried = np.concatenate([np.tile(jobs, (len(hosts), 1, 1)), random_blocks], axis=1)
    receivers = hosts.repeat(1 + RANDOM_BLOCKS, axis=0)
    after = _costs_with(problem, receivers, tried.reshape(-1, len(jobs)), start)
    ticks = after.reshape(len(hosts), -1) - problem.costs_of(hosts)[:, None]
    changes = problem.cost_in_units(ticks.astype(np.float64))
    return Trial(hosts, random_blocks, changes[:, 0], changes[:, 1:].mean(axis=1))


def _hosts(block_history: BlockHistory, row: int) -> Jobs:
    """Different members of the elite that lack the block: from its birth, and then from before."""
    problem, blocks = block_history.result.instance, block_history.blocks
    wanted = min(max(_MOST_OPERATIONS // problem.operations, FEWEST_HOSTS), MOST_HOSTS)
    birth = int(np.searchsorted(block_history.generations, blocks.born[row]))
    found: dict[bytes, Jobs] = {}
    for frame in block_history.frames[birth::-1][:_MOST_FRAMES_SEARCHED]:
        for elite in counts_of(frame).elites[-1:]:
            lacking = elite[~having(problem, elite, blocks.jobs_of(row), blocks.starts[row])]
            found |= {sequence.tobytes(): sequence for sequence in lacking}
        if len(found) >= wanted:
            break
    return np.array(list(found.values())[:wanted], np.int16)


def _costs_with(problem: Problem, hosts: Jobs, blocks: Ints, start: int) -> NDArray[Any]:
    """Each host with its row of `blocks`, the other jobs keeping their order.

    A floating block goes where its first or its last job stood, whichever costs less; on a
    symmetric tour, in the better direction.
    """
    rows, size = np.arange(len(hosts))[:, None], blocks.shape[1]
    stood = np.argsort(hosts, axis=1)[rows, blocks]
    stays = np.ones(hosts.shape, bool)
    stays[rows, stood] = False
    others = hosts[stays]
    starts, ways = [np.full((len(hosts), 1), start)], [blocks]
    if start == FLOATING:
        starts = list(np.cumsum(stays, axis=1)[rows, stood[:, [0, -1]]].T[..., None])
        ways += [blocks[:, ::-1]] * Topology.of(problem).reversible
    costs = []
    for first in starts:
        offsets = np.arange(problem.jobs) - first
        inside = (offsets >= 0) & (offsets < size)
        for way in ways:
            children = np.empty_like(hosts)
            children[inside], children[~inside] = way.ravel(), others
            costs.append(problem.costs_of(children))
    return np.min(costs, axis=0)
