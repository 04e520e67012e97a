"""The look that all charts share. A figure is a plain dict in Plotly's schema.

Colours that depend on the theme are tokens such as "<ink>", filled in where the figure is drawn.
Escaped text holds no "<", so a user's words can never be taken for one.
"""

import base64
import html
import json
import math
import re
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbeda_core.algorithms.bbeda.archive import Blocks
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.tour.tour import Tour

Figure = dict[str, Any]

PLOTLY_JS = Path(str(files("plotly"))) / "package_data" / "plotly.min.js"

_LIGHT_AND_DARK = {
    "ink": ("#1b2433", "#e8ecf3"),
    "muted": ("#566175", "#a5b0c3"),
    "faint": ("#aab3c2", "#5b6679"),
    "grid": ("#e6eaf0", "#263042"),
    "paper": ("#ffffff", "#10151f"),
    "primary": ("#0b62c4", "#62aeff"),
    "mean": ("#5fa0e6", "#3f83d4"),
    "band": ("rgba(11,98,196,0.14)", "rgba(98,174,255,0.18)"),
    "block": ("#e07b00", "#ffab2e"),
    "lit": ("#c9187e", "#ff70c0"),
    "good": ("#00805e", "#3fd0a4"),
    "bad": ("#c8440b", "#ff8a5c"),
    "late": ("#cc1f36", "#ff6673"),  # not "bad", which is too like a block's orange
    "teal": ("#007a78", "#3cc9c0"),
    "teal-band": ("rgba(0,122,120,0.16)", "rgba(60,201,192,0.2)"),
    "edge": ("#12a79f", "#2fc4b9"),
    "veil": ("rgba(255,255,255,0.72)", "rgba(16,21,31,0.72)"),
    "empty": ("#f3f6fa", "#171e2b"),
    "blue-mid": ("#5fa0e6", "#2569bd"),
    "blue-top": ("#08306b", "#d5eaff"),
    "teal-mid": ("#45b5ad", "#12817c"),
    "teal-top": ("#003f3e", "#ccf7f0"),
}
THEMES = {
    theme: {name: pair[side] for name, pair in _LIGHT_AND_DARK.items()}
    for side, theme in enumerate(("light", "dark"))
}

INK, MUTED, FAINT, GRID, PAPER = "<ink>", "<muted>", "<faint>", "<grid>", "<paper>"
PRIMARY, PRIMARY_BAND, BLOCK, LIT = "<primary>", "<band>", "<block>", "<lit>"
GOOD, BAD, DOMINANCE, DEPENDENCY = "<good>", "<bad>", PRIMARY, "<teal>"
MEAN, DEPENDENCY_BAND, VEIL, EDGE = "<mean>", "<teal-band>", "<veil>", "<edge>"
LATE = "<late>"
HEAT = [[0, "<empty>"], [0.35, "<blue-mid>"], [1, "<blue-top>"]]
HEAT_DEPENDENCY = [[0, "<empty>"], [0.35, "<teal-mid>"], [1, "<teal-top>"]]

# Okabe and Ito's palette, with two mid-tones for its yellow and black, which vanish on one theme.
_SERIES = ("#2b83d0", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#8a6fd1", "#8c8c6a")
# Paul Tol's muted, light and bright schemes. No palette tells 20 jobs apart, so jobs carry labels.
_JOBS = (
    *("#4477aa", "#ddcc77", "#cc6677", "#88ccee", "#117733", "#ee8866", "#aa4499", "#44aa99"),
    *("#999933", "#ffaabb", "#5b4bb3", "#bbcc33", "#a03a6b", "#99ddff", "#997700", "#bbbbbb"),
    *("#228888", "#eedd88", "#77aadd", "#994455"),
)
# For families that are named after a colour. White is a little grey, to show on white paper.
_PAINTS = {
    **{"red": "#d1453b", "blue": "#3572c6", "green": "#35994f", "yellow": "#f0cf45"},
    **{"white": "#e4e4de", "black": "#3a3a40", "grey": "#92969e", "gray": "#92969e"},
    **{"silver": "#bfc4cc", "orange": "#ee8866", "purple": "#8558b5", "pink": "#ffaabb"},
    "brown": "#8d5f3c",
}
_SHADES = (*_JOBS, *_PAINTS.values())
_JOB_SCALE = [[shade / (len(_SHADES) - 1), colour] for shade, colour in enumerate(_SHADES)]
JOB_MARKER = {"colorscale": _JOB_SCALE, "cmin": 0, "cmax": len(_SHADES) - 1}
JOB_HEAT = {"colorscale": _JOB_SCALE, "zmin": 0, "zmax": len(_SHADES) - 1, "showscale": False}

_FONT = {"family": '"Source Sans", system-ui, sans-serif', "size": 14, "color": INK}
_AXIS = {
    "automargin": True,
    "gridcolor": GRID,
    "linecolor": FAINT,
    "zeroline": False,
    "ticklabelstandoff": 3,
    "tickfont": {"size": 13, "color": MUTED},
    "title": {"font": {"size": 14, "color": MUTED}, "standoff": 6},
}
_TEMPLATE = {
    "font": _FONT,
    "paper_bgcolor": PAPER,
    "plot_bgcolor": PAPER,
    "colorway": _SERIES,
    "title": {"x": 0, "y": 1, "yanchor": "top", "pad": {"t": 6, "l": 2}},
    "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "bgcolor": "rgba(0,0,0,0)"},
    "hoverlabel": {"bgcolor": PAPER, "bordercolor": FAINT, "font": _FONT},
    "modebar": {"bgcolor": PAPER, "color": MUTED, "activecolor": PRIMARY},
    "xaxis": _AXIS,
    "yaxis": _AXIS,
}
_MAX_LABEL = 18
_MAX_TICKS = 20
_KEYS_IN_A_LINE = 8


class Placed(Protocol):
    """Jobs at consecutive positions, such as a block. Both count from 0.

    A block with a negative start floats: it belongs at no position in particular.
    """

    @property
    def start(self) -> int: ...

    @property
    def jobs(self) -> Any: ...


class Span(NamedTuple):
    """The simplest `Placed`."""

    start: int
    jobs: tuple[int, ...]


def placed(blocks: Blocks) -> list[Span]:
    """An archive's blocks, best first."""
    return [
        Span(start, tuple(blocks.jobs_of(block).tolist()))
        for block, start in enumerate(blocks.starts.tolist())
    ]


def holds(sequence: NDArray[Any], block: Placed) -> bool:
    """Whether the sequence has the block's jobs at the block's positions."""
    return np.array_equal(sequence[block.start : block.start + len(block.jobs)], block.jobs)


def places_in(problem: Problem, sequence: NDArray[Any], block: Placed) -> list[int]:
    """The positions at which the sequence holds the block; none if it does not.

    A floating block may stand anywhere; on a tour also across the end, and backwards where that
    is the same way.
    """
    steps = np.arange(len(block.jobs))
    if block.start >= 0:
        return (block.start + steps).tolist() if holds(sequence, block) else []
    first, is_tour = int(np.argmax(sequence == block.jobs[0])), isinstance(problem, Tour)
    for way in (1, -1) if isinstance(problem, Tour) and problem.symmetric else (1,):
        places = (first + way * steps) % len(sequence) if is_tour else first + steps
        if places[-1] < len(sequence) and np.array_equal(sequence[places], block.jobs):
            return places.tolist()
    return []


def figure(
    traces: Sequence[dict[str, Any]],
    *,
    x: str = "",
    y: str = "",
    title: str = "",
    height: int = 320,
    legend: bool = False,
    **layout: Any,
) -> Figure:
    """A figure in the house style, with axis titles `x` and `y` and any further Plotly layout."""
    top = 10 + (22 if title else 0) + (24 if legend else 0)
    base: dict[str, Any] = {
        "template": {"layout": _TEMPLATE},
        "height": height,
        "showlegend": legend,
        "margin": {"l": 10, "r": 10, "t": top, "b": 10},
        "title": {"text": title, "font": {"size": 16, "weight": 600}},
        "xaxis": {"title": {"text": x}},
        "yaxis": {"title": {"text": y}},
    }
    for name, value in layout.items():
        base[name] = base[name] | value if name in base and isinstance(value, dict) else value
    return {"data": list(traces), "layout": base}


def titled(title: str, meaning: str) -> str:
    """A chart's title, followed by a few lighter words on how to read it."""
    return f'{title}<span style="font-weight:400;font-size:14px">  {meaning}</span>'


def message(text: str) -> dict[str, Any]:
    """An annotation in the middle of a chart that has nothing to show yet."""
    place = {"x": 0.5, "y": 0.55, "xref": "paper", "yref": "paper", "showarrow": False}
    return place | {"text": text, "font": {"size": 17}, "bgcolor": VEIL, "borderpad": 8}


def headed(chart: Figure, title: str, cost: str) -> Figure:
    """With a title and the cost of what it shows, above a legend that may take two lines."""
    layout, keys = chart["layout"], sum(bool(trace.get("showlegend")) for trace in chart["data"])
    layout["title"]["text"] = titled(title, cost) if title else cost
    layout["margin"]["t"] = 56 + 22 * (keys > _KEYS_IN_A_LINE) if layout["showlegend"] else 32
    return chart


def series_colour(index: int) -> str:
    return _SERIES[index % len(_SERIES)]


def shade_colour(shade: int) -> str:
    return _SHADES[shade]


def shade_text_colour(shade: int) -> str:
    return _ink_on(_SHADES[shade])


def _ink_on(colour: str) -> str:
    """Dark or white, whichever reads better."""
    red, green, blue = bytes.fromhex(colour[1:])
    return "#10151f" if 0.299 * red + 0.587 * green + 0.114 * blue > 130 else "#ffffff"


def job_shades(jobs: ArrayLike) -> NDArray[np.uint8]:
    """Numbers that `JOB_MARKER` and `JOB_HEAT` turn into the jobs' colours."""
    return (np.asarray(jobs) % len(_JOBS)).astype(np.uint8)


def shades_of(problem: Problem) -> NDArray[np.uint8]:
    """The shade of each job: its own, or where the problem has families, its family's."""
    if not problem.families:
        return job_shades(np.arange(problem.jobs))
    shades = family_shades(problem)
    return np.array([shades[family] for family in problem.families], np.uint8)


def family_shades(problem: Problem) -> dict[str, int]:
    """A paint shop's family "red" must not be drawn in blue."""
    paints = {name: shade for shade, name in enumerate(_PAINTS, len(_JOBS))}
    return {
        family: paints.get(family.lower(), place % len(_JOBS))
        for place, family in enumerate(dict.fromkeys(problem.families))
    }


def job_bars(instance: Problem, jobs: NDArray[Any]) -> dict[str, Any]:
    """A bar trace without its geometry: a bar for each of `jobs`, in its colour, with its name."""
    labels = job_labels(instance)
    inks = [_ink_on(colour) for colour in _SHADES]
    shades = shades_of(instance)[jobs]
    edge = {"color": PAPER, "width": 0.5 if instance.jobs <= 100 else 0}
    return {
        "type": "bar",
        "showlegend": False,
        "marker": {"color": shades, "line": edge} | JOB_MARKER,
        "text": [labels[job] for job in jobs.tolist()],
        "textposition": "inside" if instance.jobs <= 60 else "none",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"color": [inks[shade] for shade in shades.tolist()], "size": 13},
    }


def outline(x: ArrayLike, y: ArrayLike, name: str, colour: str, width: float) -> dict[str, Any]:
    """Lines that mark something, broken at each NaN."""
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": np.asarray(x, float),
        "y": np.asarray(y, np.float32),
        "line": {"color": colour, "width": width, "simplify": False},
        "hoverinfo": "skip",
        "showlegend": True,
    }


def translucent(colour: str, alpha: float) -> str:
    """A "#rrggbb" colour, seen through."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{alpha})"


def escape(text: object) -> str:
    """A user's text, safe from Plotly's HTML and its %{...} templates."""
    return html.escape(str(text), quote=False).replace("%{", "&#37;{")


def short_label(text: str, longest: int = _MAX_LABEL) -> str:
    """A user's text, escaped and short enough for an axis."""
    return escape(text if len(text) <= longest else text[: longest - 1] + "…")


def job_labels(instance: Problem) -> list[str]:
    return [short_label(name) for name in instance.job_names]


def label_axis(labels: Sequence[str]) -> dict[str, Any]:
    """An axis for cells at 1, 2, ..., with as many of their labels as can be read."""
    stride = math.ceil(len(labels) / _MAX_TICKS)
    return {
        "tickvals": list(range(1, len(labels) + 1, stride)),
        "ticktext": list(labels[::stride]),
        "showgrid": False,
    }


def cell_axis(labels: Sequence[str]) -> dict[str, Any]:
    """Aliases let Plotly choose as many ticks as fit, also after a zoom, and name them on hover."""
    aliases = {str(place): label for place, label in enumerate(labels, 1) if label != str(place)}
    every = {"dtick": 1} if len(labels) <= 12 else {}
    return {"labelalias": aliases, "showgrid": False, "hoverformat": "d", **every}


def to_json(chart: Figure, theme: str | None = "light") -> str:
    """The figure for Plotly.js. With no theme, the colour tokens are left for the browser."""
    text = json.dumps(chart, default=_packed, separators=(",", ":"))
    if "NaN" in text or "Infinity" in text:
        text = json.dumps(json.loads(text, parse_constant=lambda _: None), separators=(",", ":"))
    if theme is None:
        return text
    colours = THEMES[theme]
    text = re.sub(
        r'"<([a-z-]+)>"', lambda m: f'"{colours[m[1]]}"' if m[1] in colours else m[0], text
    )
    return text.replace("<", "\\u003c")


def _packed(value: Any) -> Any:
    """Numeric arrays as Plotly's base64 typed arrays, which have no 64-bit integers."""
    array = np.asarray(value)
    if array.ndim == 0 and array.dtype.kind == "O":
        raise TypeError(f"A figure cannot hold a {type(value).__name__}.")
    if array.dtype.kind not in "iuf" or array.ndim == 0 or array.size == 0:
        return array.tolist()
    if array.dtype.kind != "f" and array.itemsize == 8:
        fits = array.min() >= -(2**31) and array.max() < 2**31
        array = array.astype(np.int32 if fits else np.float64)
    return {
        "dtype": array.dtype.str[1:],
        "bdata": base64.b64encode(array.tobytes()).decode(),
        "shape": ",".join(map(str, array.shape)),
    }
