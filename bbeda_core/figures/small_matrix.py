"""A matrix of a few jobs that reads from the back of a room: large numbers, and no zeros."""

from typing import Any

from bbeda_core.algorithms.bbeda.model import Matrices
from bbeda_core.figures import style
from bbeda_core.figures.matrix import Kind, matrix
from bbeda_core.problems.flowshop.instance import Instance

KINDS: tuple[Kind, Kind] = ("dominance", "dependency")


def small_matrix(
    instance: Instance, model: Matrices, kind: Kind, *, counts: bool = False, **options: Any
) -> style.Figure:
    """`options` are those of `matrix`."""
    dominance, dependency = (model.dominance, model.dependency) if counts else model.probabilities()
    values = dominance.T if kind == "dominance" else dependency
    figure = matrix(instance, values, kind, counts=counts, **options)
    figure["data"][0] |= {
        "text": [[f"{round(value, 2):g}" if value else "" for value in row] for row in values],
        "texttemplate": "%{text}",
        "textfont": {"size": 18 if counts else 16},
        "showscale": False,
    }
    for axis in ("xaxis", "yaxis"):
        figure["layout"][axis] |= {"fixedrange": True, "tickfont": {"size": 14}}
    return figure
