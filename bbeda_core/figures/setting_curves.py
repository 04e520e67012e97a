"""One setting's part of the convergence chart: the band of its seeds, and one run over it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bbeda_core.experiments.preview import Band
from bbeda_core.figures import draw, style
from bbeda_core.figures.curves import Curves

EVENT_NAMES = {"refreshed": "Refresh", "mined": "Mining"}
_COLOURS = {"A": (style.PINNED, style.PINNED_BAND), "B": (style.PRIMARY, style.PRIMARY_BAND)}
_LONGEST_NAME = 40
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
        marker: draw.Part = {
            "symbol": "diamond",
            "size": 10 if len(x) <= 45 else 5,
            "color": style.PAPER,
        }
        marker["line"] = {"color": colour, "width": 2 if len(x) <= 45 else 1}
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


def name_labels(settings: Sequence[SettingCurves]) -> list[draw.Part]:
    """Return each setting's name in its colour, at the top right, in the order of the ends."""
    named = sorted((each for each in settings if each.name), key=lambda each: -_last_cost(each))
    return [
        draw.top_label(
            f"<b>{each.letter}</b>  {style.short_label(each.name, _LONGEST_NAME)}",
            1,
            draw.font(18, _COLOURS[each.letter][0]) | {"weight": 600},
            xref="paper",
            xanchor="right",
            yshift=-25 * row,
            bgcolor=style.VEIL,
        )
        for row, each in enumerate(named)
    ]


def _last_cost(setting: SettingCurves) -> float:
    if setting.band:
        return float(setting.band.median[-1])
    return float(setting.run["best"][-1]) if setting.run and len(setting.run["best"]) else np.inf


def range_of_ends(settings: Sequence[SettingCurves], known: float | None) -> list[float] | None:
    """Return a range of costs in which the final ones lie well apart; None if any range will do.

    The random start is cut off if it would squeeze them, but never the head of a run under way.
    The best `known` cost is in the range unless it is far below.
    """
    ends, heads, starts = [], [], []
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
    start, low, high = max(starts), min(*ends, *heads), max(ends)
    if known is not None and low - known <= max(high - low, (start - low) / _MOST_ZOOM):
        low = min(low, known)
    # If all end at the same cost, they can differ only in how soon they get there.
    span = max(_AXIS_TO_ENDS * (high - low), (start - low) / _MOST_ZOOM) if high > low else np.inf
    while any(head > low + 0.8 * span for head in heads):
        span *= 2  # in few steps, so that the axis does not creep
    span = min(span, 1.04 * (start - low))
    return [float(low - 0.05 * span), float(low + span)]
