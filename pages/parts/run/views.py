"""The Run page's charts, all of one generation."""

from functools import partial

import numpy as np
import streamlit as st

from bbeda_core.figures import style
from bbeda_core.figures.archive_strip import archive_strip
from bbeda_core.figures.convergence import convergence
from bbeda_core.figures.gantt import gantt
from bbeda_core.figures.learning import MEASURES, learning
from bbeda_core.figures.matrix import Kind, matrix
from bbeda_core.files import safe_filename
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.schedule import Schedule
from bbeda_core.search.algorithms import ALGORITHMS
from bbeda_core.search.baselines.histogram import EdgeSampling, NodeSampling
from bbeda_core.search.bbeda import BBEDA
from bbeda_core.search.history import Frame, History
from bbeda_core.search.model import Snapshot
from bbeda_core.search.result import Result
from pages.parts.chart import chart, chart_when_seen
from pages.parts.earlier_runs import earlier_runs
from pages.parts.live_run import Run
from pages.parts.run.options import Options
from pages.parts.setting import Setting, setting

_MOST_JOBS_ON_A_FIXED_SCALE = 100  # With more, the counts spread too thin to show on it.
_TITLES = {
    "dominance": style.titled("Dominance", "which job stands where"),
    "dependency": style.titled("Dependency", "which job follows which"),
}


def show_views(run: Run | None, frame: Frame | None, options: Options, note: str) -> None:
    """`note` is written across the curve while that is empty."""
    result = run.result if run else _not_yet_run()
    _curves(result, frame if run and run.rewound_to is not None else None, options, note)
    instance, live = result.instance, bool(run and run.running)
    if kinds := _matrices_read_by(result.algorithm):
        _matrices(instance, kinds, frame, options, coarse=live)
    lower = {"archive": archive_strip} if _has(result, "block_size") else {}
    for key, build in (lower | {"gantt": _schedule}).items():
        chart_when_seen(
            partial(build, instance, frame),
            key,
            live=live,
            filename=_filename(instance, key),
            view=instance.fingerprint,
        )


def _curves(result: Result, rewound_to: Frame | None, options: Options, note: str) -> None:
    against, instance = options.against, result.instance
    earlier = earlier_runs(Setting.of(result))
    curve = convergence(result, against=against, earlier=earlier, rewound_to=rewound_to, height=270)
    if note:
        curve["layout"]["annotations"].append(style.message(note))
    has = {
        "w_dep": _has(result, "w_dep_start"),
        "entropy": "dominance" in _matrices_read_by(result.algorithm),
    }
    measures = tuple(name for name in MEASURES if has.get(name, True))
    sureness = learning(result, measures, against=against, rewound_to=rewound_to, height=270)
    left, right = st.columns([5, 3])
    with left:
        _show(curve, "curve", instance, against, share=0.37)
    with right:
        _show(sureness, "learning", instance, against, share=0.37)


def _matrices(
    instance: Instance, kinds: tuple[Kind, ...], frame: Frame | None, options: Options, coarse: bool
) -> None:
    model = (frame.model if frame else Snapshot(instance.jobs)).matrices()
    dominance, dependency = model[:2] if options.counts else model.probabilities()
    values: dict[Kind, np.ndarray] = {"dominance": dominance.T, "dependency": dependency}
    certain = max(model.counted, 1) if options.counts else 1
    for column, kind in zip(st.columns(len(kinds)), kinds, strict=True):
        figure = matrix(
            instance,
            values[kind],
            kind,
            style.placed(frame.blocks) if frame else (),
            order=frame.sequence if frame and options.by_best else None,
            counts=options.counts,
            top=None if instance.jobs > _MOST_JOBS_ON_A_FIXED_SCALE else certain,
            coarse=coarse,
            title=_TITLES[kind],
            height=300,
        )
        with column:
            _show(figure, kind, instance, share=0.41)


def _schedule(instance: Instance, frame: Frame | None) -> style.Figure:
    if frame is None:
        schedule, title = Schedule.of(instance, range(instance.jobs)), "The jobs in listed order"
    else:
        schedule, title = Schedule.of(instance, frame.sequence), "Best schedule"
    blocks = style.placed(frame.blocks) if frame else ()
    return gantt(schedule, blocks, critical_path=True, title=title)


def _show(
    figure: style.Figure, key: str, instance: Instance, view: str = "", *, share: float
) -> None:
    view += instance.fingerprint
    chart(figure, key, filename=_filename(instance, key), view=view, screen_share=share)


def _filename(instance: Instance, key: str) -> str:
    return f"{safe_filename(instance.name)}-{key}"


def _has(result: Result, parameter: str) -> bool:
    return parameter in ALGORITHMS[result.algorithm].parameters


def _matrices_read_by(algorithm: str) -> tuple[Kind, ...]:
    readers: dict[Kind, bool] = {
        "dominance": issubclass(ALGORITHMS[algorithm], BBEDA | NodeSampling),
        "dependency": issubclass(ALGORITHMS[algorithm], EdgeSampling) or algorithm == BBEDA.name,
    }
    return tuple(kind for kind, reads in readers.items() if reads)


def _not_yet_run() -> Result:
    now = setting()
    empty = History(now.instance)
    return Result(now.instance, now.algorithm, now.params, now.budget, now.seed, empty)
