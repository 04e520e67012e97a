"""The algorithms that BBEDA is compared with, beyond the two univariate EDAs."""

from bbeda_core.search.baselines.genetic import GeneticAlgorithm
from bbeda_core.search.baselines.histogram import (
    EdgeSampling,
    EdgeSamplingWithTemplate,
    NodeSampling,
    NodeSamplingWithTemplate,
)
from bbeda_core.search.baselines.iterated_greedy import IteratedGreedy
from bbeda_core.search.baselines.neh import NEH
from bbeda_core.search.engine import Search

BASELINES: tuple[type[Search], ...] = (
    EdgeSamplingWithTemplate,
    EdgeSampling,
    NodeSamplingWithTemplate,
    NodeSampling,
    GeneticAlgorithm,
    NEH,
    IteratedGreedy,
)
