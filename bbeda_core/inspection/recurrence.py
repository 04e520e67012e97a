"""Which blocks come back when a run is repeated with other seeds."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bbeda_core.inspection.ledger import Ledger
from bbeda_core.kernels.compiled import Floats


class Pattern(NamedTuple):
    """What a block is, apart from its number in one run."""

    jobs: tuple[int, ...]
    start: int | None  # None: at any position


class Census(NamedTuple):
    """All that is kept of one seed's run."""

    seed: int
    thinned: bool
    shares: dict[Pattern, float]  # of the run's generations, spent in the archive

    @classmethod
    def of(cls, ledger: Ledger) -> "Census":
        result, blocks = ledger.result, ledger.blocks
        shares: dict[Pattern, float] = defaultdict(float)
        lives = ledger.lifetimes / max(ledger.generations[-1], 1)
        for row, (start, life) in enumerate(zip(blocks.starts.tolist(), lives, strict=True)):
            place = None if ledger.floating[row] else start
            shares[Pattern(tuple(blocks.jobs_of(row).tolist()), place)] += float(life)
        return cls(result.seed, result.history.stride > 1, dict(shares))


class Recurrence(NamedTuple):
    patterns: list[Pattern]  # those of two seeds or more: most seeds first, then longest held
    shares: Floats  # [pattern, seed]; 0 where the seed never had it
    distinct: int  # patterns in all


def recurrence(censuses: Sequence[Census], *, anywhere: bool = False) -> Recurrence:
    """With `anywhere`, the same jobs in a row count as one block wherever they stand."""
    found: dict[Pattern, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for column, census in enumerate(censuses):
        for pattern, share in census.shares.items():
            found[Pattern(pattern.jobs, None) if anywhere else pattern][column] += share
    patterns = [pattern for pattern, seeds in found.items() if len(seeds) > 1]
    patterns.sort(key=lambda pattern: (-len(found[pattern]), -sum(found[pattern].values())))
    shares = np.zeros((len(patterns), len(censuses)))
    for row, pattern in enumerate(patterns):
        shares[row, list(found[pattern])] = list(found[pattern].values())
    return Recurrence(patterns, shares, len(found))
