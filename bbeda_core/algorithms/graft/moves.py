"""The two moves that make a child from a parent: graft a block, or exchange two parts."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbeda_core.algorithms.bbeda.model import Wheel
from bbeda_core.algorithms.bbeda.roulette import NO_JOB
from bbeda_core.algorithms.graft.edges import Topology, edge_probability, holds, job_at
from bbeda_core.jit import Costs, Floats, Ints, Jobs, Rng, inner_kernel, kernel, widened
from bbeda_core.problems.insertion import position_of

Marks = NDArray[np.bool_]

EXCHANGE = NO_CUT = -1
LEAST = 0.05  # added to each weight, so that nothing is ruled out
_DRAWS = 10  # blocks offered to a parent that has them all, before it gets an exchange instead


class Moves(NamedTuple):
    """What one generation did, with a row for each child. Cut k lies just before position k.

    A tour's child is rotated afterwards, so that it begins at city 0 again.
    """

    parents: Jobs
    parent_costs: Costs
    children: Jobs
    costs: Costs  # before any local search
    blocks: Ints  # the row of the archive that was grafted, or EXCHANGE
    anchors: Ints  # of a graft: the block's job in whose place the block went
    backwards: Ints  # 1 where the block went in backwards, or a part was reversed
    cuts: Ints  # of an exchange: three, ascending; or two and NO_CUT, for a reversal
    weights: Floats  # when traced: [row, cut] of an exchange, [row, position] of a graft's anchors


@kernel
def breed(
    wheel: Wheel,
    topology: Topology,
    jobs: Jobs,
    lengths: Ints,
    graft_share: float,
    uniform: bool,
    parents: Jobs,
    weights: Floats,
    rng: Rng,
) -> tuple[Jobs, Ints]:
    """Return a child of each parent, and a row for each: block, anchor, direction and cuts."""
    children, log = parents.copy(), np.full((len(parents), 6), -1)
    in_block = np.zeros(parents.shape[1], np.bool_)
    for row in range(len(parents)):
        parent, child, block = parents[row], children[row], EXCHANGE
        slices = weights[row % len(weights)]
        if len(jobs) and rng.random() < graft_share:
            block = _missing_block(parent, jobs, lengths, topology, rng)
        if block == EXCHANGE:
            backwards = topology.reversible and rng.random() < 0.5
            _weigh_cuts(wheel, topology, uniform, parent, slices)
            if _draw_cuts(slices, log[row, 3 : 6 - backwards], rng):
                _exchange(parent, log[row, 3], log[row, 4], log[row, 5], child)
        else:
            run = jobs[block, : lengths[block]]
            for job in run:
                in_block[job] = True
            anchor, backwards = _draw_place(
                wheel, topology, uniform, parent, run, in_block, slices, rng
            )
            _graft(parent, run, anchor, backwards, in_block, child)
            log[row, 1] = anchor
        log[row, 0], log[row, 2] = block, backwards
    return children, log


@inner_kernel
def _missing_block(parent: Jobs, jobs: Jobs, lengths: Ints, topology: Topology, rng: Rng) -> int:
    """Return a random block of the archive that the parent lacks, or else EXCHANGE."""
    for _ in range(_DRAWS):
        block = int(rng.random() * len(jobs))
        if not holds(
            parent, position_of(parent, jobs[block, 0]), jobs[block], lengths[block], topology
        ):
            return block
    return EXCHANGE


@inner_kernel
def _draw_place(
    wheel: Wheel,
    topology: Topology,
    uniform: bool,
    parent: Jobs,
    block: Jobs,
    in_block: Marks,
    weights: Floats,
    rng: Rng,
) -> tuple[int, bool]:
    """Draw one of the gaps that the block's jobs leave, by the probability of the new edges.

    Returns the job that stood there, and whether the block goes in backwards.
    """
    jobs, total, anchor, backwards = len(parent), 0.0, widened(block[0]), False
    for position in range(jobs):
        weights[position], left = 0, job_at(parent, position - 1, topology)
        if not in_block[parent[position]] or (left != NO_JOB and in_block[left]):
            continue
        after, right = position, widened(parent[position])
        while right != NO_JOB and in_block[right]:
            after += 1
            right = job_at(parent, after, topology)
        for turned in range(1 + topology.reversible):
            first, last = widened(block[-turned]), widened(block[turned - 1])
            weight = 1.0
            if not uniform:
                weight *= LEAST + edge_probability(wheel, topology, left, first)
                weight *= LEAST + edge_probability(wheel, topology, last, right)
            weights[position] += weight
            total += weight
            if rng.random() * total < weight:
                anchor, backwards = widened(parent[position]), turned == 1
    return anchor, backwards


@inner_kernel
def _graft(
    parent: Jobs, block: Jobs, anchor: int, backwards: bool, in_block: Marks, child: Jobs
) -> None:
    """Take the block's jobs out, and put them back as one run where the anchor stood."""
    filled = 0
    for job in parent:
        if job == anchor:
            for offset in range(len(block)):
                child[filled + offset] = block[-1 - offset if backwards else offset]
            filled += len(block)
        elif not in_block[job]:
            child[filled] = job
            filled += 1
        in_block[job] = False


@inner_kernel
def _weigh_cuts(
    wheel: Wheel, topology: Topology, uniform: bool, parent: Jobs, weights: Floats
) -> None:
    """Weigh each cut for the roulette: the less probable an edge, the likelier it is cut."""
    left = job_at(parent, -1, topology)
    for cut in range(len(parent) + 1):
        job = widened(parent[cut]) if cut < len(parent) else job_at(parent, cut, topology)
        weights[cut] = (
            1 + LEAST - (0.0 if uniform else edge_probability(wheel, topology, left, job))
        )
        left = job
    if topology.closed:
        weights[0] = 0  # It is the same cut as the last.


@inner_kernel
def _draw_cuts(weights: Floats, cuts: Ints, rng: Rng) -> bool:
    """Draw different cuts by roulette, in ascending order. Return False if there are too few."""
    if len(weights) - (weights[0] == 0) < len(cuts):
        return False
    total = 0.0
    for weight in weights:
        total += weight
    for drawn in range(len(cuts)):
        draw, chosen, passed = rng.random() * total, 0, 0
        for cut in range(len(weights)):
            if passed < drawn and cuts[passed] == cut:
                passed += 1
            elif weights[cut] > 0:
                chosen, draw = cut, draw - weights[cut]
                if draw < 0:
                    break
        total -= weights[chosen]
        slot = drawn
        while slot and cuts[slot - 1] > chosen:
            cuts[slot] = cuts[slot - 1]
            slot -= 1
        cuts[slot] = chosen
    return True


@inner_kernel
def _exchange(parent: Jobs, first: int, second: int, third: int, child: Jobs) -> None:
    """Swap the two parts between three cuts, or reverse the part between two cuts."""
    if third == NO_CUT:
        for position in range(first, second):
            child[position] = parent[first + second - 1 - position]
        return
    for position in range(first, second):
        child[position + third - second] = parent[position]
    for position in range(second, third):
        child[position + first - second] = parent[position]
