"""Charts of the model that an algorithm samples from, as it was in one generation."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
from numpy.typing import ArrayLike

from bbeda_core.algorithms.baselines import mallows
from bbeda_core.algorithms.baselines.quantised import dequantise
from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.algorithms.bbeda.model import Snapshot, counts_of
from bbeda_core.engine import Frame, ModelState, Search
from bbeda_core.figures import draw, style
from bbeda_core.figures.labels import capital
from bbeda_core.figures.matrix import Kind, height_for_names, matrix, plain_matrix
from bbeda_core.jit import Floats
from bbeda_core.problems.problem import Problem

_MOST_JOBS_ON_A_FIXED_SCALE = 100  # With more, the probabilities are too small to show on it.
_MATRICES: dict[str, tuple[Kind, str, str]] = {
    "dominance": ("dominance", "Dominance", "which {} stands where"),
    "dependency": ("dependency", "Dependency", "which {} follows which"),
    "cumulative": ("dominance", "How early", "chance of a position or an earlier one"),
    "positions": ("dominance", "Positions", "which {} stands where, over time"),
    "neighbours": ("dependency", "Neighbours", "which {} follows which, over time"),
}
_SMOOTHED = ("positions", "neighbours")
_POSITIONS_SAMPLED = 100_000  # to estimate where the Mallows model puts each job
_LEAF_LEVEL = 1.06  # past the highest linkage, so that every leaf has a stem


def model_figures(
    problem: Problem,
    algorithm: type[Search],
    frame: Frame | None,
    *,
    order: ArrayLike | None = None,
    counts: bool = False,
    coarse: bool = False,
    height: int = 300,
    room_for_names: bool = True,
) -> dict[str, Callable[[], style.Figure]]:
    """Return a function that draws each of the algorithm's `views`; empty charts without a frame.

    An algorithm that names no views gets a heatmap of each matrix in the frame.
    `order`, `counts` and `coarse` are as for `matrix`, and apply where they mean something. With
    `room_for_names`, a matrix grows past `height` if it can then name every job.
    """
    model = cache((counts_of(frame) if frame else Snapshot(problem.jobs)).matrices)
    state, jobs = frame.state if frame else {}, problem.jobs
    height = max(height, height_for_names(problem) * room_for_names)

    def as_matrix(view: str) -> style.Figure:
        kind, title, meaning = _MATRICES[view]
        counted = view not in _SMOOTHED
        if counted:
            cells, total = getattr(model(), kind), max(model().counted, 1)
            values, maximum = (cells, total) if counts else (cells / total, 1)
            values = values.T if kind == "dominance" else values
        else:
            values = dequantise(state[view], jobs) if view in state else np.zeros((jobs, jobs))
            maximum = 1
        chart = matrix(
            problem,
            values.cumsum(axis=1) if view == "cumulative" else values,
            kind,
            style.placed(archive_of(frame).blocks) if frame else (),
            order=order,
            counts=counts and counted,
            top=None if jobs > _MOST_JOBS_ON_A_FIXED_SCALE else maximum,
            coarse=coarse,
            title=style.titled(title, meaning.format(problem.item)),
            height=height,
        )
        if view == "cumulative":
            heat = chart["data"][0]
            heat["hovertemplate"] = heat["hovertemplate"].replace("at position", "by position")
        return chart

    charts = {view: partial(as_matrix, view) for view in _MATRICES} | {
        "centre": partial(_centre, problem, state, coarse, height),
        "spread": partial(_spread, problem, state, height),
        "keys": partial(_keys, problem, state, height),
        "tree": partial(_tree, problem, state, height),
        "linkage": partial(_linkage, problem, state, coarse, height),
    }
    if algorithm.views or not algorithm.definition:
        return {view: charts[view] for view in algorithm.views}
    return {
        name: partial(_own_matrix, problem, name, values, order, coarse, height)
        for name, values in (frame.arrays() if frame else {}).items()
        if values.ndim in (1, 2)
    }


def _own_matrix(
    problem: Problem, name: str, values: Floats, order: ArrayLike | None, coarse: bool, height: int
) -> style.Figure:
    """Draw a matrix of `Algorithm.model`. Its name and shape say whether its rows are the jobs."""
    if name not in _SMOOTHED or values.shape != (problem.jobs, problem.jobs):
        return plain_matrix(values, style.escape(capital(name)), coarse, height)
    kind, title, meaning = _MATRICES[name]
    title = style.titled(title, meaning.format(problem.item).removesuffix(", over time"))
    top = None if problem.jobs > _MOST_JOBS_ON_A_FIXED_SCALE else 1
    return matrix(
        problem, values, kind, order=order, top=top, coarse=coarse, title=title, height=height
    )


def _centre(problem: Problem, state: ModelState, coarse: bool, height: int) -> style.Figure:
    """Draw where samples of the Mallows model put each job, with the rows in its central order."""
    jobs, order = problem.jobs, state.get("centre")
    shares = np.zeros((jobs, jobs))
    if order is not None and "theta" in state:
        uniforms = np.random.default_rng(0).random((_POSITIONS_SAMPLED // jobs, jobs))
        samples = mallows.sample(order.copy(), state["theta"].astype(float), uniforms)
        np.add.at(shares, (samples, np.arange(jobs)), 1 / len(samples))
    title = style.titled("Centre", f"where samples put each {problem.item}")
    return matrix(
        problem, shares, "dominance", order=order, top=1, coarse=coarse, title=title, height=height
    )


def _spread(problem: Problem, state: ModelState, height: int) -> style.Figure:
    """Draw, for each position, how often a Mallows sample skips the central order's next job."""
    jobs, traces = problem.jobs, []
    if "centre" in state and "theta" in state:
        theta, open_jobs = state["theta"].astype(float), np.arange(jobs, 0, -1)
        x = np.arange(1, jobs + 1)
        y = (1 - np.expm1(-theta) / np.expm1(-theta * open_jobs)).astype("f4")
        facts = np.column_stack([theta, mallows.mean_skipped(theta, open_jobs)])
        hover = "Position %{x}: θ = %{customdata[0]:.2f}<br>"
        hover += "Differs in %{y:.0%} of samples, by %{customdata[1]:.1f} places on average"
        traces = [draw.job_bars(problem, state["centre"], x=x, y=y, customdata=facts, hover=hover)]
    return style.figure(
        traces,
        x="Position",
        y="Chance",
        title=style.titled("Spread", "how often samples differ from the centre"),
        height=height,
        bargap=0.1,
        xaxis={"range": [0.5, jobs + 0.5], "showgrid": False},
        yaxis={"range": [0, 1.02], "tickformat": ".0%"},
    )


def _keys(problem: Problem, state: ModelState, height: int) -> style.Figure:
    """Draw each job's normal distribution of random keys. Jobs that overlap often change places."""
    jobs, traces, meaning = problem.jobs, [], "mean ± 1 and 2 std. deviations"
    order = np.argsort(state.get("keys", np.zeros(jobs)), kind="stable")
    if "keys" in state and "key_spread" in state:
        means, deviation = state["keys"][order], float(state["key_spread"][0])
        x = np.arange(1, jobs + 1)
        bars = draw.job_bars(problem, order, x=x, text=[], hoverinfo="skip")
        for reach, opacity in ((2, 0.3), (1, 0.9)):
            y = np.full(jobs, 2 * reach * deviation, "f4")
            traces.append(bars | {"base": means - reach * deviation, "y": y, "opacity": opacity})
        border = {"color": style.PAPER, "width": 1.5 if jobs <= 60 else 0}
        dot = {"color": style.INK, "size": 9 if jobs <= 60 else 3, "line": border}
        hover = f"{capital(problem.item)} %{{x}}: %{{y:.2f}} ± {deviation:.2f}"
        traces.append(draw.dots(x, means, dot, hover=hover))
        meaning += f" of {deviation:.3f}"
    labels = style.job_labels(problem)
    return style.figure(
        traces,
        x=f"{capital(problem.items)} by their mean key",
        y="Key",
        title=style.titled("Keys", meaning),
        height=height,
        barmode="overlay",
        bargap=0.35 if jobs <= 60 else 0,
        xaxis=draw.cell_axis([labels[job] for job in order])
        | {"range": [0.5, jobs + 0.5], "nticks": min(jobs + 1, 55)},
        yaxis={"range": [-0.45, 1.45], "tickvals": [0, 0.5, 1]},
    )


def _tree(problem: Problem, state: ModelState, height: int) -> style.Figure:
    """Draw GOMEA's linkage tree as a dendrogram."""
    jobs, traces = problem.jobs, []
    leaves = state.get("leaves", np.arange(jobs))
    if "joins" in state:
        lines = branches(state["joins"].astype(float))
        traces.append(draw.outline(*lines, "Groups", style.DEPENDENCY, 2 if jobs <= 60 else 1))
        dots = {"color": style.shades_of(problem)[leaves], "size": min(12, 2 + 300 // jobs)}
        x, y = np.arange(1, jobs + 1), np.full(jobs, _LEAF_LEVEL, "f4")
        hover = f"{capital(problem.item)} %{{x}}"
        traces.append(draw.dots(x, y, dots | style.JOB_MARKER, hover=hover))
    labels = style.job_labels(problem)
    return style.figure(
        traces,
        x=capital(problem.item),
        y="Linkage",
        title=style.titled("Tree", "each branch is copied as a whole"),
        height=height,
        xaxis=draw.cell_axis([labels[job] for job in leaves])
        | {"range": [0.4, jobs + 0.6], "nticks": min(jobs + 1, 26)},
        yaxis={"range": [_LEAF_LEVEL + 0.05, -0.03], "tickvals": [0, 0.5, 1]},
    )


def branches(joins: Floats) -> tuple[Floats, Floats]:
    """Return the x and y of a dendrogram: a bracket per join, the tightest first, split by NaN."""
    jobs, brackets = len(joins), []
    other_end = list(range(jobs))  # of the group that begins or ends at a leaf
    tops = [(leaf + 1.0, _LEAF_LEVEL) for leaf in range(jobs)]  # of the group that begins there
    for gap in (1 + np.argsort(-joins[1:], kind="stable")).tolist():
        first, last, level = other_end[gap - 1], other_end[gap], joins[gap]
        left, right = tops[first], tops[gap]
        brackets += [left, (left[0], level), (right[0], level), right, (np.nan, np.nan)]
        other_end[first], other_end[last] = last, first
        tops[first] = (left[0] + right[0]) / 2, level
    x, y = np.array(brackets).reshape(-1, 2).T
    return x, y


def _linkage(problem: Problem, state: ModelState, coarse: bool, height: int) -> style.Figure:
    """Draw the linkage between jobs that GOMEA's tree was built from, in the tree's order."""
    leaves, cells = state.get("leaves"), np.zeros((problem.jobs, problem.jobs))
    if leaves is not None and "linkage" in state:
        cells[np.ix_(leaves, leaves)] = dequantise(state["linkage"], problem.jobs)
    title = style.titled("Linkage", "pairs that stay close and in order")
    chart = matrix(
        problem, cells, "dependency", order=leaves, top=1, coarse=coarse, title=title, height=height
    )
    hover = chart["data"][0]["hovertemplate"].replace("Probability", "Linkage")
    chart["data"][0]["hovertemplate"] = hover.replace(", then", " and")
    chart["layout"]["xaxis"]["title"] = {"text": capital(problem.item)}
    return chart
