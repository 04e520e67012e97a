"""A shop's processing times, dates and set-ups as heatmaps."""

from typing import Any

import numpy as np

from bbeda_core.figures import draw, style
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.tables import DETAILS, details

_MOST_ROWS_WITH_NUMBERS, _MOST_COLUMNS_WITH_NUMBERS = 25, 20


def times_map(instance: Instance, height: int = 400) -> style.Figure:
    """Draw a row for each job: its processing times, then any family, dates and weight."""
    held = details(instance)
    columns = instance.machines + len(held)
    labelled = instance.jobs <= _MOST_ROWS_WITH_NUMBERS and columns <= _MOST_COLUMNS_WITH_NUMBERS
    traces = [_heatmap(instance.times, "Times", "Job %{y} on %{x}", labelled)]
    for place, (name, cells) in enumerate(held.items(), instance.machines + 1):
        traces.append(_detail_column(instance, name, cells, labelled) | {"x0": place})
    titles = [*map(style.short_label, instance.machine_names), *map(DETAILS.get, held)]
    return _grid(instance, traces, titles, "" if held else "Machine", "Job", height)


def setups_map(instance: Instance, machine: int = 0, height: int = 400) -> style.Figure:
    """Draw one machine's set-up times, from the row's job to the column's."""
    assert instance.setup_ticks is not None
    setups = instance.in_units(instance.setup_ticks[machine])
    labelled = instance.jobs <= _MOST_COLUMNS_WITH_NUMBERS
    trace = _heatmap(setups, "Set-ups", "From %{y} to %{x}", labelled)
    return _grid(instance, [trace], style.job_labels(instance), "To job", "From job", height)


def _heatmap(values: Any, name: str, place: str, labelled: bool) -> draw.Part:
    times = np.asarray(values, float)
    cells = draw.trace("heatmap", place + ": %{z:.15~g}", name=name, x0=1, y0=1, z=times)
    cells |= {"colorscale": style.HEAT, "zmin": 0, "zmax": times.max() or 1}
    cells["colorbar"] = draw.colour_bar(9, ypad=0, title={"text": "Time"})
    return cells | ({"texttemplate": "%{z:.15~g}", "xgap": 1, "ygap": 1} if labelled else {})


def _detail_column(shop: Instance, name: str, cells: list[str], labelled: bool) -> draw.Part:
    """Return a column of families, dates or weights, with a colour scale of its own."""
    texts = [[style.short_label(cell)] for cell in cells]
    trace = draw.trace("heatmap", "%{x} of job %{y}: %{text}", name=DETAILS[name], y0=1, text=texts)
    trace |= {"texttemplate": "%{text}", "xgap": 1, "ygap": 1} if labelled else {}
    if name == "families":
        return trace | style.JOB_HEAT | {"z": style.shades_of(shop)[:, None]}
    values = np.array(cells, float)[:, None]
    scale = {"colorscale": style.HEAT_DEPENDENCY, "zmin": 0, "zmax": 3 * values.max() or 1}
    return trace | scale | {"z": values, "showscale": False}


def _grid(
    shop: Instance, traces: list[draw.Part], titles: list[Any], x: str, y: str, height: int
) -> style.Figure:
    rows = draw.cell_axis(style.job_labels(shop), range=[shop.jobs + 0.5, 0.5])
    if rows["labelalias"] and shop.jobs <= _MOST_ROWS_WITH_NUMBERS:
        rows |= {"dtick": 1, "tickfont": {"size": 14 if shop.jobs <= 16 else 12}}
    columns = draw.cell_axis(titles, range=[0.5, len(titles) + 0.5], side="top")
    return style.figure(traces, x=x, y=y, height=height, xaxis=columns, yaxis=rows)
