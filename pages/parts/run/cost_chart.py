"""The Run page's cost chart: the bands of A and B, and their runs over them."""

from bbeda_core.engine import Frame, Result, algorithm_of
from bbeda_core.figures import style
from bbeda_core.figures.convergence import convergence
from bbeda_core.figures.curves import curves_of
from bbeda_core.figures.setting_curves import SettingCurves
from pages.parts.previews import previews_pending
from pages.parts.run.pair import Pair, Side
from pages.parts.run.toolbar import ViewOptions

# What the curves mark if A and B differ in that parameter, and in little else.
_MOST_SUBJECTS = 2
_EVENTS = {"refresh_threshold": "refreshed", "mining_threshold": "mined", "mining_start": "mined"}


def x_axis(pair: Pair, options: ViewOptions) -> str:
    """Return the chosen axis, or else generations, unless those of A and B spend unlike amounts."""
    if options.against != "auto":
        return options.against
    settings, kind = [side.setting for side in (pair.a, pair.b) if side], pair.b.setting.budget.kind
    steps = {algorithm_of(each).step_size(each.values) for each in settings}
    guessed = any(algorithm_of(each).definition for each in settings)  # Only `ask` knows.
    alike = kind == "chromosomes" and len(steps) == 1 and not guessed
    return "generation" if not pair.a or alike else kind


def cost_chart(
    pair: Pair,
    results: tuple[Result | None, Result],
    options: ViewOptions,
    rewound_to: Frame | None,
    height: int,
) -> style.Figure:
    """Draw the pair, with the `results` of A, if it is played, and of B."""
    against = x_axis(pair, options)
    subjects = pair.differing if len(pair.differing) <= _MOST_SUBJECTS else []
    event = next((_EVENTS[name] for name in subjects if name in _EVENTS), "")
    settings = [
        _curves(side, result, against, event)._replace(letter=letter, name=name)
        for letter, side, result, name in zip(
            "AB", (pair.a, pair.b), results, pair.labels, strict=True
        )
        if side
    ]
    figure = convergence(
        results[1],
        against=against,
        log_gap=options.cost_axis == "log",
        ends=options.cost_axis == "ends",
        settings=settings,
        rewound_to=rewound_to,
        height=height,
    )
    if not (previews_pending() or any(each.line(against) for each in settings)):
        invitation = style.message("Press <b>Run</b> to watch the search learn.")
        figure["layout"]["annotations"].append(invitation)
    return figure


def _curves(side: Side, result: Result | None, against: str, event: str) -> SettingCurves:
    """Gather a side's curves. Before a run, the events are those of the first seed."""
    band, runs = side.preview.band(against), side.preview.runs
    run = curves_of(result.history) if result and len(result.history) else None
    times = []
    if event and result and run:
        times = [getattr(f, against) for f in result.history.frames if getattr(f, event)]
    elif event and band:
        times = runs[0].events[event][against].tolist()
    run = run or (None if band else side.curves)
    return SettingCurves(run=run, band=band, seeds=len(runs), event=event, event_times=times)
