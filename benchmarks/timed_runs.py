"""Runs on a time budget, each with a core to itself. Any that sets a record is kept."""

import json
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import product
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from bbeda_core import Instance, Params, Problem, Result
from bbeda_core.engine import ALGORITHMS, Budget
from bbeda_core.environment import usable_cores
from bbeda_core.jit import Floats

RECORDS = Path(__file__).with_name("records")

Solver = Callable[[Problem, float], float]  # the cost that it reaches in so many seconds


@dataclass(frozen=True)
class OwnSolver:
    """One of our algorithms as a `Solver`."""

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


TUNED, ITERATED_GREEDY = OwnSolver("bbeda", Params.preset("tuned")), OwnSolver("ig", Params())


def per_operation(milliseconds: float) -> Callable[[Problem], float]:
    """Return a time budget of so many milliseconds for each job and machine."""
    return lambda problem: milliseconds * problem.operations / 1000


def costs(
    solvers: Sequence[Solver], problems: Sequence[Problem], seconds: Callable[[Problem], float]
) -> Floats:
    """Run every solver on every problem, and return the costs as [solver, problem]."""
    with ProcessPoolExecutor(usable_cores(), get_context("spawn")) as pool:
        runs = [pool.submit(solver, p, seconds(p)) for p, solver in product(problems, solvers)]
        return np.array([run.result() for run in runs], float).reshape(len(problems), -1).T


def gaps_to_the_best(found: Floats) -> Floats:
    """Return the gaps in percent of the best that any solver found, or of 1 where that is 0."""
    return 100 * (found - found.min(axis=0)) / found.min(axis=0).clip(1)


def keep_if_record(result: Result) -> None:
    """Save a sequence that beats the best known cost. A test recomputes it with the oracle."""
    shop = result.instance
    if not isinstance(shop, Instance) or shop.best_known is None or result.cost >= shop.best_known:
        return
    file = RECORDS / f"{shop.name}-{shop.objective}.json"
    if file.exists() and json.loads(file.read_text(encoding="utf-8"))["cost"] <= result.cost:
        return
    record = {
        "instance": shop.name,
        "objective": shop.objective,
        "listed": shop.best_known,
        "cost": result.cost,
        "sequence": (result.sequence + 1).tolist(),
    }
    RECORDS.mkdir(exist_ok=True)
    file.write_text(json.dumps(record) + "\n", encoding="utf-8")
