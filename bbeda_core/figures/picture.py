"""The picture of a sequence: a Gantt chart, a map, a puzzle's cards, or else a row of tiles.

To give a new kind of problem its own picture, add its `picture_name` to `_PICTURES`.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbeda_core.algorithms.baselines.quantised import dequantise
from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.engine import Frame, Search
from bbeda_core.figures import draw, style
from bbeda_core.figures.cards import cards
from bbeda_core.figures.gantt import gantt
from bbeda_core.figures.labels import capital
from bbeda_core.figures.tour_map import tour_map
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.schedule import Schedule
from bbeda_core.problems.problem import Problem


class _Picture(NamedTuple):
    """How the sequences of one kind of problem are drawn."""

    draw: Callable[..., style.Figure]  # takes the arguments of `_tiles`, and its `options`
    options: tuple[str, ...] = ()  # which of `dependency` and `critical_path` it can show
    before_run: Callable[..., style.Figure] | None = None  # draws the problem without a sequence


def picture(
    problem: Problem,
    sequence: ArrayLike,
    blocks: Sequence[style.Placed] = (),
    *,
    selected_block: style.Placed | None = None,
    selected_job: int | None = None,
    dependency: ArrayLike | None = None,
    critical_path: bool = False,
    title: str = "",
    height: int | None = None,
) -> style.Figure:
    """Draw a sequence of any problem with its `blocks`, and highlight the selected block and job.

    Only a map draws the edge probabilities in `dependency`, and only a shop has a critical path.
    """
    kind, order = _picture_of(problem), problem.checked_sequence(sequence)
    optional: dict[str, Any] = {"dependency": dependency, "critical_path": critical_path}
    options = {name: optional[name] for name in kind.options}
    options |= {
        "selected_block": selected_block,
        "selected_job": selected_job,
        "title": title,
        "height": height,
    }
    return kind.draw(problem, order, blocks, **options)


def best_picture(
    problem: Problem,
    frame: Frame | None,
    *,
    edges: bool = True,
    title: str | None = None,
    height: int | None = None,
) -> style.Figure:
    """Draw a frame's best sequence with the archive's blocks, and on a map the model's `edges`.

    Without a frame, a map shows its cities, and other problems their jobs in listed order.
    """
    kind = _picture_of(problem)
    if frame is None and kind.before_run:
        title = f"The {problem.items}" if title is None else title
        return kind.before_run(problem, title=title, height=height)
    if frame is None:
        title = f"The {problem.items} in listed order" if title is None else title
        return picture(problem, range(problem.jobs), critical_path=True, title=title, height=height)
    return picture(
        problem,
        frame.sequence,
        style.placed(archive_of(frame).blocks),
        dependency=_edge_probabilities(frame) if edges and "dependency" in kind.options else None,
        critical_path=True,
        title=f"Best {problem.sequence_noun}" if title is None else title,
        height=height,
    )


def has_edges(algorithm: type[Search]) -> bool:
    """Return whether the algorithm samples from edge probabilities, which a map can show."""
    return not {"dependency", "neighbours"}.isdisjoint(algorithm.views)


def _edge_probabilities(frame: Frame) -> ArrayLike | None:
    if "neighbours" in frame.state:
        return dequantise(frame.state["neighbours"], len(frame.sequence))
    model = counts_of(frame).matrices()
    return model.probabilities()[1] if model.counted else None


def _tiles(
    problem: Problem,
    order: NDArray[Any],
    blocks: Sequence[style.Placed],
    selected_block: style.Placed | None,
    selected_job: int | None,
    title: str,
    height: int | None,
) -> style.Figure:
    """Draw a tile for each job, and underline the blocks that the sequence holds."""
    marked = [
        *(selected_block.jobs if selected_block else ()),
        *([] if selected_job is None else [selected_job]),
    ]
    held = [job for block in blocks if style.places_in(problem, order, block) for job in block.jobs]
    places = np.arange(1, problem.jobs + 1)
    hover = f"{capital(problem.item)} %{{text}} at position %{{x}}"
    shape = {"x": places, "y": np.ones(problem.jobs), "width": 1}
    traces = [draw.job_bars(problem, order, name="Sequence", hover=hover) | shape]
    for jobs, name, colour in ((held, "Block", style.BLOCK), (marked, "Selected", style.SELECTED)):
        if jobs:
            x = places[np.isin(order, jobs), None] + np.array([-0.5, 0.5, np.nan])
            traces.append(draw.outline(x.ravel(), np.full(x.size, -0.1), name, colour, 5))
    return style.figure(
        traces,
        x="Position",
        title=title,
        height=height or 150,
        legend=len(traces) > 1,
        uniformtext={"mode": "hide", "minsize": 11},
        xaxis={"range": [0.4, problem.jobs + 0.6], "showgrid": False},
        yaxis={"range": [-0.2, 1], "visible": False, "fixedrange": True},
    )


def _gantt(shop: Instance, order: NDArray[Any], blocks: Any, **options: Any) -> style.Figure:
    return gantt(Schedule.of(shop, order), blocks, **options)


_PICTURES = {
    "gantt": _Picture(_gantt, ("critical_path",)),
    "map": _Picture(tour_map, ("dependency",), tour_map),
    "cards": _Picture(cards),
}


def _picture_of(problem: Problem) -> _Picture:
    return _PICTURES.get(problem.picture_name, _Picture(_tiles))
