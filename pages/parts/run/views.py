"""The Run page's charts, all of one generation, and where each stands."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from bbeda_core.engine.history import Frame, History
from bbeda_core.engine.registry import ALGORITHMS
from bbeda_core.engine.result import Result
from bbeda_core.engine.search import Search
from bbeda_core.figures import style
from bbeda_core.figures.archive_strip import archive_strip
from bbeda_core.figures.convergence import convergence
from bbeda_core.figures.learning import MEASURES, learning
from bbeda_core.figures.models import model_figures
from bbeda_core.figures.run_views import best_picture, has_edges
from bbeda_core.files import safe_filename
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.tour.tour import Tour
from pages.parts.chart import live_chart
from pages.parts.earlier_runs import earlier_runs
from pages.parts.playback import charts_can_wait
from pages.parts.run.examples import show_examples
from pages.parts.run.options import Options
from pages.parts.setting import PageSetting, setting
from pages.serving.live_run import LiveRun

_ROW_HEIGHT, _ROW_SHARE = 270, 0.37  # in pixels, and of a taller window


def show_views(run: LiveRun | None, frame: Frame | None, options: Options) -> None:
    """What tells most about this problem is on the first screen."""
    views = _Views(run, run.result if run else _not_yet_run(), frame, options)
    problem = views.result.instance
    left, right = st.columns([5, 3])
    if isinstance(problem, Tour):
        with left:
            views.picture("map", height=2 * _ROW_HEIGHT + 30, share=2 * _ROW_SHARE + 0.03)
        with right:
            views.curve()
            views.sureness()
        views.model()
        views.archive()
        return
    with left:
        views.curve()
    with right:
        views.sureness()
    gantt_leads = isinstance(problem, Instance) and (
        problem.setup_matrix is not None or problem.due is not None or problem.has_releases
    )
    if gantt_leads:
        views.picture("gantt")
    views.model()
    views.archive()
    if not gantt_leads:
        views.picture("gantt")


@dataclass(frozen=True)
class _Views:
    run: LiveRun | None
    result: Result
    frame: Frame | None
    options: Options

    def curve(self) -> None:
        def build() -> style.Figure:
            figure = convergence(
                self.result,
                against=self.options.against,
                log_gap=self.options.log_gap,
                earlier=earlier_runs(PageSetting.of(self.result)),
                rewound_to=self._rewound_to,
                height=_ROW_HEIGHT,
            )
            if self.run is None:
                invitation = style.message("Press <b>Run</b> to watch the search learn.")
                figure["layout"]["annotations"].append(invitation)
            return figure

        self._show("curve", build, _ROW_SHARE, f"{self.options.against} {self.options.log_gap}")

    def sureness(self) -> None:
        """Until there is a run to measure, the examples have its place."""
        if self.run is None:
            show_examples()
            return
        has = {
            "w_dep": "w_dep_start" in self._algorithm.parameters,
            "entropy": "dominance" in self._algorithm.views,
        }
        measures = tuple(name for name in MEASURES if has.get(name, True))
        against, rewound_to = self.options.against, self._rewound_to
        self._show(
            "learning",
            lambda: learning(
                self.result, measures, against=against, rewound_to=rewound_to, height=_ROW_HEIGHT
            ),
            _ROW_SHARE,
            against,
        )

    def model(self) -> None:
        figures = model_figures(
            self.result.instance,
            self.result.algorithm,
            self.frame,
            order=self.frame.sequence if self.frame and self.options.by_best else None,
            counts=self.options.counts,
            coarse=self._live,
        )
        for column, key in zip(st.columns(len(figures)) if figures else (), figures, strict=True):
            with column:
                self._show(key, figures[key], 0.41)

    def archive(self) -> None:
        if "block_size" in self._algorithm.parameters:
            self._show("archive", lambda: archive_strip(self.result.instance, self.frame))

    def picture(self, key: str, height: int | None = None, share: float = 0) -> None:
        problem, edges = self.result.instance, has_edges(self.result.algorithm)
        self._show(
            key, lambda: best_picture(problem, self.frame, edges=edges, height=height), share
        )

    @property
    def _algorithm(self) -> type[Search]:
        return ALGORITHMS[self.result.algorithm]

    @property
    def _live(self) -> bool:
        return bool(self.run and self.run.running)

    @property
    def _rewound_to(self) -> Frame | None:
        return self.frame if self.run and self.run.rewound_to is not None else None

    def _show(
        self, key: str, build: Callable[[], style.Figure], share: float = 0, view: str = ""
    ) -> None:
        problem = self.result.instance
        live_chart(
            build,
            key,
            live=self._live,
            deferred=bool(self.run and self.run.playing) and charts_can_wait(),
            filename=f"{safe_filename(problem.name)}-{key}",
            view=view + problem.fingerprint,
            screen_share=share,
        )


def _not_yet_run() -> Result:
    now = setting()
    empty = History(now.instance)
    return Result(now.instance, now.algorithm, now.params, now.budget, now.seed, empty)
