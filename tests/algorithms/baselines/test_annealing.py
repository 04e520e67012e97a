from collections import Counter
from itertools import combinations, pairwise, permutations
from math import exp, inf

import numpy as np
import pytest

from bbeda_core import Params, Problem, solve
from bbeda_core.algorithms.baselines import annealing
from bbeda_core.algorithms.baselines.annealing import (
    ACCEPTED,
    CURRENT,
    FIRST_SAMPLE,
    TRIED,
    SimulatedAnnealing,
)
from bbeda_core.algorithms.baselines.moves import (
    KINDS,
    REVERSAL,
    SEGMENT,
    SHIFT,
    SWAP,
    Move,
    change_in_length,
    cost_after,
    draw_move,
    make_move,
)
from bbeda_core.engine import Budget
from bbeda_core.problems.edge_costs import Edges
from bbeda_core.problems.evaluator import evaluator_for
from bbeda_core.problems.tour.tour import Tour
from tests import oracles
from tests.strategies import one_of_each, random_shop

WEIGHTS = np.random.default_rng(0).integers(1, 100, (12, 12))


def problems(jobs):
    rng = np.random.default_rng(jobs)
    return one_of_each(jobs) | {
        "asymmetric": Tour.from_matrix(rng.integers(1, 100, (jobs, jobs)) * (1 - np.eye(jobs))),
        "no-wait flow time": random_shop(rng, jobs, 3, 99, "flowtime", True, True, True, "each"),
    }


def by_place(order):
    return float(WEIGHTS[order, np.arange(len(order))].sum())


def every_move(kind, jobs):
    for first, last in combinations(range(jobs), 2):
        for cut in range(first + 1, last + 1) if kind == SEGMENT else {first + 1, last}:
            yield Move(kind, first, cut, last + 1)


def moved(sequence, move):
    before, part, after = np.split(sequence, [move.first, move.stop])
    part, cut = part.tolist(), move.cut - move.first
    if move.kind == SWAP:
        part = [part[-1], *part[1:-1], part[0]]
    else:
        part = part[::-1] if move.kind == REVERSAL else part[cut:] + part[:cut]
    return [*before, *part, *after]


def started(problem, evaluations=10_000, **values):
    search = SimulatedAnnealing(problem, Params(**values), Budget("evaluations", evaluations))
    search.step()
    return search


@pytest.mark.parametrize("jobs", [2, 3, 8])
def test_every_move_is_made_and_priced_as_in_plain_python(jobs):
    sequence = np.random.default_rng(1).permutation(jobs).astype(np.int16)
    for problem in problems(jobs).values():
        data, now = evaluator_for(problem).data, oracles.cost(problem, sequence)
        for move in (move for kind in range(len(KINDS)) for move in every_move(kind, jobs)):
            expected, changed = moved(sequence, move), sequence.copy()
            cost = oracles.cost(problem, expected)
            assert cost_after(data, changed, move) == cost
            if isinstance(data, Edges) and move.kind in (
                SHIFT,
                SEGMENT,
                REVERSAL * problem.reversible,
            ):
                assert now + change_in_length(data, changed, move) == cost
            make_move(changed, move)
            assert changed.tolist() == expected


@pytest.mark.parametrize("kind", range(len(KINDS)), ids=KINDS)
def test_every_move_of_a_kind_is_drawn(kind):
    rng = np.random.default_rng(1)
    assert {draw_move(kind, 5, rng) for _ in range(2000)} == set(every_move(kind, 5))


@pytest.mark.parametrize("kind", range(len(KINDS)), ids=KINDS)
@pytest.mark.parametrize("name", ["flowtime", "no-wait", "tour", "asymmetric"])
def test_at_one_temperature_it_samples_the_boltzmann_distribution(name, kind):
    problem = problems(4)[name]
    costs = {order: oracles.cost(problem, order) for order in permutations(range(4))}
    temperature, search = np.std([*costs.values()]), started(problem)
    weights = {order: exp(-cost / temperature) for order, cost in costs.items()}
    chain, data, seen = search._chain, search.evaluator.data, Counter()
    chain.temperature[0], wheel = temperature, np.cumsum(np.eye(len(KINDS))[kind])
    priced = data, data if isinstance(data, Edges) else None, problem.reversible
    for _ in range(2000):
        annealing.anneal(*priced, chain, 50, wheel, 0.5, 0.0, search.rng)
        seen.update(map(tuple, chain.sequences[FIRST_SAMPLE:].tolist()))
    for order, weight in weights.items():
        expected = weight / sum(weights.values())
        assert seen[order] / seen.total() == pytest.approx(expected, rel=0.1, abs=0.004)


def test_it_finds_the_optimum_of_small_problems():
    for problem in problems(7).values():
        result = solve(problem, algorithm="sa", evaluations=5000)
        assert result.history.latest.best == oracles.least_cost(problem)


@pytest.mark.parametrize("moves", ["auto", *KINDS])
def test_its_samples_are_priced_right_with_any_moves(moves):
    for problem in problems(9).values():
        search = started(problem, 1000, moves=moves)
        search.run()
        assert search.costs.tolist() == [oracles.cost(problem, row) for row in search.population]


@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        ("tour", {"segment", "reversal"}),
        ("asymmetric", {"segment"}),
        ("no-wait", {"segment"}),
        ("tardiness", set(KINDS)),
    ],
)
def test_the_moves_suit_the_problem(name, kinds):
    search = started(problems(9)[name], 500)
    search.run()
    assert {KINDS[kind] for kind in np.flatnonzero(search._chain.counts[TRIED])} == kinds


def test_it_comes_to_prefer_swaps_where_only_places_count():
    search = started(Problem.from_function(by_place, 12))
    search.run()
    assert search._chain.counts[TRIED].argmax() == search._chain.counts[ACCEPTED].argmax() == SWAP


def worsening_moves_accepted(cost, evaluations, **values):
    """Return, for each move that was worse by a finite amount, whether it was accepted."""
    tried = []

    def watched(order):
        if search and len(search[0].history):
            tried.append((search[0]._chain.costs[CURRENT], cost(order)))
        return cost(order)

    search = []
    search.append(started(Problem.from_function(watched, 12), evaluations, **values))
    search[0].run()
    steps = pairwise(tried)
    return [after == new for (now, new), (after, _) in steps if now + 1e-9 < new < inf]


@pytest.mark.parametrize(
    "cost",
    [
        by_place,
        lambda order: by_place(order) + 1e200 * (order[:6].sum() > 20),
        lambda order: by_place(order) if order[0] < order[1] else inf,
        lambda order: sum(order / 7) + order[0],  # Most moves change it by a rounding error.
    ],
    ids=["plain", "penalty", "forbidden", "rounding"],
)
def test_the_wanted_share_of_worsening_moves_is_accepted(cost):
    accepted = worsening_moves_accepted(cost, 20_000, acceptance=0.2, cooling_factor=1)
    assert np.mean(accepted[len(accepted) // 2 :]) == pytest.approx(0.2, abs=0.04)


def test_it_cools_as_the_budget_is_spent():
    accepted = worsening_moves_accepted(by_place, 30_000, acceptance=0.4, cooling_factor=27)
    early, middle, late = map(np.mean, np.array_split(accepted, 3))
    assert (early / middle, middle / late) == pytest.approx((3, 3), rel=0.3)


def test_with_no_acceptance_it_climbs_hills_also_from_midway():
    assert not any(worsening_moves_accepted(by_place, 2000, acceptance=0))
    search = started(problems(12)["tour"], acceptance=0.5, cooling_factor=1)
    for acceptance in (0.5, 0, 0.5):
        search.update(Params(acceptance=acceptance, cooling_factor=1))
        costs = [(search.step(), search._chain.costs[CURRENT])[1] for _ in range(15)]
        assert (costs == sorted(costs, reverse=True)) == (acceptance == 0)


def test_the_scale_of_a_cost_changes_nothing():
    def story(factor, offset=0):
        problem = Problem.from_function(lambda order: factor * (by_place(order) + offset), 12)
        frames = solve(problem, algorithm="sa", evaluations=1500).history.frames
        return [frame.sequence.tolist() for frame in frames]

    assert story(1) == story(2.0**-400) == story(2.0**400) == story(1, -(10**9))


@pytest.mark.parametrize("penalty", [1e6, 1e150, inf])
def test_a_penalty_does_not_spoil_the_search(penalty):
    def cost(order):
        return by_place(order) + (penalty if order[:3].max() > 3 else 0)

    best = min(map(cost, map(np.array, permutations(range(7)))))
    problem, start = Problem.from_function(cost, 7), [np.arange(7)[::-1]]
    assert solve(problem, algorithm="sa", evaluations=3000, start=start).cost == best


def test_the_chain_begins_at_the_best_start():
    shop = problems(12)["flowtime"]
    starts = [np.roll(np.arange(12), shift).tolist() for shift in range(12)]
    search = SimulatedAnnealing(shop, Params(), start=starts)
    search.step()
    best = min(starts, key=lambda start: oracles.cost(shop, start))
    assert search._chain.sequences[CURRENT].tolist() == best


@pytest.mark.parametrize(("budget", "moves"), [(200, 11), (20_000, 100), (500_000, 500)])
def test_a_generation_suits_the_budget(budget, moves):
    frame = started(problems(9)["tour"], budget).step()
    assert frame.chromosomes == frame.evaluations == 1 + moves


def test_the_default_acceptance_follows_the_problem_and_gives_way_to_the_users():
    shop, no_wait = (problems(10)[name] for name in ("makespan", "no-wait"))
    assert [started(problem).params.acceptance for problem in (shop, no_wait)] == [0.2, 0.05]
    assert started(no_wait, acceptance=0.2).params.acceptance == 0.2
