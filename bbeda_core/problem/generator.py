"""Random instances, with times from 1 to 99."""

import random

import numpy as np

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.instance import Instance, check_size

KINDS = {
    "uniform": "Every time is drawn from 1 to 99, as in Taillard's instances.",
    "job-correlated": "A job that is long on one machine is long on all of them.",
    "machine-correlated": "A machine that is slow for one job is slow for all of them.",
}
MAX_SEED = 2**32 - 1
_SPREAD = 10


def generate(jobs: int, machines: int, seed: int = 1, kind: str = "uniform") -> Instance:
    """Correlated times lie within 10 of a level drawn for their job or machine."""
    check_size(jobs, machines)
    if kind not in KINDS:
        raise BBEDAError(f"There is no kind {kind!r}. Use one of: {', '.join(KINDS)}.")
    if not 0 <= seed <= MAX_SEED:
        raise BBEDAError(f"A seed is a whole number from 0 to {MAX_SEED:,}, not {seed}.")
    # Python promises the same `random()` for a seed in every version; NumPy's generators do not.
    stream = random.Random(int(seed))

    def draw(low: int, high: int, rows: int, columns: int) -> np.ndarray:
        shares = np.array([stream.random() for _ in range(rows * columns)])
        return low + ((high - low + 1) * shares).astype(np.int64).reshape(rows, columns)

    if kind == "uniform":
        times = draw(1, 99, jobs, machines)
    else:
        shape = (jobs, 1) if kind == "job-correlated" else (1, machines)
        times = draw(1 + _SPREAD, 99 - _SPREAD, *shape) + draw(-_SPREAD, _SPREAD, jobs, machines)
    return Instance(f"{kind}-{jobs}x{machines}-{seed}", times)
