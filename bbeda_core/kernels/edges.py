"""Costs that lie between neighbours alone, so that a move takes constant time.

These are a tour's length, and the makespan of a no-wait shop without releases.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from bbeda_core.kernels.compiled import Ints, Jobs, inner_kernel, kernel, widened
from bbeda_core.kernels.evaluator import Evaluator, ascending
from bbeda_core.kernels.makespan import small_shop
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.tour import Tour


class Edges(NamedTuple):
    lengths: Ints  # [from, to]
    closed: bool  # otherwise the round goes through one more node, the last: the empty shop
    scanned: Ints


class EdgeEvaluator(Evaluator[Instance | Tour]):
    def _prepare(self) -> Edges:
        problem, scanned = self.problem, np.zeros(self.problem.jobs, np.int64)
        if isinstance(problem, Tour):
            return Edges(problem.distances.copy(), True, scanned)
        lengths = np.pad(no_wait_delays(problem), (0, 1))
        lengths[:-1, -1] = problem.ticks.sum(axis=1)
        return Edges(lengths, False, scanned)

    def costs(self, sequences: Jobs) -> Ints:
        return _costs_of(self.data, sequences)

    def miniature(self) -> Instance | Tour:
        return _small_map() if self.data.closed else small_shop(2, "makespan", True)

    @property
    def work(self) -> int:
        return 3

    @property
    def scale(self) -> float:
        """On a map, the mean distance to a city's nearest few."""
        if isinstance(self.problem, Instance):
            return float(self.problem.ticks.mean())
        return float(np.sort(self.data.lengths, axis=1)[:, :6].mean())

    def priority(self) -> Jobs:
        """The longest jobs, or the most remote cities, first."""
        table = self.problem.ticks if isinstance(self.problem, Instance) else self.data.lengths
        return ascending(-table.sum(axis=1))

    def standardise(self, sequences: Jobs) -> None:
        """A round begins at the first city, so that positions mean something."""
        if self.data.closed:
            _rotate(sequences)


@cache
def _small_map() -> Tour:
    return Tour("warm-up", np.arange(10.0).reshape(5, 2) ** 2 % 7)


def no_wait_delays(shop: Instance) -> Ints:
    """[from, to]: the least time between the two jobs' starts."""
    done, matrix = np.cumsum(shop.ticks, axis=1).T.copy(), shop.setup_matrix
    setups = np.zeros((1, shop.jobs, shop.jobs), np.int64) if matrix is None else matrix.copy()
    return _delays(done, np.ascontiguousarray(done - shop.ticks.T), setups)


@kernel
def _delays(done: Ints, arrives: Ints, setups: Ints) -> Ints:
    machines, jobs = done.shape
    delays = np.zeros((jobs, jobs), np.int64)
    for left in range(jobs):
        row = delays[left]
        for machine in range(machines):
            free, setup = done[machine, left], setups[machine % len(setups), left]
            for job in range(jobs):
                row[job] = max(row[job], free + setup[job] - arrives[machine, job])
        row[left] = 0
    return delays


@kernel
def _rotate(sequences: Jobs) -> None:
    jobs = sequences.shape[1]
    spare = np.empty(jobs, np.int16)
    for row in range(len(sequences)):
        first = 0
        for position in range(jobs):
            spare[position] = sequences[row, position]
            first += position * (spare[position] == 0)
        for position in range(jobs if first else 0):
            source = first + position
            sequences[row, position] = spare[source - jobs if source >= jobs else source]


@kernel
def _costs_of(edges: Edges, sequences: Jobs) -> Ints:
    costs = np.empty(len(sequences), np.int64)
    for row in range(len(sequences)):
        costs[row] = _length_of(edges, sequences[row], sequences.shape[1])
    return costs


@inner_kernel
def _length_of(edges: Edges, sequence: Jobs, length: int) -> int:
    left, total = _node(edges, sequence, length, -1), 0
    for position in range(length + (not edges.closed)):
        job = _node(edges, sequence, length, position)
        total, left = total + edges.lengths[left, job], job
    return total


@inner_kernel
def _node(edges: Edges, sequence: Jobs, length: int, position: int) -> int:
    """Also just before the first position, and just after the last."""
    if 0 <= position < length:
        return widened(sequence[position])
    if edges.closed and length:
        return widened(sequence[length - 1 if position < 0 else 0])
    return len(edges.lengths) - 1


@inner_kernel
def scan_places(edges: Edges, sequence: Jobs, length: int, job: int, first: int, stop: int) -> None:
    lengths, total = edges.lengths, _length_of(edges, sequence, length)
    left = job if edges.closed and not length else _node(edges, sequence, length, first - 1)
    for place in range(first, stop):
        right = _node(edges, sequence, length, place) if length else left
        detour = lengths[left, job] + lengths[job, right] - lengths[left, right]
        edges.scanned[place], left = total + detour, right
