"""The app's charts of one run, by name, for the report and for `plot`."""

from collections.abc import Callable
from functools import partial

from bbeda_core.engine.registry import ALGORITHMS
from bbeda_core.engine.result import Result
from bbeda_core.figures import style
from bbeda_core.figures.block_map import block_map
from bbeda_core.figures.convergence import convergence
from bbeda_core.figures.graft_wins import graft_wins
from bbeda_core.figures.models import model_figures
from bbeda_core.figures.run_views import best_picture
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.tour.tour import Tour


def picture_name(problem: Problem) -> str:
    if isinstance(problem, Instance):
        return "gantt"
    return "map" if isinstance(problem, Tour) else "sequence"


def run_charts(
    result: Result, generation: int | None = None
) -> dict[str, Callable[[], style.Figure]]:
    """For each chart that this run has, a call that draws it."""
    problem, history = result.instance, result.history
    rewound_to = None if generation is None else history.at(generation)
    frame = rewound_to or history.latest
    charts: dict[str, Callable[[], style.Figure]] = {
        picture_name(problem): partial(best_picture, problem, frame),
        "convergence": partial(convergence, result, rewound_to=rewound_to, height=360),
        **model_figures(problem, result.algorithm, frame, height=420),
    }
    if "block_size" in ALGORITHMS[result.algorithm].parameters:
        charts["blocks"] = partial(_blocks, result, generation)
    return charts


def _blocks(result: Result, generation: int | None) -> style.Figure:
    block_history = BlockHistory.of(result)
    draw = graft_wins if block_history.floating.any() else block_map
    return draw(block_history, generation=generation, height=520)
