"""Two sequences to judge any other by."""

from bbeda_core.algorithms.neh import neh_evaluations
from bbeda_core.engine.budget import Budget
from bbeda_core.engine.parameters import Params
from bbeda_core.engine.registry import ALGORITHMS
from bbeda_core.jit import Ints
from bbeda_core.problems import catalog
from bbeda_core.problems.problem import Problem

_MOST_OPERATIONS = 2 * 10**9  # evaluations x machines: about a second
_MOST_SECONDS = 2


def neh_sequence(instance: Problem) -> Ints:
    return ALGORITHMS["neh"](instance, Params()).run().sequence


def quick_best_sequence(instance: Problem) -> Ints:
    """A known optimum, or from a short run of `tuned`: always the same, unless time cuts it."""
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
