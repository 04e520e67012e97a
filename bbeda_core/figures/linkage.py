"""GOMEA's tree of groups, and the linkage between jobs that it was built from."""

import numpy as np

from bbeda_core.algorithms.baselines.quantised import dequantise
from bbeda_core.engine.history import ModelState
from bbeda_core.figures import style
from bbeda_core.figures.labels import capital
from bbeda_core.figures.matrix import matrix
from bbeda_core.jit import Floats
from bbeda_core.problems.problem import Problem

_LEAF = 1.06  # below the highest linkage, so that every leaf has a stem


def tree(problem: Problem, learned: ModelState, coarse: bool, height: int) -> style.Figure:
    jobs, traces = problem.jobs, []
    leaves = learned.get("leaves", np.arange(jobs))
    if "joins" in learned:
        x, y = branches(learned["joins"].astype(float))
        traces.append(style.outline(x, y, "Groups", style.DEPENDENCY, 2 if jobs <= 60 else 1))
        dots = {"color": style.shades_of(problem)[leaves], "size": min(12, 2 + 300 // jobs)}
        traces.append(
            {"type": "scatter", "mode": "markers", "marker": dots | style.JOB_MARKER}
            | {"x": np.arange(1, jobs + 1), "y": np.full(jobs, _LEAF, "f4")}
            | {"hovertemplate": f"{capital(problem.item)} %{{x}}<extra></extra>"}
        )
    labels = style.job_labels(problem)
    return style.figure(
        traces,
        x=capital(problem.item),
        y="Linkage",
        title=style.titled("Tree", "each branch is copied as a whole"),
        height=height,
        xaxis=style.cell_axis([labels[job] for job in leaves])
        | {"range": [0.4, jobs + 0.6], "nticks": min(jobs + 1, 26)},
        yaxis={"range": [_LEAF + 0.05, -0.03], "tickvals": [0, 0.5, 1]},
    )


def branches(joins: Floats) -> tuple[Floats, Floats]:
    """A bracket for each join, the tightest first, with NaN between them."""
    jobs, brackets = len(joins), []
    other_end = list(range(jobs))  # of the group that begins or ends at a leaf
    tops = [(leaf + 1.0, _LEAF) for leaf in range(jobs)]  # of the group that begins there
    for seam in (1 + np.argsort(-joins[1:], kind="stable")).tolist():
        first, last, level = other_end[seam - 1], other_end[seam], joins[seam]
        left, right = tops[first], tops[seam]
        brackets += [left, (left[0], level), (right[0], level), right, (np.nan, np.nan)]
        other_end[first], other_end[last] = last, first
        tops[first] = (left[0] + right[0]) / 2, level
    x, y = np.array(brackets).reshape(-1, 2).T
    return x, y


def linkage(problem: Problem, learned: ModelState, coarse: bool, height: int) -> style.Figure:
    leaves, linked = learned.get("leaves"), np.zeros((problem.jobs, problem.jobs))
    if leaves is not None and "linkage" in learned:
        linked[np.ix_(leaves, leaves)] = dequantise(learned["linkage"], problem.jobs)
    title = style.titled("Linkage", "who keeps an order and stays close")
    chart = matrix(
        problem,
        linked,
        "dependency",
        order=leaves,
        top=1,
        coarse=coarse,
        title=title,
        height=height,
    )
    hover = chart["data"][0]["hovertemplate"]
    chart["data"][0]["hovertemplate"] = hover.replace(", then", " and").replace(
        "Probability", "Linkage"
    )
    chart["layout"]["xaxis"]["title"] = {"text": capital(problem.item)}
    return chart
