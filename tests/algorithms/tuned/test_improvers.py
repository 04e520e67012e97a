import subprocess
import sys
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import linear_sum_assignment

from bbeda_core import Params, Problem, solve
from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.algorithms.tuned.annealing import Annealing
from bbeda_core.algorithms.tuned.forward_beam import ForwardBeam
from bbeda_core.algorithms.tuned.improver import Offspring
from bbeda_core.algorithms.tuned.iterated_greedy import GreedyState, GuidedIteratedGreedy, iterate
from bbeda_core.algorithms.tuned.or_opt import OrOpt, assignment_duals
from bbeda_core.engine import Budget
from bbeda_core.problems.evaluator import evaluator_for
from bbeda_core.problems.flowshop.generator import generate_shop
from bbeda_core.problems.tour.generator import generate_map
from tests import oracles
from tests.strategies import one_of_each, problems, random_shop, seeds, shops

TUNED = Params.preset("tuned")
KINDS = one_of_each(jobs=30)


def started(problem):
    search = BBEDA(problem, TUNED.changed({"effort": 500}), Budget("chromosomes", 10**4))
    search.step()
    return search, Offspring(search.model.wheel(0.5, 0.01), search.population, search.costs)


@given(problems(jobs=(1, 6)))
def test_tiny_problems_are_solved_and_proven(problem):
    result = solve(problem, TUNED)
    assert oracles.cost(problem, result.sequence.tolist()) == oracles.least_cost(problem)
    assert result.history.proven and result.optimal and result.history.latest.generation == 1


@pytest.mark.parametrize("kind", KINDS)
def test_the_improvers_find_the_optimum_without_enumerating(kind, monkeypatch):
    monkeypatch.setattr("bbeda_core.algorithms.tuned.plan._MOST_JOBS", 0)
    problem = one_of_each(jobs=7)[kind]
    result = solve(problem, TUNED.changed({"population": 4, "effort": 500}), chromosomes=60)
    assert result.cost == oracles.least_cost(problem)


@pytest.mark.parametrize("kind", KINDS)
def test_tuned_beats_neh_and_keeps_to_its_budget(kind):
    result = solve(KINDS[kind], TUNED, evaluations=1_000_000)
    assert result.cost == oracles.cost(KINDS[kind], result.sequence.tolist())
    assert result.optimal or result.cost < solve(KINDS[kind], algorithm="neh").cost
    assert result.evaluations <= 1_000_000


def test_a_proof_ends_the_run_and_no_other_run_claims_one():
    easy, hard = (solve(generate_shop(30, m), TUNED, chromosomes=1000) for m in (2, 20))
    assert easy.history.proven and easy.chromosomes < 1000 and easy.lower_bound == easy.cost
    assert not hard.optimal and hard.chromosomes == 1000 and hard.lower_bound < hard.cost


def test_a_cost_function_is_searched_by_swaps_too():
    wanted = np.random.default_rng(1).permutation(12)
    problem = Problem.from_function(lambda sequence: int((sequence != wanted).sum()), 12)
    assert solve(problem, TUNED, evaluations=20_000).cost == 0


@given(shops(jobs=(2, 5)))
def test_a_forward_beam_that_drops_nothing_finds_the_optimum(shop):
    shop = shop.replaced(release_ticks=np.arange(shop.jobs))
    beam = ForwardBeam(evaluator_for(shop).data, 128, np.zeros(shop.jobs))
    while not beam.finished:
        beam.advance(10**6)
    assert beam.exhaustive
    assert oracles.cost(shop, beam.best().tolist()) == oracles.least_cost(shop)


def test_a_forward_beam_keeps_the_start_that_it_is_given():
    shop, given = KINDS["flowtime"], np.arange(30, dtype=np.int16)[::-1].copy()
    beam = ForwardBeam(evaluator_for(shop).data, 64, np.zeros(30))
    beam.keep(given, 25, 30)
    while not beam.finished:
        beam.advance(10**6)
    head = given[:25].tolist()
    least = min(oracles.cost(shop, [*head, *rest]) for rest in permutations(range(5)))
    assert beam.best()[:25].tolist() == head and not beam.exhaustive
    assert oracles.cost(shop, beam.best().tolist()) == least


@pytest.mark.parametrize("jobs", [2, 9, 32])
@pytest.mark.parametrize("setups", [None, "shared", "each"])
def test_a_simd_move_with_set_ups_equals_the_best_literal_one(jobs, setups):
    shop = random_shop(
        np.random.default_rng(jobs), jobs, 3, 99, "makespan", False, True, False, setups
    )
    search, generation = started(shop)
    sequence = search.population[-1].tolist()
    walker = GreedyState.at(search.population[-1], search.costs[-1])
    lanes, scan = GuidedIteratedGreedy(search)._setup_lanes, jobs * (jobs - 1)
    data = search.evaluator.data
    scratch = None, lanes, None, search.rng
    assert iterate(data, walker, generation.wheel, 2, 0.0, 1.0, scan, *scratch) == scan
    moved = []
    for job in sequence:
        rest = [other for other in sequence if other != job]
        moved += [oracles.cost(shop, [*rest[:at], job, *rest[at:]]) for at in range(jobs)]
    assert walker.costs[0] == oracles.cost(shop, walker.sequences[0].tolist()) == min(moved)


@pytest.mark.parametrize("kind", ["flowtime", "tardiness"])
def test_annealing_and_iterated_greedy_keep_true_costs(kind):
    search, generation = started(KINDS[kind])
    annealing, greedy = Annealing(search), GuidedIteratedGreedy(search)
    annealing.advance(generation)
    greedy.advance(generation)
    for sequences, costs, *_ in (annealing._chain, greedy._state):
        assert costs.tolist() == [oracles.cost(KINDS[kind], row) for row in sequences.tolist()]


@pytest.mark.parametrize(
    "problem", [generate_map(40, 3), generate_shop(40, 8, 3, no_wait=True, longest_setup=30)]
)
def test_exchanges_keep_true_costs_and_reach_the_exact_optimum(problem):
    search, generation = started(problem)
    or_opt, optimum = OrOpt(search), oracles.cost(problem, problem.solve_exactly().tolist())
    for _ in range(300):
        best = or_opt.advance(generation)
    assert oracles.cost(problem, best.tolist()) == or_opt._state.costs[-1] == optimum
    assert or_opt.lower_bound <= optimum


@given(seeds)
def test_the_assignment_bound_equals_scipys(seed):
    rng = np.random.default_rng(seed)
    lengths = rng.integers(0, rng.choice([3, 1000]), (nodes := rng.integers(2, 12), nodes))
    duals, barred = (
        assignment_duals(lengths, lambda: False),
        lengths + 10**6 * np.eye(nodes, dtype=int),
    )
    assert duals.sum() == barred[linear_sum_assignment(barred)].sum()
    assert (duals[0, :, None] + duals[1] <= barred).all()


def test_nothing_is_compiled_on_the_clock():
    program = """
from unittest.mock import patch
from bbeda_core import Params
from bbeda_core.jit_cache import KernelCache
from bbeda_core.engine.budget import Budget
from bbeda_core.algorithms.bbeda.generation import BBEDA
from tests.strategies import one_of_each
problems = one_of_each(30)
weighted = problems["tardiness"].changed(setups=None)
for problem in (weighted.changed(weights=None), weighted, *reversed(problems.values())):
    search = BBEDA(problem, Params.preset("tuned"), Budget("chromosomes", 2000))
    search.warm_up()
    with patch.object(KernelCache, "load_overload", side_effect=AssertionError):
        search.run()
"""
    subprocess.run([sys.executable, "-c", program], check=True)
