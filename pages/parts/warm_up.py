"""Compiles the kernels before anyone waits for them. They are kept on disk for the next start."""

import numpy as np

from bbeda_core.problem.instance import Instance
from bbeda_core.search.algorithms import ALGORITHMS
from bbeda_core.search.params import PRESETS, Params
from bbeda_core.search.stop import Budget

# Kernels are compiled once for each width of integer that an instance's times may need.
_SMALL_TIMES, _LARGE_TIMES = 1, 10**5


def warm_up(thorough: bool) -> None:
    """Every preset of BBEDA; if `thorough`, also every other algorithm, and large times."""
    settings = [("bbeda", Params.preset(preset)) for preset in PRESETS]
    if thorough:
        settings += [(algorithm, Params()) for algorithm in ALGORITHMS]
    for scale in (_SMALL_TIMES, _LARGE_TIMES) if thorough else (_SMALL_TIMES,):
        instance = Instance("warm-up", scale * np.arange(10).reshape(5, 2))
        for algorithm, params in settings:
            ALGORITHMS[algorithm](instance, params, Budget("chromosomes", 10)).step()


if __name__ == "__main__":
    warm_up(thorough=True)
