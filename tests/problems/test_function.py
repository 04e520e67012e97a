from itertools import permutations

import numba
import numpy as np
import pytest

from bbeda_core import BBEDAError, Params, solve
from bbeda_core.problems.problem import Problem

FLOWS, DISTANCES = np.random.default_rng(1).random((2, 7, 7)) - 0.5


def assignment(sequence):
    total = 0.0
    for a in range(7):
        for b in range(7):
            total += FLOWS[sequence[a], sequence[b]] * DISTANCES[a, b]
    return total


COMPILED = numba.njit(assignment)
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


def test_an_error_in_compiled_code_comes_out():
    with pytest.raises(ZeroDivisionError):
        solve(Problem.from_function(numba.njit(lambda order: 1 / order[0]), 5))


@pytest.mark.parametrize("cost", [None, float("nan"), "3", [1]])
def test_a_cost_that_is_no_number_is_refused(cost):
    with pytest.raises(BBEDAError, match="must give a finite number"):
        solve(Problem.from_function(lambda _: cost, 4))
