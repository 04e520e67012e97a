"""One problem of each kind, of 50 items, on which no constant of any algorithm was chosen."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numba
import numpy as np

from bbeda_core import Problem, load_instance
from bbeda_core.problems.exact import with_optimum
from bbeda_core.problems.flowshop.generator import generate_shop
from bbeda_core.problems.tour.generator import generate_map

SIZE, SEED = 50, 2026


def quadratic_assignment() -> Problem:
    """Departments on a 10 x 5 grid, whose places are numbered at random: only positions count."""
    rng = np.random.default_rng(SEED)
    flow = np.triu(rng.integers(1, 10, (SIZE, SIZE)) * (rng.random((SIZE, SIZE)) < 0.2), 1)
    places = rng.permutation([(x, y) for x in range(10) for y in range(5)])
    distance = np.abs(places[:, None] - places).sum(axis=2)
    ones, others = np.nonzero(flow)
    flows = flow[ones, others]

    def cost(sequence: Any) -> float:
        place = np.empty(SIZE, np.int64)
        for position in range(SIZE):
            place[sequence[position]] = position
        total = 0
        for k in range(len(flows)):
            total += flows[k] * distance[place[ones[k]], place[others[k]]]
        return total

    return Problem.from_function(numba.njit(cost), SIZE, name="assignment")


_MAKERS: dict[str, Callable[[], Problem]] = {
    "Makespan": lambda: load_instance("ta041"),
    "Flow time": lambda: load_instance("ta041", objective="flowtime"),
    "Tardiness": lambda: generate_shop(SIZE, 10, SEED, objective="tardiness"),
    "Set-ups": lambda: generate_shop(SIZE, 10, SEED, longest_setup=124),
    "Families": lambda: generate_shop(SIZE, 5, SEED, families=8, changeover=50),
    "No-wait": lambda: load_instance("ta041", no_wait=True),
    "Tour": lambda: with_optimum(generate_map(SIZE, SEED)),
    "Assignment": quadratic_assignment,
}
KINDS = tuple(_MAKERS)


@cache
def problem_of(kind: str) -> Problem:
    return _MAKERS[kind]()
