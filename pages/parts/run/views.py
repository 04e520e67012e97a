"""The layout of the Run page's charts: before a run, for one run, and for a pinned pair."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from bbeda_core.engine import Frame, History, Result
from pages.parts.demonstrations import open_demonstration, show_demonstration
from pages.parts.previews import previews_pending
from pages.parts.run.charts import ChartDrawer, SearchCharts, in_a_row
from pages.parts.run.cost_chart import cost_chart
from pages.parts.run.examples import show_examples
from pages.parts.run.pair import Pair
from pages.parts.run.toolbar import ViewOptions
from pages.serving.live_run import LiveRun

# Heights in pixels, with which each layout fills a small projector.
_FIRST_CURVE, _FIRST_PICTURE, _FIRST_MAP = 370, 205, 420
_TOP_ROW, _ARCHIVE_AND_PICTURE = 280, 275
_MAP_AND_ARCHIVE, _BESIDE_THE_MAP = 555, 215
_PAIR_CURVE, _PAIR_MODEL = 220, 128
_PAIR_PICTURES, _PAIR_PICTURE = {"map": 340, "gantt": 190}, 120  # by name, and any other


def show_views(pair: Pair, run: LiveRun | None, frame: Frame | None, options: ViewOptions) -> None:
    """Draw all charts, as they were at a frame of the run if there is one."""
    drawer, now = ChartDrawer(pair, run, options), pair.b.setting
    if run is None or frame is None:
        history = History(now.instance)
        empty = Result(now.instance, now.algorithm, now.params, now.budget, now.seed, history)
        _before_a_run(SearchCharts(drawer, empty, None))
        return
    b = SearchCharts(drawer, run.result, frame)
    if run.pinned_result:
        _side_by_side(SearchCharts(drawer, run.pinned_result, run.pinned_frame, "a-"), b)
    elif now.instance.picture_name == "map":
        _one_tour(b)
    else:
        _one_run(b)


def _before_a_run(b: SearchCharts) -> None:
    left, right = st.columns([5, 3])
    with left:
        _curve(None, b, _FIRST_CURVE)
    with right:
        if demo := open_demonstration():
            show_demonstration(*demo)
        else:
            show_examples()
    b.picture(_FIRST_MAP if b.problem.picture_name == "map" else _FIRST_PICTURE)


def _one_run(b: SearchCharts) -> None:
    models = b.models(_TOP_ROW)
    in_a_row([partial(_curve, None, b, _TOP_ROW), *models[:2]], [2, 1, 1])
    _in_rows(models[2:], 4)
    b.measures()
    b.archive()
    b.picture(_ARCHIVE_AND_PICTURE - b.archive_height)


def _one_tour(b: SearchCharts) -> None:
    left, right = st.columns(2, gap="xsmall")
    height = _MAP_AND_ARCHIVE - b.archive_height
    with left:
        b.picture(height)
    with right:
        models = b.models(_BESIDE_THE_MAP)
        _curve(None, b, height - _BESIDE_THE_MAP * bool(models))
        _in_rows(models, 2)
    b.measures()
    b.archive()


def _side_by_side(a: SearchCharts, b: SearchCharts) -> None:
    curve, demo = partial(_curve, a, b, _PAIR_CURVE), open_demonstration()
    in_a_row([curve, partial(show_demonstration, *demo)] if demo else [curve], [5, 3])
    height = _PAIR_PICTURES.get(b.problem.picture_name, _PAIR_PICTURE)
    sides = zip("AB", b.drawer.pair.labels, (a, b), (b, a), st.columns(2), strict=True)
    for letter, label, own, other, column in sides:
        with column:
            own.heading(letter, label)
            _in_rows(own.models(_PAIR_MODEL), 2)
            own.archive()
            own.picture(height, other.frame)
            own.measures()


def _in_rows(charts: list[Callable[[], None]], across: int) -> None:
    for first in range(0, len(charts), across):
        in_a_row(charts[first : first + across])


def _curve(a: SearchCharts | None, b: SearchCharts, height: int) -> None:
    drawer, results = b.drawer, (a.result if a else None, b.result)
    pair, options = drawer.pair, drawer.options
    build = partial(cost_chart, pair, results, options, b.rewound_to, height)
    seeds = [len(side.preview.runs) for side in (pair.a, pair.b) if side]
    version = (
        pair,
        previews_pending(),
        *seeds,
        *((each.version, each.latest) for each in (a, b) if each),
    )
    drawer.show("curve", build, height, version, f"{drawer.against} {options.cost_axis}")
