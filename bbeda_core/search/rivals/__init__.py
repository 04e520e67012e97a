"""The algorithms that BBEDA is compared with, beyond the two univariate EDAs."""

from bbeda_core.search.engine import Search
from bbeda_core.search.rivals.ac2ga import AC2GA
from bbeda_core.search.rivals.genetic import GeneticAlgorithm
from bbeda_core.search.rivals.gomea import GOMEA
from bbeda_core.search.rivals.histogram import (
    EdgeSampling,
    EdgeSamplingWithTemplate,
    NodeSampling,
    NodeSamplingWithTemplate,
)
from bbeda_core.search.rivals.iterated_greedy import IteratedGreedy
from bbeda_core.search.rivals.jeda import JEDA
from bbeda_core.search.rivals.mallows import MallowsEDA
from bbeda_core.search.rivals.neh import NEH
from bbeda_core.search.rivals.preda import PREDA
from bbeda_core.search.rivals.pso import ParticleSwarm
from bbeda_core.search.rivals.random_keys import RandomKeyEDA
from bbeda_core.search.rivals.sgga import SGGA, ExtendedSGGA

BASELINES: tuple[type[Search], ...] = (
    EdgeSamplingWithTemplate,
    EdgeSampling,
    NodeSamplingWithTemplate,
    NodeSampling,
    JEDA,
    PREDA,
    MallowsEDA,
    RandomKeyEDA,
    GOMEA,
    SGGA,
    ExtendedSGGA,
    AC2GA,
    GeneticAlgorithm,
    ParticleSwarm,
    NEH,
    IteratedGreedy,
)
