"""A survey's words follow the runs on each problem, whichever way they come out."""

import numpy as np
import pytest

from bbeda_core.experiments.record import Curve, RunRecord
from bbeda_core.experiments.statistics import fewest_runs
from bbeda_core.experiments.study import Study
from bbeda_core.lessons.answer import NO_CLEAR_DIFFERENCE, survey_answer
from bbeda_core.lessons.surveys import SURVEYS


def answered(name, gap_of):
    study = Study(SURVEYS[name].design(1))
    for key in list(study.design.keys()):
        problem = study.design.cases[key.case].instance
        cost = problem.best_known * (1 + gap_of(*key) / 100)
        curve = Curve(*np.ones((3, 1)), np.array([cost]))
        study.add([RunRecord(key, cost, np.arange(problem.jobs), 1, 1, 0.1, curve)])
    return survey_answer(SURVEYS[name], study)


@pytest.mark.parametrize(
    ("harms", "headline", "ahead"),
    [
        ((0, -1, -1), "Neighbours help on the paint shop and the map.", (0, 20, 20)),
        ((1, 0, -1), "Neighbours help on the map, but hurt on the flow shop.", (0, 0, 20)),
        ((1, 1, 1), "Neighbours hurt on the flow shop, the paint shop and the map.", (0, 0, 0)),
        ((0, 0, 0), NO_CLEAR_DIFFERENCE, (0, 0, 0)),
    ],
)
def test_an_idea_helps_where_it_was_measured_to(harms, headline, ahead):
    found, lines = answered("neighbours", lambda setting, case, _: 5 + harms[case] * (not setting))
    assert found == headline
    for line, harm, seeds in zip(lines.values(), harms, ahead, strict=True):
        assert line.startswith({-1: "they help", 0: "no clear", 1: "they hurt"}[harm])
        assert f"Better on {seeds} of 20 seeds" in line


def test_a_model_wins_only_if_it_beats_all_others_everywhere():
    headline, _ = answered("models", lambda setting, *_: abs(setting - 4))
    assert headline == "“Random keys” wins on all three."
    headline, lines = answered("models", lambda setting, case, _: (setting, 5 - setting, 0)[case])
    assert headline == "No model clearly wins on all three."
    assert lines["flow shop"] == "“Grafted blocks” beats all others."
    assert lines["paint shop"] == "“Linkage tree” beats all others."
    assert lines["map"].endswith("within noise of 5 others.")


@pytest.mark.parametrize("survey", SURVEYS.values(), ids=SURVEYS)
def test_a_survey_is_fair_and_has_seeds_enough_to_decide(survey):
    design = survey.design(1)
    assert {case.budget.kind for case in design.cases} == {"evaluations"}
    assert len(design.seeds) >= fewest_runs(len(design.settings))
