"""The algorithms. Importing this package registers them, in the order of the menus."""

from bbeda_core.algorithms.baselines import (
    ac2ga,
    annealing,
    cga,
    genetic,
    gomea,
    histogram,
    iterated_greedy,
    jeda,
    mallows,
    neh,
    pbil,
    preda,
    pso,
    random_keys,
    sgga,
    umda,
    univariate,
)
from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.algorithms.graft.generation import Graft
from bbeda_core.algorithms.tuned.extension import Tuned
from bbeda_core.engine import Family, register

register(BBEDA, Graft, Tuned)
register(univariate.UnivariateEDA, Tuned)  # so that `tuned` can be measured without blocks
register(univariate.ClassicEDA, Tuned)
register(umda.UMDA, family=Family.POSITIONS)
register(pbil.PBIL, family=Family.POSITIONS)
register(cga.CompactGA, family=Family.POSITIONS)
register(histogram.EdgeSamplingWithTemplate)
register(histogram.EdgeSampling)
register(histogram.NodeSamplingWithTemplate)
register(histogram.NodeSampling)
register(jeda.JEDA)
register(preda.PREDA)
register(mallows.MallowsEDA)
register(random_keys.RandomKeyEDA)
register(gomea.GOMEA)
register(sgga.SGGA)
register(sgga.ExtendedSGGA)
register(ac2ga.AC2GA)
register(genetic.GeneticAlgorithm)
register(pso.ParticleSwarm)
register(annealing.SimulatedAnnealing)
register(neh.NEH)
register(iterated_greedy.IteratedGreedy)
