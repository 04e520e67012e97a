"""Two schedules to judge any other by."""

from bbeda_core.problem.instance import Instance
from bbeda_core.problem.schedule import Schedule
from bbeda_core.search.algorithms import solve
from bbeda_core.search.compiled import narrowest_times
from bbeda_core.search.insertion import neh, neh_evaluations
from bbeda_core.search.params import Params

_MOST_OPERATIONS = 2 * 10**9  # evaluations x machines: about a second


def neh_schedule(instance: Instance) -> Schedule:
    return Schedule.of(instance, neh(narrowest_times(instance.ticks))[0])


def quick_best_schedule(instance: Instance) -> Schedule:
    """From a short run of `tuned`, which gives the same answer every time."""
    params = Params.preset("tuned")
    search = min(2_000 * instance.jobs**3, _MOST_OPERATIONS // instance.machines)
    evaluations = params.population + neh_evaluations(instance.jobs) + search
    return Schedule.of(instance, solve(instance, params, evaluations=evaluations).sequence)
