"""The Run page's 16 seeds, its pair of settings, and the demonstrations."""

import base64
import threading

import numpy as np
import pytest

from bbeda_core import Instance, Params, load_instance, solve
from bbeda_core.experiments.demonstrations import DEMONSTRATIONS
from bbeda_core.experiments.preview import Preview
from bbeda_core.problems import catalog
from bbeda_core.storage import library
from pages.parts.previews import wait_for_previews
from pages.serving.session import close_registry, visitor_registry
from tests.pages.test_run_page import charts, labels, metrics, press, url_keys, verdict, warnings
from tests.servers import eventually

SEEDS = range(1, 17)
SHORT = {"instance": "ta011", "chromosomes": "1500"}


@pytest.fixture(autouse=True)
def empty_server():
    close_registry()
    yield
    close_registry()


def costs(params=None, algorithm="bbeda"):
    shop = load_instance("ta011")
    runs = (solve(shop, params, algorithm=algorithm, seed=s, chromosomes=1500) for s in SEEDS)
    return np.array([run.cost for run in runs])


def line(app, name, axis="y"):
    (array,) = [trace[axis] for trace in charts(app)["curve"]["data"] if trace["name"] == name]
    return np.frombuffer(base64.b64decode(array["bdata"]), array["dtype"])


def buttons(app):
    return {button.key for button in app.button}


def test_the_seeds_show_without_a_run_and_a_change_is_tested_against_the_last_setting(open_app):
    a, b = costs(Params.preset("ac1")), costs(Params.preset("ac1", elite_share=0.9))
    app = open_app(**SHORT, preset="ac1")
    assert f"typically {100 * (np.median(a) / 1582 - 1):.2f}%" in verdict(app)
    assert metrics(app)["state"] == "ready" and line(app, "Median of 16 seeds")[-1] == np.median(a)

    app.session_state["more"] = True
    app.run().slider("setting-elite_share").set_value(0.9).run()
    worse = f"{100 * (b - a).mean() / 1582:.1f} points worse than elite share 0.2"
    assert verdict(app).startswith(f"Elite share 0.9 ends {worse}, in {(b > a).sum()} of 16 seeds")
    assert labels(app) == ["B Elite share 0.9", "A Elite share 0.2"]
    assert line(app, "Median of 16 seeds, A")[-1] == np.median(a)
    press(app, "run-step", until="paused")
    assert not any(key.startswith("a-") for key in charts(app)) and "pinned" not in url_keys(app)


def test_a_pin_is_in_the_url_and_run_plays_both_from_one_seed(open_app):
    app = open_app(**SHORT, preset="ac1", seed=4, pace="max")
    app.button("pin").click().run()
    app.button_group("setting-mode").set_value("ac2").run()
    link = url_keys(app)
    assert (link["pinned"], link["mode"]) == ("ac1", "ac2")

    app = open_app(**link)
    press(app, "run-start", until="finished")
    for metric, mode in (("pinned", "ac1"), ("best", "ac2")):
        alone = solve(
            load_instance("ta011"), Params.preset("ac1", mode=mode), seed=4, chromosomes=1500
        )
        assert metrics(app)[metric] == str(alone.cost)
    views = {"dominance", "dependency", "archive", "gantt"}
    assert views | {f"a-{view}" for view in views} <= charts(app).keys()
    assert sorted(labels(app)) == ["A AC1", "B AC2"]
    assert "pinned" not in url_keys(app.button("pin").click().run())


def test_two_algorithms_are_named_and_unequal_evaluations_are_said(open_app):
    app = open_app(**SHORT, pinned="GA", pace="max")
    wins = (costs() < costs(algorithm="ga")).sum()
    said = verdict(app)
    assert f"better than Genetic algorithm, in {wins} of 16 seeds" in said
    assert said.startswith("BBEDA ends") and "unequal evaluations: BBEDA took" in said
    press(app, "run-start", until="finished")
    assert {key for key in charts(app) if key.startswith("a-")} == {"a-gantt"}


def test_one_click_tries_both_without_the_local_search_that_may_hide_a_difference(open_app):
    app = open_app(**SHORT, pinned="paper,floor=0.011")
    assert verdict(app).startswith("No clear difference")
    app.button("no-local-search").click().run()
    assert url_keys(app) == SHORT | {"preset": "ac1", "pinned": "ac1,floor=0.011"}
    assert verdict(app).startswith("No clear") and "no-local-search" not in buttons(app)


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        ({"pinned": "ac1,mode=ac9"}, "In pinned: mode must be"),
        ({"pinned": "ga,block_size=3"}, "ga does not use"),
        ({"pinned": "![](x)"}, "'![](x)' is not an algorithm"),
        ({"demo": "![](x)"}, "demo must be one of w-dep, ramp"),
    ],
)
def test_a_bad_pin_or_demonstration_gets_a_notice_and_the_rest_applies(open_app, link, cause):
    app = open_app(**SHORT, **link)
    assert cause in warnings(app)[0] and url_keys(app) == SHORT


@pytest.mark.parametrize("name", DEMONSTRATIONS)
def test_show_me_opens_the_pair_that_its_link_opens(open_app, name):
    app, demo = open_app(), DEMONSTRATIONS[name]
    link = url_keys(app.button(f"demo-{name}").click().run())
    assert link == url_keys(open_app(demo=name)) == url_keys(open_app(**link))
    assert (link["demo"], link["instance"]) == (name, demo.instance)
    assert " worse than " in verdict(app)
    assert demo.watch in [
        line.value.replace("\\", "").replace("\u2060", "") for line in app.markdown
    ]
    marks = {trace["name"] for trace in charts(app)["curve"]["data"]} & {"Refresh", "Mining"}
    assert marks == {"refresh": {"Refresh"}, "mining": {"Mining"}}.get(name, set())
    if demo.next_try:
        assert "demo" not in url_keys(app.button("demo-next").click().run())
        assert url_keys(app.button("demo-next").click().run()) == link


def test_refreshes_are_marked_where_the_run_made_them(open_app):
    app = open_app(**SHORT, refresh_threshold=4, pinned="paper,refresh_threshold=never")
    verdict(app)
    assert line(app, "Refresh", "x").tolist() == [6, 11]
    for _ in range(7):
        press(app, "run-step", until="paused")
    assert line(app, "Refresh", "x").tolist() == [6]


def test_a_demonstration_takes_other_keys_and_ends_when_its_pair_is_changed(open_app):
    assert url_keys(open_app(demo="ramp", seed=3))["demo"] == "ramp"
    app = open_app(demo="ramp", evaluations=500)
    assert not app.warning and "demo" not in url_keys(app) and "pinned" in url_keys(app)


def test_a_slow_setting_offers_a_button_and_its_finished_run_stays_as_a(open_app, monkeypatch):
    monkeypatch.setattr("pages.parts.previews._UNASKED_SECONDS", 0)
    app = open_app(**SHORT, pace="max")
    assert labels(app) == ["Press Run to watch the search learn."]
    assert "preview-start" in buttons(app) and not visitor_registry().queue.tasks()
    press(app, "run-start", until="finished")
    best = metrics(app)["best"]
    app.number_input("setting-block_size").set_value(4).run()
    assert line(app, "Best, A")[-1] == int(best)
    app.button("preview-start").click().run()
    assert "of 16 seeds" in verdict(app)


def test_a_setting_that_proves_slower_than_guessed_gets_the_button_too(open_app, monkeypatch):
    monkeypatch.setattr("pages.parts.previews._GIVE_UP_SECONDS", 0)
    app = open_app(**SHORT)
    eventually(lambda: "preview-start" in buttons(app.run()))
    assert not app.error


def test_a_change_cancels_the_old_seeds(open_app, monkeypatch):
    stops = []

    def until_cancelled(preview, pool, allowed):
        stops.append(pool.supervisor.stopping)
        assert pool.supervisor.stopping.wait(120)

    monkeypatch.setattr(Preview, "run", until_cancelled)
    app = open_app(**SHORT)
    eventually(lambda: stops)
    app.number_input("setting-seed").set_value(2).run()  # The seeds do not depend on it.
    assert not stops[0].is_set()
    app.number_input("setting-block_size").set_value(4).run()
    eventually(lambda: len(stops) == 2)
    assert list(map(threading.Event.is_set, stops)) == [True, False]


def test_visitors_share_the_seeds_of_built_in_instances_only(open_app):
    said = verdict(open_app(**SHORT))
    assert said in [line.value.replace("\\", "") for line in open_app(**SHORT, seed=9).markdown]

    registry, built_in = visitor_registry(), load_instance("ta011")
    ann, bob = (registry.enter(name, name)[0] for name in ("ann", "bob"))
    own = ann.add_upload(built_in)  # It gets another name.
    assert ann.previews_on(built_in) is bob.previews_on(built_in)
    assert ann.previews_on(own) not in (bob.previews_on(own), bob.previews_on(built_in))


def test_a_preview_that_has_left_the_cache_still_shows(open_app, monkeypatch):
    monkeypatch.setattr("pages.parts.previews._UNASKED_SECONDS", 0)
    monkeypatch.setattr("pages.serving.visitors._SHARED_PREVIEWS", 1)
    app = open_app(**SHORT)
    open_app(**SHORT, block_size=4)
    app.run().button("preview-start").click().run()
    assert verdict(app).startswith("16 seeds end")


def test_gaps_are_never_compared_with_plain_costs(open_app):
    app = open_app(**SHORT)
    verdict(app)
    now = app.session_state["setting"]
    unknown = now.instance.replaced(best_known=None, proven_optimal=False)
    app.session_state["setting"] = now.changed(instance=unknown, preset="ac1")
    assert verdict(app).startswith("16 seeds end with a makespan of")


def test_a_demonstration_has_its_puzzle_even_if_the_library_has_taken_the_name(
    open_app, monkeypatch
):
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(catalog, "entries", dict)
        library.add(Instance.from_times([[1, 2], [3, 1]], "links"))
    assert open_app(instance="links").session_state["setting"].instance.jobs == 2
    app = open_app(instance="links", demo="w-dep")
    assert url_keys(app)["demo"] == "w-dep"
    assert url_keys(app.button("pin").click().run())["instance"] == "links (2)"
    assert app.session_state["setting"].instance.jobs == 24


def test_seeds_that_start_and_end_within_one_drawing_get_another(open_app, monkeypatch):
    timers = []
    monkeypatch.setattr("pages.parts.playback.rerun_fragment_every", timers.append)
    monkeypatch.setattr("pages.parts.run.views.show_views", lambda *_: wait_for_previews(120))
    app = open_app(**SHORT)
    assert timers.pop()
    assert verdict(app).startswith("16 seeds end") and timers == [None]
