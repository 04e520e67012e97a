from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import permutations

import numba
import numpy as np
import pytest

from bbeda_core import BBEDAError, Params, evaluate, solve
from bbeda_core.problems.problem import Problem

FLOWS, DISTANCES = np.random.default_rng(1).random((2, 7, 7)) - 0.5


def assignment(sequence):
    total = 0.0
    for a in range(7):
        for b in range(7):
            total += FLOWS[sequence[a], sequence[b]] * DISTANCES[a, b]
    return total


COMPILED = numba.njit(assignment)
INVERSE = numba.njit(lambda order: 1 / order[0])
ALL_COSTS = [assignment(sequence) for sequence in permutations(range(7))]


@pytest.mark.parametrize(
    ("algorithm", "preset"), [("bbeda", "paper"), ("bbeda", "tuned"), ("ig", "paper")]
)
def test_plain_and_compiled_functions_make_the_same_good_run(algorithm, preset):
    plain, compiled = (
        solve(problem, Params.preset(preset), algorithm=algorithm, evaluations=6000)
        for problem in (Problem.from_function(f, 7) for f in (assignment, COMPILED))
    )
    assert plain.sequence.tolist() == compiled.sequence.tolist()
    assert plain.cost == assignment(plain.sequence) < np.quantile(ALL_COSTS, 0.01) < 0


def test_every_call_is_counted_and_gets_a_whole_sequence():
    seen = []
    problem = Problem.from_function(lambda order: seen.append(sorted(order)) or order[0], 6)
    assert solve(problem, algorithm="neh").evaluations == len(seen)
    assert seen == [list(range(6))] * len(seen)


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt])
def test_an_error_inside_a_kernel_comes_out(error):
    calls = []

    def cost(sequence):
        calls.append(1)
        if len(calls) > 250:
            raise error
        return sequence[0]

    with pytest.raises(error):
        solve(Problem.from_function(cost, 9))
    assert len(calls) == 251


@pytest.mark.parametrize("evaluations", [2, 3, 4, 5, 6, 1000])
def test_an_error_in_compiled_code_comes_out_within_the_budget(evaluations):
    starts = [np.roll(np.arange(5), shift) for shift in (4, 3, 2, 1, 0)]
    try:
        result = solve(Problem.from_function(INVERSE, 5), start=starts, evaluations=evaluations)
    except ZeroDivisionError as error:
        result = error.result
    assert result.stop_reason == ("error" if evaluations >= 5 else "evaluations")
    assert result.evaluations <= evaluations
    assert result.cost == 1 / min(evaluations, 4) == INVERSE(result.sequence)


def subclass(cost):
    @dataclass(frozen=True, eq=False)
    class Own(Problem):
        name, job_names, jobs, fingerprint = "own", tuple("abcd"), 4, "own"
        best_known, proven_optimal, notices = None, False, ()

        def costs_of(self, sequences):
            return [cost(sequence) for sequence in sequences]

    return Own()


FORMS = [lambda cost: Problem.from_function(cost, 4), subclass]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "kind", [np.array, lambda x: np.array([x]), Decimal, Fraction, np.float32, np.longdouble]
)
def test_a_cost_may_be_any_real_number_or_an_array_of_one(form, kind):
    problem = form(lambda order: kind(int(order @ np.arange(4)) / 8))
    result = solve(problem, evaluations=500)
    assert (result.cost, result.sequence.tolist()) == (0.5, [3, 2, 1, 0])
    assert "Cost: 0.5\n" in str(result) and "Cost: 0.5\n" in str(evaluate(problem, [3, 2, 1, 0]))


def test_a_compiled_cost_may_be_an_array_of_one_or_infinite():
    cost = numba.njit(lambda order: np.full(1, order[1] / 2 if order[0] == 3 else np.inf))
    result = solve(Problem.from_function(cost, 6), evaluations=2000)
    assert (result.cost, result.sequence[:2].tolist()) == (0, [3, 0])
    assert len(cost.signatures) == 1  # No second one is compiled on the run's clock.


@pytest.mark.parametrize("form", FORMS)
def test_a_run_that_finds_only_forbidden_orders_says_so(form):
    result = solve(form(lambda _: np.inf), evaluations=50)
    frame = result.history.latest
    assert (result.cost, frame.mean, frame.spread) == (np.inf, np.inf, 0)
    assert "Cost: inf" in str(result) and "inf" in repr(result)


def test_mean_and_spread_are_those_of_the_allowed_orders():
    seen = []
    problem = Problem.from_function(
        lambda s: seen.append(s[1] if s[0] % 2 else np.inf) or seen[-1], 7
    )
    frame = solve(problem, chromosomes=100).history.latest
    allowed = [cost for cost in seen if cost < np.inf]
    assert (frame.mean, frame.spread) == pytest.approx((np.mean(allowed), np.std(allowed)))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("cost", [None, np.nan, -np.inf, Decimal("NaN"), "3", 1j, 10**400])
def test_a_cost_that_is_no_number_is_refused_with_its_sequence(form, cost):
    with pytest.raises(BBEDAError, match=r"must give a finite number.*\[3, 2, 0, 1\]"):
        solve(form(lambda _: cost), start=[3, 2, 0, 1])


@pytest.mark.parametrize("form", FORMS)
def test_several_costs_for_one_sequence_are_refused(form):
    with pytest.raises(BBEDAError, match=r"must give (a finite number|one cost for each row)"):
        solve(form(lambda order: order))
    with pytest.raises(BBEDAError, match="must give a finite number"):
        solve(Problem.from_function(lambda _: [1], 4))


def test_nan_in_compiled_code_is_refused_with_its_sequence():
    cost = numba.njit(lambda order: np.nan if order[0] == 3 else 1.0)
    with pytest.raises(BBEDAError, match=r"gave nan for the sequence \[3, 2, 0, 1\]"):
        solve(Problem.from_function(cost, 4), start=[[0, 1, 2, 3]] * 20 + [[3, 2, 0, 1]])
