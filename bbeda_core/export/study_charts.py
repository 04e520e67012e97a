"""A study's charts by name, for `plot`."""

from collections.abc import Callable
from functools import partial

import numpy as np

from bbeda_core.errors import BBEDAError
from bbeda_core.experiments import sweep, tuning
from bbeda_core.experiments.findings import Findings
from bbeda_core.experiments.study import Study
from bbeda_core.figures import style
from bbeda_core.figures.comparison import comparison_charts, median_convergence
from bbeda_core.figures.sweep import sweep_curve, sweep_heatmap, sweep_seeds
from bbeda_core.figures.tuning import parallel_coordinates, tuning_history

_MOST_CURVES = 7


def study_charts(study: Study) -> dict[str, Callable[[], style.Figure]]:
    """Return, by name, a function that draws each of this study's charts. The default is first."""
    if study.design.kind == tuning.KIND and study.done:
        tuned = tuning.Tuning(study)
        return {
            "trials": partial(tuning_history, tuned, None, clickable=False),
            "parallel": partial(parallel_coordinates, tuned, None),
        }
    findings = Findings(study)
    if not findings.paired_runs:
        raise BBEDAError("No run has finished for every setting, so there is nothing to plot.")
    if study.design.kind != sweep.KIND:
        drawn = comparison_charts(findings, findings.default_target, findings.budget_kind)
        return {name: figure.copy for name, figure in drawn.items()}
    swept = sweep.Sweep(study)
    charts: dict[str, Callable[[], style.Figure]] = {"sweep": partial(sweep_curve, swept, None)}
    if len(swept.axes) == 2:
        charts["sweep"] = partial(sweep_seeds, swept, None)
        charts["heatmap"] = partial(sweep_heatmap, swept, None, clickable=False)
    return charts | {"convergence": partial(_sweep_convergence, swept, findings)}


def _sweep_convergence(swept: sweep.Sweep, findings: Findings) -> style.Figure:
    """Draw the curves of a sweep's settings; of many, a choice from the best to the worst."""
    ranking = np.argsort(swept.scores.sort_keys, kind="stable")
    places = np.linspace(0, len(ranking) - 1, _MOST_CURVES).round().astype(int)
    curves = findings.curves(findings.budget_kind)
    labels = [findings.labels[setting] for setting in np.unique(ranking[places])]
    shown = {label: curves[label] for label in labels}
    some = f" of {len(shown)} of the {len(ranking):,} settings" * (len(shown) < len(ranking))
    title = style.titled(f"Convergence{some}", "median and middle half")
    x, y = findings.budget_kind.capitalize(), findings.measure.title
    return median_convergence(shown, x=x, y=y, title=title, height=370)
