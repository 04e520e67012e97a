"""`BeamPass`, the base of both beam searches, and the selection of each level's best nodes.

A node is a partial sequence, and a branch adds one job to it. The guide is the estimate by which
branches are ranked.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbeda_core.jit import Ints, Jobs, Shares, inner_kernel, kernel
from bbeda_core.simd import LANES

MEMORY_LIMIT = 96 * 2**20


class Branches(NamedTuple):
    """The most promising branches of the current level that have been found so far."""

    guides: Shares  # the lower, the better
    moves: NDArray[np.int32]  # [branch]: node, job, side
    filled: Ints  # [0]: how many there are
    cutoff: Shares  # [0]: infinite until a branch has had to be dropped
    node_keys: Ints  # a hash of which jobs a node has at which side
    job_keys: Ints  # [job, side]: random
    slots: NDArray[np.int32]  # a hash table of branches; empty if duplicates may stay


class BeamPass(ABC):
    """One beam search: adds a job at a time to the `width` best nodes, and can pause anywhere."""

    sides = 1  # at which a job can be added

    def __init__(self, jobs: int, width: int, distinct: bool) -> None:
        """With `distinct`, a full level keeps only the best of nodes with the same jobs."""
        self.width, self.evaluations = width, 0
        self.exhaustive = True  # Nothing was dropped, so no better sequence was missed.
        room = 2 * width + LANES
        self._branches = Branches(
            np.zeros(room, np.float32),
            np.zeros((room, 3), np.int32),
            np.zeros(1, np.int64),
            np.full(1, np.inf, np.float32),
            np.zeros(width, np.int64),
            np.random.default_rng(0).integers(2**62, size=(jobs, 2)),
            np.empty(distinct << (3 * room // 2).bit_length(), np.int32),
        )
        self._open, self._nodes, self._expanded = jobs, 1, 0

    @property
    def finished(self) -> bool:
        return not (self._open and self._nodes)

    @abstractmethod
    def keep(self, sequence: Jobs, first: int, stop: int) -> None:
        """Fix the jobs of `sequence` outside the positions `first` to `stop`. Call it first."""

    @abstractmethod
    def best(self) -> Jobs | None:
        """Return the best sequence of a finished pass, if any was left."""

    def advance(self, allowance: int) -> int:
        """Spend at most `allowance` evaluations, one for each bound. Return how many it spent."""
        spent = 0
        while not self.finished:
            each = self.sides * self._open
            stop = min(self._nodes, self._expanded + (allowance - spent) // each)
            if stop < self._nodes:
                stop -= stop % LANES
            if stop <= self._expanded:
                break
            self._expand(stop)
            spent += each * (stop - self._expanded)
            self._expanded = stop
            if stop == self._nodes:
                self._next_level()
        self.evaluations += spent
        return spent

    @abstractmethod
    def _expand(self, stop: int) -> None:
        """Add every branch of the nodes from `_expanded` up to `stop`."""

    @abstractmethod
    def _descend(self) -> None:
        """Make the branches that are left the nodes of the next level."""

    def _next_level(self) -> None:
        branches = self._branches
        self._nodes = _close_level(branches)
        self._descend()
        self._open, self._expanded = self._open - 1, 0
        self.exhaustive &= bool(branches.cutoff[0] == np.inf)
        branches.filled[0], branches.cutoff[0] = 0, np.inf


@inner_kernel
def add_branch(branches: Branches, guide: float, node: int, job: int, side: int) -> None:
    at, moves = branches.filled[0], branches.moves
    branches.guides[at], moves[at, 0], moves[at, 1], moves[at, 2] = guide, node, job, side
    branches.filled[0] += 1


@inner_kernel
def overflows(branches: Branches) -> bool:
    """Return whether the branches must be cut down with `keep_best` before more are added."""
    return branches.filled[0] > 2 * len(branches.node_keys)


@kernel
def _close_level(branches: Branches) -> int:
    """Keep the best branches, and return how many nodes the next level has."""
    if branches.filled[0] > len(branches.node_keys):
        keep_best(branches)
    keys = np.empty(branches.filled[0], np.int64)
    for at in range(len(keys)):
        keys[at] = _key(branches, at)
    for at in range(len(keys)):
        branches.node_keys[at] = keys[at]
    return len(keys)


@inner_kernel
def _key(branches: Branches, at: int) -> int:
    node, job, side = branches.moves[at, 0], branches.moves[at, 1], branches.moves[at, 2]
    return branches.node_keys[node] ^ branches.job_keys[job, side]


@inner_kernel
def _mark_duplicates(branches: Branches) -> int:
    """Of branches with the same jobs, rule out all but the best. Return how many are left."""
    guides, slots, left = branches.guides, branches.slots, 0
    for slot in range(len(slots)):
        slots[slot] = -1
    for at in range(branches.filled[0]):
        key = _key(branches, at)
        slot = key & (len(slots) - 1)
        while slots[slot] >= 0 and _key(branches, slots[slot]) != key:
            slot = (slot + 1) & (len(slots) - 1)
        if slots[slot] < 0:
            slots[slot], left = at, left + 1
        elif guides[at] < guides[slots[slot]]:
            guides[slots[slot]], slots[slot] = np.inf, at
        else:
            guides[at] = np.inf
    return left


@kernel
def keep_best(branches: Branches) -> None:
    """Drop the branches that the level has no room for.

    The others stay in order, so that similar nodes share a SIMD vector.
    """
    guides, moves, count, cutoff, node_keys, _, slots = branches
    width = len(node_keys)
    if len(slots) and _mark_duplicates(branches) < width:
        cutoff[0] = min(cutoff[0], np.finfo(np.float32).max)
    else:
        cutoff[0] = _smallest(guides[: count[0]].copy(), width)
    ties, kept = width, 0
    for at in range(count[0]):
        ties -= guides[at] < cutoff[0]
    for at in range(count[0]):
        guide = guides[kept] = guides[at]
        for part in range(3):
            moves[kept, part] = moves[at, part]
        tied = (guide == cutoff[0]) & (ties > 0)
        ties -= tied
        kept += tied | (guide < cutoff[0])
    count[0] = kept


@inner_kernel
def _smallest(values: Shares, rank: int) -> float:
    """Return the value of that rank, from 1, by quickselect. `np.partition` is slower here."""
    count = len(values)
    while True:
        pivot, below, equal = values[count // 2], 0, 0
        for at in range(count):
            below += values[at] < pivot
            equal += values[at] == pivot
        if below < rank <= below + equal:
            return pivot
        upwards, kept = rank > below, 0
        for at in range(count):
            value = values[kept] = values[at]
            kept += (value != pivot) & ((value > pivot) == upwards)
        count, rank = kept, rank - upwards * (below + equal)
