"""Two sequences to judge any other by."""

from bbeda_core.kernels.compiled import Ints
from bbeda_core.problem import catalog
from bbeda_core.problem.problem import Problem
from bbeda_core.search.algorithms import ALGORITHMS
from bbeda_core.search.budget import Budget
from bbeda_core.search.neh import neh_evaluations
from bbeda_core.search.params import Params
from bbeda_core.search.tuned.additions import ExtendedBBEDA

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
    search = ExtendedBBEDA(instance, params, Budget("evaluations", evaluations))
    while not search.finished and search.seconds < _MOST_SECONDS:
        search.step()
    return search.result().sequence
