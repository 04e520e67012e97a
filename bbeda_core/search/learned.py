"""The models that counted sequences cannot stand for, as the small arrays that a frame holds."""

from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.kernels.compiled import Floats

_MOST_CELLS_A_SIDE = 200


def array_types(jobs: int) -> dict[str, tuple[str, tuple[int, ...]]]:
    """The type and shape of each array. Run files store them so."""
    side = ceil(jobs / _cell(jobs))
    picture = "u1", (side, side)
    return {
        "positions": picture,  # [job, position]
        "neighbours": picture,  # [job, next job]
        "centre": ("<i2", (jobs,)),  # a sequence
        "theta": ("<f4", (jobs,)),  # for each position
        "keys": ("<f4", (jobs,)),  # each job's mean
        "key_spread": ("<f4", (1,)),
        "leaves": ("<i2", (jobs,)),  # the jobs, with every group of the tree side by side
        "joins": ("<f4", (jobs,)),  # the linkage at which a leaf and the one before it are joined
        "linkage": picture,  # [leaf, leaf]
    }


def picture_of(shares: NDArray[Any]) -> NDArray[np.uint8]:
    """A byte a cell, finest near 0. Of a large matrix, the highest in each square of cells."""
    if (cell := _cell(len(shares))) > 1:
        starts = np.arange(0, len(shares), cell)
        shares = np.maximum.reduceat(np.maximum.reduceat(shares, starts, 1), starts, 0)
    return (255 * np.sqrt(shares.clip(0, 1), dtype=np.float32) + 0.5).astype(np.uint8)


def shares_in(picture: NDArray[np.uint8], jobs: int) -> Floats:
    cells = np.arange(jobs) // _cell(jobs)
    shares: Floats = ((picture / 255) ** 2)[np.ix_(cells, cells)]
    return shares


def _cell(jobs: int) -> int:
    return ceil(jobs / _MOST_CELLS_A_SIDE)
