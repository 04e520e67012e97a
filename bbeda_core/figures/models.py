"""The model that an algorithm samples from, as it stood in one frame."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
from numpy.typing import ArrayLike

from bbeda_core.algorithms.baselines.quantised import dequantise
from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.algorithms.bbeda.model import Snapshot, counts_of
from bbeda_core.engine.history import Frame
from bbeda_core.engine.registry import algorithm_named
from bbeda_core.figures import style
from bbeda_core.figures.linkage import linkage, tree
from bbeda_core.figures.matrix import Kind, height_for_names, matrix
from bbeda_core.figures.order_models import centre, keys, spread
from bbeda_core.problems.problem import Problem

_MOST_JOBS_ON_A_FIXED_SCALE = 100  # With more, the counts spread too thin to show on it.
_MATRICES: dict[str, tuple[Kind, str, str]] = {
    "dominance": ("dominance", "Dominance", "which {} stands where"),
    "dependency": ("dependency", "Dependency", "which {} follows which"),
    "cumulative": ("dominance", "How early", "which {} has come by each position"),
    "positions": ("dominance", "Positions", "which {} stands where, over time"),
    "neighbours": ("dependency", "Neighbours", "which {} follows which, over time"),
}
_SMOOTHED = ("positions", "neighbours")
_OTHERS = {"centre": centre, "spread": spread, "keys": keys, "tree": tree, "linkage": linkage}


def model_figures(
    problem: Problem,
    algorithm: str,
    frame: Frame | None,
    *,
    order: ArrayLike | None = None,
    counts: bool = False,
    coarse: bool = False,
    height: int = 300,
) -> dict[str, Callable[[], style.Figure]]:
    """For each of the algorithm's `views`, a call that draws it; empty charts without a frame.

    `order`, `counts` and `coarse` are as for `matrix`, and apply where they mean something.
    """
    model = cache((counts_of(frame) if frame else Snapshot(problem.jobs)).matrices)
    learned, jobs = frame.state if frame else {}, problem.jobs
    height = max(height, height_for_names(problem))

    def as_matrix(view: str) -> style.Figure:
        kind, title, meaning = _MATRICES[view]
        counted = view not in _SMOOTHED
        if counted:
            tally, total = getattr(model(), kind), max(model().counted, 1)
            values, certain = (tally, total) if counts else (tally / total, 1)
            values = values.T if kind == "dominance" else values
        else:
            values = dequantise(learned[view], jobs) if view in learned else np.zeros((jobs, jobs))
            certain = 1
        chart = matrix(
            problem,
            values.cumsum(axis=1) if view == "cumulative" else values,
            kind,
            style.placed(archive_of(frame).blocks) if frame else (),
            order=order,
            counts=counts and counted,
            top=None if jobs > _MOST_JOBS_ON_A_FIXED_SCALE else certain,
            coarse=coarse,
            title=style.titled(title, meaning.format(problem.item)),
            height=height,
        )
        if view == "cumulative":
            cells = chart["data"][0]
            cells["hovertemplate"] = cells["hovertemplate"].replace("at position", "by position")
        return chart

    return {
        view: partial(as_matrix, view)
        if view in _MATRICES
        else partial(_OTHERS[view], problem, learned, coarse, height)
        for view in algorithm_named(algorithm).views
    }
