"""Two quickly found sequences with which a page compares any other: NEH's, and a very good one."""

from bbeda_core.algorithms.neh import neh_evaluations
from bbeda_core.engine import ALGORITHMS, Budget, Params
from bbeda_core.jit import Ints
from bbeda_core.problems import catalog
from bbeda_core.problems.problem import Problem

_MOST_OPERATIONS = 2 * 10**9  # evaluations x machines: about a second
_MOST_SECONDS = 2


def neh_sequence(instance: Problem) -> Ints:
    """Return the sequence that the NEH heuristic builds."""
    return ALGORITHMS["neh"](instance, Params()).run().sequence


def quick_best_sequence(instance: Problem) -> Ints:
    """Return a known optimal sequence, or else the best of a short run of `tuned`.

    It is always the same sequence, unless the time limit cuts the run short.
    """
    if (optimal := catalog.optimal_sequence(instance)) is not None:
        return optimal
    params = Params.preset("tuned")
    searching = min(
        2_000 * instance.jobs**3, _MOST_OPERATIONS * instance.jobs // instance.operations
    )
    evaluations = params.population + neh_evaluations(instance.jobs) + searching
    search = ALGORITHMS["bbeda"](instance, params, Budget("evaluations", evaluations))
    while not search.finished and search.seconds < _MOST_SECONDS:
        search.step()
    return search.result().sequence
