"""Tsutsui's edge and node histogram based sampling algorithms (2002, 2006).

The edge histogram is the dependency matrix of the whole population, and the node histogram its
dominance matrix, so both sample with BBEDA's roulette. The floor is Tsutsui's bias ratio.
"""

import numpy as np

from bbeda_core.search.compiled import Ints, Jobs, Rng, kernel
from bbeda_core.search.engine import Search
from bbeda_core.search.model import Wheel
from bbeda_core.search.roulette import NO_JOB, new_pool, spin, take

CUT_POINTS = 3


class HistogramSampling(Search):
    """Each member meets one new sequence in a generation, and the better of the two stays."""

    parameters = ("population", "floor")
    by_edges: bool
    with_template = False

    def _generation(self) -> None:
        self._w_dep = float(self.by_edges)
        self.model.refresh()
        self.model.count(self.population)
        wheel = self.model.wheel(self._w_dep, self.params.floor)

        places = np.arange(self.params.population) % len(self.population)
        members, makespans = self.population[places], self.makespans[places]
        count = self._affordable(len(members))
        sampled = resample(wheel, members[:count], *self._segments(count), self.by_edges, self.rng)
        sampled_makespans = self._evaluate(sampled)
        won = np.flatnonzero(sampled_makespans <= makespans[:count])
        members[won], makespans[won] = sampled[won], sampled_makespans[won]
        self._set_population(members, makespans)

    def _segments(self, count: int) -> tuple[Ints, Ints]:
        """The starts and lengths of what is sampled anew."""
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
    by_edges = True


class EdgeSamplingWithTemplate(EdgeSampling):
    name = "ehbsa-wt"
    label = "EHBSA with template"
    summary = "Resamples one segment of each sequence from how often one job follows another."
    with_template = True


class NodeSampling(HistogramSampling):
    name = "nhbsa-wo"
    label = "NHBSA without template"
    summary = "Samples whole sequences from how often a job stands at a position."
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
    """Edges fill a segment from left to right, round the end; nodes fill random positions.

    The first position has no left neighbour: its dominance is the edge from a virtual job.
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
