"""The edges of a problem that are known to be good, and how many of them an archive has found."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bbeda_core.algorithms.bbeda.roulette import NO_JOB
from bbeda_core.errors import BBEDAError
from bbeda_core.inspection.block_history import BlockHistory, Mask, is_edge
from bbeda_core.jit import Floats, Ints, Jobs
from bbeda_core.problems.catalog import optimal_sequence
from bbeda_core.problems.problem import Problem

OPTIMUM = "Optimum"
MOST_SOLVED = 60  # items; the exact solver takes about a second for so many
_MOST_SECONDS = 10


class Structure(NamedTuple):
    """Edges that are known to be good: those of an optimal sequence, or those within a family."""

    name: str
    order: Ints  # the jobs, ordered so that those edges lie along a matrix's diagonal
    groups: Ints | None = None  # each job's family; None for an optimal sequence

    def has(self, problem: Problem, lefts: Ints | Jobs, rights: Ints | Jobs) -> Mask:
        """Return which of the edges from `lefts` to `rights` belong to the structure."""
        if self.groups is not None:
            return np.asarray(self.groups[lefts] == self.groups[rights])
        positions = np.argsort(self.order)
        return is_edge(problem, positions[rights] - positions[lefts])


class KnownEdges(NamedTuple):
    """How much of a structure was found, at each kept mining. Shares are 0 to 1, or NaN."""

    generations: Ints
    archive: Floats  # share of the archive's edges that belong to the structure
    best: Floats  # the same for the best sequence so far
    covered: Floats  # share of the jobs that the archive has in such an edge
    chance: float  # share of all possible edges that belong to the structure


def structure_names(problem: Problem) -> list[str]:
    """Return the names of the structures that the problem may have, without solving it."""
    grouped = 1 < len(set(problem.families)) < problem.jobs
    small = problem.jobs <= MOST_SOLVED and problem.exactly_solvable
    optimum = problem.jobs > 2 and (small or optimal_sequence(problem) is not None)
    return [problem.families_noun.capitalize()] * grouped + [OPTIMUM] * optimum


@lru_cache(maxsize=8)
def structure_named(problem: Problem, name: str) -> Structure | None:
    """Return one of `structure_names`, or None if the exact solver runs out of time."""
    if name != OPTIMUM:
        groups = np.unique(problem.families, return_inverse=True)[1]
        return Structure(name, np.argsort(groups, kind="stable"), groups)
    known = optimal_sequence(problem)
    try:
        return Structure(name, problem.solve_exactly(_MOST_SECONDS) if known is None else known)
    except BBEDAError:
        return None


def known_structures(problem: Problem) -> tuple[Structure, ...]:
    """Return all structures of the problem, solving it exactly if need be."""
    return tuple(filter(None, (structure_named(problem, n) for n in structure_names(problem))))


def known_edges(history: BlockHistory, structure: Structure) -> KnownEdges:
    """Return the shares of the archive's and the best sequence's edges that are known ones."""
    problem, count = history.problem, len(history.first_frames)
    jobs = history.blocks.jobs[history.observed]
    observation, offset = np.nonzero(jobs[:, 1:] != NO_JOB)
    lefts, rights = jobs[observation, offset], jobs[observation, offset + 1]
    archives, good = history.observed_in[observation], structure.has(problem, lefts, rights)
    with np.errstate(invalid="ignore"):
        shares = np.bincount(archives, good, count) / np.bincount(archives, minlength=count)
    touched = np.zeros((count, problem.jobs), bool)
    touched[archives[good], lefts[good]] = touched[archives[good], rights[good]] = True
    covered = touched.mean(axis=1)

    best = np.array([history.frames[k].sequence for k in history.first_frames])
    best = np.column_stack([best, best[:, 0]]) if problem.closed else best
    in_best = structure.has(problem, best[:, :-1], best[:, 1:]).mean(axis=1)
    chance = float(structure.has(problem, *np.nonzero(~np.eye(problem.jobs, dtype=bool))).mean())
    return KnownEdges(history.mining_generations, shares[1:], in_best[1:], covered[1:], chance)
