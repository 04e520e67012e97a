"""Puts what an experiment measured into words."""

from typing import NamedTuple

import numpy as np

from bbeda_core.search.compiled import Floats
from bbeda_core.study.lesson.experiments import BUDGET, Experiment
from bbeda_core.study.statistics import Comparison, compare_settings, p_text
from bbeda_core.study.study import Study, percent_above

NO_CLEAR_DIFFERENCE = "No clear difference."
_DROP_WINDOW = 1_000  # chromosomes


class Answer(NamedTuple):
    headline: str
    evidence: list[str]
    against_paper: str  # empty where the paper makes no claim


def answer(experiment: Experiment, study: Study) -> Answer:
    """For a study that is complete."""
    comparison = compare_settings(final_gaps_of(study))
    first, second, *others = (setting.label for setting in study.settings)
    if comparison.beats(first, second):
        headline, against_paper = experiment.if_first_wins, "These runs agree."
    elif comparison.beats(second, first):
        headline, against_paper = experiment.if_second_wins, "These runs disagree."
    else:
        headline, against_paper = NO_CLEAR_DIFFERENCE, "These runs do not confirm that."
    evidence = [_contrast(comparison, first, other) for other in (second, *others)]
    if (start := local_search_start(experiment)) is not None:
        evidence.append(_drop(study, start))
    return Answer(headline, evidence, against_paper if experiment.paper_backs_first else "")


def final_gaps_of(study: Study) -> dict[str, Floats]:
    return dict(zip((s.label for s in study.settings), study.gaps()[:, 0], strict=True))


def gap_curves(study: Study) -> dict[str, list[tuple[Floats, Floats]]]:
    reference = study.references()
    return {
        setting.label: [
            (run.curve.chromosomes, percent_above(run.curve.best, reference))
            for run in study.runs(index)
        ]
        for index, setting in enumerate(study.settings)
    }


def local_search_start(experiment: Experiment) -> float | None:
    """In chromosomes, if the first setting searches locally."""
    params = experiment.settings[0].params
    return None if params.local_search == "none" else params.local_search_start * BUDGET.amount


def _contrast(comparison: Comparison, one: str, other: str) -> str:
    pair = comparison.pair(one, other)
    better, worse = (f"{comparison.means[name].mean:.2f}%" for name in (pair.better, pair.worse))
    finding = f"“{pair.better}” beats “{pair.worse}”"
    if not pair.significant:
        finding = f"“{pair.better}” is within noise of “{pair.worse}”"
    return (
        f"{finding}: mean gap {better} against {worse}, ahead on {pair.wins} of "
        f"{comparison.runs} seeds ({p_text(pair.p_holm)})."
    )


def _drop(study: Study, start: float) -> str:
    window = [start, start + _DROP_WINDOW]
    falls, evaluations = [], []
    for runs in map(study.runs, (0, 1)):
        best = np.array([run.curve.at("chromosomes", window) for run in runs])
        before, after = percent_above(best, study.references()).mean(axis=0)
        falls.append(before - after)
        evaluations.append(np.mean([run.evaluations for run in runs]))
    return (
        f"In its first {_DROP_WINDOW:,} chromosomes the gap falls by {falls[0]:.2f} points, "
        f"against {falls[1]:.2f} without it. The price: {evaluations[0] / evaluations[1]:.0f} "
        "times as many evaluations."
    )
