"""Draws this page's figures under the run's name."""

from typing import Any

from bbeda_core.export.downloads import run_stem
from bbeda_core.figures import style
from pages.parts.chart import Click, chart
from pages.serving.live_run import LiveRun


def show(
    run: LiveRun, figure: style.Figure, key: str, view: str = "", **options: Any
) -> Click | None:
    """A zoom lasts as long as the run and the `view`."""
    filename = f"{run_stem(run.result)}-{key}"
    return chart(figure, key, filename=filename, view=run.id + view, **options)


def clicked_number(click: Click) -> int:
    """It comes from the browser, and may be anything. 0 is no block and no job."""
    data = click.customdata
    value = data[0] if isinstance(data, list) and data else data
    return int(value) if isinstance(value, int | float) and abs(value) < 2**53 else 0
