from statistics import mean, stdev

import numpy as np
import pytest

from bbeda_core import BBEDAError, Params, solve
from bbeda_core.engine import PARAMETERS
from bbeda_core.experiments.axis import SWEEP_POINTS, TUNING_POINTS, Axis
from bbeda_core.experiments.design import RunKey
from bbeda_core.experiments.runner import Runner
from bbeda_core.experiments.statistics import compare_settings
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.sweep import INVALID, TOUR_EXAMPLE, Sweep, sweep_design
from tests.made_up import made_up_sweep
from tests.studies import case, small_design

PLAIN = Params.preset("ac1", population=30)


def swept(params=PLAIN, seeds=range(4), **values):
    axes = [Axis(name, tried) for name, tried in values.items()]
    return Sweep(Runner().run(Study(sweep_design(axes, [case(), case("ta001")], seeds, params))))


@pytest.mark.parametrize(
    ("name", "text", "values"),
    [
        ("block_size", "5, 2;3 3", (2, 3, 5)),
        ("block_size", "2 : 8", (2, 3, 4, 5, 6, 7, 8)),
        ("w_dep_end", "0:1", (0, 0.25, 0.5, 0.75, 1)),
        ("w_dep_end", "0:0.3:0.1", (0, 0.1, 0.2, 0.3)),
        ("population", "10:1000", (10, 30, 100, 300, 1000)),
        ("refresh_threshold", "Never,0:10:5", (0, 5, 10, None)),
        ("mode", "mixed,AC1", ("ac1", "mixed")),
    ],
)
def test_values_are_read_as_people_write_them(name, text, values):
    assert Axis.read(name, text, SWEEP_POINTS, PLAIN).values == values


@pytest.mark.parametrize(
    "text",
    [
        *("3", "3,3", "0:4", "6:2", "2:", ":", "a,b", "1:2000:1"),
        *(f"2:4:{step}" for step in (0, -1, "x", "nan", "inf", 0.5, 1e-99, "1:1")),
    ],
)
def test_bad_values_are_refused(text):
    with pytest.raises(BBEDAError, match="block_size"):
        Axis.read("block_size", text, SWEEP_POINTS, PLAIN)


@pytest.mark.parametrize("points", [SWEEP_POINTS, TUNING_POINTS])
def test_the_usual_values_of_every_parameter_include_the_start_and_read_back(points):
    for name in PARAMETERS:
        axis = Axis.read(name, "", points, PLAIN)
        assert axis.index_of(PLAIN) is not None
        assert Axis.read(name, ", ".join(axis.texts), points, PLAIN) == axis


def test_a_cell_is_the_mean_of_its_own_runs_and_contradictions_are_left_out():
    sweep = swept(block_size=(2, 4), block_size_max=(3, None))
    assert sweep.grid.tolist() == [[0, 1], [INVALID, 2]]
    params = PLAIN.changed({"block_size": 4, "block_size_max": None})
    by_seed = [
        mean(
            solve(c.instance, params, seed=seed, chromosomes=300).gap
            for c in sweep.study.design.cases
        )
        for seed in range(4)
    ]
    middle, half = mean(by_seed), 3.182446 * stdev(by_seed) / 2  # Student's t for 4 values
    assert sweep.scores.intervals[2] == pytest.approx((middle, middle - half, middle + half, 4))
    table = sweep.scores.table(sweep.study, sweep.axes)
    assert table["gap"].is_monotonic_increasing and table.loc[2, "block_size_max"] == "off"


def test_a_seed_counts_only_once_it_has_run_on_every_instance():
    design = sweep_design([Axis("block_size", (2, 4))], [case(), case("ta001")], (1, 2), PLAIN)
    sweep = Sweep(Runner().run(Study(design), list(design.keys())[:3]))
    assert [score.runs for score in sweep.scores.intervals] == [1, 0]
    assert np.isnan(sweep.scores.means[1]) and "3 seeds" in sweep.findings()[0]


def test_findings_name_a_parameter_without_effect_and_unequal_work():
    assert "all 2 values gave the same makespan" in swept(segment_max=(0.5, 1)).findings()[0]
    _, idle, *others = swept(segment_max=(0.5, 1), elite_share=(0.1, 0.5)).findings()
    assert idle == f"{PARAMETERS['segment_max'].label} changed no result here."
    assert not any("changed no result" in finding for finding in others)
    noise, effort = swept(seeds=range(12), local_search=("none", "mehbsa")).findings()
    assert noise.startswith("local_search=mehbsa is clearly best.")
    assert "times the evaluations" in effort


@pytest.mark.parametrize(
    ("means", "winner", "verdict"),
    [
        ([5.1, 5, 5.2], None, "No clear difference between the 3 values: over 6 seeds"),
        (
            [5.1, 30, 5],
            None,
            "No clear difference at the top, between block_size=2 and block_size=4. "
            "The other value is clearly worse.",
        ),
        (
            [30, 5, 15],
            1,
            "block_size=3 is clearly best. It ends 10.0 points better than the next, "
            "block_size=4, in 6 of 6 seeds.",
        ),
    ],
)
def test_the_verdict_names_a_best_value_only_if_all_others_are_clearly_worse(
    means, winner, verdict
):
    noise = np.array([[1, -1, 0] * 2, [0, 1, -1] * 2, [-1, 0, 1] * 2])
    sweep = made_up_sweep(noise + np.array(means)[:, None], block_size=(2, 3, 4))
    assert sweep.winner == winner and sweep.findings()[0].startswith(verdict)


@pytest.mark.parametrize(
    ("axes", "algorithm", "cause"),
    [
        ([Axis("block_size_max", (1, 2))], "bbeda", "None of these values.*block_size_max must"),
        ([Axis("block_size", (1, 2))], "eda", "eda does not use block_size"),
        ([Axis("block_size", (1, 2))] * 2, "bbeda", "varied twice"),
        ([Axis("block_size", (1, 2))] * 3, "bbeda", "one or two"),
        ([Axis(name, range(1, 41)) for name in ("population", "block_size")], "bbeda", "not 1,600"),
    ],
)
def test_a_senseless_sweep_is_refused(axes, algorithm, cause):
    with pytest.raises(BBEDAError, match=cause):
        sweep_design(axes, [case()], [1], PLAIN, algorithm)


@pytest.mark.parametrize("axes", [None, [], 3, [["x", [1, 2]]], [["population", [1, 2]]]])
def test_a_file_whose_details_are_not_a_sweep_is_refused(axes):
    with pytest.raises(BBEDAError):
        Sweep(Study(small_design(kind="sweep", details={"axes": axes})))


def test_w_dep_sets_both_ends_of_the_ramp():
    axis = Axis.read("w_dep", "0, 1", SWEEP_POINTS, Params())
    design = sweep_design([axis], [case()], [1], Params())
    assert [(s.label, s.params.w_dep_start, s.params.w_dep_end) for s in design.settings] == [
        ("w_dep=0", 0, 0),
        ("w_dep=1", 1, 1),
    ]
    assert axis.index_of(Params(w_dep_start=0, w_dep_end=1)) is None
    with pytest.raises(BBEDAError, match="w_dep_end is varied twice"):
        sweep_design([axis, Axis("w_dep_end", (0, 1))], [case()], [1], Params())


@pytest.mark.slow
def test_on_the_map_two_corners_differ_beyond_noise():
    design = TOUR_EXAMPLE.design(range(1, 7))
    labels = [setting.label for setting in design.settings]
    corners = {
        name: labels.index(name) for name in ("w_dep=0.9 block_size=2", "w_dep=0 block_size=8")
    }
    keys = [RunKey(corner, 0, seed) for corner in corners.values() for seed in design.seeds]
    gaps = Runner(1).run(Study(design), keys).gaps()
    found = compare_settings({name: gaps[corner] for name, corner in corners.items()})
    assert found.winner == "w_dep=0.9 block_size=2"
