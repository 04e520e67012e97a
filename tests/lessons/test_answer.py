"""An answer's words follow the runs, whichever way they come out."""

import numpy as np
import pytest

from bbeda_core import load_instance
from bbeda_core.engine.search import MAX_SEED
from bbeda_core.experiments.record import Curve, RunRecord
from bbeda_core.experiments.study import Study
from bbeda_core.lessons.answer import NO_CLEAR_DIFFERENCE, answer
from bbeda_core.lessons.experiments import EXPERIMENTS, SEEDS

INSTANCE = load_instance("ta030")


def made_up(experiment, gap_of, instance=INSTANCE):
    """Runs that stand at 10% until 5,500 chromosomes, and then at `gap_of(setting, seed)`."""
    study = Study(experiment.design(instance, 1))
    for key in list(study.design.keys()):
        best = instance.best_known * (1 + np.array([10, gap_of(key.setting, key.seed)]) / 100)
        spent, evaluations = np.array([100.0, 5_500.0]), 10_000 * (1 if key.setting else 30)
        curve = Curve(spent, spent, spent, best)
        study.add([RunRecord(key, best[-1], np.arange(20), 10_000, evaluations, 0.1, curve)])
    return study


@pytest.mark.parametrize("experiment", EXPERIMENTS.values(), ids=EXPERIMENTS)
def test_the_headline_is_whatever_was_measured(experiment):
    outcomes = [
        (lambda setting, _: 2 + setting, experiment.if_first_wins, "These runs agree."),
        (lambda setting, _: 5 - setting, experiment.if_second_wins, "These runs disagree."),
        (lambda setting, seed: (setting + seed) % 2, NO_CLEAR_DIFFERENCE, "do not confirm"),
        (lambda *_: 0, NO_CLEAR_DIFFERENCE, "do not confirm"),
    ]
    for gap_of, headline, remark in outcomes:
        found = answer(experiment, made_up(experiment, gap_of))
        assert found.headline == headline
        assert (remark in found.against_paper) == experiment.paper_backs_first
        assert ("beats" in found.evidence[0]) == (headline != NO_CLEAR_DIFFERENCE)


def test_the_evidence_gives_the_gaps_the_drop_and_its_price():
    experiment = EXPERIMENTS["local-search"]
    study = made_up(experiment, lambda setting, seed: 8 if setting else 9 if seed == 1 else 4)
    contrast, drop = answer(experiment, study).evidence
    assert "mean gap 4.25% against 8.00%, ahead on 19 of 20 seeds" in contrast
    assert "falls by 5.75 points, against 2.00 without it. The price: 30 times" in drop


def test_the_largest_seed_still_leaves_enough_seeds():
    assert len(EXPERIMENTS["refresh"].design(INSTANCE, MAX_SEED).seeds) == SEEDS


def test_runs_on_another_problem_neither_agree_nor_disagree_with_the_paper():
    experiment = EXPERIMENTS["blocks"]
    study = made_up(experiment, lambda setting, _: 2 + setting, load_instance("island"))
    found = answer(experiment, study)
    assert found.headline == experiment.if_first_wins
    assert "these runs do not test" in found.against_paper
