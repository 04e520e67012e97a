"""The block history: every block in a run's history, from its birth to its removal.

It uses NumPy alone, so that no view waits for a kernel to compile.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.algorithms.bbeda.archive import Blocks, archive_of
from bbeda_core.algorithms.bbeda.roulette import NO_JOB
from bbeda_core.algorithms.block_records import FLOATING, RemovalReason, Usage
from bbeda_core.engine import Frame, History, Result
from bbeda_core.errors import BBEDAError
from bbeda_core.jit import Floats, Ints, Jobs
from bbeda_core.problems.answer import KnownAnswer, known_answer
from bbeda_core.problems.problem import Problem

NOT_REMOVED = 0  # in place of a generation: no block is removed in generation 0

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class BlockHistory:
    """The blocks of a run as arrays, with a row for each block in order of birth.

    Each mining gives a new archive. An observation is one block in one of those archives.
    """

    result: Result  # a frozen copy
    frames: list[Frame]
    blocks: Blocks  # each with the score of its last observation
    retired: Ints  # the generation of its removal, or NOT_REMOVED
    reasons: Ints  # its `RemovalReason`
    displaced_by: Ints  # the id of the block that displaced it, or 0
    usage: Floats  # its `Usage` over its whole life
    first_frames: Ints  # [archive]: the first frame that has it
    observed_in: Ints  # [observation]: the archive
    observed: Ints  # [observation]: the block's row
    observed_parts: Floats  # [observation]: the two parts of the score

    @classmethod
    def of(cls, result: Result) -> "BlockHistory":
        """Collect the blocks of a run so far. The run may go on in another thread."""
        result = frozen_copy(result)
        frames = result.history.frames
        by_frame = [archive_of(frame).blocks for frame in frames]
        firsts = [k for k, blocks in enumerate(by_frame) if k == 0 or blocks is not by_frame[k - 1]]
        archives = [by_frame[k] for k in firsts]
        seen = _concatenate(archives)
        ids, from_the_end, rows = np.unique(seen.ids[::-1], return_index=True, return_inverse=True)
        last = len(seen.ids) - 1 - from_the_end
        last_frames = [frames[k - 1] for k in (*firsts[1:], len(frames))]
        usage = np.concatenate([archive_of(frame).usage for frame in last_frames])[last]
        ends = np.zeros((3, len(ids)), np.int64)
        for row, block in enumerate(ids.tolist()):
            if end := result.history.removals.get(block):
                ends[:, row], usage[row] = (end.generation, end.reason, end.displaced_by), end.usage
        retired, reasons, displaced_by = ends
        return cls(
            result=result,
            frames=frames,
            blocks=seen.pick(last),
            retired=retired,
            reasons=reasons,
            displaced_by=displaced_by,
            usage=usage,
            first_frames=np.array(firsts),
            observed_in=np.repeat(np.arange(len(archives)), [len(a.ids) for a in archives]),
            observed=rows[::-1],
            observed_parts=seen.parts,
        )

    def __len__(self) -> int:
        return len(self.blocks.ids)

    @property
    def problem(self) -> Problem:
        return self.result.instance

    @property
    def latest(self) -> Frame:
        return self.frames[-1]

    @cached_property
    def generations(self) -> Ints:
        """The generation of each frame."""
        return np.array([frame.generation for frame in self.frames])

    @cached_property
    def archive_bounds(self) -> Ints:
        """The first generation of each archive, and then the generation after the latest."""
        return np.append(self.generations[self.first_frames], self.latest.generation + 1)

    @property
    def mining_generations(self) -> Ints:
        """The first generation of each archive but generation 0's, which precedes any mining."""
        return self.archive_bounds[1:-1]

    @property
    def ever_born(self) -> int:
        """The number of blocks born; a lower bound, if thinning has dropped short-lived ones."""
        return int(max(self.blocks.ids.max(initial=0), self.displaced_by.max(initial=0)))

    @cached_property
    def floating(self) -> Mask:
        """Which blocks have no position. Only a run whose rule was changed has both kinds."""
        return np.asarray(self.blocks.starts == FLOATING)

    @property
    def lifetimes(self) -> Ints:
        """How many generations each block has spent in the archive."""
        archived = self.reasons == RemovalReason.KEPT
        return np.where(archived, self.latest.generation + 1, self.retired) - self.blocks.born

    @cached_property
    def in_best(self) -> Mask:
        """Which blocks the best sequence has: at their positions, or anywhere if they float."""
        return blocks_in(self.problem, self.latest.sequence, self.blocks)

    @cached_property
    def in_answer(self) -> Mask | None:
        """Which blocks are right by the problem's known answer; None if it has none."""
        answer = known_answer(self.problem)
        return blocks_in_answer(answer, self.blocks) if answer else None

    def row_of(self, block_id: int) -> int | None:
        """Return the row of the block with this id, or None if the history lacks it."""
        rows = np.flatnonzero(self.blocks.ids == block_id)
        return int(rows[0]) if len(rows) else None

    def rows_in(self, frame: Frame) -> Ints:
        """Return the rows of the blocks in a frame's archive, best first."""
        return np.searchsorted(self.blocks.ids, archive_of(frame).blocks.ids)

    def duplicates(self, row: int) -> Ints:
        """Return all rows with this block's jobs and start. A block mined again gets a new row."""
        jobs, starts = self.blocks.jobs, self.blocks.starts
        same_start = np.flatnonzero(starts == starts[row])
        return same_start[(jobs[same_start] == jobs[row]).all(axis=1)]

    def displaced_ids(self, row: int) -> list[int]:
        """Return the ids of the blocks that this one displaced."""
        return self.blocks.ids[self.displaced_by == self.blocks.ids[row]].tolist()

    def with_job(self, job: int) -> Mask:
        """Return which blocks contain the job."""
        return np.asarray((self.blocks.jobs == job).any(axis=1))

    def found_in(self, sequences: Jobs, row: int) -> Mask:
        """Return which sequences have the block: at its position, or anywhere if it floats."""
        start, jobs = self.blocks.starts[row], self.blocks.jobs_of(row)
        if start != FLOATING:
            return np.asarray((sequences[:, start : start + len(jobs)] == jobs).all(axis=1))
        steps = np.diff(np.argsort(sequences, axis=1)[:, jobs], axis=1)
        return np.asarray(is_edge(self.problem, steps).all(axis=1))

    def usage_of(self, field: str) -> Floats:
        """Return one field of `Usage` for each block."""
        return self.usage[:, Usage._fields.index(field)]

    def mean_costs(self) -> tuple[Floats, Floats]:
        """Return the mean cost of the ACs with and without each block, in units; NaN for no AC."""
        offered, _, held, offered_total, held_total, *_ = self.usage.T
        with np.errstate(all="ignore"):
            means = np.array([held_total / held, (offered_total - held_total) / (offered - held)])
        means[~np.isfinite(means)] = np.nan
        with_it, without = self.problem.cost_in_units(means)
        return with_it, without


def blocks_in(problem: Problem, sequence: Jobs, blocks: Blocks) -> Mask:
    """Return which blocks the sequence has: at their positions, or anywhere if they float."""
    jobs = blocks.jobs
    there = np.take(sequence, blocks.starts[:, None] + np.arange(jobs.shape[1]), mode="clip")
    in_place = ((there == jobs) | (jobs == NO_JOB)).all(axis=1)
    whole = edges_in(problem, sequence, blocks) == blocks.lengths - 1
    return np.where(blocks.starts == FLOATING, whole, in_place)


def blocks_in_answer(answer: KnownAnswer, blocks: Blocks) -> Mask:
    """Return which blocks are right by a known answer."""
    rows = zip(blocks.jobs.tolist(), blocks.lengths.tolist(), blocks.starts.tolist(), strict=True)
    return np.array([answer.is_right(jobs[:length], start) for jobs, length, start in rows], bool)


def edges_in(problem: Problem, sequence: Jobs, blocks: Blocks) -> Ints:
    """Return how many of each block's edges (pairs of neighbours) the sequence has."""
    steps = np.diff(np.argsort(sequence)[blocks.jobs], axis=1)
    return (is_edge(problem, steps) & (blocks.jobs[:, 1:] != NO_JOB)).sum(axis=1)


def is_edge(problem: Problem, steps: NDArray[Any]) -> Mask:
    """Return whether a job that is `steps` positions after another one follows it directly.

    A tour wraps around at its end, and on a symmetric one the direction does not count.
    """
    steps = np.abs(steps) if problem.reversible else steps
    around = problem.jobs - 1 if problem.reversible else 1 - problem.jobs
    return np.asarray((steps == 1) | (problem.closed & (steps == around)))


def frozen_copy(result: Result) -> Result:
    """Return a consistent copy of a run that another thread may still be stepping."""
    # The order of reading matters. `proven` and `stop_reason` must not be newer than the frames,
    # and the removals, changes and stride must be at least as new as those.
    history = result.history
    proven, stop_reason = history.proven, history.stop_reason
    frames, removals, changes = history.frames, history.removals.copy(), history.changes
    stride = history.stride
    if not frames:
        raise BBEDAError("The run has not made its first generation yet.")
    *older, latest = frames
    copy = History.restore(
        result.instance,
        [*(frame for frame in older if frame.generation % stride == 0), latest],
        {block: end for block, end in removals.items() if end.generation <= latest.generation},
        {first: params for first, params in changes.items() if first <= latest.generation},
        stride,
    )
    copy.proven, copy.stop_reason = proven, stop_reason
    return replace(result, history=copy)


def _concatenate(archives: list[Blocks]) -> Blocks:
    ends = np.cumsum([len(archive.ids) for archive in archives])
    joined = Blocks.blank(int(ends[-1]), max(archive.jobs.shape[1] for archive in archives))
    for name in ("ids", "born", "starts", "lengths", "parts"):
        np.concatenate([getattr(archive, name) for archive in archives], out=getattr(joined, name))
    for archive, end in zip(archives, ends, strict=True):
        count, width = archive.jobs.shape
        joined.jobs[end - count : end, :width] = archive.jobs
    return joined
