"""The Run page's charts and their layout, and the examples that it offers before a run."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from bbeda_core.engine import ALGORITHMS, Frame, History, Result
from bbeda_core.experiments.example_runs import EXAMPLES, ExampleRun
from bbeda_core.figures import style
from bbeda_core.figures.archive_strip import archive_strip
from bbeda_core.figures.convergence import convergence
from bbeda_core.figures.learning import MEASURES, learning
from bbeda_core.figures.models import model_figures
from bbeda_core.figures.picture import best_picture, has_edges, shows_constraints
from bbeda_core.files import safe_filename
from pages.parts.chart import live_chart
from pages.parts.current_run import start_run
from pages.parts.earlier_runs import earlier_runs
from pages.parts.parameter_input import ignore_stale_values
from pages.parts.playback import charts_can_wait
from pages.parts.run.toolbar import ViewOptions
from pages.parts.setting import PageSetting, set_setting, setting
from pages.serving.instance_lookup import register_instance
from pages.serving.live_run import LiveRun

_ROW_HEIGHT, _ROW_SHARE = 270, 0.37  # in pixels, and of a taller window


def show_views(run: LiveRun | None, frame: Frame | None, options: ViewOptions) -> None:
    """Draw all charts of one frame, with those that tell most about the problem first."""
    views = _RunViews(run, frame, options)
    layouts = {"map": views.lead_with_map}
    layouts.get(views.problem.picture_name, views.lead_with_curves)()


class _RunViews:
    """Draws each of the charts, for one frame of a run."""

    def __init__(self, run: LiveRun | None, frame: Frame | None, options: ViewOptions) -> None:
        self.run, self.frame, self.options = run, frame, options
        self.result = run.result if run else _empty_result()
        self.problem, self.algorithm = self.result.instance, ALGORITHMS[self.result.algorithm]
        self.live = bool(run and run.running)
        self.rewound_to = frame if run and run.rewound_to is not None else None

    def lead_with_map(self) -> None:
        left, right = st.columns([5, 3])
        with left:
            self.picture("map", height=2 * _ROW_HEIGHT + 30, share=2 * _ROW_SHARE + 0.03)
        with right:
            self.curve()
            self.measures()
        self.model()
        self.archive()

    def lead_with_curves(self) -> None:
        """Draw the curves first. The Gantt chart comes next if it has set-ups or dates to show."""
        left, right = st.columns([5, 3])
        with left:
            self.curve()
        with right:
            self.measures()
        if gantt_first := shows_constraints(self.problem):
            self.picture("gantt")
        self.model()
        self.archive()
        if not gantt_first:
            self.picture("gantt")

    def curve(self) -> None:
        def build() -> style.Figure:
            figure = convergence(
                self.result,
                against=self.options.against,
                log_gap=self.options.log_gap,
                earlier=earlier_runs(PageSetting.of(self.result)),
                rewound_to=self.rewound_to,
                height=_ROW_HEIGHT,
            )
            if self.run is None:
                invitation = style.message("Press <b>Run</b> to watch the search learn.")
                figure["layout"]["annotations"].append(invitation)
            return figure

        self._show("curve", build, _ROW_SHARE, f"{self.options.against} {self.options.log_gap}")

    def measures(self) -> None:
        """Draw W_dep, diversity and entropy or, while there is no run, the examples."""
        if self.run is None:
            _show_examples()
            return
        has = {
            "w_dep": "w_dep_start" in self.algorithm.parameters,
            "entropy": "dominance" in self.algorithm.views,
        }
        measures = tuple(name for name in MEASURES if has.get(name, True))
        against, rewound_to = self.options.against, self.rewound_to
        build = partial(learning, self.result, measures, against=against, rewound_to=rewound_to)
        self._show("learning", partial(build, height=_ROW_HEIGHT), _ROW_SHARE, against)

    def model(self) -> None:
        figures = model_figures(
            self.problem,
            self.result.algorithm,
            self.frame,
            order=self.frame.sequence if self.frame and self.options.by_best else None,
            counts=self.options.counts,
            coarse=self.live,
        )
        for column, key in zip(st.columns(len(figures)) if figures else (), figures, strict=True):
            with column:
                self._show(key, figures[key], 0.41)

    def archive(self) -> None:
        if "block_size" in self.algorithm.parameters:
            self._show("archive", lambda: archive_strip(self.problem, self.frame))

    def picture(self, key: str, height: int | None = None, share: float = 0) -> None:
        edges = has_edges(self.result.algorithm)
        build = partial(best_picture, self.problem, self.frame, edges=edges, height=height)
        self._show(key, build, share)

    def _show(
        self, key: str, build: Callable[[], style.Figure], share: float = 0, view: str = ""
    ) -> None:
        live_chart(
            build,
            key,
            live=self.live,
            deferred=bool(self.run and self.run.playing) and charts_can_wait(),
            filename=f"{safe_filename(self.problem.name)}-{key}",
            view=view + self.problem.fingerprint,
            screen_share=share,
        )


def _empty_result() -> Result:
    now = setting()
    empty = History(now.instance)
    return Result(now.instance, now.algorithm, now.params, now.budget, now.seed, empty)


def _show_examples() -> None:
    with st.container(key="choices-examples", gap=None):
        st.caption("Or start an example")
        for name, example in EXAMPLES.items():
            # A callback: a chart that scrolls into view may restart the script before this line.
            st.button(
                f"**{example.title}** {example.description}",
                key=f"example-{name}",
                icon=":material/play_arrow:",
                width="stretch",
                on_click=_start_example,
                args=(example,),
            )


def _start_example(example: ExampleRun) -> None:
    problem, preset, params = register_instance(example.problem), example.preset, example.params
    ignore_stale_values()
    set_setting(PageSetting(problem, preset=preset, params=params, chosen_budget=example.budget))
    start_run()
    st.rerun()  # The sidebar is outside the fragment that the examples are drawn in.
