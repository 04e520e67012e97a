import numpy as np
import pytest

from bbeda_core import BBEDAError
from bbeda_core.problems.flowshop.generator import KINDS, generate_shop
from bbeda_core.problems.tour.generator import MAP_KINDS, generate_map


@pytest.mark.parametrize("kind", KINDS)
def test_the_seed_fixes_times_from_1_to_99(kind):
    instance = generate_shop(60, 20, 7, kind)
    assert (instance.name, instance.ticks.shape) == (f"{kind}-60x20-7", (60, 20))
    assert 1 <= instance.ticks.min() < instance.ticks.max() <= 99
    assert instance.fingerprint == generate_shop(60, 20, 7, kind).fingerprint
    assert instance.fingerprint != generate_shop(60, 20, 8, kind).fingerprint
    assert generate_shop(1, 1, 0, kind).ticks.shape == (1, 1)


def test_a_seed_gives_the_same_times_in_every_release():
    assert generate_shop(2, 3, seed=1).ticks.tolist() == [[14, 84, 76], [26, 50, 45]]


def test_uniform_times_take_every_value():
    assert set(generate_shop(200, 20).ticks.flat) == set(range(1, 100))


@pytest.mark.parametrize(("kind", "alike"), [("job-correlated", 1), ("machine-correlated", 0)])
def test_correlated_times_stay_near_their_level(kind, alike):
    ticks = generate_shop(30, 30, 1, kind).ticks
    assert np.ptp(ticks, axis=alike).max() <= 20
    assert np.ptp(ticks, axis=1 - alike).min() > 40


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0, 5), "1 to 2,000 jobs"),
        ((10**9, 5), "1 to 2,000 jobs"),
        ((5, 201), "1 to 200 machines"),
        ((5, 5, -1), "from 0 to"),
        ((5, 5, 1, "normal"), "uniform, job-correlated"),
    ],
)
def test_a_bad_request_is_told_what_is_allowed(arguments, message):
    with pytest.raises(BBEDAError, match=message):
        generate_shop(*arguments)


ALL_RULES = {"tightness": 0.4, "heaviest": 5, "release_range": 0.2, "longest_setup": 9}


def test_rules_leave_the_times_and_each_other_alone():
    shop = generate_shop(30, 4, 3, objective="tardiness", no_wait=True, **ALL_RULES)
    assert shop.name == "uniform-30x4-3-setups-release-due-weights"
    assert (shop.cost_name, len(shop.rules)) == ("weighted tardiness", 3)
    assert shop.times_fingerprint == generate_shop(30, 4, 3).fingerprint
    assert shop.weights.tolist() == generate_shop(30, 4, 3, heaviest=5).weights.tolist()
    assert shop.setups.tolist() == generate_shop(30, 4, 3, longest_setup=9).setups.tolist()
    assert (set(shop.weights), set(shop.setups.flat)) == (set(range(1, 6)), set(range(10)))
    assert np.all(shop.due >= shop.release + shop.times.sum(axis=1))


@pytest.mark.parametrize(("tightness", "due_range"), [(0.2, 0.6), (0.6, 0.2), (0.5, 0)])
def test_due_dates_follow_their_tightness_and_range(tightness, due_range):
    shop = generate_shop(400, 3, tightness=tightness, due_range=due_range)
    shares = shop.due / shop.lower_bound
    assert shares.mean() == pytest.approx(1 - tightness, abs=0.02)
    assert np.ptp(shares) == pytest.approx(due_range, abs=0.02)


def test_set_ups_come_by_family_or_for_each_machine():
    shop = generate_shop(12, 3, families=4, changeover=7)
    assert sorted(shop.families) == sorted(["F1", "F2", "F3", "F4"] * 3) != list(shop.families)
    assert set(shop.setups.flat) == {0, 7}
    assert generate_shop(5, 3, longest_setup=9, setups_by_machine=True).setups.shape == (3, 5, 5)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"tightness": 1.5}, "tightness must be a number from 0 to 1"),
        ({"release_range": float("nan")}, "release_range must be"),
        ({"families": 2001}, "families must be a whole number from 0 to 2,000"),
        ({"heaviest": 2.5}, "heaviest must be a whole number"),
        ({"longest_setup": 5, "setups_by_machine": True}, "1,000,000 times in all"),
    ],
)
def test_bad_rules_are_refused_before_anything_is_drawn(rules, message):
    with pytest.raises(BBEDAError, match=message):
        generate_shop(2000, 200, **rules)


@pytest.mark.parametrize("kind", MAP_KINDS)
@pytest.mark.parametrize("cities", [1, 2, 300])
def test_the_seed_fixes_a_map_within_its_square(kind, cities):
    points = generate_map(cities, 5, kind).points
    assert points.shape == (cities, 2) and 0 <= points.min() <= points.max() <= 1000
    assert np.array_equal(points, generate_map(cities, 5, kind).points)
    assert not np.array_equal(points, generate_map(cities, 6, kind).points)


def test_a_citys_nearest_neighbour_is_in_its_cluster():
    tour = generate_map(60, 1, "clustered", clusters=5)
    nearest, families = np.argsort(tour.distances)[:, 1], np.array(tour.families)
    assert len(set(families)) == 5 and np.mean(families[nearest] == families) > 0.95
