"""Kernels for costs that are a sum over edges, so that an insertion takes constant time.

These are a tour's length, and the makespan of a no-wait shop without releases.
"""

from typing import NamedTuple

import numpy as np

from bbeda_core.jit import Ints, Jobs, inner_kernel, kernel, widened
from bbeda_core.problems.evaluator import Evaluator, P
from bbeda_core.problems.insertion import insertion_costs


class Edges(NamedTuple):
    """The kernels' data for a cost that is a sum over edges."""

    lengths: Ints  # [from, to]
    closed: bool  # otherwise the tour goes through one more node, the last: the empty shop
    scanned: Ints


class EdgeEvaluator(Evaluator[P]):
    """The base for evaluators whose `data` is `Edges`."""

    def costs(self, sequences: Jobs) -> Ints:
        return _costs_of(self.data, sequences)

    @property
    def work(self) -> int:
        return 3


@kernel
def _costs_of(edges: Edges, sequences: Jobs) -> Ints:
    costs = np.empty(len(sequences), np.int64)
    for row in range(len(sequences)):
        costs[row] = _length_of(edges, sequences[row], sequences.shape[1])
    return costs


@inner_kernel
def _length_of(edges: Edges, sequence: Jobs, length: int) -> int:
    """Return the cost of sequence[:length]."""
    left, total = _node(edges, sequence, length, -1), 0
    for position in range(length + (not edges.closed)):
        job = _node(edges, sequence, length, position)
        total, left = total + edges.lengths[left, job], job
    return total


@inner_kernel
def _node(edges: Edges, sequence: Jobs, length: int, position: int) -> int:
    """Return the node at a position, also just before the first and just after the last."""
    if 0 <= position < length:
        return widened(sequence[position])
    if edges.closed and length:
        return widened(sequence[length - 1 if position < 0 else 0])
    return len(edges.lengths) - 1


@insertion_costs.register(Edges)
@inner_kernel
def _insertion_costs(
    edges: Edges, sequence: Jobs, length: int, job: int, first: int, stop: int
) -> None:
    lengths, total = edges.lengths, _length_of(edges, sequence, length)
    left = job if edges.closed and not length else _node(edges, sequence, length, first - 1)
    for place in range(first, stop):
        right = _node(edges, sequence, length, place) if length else left
        detour = lengths[left, job] + lengths[job, right] - lengths[left, right]
        edges.scanned[place], left = total + detour, right
