"""The Run page's charts, all of one generation."""

from collections.abc import Callable
from functools import cache, partial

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
from bbeda_core.search.model import Matrices, Snapshot
from bbeda_core.search.result import Result
from pages.parts.chart import live_chart
from pages.parts.earlier_runs import earlier_runs
from pages.parts.live_run import Run
from pages.parts.run.options import Options
from pages.parts.setting import Setting, setting
from pages.parts.transport import charts_can_wait

_MOST_JOBS_ON_A_FIXED_SCALE = 100  # With more, the counts spread too thin to show on it.
_TITLES = {
    "dominance": style.titled("Dominance", "which job stands where"),
    "dependency": style.titled("Dependency", "which job follows which"),
}


def show_views(run: Run | None, frame: Frame | None, options: Options, note: str) -> None:
    """`note` is written across the curve while that is empty."""
    result = run.result if run else _not_yet_run()
    instance, live = result.instance, bool(run and run.running)
    rewound_to = frame if run and run.rewound_to is not None else None
    deferred = bool(run and run.playing) and charts_can_wait()

    def show(key: str, build: Callable[[], style.Figure], share: float = 0, view: str = "") -> None:
        live_chart(
            build,
            key,
            live=live,
            deferred=deferred,
            filename=f"{safe_filename(instance.name)}-{key}",
            view=view + instance.fingerprint,
            screen_share=share,
        )

    against, (left, right) = options.against, st.columns([5, 3])
    with left:
        show("curve", partial(_curve, result, rewound_to, against, note), 0.37, against)
    with right:
        show("learning", partial(_sureness, result, rewound_to, against), 0.37, against)
    kinds = _matrices_read_by(result.algorithm)
    model = cache((frame.model if frame else Snapshot(instance.jobs)).matrices)
    for column, kind in zip(st.columns(len(kinds)) if kinds else (), kinds, strict=True):
        with column:
            show(kind, partial(_matrix, instance, kind, model, frame, options, live), 0.41)
    if _has(result, "block_size"):
        show("archive", partial(archive_strip, instance, frame))
    show("gantt", partial(_schedule, instance, frame))


def _curve(result: Result, rewound_to: Frame | None, against: str, note: str) -> style.Figure:
    earlier = earlier_runs(Setting.of(result))
    curve = convergence(result, against=against, earlier=earlier, rewound_to=rewound_to, height=270)
    if note:
        curve["layout"]["annotations"].append(style.message(note))
    return curve


def _sureness(result: Result, rewound_to: Frame | None, against: str) -> style.Figure:
    has = {
        "w_dep": _has(result, "w_dep_start"),
        "entropy": "dominance" in _matrices_read_by(result.algorithm),
    }
    measures = tuple(name for name in MEASURES if has.get(name, True))
    return learning(result, measures, against=against, rewound_to=rewound_to, height=270)


def _matrix(
    instance: Instance,
    kind: Kind,
    model: Callable[[], Matrices],
    frame: Frame | None,
    options: Options,
    coarse: bool,
) -> style.Figure:
    counts, counted = getattr(model(), kind), max(model().counted, 1)
    values = counts if options.counts else counts / counted
    certain = counted if options.counts else 1
    return matrix(
        instance,
        values.T if kind == "dominance" else values,
        kind,
        style.placed(frame.blocks) if frame else (),
        order=frame.sequence if frame and options.by_best else None,
        counts=options.counts,
        top=None if instance.jobs > _MOST_JOBS_ON_A_FIXED_SCALE else certain,
        coarse=coarse,
        title=_TITLES[kind],
        height=300,
    )


def _schedule(instance: Instance, frame: Frame | None) -> style.Figure:
    if frame is None:
        schedule, title = Schedule.of(instance, range(instance.jobs)), "The jobs in listed order"
    else:
        schedule, title = Schedule.of(instance, frame.sequence), "Best schedule"
    blocks = style.placed(frame.blocks) if frame else ()
    return gantt(schedule, blocks, critical_path=True, title=title)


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
