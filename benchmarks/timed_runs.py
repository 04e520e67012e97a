"""Runs on a time budget, each with a core to itself."""

from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import product
from multiprocessing import get_context

import numpy as np

from bbeda_core import Params, Problem
from bbeda_core.engine.budget import Budget
from bbeda_core.engine.registry import ALGORITHMS
from bbeda_core.environment import usable_cores
from bbeda_core.jit import Floats
from benchmarks.record_keeping import keep_if_record

Solver = Callable[[Problem, float], float]  # the cost that it reaches in so many seconds


@dataclass(frozen=True)
class Ours:
    algorithm: str
    params: Params

    def __call__(self, problem: Problem, seconds: float) -> float:
        search = ALGORITHMS[self.algorithm](problem, self.params, Budget("seconds", seconds))
        while not search.finished:
            search.step()
            if search.result().optimal:  # The rest of the time could not change the result.
                break
        keep_if_record(search.result())
        return search.result().cost


TUNED, GREEDY = Ours("bbeda", Params.preset("tuned")), Ours("ig", Params())


def per_operation(milliseconds: float) -> Callable[[Problem], float]:
    return lambda problem: milliseconds * problem.operations / 1000


def costs(
    solvers: Sequence[Solver], problems: Sequence[Problem], seconds: Callable[[Problem], float]
) -> Floats:
    """[solver, problem]"""
    with ProcessPoolExecutor(usable_cores(), get_context("spawn")) as pool:
        runs = [pool.submit(solver, p, seconds(p)) for p, solver in product(problems, solvers)]
        return np.array([run.result() for run in runs], float).reshape(len(problems), -1).T


def gaps_to_the_best(found: Floats) -> Floats:
    """In percent of the best that any solver found, or of 1 where that is 0."""
    return 100 * (found - found.min(axis=0)) / found.min(axis=0).clip(1)
