"""A tour on its map, drawn over the model's edge probabilities and the archive's blocks."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbeda_core.figures import draw, style
from bbeda_core.problems.tour.tour import Points, Tour

# An edge's probability is rounded up to one of these for drawing.
EDGE_STEPS = np.array([0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.55, 0.7, 0.85, 1])
MOST_EDGES = 2_500
_WIDEST_EDGE = 9
_MOST_NAMED, _MOST_NUMBERED = 50, 30
_SMACOF_ITERATIONS = 40


def tour_map(
    tour: Tour,
    sequence: ArrayLike | None = None,
    blocks: Sequence[style.Placed] = (),
    *,
    dependency: ArrayLike | None = None,
    selected_block: style.Placed | None = None,
    selected_job: int | None = None,
    title: str = "",
    height: int | None = None,
) -> style.Figure:
    """Draw the cities and, if given, the tour `sequence`, the `blocks` and the model's edges.

    `dependency` holds the edges' probabilities, indexed [city, next city].
    """
    points, error = layout_of(tour)
    points = points - points.min(0)  # They are sent to the browser in single precision.
    scale = float(np.clip(np.sqrt(50 / tour.jobs), 0.3, 1))  # Many cities leave less room.
    order = None if sequence is None else tour.checked_sequence(sequence)
    band_and_dots = _block_traces(tour, points, order, blocks, scale) if blocks else []
    traces = band_and_dots[:1]
    if selected_block is not None:
        traces.append(
            _band(points, _block_edges([selected_block]), "Selected", style.SELECTED, scale)
        )
    if dependency is not None:
        traces += _model_edges(tour, points, np.asarray(dependency, float), scale)
    traces += band_and_dots[1:]
    length = ""
    if order is not None:
        traces.append(_tour_line(tour, points, order, scale))
        length = f"Length {tour.format_cost(tour.cost_of(order))}"
    traces.append(_cities(tour, points, scale, selected_job))
    across, up = _axis_ranges(points)
    figure = style.figure(
        traces,
        height=height or 420,
        legend=len(traces) > 2,
        hovermode="closest",
        annotations=[] if error is None else [_layout_note(error)],
        margin={"l": 2, "r": 2, "b": 4 if error is None else 24},
        xaxis={"visible": False, "range": across},
        yaxis={"visible": False, "range": up, "scaleanchor": "x"},
    )
    layout = style.headed(figure, title, length)["layout"]
    # The legend hangs below the title, so that on a phone its second line is in the map's margin.
    layout["legend"] = {"y": 1, "yanchor": "top"}
    layout["margin"]["t"] = 28
    return figure


def _model_edges(
    tour: Tour, points: Points, dependency: NDArray[Any], scale: float
) -> list[draw.Part]:
    """Return the likeliest edges, in a trace per step of probability, as a trace has one width."""
    if tour.symmetric:  # Both directions count as one edge.
        dependency = np.triu(dependency + dependency.T, 1)
    probabilities = np.minimum(dependency, 1.0)
    pairs, shares = np.argwhere(probabilities > 0), probabilities[probabilities > 0]
    strongest = np.argsort(-shares, kind="stable")[:MOST_EDGES]
    pairs, steps = pairs[strongest], np.searchsorted(EDGE_STEPS, shares[strongest] - 1e-9)
    traces = []
    for step, share in enumerate(EDGE_STEPS.tolist()):
        x, y = edge_lines(points, pairs[steps == step])
        width = max(0.7, _WIDEST_EDGE * scale * share)
        trace = draw.outline(x, y, f"Edges up to {share:.0%}", style.EDGE, width)
        look = {"opacity": 0.2 + 0.7 * share**0.8, "showlegend": False, "legendgroup": "edges"}
        traces.append(trace | look | {"x": x})
    key = draw.outline([np.nan], [np.nan], "Dependency", style.EDGE, 5)
    return [*traces, key | {"legendgroup": "edges", "legendrank": 2}]


def edge_lines(points: Points, pairs: NDArray[Any], dtype: type = np.float32) -> NDArray[Any]:
    """Return the x and y of a line between each pair of cities."""
    ends: NDArray[Any] = np.full((len(pairs), 3, 2), np.nan, dtype)
    ends[:, :2] = points[pairs]
    return ends.reshape(-1, 2).T


def _block_traces(
    tour: Tour,
    points: Points,
    order: NDArray[Any] | None,
    blocks: Sequence[style.Placed],
    scale: float,
) -> list[draw.Part]:
    """Return a band for the blocks' edges that the tour takes, and a dotted line for the others.

    The others tend to be long, and as a band they would hide the map.
    """
    edges = _block_edges(blocks)
    taken = np.ones(len(edges), bool)
    if order is not None:
        first, second = np.argsort(order)[edges].T
        apart = (second - first) % tour.jobs
        taken = (apart <= 1) | (tour.symmetric & (apart == tour.jobs - 1))
    x, y = edge_lines(points, edges[~taken])
    dotted = draw.outline(x, y, "Block, off the tour", style.BLOCK, 2.5 * scale)
    dotted["line"]["dash"] = "2px,4px"
    band = _band(points, edges[taken], "Block", style.BLOCK, scale)
    return [band, dotted | {"legendrank": 4}]


def _block_edges(blocks: Sequence[style.Placed]) -> NDArray[Any]:
    """Return the blocks' edges, each once. A block of one city is an edge from it to itself."""
    paths = (list(block.jobs) * (2 if len(block.jobs) == 1 else 1) for block in blocks)
    return np.array(sorted({edge for path in paths for edge in pairwise(path)}))


def _band(points: Points, edges: NDArray[Any], name: str, colour: str, scale: float) -> draw.Part:
    """Return a broad line along the edges, with dots at the cities to round its corners."""
    dots = {"mode": "lines+markers", "marker": {"color": colour, "size": 19 * scale}}
    x, y = edge_lines(points, edges)
    stroke = draw.outline(x, y, name, colour, 17 * scale)
    return stroke | dots | {"opacity": 0.6, "legendrank": 3}


def _tour_line(tour: Tour, points: Points, order: NDArray[Any], scale: float) -> draw.Part:
    stops = points[np.append(order, order[0])]
    width = max(1.2, 2.2 * scale)
    if tour.symmetric:
        return draw.outline(stops[:, 0], stops[:, 1], "Tour", style.INK, width) | {"legendrank": 1}
    path = np.repeat(stops, 2, axis=0)[:-1]  # With the middle of each edge, for its arrow.
    path[1::2] = (stops[:-1] + stops[1:]) / 2
    sizes = np.arange(len(path)) % 2 * 11 * scale
    arrows = {"symbol": "arrow", "angleref": "previous", "size": sizes, "color": style.INK}
    look = {"mode": "lines+markers", "marker": arrows | {"opacity": 1}, "legendrank": 1}
    return draw.outline(path[:, 0], path[:, 1], "Tour", style.INK, width) | look


def _cities(tour: Tour, points: Points, scale: float, selected_job: int | None) -> draw.Part:
    x, y = points.T
    marker: draw.Part = {"size": 10 * scale, "color": style.PAPER, "opacity": 1}
    marker["line"] = {"color": style.INK, "width": max(1, 1.8 * scale)}
    if selected_job is not None:
        marked = np.arange(tour.jobs) == selected_job
        marker["size"] = np.where(marked, 16, marker["size"])
        marker["color"] = [style.SELECTED if each else style.PAPER for each in marked]
    numbered = all(name.isdecimal() for name in tour.job_names)
    labelled = tour.jobs <= (_MOST_NUMBERED if numbered else _MOST_NAMED)
    dots = draw.dots(x, y, marker, name="Cities", hover="City %{text}", showlegend=False)
    return dots | {
        "mode": "markers+text" if labelled else "markers",
        "text": style.job_labels(tour),
        "textposition": ["top center" if up else "bottom center" for up in y >= np.median(y)],
        "textfont": {"size": 13, "color": style.INK, "shadow": "auto"},
        "customdata": np.arange(1, tour.jobs + 1),
        "cliponaxis": False,
    }


def _axis_ranges(points: Points) -> list[list[float]]:
    """Return fixed ranges for x and y, so that the map stands still while its edges change."""
    spans = np.ptp(points, axis=0)
    room = 0.06 * (float(spans.max()) or 1)
    across, up = spans.tolist()
    return [[-room, across + room], [-room, up + 2.2 * room]]  # The legend is at the top.


def _layout_note(error: float) -> draw.Part:
    text = f"No coordinates: placed by distance, {error:.0%} error"
    below = {"x": 0, "xanchor": "left", "y": 0, "yanchor": "top", "borderpad": 2}
    return style.message(text) | below | {"font": draw.font(13, style.MUTED)}


class MapLayout(NamedTuple):
    """Where the cities are drawn: x and y, on the same scale."""

    points: Points
    error: float | None = None  # the relative error of the drawn distances, if they were fitted


_layouts: WeakKeyDictionary[Tour, MapLayout] = WeakKeyDictionary()


def layout_of(tour: Tour) -> MapLayout:
    """Return where to draw the cities: at their coordinates, or else fitted to the distances."""
    if tour not in _layouts:
        if tour.points is None:
            _layouts[tour] = _fit_to_distances(tour.distances.astype(float))
        elif tour.metric in ("geo", "globe"):
            _layouts[tour] = MapLayout(_project_globe(tour.points, in_minutes=tour.metric == "geo"))
        else:
            _layouts[tour] = MapLayout(tour.points)
    return _layouts[tour]


def _project_globe(points: Points, in_minutes: bool) -> Points:
    """Project latitudes and longitudes, north up, cutting the globe at the widest empty stretch."""
    if in_minutes:
        points = np.trunc(points) + (points - np.trunc(points)) * 100 / 60
    latitude, longitude = points[:, 0], points[:, 1] % 360
    around = np.sort(longitude)
    west = around[np.diff(around, prepend=around[-1] - 360).argmax()]
    narrowing = max(np.cos(np.radians((latitude.min() + latitude.max()) / 2)), 0.2)
    return np.column_stack([(longitude - west) % 360 * narrowing, latitude])


def _fit_to_distances(distances: Points) -> MapLayout:
    """Place the cities by classical scaling, improved by stress majorisation (SMACOF)."""
    cities = len(distances)
    if not distances.any():
        angles = 2 * np.pi * np.arange(cities) / cities
        return MapLayout(np.column_stack([np.cos(angles), np.sin(angles)]), 1.0)
    wanted = (distances + distances.T) / 2
    squares = wanted**2
    centred = squares - squares.mean(0) - squares.mean(1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points = vectors[:, :-3:-1] * np.sqrt(values[:-3:-1].clip(0))
    for _ in range(_SMACOF_ITERATIONS):
        drawn = _pairwise_distances(points)
        pull = np.divide(wanted, drawn, out=np.zeros_like(wanted), where=drawn > 0)
        points = (pull.sum(1)[:, None] * points - pull @ points) / cities
    error = np.abs(_pairwise_distances(points) - distances).sum() / distances.sum()
    return MapLayout(points, float(error))


def _pairwise_distances(points: Points) -> Points:
    return np.hypot(*(axis[:, None] - axis for axis in points.T))
