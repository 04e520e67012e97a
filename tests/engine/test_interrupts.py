"""Errors and Ctrl-C beyond the cost's own, which tests/algorithms/test_contract.py has."""

import signal
from dataclasses import dataclass

import numpy as np
import pytest

from bbeda_core import Algorithm, Params, Problem, load_instance, plot, solve
from bbeda_core.algorithms.bbeda import generation, mehbsa
from bbeda_core.engine import ALGORITHMS
from bbeda_core.problems.segment_search import Segments
from bbeda_core.storage.run_file import run_from_bytes, run_to_bytes
from tests import oracles

TA011 = load_instance("ta011")


@dataclass(frozen=True)
class Frozen(Exception):
    code: int = 1


class WithResult(Exception):
    result = property(lambda self: "its own")


def raising(error):
    def function(*_, **__):
        raise error

    return function


def assert_usable(result):
    assert result.cost == oracles.makespan(TA011.ticks, result.sequence)
    assert str(result.cost) in str(result) and plot(result).data
    assert plot(result, "convergence").data
    assert run_from_bytes(run_to_bytes(result)).stop_reason == result.stop_reason


@pytest.mark.parametrize("method", ["ask", "tell", "model"])
@pytest.mark.parametrize("fail_in", [0, 3])
@pytest.mark.parametrize("kind", [ValueError, KeyboardInterrupt, Frozen])
def test_an_algorithms_error_carries_the_best_that_it_asked_for(method, fail_in, kind):
    error, asked = kind(), []

    class Failing(Algorithm):
        generation = -1

        def ask(self):
            self.generation += 1
            self.fail("ask")
            asked.extend(self.rng.permutation(self.size) for _ in range(10**self.generation))
            return asked[-(10**self.generation) :]

        def tell(self, sequences, costs):
            self.fail("tell")

        def model(self):
            self.fail("model")
            return {"positions": np.eye(self.size)}

        def fail(self, now_in):
            if (now_in, self.generation) == (method, fail_in):
                raise error

    with pytest.raises(kind) as caught:
        solve(TA011, algorithm=Failing, progress=True)
    assert caught.value is error
    if not asked:
        assert error.result is None
        return
    assert error.result.cost == TA011.costs_of(np.array(asked)).min()
    assert error.result.evaluations == error.result.chromosomes == len(asked)
    assert_usable(error.result)


@pytest.mark.parametrize("error", [WithResult(), StopIteration(), SystemExit(2), Frozen()])
def test_no_odd_exception_is_masked(error):
    calls = []

    def cost(order):
        calls.append(1)
        return order[0] if len(calls) < 300 else raising(error)()

    with pytest.raises(type(error)) as caught:
        solve(Problem.from_function(cost, 9))
    assert caught.value is error
    assert error.result == "its own" or error.result.evaluations == 300


def test_a_failing_step_leaves_its_best_in_the_history(monkeypatch):
    search = ALGORITHMS["bbeda"](TA011, Params(population=30), seed=3)
    first = search.step()
    monkeypatch.setattr(generation, "search_segments", raising(MemoryError()))
    with pytest.raises(MemoryError):
        search.step()
    assert search.history.latest.best == search.trace.built.costs.min() < first.best
    assert (search.history.latest.evaluations, search.history.stop_reason) == (60, "error")
    assert search.finished
    assert_usable(search.result())


def test_ctrl_c_in_our_own_code_waits_for_the_kernels_result(monkeypatch):
    whole = solve(TA011, callback=lambda so_far: so_far.history.latest.generation == 1)

    # A signal is handled as if in the caller of what sends it, so that must be no test's function.
    code = "lambda *rows: (send(SIGINT), of(*rows))[1]"
    names = {"send": signal.raise_signal, "SIGINT": signal.SIGINT, "of": Segments.of}
    monkeypatch.setattr(Segments, "of", eval(code, names | {"__name__": mehbsa.__name__}))
    with pytest.raises(KeyboardInterrupt) as caught:
        solve(TA011)
    result = caught.value.result
    assert (result.cost, result.evaluations) == (whole.cost, whole.evaluations)
    assert result.stop_reason == "interrupted"
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_ctrl_c_in_the_users_code_does_not_wait():
    returned = []

    def cost(order):
        if len(returned) == 150:
            signal.raise_signal(signal.SIGINT)
        returned.append(float(order @ np.arange(9)))
        return returned[-1]

    with pytest.raises(KeyboardInterrupt) as caught:
        solve(Problem.from_function(cost, 9))
    result = caught.value.result
    assert (len(returned), result.evaluations, result.cost) == (150, 151, min(returned))
