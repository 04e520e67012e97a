"""Each sampler follows its formula, and each model is recovered from samples of a known one."""

from collections import Counter
from itertools import combinations, pairwise, permutations
from math import exp, log2, prod
from statistics import NormalDist, fmean

import numpy as np
import pytest
from scipy.stats import chisquare

from bbeda_core import Params, load_instance
from bbeda_core.algorithms.baselines import gomea, jeda, mallows, preda, random_keys
from bbeda_core.algorithms.baselines.ac2ga import AC2GA
from bbeda_core.algorithms.baselines.gomea import count_before, linkage, tree_of
from bbeda_core.algorithms.baselines.histogram import ring_weights, sample_ring
from bbeda_core.algorithms.baselines.pso import ParticleSwarm
from bbeda_core.algorithms.baselines.quantised import dequantise, quantise
from bbeda_core.algorithms.baselines.replacement import admit
from bbeda_core.algorithms.baselines.sgga import SGGA, ExtendedSGGA
from bbeda_core.algorithms.bbeda.model import Model, counts_of
from bbeda_core.engine import Budget
from tests.algorithms.baselines.test_operators import assert_follows
from tests.strategies import one_of_each, random_sequences

PARENTS = [[0, 1, 2, 3], [2, 1, 0, 3], [1, 2, 3, 0]]
MEMBERS = np.array(PARENTS, np.int16)
ORDERS = list(permutations(range(4)))
FOUR_JOBS, TA001 = one_of_each(4)["makespan"], load_instance("ta001")


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def reached(job, position):
    return sum(job in parent[: position + 1] for parent in PARENTS)


def follows(job, order, position):
    return position and sum((order[position - 1], job) in pairwise(parent) for parent in PARENTS)


def test_jeda_fills_from_the_left_by_the_product_of_both_counts(rng):
    def share(order, at):
        weights = [(0.5 + reached(job, at)) * (0.5 + follows(job, order, at)) for job in order[at:]]
        return weights[0] / sum(weights)

    chances = {order: prod(share(order, at) for at in range(4)) for order in ORDERS}
    assert_follows(jeda.sample(MEMBERS, 0.5, rng.random((20_000, 4))), chances)


def test_jeda_draws_parents_in_proportion_to_rank(rng):
    drawn = np.bincount(jeda.ranked(4, (5_000,), rng))
    assert chisquare(drawn, [2_000, 1_500, 1_000, 500]).pvalue > 0.001


def test_preda_follows_a_guide_or_takes_the_best_of_some_open_jobs(rng):
    def share(order, at, guide):
        waiting = order[at:]
        counts = [[reached(job, at), follows(job, order, at)] for job in waiting]
        scores = dict(zip(waiting, (counts / np.sum(counts, 0).clip(1)).sum(1), strict=True))
        draws = list(permutations(waiting, min(2, len(waiting))))
        wins = fmean(max(draw, key=scores.get) == order[at] for draw in draws)
        return 0.6 * (min(waiting, key=guide.index) == order[at]) + 0.4 * wins

    chances = {
        order: fmean(prod(share(order, at, guide) for at in range(4)) for guide in PARENTS)
        for order in ORDERS
    }
    possible = {order: chance for order, chance in chances.items() if chance}
    assert_follows(preda.sample(MEMBERS, 30_000, 0.6, 2, rng), possible)


def test_predas_diversity_counts_distinct_placements_and_neighbours(rng):
    members = random_sequences(rng, 5, 9)
    placements = {place for member in members.tolist() for place in enumerate(member)}
    pairs = {pair for member in members.tolist() for pair in pairwise(member)}
    expected = fmean([(len(placements) - 9) / (9 * 4), (len(pairs) - 8) / (8 * 4)])
    assert preda.diversity(members) == pytest.approx(expected)
    assert preda.diversity(members[[0, 0, 0]]) == 0


@pytest.mark.parametrize("kind", [jeda.JEDA, preda.PREDA])
def test_a_steady_state_model_recovers_the_order_that_its_members_share(kind, rng):
    known, search = rng.permutation(20), kind(TA001, kind.preset(), Budget("chromosomes", 1000))
    search.step()
    search.population[:], search.costs[:] = known, 0
    dominance, dependency, counted = counts_of(search.step()).matrices()
    assert (dominance[np.arange(20), known] == counted).all() and counted
    assert (dependency[known[:-1], known[1:]] == counted).all()


def test_a_child_gets_in_only_if_it_is_new_and_better_than_the_worst():
    members, costs = MEMBERS.copy(), np.array([5, 7, 9])
    children = np.array([PARENTS[1], [3, 2, 1, 0], [3, 1, 2, 0]], np.int16)
    assert admit(members, costs, children, np.array([7, 9, 5])) == 1
    assert (members.tolist(), costs.tolist()) == ([PARENTS[0], [3, 1, 2, 0], PARENTS[1]], [5, 5, 7])


def test_edges_are_followed_round_a_ring_from_any_job(rng):
    def weight(left, job):
        return sum((left, job) in pairwise([4, *parent, 4]) for parent in PARENTS) / 3 + 0.8 / 4

    def chance(path):
        steps = range(1, 5)
        return prod(
            weight(path[at - 1], path[at]) / sum(weight(path[at - 1], job) for job in path[at:])
            for at in steps
        )

    chances = {order: fmean(chance(np.roll([4, *order], k)) for k in range(5)) for order in ORDERS}
    model = Model(4)
    model.count(MEMBERS)
    weights = ring_weights(model.wheel(1.0, 0.8))
    assert_follows(sample_ring(weights, rng.random((20_000, 5))), chances)


def test_ac2ga_samples_its_counts_with_the_positions_in_random_order():
    def share(order, filling, done):
        at = filling[done]
        counts = [sum(p[at] == order[later] for p in PARENTS) + 1e-9 for later in filling[done:]]
        return counts[0] / sum(counts)

    chances = {
        order: fmean(prod(share(order, filling, done) for done in range(4)) for filling in ORDERS)
        for order in ORDERS
    }
    search = AC2GA(FOUR_JOBS, AC2GA.preset())
    search.model.count(MEMBERS)
    likely = {order: chance for order, chance in chances.items() if chance > 1e-6}
    total = sum(likely.values())
    assert_follows(search.sample(slice(0, 20_000)), {o: c / total for o, c in likely.items()})


def test_ac2ga_counts_its_population_after_30_percent_and_then_every_5():
    search, times = AC2GA(TA001, AC2GA.preset(), Budget("chromosomes", 10_000)), []
    while not search.finished:
        members, frame = search.population.copy(), search.step()
        if frame.refreshed:
            times.append(frame.chromosomes - 100)
            assert np.array_equal(counts_of(frame).elites[0], members)
    assert times == pytest.approx(list(range(3_000, 10_000, 500)), abs=100)


def test_the_self_guided_matrices_recover_the_shares_of_a_known_mixture(rng):
    search, shares = ExtendedSGGA(FOUR_JOBS, ExtendedSGGA.preset()), [0.6, 0.3, 0.1]
    for _ in range(60):
        search._learn(MEMBERS[rng.choice(3, 4_000, p=shares)])
    positions, neighbours = np.zeros((2, 4, 4))
    for parent, share in zip(PARENTS, shares, strict=True):
        positions[parent, range(4)] += share
        neighbours[parent[:-1], parent[1:]] += share
    assert dequantise(search.state["positions"], 4) == pytest.approx(positions, abs=0.02)
    assert dequantise(search.state["neighbours"], 4) == pytest.approx(neighbours, abs=0.02)


@pytest.mark.parametrize("kind", [SGGA, ExtendedSGGA])
def test_a_guided_mutation_is_the_likelier_of_two_random_swaps(kind, rng):
    search = kind(FOUR_JOBS, Params(mutation_rate=1))
    positions, neighbours = search.positions, search.neighbours = rng.random((2, 4, 4))

    def score(order):
        if kind is SGGA:
            return prod(positions[job, at] for at, job in enumerate(order))
        pairs = enumerate(pairwise(order), 1)
        later = sum(positions[job, at] * neighbours[left, job] for at, (left, job) in pairs)
        return positions[order[0], 0] + later

    swaps = sorted((o for o in ORDERS if sum(np.equal(o, range(4))) == 2), key=score)
    chances = {order: (2 * rank + 1) / 36 for rank, order in enumerate(swaps)}
    assert_follows(search._mutated(MEMBERS[[0] * 5_000], 2), chances)


def test_a_swarm_without_mutation_keeps_what_all_its_particles_agree_on(rng):
    start = np.column_stack([np.full(30, 19), random_sequences(rng, 30, 19)])
    for rate in (0, 0.5):
        params = Params(population=30, mutation_rate=rate)
        search = ParticleSwarm(TA001, params, Budget("chromosomes", 900), start=start)
        search.run()
        assert (search._positions[:, 0] == 19).all() == (rate == 0)


def test_mallows_chances_fall_with_the_weighted_inversions(rng):
    centre, theta = [2, 0, 3, 1], [0.3, 1.2, 0.01, 1.0]

    def weight(order):
        pairs = combinations(enumerate(map(centre.index, order)), 2)
        return exp(-sum(theta[at] for (at, rank), (_, later) in pairs if later < rank))

    total = sum(map(weight, ORDERS))
    sampled = mallows.sample(np.array(centre, np.int16), np.array(theta), rng.random((20_000, 4)))
    assert_follows(sampled, {order: weight(order) / total for order in ORDERS})


def test_a_mallows_model_is_recovered_from_its_samples(rng):
    centre, theta = random_sequences(rng, 1, 12)[0], np.linspace(0.4, 2, 12)
    sampled = mallows.sample(centre, theta, rng.random((10_000, 12)))
    assert np.array_equal(mallows.borda(sampled), centre)
    assert mallows.fitted(sampled, centre, 9.0)[:-1] == pytest.approx(theta[:-1], rel=0.05)
    assert mallows.fitted(sampled, centre, 1.0)[:-1] == pytest.approx(theta[:-1].clip(0, 1), 0.05)


def test_a_mallows_population_of_equals_is_shaken():
    search = mallows.MallowsEDA(TA001, Params(population=30), start=[range(20)] * 30)
    assert [search.step().diversity > 0 for _ in range(2)] == [False, True]
    assert np.abs(search.population - np.arange(20)).sum(axis=1).max() <= 2 * 5 * 5


def test_two_jobs_change_places_as_often_as_their_normal_keys_cross(rng):
    keys = np.array([0.1, 0.9, 0.3, 0.35])
    places = random_keys.sample(keys, 0.3, 20_000, rng).argsort(axis=1)
    for one, other in combinations(range(4), 2):
        chance = NormalDist(keys[one] - keys[other], 0.3 * 2**0.5).cdf(0)
        assert np.mean(places[:, one] < places[:, other]) == pytest.approx(chance, abs=0.012)


def test_mean_keys_are_recovered_from_their_samples(rng):
    keys = rng.permutation(30) / 29
    found = random_keys.mean_keys(random_keys.sample(keys, 0.03, 2_000, rng))
    assert found == pytest.approx(keys, abs=0.02)


def linked_by(keys):
    before = np.zeros((keys.shape[1],) * 2, np.int64)
    count_before(keys, before)
    return linkage(keys, before)


def test_linkage_is_certainty_of_order_times_closeness(rng):
    keys = rng.random((9, 5))
    for one, other in permutations(range(5), 2):
        first = np.mean(keys[:, one] < keys[:, other])
        entropy = -sum(share * log2(share) for share in (first, 1 - first) if share)
        closeness = 1 - np.mean((keys[:, one] - keys[:, other]) ** 2)
        assert linked_by(keys)[one, other] == pytest.approx((1 - entropy) * closeness)


def test_the_tree_recovers_groups_that_move_together(rng):
    groups, keys = np.split(rng.permutation(12), [2, 5, 9]), np.empty((200, 12))
    for group in groups:
        keys[:, group] = 0.9 * rng.random((200, 1)) + 0.01 * np.arange(len(group))
    tree = tree_of(linked_by(keys))
    found = [set(tree.leaves[first:end].tolist()) for first, end in tree.groups]
    assert len(found) == 2 * 12 - 2
    assert all(set(group.tolist()) in found for group in groups)
    assert sorted(tree.joins[1:] > 0.9) == [False] * 3 + [True] * 8


def test_mixing_copies_a_random_donors_keys_and_sometimes_squeezes_them(rng):
    own, donors = [0.1, 0.3, 0.6, 0.8], [[0.5, 0.7, 0.5, 0.2], [0.5, 0.05, 0.5, 0.9]]
    leaves, count, chances = np.array([0, 1, 3, 2], np.int16), 20_000, Counter()
    for _, one, _, three in donors:
        chances[tuple(np.argsort([own[0], one, own[2], three]))] += 0.7 / 2
        for start in range(4):
            ends = (start + (one > three)) / 4, (start + (three > one)) / 4
            chances[tuple(np.argsort([own[0], ends[0], own[2], ends[1]]))] += 0.3 / 2 / 4
    members = np.tile(own, (count, 1)), MEMBERS[[0] * count], np.arange(count)
    groups = np.tile([1, 3], (count, 1))
    keys, orders, changed = gomea.mixed(
        *members, np.array(donors), leaves, groups, 0.3, rng.random((count, 3))
    )
    assert_follows(orders, chances)
    assert np.array_equal(orders, keys.argsort(axis=1))
    assert np.array_equal(changed, (orders != np.arange(4)).any(axis=1))


def test_gomea_doubles_its_populations_unless_it_is_told_not_to():
    def sizes(params):
        search, seen = gomea.GOMEA(TA001, params, Budget("evaluations", 10_000)), set()
        search.run(after_step=lambda: seen.add(len(search._active.costs)))
        return seen

    assert {1, 4, 8, 16} <= sizes(gomea.GOMEA.preset()) <= {2**power for power in range(8)}
    assert sizes(Params(population=6, interleaving=0)) == {6}


@pytest.mark.parametrize("jobs", [7, 450])
def test_a_picture_of_a_matrix_is_small_and_close(jobs, rng):
    shares = rng.random((jobs, jobs)) ** 4
    picture = quantise(shares)
    error = dequantise(picture, jobs) - shares
    assert picture.nbytes <= 40_000 and error.min() > -0.005
    assert jobs > 200 or error.max() < 0.005
