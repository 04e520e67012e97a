"""The picture of a sequence, for each kind of problem."""

import json
from collections import Counter
from itertools import pairwise

import numpy as np
import plotly.graph_objects as go
import pytest

from bbeda_core import Instance
from bbeda_core.algorithms.bbeda.model import Snapshot
from bbeda_core.figures import style
from bbeda_core.figures.picture import best_picture, picture
from bbeda_core.figures.tour_map import EDGE_STEPS, MOST_EDGES, layout_of
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.tour.tour import Tour
from tests.figures.test_run_figures import trace
from tests.strategies import one_of_each

# In the order a, b, c they run at 1-3 and 3-4, 5-6 and 6-9, 6-8 and 9-10.
ORDERS = Instance.from_times(
    [[2, 1], [1, 3], [2, 1]],
    job_names="abc",
    objective="tardiness",
    due=[5, "7.5", 6],
    release=[1, 0, 2],
    families=["red", "blue", "blue"],
    changeover=2,
)
PENTAGON = Tour("five", np.array([[0, 0], [40, 0], [50, 30], [20, 50], [-10, 30]]))
ODD_ONES = {
    "one city": Tour("dot", np.zeros((1, 2))),
    "one place": Tour.from_matrix(np.zeros((3, 3), int)),
    "one way": Tour.from_matrix([[0, 1], [5, 0]]),
    "globe": Tour.from_points([[60, 170], [-20, -175], [0, 179]], metric="globe"),
    "none late": ORDERS.changed(due=[99, 99, 99]),
    "function": Problem.from_function(lambda order: order[0] / 3, 4),
}


def names(figure):
    return {each.get("name") for each in figure["data"]}


def notes(figure):
    return " ".join(note["text"] for note in figure["layout"]["annotations"])


def legs(figure, line):
    """The pairs of cities that a line joins, found by where they are drawn."""
    cities = trace(figure, "Cities")
    at = {point: city for city, point in enumerate(zip(cities["x"], cities["y"], strict=True))}
    stops = [at.get((float(x), float(y))) for x, y in zip(line["x"], line["y"], strict=True)]
    return [pair for pair in pairwise(stops) if None not in pair]


def test_a_gantt_chart_shows_set_ups_dates_and_who_is_late_by_how_much():
    figure = picture(ORDERS, [0, 1, 2], critical_path=True)
    setups, late = trace(figure, "Set-up"), trace(figure, "Late by")
    assert list(zip(setups["y"], setups["base"], setups["x"], strict=True)) == [
        (1, 3, 2),
        (2, 4, 2),
    ]
    assert trace(figure, "Released")["x"].tolist() == [1, 0, 2]
    assert trace(figure, "Due")["x"].tolist() == [5, 7.5, 6]
    assert dict(zip(late["customdata"], late["y"], strict=True)) == {"b": 1.5, "c": 4}
    assert trace(figure, "Late")["x"].reshape(-1, 3)[:, :2].tolist() == [[9, 7.5], [10, 6]]
    assert figure["layout"]["title"]["text"] == "Total tardiness 5.5, 2 of 3 late"
    assert late["text"] == ["b: +1.5", "c: +4.0"]
    assert "Critical path" not in names(figure)


def test_jobs_of_a_family_share_the_colour_that_it_is_named_after():
    figure = picture(ORDERS, [0, 1, 2])
    first, second, third = map(
        style.shade_colour, trace(figure, "Operations")["marker"]["color"][::2]
    )
    assert (
        first == trace(figure, "red")["line"]["color"]
        and np.argmax(bytearray.fromhex(first[1:])) == 0
    )
    assert second == third and np.argmax(bytearray.fromhex(second[1:])) == 2


@pytest.mark.parametrize(
    ("problem", "jobs", "places"),
    [
        (ORDERS, (0, 1), [1, 2]),
        (ORDERS, (1, 0), []),
        (ORDERS, (1, 2), []),
        (Tour.from_matrix([[0, 1, 2], [1, 0, 3], [2, 3, 0]]), (1, 0), [2, 1]),
        (Tour.from_matrix([[0, 1, 2], [9, 0, 3], [2, 3, 0]]), (1, 0), []),
        (Tour.from_matrix([[0, 1, 2], [9, 0, 3], [2, 3, 0]]), (1, 2), [2, 0]),
    ],
)
def test_a_floating_block_is_found_wherever_it_means_the_same(problem, jobs, places):
    assert style.places_in(problem, np.array([2, 0, 1]), style.Span(-1, jobs)) == places


def test_a_map_draws_the_tour_the_blocks_and_each_edge_as_wide_as_it_is_likely():
    elite = np.array([[0, 1, 2, 3, 4]] * 6 + [[0, 4, 3, 2, 1]] * 3 + [[0, 2, 1, 3, 4]], np.int16)
    dependency = Snapshot(5, (elite,)).matrices().probabilities()[1]
    figure = picture(PENTAGON, elite[-1], [style.Span(-1, (0, 4, 3, 2))], dependency=dependency)
    assert legs(figure, trace(figure, "Tour")) == [(0, 2), (2, 1), (1, 3), (3, 4), (4, 0)]
    assert legs(figure, trace(figure, "Block")) == [(0, 4), (4, 3)]
    assert legs(figure, trace(figure, "Block, off the tour")) == [(3, 2)]
    lines = [each for each in figure["data"] if each["name"].startswith("Edges")]
    drawn = {leg: step for step, line in enumerate(lines) for leg in legs(figure, line)}
    used = Counter(tuple(sorted(leg)) for row in elite.tolist() for leg in pairwise(row))
    assert drawn.keys() == used.keys()
    for leg, count in used.items():
        assert EDGE_STEPS[drawn[leg]] == min(step for step in EDGE_STEPS if step >= count / 10)
    widths = [line["line"]["width"] for line in lines]
    assert widths == sorted(widths) and widths[-1] > 8 * widths[0]


def test_a_large_map_keeps_its_likeliest_edges_and_stays_small():
    rng = np.random.default_rng(1)
    tour, dependency = Tour("large", rng.integers(0, 10**4, (500, 2))), np.full((500, 500), 0.001)
    dependency[499, 498] = 0.9
    figure = picture(tour, range(500), dependency=dependency)
    lines = [each for each in figure["data"] if each["name"].startswith("Edges")]
    assert sum(len(line["x"]) for line in lines) == 3 * MOST_EDGES and len(lines[-1]["x"]) == 3
    assert len(style.to_json(figure)) < 150_000


def test_a_bare_matrix_is_laid_out_by_its_distances_and_says_how_well():
    flat = Tour.from_matrix(PENTAGON.distances)
    points = layout_of(flat).points
    drawn = np.linalg.norm(points[:, None] - points, axis=2)
    assert drawn == pytest.approx(PENTAGON.distances, abs=1)
    equally_far = Tour.from_matrix(np.ones((8, 8), int))
    assert layout_of(flat).error < 0.01 < 0.2 < layout_of(equally_far).error
    assert "No coordinates" in notes(picture(flat, range(5)))
    assert "No coordinates" not in notes(picture(PENTAGON, range(5)))


def test_a_globe_has_north_up_and_is_not_cut_between_neighbours():
    (x, y) = layout_of(ODD_ONES["globe"]).points.T
    assert x[0] < x[2] < x[1] < x[0] + 20 and y[1] < y[2] < y[0]


def test_a_kind_of_problem_without_a_picture_of_its_own_gets_tiles(monkeypatch):
    monkeypatch.setattr(Tour, "picture_name", "new")
    figure = picture(PENTAGON, [4, 0, 1, 2, 3], dependency=np.eye(5), critical_path=True)
    assert trace(figure, "Sequence")["text"] == list("51234")
    assert trace(best_picture(PENTAGON, None), "Sequence")["text"] == list("12345")


@pytest.mark.parametrize("name", [*one_of_each(), *ODD_ONES])
def test_every_picture_is_valid_plotly_and_highlights_its_block(name):
    problem = (one_of_each() | ODD_ONES)[name]
    order = np.arange(problem.jobs)
    block = style.Span(-1, tuple(order[-2:]))
    edges = np.eye(problem.jobs, k=1)
    figure = picture(
        problem, order, [block], selected_block=block, selected_job=0, dependency=edges
    )
    assert {"Block", "Selected"} <= names(figure)
    assert go.Figure(json.loads(style.to_json(figure))).data


@pytest.mark.parametrize("name", [*one_of_each(), *ODD_ONES])
def test_before_a_run_every_picture_takes_its_title_and_height(name):
    layout = best_picture((one_of_each() | ODD_ONES)[name], None, title="Mine", height=171)[
        "layout"
    ]
    assert layout["height"] == 171 and layout["title"]["text"].startswith("Mine")
