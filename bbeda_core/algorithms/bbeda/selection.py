"""Steps 5 and 6: sort offspring and parents by cost, and select the next population."""

from typing import NamedTuple

import numpy as np

from bbeda_core.algorithms.bbeda.parameters import kept_size
from bbeda_core.engine import Params
from bbeda_core.jit import Costs, Ints, Jobs, Rng, kernel
from bbeda_core.problems.insertion import count_differences


class Selection(NamedTuple):
    """The outcome of one selection. Indices point into `pool`, which has the offspring first."""

    pool: Jobs
    costs: Costs
    distinct: Ints  # without duplicates, best first; offspring win ties
    kept: int  # so many of `distinct` pass without a tournament
    tournaments: Ints  # [tournament, entrant]: ranks in `distinct`; the lowest wins
    survivors: Ints  # the next population, best first


def select(pool: Jobs, costs: Costs, params: Params, rng: Rng) -> Selection:
    """Drop duplicates from the pool, keep the best, and fill the other places by tournament."""
    distinct = _drop_duplicates(pool, costs, costs.argsort(kind="stable"))
    kept = min(len(distinct), kept_size(params))
    draws = rng.random((params.population - kept, params.tournament_size))
    tournaments = (draws * len(distinct)).astype(np.int64)
    survivors = _survivors(distinct, kept, tournaments)
    return Selection(pool, costs, distinct, kept, tournaments, survivors)


@kernel
def _drop_duplicates(pool: Jobs, costs: Costs, ranking: Ints) -> Ints:
    """Return the `ranking` without the rows that repeat an earlier sequence."""
    distinct, checksums = np.empty_like(ranking), np.empty_like(ranking)
    count = equals_from = 0
    for row in ranking:
        checksum = 0
        for position in range(pool.shape[1]):
            checksum += pool[row, position] * (position * position + 1)
        if count and costs[row] != costs[distinct[count - 1]]:
            equals_from = count
        for other in range(equals_from, count):
            if checksums[other] == checksum and count_differences(pool, row, distinct[other]) == 0:
                break
        else:
            distinct[count], checksums[count] = row, checksum
            count += 1
    return distinct[:count]


@kernel
def _survivors(distinct: Ints, kept: int, tournaments: Ints) -> Ints:
    """Return the first `kept` of `distinct` and the tournaments' winners, best first."""
    copies = np.zeros(len(distinct), np.int64)
    for rank in range(kept):
        copies[rank] = 1
    for tournament in range(len(tournaments)):
        winner = len(distinct)
        for entrant in range(tournaments.shape[1]):
            winner = min(winner, tournaments[tournament, entrant])
        copies[winner] += 1
    survivors, count = np.empty(kept + len(tournaments), np.int64), 0
    for rank in range(len(distinct)):
        for _ in range(copies[rank]):
            survivors[count] = distinct[rank]
            count += 1
    return survivors
