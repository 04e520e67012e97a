from dataclasses import replace

import numpy as np
import pytest

from bbeda_core import BBEDAError, Params
from bbeda_core.experiments.axis import TUNING_POINTS, Axis
from bbeda_core.experiments.runner import Runner
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.tuning import Tuning, importance, propose, tune, tuning_design
from tests.studies import CancelAtStep, case, outcomes

PLAIN = Params.preset("ac1", population=30)
SWITCH = [Axis("local_search", ("none", "mehbsa"))]


def usual(*names):
    return [Axis.read(name, "", TUNING_POINTS, PLAIN) for name in names]


def tuned(axes, start=PLAIN, **counts):
    return Tuning(tune(Runner(), Study(tuning_design(axes, [case()], (1, 2), start, **counts))))


def test_tuning_is_the_same_on_any_threads_and_however_often_it_is_interrupted(tmp_path):
    axes = usual("block_size", "block_size_max", "mode", "refresh_threshold")
    cases = [case(chromosomes=90), case("own", 60)]
    design = tuning_design(axes, cases, (1, 2), PLAIN, trials=18, retests=4)
    expected, path = tune(Runner(1), Study(design)), tmp_path / "study.sqlite"
    assert len({setting.params for setting in expected.settings}) == 18
    assert outcomes(tune(Runner(2), Study(design))) == outcomes(expected)
    attempts = 0
    while not (study := Study.open_or_create(path, design)).complete:
        tune(Runner(1, supervisor=CancelAtStep(37)), study)
        attempts += 1
    assert attempts > 5
    assert study.settings == expected.settings and outcomes(study) == outcomes(expected)
    assert Tuning(study).verdict() == Tuning(expected).verdict()


def test_a_real_gain_is_confirmed_on_seeds_that_no_trial_saw():
    tuning = tuned(SWITCH, retests=10)
    assert (
        len(tuning.settings) == 2 and tuning.settings[tuning.winner].params.local_search == "mehbsa"
    )
    assert [run.key.seed for run in tuning.study.runs(1)] == list(range(1, 13))
    assert tuning.fresh_seeds == tuple(range(3, 13))
    assert "the gain is beyond noise" in tuning.verdict() and tuning.confirmed
    assert "points better than the start, in 10 of 10 seeds." in tuning.verdict()
    assert "times the evaluations" in tuning.caveat()
    assert "It takes at least 6 seeds" in tuned(SWITCH, retests=5).verdict()


@pytest.mark.parametrize(
    ("losses", "verdict"),
    [([9, -9] * 4, "no gain beyond noise"), (range(1, 9), "is in fact worse")],
)
def test_a_lucky_winner_is_not_believed(losses, verdict):
    study = tuned(SWITCH, retests=8).study
    fresh = zip(study.runs(0)[2:], study.runs(1)[2:], losses, strict=True)
    study.add([winner._replace(cost=start.cost + loss) for start, winner, loss in fresh])
    tuning = Tuning(study)
    assert verdict in tuning.verdict() and not tuning.confirmed
    assert tuning.verdict().startswith("No clear difference")


def test_the_start_wins_ties_and_needs_no_retest():
    tuning = tuned(usual("segment_max"), trials=4)
    assert tuning.study.complete and tuning.study.done == 8
    assert "keep it" in tuning.verdict() and tuning.verdict().startswith("No clear difference")


def test_tuning_ends_when_no_valid_setting_is_left():
    axes = [Axis("block_size", (2, 5)), Axis("block_size_max", (2, 4))]
    tuning = tuned(axes, retests=2)
    sizes = [(s.params.block_size, s.params.block_size_max) for s in tuning.settings[1:]]
    assert tuning.study.complete and sorted(sizes) == [(2, 2), (2, 4)]


def test_optuna_finds_a_planted_optimum_and_importance_names_its_causes():
    axes, rng = usual("w_dep_end", "mode", "w_dep_start", "block_size"), np.random.default_rng(1)

    def score(params):
        return (
            3 * (params.mode != "mixed") + 6 * (params.w_dep_start - 0.7) ** 2 + rng.normal(0, 0.1)
        )

    tried, scores = [PLAIN], [score(PLAIN)]
    while len(tried) < 40:
        proposed = propose(axes, tried, np.array(scores), 5, seed=1)
        tried, scores = tried + proposed, scores + list(map(score, proposed))
    assert np.median(scores[-15:]) < 1  # At random, two trials in three score over 3.
    shares = importance(axes, tried, np.array(scores))
    assert list(shares)[:2] == ["mode", "w_dep_start"] and sum(shares.values()) > 0.9
    assert shares["w_dep_end"] + shares["block_size"] < 0.02
    assert sum(importance(axes, tried, rng.normal(size=len(tried))).values()) < 0.3
    assert importance(axes, tried[:8], np.array(scores[:8])) == {}


@pytest.mark.parametrize("changes", [{"trials": 1000}, {"trials": "9"}, {"retests": None}])
def test_a_file_cannot_ask_for_more_runs_than_it_declares(changes):
    design = tuning_design(usual("floor", "population"), [case()], [1], PLAIN, trials=3)
    with pytest.raises(BBEDAError):
        tune(Runner(), Study(replace(design, details=design.details | changes)))
