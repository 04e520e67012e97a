"""Steps 2 and 3: choose the population's elite, and count it into both matrices."""

from functools import partial
from itertools import pairwise

import numpy as np
import streamlit as st

from bbeda_core.figures import style
from bbeda_core.figures.board import Outline, TileRow, board, with_costs
from bbeda_core.figures.lesson_charts import MATRIX_KINDS, small_matrix
from bbeda_core.lessons.paper import WorkedExample, counted_so_far
from pages.parts.chart import chart
from pages.parts.learn.scene import HEIGHT, Scene, cost_html, job_html, view_switch
from pages.parts.text import counted

_ROWS_SHOWN, _BOARD_HEIGHT = 5, 196
_MATRIX_HEIGHT = HEIGHT - _BOARD_HEIGHT - 8


def show_elite(scene: Scene, example: WorkedExample) -> None:
    trace, instance = example.trace, example.instance
    size, elite, costs = len(trace.population), len(trace.elite), trace.costs.tolist()
    rows = [
        TileRow(f"<b>Elite {rank}</b>", jobs)
        if rank <= elite
        else TileRow(str(rank), jobs, bright=())
        for rank, jobs in enumerate(trace.population, 1)
    ]
    colours = [style.PRIMARY] * elite + [style.MUTED] * (size - elite)
    # One axis for all generations, so that the dots are seen to move left.
    seen = [cost for each in example.traces.values() for cost in each.costs.tolist()]
    figure = board(instance, rows, HEIGHT + 40, y="Rank")
    figure = with_costs(figure, instance, costs, colours, (min(seen), max(seen)))
    with scene.picture:
        chart(figure, "learn-board")
    origin = "shuffled at random" if example.generation == 1 else "selected by the last tournaments"
    scene.explain(
        f"The search holds a <b>population</b> of {size} sequences, or chromosomes, here {origin} "
        f"and sorted by {instance.cost_name}.",
        f"The best {elite} are the <b>elite</b>. A genetic algorithm would cross and mutate them. "
        "An EDA asks instead what they have in common, and samples more like them.",
        "Look down the bright rows. Which jobs keep their position, and which stay together?",
    )
    means = instance.cost_in_units(np.array([trace.costs[:elite].mean(), trace.costs.mean()]))
    decimals = instance.cost_decimals + 1
    scene.narrate(
        f"The best {instance.cost_name} is {cost_html(instance, costs[0])}. The elite averages "
        f"<b>{means[0]:.{decimals}f}</b>, the whole population <b>{means[1]:.{decimals}f}</b>."
    )


def show_counts(scene: Scene, example: WorkedExample) -> None:
    trace, instance = example.trace, example.instance
    at = scene.playback("Sequence", 0, len(trace.elite))
    scene.explain(
        "Two matrices of counts are all that the search remembers of its elite.",
        "<b class='learn-dominance'>Dominance</b> counts each job at each position. "
        "<b class='learn-dependency'>Dependency</b> counts each job directly after another.",
        "Divide by the sequences counted, and counts become probabilities.",
    )
    with scene.text:
        as_counts = view_switch("counts", "probabilities") == "counts"

    model, whole = counted_so_far(trace, at), trace.model.matrices()
    top = float(max(whole.dominance.max(), whole.dependency.max()) if as_counts else 1)
    draw = partial(small_matrix, instance, model, counts=as_counts, top=top, height=_MATRIX_HEIGHT)
    latest = trace.elite[at - 1].tolist() if at else []
    marked = [(job, position) for position, job in enumerate(latest)], list(pairwise(latest))
    with scene.picture:
        chart(_elite_board(example, at), "learn-board")
        for column, kind, cells in zip(st.columns(2), MATRIX_KINDS, marked, strict=True):
            with column:
                chart(draw(kind, selected_cells=cells), f"learn-{kind}")
    scene.narrate(*_narration(example, at, latest))


def _elite_board(example: WorkedExample, at: int) -> style.Figure:
    everywhere = [Outline(0, example.instance.jobs, style.SELECTED)]
    rows = [
        TileRow(f"<b>Elite {rank}</b>", jobs, outlines=everywhere)
        if rank == at
        else TileRow(f"Elite {rank}", jobs, bright=(), note="counted" if rank < at else "waiting")
        for rank, jobs in enumerate(example.trace.elite, 1)
    ]
    shown = rows[: max(at, _ROWS_SHOWN)][-_ROWS_SHOWN:]  # They scroll, to keep row `at` in view.
    return board(example.instance, shown, _BOARD_HEIGHT, x="", notes_width=70)


def _narration(example: WorkedExample, at: int, latest: list[int]) -> list[str]:
    instance, model = example.instance, counted_so_far(example.trace, at)
    if not at and model.counted:
        return [f"No refresh was due, so the matrices still hold {model.counted} older sequences."]
    if not at:
        cleared = "A <b>refresh</b> has cleared the old counts. " if example.trace.refreshed else ""
        return [f"{cleared}Both matrices are empty."]
    position, job = np.unravel_index(model.dominance.argmax(), model.dominance.shape)
    left, right = np.unravel_index(model.dependency.argmax(), model.dependency.shape)
    first, top_job = job_html(instance, latest[0]), job_html(instance, int(job))
    return [
        f"Elite {at} adds 1 to each outlined cell, such as {first} at position 1.",
        f"Among the highest after {counted(model.counted, 'sequence')}: {top_job} at "
        f"position {position + 1}, with <b>{model.dominance.max()}</b>, and the pair "
        f"{job_html(instance, int(left), int(right))}, with <b>{model.dependency.max()}</b>.",
    ]
