"""The Run page's charts and their layout: before a run, for one run, and for a pinned pair."""

from collections.abc import Callable, Hashable
from dataclasses import astuple
from functools import partial
from html import escape

import streamlit as st

from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.algorithms.block_records import FLOATING
from bbeda_core.engine import ALGORITHMS, Frame, History, Result
from bbeda_core.figures import style
from bbeda_core.figures.archive_strip import archive_strip, count_right
from bbeda_core.figures.compact import compact
from bbeda_core.figures.learning import MEASURES, learning
from bbeda_core.figures.models import model_figures
from bbeda_core.figures.picture import best_picture, has_edges
from bbeda_core.files import safe_filename
from bbeda_core.problems.answer import known_answer
from pages.parts.chart import live_chart
from pages.parts.demonstrations import open_demonstration, show_demonstration
from pages.parts.playback import charts_can_wait
from pages.parts.run.cost_chart import cost_chart, x_axis
from pages.parts.run.examples import show_examples
from pages.parts.run.pair import Pair
from pages.parts.run.toolbar import ViewOptions, short_count
from pages.serving.live_run import LiveRun

# Heights in pixels that fill a window of `_WINDOW`. In a taller one, the charts grow with it.
_WINDOW = 768
_BEFORE_A_RUN, _TOP_ROW, _ARCHIVE, _PICTURE, _MEASURES = 370, 280, 70, 214, 170
_PAIR_CURVE, _PAIR_MODEL, _PAIR_PICTURE, _PAIR_MAP = 222, 132, 120, 340
_MAP, _BESIDE_THE_MAP = 505, 220


def show_views(pair: Pair, run: LiveRun | None, frame: Frame | None, options: ViewOptions) -> None:
    """Draw all charts, as they were at a frame of the run if there is one."""
    views = _Views(pair, run, frame, options)
    if frame is None:
        views.before_a_run()
    elif pair.pinned:
        views.side_by_side()
    elif views.problem.picture_name == "map":
        views.one_tour()
    else:
        views.one_run()


class _Views:
    """Lays the charts out."""

    def __init__(
        self, pair: Pair, run: LiveRun | None, frame: Frame | None, options: ViewOptions
    ) -> None:
        self.pair, self.run, self.options = pair, run, options
        now = pair.b.setting
        self.problem, self.against = now.instance, x_axis(pair, options)
        self.deferred = bool(run and run.playing) and charts_can_wait()
        empty = Result(
            now.instance, now.algorithm, now.params, now.budget, now.seed, History(now.instance)
        )
        self.a, self.b = None, _RunCharts(self, "", run.result if run and frame else empty, frame)
        if run and frame and run.pinned_result:
            self.a = _RunCharts(self, "a-", run.pinned_result, run.pinned_frame)

    def before_a_run(self) -> None:
        left, right = st.columns([5, 3])
        with left:
            self.curve(_BEFORE_A_RUN)
        with right:
            if demo := open_demonstration():
                show_demonstration(*demo)
            else:
                show_examples()
        self.b.picture(_PAIR_MAP if self.problem.picture_name == "map" else _PICTURE)

    def one_run(self) -> None:
        models = self.b.models(_TOP_ROW)
        left, *others = st.columns([2, *[1] * len(models)], gap="xsmall")
        with left:
            self.curve(_TOP_ROW)
        for column, show in zip(others, models, strict=True):
            with column:
                show()
        self.b.measures()
        self.b.picture(_PICTURE + _ARCHIVE - self.b.archive())

    def one_tour(self) -> None:
        left, right = st.columns(2, gap="xsmall")
        with left:
            self.b.picture(_MAP)
        with right:
            self.curve(_MAP - _BESIDE_THE_MAP * bool(self.b.kind.views))
            _in_a_row(self.b.models(_BESIDE_THE_MAP - 8))
        self.b.measures()
        self.b.archive()

    def side_by_side(self) -> None:
        assert self.a
        demo = open_demonstration()
        left, *right = st.columns([5, 3] if demo else 1)
        with left:
            self.curve(_PAIR_CURVE)
        if demo:
            with right[0]:
                show_demonstration(*demo)
        sides = zip("AB", self.pair.labels, (self.a, self.b), st.columns(2), strict=True)
        for letter, label, charts, column in sides:
            with column:
                charts.heading(letter, label)
                _in_a_row(charts.models(_PAIR_MODEL))
                charts.archive()
                charts.picture(_PAIR_MAP if self.problem.picture_name == "map" else _PAIR_PICTURE)
                charts.measures()

    def curve(self, height: int) -> None:
        pair, results = self.pair, (self.a.result if self.a else None, self.b.result)
        build = partial(cost_chart, pair, results, self.options, self.b.rewound_to, height)
        seeds = [len(side.preview.runs) for side in (pair.a, pair.b) if side]
        lengths = [
            result.history.latest.generation for result in results if result and len(result.history)
        ]
        version = pair, *seeds, self.b.version, *lengths
        self.show("curve", build, height, version, f"{self.against} {self.options.cost_axis}")

    def show(
        self,
        key: str,
        build: Callable[[], style.Figure],
        height: int,
        version: Hashable,
        view: str = "",
    ) -> None:
        live = bool(self.run and self.run.running)
        live_chart(
            build,
            key,
            version=(version, height, live, self.problem, self.against, astuple(self.options)),
            live=live,
            deferred=self.deferred,
            filename=f"{safe_filename(self.problem.name)}-{key}",
            view=view + self.problem.fingerprint,
            screen_share=height / _WINDOW,
        )


class _RunCharts:
    """Draws the charts of one search at one frame. Their keys begin with `prefix`."""

    def __init__(self, views: _Views, prefix: str, result: Result, frame: Frame | None) -> None:
        self.views, self.prefix, self.result, self.frame = views, prefix, result, frame
        self.problem, self.kind, run = result.instance, ALGORITHMS[result.algorithm], views.run
        self.rewound_to = frame if run and run.rewound_to is not None else None
        self.version = (run.id, frame.generation, bool(self.rewound_to)) if run and frame else None

    def heading(self, letter: str, label: str) -> None:
        assert self.frame
        facts = [f"{short_count(self.frame.evaluations)} evaluations"]
        if (gap := self.problem.gap(self.problem.cost_in_units(self.frame.best))) is not None:
            facts.insert(0, f"gap {gap:.2f}%")
        if right := count_right(self.problem, self.frame):
            facts.insert(0, right)
        st.html(
            f'<div class="bbeda-side" data-side="{letter}"><b>{letter}&ensp;{escape(label)}</b>'
            f"<span>{', '.join(facts)}</span></div>"
        )

    def models(self, height: int) -> list[Callable[[], None]]:
        """Return a function that draws each chart of the model."""
        options, run, answer = self.views.options, self.views.run, known_answer(self.problem)
        hidden = answer.order if answer else None  # A right model of a puzzle is then a diagonal.
        order = self.frame.sequence if self.frame and options.by_best else hidden
        figures = model_figures(
            self.problem,
            self.result.algorithm,
            self.frame,
            order=order,
            counts=options.counts,
            coarse=bool(run and run.running),
            height=height,
            room_for_names=False,
        )
        return [partial(self._show, key, build, height) for key, build in figures.items()]

    def archive(self) -> int:
        """Draw the archive if the algorithm has one, and return the height that it takes."""
        if "block_size" not in self.kind.parameters:
            return 0
        floating = self.frame and (archive_of(self.frame).blocks.starts == FLOATING).any()
        titled = floating or (known_answer(self.problem) and not self.views.a)
        height, title = _ARCHIVE + 26 * bool(titled) + 34 * bool(floating), None if titled else ""
        build = partial(archive_strip, self.problem, self.frame, title=title, lanes=3)
        self._show("archive", build, height)
        return height

    def picture(self, height: int) -> None:
        edges, name = has_edges(self.result.algorithm), self.problem.picture_name
        build = partial(best_picture, self.problem, self.frame, edges=edges, height=height)
        self._show(name, build, height)

    def measures(self) -> None:
        """Draw W_dep, diversity and entropy, if the user has switched them on."""
        if not self.views.options.measures:
            return
        has = {
            "w_dep": "w_dep_start" in self.kind.parameters,
            "entropy": "dominance" in self.kind.views,
        }
        measures, against = (
            tuple(name for name in MEASURES if has.get(name, True)),
            self.views.against,
        )
        build = partial(
            learning,
            self.result,
            measures,
            against=against,
            rewound_to=self.rewound_to,
            height=_MEASURES,
        )
        version = self.version, self.result.history.latest.generation
        self.views.show(f"{self.prefix}learning", build, _MEASURES, version, against)

    def _show(self, key: str, build: Callable[[], style.Figure], height: int) -> None:
        beside = self.views.a is not None
        self.views.show(
            self.prefix + key, lambda: compact(build(), height, beside=beside), height, self.version
        )


def _in_a_row(charts: list[Callable[[], None]]) -> None:
    for column, show in zip(
        st.columns(len(charts), gap="xsmall") if charts else (), charts, strict=True
    ):
        with column:
            show()
