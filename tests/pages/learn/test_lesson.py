"""Links, odd examples, and the way through the page."""

import json

import numpy as np
import pytest

from bbeda_core import Instance, Params
from bbeda_core.lessons.experiments import CHROMOSOMES, PAPER_EXPERIMENTS
from pages.parts.setting import PageSetting
from tests.oracles import cost, least_cost

HOSTILE = ["=1+1", "<a href=x>", "![](x)", "%{x}"]


@pytest.mark.parametrize(
    "query",
    [
        {"step": "9", "generation": "0"},
        {"order": "1-1-2"},
        {"step": 3, "at": "6", "show": "![](x)"},
        {"step": 4, "weight": "nan", "job": "²", "at": "9" * 5000},
        {"step": 7, "row": "-1"},
        {"step": "experiments", "experiment": "../x"},
        {"chapter": "3"},
    ],
)
def test_each_bad_value_in_a_link_gets_a_notice_and_is_dropped(learn, query):
    page = learn(**query)
    bad = [key for key, value in query.items() if key != "step" or value == "9"]
    assert sorted(notice.split()[7] for notice in page.notices) == sorted(bad)
    assert not set(bad) & set(page.app.query_params)
    assert page.words


def test_the_address_follows_the_user_and_leaves_details_behind(learn):
    page = learn(instance="bakery", step=3, at=2, generation=2).click("Later")
    assert page.app.query_params == {
        "instance": "bakery",
        "step": "3",
        "at": "3",
        "generation": "2",
    }
    assert "at" not in page.click("Next").app.query_params
    page.move(2).after(page.app.number_input(key="setting-seed").set_value(5))
    assert "at" not in page.app.query_params
    assert not page.notices
    page = learn(step=8).click("On to generation 2")
    assert (page.app.query_params["step"], page.app.query_params["generation"]) == ("2", "2")


@pytest.mark.parametrize(
    ("instance", "changes"),
    [
        (Instance.from_times([[0]] * 4, "zeros", HOSTILE), {"archive_size": 0}),
        (
            Instance.from_times([[1.25, 3], [0.5, 2], [4, 0], [2, 2.5]], "<b>", HOSTILE),
            {"block_size": 50, "elite_share": 1, "tournament_size": 1},
        ),
        (
            Instance("huge", np.random.default_rng(1).integers(10**15, size=(9, 10))),
            {"block_size": 1, "archive_size": 99, "elite_share": 0.001, "population": 1},
        ),
    ],
    ids=["zeros", "decimals", "huge"],
)
def test_every_step_copes_with_the_users_own_instance_and_parameters(learn, instance, changes):
    page = learn(generation=2)
    page.app.session_state["setting"] = PageSetting(instance, params=Params(**changes))
    page.after(page.app)
    assert page.trace("gantt", "Operations")["y"][-1] == instance.machines
    for step in range(2, 9):
        page.click("Next")
        if step > 2 and not (step == 5 and changes.get("archive_size") == 0):
            page.click("Start").click("Later")
        sent = [part.proto.body for part in page.app.get("html")]
        sent += [json.loads(part.proto.json)["figure"] for part in page.app.get("bidi_component")]
        assert not any("<a href" in text for text in sent)
        assert not page.app.error


def test_an_instance_that_is_too_large_is_replaced_and_named(learn):
    page = learn(instance="ta031", step=2)
    assert "this is workshop in place of ta031" in page.app.info[0].value
    assert page.app.query_params["instance"] == "ta031"


def test_an_experiments_setting_opens_on_the_run_page(learn):
    page = learn(instance="bakery", step="experiments", experiment="blocks")
    page.after(page.app.menu_button[0].click("BBEDA against Classic EDA"))
    now, wanted = page.app.session_state["setting"], PAPER_EXPERIMENTS["blocks"].settings[2]
    assert (now.instance.name, now.algorithm, now.preset) == ("ta030", "eda-classic", "ac1")
    assert (now.params, now.budget) == (wanted.params, CHROMOSOMES)
    assert now.pinned_setting.params == PAPER_EXPERIMENTS["blocks"].settings[0].params


@pytest.mark.parametrize(
    ("query", "sentence"),
    [
        ({"instance": "island"}, "draw a flow shop"),
        ({"instance": "joinery", "step": 5}, "4 to 9 jobs"),
        ({"instance": "joinery", "step": "experiments"}, "15 to 50 jobs"),
    ],
)
def test_a_problem_that_cannot_be_shown_gets_a_sentence_beside_the_title(learn, query, sentence):
    captions = [caption.value for caption in learn(**query).app.caption]
    assert any(sentence in text and query["instance"] in text for text in captions)


def test_the_steps_minimise_and_name_the_cost_that_was_chosen(learn):
    page = learn(instance="bakery", objective="flowtime", no_wait=1)
    shop = page.app.session_state["setting"].instance
    assert page.metric("Optimum") == str(least_cost(shop))
    assert page.metric("Total flow time") == str(cost(shop, range(shop.jobs)))
    for _ in range(8):
        sent = [json.loads(part.proto.json) for part in page.app.get("bidi_component")]
        shown = page.words + "".join(data["figure"] for data in sent if "figure" in data)
        assert "makespan" not in shown.lower()
        page.click("Next")


def test_a_lagging_slider_does_not_stop_the_playback(learn):
    page = learn(step=7, at=5).click("Play")
    (slider,) = (each for each in page.app.slider if each.key.startswith("learn-at"))
    assert slider.disabled
    page.app.session_state[slider.key] = 4
    page.after(page.app)
    assert int(page.app.query_params["at"]) >= 5
    assert "Pause" in [button.label for button in page.app.button]
