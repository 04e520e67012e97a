"""Two schedules to judge any other by."""

from bbeda_core.problem.instance import Instance
from bbeda_core.problem.schedule import Schedule
from bbeda_core.search.algorithms import solve
from bbeda_core.search.bbeda import BBEDA
from bbeda_core.search.insertion import neh_evaluations
from bbeda_core.search.params import Params
from bbeda_core.search.stop import Budget

_MOST_OPERATIONS = 2 * 10**9  # evaluations x machines: about a second
_MOST_SECONDS = 2


def neh_schedule(instance: Instance) -> Schedule:
    return Schedule.of(instance, solve(instance, algorithm="neh").sequence)


def quick_best_schedule(instance: Instance) -> Schedule:
    """From a short run of `tuned`. Unless the clock cuts it short, it always gives the same."""
    params = Params.preset("tuned")
    searching = min(2_000 * instance.jobs**3, _MOST_OPERATIONS // instance.machines)
    evaluations = params.population + neh_evaluations(instance.jobs) + searching
    search = BBEDA(instance, params, Budget("evaluations", evaluations))
    while not search.finished and search.seconds < _MOST_SECONDS:
        search.step()
    return Schedule.of(instance, search.result().sequence)
