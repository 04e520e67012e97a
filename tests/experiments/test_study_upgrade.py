"""Studies that grow, and studies that outlive a release."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from bbeda_core import BBEDAError, Params
from bbeda_core.cli import main
from bbeda_core.engine import PRESETS
from bbeda_core.experiments.axis import Axis
from bbeda_core.experiments.design import Setting
from bbeda_core.experiments.runner import Runner
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.tuning import Tuning, tune, tuning_design, with_more_trials
from tests.studies import case, outcomes, small_design


def clocks(study):
    """They tell a run that was kept from one that was made again."""
    return {(run.key, run.seconds) for run in study.runs()}


def test_more_seeds_keep_every_run_and_give_what_a_new_study_would(tmp_path):
    path, longer = tmp_path / "study.sqlite", small_design(seeds=range(3, 8))
    first = Runner(1).run(Study.open_or_create(path, small_design()))
    Runner(1).run(Study.open_or_create(path, longer))
    study = Study.open(path)
    assert study.design.fingerprint == first.design.with_more_seeds(2).fingerprint
    assert study.complete and clocks(first) < clocks(study)
    assert outcomes(study) == outcomes(Runner(1).run(Study(longer)))
    with pytest.raises(BBEDAError, match="with more runs: 20, on 5 seeds"):
        Study.open_or_create(path, small_design())


def test_a_tuning_takes_more_trials_seeds_and_retests(tmp_path):
    def design(seeds, trials, retests):
        axes, start = [Axis("population", range(2, 60))], Params.preset("ac1", population=2)
        return tuning_design(axes, [case()], seeds, start, trials=trials, retests=retests)

    path = tmp_path / "study.sqlite"
    before = tune(Runner(1), Study.open_or_create(path, design([1], 3, 4)))
    for larger in (with_more_trials(before.design, 6), design([1, 2], 9, 4), design([1, 2], 9, 7)):
        assert not Study.open_or_create(path, larger).complete
        tune(Runner(1), Study.open(path))
        study = Study.open(path)
        assert study.complete and len(study.settings) == 9 and clocks(before) < clocks(study)
        assert Tuning(study).retest().runs == larger.details["retests"]
        before = study


COMMAND = "compare ta011 --evaluations 3000 --settings ac1 tuned ga,population=20 eda ig ehbsa-wt"


def test_a_study_of_version_1_keeps_its_name_and_resumes_with_its_own_tuned(tmp_path, capsys):
    fixture = Path(__file__).parents[1] / "storage" / "fixtures" / "version-1-unfinished.sqlite"
    path = shutil.copy(fixture, tmp_path)
    old = Study.open(path)
    assert (old.design.fingerprint, old.done) == ("321a5006c79c077f", 12)
    assert Path(path).read_bytes() == fixture.read_bytes()

    for runs in (3, 4):
        assert main([*COMMAND.split(), "--runs", str(runs), "--study", path]) == 0
        assert "tuned as it was in release 1.0" in capsys.readouterr().err
        study = Study.open(path)
        assert study.done == 6 * runs and study.settings == old.settings
        assert clocks(old) < clocks(study)
    assert outcomes(study) == outcomes(Runner(1).run(Study(study.design)))
    both = [*old.settings, Setting("today", PRESETS["tuned"])]
    assert not Study(replace(old.design, settings=both)).notices
    other = COMMAND.replace("tuned", "tuned,cooling=0.5")
    assert main([*other.split(), "--study", path]) == 2


@pytest.mark.parametrize(
    ("command", "released"),
    [
        ("tune ta011", "c8c96e32dea4966f"),
        ("tune ta011 --algorithm ga", "bdaee83ebc9cb273"),
        ("tune ta011 --algorithm eda --preset ac1", "1ab3c4866edfd049"),
        ("sweep bakery --vary mode --vary refresh_threshold", "cf969a77287ca25e"),
        ("compare ta011 ta012 --seconds 1", "b5cfc7c8a9729287"),
    ],
)
def test_a_command_asks_for_the_study_that_it_did_in_release_1(monkeypatch, command, released):
    asked = []

    def note(design, *_):
        asked.append(design.fingerprint)
        raise KeyboardInterrupt

    monkeypatch.setattr(f"bbeda_core.cli.{command.split()[0]}.run_study", note)
    main(command.split())
    assert asked == [released]
