"""Times the Run page in Chromium, from a click on a control to the verdict of 16 seeds."""

import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

from bbeda_core import Params, load_instance, solve
from bbeda_core.experiments.preview import SEEDS
from benchmarks.report import Report

TARGET = 2.0
# Clicks on the first screen, one after another. Each gives a setting that is not yet cached.
CLICKS = (
    ("AC2", {"mode": "ac2"}),
    ("+", {"block_size": 4}),
    ("mixed", {"mode": "mixed"}),
    ("none", {"local_search": "none"}),
    ("AC1", {"mode": "ac1"}),
    ("+", {"block_size": 5}),
    ("AC2", {"mode": "ac2"}),
    ("mEHBSA", {"local_search": "mehbsa"}),
    ("AC1", {"mode": "ac1"}),
)
# Resolves to the seconds from the next click until a new verdict and all its seeds are drawn.
_STOPWATCH = """() => {
    const said = () => document.querySelector('.st-key-verdict').innerText;
    const medians = () => document.querySelector('.st-key-curve .js-plotly-plot')._fullData
        .filter(trace => trace.name.startsWith('Median of 16')).map(trace => trace.y.join());
    const before = [said(), medians().join()];
    window.stopwatch = new Promise(resolve => addEventListener('pointerdown', () => {
        const began = performance.now();
        const timer = setInterval(() => {
            if (said() == before[0] || !said().includes('of 16 seeds')) return;
            if (medians().length < 2 || medians().join() == before[1]) return;
            clearInterval(timer);
            resolve((performance.now() - began) / 1000);
        }, 20);
    }, {once: true, capture: true}));
}"""


def after_a_click() -> Report:
    """Time each click, and then the same 16 runs in this process, on one core."""
    from tests.browser.driver import App, launch
    from tests.servers import BBEDA, eventually, serving

    rows, ratios, params = [], [], Params()
    _bare_seconds(params)  # so that the server finds the kernels on disk
    with (
        tempfile.TemporaryDirectory() as folder,
        serving([*BBEDA, "--no-browser", "--port"], Path(folder)) as url,
        launch() as browser,
    ):
        eventually(lambda: "compiled" in (Path(folder) / "server.log").read_text())
        app = App(browser, url)
        app.open()
        app.page.get_by_text("16 seeds end").wait_for()
        plus = app.page.locator(".st-key-setting-block_size").get_by_test_id("stNumberInputStepUp")
        for label, change in CLICKS:
            app.page.wait_for_timeout(2_000)  # as a person looks at the chart
            app.page.evaluate(_STOPWATCH)
            (plus if label == "+" else app.button(label)).click()
            seconds, params = app.page.evaluate("window.stopwatch"), params.changed(change)
            app.settle()
            bare = _bare_seconds(params)
            ratios.append(seconds / bare)
            name = ", ".join(f"{key}={value}" for key, value in change.items())
            rows.append([name, f"{seconds:.2f}", f"{bare:.2f}", f"{ratios[-1]:.2f}"])
    return Report(
        ["Click", "To the verdict, s", "16 bare runs, s", "Ratio"],
        [*rows, ["Median", "", "", f"{median(ratios):.2f}"]],
        f"every ratio at most {TARGET:g}",
        max(ratios) <= TARGET,
    )


def _bare_seconds(params: Params) -> float:
    problem = load_instance("ta030")
    solve(problem, params, chromosomes=300)
    began = perf_counter()
    for seed in SEEDS:
        solve(problem, params, seed=seed)
    return perf_counter() - began
