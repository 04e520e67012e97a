"""Chapter 1: a run of BBEDA that is small enough to draw in full, and readers of its trace.

The readers split a step into single moves. They decide nothing: the run has already done that.
"""

from collections.abc import Mapping
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from bbeda_core.algorithms.bbeda.archive import ArchiveUpdate
from bbeda_core.algorithms.bbeda.assembly import Assembly
from bbeda_core.algorithms.bbeda.generation import BBEDA, Trace
from bbeda_core.algorithms.bbeda.mehbsa import Walks, adjacent_swaps
from bbeda_core.algorithms.bbeda.model import Matrices
from bbeda_core.algorithms.bbeda.roulette import NO_JOB, wheel_slices
from bbeda_core.algorithms.bbeda.selection import Selection
from bbeda_core.algorithms.block_records import RemovalReason
from bbeda_core.engine import Budget, History, Params
from bbeda_core.jit import Floats, Ints, Jobs
from bbeda_core.problems.evaluator import evaluator_for
from bbeda_core.problems.flowshop.instance import Instance, as_shop
from bbeda_core.problems.problem import Problem

DEFAULT_INSTANCE = "workshop"
FEWEST_JOBS, MOST_JOBS, MOST_MACHINES = 4, 9, 10  # Step 1 tries every order.
GENERATIONS = 8  # that can be shown; one more is run, to show where the last one leads
# The parameters that a user may change. The others fix the pictures' size, or which steps happen.
ADJUSTABLE = (
    "elite_share",
    "tournament_size",
    "w_dep_start",
    "w_dep_end",
    "w_dep_ramp",
    "refresh_threshold",
    "floor",
    "fill_order",
    "block_size",
    "archive_size",
)
_POPULATION, _ELITE, _SEGMENT = 12, 5, 4


class WorkedExample(NamedTuple):
    """A recorded run, and the generation of it that is shown."""

    instance: Instance
    params: Params
    traces: dict[int, Trace]  # by generation, from 1
    history: History
    generation: int

    @property
    def trace(self) -> Trace:
        return self.traces[self.generation]


class CostDistribution(NamedTuple):
    """The costs, in ticks, of all possible sequences."""

    costs: Ints  # each once, lowest first
    counts: Ints  # how many sequences have it
    optimal: Jobs  # one of the best sequences


def unfit_reason(problem: Problem) -> str:
    """Return why the steps cannot draw the problem in full, or "" if they can."""
    if (shop := as_shop(problem)) is None:
        return "These steps draw a flow shop only (chapter 2 has a tour)"
    if FEWEST_JOBS <= shop.jobs <= MOST_JOBS and shop.machines <= MOST_MACHINES:
        return ""
    return f"The steps take {FEWEST_JOBS} to {MOST_JOBS} jobs on up to {MOST_MACHINES} machines"


def record_example(
    instance: Instance, seed: int, changes: Mapping[str, Any], generation: int = 1
) -> WorkedExample:
    """Run BBEDA with a small population, and with those `changes` that are `ADJUSTABLE`.

    Every generation mines, builds with both rules and searches locally, so that all steps happen.
    """
    segment = min(_SEGMENT, instance.jobs - 1) / instance.jobs
    params = Params(
        population=_POPULATION,
        elite_share=_ELITE / _POPULATION,
        keep_share=0,
        tournament_size=2,
        refresh_threshold=0,
        floor=0.01 * instance.jobs,
        mode="mixed",
        block_size=2,
        mining_threshold=0,
        archive_size=2,
        candidates_per_job=1,
        local_search="mehbsa",
        local_search_start=0,
        segment_min=segment,
        segment_max=segment,
    ).changed({name: value for name, value in changes.items() if name in ADJUSTABLE})
    search = BBEDA(instance, params, Budget("chromosomes", _POPULATION * (GENERATIONS + 2)), seed)
    return WorkedExample(instance, params, run_traced(search), search.history, generation)


def run_traced(search: BBEDA) -> dict[int, Trace]:
    """Run the search to its end, and return its traces by generation, from 1."""
    search.tracing = True
    traces = {}
    while not search.finished:
        search.step()
        if search.generation:
            traces[search.generation] = search.trace
    return traces


@lru_cache(maxsize=16)
def cost_distribution(instance: Instance) -> CostDistribution:
    """Evaluate every possible sequence, and count how often each cost occurs."""
    sequences = np.zeros((1, 0), np.int16)
    for job in range(instance.jobs):
        sequences = np.concatenate([np.insert(sequences, at, job, 1) for at in range(job + 1)])
    costs = evaluator_for(instance).costs(np.ascontiguousarray(sequences))
    return CostDistribution(*np.unique(costs, return_counts=True), sequences[costs.argmin()].copy())


class Placement(NamedTuple):
    """One turn in building an artificial chromosome: a job or a whole block is placed."""

    before: Jobs  # NO_JOB where a position is still empty
    after: Jobs
    position: int  # the first position that it filled
    length: int
    block: int  # its index in the archive, or BY_ROULETTE

    @property
    def job(self) -> int:
        return int(self.after[self.position])

    @property
    def left(self) -> int:
        return int(self.before[self.position - 1]) if self.position else NO_JOB

    @property
    def unscheduled(self) -> Ints:
        return np.setdiff1d(np.arange(len(self.before)), self.before)


class RankedBlock(NamedTuple):
    """A block that competed for the archive, and the outcome."""

    start: int
    jobs: tuple[int, ...]
    parts: Floats  # of its score: dominance and dependency
    archived: bool  # it was in the archive before
    reason: RemovalReason
    displaced_by: int | None  # the rank of the block that displaced it


class Swap(NamedTuple):
    """One adjacent swap of mEHBSA, with the sequence and cost that it led to."""

    sequence: Jobs
    cost: int
    walk: int  # from 0; in one walk, a job moves from the segment's start to its end
    position: int  # of the job that has just moved one position to the right


def counted_so_far(trace: Trace, sequences: int) -> Matrices:
    """Return the matrices as they are after counting the first `sequences` of the elite."""
    *earlier, elite = trace.model.elites
    return trace.model._replace(elites=(*earlier, elite[:sequences])).matrices()


def placements(built: Assembly, row: int) -> list[Placement]:
    """Return the turns in which the sequence in `row` was built, in order."""
    sequence, turn_of = built.sequences[row], built.turns[row]
    made = []
    for turn in range(turn_of.max() + 1):
        filled = np.flatnonzero(turn_of == turn)
        before, after = (np.where(turn_of < end, sequence, NO_JOB) for end in (turn, turn + 1))
        block = int(built.sources[row, filled[0]])
        made.append(Placement(before, after, int(filled[0]), len(filled), block))
    return made


def wheel_of(trace: Trace, turn: Placement, w_dep: float) -> Floats:
    """Return the slices of that turn's roulette wheel, in the order of `turn.unscheduled`."""
    model = trace.model.matrices()
    return wheel_slices(model, w_dep, trace.floor, turn.position, turn.left, turn.unscheduled)


def ranked_blocks(mining: ArchiveUpdate) -> list[RankedBlock]:
    """Return the blocks of an archive update in the order of their scores, best first."""
    blocks = mining.candidates
    ranking = np.argsort(-blocks.scores, kind="stable").tolist()
    return [
        RankedBlock(
            int(blocks.starts[block]),
            tuple(blocks.jobs_of(block).tolist()),
            blocks.parts[block],
            block < mining.archived,
            RemovalReason(mining.reasons[block]),
            ranking.index(mining.displaced_by[block]) if mining.displaced_by[block] >= 0 else None,
        )
        for block in ranking
    ]


def swaps(walks: Walks, row: int) -> list[Swap]:
    """Return the swaps that mEHBSA made on the sequence in `row`, in order."""
    start, length = int(walks.starts[row]), int(walks.lengths[row])
    steps = product(range(length), range(1, length))
    sequences = adjacent_swaps(walks.before[row].tolist(), start, length)
    return [
        Swap(np.array(sequence, np.int16), int(walks.log[row, walk, swap]), walk, start + swap)
        for sequence, (walk, swap) in zip(sequences, steps, strict=True)
    ]


def copies_selected(selection: Selection, tournaments: int) -> Ints:
    """Count each distinct sequence's copies, best first, after the first `tournaments`."""
    winners = [*range(selection.kept), *selection.tournaments[:tournaments].min(axis=1)]
    return np.bincount(winners, minlength=len(selection.distinct))
