"""What every algorithm and preset owes a user, also one that the user wrote.

An algorithm inherits these tests by being registered. Time is a clock that the cost advances.
"""

import ctypes
from dataclasses import dataclass, field
from math import inf

import numba
import numpy as np
import pytest

from bbeda_core import Algorithm, Parameter, Params, Problem, block_table, load_instance, solve
from bbeda_core.engine import ALGORITHMS, PRESETS, Budget
from bbeda_core.plugins import chosen_algorithm
from bbeda_core.storage.run_file import run_from_bytes, run_to_bytes
from tests import oracles

pytestmark = pytest.mark.filterwarnings("error")


class Shuffle(Algorithm):
    population = Parameter(40, low=1, high=100)

    def ask(self):
        return [self.rng.permutation(self.size) for _ in range(self.population)]

    def tell(self, sequences, costs):
        assert 0 < len(sequences) == len(costs) <= self.population


SETTINGS = {
    **{name: {"algorithm": name} for name in ALGORITHMS if name != "bbeda"},
    **{name: {"params": Params.preset(name, effort=300)} for name in PRESETS},
    "insertion": {"params": Params(local_search="insertion")},
    "tuned-fixed": {"params": Params.preset("tuned", strategy="fixed", effort=300)},
    "own": {"algorithm": Shuffle},
}
every = pytest.mark.parametrize("setting", SETTINGS.values(), ids=SETTINGS)
every_form = pytest.mark.parametrize("form", ["function", "jitted", "subclass"])
SIZE = 11
WEIGHTS = np.random.default_rng(0).random((SIZE, SIZE))


def rugged(order):
    return float(WEIGHTS[order, np.arange(len(order))].sum() + WEIGHTS[order[1:], order[:-1]].sum())


@dataclass(frozen=True, eq=False)
class Subclass(Problem):
    cost: object = field(repr=False)
    jobs: int = SIZE
    name: str = "subclass"
    job_names: tuple[str, ...] = tuple("abcdefghijk")
    best_known: float | None = None
    proven_optimal: bool = False
    notices: tuple[str, ...] = ()

    fingerprint = "subclass"

    def costs_of(self, sequences):
        return np.array([self.cost(sequence) for sequence in sequences])


@ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_size_t, ctypes.c_int64)
def _from_compiled_code(address, size):
    return Watched.latest(np.array((ctypes.c_int64 * size).from_address(address)))


@numba.njit
def _jitted(order):
    return _from_compiled_code(order.ctypes.data, len(order))


class Watched:
    """A cost that keeps all that it gave, and calls `before` with the number of each call."""

    def __init__(self, form, cost=rugged, before=lambda call: None, size=SIZE):
        self.calls, self.costs, self._cost, self._before = 0, [], cost, before
        Watched.latest = self
        function = _jitted if form == "jitted" else self
        self.problem = (
            Subclass(self, size) if form == "subclass" else Problem.from_function(function, size)
        )

    def __call__(self, order):
        self.calls += 1
        self._before(self.calls)
        self.costs.append(self._cost(order))
        return self.costs[-1]

    def assert_is_told_by(self, result):
        str(result), repr(result)
        assert result.evaluations == self.calls
        assert result.chromosomes >= 1
        assert result.cost == min(self.costs) == self._cost(result.sequence)
        assert sorted(result.sequence) == list(range(self.problem.size))


@pytest.fixture
def slow(monkeypatch):
    """Return a cost's `before`, with which each call takes 10 ms, and nothing else any time."""
    now = [0]
    monkeypatch.setattr("bbeda_core.engine.search.perf_counter", lambda: now[0] / 100)
    return lambda call: now.append(now.pop() + 1)


@every
@every_form
def test_time_runs_out_within_a_call(setting, form, slow):
    for calls, seconds in ((1, 0.001), (31, 0.305), (131, 1.305), (301, 3.005)):
        watched = Watched(form, before=slow)
        result = solve(watched.problem, seconds=seconds, **setting)
        watched.assert_is_told_by(result)
        if result.stop_reason != "completed":
            assert (result.stop_reason, watched.calls) == ("seconds", calls)
        assert result.seconds == pytest.approx(watched.calls / 100)


@every
@every_form
def test_a_stop_takes_hold_within_a_second(setting, form, slow):
    def before(call):
        slow(call)
        if call == stop_at:
            search.stop()

    for stop_at in (1, 30, 130, 400):
        watched = Watched(form, before=before)
        kind, params = chosen_algorithm(setting.get("algorithm", "bbeda"), setting.get("params"))
        search = kind(watched.problem, params, Budget("chromosomes", 10**6))
        watched.assert_is_told_by(result := search.run())
        if result.stop_reason != "completed":
            assert result.stop_reason == "stopped"
            assert stop_at <= watched.calls <= stop_at + 20 * (form == "subclass")  # by batches


@every
@every_form
def test_the_calls_are_the_evaluations_and_within_the_budget(setting, form):
    starts = [np.arange(SIZE), np.arange(SIZE)[::-1]]
    for evaluations, start in ((1, ()), (1, starts), (2, ()), (70, starts), (171, ()), (700, ())):
        watched = Watched(form)
        result = solve(watched.problem, evaluations=evaluations, start=start, **setting)
        watched.assert_is_told_by(result)
        assert watched.calls <= evaluations
        if result.stop_reason != "completed":
            assert result.stop_reason == "evaluations" and watched.calls > evaluations - 4 * SIZE
    for chromosomes in (1, 3):
        watched = Watched(form)
        result = solve(watched.problem, chromosomes=chromosomes, **setting)
        watched.assert_is_told_by(result)
        assert result.chromosomes <= chromosomes


@every
@pytest.mark.parametrize("kind", [ZeroDivisionError, KeyboardInterrupt])
def test_an_error_in_the_cost_carries_the_best_ever_evaluated(setting, kind):
    for fail_at in (1, 2, 40, 130, 500):
        error = kind()

        def before(call, fail_at=fail_at, error=error):
            if call == fail_at:
                raise error

        watched = Watched("function", before=before)
        try:
            completed = solve(watched.problem, evaluations=1000, **setting)
        except kind as caught:
            assert caught is error and watched.calls == fail_at
        else:
            assert completed.stop_reason == "completed" and watched.calls < fail_at
            continue
        if fail_at == 1:
            assert error.result is None
            continue
        watched.assert_is_told_by(error.result)
        assert error.result.stop_reason == ("error" if kind is ZeroDivisionError else "interrupted")
        assert run_from_bytes(run_to_bytes(error.result)).cost == error.result.cost


@every
def test_an_error_in_a_callback_carries_the_best_ever_evaluated(setting):
    watched = Watched("function")
    with pytest.raises(ZeroDivisionError) as caught:
        solve(watched.problem, evaluations=500, callback=lambda _: 1 / 0, **setting)
    watched.assert_is_told_by(caught.value.result)
    assert caught.value.result.stop_reason == "error"


@pytest.fixture(scope="module")
def many_starts():
    """Return a shop, and more starts than any population holds. The one at 249 is hard to match."""
    shop = load_instance("ta011")
    starts = np.random.default_rng(0).permuted(np.tile(np.arange(20), (260, 1)), axis=1)
    starts[249] = solve(shop, algorithm="ig", evaluations=200_000).sequence
    return shop, starts, [oracles.makespan(shop.ticks, start) for start in starts]


@every
@pytest.mark.parametrize("kind", ["chromosomes", "evaluations"])
def test_no_start_that_is_paid_for_is_lost(setting, kind, many_starts):
    shop, starts, costs = many_starts
    for amount in (2, 249, 250, 700):
        result = solve(shop, start=starts, **{kind: amount}, **setting)
        assert getattr(result, kind) <= amount
        assert oracles.makespan(shop.ticks, result.sequence) == result.cost <= min(costs[:amount])


@every
@pytest.mark.parametrize("allowed", [0, 0.1, 0.7])
def test_forbidden_orders_upset_nothing(setting, allowed):
    def cost(order):
        return rugged(order) if 1000 * rugged(order) % 1 < allowed else inf

    watched = Watched("function", cost)
    result = solve(watched.problem, evaluations=1500, **setting)
    watched.assert_is_told_by(result)
    curves, blocks = result.history.curves(), block_table(result)
    assert not curves.isna().any(axis=None) and np.isfinite(curves["spread"]).all()
    assert (curves["mean"] >= curves["best"]).all()
    assert np.isfinite(blocks.loc[blocks["acs_with"] > 0, "mean_with"].astype(float)).all()
    assert np.isfinite(blocks["saved"].astype(float).fillna(0)).all()


@every
def test_a_generous_time_limit_changes_nothing(setting, monkeypatch):
    def story(**limits):
        result = solve(load_instance("ta031"), evaluations=4000, **limits, **setting)
        return result.stop_reason, result.history.curves().drop(columns="seconds").to_csv()

    times = iter([0])  # The first generation takes nearly a tenth of the time, and the others none.
    alone = story()
    monkeypatch.setattr("bbeda_core.engine.search.perf_counter", lambda: next(times, 9))
    assert story(seconds=100) == alone
