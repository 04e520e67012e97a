"""Studies whose results are given, not searched for."""

import numpy as np

from bbeda_core.experiments.record import Curve, RunRecord
from bbeda_core.experiments.study import Study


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
