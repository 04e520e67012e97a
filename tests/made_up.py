"""Studies whose results are given, not searched for."""

import numpy as np

from bbeda_core import Instance, Params
from bbeda_core.engine import Budget
from bbeda_core.experiments.axis import Axis
from bbeda_core.experiments.design import Case
from bbeda_core.experiments.record import Curve, RunRecord
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.sweep import Sweep, sweep_design


def made_up_study(design, makespan_of, evaluations_of=lambda key: 1000):
    """Each run starts 100 higher, and gets there at 40% of its budget. None leaves a run out."""
    study = Study(design)
    for key in design.keys():  # noqa: SIM118
        if (makespan := makespan_of(key)) is not None:
            case = design.cases[key.case]
            spent = case.budget.amount * np.array([0.01, 0.4, 1])
            curve = Curve(spent, spent, spent, makespan + np.array([100.0, 0, 0]))
            effort = int(spent[-1]), evaluations_of(key), 0.5
            study.add(
                [RunRecord(key, makespan, np.arange(case.instance.jobs), *effort, curve, makespan)]
            )
    return study


def made_up_sweep(gaps, **values):
    """Return a sweep over these values with gaps [setting][seed]. NaN leaves a run out."""
    shop = Instance("small", np.ones((3, 2), int), best_known=100)
    axes = [Axis(name, tried) for name, tried in values.items()]
    cases = [Case(shop, Budget("chromosomes", 100))]
    design = sweep_design(axes, cases, range(len(gaps[0])), Params())

    def makespan_of(key):
        gap = float(gaps[key.setting][key.seed])
        return None if np.isnan(gap) else 100 + gap

    return Sweep(made_up_study(design, makespan_of))
