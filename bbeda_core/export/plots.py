"""The charts of a run or a study by name, for `plot` and the report.

The charts are imported inside the functions, so that `import bbeda_core` does not load Plotly.
"""

from collections.abc import Callable
from functools import partial
from numbers import Integral
from typing import TYPE_CHECKING, Any

from bbeda_core.engine import Result, algorithm_of
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.study_result import StudyResult, study_of
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.problems.evaluation import Evaluation

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def plot(
    result: Result | Evaluation | StudyResult,
    kind: str | None = None,
    *,
    generation: int | None = None,
    theme: str = "light",
) -> "Figure":
    """Return a chart of a run or a study, or the picture of one sequence, as a Plotly figure.

    Args:
        result: A run from `solve` or `load_run`, a sequence from `evaluate`, or a study from
            `compare`, `sweep` or `load_study`.
        kind: The chart's name. The default is the best sequence's picture: "gantt" for a shop,
            "map" for a tour, "cards" for a puzzle, otherwise "sequence". A run also has
            "convergence", and its model's charts: for BBEDA, "dominance", "dependency" and
            "blocks". A comparison has "convergence" (its default), "final-gaps" and "target". A
            sweep has "sweep" (its default), "convergence" and, for two parameters, "heatmap".
            An unknown name raises an error that lists this result's charts.
        generation: Show the run as it was in this generation, or in the nearest earlier one
            that its history kept. The default is the last.
        theme: "light" or "dark".
    """
    from plotly.graph_objects import Figure

    from bbeda_core.figures.style import THEMES

    if not isinstance(theme, str) or theme not in THEMES:
        raise BBEDAError(f"theme must be {' or '.join(THEMES)}, not {repr(theme)[:40]}.")
    charts = _charts(result, generation)
    kind = next(iter(charts)) if kind is None else kind
    if not isinstance(kind, str) or kind not in charts:
        names = ", ".join(charts)
        raise BBEDAError(f"This result has no chart {repr(kind)[:40]}. It has: {names}.")
    colours = {f"<{name}>": colour for name, colour in THEMES[theme].items()}
    return Figure(_with_colours(charts[kind](), colours))


def run_charts(result: Result, generation: int | None = None) -> dict[str, Callable[[], Any]]:
    """Return, by name, a function that draws each of this run's charts. The picture is first."""
    from bbeda_core.figures.convergence import convergence
    from bbeda_core.figures.models import model_figures
    from bbeda_core.figures.picture import best_picture

    problem, history = result.instance, result.history
    rewound_to = None if generation is None else history.at(generation)
    frame = rewound_to or history.latest
    charts: dict[str, Callable[[], Any]] = {
        problem.picture_name: partial(best_picture, problem, frame),
        "convergence": partial(convergence, result, rewound_to=rewound_to, height=360),
    }
    for name, draw in model_figures(problem, algorithm_of(result), frame, height=420).items():
        charts[f"{name} matrix" if name in charts else name] = draw
    if algorithm_of(result).shares("block_size"):
        charts["blocks"] = partial(_blocks, result, generation)
    return charts


def _blocks(result: Result, generation: int | None) -> dict[str, Any]:
    from bbeda_core.figures.block_map import block_map
    from bbeda_core.figures.graft_wins import graft_wins

    block_history = BlockHistory.of(result)
    draw = graft_wins if block_history.floating.any() else block_map
    return draw(block_history, generation=generation, height=520)


def _charts(result: object, generation: object) -> dict[str, Callable[[], Any]]:
    """Check the arguments of `plot`, and return the charts that it can draw for them."""
    from bbeda_core.figures.picture import picture

    if isinstance(result, Evaluation | StudyResult) and generation is not None:
        what = "one sequence" if isinstance(result, Evaluation) else "a study"
        raise BBEDAError(f"Only a run has generations. Leave generation out for {what}.")
    if isinstance(result, StudyResult):
        from bbeda_core.export.study_charts import study_charts

        return study_charts(study_of(result))
    if isinstance(result, Evaluation):
        draw = partial(picture, result.instance, result.sequence, critical_path=True)
        return {result.instance.picture_name: draw}
    if not isinstance(result, Result):
        raise BBEDAError("plot needs a result, from solve, load_run or evaluate, or a study.")
    if generation is None:
        return run_charts(result)
    last = result.history.latest.generation
    if not (isinstance(generation, Integral) and 0 <= int(generation) <= last):
        raise BBEDAError(f"generation must be from 0 to {last:,}, not {repr(generation)[:40]}.")
    return run_charts(result, int(generation))


def _with_colours(part: Any, colours: dict[str, str]) -> Any:
    """Replace the colour tokens by these colours. Arrays stay arrays, for the user to work on."""
    if isinstance(part, dict):
        return {key: _with_colours(value, colours) for key, value in part.items()}
    if isinstance(part, list | tuple):
        return [_with_colours(value, colours) for value in part]
    return colours.get(part, part) if isinstance(part, str) else part
