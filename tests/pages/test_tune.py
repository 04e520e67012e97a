import time

import pytest
import streamlit as st

from bbeda_core import Params
from bbeda_core.experiments.axis import Axis
from bbeda_core.experiments.runner import Runner
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.study_file import StudyFile
from bbeda_core.experiments.sweep import sweep_design
from bbeda_core.storage import library
from pages.serving.session import close_registry, visitor_registry
from tests.studies import case, small_design

QUICK = {"instance": "ta011", "preset": "ac1", "chromosomes": 200}


@pytest.fixture
def shared(monkeypatch):
    monkeypatch.setenv("BBEDA_SHARED", "1")
    monkeypatch.setenv("BBEDA_STUDY_RUNS", "12")
    close_registry()
    yield
    close_registry()


def settled(app):
    for task in visitor_registry().queue.tasks():
        assert task.wait(240)
    app.run()
    assert not app.exception
    return app


def said(elements):
    return " ".join(element.value for element in elements).replace("\\", "").replace("\u2060", "")


def one_parameter(app, name, values, seeds):
    app.selectbox(key="sweep-second").set_value("")
    app.selectbox(key="sweep-parameter").set_value(name).run()
    app.text_input(key=f"sweep-{name}").set_value(values)
    return app.number_input(key="sweep-seeds").set_value(seeds).run()


def upload(app, study):
    data = study if isinstance(study, bytes) else study.file.to_bytes()
    app.file_uploader[0].set_value(("mine.sqlite", data, "application/octet-stream")).run()
    assert not app.exception
    return app


def test_cancel_keeps_the_finished_runs_and_a_later_visit_finds_them(open_app):
    app = one_parameter(open_app("tune", **QUICK), "refresh_threshold", "0:49:1, never", 1000)
    app.button(key="start-sweep").click().run()
    [path] = (library.home() / "studies").glob("*.sqlite")
    while not StudyFile(path).summary().done:
        assert visitor_registry().queue.tasks()
        time.sleep(0.05)
    next(button for button in app.button if button.label == "Cancel").click().run()
    stopped = said(settled(app).markdown)
    assert f"stopped after {Study.open(path).done:,} of 51,000 runs" in stopped

    later = open_app("tune")
    later.button(key=f"open-{path.name}").click().run()
    assert later.dataframe[0].value.equals(app.dataframe[0].value)


def test_an_uploaded_study_resumes_and_brings_its_instance_to_the_run_page(open_app, tmp_path):
    axes = [Axis("mode", ("ac1", "ac2"))]
    design = sweep_design(axes, [case("own", 100)], (5, 6), Params(population=10))
    begun = Runner().run(Study.open_or_create(tmp_path / "begun", design), list(design.keys())[:1])
    app = upload(open_app("tune"), begun)
    assert "own <b>shop</b>** · stopped after 1 of 4 runs" in said(app.markdown)
    app.button(key="resume-sweep").click().run()
    assert settled(app).dataframe[0].value["seeds"].tolist() == [2, 2]
    assert upload(app, begun).dataframe[0].value["seeds"].tolist() == [2, 2]

    assert app.info[0].value.startswith("No clear difference")
    assert "run-sweep" not in [button.key for button in app.button]
    app.session_state[f"selection-{design.fingerprint}"] = 1
    app.run().button(key="run-sweep").click().run()
    now = app.session_state["setting"]
    assert (now.instance.name, now.seed, now.budget.amount) == ("own <b>shop</b>", 5, 100)
    assert now.params.population == 10 and not app.exception


def test_tuning_ends_in_a_verdict_and_a_table_of_all_trials(open_app):
    app = open_app("tune", method="Automatic tuning", **QUICK)
    app.multiselect(key="tuned-bbeda").set_value(["local_search", "refresh_threshold"])
    app.number_input(key="tuning-trials").set_value(12)
    app.number_input(key="tuning-seeds").set_value(1)
    app.number_input(key="tuning-re-tests").set_value(10).run()
    app.button(key="start-tuning").click().run()
    assert "the gain is beyond noise" in said(settled(app).success)
    assert len(app.dataframe[0].value) == 12


def test_a_shared_server_bounds_studies_and_keeps_them_private(open_app, shared, tmp_path):
    app = one_parameter(open_app("tune", **QUICK), "block_size", "2, 3", 7)
    assert "14 runs, and this server allows 12" in said(app.warning)
    app.number_input(key="sweep-seeds").set_value(2).run()
    app.button(key="start-sweep").click().run()
    assert len(settled(app).dataframe) == 1 and not library.home().exists()

    other = open_app("tune", **QUICK)
    assert not other.dataframe and "None yet" in said(other.caption)
    large = sweep_design([Axis("block_size", (2, 3))], [case()], range(7), Params())
    for study, cause in (
        (Study.open_or_create(tmp_path / "large", large), "this server allows 12"),
        (
            Study.open_or_create(tmp_path / "other", small_design(kind="compare")),
            "from the Compare page",
        ),
        (b"job,time\n" * 30, "mine.sqlite is not a study file"),
    ):
        assert cause in said(upload(other, study).error)
    assert "None yet" in said(other.caption)


def as_query(app):
    return {key: v if isinstance(v, str) else v[0] for key, v in app.query_params.items()}


def second_and_seeds(app):
    return app.selectbox(key="sweep-second").value, app.number_input(key="sweep-seeds").value


def test_one_press_sweeps_one_parameter(open_app):
    app = open_app("tune", **QUICK)
    assert not any(key.startswith("sweep-") for key in app.query_params)
    app.button(key="start-sweep").click().run()
    assert "Elite share on ta011** · 80 runs" in said(settled(app).markdown)


def test_a_link_means_two_parameters_unless_it_says_one(open_app):
    old = open_app("tune", **{"sweep-parameter": "block_size"})
    assert second_and_seeds(old) == ("refresh_threshold", 5)

    app = open_app("tune")
    app.selectbox(key="sweep-parameter").set_value("block_size").run()
    assert second_and_seeds(open_app("tune", **as_query(app))) == ("", 16)

    app = open_app("tune")
    app.selectbox(key="sweep-second").set_value("refresh_threshold")
    app.number_input(key="sweep-seeds").set_value(5).run()
    assert second_and_seeds(open_app("tune", **as_query(app))) == ("refresh_threshold", 5)


def test_only_a_clear_winner_is_selected_for_the_user(open_app):
    app = open_app("tune", **QUICK)
    app.selectbox(key="sweep-parameter").set_value("local_search").run()
    app.multiselect(key="sweep-local_search").set_value(["none", "mehbsa"]).run()
    app.button(key="start-sweep").click().run()
    assert said(settled(app).success).startswith("Local search mEHBSA is clearly best.")
    assert "**Best:** Local search mEHBSA" in said(app.markdown)


def test_bad_values_get_a_message(open_app):
    app = one_parameter(open_app("tune"), "block_size", "2, huge", 2)
    assert "block_size must be a whole number" in said(app.error)


def test_an_example_runs_and_its_choices_come_back_after_a_reload(open_app):
    app = open_app("tune", **{"tune-instances": "ta002", "sweep-seeds": "0"})
    assert app.multiselect(key="tune-instances").value == ["ta002"]
    next(button for button in app.button if button.label.startswith("How fast")).click().run()
    assert "** · 45 runs" in said(settled(app).markdown)
    assert "Start the sweep" not in [button.label for button in app.button]

    app.number_input(key="sweep-seeds").set_value(6).run()
    assert "**9 more runs**" in said(app.markdown)
    again = open_app("tune", **as_query(app))
    assert again.text_input(key="sweep-elite_share").value == "0.02, 0.1, 0.6"
    assert again.number_input(key="sweep-seeds").value == 6


def test_a_finished_study_takes_more_seeds_and_keeps_its_runs(open_app):
    app = one_parameter(open_app("tune", **QUICK), "block_size", "2, 3", 2)
    app.button(key="start-sweep").click().run()
    settled(app).button(key="extend-sweep").click().run()
    assert settled(app).dataframe[0].value["seeds"].tolist() == [4, 4]
    studies = map(Study.open, (library.home() / "studies").iterdir())
    first, second = sorted(([run.seconds for run in study.runs()] for study in studies), key=len)
    assert len(first) == 4 and set(first) < set(second)


def test_a_very_long_study_is_announced(open_app):
    app = settled(open_app("tune", instance="ta011", chromosomes=10**9))
    assert "This study will take" in said(app.warning)


def test_start_is_not_lost_when_the_estimate_ends_at_that_moment(open_app, monkeypatch):
    app = one_parameter(open_app("tune", **QUICK), "refresh_threshold", "0, 5", 2)
    redraws = [st.rerun]  # as `poll` asks for when its work has just ended
    monkeypatch.setattr(
        "pages.parts.studies.running.poll", lambda *_, **__: redraws and redraws.pop()()
    )
    app.button(key="start-sweep").click().run()
    assert len(list((library.home() / "studies").glob("*.sqlite"))) == 1
    settled(app)
