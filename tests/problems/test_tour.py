from math import acos, asin, ceil, cos, radians, sin, sqrt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

from bbeda_core import BBEDAError
from bbeda_core.problems.tour.tour import Tour
from tests import oracles
from tests.strategies import tours


def straight(a, b):
    return sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2)


def pseudo_euclidean(a, b):
    exact = sqrt(((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2) / 10)
    return int(exact + 0.5) + (int(exact + 0.5) < exact)


def geographical(a, b):
    a, b = ([3.141592 * (int(x) + 5 * (x - int(x)) / 3) / 180 for x in p] for p in (a, b))
    q1, q2, q3 = cos(a[1] - b[1]), cos(a[0] - b[0]), cos(a[0] + b[0])
    return int(6378.388 * acos(0.5 * ((1 + q1) * q2 - (1 - q1) * q3)) + 1)


def haversine(a, b):
    (north, east), (other_north, other_east) = map(radians, a), map(radians, b)
    across = cos(north) * cos(other_north) * sin((east - other_east) / 2) ** 2
    return 2 * 6371 * asin(sqrt(sin((north - other_north) / 2) ** 2 + across))


FORMULAS = {
    "euclidean": lambda a, b: int(straight(a, b) + 0.5),
    "ceiling": lambda a, b: ceil(straight(a, b)),
    "att": pseudo_euclidean,
    "geo": geographical,
}


@pytest.mark.parametrize("metric", FORMULAS)
def test_distances_follow_tsplibs_formulas(metric):
    drawn = np.random.default_rng(1).uniform(-1, 1, (30, 2)) * [89, 179]
    points = [[0, 0], [3, 4], [1.5, 2], [30, 10], *drawn.round(2).tolist()]
    expected = [[FORMULAS[metric](a, b) if a is not b else 0 for b in points] for a in points]
    assert Tour("", points, metric).distances.tolist() == expected


@pytest.mark.parametrize("width", [0.00005, 0.01, 1, 40])
def test_distances_on_the_globe_are_right_for_a_yard_and_for_a_continent(width):
    points = (48 + np.random.default_rng(1).uniform(0, width, (12, 2))).tolist()
    tour = Tour.from_points(points, metric="globe")
    expected = np.array([[haversine(a, b) for b in points] for a in points])
    assert np.abs(tour.cost_in_units(tour.distances) - expected).max() < expected.max() / 10_000


@pytest.mark.parametrize("unit", [1e-4, 1, 1e7])
def test_a_map_is_as_exact_in_any_unit(unit):
    tour = Tour.from_points(unit * np.array([[0, 0], [1, 0], [0, 1]]))
    length = tour.cost_in_units(tour.cost_of([0, 1, 2]))
    assert length == pytest.approx(unit * (2 + sqrt(2)), rel=1e-4)


@given(tours(jobs=(1, 6)))
def test_lengths_equal_the_oracle_and_the_bound_is_below_the_least(tour):
    order = np.arange(tour.jobs)[::-1]
    assert tour.cost_of(order) == tour.cost_of(np.roll(order, 2)) == oracles.cost(tour, order)
    assert tour.lower_bound <= oracles.least_cost(tour)


def test_a_matrix_keeps_its_decimals_and_directions_whatever_its_diagonal_holds():
    rows = [[np.inf, 1.5, 2], [3, None, 4], [5, 6.25, -1]]
    for tour in map(Tour.from_matrix, (rows, pd.DataFrame(rows))):
        assert not tour.symmetric
        assert [tour.format_cost(tour.cost_of(o)) for o in ([0, 1, 2], [2, 1, 0])] == [
            "10.50",
            "11.25",
        ]


def test_the_fingerprint_follows_the_distances_alone():
    tour = Tour("a", [[0, 0], [3, 4], [6, 0]])
    assert tour.fingerprint == Tour.from_matrix(tour.distances, "b", "xyz").fingerprint
    assert tour.fingerprint != tour.replaced(metric="att").fingerprint
    solved = tour.replaced(best_known=5, proven_optimal=True)
    assert solved.replaced(name="b").proven_optimal and not solved.replaced(metric="att").best_known


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Tour.from_points([[0, 0]], metric="road"), "no metric 'road'"),
        (lambda: Tour.from_points([[0, 0, 0]]), "two coordinates"),
        (lambda: Tour.from_points([[0, 0], [np.nan, 1]]), "City 2: a coordinate"),
        (lambda: Tour.from_points([[0, 0], [139, 35]], metric="globe"), "City 2: a latitude"),
        (lambda: Tour.from_points(np.zeros((2001, 2))), "1 to 2,000 cities"),
        (lambda: Tour.from_points([[0, 0]], city_names="ab"), "2 city names for 1"),
        (lambda: Tour.from_matrix(5), "a row and a column for each"),
        (lambda: Tour.from_matrix([[0, 1], [1]]), "a row and a column for each"),
        (lambda: Tour.from_matrix([[0, -1], [1, 0]]), "From city 1 to city 2.*negative"),
        (lambda: Tour.from_matrix([[0, 2**61], [2**61, 0]]), "add up to over"),
        (lambda: Tour.from_matrix([[]] * 1001), "1 to 1,000 cities"),
    ],
)
def test_a_bad_map_is_refused_with_its_cause(make, message):
    with pytest.raises(BBEDAError, match=message):
        make()
