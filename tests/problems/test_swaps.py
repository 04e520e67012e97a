import numpy as np
import pytest

from bbeda_core import Instance
from bbeda_core.problems.evaluator import evaluator_for
from bbeda_core.problems.flowshop.kernels.swaps import scan_swaps, swap_scratch
from bbeda_core.simd import LANES
from tests import oracles
from tests.strategies import random_sequences


@pytest.mark.parametrize("objective", ["flowtime", "tardiness"])
@pytest.mark.parametrize("jobs", [2, 7, LANES + 5])
def test_scanned_swaps_equal_literal_ones(objective, jobs):
    rng, places = np.random.default_rng(jobs), min(jobs, LANES)
    rules = {name: rng.integers(1, 9 * jobs, jobs) for name in ("release", "due", "weights")}
    shop = Instance.from_times(rng.integers(0, 20, (jobs, 3)), objective=objective, **rules)
    data, (sequence,) = evaluator_for(shop).data, random_sequences(rng, 1, jobs)
    for source in {0, jobs // 2, jobs - 1}:
        for first in {0, jobs - places}:
            scan_swaps(data, sequence, source, first, places, swap_scratch(data))
            for other in range(first, first + places):
                swapped = sequence.tolist()
                swapped[source], swapped[other] = swapped[other], swapped[source]
                assert data.scanned[other] == oracles.cost(shop, swapped)
