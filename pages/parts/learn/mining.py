"""Step 5: candidates compete for the archive."""

from math import factorial
from string import ascii_uppercase as LETTERS

import numpy as np

from bbeda_core.algorithms.bbeda.parameters import archive_capacity
from bbeda_core.algorithms.block_records import RemovalReason
from bbeda_core.figures import style
from bbeda_core.figures.board import Outline, TileRow, archive_row, board, placed_jobs, with_scores
from bbeda_core.lessons.replay import Verdict, verdicts
from pages.parts.chart import chart
from pages.parts.learn.scene import HEIGHT, Scene
from pages.parts.text import counted

_FIGURE_5 = ("1   8", "2", "3", "4   7", "10   5", "6", "9")  # the pairs are the paper's


def show(scene: Scene) -> None:
    assert scene.trace.mining
    contest, instance = verdicts(scene.trace.mining), scene.instance
    if not contest:
        scene.picture.info("The archive size is 0, so nothing is mined. Raise it on the Run page.")
        return
    at = scene.move("Block", 0, len(contest))
    kept = [verdict for verdict in contest[:at] if verdict.reason == RemovalReason.KEPT]
    rows = [_row(scene, contest, rank, at) for rank in range(len(contest))]
    rows.append(archive_row(instance, kept))
    parts = np.array([*(verdict.parts for verdict in contest), [np.nan, np.nan]])
    with scene.picture:
        figure = board(
            instance, rows, HEIGHT, y="Candidate, best first", legend=True, notes_width=150
        )
        chart(with_scores(figure, parts), "learn-board")
    capacity = archive_capacity(scene.example.params, instance.jobs)
    scene.say(
        "A <b>block</b> is a run of jobs at fixed positions. Candidates are spun on the wheel, "
        "and each scores the sum of its CPs.",
        f"They enter the <b>archive</b> best first: {capacity} at most, and no two with a job or "
        "a position in common.",
    )
    scene.narrate(_story(scene, contest, at - 1) if at else "Which of these will get in?")
    scene.say(*_shrinking(instance.jobs, kept))


def _row(scene: Scene, contest: list[Verdict], rank: int, at: int) -> TileRow:
    verdict, label = contest[rank], LETTERS[rank] + " (old)" * contest[rank].archived
    jobs = placed_jobs(scene.instance, [verdict])
    if rank >= at:
        return TileRow(label, jobs)
    kept, current = verdict.reason == RemovalReason.KEPT, rank == at - 1
    colour = style.BLOCK if kept else style.LIT
    rings = [Outline(verdict.start, len(verdict.jobs), colour)] if kept or current else []
    note = "<b>kept</b>" if kept else "archive full"
    if verdict.rival is not None:
        clash = "overlap" if _shared_positions(verdict, contest[verdict.rival]) else "same job"
        note = f"lost to {LETTERS[verdict.rival]}: {clash}"
    return TileRow(
        f"<b>▸ {label}</b>" if current else label, jobs, None if rings else (), rings, note
    )


def _shared_positions(one: Verdict, other: Verdict) -> range:
    end = min(block.start + len(block.jobs) for block in (one, other))
    return range(max(one.start, other.start), end)


def _story(scene: Scene, contest: list[Verdict], rank: int) -> str:
    verdict = contest[rank]
    who = f"<b>{LETTERS[rank]}</b> {scene.names(verdict.jobs)} scores {verdict.parts.sum():.3f}"
    if verdict.archived:
        who += " on the new matrices"
    if verdict.reason == RemovalReason.KEPT:
        return f"{who}, clashes with nothing and {'stays' if verdict.archived else 'gets in'}."
    if verdict.rival is None:
        return f"{who} and clashes with nothing, but the archive is full."
    rival, letter = contest[verdict.rival], f"<b>{LETTERS[verdict.rival]}</b>"
    if (rival.start, rival.jobs) == (verdict.start, verdict.jobs):
        return f"{who}, but is the same block as {letter}."
    positions = _shared_positions(verdict, rival)
    jobs = [job for job in verdict.jobs if job in rival.jobs]
    wanted = f"position {positions[0] + 1}" if positions else scene.name(jobs[0])
    return f"{who} and loses to {letter} ({rival.parts.sum():.3f}), which already has {wanted}."


def _shrinking(jobs: int, kept: list[Verdict]) -> list[str]:
    tiles = "".join(
        f"<b>{unit}</b>" if " " in unit else f"<span>{unit}</span>" for unit in _FIGURE_5
    )
    paper = (
        "A block acts as one job. In the paper, three pairs cut 10! = 3,628,800 orders to "
        f"7! = 5,040:<span class='learn-pairs'>{tiles}</span>"
    )
    if not kept:
        return [paper]
    loose = jobs - sum(len(block.jobs) for block in kept)
    everything, glued, pinned = (
        f"{n}!&nbsp;=&nbsp;{factorial(n):,}" for n in (jobs, loose + len(kept), loose)
    )
    return [
        paper,
        f"Here, with {counted(len(kept), 'block')}, {everything} becomes <b>{glued}</b>, and "
        f"<b>{pinned}</b> with the positions fixed too.",
    ]
