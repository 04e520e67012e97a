"""Steps 3.1 and 3.2: the dominance and dependency matrices, which count the elite (section 3.1)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbeda_core.engine import Frame
from bbeda_core.jit import Floats, Jobs, kernel

Tally = NDArray[np.int32]
LOOKUP_SIZE = 2048  # With more sequences counted, the roulette does without `Wheel.lookup`.
_MOST_ELITES_IN_A_SNAPSHOT = 32
COUNTS = "\0counts"  # the key of the `Snapshot` in a frame; no matrix of a user can be named so


class Matrices(NamedTuple):
    """The two matrices, as counts."""

    dominance: Tally  # [position, job]: how often the job stood there (eq. 8)
    dependency: Tally  # [left, job]: how often the job came directly after `left` (eq. 11)
    counted: int  # how many sequences went in

    def probabilities(self) -> tuple[Floats, Floats]:
        """Return dominance and dependency as shares of the sequences counted (eqs. 9 and 12)."""
        return self.dominance / max(self.counted, 1), self.dependency / max(self.counted, 1)


class Snapshot(NamedTuple):
    """The model at one moment, held as the sequences counted: far smaller than two matrices."""

    jobs: int
    elites: tuple[Jobs, ...] = ()  # one for each generation since the refresh, or since `base`
    base: Matrices | None = None  # the older counts, where refreshes are far apart

    def matrices(self) -> Matrices:
        """Rebuild the matrices."""
        base = self.base or _empty(self.jobs)
        dominance, dependency = base.dominance.copy(), base.dependency.copy()
        for elite in self.elites:
            np.add.at(dominance, (np.arange(self.jobs), elite), 1)
            np.add.at(dependency, (elite[:, :-1], elite[:, 1:]), 1)
        return Matrices(dominance, dependency, base.counted + sum(map(len, self.elites)))

    def member_ids(self) -> tuple[int, ...]:
        return ()

    def added_bytes(self, previous: "Snapshot | None", generations: int) -> int:
        size = sum([elite.nbytes for elite in self.elites[-generations:]])
        if self.base and not (previous and previous.base is self.base):
            size += 2 * self.base.dominance.nbytes
        return size


def counts_of(frame: Frame) -> Snapshot:
    """Return a frame's counts; empty ones if the algorithm has none."""
    return frame.state.get(COUNTS) or Snapshot(len(frame.sequence))


class Wheel(NamedTuple):
    """The roulette wheel: the matrices, and the weights with which they are combined."""

    dominance: Tally
    dependency: Tally
    counted: int
    lookup: Jobs  # [0, k, position] and [1, k, left]: the job that counted sequence k has there
    w_dep: float
    floor: float  # added to each job's CP, so that no wheel is empty


class Model:
    """The matrices of a running search."""

    def __init__(self, jobs: int) -> None:
        self.dominance, self.dependency, self.counted = _empty(jobs)
        self.snapshot = Snapshot(jobs)
        self._lookup = np.empty((2, LOOKUP_SIZE, jobs), np.int16)

    def refresh(self) -> None:
        """Clear both matrices (step 3.1)."""
        self.dominance.fill(0)
        self.dependency.fill(0)
        self.counted = 0
        self.snapshot = Snapshot(self.snapshot.jobs)

    def count(self, elite: Jobs) -> None:
        """Add the elite to both matrices (step 3.2)."""
        jobs, elites, base = self.snapshot
        if len(elites) == _MOST_ELITES_IN_A_SNAPSHOT:
            elites, base = (), Matrices(self.dominance.copy(), self.dependency.copy(), self.counted)
        self.snapshot = Snapshot(jobs, (*elites, elite.copy()), base)
        _count(elite, self.dominance, self.dependency, self._lookup, self.counted)
        self.counted += len(elite)

    def wheel(self, w_dep: float, floor: float) -> Wheel:
        """Return the wheel for these matrices. `floor` is a weight that all jobs share equally."""
        per_job = floor / self.snapshot.jobs
        return Wheel(self.dominance, self.dependency, self.counted, self._lookup, w_dep, per_job)

    def entropy(self) -> float:
        """Return the mean entropy of a position: 1 if all jobs are alike, 0 if one is certain."""
        return _entropy(self.dominance, self.counted) if self.counted else 1.0


def _empty(jobs: int) -> Matrices:
    return Matrices(np.zeros((jobs, jobs), np.int32), np.zeros((jobs, jobs), np.int32), 0)


@kernel
def _count(elite: Jobs, dominance: Tally, dependency: Tally, lookup: Jobs, counted: int) -> None:
    jobs = elite.shape[1]
    for row in range(len(elite)):
        for position in range(jobs):
            job = elite[row, position]
            follower = elite[row, position + 1] if position + 1 < jobs else -1
            dominance[position, job] += 1
            if follower >= 0:
                dependency[job, follower] += 1
            if counted + row < LOOKUP_SIZE:
                lookup[0, counted + row, position] = job
                lookup[1, counted + row, job] = follower


@kernel
def _entropy(dominance: Tally, counted: int) -> float:
    jobs, total = len(dominance), 0.0
    for position in range(jobs):
        for job in range(jobs):
            count = dominance[position, job]
            if count > 1:
                total += count * np.log(count)
    return max(0.0, np.log(counted) - total / (counted * jobs)) / np.log(max(jobs, 2))
