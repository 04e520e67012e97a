"""Step 5: candidates compete for the archive."""

from math import factorial
from string import ascii_uppercase as LETTERS

import numpy as np

from bbeda_core.figures import style
from bbeda_core.figures.board import Ring, Row, archive_row, board, placed_jobs, with_scores
from bbeda_core.search.blocks import Fate
from bbeda_core.study.lesson.replay import Verdict, verdicts
from pages.parts.chart import chart
from pages.parts.learn.scene import HEIGHT, Scene, counted


def show(scene: Scene) -> None:
    assert scene.trace.mining
    contest, instance = verdicts(scene.trace.mining), scene.instance
    if not contest:
        scene.picture.info("The archive size is 0, so nothing is mined. Raise it on the Run page.")
        return
    at = scene.move("Block", 0, len(contest))
    kept = [verdict for verdict in contest[:at] if verdict.fate == Fate.KEPT]
    rows = [_row(scene, contest, rank, at) for rank in range(len(contest))]
    rows.append(archive_row(instance, kept))
    parts = np.array([*(verdict.parts for verdict in contest), [np.nan, np.nan]])
    with scene.picture:
        figure = board(instance, rows, HEIGHT, y="Candidate, best first", legend=True)
        chart(with_scores(figure, parts), "learn-board")
    capacity = scene.example.params.archive_capacity(instance.jobs)
    scene.say(
        "A <b>block</b> is a run of jobs at fixed positions. Candidates are spun on the wheel, "
        "and each scores the sum of its CPs.",
        f"They enter the <b>archive</b> best first: {capacity} at most, and no two with a job or "
        "a position in common.",
    )
    scene.narrate(_story(scene, contest, at - 1) if at else "Which of these will get in?")
    scene.say(_shrinking(instance.jobs, kept))


def _row(scene: Scene, contest: list[Verdict], rank: int, at: int) -> Row:
    verdict, label = contest[rank], LETTERS[rank] + " (old)" * contest[rank].standing
    jobs = placed_jobs(scene.instance, [verdict])
    if rank >= at:
        return Row(label, jobs, note=" ")
    kept, current = verdict.fate == Fate.KEPT, rank == at - 1
    colour = style.BLOCK if kept else style.LIT
    rings = [Ring(verdict.start, len(verdict.jobs), colour)] if kept or current else []
    note = "<b>kept</b>" if kept else "archive full"
    if verdict.rival is not None:
        clash = "position" if _shared_positions(verdict, contest[verdict.rival]) else "job"
        note = f"{LETTERS[verdict.rival]} has its {clash}"
    return Row(f"<b>▸ {label}</b>" if current else label, jobs, None if rings else (), rings, note)


def _shared_positions(one: Verdict, other: Verdict) -> range:
    end = min(block.start + len(block.jobs) for block in (one, other))
    return range(max(one.start, other.start), end)


def _story(scene: Scene, contest: list[Verdict], rank: int) -> str:
    verdict = contest[rank]
    who = f"<b>{LETTERS[rank]}</b> {scene.names(verdict.jobs)} scores {verdict.parts.sum():.2f}"
    if verdict.standing:
        who += " on today's matrices"
    if verdict.fate == Fate.KEPT:
        return f"{who}, clashes with nothing and {'stays' if verdict.standing else 'gets in'}."
    if verdict.rival is None:
        return f"{who} and clashes with nothing, but the archive is full."
    rival, letter = contest[verdict.rival], f"<b>{LETTERS[verdict.rival]}</b>"
    if (rival.start, rival.jobs) == (verdict.start, verdict.jobs):
        return f"{who}, but is the same block as {letter}."
    positions = _shared_positions(verdict, rival)
    jobs = [job for job in verdict.jobs if job in rival.jobs]
    wanted = f"position {positions[0] + 1}" if positions else scene.name(jobs[0])
    return f"{who} and loses to {letter} ({rival.parts.sum():.2f}), which already has {wanted}."


def _shrinking(jobs: int, kept: list[Verdict]) -> str:
    paper = "In the paper, three pairs turn 10! = 3,628,800 orders into 7! = 5,040."
    if not kept:
        return f"A block moves as one job, so there is less to search. {paper}"
    loose = jobs - sum(len(block.jobs) for block in kept)
    everything, glued, pinned = (
        f"{n}! = {factorial(n):,}" for n in (jobs, loose + len(kept), loose)
    )
    return (
        f"A block acts as one job. {paper} Here, with {counted(len(kept), 'block')}, {everything} "
        f"becomes <b>{glued}</b>, and with the positions fixed too, <b>{pinned}</b>."
    )
