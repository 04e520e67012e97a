from functools import cache

import numpy as np
import pytest
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from bbeda_core import load_instance, solve
from bbeda_core.algorithms.baselines import mallows
from bbeda_core.algorithms.baselines.gomea import tree_of
from bbeda_core.engine import ALGORITHMS
from bbeda_core.figures import style
from bbeda_core.figures.models import branches, model_figures
from bbeda_core.storage.run_file import run_from_bytes, run_to_bytes
from tests.strategies import one_of_each

SHOP = load_instance("ta011")


@cache
def run(algorithm):
    return solve(SHOP, algorithm=algorithm, evaluations=3000)


def drawn(problem, algorithm, frame):
    figures = model_figures(problem, ALGORITHMS[algorithm], frame)
    return {view: style.to_json(draw()) for view, draw in figures.items()}


@pytest.mark.parametrize("algorithm", [name for name, kind in ALGORITHMS.items() if kind.views])
def test_a_model_is_drawn_before_the_run_changes_with_it_and_survives_a_file(algorithm):
    frames = run(algorithm).history.frames
    stored = run_from_bytes(run_to_bytes(run(algorithm))).history.frames
    middle = 2 * len(frames) // 3
    empty, earlier, last = (drawn(SHOP, algorithm, f) for f in (None, frames[middle], frames[-1]))
    assert tuple(last) == ALGORITHMS[algorithm].views
    assert all(empty[view] != last[view] for view in last)
    assert earlier != last or len(frames) < 5
    assert [drawn(SHOP, algorithm, stored[at]) for at in (middle, -1)] == [earlier, last]


@pytest.mark.parametrize("algorithm", ["jeda", "esgga", "gm-eda", "rk-eda", "gomea"])
def test_tiny_maps_are_drawn_in_their_own_words(algorithm):
    for cities in (1, 2, 5):
        tour = one_of_each(cities)["tour"]
        frame = solve(tour, algorithm=algorithm, evaluations=500).history.latest
        assert not any("Job" in chart for chart in drawn(tour, algorithm, frame).values())


def test_the_spread_is_how_often_samples_leave_the_centre():
    frame = run("gm-eda").history.latest
    centre, theta = frame.state["centre"], frame.state["theta"].astype(float)
    sampled = mallows.sample(centre, theta, np.random.default_rng(1).random((20_000, 20)))
    ranks = np.argsort(centre)[sampled]
    left = [np.mean(ranks[:, at] != ranks[:, at:].min(axis=1)) for at in range(20)]
    assert model_figures(SHOP, ALGORITHMS["gm-eda"], frame)["spread"]()["data"][0][
        "y"
    ] == pytest.approx(left, abs=0.015)


def test_the_branches_are_scipys_dendrogram():
    distances = np.random.default_rng(1).random(15 * 14 // 2)
    tree = tree_of(1 - squareform(distances))
    expected = hierarchy.dendrogram(hierarchy.linkage(distances, "average"), no_plot=True)
    x, y = (values.reshape(-1, 5) for values in branches(tree.joins))
    order = np.argsort(np.array(expected["dcoord"])[:, 1])
    assert tree.leaves.tolist() == expected["leaves"]
    assert x[:, :4] == pytest.approx(np.array(expected["icoord"])[order] / 10 + 0.5)
    assert 1 - y[:, 1] == pytest.approx(np.array(expected["dcoord"])[order, 1])


@pytest.mark.parametrize(("name", "every"), [("cannery", True), ("ta011", False)])
def test_a_matrix_labels_every_job_that_has_a_name(name, every):
    layout = model_figures(load_instance(name), ALGORITHMS["bbeda"], None)["dependency"]()["layout"]
    assert [layout[axis].get("dtick") == 1 for axis in ("xaxis", "yaxis")] == [every] * 2
    assert (layout["height"] > 300) == every
