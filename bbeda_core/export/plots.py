"""The app's charts as Plotly's own figures. Nothing is imported for them until one is asked for."""

from collections.abc import Callable
from functools import partial
from numbers import Integral
from typing import TYPE_CHECKING, Any

from bbeda_core.engine.result import Result
from bbeda_core.errors import BBEDAError
from bbeda_core.problems.evaluation import Evaluation

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def plot(
    result: Result | Evaluation,
    kind: str | None = None,
    *,
    generation: int | None = None,
    theme: str = "light",
) -> "Figure":
    """A chart of a run, as it stood in `generation` or at its end, or the picture of a sequence.

    `kind` is convergence, dominance, dependency, blocks, gantt or map; other models have charts of
    their own. The default is the best sequence's picture. `theme` is light or dark.
    """
    from plotly.graph_objects import Figure

    from bbeda_core.figures.style import THEMES

    if not isinstance(theme, str) or theme not in THEMES:
        raise BBEDAError(f"theme must be {' or '.join(THEMES)}, not {repr(theme)[:40]}.")
    charts = _charts(result, generation)
    kind = next(iter(charts)) if kind is None else kind
    if not isinstance(kind, str) or kind not in charts:
        raise BBEDAError(
            f"This result has no chart {repr(kind)[:40]}. It has: {', '.join(charts)}."
        )
    colours = {f"<{name}>": colour for name, colour in THEMES[theme].items()}
    return Figure(_painted(charts[kind](), colours))


def _charts(result: object, generation: object) -> dict[str, Callable[[], Any]]:
    from bbeda_core.export.charts import picture_name, run_charts
    from bbeda_core.figures.picture import picture

    if isinstance(result, Evaluation):
        if generation is not None:
            raise BBEDAError("Only a run has generations.")
        draw = partial(picture, result.instance, result.sequence, critical_path=True)
        return {picture_name(result.instance): draw}
    if not isinstance(result, Result):
        raise BBEDAError("plot needs a result: of solve, or of evaluate for a sequence.")
    if generation is None:
        return run_charts(result)
    last = result.history.latest.generation
    if not (isinstance(generation, Integral) and 0 <= int(generation) <= last):
        raise BBEDAError(f"generation must be from 0 to {last:,}, not {repr(generation)[:40]}.")
    return run_charts(result, int(generation))


def _painted(part: Any, colours: dict[str, str]) -> Any:
    """With the theme's colours for the tokens. Arrays stay arrays, for a user to work on."""
    if isinstance(part, dict):
        return {key: _painted(value, colours) for key, value in part.items()}
    if isinstance(part, list | tuple):
        return [_painted(value, colours) for value in part]
    return colours.get(part, part) if isinstance(part, str) else part
