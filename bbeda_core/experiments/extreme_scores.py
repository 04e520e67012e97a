"""Tests and texts for scores of any size. A user's cost may be tiny, huge or infinite.

A run's score is infinite if it found no allowed sequence, and NaN if it has not been made.
"""

from collections.abc import Sequence
from math import inf

import numpy as np
from numpy.typing import ArrayLike

from bbeda_core.jit import Floats

HUGE = 1e90  # Sums of squares of anything less do not overflow.
_TINY = 1e-6  # Tests round differences to about nine decimals.


def scores_for_tests(scores: ArrayLike) -> Floats:
    """Return finite scores in the same order, to test and rank. Ordinary ones are unchanged.

    Tiny and huge scores are rescaled. Infinity becomes a penalty so large that of two settings,
    the one with more such runs has the higher mean.
    """
    values = np.asarray(scores, float)
    known = np.isfinite(values)
    least = float(np.abs(values[known & (values != 0)]).min(initial=inf))
    unit = least if least < _TINY or HUGE**0.5 < least < inf else 1.0
    with np.errstate(over="ignore"):
        scaled = np.clip(values / unit, -HUGE, HUGE)
    low, high = scaled[known].min(initial=0), scaled[known].max(initial=0)
    return np.where(values == inf, high + values.size * (high - low + 1), scaled)


def percentiles(scores: ArrayLike, percents: Sequence[float]) -> Floats:
    """Return percentiles along the first axis. Next to an infinite score, NumPy's are NaN."""
    values = np.asarray(scores, float)
    upper = np.percentile(values, percents, axis=0, method="higher")
    finite = np.minimum(values, values[np.isfinite(values)].max(initial=0))
    return np.where(upper == inf, inf, np.percentile(finite, percents, axis=0))


def score_text(score: float) -> str:
    """Format a score with two decimals, or as 3.2e-07 where those would show 0 or a long row."""
    if np.isinf(score):
        return "∞" if score > 0 else "−∞"
    return f"{score:,.2f}" if not score or 0.005 <= abs(score) < 1e9 else f"{score:.3g}"
