"""Which parameters account for the differences between a tuning's trials.

Optuna's default, PED-ANOVA, looks at where the best trials crowd. With a few dozen trials it gives
nothing to a decisive choice that the sampler settled early, and much to parameters without effect.
Its other evaluators need scikit-learn.
"""

from collections.abc import Sequence

import numpy as np

from bbeda_core.engine.parameters import Params
from bbeda_core.experiments.axis import Axis
from bbeda_core.jit import Floats

_SPARE_TRIALS = 5  # beyond what the fit uses up, to gauge the noise


def importance(axes: Sequence[Axis], tried: Sequence[Params], scores: Floats) -> dict[str, float]:
    """Shares of the scores' variance, largest first. What is missing from 1 is unexplained.

    The scores are fitted as a sum: a parabola for each number and a level for each choice. Each
    parameter weighs what the fit loses without it, less what noise alone would have given it.
    Empty where the trials are too few, or all alike.
    """
    rows = [
        ([axis.place(params) for axis in axes], y) for params, y in zip(tried, scores, strict=True)
    ]
    rows = [(places, y) for places, y in rows if None not in places and np.isfinite(y)]
    if len(rows) <= _SPARE_TRIALS:
        return {}
    places, gaps = (np.array(column) for column in zip(*rows, strict=True))
    terms = [_terms(axis, column) for axis, column in zip(axes, places.T, strict=True)]
    error, spare = _fit(terms, gaps)
    if spare < _SPARE_TRIALS or np.ptp(gaps) < 1e-9:
        return {}
    noise, weights = error / spare, {}
    for index, axis in enumerate(axes):
        error_without, spare_without = _fit(terms[:index] + terms[index + 1 :], gaps)
        weights[axis.name] = max(0.0, error_without - error - (spare_without - spare) * noise)
    explained = max(0.0, 1 - noise / gaps.var(ddof=1))
    scale = explained / (sum(weights.values()) or 1)
    return {
        name: float(scale * weights[name]) for name in sorted(weights, key=lambda n: -weights[n])
    }


def _terms(axis: Axis, places: np.ndarray) -> Floats:
    if axis.parameter.choices:
        return np.eye(len(axis.values))[places]
    x, is_word = places / len(axis.values), places >= len(axis.numbers)
    return np.column_stack([x, x**2, is_word])


def _fit(terms: list[Floats], gaps: Floats) -> tuple[float, int]:
    """The sum of squared errors, and the degrees of freedom that are left."""
    columns = np.column_stack([np.ones(len(gaps)), *terms])
    coefficients, _, rank, _ = np.linalg.lstsq(columns, gaps)
    return float(((gaps - columns @ coefficients) ** 2).sum()), len(gaps) - int(rank)
