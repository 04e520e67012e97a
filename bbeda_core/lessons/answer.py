"""Puts what an experiment measured into words."""

from typing import NamedTuple

import numpy as np

from bbeda_core.experiments.measure import Measure
from bbeda_core.experiments.statistics import Comparison, compare_settings, listed, p_text
from bbeda_core.experiments.study import Study
from bbeda_core.jit import Floats
from bbeda_core.lessons.experiments import BUDGET, Experiment
from bbeda_core.lessons.neighbours import SUBJECTS
from bbeda_core.lessons.surveys import Survey
from bbeda_core.problems.flowshop.instance import Instance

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
    problem = study.design.cases[0].instance
    if not (isinstance(problem, Instance) and problem.plain):
        against_paper = "That is about the plain makespan, which these runs do not test."
    evidence = [_contrast(comparison, study.measure(), first, other) for other in (second, *others)]
    if (start := local_search_start(experiment)) is not None:
        evidence.append(_drop(study, start))
    return Answer(headline, evidence, against_paper if experiment.paper_backs_first else "")


def survey_answer(survey: Survey, study: Study) -> tuple[str, dict[str, str]]:
    """The headline, and a finding for each problem by its noun. For a study that is complete."""
    comparisons = {
        subject.noun: compare_settings(final_gaps_of(study, case))
        for case, subject in enumerate(SUBJECTS.values())
    }
    if survey.idea:
        return _where_it_helps(survey.idea, comparisons, *(s.label for s in survey.settings))
    return _who_leads(comparisons)


def final_gaps_of(study: Study, case: int = 0) -> dict[str, Floats]:
    return dict(zip((s.label for s in study.settings), study.gaps()[:, case], strict=True))


def gap_curves(study: Study) -> dict[str, list[tuple[Floats, Floats]]]:
    measure = study.measure()
    return {
        setting.label: [
            (run.curve.chromosomes, measure.of(run.curve.best, 0)) for run in study.runs(index)
        ]
        for index, setting in enumerate(study.settings)
    }


def local_search_start(experiment: Experiment) -> float | None:
    """In chromosomes, if the first setting searches locally."""
    params = experiment.settings[0].params
    return None if params.local_search == "none" else params.local_search_start * BUDGET.amount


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


def _drop(study: Study, start: float) -> str:
    window = [start, start + _DROP_WINDOW]
    falls, evaluations, measure = [], [], study.measure()
    for runs in map(study.runs, (0, 1)):
        best = np.array([run.curve.at("chromosomes", window) for run in runs])
        before, after = measure.of(best, 0).mean(axis=0)
        falls.append(before - after)
        evaluations.append(np.mean([run.evaluations for run in runs]))
    return (
        f"In its first {_DROP_WINDOW:,} chromosomes the {measure.name} falls by {falls[0]:.2f}"
        f"{' points' * measure.relative}, against {falls[1]:.2f} without it. The price: "
        f"{evaluations[0] / evaluations[1]:.0f} times as many evaluations."
    )


def _where_it_helps(
    idea: str, comparisons: dict[str, Comparison], having: str, lacking: str
) -> tuple[str, dict[str, str]]:
    findings, places = {}, dict[str, list[str]](help=[], hurt=[])
    for noun, comparison in comparisons.items():
        pair = comparison.pair(having, lacking)
        ahead = pair.wins if pair.better == having else pair.losses
        verdict = "no clear difference"
        if pair.significant:
            verb = "help" if pair.better == having else "hurt"
            places[verb].append(f"the {noun}")
            verdict = f"they {verb}"
        seeds = f"Better on {ahead} of {comparison.runs} seeds"
        p = p_text(pair.p_holm).replace(" ", "\N{NO-BREAK SPACE}")
        findings[noun] = f"{verdict}. {seeds} ({p})."
    claims = [f"{verb} on {listed(nouns)}" for verb, nouns in places.items() if nouns]
    return f"{idea} {', but '.join(claims)}." if claims else NO_CLEAR_DIFFERENCE, findings


def _who_leads(comparisons: dict[str, Comparison]) -> tuple[str, dict[str, str]]:
    findings = {}
    for noun, each in comparisons.items():
        level = [f"“{name}”" for name in each.names[1:] if not each.beats(each.best, name)]
        others = listed(level) if len(level) <= 2 else f"{len(level)} others"
        rest = f"leads, within noise of {others}" if level else "beats all others"
        findings[noun] = f"“{each.best}” {rest}."
    winners = {each.winner for each in comparisons.values()}
    if len(winners) == 1 and (winner := winners.pop()):
        return f"“{winner}” wins on all three.", findings
    return "No model clearly wins on all three.", findings
