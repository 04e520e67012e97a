"""One setting's part of the convergence chart: the band of its seeds, and one run over it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bbeda_core.experiments.preview import Band
from bbeda_core.figures import draw, style
from bbeda_core.figures.curves import Curves

EVENT_NAMES = {"refreshed": "Refresh", "mined": "Mining"}
_COLOURS = {"A": (style.PINNED, style.PINNED_BAND), "B": (style.PRIMARY, style.PRIMARY_BAND)}
_LONGEST_NAME, _LABEL_PIXELS, _LABEL_FROM = 40, 24, 0.7  # The last is a share of the x axis.
_MOST_LARGE_MARKS = 20
_AXIS_TO_ENDS = 2.5  # The axis is so many times the span of the final costs, if the start is far.
_MOST_ZOOM = 12


class SettingCurves(NamedTuple):
    """What the chart shows of a setting. B is the user's own, and A the one to compare it with."""

    letter: str = "B"
    name: str = ""  # by how it differs from the other, if there are two
    run: Curves | None = None
    band: Band | None = None
    seeds: int = 0  # in the band
    event: str = ""  # a key of `EVENT_NAMES`, to mark on the curve
    event_times: Sequence[float] = ()  # on the x axis

    def line(self, against: str) -> tuple[np.ndarray, np.ndarray] | None:
        """Return the x and y of the thickest line: the run or, before that, the median."""
        if self.run and len(self.run["best"]):
            return self.run[against], self.run["best"]
        return (self.band.x, self.band.median) if self.band else None


def band_traces(setting: SettingCurves) -> list[draw.Part]:
    """Return the band and the median. The legend explains B's, and A's switch along with them."""
    if (band := setting.band) is None:
        return []
    (colour, fill), has_run = (
        _COLOURS[setting.letter],
        bool(setting.run and len(setting.run["best"])),
    )
    group: draw.Part = {"legendgroup": "seeds", "showlegend": False}
    name = f"Median of {setting.seeds} seeds"
    median = draw.line(band.x, band.median, colour, *((1.5, "dot") if has_run else (3.5, "")))
    edges = draw.band(band.x, band.low, band.high, fill, name=f"Band {setting.letter}", **group)
    return [*edges, median | group | _named(setting, name, "median") | {"legendrank": 2}]


def run_traces(setting: SettingCurves, against: str) -> list[draw.Part]:
    """Return the run's best cost so far, and the marks of its events."""
    colour, traces = _COLOURS[setting.letter][0], []
    if run := setting.run:
        best = draw.line(run[against], run["best"], colour, 3.5, steps=True, legendgroup="best")
        traces.append(best | _named(setting, "Best", "best") | {"legendrank": 1})
        traces[-1]["showlegend"] &= len(run["best"]) > 0
    if len(setting.event_times) and (line := setting.line(against)):
        x = np.asarray(setting.event_times, float)
        x = x[x >= line[0][0]]  # The line begins at the first allowed cost.
        size = 11 if len(x) <= _MOST_LARGE_MARKS else 6
        edge = {"color": colour, "width": size / 5}
        marker = {"symbol": "diamond", "size": size, "color": style.PAPER, "line": edge}
        marks = draw.dots(x, np.interp(x, *line), marker, name=EVENT_NAMES[setting.event])
        traces.append(marks | {"hoverinfo": "skip", "legendgroup": "events", "cliponaxis": True})
    return traces


def _named(setting: SettingCurves, name: str, hover: str) -> draw.Part:
    """Return a trace's name. Only B's is in the legend, so the hover text says whose it is."""
    if not setting.name:
        return {"name": name, "showlegend": True}
    own = setting.letter == "B"
    return {
        "name": name if own else f"{name}, A",
        "showlegend": own,
        "hovertemplate": f"%{{y}}<extra>{setting.letter}, {hover}</extra>",
    }


def name_labels(
    settings: Sequence[SettingCurves], axis: Sequence[float] | None, pixels: int
) -> list[draw.Part]:
    """Return the names of two settings in their colours, each near the end of its own curves.

    `axis` is the range of costs, which is so many `pixels` high. Without it, they go to the top.
    """
    if len(settings) < 2:
        return []
    lower, upper = sorted(settings, key=lambda each: sum(_extent(each)))
    line = _LABEL_PIXELS / pixels
    bottoms = 1 - line, 1 - 2 * line  # of the upper and the lower label, as shares of the axis
    if axis and np.isfinite(_extent(upper)[0]):
        spans = (np.array([_extent(lower), _extent(upper)]) - axis[0]) / (axis[1] - axis[0])
        lower_bottom, lower_top, upper_bottom, _ = spans.ravel().tolist()
        top = min(float(spans.max()), 1)
        if upper_bottom - lower_top >= line:
            bottoms = top, lower_top
        elif (room := min(lower_bottom, upper_bottom)) >= 0.8 * line:  # Letters fill no line.
            bottoms = top, max(room - line, -0.2 * line)
        else:
            bottoms = min(top + line, 1), min(top, 1 - line)
    place = {"xref": "paper", "yref": "paper", "xanchor": "right", "yanchor": "bottom", "yshift": 3}
    return [
        draw.label(f"<b>{each.letter}</b>  {style.short_label(each.name, _LONGEST_NAME)}", 1, y)
        | {
            "font": draw.font(18, _COLOURS[each.letter][0]) | {"weight": 600},
            "borderpad": 0,
            "bgcolor": style.VEIL,
        }
        | place
        for each, y in zip((upper, lower), map(float, bottoms), strict=True)
    ]


def _extent(setting: SettingCurves) -> tuple[float, float]:
    """Return the lowest and the highest cost that a setting has where its label may stand."""
    if band := setting.band:
        return band.low[-1], np.interp(_LABEL_FROM * band.x[-1], band.x, band.high)
    best = setting.run["best"] if setting.run else np.empty(0)
    return (best[-1], best[-1]) if len(best) else (np.inf, np.inf)


def range_of_ends(
    settings: Sequence[SettingCurves],
    known: float | None,
    rewound_cost: float | None = None,
    top: float = np.inf,
) -> list[float] | None:
    """Return a range of costs in which the final ones lie well apart; None if any range will do.

    The random start is cut off if it would squeeze them, but never the head of a run under way,
    nor the cost that it is rewound to. The best `known` cost is in the range unless far below.
    Costs over `top` are penalties.
    """
    ends, starts = [], []
    heads = [] if rewound_cost is None or rewound_cost >= top else [rewound_cost]
    for setting in settings:
        best = setting.run["best"] if setting.run else np.empty(0)
        if band := setting.band:
            ends += [band.low[-1], band.high[-1]]
            starts.append(band.high[0])
        elif len(best):  # With one run alone, its later gains stand for the spread of seeds.
            ends += [best[-1], best[len(best) // 3]]
        if len(best):
            heads.append(best[-1])
            starts.append(best[0])
    if not ends or max(starts) == min(ends):
        return None
    start, low, high = min(max(starts), top), min(*ends, *heads), min(max(ends), top)
    if known is not None and low - known <= max(high - low, (start - low) / _MOST_ZOOM):
        low = min(low, known)
    # If all end at the same cost, they can differ only in how soon they get there.
    span = max(_AXIS_TO_ENDS * (high - low), (start - low) / _MOST_ZOOM) if high > low else np.inf
    while any(head > low + 0.8 * span for head in heads):
        span *= 2  # in few steps, so that the axis does not creep
    span = min(span, 1.04 * (start - low))
    return [float(low - 0.05 * span), float(low + span)]
