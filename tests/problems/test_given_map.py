"""Maps from arrays, lists and DataFrames."""

from itertools import pairwise, permutations
from math import dist

import numpy as np
import pandas as pd
import pytest

from bbeda_core import BBEDAError, evaluate, load_instance, load_run, plot, save_run, solve
from bbeda_core.problems.tour.tour import Tour
from bbeda_core.storage import library
from bbeda_core.storage.problem_record import same_problem

NAMES = ("Ulm", "Bonn", "Kiel", "Jena", "Hof", "Trier")
XY = np.random.default_rng(1).random((6, 2))
POINTS = pd.DataFrame(XY, NAMES, ["x", "y"])
ONE_WAY = np.random.default_rng(2).random((6, 6)) * (1 - np.eye(6))
MATRIX = pd.DataFrame(ONE_WAY, NAMES, NAMES)
MIXED = [3, 0, 5, 1, 4, 2]


@pytest.mark.parametrize(
    ("xy", "named"),
    [
        (XY, False),
        (XY.tolist(), False),
        (zip(*XY.T, strict=True), False),
        (pd.DataFrame(XY), False),
        (POINTS.to_dict("records"), False),
        (POINTS, True),
        (POINTS[["y", "x"]].assign(people=9), True),
        (POINTS.set_axis(["east", "north"], axis=1).reset_index(), True),
        (dict(zip(NAMES, XY, strict=True)), True),
    ],
)
def test_every_kind_of_table_gives_the_same_points(xy, named):
    tour = Tour.from_points(xy)
    assert tour.points.tolist() == XY.tolist()
    assert tour.job_names == (NAMES if named else tuple("123456"))


def test_latitude_and_longitude_are_found_by_title():
    frame = pd.DataFrame({"lon": [0.5, 90.5], "Lat": [0, 0]})
    tour = Tour.from_points(frame)
    assert evaluate(tour, [0, 1]).cost == pytest.approx(np.pi * 6371) and "kilometres" in str(tour)
    assert evaluate(Tour.from_points(frame, metric="euclidean"), [0, 1]).cost == 180


@pytest.mark.parametrize(
    ("distances", "named"),
    [
        (ONE_WAY, False),
        ((ONE_WAY + np.diag([np.inf, np.nan, -1, 5, 0, 0])).tolist(), False),
        (pd.DataFrame(ONE_WAY)[MIXED], False),
        (MATRIX.iloc[:, MIXED], True),
        (MATRIX.iloc[:, MIXED].reset_index(), True),
        (MATRIX.reset_index(drop=True), True),
        (pd.DataFrame(ONE_WAY, NAMES), True),
        (MATRIX.to_dict("records"), True),
        ({a: {b: MATRIX.loc[a, b] for b in NAMES[::-1] if a != b} for a in NAMES}, True),
    ],
)
def test_every_kind_of_matrix_gives_the_same_distances(distances, named):
    tour = Tour.from_matrix(distances)
    assert tour.cost_in_units(tour.distances) == pytest.approx(ONE_WAY, abs=1e-8)
    assert tour.job_names == (NAMES if named else tuple("123456"))
    assert "was rounded to 8 decimals" in tour.notices[-1]


@pytest.mark.parametrize(
    ("tour", "between"),
    [
        (Tour.from_points(POINTS, "mine"), lambda a, b: dist(XY[a], XY[b])),
        (Tour.from_matrix(MATRIX.iloc[:, MIXED], "mine"), lambda a, b: ONE_WAY[a, b]),
    ],
)
def test_a_map_is_solved_shown_and_stored(tour, between, tmp_path):
    rounds = (pairwise((0, *rest, 0)) for rest in permutations(range(1, 6)))
    least = min(sum(between(*edge) for edge in edges) for edges in rounds)
    result = solve(tour, chromosomes=1_000)
    assert result.cost == pytest.approx(least, rel=2e-7)
    assert evaluate(tour, tour.solve_exactly()).cost == result.cost
    assert "Ulm" in str(result) and "Ulm" in plot(result).to_json()
    save_run(result, tmp_path / "run")
    assert same_problem(load_run(tmp_path / "run").instance, tour)
    assert same_problem(load_instance(library.add(tour).name), tour)


def test_a_huge_distance_for_a_missing_road_costs_only_the_decimals_that_it_must():
    tour = Tour.from_matrix([[0, 1 / 3, 1e12], [1 / 3, 0, 1 / 3], [1 / 3, 1 / 3, 0]])
    assert evaluate(tour, [0, 1, 2]).cost == 0.999999 and "6 decimals" in tour.notices[-1]


@pytest.mark.parametrize(
    ("make", "given", "message"),
    [
        (Tour.from_matrix, MATRIX.rename(columns={"Hof": "Haf"}), "missing 'Hof'; unknown 'Haf'"),
        (Tour.from_matrix, MATRIX.iloc[:, :5], "missing 'Trier'"),
        (Tour.from_matrix, pd.DataFrame(XY), "each city, not 6 × 2"),
        (Tour.from_matrix, [[0, np.nan], [1, 0]], "From city 1 to city 2: 'nan' is not a number"),
        (Tour.from_matrix, [[0, 1], [np.inf, 0]], "From city 2 to city 1: 'inf'"),
        (Tour.from_matrix, -MATRIX, "cannot be negative"),
        (Tour.from_matrix, [], "1 to 1,000 cities"),
        (Tour.from_points, POINTS.where(POINTS < 0.95), "City 1: a coordinate"),
        (Tour.from_points, XY.T, "two coordinates"),
        (Tour.from_points, [[0, 0], [1]], "City 2 has 1 coordinates"),
        (Tour.from_points, {"x": [0, 1], "y": [2, 3]}, "keys of a dict are cities"),
        (Tour.from_points, "island", "load_instance"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(make, given, message):
    with pytest.raises(BBEDAError, match=message):
        make(given)
