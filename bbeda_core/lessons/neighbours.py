"""Chapter 2: its three problems, a run of `graft` on each, and readers of that run's trace.

The readers describe single grafts and exchanges. They decide nothing: the run has done that.
"""

from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple, cast

import numpy as np

from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.algorithms.graft.edges import Topology
from bbeda_core.algorithms.graft.generation import GraftTrace
from bbeda_core.algorithms.graft.moves import EXCHANGE, NO_CUT
from bbeda_core.engine import ALGORITHMS, Budget, Params
from bbeda_core.jit import Floats, Ints
from bbeda_core.lessons.paper import run_traced
from bbeda_core.problems.catalog import teaching_instances
from bbeda_core.problems.problem import Problem
from bbeda_core.reading.loading import named_instance

Edge = tuple[int, int]

GENERATIONS = 200
_MIDDLE = range(80, 121)  # Earlier, a tour has too many crossings to read; later, few moves gain.


class ExampleProblem(NamedTuple):
    """One of the problems that the chapter compares."""

    label: str
    instance: str
    cost_source: str  # a sentence on where its cost comes from

    @property
    def problem(self) -> Problem:
        return named_instance(self.instance)


PROBLEMS = {
    "shop": ExampleProblem("flow shop", "ta011", "A job's wait depends on all the jobs before it."),
    "paint": ExampleProblem("paint shop", "paintshop", "Each colour change needs a cleaning."),
    "map": ExampleProblem("map", "island", "An edge costs its length, at any position."),
}


class GraftExample(NamedTuple):
    """The chosen problem, and the generation of its run that is shown."""

    chosen: ExampleProblem
    trace: GraftTrace


@lru_cache(maxsize=9)
def graft_traces(example: ExampleProblem, seed: int) -> dict[int, GraftTrace]:
    """Run the preset `graft`, and return its traces by generation, from 1."""
    params = Params.preset("graft")
    budget = Budget("chromosomes", params.population * (GENERATIONS + 1))
    return cast("dict[int, GraftTrace]", run_traced(BBEDA(example.problem, params, budget, seed)))


def default_generation(run: dict[int, GraftTrace]) -> int:
    """Return the mid-run generation in which a graft and an exchange both gained most."""

    def lesser_gain(generation: int) -> int:
        moves = run[generation].moves
        gains, exchanged = moves.parent_costs - moves.costs, moves.blocks == EXCHANGE
        return int(min(gains[kind].max(initial=0) for kind in (exchanged, ~exchanged)))

    return max(_MIDDLE, key=lesser_gain)


class Change(NamedTuple):
    """A parent sequence and the child that was made from it, with their costs in ticks."""

    problem: Problem
    parent: list[int]
    child: list[int]
    parent_cost: int
    child_cost: int

    @property
    def gain(self) -> int:
        return self.parent_cost - self.child_cost

    @property
    def removed_edges(self) -> dict[int, Edge]:
        return _edges_not_in(self.problem, self.parent, self.child)

    @property
    def added_edges(self) -> dict[int, Edge]:
        return _edges_not_in(self.problem, self.child, self.parent)


class GraftMove(NamedTuple):
    """One graft: a block's jobs leave holes in the parent, and the block goes into one of them."""

    change: Change
    block: list[int]  # as the archive holds it
    backwards: bool
    holes: dict[int, float]  # the probability of each, by its first position in the parent
    hole: int  # the one that was drawn


class ExchangeMove(NamedTuple):
    """One exchange: two adjacent segments swap, or one segment is reversed."""

    change: Change
    chances: Floats  # for each cut, the probability that it is drawn first
    cuts: list[int]  # three; or two, if the segment between them is reversed


def edges(problem: Problem, sequence: Sequence[int]) -> dict[int, Edge]:
    """Return each pair of neighbours, by the cut between them. Cut k lies before position k."""
    closing = sequence[:1] if problem.closed else []
    return dict(enumerate(pairwise([*sequence, *closing]), 1))


@cache
def reorderings(example: ExampleProblem) -> list[Change]:
    """Return a good order three times: as it is, with its halves swapped, and interleaved.

    Swapping the halves changes every position, and at most one edge. Interleaving breaks every
    edge, while no item moves by more than two positions.
    """
    problem, good = example.problem, _good_order(example)
    positions = np.arange(len(good))
    interleaved = good[np.argsort(positions + np.where(positions % 2, -2, 2))]
    orders = [order.tolist() for order in (good, np.roll(good, len(good) // 2), interleaved)]
    cost = problem.cost_of(orders[0])
    return [Change(problem, orders[0], order, cost, problem.cost_of(order)) for order in orders]


def grafts(problem: Problem, trace: GraftTrace) -> list[GraftMove]:
    """Return the grafts of one generation."""
    moves, found = trace.moves, []
    for row in np.flatnonzero(moves.blocks != EXCHANGE).tolist():
        change = _change(problem, trace, row)
        block = trace.archive.jobs_of(moves.blocks[row]).tolist()
        hole = change.parent.index(moves.anchors[row])
        if problem.closed:  # Undo the rotation that brought city 0 to the front.
            first = block[-1] if moves.backwards[row] else block[0]
            start = sum(job not in block for job in change.parent[:hole])
            rotated = np.roll(change.child, start - change.child.index(first))
            change = change._replace(child=rotated.tolist())
        weights = moves.weights[row, : problem.jobs]
        holes = {int(at): float(weights[at] / weights.sum()) for at in np.flatnonzero(weights)}
        found.append(GraftMove(change, block, bool(moves.backwards[row]), holes, hole))
    return found


def exchanges(problem: Problem, trace: GraftTrace) -> list[ExchangeMove]:
    """Return the exchanges of one generation."""
    moves = trace.moves
    return [
        ExchangeMove(
            _change(problem, trace, row),
            moves.weights[row] / moves.weights[row].sum(),
            [cut for cut in moves.cuts[row].tolist() if cut != NO_CUT],
        )
        for row in np.flatnonzero(moves.blocks == EXCHANGE).tolist()
    ]


def _good_order(example: ExampleProblem) -> Ints:
    """Return the stored optimum if there is one, and otherwise what iterated greedy finds."""
    if example.instance in teaching_instances():
        return np.array(teaching_instances()[example.instance].optimal_sequence)
    search = ALGORITHMS["ig"](example.problem, Params(), Budget("evaluations", 200_000), 1)
    return np.array(search.run().sequence)


def _change(problem: Problem, trace: GraftTrace, row: int) -> Change:
    moves = trace.moves
    parent, child = moves.parents[row].tolist(), moves.children[row].tolist()
    return Change(problem, parent, child, int(moves.parent_costs[row]), int(moves.costs[row]))


def _edges_not_in(problem: Problem, sequence: list[int], other: list[int]) -> dict[int, Edge]:
    held = set(edges(problem, other).values())
    if Topology.of(problem).reversible:
        held |= {(right, left) for left, right in held}
    return {cut: edge for cut, edge in edges(problem, sequence).items() if edge not in held}
