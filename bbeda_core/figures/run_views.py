"""A generation's best sequence, as the app, the report and `plot` all show it."""

from numpy.typing import ArrayLike

from bbeda_core.algorithms.baselines.quantised import dequantise
from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.engine.history import Frame
from bbeda_core.engine.registry import algorithm_named
from bbeda_core.figures import style
from bbeda_core.figures.picture import picture, picture_noun
from bbeda_core.figures.tour_map import tour_map
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.tour.tour import Tour


def best_picture(
    problem: Problem,
    frame: Frame | None,
    *,
    edges: bool = True,
    title: str | None = None,
    height: int | None = None,
) -> style.Figure:
    """The best sequence with the archive's blocks, and on a map the model's `edges`.

    Before the first generation, a shop shows its jobs as listed, and a map its cities.
    """
    if frame is None and isinstance(problem, Tour):
        return tour_map(problem, title="The cities", height=height)
    if frame is None:
        listed = f"The {problem.items} in listed order"
        return picture(problem, range(problem.jobs), critical_path=True, title=listed)
    return picture(
        problem,
        frame.sequence,
        style.placed(archive_of(frame).blocks),
        dependency=_neighbours(frame) if edges and isinstance(problem, Tour) else None,
        critical_path=True,
        title=f"Best {picture_noun(problem)}" if title is None else title,
        height=height,
    )


def has_edges(algorithm: str) -> bool:
    """Whether it samples from a model of neighbours, which a map can show."""
    return not {"dependency", "neighbours"}.isdisjoint(algorithm_named(algorithm).views)


def _neighbours(frame: Frame) -> ArrayLike | None:
    if "neighbours" in frame.state:
        return dequantise(frame.state["neighbours"], len(frame.sequence))
    model = counts_of(frame).matrices()
    return model.probabilities()[1] if model.counted else None
