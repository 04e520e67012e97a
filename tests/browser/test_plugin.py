"""A file outside the checkout races BBEDA in a browser, against the installed package."""

import re

from playwright.sync_api import expect

from bbeda_core import jit_cache, load_instance
from tests.browser.driver import App
from tests.browser.test_run import metric, wait_for_state
from tests.plugins.example import EDIT, least_cost, write
from tests.servers import eventually, serving
from tests.test_install import built_wheel, installed


def test_it_races_is_edited_fails_and_is_mended(browser, tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    bbeda, _ = installed(built_wheel(tmp_path), tmp_path / "environment")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(jit_cache.folders()[0]))  # Compiling takes a minute.
    write(tmp_path)
    with serving([bbeda, "--plugin", "mine.py", "--no-browser", "--port"], tmp_path) as url:
        log = (tmp_path / "server.log").read_text
        link = eventually(lambda: re.search(r"Race mine .*/(\?\S+)", log()), log)[1]
        app = App(browser, url)

        def race(draws):
            app.button("Run").click()
            best = least_cost(load_instance("ta030"), 1, 1000, draws)
            expect(metric(app, "best")).to_have_text(str(best), timeout=120_000)
            wait_for_state(app, "finished")
            verdict = re.compile(r"Mine .* worse than BBEDA ac1, in \d+ of 16 seeds")
            expect(app.page.locator(".st-key-verdict")).to_contain_text(verdict, timeout=120_000)
            assert len(app.traces("positions")[0]["z"]) == len(app.traces("a-dominance")[0]["z"])

        app.open(f"{link}&chromosomes=1000&pace=max")
        race(draws=1)
        write(tmp_path, "return rows", "return rows[1 // 0]")
        app.button("Run").click()
        expect(app.page.get_by_test_id("stCode")).to_contain_text("return rows[1 // 0]")
        write(tmp_path, *EDIT, "(0.2, low=0,", "(0.2, low=-3,")
        race(draws=2)
        expect(app.page.get_by_role("spinbutton", name="Rate")).to_have_value("0.2")  # was a slider
        assert not app.faults and not app.page.get_by_test_id("stException").count()
        app.context.close()
