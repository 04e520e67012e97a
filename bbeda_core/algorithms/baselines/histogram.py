"""Tsutsui's edge and node histogram based sampling algorithms (2002, 2006).

The edge histogram is the dependency matrix of the whole population, and the node histogram its
dominance matrix, so both sample with BBEDA's roulette. The floor is Tsutsui's bias ratio.
"""

from collections.abc import Callable

import numpy as np

from bbeda_core.algorithms.baselines.parameters import shared
from bbeda_core.algorithms.baselines.replacement import Generational
from bbeda_core.algorithms.bbeda.model import Wheel
from bbeda_core.algorithms.bbeda.roulette import NO_JOB, new_pool, spin, take
from bbeda_core.engine import Family, Parameter, declare
from bbeda_core.jit import Floats, Ints, Jobs, Rng, kernel

CUT_POINTS = 3


class HistogramSampling(Generational):
    """Samples one new sequence for each member, and keeps the better of the two."""

    parameters = shared("population", "floor")
    by_edges: bool
    with_template = False

    def _generation(self) -> None:
        self.log.w_dep = float(self.by_edges)
        self._count_afresh(self.population)
        wheel = self.model.wheel(self.log.w_dep, self.params.floor)

        places = np.arange(self.params.population) % len(self.population)
        members, costs = self.population[places], self.costs[places]
        count = self.affordable(len(members))
        sampled, sampled_costs = self._children(self._sampler(wheel, members[:count]), count)
        won = np.flatnonzero(sampled_costs <= costs[: len(sampled)])
        members[won], costs[won] = sampled[won], sampled_costs[won]
        self.set_population(members, costs)

    def _sampler(self, wheel: Wheel, templates: Jobs) -> Callable[[slice], Jobs]:
        segments = self._segments(len(templates))
        return resample(wheel, templates, *segments, self.by_edges, self.rng).__getitem__

    def _segments(self, count: int) -> tuple[Ints, Ints]:
        """Draw the start and the length of the part of each template that is sampled anew."""
        jobs = self.instance.jobs
        if not self.with_template:
            return np.zeros(count, np.int64), np.full(count, jobs, np.int64)
        # The arc between two neighbours among random cuts of a ring has this distribution.
        lengths = np.ceil(jobs * self.rng.beta(1, CUT_POINTS - 1, count)).astype(np.int64)
        return self.rng.integers(jobs, size=count), lengths.clip(min(2, jobs), jobs)


class EdgeSampling(HistogramSampling):
    name = "ehbsa-wo"
    label = "EHBSA without template"
    summary = "Samples whole sequences from how often one job follows another."
    family = Family.NEIGHBOURS
    views = ("dependency",)
    # fmt: off
    parameters = shared("population", "floor") | declare(
        ring_start=Parameter(
            "first", "Sampling starts",
            "The jobs that nobody wanted are placed last: always at the end, or "
            "anywhere on a ring.",
            choices=("first", "anywhere"), automatic=True),
    )
    # fmt: on
    by_edges = True

    def _sampler(self, wheel: Wheel, templates: Jobs) -> Callable[[slice], Jobs]:
        if self.params.ring_start != "anywhere":
            return super()._sampler(wheel, templates)
        draws = self.rng.random((len(templates), templates.shape[1] + 1))
        weights = ring_weights(wheel)
        return lambda rows: sample_ring(weights, draws[rows])


class EdgeSamplingWithTemplate(HistogramSampling):
    name = "ehbsa-wt"
    label = "EHBSA with template"
    summary = "Resamples one segment of each sequence from how often one job follows another."
    family = Family.NEIGHBOURS
    views = ("dependency",)
    by_edges = with_template = True


class NodeSampling(HistogramSampling):
    name = "nhbsa-wo"
    label = "NHBSA without template"
    summary = "Samples whole sequences from how often a job stands at a position."
    family = Family.POSITIONS
    views = ("dominance",)
    by_edges = False


class NodeSamplingWithTemplate(NodeSampling):
    name = "nhbsa-wt"
    label = "NHBSA with template"
    summary = "Resamples some positions of each sequence from how often a job stands there."
    with_template = True


@kernel
def resample(
    wheel: Wheel, templates: Jobs, starts: Ints, lengths: Ints, by_edges: bool, rng: Rng
) -> Jobs:
    """Return the templates with a part of each sampled anew from the wheel.

    Edges fill a segment from left to right, wrapping at the end; nodes fill random positions. The
    first position has no left neighbour, so its dominance serves as the edge from a virtual job.
    """
    sequences, jobs = templates.copy(), templates.shape[1]
    pool, positions = new_pool(jobs), np.arange(jobs)
    for row in range(len(sequences)):
        sequence, length, unscheduled = sequences[row], lengths[row], jobs
        for index in range(jobs if by_edges else length):
            if by_edges:
                positions[index] = (starts[row] + index) % jobs
            else:
                other = index + int(rng.random() * (jobs - index))
                positions[index], positions[other] = positions[other], positions[index]
        for index in range(length, jobs):
            unscheduled = take(pool, unscheduled, sequence[positions[index]])
        for index in range(length):
            position = positions[index]
            left = sequence[position - 1] if by_edges and position else NO_JOB
            sequence[position] = job = spin(wheel, position, left, pool, unscheduled, rng)
            unscheduled = take(pool, unscheduled, job)
    return sequences


def ring_weights(wheel: Wheel) -> Floats:
    """Return edge weights [from, to], with a virtual job that closes a sequence to a ring."""
    jobs = len(wheel.dependency)
    counts = np.zeros((jobs + 1, jobs + 1))
    counts[:jobs, :jobs] = wheel.dependency
    counts[jobs, :jobs], counts[:jobs, jobs] = wheel.dominance[0], wheel.dominance[-1]
    return counts + wheel.floor * wheel.counted


@kernel
def sample_ring(weights: Floats, draws: Floats) -> Jobs:
    """Sample sequences by following edges from a random job, and cutting at the virtual one."""
    nodes = len(weights)
    sequences = np.empty((len(draws), nodes - 1), np.int16)
    ring, ends = np.empty(nodes, np.int16), np.empty(nodes)
    for row in range(len(draws)):
        for node in range(nodes):
            ring[node] = node
        cut = 0
        for place in range(nodes):
            total, slot = 0.0, place
            for other in range(place, nodes):
                weight = weights[ring[place - 1], ring[other]] if place else 1.0
                total = ends[other] = total + weight
            while slot < nodes - 1 and ends[slot] <= draws[row, place] * total:
                slot += 1
            ring[place], ring[slot] = ring[slot], ring[place]
            cut = place if ring[place] == nodes - 1 else cut
        for position in range(nodes - 1):
            sequences[row, position] = ring[(cut + 1 + position) % nodes]
    return sequences
