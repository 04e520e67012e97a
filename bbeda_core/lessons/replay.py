"""Reads a trace one move at a time. Nothing here decides anything: the engine already has."""

from itertools import product
from typing import NamedTuple

import numpy as np

from bbeda_core.algorithms.bbeda.archive import ArchiveUpdate, Blocks
from bbeda_core.algorithms.bbeda.assembly import Assembly
from bbeda_core.algorithms.bbeda.generation import Trace
from bbeda_core.algorithms.bbeda.mehbsa import Walks, adjacent_swaps
from bbeda_core.algorithms.bbeda.model import Matrices
from bbeda_core.algorithms.bbeda.roulette import NO_JOB, wheel_slices
from bbeda_core.algorithms.bbeda.selection import Selection
from bbeda_core.algorithms.block_records import RemovalReason
from bbeda_core.jit import Floats, Ints, Jobs


class Placement(NamedTuple):
    """One placement in an AC: a job, or a whole block."""

    before: Jobs  # NO_JOB where a position is still empty
    after: Jobs
    position: int  # the first that it filled
    length: int
    block: int  # its place in the archive, or BY_ROULETTE

    @property
    def job(self) -> int:
        return int(self.after[self.position])

    @property
    def left(self) -> int:
        return int(self.before[self.position - 1]) if self.position else NO_JOB

    @property
    def unscheduled(self) -> Ints:
        return np.setdiff1d(np.arange(len(self.before)), self.before)


class Verdict(NamedTuple):
    """How one contestant for the archive fared."""

    start: int
    jobs: tuple[int, ...]
    parts: Floats  # of its score: dominance and dependency
    archived: bool  # it was in the archive before
    reason: RemovalReason
    rival: int | None  # the rank of the block that displaced it


class Swap(NamedTuple):
    sequence: Jobs
    cost: int
    walk: int
    position: int  # where the walking job now stands; it came from the left


def counted_so_far(trace: Trace, sequences: int) -> Matrices:
    """The matrices when only the first so many of the elite have been counted."""
    *earlier, elite = trace.model.elites
    return trace.model._replace(elites=(*earlier, elite[:sequences])).matrices()


def turns(built: Assembly, row: int) -> list[Placement]:
    sequence, turn_of = built.sequences[row], built.turns[row]
    made = []
    for turn in range(turn_of.max() + 1):
        filled = np.flatnonzero(turn_of == turn)
        before, after = (np.where(turn_of < end, sequence, NO_JOB) for end in (turn, turn + 1))
        block = int(built.sources[row, filled[0]])
        made.append(Placement(before, after, int(filled[0]), len(filled), block))
    return made


def wheel_of(trace: Trace, turn: Placement, w_dep: float) -> Floats:
    """The slices of that turn's wheel, in the order of `turn.unscheduled`."""
    model = trace.model.matrices()
    return wheel_slices(model, w_dep, trace.floor, turn.position, turn.left, turn.unscheduled)


def block_starting_at(archive: Blocks, position: int) -> int | None:
    return next(iter(np.flatnonzero(archive.starts == position).tolist()), None)


def verdicts(mining: ArchiveUpdate) -> list[Verdict]:
    """The contestants in the order in which they were judged: best first."""
    blocks = mining.candidates
    ranking = np.argsort(-blocks.scores, kind="stable").tolist()
    return [
        Verdict(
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
    start, length = int(walks.starts[row]), int(walks.lengths[row])
    steps = product(range(length), range(1, length))
    sequences = adjacent_swaps(walks.before[row].tolist(), start, length)
    return [
        Swap(np.array(sequence, np.int16), int(walks.log[row, walk, swap]), walk, start + swap)
        for sequence, (walk, swap) in zip(sequences, steps, strict=True)
    ]


def places_won(selection: Selection, tournaments: int) -> Ints:
    """For each distinct sequence, best first, its copies after the first so many tournaments."""
    winners = [*range(selection.kept), *selection.tournaments[:tournaments].min(axis=1)]
    return np.bincount(winners, minlength=len(selection.distinct))
