import pytest

from bbeda_core.storage import library
from pages.serving.session import close_registry, visitor_registry


def test_an_added_copy_stays_while_the_shared_setting_changes(open_app):
    app = open_app("compare", instance="ta002", block_size=7, chromosomes=200)
    assert "not equal effort for BBEDA paper" in app.warning[0].value.replace("\\", "")
    next(button for button in app.button if button.label == "Add a copy").click().run()
    app.selectbox(key="setting-preset").set_value("ac1").run()
    assert "block_size=7" in app.warning[0].value.replace("\\", "")
    assert any("**50 runs**" in line.value for line in app.markdown)

    app.multiselect(key="compare-picker").set_value(["ga"]).run()
    assert "at least two settings" in app.error[0].value


def test_the_result_leads_with_the_sidebars_setting_or_else_the_first(open_app):
    def answers():
        lines = next(each.value for each in app.markdown if "of 10 seeds" in each.value)
        return [line.partition("&ensp;")[2] for line in lines.replace("\\", "").split("  \n")]

    app = open_app("compare", instance="ta011", preset="ac1", evaluations=2000)
    app.multiselect(key="compare-picker").set_value(["ig", "yours", "neh"]).run()
    app.button(key="start-compare").click().run()
    assert all(task.wait(240) for task in visitor_registry().queue.tasks())
    app.run()
    greedy, neh = answers()
    assert greedy.startswith("Your setting ends") and "worse than Iterated greedy" in greedy
    assert "NEH" in neh and neh.endswith("times as many evaluations.")

    app.selectbox(key="setting-preset").set_value("paper").run()
    assert answers()[0].startswith("Iterated greedy ends")
    assert any("not in this study" in caption.value for caption in app.caption)


def test_a_link_opens_a_published_table_and_a_bad_one_gets_a_notice(open_app):
    app = open_app("compare", table=4)
    assert app.selectbox(key="paper-jobs-histograms").value == 20
    cells = app.dataframe[0].value
    assert cells.iloc[-1].tolist()[:3] == ["Average", "–", "1.42"]
    assert "Use a table" in open_app("compare", table=10).warning[0].value


@pytest.fixture
def shared_server(monkeypatch):
    monkeypatch.setenv("BBEDA_SHARED", "1")
    close_registry()
    yield
    close_registry()


def test_table_3_asks_for_its_file_and_refuses_another(open_app):
    app = open_app("compare", table=3)
    assert "flowshop1.txt" in app.info[0].value
    app.file_uploader(key="flowshop1").set_value(("x.txt", b"1 2\n3 4\n5 6", "text/plain")).run()
    assert "does not hold the missing instances" in app.error[0].value


def test_a_visitors_flowshop1_stays_out_of_the_hosts_library(open_app, shared_data, shared_server):
    data = (shared_data / "orlib" / "flowshop1.txt").read_bytes()
    app = open_app("compare", table=3)
    app.file_uploader(key="flowshop1").set_value(("flowshop1.txt", data, "text/plain")).run()
    assert app.button(key="start-reproduce").label == "Reproduce"
    assert library.names() == []
    assert "flowshop1.txt" in open_app("compare", table=3).info[0].value


def test_settings_are_chosen_by_family(open_app):
    app = open_app("compare", instance="island")
    app.button_group(key="compare-family-No model").set_value(["neh", "ig"]).run()
    assert app.multiselect(key="compare-picker").value == ["yours", "eda", "ig", "neh"]
