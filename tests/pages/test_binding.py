"""A browser sends every widget's value with each click. Only the user's own change may apply."""

from pages.parts import binding
from pages.serving.streamlit_internals import StopException
from tests.pages.test_run_page import url_keys

SHORT = {"instance": "ta001", "chromosomes": "200"}


def test_a_preset_that_the_browser_still_shows_does_not_undo_an_edit(open_app):
    app = open_app(**SHORT)
    before = app.text_input("drawing").value
    app.button_group("setting-mode").set_value("ac2").run()
    app.text_input("drawing").set_value(before)  # The answer to that click has not arrived.
    app.selectbox("setting-preset").set_value("paper")
    app.number_input("setting-block_size").set_value(5).run()
    assert url_keys(app) == SHORT | {"mode": "ac2", "block_size": "5"}
    assert app.selectbox("setting-preset").value == "paper, edited"
    app.selectbox("setting-preset").set_value("paper").run()  # Now it is the user's choice.
    assert url_keys(app) == SHORT


def test_old_values_do_not_undo_a_demonstration_however_long_the_browser_lags(open_app):
    app = open_app(**SHORT)
    before = app.text_input("drawing").value
    opened = url_keys(app.button("demo-ramp").click().run())
    for _ in range(3):
        app.text_input("drawing").set_value(before)
        app.selectbox("setting-instance").set_value("ta001")
        app.button_group("setting-local_search").set_value("mehbsa").run()
        assert url_keys(app) == opened and opened["demo"] == "ramp"


def test_only_a_value_that_the_browser_lacks_is_sent_to_it(open_app):
    app = open_app(**SHORT, seed=5)
    assert app.number_input("setting-seed").proto.set_value
    app.selectbox("setting-preset").set_value("ac1").run()
    assert not app.number_input("setting-seed").proto.set_value  # The user may be typing there.
    assert app.button_group("setting-local_search").proto.set_value


def test_a_widget_that_the_browser_has_not_mounted_is_sent_its_value_again(open_app, monkeypatch):
    app = open_app(**SHORT, seed=5)
    monkeypatch.setattr(binding, "browser_sent", lambda key: False)
    assert app.run().number_input("setting-seed").proto.set_value


def test_a_change_whose_callback_was_stopped_applies_with_the_next_click(open_app, monkeypatch):
    def stopped(*_):
        raise StopException

    app = open_app(**SHORT)
    page = app._tree
    app.button_group("setting-mode").set_value("ac2")
    with monkeypatch.context() as patch:
        patch.setattr("pages.parts.controls.change_setting", lambda **_: stopped())
        app.run()
    page.number_input("setting-block_size").set_value(5).run()
    assert url_keys(app) == SHORT | {"mode": "ac2", "block_size": "5"}


def test_the_setting_survives_widgets_that_streamlit_makes_anew(open_app):
    app = open_app(**SHORT, seed=5, elite_share=0.005)
    app.session_state["more"] = True
    (slider,) = [each for each in app.run().slider if "elite_share" in each.key]
    app.session_state["more"] = True
    slider.set_value(0.505).run()
    for page in ("run", "blocks", "blocks", "run", "run"):
        app.session_state["more"] = True
        app.switch_page(f"pages/{page}.py").run()
        assert url_keys(app) == SHORT | {"seed": "5", "elite_share": "0.505"}
        assert app.number_input("setting-seed").value == 5
