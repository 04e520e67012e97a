"""A run of the real engine that is small enough to draw in full."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from bbeda_core.algorithms.bbeda.generation import BBEDA, Trace
from bbeda_core.engine.budget import Budget
from bbeda_core.engine.history import History
from bbeda_core.engine.parameters import Params
from bbeda_core.jit import Ints, Jobs
from bbeda_core.problems.evaluator import evaluator_for
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.problem import Problem

DEFAULT_INSTANCE = "workshop"
FEWEST_JOBS, MOST_JOBS, MOST_MACHINES = 4, 9, 10  # Step 1 tries every order.
GENERATIONS = 8  # that can be walked through; one more is run, to show where the last one leads
# The pictures hold for any value of these. The others fix their size, or which steps happen.
ADJUSTABLE = (
    "elite_share",
    "tournament_size",
    "w_dep_start",
    "w_dep_end",
    "w_dep_ramp",
    "refresh_threshold",
    "floor",
    "fill_order",
    "block_size",
    "archive_size",
)
_POPULATION, _ELITE, _SEGMENT = 12, 5, 4


class WorkedExample(NamedTuple):
    instance: Instance
    params: Params
    traces: dict[int, Trace]  # by generation, from 1
    history: History


class Landscape(NamedTuple):
    """The costs, in ticks, of all the sequences that there are."""

    costs: Ints  # each once, lowest first
    counts: Ints  # how many sequences have it
    optimal: Jobs  # one of the best sequences


def why_not(problem: Problem) -> str:
    """Empty if the steps can draw the problem in full."""
    if not isinstance(problem, Instance):
        return "These steps draw a flow shop (chapter 2 has a map)"
    if FEWEST_JOBS <= problem.jobs <= MOST_JOBS and problem.machines <= MOST_MACHINES:
        return ""
    return f"The steps fit {FEWEST_JOBS} to {MOST_JOBS} jobs on up to {MOST_MACHINES} machines"


def record_example(instance: Instance, seed: int, changes: Mapping[str, Any]) -> WorkedExample:
    """Every generation mines, builds with both rules and searches locally, so all steps show."""
    segment = min(_SEGMENT, instance.jobs - 1) / instance.jobs
    params = Params(
        population=_POPULATION,
        elite_share=_ELITE / _POPULATION,
        keep_share=0,
        tournament_size=2,
        refresh_threshold=0,
        floor=0.01 * instance.jobs,
        mode="mixed",
        block_size=2,
        mining_threshold=0,
        archive_size=2,
        candidates_per_job=1,
        local_search="mehbsa",
        local_search_start=0,
        segment_min=segment,
        segment_max=segment,
    ).changed({name: value for name, value in changes.items() if name in ADJUSTABLE})
    search = BBEDA(instance, params, Budget("chromosomes", _POPULATION * (GENERATIONS + 2)), seed)
    return WorkedExample(instance, params, traced(search), search.history)


def traced(search: BBEDA) -> dict[int, Trace]:
    """Runs it to the end. The traces are by generation, from 1."""
    search.tracing = True
    traces = {}
    while not search.finished:
        search.step()
        if search.generation:
            traces[search.generation] = search.trace
    return traces


@lru_cache(maxsize=16)
def landscape(instance: Instance) -> Landscape:
    sequences = np.zeros((1, 0), np.int16)
    for job in range(instance.jobs):
        sequences = np.concatenate([np.insert(sequences, at, job, 1) for at in range(job + 1)])
    costs = evaluator_for(instance).costs(np.ascontiguousarray(sequences))
    return Landscape(*np.unique(costs, return_counts=True), sequences[costs.argmin()].copy())
