"""The random moves of simulated annealing: how they are drawn, made and priced.

A move is as likely as the one that undoes it, which Metropolis's rule relies on.
"""

from typing import Any, NamedTuple

from bbeda_core.jit import Jobs, Rng, inner_kernel, widened
from bbeda_core.problems.edge_costs import EdgeEvaluator, Edges
from bbeda_core.problems.evaluator import evaluator_for
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.sequence_cost import sequence_cost

KINDS = ("shift", "segment", "swap", "reversal")
SHIFT, SEGMENT, SWAP, REVERSAL = range(len(KINDS))


class Move(NamedTuple):
    """A change to sequence[first:stop], which holds at least two jobs.

    A swap exchanges its first and last job, and a reversal turns it round. A segment move exchanges
    the parts before and from `cut`. So does a shift, in which one of them is a single job.
    """

    kind: int
    first: int
    cut: int
    stop: int


def suitable_moves(problem: Problem) -> tuple[str, ...]:
    """Return the kinds of move worth trying: for a sum over edges, those that change only a few."""
    if not isinstance(evaluator_for(problem), EdgeEvaluator):
        return KINDS
    return ("segment", "reversal") if problem.reversible else ("segment",)


@inner_kernel
def draw_move(kind: int, jobs: int, rng: Rng) -> Move:
    """Draw a move between two random positions. A segment's length is log-uniform: mostly short."""
    one, other = int(rng.random() * jobs), int(rng.random() * (jobs - 1))
    other += other >= one
    first, stop = min(one, other), max(one, other) + 1
    span = stop - first
    length = min(int(span ** rng.random()), span - 1) if kind == SEGMENT else 1
    return Move(kind, first, first + length if one < other else stop - length, stop)


@inner_kernel
def make_move(sequence: Jobs, move: Move) -> None:
    kind, first, cut, stop = move
    if kind == SWAP:
        sequence[first], sequence[stop - 1] = sequence[stop - 1], sequence[first]
        return
    if kind != REVERSAL:
        _reverse(sequence, first, cut)
        _reverse(sequence, cut, stop)
    _reverse(sequence, first, stop)


@inner_kernel
def _reverse(sequence: Jobs, first: int, stop: int) -> None:
    for offset in range((stop - first) // 2):
        left, right = first + offset, stop - 1 - offset
        sequence[left], sequence[right] = sequence[right], sequence[left]


@inner_kernel
def cost_after(data: Any, sequence: Jobs, move: Move) -> Any:
    """Return what the sequence would cost after the move, for any problem."""
    make_move(sequence, move)
    cost = sequence_cost(data, sequence)
    make_move(sequence, Move(move.kind, move.first, move.first + move.stop - move.cut, move.stop))
    return cost


@inner_kernel
def change_in_length(edges: Edges, sequence: Jobs, move: Move) -> int:
    """Return, in constant time, what a move adds to a sum over edges.

    It may be no swap, and a reversal only if the edges are symmetric.
    """
    kind, first, cut, stop = move
    lengths, jobs = edges.lengths, len(sequence)
    if edges.closed and stop - first == jobs:
        return 0  # The same tour, from another city or backwards.
    before = widened(sequence[first - 1]) if first or edges.closed else jobs
    after = widened(sequence[stop % jobs]) if stop < jobs or edges.closed else jobs
    head, tail = sequence[first], sequence[stop - 1]
    removed = lengths[before, head] + lengths[tail, after]
    if kind == REVERSAL:
        return int(lengths[before, tail] + lengths[head, after] - removed)
    left, right = sequence[cut - 1], sequence[cut]
    added = lengths[before, right] + lengths[tail, head] + lengths[left, after]
    return int(added - removed - lengths[left, right])
