"""The paper's analysis of variance: two factors, one value in each cell, no interaction."""

from math import nan
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats


class VarianceSource(NamedTuple):
    """A line of the ANOVA table, with NaN where it has no entry."""

    name: str
    df: int
    ss: float
    ms: float = nan
    f: float = nan
    p: float = nan


def two_way_anova(
    values: ArrayLike, rows: str = "Algorithms", columns: str = "Instances"
) -> tuple[VarianceSource, ...]:
    """Both factors, the error and the total. Without any error there is no F."""
    table = np.asarray(values, float)
    centred = table - table.mean()
    by_row, by_column = centred.mean(axis=1, keepdims=True), centred.mean(axis=0, keepdims=True)
    height, width = table.shape
    # What rounding leaves of an exact fit must not pass for an error, and give a huge F.
    dust = 1e-24 * float((table**2).sum())

    def source(name: str, df: int, deviations: ArrayLike) -> VarianceSource:
        ss = float((np.broadcast_to(deviations, table.shape) ** 2).sum())
        ss = ss if ss > dust else 0.0
        return VarianceSource(name, df, ss, ss / df if df else nan)

    error = source("Error", (height - 1) * (width - 1), centred - by_row - by_column)

    def tested(factor: VarianceSource) -> VarianceSource:
        if not error.ms > 0:
            return factor
        f = factor.ms / error.ms
        return factor._replace(f=f, p=float(stats.f.sf(f, factor.df, error.df)))

    return (
        tested(source(rows, height - 1, by_row)),
        tested(source(columns, width - 1, by_column)),
        error,
        source("Total", table.size - 1, centred)._replace(ms=nan),
    )
