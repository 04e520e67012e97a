"""What all beam searches share: a pass that can pause anywhere, and choosing the best few."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbeda_core.jit import Ints, Jobs, Shares, inner_kernel, kernel
from bbeda_core.simd import LANES

MEMORY_LIMIT = 96 * 2**20


class Extensions(NamedTuple):
    """The most promising ways found so far to add a job to a level's nodes."""

    guides: Shares  # the lower, the better
    moves: NDArray[np.int32]  # [extension]: node, job, side
    filled: Ints  # [0]: how many there are
    cutoff: Shares  # [0]: infinite until an extension has had to be dropped
    node_keys: Ints  # a hash of which jobs a node has at which side
    job_keys: Ints  # [job, side]: random
    slots: NDArray[np.int32]  # a hash table of extensions; empty if twins may stay


class BeamPass(ABC):
    """Adds one job at a time to the `width` most promising partial sequences."""

    sides = 1  # at which a job can be added

    def __init__(self, jobs: int, width: int, distinct: bool) -> None:
        """With `distinct`, a full level keeps only the best of nodes with the same jobs."""
        self.width, self.evaluations = width, 0
        self.exhaustive = True  # Nothing was dropped, so no better sequence was missed.
        room = 2 * width + LANES
        self._extensions = Extensions(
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
        """Before it starts: search only the order of the jobs from `first` up to `stop`."""

    @abstractmethod
    def best(self) -> Jobs | None:
        """Once finished: the best sequence, if any was left."""

    def advance(self, allowance: int) -> int:
        """Spend at most so many evaluations, one for each bound, and say how many."""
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
        """Offer every extension of the nodes from `_expanded` up to `stop`."""

    @abstractmethod
    def _descend(self) -> None:
        """Make the extensions that are left the next level."""

    def _next_level(self) -> None:
        extensions = self._extensions
        self._nodes = _settle(extensions)
        self._descend()
        self._open, self._expanded = self._open - 1, 0
        self.exhaustive &= bool(extensions.cutoff[0] == np.inf)
        extensions.filled[0], extensions.cutoff[0] = 0, np.inf


@inner_kernel
def offer(extensions: Extensions, guide: float, node: int, job: int, side: int) -> None:
    at, moves = extensions.filled[0], extensions.moves
    extensions.guides[at], moves[at, 0], moves[at, 1], moves[at, 2] = guide, node, job, side
    extensions.filled[0] += 1


@inner_kernel
def crowded(extensions: Extensions) -> bool:
    return extensions.filled[0] > 2 * len(extensions.node_keys)


@kernel
def _settle(extensions: Extensions) -> int:
    if extensions.filled[0] > len(extensions.node_keys):
        keep_best(extensions)
    keys = np.empty(extensions.filled[0], np.int64)
    for at in range(len(keys)):
        keys[at] = _key(extensions, at)
    for at in range(len(keys)):
        extensions.node_keys[at] = keys[at]
    return len(keys)


@inner_kernel
def _key(extensions: Extensions, at: int) -> int:
    node, job, side = extensions.moves[at, 0], extensions.moves[at, 1], extensions.moves[at, 2]
    return extensions.node_keys[node] ^ extensions.job_keys[job, side]


@inner_kernel
def _outrate_twins(extensions: Extensions) -> int:
    """Give all but the best of each set of twins an infinite guide, and say how many are left."""
    guides, slots, left = extensions.guides, extensions.slots, 0
    for slot in range(len(slots)):
        slots[slot] = -1
    for at in range(extensions.filled[0]):
        key = _key(extensions, at)
        slot = key & (len(slots) - 1)
        while slots[slot] >= 0 and _key(extensions, slots[slot]) != key:
            slot = (slot + 1) & (len(slots) - 1)
        if slots[slot] < 0:
            slots[slot], left = at, left + 1
        elif guides[at] < guides[slots[slot]]:
            guides[slots[slot]], slots[slot] = np.inf, at
        else:
            guides[at] = np.inf
    return left


@kernel
def keep_best(extensions: Extensions) -> None:
    """Drop all that a level has no room for. They stay in order, so that kin share lanes."""
    guides, moves, count, cutoff, node_keys, _, slots = extensions
    width = len(node_keys)
    if len(slots) and _outrate_twins(extensions) < width:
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
    """The value of that rank, from 1. Quickselect without branches: `np.partition` has many."""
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
