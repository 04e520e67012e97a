"""A plug-in in the app: its widgets, links, edits and mistakes."""

import sys

import pytest

from bbeda_core import load_instance
from bbeda_core.experiments.competitors import comparison_design, parse_setting
from bbeda_core.experiments.design import Case
from bbeda_core.experiments.runtime_estimate import estimate_seconds
from bbeda_core.experiments.study import Study
from bbeda_core.plugin_files import load_files
from pages.parts.learn.url_state import _KEYS as LEARN_KEYS
from pages.parts.setting import OTHER_URL_KEYS
from pages.serving.session import close_registry
from tests.pages.test_run_page import charts, labels, metrics, press, url_keys, verdict, warnings
from tests.plugins.example import EDIT, least_cost, write
from tests.plugins.test_stored import RUN
from tests.servers import eventually

SHORT = {"instance": "ta001", "algorithm": "mine", "evaluations": "30", "pace": "max"}
ONE, TWO = (str(least_cost(load_instance("ta001"), 1, 30, draws)) for draws in (1, 2))


@pytest.fixture(autouse=True)
def empty_server(monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    close_registry()
    yield
    close_registry()


@pytest.fixture
def edit(tmp_path):
    load_files([write(tmp_path)])
    return lambda *edits: write(tmp_path, *edits)


def widget(elements, label):
    return next(element for element in elements if element.label == label)


def test_its_parameters_are_widgets_and_url_keys_and_its_model_is_drawn(edit, open_app):
    app = open_app(**SHORT, temperature="900", block_size="true", **{"parameter-step": "FAR"})
    assert not warnings(app) and widget(app.number_input, "Temperature").value == 900
    widget(app.slider, "Rate").set_value(0.5).run()
    keys = {"rate": "0.5", "temperature": "900", "block_size": "yes", "parameter-step": "far"}
    assert url_keys(app).items() >= keys.items()
    press(app, "run-start", until="finished")
    assert metrics(app)["best"] == ONE and {"positions", "matrix-counts"} < charts(app).keys()
    assert "archive" not in charts(app) and set(LEARN_KEYS) <= OTHER_URL_KEYS


def test_it_is_pinned_against_the_paper(edit, open_app):
    app = open_app(**SHORT | {"evaluations": "3000"}, pinned="paper")
    assert "of 16 seeds" in verdict(app) and labels(app) == ["B Mine", "A BBEDA"]
    press(app, "run-start", until="finished")
    assert {"a-dominance", "positions"} < charts(app).keys()


def test_after_an_edit_the_run_on_show_stays_and_the_next_has_the_new_code(edit, open_app):
    app = open_app(**SHORT, temperature="900")
    verdict(app)
    press(app, "run-start", until="finished")
    edit(*EDIT, "high=1000", "high=500")
    assert metrics(app.run())["best"] == ONE and "earlier code" in app.info[0].value
    press(app, "run-start", until="finished")
    assert metrics(app)["best"] == TWO and widget(app.number_input, "Temperature").value == 100
    assert "new code" in verdict(app).lower() and labels(app)[1].startswith("A Earlier code")


@pytest.mark.parametrize("shared", [False, True])
def test_only_the_owner_sees_a_traceback_and_the_app_goes_on(shared, edit, open_app, monkeypatch):
    monkeypatch.setenv("BBEDA_SHARED", str(int(shared)))
    edit("return rows", "return rows[1 // 0]")
    app = open_app(**SHORT)
    press(app, "run-start", until="stopped")
    assert "ZeroDivisionError in line 25" in app.error[0].value
    assert ["1 // 0" in code.value for code in app.code] == ([] if shared else [True])
    edit("DRAWS = 1", "DRAWS = (")
    assert "cannot be loaded" in app.run().error[0].value
    edit()
    press(app, "run-start", until="finished")
    assert metrics(app)["best"] == ONE and not app.error


def test_a_name_that_an_edit_takes_away_gives_a_notice(edit, open_app):
    app = open_app(**SHORT, pinned="mine,rate=0.9")
    edit('"mine"', '"yours"')
    assert len(warnings(app.run())) == 2 and not app.exception
    assert not {"algorithm", "pinned"} & url_keys(app).keys()


@pytest.mark.parametrize("page", ["run", "blocks", "learn", "tune", "compare", "instances"])
@pytest.mark.parametrize("instance", ["ta001", "ends"])
def test_every_page_opens_with_it_and_its_problem(page, instance, edit, open_app):
    app = open_app(page, **SHORT | {"instance": instance}, block_size="yes", population="4000")
    assert not app.error and not warnings(app) and url_keys(app)["population"] == "4000"


def test_its_run_file_is_shown_without_it_and_every_page_still_opens(open_app):
    app = open_app()
    app.session_state["files"] = True
    app.run().file_uploader[0].upload("mine.bbeda", RUN.read_bytes()).run()
    assert {"positions", "matrix-counts"} < charts(app).keys() and not app.exception
    best = metrics(app)["best"]
    app.button("run-start").click().run()
    assert "Files hold no code" in warnings(app)[0]
    for page in ("blocks", "learn", "tune", "compare", "instances", "run"):
        assert not app.switch_page(f"pages/{page}.py").run().exception
    assert metrics(app)["best"] == best


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    ("cost", "expected"),
    [
        ("order[0] / 8000 + 0.0001", "All 16 seeds end with a cost of 0.0001."),
        ("np.inf", "16 of 16 seeds find no order that is allowed."),
        (
            "np.inf if order[0] + order[1] > 1 else -order[2]",
            "seeds find no order that is allowed.",
        ),
    ],
)
def test_tiny_and_infinite_costs_of_its_problem_are_shown(cost, expected, edit, open_app):
    edit("-DRAWS * float(order[0] + order[-1])", cost)
    app = open_app(**SHORT | {"instance": "ends", "evaluations": "60"})
    assert expected in verdict(app)
    app = open_app(instance="ends", pinned="mine", evaluations=400, pace="max")
    assert "nan" not in verdict(app).lower()
    press(app, "run-start", until="finished")
    assert "nan" not in str(metrics(app)).lower() and not app.error
    assert not app.switch_page("pages/blocks.py").run().exception


def test_a_study_of_earlier_code_says_so_and_takes_no_more_runs(edit, open_app):
    app = open_app("compare", **SHORT)
    app.button("start-compare").click().run()
    eventually(lambda: "extend-compare" in [button.key for button in app.run().button])
    assert not app.info
    edit(*EDIT)
    assert "code of mine that is not loaded" in app.run().info[0].value
    assert (
        "More runs need the code of mine"
        in app.button("extend-compare").click().run().error[0].value
    )
    assert "extend-compare" in [button.key for button in app.run().button]


def test_a_slow_cost_is_timed_and_warned_of(edit, open_app):
    edit("-DRAWS * float", "__import__('time').sleep(0.02) or float")
    app = open_app(instance="ends", chromosomes=100_000)
    app.button("run-start").click().run()
    eventually(lambda: any("its first evaluations" in each.value for each in app.run().info))
    app.button("run-reset").click().run()
    design = comparison_design(
        [parse_setting("ga"), parse_setting("ac1")], [Case.of(load_instance("ends"))], [1]
    )
    assert estimate_seconds(Study(design), 1) > 2 * 9000 * 0.02 / 2


def test_an_edit_of_a_registered_shop_reaches_the_next_run_under_the_chosen_rules(edit, open_app):
    shop = "from bbeda_core import Instance\nregister(Instance.from_times([[{}], [1]], 'works'))"
    edit("DRAWS = 1", f"DRAWS = 1\n{shop.format(5)}")
    app = open_app(**SHORT | {"instance": "works"}, objective="flowtime")
    press(app, "run-start", until="finished")
    assert metrics(app)["best"] == "7" and not app.info
    edit("DRAWS = 1", f"DRAWS = 1\n{shop.format(9)}")
    press(app, "run-start", until="finished")
    assert metrics(app)["best"] == "11"
