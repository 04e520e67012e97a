"""The algorithm menu, the examples, and what the Run page says about the best cost."""

import pytest

from bbeda_core import load_instance, solve
from bbeda_core.engine import ALGORITHMS, PARAMETERS
from tests.pages.test_run_page import charts, metrics, press, url_keys


def choose_algorithm(app, name):
    app.session_state["algorithm-menu"] = True
    app.run().button(f"algorithm-{name}").click()
    app.session_state["algorithm-menu"] = True
    app.run()
    assert not app.exception and not app.session_state["algorithm-menu"]


def test_each_algorithm_starts_from_its_own_defaults_and_shows_only_its_own_parts(open_app):
    app = open_app(algorithm="ga", population=7)
    for name, kind in ALGORITHMS.items():
        if not kind.population_based:
            continue
        choose_algorithm(app, name)
        app.session_state["more"] = True
        app.run()
        now = app.session_state["setting"]
        assert (now.algorithm, now.params) == (name, kind.preset())
        keys = {getattr(element, "key", None) for element in app.sidebar}
        known = {*PARAMETERS, *kind.parameters}
        assert {each for each in known if f"setting-{each}" in keys} == set(kind.parameters)
        press(app, "run-step", until="paused")
        views = {"positions"} if kind.definition else set(kind.views)
        assert charts(app).keys() - {"curve", "gantt", "archive", "w-dep-ramp"} == views


def test_an_algorithm_without_presets_can_go_back_to_its_defaults(open_app):
    app = open_app(algorithm="ga", population=7)
    assert "setting-preset" not in [box.key for box in app.selectbox]
    app.button("setting-defaults").click().run()
    assert url_keys(app) == {"instance": "ta030", "algorithm": "ga"}


@pytest.mark.parametrize(
    ("link", "metric"),
    [
        ({"instance": "bakery"}, "optimal"),
        ({"instance": "bakery", "preset": "tuned", "objective": "flowtime"}, "optimal"),
        ({"instance": "ta030", "preset": "ac1"}, "gap"),
        ({"instance": "ta030", "preset": "ac1", "objective": "flowtime", "no_wait": 1}, "bound"),
    ],
)
def test_the_page_says_the_most_that_is_known_of_the_best_cost(open_app, link, metric):
    app = open_app(**link, chromosomes=500, pace="max")
    press(app, "run-start", until="finished")
    assert metrics(app).keys() & {"optimal", "gap", "bound"} == {metric}


@pytest.mark.parametrize("algorithm", ["bbeda", "gomea", "preda"])
def test_until_the_user_chooses_the_pace_lets_a_run_be_watched(open_app, algorithm):
    pace = open_app(algorithm=algorithm, chromosomes=4_000).selectbox("pace").value
    run = solve(load_instance("ta030"), algorithm=algorithm, chromosomes=4_000)
    assert 10 < run.history.latest.generation / float(pace) < 45


def test_a_run_of_hours_says_so_before_it_starts(open_app):
    assert not open_app().info
    assert "this run may take" in open_app(chromosomes=10**10).info[0].value


def test_an_example_takes_its_setting_and_runs(open_app):
    app = open_app(pace="max")
    press(app, "example-early", until="finished")
    app.run()  # The run may have ended while the page was drawn.
    assert url_keys(app)["preset"] == "ac1" and metrics(app)["chromosomes"] == "10,000"


def test_a_link_holds_several_limits_and_grafts_patience_is_none_of_them(open_app):
    link = {"evaluations": "900000", "seconds": "50", "budget-patience": "2", "patience": "7"}
    app = open_app(**link, instance="bakery", preset="graft", pace="max")
    now = app.session_state["setting"]
    assert now.budget.limits == {"evaluations": 900_000, "seconds": 50, "patience": 2}
    assert now.params.patience == 7 and url_keys(app).items() >= link.items()
    press(app, "run-start", until="finished")
    assert int(metrics(app)["generation"]) < 50
    app.button("setting-other-limits").click().run()
    assert link.keys() & url_keys(app).keys() == {"evaluations", "patience"}
