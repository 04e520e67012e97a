"""A conclusion's words follow the runs, whichever way they come out."""

import numpy as np
import pytest

from bbeda_core import load_instance
from bbeda_core.engine.search import MAX_SEED
from bbeda_core.experiments.record import Curve, RunRecord
from bbeda_core.experiments.statistics import fewest_runs
from bbeda_core.experiments.study import Study
from bbeda_core.lessons.conclusions import NO_CLEAR_DIFFERENCE, conclude
from bbeda_core.lessons.experiments import NEIGHBOUR_EXPERIMENTS, PAPER_EXPERIMENTS
from bbeda_core.lessons.neighbours import PROBLEMS

INSTANCE = load_instance("ta030")
THREE = {each.label: each.problem for each in PROBLEMS.values()}


def made_up(experiment, gap_of, instance=INSTANCE):
    """Runs that stand at 10% until 5,500 chromosomes, and then at `gap_of(setting, seed)`."""
    study = Study(experiment.design([instance], 1))
    for key in list(study.design.keys()):
        best = instance.best_known * (1 + np.array([10, gap_of(key.setting, key.seed)]) / 100)
        spent, evaluations = np.array([100.0, 5_500.0]), 10_000 * (1 if key.setting else 30)
        curve = Curve(spent, spent, spent, best)
        study.add([RunRecord(key, best[-1], np.arange(20), 10_000, evaluations, 0.1, curve)])
    return study


@pytest.mark.parametrize("experiment", PAPER_EXPERIMENTS.values(), ids=PAPER_EXPERIMENTS)
def test_the_headline_is_whatever_was_measured(experiment):
    outcomes = [
        (lambda setting, _: 2 + setting, experiment.if_first_wins, "These runs agree."),
        (lambda setting, _: 5 - setting, experiment.if_second_wins, "These runs disagree."),
        (lambda setting, seed: (setting + seed) % 2, NO_CLEAR_DIFFERENCE, "do not confirm"),
        (lambda *_: 0, NO_CLEAR_DIFFERENCE, "do not confirm"),
    ]
    for gap_of, headline, remark in outcomes:
        found = conclude(experiment, made_up(experiment, gap_of))
        assert found.headline == headline
        assert (remark in found.against_paper) == experiment.paper_backs_first
        assert ("beats" in found.evidence[0]) == (headline != NO_CLEAR_DIFFERENCE)


def test_the_evidence_gives_the_gaps_the_drop_and_its_price():
    experiment = PAPER_EXPERIMENTS["local-search"]
    study = made_up(experiment, lambda setting, seed: 8 if setting else 9 if seed == 1 else 4)
    contrast, drop = conclude(experiment, study).evidence
    assert "mean gap 4.25% against 8.00%, ahead on 19 of 20 seeds" in contrast
    assert "falls by 5.75 points, against 2.00 without it. It uses 30 times" in drop


def test_the_largest_seed_still_leaves_enough_seeds():
    assert len(PAPER_EXPERIMENTS["refresh"].design([INSTANCE], MAX_SEED).seeds) == 20


def test_runs_on_another_problem_neither_agree_nor_disagree_with_the_paper():
    experiment = PAPER_EXPERIMENTS["blocks"]
    study = made_up(experiment, lambda setting, _: 2 + setting, load_instance("island"))
    found = conclude(experiment, study)
    assert found.headline == experiment.if_first_wins
    assert "these runs do not test" in found.against_paper


def concluded_on_three(name, gap_of):
    study = Study(NEIGHBOUR_EXPERIMENTS[name].design(THREE.values(), 1))
    for key in list(study.design.keys()):
        problem = study.design.cases[key.case].instance
        cost = problem.best_known * (1 + gap_of(*key) / 100)
        curve = Curve(*np.ones((3, 1)), np.array([cost]))
        study.add([RunRecord(key, cost, np.arange(problem.jobs), 1, 1, 0.1, curve)])
    headline, evidence, _ = conclude(NEIGHBOUR_EXPERIMENTS[name], study, list(THREE))
    return headline, dict(zip(THREE, evidence, strict=True))


@pytest.mark.parametrize(
    ("harms", "headline", "ahead"),
    [
        ((0, -1, -1), "Neighbours help on the paint shop and the map.", (0, 20, 20)),
        ((1, 0, -1), "Neighbours help on the map, but hurt on the flow shop.", (0, 0, 20)),
        ((1, 1, 1), "Neighbours hurt on the flow shop, the paint shop and the map.", (0, 0, 0)),
        ((0, 0, 0), NO_CLEAR_DIFFERENCE, (0, 0, 0)),
    ],
)
def test_a_feature_helps_where_it_was_measured_to(harms, headline, ahead):
    found, lines = concluded_on_three(
        "neighbours", lambda setting, case, _: 5 + harms[case] * (not setting)
    )
    assert found == headline
    for line, harm, seeds in zip(lines.values(), harms, ahead, strict=True):
        assert line.startswith({-1: "they help", 0: "no clear", 1: "they hurt"}[harm])
        assert f"Better on {seeds} of 20 seeds" in line


def test_a_model_wins_only_if_it_beats_all_others_everywhere():
    headline, _ = concluded_on_three("models", lambda setting, *_: abs(setting - 4))
    assert headline == "“Random keys” wins on every problem."
    headline, lines = concluded_on_three(
        "models", lambda setting, case, _: (setting, 5 - setting, 0)[case]
    )
    assert headline == "No model clearly wins on every problem."
    assert lines["flow shop"] == "“Grafted blocks” beats all others."
    assert lines["paint shop"] == "“Linkage tree” beats all others."
    assert lines["map"].endswith("within noise of 5 others.")


@pytest.mark.parametrize("experiment", NEIGHBOUR_EXPERIMENTS.values(), ids=NEIGHBOUR_EXPERIMENTS)
def test_an_experiment_on_three_problems_is_fair_and_has_seeds_enough_to_decide(experiment):
    design = experiment.design(THREE.values(), 1)
    assert {case.budget.kind for case in design.cases} == {"evaluations"}
    assert len(design.seeds) >= fewest_runs(len(design.settings))
