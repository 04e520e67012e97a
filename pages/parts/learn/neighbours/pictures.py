"""The chapter's two pictures of a move: a strip of tiles, and under it the problem's own chart.

The strip shows a parent above its child. Its tiles slide from one move to the next.
"""

from collections.abc import Container, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import streamlit as st

from bbeda_core.algorithms.graft.generation import GraftTrace
from bbeda_core.figures.move_charts import MoveView, move_gantt, move_map
from bbeda_core.figures.style import headed
from bbeda_core.figures.tour_map import tour_map
from bbeda_core.lessons.neighbours import Change
from bbeda_core.problems.flowshop.instance import as_shop
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.tour.tour import as_tour
from pages.parts.chart import chart
from pages.parts.learn.scene import job_colours

PARENT, LIFTED, CHILD = range(3)  # the strip's lanes, from the top
_SCRIPT = Path(__file__).with_name("strip.js").read_text(encoding="utf-8")


class Mark(NamedTuple):
    """Something other than a tile on the strip: a label, an outline, a hole, a cut or a bar."""

    kind: str  # its classes in learn.css
    lane: int
    slot: int  # a position, or the cut before it
    width: int = 1
    size: float = 0  # of a bar, from 0 to 1
    text: str = ""


def in_lane(jobs: Sequence[int], lane: int, start: int = 0) -> dict[int, tuple[int, int]]:
    """Return the lane and position of each job, for jobs that stand side by side from `start`."""
    return {job: (lane, slot) for slot, job in enumerate(jobs, start)}


def draw_strip(
    change: Change,
    lanes: Sequence[str],
    child: Mapping[int, tuple[int, int]],
    marks: Iterable[Mark],
    bright: Container[int] | None = None,
) -> None:
    """Draw the parent, and the `child`'s jobs at their lanes and positions. `lanes` are labels.

    If `bright` is given, the parent's other jobs are dimmed.
    """
    problem = change.problem
    tiles = [
        _tile(problem, "parent", job, *at) | {"dim": bright is not None and job not in bright}
        for job, at in in_lane(change.parent, PARENT).items()
    ]
    tiles += [_tile(problem, "child", job, *at) for job, at in child.items()]
    labels = [Mark("label", lane, 0, text=label) for lane, label in enumerate(lanes)]
    data = {
        "view": f"{problem.name} {len(lanes)}",
        "count": problem.jobs,
        "lanes": len(lanes),
        "tiles": tiles,
        "marks": [mark._asdict() for mark in (*labels, *marks)],
    }
    draw = st.components.v2.component("bbeda_strip", js=_SCRIPT, isolate_styles=False)
    draw(key="learn-strip", data=data)


def _tile(problem: Problem, whose: str, job: int, lane: int, slot: int) -> dict[str, Any]:
    name, (fill, ink) = problem.job_names[job], job_colours(problem, job)
    if problem.families:  # The tile's colour shows the family.
        name = name.removeprefix(f"{problem.families[job]} ")
    tile = {"key": f"{whose}-{job}", "lane": lane, "slot": slot, "dim": False}
    return tile | {"name": name, "fill": fill, "ink": ink}


def draw_chart(view: MoveView, trace: GraftTrace | None = None) -> None:
    """Draw the move as a schedule or on a map. With a `trace`, a map has the model beside it."""
    if shop := as_shop(view.change.problem):
        chart(move_gantt(shop, view), "learn-shop-change")
    elif tour := as_tour(view.change.problem):
        area = st.container()
        if trace:
            left, area = area.columns(2)
            probabilities = trace.model.matrices().probabilities()[1]
            model = tour_map(tour, dependency=probabilities, height=view.height)
            model["layout"]["showlegend"] = False
            model = headed(model, "Model", "thicker edges are in more tours")
            with left:
                chart(model, "learn-model", still=True)
        with area:
            chart(move_map(tour, view), "learn-change", still=True)
