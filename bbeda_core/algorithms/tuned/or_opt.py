"""Iterated local search with Or-opt and 2-opt, for tours and the no-wait makespan.

Or-opt here swaps two adjacent segments of any length (3-opt without reversals); 2-opt is added
where distances are symmetric. Each move is evaluated in constant time, and only among each node's
few nearest successors.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bbeda_core.algorithms.tuned.improver import Improver, Offspring
from bbeda_core.jit import Ints, Jobs, Rng, inner_kernel, kernel
from bbeda_core.problems.insertion import copy_row

_NEAREST = 8
_FAR = 2**62
_TEMPERATURE, _COOLINGS = 0.5, 4  # in lengths of a good edge; times in a run
_LONGEST_KICK = 30  # nodes in each of the three segments that a kick reorders
_TRIAL, _CURRENT, _BEST = range(3)


class TourState(NamedTuple):
    """The state of the search, from which it can resume between any two moves."""

    lengths: Ints  # [from, to]; less what every tour must pay, which makes "nearest" mean more
    symmetric: bool
    nearest: Ints  # [node]: its successors, best first
    sequences: Ints  # [_TRIAL, _CURRENT or _BEST, position]
    costs: Ints
    positions: Ints  # [node] in the trial
    waiting: Ints  # a stack of the nodes at which a move may gain; [-1] is its height
    is_waiting: Ints
    spare: Ints


class OrOpt(Improver):
    relative_cost = 8
    lower_bound = 0
    _state: TourState | None = None

    def advance(self, offspring: Offspring) -> Jobs:
        search = self.search
        state = self._state = self._state or self._begin()
        temperature = _TEMPERATURE * self._scale * (1 - 0.9 * (_COOLINGS * search.progress % 1))
        self._spend(
            lambda allowance: _iterate(state, temperature, allowance, search.rng), len(state.spare)
        )
        best = state.sequences[_BEST]
        if not search.evaluator.data.closed:
            best = np.roll(best, -best.argmax())[1:]
        return best.astype(np.int16)

    def _begin(self) -> TourState:
        """Start from the best sequence, with asymmetric lengths less the assignment duals."""
        search, edges = self.search, self.search.evaluator.data
        lengths, nodes = edges.lengths, len(edges.lengths)
        symmetric = np.array_equal(lengths, lengths.T)
        if not symmetric:
            duals = assignment_duals(lengths, search.must_stop)
            lengths, self.lower_bound = lengths - duals[0, :, None] - duals[1], int(duals.sum())
        nearest = _nearest(lengths, min(_NEAREST, nodes - 1))
        self._scale = float(np.take_along_axis(lengths, nearest[:, :5], axis=1).mean())
        first = np.append(search.population[0], nodes - 1)[:nodes].astype(np.int64)
        return TourState(
            lengths,
            symmetric,
            nearest,
            np.tile(first, (3, 1)),
            np.full(3, search.costs[0]),
            np.argsort(first),
            np.arange(nodes + 1),
            np.ones(nodes, np.int64),
            np.zeros(nodes, np.int64),
        )


@kernel
def _nearest(lengths: Ints, few: int) -> Ints:
    """Return each node's nearest successors. Unlike `np.argpartition`, ties are reproducible."""
    nearest = np.empty((len(lengths), few + 1), np.int64)
    for node, row in enumerate(lengths):
        listed = 0
        for other in range(len(lengths)):
            if other != node:
                rank, listed = listed, min(listed + 1, few)
                while rank and row[other] < row[nearest[node, rank - 1]]:
                    nearest[node, rank], rank = nearest[node, rank - 1], rank - 1
                nearest[node, rank] = other
    return nearest[:, :few].copy()


@kernel
def _iterate(state: TourState, temperature: float, allowance: int, rng: Rng) -> int:
    """Repeat local search, acceptance and perturbation. Return the moves evaluated."""
    costs, waiting, spent = state.costs, state.waiting, 0
    while spent + _NEAREST * (_NEAREST + 2) <= allowance:
        if waiting[-1]:
            waiting[-1] -= 1
            node = waiting[waiting[-1]]
            state.is_waiting[node] = 0
            spent += _improve_at(state, node)
            continue
        if costs[_TRIAL] < costs[_BEST]:
            copy_row(state, _TRIAL, _BEST)
        loss = costs[_TRIAL] - costs[_CURRENT]
        if loss <= 0 or rng.random() < np.exp(-loss / temperature):
            copy_row(state, _TRIAL, _CURRENT)
        else:
            copy_row(state, _CURRENT, _TRIAL)
            for position in range(len(state.positions)):
                state.positions[state.sequences[_TRIAL, position]] = position
        _kick(state, rng)
        spent += 1
    if costs[_TRIAL] < costs[_BEST]:
        copy_row(state, _TRIAL, _BEST)
    return spent


@inner_kernel
def _improve_at(state: TourState, a: int) -> int:
    """Make the first improving move that gives `a` a nearer neighbour. Count the moves tried."""
    lengths, nearest = state.lengths, state.nearest
    start, nodes = state.positions[a], len(state.spare)
    after_a, judged = _at(state, start + 1), 0
    for rank in range(nearest.shape[1]):
        after_b = nearest[a, rank]
        gain = lengths[a, after_a] - lengths[a, after_b]
        if gain <= 0:
            break
        first = _ahead(state, start, after_b) - 1
        b = _at(state, start + first)
        gain += lengths[b, after_b]
        for other in range(nearest.shape[1]):
            after_c = nearest[b, other]
            if gain <= lengths[b, after_c]:
                break
            second = _ahead(state, start + 1, after_c) - first
            if second > 0:
                c, judged = _at(state, start + first + second), judged + 1
                if gain - lengths[b, after_c] + lengths[c, after_c] > lengths[c, after_a]:
                    _exchange(state, start, first, second)
                    return judged
    for side in range(2 * state.symmetric):
        beside_a = _at(state, start + 1 - 2 * side + nodes * side)
        for rank in range(nearest.shape[1]):
            b = nearest[a, rank]
            gain = lengths[a, beside_a] - lengths[a, b]
            if gain <= 0:
                break
            beside_b = _at(state, state.positions[b] + 1 - 2 * side + nodes * side)
            judged += 1
            gain += lengths[b, beside_b] - lengths[beside_a, beside_b]
            if gain > 0:
                _reverse(state, beside_a if side else a, beside_b if side else b)
                state.costs[_TRIAL] -= gain
                return judged
    return judged


@inner_kernel
def _kick(state: TourState, rng: Rng) -> None:
    """Perturb the tour by a double bridge, which no single move undoes."""
    nodes = len(state.spare)
    start, longest = int(rng.random() * nodes), min(_LONGEST_KICK, (nodes - 1) // 3)
    first, second = 1 + int(rng.random() * longest), 1 + int(rng.random() * longest)
    third = 1 + int(rng.random() * longest)
    if longest:
        _exchange(state, start, first, second + third)
        _exchange(state, start, second, third)


@inner_kernel
def _exchange(state: TourState, start: int, first: int, second: int) -> None:
    """Swap the two segments of these lengths that follow position `start`."""
    lengths, both = state.lengths, first + second
    for cut, joined in ((0, first), (first, both), (both, 0)):
        left, right = _at(state, start + cut), _at(state, start + cut + 1)
        state.costs[_TRIAL] += lengths[left, _at(state, start + joined + 1)] - lengths[left, right]
        _enqueue(state, left)
        _enqueue(state, right)
    for step in range(both):
        state.spare[step] = _at(state, start + 1 + step)
    for step in range(both):
        _put(state, start + 1 + step, state.spare[step + first if step < second else step - second])


@inner_kernel
def _reverse(state: TourState, a: int, b: int) -> None:
    """Make the 2-opt move that joins `a` to `b`, reversing the shorter side of the tour."""
    if 2 * _ahead(state, state.positions[a], b) > len(state.spare):
        a, b = b, a
    start = state.positions[a]
    length = _ahead(state, start, b)
    for step in (0, 1, length, length + 1):
        _enqueue(state, _at(state, start + step))
    for step in range(length // 2):
        left, right = _at(state, start + 1 + step), _at(state, start + length - step)
        _put(state, start + 1 + step, right)
        _put(state, start + length - step, left)


@inner_kernel
def _at(state: TourState, position: int) -> int:
    nodes = len(state.spare)
    return state.sequences[_TRIAL, position - nodes if position >= nodes else position]


@inner_kernel
def _put(state: TourState, position: int, node: int) -> None:
    position -= len(state.spare) * (position >= len(state.spare))
    state.sequences[_TRIAL, position], state.positions[node] = node, position


@inner_kernel
def _ahead(state: TourState, position: int, node: int) -> int:
    """Return how many steps after `position` the node comes."""
    steps = state.positions[node] - position
    return steps + len(state.spare) if steps < 0 else steps


@inner_kernel
def _enqueue(state: TourState, node: int) -> None:
    if not state.is_waiting[node]:
        state.waiting[state.waiting[-1]], state.is_waiting[node] = node, 1
        state.waiting[-1] += 1


def assignment_duals(lengths: Ints, must_stop: Callable[[], bool]) -> Ints:
    """Solve a tour's assignment relaxation, and return its duals [0, from] and [1, to].

    Their sum is a lower bound on any tour. SciPy's solver gives no duals, and cannot be stopped.
    """
    nodes = len(lengths)
    duals, owners = np.zeros((2, nodes), np.int64), np.full(nodes, -1)
    for node in range(nodes if nodes > 1 else 0):
        if must_stop():
            break
        _assign(lengths, node, duals, owners)
    return duals


@kernel
def _assign(lengths: Ints, node: int, duals: Ints, owners: Ints) -> None:
    """Make one step of the Hungarian method, along the shortest augmenting path from `node`."""
    nodes = len(lengths)
    reach, via, seen = np.full(nodes, _FAR), np.full(nodes, -1), np.full(nodes, 0)
    row, column, distance = node, -1, 0
    while row >= 0:
        nearest, least = -1, _FAR
        for other in range(nodes):
            if not seen[other]:
                through = distance + lengths[row, other] - duals[0, row] - duals[1, other]
                if other != row and through < reach[other]:
                    reach[other], via[other] = through, column
                if reach[other] < least:
                    nearest, least = other, reach[other]
        column, distance, seen[nearest], row = nearest, least, 1, owners[nearest]
    duals[0, node] += distance
    for other in range(nodes):
        if seen[other] and other != column:
            duals[0, owners[other]] += distance - reach[other]
            duals[1, other] -= distance - reach[other]
    while column >= 0:
        before = via[column]
        owners[column], column = node if before < 0 else owners[before], before
