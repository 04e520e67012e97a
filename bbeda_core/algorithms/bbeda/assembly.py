"""Step 3.3, second half: build artificial chromosomes with AC1 or AC2 (figs. 8 and 9)."""

from typing import Any, NamedTuple

import numpy as np

from bbeda_core.algorithms.bbeda.archive import Blocks
from bbeda_core.algorithms.bbeda.model import Wheel
from bbeda_core.algorithms.bbeda.roulette import NO_JOB, new_pool, spin, take
from bbeda_core.engine import Params
from bbeda_core.jit import Costs, Ints, Jobs, Rng, inner_kernel, kernel, widened
from bbeda_core.problems.evaluator import Evaluator

BY_ROULETTE = -1


class Assembly(NamedTuple):
    """New ACs, with the order in which each was filled and the blocks that went in."""

    sequences: Jobs
    costs: Costs
    by_ac1: int  # the first so many rows were built with AC1, the others with AC2
    turns: Jobs  # [row, position]: in which turn, from 0, it was filled; a block takes one turn
    sources: Jobs  # [row, position]: the block that filled it, or BY_ROULETTE


def assemble(
    evaluator: Evaluator[Any], wheel: Wheel, archive: Blocks, params: Params, count: int, rng: Rng
) -> Assembly:
    """Build and evaluate `count` ACs, with the rule that `params.mode` names."""
    by_ac1 = {"ac1": count, "ac2": 0, "mixed": (count + 1) // 2}[params.mode]
    shape = count, len(wheel.dominance)
    sequences, turns, sources = (np.empty(shape, np.int16) for _ in range(3))
    _build(wheel, archive, by_ac1, params.fill_order == "random", sequences, turns, sources, rng)
    return Assembly(sequences, evaluator.costs(sequences), by_ac1, turns, sources)


@kernel
def _build(
    wheel: Wheel,
    archive: Blocks,
    by_ac1: int,
    shuffled: bool,
    sequences: Jobs,
    turns: Jobs,
    sources: Jobs,
    rng: Rng,
) -> None:
    """Fill each row by roulette: the first `by_ac1` rows with AC1, the others with AC2."""
    jobs = sequences.shape[1]
    sequences.fill(NO_JOB)
    sources.fill(BY_ROULETTE)
    pool, order, block_at = new_pool(jobs), np.arange(jobs), np.full(jobs, -1)
    for block in range(len(archive.ids)):
        block_at[archive.starts[block]] = block

    for row in range(len(sequences)):
        sequence, turn_of, source_of = sequences[row], turns[row], sources[row]
        unscheduled, turn = jobs, 0
        if row >= by_ac1:  # AC2: all blocks go in first.
            for block in range(len(archive.ids)):
                unscheduled = _place(
                    archive, block, turn, sequence, turn_of, source_of, pool, unscheduled
                )
                turn += 1
        for step in range(jobs):
            if shuffled:
                other = step + int(rng.random() * (jobs - step))
                order[step], order[other] = order[other], order[step]
            position = order[step]
            if sequence[position] != NO_JOB:
                continue
            left = widened(sequence[position - 1]) if position else NO_JOB
            job, block = spin(wheel, position, left, pool, unscheduled, rng), block_at[position]
            if block >= 0 and _follows(archive, block, job, sequence, pool, unscheduled):
                unscheduled = _place(
                    archive, block, turn, sequence, turn_of, source_of, pool, unscheduled
                )
            else:
                sequence[position], turn_of[position] = job, turn
                unscheduled = take(pool, unscheduled, job)
            turn += 1


@inner_kernel
def _follows(
    archive: Blocks, block: int, job: int, sequence: Jobs, pool: Ints, unscheduled: int
) -> bool:
    """AC1: a block follows its first job in, if its other jobs and positions are free."""
    free = job == archive.jobs[block, 0]
    for offset in range(1, archive.lengths[block]):
        free &= sequence[archive.starts[block] + offset] == NO_JOB
        free &= pool[1, archive.jobs[block, offset]] < unscheduled
    return free


@inner_kernel
def _place(
    archive: Blocks,
    block: int,
    turn: int,
    sequence: Jobs,
    turn_of: Jobs,
    source_of: Jobs,
    pool: Ints,
    unscheduled: int,
) -> int:
    """Put a whole block at its positions, and return how many jobs are still unscheduled."""
    for offset in range(archive.lengths[block]):
        position, job = archive.starts[block] + offset, widened(archive.jobs[block, offset])
        sequence[position], turn_of[position], source_of[position] = job, turn, block
        unscheduled = take(pool, unscheduled, job)
    return unscheduled
