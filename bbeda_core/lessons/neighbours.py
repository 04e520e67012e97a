"""The second chapter's three problems, and what is run on them to be drawn."""

from functools import cache, lru_cache
from typing import NamedTuple, cast

import numpy as np

from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.algorithms.graft.generation import GraftTrace
from bbeda_core.algorithms.graft.moves import EXCHANGE
from bbeda_core.engine.budget import Budget
from bbeda_core.engine.parameters import Params
from bbeda_core.engine.registry import ALGORITHMS
from bbeda_core.jit import Ints
from bbeda_core.lessons.example import traced
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.teaching import examples
from bbeda_core.reading.loading import named_instance

GENERATIONS = 200
_MIDDLE = range(80, 121)  # Earlier, a tour is still a tangle; later, few moves gain.


class Subject(NamedTuple):
    noun: str
    instance: str
    about: str  # where its cost comes from

    @property
    def problem(self) -> Problem:
        return named_instance(self.instance)


SUBJECTS = {
    "shop": Subject("flow shop", "ta011", "A job's wait depends on all the jobs before it."),
    "paint": Subject("paint shop", "paintshop", "Each change of colour costs a cleaning."),
    "map": Subject("map", "island", "Each leg costs its length, wherever it comes."),
}


@cache
def good_order(subject: Subject) -> Ints:
    """The optimum where we hold one, and otherwise what iterated greedy finds."""
    if subject.instance in examples():
        return np.array(examples()[subject.instance].optimal_sequence)
    search = ALGORITHMS["ig"](subject.problem, Params(), Budget("evaluations", 200_000), 1)
    return np.array(search.run().sequence)


def halves_swapped(order: Ints) -> Ints:
    """Every position changes, and at most one link."""
    return np.roll(order, len(order) // 2)


def interleaved(order: Ints) -> Ints:
    """Every link breaks, and nothing moves by more than two places."""
    places = np.arange(len(order))
    return order[np.argsort(places + np.where(places % 2, -2, 2))]


@lru_cache(maxsize=9)
def traces(subject: Subject, seed: int) -> dict[int, GraftTrace]:
    """Of a run of the preset `graft`, by generation from 1."""
    params = Params.preset("graft")
    budget = Budget("chromosomes", params.population * (GENERATIONS + 1))
    return cast("dict[int, GraftTrace]", traced(BBEDA(subject.problem, params, budget, seed)))


def telling_generation(run: dict[int, GraftTrace]) -> int:
    """From the middle of the run: the one whose best graft and best exchange both gained most."""

    def lesser_gain(generation: int) -> int:
        moves = run[generation].moves
        gains, exchanged = moves.parent_costs - moves.costs, moves.blocks == EXCHANGE
        return int(min(gains[kind].max(initial=0) for kind in (exchanged, ~exchanged)))

    return max(_MIDDLE, key=lesser_gain)
