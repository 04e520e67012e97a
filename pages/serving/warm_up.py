"""Compiles the kernels before anyone waits for them. They are kept on disk for the next start."""

import numpy as np

from bbeda_core.engine import ALGORITHMS, PRESETS, Family
from bbeda_core.experiments.example_runs import EXAMPLES
from bbeda_core.problems.catalog import teaching_instances
from bbeda_core.problems.flowshop.instance import Instance

# Kernels are compiled once for each width of integer that an instance's times may need.
_SMALL_TIMES, _LARGE_TIMES = 1, 10**5


def warm_up(thorough: bool) -> None:
    """Compile the kernels of the first screen's examples, beginning with the paper's run.

    If `thorough`, also the paper's run on each teaching problem and on flow time, and every preset
    and algorithm on the paper's problem.
    """
    bbeda = ALGORITHMS["bbeda"]
    for example in EXAMPLES.values():
        bbeda(example.problem, example.params).warm_up()
    if not thorough:
        return
    times = np.arange(10).reshape(5, 2)
    flow_time = Instance("warm-up", times).changed(objective="flowtime")
    for problem in (flow_time, *(taught.problem for taught in teaching_instances().values())):
        bbeda(problem, bbeda.preset()).warm_up()
    for scale in (_SMALL_TIMES, _LARGE_TIMES):
        instance = Instance("warm-up", scale * times)
        for preset in PRESETS:
            bbeda(instance, bbeda.preset(preset)).warm_up()
        for algorithm in ALGORITHMS.copy().values():
            if algorithm.family is not Family.OWN:  # The user's code runs only when asked to.
                algorithm(instance, algorithm.preset()).warm_up()


if __name__ == "__main__":
    warm_up(thorough=True)
