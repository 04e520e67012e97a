"""Draws this page's figures under the run's name."""

from typing import Any

from bbeda_core.export.offers import run_stem
from bbeda_core.figures import style
from pages.parts.chart import Click, chart
from pages.parts.live_run import Run


def show(run: Run, figure: style.Figure, key: str, view: str = "", **options: Any) -> Click | None:
    """A zoom lasts as long as the run and the `view`."""
    filename = f"{run_stem(run.result)}-{key}"
    return chart(figure, key, filename=filename, view=run.id + view, **options)
