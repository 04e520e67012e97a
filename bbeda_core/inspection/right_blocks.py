"""Judge which blocks are right, and how often a random block would be."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from math import perm
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbeda_core.algorithms.bbeda.archive import Blocks
from bbeda_core.algorithms.block_records import FLOATING
from bbeda_core.inspection.block_history import Mask, blocks_in, blocks_in_answer
from bbeda_core.problems.answer import known_answer
from bbeda_core.problems.problem import Problem

FEWEST_SEEDS = 2  # other seeds that must have a block: short blocks often turn up once by chance


class Evidence(Enum):
    """What a block is judged by, strongest first."""

    ANSWER = auto()  # the problem's known answer; only this proves a block wrong
    OPTIMUM = auto()  # an optimal sequence that the run reached
    SEEDS = auto()  # the best sequences of other seeds


class Tally(NamedTuple):
    """How many of some blocks are right."""

    right: int
    total: int
    chance: float  # the probability that a random block is right, averaged over their sizes


@dataclass(frozen=True, eq=False)
class Criterion:
    """What makes a block right: the known answer, or being in `least` of the `sequences`."""

    problem: Problem
    evidence: Evidence
    sequences: Sequence[NDArray[Any]] = ()
    least: int = 1

    def right(self, blocks: Blocks) -> Mask:
        """Return which of the blocks are right."""
        if answer := known_answer(self.problem):
            return blocks_in_answer(answer, blocks)
        found = [blocks_in(self.problem, sequence, blocks) for sequence in self.sequences]
        return np.asarray(np.sum(found, axis=0) >= self.least)

    def chance(self, length: int, floating: bool) -> float:
        """Return the exact share of all possible blocks of this length that are right."""
        if answer := known_answer(self.problem):
            return answer.chance(length, floating)
        counts = Counter[tuple[int, bytes]]()
        for sequence in self.sequences:
            counts.update(set(_blocks_of(self.problem, sequence, length, floating)))
        jobs = self.problem.jobs
        possible = perm(jobs, length) * (1 if floating else jobs - length + 1)
        return sum(count >= self.least for count in counts.values()) / possible

    def tally(self, blocks: Blocks) -> Tally:
        """Count the right ones among one or more blocks."""
        kinds = Counter(
            zip(blocks.lengths.tolist(), (blocks.starts == FLOATING).tolist(), strict=True)
        )
        expected = sum(count * self.chance(*kind) for kind, count in kinds.items())
        return Tally(int(self.right(blocks).sum()), kinds.total(), expected / kinds.total())


def criterion_for(
    problem: Problem, seed: int, optimum: NDArray[Any] | None, bests: Mapping[int, NDArray[Any]]
) -> Criterion | None:
    """Return the strongest criterion at hand for one run's blocks, or None if there is none.

    `optimum` is the run's best sequence if that is proven optimal. `bests` has the best sequence
    by seed; that of the run's own `seed` is left out, since its blocks helped to build it.
    """
    if known_answer(problem):
        return Criterion(problem, Evidence.ANSWER)
    if optimum is not None:
        return Criterion(problem, Evidence.OPTIMUM, [optimum])
    others = [best for other, best in bests.items() if other != seed]
    if len(others) < FEWEST_SEEDS:
        return None
    return Criterion(problem, Evidence.SEEDS, others, FEWEST_SEEDS)


def _blocks_of(
    problem: Problem, sequence: NDArray[Any], length: int, floating: bool
) -> Iterator[tuple[int, bytes]]:
    """Yield the start and the jobs of each block of this length that the sequence has."""
    jobs = sequence.astype(np.int16)
    if floating and problem.closed:
        jobs = np.append(jobs, jobs[: length - 1])
    for directed in (jobs, jobs[::-1]) if floating and problem.reversible else (jobs,):
        for start in range(len(jobs) - length + 1):
            yield FLOATING if floating else start, directed[start : start + length].tobytes()
