"""Nawaz, Enscore and Ham's construction (1983), which seeds several algorithms."""

from typing import TYPE_CHECKING

from bbeda_core.jit import Jobs
from bbeda_core.problems.insertion import insert_best

if TYPE_CHECKING:
    from bbeda_core.engine.search import Search


def neh(search: "Search") -> Jobs:
    """Insert the jobs one by one, each in its best place, for an evaluation in each place.

    Jobs for which there is no budget or time left are appended.
    """
    sequence, data = search.evaluator.priority(), search.evaluator.data
    jobs = len(sequence)
    for length in range(jobs):
        appended = length + 1 < jobs  # Then the whole sequence needs one more evaluation.
        if length + 1 + appended > search.evaluations_left() or search.must_stop():
            search.evaluations += 1
            break
        insert_best(data, sequence, length, int(sequence[length]))
        search.evaluations += length + 1
    return sequence


def neh_evaluations(jobs: int) -> int:
    return jobs * (jobs + 1) // 2
