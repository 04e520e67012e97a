"""A parent sequence, or the child that a move made of it, as a schedule or as a tour."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bbeda_core.algorithms.block_records import FLOATING
from bbeda_core.figures import draw, style
from bbeda_core.figures.gantt import gantt
from bbeda_core.figures.labels import capital
from bbeda_core.figures.tour_map import edge_lines, layout_of, tour_map
from bbeda_core.lessons.neighbours import Change, edges
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.schedule import Schedule
from bbeda_core.problems.tour.tour import Tour


class MoveView(NamedTuple):
    """What to show of a change."""

    change: Change
    title: str
    height: int
    done: bool  # Show the child, not the parent.
    cut: bool = False  # On a map, show the edges that are removed as dashes.
    segments: Sequence[tuple[Sequence[int], str]] = ()  # jobs to highlight, and in which colour
    until: int = 0  # A schedule's time axis reaches at least this far, in ticks.


def move_gantt(shop: Instance, view: MoveView) -> style.Figure:
    """Draw the schedule. Parent and child share a time axis, so that the end is seen to move."""
    change = view.change
    schedule = Schedule.of(shop, change.child if view.done else change.parent)
    until = max(change.parent_cost, change.child_cost, view.until)
    figure = gantt(schedule, until=until, title=view.title, height=view.height)
    for jobs, colour in view.segments:
        traces = gantt(schedule, selected_block=style.Span(FLOATING, tuple(jobs)))["data"]
        outline = next(trace for trace in traces if trace["name"] == "Selected")
        outline["line"] |= {"color": colour, "width": 3.5}
        figure["data"].append(outline | {"showlegend": False})
    return figure


def move_map(tour: Tour, view: MoveView) -> style.Figure:
    """Draw the tour, with the edges that are kept, removed and added."""
    change, points = view.change, layout_of(tour)[0]
    points = points - points.min(0)
    removed = change.removed_edges if view.cut else {}
    kept = [edge for cut, edge in edges(tour, change.parent).items() if cut not in removed]
    added = change.added_edges if view.done else {}
    traces: list[draw.Part] = []
    for cities, colour in view.segments:
        x, y = points[list(cities)].T
        band = draw.outline(x, y, "Segment", colour, 17)
        dots = {"mode": "lines+markers", "marker": {"color": colour, "size": 20}}
        traces.append(band | dots | {"opacity": 0.5, "showlegend": False})
    for pairs, name, colour, width, dash in (
        (list(removed.values()), "Cut", style.BAD, 2.5, "4px,4px"),
        (kept, "Kept", style.INK, 2.2, "solid"),
        (list(added.values()), "New", style.GOOD, 4.5, "solid"),
    ):
        x, y = edge_lines(points, np.array(pairs, int).reshape(-1, 2), float)
        traces.append(draw.outline(x, y, name, colour, width))
        traces[-1]["line"]["dash"] = dash
    bare = tour_map(tour, title="", height=view.height)
    figure = {"data": traces + bare["data"], "layout": bare["layout"]}
    cost = tour.format_cost(change.child_cost if view.done else change.parent_cost)
    return style.headed(figure, view.title, f"{capital(tour.cost_name)} {cost}")
