"""Penalties do not flatten the convergence chart, and other charts stay as they are."""

import json
from math import inf

import numpy as np
import plotly.graph_objects as go
import pytest

from bbeda_core import Params, Problem, load_instance, solve
from bbeda_core.experiments.preview import Band
from bbeda_core.figures import style
from bbeda_core.figures.convergence import convergence
from bbeda_core.figures.curves import curves_of
from bbeda_core.figures.penalties import without_penalties
from bbeda_core.figures.setting_curves import SettingCurves
from bbeda_core.problems.tour.tour import Tour

PLAIN = Problem.from_function(lambda order: 200 + order[0], 6, best_known=200)
RESULT = solve(PLAIN, chromosomes=200)
PENALTIES = [1e5, 1e9, 1.7e308, inf]
X = np.arange(6.0)


def run(best, mean=None):
    best = np.array(best, float)
    mean = best if mean is None else np.array(mean, float)
    return {"generation": X[: len(best)], "best": best, "mean": mean, "spread": np.zeros(len(best))}


def drawn(*settings, **options):
    figure = convergence(RESULT, settings=settings, **options)
    json.dumps(figure["layout"], allow_nan=False)
    assert go.Figure(json.loads(style.to_json(figure))).data
    assert not any(np.isinf(trace["y"]).any() for trace in figure["data"])
    notes = [note["text"] for note in figure["layout"]["annotations"]]
    return figure["layout"]["yaxis"].get("range"), {t["name"]: t for t in figure["data"]}, notes


@pytest.mark.parametrize("penalty", PENALTIES)
@pytest.mark.parametrize("first", [0, 2])
def test_a_run_fills_the_chart_from_its_first_allowed_cost(penalty, first):
    best = [penalty] * first + [270, 260, 250, 230, 220, 210][first:]
    mean = [penalty, penalty, 280, penalty / 9, 240, 215]
    (bottom, top), traces, notes = drawn(SettingCurves(run=run(best, mean)))
    assert 180 < bottom < 200 and 280 < top < 300 and "Penalties are not drawn" in notes
    assert traces["Best"]["y"].tolist() == best[first:] and traces["Best"]["x"][0] == first
    assert np.isnan(traces["Mean"]["y"][-3]) and traces["Spread"]["x"].tolist() == [4, 5]


@pytest.mark.parametrize("penalty", [*PENALTIES, np.nan])
@pytest.mark.parametrize("view", [{}, {"ends": True}, {"log_gap": True}])
def test_a_pair_stays_readable_while_some_seeds_have_only_penalties(penalty, view):
    def band(*counts):
        costs = [260, 250, 240, 230, 220, 210]
        edges = ([penalty] * n + [c + 9 * k for c in costs[n:]] for k, n in enumerate(counts))
        return Band(X, *map(np.array, edges))

    a = SettingCurves("A", "a", band=band(1, 3, 6), event="mined", event_times=[0, 4])
    b = SettingCurves("B", "b", run([penalty, 255, 215]), band(0, 1, 2))
    rewound = RESULT.history.latest._replace(best=penalty if penalty == penalty else inf)
    (bottom, top), traces, _ = drawn(a, b, rewound_to=rewound, **view)
    if "log_gap" in view:
        bottom, top = (200 + 2 * 10**power for power in (bottom, top))
    assert 180 < bottom < 210 and 255 < top < 300
    assert traces["Mining"]["x"].tolist() == [4]


@pytest.mark.parametrize("view", [{}, {"ends": True}, {"log_gap": True}])
def test_a_run_without_any_allowed_sequence_says_so(view):
    _, traces, notes = drawn(SettingCurves(run=run([inf] * 3)), **view)
    assert notes == ["No allowed sequence was found."] and not len(traces["Best"]["y"])


def test_a_penalty_for_each_violation_and_a_missing_road_are_recognised():
    assert drawn(SettingCurves(run=run([7e9, 3e9, 1e9 + 230, 1e9 + 220, 210])))[0][1] < 220
    rng = np.random.default_rng(1)
    roads = np.where(rng.random((12, 12)) < 0.5, 10**9, rng.integers(1, 99, (12, 12)))
    result = solve(Tour.from_matrix(roads), chromosomes=2_000)
    bottom, top = convergence(result)["layout"]["yaxis"]["range"]
    assert bottom < result.cost < top < 12 * 99


@pytest.mark.parametrize(
    "best", [[900, 40, 1, 0], [500, 0], [-3, -80, -9_000], [9, 0.2, 1e-3, 3e-6, 2e-6, 1e-6], [5, 5]]
)
def test_steep_progress_is_no_penalty(best):
    assert not without_penalties([SettingCurves(run=run(best))], PLAIN).hidden


@pytest.mark.parametrize("name", ["ta001", "joinery", "valleys", "links"])
def test_ordinary_runs_have_no_penalties(name):
    result = solve(load_instance(name), Params(), chromosomes=1_000)
    settings = [SettingCurves(run=curves_of(result.history))]
    assert without_penalties(settings, result.instance) == (settings, None, False)


def test_a_mean_far_above_the_best_is_no_penalty():
    quartic = Problem.from_function(lambda order: ((order - np.arange(12)) ** 4).sum(), 12)
    assert "range" not in convergence(solve(quartic, evaluations=2_000))["layout"]["yaxis"]


def test_a_modest_penalty_is_recognised_when_it_returns_to_the_population():
    curves = run([270, 260, 250, 230, 220, 210], [9_000, 1_500, 280, 1_300, 240, 215])
    assert drawn(SettingCurves(run=curves))[0][1] < 300
