"""The dominance or dependency matrix as a heatmap, with blocks outlined."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbeda_core.figures import draw, style
from bbeda_core.figures.labels import capital
from bbeda_core.problems.problem import Problem

Kind = Literal["dominance", "dependency"]
_Quantity = Literal["Probability", "Count", "Value"]

_MAX_JOBS_WITH_NUMBERS = 10
_MAX_JOBS_EXACT = 120  # Larger matrices are sent to the browser as one byte per cell.
_MAX_SIDE, _MAX_COARSE_SIDE = 500, 125  # Beyond this, squares of cells show their maximum.
_MOST_NAMED, _NAME_HEIGHT, _HEIGHT_AROUND_NAMES = 25, 13, 150
_BLOCK_LEGEND = draw.top_label("in a block", 1, draw.font(12, style.MUTED), xref="paper", yshift=4)
_BLOCK_LEGEND |= {"name": "key", "xanchor": "right", "yanchor": "bottom"}
_BLOCK_LEGEND |= {"bordercolor": style.BLOCK, "borderwidth": 2}


def matrix(
    instance: Problem,
    values: ArrayLike,
    kind: Kind,
    blocks: Sequence[style.Placed] = (),
    *,
    selected_block: style.Placed | None = None,
    selected_cells: Iterable[tuple[int, int]] = (),
    order: ArrayLike | None = None,
    counts: bool = False,
    top: float | None = None,
    coarse: bool = False,
    title: str | None = None,
    height: int = 320,
) -> style.Figure:
    """Draw `values`, indexed [job, position] for dominance and [job, next job] for dependency.

    `blocks` are outlined, and the selected block and cells highlighted. `order` lists the jobs as
    the axes show them. `top` ends the colour scale of probabilities or `counts`; any other values
    set their own. `coarse` merges the cells of a large matrix, so that it can be drawn live.
    """
    natural = np.arange(instance.jobs)
    rows = natural if order is None else np.asarray(order)
    columns = natural if kind == "dominance" else rows
    names = style.job_labels(instance)
    row_labels = [names[job] for job in rows]
    column_labels = [str(p + 1) for p in natural] if kind == "dominance" else row_labels
    cells = np.asarray(values)[np.ix_(rows, columns)]
    where = " at position" if kind == "dominance" else f", then {instance.item}"
    cell = f"{capital(instance.item)} %{{y}}{where} %{{x}}"
    quantity: _Quantity = "Count" if counts else "Probability" if _are_shares(cells) else "Value"
    heatmap = _heatmap(cells, kind, cell, quantity, top, coarse)
    places = np.argsort(rows) + 1, np.argsort(columns) + 1
    outlined = [cell for block in blocks for cell in _cells(block, kind)]
    marked = [
        *selected_cells,
        *(_cells(selected_block, kind) if selected_block is not None else []),
    ]
    width = 2 if instance.jobs <= 50 else 1.2
    traces = [
        heatmap,
        _outline(outlined, places, "Blocks", style.BLOCK, width),
        _outline(marked, places, "Selected", style.SELECTED, 3),
    ]
    across: draw.Part = {"range": [0.5, instance.jobs + 0.5]}
    down: draw.Part = {"range": across["range"][::-1]}
    if 0 < height_for_names(instance) <= height:
        every = {"dtick": 1, "tickfont": {"size": 12}}
        down |= every
        across |= every if kind == "dependency" else {}
    return style.figure(
        traces,
        x="Position" if kind == "dominance" else f"Next {instance.item}",
        y=capital(instance.item),
        title=kind.capitalize() if title is None else title,
        height=height,
        xaxis=draw.cell_axis(column_labels) | across,
        yaxis=draw.cell_axis(row_labels) | down,
        annotations=[_BLOCK_LEGEND] if outlined and title != "" else [],
    )


def plain_matrix(values: NDArray[Any], title: str, coarse: bool, height: int) -> style.Figure:
    """Draw any numbers as a heatmap, with rows and columns counted from 0 as in their array."""
    cells = np.atleast_2d(values)
    heatmap = _heatmap(cells, "dominance", "Row %{y}, column %{x}", "Value", None, coarse)
    heatmap |= {"x0": heatmap["x0"] - 1, "y0": heatmap["y0"] - 1}
    down, across = (
        {"range": [-0.5, count - 0.5], "showgrid": False, "zeroline": False}
        | draw.unit_ticks(count <= _MAX_JOBS_WITH_NUMBERS)
        for count in cells.shape
    )
    down |= {"range": [len(cells) - 0.5, -0.5]}
    return style.figure(
        [heatmap], x="Column", y="Row", title=title, height=height, xaxis=across, yaxis=down
    )


def _are_shares(cells: NDArray[Any]) -> bool:
    return bool(cells.min() >= 0 and cells.max() <= 1.001)


def height_for_names(problem: Problem) -> int:
    """Return the height at which a matrix can label every job; 0 if they are numbered or too many.

    A reader can fill in the numbers between two ticks, but not the names.
    """
    if problem.jobs > _MOST_NAMED or all(name.isdecimal() for name in problem.job_names):
        return 0
    return _HEIGHT_AROUND_NAMES + _NAME_HEIGHT * problem.jobs


def _heatmap(
    cells: NDArray[Any], kind: Kind, cell: str, quantity: _Quantity, top: float | None, coarse: bool
) -> draw.Part:
    """Return the trace. `cell` is the hover text that names a cell."""
    trace: draw.Part = {}
    if quantity == "Value":
        cells = np.where(np.isfinite(cells), cells, np.nan)
    else:
        trace |= {"zmin": 0, "zmax": top or float(cells.max()) or 1.0}
    side = math.ceil(max(cells.shape) / (_MAX_COARSE_SIDE if coarse else _MAX_SIDE))
    if side > 1:
        for axis, count in enumerate(cells.shape):
            cells = np.fmax.reduceat(cells, np.arange(0, count, side), axis)
        cell = f"Highest of {side} × {side} cells"
    bar = draw.colour_bar(9, xpad=4, ypad=0, tickfont={"size": 12})
    number = {"Count": "%{z:.0f}", "Probability": "%{z:.2f}", "Value": "%{z:.3~g}"}[quantity]
    scale = style.HEAT if kind == "dominance" else style.HEAT_DEPENDENCY
    trace |= {"z": cells.astype(np.float32), "colorscale": scale}
    trace |= {"x0": (side + 1) / 2, "y0": (side + 1) / 2, "dx": side, "dy": side}
    if max(cells.shape) <= _MAX_JOBS_WITH_NUMBERS:
        trace |= {"texttemplate": number, "xgap": 2, "ygap": 2}
    elif len(cells) > _MAX_JOBS_EXACT:
        trace["zsmooth"] = "fast"  # One image, where Plotly would otherwise paint cell by cell.
        if quantity == "Count":
            trace["z"] = cells.astype(np.min_scalar_type(int(cells.max())))
        elif quantity == "Probability":
            trace |= {"z": np.rint(100 * cells).astype(np.uint8), "zmax": 100 * trace["zmax"]}
            number, bar["ticksuffix"] = "%{z}%", "%"
    return draw.trace("heatmap", f"{cell}<br>{quantity} {number}", name=kind, colorbar=bar, **trace)


def _cells(block: style.Placed, kind: Kind) -> list[tuple[int, int]]:
    if kind == "dependency":
        return list(pairwise(block.jobs))
    if block.start < 0:
        return []
    return [(job, position) for position, job in enumerate(block.jobs, block.start)]


def _outline(
    cells: list[tuple[int, int]], places: tuple[Any, Any], name: str, colour: str, width: float
) -> draw.Part:
    rows, columns = np.array(cells, dtype=np.int64).reshape(-1, 2).T
    corners = np.array([[-1, 1, 1, -1, -1, np.nan], [-1, -1, 1, 1, -1, np.nan]]) / 2
    x, y = places[1][columns, None] + corners[0], places[0][rows, None] + corners[1]
    return draw.outline(x.ravel(), y.ravel(), name, colour, width)
