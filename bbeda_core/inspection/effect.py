"""Measure a block's effect by inserting it into sequences that lack it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.algorithms.block_records import FLOATING
from bbeda_core.errors import BBEDAError
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.jit import Floats, Ints, Jobs
from bbeda_core.problems.problem import Problem

FEWEST_PARENTS, MOST_PARENTS = 5, 40
RANDOM_BLOCKS = 4  # for each parent
_MOST_OPERATIONS = 400_000  # in the parents together: large problems get fewer
_MOST_FRAMES_SEARCHED = 200


class BlockEffect(NamedTuple):
    """What inserting a block did to each parent, and what inserting random blocks did."""

    parents: Jobs  # sequences that lack the block
    random_blocks: Ints  # [parent, block, offset]
    changes: Floats  # [parent]: its cost with the block less its cost before, in the user's unit
    random_changes: Floats  # [parent]: the mean change from its random blocks

    @property
    def advantages(self) -> Floats:
        """By how much the block did better than random ones, for each parent."""
        return self.random_changes - self.changes


def measure_effect(history: BlockHistory, row: int) -> BlockEffect | None:
    """Insert the block, and random blocks of its size, into copies of elite sequences.

    Return None if too few of those lack the block. Raise if the problem cannot compute costs, or
    forbids too many; a parent counts only if it is allowed with each of the blocks.
    """
    problem, blocks = history.problem, history.blocks
    jobs, start = blocks.jobs_of(row), int(blocks.starts[row])
    parents = _parents(history, row)
    if len(parents) < FEWEST_PARENTS:
        return None
    rng = np.random.default_rng([history.result.seed, int(blocks.ids[row])])
    shuffled = rng.random((len(parents), RANDOM_BLOCKS, problem.jobs)).argsort(axis=2)
    random_blocks = shuffled[..., : len(jobs)]
    inserted = np.concatenate([np.tile(jobs, (len(parents), 1, 1)), random_blocks], axis=1)
    copies = parents.repeat(1 + RANDOM_BLOCKS, axis=0)
    after = _costs_with(problem, copies, inserted.reshape(-1, len(jobs)), start)
    before, after = problem.costs_of(parents)[:, None], after.reshape(len(parents), -1)
    allowed = np.isfinite(np.hstack([before, after])).all(axis=1)
    if allowed.sum() < FEWEST_PARENTS:
        raise BBEDAError("Too many of the sequences with and without the block are forbidden.")
    changes = problem.cost_in_units((after[allowed] - before[allowed]).astype(np.float64))
    return BlockEffect(
        parents[allowed], random_blocks[allowed], changes[:, 0], changes[:, 1:].mean(axis=1)
    )


def _parents(history: BlockHistory, row: int) -> Jobs:
    """Return distinct elite sequences that lack the block, going back from its birth."""
    wanted = min(max(_MOST_OPERATIONS // history.problem.operations, FEWEST_PARENTS), MOST_PARENTS)
    birth = int(np.searchsorted(history.generations, history.blocks.born[row]))
    found: dict[bytes, Jobs] = {}
    for frame in history.frames[birth::-1][:_MOST_FRAMES_SEARCHED]:
        for elite in counts_of(frame).elites[-1:]:
            found |= {member.tobytes(): member for member in elite[~history.found_in(elite, row)]}
        if len(found) >= wanted:
            break
    return np.array(list(found.values())[:wanted], np.int16)


def _costs_with(problem: Problem, parents: Jobs, blocks: Ints, start: int) -> NDArray[Any]:
    """Return each parent's cost with its row of `blocks` inserted. Other jobs keep their order.

    A floating block goes where its first or its last job was, whichever costs less; on a
    symmetric tour, in the better direction.
    """
    rows, size = np.arange(len(parents))[:, None], blocks.shape[1]
    positions = np.argsort(parents, axis=1)[rows, blocks]
    stays = np.ones(parents.shape, bool)
    stays[rows, positions] = False
    others = parents[stays]
    starts, directions = [np.full((len(parents), 1), start)], [blocks]
    if start == FLOATING:
        starts = list(np.cumsum(stays, axis=1)[rows, positions[:, [0, -1]]].T[..., None])
        directions += [blocks[:, ::-1]] * problem.reversible
    costs = []
    for first in starts:
        offsets = np.arange(problem.jobs) - first
        inside = (offsets >= 0) & (offsets < size)
        for directed in directions:
            children = np.empty_like(parents)
            children[inside], children[~inside] = directed.ravel(), others
            costs.append(problem.costs_of(children))
    return np.min(costs, axis=0)
