"""Friedman's test that all settings rank alike, exact where there are few runs."""

from itertools import permutations
from math import factorial
from typing import NamedTuple

import numpy as np
from scipy import stats

from bbeda_core.jit import Floats, Ints

_MOST_STEPS = 400_000  # of counting, which takes about 0.1 s
_MOST_RUNS_TO_SHUFFLE = 30  # Beyond, chi-squared is close.
_SHUFFLES = 20_000


class Friedman(NamedTuple):
    statistic: float
    p: float
    method: str


def friedman(table: Floats) -> Friedman | None:
    """Of scores [setting, run]. Under the null hypothesis, each run's ranks fall in any order."""
    settings, runs = table.shape
    if settings < 3 or runs < 2:
        return None
    telling = table[:, np.ptp(table, axis=0) > 0]  # A run in which all tie changes nothing.
    if not telling.size:
        return Friedman(0.0, 1.0, "exact")
    # Doubled, as tied ranks end in a half, and centred.
    ranks = np.rint(2 * stats.rankdata(telling, axis=0)).astype(np.int64).T - settings - 1
    seen = int((ranks.sum(axis=0) ** 2).sum())
    statistic = (settings - 1) * seen / float((ranks**2).sum())
    if len(ranks) > _MOST_RUNS_TO_SHUFFLE:
        return Friedman(statistic, float(stats.chi2.sf(statistic, settings - 1)), "chi-squared")
    if (p := _counted(ranks, seen)) is not None:
        return Friedman(statistic, p, "exact")
    return Friedman(statistic, _shuffled(ranks, seen), f"from {_SHUFFLES:,} shuffles")


def _counted(ranks: Ints, seen: int) -> float | None:
    """Follows the chance of each sorted list of rank sums, run by run; None if too many."""
    sums, steps = np.sort(ranks[:1]), 0
    chances: np.ndarray = np.ones(1)
    for run in ranks[1:].tolist():
        if (steps := steps + len(sums) * factorial(len(run))) > _MOST_STEPS:
            return None
        orders = np.array(sorted(set(permutations(run))))
        reached = np.sort((sums[:, None] + orders).reshape(-1, len(run)))
        _, first, which = np.unique(_keys(reached), return_index=True, return_inverse=True)
        sums = reached[first]
        chances = np.bincount(which, np.repeat(chances / len(orders), len(orders)))
    return min(1.0, float(chances[(sums**2).sum(axis=1) >= seen].sum()))


def _keys(rows: Ints) -> np.ndarray:
    """Each row as one value, which sorts much faster."""
    narrow = np.ascontiguousarray(rows, np.int16)
    return narrow.view(f"S{2 * rows.shape[1]}").ravel()


def _shuffled(ranks: Ints, seen: int) -> float:
    rng, sums = np.random.default_rng(0), np.zeros((_SHUFFLES, ranks.shape[1]), np.int64)
    for run in ranks:
        sums += rng.permuted(np.broadcast_to(run, sums.shape), axis=1)
    return (1 + int(((sums**2).sum(axis=1) >= seen).sum())) / (1 + _SHUFFLES)
