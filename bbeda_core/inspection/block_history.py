"""Every block that a run's history knows, with its whole life."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bbeda_core.algorithms.bbeda.archive import Blocks, archive_of
from bbeda_core.algorithms.bbeda.roulette import NO_JOB
from bbeda_core.algorithms.block_records import FLOATING, RemovalReason, Usage
from bbeda_core.engine.history import Frame, History
from bbeda_core.engine.result import Result
from bbeda_core.errors import BBEDAError
from bbeda_core.inspection.neighbours import linked
from bbeda_core.jit import Floats, Ints, Jobs

NOT_REMOVED = 0  # in place of a generation: no block retires in generation 0


def frozen_copy(result: Result) -> Result:
    """The run as it is now, which the steps of another thread no longer change."""
    # In this order, all that is read later is at least as new as the frames.
    history = result.history
    proven = history.proven  # But not this: it must not be newer than the best that it speaks of.
    frames, retired, changes = history.frames, history.removals.copy(), history.changes
    stride = history.stride
    if not frames:
        raise BBEDAError("The run has not made its first generation yet.")
    *older, latest = frames
    copy = History.restore(
        result.instance,
        [*(frame for frame in older if frame.generation % stride == 0), latest],
        {block: end for block, end in retired.items() if end.generation <= latest.generation},
        {first: params for first, params in changes.items() if first <= latest.generation},
        stride,
    )
    copy.proven = proven
    return replace(result, history=copy)


@dataclass(frozen=True, eq=False)
class BlockHistory:
    """Blocks are rows, in order of birth. A sighting is one block in one mining's archive."""

    result: Result
    frames: list[Frame]
    blocks: Blocks  # with the score of each one's last sighting
    retired: Ints  # the generation, or STANDING
    reasons: Ints
    displaced_by: Ints  # ids
    usage: Floats  # over each block's whole life
    openings: Ints  # [archive]: the first frame that has it
    observed_in: Ints  # [sighting]: the archive
    observed: Ints  # [sighting]: the row
    observed_parts: Floats  # [sighting]: the two parts of the score

    @classmethod
    def of(cls, result: Result) -> "BlockHistory":
        result = frozen_copy(result)
        frames = result.history.frames
        openings = [
            k
            for k, f in enumerate(frames)
            if k == 0 or archive_of(f).blocks is not archive_of(frames[k - 1]).blocks
        ]
        archives = [archive_of(frames[k]).blocks for k in openings]
        seen = _joined(archives)
        ids, from_the_end, rows = np.unique(seen.ids[::-1], return_index=True, return_inverse=True)
        last = len(seen.ids) - 1 - from_the_end
        closings = [k - 1 for k in (*openings[1:], len(frames))]
        usage = np.concatenate([archive_of(frames[k]).usage for k in closings])[last]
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
            openings=np.array(openings),
            observed_in=np.repeat(np.arange(len(archives)), [len(a.ids) for a in archives]),
            observed=rows[::-1],
            observed_parts=seen.parts,
        )

    def __len__(self) -> int:
        return len(self.blocks.ids)

    @cached_property
    def generations(self) -> Ints:
        """Of the frames."""
        return np.array([frame.generation for frame in self.frames])

    @property
    def ever_born(self) -> int:
        """More than `len` where thinning has dropped short-lived blocks; then a lower bound."""
        return int(max(self.blocks.ids.max(initial=0), self.displaced_by.max(initial=0)))

    @cached_property
    def floating(self) -> NDArray[np.bool_]:
        """Only a run whose rule was changed has blocks of both kinds."""
        return np.asarray(self.blocks.starts == FLOATING)

    @property
    def lifetimes(self) -> Ints:
        """Generations in the archive, so far."""
        ends = np.where(self.reasons == RemovalReason.KEPT, self.generations[-1] + 1, self.retired)
        return ends - self.blocks.born

    def row_of(self, block_id: int) -> int | None:
        rows = np.flatnonzero(self.blocks.ids == block_id)
        return int(rows[0]) if len(rows) else None

    def rows_in(self, frame: Frame) -> Ints:
        """The archive of one of the frames, best first."""
        return np.searchsorted(self.blocks.ids, archive_of(frame).blocks.ids)

    def twins(self, row: int) -> Ints:
        """The rows with the same jobs at the same start: a block that returns gets a new id."""
        jobs, starts = self.blocks.jobs, self.blocks.starts
        near = np.flatnonzero(starts == starts[row])
        return near[(jobs[near] == jobs[row]).all(axis=1)]

    def with_job(self, job: int) -> NDArray[np.bool_]:
        return np.asarray((self.blocks.jobs == job).any(axis=1))

    def held_by(self, sequence: Jobs) -> NDArray[np.bool_]:
        """Which blocks the sequence has: in their place, or anywhere if they float."""
        jobs = self.blocks.jobs
        positions = self.blocks.starts[:, None] + np.arange(jobs.shape[1])
        there = np.take(sequence, positions, mode="clip")
        in_place = ((there == jobs) | (jobs == NO_JOB)).all(axis=1)
        return np.where(self.floating, self.links_in(sequence) == self.blocks.lengths - 1, in_place)

    def links_in(self, sequence: Jobs) -> Ints:
        """For each block, how many of its pairs of neighbours the sequence has."""
        jobs = self.blocks.jobs
        steps = np.diff(np.argsort(sequence)[jobs], axis=1)
        return (linked(self.result.instance, steps) & (jobs[:, 1:] != NO_JOB)).sum(axis=1)

    def counted(self, name: str) -> Floats:
        """One field of `Usage`, for each block."""
        return self.usage[:, Usage._fields.index(name)]

    def mean_costs(self) -> tuple[Floats, Floats]:
        """Of the ACs with each block and of those without, in the user's unit; NaN for none."""
        offered, _, held, offered_total, held_total, *_ = self.usage.T
        with np.errstate(all="ignore"):
            means = np.array([held_total / held, (offered_total - held_total) / (offered - held)])
        means[~np.isfinite(means)] = np.nan
        with_it, without = self.result.instance.cost_in_units(means)
        return with_it, without


def _joined(archives: list[Blocks]) -> Blocks:
    ends = np.cumsum([len(archive.ids) for archive in archives])
    joined = Blocks.blank(int(ends[-1]), max(archive.jobs.shape[1] for archive in archives))
    for name in ("ids", "born", "starts", "lengths", "parts"):
        np.concatenate([getattr(archive, name) for archive in archives], out=getattr(joined, name))
    for archive, end in zip(archives, ends, strict=True):
        count, width = archive.jobs.shape
        joined.jobs[end - count : end, :width] = archive.jobs
    return joined
