"""Which blocks come back when a run is repeated with other seeds."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.jit import Floats


class Pattern(NamedTuple):
    """What a block is, apart from its number in one run."""

    jobs: tuple[int, ...]
    start: int | None  # None: at any position


class SeedSummary(NamedTuple):
    """All that is kept of one seed's run."""

    seed: int
    thinned: bool
    shares: dict[Pattern, float]  # of the run's generations, spent in the archive

    @classmethod
    def of(cls, block_history: BlockHistory) -> "SeedSummary":
        result, blocks = block_history.result, block_history.blocks
        shares: dict[Pattern, float] = defaultdict(float)
        lives = block_history.lifetimes / max(block_history.generations[-1], 1)
        for row, (start, life) in enumerate(zip(blocks.starts.tolist(), lives, strict=True)):
            place = None if block_history.floating[row] else start
            shares[Pattern(tuple(blocks.jobs_of(row).tolist()), place)] += float(life)
        return cls(result.seed, result.history.stride > 1, dict(shares))


class Recurrence(NamedTuple):
    patterns: list[Pattern]  # those of two seeds or more: most seeds first, then longest held
    shares: Floats  # [pattern, seed]; 0 where the seed never had it
    distinct: int  # patterns in all


def recurrence(censuses: Sequence[SeedSummary], *, anywhere: bool = False) -> Recurrence:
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
