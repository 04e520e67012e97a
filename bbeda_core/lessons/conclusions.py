"""Puts what an experiment measured into words. This module needs SciPy, which is slow to import."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from bbeda_core.experiments.measure import Measure
from bbeda_core.experiments.statistics import Comparison, compare_settings, join_names, p_text
from bbeda_core.experiments.study import Study
from bbeda_core.jit import Floats
from bbeda_core.lessons.experiments import Experiment

NO_CLEAR_DIFFERENCE = "No clear difference."
_DROP_WINDOW = 1_000  # chromosomes


class Conclusion(NamedTuple):
    """The answer to an experiment's question, as plain text."""

    headline: str
    evidence: list[str]  # on several problems, one line for each
    against_paper: str = ""  # whether the runs agree with the paper; empty if it makes no claim


def conclude(experiment: Experiment, study: Study, labels: Sequence[str] = ()) -> Conclusion:
    """Return the conclusion from a complete study. `labels` name its problems, if several."""
    if len(study.design.cases) == 1:
        return _on_one_problem(experiment, study)
    comparisons = {
        label: compare_settings(gaps_by_setting(study, case)) for case, label in enumerate(labels)
    }
    if experiment.feature:
        having, lacking = (setting.label for setting in experiment.settings)
        return _where_it_helps(experiment.feature, comparisons, having, lacking)
    return _who_leads(comparisons.values())


def gaps_by_setting(study: Study, case: int = 0) -> dict[str, Floats]:
    """Return the final gap of each run on one problem, by the label of its setting."""
    return dict(zip((s.label for s in study.settings), study.gaps()[:, case], strict=True))


def _on_one_problem(experiment: Experiment, study: Study) -> Conclusion:
    comparison = compare_settings(gaps_by_setting(study))
    first, second, *others = (setting.label for setting in study.settings)
    if comparison.beats(first, second):
        headline, against_paper = experiment.if_first_wins, "These runs agree."
    elif comparison.beats(second, first):
        headline, against_paper = experiment.if_second_wins, "These runs disagree."
    else:
        headline, against_paper = NO_CLEAR_DIFFERENCE, "These runs do not confirm that."
    if not study.design.cases[0].instance.plain:
        against_paper = "That is about the plain makespan, which these runs do not test."
    evidence = [_contrast(comparison, study.measure(), first, other) for other in (second, *others)]
    if (start := experiment.local_search_start) is not None:
        evidence.append(_local_search_effect(study, start))
    return Conclusion(headline, evidence, against_paper if experiment.paper_backs_first else "")


def _contrast(comparison: Comparison, measure: Measure, one: str, other: str) -> str:
    pair = comparison.pair(one, other)
    better, worse = (
        f"{comparison.means[name].mean:.2f}{measure.sign}" for name in (pair.better, pair.worse)
    )
    finding = f"“{pair.better}” beats “{pair.worse}”"
    if not pair.significant:
        finding = f"“{pair.better}” is within noise of “{pair.worse}”"
    return (
        f"{finding}: mean {measure.name} {better} against {worse}, ahead on {pair.wins} of "
        f"{comparison.runs} seeds ({p_text(pair.p_holm)})."
    )


def _local_search_effect(study: Study, start: float) -> str:
    window = [start, start + _DROP_WINDOW]
    falls, evaluations, measure = [], [], study.measure()
    for runs in map(study.runs, (0, 1)):
        best = np.array([run.curve.at("chromosomes", window) for run in runs])
        before, after = measure.of(best, 0).mean(axis=0)
        falls.append(before - after)
        evaluations.append(np.mean([run.evaluations for run in runs]))
    return (
        f"In mEHBSA's first {_DROP_WINDOW:,} chromosomes the {measure.name} falls by {falls[0]:.2f}"
        f"{' points' * measure.relative}, against {falls[1]:.2f} without it. It uses "
        f"{evaluations[0] / evaluations[1]:.0f} times as many evaluations."
    )


def _where_it_helps(
    feature: str, comparisons: dict[str, Comparison], having: str, lacking: str
) -> Conclusion:
    evidence, labels_by_verb = [], dict[str, list[str]](help=[], hurt=[])
    for label, comparison in comparisons.items():
        pair = comparison.pair(having, lacking)
        ahead = pair.wins if pair.better == having else pair.losses
        finding = "no clear difference"
        if pair.significant:
            verb = "help" if pair.better == having else "hurt"
            labels_by_verb[verb].append(f"the {label}")
            finding = f"they {verb}"
        seeds = f"Better on {ahead} of {comparison.runs} seeds"
        p = p_text(pair.p_holm).replace(" ", "\N{NO-BREAK SPACE}")
        evidence.append(f"{finding}. {seeds} ({p}).")
    claims = [
        f"{verb} on {join_names(labels)}" for verb, labels in labels_by_verb.items() if labels
    ]
    headline = f"{feature} {', but '.join(claims)}." if claims else NO_CLEAR_DIFFERENCE
    return Conclusion(headline, evidence)


def _who_leads(comparisons: Collection[Comparison]) -> Conclusion:
    evidence = []
    for each in comparisons:
        tied = [f"“{name}”" for name in each.names[1:] if not each.beats(each.best, name)]
        others = join_names(tied) if len(tied) <= 2 else f"{len(tied)} others"
        rest = f"leads, within noise of {others}" if tied else "beats all others"
        evidence.append(f"“{each.best}” {rest}.")
    winners = {each.winner for each in comparisons}
    if len(winners) == 1 and (winner := winners.pop()):
        return Conclusion(f"“{winner}” wins on every problem.", evidence)
    return Conclusion("No model clearly wins on every problem.", evidence)
