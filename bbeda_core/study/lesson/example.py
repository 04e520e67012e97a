"""A run of the real engine that is small enough to draw in full."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from bbeda_core.problem.instance import Instance
from bbeda_core.problem.schedule import MAX_BRUTE_FORCE_JOBS
from bbeda_core.search.bbeda import BBEDA
from bbeda_core.search.compiled import Ints, Jobs, narrowest_times
from bbeda_core.search.evaluate import makespans_of
from bbeda_core.search.history import History
from bbeda_core.search.params import Params
from bbeda_core.search.stop import Budget
from bbeda_core.search.trace import Trace

DEFAULT_INSTANCE = "workshop"
FEWEST_JOBS, MOST_JOBS, MOST_MACHINES = 4, MAX_BRUTE_FORCE_JOBS, 10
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


class Example(NamedTuple):
    instance: Instance
    params: Params
    traces: dict[int, Trace]  # by generation, from 1
    history: History


class Landscape(NamedTuple):
    """The makespans, in ticks, of all the sequences that there are."""

    makespans: Ints  # each once, shortest first
    counts: Ints  # how many sequences have it
    optimal: Jobs  # one of the best sequences


def fits(instance: Instance) -> bool:
    return FEWEST_JOBS <= instance.jobs <= MOST_JOBS and instance.machines <= MOST_MACHINES


def record_example(instance: Instance, seed: int, changes: Mapping[str, Any]) -> Example:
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
    search.tracing = True
    traces = {}
    while not search.finished:
        search.step()
        if search.trace:
            traces[search.generation] = search.trace
    return Example(instance, params, traces, search.history)


def landscape(instance: Instance) -> Landscape:
    return _landscape(tuple(map(tuple, instance.ticks.tolist())))


@lru_cache(maxsize=16)
def _landscape(ticks: tuple[tuple[int, ...], ...]) -> Landscape:
    sequences = np.zeros((1, 0), np.int16)
    for job in range(len(ticks)):
        sequences = np.concatenate([np.insert(sequences, at, job, 1) for at in range(job + 1)])
    times = narrowest_times(np.array(ticks, np.int64))
    makespans = makespans_of(times, np.ascontiguousarray(sequences))
    return Landscape(
        *np.unique(makespans, return_counts=True), sequences[makespans.argmin()].copy()
    )
