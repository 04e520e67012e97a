"""Draws each chart of a search on the Run page: its model, archive, picture and measures."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import astuple
from functools import cached_property, partial
from html import escape

import streamlit as st

from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.algorithms.block_records import FLOATING
from bbeda_core.engine import Frame, Result, algorithm_of
from bbeda_core.figures import style
from bbeda_core.figures.archive_strip import archive_strip, count_right
from bbeda_core.figures.compact import compact, narrow
from bbeda_core.figures.learning import MEASURES, learning
from bbeda_core.figures.models import model_figures
from bbeda_core.figures.picture import best_picture, has_edges
from bbeda_core.files import safe_filename
from bbeda_core.problems.answer import known_answer
from pages.parts.chart import live_chart
from pages.parts.playback import charts_can_wait
from pages.parts.run.cost_chart import x_axis
from pages.parts.run.pair import Pair
from pages.parts.run.toolbar import ViewOptions, short_count
from pages.serving.live_run import LiveRun

_WINDOW = 768  # Heights are for a window of so many pixels. In a taller one, charts grow with it.
_ARCHIVE, _TITLED_ARCHIVE, _FLOATING_ARCHIVE, _MEASURES = 70, 96, 128, 170

Build = Callable[[], style.Figure]


class ChartDrawer:
    """What all charts of one drawing of the page have in common."""

    def __init__(self, pair: Pair, run: LiveRun | None, options: ViewOptions) -> None:
        self.pair, self.run, self.options = pair, run, options
        self.against, self.live = x_axis(pair, options), bool(run and run.running)
        self._deferred = bool(run and run.playing) and charts_can_wait()

    def show(self, key: str, build: Build, height: int, version: Hashable, view: str = "") -> None:
        """Draw a chart, which is built again only for another `version` or other options."""
        problem = self.pair.b.setting.instance
        live_chart(
            build,
            key,
            version=(version, height, problem, self.live, self.against, astuple(self.options)),
            live=self.live,
            deferred=self._deferred,
            filename=f"{safe_filename(problem.name)}-{key}",
            view=view + problem.fingerprint,
            screen_share=height / _WINDOW,
        )


class SearchCharts:
    """Draws the charts of one search at one frame. Their keys begin with `prefix`."""

    def __init__(
        self, drawer: ChartDrawer, result: Result, frame: Frame | None, prefix: str = ""
    ) -> None:
        self.drawer, self.result, self.frame, self._prefix = drawer, result, frame, prefix
        self.problem, self._kind = result.instance, algorithm_of(result)
        run = drawer.run
        self.rewound_to = frame if run and run.rewound_to is not None else None
        self.version = (run.id, frame.generation, bool(self.rewound_to)) if run and frame else None
        self.latest = result.history.latest.generation if frame else None
        self._in_pair = drawer.pair.pinned and frame is not None

    def heading(self, letter: str, label: str) -> None:
        """Draw the name of one of a pair, with what the toolbar says of a single run."""
        assert self.frame
        gap = self.problem.gap(self.problem.cost_in_units(self.frame.best))
        facts = [
            count_right(self.problem, self.frame),
            "" if gap is None else f"gap {gap:.2f}%",
            f"{short_count(self.frame.evaluations)} evaluations",
        ]
        st.html(
            f'<div class="bbeda-side" data-side="{letter}"><b>{letter}&ensp;{escape(label)}</b>'
            f"<span>{', '.join(filter(None, facts))}</span></div>"
        )

    def models(self, height: int) -> list[Callable[[], None]]:
        """Return a function that draws each chart of the model."""
        options, answer = self.drawer.options, known_answer(self.problem)
        hidden = answer.order if answer else None  # A right model of a puzzle is then a diagonal.
        figures = model_figures(
            self.problem,
            self._kind,
            self.frame,
            order=self.frame.sequence if self.frame and options.by_best else hidden,
            counts=options.counts,
            coarse=self.drawer.live,
            height=height,
            room_for_names=False,
        )

        def show(key: str) -> None:
            # A user's matrix may be named like any other element of the page.
            own = key if key in (*self._kind.views, "positions") else f"matrix-{key}"
            self._show(own, lambda: narrow(figures[key]()), height, axis_titles=not self._in_pair)

        return [partial(show, key) for key in figures]

    @cached_property
    def archive_height(self) -> int:
        """The pixels that the archive takes; 0 if the algorithm has none."""
        if not self._kind.shares("block_size") or self.frame is None:
            return 0
        if (archive_of(self.frame).blocks.starts == FLOATING).any():
            return _FLOATING_ARCHIVE
        return _TITLED_ARCHIVE if known_answer(self.problem) and not self._in_pair else _ARCHIVE

    def archive(self) -> None:
        """Draw the archive if there is one, with a title only where that says something more."""
        if height := self.archive_height:
            title = "" if height == _ARCHIVE else None
            build = partial(archive_strip, self.problem, self.frame, title=title, lanes=2)
            self._show("archive", build, height)

    def picture(self, height: int, other: Frame | None = None) -> None:
        """Draw the best sequence. A schedule shares its time axis with an `other` frame's."""
        edges, name = has_edges(self._kind), self.problem.picture_name

        def build() -> style.Figure:
            figure = best_picture(self.problem, self.frame, edges=edges, height=height)
            if other and name == "gantt":
                times = figure["layout"]["xaxis"]["range"]
                times[1] = max(times[1], 1.01 * self.problem.makespan_of(other.sequence))
            return figure

        self._show(name, build, height, other and other.generation)

    def measures(self) -> None:
        """Draw W_dep, diversity and entropy, if the user has switched them on."""
        if not self.drawer.options.measures:
            return
        has = {
            "w_dep": self._kind.shares("w_dep_start"),
            "entropy": "dominance" in self._kind.views,
        }
        measures = tuple(name for name in MEASURES if has.get(name, True))
        against, key = self.drawer.against, f"{self._prefix}learning"
        build = partial(learning, self.result, measures, against=against, height=_MEASURES)
        version = self.version, self.latest
        self.drawer.show(
            key, partial(build, rewound_to=self.rewound_to), _MEASURES, version, against
        )

    def _show(
        self, key: str, build: Build, height: int, more: Hashable = None, axis_titles: bool = False
    ) -> None:
        def fitted() -> style.Figure:
            return compact(build(), height, beside=self._in_pair, axis_titles=axis_titles)

        self.drawer.show(self._prefix + key, fitted, height, (self.version, more))


def in_a_row(parts: Sequence[Callable[[], None]], widths: Sequence[int] = ()) -> None:
    """Draw the parts side by side, with the first of these relative `widths`, or equal ones."""
    if parts:
        columns = st.columns(widths[: len(parts)] or len(parts), gap="xsmall")
        for column, show in zip(columns, parts, strict=True):
            with column:
                show()
