"""The objective and no-wait rule in the setting, its controls and the URL."""

from bbeda_core import load_instance, solve
from tests.pages.test_run_page import charts, labels, metrics, press, url_keys, verdict, warnings


def test_a_link_with_rules_runs_that_problem_and_names_its_cost(open_app):
    link = {"instance": "ta001", "objective": "flowtime", "no_wait": "1", "chromosomes": "300"}
    app = open_app(**link, pace="max")
    press(app, "run-start", until="finished")
    shop = load_instance("ta001").changed(objective="flowtime", no_wait=True)
    assert metrics(app)["best"] == str(solve(shop, chromosomes=300).cost)
    assert url_keys(app) == link | {"pace": "max"}
    assert charts(app)["curve"]["layout"]["yaxis"]["title"]["text"] == "Total flow time"
    assert "makespan" not in str(charts(app)).lower()


def test_rules_follow_to_the_next_shop_and_leave_no_trace_when_undone(open_app):
    app = open_app()
    app.radio("setting-objective").set_value("flowtime").run()
    app.selectbox("setting-instance").select("ta002").run()
    assert url_keys(app) == {"instance": "ta002", "objective": "flowtime"}
    assert app.session_state["setting"].instance.best_known != 1359
    app.radio("setting-objective").set_value("makespan").run()
    assert url_keys(app) == {"instance": "ta002"}
    assert app.session_state["setting"].instance.best_known == 1359


def test_tardiness_without_due_dates_says_what_is_missing_and_keeps_the_rest(open_app):
    app = open_app(objective="tardiness", no_wait="true")
    assert "needs a due date for each job, and ta030 has none" in warnings(app)[0]
    assert url_keys(app) == {"instance": "ta030", "no_wait": "1"}
    app.radio("setting-objective").set_value("tardiness").run()
    assert "needs a due date" in warnings(app)[0]
    assert app.radio("setting-objective").value == "makespan"


def test_the_last_setting_is_compared_only_under_its_own_rules(open_app):
    app = open_app(instance="ta001", chromosomes=300)
    verdict(app)
    app.number_input("setting-block_size").set_value(4).run()
    assert "A Block size 3" in labels(app)
    assert not labels(app.toggle("setting-no_wait").set_value(True).run())


def test_the_cost_under_the_instances_is_that_of_one_of_them(open_app):
    app = open_app("compare", instance="ta001")
    app.multiselect(key="compare-instances-ta001").set_value(["island", "joinery"]).run()
    assert app.multiselect(key="compare-instances-island").value == ["island", "joinery"]
    said = " ".join(line.value for line in app.sidebar.caption).replace("\\", "")
    assert "optimum 496.23" in said and "its own cost" in said and "1278" not in said
