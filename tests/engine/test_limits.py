"""Several limits at once, patience, and why a run ended."""

from itertools import count

import numpy as np
import pytest

from bbeda_core import Instance, Params, load_instance, solve
from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.engine import Budget
from bbeda_core.storage.run_file import run_from_bytes, run_to_bytes

TA011 = load_instance("ta011")
MANY = {"chromosomes": 10**9, "evaluations": 10**12, "seconds": 10**6, "patience": 10**6}


@pytest.fixture
def ticking(monkeypatch):
    """Each look at the clock takes 10 ms."""
    monkeypatch.setattr("bbeda_core.engine.search.perf_counter", count(0, 0.01).__next__)


def story(result):
    return result.history.curves().drop(columns="seconds").to_csv()


@pytest.mark.parametrize("preset", ["paper", "tuned"])
@pytest.mark.parametrize(("kind", "amount"), [("chromosomes", 700), ("evaluations", 900_000)])
def test_the_tightest_limit_runs_as_it_would_alone(preset, kind, amount):
    shop, params = load_instance("ta051"), Params.preset(preset, effort=2000)
    result = solve(shop, params, **MANY | {kind: amount})
    assert (result.stop_reason, getattr(result, kind)) == (kind, amount)
    assert story(result) == story(solve(shop, params, **{kind: amount}))


def test_seconds_that_run_out_first_set_the_pace(ticking):
    result = solve(TA011, **MANY | {"seconds": 2})
    assert result.stop_reason == "seconds" and 2 <= result.seconds < 2.1
    assert result.history.latest.w_dep == pytest.approx(0.7, abs=0.01)


@pytest.mark.parametrize("algorithm", ["bbeda", "ga", "ig", "umda"])
@pytest.mark.parametrize("patience", [1, 4])
def test_patience_ends_a_run_at_the_first_stretch_without_a_gain(algorithm, patience):
    best = solve(TA011, algorithm=algorithm).history.curves()["best"].to_numpy()
    expected = patience + np.flatnonzero(best[patience:] == best[:-patience])[0]
    result = solve(TA011, algorithm=algorithm, patience=patience)
    assert (result.history.latest.generation, result.cost) == (expected, best[expected])
    assert result.budget.limits == {"chromosomes": 10_000, "patience": patience}


@pytest.mark.parametrize(
    ("keywords", "reason", "words"),
    [
        ({"chromosomes": 150}, "chromosomes", "out of chromosomes"),
        ({"algorithm": "ig", "evaluations": 219}, "evaluations", "out of evaluations"),
        ({"algorithm": "neh", "evaluations": 100}, "evaluations", "out of evaluations"),
        ({"algorithm": "neh", "evaluations": 210}, "completed", "completed"),
        ({"algorithm": "neh", "seconds": 0.05}, "seconds", "out of time"),
        ({"patience": 1}, "patience", "out of patience"),
        ({"callback": lambda _: True}, "callback", "stopped by the callback"),
        ({"callback": lambda _: True, "chromosomes": 5}, "chromosomes", "out of chromosomes"),
    ],
)
def test_a_result_says_why_it_ended_also_from_a_file(keywords, reason, words, ticking):
    result = solve(TA011, **keywords)
    assert result.stop_reason == run_from_bytes(run_to_bytes(result)).stop_reason == reason
    assert f" s, {words}" in str(result)


def test_time_cuts_the_first_population_of_a_huge_shop_short(ticking):
    times = np.random.default_rng(0).integers(1, 99, (2000, 200))
    result = solve(shop := Instance("huge", times), Params(population=2000), seconds=0.001)
    assert result.chromosomes == result.evaluations < 300
    assert result.cost == shop.cost_of(result.sequence)


def test_a_proof_is_a_reason_and_a_run_under_way_has_none():
    seen = []
    shop = Instance.from_times([[3, 2], [1, 4], [2, 2]])
    assert solve(shop, Params.preset("tuned"), callback=seen.append).stop_reason == "optimal"
    assert [so_far.stop_reason for so_far in seen] == [None, "optimal"]


def test_a_stop_between_steps_is_a_reason_but_one_after_the_end_is_not():
    paused, ended = (BBEDA(TA011, Params(), Budget("chromosomes", n)) for n in (500, 100))
    for search in (paused, ended):
        search.step()
        search.stop()
    assert paused.finished and paused.result().stop_reason == "stopped"
    assert ended.result().stop_reason == "chromosomes"
