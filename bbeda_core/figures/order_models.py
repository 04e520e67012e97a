"""The models of relative order: a centre with its spread, and a key for each job."""

import numpy as np

from bbeda_core.algorithms.baselines import mallows
from bbeda_core.engine.history import ModelState
from bbeda_core.figures import style
from bbeda_core.figures.labels import capital
from bbeda_core.figures.matrix import matrix
from bbeda_core.problems.problem import Problem

_PLACES_SAMPLED = 100_000


def centre(problem: Problem, learned: ModelState, coarse: bool, height: int) -> style.Figure:
    """Where samples put each job, with the rows in the central order."""
    jobs, order = problem.jobs, learned.get("centre")
    shares = np.zeros((jobs, jobs))
    if order is not None and "theta" in learned:
        tickets = np.random.default_rng(0).random((_PLACES_SAMPLED // jobs, jobs))
        samples = mallows.sample(order.copy(), learned["theta"].astype(float), tickets)
        np.add.at(shares, (samples, np.arange(jobs)), 1 / len(samples))
    title = style.titled("Centre", "its order, and where samples land")
    return matrix(
        problem, shares, "dominance", order=order, top=1, coarse=coarse, title=title, height=height
    )


def spread(problem: Problem, learned: ModelState, coarse: bool, height: int) -> style.Figure:
    jobs, traces = problem.jobs, []
    if "centre" in learned and "theta" in learned:
        theta, open_jobs = learned["theta"].astype(float), np.arange(jobs, 0, -1)
        bars = {
            "x": np.arange(1, jobs + 1),
            "y": (1 - np.expm1(-theta) / np.expm1(-theta * open_jobs)).astype("f4"),
            "customdata": np.column_stack([theta, mallows.mean_skipped(theta, open_jobs)]),
            "hovertemplate": "Position %{x}: θ = %{customdata[0]:.2f}<br>Strays in %{y:.0%} of "
            "samples, by %{customdata[1]:.1f} places on average<extra></extra>",
        }
        traces.append(style.job_bars(problem, learned["centre"]) | bars)
    return style.figure(
        traces,
        x="Position",
        y="Chance",
        title=style.titled("Spread", "how often a position leaves the centre"),
        height=height,
        bargap=0.1,
        xaxis={"range": [0.5, jobs + 0.5], "showgrid": False},
        yaxis={"range": [0, 1.02], "tickformat": ".0%"},
    )


def keys(problem: Problem, learned: ModelState, coarse: bool, height: int) -> style.Figure:
    """Each job's normal distribution. Jobs whose bars overlap often change places."""
    jobs, traces, meaning = problem.jobs, [], "mean, with one and two deviations"
    order = np.argsort(learned.get("keys", np.zeros(jobs)), kind="stable")
    if "keys" in learned and "key_spread" in learned:
        means, deviation = learned["keys"][order], float(learned["key_spread"][0])
        x = np.arange(1, jobs + 1)
        bars = style.job_bars(problem, order) | {"x": x, "text": [], "hoverinfo": "skip"}
        for reach, opacity in ((2, 0.3), (1, 0.9)):
            y = np.full(jobs, 2 * reach * deviation, "f4")
            traces.append(bars | {"base": means - reach * deviation, "y": y, "opacity": opacity})
        rim = {"color": style.PAPER, "width": 1.5 if jobs <= 60 else 0}
        dot = {"color": style.INK, "size": 9 if jobs <= 60 else 3, "line": rim}
        hover = f"{capital(problem.item)} %{{x}}: %{{y:.2f}} ± {deviation:.2f}<extra></extra>"
        traces.append(
            {"type": "scatter", "mode": "markers", "x": x, "y": means}
            | {"marker": dot, "hovertemplate": hover}
        )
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
        xaxis=style.cell_axis([labels[job] for job in order])
        | {"range": [0.5, jobs + 0.5], "nticks": min(jobs + 1, 55)},
        yaxis={"range": [-0.45, 1.45], "tickvals": [0, 0.5, 1]},
    )
