"""Which blocks and links a sequence has, in NumPy, so that no view waits for a kernel."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.algorithms.block_records import FLOATING
from bbeda_core.algorithms.graft.edges import Topology
from bbeda_core.problems.problem import Problem

Truths = NDArray[np.bool_]


def linked(problem: Problem, steps: NDArray[Any]) -> Truths:
    """Whether a job that stands so many positions after another one follows it directly.

    A tour goes on past its end, and on a symmetric one the direction does not count.
    """
    closed, reversible = Topology.of(problem)
    steps = np.abs(steps) if reversible else steps
    around = problem.jobs - 1 if reversible else 1 - problem.jobs
    return np.asarray((steps == 1) | (closed & (steps == around)))


def having(problem: Problem, sequences: NDArray[Any], jobs: NDArray[Any], start: int) -> Truths:
    """Which of the sequences have this block: at its start, or anywhere if it floats."""
    if start != FLOATING:
        return np.asarray((sequences[:, start : start + len(jobs)] == jobs).all(axis=1))
    places = np.argsort(sequences, axis=1)[:, jobs]
    return np.asarray(linked(problem, np.diff(places, axis=1)).all(axis=1))
