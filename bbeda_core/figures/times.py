"""An instance's processing times as a heatmap."""

import numpy as np

from bbeda_core.figures import style
from bbeda_core.problem.instance import Instance

_MOST_JOBS_WITH_NUMBERS, _MOST_MACHINES_WITH_NUMBERS = 25, 20


def times_map(instance: Instance, height: int = 400) -> style.Figure:
    """A row for each job, as in a spreadsheet."""
    times = np.asarray(instance.times, float)
    trace = {
        "type": "heatmap",
        "name": "Times",
        "x0": 1,
        "y0": 1,
        "z": times,
        "zmin": 0,
        "zmax": times.max() or 1,
        "colorscale": style.HEAT,
        "colorbar": {"thickness": 9, "outlinewidth": 0, "ypad": 0, "title": {"text": "Time"}},
        "hovertemplate": "Job %{y} on %{x}: %{z:.15~g}<extra></extra>",
    }
    if (
        instance.jobs <= _MOST_JOBS_WITH_NUMBERS
        and instance.machines <= _MOST_MACHINES_WITH_NUMBERS
    ):
        trace |= {"texttemplate": "%{z:.15~g}", "xgap": 1, "ygap": 1}
    machines = [style.short_label(name) for name in instance.machine_names]
    return style.figure(
        [trace],
        x="Machine",
        y="Job",
        height=height,
        xaxis=style.cell_axis(machines) | {"range": [0.5, instance.machines + 0.5], "side": "top"},
        yaxis=style.cell_axis(style.job_labels(instance)) | {"range": [instance.jobs + 0.5, 0.5]},
    )
