import json
import re
import time

import pytest

from bbeda_core import Params, load_instance, solve
from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.engine import PARAMETERS, PRESETS, Budget
from tests.servers import eventually


def metrics(app):
    html = next(e.proto.body for e in app.get("html") if "bbeda-metrics" in e.proto.body[:40])
    state = re.search(r'data-state="(\w+)"', html)[1]
    return dict(re.findall(r'data-metric="(\w+)">([^<]*)', html), state=state)


def charts(app):
    sent = [json.loads(element.proto.json or "null") or {} for element in app.get("bidi_component")]
    return {data["id"]: json.loads(data["figure"]) for data in sent if "figure" in data}


def press(app, key, until):
    app.button(key).click().run()
    deadline = time.monotonic() + 120
    while metrics(app)["state"] != until:
        assert not app.exception and time.monotonic() < deadline
        time.sleep(0.1)
        app.run()


def labels(app):
    """The texts in the cost chart, without their markup."""
    notes = charts(app)["curve"]["layout"]["annotations"]
    return [" ".join(re.sub("<.*?>", "", note["text"]).split()) for note in notes]


def verdict(app):
    """Wait for the seeds, and return the sentence about them as plain text."""

    def sentence():
        assert not app.run().exception
        said = " ".join(line.value for line in app.main.markdown if "seeds" in line.value)
        return "Running" not in said and re.sub(r":\w+\[|\]|[*\\\u2060]", "", said).strip()

    return eventually(sentence)


def url_keys(app):
    return {key: "".join(value) for key, value in app.query_params.items()}


def warnings(app):
    return [re.sub(r"[\\\u2060]", "", warning.value) for warning in app.warning]


def test_on_a_busy_server_a_click_is_answered_without_charts_until_the_run_pauses(
    open_app, monkeypatch
):
    monkeypatch.setattr("pages.parts.playback._MANY_VISITORS", 1)
    app = open_app(pace=1, chromosomes=10**6)
    press(app, "run-start", "running")
    assert not charts(app).keys() & {"curve", "gantt"}
    press(app, "run-pause", "paused")
    assert {"curve", "dominance", "gantt"} <= charts(app).keys()


def test_a_link_sets_up_the_run_that_python_gives(open_app):
    link = {"instance": "TA002", "preset": "ac2", "block_size": 4, "seed": 5, "evaluations": 900}
    app = open_app(**link, pace="max")
    press(app, "run-start", until="finished")
    params = Params.preset("ac2", block_size=4)
    alone = solve(load_instance("ta002"), params, seed=5, evaluations=900)
    assert metrics(app)["best"] == str(alone.makespan)
    assert metrics(app)["gap"] == f"{100 * (alone.makespan / 1359 - 1):.2f}%"
    assert metrics(app)["evaluations"] == "900"
    assert app.selectbox("setting-preset").value == "ac2, edited"
    assert url_keys(app) == {k: str(v).lower() for k, v in link.items()} | {"pace": "max"}


def test_each_bad_value_in_a_link_gets_a_notice_and_the_good_ones_stay(open_app, tmp_path):
    (file := tmp_path / "times.csv").write_text("1,2\n3,4\n")
    bad = {"algorithm": "![](x)", "preset": "", "seed": "1e999", "seconds": "nan", "pace": "3"}
    bad |= {"instance": file, "population": "1" * 5_000, "mode": "ac3", "block_size_max": 2}
    app = open_app(**bad, block_size=5, w_dep_end=0.123)
    assert len(app.warning) == len(bad)
    assert all(any(key in warning for warning in warnings(app)) for key in bad)
    assert url_keys(app) == {"instance": "ta030", "block_size": "5", "w_dep_end": "0.123"}
    assert not app.run().warning


@pytest.mark.parametrize("end", ["low", "high"])
def test_every_parameter_has_an_explained_control_that_holds_its_extremes(open_app, end):
    values = {
        name: parameter.format(getattr(parameter, end))
        for name, parameter in PARAMETERS.items()
        if not parameter.choices
    }
    app = open_app(**values)
    app.session_state["more"] = True
    app.run()
    assert not app.exception and not app.warning
    assert app.session_state["setting"].params == Params().changed(values)
    widgets = {element.key: element for element in app.sidebar if getattr(element, "key", None)}
    widgets = {key.partition("-from-")[0]: element for key, element in widgets.items()}
    assert all(widgets[f"setting-{name}"].proto.help for name in BBEDA.parameters)


def test_controls_change_the_setting_and_a_refused_value_is_undone(open_app):
    app = open_app(block_size_max=4)
    app.number_input("setting-block_size").set_value(5).run()
    assert app.session_state["setting"].params.block_size_max == 5
    app.session_state["more"] = True
    app.run().selectbox("setting-block_size_max").select("2").run()
    assert "block_size_max must be" in warnings(app)[0]
    assert app.session_state["setting"].params.block_size_max == 5
    app.selectbox("setting-preset").select("paper").run()
    app.selectbox("setting-refresh_threshold").select("never").run()
    app.selectbox("setting-budget-kind").select("seconds").run()
    app.number_input("setting-seconds").set_value(0.5).run()
    now = app.session_state["setting"]
    assert now.params == PRESETS["paper"].changed({"refresh_threshold": None})
    assert now.budget == Budget("seconds", 0.5)
    assert url_keys(app) == {"instance": "ta030", "refresh_threshold": "never", "seconds": "0.5"}


def test_a_stale_url_does_not_undo_a_change(open_app):
    app = open_app(seed=2)
    app.number_input("setting-seed").set_value(3).run()
    app.query_params["seed"] = "2"
    assert app.run().number_input("setting-seed").value == 3


def test_a_change_reaches_a_paused_run_and_a_new_seed_ends_it(open_app):
    app = open_app(instance="ta001")
    press(app, "run-step", until="paused")
    app.number_input("setting-block_size").set_value(5).run()
    press(app, "run-step", until="paused")
    assert metrics(app)["generation"] == "1"
    assert "Block size 5" in labels(app)
    app.number_input("setting-seed").set_value(2).run()
    assert metrics(app)["state"] == "ready"


def test_a_finished_run_is_not_shown_as_another_settings_but_comes_back_with_its_own(open_app):
    app = open_app(instance="ta001", chromosomes=300, pace="max")
    press(app, "run-start", until="finished")
    finished = metrics(app)
    app.number_input("setting-block_size").set_value(5).run()
    assert metrics(app)["state"] == "ready" and "dominance" not in charts(app)
    app.number_input("setting-block_size").set_value(3).run()
    assert metrics(app) == finished


def test_a_run_that_ends_while_the_page_is_drawn_gets_one_more_redraw(open_app, monkeypatch):
    def end_the_run(run):
        if run:
            run.pace = None
            assert run.task.wait(120)

    app, timers = open_app(instance="bakery", pace=1), []
    verdict(app)
    monkeypatch.setattr("pages.parts.playback.rerun_fragment_every", timers.append)
    monkeypatch.setattr("pages.parts.playback.run_status", end_the_run)
    app.run().button("run-start").click().run()
    assert "Pause" in [button.label for button in app.button] and timers.pop()
    app.run()
    assert "Pause" not in [button.label for button in app.button] and timers == [None, None]


@pytest.mark.parametrize(
    ("algorithm", "own_views"),
    [
        ("bbeda", {"dominance", "dependency", "archive", "w-dep-ramp"}),
        ("eda", {"dominance"}),
        ("ehbsa-wt", {"dependency"}),
        ("ga", set()),
    ],
)
def test_an_algorithm_shows_only_what_it_has(open_app, algorithm, own_views):
    app = open_app(algorithm=algorithm, instance="bakery", pace="max")
    press(app, "run-start", until="finished")
    assert set(charts(app)) == {"curve", "gantt"} | own_views
    app.session_state["view"] = True
    assert "learning" in charts(app.run().toggle("view-measures").set_value(True).run())
    has_blocks = any(box.key == "setting-block_size" for box in app.number_input)
    assert has_blocks == (algorithm == "bbeda")
