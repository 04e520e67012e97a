"""The NEH heuristic (Nawaz, Enscore and Ham, 1983), with which several algorithms start."""

import numpy as np

from bbeda_core.engine import Evaluated, Search
from bbeda_core.problems.insertion import insert_best


def neh(search: Search) -> Evaluated:
    """Build one sequence by inserting the jobs one by one, each in its best place.

    Each place tried costs the search an evaluation. Jobs for which there is no budget or time left
    are appended.
    """
    sequence, data = search.evaluator.priority(), search.evaluator.data
    jobs = len(sequence)
    for length in range(jobs):
        appended = length + 1 < jobs  # Then the whole sequence needs one more evaluation.
        if length + 1 + appended > search.evaluations_left() or search.must_stop():
            search.evaluations += 1
            return Evaluated(sequence[None], search.evaluator.costs(sequence[None]))
        cost = insert_best(data, sequence, length, int(sequence[length]))
        search.evaluations += length + 1
    search.evaluator.check()
    return Evaluated(sequence[None], np.array([cost], data.scanned.dtype))


def neh_evaluations(jobs: int) -> int:
    """Return the evaluations that `neh` spends on so many jobs."""
    return jobs * (jobs + 1) // 2
