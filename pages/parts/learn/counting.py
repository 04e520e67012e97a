"""Step 3: count the elite into both matrices."""

from itertools import pairwise

import numpy as np
import streamlit as st

from bbeda_core.figures import style
from bbeda_core.figures.board import Outline, TileRow, board
from bbeda_core.figures.small_matrix import KINDS, small_matrix
from bbeda_core.lessons.replay import counted_so_far
from pages.parts.chart import chart
from pages.parts.learn.scene import HEIGHT, Scene, switch
from pages.parts.text import counted

_ROWS_SHOWN, _BOARD_HEIGHT = 5, 196


def show(scene: Scene) -> None:
    trace, instance = scene.trace, scene.instance
    at = scene.move("Sequence", 0, len(trace.elite))
    scene.say(
        "Two tallies are all that the search remembers of its elite.",
        "<b class='learn-dominance'>Dominance</b> counts each job at each position. "
        "<b class='learn-dependency'>Dependency</b> counts each job directly after another.",
        "Divide by the sequences counted, and counts become probabilities.",
    )
    with scene.words:
        as_counts = switch("counts", "probabilities") == "counts"

    model, whole = counted_so_far(trace, at), trace.model.matrices()
    top = max(whole.dominance.max(), whole.dependency.max()) if as_counts else 1
    latest = trace.elite[at - 1].tolist() if at else []
    lit = [(job, position) for position, job in enumerate(latest)], list(pairwise(latest))
    with scene.picture:
        chart(_elite(scene, at), "learn-board")
        for column, kind, cells in zip(st.columns(2), KINDS, lit, strict=True):
            figure = small_matrix(
                instance,
                model,
                kind,
                lit_cells=cells,
                counts=as_counts,
                top=float(top),
                height=HEIGHT - _BOARD_HEIGHT - 8,
            )
            with column:
                chart(figure, f"learn-{kind}")
    scene.narrate(*_story(scene, at, latest))


def _elite(scene: Scene, at: int) -> style.Figure:
    everywhere = [Outline(0, scene.instance.jobs, style.LIT)]
    rows = [
        TileRow(f"<b>Elite {rank}</b>", jobs, rings=everywhere)
        if rank == at
        else TileRow(f"Elite {rank}", jobs, bright=(), note="counted" if rank < at else "waiting")
        for rank, jobs in enumerate(scene.trace.elite, 1)
    ]
    first = max(0, at - _ROWS_SHOWN)
    return board(
        scene.instance, rows[first : first + _ROWS_SHOWN], _BOARD_HEIGHT, x="", notes_width=70
    )


def _story(scene: Scene, at: int, latest: list[int]) -> list[str]:
    model = counted_so_far(scene.trace, at)
    if not at and model.counted:
        return [f"No refresh was due, so the matrices still hold {model.counted} older sequences."]
    if not at:
        cleared = "A <b>refresh</b> has cleared the old counts. " if scene.trace.refreshed else ""
        return [f"{cleared}Both matrices are empty."]
    position, job = np.unravel_index(model.dominance.argmax(), model.dominance.shape)
    left, right = np.unravel_index(model.dependency.argmax(), model.dependency.shape)
    return [
        f"Elite {at} adds 1 to each lit cell, such as {scene.name(latest[0])} at position 1.",
        f"Among the highest after {counted(model.counted, 'sequence')}: {scene.name(int(job))} at "
        f"position {position + 1}, with <b>{model.dominance.max()}</b>, and the pair "
        f"{scene.names([int(left), int(right)])}, with <b>{model.dependency.max()}</b>.",
    ]
