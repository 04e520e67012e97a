"""Step 5: mined blocks compete for the archive."""

from math import factorial
from string import ascii_uppercase as LETTERS

import numpy as np

from bbeda_core.algorithms.bbeda.parameters import archive_capacity
from bbeda_core.algorithms.block_records import RemovalReason
from bbeda_core.figures import style
from bbeda_core.figures.board import Outline, TileRow, archive_row, board, placed_jobs, with_scores
from bbeda_core.lessons.paper import RankedBlock, WorkedExample, ranked_blocks
from bbeda_core.problems.flowshop.instance import Instance
from pages.parts.chart import chart
from pages.parts.learn.scene import HEIGHT, Scene, job_html
from pages.parts.text import counted

# The paper's example, in its figure 5: ten jobs, of which six form three pairs.
_PAPER_EXAMPLE = (
    "A block acts as one job. In the paper, three pairs cut 10! = 3,628,800 orders to 7! = 5,040:"
    "<span class='learn-pairs'><b>1   8</b><span>2</span><span>3</span><b>4   7</b><b>10   5</b>"
    "<span>6</span><span>9</span></span>"
)


def show(scene: Scene, example: WorkedExample) -> None:
    assert example.trace.mining
    ranked, instance = ranked_blocks(example.trace.mining), example.instance
    if not ranked:
        scene.picture.info("The archive size is 0, so nothing is mined. Raise it on the Run page.")
        return
    at = scene.playback("Block", 0, len(ranked))
    kept = [block for block in ranked[:at] if block.reason == RemovalReason.KEPT]
    rows = [_row(instance, ranked, rank, at) for rank in range(len(ranked))]
    rows.append(archive_row(instance, kept))
    parts = np.array([*(block.parts for block in ranked), [np.nan, np.nan]])
    figure = board(instance, rows, HEIGHT, y="Candidate, best first", legend=True, notes_width=150)
    with scene.picture:
        chart(with_scores(figure, parts), "learn-board")
    capacity = archive_capacity(example.params, instance.jobs)
    scene.explain(
        "A <b>block</b> is a few adjacent jobs at fixed positions. The wheel draws "
        "candidates. Each scores the sum of its jobs' CPs.",
        f"They enter the <b>archive</b> best first: {capacity} at most, and no two with a job or "
        "a position in common.",
    )
    scene.narrate(_narration(instance, ranked, at - 1) if at else "Which of these will get in?")
    scene.remark(_PAPER_EXAMPLE, _search_space_text(instance.jobs, kept) if kept else "")


def _row(instance: Instance, ranked: list[RankedBlock], rank: int, at: int) -> TileRow:
    block, label = ranked[rank], LETTERS[rank] + " (old)" * ranked[rank].archived
    jobs = placed_jobs(instance, [block])
    if rank >= at:
        return TileRow(label, jobs)
    kept, current = block.reason == RemovalReason.KEPT, rank == at - 1
    colour = style.BLOCK if kept else style.SELECTED
    outlines = [Outline(block.start, len(block.jobs), colour)] if kept or current else []
    note = "<b>kept</b>" if kept else "archive full"
    if block.displaced_by is not None:
        clash = "overlap" if _shared_positions(block, ranked[block.displaced_by]) else "same job"
        note = f"lost to {LETTERS[block.displaced_by]}: {clash}"
    return TileRow(
        f"<b>▸ {label}</b>" if current else label, jobs, None if outlines else (), outlines, note
    )


def _shared_positions(one: RankedBlock, other: RankedBlock) -> range:
    end = min(block.start + len(block.jobs) for block in (one, other))
    return range(max(one.start, other.start), end)


def _narration(instance: Instance, ranked: list[RankedBlock], rank: int) -> str:
    block = ranked[rank]
    who = f"<b>{LETTERS[rank]}</b> {job_html(instance, *block.jobs)} scores {block.parts.sum():.3f}"
    if block.archived:
        who += " on the new matrices"
    if block.reason == RemovalReason.KEPT:
        return f"{who}, clashes with nothing and {'stays' if block.archived else 'gets in'}."
    if block.displaced_by is None:
        return f"{who} and clashes with nothing, but the archive is full."
    winner, letter = ranked[block.displaced_by], f"<b>{LETTERS[block.displaced_by]}</b>"
    if (winner.start, winner.jobs) == (block.start, block.jobs):
        return f"{who}, but is the same block as {letter}."
    positions = _shared_positions(block, winner)
    jobs = [job for job in block.jobs if job in winner.jobs]
    wanted = f"position {positions[0] + 1}" if positions else job_html(instance, jobs[0])
    return f"{who} and loses to {letter} ({winner.parts.sum():.3f}), which already has {wanted}."


def _search_space_text(jobs: int, kept: list[RankedBlock]) -> str:
    single = jobs - sum(len(block.jobs) for block in kept)
    everything, joined, fixed = (
        f"{n}!&nbsp;=&nbsp;{factorial(n):,}" for n in (jobs, single + len(kept), single)
    )
    return (
        f"Here, with {counted(len(kept), 'block')}, {everything} becomes <b>{joined}</b>, and "
        f"<b>{fixed}</b> with the positions fixed too."
    )
