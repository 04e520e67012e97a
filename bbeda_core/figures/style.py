"""The colours, layout and escaping that all charts share. A figure is a dict in Plotly's schema.

Colours that depend on the theme are tokens such as "<ink>", filled in where the figure is drawn.
Escaped text holds no "<", so a user's text can never be taken for a token.
"""

import base64
import html
import json
import re
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from bbeda_core.algorithms.bbeda.archive import Blocks
from bbeda_core.problems.problem import Problem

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
    "pinned": ("#c2186b", "#ff7ab8"),
    "pinned-band": ("rgba(194,24,107,0.14)", "rgba(255,122,184,0.18)"),
    "block": ("#e07b00", "#ffab2e"),
    "selected": ("#c9187e", "#ff70c0"),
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
PRIMARY, PRIMARY_BAND, BLOCK, SELECTED = "<primary>", "<band>", "<block>", "<selected>"
GOOD, BAD, DOMINANCE, DEPENDENCY = "<good>", "<bad>", PRIMARY, "<teal>"
MEAN, DEPENDENCY_BAND, VEIL, EDGE = "<mean>", "<teal-band>", "<veil>", "<edge>"
LATE, PINNED, PINNED_BAND = "<late>", "<pinned>", "<pinned-band>"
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
_NAMED_COLOURS = {
    **{"red": "#d1453b", "blue": "#3572c6", "green": "#35994f", "yellow": "#f0cf45"},
    **{"white": "#e4e4de", "black": "#3a3a40", "grey": "#92969e", "gray": "#92969e"},
    **{"silver": "#bfc4cc", "orange": "#ee8866", "purple": "#8558b5", "pink": "#ffaabb"},
    "brown": "#8d5f3c",
}
# A shade is an index into these. `JOB_MARKER` and `JOB_HEAT` turn shades into colours.
_SHADES = (*_JOBS, *_NAMED_COLOURS.values())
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
_LEGEND_ENTRIES_PER_LINE = 8


class Placed(Protocol):
    """A block to draw: jobs at consecutive positions from `start`. Both count from 0.

    A negative start means a floating block, which is tied to no position.
    """

    @property
    def start(self) -> int: ...

    @property
    def jobs(self) -> Any: ...


class Span(NamedTuple):
    """A block as a plain value; see `Placed`."""

    start: int
    jobs: tuple[int, ...]


def placed(blocks: Blocks) -> list[Span]:
    """Return an archive's blocks as spans, best first."""
    return [
        Span(start, tuple(blocks.jobs_of(block).tolist()))
        for block, start in enumerate(blocks.starts.tolist())
    ]


def holds(sequence: NDArray[Any], block: Placed) -> bool:
    """Return whether the sequence has the block's jobs at the block's positions."""
    return np.array_equal(sequence[block.start : block.start + len(block.jobs)], block.jobs)


def places_in(problem: Problem, sequence: NDArray[Any], block: Placed) -> list[int]:
    """Return the positions at which the sequence holds the block; none if it does not.

    A floating block may be anywhere: on a tour also across the end, and backwards if symmetric.
    """
    steps = np.arange(len(block.jobs))
    if block.start >= 0:
        return (block.start + steps).tolist() if holds(sequence, block) else []
    first = int(np.argmax(sequence == block.jobs[0]))
    for direction in (1, -1) if problem.reversible else (1,):
        places = (first + direction * steps) % len(sequence) if problem.closed else first + steps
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
    legend: bool | dict[str, Any] = False,
    **layout: Any,
) -> Figure:
    """Return a figure in the shared style, with axis titles `x` and `y` and any Plotly `layout`.

    `legend` says whether to show one, or is the layout of the one to show.
    """
    top = 10 + (22 if title else 0) + (24 if legend else 0)
    base: dict[str, Any] = {
        "template": {"layout": _TEMPLATE},
        "height": height,
        "showlegend": bool(legend),
        "margin": {"l": 10, "r": 10, "t": top, "b": 10},
        "title": {"text": title, "font": {"size": 16, "weight": 600}},
        "xaxis": {"title": {"text": x}},
        "yaxis": {"title": {"text": y}},
    }
    if isinstance(legend, dict):
        base["legend"] = legend
    for name, value in layout.items():
        base[name] = base[name] | value if name in base and isinstance(value, dict) else value
    return {"data": list(traces), "layout": base}


def titled(title: str, meaning: str) -> str:
    """Return a chart's title, followed by a few lighter words on how to read the chart."""
    return f'{title}<span style="font-weight:400;font-size:14px">  {meaning}</span>'


def message(text: str) -> dict[str, Any]:
    """Return an annotation for the middle of a chart that has nothing to show yet."""
    place = {"x": 0.5, "y": 0.55, "xref": "paper", "yref": "paper", "showarrow": False}
    return place | {"text": text, "font": {"size": 17}, "bgcolor": VEIL, "borderpad": 8}


def headed(chart: Figure, title: str, cost: str) -> Figure:
    """Set the chart's title and the cost beside it, leave room for the legend, and return it."""
    layout, entries = chart["layout"], sum(bool(trace.get("showlegend")) for trace in chart["data"])
    two_lines = entries > _LEGEND_ENTRIES_PER_LINE
    layout["title"]["text"] = titled(title, cost) if title else cost
    layout["margin"]["t"] = 56 + 22 * two_lines if layout["showlegend"] else 32
    return chart


def series_colour(index: int) -> str:
    return _SERIES[index % len(_SERIES)]


def shade_colour(shade: int) -> str:
    return _SHADES[shade]


def shade_text_colour(shade: int) -> str:
    """Return dark or white, whichever is easier to read on that shade."""
    red, green, blue = bytes.fromhex(_SHADES[shade][1:])
    return "#10151f" if 0.299 * red + 0.587 * green + 0.114 * blue > 130 else "#ffffff"


def shades_of(problem: Problem) -> NDArray[np.uint8]:
    """Return the shade of each job: its own, or its family's if the problem has families."""
    if not problem.families:
        return (np.arange(problem.jobs) % len(_JOBS)).astype(np.uint8)
    shades = family_shades(problem)
    return np.array([shades[family] for family in problem.families], np.uint8)


def family_shades(problem: Problem) -> dict[str, int]:
    """Return the shade of each family. One that is named after a colour gets that colour."""
    named = {name: shade for shade, name in enumerate(_NAMED_COLOURS, len(_JOBS))}
    return {
        family: named.get(family.lower(), place % len(_JOBS))
        for place, family in enumerate(dict.fromkeys(problem.families))
    }


def translucent(colour: str, alpha: float) -> str:
    """Return a "#rrggbb" colour with the opacity `alpha`."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{alpha})"


def escape(text: object) -> str:
    """Escape a user's text, so that Plotly takes none of it for HTML or a %{...} template."""
    return html.escape(str(text), quote=False).replace("%{", "&#37;{")


def short_label(text: str, longest: int = _MAX_LABEL) -> str:
    """Return a user's text, escaped and short enough for an axis."""
    return escape(text if len(text) <= longest else text[: longest - 1] + "…")


def job_labels(instance: Problem) -> list[str]:
    """Return the jobs' names, escaped and shortened."""
    return [short_label(name) for name in instance.job_names]


def to_json(chart: Figure, theme: str | None = "light") -> str:
    """Return the figure as JSON for Plotly.js. With no theme, the colour tokens stay in it."""
    text = json.dumps(chart, default=_encode_array, separators=(",", ":"))
    if "NaN" in text or "Infinity" in text:
        text = json.dumps(json.loads(text, parse_constant=lambda _: None), separators=(",", ":"))
    if theme is None:
        return text
    colours = THEMES[theme]
    text = re.sub(
        r'"<([a-z-]+)>"', lambda m: f'"{colours[m[1]]}"' if m[1] in colours else m[0], text
    )
    return text.replace("<", "\\u003c")


def _encode_array(value: Any) -> Any:
    """Encode a numeric array as a base64 typed array of Plotly's, which has no 64-bit integers."""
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
