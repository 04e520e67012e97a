import itertools
import threading
import time

import numpy as np
import pytest

from bbeda_core import BBEDAError, Instance, Params, load_instance, solve
from bbeda_core.engine import ALGORITHMS, Budget, Search
from bbeda_core.environment import usable_cores
from bbeda_core.experiments import record
from bbeda_core.experiments.design import Case, Setting
from bbeda_core.experiments.pool.tasks import Supervisor
from bbeda_core.experiments.runner import Runner
from bbeda_core.experiments.runtime_estimate import estimate_seconds
from bbeda_core.experiments.study import Study
from bbeda_core.progress import duration_text
from tests import oracles
from tests.studies import CancelAtStep, case, outcomes, small_design


@pytest.fixture(scope="module")
def finished():
    return Runner(1).run(Study(small_design()))


def alone(study, key):
    setting, (instance, budget) = (
        study.settings[key.setting],
        vars(study.design.cases[key.case]).values(),
    )
    spend = {budget.kind: budget.amount}
    return solve(instance, setting.params, algorithm=setting.algorithm, seed=key.seed, **spend)


def test_each_run_is_the_one_that_its_seed_gives_alone(finished):
    assert finished.complete and finished.done == 12
    for run in finished.runs():
        result = alone(finished, run.key)
        assert run.sequence.tolist() == result.sequence.tolist()
        assert (run.chromosomes, run.evaluations) == (result.chromosomes, result.evaluations)
        ticks = oracles.makespan(result.instance.ticks.tolist(), run.sequence)
        assert run.makespan == result.instance.in_units(ticks)
        curves = result.history.curves()
        for axis in ("chromosomes", "evaluations"):
            assert run.curve.at(axis, curves[axis]).tolist() == curves["best"].tolist()
        assert np.isnan(run.curve.at("chromosomes", [0])).all()


def test_a_long_curve_is_thinned_but_keeps_its_ends(monkeypatch):
    monkeypatch.setattr(record, "CURVE_POINTS", 3)
    study = Runner(1).run(Study(small_design(cases=[case(chromosomes=2_000)], seeds=[1])))
    for run in study.runs():
        frames = alone(study, run.key).history.frames
        assert len(run.curve.best) == 3
        assert run.curve.best[[0, -1]].tolist() == [frames[0].best, run.makespan]


def test_gaps_are_to_the_best_known_or_else_to_the_best_found(finished):
    costs, gaps = finished.costs(), finished.gaps()
    assert gaps[:, 0] == pytest.approx(100 * (costs[:, 0] / 1582 - 1))
    assert gaps[:, 1] == pytest.approx(100 * (costs[:, 1] / costs[:, 1].min() - 1))
    assert finished.reference_name == "best known or found"
    assert finished.table()["gap"].tolist() == pytest.approx(gaps.ravel())


def test_an_instance_of_zeros_has_gaps_of_zero():
    zeros = Case(Instance.from_times([[0, 0], [0, 0]]), Budget("chromosomes", 10))
    assert not Runner().run(Study(small_design(cases=[zeros]))).gaps().any()


@pytest.mark.parametrize("step", [1, 9, 40])
def test_cancelling_keeps_whole_runs_only_and_resuming_repeats_none(finished, tmp_path, step):
    path = tmp_path / "study.sqlite"
    Runner(1, supervisor=CancelAtStep(step)).run(Study.open_or_create(path, small_design()))
    study = Study.open_or_create(path, small_design())
    clocks = {run.key: run.seconds for run in study.runs()}
    assert not study.complete and (study.done or step < 40)
    assert all(outcome in outcomes(finished) for outcome in outcomes(study))

    Runner(2).run(study)
    study = Study.open(path)
    assert outcomes(study) == outcomes(finished)
    assert clocks.items() <= {run.key: run.seconds for run in study.runs()}.items()


def test_cancelling_on_two_cores_keeps_whole_runs_only():
    supervisor = Supervisor(lambda *_: study.done and supervisor.stopping.set())
    study = Study(small_design(seeds=range(5_000)))
    assert 0 < Runner(2, supervisor=supervisor).run(study).done < study.total
    assert all(run.evaluations == alone(study, run.key).evaluations for run in study.runs())


class Endless(Search):
    """Stays in one generation until it is stopped, having charged the whole budget for it."""

    began, ended = threading.Event(), threading.Event()

    def _generation(self):
        if self.instance.name == "ta011":
            self.chromosomes = self.budget.amount
            self.began.set()
            while not self.must_stop():
                time.sleep(0.005)
            self.ended.set()


def test_cancelling_reaches_into_a_generation_and_drops_that_run(monkeypatch):
    monkeypatch.setitem(ALGORITHMS, "endless", Endless)
    monkeypatch.setattr(Endless, "name", "endless", raising=False)
    supervisor = Supervisor(lambda *_: Endless.began.is_set() and supervisor.stopping.set())
    study = Study(small_design(settings=[Setting("endless", algorithm="endless")], cases=[case()]))
    Runner(1, supervisor=supervisor).run(study)
    assert Endless.ended.wait(60) and study.done == 0


def test_ctrl_c_keeps_what_has_finished(tmp_path):
    def interrupt(*_):
        if study.done:
            raise KeyboardInterrupt

    study = Study.open_or_create(tmp_path / "study.sqlite", small_design(seeds=range(5_000)))
    with pytest.raises(KeyboardInterrupt):
        Runner(2, supervisor=Supervisor(interrupt)).run(study)
    assert 0 < study.done == Study.open(tmp_path / "study.sqlite").done < study.total


def test_a_failure_in_a_run_is_raised_by_the_runner():
    with pytest.raises(BBEDAError, match="past this server's limit"):
        Runner(2, longest_run=0).run(Study(small_design()))


def test_waiting_for_a_core_is_not_charged_to_a_budget_in_seconds(monkeypatch):
    now = [0.0]

    def clock():
        now[0] += 0.01
        return now[0]

    class Crowded(Supervisor):
        def checkpoint(self):
            now[0] += 3_600

    monkeypatch.setattr("bbeda_core.engine.search.perf_counter", clock)
    timed = Case(load_instance("ta011"), Budget("seconds", 0.1))
    design = small_design(settings=[Setting("a", Params.preset("ac1"))], cases=[timed], seeds=[1])
    [run] = Runner(1, supervisor=Crowded()).run(Study(design)).runs()
    assert 0.1 <= run.seconds < 0.2 and run.chromosomes > 200


def test_the_estimate_follows_the_missing_runs_and_their_cost(monkeypatch, finished):
    class Steady(Search):
        name, parameters = "steady", ()

        def _generation(self):
            self.chromosomes += 100
            now[0] += 0.03

    now = [0.0]
    monkeypatch.setitem(ALGORITHMS, "steady", Steady)
    monkeypatch.setattr("bbeda_core.engine.search.perf_counter", lambda: now[0])
    steady = {"settings": [Setting("a", Params(population=100), "steady")], "seeds": range(4)}
    counted = Study(small_design(cases=[case(chromosomes=10_100)], **steady))
    assert estimate_seconds(counted, 1) == pytest.approx(4 * 100 * 0.03)
    timed = Study(
        small_design(cases=[Case(load_instance("ta011"), Budget("seconds", 9))], **steady)
    )
    assert estimate_seconds(timed, 2) == pytest.approx(36 / min(2, usable_cores()))
    assert estimate_seconds(finished) == 0
    neh = small_design(settings=[Setting("NEH", algorithm="neh")], cases=[case("ta001", 10**12)])
    monkeypatch.setattr("bbeda_core.engine.search.perf_counter", itertools.count().__next__)
    assert estimate_seconds(Study(neh), 1) < 100


@pytest.mark.parametrize(
    ("seconds", "words"),
    [(0.2, "under a second"), (12.4, "about 12 s"), (43, "about 45 s"), (600, "about 10 min")],
)
def test_a_duration_is_no_more_exact_than_an_estimate(seconds, words):
    assert duration_text(seconds) == words
