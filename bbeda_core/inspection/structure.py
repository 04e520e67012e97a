"""What is known about a problem before any search, and how much of it an archive has found."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bbeda_core.algorithms.bbeda.roulette import NO_JOB
from bbeda_core.errors import BBEDAError
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.block_statistics import archive_edges
from bbeda_core.inspection.neighbours import Truths, linked
from bbeda_core.jit import Floats, Ints, Jobs
from bbeda_core.problems.catalog import optimal_sequence
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.tour.tour import Tour

OPTIMUM = "Optimum"
MOST_SOLVED = 60  # items; the exact solver takes about a second for so many
_MOST_SECONDS = 10


class Structure(NamedTuple):
    """Links that are known to be good: those of an optimal sequence, or those within a family."""

    name: str
    order: Ints  # the jobs, so that those links lie along a matrix's diagonal
    groups: Ints | None = None  # of each job, where the structure is its family

    def has(self, problem: Problem, lefts: Ints | Jobs, rights: Ints | Jobs) -> Truths:
        if self.groups is not None:
            return np.asarray(self.groups[lefts] == self.groups[rights])
        places = np.argsort(self.order)
        return linked(problem, places[rights] - places[lefts])


class Discovery(NamedTuple):
    """An entry for each mining that the history kept. Shares are from 0 to 1; NaN for no link."""

    generations: Ints
    archive: Floats  # share of the archive's links that belong to the structure
    best: Floats  # the same for the best sequence so far
    reached: Floats  # share of the jobs that the archive has in such a link
    chance: float  # share of all possible links


def structure_names(problem: Problem) -> list[str]:
    """What may be known. Nothing is solved yet."""
    from bbeda_core.problems.exact import solvable

    grouped = 1 < len(set(problem.families)) < problem.jobs
    small = problem.jobs <= MOST_SOLVED and solvable(problem)
    optimum = problem.jobs > 2 and (small or optimal_sequence(problem) is not None)
    return ["Clusters" if isinstance(problem, Tour) else "Families"] * grouped + [OPTIMUM] * optimum


@lru_cache(maxsize=8)
def structure_named(problem: Problem, name: str) -> Structure | None:
    """None where the exact solver gave up."""
    from bbeda_core.problems.exact import solve_exactly

    if name != OPTIMUM:
        groups = np.unique(problem.families, return_inverse=True)[1]
        return Structure(name, np.argsort(groups, kind="stable"), groups)
    known = optimal_sequence(problem)
    try:
        return Structure(name, solve_exactly(problem, _MOST_SECONDS) if known is None else known)
    except BBEDAError:
        return None


def known_structures(problem: Problem) -> tuple[Structure, ...]:
    return tuple(filter(None, (structure_named(problem, n) for n in structure_names(problem))))


def discovery(block_history: BlockHistory, structure: Structure) -> Discovery:
    problem, count = block_history.result.instance, len(block_history.openings)
    jobs = block_history.blocks.jobs[block_history.observed]
    sighting, offset = np.nonzero(jobs[:, 1:] != NO_JOB)
    lefts, rights = jobs[sighting, offset], jobs[sighting, offset + 1]
    archives, good = block_history.observed_in[sighting], structure.has(problem, lefts, rights)
    with np.errstate(invalid="ignore"):
        shares = np.bincount(archives, good, count) / np.bincount(archives, minlength=count)
    touched = np.zeros((count, problem.jobs), bool)
    touched[archives[good], lefts[good]] = touched[archives[good], rights[good]] = True

    best = np.array([block_history.frames[opening].sequence for opening in block_history.openings])
    best = np.column_stack([best, best[:, 0]]) if isinstance(problem, Tour) else best
    in_best = structure.has(problem, best[:, :-1], best[:, 1:]).mean(axis=1)
    chance = structure.has(problem, *np.nonzero(~np.eye(problem.jobs, dtype=bool))).mean()
    # The first archive is generation 0's, before any mining.
    generations = archive_edges(block_history)[1:-1]
    return Discovery(generations, shares[1:], in_best[1:], touched.mean(axis=1)[1:], float(chance))
