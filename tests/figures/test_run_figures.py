"""The Run page's figures, against what the run itself holds."""

import json
from itertools import pairwise

import numpy as np
import plotly.graph_objects as go
import pytest

from bbeda_core import Instance, Params, load_instance, solve
from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.engine import Budget
from bbeda_core.figures import style
from bbeda_core.figures.archive_strip import archive_strip
from bbeda_core.figures.convergence import convergence
from bbeda_core.figures.curves import AXES, MOST_POINTS, axis_end, curves_of
from bbeda_core.figures.gantt import gantt
from bbeda_core.figures.learning import learning, ramp
from bbeda_core.figures.matrix import matrix
from bbeda_core.problems.flowshop.schedule import Schedule

SHOP = Instance.from_times([["1.5", 2], [3, "0.25"], [1, 1]], job_names=["a", "b", "<i>"])


def trace(figure, name):
    return next(trace for trace in figure["data"] if trace.get("name") == name)


def outlined_cells(figure, name="Blocks"):
    line = trace(figure, name)
    centres = (line[axis].reshape(-1, 6)[:, :4].mean(axis=1) for axis in "yx")
    return list(zip(*centres, strict=True))


@pytest.fixture(scope="module")
def result():
    params = Params(local_search_start=0.5)
    changes = {5: params.changed({"block_size": 4})}
    return solve(load_instance("ta001"), params, chromosomes=2_000, changes=changes)


def test_gantt_bars_are_the_schedule_in_the_users_unit():
    figure = gantt(Schedule.of(SHOP, [2, 0, 1]), critical_path=True)
    bars, path = trace(figure, "Operations"), trace(figure, "Critical path")
    assert bars["base"].tolist() == [0, 1, 1, 2.5, 2.5, 5.5]
    assert (bars["base"] + bars["x"]).tolist() == [1, 2, 2.5, 4.5, 5.5, 5.75]
    assert bars["text"][::2] == ["&lt;i&gt;", "a", "b"]
    assert path["x"].tolist() == [0, 1, 1, 2.5, 2.5, 5.5, 5.5, 5.75]


def test_gantt_outlines_only_blocks_that_stand_in_their_place():
    schedule = Schedule.of(SHOP, [2, 0, 1])
    line = trace(gantt(schedule, [style.Span(1, (0, 1)), style.Span(0, (0, 1))]), "Block")
    assert np.isnan(line["x"]).sum() == 1
    assert (np.nanmin(line["x"]), np.nanmax(line["x"])) == (1, 5.75)


def test_a_large_gantt_chart_is_small_and_ends_at_the_makespan():
    schedule = Schedule.of(load_instance("ta111"), range(500))
    figure = gantt(schedule)
    assert max(row["x"].max() for row in figure["data"]) == schedule.makespan
    assert len(style.to_json(figure)) < 400_000


def test_reordering_a_matrix_moves_cells_labels_and_outlines_together():
    values, order, block = np.arange(9).reshape(3, 3), [2, 0, 1], style.Span(1, (0, 1))
    dominance = matrix(SHOP, values, "dominance", [block], order=order)
    dependency = matrix(SHOP, values, "dependency", [block], order=order)
    assert dominance["data"][0]["z"].tolist() == [[6, 7, 8], [0, 1, 2], [3, 4, 5]]
    assert dependency["data"][0]["z"].tolist() == [[8, 6, 7], [2, 0, 1], [5, 3, 4]]
    assert outlined_cells(dominance) == [(2, 2), (3, 3)]
    assert outlined_cells(dependency) == [(2, 3)]
    assert dependency["layout"]["xaxis"]["labelalias"] == {"1": "&lt;i&gt;", "2": "a", "3": "b"}


def test_a_coarse_matrix_loses_no_peak():
    values = np.zeros((500, 500))
    values[499, 6] = 0.5
    cells = matrix(load_instance("ta111"), values, "dominance", coarse=True)["data"][0]
    (row,), (column,) = np.nonzero(cells["z"])
    assert cells["z"].size < 20_000
    assert abs(cells["y0"] + row * cells["dy"] - 500) < cells["dy"] / 2
    assert abs(cells["x0"] + column * cells["dx"] - 7) < cells["dx"] / 2


def test_the_strip_puts_each_blocks_jobs_at_its_positions_in_their_gantt_colours(result):
    frame = result.history.latest
    tiles = trace(archive_strip(result.instance, frame), "Blocks")
    expected = {
        start + offset + 1: str(job + 1)
        for start, jobs in zip(
            archive_of(frame).blocks.starts, archive_of(frame).blocks.jobs, strict=True
        )
        for offset, job in enumerate(jobs)
        if job >= 0
    }
    assert expected and dict(zip(tiles["x"], tiles["text"], strict=True)) == expected
    bars = trace(gantt(Schedule.of(result.instance, frame.sequence)), "Operations")
    colours = dict(zip(bars["text"], bars["marker"]["color"], strict=True))
    assert [colours[job] for job in tiles["text"]] == tiles["marker"]["color"].tolist()


def test_a_long_strip_names_the_best_sequence():
    run = solve(load_instance("ta111"), Params(population=2, local_search="none"), chromosomes=4)
    row = trace(archive_strip(run.instance, run.history.latest), "Best sequence")
    assert row["text"][0].tolist() == [str(job + 1) for job in run.sequence]


@pytest.mark.parametrize("against", AXES)
def test_the_curve_is_the_history_with_its_events_marked(result, against):
    figure, frames = convergence(result, against=against), result.history.frames
    x = [getattr(frame, against) for frame in frames]
    assert trace(figure, "Best")["x"].tolist() == x
    assert trace(figure, "Best")["y"].tolist() == [frame.best for frame in frames]
    assert trace(figure, "Mean")["y"].tolist() == [frame.mean for frame in frames]
    assert trace(figure, "Optimum 1278")["y"].tolist() == [1278, 1278]
    assert figure["layout"]["xaxis"]["range"][1] >= x[-1]
    marks = {note["text"]: note["x"] for note in figure["layout"]["annotations"]}
    assert marks == {"Block size 4": x[4], "Local search starts": x[9]}


def test_a_late_first_block_and_a_change_of_preset_are_put_in_words():
    changes = {2: Params.preset("ac1")}
    run = solve(load_instance("ta001"), Params.preset("ac2"), chromosomes=2_000, changes=changes)
    assert [note["text"] for note in convergence(run)["layout"]["annotations"]] == ["Preset ac1"]
    first, last = (archive_strip(run.instance, run.history.at(g))["layout"] for g in (1, 19))
    assert "No block" in first["annotations"][0]["text"] and not last["annotations"]


def test_a_long_curve_is_thinned_but_keeps_both_ends_and_fills_its_axis():
    search = BBEDA(SHOP, Params(population=2, local_search="none"), Budget("chromosomes", 10**9))
    for _ in range(1_200):
        search.step()
    curves = curves_of(search.history)
    generations = curves["generation"].tolist()
    assert len(generations) <= MOST_POINTS
    assert generations[:3] == [0, 1, 2] and generations[-1] == 1_199
    assert all(a < b for a, b in pairwise(generations))
    assert curves["best"][-1] == search.history.latest.best / 100
    assert 1_199 <= axis_end(search.result(), "generation") <= 2 * 1_199


def test_the_ramp_is_drawn_as_set():
    line = ramp(Params(w_dep_start=0.9, w_dep_end=0.1, w_dep_ramp="step"))["data"][0]
    assert line["y"] == pytest.approx(np.where(line["x"] < 0.5, 0.9, 0.1))


@pytest.mark.parametrize("times", [[[0]], [[2, 3]], [["0.5"], [1]]])
def test_every_figure_of_a_tiny_run_is_valid_plotly(times):
    instance = Instance.from_times(times)
    run = solve(instance, chromosomes=300)
    frame = run.history.latest
    blocks, counts = style.placed(archive_of(frame).blocks), counts_of(frame).matrices()
    for figure in (
        convergence(run, ends=True, rewound_to=frame),
        learning(run, rewound_to=frame),
        matrix(instance, counts.dependency, "dependency", blocks, counts=True),
        archive_strip(instance, frame),
        gantt(Schedule.of(instance, frame.sequence), blocks, critical_path=True),
    ):
        assert go.Figure(json.loads(style.to_json(figure))).data


def test_on_a_log_axis_the_curve_is_its_gap_and_the_optimum_lies_on_the_floor(result):
    figure = convergence(result, log_gap=True)
    axis, best = figure["layout"]["yaxis"], trace(figure, "Best")
    gaps = [100 * (frame.best / 1278 - 1) for frame in result.history.frames]
    assert axis["type"] == "log" and best["customdata"] == pytest.approx(gaps)
    floor = trace(figure, "Optimum 1278")["y"][0]
    assert (axis["tickvals"][0], axis["ticktext"][0]) == (floor, "0%") and 0 < floor < 100 / 1278
    assert best["y"] == pytest.approx(np.maximum(gaps, floor))
    assert 10 ** axis["range"][0] < best["y"].min() < max(gaps) < 10 ** axis["range"][1]


def test_a_best_cost_of_0_has_no_gap_and_keeps_a_plain_axis():
    shop = SHOP.changed(objective="tardiness", due=[99] * 3).replaced(best_known=0)
    figure = convergence(solve(shop, chromosomes=300), log_gap=True)
    assert "type" not in figure["layout"]["yaxis"] and not trace(figure, "Best")["y"].any()
    assert trace(figure, "Best known 0.00")


def test_a_proof_ends_the_axis_and_draws_the_optimum():
    search = BBEDA(SHOP, Params(), Budget("chromosomes", 100_000), 1)
    for _ in range(4):
        search.step()
    result = search.result()
    assert convergence(result)["layout"]["xaxis"]["range"][1] > 500
    result.history.proven = True
    figure = convergence(result)
    assert [figure["layout"]["xaxis"][part] for part in ("range", "dtick")] == [[0, 3], 1]
    assert trace(figure, f"Optimum {result.cost:.2f}")["y"].tolist() == [result.cost] * 2
    assert not [line for line in figure["data"] if "bound" in line["name"]]


def test_a_result_has_the_published_bound_where_that_is_the_stronger():
    shop = load_instance("ta051")
    assert solve(shop, chromosomes=100).lower_bound > shop.lower_bound


def test_a_lower_bound_is_named_only_while_the_optimum_is_unknown(result):
    def bounds(run):
        return [line["name"] for line in convergence(run)["data"] if "bound" in line["name"]]

    assert not bounds(result)
    assert bounds(solve(SHOP, chromosomes=100)) == [f"Lower bound {SHOP.lower_bound / 100:g}"]
