"""The picture of a sequence, whatever the problem: a Gantt chart, a map, or a row of tiles."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from bbeda_core.figures import style
from bbeda_core.figures.gantt import gantt
from bbeda_core.figures.labels import capital
from bbeda_core.figures.tour_map import tour_map
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.schedule import Schedule
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.tour.tour import Tour


def picture(
    problem: Problem,
    sequence: ArrayLike,
    blocks: Sequence[style.Placed] = (),
    *,
    lit_block: style.Placed | None = None,
    lit_job: int | None = None,
    dependency: ArrayLike | None = None,
    critical_path: bool = False,
    title: str = "",
    height: int | None = None,
) -> style.Figure:
    """Only a map draws the probabilities in `dependency`, and only a shop has a critical path."""
    order = problem.checked_sequence(sequence)
    if isinstance(problem, Instance):
        return gantt(
            Schedule.of(problem, order),
            blocks,
            critical_path=critical_path,
            lit_block=lit_block,
            lit_job=lit_job,
            title=title,
            height=height,
        )
    if isinstance(problem, Tour):
        return tour_map(
            problem,
            order,
            blocks,
            dependency=dependency,
            lit_block=lit_block,
            lit_job=lit_job,
            title=title,
            height=height,
        )
    lit = [*(lit_block.jobs if lit_block else ()), *([] if lit_job is None else [lit_job])]
    held = [job for block in blocks if style.places_in(problem, order, block) for job in block.jobs]
    return _tiles(problem, order, held, lit, title, height or 150)


def picture_noun(problem: Problem) -> str:
    """What a person calls a sequence of this problem."""
    if isinstance(problem, Instance):
        return "schedule"
    return "tour" if isinstance(problem, Tour) else "sequence"


def _tiles(
    problem: Problem, order: np.ndarray, held: list[int], lit: list[int], title: str, height: int
) -> style.Figure:
    places = np.arange(1, problem.jobs + 1)
    hover = f"{capital(problem.item)} %{{text}} at position %{{x}}<extra></extra>"
    shape = {"name": "Sequence", "x": places, "y": np.ones(problem.jobs), "width": 1}
    traces = [style.job_bars(problem, order) | shape | {"hovertemplate": hover}]
    for jobs, name, colour in ((held, "Block", style.BLOCK), (lit, "Selected", style.LIT)):
        if jobs:
            x = places[np.isin(order, jobs), None] + np.array([-0.5, 0.5, np.nan])
            traces.append(style.outline(x.ravel(), np.full(x.size, -0.1), name, colour, 5))
    return style.figure(
        traces,
        x="Position",
        title=title,
        height=height,
        legend=len(traces) > 1,
        uniformtext={"mode": "hide", "minsize": 11},
        xaxis={"range": [0.4, problem.jobs + 0.6], "showgrid": False},
        yaxis={"range": [-0.2, 1], "visible": False, "fixedrange": True},
    )
