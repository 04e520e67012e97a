import numpy as np
import pytest

from bbeda_core import Instance, Params, Problem, load_instance, solve
from bbeda_core.cli import main
from bbeda_core.engine import ALGORITHMS, PRESETS, Budget, Search
from bbeda_core.experiments import runtime_estimate
from bbeda_core.experiments.design import Case, Setting
from bbeda_core.experiments.runtime_estimate import estimate_seconds, long_study_warning
from bbeda_core.experiments.seed_run import RunTooSlow, run_seed
from bbeda_core.experiments.study import Study
from tests.studies import small_design

LARGEST = Instance("largest", np.ones((2_000, 200), int))


def warning(problem, algorithm="bbeda", budget=None, preset="paper"):
    budget = budget or Budget.default(problem)
    return runtime_estimate.long_run_warning(problem, algorithm, PRESETS[preset], budget)


@pytest.fixture
def nothing_runs(monkeypatch):
    monkeypatch.setattr(Search, "step", None)


def test_only_long_runs_get_a_warning_and_nothing_is_run_for_it(nothing_runs):
    assert "may take about" in warning(LARGEST)
    assert "whole local search" in warning(load_instance("ta081"), "ig")
    assert not warning(load_instance("ta111", objective="flowtime"), preset="tuned")
    released = load_instance("ta111").changed(release=np.arange(500))
    assert not warning(released) and warning(released.changed(objective="flowtime"))
    assert not warning(LARGEST, budget=Budget("seconds", 9_000))
    assert not warning(LARGEST, "neh", Budget("chromosomes", 10**9))
    assert not warning(load_instance("ta081"), "ig", Budget("evaluations", 10**6))
    assert not any(warning(load_instance("ta030"), algorithm) for algorithm in ALGORITHMS)


@pytest.mark.parametrize(
    ("algorithm", "preset", "chromosomes"),
    [("bbeda", "paper", 900), ("bbeda", "ac1", 900), ("bbeda", "tuned", 600), ("ig", "paper", 5)],
)
def test_the_guessed_work_is_near_the_counted_work(algorithm, preset, chromosomes):
    shop, params = load_instance("ta081"), Params.preset(preset)
    result = solve(shop, params, algorithm=algorithm, chromosomes=chromosomes)
    guess, _ = runtime_estimate._per_chromosome(shop, Setting(algorithm, params, algorithm))
    assert 1 / 3 < guess * result.chromosomes / result.evaluations < 3


def test_the_tightest_of_several_limits_sets_the_guess():
    def guess(**limits):
        shop = load_instance("ta081")
        return runtime_estimate.guess_seconds(
            Setting("bbeda"), Case(shop, Budget.of(shop, **limits))
        )

    alone = {"chromosomes": 10**6, "evaluations": 10**6, "seconds": 1e-3}
    guesses = {name: guess(**{name: amount}) for name, amount in alone.items()}
    assert guesses["chromosomes"] > guesses["evaluations"] > guesses["seconds"] == 1e-3
    assert guess(chromosomes=10**6, evaluations=10**6, seconds=10**6) == guesses["evaluations"]
    assert guess(**alone) == 1e-3
    assert not warning(LARGEST, budget=Budget.of(LARGEST, chromosomes=10**9, seconds=900))


def test_pilots_keep_to_the_tightest_of_several_limits():
    def estimate(**limits):
        shop = load_instance("ta001")
        design = small_design(
            settings=[Setting("bbeda")], cases=[Case(shop, Budget.of(shop, **limits))]
        )
        return estimate_seconds(Study(design), 1) / len(design.seeds)

    assert estimate(chromosomes=10**11, seconds=7) == pytest.approx(7)
    assert estimate(chromosomes=10**11, evaluations=10**5) < estimate(chromosomes=10**11) / 1e4


def test_a_preview_gives_up_on_a_slow_cost_within_its_first_generation(monkeypatch):
    calls = []
    monkeypatch.setattr("bbeda_core.engine.search.perf_counter", lambda: len(calls) / 100)
    problem = Problem.from_function(lambda order: calls.append(1) or order[0], 30)
    with pytest.raises(RunTooSlow):
        run_seed(ALGORITHMS["bbeda"](problem, Params()), lambda: None, allowed=60)
    assert len(calls) < 10


def test_a_study_too_large_for_pilots_is_judged_by_its_size(nothing_runs):
    design = small_design(settings=[Setting("ig", algorithm="ig")], cases=[Case.of(LARGEST)])
    words = long_study_warning(design, estimate_seconds(Study(design), 1))
    assert "days" in words and "whole local search" in words
    assert not long_study_warning(design, 60)


def test_the_command_warns_before_its_first_run(monkeypatch, capsys):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("bbeda_core.experiments.pool.pool.Pool.run_tasks", interrupt)
    assert main(["compare", "ta081", "--settings", "ig", "neh", "--runs", "500"]) == 130
    assert "This study will take" in capsys.readouterr().err
