"""Probability matrices in a compact form, for models that a history keeps in every frame."""

from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.engine import ModelArray
from bbeda_core.jit import Floats

_MOST_CELLS_A_SIDE = 200


QUANTISED_MATRIX = ModelArray("u1", lambda jobs: (ceil(jobs / _cell(jobs)),) * 2)


def quantise(shares: NDArray[Any]) -> NDArray[np.uint8]:
    """Quantise a probability matrix to uint8, with finer steps near 0.

    A large matrix is also shrunk, to the highest value in each square of cells.
    """
    if (cell := _cell(len(shares))) > 1:
        starts = np.arange(0, len(shares), cell)
        shares = np.maximum.reduceat(np.maximum.reduceat(shares, starts, 1), starts, 0)
    return (255 * np.sqrt(shares.clip(0, 1), dtype=np.float32) + 0.5).astype(np.uint8)


def dequantise(quantised: NDArray[np.uint8], jobs: int) -> Floats:
    """Return the [jobs, jobs] probabilities that a quantised matrix stands for."""
    cells = np.arange(jobs) // _cell(jobs)
    shares: Floats = ((quantised / 255) ** 2)[np.ix_(cells, cells)]
    return shares


def _cell(jobs: int) -> int:
    return ceil(jobs / _MOST_CELLS_A_SIDE)
